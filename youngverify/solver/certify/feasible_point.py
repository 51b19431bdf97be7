"""An exactly feasible point near the solution, and walls round it that are higher than its gap."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, log10

from flint import arb, ctx, fmpq

from youngverify.algebra.simplex import OutOfWork, combine
from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.exact.balls import Value, log2
from youngverify.kernel.exact.numbers import Vector, to_json
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.active import Clearances
from youngverify.kernel.problems.gap import Gap, measure_walls
from youngverify.kernel.problems.reduction import Reduction
from youngverify.solver.system.decimals import nearest_decimal
from youngverify.solver.system.doubles import heaviest_basis, unit_rows

_SMALL = 4_000  # entries, up to which every column may take part in the exact correction
_WIDENINGS = 40


def gap_near(reduction: Reduction, signs: Clearances, x: Sequence[Value], y: Sequence[arb]) -> Gap:
    """Whatever may touch is made to touch."""
    placed = {j: value for j, value in enumerate(x) if not isinstance(value, arb)}
    for ends, rooms in zip((reduction.lows, reduction.highs), signs.entry_room, strict=True):
        placed |= {j: ends[j] for j, room in rooms.items() if not room > 0}
    for end in reduction.ends:
        balls = ((j, value) for j, value in enumerate(x) if isinstance(value, arb) and j not in placed)
        placed |= {j: end for j, value in balls if end is not None and value.contains(end)}
    slack = {i for i, room in signs.row_room.items() if room > 0}
    rows = [i for i in range(len(y)) if i not in slack and i not in reduction.dropped]
    rough = [placed[j] if j in placed else nearest_decimal(value) for j, value in enumerate(x)]
    point = _corrected(reduction, rough, rows, [j for j in range(len(x)) if j not in placed])
    multipliers = [max(fmpq(0), v) if i in reduction.open_rows else v for i, v in enumerate(map(nearest_decimal, y))]
    blurs = [value.rad() if isinstance(value, arb) else arb(0) for value in x]
    finest = min((log2(blur) for blur in blurs if blur > 0), default=-ctx.prec // 2)
    radius = [fmpq(10) ** ceil((log2(blur) if blur > 0 else finest) * log10(2) + 2) for blur in blurs]
    return widened(reduction, Gap(point, tuple(radius), tuple(multipliers), ctx.prec))


def _corrected(reduction: Reduction, point: list[fmpq], rows: list[int], movable: list[int]) -> Vector:
    """The point, with some of the entries that have most room moved so that those rows hold exactly."""
    matrix = reduction.problem.matrix
    totals = matrix.times(point)
    misses = {k: reduction.targets[i] - totals[i] for k, i in enumerate(rows)}
    if not any(misses.values()):
        return tuple(point)

    def room(j: int) -> fmpq:
        ends = (end for end in (reduction.lows[j], reduction.highs[j]) if end is not None)
        return min((abs(point[j] - end) for end in ends), default=abs(point[j]))

    movable = sorted(movable, key=room, reverse=True)
    if len(rows) * len(movable) > _SMALL:
        part = unit_rows(matrix.restricted(rows, movable))[0]
        movable = [movable[k] for k in heaviest_basis(part, range(len(movable)))]
    columns: list[dict[int, fmpq]] = [{} for _ in movable]
    for k, place, value in matrix.restricted(rows, movable).entries():
        columns[place][k] = value
    try:
        changes = combine(columns, [], misses).solution
    except OutOfWork:
        changes = None
    if changes is None:
        raise NotEstablished("no exactly feasible point was found near the solution")
    for place, change in changes.items():
        point[movable[place]] += change
    return tuple(point)


def widened(reduction: Reduction, gap: Gap) -> Gap:
    """The gap grows in step with the radii, and a wall at least with their square, so widening wins in the end."""
    curve = Curve(reduction.problem.generator)
    for _ in range(_WIDENINGS):
        walls = measure_walls(reduction, curve, gap)
        low = [(j, rise) for j, rise in walls.rises if not rise > walls.gap]
        if not low or walls.gap.is_zero():
            return gap
        require(walls.gap.is_finite(), "the gap is not finite")
        radius = list(gap.radius)
        for j, rise in low:
            bits = log2(walls.gap / rise) // 4 if rise > 0 else -log2(arb(gap.radius[j])) // 8
            radius[j] = max(radius[j], gap.radius[j] * fmpq(10) ** max(1, bits // 3))
        gap = replace(gap, radius=tuple(radius))
    raise NotEstablished("the walls are not higher than the gap")


def gap_evidence(gap: Gap) -> Document:
    lists = {"point": gap.point, "radius": gap.radius, "multipliers": gap.multipliers}
    return {**{key: to_json(values) for key, values in lists.items()}, "precision": gap.precision}
