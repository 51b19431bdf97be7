import numpy as np
import pytest
from hypothesis import given
from scipy import io, optimize

from tests.support import CASES, case, sinkhorn_iterates
from youngverify import InputError, Problem, audit, solve
from youngverify.files.problem import statement_of
from youngverify.kernel.errors import NotEstablished
from youngverify.solver.observer import Observer
from youngverify.solver.options import Options
from youngverify.solver.solving import solve_with
from youngverify.solver.trace import Trace
from youngverify.testing import table_problems, transport_problems
from youngverify.testing.strategies import CONDITIONINGS

# The solution is (2, 4, 6).
SCALING = {"A": [[1, 1, 1]], "b": [12], "prior": [1, 2, 3]}


def known(name):
    return np.array(CASES[name]["x"], dtype=float)


@pytest.mark.parametrize("name", [name for name in CASES if "x" in CASES[name]])
def test_the_solution_in_doubles_passes(name):
    result = audit(case(name), known(name).reshape(case(name).shape))
    assert (result.verdict, result.diagnosis) == ("pass", "correct")
    assert result.digits > 15.5


@pytest.mark.parametrize(
    ("answer", "diagnosis", "worst"),
    [
        ([2, 4, 6.006], "infeasible", 2),
        ([2.002, 3.998, 6], "suboptimal", 0),
        ([2, -4, 14], "out-of-domain", 1),
        ([2, 4, float("nan")], "not-finite", 2),
        ([float("inf"), 4, 6], "not-finite", 0),
        ([0, 6, 6], "suboptimal", 0),
    ],
)
def test_each_kind_of_wrong_answer_is_named(answer, diagnosis, worst):
    result = audit(SCALING, answer)
    assert (result.verdict, result.diagnosis, result.worst) == ("fail", diagnosis, worst)


def test_the_measurements():
    result = audit(SCALING, ["2.002", "3.998", "6.001"])
    excess = sum(x * np.log(x / p) - x for x, p in zip((2.002, 3.998, 6.001), (1, 2, 3), strict=True)) - 12 * (
        np.log(2) - 1
    )
    assert (result.digits, result.normwise_digits) == (3.0, 3.3)
    assert (result.residual, result.excess_objective) == pytest.approx((0.001, excess))


def test_the_references_own_error_is_not_reported_as_the_answers():
    result = audit(SCALING, [2, 4, 6], rtol=0, atol=0)
    assert (result.verdict, result.residual, result.excess_objective) == ("pass", 0, 0)


def test_an_error_where_the_solution_is_zero_is_measured_against_the_scale_of_the_problem():
    problem = {"phi": "euclidean", "A": [[1, 1]], "b": [0], "prior": [1, 1]}
    assert audit(problem, [1e-17, -1e-17]).verdict == "pass"
    result = audit(problem, ["1e-3", "-1e-3"])
    assert (result.verdict, result.digits, result.normwise_digits) == ("fail", 3, 2.8)
    assert audit(SCALING | {"prior": [0, 1, 1]}, ["0.006", 6, 6]).digits == 3


def test_an_infinite_divergence_is_out_of_domain():
    assert audit(SCALING | {"phi": "itakura-saito"}, [0, 6, 6]).diagnosis == "out-of-domain"
    assert audit(SCALING | {"prior": [0, 1, 1]}, [2, 5, 5]).diagnosis == "out-of-domain"


def test_any_answer_to_an_infeasible_problem_fails():
    assert audit(case("totals-differ"), np.ones(6)).diagnosis == "no-solution-exists"


@pytest.mark.parametrize(
    ("error", "options", "verdict"),
    [
        ("1e-7", {}, "fail"),
        ("1e-7", {"rtol": 1e-6}, "pass"),
        ("1e-7", {"rtol": 0, "atol": 2e-7}, "pass"),
        ("1e-80", {"rtol": "1e-90"}, "fail"),
    ],
)
def test_the_tolerances(error, options, verdict):
    assert audit(SCALING, ["2." + "1".zfill(-int(error[2:])), 4, 6], **options).verdict == verdict


def test_underflow_is_forgiven_but_a_small_wrong_entry_is_not():
    assert audit({"A": [[1, 1]], "b": [1], "prior": [1, "1e-400"]}, [1.0, 0.0]).digits > 15
    assert audit({"A": [[1, 1]], "b": [1], "prior": [1, "1e-40"]}, [1.0, 0.0]).verdict == "fail"


def test_answers_are_read_from_files(write, tmp_path):
    table = known("raking-4x4").reshape(4, 4)
    np.save(tmp_path / "x.npy", table)
    np.savetxt(tmp_path / "x.txt", table.ravel())
    np.savetxt(tmp_path / "x.csv", table, delimiter=",")
    io.savemat(tmp_path / "x.mat", {"x": table})
    write("x.json", {"X": table.tolist()})
    solve(case("raking-4x4")).save(tmp_path / "reference.json")
    assert [audit(case("raking-4x4"), path).verdict for path in tmp_path.iterdir()] == ["pass"] * 6


def test_a_transposed_answer_is_not_misread():
    with pytest.raises(InputError, match="transposed"):
        audit(case("zeros-force-a-zero"), np.ones((3, 2)))


def test_nothing_is_judged_without_a_certified_reference(monkeypatch):
    monkeypatch.setattr("youngverify.audits.judge.solve_with", lambda problem, *_: solve(problem, max_iterations=1))
    with pytest.raises(NotEstablished):
        audit(case("loaded-die"), known("loaded-die"))


def own_trace(problem, method):
    trace = Trace(statement_of(problem), method, 20)
    solve_with(problem, Options(20, method, gram_schmidt=method != "newton"), Observer(trace=trace))
    return trace.document()


@pytest.mark.parametrize("method", ["newton", "primal", "dual", "primal-dual"])
@pytest.mark.parametrize("name", ["example-6.1-z2", "empty-bins"])
def test_our_own_traces_pass(name, method):
    result = audit(case(name), own_trace(case(name), method))
    assert (result.verdict, result.step) == ("pass", None)
    assert result.unchecked_steps == (result.steps if method == "newton" else 0)


@pytest.mark.parametrize(("method", "identity"), [("primal", "dual-feasibility"), ("dual", "primal-feasibility")])
def test_a_changed_step_of_our_own_trace_is_found(method, identity):
    trace = own_trace(case("example-6.1-z2"), method)
    trace["steps"][3]["x"][1] = float(trace["steps"][3]["x"][1]) * (1 + 1e-12)
    result = audit(case("example-6.1-z2"), trace)
    assert (result.verdict, result.step, result.identity) == ("fail", 3, identity)


def test_a_trace_cannot_excuse_itself_by_claiming_few_digits():
    with pytest.raises(InputError, match="digits"):
        audit(case("loaded-die"), own_trace(case("loaded-die"), "dual") | {"digits": 2})


@given(table_problems(conditioning=CONDITIONINGS) | table_problems(zeros=True) | transport_problems(zeros=True))
def test_sinkhorn_in_doubles_is_never_accused(problem):
    iterates = sinkhorn_iterates(problem, 4)
    for recorded in (iterates, iterates[1:], iterates[::2]):
        assert audit(problem, recorded).step is None


@pytest.mark.parametrize("stride", [1, 2])
def test_the_first_step_of_the_wrong_length_is_named(stride):
    problem = case("raking-4x4")
    right = sinkhorn_iterates(problem, 2)
    resumed = Problem.from_dict(problem.to_dict() | {"prior": right[-1]})
    result = audit(problem, (right + sinkhorn_iterates(resumed, 60, power=1.01)[1:])[::stride])
    assert (result.verdict, result.diagnosis) == ("fail", "correct")
    assert (result.step, result.identity) == (4 // stride + 1, "pythagorean")


@pytest.mark.parametrize(("value", "identity"), [(7.0, "dual-feasibility"), (-1.0, "domain"), (np.nan, "finite")])
def test_a_spoilt_entry_is_named(value, identity):
    iterates = sinkhorn_iterates(case("raking-4x4"), 3)
    iterates[4][1, 2] = value
    result = audit(case("raking-4x4"), iterates)
    assert (result.step, result.identity) == (4, identity)


@pytest.mark.parametrize("stride", [1, 2])
def test_another_persons_row_action_loop_passes(stride):
    problem = case("loaded-die")
    iterates = [problem.prior]
    for row, target in list(zip(problem.A, problem.b, strict=True)) * 5:
        x = iterates[-1]
        length = optimize.brentq(lambda t, x=x, a=row, b=target: a @ (x * np.exp(t * a)) - b, -9, 9)
        iterates.append(x * np.exp(length * row))
    result = audit(problem, iterates[::stride])
    assert (result.step, result.unchecked_steps) == (None, 0)
    assert result.verdict == "fail", "five sweeps have not converged"


def test_newtons_steps_are_no_projections_but_stay_dual_feasible():
    problem = case("loaded-die")
    matrix, iterates = problem.A, [problem.prior]
    for _ in range(10):
        x = iterates[-1]
        iterates.append(x * np.exp(-np.linalg.solve((matrix * x) @ matrix.T, matrix @ x - problem.b) @ matrix))
    assert audit(problem, iterates).message == "the last iterate is right, but step 1 is not"
    assert audit(problem, iterates, projections=False).verdict == "pass"
    iterates[2][0] *= 1.01
    assert audit(problem, iterates, projections=False).step == 2


@pytest.mark.parametrize(("sign", "verdict"), [("", "fail"), ("-", "pass")])
def test_an_entry_with_a_very_long_exponent_keeps_its_size(sign, verdict):
    assert audit({"A": [[1, 1, 1]], "b": [2], "prior": [0, 1, 1]}, [f"1e{sign}{'9' * 120}", 1, 1]).verdict == verdict


def test_the_hint_on_rtol_speaks_only_of_the_entries_that_fail():
    result = audit({"A": [[1, 1]], "b": [1], "prior": [1, "1e-12"]}, ["1.000001", "2e-12"], atol=1e-10)
    assert "each failing entry has at least 5.9 correct digits" in result.message
