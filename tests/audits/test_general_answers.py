import numpy as np
import pytest

from tests.audits.test_audit import own_trace
from youngverify import Problem, audit
from youngverify.files.problem import statement_of
from youngverify.solver.observer import Observer
from youngverify.solver.options import Options
from youngverify.solver.solving import solve_with
from youngverify.solver.trace import Trace

SUM = {"A": [[1, 1, 1]], "b": [12], "prior": [1, 2, 3]}
SQUARES = SUM | {"phi": "euclidean"}


@pytest.mark.parametrize(
    ("extras", "answer", "diagnosis", "words", "residual"),
    [
        ({"upper": 5}, [7 / 3, 14 / 3, 5], "correct", "", 0),
        ({"upper": 5}, [2, 4, 6], "infeasible", "breaks the upper bound on x[2] by 1.00", 1),
        ({"lower": "3.9"}, [2, 3, 7], "infeasible", "lower bound on x[0] by 1.90, and 1 more bound", 1.9),
        ({"upper": 5}, [2, 4, 5], "infeasible", "misses b[0] by -1.00", 1),
        ({"upper": 5}, [3, 4, 5], "suboptimal", "x[0]", 0),
        ({"G": [[1, 0, 0], [0, 0, 1]], "h": [9, 3]}, [2, 4, 6], "infeasible", "inequality for h[1] by 3.00", 3),
        ({"G": [[0, 0, 1]], "h": [3]}, [4, 6, 2], "suboptimal", "x[0]", 0),
        ({"b": [24], "importance": 1}, [2, 4, 6], "correct", "", 0),
        ({"b": [24], "importance": 1}, [4, 8, 12], "suboptimal", "", 0),
    ],
)
def test_a_broken_constraint_is_named(extras, answer, diagnosis, words, residual):
    result = audit(SUM | extras, answer)
    assert (result.diagnosis, result.residual) == (diagnosis, pytest.approx(residual, abs=1e-12))
    assert words in result.message


def test_the_excess_counts_weights_and_soft_rows():
    def objective(x):
        return (np.dot([1, 2, 2], np.subtract(x, [1, 2, 3]) ** 2) + (sum(x) - 12) ** 2) / 2

    result = audit(SQUARES | {"weights": [1, 2, 2], "importance": 1}, [1, 5, 4])
    assert result.excess_objective == pytest.approx(objective([1, 5, 4]) - objective([3, 3, 4]))


def test_a_step_that_ignores_the_weights_is_no_projection():
    problem = SQUARES | {"weights": [1, 2, 2]}
    assert audit(problem, [[1, 2, 3], [4, 3.5, 4.5]])
    assert audit(problem, [[1, 2, 3], [3, 4, 5]]).identity == "dual-feasibility"


@pytest.mark.parametrize("method", ["newton", "primal", "dual"])
@pytest.mark.parametrize("extras", [{"weights": [1, 2, 3]}, {"importance": 2}])
def test_our_own_traces_pass(method, extras):
    problem = Problem.from_dict(SUM | extras)
    assert audit(problem, own_trace(problem, method))


@pytest.mark.parametrize("method", ["newton", "primal"])
def test_a_trace_with_walls_is_not_said_to_hold_projections(method):
    problem = Problem.from_dict(SUM | {"upper": [9, "inf", "inf"], "G": [[0, 0, 1]], "h": [3]})
    trace = Trace(statement_of(problem), method, 20)
    solve_with(problem, Options(20, method), Observer(trace=trace))
    result = audit(problem, trace.document())
    assert result
    assert "lengths are not judged" in result.trace_message
