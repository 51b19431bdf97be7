"""Linear programs: HiGHS picks the columns at one sample, and elimination gives their weights as functions."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from youngverify.algebra.simplex import OutOfWork
from youngverify.kernel.logic.language.ratios import ZERO, Ratio
from youngverify.prover.clock import require_time
from youngverify.prover.prove.polynomials import Sample, value_at

_GOAL = -1


class Column(NamedTuple):
    """A column of a linear program, with rational functions for entries. Its weight may be negative if it `is_free`."""

    entries: Mapping[Hashable, Ratio]
    is_free: bool = False
    cost: float = 1.0


class Rounded(NamedTuple):
    """A column at one sample of the scalars, in doubles."""

    entries: Mapping[Hashable, float]
    is_free: bool = False
    cost: float = 1.0


@dataclass
class Budget:
    """The work that a search may still do.

    It counts entries of linear programs, so every machine gives the same verdict.
    """

    left: int

    def spend(self, entries: int) -> None:
        require_time()
        self.left -= entries + 1_000
        if self.left < 0:
            raise OutOfWork


def cheapest(
    columns: Sequence[Column], goal: Mapping[Hashable, Ratio], sample: Sample, budget: Budget
) -> list[int] | None:
    """The columns of a combination that gives the goal at the sample, as far as doubles can tell."""
    doubles: dict[int, float] = {}  # by identity, as hashing a function costs more than this

    def at_the_sample(entries: Mapping[Hashable, Ratio]) -> dict[Hashable, float]:
        for value in entries.values():
            if id(value) not in doubles:
                doubles[id(value)] = float(value_at(value, sample))
        return {name: doubles[id(value)] for name, value in entries.items()}

    rounded = [Rounded(at_the_sample(column.entries), column.is_free, column.cost) for column in columns]
    return cheapest_in_doubles(rounded, at_the_sample(goal), budget)


def cheapest_in_doubles(columns: Sequence[Rounded], goal: Mapping[Hashable, float], budget: Budget) -> list[int] | None:
    rows: dict[Hashable, int] = {}
    triples = [
        (value, rows.setdefault(name, len(rows)), place)
        for place, entries in enumerate((*(column.entries for column in columns), goal))
        for name, value in entries.items()
    ]
    budget.spend(len(triples))
    if not goal or not columns:
        return None if goal else []
    values, *where = zip(*triples, strict=True)
    table = sparse.csc_array((values, where), shape=(len(rows), len(columns) + 1))
    target, free = table[:, [-1]].toarray().ravel(), [k for k, column in enumerate(columns) if column.is_free]
    owners = np.array([*range(len(columns)), *free], dtype=int)
    matrix = sparse.hstack([table[:, :-1], -table[:, free]])
    costs = np.array([column.cost for column in columns]) * (1 + np.arange(len(columns)) / (50 * len(columns)))
    found = linprog(costs[owners], A_eq=matrix, b_eq=target / (np.abs(target).max() or 1), method="highs-ds")
    return sorted(set(owners[found.x > 1e-10].tolist())) if found.status == 0 else None


def weights(
    columns: Sequence[Column], chosen: Sequence[int], goal: Mapping[Hashable, Ratio]
) -> dict[int, Ratio] | None:
    """Those of the chosen columns, such that they add up to the goal identically."""
    equations: dict[Hashable, dict[int, Ratio]] = {}
    for place, entries in (*((k, columns[k].entries) for k in chosen), (_GOAL, goal)):
        for name, value in entries.items():
            if value:
                equations.setdefault(name, {})[place] = value
    waiting, solved = list(equations.values()), dict[int, dict[int, Ratio]]()
    while waiting := [row for row in waiting if row]:
        row = waiting.pop(min(range(len(waiting)), key=lambda k: len(waiting[k].keys() - {_GOAL})))
        if not (unknowns := [k for k in row if k != _GOAL]):
            return None
        pivot = min(unknowns, key=lambda k: row[k].constant is None)
        lead = row.pop(pivot)
        row = {k: value / lead for k, value in row.items()}
        for other in (*waiting, *solved.values()):
            if (factor := other.pop(pivot, None)) is not None:
                for k, value in row.items():
                    other[k] = other.get(k, ZERO) - factor * value
                    if not other[k]:
                        del other[k]
        solved[pivot] = row
    return {k: solved[k][_GOAL] for k in sorted(solved) if _GOAL in solved[k]}
