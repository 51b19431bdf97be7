"""The certificate by a gap: an exactly feasible point, walled in by slopes. It needs no rank or active set.

Take the Lagrangian L = Σ ℓ_j for multipliers that are ≥ 0 on the inequalities, and 0 on those that the point leaves
slack. Any feasible x that is no worse than the point has L(x) ≤ L(point). Within the box, convexity lets ℓ_j fall by
no more than its slope at the point times the way to go; call the sum of those the gap. If each ℓ_j rises by more
than the gap before its wall, no such x lies on a wall, and so, by convexity, none lies beyond one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_mat, ctx, fmpq

from youngverify.kernel.errors import require
from youngverify.kernel.exact.balls import Value, log2
from youngverify.kernel.exact.numbers import Vector
from youngverify.kernel.generators.curve import INWARDS, Curve
from youngverify.kernel.generators.monotonicity import require_decreasing
from youngverify.kernel.problems.reduction import Reduction
from youngverify.kernel.problems.terms import Enclosure, objective_to, slope_at, starting_duals, with_fixed

Interval = tuple[fmpq, fmpq]


@dataclass(frozen=True)
class Gap:
    """A certificate: an exactly feasible `point` and a `radius` for every column, and `multipliers` for every row."""

    point: Vector
    radius: Vector
    multipliers: Vector
    precision: int


@dataclass(frozen=True)
class Walls:
    """The box on the free entries, the least rise before each wall, and the gap. An end of an interval is no wall."""

    spans: dict[int, Interval]
    rises: list[tuple[int, arb]]
    gap: arb


def enclose_by_gap(reduction: Reduction, gap: Gap, objective_digits: int | None = None) -> Enclosure:
    """Enclosures of the solution, once every wall round the point is proved higher than the gap."""
    require_decreasing(reduction.problem.generator)
    _require_complementary(reduction, gap)
    with ctx.workprec(gap.precision):
        curve = Curve(reduction.problem.generator)
        walls = measure_walls(reduction, curve, gap)
        if walls.gap.is_zero():  # the point meets Karush, Kuhn and Tucker's conditions exactly
            return _values(reduction, curve, {j: (gap.point[j], gap.point[j]) for j in walls.spans}, objective_digits)
        require(all(rise > walls.gap for _, rise in walls.rises), "the walls are not higher than the gap")
        return _values(reduction, curve, walls.spans, objective_digits)


def _require_complementary(reduction: Reduction, gap: Gap) -> None:
    """Requires a feasible point, and multipliers that are ≥ 0 on inequalities and 0 on slack ones."""
    matrix = reduction.problem.matrix
    sizes = len(gap.point), len(gap.radius), len(gap.multipliers)
    require(sizes == (matrix.width, matrix.width, matrix.height), "the point has the wrong dimension")
    for j, (value, low, high) in enumerate(zip(gap.point, reduction.lows, reduction.highs, strict=True)):
        within = (low is None or value >= low) and (high is None or value <= high)
        require(within and value == reduction.fixed.get(j, value), f"entry {j} of the point is not feasible")
    for i, (total, target, y) in enumerate(
        zip(matrix.times(gap.point), reduction.targets, gap.multipliers, strict=True)
    ):
        is_open = i in reduction.open_rows
        require(total == target or (is_open and total < target), f"the point does not meet row {i}")
        require(not is_open or y == 0 or (y > 0 and total == target), f"the multiplier of row {i} does not fit it")


def measure_walls(reduction: Reduction, curve: Curve, gap: Gap) -> Walls:
    """The box round the point, how far the Lagrangian rises to each of its walls, and the gap."""
    problem = reduction.problem
    pushes = problem.matrix.transposed_times(gap.multipliers)
    spans, rises, total = {}, [], arb(0)
    for j in reduction.free_columns():
        point, radius, push = gap.point[j], gap.radius[j], arb(pushes[j])
        require(radius > 0, "a radius is not positive")
        edges = []
        for outwards, end in ((-1, reduction.lows[j]), (1, reduction.highs[j])):
            if end is None or outwards * (end - point) > radius:
                half = outwards * radius / 2
                rises.append((j, slope_at(problem, curve, j, point + half, push) * half))
                end = point + outwards * radius
            require(curve.dual(end).is_finite(), f"phi is not finite on the box, in entry {j}")
            edges.append(end)
        spans[j] = low, high = edges[0], edges[1]
        slope = slope_at(problem, curve, j, point, push)
        require(slope.is_finite(), f"the objective has no finite slope in entry {j}")
        total += max(arb(0), (slope * (point - low)).upper(), (slope * (point - high)).upper())
    return Walls(spans, rises, total)


def _ball(span: Interval) -> arb:
    return arb(span[0]).union(arb(span[1]))


def _values(reduction: Reduction, curve: Curve, spans: dict[int, Interval], objective_digits: int | None) -> Enclosure:
    """Enclosures of x, z, y and the objective, for an x that lies in those intervals."""
    problem, matrix = reduction.problem, reduction.problem.matrix
    settled = reduction.copy()
    settled.fixed |= {j: low for j, (low, high) in spans.items() if low == high}
    tight = set(range(problem.equations, matrix.height)) - reduction.open_rows
    y = _multipliers(reduction, curve, spans)
    if y is not None:
        tight |= {i for i in reduction.open_rows if y[i] > 0}
        settled.fixed |= _pressed_to_an_end(reduction, curve, spans, y)
    columns = settled.free_columns()
    if not columns:
        totals = matrix.times([settled.fixed[j] for j in range(matrix.width)])
        tight |= {i for i in reduction.open_rows if totals[i] == reduction.targets[i]}
    x = [_ball(spans[j]) for j in columns]
    signed = all(spans[j][0] <= 0 <= spans[j][1] or not a.contains(0) for j, a in zip(columns, x, strict=True))
    require(signed, "an entry of x that is not zero has no significant digit")
    z = [curve.dual(spans[j][0]).union(curve.dual(spans[j][1])) for j in columns]
    coarsest = min((log2(1 + abs(value)) - log2(value.rad()) for value in x), default=ctx.prec)
    with ctx.workprec(min(ctx.prec, 256 + coarsest)):  # more would buy nothing, and quadrature is dear
        value = objective_to(objective_digits, settled, columns, x, z, starting_duals(problem, curve, columns))
    xs, zs = with_fixed(settled, curve, columns, x, z)
    return Enclosure(xs, zs, None if reduction.is_pinched else y, value, frozenset(tight))


def _multipliers(reduction: Reduction, curve: Curve, spans: dict[int, Interval]) -> list[Value] | None:
    """An enclosure of y, if it is unique. Every y makes the slopes vanish off the bounds, and is 0 if slack."""
    matrix = reduction.problem.matrix
    totals = matrix.times([_ball(spans[j]) if j in spans else arb(reduction.fixed[j]) for j in range(matrix.width)])
    slack = {i for i in reduction.open_rows if totals[i] < reduction.targets[i]}
    rows = [i for i in range(matrix.height) if i not in slack and i not in reduction.dropped]
    inside = [j for j, span in spans.items() if reduction.lows[j] not in span and reduction.highs[j] not in span]
    y: list[Value] = [fmpq(0)] * matrix.height
    if not rows:
        return y
    if len(inside) < len(rows):
        return None
    part = matrix.restricted(rows, inside)
    slopes = [_slope_over(reduction, curve, j, spans[j], arb(0)) for j in inside]
    gram = arb_mat(part.gram([1] * len(inside))) / part.denominator**2
    solved = gram.solve(arb_mat(len(rows), 1, part.times(slopes)), nonstop=True).entries()
    for i, value in zip(rows, solved, strict=True):
        y[i] = -value
    return y if all(value.is_finite() for value in solved) else None


def _slope_over(reduction: Reduction, curve: Curve, column: int, span: Interval, push: arb) -> arb:
    """The slope of the Lagrangian in one entry, over its whole interval."""
    low, high = (slope_at(reduction.problem, curve, column, end, push) for end in span)
    return low.union(high)


def _pressed_to_an_end(
    reduction: Reduction, curve: Curve, spans: dict[int, Interval], y: Sequence[Value]
) -> dict[int, fmpq]:
    """The entries whose slope, under the true multipliers, leads out of their interval."""
    matrix = reduction.problem.matrix
    pushes = matrix.transposed_times(list(map(arb, y)))
    return {
        j: span[side]
        for j, span in spans.items()
        for side, ends in enumerate((reduction.lows, reduction.highs))
        if span[side] == ends[j] and INWARDS[side] * slope_at(reduction.problem, curve, j, span[side], pushes[j]) > 0
    }
