"""Each form against its definition, typed into CVXPY or solved on paper."""

import csv
import io
from fractions import Fraction

import cvxpy as cp
import numpy as np
import pandas as pd
import pytest
from mpmath import mp

from tests.solver.test_general import certified, is_solved_by
from tests.support import agree
from youngverify import InputError, Problem, YoungVerifyError, audit, check, solve


def assert_minimises(document, x, cost, constraints, same_objective=True):
    reference = certified(document, 20)
    value = cp.Problem(cp.Minimize(cost), constraints).solve(solver="CLARABEL")
    assert reference.to_numpy() == pytest.approx(x.value, rel=2e-3, abs=2e-4)
    assert not same_objective or float(reference.objective) == pytest.approx(value, rel=1e-5, abs=1e-7)
    assert Problem.from_dict(reference.problem.to_dict()) == reference.problem
    assert audit(reference, reference.to_numpy())
    return reference


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("distance", ["raking", "linear", "logit"])
def test_calibration(distance, seed):
    rng, n, (low, high) = np.random.default_rng(seed), 25, (0.7, 1.5)
    d, q, size, age = rng.uniform(1, 3, n), rng.uniform(0.5, 2, n), rng.normal(3, 2, n), rng.uniform(2, 8, n)
    region, inside = np.arange(n) % 3, d * np.where(size > 3, 1.35, 0.75)
    counts = {str(k): float(inside[region == k].sum()) for k in range(3)}
    document = {
        "data": {"region": region.tolist(), "size": size.tolist(), "age": age.tolist(), "d": d.tolist()},
        "totals": {"region": counts, "size": inside @ size, "age": inside @ age + (-1) ** seed * 2},
        "tolerances": {"age": 3},
        "design_weights": "d",
        "q": q.tolist(),
        "distance": distance,
        "bounds": [low, high],
        "upper": 4.1,
    }
    w = cp.Variable(n)
    g = w / d
    terms = {
        "raking": cp.kl_div(g, 1),
        "linear": cp.square(g - 1) / 2,
        "logit": (cp.rel_entr(g - low, 1 - low) + cp.rel_entr(high - g, high - 1))
        * ((1 - low) * (high - 1) / (high - low)),
    }[distance]
    met = [cp.sum(w[region == k]) == counts[str(k)] for k in range(3)] + [w @ size == inside @ size]
    limits = [cp.abs(w @ age - document["totals"]["age"]) <= 3, g >= low, g <= high, w <= 4.1]
    assert_minimises(document, w, (d / q) @ terms, met + limits)


SURVEY = {"data": {"sex": ["f", "m", "f", "m", None], "n": [1, 2, 3, 4, 5]}, "missing": "drop"}


@pytest.mark.parametrize("distance", ["raking", "linear", "logit"])
@pytest.mark.parametrize(
    ("keys", "x"),
    [
        ({"shares": {"sex": {"f": 3, "m": 1}}}, ["3/2", "1/2", "3/2", "1/2", 0]),
        ({"shares": {"sex": {"f": 1, "m": 1}}, "population": 6}, ["3/2"] * 4 + [0]),
        ({"population": 10}, [2] * 5),
        ({"totals": {"sex": {"f": 6, "m": 4, "x": 0}}, "design_weights": [1, 0, 2, 2, 9]}, [2, 0, 4, 4, 0]),
        ({"totals": {"sex": {"f": 5, "m": 2}}, "tolerances": {"sex": 1}}, [2, 1, 2, 1, 0]),
    ],
)
def test_post_stratification_is_the_same_for_every_distance(distance, keys, x):
    assert is_solved_by(certified(SURVEY | keys | {"distance": distance, "bounds": [0.25, 3]}), x)


@pytest.mark.parametrize(("total", "ratio"), [("0.9", "0.3"), ("5.1", "1.7")])
def test_logit_calibration_forced_onto_a_bound(total, ratio):
    """At either bound G is 1.4·ln 2 times (1 − L)(U − 1)/(U − L) = 0.35, and the other records keep their weights."""
    document = {
        "data": {"sex": ["f", "m", "f", "m"]},
        "design_weights": [1, 3, 2, 4],
        "totals": {"sex": {"f": total, "m": 7}},
        "distance": "logit",
        "bounds": ["0.3", "1.7"],
    }
    reference = certified(document)
    assert is_solved_by(reference, [ratio, 3, 2 * Fraction(ratio), 4])
    with mp.workdps(40):
        assert agree([reference.objective], [3 * mp.mpf("0.49") * mp.log(2)], 30)
    beyond = Fraction(total) + (Fraction(ratio) - 1) / 10**40
    assert certified(document | {"totals": {"sex": {"f": beyond, "m": 7}}}).status == "infeasible"


def test_the_order_of_a_files_keys_does_not_matter():
    document = certified(SURVEY | {"totals": {"sex": {"m": 4, "f": 2}, "n": 17}}).to_dict()
    document["problem"]["totals"] = {"n": 17, "sex": {"f": 2, "m": 4}}
    assert check(document)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"totals": {"sex": {"f": 1, "m": 1, "x": 1}}}, "category 'x' has a target, but no record"),
        ({"totals": {"sex": {"f": 1, "m.": 1}}}, "record 1 has the category 'm', which has no target.*'m.'"),
        ({"totals": {"sexx": 1}}, "no column 'sexx'; did you mean 'sex'"),
        ({"totals": {"sex": 1}}, "'f' is not a number"),
        ({"totals": {"sex": {"f": 1, "m": 1}}, "missing": "error"}, "record 4 has a missing value in the column 'sex'"),
        ({}, "needs totals, shares or a population"),
        ({"population": 5, "distance": "logit"}, "needs finite bounds"),
        ({"population": 5, "distance": "logit", "bounds": [1, 2]}, "L < 1 < U"),
        ({"population": 5, "distance": "rake"}, "did you mean 'raking'"),
        ({"population": 5, "bounds": [2, 1]}, "lower one must come first"),
        ({"population": 5, "bounds": [[0, 1], [2, 3]]}, "expected one number"),
        ({"population": 5, "bounds": [[], 2]}, "expected one number"),
        ({"population": 5, "phi": "kl"}, "has a distance instead"),
        ({"population": 5, "design_weights": [1, -1, 1, 1, 1]}, "record 1 has -1"),
        ({"population": 5, "design_weights": [1, 0, 1, 1, 1], "lower": 1}, "record 1 has the design weight 0"),
        ({"population": 5, "q": 0}, "must be positive"),
        ({"population": 5, "tolerances": {"n": 1}}, "'n' has no total"),
        ({"totals": {"n": 5}, "tolerances": {"n": -1}}, "cannot be negative"),
        ({"totals": {"n": 5}, "shares": {"n": {"1": 1}}}, "has totals too"),
        ({"shares": {"sex": {"f": 0, "m": 0}}}, "or all 0"),
        ({"population": 5, "reg": 1}, "does not belong here"),
    ],
)
def test_a_bad_calibration_names_its_cause(keys, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_dict(SURVEY | keys)


@pytest.mark.parametrize("seed", range(3))
def test_overlapping_margins(seed):
    rng, shape = np.random.default_rng(seed), (2, 3, 2, 2)
    prior, table = rng.uniform(0.5, 2, shape), rng.uniform(1, 9, shape)
    cells = np.eye(prior.size).reshape(-1, *shape)
    margins = {(2, 0): "nijkl->nki", (0, 1): "nijkl->nij", (3, 1, 2): "nijkl->nljk", (): "nijkl->n"}
    document = {
        "prior": prior,
        "margins": [{"axes": list(a), "totals": np.einsum(how, table[None])[0].tolist()} for a, how in margins.items()],
    }
    rows = np.hstack([np.einsum(how, cells).reshape(prior.size, -1) for how in margins.values()]).T
    x = cp.Variable(prior.size)
    cp.Problem(cp.Minimize(cp.sum(cp.kl_div(x, prior.ravel()))), [rows @ x == rows @ table.ravel()]).solve("CLARABEL")
    found = certified(document | {"prior": prior.tolist()}).to_numpy()
    assert found == pytest.approx(x.value.reshape(shape), rel=1e-3)


@pytest.mark.parametrize("extras", [{}, {"lower": -2.5, "upper": 9}, {"upper": [[20, 20, -3], [20] * 3, [20] * 3]}])
def test_a_signed_table(extras):
    prior, x = np.array([[9, 4, -2], [3, 7, 1], [-4, 1, 6]]), cp.Variable((3, 3))
    document = {"prior": prior, "row_sums": [11, 10, 2], "col_sums": [7, 12, 4], "signed": True, **extras}
    limits = [x >= extras.get("lower", -99), x <= np.array(extras.get("upper", 99))]
    met = [cp.sum(x, 1) == [11, 10, 2], cp.sum(x, 0) == [7, 12, 4]]
    reference = assert_minimises(document, x, cp.sum(cp.multiply(abs(prior), cp.kl_div(x / prior, 1))), met + limits)
    for key in extras:
        on_bound = np.isclose(x.value, extras[key], atol=1e-5)
        assert reference.active[key] == np.flatnonzero(on_bound).tolist()


COST = np.array([[0, 1, np.inf], [1, 0, 2.5]])
PLAN = {"cost": COST, "reg": 0.5, "row_sums": [0.5, 0.75], "col_sums": [0.25, 0.5, 0.5]}


def plan_and_cost():
    x = cp.Variable((2, 3), nonneg=True)
    return x, cp.sum(cp.multiply(np.nan_to_num(COST, posinf=0), x)), [x[0, 2] == 0]


@pytest.mark.parametrize("reg_type", ["kl", "entropy"])
@pytest.mark.parametrize("reg_m", [2, [1, 5], ["inf", 1], [0, 3], [0, 0], "inf"])
def test_relaxed_margins(reg_m, reg_type):
    x, cost, constraints = plan_and_cost()
    c = np.outer(PLAN["row_sums"], PLAN["col_sums"]) if reg_type == "kl" else np.ones((2, 3))
    cost += 0.5 * cp.sum(cp.kl_div(x, c))
    for axis, key, weight in zip(
        (1, 0), ("row_sums", "col_sums"), np.broadcast_to(np.array(reg_m, float), 2), strict=True
    ):
        if weight == np.inf:
            constraints.append(cp.sum(x, axis) == PLAN[key])
        else:
            cost += weight * cp.sum(cp.kl_div(cp.sum(x, axis), np.array(PLAN[key])))
    assert_minimises(PLAN | {"reg_m": reg_m, "reg_type": reg_type}, x, cost, constraints)


@pytest.mark.parametrize("mass", [0.1, 0.8, 1.25])
def test_partial_transport(mass):
    x, cost, constraints = plan_and_cost()
    constraints += [cp.sum(x) == mass, cp.sum(x, 1) <= PLAN["row_sums"], cp.sum(x, 0) <= PLAN["col_sums"]]
    assert_minimises(PLAN | {"mass": mass}, x, cost - 0.5 * cp.sum(cp.entr(x)), constraints, same_objective=False)


@pytest.mark.parametrize(("rows", "columns"), [(3, 7), (10, 3), (5, 10), (6, 9)])
def test_all_the_mass_in_doubles_is_balanced_transport(rows, columns):
    cost = np.random.default_rng(0).uniform(size=(rows, columns))
    a, b = np.ones(rows) / rows, np.ones(columns) / columns
    balanced = {"cost": cost, "reg": 0.5, "row_sums": a, "col_sums": b}
    partial = certified(balanced | {"mass": min(a.sum(), b.sum())}, 20)
    assert partial.status == "optimal"
    assert partial.to_numpy() == pytest.approx(solve(balanced).to_numpy(), rel=1e-12)


def test_a_forbidden_route_is_exactly_zero():
    reference = certified(PLAN)
    with mp.workdps(60):  # the last column has one route, and the rest is a 2 x 2 table with the odds e⁴
        a = mp.findroot(lambda a: a * a - mp.exp(4) * (0.5 - a) * (0.25 - a), 0.24)
        assert agree(reference.x, [a, 0.5 - a, 0, 0.25 - a, a, 0.5], 30)
    assert reference.to_dict()["x"][2] == "0"


LABELLED = {
    "prior": pd.DataFrame(
        [[1, 0], [3, 4]], pd.Index(["North", "=1+1"], name="region"), pd.Index(["f", "-m"], name="sex")
    ),
    "row_sums": [4, 6],
    "col_sums": [5, 5],
}


@pytest.mark.parametrize(
    ("document", "note"),
    [
        (LABELLED | {"col_sums": [5, 6]}, "the totals by region add up to 10 but the totals by sex to 11"),
        (LABELLED | {"col_sums": [3, 7]}, "sex -m must add up to 7, but can use only cells in region =1+1"),
        (LABELLED | {"upper": 3.5}, "x[region North, sex f]"),
        (
            SURVEY | {"totals": {"sex": {"f": 1, "m": 2}}, "population": 4},
            "population is 4 but the totals by sex add up to 3",
        ),
        (SURVEY | {"totals": {"sex": {"f": 9, "m": 2}}, "bounds": [0, 2]}, "the total for sex f has to be 9"),
        (SURVEY | {"totals": {"sex": {"f": 9, "m": 2}}, "bounds": [0, 2], "distance": "logit"}, "sex f is 9"),
        (
            SURVEY | {"totals": {"n": 99}, "tolerances": {"n": 9}, "upper": 2},
            "has to be at least 90, but within those bounds it is at most 30",
        ),
        (SURVEY | {"population": 5, "bounds": [2, 3], "upper": 1}, "contradict each other"),
        (PLAN | {"col_sums": [0.125, 0.125, 1]}, "which allow 0.75"),
        (PLAN | {"cost": [["inf"] * 3] * 2}, "must stay 0"),
        (PLAN | {"mass": 2}, "mass"),
        ({"prior": [[-1, -1], [1, 1]], "row_sums": [1, 1], "col_sums": [1, 1], "signed": True}, "signs of the prior"),
    ],
)
def test_a_clash_is_told_in_the_users_words(document, note):
    reference = certified(document)
    assert reference.status == "infeasible"
    assert note in reference.notes[0]
    with pytest.raises(YoungVerifyError, match="no certified solution"):
        reference.to_numpy()


@pytest.mark.parametrize(
    ("document", "answer", "words"),
    [
        (LABELLED, [[4, 0], [2, 6]], "misses region =1+1 by 2.00"),
        (PLAN, [[0.25, 0.125, 0.125], [0, 0.375, 0.375]], "x[0][2] = 0.125000, but it has to be 0"),
        (SURVEY | {"totals": {"sex": {"f": 4, "m": 2}}}, [1, 1, 1, 1, 0], "misses sex f by -2.00"),
        (SURVEY | {"totals": {"n": 30}, "tolerances": {"n": 5}}, [1] * 5, "breaks the lower limit on n by 10.0"),
        (SURVEY | {"population": 5, "distance": "logit", "bounds": [0.5, 2]}, [3, 0.5, 0.5, 0.5, 0.5], "ratio 3.0"),
        ({"prior": [[-1, 2]], "row_sums": [1], "col_sums": [-1, 2], "signed": True}, [[1, 0]], "sign of its prior"),
    ],
)
def test_an_audit_speaks_in_the_users_words(document, answer, words):
    result = audit(document, answer)
    assert not result
    assert words in result.message


def test_an_export_has_labels_that_stay_text(tmp_path):
    solve(LABELLED, 3).save(tmp_path / "x.csv")
    rows = list(csv.reader(io.StringIO((tmp_path / "x.csv").read_text())))
    assert rows == [["region", "f", "'-m"], ["North", "4.00", "0"], ["'=1+1", "1.00", "5.00"]]


@pytest.mark.parametrize("digits", [1, 17, 40])
def test_doubles_are_correctly_rounded_whatever_the_digits(digits):
    assert solve({"A": [[1, 1, 1]], "b": [1], "prior": [1, 2, 4]}, digits).to_numpy().tolist() == [1 / 7, 2 / 7, 4 / 7]


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (PLAN | {"reg_m": 1, "mass": 1}, "one or the other"),
        (PLAN | {"reg_type": "kl"}, "only beside reg_m"),
        (PLAN | {"reg_m": 1, "reg_type": "l2"}, "reg_type"),
        (PLAN | {"reg_m": -1}, "cannot be negative"),
        (PLAN | {"mass": -1}, "cannot be negative"),
        (PLAN | {"cost": -COST}, "-inf has no meaning"),
        (LABELLED | {"signed": True, "phi": "euclidean"}, "under kl alone"),
        ({"prior": [[1, 2], [3, 4]], "margins": [{"axes": [2], "totals": [1]}]}, "from 0 to 1"),
        ({"prior": [[1, 2], [3, 4]], "margins": [{"axes": [1, 1], "totals": [[1, 1], [1, 1]]}]}, "twice"),
        ({"prior": [[1, 2], [3, 4]], "margins": [{"axes": [1], "totals": 3}]}, "expected 2"),
    ],
)
def test_a_bad_table_or_plan_names_its_cause(document, cause):
    with pytest.raises(InputError, match=cause):
        Problem.from_dict(document)


@pytest.mark.parametrize("name", ["calibration", "three-way", "signed", "forbidden-routes", "unbalanced", "partial"])
def test_the_primal_method_solves_each_form(name):
    assert agree(certified(f"example:{name}", 6, method="primal").x, solve(f"example:{name}").x, 6)


@pytest.mark.parametrize(
    ("problem", "note"),
    [
        (
            {"cost": [[1, 2], [3, 4]], "reg": 1, "row_sums": [1, 2], "col_sums": [3, 4], "mass": 5},
            "mass is 5 but rows allow only 3",
        ),
        (
            {"data": {"a": [1, 2]}, "totals": {"a": {"1": 3, "2": 4}}, "tolerances": {"a": 1}, "population": 10},
            "population is 10 but the totals by a allow only 9",
        ),
    ],
)
def test_limits_that_leave_no_room_for_a_total_are_named(problem, note):
    reference = solve(problem)
    assert (reference.status, reference.notes[0]) == ("infeasible", note) and check(reference.to_dict())
