"""A file's table, a pandas object or numbers by name as a rectangle of cells, each known to be a number or not."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import NDArray

from youngverify.files.formats.arrays import plain
from youngverify.files.formats.cells import NUMBER, is_number, is_numeral
from youngverify.files.formats.grid import Row
from youngverify.files.formats.options import unboxed
from youngverify.files.grids.column_tables import ROW_NAME
from youngverify.files.grids.headers import HeadedTable
from youngverify.files.grids.labels import Labels, combined, labels_of
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief

if TYPE_CHECKING:
    import pandas as pd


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


def sheets(tables: Sequence[HeadedTable]) -> Iterator[Sheet]:
    """A sheet for each way to part one grid. They differ only in where the body starts, so cells are judged once."""
    rows, width = max((table.body for table in tables), key=len), tables[0].width
    if len(rows) * width > 2 * limits.ENTRIES:
        raise InputError(f"{len(rows):,} rows of up to {width:,} cells are beyond the limit of {limits.ENTRIES:,}")
    flat = [cell for _, row in rows for cell in (row if len(row) == width else (row + [""] * width)[:width])]
    cells, numeric = np.array(flat, dtype=object), np.fromiter(map(bool, map(NUMBER.fullmatch, flat)), bool, len(flat))
    numeric[~numeric] = list(map(is_numeral, cells[~numeric]))
    for table in tables:
        own_cells, own_numeric = (array.reshape(-1, width)[-len(table.body) :] for array in (cells, numeric))
        name = table.level_names[-1] if table.level_names else None
        yield Sheet(
            own_cells,
            own_numeric,
            table.header,
            table.is_guessed,
            table.body,
            header_name=name,
            may_split_numbers=table.may_split_numbers,
        )


def object_sheet(value: object) -> Sheet:
    """The sheet of a pandas object, of numbers by name, or of a list of records."""
    if isinstance(value, list):
        return _from_records(value)
    if not isinstance(value, Mapping):
        return _from_pandas(cast("pd.DataFrame", value))
    entries = [unboxed(plain(entry)) for entry in value.values()]
    return _sheet(entries, 1, index=_from_keys(list(value)))


def _from_keys(keys: Sequence[object]) -> Labels | None:
    """pandas' `to_dict` makes a tuple of the levels of an index, even of a single one."""
    tuples = [key for key in keys if isinstance(key, tuple)]
    if len(tuples) < len(keys) or len(set(map(len, tuples))) > 1:
        return labels_of(keys)
    return combined([labels_of(level) for level in zip(*tuples, strict=True)])


def _sheet(
    flat: Sequence[object],
    width: int,
    index: Labels | None,
    header: Sequence[Sequence[str]] = (),
    header_name: str | None = None,
) -> Sheet:
    if not flat:
        raise InputError("it holds no numbers")
    if nested := [cell for cell in flat if isinstance(cell, list | tuple | Mapping)]:
        raise InputError(f"expected a number under each label, found {brief(nested[0])}")
    flat = [
        cell.strip() if isinstance(cell, str) else int(cell) if cell is True or cell is False else cell for cell in flat
    ]
    flat = ["NA" if cell is None else cell for cell in flat]
    numeric = np.array(list(map(is_number, flat))).reshape(-1, width)
    return Sheet(np.array(flat, dtype=object).reshape(-1, width), numeric, header, index=index, header_name=header_name)


def _from_records(records: list[Mapping[object, object]]) -> Sheet:
    names = [name for name in dict.fromkeys(name for record in records for name in record) if name != ROW_NAME]
    index = labels_of([record.get(ROW_NAME, k) for k, record in enumerate(records)])
    flat = [record.get(name) for record in records for name in names]
    return _sheet(flat, len(names), header=[list(map(str, names))], index=index)


def _levels(index: "pd.Index") -> list[Labels]:
    names = [None if name is None else str(name) for name in index.names]
    return [labels_of(index.get_level_values(k).tolist(), name) for k, name in enumerate(names)]


def _from_pandas(value: "pd.Series | pd.DataFrame") -> Sheet:
    pandas = sys.modules["pandas"]
    frame = value.to_frame("values") if value.ndim == 1 else value
    if not frame.size:
        raise InputError("it holds no numbers")
    columns = _levels(frame.columns)
    index, header, name = combined(_levels(frame.index)), [level.values for level in columns], columns[-1].name
    cells = frame.to_numpy(dtype=object)
    if all(isinstance(kind, np.dtype) and kind.kind in "iuf" for kind in frame.dtypes):
        return Sheet(cells, np.ones(cells.shape, dtype=bool), header, index=index, header_name=name)
    dates = (pandas.Timestamp, pandas.Period, pandas.Interval)
    flat = [None if cell is pandas.NA else str(cell) if isinstance(cell, dates) else plain(cell) for cell in cells.flat]
    for j in range(cells.shape[1]):  # an empty cell among text is no number
        column = flat[j :: cells.shape[1]]
        if not all(map(is_number, column)):
            flat[j :: cells.shape[1]] = ["" if cell is None or cell != cell else cell for cell in column]
    return _sheet(flat, cells.shape[1], index, header, name)
