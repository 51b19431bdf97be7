"""A table as a rectangle of cells, each known to be a number or not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from youngverify.files.cells import NUMBER, is_numeral
from youngverify.files.grid import Row
from youngverify.files.headers import Table
from youngverify.files.labels import Labels
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError


@dataclass(frozen=True)
class Sheet:
    """A rectangle of cells under its header. Which columns hold labels is still open."""

    cells: NDArray[np.object_]  # with two axes
    numeric: NDArray[np.bool_]  # which of them are numbers, in any spelling
    header: Sequence[Sequence[str]] = ()  # each row is as wide as the cells
    guessed: bool = False  # the header's last row could be data
    rows: Sequence[Row] = ()  # where the cells stood in a file
    index: Labels | None = None  # those that a data frame keeps apart
    header_name: str | None = None
    may_split_numbers: bool = False


def sheets(tables: Sequence[Table]) -> Iterator[Sheet]:
    """For the ways to part one grid. They differ only in where the body starts, so its cells are judged once."""
    rows, width = max((table.body for table in tables), key=len), tables[0].width
    if len(rows) * width > 2 * limits.ENTRIES:
        raise InputError(f"{len(rows):,} rows of up to {width:,} cells are beyond the limit of {limits.ENTRIES:,}")
    flat = [cell for _, row in rows for cell in (row if len(row) == width else (row + [""] * width)[:width])]
    cells, numeric = np.array(flat, dtype=object), np.fromiter(map(bool, map(NUMBER.fullmatch, flat)), bool, len(flat))
    numeric[~numeric] = list(map(is_numeral, cells[~numeric]))
    for table in tables:
        own = (array.reshape(-1, width)[-len(table.body) :] for array in (cells, numeric))
        name = table.level_names[-1] if table.level_names else None
        yield Sheet(
            next(own), next(own), table.header, table.is_guessed, table.body, None, name, table.may_split_numbers
        )
