"""A problem's keys as doubles."""

from math import inf, nan

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from youngverify import Problem

SURVEY = {
    "data": {"sex": ["f", "m", None, "f"], "age": [20, "30.5", 40, 50], "d": [2, 4, 1, None], "junk": [[], 1, 2, 3]},
    "design_weights": "d",
    "totals": {"age": 200},
    "shares": {"sex": {"m": 3, "f": 1}},
    "tolerances": {"age": "0.5"},
    "population": 8,
    "upper": ["inf", 9, 9, 9],
    "bounds": ["0.25", 4],
    "missing": "drop",
}
PLAN = {"cost": [[1, "inf"], [3, 4]], "reg": 2, "row_sums": [1, 2], "col_sums": [3, 4]}


@pytest.mark.parametrize("distance", ["raking", "linear", "logit"])
def test_a_calibration(distance):
    problem = Problem.from_dict(SURVEY | {"distance": distance})
    assert problem.data.keys() == {"sex", "age", "d"}
    assert problem.data["sex"].tolist() == ["f", "m", None, "f"]
    assert_array_equal(problem.data["age"], [20, 30.5, 40, 50])
    assert_array_equal(problem.design_weights, [2, 4, 1, nan])
    assert (problem.q.tolist(), problem.lower, problem.upper.tolist()) == ([1] * 4, None, [inf, 9, 9, 9])
    assert (problem.totals, problem.shares) == ({"age": 200}, {"sex": {"m": 3, "f": 1}})
    assert (problem.population, problem.tolerances) == (8, {"age": 0.5})
    assert (problem.distance, problem.bounds) == (distance, (0.25, 4))
    assert problem.A.toarray().tolist() == [[1, 1, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0]]
    assert problem.b.tolist() == [8, 2, 6]
    assert problem.G.toarray().tolist() == [[20, 30.5, 0, 0], [-20, -30.5, 0, 0]]
    assert problem.h.tolist() == [200.5, -199.5]


def test_a_calibration_may_have_only_inequalities():
    problem = Problem.from_dict({"data": {"age": [20, 30]}, "totals": {"age": 60}, "tolerances": {"age": 1}})
    assert (problem.A.shape, problem.b.shape, problem.shares, problem.bounds) == ((0, 2), (0,), {}, None)


def test_the_margins_of_a_signed_table():
    prior = np.arange(-3, 9).reshape(2, 3, 2)
    margins = [{"axes": [2, 0], "totals": prior.sum(1).T.tolist()}, {"axes": [1], "totals": prior.sum((0, 2)).tolist()}]
    problem = Problem.from_dict({"prior": prior.tolist(), "margins": margins, "signed": True})
    assert [{"axes": list(axes), "totals": totals.tolist()} for axes, totals in problem.margins] == margins
    assert problem.signed
    assert_array_equal(problem.prior, prior)
    assert_array_equal(problem.A @ prior.ravel(), problem.b)
    assert (problem.data, problem.design_weights, problem.totals, problem.distance, problem.G) == (None,) * 5


def test_partial_transport_has_its_margins_as_inequalities():
    problem = Problem.from_dict(PLAN | {"mass": "1.5"})
    assert (problem.mass, problem.reg_m, problem.reg_type, problem.signed) == (1.5, None, None, False)
    assert problem.cost.tolist() == [[1, inf], [3, 4]]
    assert (problem.A.toarray().tolist(), problem.b.tolist()) == ([[1, 0, 1, 1]], [1.5])
    assert (problem.G @ [1, 0, 10, 100]).tolist() == [1, 110, 11, 100]
    assert problem.h.tolist() == [1, 2, 3, 4]
    assert [(axes, totals.tolist()) for axes, totals in problem.margins] == [((0,), [1, 2]), ((1,), [3, 4])]


def test_relaxed_margins_are_soft_rows():
    problem = Problem.from_dict(PLAN | {"reg_m": ["inf", 5]})
    assert (problem.reg_m, problem.reg_type) == ((inf, 5), "kl")
    assert (problem.b.tolist(), problem.importance.tolist()) == ([1, 2, 3, 4], [inf, inf, 5, 5])
    assert Problem.from_dict(PLAN | {"reg_m": 5}).reg_m == (5, 5)
