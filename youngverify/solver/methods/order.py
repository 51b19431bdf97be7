"""The solver's methods in one list, each with its test of whether it applies, in the order in which they are tried.

Most problems have an interior solution that doubles can find. For them only Newton's method on the dual runs.
"""

from contextlib import suppress

from flint import ctx

from youngverify.algorithms.stalling import OutOfBudget, Stalled
from youngverify.solver.methods.active_set import by_active_set
from youngverify.solver.methods.attempt import Attempt, Method, NewSystem
from youngverify.solver.methods.finishing import Goal, certified_or_none, finish, stalled
from youngverify.solver.methods.newton import blocks
from youngverify.solver.methods.newton.flat import PrimalNewton, may_be_flat
from youngverify.solver.methods.newton.step_count import Steps
from youngverify.solver.methods.row_action.search import by_row_action
from youngverify.solver.outcome import Outcome
from youngverify.solver.presolve.reducing import Presolve


def search(presolve: Presolve, goal: Goal) -> Outcome:
    """The outcome of the first method that succeeds. The list starts again whenever presolve finds a new system."""
    while True:
        with suppress(NewSystem):
            attempt = Attempt(METHODS, presolve, goal, Steps(goal))
            try:
                outcome = attempt.run()
            except Stalled as reason:
                if _asks_for_row_action(attempt) or _has_limits(attempt):
                    raise
                outcome = attempt.reserve or stalled(attempt.newton, reason)
            assert outcome is not None
            # Where HiGHS saw no boundary, a long run of the exact simplex method has waited until now.
            if outcome.certificate is not None or not (presolve.has_put_off and presolve.found_boundary()):
                return outcome


def _asks_for_row_action(attempt: Attempt) -> bool:
    return attempt.goal.options.method != "newton"


def _has_limits(attempt: Attempt) -> bool:
    """Whether there are bounds or inequalities, and no guess yet at those that hold with equality."""
    return not attempt.guess and attempt.system.has_limits


def _has_finite_ends(attempt: Attempt) -> bool:
    """Whether φ is finite at an end of its domain. That end then acts as a bound."""
    if attempt.guess or attempt.goal.doubt:
        return False
    with ctx.workprec(64):
        curve = attempt.system.curve
        return any(end is not None and curve.dual(end).is_finite() for end in attempt.presolve.reduction.ends)


def _may_be_flat(attempt: Attempt) -> bool:
    return bool(attempt.system.columns) and may_be_flat(attempt.presolve.problem.generator)


def _by_row_action(attempt: Attempt) -> Outcome:
    return by_row_action(attempt.presolve, attempt.goal, search)


def _look_for_a_boundary_briefly(attempt: Attempt) -> None:
    attempt.goal.observer.progress("looking for a boundary")
    if attempt.presolve.found_boundary(may_put_off=True):
        raise NewSystem


def _look_for_a_boundary(attempt: Attempt) -> None:
    if attempt.presolve.found_boundary():
        raise NewSystem


def _with_ends_as_bounds(attempt: Attempt) -> Outcome | None:
    """A result with a unique y is held in reserve, since the methods that follow may certify it without a guess."""
    outcome = by_active_set(attempt)
    if outcome.certificate is None:
        return None
    attempt.reserve = outcome
    return outcome if outcome.values and outcome.values.y is None else None


def _on_rebased_rows(attempt: Attempt) -> Outcome | None:
    method = blocks.RebasedNewton(attempt.system, attempt.steps)
    try:
        method.start()
    except blocks.OutOfReach as reason:
        return stalled(method, reason)
    except OutOfBudget:
        raise
    except Stalled:
        return None
    return certified_or_none(attempt.presolve, method, attempt.goal, attempt.active)


def _on_x_itself(attempt: Attempt) -> Outcome | None:
    y = attempt.newton.y if attempt.start is None else attempt.start
    method = PrimalNewton(attempt.system, attempt.steps, y)
    return certified_or_none(attempt.presolve, method, attempt.goal, attempt.active)


def _on_the_dual(attempt: Attempt) -> Outcome | None:
    if not attempt.doubles_suffice:
        attempt.newton.start_in_arb()
    attempt.start = attempt.newton.y
    outcome = finish(attempt.presolve, attempt.newton, attempt.goal, attempt.active)
    if outcome.certificate is not None:
        return outcome
    attempt.uncertified = outcome
    return None


METHODS = (
    # The paper's algorithms, if the user chose one.
    Method(_asks_for_row_action, _by_row_action),
    # Bounds and inequalities: guess which hold with equality, and go through the rest of this list for each guess.
    Method(_has_limits, by_active_set),
    # Where doubles fail, the solution may lie on the boundary, or span too many orders of magnitude.
    Method(lambda a: not a.guess and not a.doubles_suffice, _look_for_a_boundary_briefly),
    Method(lambda a: not a.doubles_suffice and _has_finite_ends(a), _with_ends_as_bounds),
    Method(lambda a: not a.doubles_suffice and blocks.suits(a.system), _on_rebased_rows),
    # Where φ is flat the dual has a cusp, so Newton's method works on x.
    Method(lambda a: _may_be_flat(a) and (not a.doubles_suffice or a.looks_flat), _on_x_itself),
    # The usual way.
    Method(lambda a: True, _on_the_dual),
    # Last resorts, if that gave no certificate.
    Method(lambda a: _may_be_flat(a) and not a.looks_flat, _on_x_itself),
    Method(lambda a: not a.guess, _look_for_a_boundary),
    Method(lambda a: not a.reserve and _has_finite_ends(a), _with_ends_as_bounds),
)
