"""Proposals for weights on the rows that show infeasibility, or force coordinates onto the boundary."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from operator import add, sub

import numpy as np
from flint import arb, fmpq
from scipy import sparse

from youngverify.algebra.simplex import combine
from youngverify.kernel.exact.margins import Margins
from youngverify.kernel.exact.numbers import exact, rational, to_float
from youngverify.kernel.problems.reduction import Reduction, Weights
from youngverify.solver.presolve.redundancy import dependencies_among
from youngverify.solver.system.doubles import Doubles, ends_in_doubles, in_doubles, indices, unit_rows
from youngverify.solver.system.reduced import System


def single_rows(reduction: Reduction) -> Iterator[Weights]:
    """Rows that may settle something alone, such as a sum of nonnegative cells that must be zero."""
    doubles, exponents = unit_rows(reduction.problem.matrix)
    lows, highs = (ends.copy() for ends in ends_in_doubles(reduction))
    for j, value in reduction.fixed.items():
        lows[j] = highs[j] = to_float(value)
    targets = np.array([to_float(b / fmpq(2) ** e) for b, e in zip(reduction.targets, exponents, strict=True)])
    sizes, near = abs(doubles), {}
    low, high = (np.where(np.isinf(ends), 0, ends) for ends in (lows, highs))
    columns = np.array([np.isinf(lows), np.isinf(highs), low, high, np.abs(low), np.abs(high)]).T
    with np.errstate(all="ignore"):
        up, down = ((part @ columns).T / 2 for part in (sizes + doubles, sizes - doubles))
        for sign, rising, falling in ((1, up, down), (-1, down, up)):
            is_endless, least, size = rising[0] + falling[1] > 0, rising[2] - falling[3], rising[4] + falling[5]
            near[sign] = ~is_endless & ~(least + 1e-9 * size < sign * targets)
    yield from ({i: fmpq(sign)} for i in range(len(targets)) for sign in near if near[sign][i])


def starved_rows(system: System, y: Doubles) -> Iterator[Weights]:
    """Rows of a table against the columns in which they have cells, if those hold too little.

    A search scales such rows up without end, so they are looked for among those with the least y.
    """
    table = system.matrix
    if not isinstance(table, Margins) or table.is_full:
        return
    (height, width), totals = table.table_shape, in_doubles(system.reduction.targets)
    levels = np.zeros(height + width)
    levels[system.rows] = y
    order = np.argsort(levels[:height])
    down, across = np.divmod(indices(table.cells), width)
    joins = np.full(width, height)  # how many rows come before the first that has a cell in the column
    np.minimum.at(joins, across, np.argsort(order)[down])
    with np.errstate(all="ignore"):
        needed, held = np.cumsum(totals[order]), np.cumsum(np.bincount(joins, totals[height:], height + 1))[:height]
        short = np.flatnonzero(needed > (1 + 1e-9) * held)
    for last in short[:1]:
        rows, columns = order[: last + 1], height + np.flatnonzero(joins <= last)
        yield dict.fromkeys(rows.tolist(), fmpq(-1)) | dict.fromkeys(columns.tolist(), fmpq(1))


@dataclass(frozen=True)
class _Shifted:
    """The system with x = base + inwards·s, so that 0 ≤ s ≤ reach. `inwards` is 0 for an entry with no end."""

    base: list[fmpq]
    inwards: list[int]
    reach: list[fmpq | None]
    room: list[fmpq]  # the targets for s
    open_rows: list[int]  # places in the system

    @classmethod
    def of(cls, system: System) -> "_Shifted":
        reduction = system.reduction
        pairs = [(reduction.lows[j], reduction.highs[j]) for j in system.columns]
        base = [low if low is not None else fmpq(0) if high is None else high for low, high in pairs]
        inwards = [1 if low is not None else 0 if high is None else -1 for low, high in pairs]
        reach = [None if low is None or high is None else high - low for low, high in pairs]
        room = list(map(sub, system.targets, system.matrix.times(base))) if any(base) else system.targets
        return cls(base, inwards, reach, room, [k for k, i in enumerate(system.rows) if i in reduction.open_rows])


def highs_direction(system: System) -> Doubles | None:
    """Scaled weights u from a linear program that makes as many entries of Aᵀu, and the surplus, as large as it can.

    They are all 0 where doubles see no boundary, and None where the program fails.
    """
    from scipy.optimize import linprog

    shifted, height = _Shifted.of(system), len(system.rows)
    room = np.array([float(r) for r in system.unscaled(shifted.room)])
    size = np.abs(room).max() or 1.0
    # An inequality's slack is one more entry.
    slack = sparse.eye_array(height, format="csr")[shifted.open_rows]
    inwards = np.array(shifted.inwards + [1] * slack.shape[0])
    reach = in_doubles(shifted.reach + [None] * slack.shape[0], np.inf) / size
    everything = sparse.vstack([sparse.csr_array(system.doubles.T), slack], format="csr")
    ended = np.flatnonzero(inwards)
    slopes, reach = sparse.diags_array(inwards[ended].astype(float)) @ everything[ended], reach[ended]
    # Unknowns: u; then q, the part of Aᵀu that pushes to the far end; then the gains, each at most 1.
    width, far = len(ended), np.flatnonzero(np.isfinite(reach))
    identity = sparse.eye_array(width, format="csr")
    blocks = [
        [-slopes, -2 * identity[far].T, identity, None],
        [sparse.csr_array(room[None, :] / size), sparse.csr_array(reach[None, far]), None, sparse.eye_array(1)],
        [-slopes[far], -sparse.eye_array(len(far)), None, None],
    ]
    constraints, level = sparse.block_array(blocks, format="csr"), everything[np.flatnonzero(inwards == 0)]
    if not np.isfinite(constraints.data).all():
        return None
    level.resize(level.shape[0], constraints.shape[1])
    found = linprog(
        np.concatenate([np.zeros(height + len(far)), -np.ones(width + 1)]),
        A_ub=constraints,
        b_ub=np.zeros(constraints.shape[0]),
        A_eq=level,
        b_eq=np.zeros(level.shape[0]),
        bounds=[(None, None)] * height + [(0, None)] * len(far) + [(0, 1)] * (width + 1),
        options={"time_limit": 120},
    )
    if found.status != 0:
        return None
    return found.x[:height] if found.fun < -0.5 else np.zeros(height)


def made_exact(system: System, scaled: Doubles) -> Iterator[Weights]:
    """Exact weights near those, the simplest first."""
    if not (np.isfinite(scaled).all() and scaled.any()):
        return
    scaled = scaled / np.abs(scaled).max()
    top = max(system.exponents)
    unscaled = {
        i: exact(u) * fmpq(2) ** (top - e)
        for i, u, e in zip(system.rows, scaled.tolist(), system.exponents, strict=True)
    }
    largest = max(map(abs, unscaled.values()))
    for denominator in (30, 10**6):
        simple = {
            i: rational(Fraction(float(arb(u / largest))).limit_denominator(denominator)) for i, u in unscaled.items()
        }
        yield {i: u for i, u in simple.items() if u}
    # Keep exactly zero the entries of Aᵀu that are zero up to rounding.
    level = np.abs(system.doubles.T @ scaled) <= 1e-9 * (abs(system.doubles.T) @ np.abs(scaled))
    weights: dict[int, fmpq] = {}
    rows = [i for i, u in zip(system.rows, scaled, strict=True) if i not in system.reduction.open_rows or u > 1e-12]
    columns = [system.columns[j] for j in np.flatnonzero(level).tolist()]
    for row, vector in dependencies_among(
        system.problem.matrix, sorted({*rows, *system.reduction.dropped}), columns
    ).items():
        for i, weight in vector.items():
            weights[i] = weights.get(i, 0) + unscaled.get(row, 0) * weight
    yield {i: u for i, u in weights.items() if u}


def exact_interior(system: System, budget: int) -> tuple[list[fmpq] | None, Weights]:
    """A feasible x that touches no end and no inequality, or else weights that show why there is none.

    With x = end ± s/τ, it asks for s ≥ 1 and τ ≥ 1 (and as much room from the far end), so all signs are weak.
    """
    shifted = _Shifted.of(system)
    columns: list[dict[object, fmpq]] = [{} for _ in system.columns]
    for i, j, value in system.matrix.entries():
        columns[j][i] = (shifted.inwards[j] or 1) * value
    scale: dict[object, fmpq] = {i: -room for i, room in enumerate(shifted.room)}
    others: list[dict[object, fmpq]] = [{k: fmpq(1)} for k in shifted.open_rows]
    for j, reach in enumerate(shifted.reach):
        if reach is not None:
            columns[j]["room", j], scale["room", j] = fmpq(1), -reach
            others.append({("room", j): fmpq(1)})
    endless, ended = ([j for j, sign in enumerate(shifted.inwards) if bool(sign) == has] for has in (False, True))
    signed = [*(columns[j] for j in ended), *others, scale]
    goal: dict[object, fmpq] = {}
    for column in signed:
        for name, value in column.items():
            goal[name] = goal.get(name, 0) - value
    outcome = combine([columns[j] for j in endless], signed, goal, explain=True, budget=budget)
    if outcome.solution is None:
        return None, {system.rows[i]: u for i, u in outcome.farkas.items() if isinstance(i, int)}
    tau = 1 + outcome.solution.get(len(endless) + len(signed) - 1, fmpq(0))
    moves = {j: outcome.solution.get(place, fmpq(0)) for place, j in enumerate(endless + ended)}
    steps = ((sign * (1 + moves[j]) if sign else moves[j]) / tau for j, sign in enumerate(shifted.inwards))
    return list(map(add, shifted.base, steps)), {}
