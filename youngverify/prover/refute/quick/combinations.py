"""Formal rational combinations of anything hashable."""

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Generic, TypeVar

Item = TypeVar("Item", bound=Hashable)


class Combination(dict[Item, Fraction]):
    """A sum of items with rational coefficients, as a map from item to coefficient.

    Coefficients of zero are left out, so an empty one is zero.
    """

    @classmethod
    def of(cls, item: Item) -> "Combination[Item]":
        return cls({item: Fraction(1)})

    @classmethod
    def total(cls, terms: Iterable[tuple[Item, Fraction]]) -> "Combination[Item]":
        """The sum of some pairs of an item and a coefficient."""
        sums: dict[Item, Fraction] = {}
        for item, coefficient in terms:
            sums[item] = sums[item] + coefficient if item in sums else coefficient
        return cls({item: coefficient for item, coefficient in sums.items() if coefficient})

    def __add__(self, other: "Combination[Item]") -> "Combination[Item]":
        return Combination.total([*self.items(), *other.items()])

    def __rmul__(self, factor: Fraction | int) -> "Combination[Item]":
        return Combination({item: factor * coefficient for item, coefficient in self.items()} if factor else {})

    def __sub__(self, other: "Combination[Item]") -> "Combination[Item]":
        return self + -1 * other


class Subspace(Generic[Item]):
    """The span of some combinations, in echelon form."""

    def __init__(self, vectors: Iterable[Combination[Item]] = ()) -> None:
        self._pivots: dict[Item, Combination[Item]] = {}
        self.basis: list[Combination[Item]] = []
        for vector in vectors:
            self.add(vector)

    def remainder(self, vector: Combination[Item]) -> Combination[Item]:
        """What is left of the vector after elimination. It is zero just for a vector in the span."""
        for pivot, row in self._pivots.items():
            if pivot in vector:
                vector = vector - vector[pivot] * row
        return vector

    def add(self, vector: Combination[Item]) -> bool:
        """Adds a vector, and says whether the span grew."""
        rest = self.remainder(vector)
        if rest:
            pivot = next(iter(rest))
            self._pivots[pivot] = (1 / rest[pivot]) * rest
            self.basis.append(vector)
        return bool(rest)

    def __contains__(self, vector: Combination[Item]) -> bool:
        return not self.remainder(vector)
