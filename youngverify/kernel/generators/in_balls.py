"""Formulas in ball arithmetic."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import islice, repeat
from operator import add, mul, neg

from flint import arb

from youngverify.kernel.exact.balls import ball
from youngverify.kernel.exact.numbers import rational
from youngverify.kernel.generators.formula import Arithmetic, Expr, interpret


def _power(exponent: Fraction) -> Callable[[arb], arb]:
    """The function that raises a ball to that exponent."""
    if exponent.denominator > 1:
        return lambda u: u ** rational(exponent)
    k = int(exponent)

    def power(u: arb) -> arb:
        # FLINT's own power is NaN for a ball round 0.
        return arb(0, (u.abs_upper() ** k).upper()) if k > 0 and u.contains(0) else u**k

    return arb(1).__truediv__ if k == -1 else power


BALLS = Arithmetic(ball, arb.pi, _power, lambda name: getattr(arb, name), fused=True)


class _Stream:
    """Many balls, on which each operation is one loop that does not pass through Python."""

    def __init__(self, balls: Iterable[arb]) -> None:
        self.balls = balls

    def __add__(self, other: "_Stream") -> "_Stream":
        return _Stream(map(add, self.balls, other.balls))

    def __mul__(self, other: "_Stream") -> "_Stream":
        return _Stream(map(mul, self.balls, other.balls))

    def __neg__(self) -> "_Stream":
        return _on_each(neg)(self)


def _on_each(function: Callable[[arb], arb]) -> Callable[[_Stream], _Stream]:
    return lambda stream: _Stream(map(function, stream.balls))


_STREAMS = Arithmetic(
    lambda value: _Stream(repeat(BALLS.number(value))),
    lambda: _Stream(repeat(BALLS.pi())),
    lambda exponent: _on_each(BALLS.power(exponent)),
    lambda name: _on_each(BALLS.function(name)),
    BALLS.fused,
)


def at_each(formula: Expr, points: Sequence[arb]) -> list[arb]:
    """What `interpret(formula, BALLS)` gives at each point."""
    return list(islice(interpret(formula, _STREAMS)(_Stream(points)).balls, len(points)))
