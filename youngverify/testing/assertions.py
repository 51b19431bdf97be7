"""Assertions whose failure gives the diagnosis, and the problem as a file that `solve` reads."""

import json

from youngverify.audits.judge import RTOL, Audit, audit
from youngverify.files.problem import Problem, as_problem
from youngverify.kernel.errors import InputError
from youngverify.solver.results.reference import Reference

_LONGEST = 20_000


def problem_file(problem: Problem) -> str:
    text = json.dumps(problem.to_dict())
    if len(text) > _LONGEST:
        return f"{problem!r} is too long to print; write it with problem.save(path)"
    return f"Save this line as problem.json, and `youngverify solve problem.json` gives the right answer:\n{text}"


def _failure(problem: object, *lines: str) -> AssertionError:
    problem = problem.problem if isinstance(problem, Reference) else as_problem(problem)
    return AssertionError("\n".join([*lines, problem_file(problem)]))


def assert_answer(problem: object, answer: object, *, rtol: object = RTOL, atol: object = None) -> Audit:
    """Fails unless every entry of the answer is within `atol + rtol·|x*|` of the certified solution x*."""
    __tracebackhide__ = True
    result = audit(problem, answer, rtol, atol)
    if not result:
        if result.worst is None:
            raise _failure(problem, str(result))
        worst = f"worst entry {result.worst}: {result.found} for {result.expected}, {result.digits:g} correct digits"
        raise _failure(problem, str(result), worst)
    return result


def assert_trace(problem: object, iterates: object, *, rtol: object = RTOL, projections: bool = True) -> Audit:
    """Fails at the first step that is not a Bregman projection. The iterates need not have converged."""
    __tracebackhide__ = True
    result = audit(problem, iterates, rtol, projections=projections)
    if result.diagnosis == "no-solution-exists":
        raise _failure(problem, str(result))
    if result.steps is None:
        raise InputError("iterates: expected a list of iterates, found a single answer")
    if result.step is not None:
        raise _failure(problem, f"{result.identity}: {result.trace_message}")
    return result
