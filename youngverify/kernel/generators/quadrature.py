"""Rigorous integrals of a formula that has no closed antiderivative."""

from collections.abc import Callable
from fractions import Fraction
from math import inf
from typing import NamedTuple

from flint import acb, arb, ctx

from youngverify.kernel.exact.balls import NAN, ball, log2
from youngverify.kernel.exact.numbers import rational
from youngverify.kernel.generators.formula import FUNCTIONS, Arithmetic, Expr, interpret

# The error bound needs an integrand that is holomorphic on the ball it is given, or else not finite there.
_NAN = acb("nan", "nan")
_NARROW = 1 / 8
# How many pieces of a path FLINT may try: at least, for each unit of its length, and at most for each bit of precision.
_BOUNDS, _BOUNDS_PER_UNIT, _BOUNDS_PER_BIT = 4_000, 40, 100


def _off_the_cuts(name: str, u: acb) -> bool:
    """Whether the ball avoids the function's branch cuts."""
    if name in ("atan", "asinh"):
        return bool(abs(u.imag) < 1 or abs(u.real) > 0)
    low, high = FUNCTIONS[name].domain
    return bool((isinstance(low, float) or u.real > low) and (isinstance(high, float) or u.real < high))


def _asinh(u: acb) -> acb:
    # FLINT's own formula cancels for a wide ball far from 0.
    return -_asinh(-u) if u.real < -1 else (u + (u * u + 1).sqrt()).log() if u.real > 1 else u.asinh()


def _by_mean_value(function: Callable[[acb], acb], slope: Callable[[acb], acb]) -> Callable[[acb], acb]:
    """The function, enclosed on a narrow ball by its value at the centre and its slope."""
    # FLINT's own radius does not shrink where the function is flat, which would drown 1 − cos(t) near 0.
    return lambda u: function(u.mid()) + slope(u) * (u - u.mid()) if u.rad() < _NARROW else function(u)


_TIGHTER = {
    "asinh": _asinh,
    "sin": _by_mean_value(acb.sin, acb.cos),
    "cos": _by_mean_value(acb.cos, lambda u: -u.sin()),
    "cosh": _by_mean_value(acb.cosh, acb.sinh),
}


def _function(name: str) -> Callable[[acb], acb]:
    """An elementary function on complex balls, which is NaN where it may not be holomorphic."""
    function = _TIGHTER.get(name) or getattr(acb, name)
    return lambda u: function(u) if u.is_finite() and _off_the_cuts(name, u) else _NAN


def _reciprocal(u: acb) -> acb:
    if u.rel_accuracy_bits() > 8:
        return 1 / u
    # The image of a disc is a disc. FLINT's own box is much wider.
    centre, radius = u.mid(), u.rad()
    norm = centre.real**2 + centre.imag**2 - radius**2
    if not norm > 0:
        return 1 / u
    reach = arb(0, (radius / norm).upper())
    return centre.conjugate() / norm + acb(reach, reach)


def _power(exponent: Fraction) -> Callable[[acb], acb]:
    """A power of complex balls, which is not finite where it may not be holomorphic."""
    if exponent.denominator == 1 and exponent < 0:
        return lambda u: _reciprocal(u) ** int(-exponent)
    if exponent.denominator == 1:
        return lambda u: u ** int(exponent)
    return lambda u: u ** acb(rational(exponent)) if u.real > 0 else _NAN


_COMPLEX = Arithmetic(lambda value: acb(ball(value)), acb.pi, _power, _function)


class _Point(NamedTuple):
    """The integral up to one u, with the bits that it was worked out to."""

    place: arb
    value: arb
    bits: float


class Integral:
    """∫ of a formula from `start`, along t > 0, at the precision in force when it is created.

    With t = exp(u), a path that nears 0 or spans many orders of magnitude stays short.
    """

    def __init__(self, expr: Expr, start: Fraction) -> None:
        self._formula = interpret(expr, _COMPLEX)
        first = ball(start).log()
        self._known = [_Point(first.mid(), self._across(first, first.mid()), inf)]
        self._scale = self._integrand(acb(first)).abs_upper()

    def up_to(self, stop: arb) -> arb:
        """Holds the integral up to every point of the ball, or is NaN."""
        last = stop.log()
        if not last.is_finite():
            return NAN
        rest = self._across(last, last.mid())
        if not (rest.is_finite() and self._scale.is_finite()):
            return NAN
        bits = ctx.prec
        if rest.rad() > 0:  # digits that the stop's own radius would drown are not worked out
            scale = 1 + self._scale + self._integrand(acb(last)).abs_upper()
            bits = min(bits, max(0, log2(scale) - log2(rest.rad())) // 32 * 32 + 64)
        usable = (point for point in self._known if point.bits >= bits)
        nearest = min(usable, key=lambda point: float(abs(point.place - last)))
        with ctx.workprec(bits):
            value = self._between(nearest.place, last.mid())
        value += nearest.value
        if abs(nearest.place - last) > 1:  # the long way is gone once, however many points lie out here
            self._known.append(_Point(last.mid(), value, bits))
        return value - rest

    def _integrand(self, u: acb) -> acb:
        """f(exp(u))·exp(u)."""
        # Near 0 a formula such as 1 − exp(−t) cancels as many bits as t is small.
        depth = min(max(-3 * float(u.real.mid()), 0), 2 * ctx.prec + 1024)
        with ctx.workprec(ctx.prec + int(depth)):
            t = u.exp()
            return self._formula(t) * t

    def _across(self, wide: arb, point: arb) -> arb:
        """Holds the integral from anywhere in a ball to one point of it."""
        return (self._integrand(acb(wide)) * (point - wide)).real

    def _between(self, first: arb, last: arb) -> arb:
        """Holds the integral between two values of u. It is NaN if the path needs too many pieces."""
        length = float(abs(last - first))
        bounds_left = min(_BOUNDS + _BOUNDS_PER_UNIT * length, _BOUNDS_PER_BIT * ctx.prec)
        interruptions: list[BaseException] = []

        def integrand(u: acb, is_bound: bool) -> acb:
            nonlocal bounds_left
            if bounds_left < 0:
                return acb(0)  # FLINT cannot be stopped, but ends soon on 0
            try:
                value = self._integrand(u)
                if is_bound or not value.is_finite():
                    bounds_left -= 1
            except BaseException as error:  # such as Ctrl-C, which would crash the process inside FLINT
                interruptions.append(error)
                value, bounds_left = acb(0), -1
            return value

        total = acb.integral(integrand, first, last, eval_limit=2**40, depth_limit=2 * ctx.prec)
        if interruptions:
            raise interruptions[0]
        return total.real if bounds_left >= 0 else NAN
