"""The sentences of one proof, and what they have put into Coq's context."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count

LIA = "ltac:(lia)"


class Script:
    """The text of one proof, as it is being written."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.known: dict[Hashable, str] = {}  # names in the context
        self._numbers, self._depth = count(1), 1

    def say(self, *tactics: str) -> None:
        self.lines.append("  " * self._depth + "; ".join(tactics) + ".")

    def fresh(self, stem: str) -> str:
        return f"{stem}'{next(self._numbers)}"

    def have(self, stem: str, statement: str, *tactics: str) -> str:
        """Proves the statement, unless that has been done, and gives its name."""
        if statement not in self.known:
            name = self.known[statement] = self.fresh(stem)
            self.say(f"assert ({name} : {statement}) by ({'; '.join(tactics)})")
        return self.known[statement]

    def instance(self, statement: str, proof: str, reindexing: Sequence[str]) -> str:
        return self.have("H", statement, f"generalize ({proof})", "cbv beta", *reindexing, "instance")

    @contextmanager
    def block(self) -> Iterator[None]:
        """For one goal. What is proved inside is forgotten after it."""
        known = dict(self.known)
        self.lines.append("  " * self._depth + "{")
        self._depth += 1
        yield
        self._depth -= 1
        self.lines.append("  " * self._depth + "}")
        self.known = known
