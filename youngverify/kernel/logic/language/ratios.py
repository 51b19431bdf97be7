"""Rational functions of the scalars, in lowest terms."""

from collections.abc import Hashable
from functools import cached_property, lru_cache
from typing import Generic, TypeVar

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from youngverify.kernel import limits
from youngverify.kernel.errors import require

Key = TypeVar("Key", bound=Hashable)
RING = fmpq_mpoly_ctx.get(("v", limits.SCALARS), "deglex")
_ONE = RING.constant(1)
_MOST_TERMS, _MOST_DEGREE, _MOST_BITS = 1_000, 2 * limits.INDEX, 20_000
_MOST_THIRD_DEGREE = 30  # high degrees in three or more scalars can take FLINT minutes


class Ratio:
    """A quotient of two polynomials in the scalars. The denominator is monic, so equal functions have equal parts."""

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly = _ONE) -> None:
        require(not bottom.is_zero(), "a denominator is 0")
        if not bottom.is_one():
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top, self.bottom = top, bottom

    @classmethod
    def of(cls, number: fmpq | int) -> "Ratio":
        return cls(RING.constant(number))

    @cached_property
    def constant(self) -> fmpq | None:
        if not (self.bottom.is_one() and self.top.is_constant()):
            return None
        return self.top.leading_coefficient() if self else fmpq(0)

    @cached_property
    def _text(self) -> str:
        return f"{self.top}/{self.bottom}"

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self.top == other.top and self.bottom == other.bottom

    def __hash__(self) -> int:
        return hash(self._text)

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __add__(self, other: "Ratio") -> "Ratio":
        if self.bottom == other.bottom:
            return Ratio(self.top + other.top, self.bottom)
        return Ratio(_times(self.top, other.bottom) + _times(other.top, self.bottom), _times(self.bottom, other.bottom))

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        if self is ONE or other is ONE:
            return other if self is ONE else self
        return Ratio(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * Ratio(other.bottom, other.top)

    def __pow__(self, exponent: int) -> "Ratio":
        power = ONE
        for bit in f"{abs(exponent):b}":
            power = power * power * (self if bit == "1" else ONE)
        return power if exponent >= 0 else ONE / power

    @cached_property
    def factors(self) -> tuple[fmpq, list[tuple["Ratio", int]]]:
        """A number, and monic irreducible polynomials with their exponents, which are negative below the line."""
        return self.top.leading_coefficient() if self else fmpq(0), [] if self.constant is not None else _factors(self)


@lru_cache(maxsize=4096)
def _factors(value: Ratio) -> list[tuple[Ratio, int]]:
    for part in (value.top, value.bottom):
        degrees = sorted((part / part.term_content()).degrees())
        require(degrees[-3] <= _MOST_THIRD_DEGREE, "a coefficient is too large to factor")
    parts = ((1, value.top.factor()[1]), (-1, value.bottom.factor()[1]))
    return [(Ratio(p / p.leading_coefficient()), sign * int(e)) for sign, part in parts for p, e in part]


def _times(left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
    if left.is_one() or right.is_one():
        return right if left.is_one() else left
    require(max(len(left), len(right)) <= _MOST_TERMS, "a coefficient has too many terms")
    product = left * right
    bits = max((number.height_bits() for number in product.coeffs()), default=0)
    is_small = len(product) <= _MOST_TERMS and product.total_degree() <= _MOST_DEGREE and bits <= _MOST_BITS
    require(is_small, "a coefficient is too large")
    return product


ZERO, ONE = Ratio.of(0), Ratio.of(1)


class Variables(Generic[Key]):
    """A variable of the ring for each key, given out in the order in which the keys are met."""

    def __init__(self) -> None:
        self.ratios: dict[Key, Ratio] = {}

    def __getitem__(self, key: Key) -> Ratio:
        if key not in self.ratios:
            require(len(self.ratios) < limits.SCALARS, f"there are more than {limits.SCALARS} scalars")
            self.ratios[key] = Ratio(RING.gen(len(self.ratios)))
        return self.ratios[key]
