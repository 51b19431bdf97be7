"""The kit from outside, as a solver's author meets it."""

import json

import pytest

from tests.support import case, sinkhorn_iterates
from youngverify import InputError, solve
from youngverify.testing import assert_trace, solver_checks

SOLVER = """
import numpy as np
from youngverify.testing import solver_checks

def rake(x, rows, columns):
    if rows.sum() != columns.sum():
        raise ValueError("the totals differ")
    for _ in range(3000):
        x = x * (rows / x.sum(1))[:, None]
        x = x * (columns / x.sum(0))
        if np.allclose(x.sum(1), rows, rtol=1e-13, atol=0):
            break
    return x

HARD = ["badly-scaled", "nearly-dependent", "near-boundary"]
KNOWN = {"zeros": "divides by zero", "case-forced-zero": "slow"}

@solver_checks(form="table", examples=10, skip=HARD, known_failures=KNOWN)
def test_rake(problem):
    return rake(problem.prior, problem.row_sums, problem.col_sums)
"""


def run(pytester, source, *arguments):
    pytester.makepyfile(test_solver=source)
    return pytester.runpytest_subprocess("-rsx", "-p", "no:xdist", "-p", "no:cacheprovider", *arguments)


def test_a_right_solver_passes_and_what_it_leaves_out_is_shown(pytester):
    result = run(pytester, SOLVER)
    result.assert_outcomes(passed=5, skipped=4, xfailed=2)
    result.stdout.fnmatch_lines_random(["SKIPPED*row-scaling: no such problem exists*", "XFAIL*zeros*divides by zero"])


@pytest.mark.parametrize(
    ("right", "wrong", "check", "diagnosis"),
    [
        ("range(3000)", "range(1)", "random", "(infeasible)"),
        ("rake(problem.prior,", "rake(problem.prior**2,", "random", "(suboptimal)"),
        ("    return x\n", "    return x * np.nan\n", "case-raking", "(not-finite)"),
        ("    return x\n", "    return -x\n", "case-raking", "(out-of-domain)"),
        ("rows.sum() != columns.sum()", "False", "infeasible", "(no-solution-exists)"),
    ],
)
def test_a_planted_bug_fails_with_its_diagnosis_and_a_small_problem(pytester, right, wrong, check, diagnosis):
    result = run(pytester, SOLVER.replace(right, wrong), f"test_solver.py::test_rake[{check}]")
    result.assert_outcomes(failed=1)
    assert diagnosis in result.stdout.str()
    printed = next(line.removeprefix("E").strip() for line in result.outlines if line.lstrip("E ").startswith('{"phi"'))
    reference = solve(json.loads(printed))
    assert reference.certified
    assert check.startswith("case") or reference.problem.prior.size <= 4


def run_check(solver, name, **options):
    solver_checks(examples=15, **options)(solver)(name)


def right_solver(problem):
    return solve(problem, 20).x


@pytest.mark.parametrize(
    "name", ["row-scaling", "permutation", "infeasible", "zeros", "case-out-of-reach", "case-young-kl"]
)
def test_our_own_solver_passes_in_every_form(name):
    assert run_check(right_solver, name, form=["young", "projection", "table", "transport"]) is None


def test_an_absolute_tolerance_on_the_rows_fails_under_row_scaling():
    def drops_small_rows(problem):
        return problem.prior if abs(problem.A).max(axis=1).min() < 1e-2 else right_solver(problem)

    run_check(drops_small_rows, "random", form="projection")
    with pytest.raises(AssertionError, match="infeasible"):
        run_check(drops_small_rows, "row-scaling", form="projection")


def test_an_answer_in_the_wrong_order_fails_under_permutation():
    with pytest.raises(AssertionError, match="fail"):
        run_check(lambda problem: sorted(right_solver(problem)), "permutation", form="projection")


def test_a_slip_in_the_solver_is_no_refusal():
    with pytest.raises(AttributeError):
        run_check(lambda problem: problem.no_such_thing, "infeasible", form="table")


def test_a_misspelt_known_failure_is_refused():
    with pytest.raises(InputError, match="did you mean 'zeros'"):
        solver_checks(form="table", known_failures=["zeroes"])(right_solver)


def test_the_assertion_on_a_trace():
    problem = case("raking-4x4")
    assert assert_trace(problem, sinkhorn_iterates(problem, 2)).steps == 5
    with pytest.raises(AssertionError, match="pythagorean: step 1 "):
        assert_trace(problem, sinkhorn_iterates(problem, 2, power=0.5))
