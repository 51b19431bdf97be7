"""One draw of the options, and the pieces that all forms are made of."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, log2
from typing import TypeVar

from hypothesis import strategies as st

from youngverify.kernel.generators.generator import Generator
from youngverify.testing.variants import Variant

Numbers = list[Fraction]
Limits = list[Fraction | float]  # a float is infinite
Values = dict[str, object]
_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Recipe:
    draw: st.DrawFn
    variant: Variant
    conditioning: str
    height: int
    width: int

    @property
    def generator(self) -> Generator:
        return self.variant.generator

    def has(self, feature: str) -> bool:
        return feature in self.variant.features

    def wants(self, trouble: str, cause: str) -> bool:
        return (self.variant.trouble, self.variant.cause) == (trouble, cause)

    def is_pressed_by(self, *causes: str) -> bool:
        return self.variant.is_pressed and self.variant.cause in causes

    def whole(self, low: int, high: int) -> int:
        return self.draw(st.integers(low, high))

    def one_of(self, items: Sequence[_Item]) -> _Item:
        return self.draw(st.sampled_from(items))

    def some_of(self, count: int) -> set[int]:
        """At least one place, and up to half of them."""
        return self.draw(st.sets(st.integers(0, count - 1), min_size=1, max_size=max(1, count // 2)))

    def power_of_two(self, conditioning: str, low: int, high: int) -> Fraction:
        return Fraction(2) ** self.whole(low, high) if self.conditioning == conditioning else Fraction(1)

    def factor(self) -> Fraction:
        """For a weight of any kind."""
        return Fraction(self.one_of((1, 2, 3, 4, 0.5, 0.25))) * self.power_of_two("badly-scaled", -6, 6)

    def inner_point(self) -> Fraction:
        low, high = self.generator.domain
        step = self.whole(1, 15) * self.power_of_two("near-boundary", -20, 0)
        if isinstance(low, float) and isinstance(high, float):
            return self.whole(-15, 15) * self.power_of_two("badly-scaled", -8, 8)
        if isinstance(low, float) or isinstance(high, float):
            step *= self.power_of_two("badly-scaled", -8, 8)
            return Fraction(dyadic(high, -1) - step if isinstance(low, float) else dyadic(low, 1) + step)
        unit = Fraction(2) ** floor(log2((high - low) / 16))
        return Fraction(ceil(low / unit)) * unit + step * unit * Fraction(7, 8)

    def points(self, count: int) -> Numbers:
        return [self.inner_point() for _ in range(count)]

    def prior_and_feasible_point(self, count: int) -> tuple[Numbers, Numbers]:
        """With zeros, some entries of the feasible point are 0, and some of those are 0 in the prior too."""
        prior, point = self.points(count), self.points(count)
        for j in self.some_of(count) if self.variant.zeros else ():
            point[j] = Fraction(0)
            prior[j] *= self.draw(st.booleans())
        return prior, point


def dyadic(end: Fraction | float, inwards: int) -> Fraction:
    return Fraction(-inwards * floor(-inwards * end * 16), 16)


def binade(size: Fraction | float) -> Fraction:
    """The power of two at or below a positive number."""
    power = Fraction(2) ** floor(log2(size))
    return power if power <= size else power / 2


def outwards(value: Fraction, side: int, unit: Fraction) -> Fraction:
    """The nearest multiple of the unit that is at or above the value for side 1, and at or below it for −1."""
    return -side * floor(-side * value / unit) * unit


def total(values: Iterable[Fraction]) -> Fraction:
    return sum(values, Fraction(0))


def dot(row: Numbers, point: Numbers) -> Fraction:
    return total(a * x for a, x in zip(row, point, strict=True) if a)


def times(rows: Sequence[Numbers], point: Numbers) -> Numbers:
    return [dot(row, point) for row in rows]


def nested(cells: Sequence[object], shape: Sequence[int]) -> Sequence[object]:
    for length in reversed(shape[1:]):
        cells = [cells[start : start + length] for start in range(0, len(cells), length)]
    return cells


def is_exact_in_doubles(value: object) -> bool:
    if isinstance(value, dict | list):
        return all(map(is_exact_in_doubles, value.values() if isinstance(value, dict) else value))
    return not isinstance(value, Fraction) or Fraction(float(value)) == value
