"""Who watches a search."""

from collections.abc import Callable
from dataclasses import dataclass

from youngverify.algorithms.row_action import Instance, Step
from youngverify.solver.system.doubles import Array
from youngverify.solver.system.reduced import Progress, System
from youngverify.solver.trace import Trace


def _ignore(*_: object) -> None:
    pass


@dataclass(frozen=True)
class Observer:
    progress: Progress = _ignore
    trace: Trace | None = None

    def newton_recorder(self) -> Callable[[System, Array], None]:
        return self.trace.newton_recorder() if self.trace else _ignore

    def step_recorder(self, system: System, instance: Instance) -> Callable[[Step], None]:
        return self.trace.step_recorder(system, instance) if self.trace else _ignore
