"""Rows of text cells, as a text file or a worksheet holds them, before anything is taken for a header or a number."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from youngverify.files.formats.cells import Doubt
from youngverify.files.formats.numerals import WORKSHEET, Notation
from youngverify.files.formats.options import Choice

Lines = Sequence[tuple[int, str]]  # of a text file, by number


class Row(NamedTuple):
    """The cells of one line, with its number in the file."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Grid:
    """One way to cut a source into cells. Blank rows and comments are left out."""

    rows: list[Row]
    delimiter: str = WORKSHEET
    doubt: int = Doubt.NONE
    notes: tuple[str, ...] = ()
    headed: bool = False  # the first row is no data, whatever it looks like
    comments: Sequence[Row] = ()
    unsure: Sequence[int] = ()  # the lines that start like a comment, but are built like data
    blanks: Sequence[int] = ()  # the lines that have only delimiters

    def notation(self, choice: Choice) -> Notation:
        return Notation(self.delimiter, choice.decimal, choice.percent)


class Cuts(NamedTuple):
    """The grids of a file: for each delimiter that may be meant, those that it gives. The likeliest comes first."""

    ways: Sequence[Iterable[Grid]]
    lines: Lines = ()


def filled(cells: Sequence[str]) -> int:
    """The length without the empty cells at the end."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return end
