"""The records of a calibration: columns by name, as numbers or as categories, and which records lack a value."""

from collections.abc import Mapping, Sequence
from math import inf
from operator import eq

from flint import fmpq

from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.exact.numbers import Vector, exact, exact_vector, to_json, to_text
from youngverify.kernel.exact.vectors import taken
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.arrays import Array, read_array, require_size
from youngverify.kernel.problems.statement import Given

_INFINITIES = {"lower": -inf, "upper": inf}


def category(value: object, where: str) -> str:
    """A cell as the name of a category. Text stays as it is, and a number gets its shortest exact spelling."""
    if isinstance(value, str | bool):
        return value if isinstance(value, str) else str(value).lower()
    return to_text(exact(value, where))


def _is_missing(value: object) -> bool:
    return value is None or value == "" or value != value


def _gaps(column: Sequence[object]) -> list[int]:
    """The places of the missing values."""
    is_whole = all(column) and all(map(eq, column, column))
    return [] if is_whole else [k for k, value in enumerate(column) if _is_missing(value)]


class Records:
    """The records of a calibration, by column.

    `kept` are the places of those that have every value in use. What is read is for those alone.
    """

    def __init__(self, data: object, used: Mapping[str, str], drops: bool) -> None:
        """`used` has the key that names each column."""
        if not isinstance(data, Mapping) or not data or not all(isinstance(c, list | tuple) for c in data.values()):
            raise InputError('data: expected columns by name, as in {"region": ["N", "S"], "size": [3, 8]}')
        self._data, self.count = data, len(next(iter(data.values())))
        for name, column in data.items():
            if len(column) != self.count or not column:
                raise InputError(
                    f"data: the column {brief(name)} has {len(column)} records, not {self.count or 'some'}"
                )
        require_size("data", 0, self.count, 0)
        lacking: set[int] = set()
        for name, key in used.items():
            if name not in data:
                raise InputError(f"{key}: data has no column {brief(name)}; {suggestion(name, list(map(str, data)))}")
            gaps = _gaps(data[name])
            if gaps and not drops:
                others = f", and so do {len(gaps) - 1:,} more records" if gaps[1:] else ""
                raise InputError(
                    f"data: record {gaps[0]} has a missing value in the column {brief(name)}{others}; "
                    'to give such records the weight 0, add "missing": "drop"'
                )
            lacking.update(gaps)
        self.kept = [k for k in range(self.count) if k not in lacking]
        self._read: dict[str, Given] = {}

    def given(self) -> dict[str, Given]:
        """The columns that were read. With none, one of gaps says how many records there are."""
        return self._read or {str(next(iter(self._data))): [None] * self.count}

    def numbers(self, name: str) -> Vector:
        """A column as numbers. True counts as 1."""
        column = self._data[name]
        gaps = set(_gaps(column)) if len(self.kept) < self.count else ()
        if gaps or bool in set(map(type, column)):
            column = [0 if k in gaps else int(v) if isinstance(v, bool) else v for k, v in enumerate(column)]
        values = exact_vector(column, f"data[{brief(name)}]")
        written = [None if k in gaps else text for k, text in enumerate(to_json(values))] if gaps else None
        self._keep(name, written or Array(values, (self.count,)), is_category=False)
        return self.of_kept(values)

    def categories(self, name: str) -> list[str]:
        """A column as the names of categories."""
        where = f"data[{brief(name)}]"
        if len(self.kept) == self.count and set(map(type, column := self._data[name])) == {str} and all(column):
            self._keep(name, texts := list(column), is_category=True)
            return texts
        texts = [None if _is_missing(value) else category(value, where) for value in self._data[name]]
        self._keep(name, texts, is_category=True)
        return [str(texts[k]) for k in self.kept]

    def _keep(self, name: str, written: Given, is_category: bool) -> None:
        """Notes how a column is written. One that serves in both ways is written as categories.

        Their text still reads as the same numbers.
        """
        if is_category or name not in self._read:
            self._read[name] = written

    def of_kept(self, values: Sequence[fmpq]) -> Vector:
        """Of a value for each record, those of the records that are kept."""
        return taken(values, self.kept)

    def each(self, document: Document, key: str) -> tuple[Given, Vector]:
        """One number for each record, from a column's name, a list or a single number; and how that is written."""
        if (name := column_named(document, key)) is not None:
            return name, self.numbers(name)
        array = read_array(document, key, (self.count,), _INFINITIES.get(key))
        return array, self.of_kept(array.spread(self.count))


def column_named(document: Document, key: str) -> str | None:
    """The column that a key names, if any. Text is a name, unless it is a number and no column has it."""
    value, data = document.get(key), document["data"]
    if not isinstance(value, str) or not isinstance(data, Mapping):
        return None
    try:
        read_array(document, key, (), _INFINITIES.get(key))
    except InputError:
        return value
    return value if value in data else None
