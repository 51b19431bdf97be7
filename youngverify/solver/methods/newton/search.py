"""Which kind of Newton's method runs when, and when presolve looks for a boundary."""

from collections.abc import Iterator
from dataclasses import replace

from flint import ctx

from youngverify.algorithms.stalling import OutOfBudget, Stalled
from youngverify.kernel.problems.active import ActiveSet
from youngverify.solver.certify.certification import data_bits
from youngverify.solver.methods.finishing import Goal, attempt, finish, last_iterate, stalled
from youngverify.solver.methods.newton import blocks
from youngverify.solver.methods.newton.counting import Steps
from youngverify.solver.methods.newton.flat import PrimalNewton, is_near_a_flat_point, may_be_flat
from youngverify.solver.methods.newton.guessing import Guess, Guesser
from youngverify.solver.methods.newton.method import Newton
from youngverify.solver.outcome import Outcome
from youngverify.solver.presolve.reducing import Presolve
from youngverify.solver.system.reduced import System

_GUESS_BITS = 2048  # to spare, for the equations of one guess
_FLAT_BITS = 4096  # to spare, where φ may be flat
_LARGE = 2_000  # entries, beyond which a linear program is slow
_MOST_WORK = 2**34  # bits times the operations of one step, for the search in Arb


def by_newton(presolve: Presolve, goal: Goal) -> Outcome:
    """Most problems have an interior solution, so the linear programs wait until doubles have failed.

    Where HiGHS then sees no boundary, a long run of the exact simplex method waits until the whole search has.
    """
    steps = Steps(goal)
    outcome = (_with_walls if presolve.system.has_walls else _smooth)(presolve, goal, steps)
    if outcome and outcome.certificate is None and presolve.has_put_off and presolve.found_boundary():
        outcome = None
    return outcome or by_newton(presolve, goal)


def _smooth(presolve: Presolve, goal: Goal, steps: Steps) -> Outcome | None:
    """None when presolve has found a new system."""
    newton, resting = Newton(presolve.system, steps), None
    if may_be_flat(presolve.problem.generator):
        newton.give_up_beyond(_FLAT_BITS + 8 * data_bits(presolve.system))
    try:
        if not newton.start_in_doubles(presolve.refute_by_a_cut if presolve.system.is_large else None):
            goal.observer.progress("looking for a boundary")
            if presolve.found_boundary(may_put_off=True):
                return None
            resting = _by_resting_entries(presolve, goal, steps)
            if resting and resting.values and resting.values.y is None:
                return resting
            if outcome := _beyond_doubles(presolve, newton, goal, steps):
                return outcome
    except Stalled as reason:
        return resting or stalled(newton, reason)
    outcome = _finished(presolve, newton, goal, steps)
    if outcome.certificate is not None:
        return outcome
    return None if presolve.found_boundary() else resting or _by_resting_entries(presolve, goal, steps) or outcome


def _by_resting_entries(presolve: Presolve, goal: Goal, steps: Steps) -> Outcome | None:
    """Where φ is finite at an end of its domain, that end acts as a bound."""
    with ctx.workprec(64):
        curve = presolve.system.curve
        clamps = any(end is not None and curve.dual(end).is_finite() for end in presolve.reduction.ends)
    outcome = _with_walls(presolve, goal, steps) if clamps and not goal.doubt else None
    return outcome if outcome and outcome.certificate is not None else None


def _beyond_doubles(
    presolve: Presolve, newton: Newton, goal: Goal, steps: Steps, active: ActiveSet | None = None
) -> Outcome | None:
    """A method for a special case if one succeeds; or else None, with `newton` started in Arb."""
    if outcome := _by_rebasing(presolve, newton.system, goal, steps, active):
        return outcome
    if outcome := _on_x_itself(presolve, newton, goal, steps, active):
        return outcome
    newton.start_in_arb()
    return None


def _finished(presolve: Presolve, newton: Newton, goal: Goal, steps: Steps, active: ActiveSet | None = None) -> Outcome:
    """Whichever of the two methods suits the point that doubles found goes first."""
    start = newton.y
    is_flat = start.dtype != object and is_near_a_flat_point(newton.system, start)
    if is_flat and (outcome := _on_x_itself(presolve, newton, goal, steps, active)):
        return outcome
    outcome = finish(presolve, newton, goal, active)
    if outcome.certificate is not None or is_flat:
        return outcome
    newton.y = start
    return _on_x_itself(presolve, newton, goal, steps, active) or outcome


def _on_x_itself(
    presolve: Presolve, newton: Newton, goal: Goal, steps: Steps, active: ActiveSet | None
) -> Outcome | None:
    if not newton.system.columns or not may_be_flat(presolve.problem.generator):
        return None
    return attempt(presolve, PrimalNewton(newton.system, steps, newton.y), goal, active)


def _by_rebasing(
    presolve: Presolve, system: System, goal: Goal, steps: Steps, active: ActiveSet | None
) -> Outcome | None:
    if not blocks.suits(system):
        return None
    method = blocks.RebasedNewton(system, steps)
    try:
        method.start()
    except blocks.OutOfReach as reason:
        return stalled(method, reason)
    except OutOfBudget:
        raise
    except Stalled:
        return None
    return attempt(presolve, method, goal, active)


def _with_walls(presolve: Presolve, goal: Goal, steps: Steps) -> Outcome | None:
    """Guesses the active set, solves the smooth problem that it leaves, and lets the kernel judge the guess."""
    system = presolve.system
    guesser, outcome, reason = Guesser(system, steps), None, "no active set was found"
    try:
        guesses = guesser.in_doubles()
        for guess in guesses:
            outcome = _try(presolve, guess, goal, steps, in_doubles=True) or outcome
            if outcome and (outcome.certificate is not None or goal.doubt):
                return outcome
        goal.observer.progress("looking for a boundary")
        if not guesser.is_near and system.matrix.width > _LARGE:
            presolve.refute_along(guesser.y)
        if presolve.found_boundary(may_put_off=True):
            return None
        for guess in _finer_guesses(guesser, guesses):
            outcome = _try(presolve, guess, goal, steps, in_doubles=False) or outcome
            if outcome and (outcome.certificate is not None or goal.doubt):
                return outcome
    except OutOfBudget as error:
        outcome, reason = None, str(error)
    if outcome and outcome.status == "optimal":
        return replace(outcome, iterations=steps.count)
    return Outcome(
        status="not-converged",
        reduction=system.reduction,
        iterations=steps.count,
        values=last_iterate(system, guesser.y, 256),
        reason=f"not converged: {reason}",
    )


def _finer_guesses(guesser: Guesser, first: list[Guess]) -> Iterator[Guess]:
    """How near the data can come to touching without touching depends on their length."""
    yield from first
    matrix, bits, misses = guesser.system.matrix, 128, 0
    most = 1024 + 8 * data_bits(guesser.system)
    while bits <= most and misses < 2 and bits * (matrix.height**3 + 100 * matrix.width) <= _MOST_WORK:
        yield from guesser.in_arb(bits)
        bits, misses = 2 * bits, 0 if guesser.is_near else misses + 1


def _try(presolve: Presolve, guess: Guess, goal: Goal, steps: Steps, in_doubles: bool) -> Outcome | None:
    newton = Newton(guess.smooth, steps)
    newton.begin_at(guess.y, _GUESS_BITS + 4 * guess.bits)
    try:
        if not newton.start_in_doubles():
            if in_doubles:
                return None
            if outcome := _beyond_doubles(presolve, newton, goal, steps, guess.active):
                return outcome
    except OutOfBudget:
        raise
    except Stalled:
        return None
    return _finished(presolve, newton, goal, steps, guess.active)
