"""One count of Newton steps for a whole search, whichever kinds of step it takes."""

from youngverify.algorithms.stalling import OutOfBudget
from youngverify.solver.methods.finishing import Goal
from youngverify.solver.system.doubles import Array
from youngverify.solver.system.reduced import System

DEFAULT_BUDGET = 5_000


class Steps:
    """Called at each step, to count it, record it and show it."""

    def __init__(self, goal: Goal) -> None:
        self.count, self._budget = 0, goal.options.max_iterations or DEFAULT_BUDGET
        self._progress, self._record = goal.observer.progress, goal.observer.newton_recorder()

    def __call__(self, system: System, y: Array, note: str) -> None:
        if self.count >= self._budget:
            raise OutOfBudget(f"the budget of {self._budget:,} iterations ran out")
        self.count += 1
        self._record(system, y)
        self._progress(f"Newton step {self.count}, {note}")
