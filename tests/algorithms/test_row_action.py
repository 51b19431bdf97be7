"""The identities at every step of the three algorithms, and broken steps that they must catch."""

from dataclasses import replace

import pytest
from flint import arb, ctx, fmpq
from hypothesis import Phase, assume, find, given, settings
from hypothesis import strategies as st
from mpmath import mp

from tests.support import GENERATORS, agree, case, effort, instance_of
from youngverify import Problem, solve
from youngverify.algebra.spaces import inner
from youngverify.algorithms import conditions
from youngverify.algorithms.mp_curve import to_arb
from youngverify.algorithms.row_action import METHODS, Instance, LeftTheDomain, RowAction, Side
from youngverify.audits.identities import step_residuals
from youngverify.kernel.exact.balls import ball
from youngverify.kernel.generators.curve import Curve
from youngverify.testing import young_problems
from youngverify.testing.strategies import CONDITIONINGS

INSTANCES = young_problems(phi=[*GENERATORS, "1/sqrt(t) + 1/t^3"], conditioning=CONDITIONINGS).map(instance_of)
P2_FAILS = (
    young_problems(phi=["log(1 + 1/t^2)", "power(-2)"])
    .map(instance_of)
    .filter(lambda i: conditions.evaluate(i).holds["P2"] is False)
)
TAME = young_problems(phi=GENERATORS, max_rows=2, max_columns=4)
EXAMPLE = instance_of(case("example-6.1-z2"))


def broken_identities(instance, method, bits=100):
    try:
        residuals = list(step_residuals(instance, RowAction(instance, method, bits).steps(3), bits))
    except LeftTheDomain:
        assume(bits < 1000)
        return broken_identities(instance, method, 4 * bits)
    assert residuals or (method == "dual" and not instance.null_rows)  # a square matrix leaves no dual step
    return {r.identity for r in residuals if not r.holds}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("anchored", [False, True], ids=["printed", "anchored"])
@effort(2)
@given(INSTANCES | P2_FAILS, st.integers(64, 400), st.booleans())
def test_every_step_meets_the_identities(method, anchored, instance, bits, orthogonal):
    instance = replace(instance, anchored=anchored)
    assert not broken_identities(instance.after_gram_schmidt() if orthogonal else instance, method, bits)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("factor", "expected"),
    [(-0.01, {"pythagorean", "telescoped-sum", "gap-does-not-rise"}), (1 - 2**-50, {"pythagorean", "row-is-met"})],
    ids=["wrong-sign", "inexact-search"],
)
def test_a_step_of_the_wrong_length_is_caught(monkeypatch, method, factor, expected):
    right = Side.step_length
    monkeypatch.setattr(Side, "step_length", lambda side, index: factor * right(side, index))
    assert expected <= broken_identities(EXAMPLE, method)
    assert find(
        INSTANCES,
        lambda instance: bool(broken_identities(instance, method)),
        settings=settings(phases=[Phase.generate]),
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_step_on_the_wrong_row_is_caught(monkeypatch, method):
    right = Side.step
    monkeypatch.setattr(Side, "step", lambda side, index, sweep: right(side, index - 1, sweep))
    assert "row-is-met" in broken_identities(EXAMPLE, method)


@pytest.mark.parametrize("method", METHODS)
def test_a_step_that_leaves_the_feasible_set_is_caught(monkeypatch, method):
    right = Side.step

    def drifting(side, index, sweep):
        side.point[0] += 1e-20
        return right(side, index, sweep)

    monkeypatch.setattr(Side, "step", drifting)
    assert "feasibility" in broken_identities(EXAMPLE, method)


def inaccuracy(instance, x, z):
    curve = Curve(instance.generator)
    return sum(conditions.inaccuracy(curve, *pair) for pair in zip(x, z, strict=True))


def moved_pair(instance, data, primal_rows, dual_rows):
    """x̂ and ẑ moved exactly along rows, and by so little that they stay in the domain."""

    def moved(start, rows):
        for row in rows:
            room = min(abs(value) or 1 for value in start) / max(map(abs, row))
            start = [
                value + room * data.draw(st.shared(st.integers(-9, 9), key=str(row))) / 1000 * a
                for value, a in zip(start, row, strict=True)
            ]
        return start

    return moved(instance.x_hat, primal_rows), moved(instance.z_hat, dual_rows)


def four_points(instance, x, z):
    x, z, x_hat, z_hat = (list(map(ball, point)) for point in (x, z, instance.x_hat, instance.z_hat))
    residual = sum(
        sign * inaccuracy(instance, *pair)
        for sign, pair in ((1, (x, z_hat)), (1, (x_hat, z)), (-1, (x, z)), (-1, (x_hat, z_hat)))
    )
    assert residual.rad() < 1e-60
    return residual


@given(INSTANCES, st.data())
def test_lemma_3_1(instance, data):
    with ctx.workprec(600):
        assert four_points(instance, *moved_pair(instance, data, instance.null_rows, instance.rows)).contains(0)


@given(INSTANCES, st.data())
def test_corollary_3_3_misses_by_exactly_the_inner_product(instance, data):
    row, other = data.draw(st.sampled_from(instance.rows)), [fmpq(data.draw(st.integers(1, 3))) for _ in instance.x_hat]
    orthogonal = [u - inner(other, row) / inner(row, row) * a for u, a in zip(other, row, strict=True)]
    with ctx.workprec(600):
        for primal_rows in (instance.null_rows[:1], [orthogonal] * any(orthogonal)):
            assert four_points(instance, *moved_pair(instance, data, primal_rows, [row])).contains(0)
        x, z = moved_pair(instance, data, [other], [row])
        product = sum((a - b) * (c - d) for a, b, c, d in zip(x, instance.x_hat, z, instance.z_hat, strict=True))
        assert (four_points(instance, x, z) + product).contains(0)


def problem_of(instance, x_hat, z_hat):
    return Problem.from_dict({"phi": instance.generator.name, "A": instance.rows, "x_hat": x_hat, "z_hat": z_hat})


@given(INSTANCES, st.data())
def test_corollary_3_1_and_remark_5_2(instance, data):
    x, z = moved_pair(instance, data, instance.null_rows, instance.rows)
    best = solve(problem_of(instance, instance.x_hat, instance.z_hat), 100)
    assert agree(solve(problem_of(instance, x, z), 30).x, best.x, 30)
    with ctx.workprec(600):
        x, z = list(map(ball, x)), list(map(ball, z))
        best_x, best_z = (
            [to_arb(v) * arb(1, 1e-99) + arb(0, 1e-99) * (v == 0) for v in point] for point in (best.x, best.z)
        )
        residual = inaccuracy(instance, best_x, z) + inaccuracy(instance, x, best_z) - inaccuracy(instance, x, z)
    assert residual.contains(0)
    assert residual.rad() < 1e-40


@given(TAME.map(instance_of), st.data())
def test_remark_5_1_and_the_decoupling_of_algorithm_2(instance, data):
    def iterates(start, method, side):
        return [
            step.z if side == "primal" else step.x
            for step in RowAction(start, method, 120).steps(3)
            if step.side == side
        ]

    x_bar, _ = moved_pair(instance, data, instance.null_rows, [])
    exchanged = Instance.young(instance.generator, instance.rows, x_bar, instance.z_hat)
    assert iterates(exchanged, "primal", "primal") == iterates(instance, "primal", "primal")
    for side in ("primal", "dual"):
        assert iterates(instance, "primal-dual", side) == iterates(instance, side, side)


@pytest.mark.at_least(compared=10)
@effort(0.5)
@given(TAME)
def test_all_four_methods_agree(cases, problem):
    results = [solve(problem, 12, method=method, gram_schmidt=True, max_iterations=150) for method in METHODS]
    for result in results:
        assert result.certified or "budget" in result.notes[0]
    assume(all(result.certified for result in results))
    cases["compared"] += 1
    expected = solve(problem, 12).x
    assert all(agree(result.x, expected, 12) for result in results)


def test_the_null_space_is_exact():
    assert EXAMPLE.null_rows == [[-1, -1, 1, 0], [fmpq(7, 8), fmpq(-1, 4), 0, 1]]
    assert inner(*EXAMPLE.after_gram_schmidt().rows) == inner(*EXAMPLE.after_gram_schmidt().null_rows) == 0


def test_the_conditions_on_example_6_1():
    hard, easy = conditions.evaluate(EXAMPLE), conditions.evaluate(instance_of(Problem.load("example:example-6.1-z1")))
    assert (hard.holds["P1"], hard.holds["P2"], hard.holds["D2"], easy.holds["P2"]) == (False, False, False, True)
    assert float(hard.thresholds["P2"]) == pytest.approx(float(mp.pi / 2 - mp.log(2)))
    assert [float(easy.gap), float(hard.gap)] == pytest.approx([0.607819003706, 2.204564168709])


@pytest.mark.parametrize(
    ("rows", "p1", "d1"), [([[1, 2]], True, False), ([[1, -2]], False, True), ([[1, 0]], False, False)]
)
def test_p1_and_d1_ask_for_a_bounded_slice(rows, p1, d1):
    holds = conditions.evaluate(
        instance_of(Problem.from_dict({"phi": "1/t", "A": rows, "x_hat": [1, 1], "z_hat": [1, 2]}))
    ).holds
    assert holds == {"P1": p1, "P2": True, "D1": d1, "D2": True}


def test_the_first_phase_reaches_p2_and_keeps_the_solution():
    result = solve(case("example-6.1-z2"), 15, method="primal", first_phase=True, gram_schmidt=True)
    assert result.to_dict()["conditions"]["P2"] is True
    assert agree(result.x, solve(case("example-6.1-z2")).x, 15)


def test_the_papers_stopping_rule_fires_too_early_and_certifies_nothing():
    problem = {"phi": "1/t", "A": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 1]], "x_hat": [1] * 4, "z_hat": [2, 1, 3, 3]}
    stopped = solve(problem, method="primal", paper_rule="1e-8")
    assert not stopped.certified
    assert agree(stopped.x, [1, 1, "1/3", "1/3"], 20)
    assert agree(solve(problem, method="primal").x, [1] * 4, 50)


def test_a_dual_step_that_lands_very_near_the_boundary_gets_more_precision():
    problem = {"A": [[1, 1]], "x_hat": [1, 1], "z_hat": [0, 500]}
    with mp.workdps(40):
        assert agree(solve(problem, 10, method="dual").x, [2, 2 * mp.exp(-500)], 10)


def test_a_step_off_the_curve_is_caught():
    steps = [
        replace(step, x=(step.x[0] * (1 + 2**-50), *step.x[1:])) for step in RowAction(EXAMPLE, "primal", 100).steps(1)
    ]
    assert "on-the-curve" in {found.identity for found in step_residuals(EXAMPLE, steps, 100) if not found.holds}
