"""Doubles and a short reference must give what rationals, or balls alone with a long reference, give."""

from fractions import Fraction
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

from youngverify import audit, solve
from youngverify.audits import fast_comparisons, judge
from youngverify.testing import calibration_problems, problems, transport_problems

EXTRAS = ["weights", "lower", "upper", "G", "importance"]
PROBLEMS = st.one_of(
    problems(conditioning=["good", "badly-scaled"]),
    problems(form=["projection", "table"], zeros=True),
    problems(form=["projection", "table"], phi=["kl", "euclidean", "logit", "itakura-saito"], takes=EXTRAS),
    transport_problems(takes=["forbidden", "mass", "reg_m"], conditioning=["good", "nearly-dependent"]),
    calibration_problems(distance=["raking", "linear", "logit"], takes=["design_weights", "bounds", "missing"]),
)
SMALLEST = Fraction(2) ** -1022


def in_balls_alone(problem, answer, rtol, atol):
    with patch.object(fast_comparisons, "_LARGEST_VALUE", 0):  # every sketch is then NaN
        return audit(solve(problem, 60), answer, rtol, atol)


@given(
    PROBLEMS,
    st.sampled_from([0, 1e-15, 1e-11, 1e-8, 1e-5, 0.1, 3]),
    st.sampled_from([0, 1e-15, 1e-8, 1e-4]),
    st.sampled_from([None, 0, 1e-9]),
    st.sampled_from([float, repr]),
    st.integers(0, 2**32),
)
def test_the_screens_change_nothing(problem, noise, rtol, atol, spelling, seed):
    random, x = np.random.default_rng(seed), solve(problem, 17).to_numpy().ravel()
    x = x * (1 + noise * random.standard_normal(x.size) * (random.random(x.size) < 0.6))
    x[random.integers(x.size)] += random.choice([0, 0, 0, 1e-300, 1e-17, -1e-3])
    answer = list(map(spelling, x.tolist()))
    fast, slow = audit(problem, answer, rtol, atol), in_balls_alone(problem, answer, rtol, atol)
    for field in ("verdict", "diagnosis", "digits", "normwise_digits"):
        assert getattr(fast, field) == getattr(slow, field)
    assert fast.residual == pytest.approx(slow.residual, rel=1e-14, abs=0)
    assert fast.excess_objective == (slow.excess_objective and pytest.approx(slow.excess_objective, rel=1e-6, abs=0))
    if fast.worst == slow.worst:
        assert fast.message == slow.message
    else:
        errors = [abs(Fraction(r.found) / (Fraction(r.expected) or 1) - 1) for r in (fast, slow)]
        assert errors[0] == pytest.approx(errors[1], rel=1e-12, abs=1e-18)


@pytest.mark.at_least(within=4, beyond=4)
@given(
    st.lists(st.tuples(st.integers(1, 99), st.sampled_from([0, 0, -30, -195, -307, -330, 80])), min_size=2, max_size=4),
    st.sampled_from(["0", "1e-8", "3e-13", "1e-25", "0.5"]),
    st.sampled_from([None, "0", "1e-12", "1e-320"]),
    st.sampled_from([-1, 1]),
    st.sampled_from([0, *(side * Fraction(10) ** -k for side in (-1, 1) for k in (3, 7, 12, 16, 24))]),
    st.booleans(),
)
def test_the_edge_of_the_tolerance_is_where_rationals_put_it(cases, entries, rtol, atol, side, beyond, is_double):
    true = [Fraction(digits, 7) * Fraction(10) ** exponent for digits, exponent in entries]
    problem = {"A": [[1] * len(true)], "b": [sum(true)], "prior": [value * 3 for value in true]}

    def allowance(value):
        default = SMALLEST + (value < SMALLEST) * Fraction(1e-14) * max(true)
        return (default if atol is None else Fraction(atol)) + Fraction(rtol) * value

    answer = [true[0] + side * allowance(true[0]) * (1 + beyond), *true[1:]]
    answer = list(map(float, answer)) if is_double else answer
    gaps = [(abs(Fraction(a) - t) - allowance(t), t + allowance(t)) for a, t in zip(answer, true, strict=True)]
    if all(gap <= 0 for gap, _ in gaps):
        cases["within"] += 1
        assert audit(problem, answer, rtol, atol)
    elif any(gap > size / 10**55 for gap, size in gaps):  # sixty digits cannot see less
        cases["beyond"] += 1
        assert not audit(problem, answer, rtol, atol)


@pytest.mark.parametrize("places", [2, 7, 12, 16, 19, 22, 25])
def test_a_figure_has_only_true_digits_however_close_the_answer(places):
    step = Fraction(1, 10**places)
    true = [Fraction(13, 6), Fraction(13, 3), Fraction(13, 2)]
    answer = [true[0] * (1 + step), true[1] - true[0] * step, true[2]]
    result = audit({"A": [[1, 1, 1]], "b": [13], "prior": [1, 2, 3]}, answer)
    with mp.workdps(100):
        pairs = zip(map(mp.convert, answer), map(mp.convert, true), strict=True)
        excess = float(sum(a * mp.log(a / t) for a, t in pairs))
    assert (result.digits, result.worst, result.residual) == (places, 0, 0)
    assert result.excess_objective == pytest.approx(excess, rel=1e-6, abs=0)


@pytest.mark.parametrize(("beyond", "diagnosis"), [(-1e-12, "suboptimal"), (1e-12, "infeasible")])
def test_the_edge_of_a_rows_slack(beyond, diagnosis):
    """The errors are (e, m − e), and with atol 1 and rtol 0 they explain a miss m of up to 2."""
    answer = [Fraction(10 + 5), 20 - 5 + 2 + Fraction(beyond)]
    assert audit({"A": [[1, 1]], "b": [30], "prior": [1, 2]}, answer, rtol=0, atol=1).diagnosis == diagnosis


def test_only_an_answer_that_needs_them_costs_sixty_digits():
    problem = {"A": [[1, 1]], "b": [1], "prior": [1, 2]}
    for answer, asked in (([1 / 3, 2 / 3], [20]), ([0.3, 0.8], [20]), (["1/3", "2/3"], [20, 60])):
        with patch.object(judge, "solve_with", wraps=judge.solve_with) as solving:
            audit(problem, answer)
        assert [call.args[1].digits for call in solving.call_args_list] == asked


def test_an_entry_that_has_to_be_zero_says_why():
    routes = {"cost": [[1, "inf"], [1, 1]], "reg": 1, "row_sums": [1, 2], "col_sums": [2, 1]}
    assert audit(routes, [[1, 1], [1, 1]]).message.endswith("as the route is forbidden")
    assert audit(routes, [[[1, 1], [1, 1]], [[1, 0], [1, 1]]]).trace_message.endswith("as the route is forbidden")
    records = {"data": {"n": [1, 1, 1]}, "design_weights": [1, 0, 1], "totals": {"n": 4}}
    assert audit(records, [2, 1, 2]).message.endswith("as the record is left out")
