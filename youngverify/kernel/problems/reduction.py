"""Exact consequences of the constraints: infeasibility, entries forced to a bound, redundant rows.

Each rests on one weighted sum of the rows, c·x ≤ β, and on the least value of c·x where each entry keeps to its
interval: the closed domain, cut by its bounds.
"""

from collections.abc import Mapping, Sequence
from copy import copy
from itertools import filterfalse
from math import lcm

from flint import fmpq

from youngverify.kernel.errors import require
from youngverify.kernel.exact.matrices import Matrix
from youngverify.kernel.exact.numbers import Vector, rational
from youngverify.kernel.exact.vectors import places_of
from youngverify.kernel.generators.curve import is_unbounded
from youngverify.kernel.problems.general import Bounds, GeneralProblem

Weights = Mapping[int, fmpq]  # by row


def _cut(bounds: Bounds, end: fmpq | None, side: int, width: int) -> Sequence[fmpq | None]:
    """Each entry's limit on one side: its bound, or the end of the domain where the bound is no tighter."""
    if not bounds or end is None:
        return bounds or (end,) * width
    is_tighter = end.__gt__ if side else end.__lt__
    return [bound if bound is not None and is_tighter(bound) else end for bound in bounds]


class Reduction:
    """What is known of a problem so far: the entries that are fixed, and the rows that are dropped.

    `force`, `drop` and `refute` each check one step of a certificate, and raise NotEstablished if it does not hold.
    """

    def __init__(self, problem: GeneralProblem, targets: Vector) -> None:
        self.problem, self.targets = problem, targets
        self.ends: list[fmpq] = [None if isinstance(end, float) else rational(end) for end in problem.generator.domain]
        self.lows, self.highs = (
            _cut(bounds, self.ends[side], side, problem.matrix.width)
            for side, bounds in enumerate((problem.lower, problem.upper))
        )
        # A prior at an end where φ is infinite stays there, as any move costs ∞.
        self.kept: dict[int, fmpq] = {
            j: end
            for side, end in enumerate(self.ends)
            if end is not None and (places := places_of(problem.prior, end)) and is_unbounded(problem.generator, side)
            for j in places
        }
        self.fixed = dict(self.kept)
        if problem.lower or problem.upper:
            pairs = enumerate(zip(self.lows, self.highs, strict=True))
            self.fixed = {j: low for j, (low, high) in pairs if low is not None and low == high} | self.kept
        self.forced: set[int] = set()  # the entries that a face fixed
        self.dropped: set[int] = set()
        self.open_rows = set(range(problem.equations, problem.matrix.height))  # inequalities that may have slack
        self.is_pinched = False  # a face rests on a bound or an inequality, so any multiple of it can be added to y

    def copy(self) -> "Reduction":
        twin = copy(self)
        twin.fixed, twin.forced = dict(self.fixed), set(self.forced)
        twin.dropped, twin.open_rows = set(self.dropped), set(self.open_rows)
        return twin

    def bounded(self, side: int) -> list[int]:
        """The free entries that have a bound inside the domain on that side."""
        limits, end = (self.lows, self.highs)[side], self.ends[side]
        places = enumerate(limits if (self.problem.lower, self.problem.upper)[side] else ())
        return [j for j, limit in places if limit is not None and limit is not end and j not in self.fixed]

    def is_empty_at(self, column: int) -> bool:
        """Whether no value is left for the entry."""
        low, high, kept = self.lows[column], self.highs[column], self.kept.get(column)
        ordered = [value for value in (low, kept, high) if value is not None]
        return ordered != sorted(ordered)

    def empty_entries(self) -> list[int]:
        """The entries for which no value is left."""
        pairs = enumerate(zip(self.lows, self.highs, strict=True) if self.problem.lower or self.problem.upper else ())
        crossed = [j for j, (low, high) in pairs if low is not None and high is not None and low > high]
        kept = self.kept if self.problem.lower or self.problem.upper else ()
        return sorted({*crossed, *filter(self.is_empty_at, kept)})

    def coefficients(self, weights: Weights) -> dict[int, fmpq]:
        """The entries that are not zero of c, the weighted sum of the rows."""
        matrix, scale = self.problem.matrix, lcm(*(int(weight.q) for weight in weights.values()))
        for i in weights:
            require(0 <= i < matrix.height, f"there is no row {i}")
        combined = matrix.combination({i: int(weight * scale) for i, weight in weights.items()})
        return {j: fmpq(numerator, scale * matrix.denominator) for j, numerator in combined.items()}

    def surplus(self, weights: Weights) -> tuple[fmpq, dict[int, fmpq]]:
        """min c·x − β, and where each free entry with c ≠ 0 attains that minimum."""
        require(all(weights[i] >= 0 for i in weights if i in self.open_rows), "an inequality has a negative weight")
        least, places = fmpq(0), {}
        for j, coefficient in self.coefficients(weights).items():
            if (value := self.fixed.get(j)) is None:
                value = places[j] = self.lows[j] if coefficient > 0 else self.highs[j]
            require(value is not None, f"the weighted sum of the rows has no lower bound in entry {j}")
            least += coefficient * value
        return least - sum((weight * self.targets[i] for i, weight in weights.items()), fmpq(0)), places

    def refute(self, weights: Weights) -> None:
        """Requires the weights to show that no x meets the constraints."""
        require(self.surplus(weights)[0] > 0, "the weighted sum of the rows does not show infeasibility")

    def force(self, weights: Weights) -> None:
        """Fixes entries by a face, which is a weighted sum with no surplus.

        Each entry in the sum must be where it gives least, and each inequality in it is an equation.
        """
        surplus, places = self.surplus(weights)
        require(surplus == 0, "the weighted sum of the rows forces nothing onto the boundary")
        tightened = {i for i in weights if i in self.open_rows and weights[i]}
        self.is_pinched |= bool(tightened) or any(value not in self.ends for value in places.values())
        self.fixed |= places
        self.forced |= places.keys()
        self.open_rows -= tightened

    def drop(self, row: int, weights: Weights) -> None:
        """Drops a row that the weights show to follow from the others."""
        among_equations = self.dropped.isdisjoint(weights) and self.open_rows.isdisjoint(weights)
        implied = among_equations and weights.get(row, 0) != 0 and self.surplus(weights) == (0, {})
        require(implied, f"row {row} is not implied by the rows that remain")
        self.dropped.add(row)

    def free_columns(self) -> Sequence[int]:
        """The entries that are not fixed."""
        columns = range(self.problem.matrix.width)
        return list(filterfalse(self.fixed.__contains__, columns)) if self.fixed else columns

    def system(self) -> tuple[list[int], Sequence[int], Matrix, list[fmpq]]:
        """The rows and columns that remain, their matrix and their targets."""
        matrix = self.problem.matrix
        rows, columns = [i for i in range(matrix.height) if i not in self.dropped], self.free_columns()
        targets = list(self.targets)
        if any(self.fixed.values()):
            zero = fmpq(0)
            parts = matrix.times([self.fixed.get(j, zero) for j in range(matrix.width)])
            targets = [target - part for target, part in zip(targets, parts, strict=True)]
        return rows, columns, matrix.restricted(rows, columns), [targets[i] for i in rows]
