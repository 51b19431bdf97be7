"""A generator in ball arithmetic. Each result holds provided that φ is analytic and strictly decreasing.

Where an enclosure cannot be given the result is NaN, which fails every later test.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import repeat
from operator import gt, lt

from flint import arb, ctx, fmpq

from youngverify.kernel.exact.balls import NAN, ball
from youngverify.kernel.exact.numbers import rational
from youngverify.kernel.generators.ends import INWARDS as INWARDS
from youngverify.kernel.generators.ends import end_of
from youngverify.kernel.generators.formula import derivative, interpret
from youngverify.kernel.generators.generator import CATALOGUE, POSITIVE, Generator, interior_point
from youngverify.kernel.generators.in_balls import BALLS, at_each
from youngverify.kernel.generators.inversion import inverse, lies_between
from youngverify.kernel.generators.potential import Potential


class Curve:
    """φ, its inverse ψ, their slopes and Φ, on balls. It is made for the precision in force when it is created."""

    def __init__(self, generator: Generator) -> None:
        self.generator = generator
        self.ends = [None if isinstance(end, float) else ball(end) for end in generator.domain]
        self.limits = [end_of(generator, side).limit for side in (0, 1)]
        self.phi = interpret(generator.phi, BALLS)
        self.slope = interpret(derivative(generator.phi), BALLS)
        closed = generator.psi if None not in self.limits else None
        self._psi = closed and interpret(closed, BALLS)
        self._psi_slope = closed and interpret(derivative(closed), BALLS)
        self.potential = Potential(generator)
        self._finite_limits = [(side, limit) for side, limit in enumerate(self.limits) if isinstance(limit, arb)]
        self.is_kl = (generator.phi, generator.domain) == (CATALOGUE["kl"].phi, POSITIVE)

    def sides_reached(self, z: arb) -> list[tuple[int, arb]]:
        """The ends of the range of φ that z may reach or pass, with φ's limit there."""
        return [(side, limit) for side, limit in self._finite_limits if not INWARDS[side] * (limit - z) > 0]

    def dual(self, x: fmpq) -> arb:
        """φ(x) on the closed domain. At an end the formula may have no value, though it has a finite limit."""
        for side, limit in self._finite_limits:
            if self.ends[side] is not None and x == rational(self.generator.domain[side]):
                return limit
        return self.phi(arb(x))

    def psi(self, z: arb, guess: arb | None = None) -> arb:
        """The x in the closed domain that minimises S(x, z): ψ(z), or the end where φ stays short of z."""
        if not (self._finite_limits and (reached := self.sides_reached(z))):
            return self._psi(z) if self._psi else self._invert(z, guess)
        side, limit = reached[0]
        end = self.ends[side]
        if end is None:
            return NAN
        if INWARDS[side] * (z - limit) >= 0:
            return end
        inner = limit - 64 * INWARDS[side] * (z - limit).abs_upper()
        return NAN if self.sides_reached(inner) else end.union(self.psi(inner))

    def psi_of_each(self, z: Sequence[arb], guesses: Sequence[arb] = ()) -> list[arb]:
        """`psi` at each point, in bulk where ψ has a closed form."""
        is_inside = all(all(map(gt if side else lt, z, repeat(limit))) for side, limit in self._finite_limits)
        if self._psi and self.generator.psi and is_inside:
            return at_each(self.generator.psi, z)
        return list(map(self.psi, z, guesses) if guesses else map(self.psi, z))

    def weight(self, z: arb, x: arb) -> arb:
        """Holds every slope of −psi between two points of z, given x = psi(z)."""
        if self._finite_limits and (reached := self.sides_reached(z)):
            side, limit = reached[0]
            return arb(0) if INWARDS[side] * (z - limit) >= 0 else (-1 / self.slope(x)).union(0)
        return x if self.is_kl else -self._psi_slope(z) if self._psi_slope else -1 / self.slope(x)

    def _invert(self, z: arb, guess: arb | None) -> arb:
        """Holds ψ(z) where ψ has no closed form."""
        if guess is None or not lies_between(guess.mid(), self.ends):
            guess = ball(interior_point(*self.generator.domain))
        x = inverse(self.phi, self.slope, self.ends, z, guess)
        # Without a limit, a z whose x reaches an end may or may not lie in the range of φ.
        return NAN if None in self.limits and not lies_between(x, self.ends) else x


def integrable_growth(generator: Generator, side: int) -> Fraction | None:
    """An a < 1 such that |φ| grows no faster than s^−a at distance s from a finite end, if one is proved."""
    end = end_of(generator, side)
    with ctx.workprec(256):
        return Fraction(0) if isinstance(end.limit, arb) else end.majorant.growth if end.majorant else None


def integral_diverges(generator: Generator, side: int) -> bool:
    """True when ∫φ is proved to be infinite at a finite end."""
    return end_of(generator, side).diverges


def is_unbounded(generator: Generator, side: int) -> bool:
    """True when φ is proved to tend to an infinity at a finite end."""
    end = end_of(generator, side)
    with ctx.workprec(256):
        return isinstance(end.limit, float) or (end.limit is None and end.diverges)
