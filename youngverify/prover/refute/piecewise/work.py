"""The budget. It counts work and not seconds, so that the verdict does not depend on a machine's speed."""

from dataclasses import dataclass

from youngverify.prover.clock import require_time


@dataclass
class Work:
    """A count of the work done, in units of about one arithmetic operation of the interpreter."""

    done: float = 0

    def add(self, amount: float) -> None:
        self.done += amount
        require_time()
