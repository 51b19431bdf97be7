import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, note
from mpmath import mp

from tests.planted import planted_problems
from tests.support import agree, effort
from youngverify import InputError, Problem, check, solve

SUM = {"A": [[1, 1, 1]], "b": [12], "prior": [1, 2, 3]}  # alone, its solution is (2, 4, 6)


def certified(problem, digits=30, **options):
    reference = solve(problem, digits, **options)
    assert reference.certified, reference.notes
    verdict = check(json.loads(json.dumps(reference.to_dict())))
    assert verdict.accepted, verdict.reason
    return reference


def is_solved_by(reference, x, digits=30):
    with mp.workdps(digits + 30):
        return agree(reference.x, [mp.mpf(Fraction(v).numerator) / Fraction(v).denominator for v in x], digits)


@effort(4)
@given(planted_problems())
def test_a_planted_optimum_is_found(planted):
    note(planted.document)
    reference = certified(planted.document)
    assert is_solved_by(reference, planted.x)
    problem, x = reference.problem, np.array(planted.x, dtype=float)
    active = reference.active
    for key in ("lower", "upper"):
        bounds = np.array(planted.document.get(key, []), dtype=object).ravel()
        assert all(bounds[j] == planted.x[j] for j in active[key])
    for i in active["inequalities"]:
        assert np.dot(planted.document["G"][i], planted.x) == planted.document["h"][i]
    if reference.y is not None and not any(map(len, active.values())):
        assert not any(planted.pressed.values())
    assert problem.A.shape[1] == len(x)


@pytest.mark.parametrize(
    ("extras", "x", "active"),
    [
        ({"upper": 5}, ["7/3", "14/3", 5], {"upper": [2]}),
        ({"lower": 3}, [3, "18/5", "27/5"], {"lower": [0]}),
        ({"upper": 4}, [4, 4, 4], {"upper": [0, 1, 2]}),
        ({"lower": [7, 0, 0], "upper": [7, "inf", "inf"]}, [7, 2, 3], {"lower": [0], "upper": [0]}),
        ({"G": [[0, 0, 1]], "h": [3]}, [3, 6, 3], {"inequalities": [0]}),
        ({"G": [[0, 0, 1]], "h": [7]}, [2, 4, 6], {}),
        ({"G": [[0, 0, 1]], "h": ["inf"]}, [2, 4, 6], {}),
        ({"G": [[0, 0, 1], [0, 0, 1]], "h": 3}, [3, 6, 3], {"inequalities": [0, 1]}),
        ({"G": [[0, 0, 1], [0, 0, -1]], "h": [3, -3]}, [3, 6, 3], {"inequalities": [0, 1]}),
        ({"phi": "euclidean", "weights": [1, 2, 2]}, [4, "7/2", "9/2"], {}),
        ({"phi": "euclidean", "importance": 1}, ["5/2", "7/2", "9/2"], {}),
        ({"b": [24], "importance": 1}, [2, 4, 6], {}),  # the total is the geometric mean of 6 and 24
    ],
)
def test_small_problems_solved_on_paper(extras, x, active):
    reference = certified(SUM | extras)
    assert is_solved_by(reference, x)
    assert reference.active == {"lower": [], "upper": [], "inequalities": []} | active


@pytest.mark.parametrize("extras", [{"G": [[0, 0, 1]], "h": [6]}, {"upper": 6}, {"lower": 2}, {"lower": [2, 4, 6]}])
def test_what_just_touches_changes_nothing(extras):
    assert is_solved_by(certified(SUM | extras), [2, 4, 6])


def test_an_irrational_optimum_that_just_touches():
    """x = (1, r, r²)/(1 + r + r²) twice over, and the inequality compares the twins."""
    twins = {"A": [[1] * 6, [0, 1, 2] * 2], "b": [2, 3], "prior": [1] * 6, "G": [[1, 0, 0, -1, 0, 0]], "h": [0]}
    with mp.workdps(80):
        r = (1 + mp.sqrt(13)) / 2
        assert agree(certified(twins, 50).x, [r**k / (1 + r + r * r) for k in (0, 1, 2) * 2], 50)


def test_multipliers_that_are_not_unique_are_null():
    reference = certified(SUM | {"G": [[0, 0, 1], [0, 0, 1]], "h": 3})
    assert reference.y is None
    assert reference.to_dict()["y"] is None


def test_inequalities_need_no_equation():
    assert is_solved_by(certified({"G": [[1, 1, 1]], "h": [3], "prior": [1, 2, 3]}), ["1/2", 1, "3/2"])


@pytest.mark.parametrize(
    ("extras", "words"),
    [
        ({"upper": 3}, ["b[0]", "the upper bounds on x[0], x[1], x[2]", "12", "at most 9"]),
        ({"lower": [10, 3, 0]}, ["b[0]", "the lower bounds on x[0], x[1]", "at least 13"]),
        ({"G": [[1, 1, 1], [1, 0, 0]], "h": [11, 50]}, ["b[0], h[0] cannot"]),
        ({"G": [[0, 1, 0]], "h": [1], "lower": [0, 2, 0]}, ["h[0] and the lower bound on x[1]", "at most 1"]),
        ({"prior": [0, 1, 1], "lower": 1}, ["x[0]", "prior lies on the boundary"]),
        ({"upper": [-1, 20, 20]}, ["x[0]", "leave no value in the domain"]),
    ],
)
def test_a_clash_is_named(extras, words):
    reference = certified(SUM | extras)
    assert reference.status == "infeasible"
    assert all(word in reference.notes[0] for word in words), reference.notes[0]


@pytest.mark.parametrize(
    ("extras", "cause"),
    [
        ({"weights": [1, 0, 1]}, r"weights\[1\]: must be positive"),
        ({"weights": [1, 1]}, "weights: expected 3 entries"),
        ({"weights": "inf"}, "weights"),
        ({"lower": 3, "upper": [4, 2, 4]}, r"lower: 3.0 is above upper\[1\]"),
        ({"lower": "inf"}, "lower: inf has no meaning"),
        ({"lower": [0, None, 0]}, r"lower\[1\]"),
        ({"G": [[1, 1, 1]]}, "missing key 'h'"),
        ({"G": [[1, 1]], "h": [1]}, "G: expected 3 columns"),
        ({"G": [[1, 1, 1]], "h": [1, 2]}, "h: expected 1 entries"),
        ({"importance": 0}, "importance: must be positive"),
        ({"importance": 1, "b": [-1]}, r"b\[0\], which is soft"),
    ],
)
def test_bad_input_names_its_cause(extras, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_dict(SUM | extras)


def test_a_problem_shows_the_arrays_that_it_was_given(tmp_path):
    problem = Problem.from_dict(SUM | {"importance": 2, "G": [[0, 0, 1]], "h": 5, "upper": [np.inf, 9, 9], "lower": 1})
    assert problem.A.tolist() == [[1, 1, 1]]
    assert (problem.b.tolist(), problem.h.tolist(), problem.G.tolist()) == ([12], [5], [[0, 0, 1]])
    assert (problem.lower.tolist(), problem.upper.tolist(), problem.weights) == ([1, 1, 1], [np.inf, 9, 9], None)
    problem.save(tmp_path / "p.json")
    assert Problem.load(tmp_path / "p.json") == problem


@effort(0.5)
@given(planted_problems(["kl", "euclidean"]))
def test_the_primal_method_reaches_a_planted_optimum(planted):
    note(planted.document)
    reference = solve(planted.document, 8, method="primal", max_iterations=300)
    assert is_solved_by(reference, planted.x, 8) if reference.certified else "sweeps ran out" in reference.notes[0]


@pytest.mark.parametrize("method", ["primal", "dual", "primal-dual"])
def test_every_row_action_method_takes_weights_and_soft_rows(method):
    problem = SUM | {"phi": "euclidean", "weights": [1, 2, 2], "importance": 1}
    assert is_solved_by(certified(problem, 15, method=method), [3, 3, 4], 15)


def test_the_primal_method_gives_back_what_an_inequality_took():
    reference = certified(SUM | {"G": [[-1, 0, 0], [0, 0, 1]], "h": ["-2.5", 3], "upper": 7}, 20, method="primal")
    assert is_solved_by(reference, [3, 6, 3], 20)


@pytest.mark.parametrize("extras", [{"upper": 5}, {"G": [[0, 0, 1]], "h": [3]}])
@pytest.mark.parametrize("options", [{"method": "dual"}, {"method": "primal", "gram_schmidt": True}])
def test_what_a_method_cannot_take_is_refused(extras, options):
    with pytest.raises(InputError, match="cannot take"):
        solve(SUM | extras, **options)


@pytest.mark.parametrize("seed", range(12))
def test_cvxpy_agrees_to_its_own_accuracy(seed):
    import cvxpy as cp

    rng = np.random.default_rng(seed)
    n, phi = 30, ("kl", "euclidean")[seed % 2]
    prior, inside, weights = rng.uniform(0.5, 2, n), rng.uniform(0.8, 1.5, n), rng.uniform(0.2, 5, n)
    a, g = rng.uniform(0, 1, (5, n)), rng.normal(size=(8, n))
    b, h = a @ inside * [1, 1, 1, 1.3, 0.7], g @ inside + rng.uniform(0, 1, 8)
    extras = {"weights": weights, "lower": 0.7, "upper": 1.6, "G": g, "h": h, "importance": [np.inf] * 3 + [2, 30]}
    reference = certified({"phi": phi, "A": a, "b": b, "prior": prior, **extras})
    x = cp.Variable(n)
    divergence = cp.kl_div if phi == "kl" else lambda u, v: cp.square(u - v) / 2
    cost = weights @ divergence(x, prior) + np.array([2, 30]) @ divergence(a[3:] @ x, b[3:])
    peer = cp.Problem(cp.Minimize(cost), [a[:3] @ x == b[:3], g @ x <= h, x >= 0.7, x <= 1.6])
    assert peer.solve(solver="CLARABEL") == pytest.approx(float(reference.objective), rel=1e-6)
    assert np.array(reference.x, dtype=float) == pytest.approx(x.value, abs=1e-3)


def test_the_search_stops_once_it_has_run_off():
    """The rows give x₀ + x₁ ≥ 3 only together, so no single one shows the clash."""
    problem = {"A": [[1, 1, -1], [0, 0, 1]], "b": [1, 2], "prior": [1, 1, 1], "G": [[1, 1, 0]], "h": [2]}
    assert certified(problem, max_iterations=30).status == "infeasible"
