"""The two linear programs: how badly the statement can fail, and a small exact solution in which it does."""

import warnings
from collections.abc import Iterator
from itertools import pairwise, product
from math import inf

import numpy as np
from flint import fmpq, fmpq_mat

from youngverify.algebra.spaces import null_vectors
from youngverify.kernel.exact.numbers import to_float
from youngverify.prover.refute.piecewise.program import Program
from youngverify.prover.refute.piecewise.work import Work

_GAUGE, _FLOOR = 1e4, 1e-3  # the size of the statement's terms, and the least that counts as positive beside it
_SCALES = (1, 2, 3, 4, 6, 10, 30, 100, 10**3, 10**4, 10**6, 10**9)


def _minimise(
    costs: np.ndarray, rows: np.ndarray, ends: tuple[np.ndarray, np.ndarray], least: np.ndarray, work: Work
) -> np.ndarray | None:
    from scipy.optimize import Bounds, LinearConstraint, milp  # slow to load, and many claims never need it

    work.add(1500 + 6 * sum(rows.shape) + 0.02 * rows.size + 0.5 * np.count_nonzero(rows))
    if not (np.isfinite(rows).all() and np.isfinite(costs).all()):
        return None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that scipy hands an option to HiGHS as it is
        options = {"presolve": False, "simplex_iteration_limit": 20 * sum(rows.shape)}
        result = milp(costs, constraints=LinearConstraint(rows, *ends), bounds=Bounds(least, inf), options=options)
    return result.x if result.status == 0 else None


def _normalised(rows: np.ndarray) -> np.ndarray:
    sizes = np.abs(rows).max(axis=1, keepdims=True)
    return rows / np.where(sizes > 0, sizes, 1)


def violation(program: Program, aim: int, gauge: int, work: Work) -> float:
    """The most, up to 1, that the aim can be beside the gauge. Past the scenario's gauges comes the size of h."""
    scenario, rows, relations = program.scenario, program.doubles, program.relations(aim)
    place = len(scenario.demands) + aim
    relations[place] = ""
    least, measure = np.full(program.width, -inf), np.zeros(program.width)
    measure[0], measure[program.rises] = 1, 1
    if gauge < len(scenario.gauges):
        measure = rows[len(scenario.demands) + len(scenario.aims) + gauge]
    if not (size := np.abs(measure).max()) > 0:
        return -inf
    least[0] = least[program.rises] = _FLOOR
    target, kept = rows[place] / size, relations != ""
    lows = np.append(np.where(relations[kept] == ">", _FLOOR, 0), [_GAUGE, -inf])
    highs = np.append(np.where(relations[kept] == "=", 0, inf), [_GAUGE, _GAUGE])
    matrix = np.vstack([_normalised(rows[kept]), measure / size, target])
    if (found := _minimise(-target, matrix, (lows, highs), least, work)) is not None:
        value = float(target @ found)
        return 0 if abs(value) < 1e-10 * float(np.abs(target) @ np.abs(found)) else value / _GAUGE
    return -inf


def _smallest(program: Program, relations: np.ndarray, work: Work) -> np.ndarray | None:
    """Of least absolute sum, with the curvature of h at least 1. Each unknown is split into its two signs."""
    widths = np.diff(list(map(to_float, program.knots)))
    scale, kept = max(1, 0.01 / widths.min()), relations != ""
    least, rows = np.zeros(program.width), _normalised(program.doubles[kept])
    least[0], least[program.rises] = scale, scale * widths
    signed = least == 0
    ends = np.where(relations[kept] == ">", 0.01 * scale, 0), np.where(relations[kept] == "=", 0, inf)
    matrix, lows = np.hstack([rows, -rows[:, signed]]), np.append(least, least[signed])
    if (found := _minimise(np.ones(len(lows)), matrix, ends, lows, work)) is None:
        return None
    found[: program.width][signed] -= found[program.width :]
    return found[: program.width] / scale


def _roundings(values: list[float]) -> Iterator[list[int]]:
    """First to few digits, with all that is above the floor of 1 perhaps made larger. Then ever more closely."""
    for digits, growth in product((1, 2), (1, 1.3, 2, 5)):
        yield [round(float(f"{value * (1 if abs(value - 1) < 1e-9 else growth):.{digits}g}")) for value in values]
    for scale in _SCALES:
        yield [round(scale * value) for value in values]


def exact_solution(program: Program, aim: int, work: Work) -> list[fmpq] | None:
    """What is tight in doubles is made tight exactly. The other unknowns are rounded as coarsely as will do."""
    relations = program.relations(aim)
    if (near := _smallest(program, relations, work)) is None:
        return None
    work.add(1500 + 0.5 * program.doubles.size + 12 * np.count_nonzero(program.doubles))
    slack = np.abs(program.doubles @ near) > 1e-9 * (np.abs(program.doubles) @ np.abs(near))
    tight = (relations == "=") | ((relations == ">=") & ~slack)
    # Rounding curvatures rather than rises keeps equal curvatures equal, and so saves knots.
    units = np.full(program.width, fmpq(1), object)
    for block in program.blocks.values():
        units[block.start + 2 : block.start + 1 + len(program.knots)] = [b - a for a, b in pairwise(program.knots)]
    used = [*(j for j in range(1, program.width) if abs(near[j]) > 1e-12), 0]
    rows = program.rationals[:, used] * units[used]
    matrix = fmpq_mat(len(rows), len(used), rows.ravel().tolist())
    basis = null_vectors(fmpq_mat(int(tight.sum()), len(used), rows[tight].ravel().tolist()))
    for shares in _roundings([float(near[used[free]]) / to_float(units[used[free]]) for free in basis]):
        work.add(60 + 0.03 * rows.size + 2 * sum(rows.shape))
        solution = [fmpq(0)] * len(used)
        for share, vector in zip(shares, basis.values(), strict=True):
            for j, c in vector.items():
                solution[j] += share * c
        sums = (matrix * fmpq_mat(len(used), 1, solution)).entries()
        whole = np.full(program.width, fmpq(0), object)
        whole[used] = units[used] * np.array(solution, object)
        is_met = all(s > 0 if r == ">" else s >= 0 for s, r in zip(sums, relations, strict=True) if r)
        if is_met and min(whole[0], *whole[program.rises]) > 0:
            return list(whole / whole[0] if program.rationals[relations != "", 0].any() else _cleared(whole))
    return None


def _cleared(solution: np.ndarray) -> np.ndarray:
    """Where no demand has a constant, any multiple will do. This one has whole numbers, unless they are long."""
    common = fmpq(0)
    for value in solution[1:]:
        common = common.gcd(value)
    whole = solution / common
    return min(whole, solution, key=lambda values: sum(len(str(value)) for value in values[1:]))
