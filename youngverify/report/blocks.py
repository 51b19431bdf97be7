"""Evidence in words, as blocks that the terminal, Markdown, HTML and LaTeX each lay out."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from youngverify.kernel.json_data import Document

Row: TypeAlias = tuple[str, str, str]


class Block(NamedTuple):
    """A sentence, then aligned rows: a sign or a name, some mathematics, and a reason.

    In the sentence and in a reason, mathematics stands between backticks.
    """

    lead: str
    rows: Sequence[Row] = ()
    may_flow: bool = False  # whether a page may set the rows side by side
    table: Sequence[Sequence[str]] = ()  # cells of mathematics; the first row is the head


class Picture(NamedTuple):
    name: str
    caption: str
    svg: str


def mixed(sentence: str, words: Callable[[str], str] = str, mathematics: Callable[[str], str] = str) -> str:
    return "".join((mathematics if k % 2 else words)(part) for k, part in enumerate(sentence.split("`")))


def vector_text(values: Sequence[object]) -> str:
    return str(values[0]) if len(values) == 1 else f"({', '.join(map(str, values))})"


def matrix_rows(evidence: Document) -> list[Row]:
    """A counterexample's A, its B if a row of that is named, and the named rows."""
    named = evidence.get("rows", {})
    shown = "AB" if any(name.startswith("b") for name in named) else "A"
    rows = [(f"{key} =", str(evidence[key]).replace("'", ""), "") for key in shown if evidence.get(key)]
    return rows + [
        (f"{name} =", vector_text(evidence[name[0].upper()][k]), f"a row of {name[0].upper()}")
        for name, k in named.items()
    ]
