"""What φ does at an end of its domain: its limit, and whether its integral converges. φ must be decreasing."""

from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias

from flint import arb, ctx

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.balls import NAN, ball
from youngverify.kernel.generators.antiderivatives import closed_potential
from youngverify.kernel.generators.asymptotics import NearZero
from youngverify.kernel.generators.formula import Expr, interpret
from youngverify.kernel.generators.generator import Generator, interior_point
from youngverify.kernel.generators.in_balls import BALLS
from youngverify.kernel.generators.rewriting import from_end
from youngverify.kernel.generators.spans import Span, near

Limit: TypeAlias = arb | float | None  # a number, an infinity, or not known
INWARDS = (1, -1)  # by side: 0 is the lower end of the domain, 1 the upper
_BITS = 256


class Majorant(NamedTuple):
    """A bound on φ near an end: |φ| ≤ factor·s^−growth at every distance s < width, with growth < 1."""

    factor: Fraction
    growth: Fraction
    width: Fraction


class End:
    """One end of a generator's domain, with φ and Φ as formulas in the distance to it."""

    def __init__(self, generator: Generator, side: int) -> None:
        self.place, self.inwards = generator.domain[side], INWARDS[side]
        self._middle = interior_point(*generator.domain)
        self.phi = from_end(generator.phi, self.place, self.inwards)
        closed = closed_potential(generator)
        self.potential = closed and from_end(closed, self.place, self.inwards)

    @property
    def limit(self) -> Limit:
        """The limit of φ there, at the precision in force."""
        return limit_at_zero(self.phi)

    @property
    def room(self) -> Fraction:
        """The distance from a finite end to the middle of the domain."""
        return abs(self._middle - Fraction(self.place))

    @cached_property
    def diverges(self) -> bool:
        """True when ∫φ is proved infinite at a finite end: Φ has no bound, or |φ| stays above a multiple of 1/s."""
        with ctx.workprec(_BITS), suppress(NotEstablished):
            if self.potential and (limit := limit_at_zero(self.potential)) is not None:
                return isinstance(limit, float)
            return NearZero().span(self.phi, Fraction(-1)).avoids_zero
        return False

    @cached_property
    def majorant(self) -> Majorant | None:
        """A bound on |φ| that shows its integral to be finite at this end, if one is found."""
        with ctx.workprec(_BITS), suppress(NotEstablished):
            limit = NearZero()
            order = max(-limit.order(self.phi), Fraction(0))
            for growth in (order + (1 - order) * Fraction(k, 256) for k in (0, 16, 192, 240, 255) if order < 1):
                if limit.span(self.phi, -growth).is_bounded:
                    return self._majorant_of(growth)
        return None

    def _majorant_of(self, growth: Fraction) -> Majorant | None:
        """Such a bound with that growth."""
        for bits in (32, 256, 2048):
            width = min(Fraction(1), self.room) / 2**bits
            with ctx.workprec(_BITS + 4 * bits):
                size = abs(NearZero(width).span(self.phi, -growth)).high[0]
            if not isinstance(size, float):
                return Majorant(size, growth, width)
        return None

    def area(self, width: arb) -> arb:
        """Holds ∫φ ds from a finite end to the exact distance `width`, which must lie in the domain."""
        if isinstance(limit := self.limit, arb):
            with ctx.workprec(3 * ctx.prec):
                return width * limit.union(interpret(self.phi, BALLS)(width))
        return self.greatest_area(width)

    def greatest_area(self, width: arb) -> arb:
        """Holds ∫φ ds from a finite end to any distance up to `width`."""
        if isinstance(self.limit, arb):
            return self.area(width).union(0)
        if not (self.majorant and width < ball(self.majorant.width)):
            return NAN
        rest = ball(1 - self.majorant.growth)
        return arb(0, (ball(self.majorant.factor) * width**rest / rest).upper())


@lru_cache(maxsize=256)
def end_of(generator: Generator, side: int) -> End:
    """The lower (0) or the upper (1) end of the generator's domain."""
    return End(generator, side)


def limit_at_zero(expr: Expr) -> Limit:
    """The limit from above, at the precision in force. A search that fails is not repeated at each precision."""
    return None if _limit(expr, _BITS) is None else _limit(expr, ctx.prec)


@lru_cache(maxsize=1024)
def _limit(expr: Expr, bits: int) -> Limit:
    with ctx.workprec(bits):
        span = near(expr, Fraction(0), 1)
        plain = _as_limit(span)
        if isinstance(plain, float) or (plain is not None and plain.rel_accuracy_bits() > bits // 2):
            return plain
        with suppress(NotEstablished):
            span &= NearZero().span(expr)
        return _as_limit(span)


def _as_limit(span: Span) -> Limit:
    """The ball or the infinity that a span of the limit gives, or None if it tells nothing."""
    low, high = span.low[0], span.high[0]
    if not span.is_bounded:
        return float(low) if low == high else None
    return ball(low) if low == high else ball(low).union(ball(high))
