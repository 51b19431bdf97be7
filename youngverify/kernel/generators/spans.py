"""Interval arithmetic with open and infinite ends, which balls lack. It gives signs on intervals, and limits.

An end is (value, nudge) and stands for value + nudge·ε, with ε infinitely small. So the open interval (0, 1) runs
from (0, +1) to (1, −1), and the points that approach 0 from above run from (0, +1) to (0, +1).
A formula is evaluated only where it is known to be defined, so arguments may be clipped to a function's domain.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import floor, inf
from operator import or_

from flint import arb

from youngverify.kernel.exact.balls import ball
from youngverify.kernel.exact.numbers import rational
from youngverify.kernel.generators.formula import FUNCTIONS, Expr, T, number
from youngverify.kernel.generators.generator import Bound
from youngverify.kernel.generators.in_balls import BALLS
from youngverify.kernel.generators.rewriting import over_pi

Endpoint = tuple[Bound, int]
_HUGE = 2**16  # binary exponents beyond this are rounded outwards to it
_ZERO: Endpoint = (Fraction(0), 0)
_HALF, _MINUS_ONE = Fraction(1, 2), number(-1)


def _sign(value: Bound) -> int:
    if value == 0:
        return 0
    return 1 if value > 0 else -1


def _negated(end: Endpoint) -> Endpoint:
    return -end[0], -end[1]


def _least_nudge(*nudges: int) -> int:
    """The nudge of a sum of infinitely small terms, at its lowest."""
    return -1 if -1 in nudges else max(nudges)


def _sum_below(first: Endpoint, second: Endpoint) -> Endpoint:
    """An endpoint that is not above the sum of the two."""
    infinite = [value for value, _ in (first, second) if isinstance(value, float)]
    return (min(infinite), 0) if infinite else (first[0] + second[0], _least_nudge(first[1], second[1]))


def _product_below(first: Endpoint, second: Endpoint) -> Endpoint:
    """An endpoint that is not above the product of the two."""
    (a, m), (b, n) = first, second
    sign = (_sign(a) or m) * (_sign(b) or n)
    if isinstance(a, float) or isinstance(b, float):
        # Infinitely large times infinitely small has a sign and no size.
        return (sign * inf, 0) if sign < 0 or (a and b) else (Fraction(0), sign)
    return (a * b, _least_nudge(_sign(a) * n, _sign(b) * m)) if a and b else (Fraction(0), sign)


def _floor(value: arb | Bound) -> Bound:
    """A rational number, or an infinity, that is not above the value."""
    if not isinstance(value, arb):
        return value
    if not value.is_finite():
        return -inf
    mantissa, exponent = map(int, value.lower().man_exp())
    size = mantissa.bit_length() + exponent
    if size > _HUGE:
        return Fraction(2**_HUGE) if mantissa > 0 else -inf
    if size < -_HUGE:
        return Fraction(0) if mantissa > 0 else Fraction(-1, 2**_HUGE)
    return mantissa * Fraction(2) ** exponent


@dataclass(frozen=True)
class Span:
    """An interval of real numbers, each of whose ends may be open, closed or infinite."""

    low: Endpoint
    high: Endpoint

    @classmethod
    def around(cls, value: arb | Fraction) -> "Span":
        """A closed span that holds a ball or a rational."""
        return cls((_floor(value), 0), (-_floor(-value), 0))

    @property
    def sign(self) -> int:
        """±1 when every point has that sign, else 0."""
        is_positive, is_negative = self.low > _ZERO, self.high < _ZERO
        if is_positive == is_negative:  # both hold only for an empty span
            return 0
        return 1 if is_positive else -1

    @property
    def is_bounded(self) -> bool:
        return not isinstance(self.low[0], float) and not isinstance(self.high[0], float)

    @property
    def avoids_zero(self) -> bool:
        """Whether the points keep a distance from 0."""
        return self.low[0] > 0 or self.high[0] < 0

    @property
    def is_nothing(self) -> bool:
        """Whether the points are 0, or tend to it."""
        return self.low[0] == self.high[0] == 0

    def __or__(self, other: "Span") -> "Span":
        return Span(min(self.low, other.low), max(self.high, other.high))

    def __and__(self, other: "Span") -> "Span":
        return Span(max(self.low, other.low), min(self.high, other.high))

    def __neg__(self) -> "Span":
        return Span(_negated(self.high), _negated(self.low))

    def __add__(self, other: "Span") -> "Span":
        return Span(_sum_below(self.low, other.low), _negated(_sum_below((-self).low, (-other).low)))

    def __mul__(self, other: "Span") -> "Span":
        corners = [(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        high = _negated(min(_product_below(_negated(a), b) for a, b in corners))
        return Span(min(_product_below(a, b) for a, b in corners), high)

    def __abs__(self) -> "Span":
        return Span(max(self.low, (-self).low, _ZERO), max(self.high, (-self).high))

    def rising(
        self,
        function: Callable[[Fraction], arb | Fraction],
        domain: tuple[Bound, Bound],
        limits: tuple[arb | Bound, ...],
    ) -> "Span":
        """The image under a continuous, strictly increasing function, given its limits at the ends of its domain."""

        def image(end: Endpoint) -> tuple[arb | Bound, int]:
            value, nudge = end
            if value <= domain[0] or value >= domain[1]:
                return (limits[0], 1) if value <= domain[0] else (limits[1], -1)
            return function(Fraction(value)), nudge

        (low, m), (high, n) = image(self.low), image(self.high)
        return Span((_floor(low), m), (-_floor(-high), n))


EVERYTHING = Span((-inf, 0), (inf, 0))


def raised(exponent: Fraction, base: Span) -> Span:
    """Holds base^exponent."""

    def power(value: Fraction) -> arb | Fraction:
        bits = max(value.numerator.bit_length(), value.denominator.bit_length())
        exact = exponent.denominator == 1 and bits * abs(exponent) < _HUGE
        return _sign(exponent) * (value ** int(exponent) if exact else BALLS.power(exponent)(ball(value)))

    if exponent == 0:
        return Span.around(Fraction(1))
    if exponent.denominator == 1 and exponent % 2 == 0:
        base = abs(base)
    elif exponent.denominator == 1 and base.low < _ZERO:
        if base.high <= _ZERO:
            return -raised(exponent, -base)
        if exponent < 0:
            return EVERYTHING
        return Span((-raised(exponent, Span(_ZERO, (-base).high))).low, raised(exponent, Span(_ZERO, base.high)).high)
    if exponent < 0:
        return -base.rising(power, (0, inf), (-inf, Fraction(0)))
    image = base.rising(power, (0, inf), (Fraction(0), inf))
    if exponent.denominator == 1 and not base.sign:  # a whole power is defined at 0 too
        return Span(_ZERO, _ZERO if base.high == _ZERO else image.high)
    return image


def _apply(name: str, span: Span) -> Span:
    """Holds one of FUNCTIONS on the span."""

    def function(value: Fraction) -> arb:
        return BALLS.function(name)(ball(value))

    zero, one, quarter_turn = Fraction(0), Fraction(1), arb.pi() / 2
    if name == "cosh":
        image = abs(span).rising(function, (0, inf), (one, inf))
        return image if span.sign else Span((one, 0), image.high)
    if name == "acos":
        return -span.rising(lambda value: -function(value), (-1, 1), (-arb.pi(), zero))
    if name in ("sin", "cos"):
        low, high = span.low[0], span.high[0]
        if isinstance(low, float) or isinstance(high, float):
            return Span((-one, 0), (one, 0))
        if name == "sin" and low >= -1 and high <= 1:
            return span.rising(function, (-inf, inf), ())
        wave = Span.around(BALLS.function(name)(ball(low).union(ball(high))))
        return Span(max((wave.low[0], -1), (-one, 0)), min((wave.high[0], 1), (one, 0)))
    limits = {"exp": (zero, inf), "acosh": (zero, inf), "tanh": (-one, one)}
    limits |= dict.fromkeys(("asin", "atan"), (-quarter_turn, quarter_turn))
    return span.rising(function, FUNCTIONS[name].domain, limits.get(name, (-inf, inf)))


def _sine_of_pi_times(span: Span) -> Span:
    """Holds sin(π·span). It is exact at the multiples of 1/2, which a rounded π would miss."""
    low, high = span.low[0], span.high[0]
    if isinstance(low, float) or isinstance(high, float) or high - low > 2:
        return Span((Fraction(-1), 0), (Fraction(1), 0))
    pieces = []
    for k in range(floor(low), floor(high) + 2):  # between k − 1/2 and k + 1/2 it is monotone
        part = span & Span((k - _HALF, 0), (k + _HALF, 0))
        if part.low <= part.high:
            rise = (part + Span.around(Fraction(-k))).rising(lambda u: arb.sin_pi_fmpq(rational(u)), (-inf, inf), ())
            pieces.append(-rise if k % 2 else rise)
    return reduce(or_, pieces) if pieces else EVERYTHING  # none only where the formula is not defined


def combined(expr: Expr, span_of: Callable[[Expr], Span]) -> Span:
    """The span of any formula but t itself, from those of its parts."""
    if not expr.args:
        return Span.around(arb.pi() if expr.op == "pi" else expr.value)
    if expr.op in ("sin", "cos") and (turns := over_pi(expr.args[0])):
        return _sine_of_pi_times(span_of(turns + number(_HALF) if expr.op == "cos" else turns))
    first = span_of(expr.args[0])
    if expr.op == "add":
        return first + span_of(expr.args[1])
    if expr.op == "mul":
        return -span_of(expr.args[1]) if expr.args[0] == _MINUS_ONE else first * span_of(expr.args[1])
    return raised(expr.value, first) if expr.op == "pow" else _apply(expr.op, first)


def _span(expr: Expr, t: Span) -> Span:
    """Holds the formula for every t in that span."""
    return t if expr == T else combined(expr, lambda part: _span(part, t))


def over(expr: Expr, low: Bound, high: Bound) -> Span:
    """Holds every value that the formula takes on the open interval."""
    return _span(expr, Span((low, 1), (high, -1)))


def near(expr: Expr, end: Bound, inwards: int) -> Span:
    """Holds the formula's limit at an end, approached from above (+1) or from below (−1)."""
    return _span(expr, Span((end, inwards), (end, inwards)))
