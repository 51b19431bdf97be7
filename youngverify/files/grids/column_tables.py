"""Columns by name, with a line for each record or for each cell of a table."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING, TypeAlias, cast

from youngverify.files.formats.arrays import plain
from youngverify.files.formats.cells import is_missing, is_numeral
from youngverify.files.formats.numerals import Notation, only_spelling
from youngverify.files.formats.options import is_pandas, unboxed
from youngverify.files.grids.labels import Labels, places_of
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief, suggestion

if TYPE_CHECKING:
    import pandas as pd

Column: TypeAlias = "Sequence[object] | pd.Series | pd.Index"

ROW_NAME = "_row"  # jsonlite's
_TRUTH = {"true": 1, "false": 0}


def cell_text(cell: object) -> str:
    """As a label. pandas makes doubles of the codes in a column that has a gap."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return str(int(cell))
    return "" if cell is None else str(cell).strip().removesuffix(" 00:00:00")


@dataclass(frozen=True)
class ColumnTable:
    """A table as columns by name, with a line for each record or for each cell of an array."""

    names: Sequence[str]
    columns: Sequence[Column]
    indexed: int = 0  # so many columns in front are a frame's index or a file's row names
    across: Sequence[Labels] = ()  # the levels of a frame's header, over the other columns
    is_typed: bool = False  # it has its own mark for a missing value, so that no text is one
    notation: Notation | None = None  # of a file
    lines: Sequence[int] = ()  # where each entry stands in a file
    notes: tuple[str, ...] = ()

    @property
    def count(self) -> int:
        return len(self.columns[0])

    def find(self, name: str) -> int:
        places = places_of(name, self.names)
        if len(places) > 1:
            raise InputError(f"several columns have the name {brief(name)}")
        if not places:
            raise InputError(f"it has no column {brief(name)}; {suggestion(name, filter(None, self.names[:200]))}")
        return places[0]

    def place(self, k: int) -> str:
        return f"line {self.lines[k]}" if self.lines else f"row {k}"

    def cells(self, j: int, most: int | None = None) -> list[object]:
        """Plain values, with None for a missing one."""
        column = self.columns[j]
        if not isinstance(column, Sequence):
            column = column.array[:most]
            cells = column.tolist()
            for k in column.isna().nonzero()[0].tolist():
                cells[k] = None
        else:
            cells = list(column[:most])
        if self.lines or set(map(type, cells)) <= {str, int, bool, type(None)}:
            return cells
        return [None if cell != cell else cell for cell in (c if type(c) is float else plain_cell(c) for c in cells)]

    def texts(self, j: int, most: int | None = None) -> list[str]:
        return list(map(cell_text, self.cells(j, most)))

    def text(self, k: int, j: int) -> str:
        column = self.columns[j]
        cell = column[k] if isinstance(column, Sequence) else column.array[k]
        try:
            cell = plain_cell(cell)
        except InputError:  # a column that is not in use may hold anything
            return str(cell)
        return cell_text(cell if cell == cell else None)

    def words(self, j: int) -> set[str]:
        """The different texts in a column, but for those that end in a digit."""
        column = self.columns[j]
        if not isinstance(column, Sequence):
            column = column.tolist() if column.dtype.kind == "O" else []
        return {cell.strip() for cell in column if isinstance(cell, str) and not cell[-1:].isdigit()}

    def without(self, places: Sequence[int]) -> "ColumnTable":
        if not places:
            return self
        kept = sorted(set(range(self.count)).difference(places))
        columns = [[c[k] for k in kept] if isinstance(c, Sequence) else c.take(kept) for c in self.columns]
        return replace(self, columns=columns, lines=[self.lines[k] for k in kept] if self.lines else ())

    def numbers(
        self, columns: Iterable[int], are_alike: bool = False, notes: list[str] | None = None
    ) -> list[list[object]]:
        """With None for a missing value. Other text that is no number is left for the caller to refuse.

        With `are_alike` the columns hold one quantity, so the size of one tells how to read `1.200` in another.
        How marks were read is added to the `notes`.
        """
        found = [self.cells(j) for j in columns]
        if self.notation:
            spelling = only_spelling([list(chain(*found))] if are_alike else found, self.notation)
            found = list(map(spelling.applied, found)) if spelling.changes else found
            if notes is not None:
                notes += spelling.notes
        texts = list(dict.fromkeys(cell for column in found for cell in column if isinstance(cell, str)))
        changes: dict[object, object] = {}
        for text in texts:
            if not text[:1].isdigit():
                word = text.strip().lower()
                changes[text] = None if is_missing(word) or word == "nan" else _TRUTH.get(word, text)
        return [
            [changes.get(c, c) if isinstance(c, str) else int(c) if isinstance(c, bool) else c for c in column]
            for column in found
        ]

    def is_text(self, j: int) -> bool:
        """Whether most of its cells are words, so that one damaged number does not make labels of the others."""
        cells = [
            cell for cell in self.cells(j, min(500, 20 + 20_000 // len(self.names))) if cell is not None and cell != ""
        ]
        return 2 * sum(map(_is_word, cells)) > len(cells)


def _is_word(cell: object) -> bool:
    if isinstance(cell, str):
        return not is_numeral(cell) and not is_missing(cell)
    return isinstance(cell, bool) or not hasattr(cell, "__float__")


def plain_cell(cell: object) -> object:
    """One value of Python's own. True stays so, since it may be a category."""
    if getattr(cell, "ndim", None) == 0 and getattr(cell, "dtype", None) == "bool":
        return bool(cell)
    if type(cell).__name__ in ("NAType", "NaTType"):
        return None
    cell = unboxed(plain(cell))
    if isinstance(cell, list | tuple | Mapping | set):
        raise InputError(f"expected one value in each cell, found {brief(cell)}")
    return cell.decode(errors="replace") if isinstance(cell, bytes) else cell


def column_table_of(value: object) -> ColumnTable | None:
    """The columns of a pandas object, a dict of lists, a list of records or a structured array, or else None."""
    if is_pandas(value):
        table = _from_pandas(cast("pd.DataFrame", value))
    elif fields := getattr(getattr(value, "dtype", None), "names", None):
        table = _from_columns({name: cast(Mapping[str, object], value)[name] for name in fields})
    elif isinstance(value, Mapping) and value and all(map(_is_column, value.values())):
        table = _from_columns(value)
    elif isinstance(value, list | tuple) and value and all(isinstance(record, Mapping) for record in value):
        names = dict.fromkeys(name for record in value for name in record)
        table = _from_columns({name: [record.get(name) for record in value] for name in names})
    else:
        return None
    if len(table.columns) == table.indexed or not table.count:
        raise InputError("it holds no records")
    return table


def column_table_by_label(value: object) -> ColumnTable | None:
    """From a frame's `to_dict()` or `to_json()`, where each column has its cells under the records' labels."""
    if not isinstance(value, Mapping) or not all(isinstance(column, Mapping) and column for column in value.values()):
        return None
    labels = list(dict.fromkeys(label for column in value.values() for label in column))
    columns = {name: list(map(column.get, labels)) for name, column in value.items()}
    return column_table_of({ROW_NAME: list(map(str, labels))} | columns) if columns else None


def column_table_by_tuples(value: Mapping[object, object]) -> ColumnTable | None:
    """Numbers by name, nested or under tuples."""
    if column_table_of(value):
        return None
    lines: list[tuple[object, ...]] = [(value,)]
    for _ in range(limits.AXES):
        tables = [(line[:-1], line[-1]) for line in lines if isinstance(line[-1], Mapping)]
        if len(tables) < len(lines):
            break
        lines = [
            (*labels, *(key if isinstance(key, tuple) else [key]), unboxed(part))
            for labels, table in tables
            for key, part in table.items()
        ]
    if len(set(map(len, lines))) != 1:
        raise InputError("expected as many labels for each number")
    return ColumnTable([""] * len(lines[0]), list(zip(*lines, strict=True)), len(lines[0]) - 1)


def _is_column(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1


def _from_array(column: object) -> list[object]:
    cells = cast(list[object], plain(column))
    return list(map(bool, cells)) if getattr(column, "dtype", None) == "bool" else cells


def _index_columns(index: "pd.Index") -> tuple[list[str], list[Column]]:
    """Row numbers from 0 are no column."""
    if index.names == [None] and index.dtype.kind in "iu" and index.tolist() == list(range(len(index))):
        return [], []
    return list(map(cell_text, index.names)), [index.get_level_values(k) for k in range(index.nlevels)]


def _from_pandas(value: "pd.DataFrame") -> ColumnTable:
    frame = value.to_frame("" if value.name is None else value.name) if value.ndim == 1 else value
    names, columns = _index_columns(frame.index)
    across = [
        Labels(tuple(map(cell_text, frame.columns.get_level_values(k))), cell_text(name) or None)
        for k, name in enumerate(frame.columns.names)
    ]
    own = [" / ".join(filter(None, parts)) for parts in zip(*(level.values for level in across), strict=True)]
    return ColumnTable([*names, *own], [*columns, *(c for _, c in frame.items())], len(names), across, is_typed=True)


def _from_columns(table: Mapping[object, object]) -> ColumnTable:
    series = [cast("pd.Series", column) for column in table.values() if is_pandas(column)]
    if not all(column.index.equals(series[0].index) for column in series):
        raise InputError("its columns are series with different indexes; join them in one data frame")
    names, columns = _index_columns(series[0].index) if series else ([], [])
    if ROW_NAME in table:
        names, columns = [""], [cast(Sequence[object], table[ROW_NAME])]
    indexed = len(names)
    for name, column in table.items():
        if name != ROW_NAME:
            names.append(cell_text(name))
            columns.append(column if isinstance(column, Sequence) or is_pandas(column) else _from_array(column))
    for name, column in zip(names, columns, strict=True):
        if len(column) != len(columns[0]):
            raise InputError(f"the column {brief(name)} has {len(column)} records, not {len(columns[0])}")
    return ColumnTable(names, columns, indexed)
