"""The potential Φ, which is one fixed antiderivative of a decreasing φ, on the closed domain."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import repeat
from operator import gt, lt

from flint import arb, ctx, fmpq

from youngverify.kernel.exact.balls import NAN, ball, log2
from youngverify.kernel.exact.numbers import fraction
from youngverify.kernel.generators.antiderivatives import closed_potential
from youngverify.kernel.generators.ends import End, end_of, limit_at_zero
from youngverify.kernel.generators.formula import T, interpret, number
from youngverify.kernel.generators.generator import Generator, interior_point
from youngverify.kernel.generators.in_balls import BALLS, at_each
from youngverify.kernel.generators.quadrature import Integral
from youngverify.kernel.generators.rewriting import substituted


class Potential:
    """Φ as a function of balls, for the precision in force when it is created.

    Without a closed form, Φ is 0 in the middle of the domain.
    """

    def __init__(self, generator: Generator) -> None:
        self._generator, self._middle = generator, interior_point(*generator.domain)
        self._formula = closed = closed_potential(generator)
        self._closed = closed and interpret(closed, BALLS)
        ends = (end_of(generator, side) for side in (0, 1))
        self._finite_ends = [(end, ball(end.place)) for end in ends if not isinstance(end.place, float)]
        self._at_end, self._half = cache(self._value_at_end), cache(self._integral_on_half)

    def __call__(self, x: arb | fmpq) -> arb:
        """The true x must lie in the closed domain. An end that no ball holds exactly is best given as a rational."""
        if isinstance(x, fmpq):
            ends = [end for end, _ in self._finite_ends if end.place == fraction(x)]
            return self._at_end(ends[0]) if ends else self(arb(x))
        if not x.is_finite():
            return NAN
        for end, place in self._finite_ends:
            if not (x > place if end.inwards > 0 else x < place):
                width = (x - place).abs_upper()
                if width.is_zero():
                    return self._at_end(end)
                return self._at_end(end) + end.inwards * end.greatest_area(width) if width < ball(end.room) else NAN
        if self._closed:
            return self._closed(x)
        end = end_of(self._generator, 1 if x > ball(self._middle) else 0)
        origin, direction, integral = self._half(end)
        return direction * integral.up_to(direction * (x - ball(origin)))

    def of_each(self, x: Sequence[arb]) -> list[arb]:
        """Φ at each point, in bulk where it has a closed form."""
        is_inside = all(all(map(gt if end.inwards > 0 else lt, x, repeat(at))) for end, at in self._finite_ends)
        if self._formula and is_inside and all(map(arb.is_finite, x)):
            return at_each(self._formula, x)
        return list(map(self, x))

    def _integral_on_half(self, end: End) -> tuple[Fraction, int, Integral]:
        """An origin, a direction, and ∫φ in the distance from that origin, on one half of the domain.

        The origin is the end, or if that is infinite a point just across the middle.
        """
        if isinstance(end.place, float):
            origin, direction = self._middle + end.inwards, -end.inwards
        else:
            origin, direction = end.place, end.inwards
        phi = substituted(self._generator.phi, number(direction) * T + number(origin))
        return origin, direction, Integral(phi, abs(self._middle - origin))

    def _value_at_end(self, end: End) -> arb:
        """Holds Φ at a finite end, or is NaN."""
        if end.potential and isinstance(limit := limit_at_zero(end.potential), arb):
            return limit
        width = _negligible_width(end)
        if not (width.is_finite() and (area := end.area(width)).is_finite()):
            return NAN
        if end.potential:
            return interpret(end.potential, BALLS)(width) - end.inwards * area
        return end.inwards * (self._half(end)[2].up_to(width) - area)


def _negligible_width(end: End) -> arb:
    """A distance from the end within which the area under φ is known to about the precision in force."""
    if isinstance(end.limit, arb):
        room = arb(2) ** min(0, log2(ball(end.room)) - 2)
        half_way = room * arb(2) ** -(ctx.prec // 2)
        return half_way if end.area(half_way).rad() < 16 * half_way**2 else room * arb(2) ** -ctx.prec
    if not end.majorant:
        return NAN
    bits = int(ctx.prec / (1 - end.majorant.growth))
    return arb(2) ** min(-bits, log2(ball(end.majorant.width)) - 3)
