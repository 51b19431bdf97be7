"""Certificates made without regard to the truth. Whatever the kernel lets through must hold of the planted optimum."""

from itertools import islice, product

import numpy as np
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given, note
from hypothesis import strategies as st

from tests.planted import planted_problems
from tests.support import effort
from youngverify import Problem
from youngverify.algorithms.stalling import Stalled
from youngverify.files.problem import statement_of
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.numbers import exact, rational
from youngverify.kernel.problems.active import ActiveSet, Tie, assumed, confirmed
from youngverify.kernel.problems.box import Box, enclose_by_box
from youngverify.kernel.problems.gap import Gap, enclose_by_gap
from youngverify.kernel.problems.reduction import Reduction
from youngverify.solver.methods.newton.duals import DoubleDual
from youngverify.solver.methods.newton.line_search import damped_step
from youngverify.solver.presolve.redundancy import dependencies
from youngverify.solver.system.reduced import System


def translated(planted):
    """The reduction, and the optimum with the totals of the soft rows."""
    note(planted.document)
    statement = statement_of(Problem.from_dict(planted.document))
    problem, x = statement.general, list(map(rational, planted.x))
    totals = problem.matrix.times(x + [fmpq(0)] * len(statement.soft_rows))
    reduction = Reduction(problem, problem.targets)
    for row, weights in dependencies(reduction).items():
        reduction.drop(row, weights)
    return reduction, x + [totals[i] for i in statement.soft_rows]


def assert_holds(enclosure, reduction, optimum):
    with ctx.workprec(1024):
        for found, true in zip(enclosure.x, optimum, strict=True):
            assert found.overlaps(arb(true)) if isinstance(found, arb) else found == true
    totals = reduction.problem.matrix.times(optimum)
    assert all(totals[i] == reduction.targets[i] for i in enclosure.tight)


def box_for(smooth):
    system = System(smooth)
    dual = DoubleDual(system)
    with np.errstate(all="ignore"):
        point = dual.at(np.zeros(len(system.rows)))
        for _ in range(12 * bool(system.rows)):
            point = damped_step(dual, point)[0]
    return Box([repr(float(y)) for y in system.unscaled(point.y.tolist())], ["1e-9"] * len(system.rows), 128, 128)


def active_sets(reduction, rng):
    ends = (reduction.lows, reduction.highs)
    columns, rows = reduction.free_columns(), sorted(reduction.open_rows)
    for _ in range(25):
        sides = {j: rng.choice([None, None, *(s for s in (0, 1) if ends[s][j] not in reduction.ends)]) for j in columns}
        resting = tuple([j for j in columns if sides[j] == side] for side in (0, 1))
        slack = [i for i in rows if rng.random() < 0.5]
        found = dependencies(assumed(reduction, ActiveSet(resting, slack)))
        yield ActiveSet(resting, slack, [Tie(row, u, fmpq(rng.randint(-4, 4), 2)) for row, u in found.items()])


@pytest.mark.at_least(confirmed=25, refused=150)
@effort(0.75)
@given(planted_problems(), st.randoms(use_true_random=True))
def test_no_wrong_active_set_is_confirmed(cases, planted, rng):
    reduction, optimum = translated(planted)
    for active in active_sets(reduction, rng):
        try:
            smooth = assumed(reduction, active)
            enclosure = confirmed(reduction, active, enclose_by_box(smooth, box_for(smooth)), 128)
        except (NotEstablished, Stalled):
            cases["refused"] += 1
        else:
            cases["confirmed"] += 1
            assert_holds(enclosure, reduction, optimum)


def points_near(reduction, optimum, rng):
    """Points that keep the equations, as they move by whole steps that those do not see."""
    matrix, equations = reduction.problem.matrix, reduction.problem.equations
    for steps in islice(product((0, 1, -1), repeat=len(optimum)), 250):
        if not any(matrix.times(list(map(fmpq, steps)))[:equations]):
            size = fmpq(1, rng.choice([20, 100, 10**6]))
            yield tuple(value + size * step for value, step in zip(optimum, steps, strict=True))


@pytest.mark.at_least(enclosed=30, refused=500)
@effort(2)
@given(planted_problems(), st.randoms(use_true_random=True))
def test_no_gap_leaves_out_the_optimum(cases, planted, rng):
    reduction, optimum = translated(planted)
    for point in islice(points_near(reduction, optimum, rng), 12):
        for _ in range(8):
            radius = tuple(exact(rng.choice(["1e-7", "0.004", "0.04", "0.5"])) for _ in point)
            multipliers = tuple(fmpq(rng.choice([0, 0, 0, 1, -1, 2]), rng.choice([1, 2000])) for _ in reduction.targets)
            try:
                enclosure = enclose_by_gap(reduction, Gap(point, radius, multipliers, 256))
            except NotEstablished:
                cases["refused"] += 1
            else:
                cases["enclosed"] += 1
                assert_holds(enclosure, reduction, optimum)
