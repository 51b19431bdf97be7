"""Problems whose solutions are known from outside, or by hand."""

from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp
from scipy import sparse

from tests.support import CASES, agree, case
from youngverify import InputError, Problem, check, solve
from youngverify.kernel.exact.matrices import Matrix


def certified(problem, digits=30, **options):
    reference = solve(problem, digits, **options)
    assert reference.certified, reference.notes
    assert check(reference).accepted
    return reference


@pytest.mark.parametrize("name", CASES)
def test_newton_gives_the_known_answer(name):
    reference = certified(case(name), 40)
    assert reference.status == CASES[name]["status"]
    assert agree(reference.to_dict()["x"] or [], CASES[name].get("x", []), 30)


@pytest.mark.parametrize("method", ["primal", "dual", "primal-dual"])
@pytest.mark.parametrize(
    "name", ["example-6.1-z2", "square-system", "zeros-force-a-zero", "no-closed-inverse", "totals-differ"]
)
def test_row_action_gives_the_known_answer(name, method):
    digits = 12 if name == "no-closed-inverse" else 25
    assert agree(certified(case(name), digits, method=method).x or [], CASES[name].get("x", []), digits)


def test_the_sinkhorn_limit_is_a_root_of_rowland_and_wus_sextic():
    first = certified(case("sinkhorn-limit-3x3"), 300).x[0]
    with mp.workdps(320):
        assert abs(mp.polyval([87880, -118638, -202410, -71540, -73575, 49725, -5000], first)) < 1e-294


@pytest.mark.parametrize(("reg", "digits"), [(1, 10_000), ("0.001", 50), ("1e-4", 30)])
def test_two_by_two_transport_has_its_closed_form(reg, digits):
    reference = certified({"cost": [[0, 1], [1, 0]], "reg": reg, "row_sums": [1, 1], "col_sums": [1, 1]}, digits)
    with mp.workdps(digits + 30):
        far = 1 / (1 + mp.exp(1 / mp.mpf(reg)))
        assert agree(reference.x, [1 - far, far, far, 1 - far], digits)


def test_a_tiny_reg_gives_the_optimal_plan_and_digits_far_below_any_double():
    reference = certified({"cost": [[0, 1], [1, 0]], "reg": "1e-6", "row_sums": [2, 1], "col_sums": [1, 2]})
    with mp.workdps(60):
        assert agree(reference.x, [1, 1, mp.exp(-2_000_000), 1], 30)


def test_entries_near_1e_minus_400_have_all_their_digits():
    x = certified({"A": [[1, 1]], "b": [3], "prior": [1, "1e-400"]}).to_dict()["x"]
    assert x[1] == "3." + "0" * 29 + "e-400"


def test_a_prior_that_is_already_optimal_has_a_stated_bound_on_its_zeros():
    reference = certified({"A": [[1, 1]], "b": [3], "prior": [1, 2]})
    assert (reference.x, reference.objective, reference.y) == (pytest.approx((1, 2)), 0, (0,))
    assert mp.mpf(reference.zero_bound) < 1e-30


def test_the_objective_keeps_its_digits_beside_the_prior():
    reference = certified({"A": [[1]], "b": ["1." + "0" * 39 + "1"], "prior": [1]})
    assert agree([reference.objective], ["5e-81"], 30)


def test_unequal_totals_are_named():
    assert certified(case("totals-differ")).notes[0] == "rows add up to 100 but columns to 101"


def test_redundant_rows_are_dropped_and_noted():
    reference = certified({"A": [[1, 1, 0], [0, 1, 1], [1, 2, 1]], "b": [2, 2, 4], "prior": [4, 16, 4]})
    assert agree(reference.x, [1, 1, 1], 30)
    assert "redundant" in reference.notes[0]


@pytest.mark.parametrize("spell", [float, repr, "{:.18e}".format, "{:.15g}".format])
def test_totals_that_differ_by_rounding_are_reconciled_unless_forbidden(spell):
    problem = {"prior": np.ones((3, 7)), "row_sums": [spell(1 / 3)] * 3, "col_sums": [spell(1 / 7)] * 7}
    if sum(map(Fraction, problem["row_sums"])) == sum(map(Fraction, problem["col_sums"])):
        problem["col_sums"][0] = spell(1 / 7 + 2**-55)
    reference = certified(problem)
    assert agree(reference.x, [Fraction(1, 21)] * 21, 14)
    assert any("rounding error" in note for note in reference.notes)
    assert certified(problem, reconcile=False).status == "infeasible"


@pytest.mark.parametrize("total", ["1.000000000001", "1.0000000000000000000000000000000000000001"])
def test_a_small_but_real_difference_is_infeasible(total):
    assert certified({"prior": [[1]], "row_sums": [1], "col_sums": [total]}).status == "infeasible"


def test_a_forced_zero_is_exact_and_ends_the_search_where_it_is_infinitely_far():
    problem = {"A": [[1, 1, 0], [1, 1, 1]], "b": [2, 2], "prior": [1, 3, 1]}
    assert certified(problem, 3).to_dict()["x"] == ["0.500", "1.50", "0"]
    refused = certified(problem | {"phi": "itakura-saito"})
    assert refused.status == "infeasible"
    assert "infinite" in refused.notes[0]


def test_the_upper_end_of_a_domain_is_exact_too():
    problem = {"phi": "logit", "A": [[1, 1, 0], [0, 1, 1]], "b": [2, "1.25"], "prior": ["1/2"] * 3}
    assert certified(problem, 3).to_dict()["x"] == ["1", "1", "0.250"]


def test_a_generator_without_closed_forms_is_certified_by_quadrature():
    reference = certified({"phi": "exp(-t)/t", "A": [[1, 1]], "b": [4], "prior": [1, 1]}, 20)
    with mp.workdps(40):
        assert agree([*reference.x, reference.objective], [2, 2, 2 * (mp.exp(-1) - mp.e1(1) + mp.e1(2))], 20)


def test_an_increasing_generator_gets_the_advice_to_negate_it():
    with pytest.raises(InputError, match="negate"):
        solve({"phi": "log(t)", "A": [[1, 1]], "b": [4], "prior": [1, 1]})


def test_nothing_is_certified_on_a_generator_with_a_narrow_rise():
    problem = {"phi": "1/t + exp(-10^12*(t - 7.123456789)^2)/1000", "A": [[1, 1]], "b": [4], "prior": [1, 1]}
    try:
        assert not solve(problem, 10).certified
    except InputError as error:
        assert "not decreasing" in str(error)


@pytest.mark.parametrize("method", ["newton", "primal", "dual", "primal-dual"])
def test_a_budget_that_runs_out_says_so(method):
    reference = solve(case("example-6.1-z2"), method=method, max_iterations=2)
    assert (reference.status, reference.certified) == ("not-converged", False)
    assert "budget" in reference.notes[0]


def test_tables_and_sparse_problems_never_build_a_dense_matrix(monkeypatch):
    monkeypatch.delattr(Matrix, "table")
    assert certified(case("raking-4x4")).status == "optimal"
    problem = Problem.from_dict({"A": sparse.csr_array([[1, 1, 0], [0, 0, 2]]), "b": [4, 6], "prior": np.ones(3)})
    assert agree(certified(problem).x, [2, 2, 3], 30)


@pytest.mark.parametrize(
    "options", [{"digits": 0}, {"digits": 10_001}, {"digits": 2.5}, {"method": "newtn"}, {"gram_schmidt": True}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        solve(case("loaded-die"), **options)


@pytest.mark.parametrize("method", ["newton", "primal", "dual"])
def test_a_step_may_leap_from_one_end_of_a_bounded_domain_to_the_other(method):
    problem = {"phi": "-t", "domain": [0, 1], "A": [[2, 0], [1, 2]], "b": ["1.3", "2.15"], "prior": ["0.8", 1]}
    assert agree(certified(problem, method=method).x, ["0.65", "0.75"], 30)


def test_multipliers_that_run_off_to_infinity_lead_to_the_proof_of_infeasibility():
    rows = [[1, 1, 2, 1], [2, 2, -1, -1]]
    problem = {
        "phi": "cot(t)",
        "domain": [0, 3],
        "A": rows,
        "b": ["11.25", "-0.15"],
        "prior": ["2.1", "0.15", "1.95", 0],
    }
    assert certified(problem).status == "infeasible"


def test_an_optimum_that_rests_on_a_bound_is_certified_even_where_y_is_not_unique():
    assert certified({"phi": "-t", "domain": [0, "inf"], "A": [[1, 1]], "b": [1], "prior": [5, 1]}, 3).x == (
        pytest.approx(1),
        0,
    )
    blocks = solve(
        {"domain": [0, 3], "prior": [["2.9", "0.1"], ["0.1", "2.9"]], "row_sums": [4, 4], "col_sums": [4, 4]}
    )
    assert blocks.certified
    assert blocks.x == tuple(map(pytest.approx, (3, 1, 1, 3)))
    assert blocks.y is None


def test_a_prior_at_an_end_where_the_limit_is_unknown_is_not_certified(monkeypatch):
    monkeypatch.setattr("youngverify.kernel.generators.ends.limit_at_zero", lambda _: None)
    reference = solve({"phi": "1/t - 1/sin(t)", "domain": [0, 1], "A": [[1, 1]], "b": [1], "prior": [0, "0.5"]})
    assert not reference.certified
    assert "prior[0] lies on the boundary" in reference.notes[0]


def test_a_constant_generator_is_refused():
    with pytest.raises(InputError, match="constant"):
        solve({"phi": "t*(t + 1) - t^2 - t", "A": [[1, 1]], "b": [4], "prior": [1, 1]})
