"""A calibration, with its files and frames, made into the plain document that the kernel reads."""

import re
from collections.abc import Mapping
from dataclasses import replace

from youngverify.files.formats.arrays import flattened, plain
from youngverify.files.formats.cells import is_number
from youngverify.files.formats.options import unboxed
from youngverify.files.grids.column_files import read_column_table
from youngverify.files.grids.column_tables import ColumnTable, cell_text, column_table_by_label
from youngverify.files.grids.labels import Labels, fold, listed, places_of
from youngverify.files.grids.sources import Folder, names_a_file
from youngverify.files.reading import inside
from youngverify.files.records.categories import matched
from youngverify.files.records.per_record import numbers_of_records
from youngverify.files.records.roster import Roster, roster_of
from youngverify.files.records.sum_lines import records_without_sums
from youngverify.files.records.targets import by_category, by_column
from youngverify.kernel.errors import InputError, brief
from youngverify.kernel.problems.forms import read_problem
from youngverify.kernel.problems.statement import StatedProblem

_EACH = ("design_weights", "q", "lower", "upper")
_TARGETS = ("totals", "shares")
_RECORD = re.compile(r"(?<=record )([0-9]+)(?= has)|(?<=\]\[)([0-9]+)\](?=: )")


class Survey:
    """Reads the keys of a calibration. Only the columns in use are passed on."""

    def __init__(self, values: Mapping[object, object], folder: Folder, labels: Labels | None) -> None:
        self._values, self._folder = dict(values), folder
        self.notes: list[str] = []
        self._read_settings()
        self._targets = {key: by_column(values[key], key, folder) for key in _TARGETS if key in values}
        named = {key: name for key in _EACH if isinstance(name := unboxed(values.get(key)), str)}
        wanted = [*named.values(), *(name for table in self._targets.values() for name in table)]
        with inside("data"):
            self._source = folder.source(values["data"])
            with self._source.named():
                self._table = self._read_table(wanted)
                used = [j for name in wanted for j in places_of(name, self._table.names)]
                if self._table.lines or self._table.is_typed:  # what is typed into a problem is meant as it stands
                    self._table = records_without_sums(self._table, used, self._source.choice.totals)
                self.roster = _with_labels(roster_of(self._table, self._source.choice, used), labels)
        self.notes[:0] = self._source.noted("data", self._table.notes)
        self._data: dict[str, list[object]] = {}
        self._numeric: dict[str, int] = {}  # the place of each column that is read as numbers
        self._read_targets()
        for key in _EACH:
            if key in values:
                self._read_each(key)
        spelt: list[str] = []
        with inside("data"), self._source.named():
            numbers = self._table.numbers(self._numeric.values(), notes=spelt)
        self._data = dict(zip(self._numeric, numbers, strict=True)) | self._data
        self.notes += self._source.noted("data", spelt)

    def _read_settings(self) -> None:
        values = self._values
        for key in values.keys() & {"distance", "missing"}:
            values[key] = word.strip().lower() if isinstance(word := unboxed(values[key]), str) else word
        if "population" in values:
            values["population"] = unboxed(plain(values["population"]))
        if "bounds" in values:
            values["bounds"] = flattened(plain(values["bounds"]))

    def _read_table(self, wanted: list[str]) -> ColumnTable:
        choice = self._source.choice
        if choice.column is not None or choice.fill is not None or choice.repeated or choice.header is False:
            raise InputError(
                "records need their header, and take only the options sheet, index, totals, decimal and comments"
            )
        table = read_column_table(self._source, "data", wanted, self._values.get("missing") == "drop")
        table = table or column_table_by_label(self._source.value)
        if table is None:
            raise InputError('expected a file, a data frame or columns by name, as in {"region": ["N", "S"]}')
        return table

    def _find(self, key: str, name: str) -> int:
        try:
            return self._table.find(name)
        except InputError as error:
            raise InputError(f"{key}: {str(error).replace('it has', 'data has', 1)}") from None

    def _read_targets(self) -> None:
        places: dict[int, str] = {}
        for key, table in self._targets.items():
            for name, wanted in table.items():
                j = self._find(key, name)
                if places.setdefault(j, name) != name:
                    raise InputError(f"{key}: {brief(name)} and {brief(places[j])} are the same column")
                with inside("data"):
                    cells = self._table.cells(j)
                with inside(where := f"{key}[{brief(name)}]"):
                    table[name] = numbers = by_category(
                        wanted, name, cells, self._folder, self.notes, where, key == "shares"
                    )
                if isinstance(numbers, dict):
                    self._read_categories(name, cells, list(numbers))
                else:
                    self._numeric[name] = j
            self._values[key] = table
        if "tolerances" in self._values:
            tolerances = by_column(self._values["tolerances"], "tolerances", self._folder)
            spelling = {fold(name): name for name in places.values()}
            spelt = {name if name in places.values() else spelling.get(fold(name), name): name for name in tolerances}
            if len(spelt) < len(tolerances):
                raise InputError("tolerances: a column is given twice, in different spellings")
            self._values["tolerances"] = {name: unboxed(plain(tolerances[own])) for name, own in spelt.items()}

    def _read_categories(self, name: str, cells: list[object], targets: list[str]) -> None:
        column, loose = matched(cells, targets, self._table.is_typed)
        self._data[name] = list(column)
        if pairs := [f"{brief(own)} as {brief(target)}" for own, target in loose.items()]:
            self.notes.append(f"data: in the column {brief(name)}, read {listed(pairs)}")

    def _read_each(self, key: str) -> None:
        value = unboxed(self._values[key])
        if isinstance(value, str) and (value in self._table.names or not (is_number(value) or names_a_file(value))):
            self._values[key], self._numeric[value] = value, self._find(key, value)
            if value in self._data and self._table.is_typed:  # as a category, a double would lose its last digits
                cells = zip(self._table.cells(self._numeric.pop(value)), self._data[value], strict=True)
                self._set_each(key, [None if category is None else cell for cell, category in cells])
            return
        with inside(key):
            source = self._folder.source(value)
        if source.path is None and getattr(source.value, "ndim", 0) == 0 and not _is_collection(source.value):
            self._values[key] = plain(value)
            return
        numbers, notes = numbers_of_records(source, key, self.roster)
        self.notes += notes
        self._set_each(key, numbers)

    def _set_each(self, key: str, numbers: list[object]) -> None:
        """Only a column of the records may have gaps."""
        self._values[key] = numbers
        if any(number is None for number in numbers):
            name = key
            while name in self._table.names or name in self._data or name in self._numeric:
                name += "'"
            self._values[key], self._data[name] = name, numbers

    def statement(self) -> StatedProblem:
        data = self._data or {self._table.names[-1]: [None] * self.roster.count}
        try:
            return read_problem(self._values | {"data": data})
        except InputError as error:
            raise InputError(_RECORD.sub(self._located, str(error), count=1)) from None

    def _located(self, match: re.Match[str]) -> str:
        """A record's number, with its label and its line."""
        k, labels = int(match[1] or match[2]), self.roster.labels
        if k >= self.roster.count:
            return match[0]
        parts = [f"{labels.name or 'label'} {cell_text(labels.values[k])}"] if labels else []
        parts += [f"{self._table.place(k)} of {self._source.choice.file}"] if self._table.lines else []
        return f"{match[0]} ({', '.join(parts)})" if parts else match[0]


def _is_collection(value: object) -> bool:
    return isinstance(value, list | tuple | range | Mapping)


def _with_labels(roster: Roster, labels: Labels | None) -> Roster:
    if labels is None:
        return roster
    if len(labels.values) != roster.count:
        raise InputError(f"it has {roster.count:,} records, but labels has {len(labels.values):,}")
    return replace(roster, labels=labels, identifiers=(*filter(None, [roster.labels]), *roster.identifiers))
