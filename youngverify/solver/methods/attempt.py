"""One pass through the list of methods, on one system, and what the methods tell each other on the way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from youngverify.kernel.problems.active import ActiveSet
from youngverify.solver.certify.certification import data_bits
from youngverify.solver.methods.finishing import Goal
from youngverify.solver.methods.newton.flat import is_near_a_flat_point, may_be_flat
from youngverify.solver.methods.newton.guessing import Guess
from youngverify.solver.methods.newton.method import Newton
from youngverify.solver.methods.newton.step_count import Steps
from youngverify.solver.outcome import Outcome
from youngverify.solver.presolve.reducing import Presolve
from youngverify.solver.system.doubles import Array

_GUESS_BITS = 2048  # to spare, for the equations of one guess
_FLAT_BITS = 4096  # to spare, where φ may be flat


class NewSystem(Exception):
    """Presolve has forced more entries onto the boundary, so the methods start again on what is left."""


@dataclass(frozen=True)
class Method:
    """A way to a solution. `run` gives the outcome, or None to leave the problem to the next method."""

    applies: Callable[["Attempt"], bool]
    run: Callable[["Attempt"], Outcome | None]


class Attempt:
    """One pass through the methods, on the system that presolve left or on what a `guess` leaves of that."""

    def __init__(
        self, methods: Sequence[Method], presolve: Presolve, goal: Goal, steps: Steps, guess: Guess | None = None
    ) -> None:
        self.methods, self.presolve, self.goal, self.steps, self.guess = methods, presolve, goal, steps, guess
        self.system = guess.smooth if guess else presolve.system
        self.active: ActiveSet | None = guess.active if guess else None
        self.reserve: Outcome | None = None  # certified, and kept in case no later method does as well
        self.uncertified: Outcome | None = None  # what to report if no method certifies anything
        self.start: Array | None = None  # the y from which Newton's method on the dual set out

    def with_guess(self, guess: Guess) -> "Attempt":
        return Attempt(self.methods, self.presolve, self.goal, self.steps, guess)

    def run(self) -> Outcome | None:
        """Tries each method that applies, in order, until one gives an outcome."""
        for method in self.methods:
            if method.applies(self) and (outcome := method.run(self)):
                return outcome
        return self.reserve or self.uncertified

    @cached_property
    def newton(self) -> Newton:
        """Newton's method on the dual, from whose y the other kinds start too."""
        newton = Newton(self.system, self.steps)
        if self.guess:
            newton.begin_at(self.guess.y, _GUESS_BITS + 4 * self.guess.bits)
        elif may_be_flat(self.presolve.problem.generator):
            newton.give_up_beyond(_FLAT_BITS + 8 * data_bits(self.system))
        return newton

    @cached_property
    def doubles_suffice(self) -> bool:
        """Whether Newton's method comes near the solution in doubles. Asking takes those steps."""
        may_refute = self.system.is_large and not self.guess
        return self.newton.start_in_doubles(self.presolve.refute_by_a_cut if may_refute else None)

    @cached_property
    def looks_flat(self) -> bool:
        """Whether doubles ended near a point at which φ has no slope."""
        y = self.newton.y
        return self.doubles_suffice and y.dtype != object and is_near_a_flat_point(self.system, y)
