"""Exact feasibility of a sparse linear system with sign constraints."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from flint import fmpq

_GOAL = -1


class Column(Protocol):
    """Coefficients by the name of their equation."""

    def items(self) -> Iterable[tuple[Hashable, fmpq]]: ...


class OutOfWork(Exception):
    """The elimination passed its budget of arithmetic operations."""


@dataclass(frozen=True)
class SimplexResult:
    """A solution by column index, or else weights on the equations that show there is none.

    The weights give 0 on every free column, at least 0 on every signed one, and less than 0 on the goal.
    """

    solution: dict[int, fmpq] | None
    farkas: dict[Hashable, fmpq]


def combine(
    free: Sequence[Column], signed: Sequence[Column], goal: Column, *, explain: bool = False, budget: int = 10**8
) -> SimplexResult:
    """Writes the goal as a sum of the free columns and of nonnegative multiples of the signed ones.

    Columns are numbered through both lists, and earlier ones are preferred. `explain` asks for the Farkas weights.
    """
    width = len(free) + len(signed)
    equations: dict[Hashable, dict[int, fmpq]] = {}
    for index, column in (*enumerate((*free, *signed)), (_GOAL, goal)):
        for name, value in column.items():
            if value:
                equations.setdefault(name, {})[index] = value
    names, rows = list(equations), list(equations.values())
    if explain:
        for k, row in enumerate(rows):
            row[width + k] = fmpq(1)
    tableau = _Tableau(rows, budget)

    def impossible(row: dict[int, fmpq]) -> SimplexResult:
        sign = -1 if row[_GOAL] > 0 else 1
        return SimplexResult(None, {names[k - width]: sign * value for k, value in row.items() if k >= width})

    for index in range(width):
        if candidates := [k for k, row in enumerate(rows) if index in row and k not in tableau.basic]:
            tableau.pivot(min(candidates, key=lambda k: len(rows[k])), index)
    for k, row in enumerate(rows):
        if k not in tableau.basic and _GOAL in row:
            return impossible(row)
    # The dual simplex method with Bland's rule, which cannot cycle.
    while negative := [k for k, index in tableau.basic.items() if index >= len(free) and rows[k].get(_GOAL, 0) < 0]:
        k = min(negative, key=tableau.basic.__getitem__)
        entering = [index for index, value in rows[k].items() if 0 <= index < width and value < 0]
        if not entering:
            return impossible(rows[k])
        tableau.pivot(k, min(entering))
    return SimplexResult({index: rows[k][_GOAL] for k, index in tableau.basic.items() if _GOAL in rows[k]}, {})


class _Tableau:
    def __init__(self, rows: list[dict[int, fmpq]], budget: int) -> None:
        self.rows, self.budget = rows, budget
        self.basic: dict[int, int] = {}

    def pivot(self, k: int, index: int) -> None:
        lead = self.rows[k][index]
        self.rows[k] = pivot_row = {j: value / lead for j, value in self.rows[k].items()}
        self.basic[k] = index
        for row in self.rows:
            if index in row and row is not pivot_row:
                factor = row[index]
                self.budget -= len(pivot_row) * (1 + factor.height_bits() // 128)
                for j, value in pivot_row.items():
                    if updated := row.get(j, 0) - factor * value:
                        row[j] = updated
                    else:
                        del row[j]
        if self.budget < 0:
            raise OutOfWork
