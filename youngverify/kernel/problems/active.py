"""An active set: a guess at the bounds and inequalities that hold with equality, and the signs that prove it right.

With the guess put in as equations the problem is smooth. Its solution solves the whole problem if it keeps the
other bounds and inequalities, and no multiplier has the wrong sign: those are Karush, Kuhn and Tucker's conditions.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from operator import gt
from typing import cast

from flint import arb, ctx, fmpq

from youngverify.kernel.errors import require
from youngverify.kernel.exact.balls import Value
from youngverify.kernel.exact.numbers import Vector
from youngverify.kernel.generators.curve import INWARDS, Curve
from youngverify.kernel.problems.reduction import Reduction, Weights
from youngverify.kernel.problems.terms import Enclosure, slope_at


@dataclass(frozen=True)
class Tie:
    """A row that the guess makes redundant. Adding a multiple of the weights to y moves no free entry."""

    row: int
    weights: Weights
    amount: fmpq


@dataclass(frozen=True)
class ActiveSet:
    """The bounds and inequalities that are guessed to hold with equality."""

    resting: tuple[Sequence[int], Sequence[int]] = ((), ())  # the entries at the low and at the high end
    slack: Sequence[int] = ()  # the inequalities that are left out
    ties: Sequence[Tie] = ()


@dataclass(frozen=True)
class Clearances:
    """The quantities whose signs prove an active set right.

    The multipliers must be at least 0, and the room to each other bound and inequality must be positive.
    """

    bound_multipliers: dict[int, arb]
    row_multipliers: dict[int, arb]
    entry_room: tuple[dict[int, arb], dict[int, arb]]
    row_room: dict[int, arb]

    def multipliers(self) -> list[arb]:
        return [*self.bound_multipliers.values(), *self.row_multipliers.values()]

    def room(self) -> list[arb]:
        return [*self.entry_room[0].values(), *self.entry_room[1].values(), *self.row_room.values()]

    def are_met(self) -> bool:
        """Whether every sign is proved."""
        return all(value >= 0 for value in self.multipliers()) and all(map(gt, self.room(), repeat(arb(0))))


def assumed(reduction: Reduction, active: ActiveSet) -> Reduction:
    """The smooth problem that the guess leaves: only equations, and the bounds of the free entries ignored."""
    smooth = reduction.copy()
    for columns, ends in zip(active.resting, (reduction.lows, reduction.highs), strict=True):
        for j in columns:
            require(0 <= j < len(ends) and j not in smooth.fixed and ends[j] is not None, f"entry {j} cannot rest")
            smooth.fixed[j] = ends[j]
    require(reduction.open_rows.issuperset(active.slack), "only an inequality can be slack")
    smooth.dropped |= set(active.slack)
    smooth.open_rows = set()
    for tie in active.ties:
        smooth.drop(tie.row, tie.weights)
    return smooth


def tied(active: ActiveSet, y: Sequence[Value]) -> list[arb]:
    """The multipliers of the whole problem, from those of the smooth one."""
    moved = list(map(arb, y))
    for tie in active.ties:
        for i, weight in tie.weights.items():
            moved[i] += tie.amount * weight
    return moved


def clearances(reduction: Reduction, active: ActiveSet, x: Sequence[Value], y: Sequence[arb]) -> Clearances:
    """The multipliers and the room of the whole problem, at a solution x, y of the smooth one."""
    problem, curve = reduction.problem, Curve(reduction.problem.generator)
    intervals = (reduction.lows, reduction.highs)
    resting = sorted([*active.resting[0], *active.resting[1]])
    part = problem.matrix.restricted(range(problem.matrix.height), resting) if resting else None
    pushes = dict(zip(resting, part.transposed_times(y), strict=True)) if part else {}
    on_bounds = {
        j: INWARDS[side] * slope_at(problem, curve, j, intervals[side][j], pushes[j])
        for side in (0, 1)
        for j in active.resting[side]
    }
    below, above = ([j for j in reduction.bounded(side) if j not in on_bounds] for side in (0, 1))
    lows, highs = cast(tuple[Vector, Vector], intervals)  # none is None on a bounded entry
    entry_room = {j: x[j] - lows[j] for j in below}, {j: highs[j] - x[j] for j in above}
    totals = problem.matrix.times(list(map(arb, x))) if active.slack else []
    row_room = {i: reduction.targets[i] - totals[i] for i in active.slack}
    return Clearances(on_bounds, {i: y[i] for i in reduction.open_rows - row_room.keys()}, entry_room, row_room)


def confirmed(reduction: Reduction, active: ActiveSet, smooth: Enclosure, precision: int) -> Enclosure:
    """The solution of the smooth problem, once it is proved to be that of the whole."""
    assert smooth.y is not None
    with ctx.workprec(precision):
        signs = clearances(reduction, active, smooth.x, tied(active, smooth.y))
    require(signs.are_met(), "the signs do not confirm the active set")
    problem = reduction.problem
    tight = frozenset(range(problem.equations, problem.matrix.height)).difference(active.slack)
    return replace(smooth, y=None if active.ties or reduction.is_pinched else smooth.y, tight=tight)
