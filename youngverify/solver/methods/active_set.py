"""The active set method: guess which bounds and inequalities hold with equality, and solve the equations that remain.

The kernel judges each guess, so a wrong one costs only time.
"""

from collections.abc import Iterator
from dataclasses import replace

from youngverify.algorithms.stalling import OutOfBudget, Stalled
from youngverify.solver.certify.certification import data_bits
from youngverify.solver.methods.attempt import Attempt, NewSystem
from youngverify.solver.methods.finishing import last_iterate
from youngverify.solver.methods.newton.guessing import Guess, Guesser
from youngverify.solver.outcome import Outcome

_LARGE = 2_000  # entries, beyond which a linear program is slow
_MOST_WORK = 2**34  # bits times the operations of one step, for the search in Arb


def by_active_set(attempt: Attempt) -> Outcome:
    """Guesses in doubles come first, then a search for a boundary, and then guesses at ever more bits."""
    presolve, goal, system = attempt.presolve, attempt.goal, attempt.system
    guesser, outcome, reason = Guesser(system, attempt.steps), None, "no active set was found"
    try:
        guesses = guesser.in_doubles()
        for guess in guesses:
            outcome = _tried(attempt.with_guess(guess), only_in_doubles=True) or outcome
            if outcome and (outcome.certificate is not None or goal.doubt):
                return outcome
        goal.observer.progress("looking for a boundary")
        if not guesser.is_near and system.matrix.width > _LARGE:
            presolve.refute_along(guesser.y)
        if presolve.found_boundary(may_put_off=True):
            raise NewSystem
        for guess in _finer_guesses(guesser, guesses):
            outcome = _tried(attempt.with_guess(guess), only_in_doubles=False) or outcome
            if outcome and (outcome.certificate is not None or goal.doubt):
                return outcome
    except OutOfBudget as error:
        outcome, reason = None, str(error)
    if outcome and outcome.status == "optimal":
        return replace(outcome, iterations=attempt.steps.count)
    return Outcome(
        status="not-converged",
        reduction=system.reduction,
        iterations=attempt.steps.count,
        values=last_iterate(system, guesser.y, 256),
        reason=f"not converged: {reason}",
    )


def _finer_guesses(guesser: Guesser, first: list[Guess]) -> Iterator[Guess]:
    """Guesses at more and more bits. Longer data can come nearer to touching, and so may need more."""
    yield from first
    matrix, bits, misses = guesser.system.matrix, 128, 0
    most = 1024 + 8 * data_bits(guesser.system)
    while bits <= most and misses < 2 and bits * (matrix.height**3 + 100 * matrix.width) <= _MOST_WORK:
        yield from guesser.in_arb(bits)
        bits, misses = 2 * bits, 0 if guesser.is_near else misses + 1


def _tried(attempt: Attempt, only_in_doubles: bool) -> Outcome | None:
    """The outcome for one guess, or None if the methods stall on it."""
    try:
        return None if only_in_doubles and not attempt.doubles_suffice else attempt.run()
    except OutOfBudget:
        raise
    except Stalled:
        return None
