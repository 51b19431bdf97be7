"""Two margins that give different sums for the same cells. That is the plainest reason there can be for no solution."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, combinations
from math import prod
from typing import NamedTuple

from flint import fmpq

from youngverify.files.problem.names import Names
from youngverify.kernel.problems.arrays import indices
from youngverify.kernel.problems.reduction import Reduction
from youngverify.kernel.problems.statement import RowGroup
from youngverify.solver.presolve.moving_targets import Room
from youngverify.solver.system.decimals import told_apart


class _Overlap(NamedTuple):
    """The cells with the indices `at` on the axes that two groups share, and the rows of each that add them up."""

    groups: tuple[RowGroup, RowGroup]
    axes: list[int]
    at: tuple[int, ...]
    rows: list[list[int]]
    sums: list[fmpq]

    @property
    def share(self) -> fmpq:
        return abs(self.sums[0] - self.sums[1]) / (abs(self.sums[0]) + abs(self.sums[1]) or 1)


def _overlaps(reduction: Reduction, names: Names) -> Iterator[_Overlap]:
    statement, soft = names.statement, set(names.statement.soft_rows)
    starts = accumulate((prod(group.shape) for group in statement.groups), initial=0)
    margins = [
        pair for pair in zip(statement.groups, starts, strict=False) if pair[0].is_partition and pair[0].limit >= 0
    ]
    for both in combinations(margins, 2):
        first, second = (group for group, _ in both)
        if first.limit:  # the equations come first, and two upper limits cannot disagree
            continue
        axes = sorted(set(first.axes) & set(second.axes))
        rows: dict[tuple[int, ...], list[list[int]]] = defaultdict(lambda: [[], []])
        for side, (group, start) in enumerate(both):
            for place in range(prod(group.shape)):
                own = dict(zip(group.axes, indices(place, group.shape), strict=False))
                rows[tuple(own[axis] for axis in axes)][side].append(start + place)
        for at, sides in rows.items():
            if all(map(soft.isdisjoint, sides)):
                sums = [sum(map(reduction.targets.__getitem__, side), fmpq(0)) for side in sides]
                if sums[0] > sums[1] or not second.limit:
                    yield _Overlap((first, second), axes, at, sides, sums)


def _is_beyond(overlap: _Overlap, room: Room) -> bool:
    return bool(abs(overlap.sums[0] - overlap.sums[1]) > sum(room(row) for side in overlap.rows for row in side))


def disagreement(unreduced: Reduction, names: Names, room: Room, by_rounding: bool) -> str:
    """The worst one, once the kernel agrees that it refutes the problem. Rounding error counts only if asked for."""
    overlaps = [overlap for overlap in _overlaps(unreduced, names) if overlap.share > 0]
    overlaps.sort(key=lambda overlap: overlap.share, reverse=True)
    worst = next((overlap for overlap in overlaps if by_rounding or _is_beyond(overlap, room)), None)
    if worst is None:
        return ""
    sign = 1 if worst.sums[0] < worst.sums[1] else -1
    unreduced.refute({row: fmpq(turn) for side, turn in zip(worst.rows, (sign, -sign), strict=True) for row in side})
    texts, (first, second) = told_apart(*worst.sums), worst.groups
    where = f"for {names.slice(worst.axes, worst.at)}, " if worst.axes else ""
    if second.limit:
        asked = f"{names.margin(first)} add up to" if first.shape else f"{first.key} is"
        return f"{where}{asked} {texts[0]} but {names.margin(second)} allow only {texts[1]}"
    if not first.shape:
        return f"{first.key} is {texts[0]} but {names.margin(second)} add up to {texts[1]}"
    other = f"{names.margin(second)} to" if second.shape else f"{second.key} is"
    return f"{where}{names.margin(first)} add up to {texts[0]} but {other} {texts[1]}"
