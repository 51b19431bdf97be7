"""The decorator that turns a solver into named pytest checks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pytest

from youngverify.audits.judge import RTOL
from youngverify.files.problem import Problem
from youngverify.kernel.errors import InputError
from youngverify.solver.solving import solve
from youngverify.testing.assertions import assert_answer, problem_file
from youngverify.testing.checks import named_checks, reasons, require_problems
from youngverify.testing.refusals import is_refusal
from youngverify.testing.scope import Names, Scope

Solver = Callable[[Problem], object]
_ADVICE = "A solver refuses by returning None, or by a `raise ValueError` of its own."


@dataclass(frozen=True)
class _Judge:
    solver: Solver
    rtol: object
    atol: object

    def answer(self, problem: Problem) -> object:
        __tracebackhide__ = True
        try:
            answer = self.solver(problem)
        except Exception as error:
            error.add_note(problem_file(problem))
            raise
        if answer is None:
            raise AssertionError(f"the solver refused a problem that has a solution\n{problem_file(problem)}")
        return answer

    def solves(self, problem: Problem) -> None:
        __tracebackhide__ = True
        answer = self.answer(problem)
        try:
            assert_answer(problem, answer, rtol=self.rtol, atol=self.atol)
        except InputError as error:
            raise AssertionError(f"the answer cannot be read: {error}\n{problem_file(problem)}") from None

    def refuses(self, problem: Problem) -> None:
        __tracebackhide__ = True
        try:
            answer = self.solver(problem)
        except Exception as error:
            if is_refusal(error):
                return
            error.add_note(f"The problem has no solution, but this is no refusal. {_ADVICE}\n{problem_file(problem)}")
            raise
        if answer is not None:
            reason = f"the solver answered, but the problem has no solution: {solve(problem, 5).notes[0]}"
            raise AssertionError(f"fail (no-solution-exists): {reason}\n{problem_file(problem)}")

    def solves_or_refuses(self, problem: Problem) -> None:
        __tracebackhide__ = True
        (self.solves if solve(problem, 5).status == "optimal" else self.refuses)(problem)


def solver_checks(
    *,
    form: Names,
    phi: Names = "kl",
    takes: Names = (),
    needs: Names = (),
    distance: Names | None = None,
    totals: Names | None = None,
    rtol: object = RTOL,
    atol: object = None,
    examples: int = 25,
    known_failures: Mapping[str, str] | Names = (),
    skip: Mapping[str, str] | Names = (),
) -> Callable[[Solver], Callable[..., None]]:
    """Decorates a function `test_…(problem)` that returns x, or refuses by returning None or by raising.

    Some problems have the features in `takes`, all have those in `needs`, and none has any other.
    A known failure must keep failing, so the list cannot go stale. Both lists take names, or names with reasons.
    docs/checks.md#the-named-checks has the checks and every option.
    """
    scope = Scope.of(form, phi, takes, needs, distance, totals)
    require_problems(scope)

    def decorate(solver: Solver) -> Callable[..., None]:
        checks, judge = named_checks(scope), _Judge(solver, rtol, atol)
        demands = {True: judge.solves, False: judge.refuses, None: judge.solves_or_refuses}
        marks = {
            name: pytest.mark.xfail(reason=why, strict=True)
            for name, why in reasons(known_failures, list(checks), "known_failures").items()
        }
        marks |= {
            name: pytest.mark.skip(reason=f"{name}: {why}") for name, why in reasons(skip, list(checks), "skip").items()
        }

        @pytest.mark.parametrize("check", [pytest.param(name, marks=marks.get(name, ())) for name in checks])
        def test(check: str) -> None:
            __tracebackhide__ = True
            if checks[check].problems is None:
                pytest.skip(f"{check}: no such problem exists for {scope}")
            checks[check].run(demands[checks[check].is_feasible], examples)

        test.__doc__ = solver.__doc__
        return test

    return decorate
