"""Problems large enough for frames, with solutions that are known by construction."""

from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq_mat
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp
from scipy import sparse

from youngverify import check, solve
from youngverify.algebra.spaces import null_vectors
from youngverify.kernel.exact.matrices import Dense
from youngverify.solver import solving
from youngverify.solver.presolve import reducing
from youngverify.solver.presolve.redundancy import dependencies_among


def factors(random, *shape):
    """With so few bits that their products and sums are exact in doubles."""
    return random.integers(1, 64, shape) / 16


def certified_by_frame(problem, digits=17):
    reference = solve(problem, digits)
    document = reference.to_dict()
    assert "frame" in document["certificate"]
    assert check(document).accepted
    return reference


@pytest.mark.parametrize("shape", [(70, 60), (2, 1500), (150, 3)])
def test_a_table_that_was_scaled(shape):
    random = np.random.default_rng(0)
    prior = factors(random, *shape)
    truth = prior * factors(random, shape[0], 1) * factors(random, shape[1])
    reference = certified_by_frame({"prior": prior, "row_sums": truth.sum(1), "col_sums": truth.sum(0)})
    assert (reference.to_numpy() == truth).all()


@pytest.mark.parametrize(("size", "fill"), [(70, 1), (70, 0.5), (300, 0.04)])
def test_a_signed_table_that_was_scaled(size, fill):
    """Its negative cells are divided by the factors, as in GRAS."""
    random = np.random.default_rng(4)
    prior = factors(random, size, size) * random.choice([-1, 1, 1], (size, size)) * (random.random((size, size)) < fill)
    scale = 2.0 ** random.integers(-2, 3, (size, 1)) * 2.0 ** random.integers(-2, 3, size)
    truth = prior * scale ** np.sign(prior)
    reference = certified_by_frame({"prior": prior, "row_sums": truth.sum(1), "col_sums": truth.sum(0), "signed": True})
    assert (reference.to_numpy() == truth).all()
    with mp.workdps(40):
        pairs = zip(prior[prior != 0].tolist(), (truth[prior != 0] / prior[prior != 0]).tolist(), strict=True)
        assert abs(reference.objective / mp.fsum(abs(p) * (r * mp.log(r) - r + 1) for p, r in pairs) - 1) < 1e-16


def test_a_logit_calibration_of_many_records():
    """With one total for each group, its records share one ratio."""
    random = np.random.default_rng(5)
    design, groups, ratios = factors(random, 6000), random.integers(0, 2, 6000), [0.75, 1.25]
    sizes = np.bincount(groups, design).tolist()
    totals = {"group": {"a": sizes[0] * ratios[0], "b": sizes[1] * ratios[1]}}
    problem = {"data": {"group": np.array(["a", "b"])[groups]}, "design_weights": design, "totals": totals}
    reference = certified_by_frame(problem | {"distance": "logit", "bounds": [0.5, 2]})
    assert (reference.to_numpy() == design * np.array(ratios)[groups]).all()
    with mp.workdps(40):  # Deville and Särndal's distance, whose constant A is 3 here
        each = [((g - 0.5) * mp.log((g - 0.5) / 0.5) + (2 - g) * mp.log(2 - g)) / 3 for g in ratios]
        assert abs(reference.objective / mp.fdot(sizes, each) - 1) < 1e-16


def forbid(monkeypatch, module, name):
    monkeypatch.setattr(module, name, lambda *_: pytest.fail(f"{name} was called"))


def test_a_starved_row_is_found_without_a_linear_program(monkeypatch):
    forbid(monkeypatch, reducing, "highs_direction")
    prior = sparse.diags_array([1.0, 1.0, 1.0], offsets=[-1, 0, 1], shape=(200, 200)).tocsr()
    rows, columns = np.full(200, 3), np.full(200, 3)
    rows[50], columns[150] = 10, 10
    rows[149:152], columns[100:109] = 6, 4
    reference = solve({"prior": prior, "row_sums": rows, "col_sums": columns}, 17)
    assert reference.status == "infeasible" and check(reference).accepted


def test_the_simplex_method_waits_where_highs_sees_no_boundary(monkeypatch):
    """Doubles fail on a plan in blocks, though it is interior. Each block is uniform, by symmetry."""
    budgets, simplex = [], reducing.exact_interior
    monkeypatch.setattr(reducing, "_BRIEF_BUDGET", 1)
    monkeypatch.setattr(reducing, "exact_interior", lambda system, most: budgets.append(most) or simplex(system, most))
    apart = 1 - np.kron(np.eye(2), np.ones((4, 4)))
    plan = solve({"cost": apart * 1000, "reg": 1, "row_sums": [1] * 8, "col_sums": [1] * 8}, 17).to_numpy()
    assert (plan == (1 - apart) / 4).all()
    assert budgets == [1]


@pytest.mark.parametrize("budget", [1, 10**6])
def test_a_boundary_that_highs_misses_is_found_in_the_end(monkeypatch, budget):
    monkeypatch.setattr(reducing, "_BRIEF_BUDGET", budget)
    monkeypatch.setattr(reducing, "highs_direction", lambda system: np.zeros(len(system.rows)))
    problem = {"prior": np.triu(np.ones((10, 10))), "row_sums": [1] * 10, "col_sums": [1] * 10}
    assert (solve(problem, 17, max_iterations=120).to_numpy() == np.eye(10)).all()


def test_doubles_are_exported_without_a_second_solve(monkeypatch, tmp_path):
    """17 digits leave hundreds of these undecided, but the enclosures leave none."""
    forbid(monkeypatch, solving, "solve_again")
    prior = np.arange(1, 6001)
    solve({"A": np.ones((1, 6000)), "b": [1], "prior": prior}, 17).save(tmp_path / "x.npz")
    with np.load(tmp_path / "x.npz") as arrays, mp.workdps(50):
        assert (arrays["x"] == prior / prior.sum()).all()
        assert arrays["z"].tolist() == [float(-1 - mp.log(mp.mpf(k) / 18_003_000)) for k in range(1, 6001)]
        assert arrays["y"].tolist() == [float(mp.log(18_003_000))]


def test_only_an_undecided_double_asks_for_more_digits(monkeypatch):
    """Both entries lie 2⁻²⁰⁰ above a tie."""
    asked, again = [], solving.solve_again
    monkeypatch.setattr(solving, "solve_again", lambda document, n: asked.append(n) or again(document, n))
    total = 2 + Fraction(1, 2**52) + Fraction(1, 2**199)
    assert solve({"A": [[1, 1]], "b": [total], "prior": [3, 3]}, 17).to_numpy().tolist() == [1 + 2**-52] * 2
    assert asked == [68]


def with_all_margins(prior, truth):
    margins = [{"axes": [k for k in range(3) if k != axis], "totals": truth.sum(axis)} for axis in range(3)]
    return {"prior": prior, "margins": margins}


def test_three_axes_that_were_scaled():
    random = np.random.default_rng(1)
    prior = factors(random, 7, 8, 9)
    truth = prior * factors(random, 7, 8, 1) * factors(random, 7, 1, 9) * factors(random, 1, 8, 9)
    assert (certified_by_frame(with_all_margins(prior, truth)).to_numpy() == truth).all()


def test_many_margins_that_differ_by_rounding():
    truth = np.random.default_rng(2).uniform(1, 2, (15, 15, 15))
    reference = certified_by_frame(with_all_margins(truth, truth))
    assert reference.to_dict()["reconciled"]
    assert np.allclose(reference.to_numpy(), truth, rtol=1e-14, atol=0)


def test_bounds_and_weights_on_many_entries():
    """Under the Euclidean generator x is prior − Aᵀy/w, clipped."""
    random = np.random.default_rng(3)
    matrix, prior = random.integers(-8, 9, (12, 1200)) / 4, factors(random, 1200)
    weights, y = 2.0 ** random.integers(-2, 3, 1200), factors(random, 12) / 32
    truth = np.clip(prior - y @ matrix / weights, 0.5 + 2**-20, 3 + 2**-20)
    problem = {"A": matrix, "b": matrix @ truth, "prior": prior, "weights": weights, "phi": "euclidean"}
    reference = certified_by_frame(problem | {"lower": 0.5 + 2**-20, "upper": 3 + 2**-20})
    assert (reference.to_numpy() == truth).all()
    assert list(map(float, reference.y)) == y.tolist()


def test_an_entry_whose_dual_nearly_vanishes_keeps_its_digits():
    """Each entry is b/n, and z = −1 − ln x is below 1e-16 in size at the double nearest to 1/e."""
    reference = certified_by_frame({"A": np.ones((1, 8192)), "b": [8192 * np.exp(-1)], "prior": np.ones(8192)})
    with mp.workdps(80):
        assert abs(mp.mpf(reference.to_dict()["z"][0]) / (-1 - mp.log(np.exp(-1))) - 1) < 1e-16


def test_partial_transport_with_a_small_reg_stays_in_doubles():
    random = np.random.default_rng(100)
    cost = ((random.random((100, 1, 2)) - random.random((1, 100, 2))) ** 2).sum(axis=2)
    limits = np.full(100, 0.01)
    problem = {"cost": cost / cost.max(), "reg": 0.01, "row_sums": limits, "col_sums": limits, "mass": 0.7}
    plan = solve(problem, 17, max_iterations=60).to_numpy()
    assert plan.sum() == pytest.approx(0.7, rel=1e-14)
    assert max(plan.sum(0).max(), plan.sum(1).max()) == pytest.approx(0.01, rel=1e-14)


@given(st.lists(st.lists(st.sampled_from([0, 0, 1, 1, -1, 3, 10**9]), min_size=4, max_size=4), min_size=1, max_size=7))
def test_implied_rows_are_those_of_exact_elimination(rows):
    expected = null_vectors(fmpq_mat(rows).transpose())
    assert dependencies_among(Dense(rows, 4, 7), range(len(rows)), range(4)) == expected
