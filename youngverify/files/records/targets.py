"""The totals, shares and tolerances of a calibration, from dicts, series, frames and files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from youngverify.files.axes import Along
from youngverify.files.formats.arrays import plain
from youngverify.files.formats.cells import is_missing
from youngverify.files.formats.options import is_pandas, unboxed
from youngverify.files.grids.choosing import two_ways
from youngverify.files.grids.column_files import read_column_table
from youngverify.files.grids.column_tables import ColumnTable, cell_text, column_table_of, plain_cell
from youngverify.files.grids.readings import Candidates, Reading
from youngverify.files.grids.sources import Folder, Source, is_labelled, names_a_file
from youngverify.files.reading import inside
from youngverify.files.records.categories import category_text, loosely
from youngverify.files.records.sum_lines import records_without_sums
from youngverify.kernel.errors import InputError, brief


def _by_name(pairs: Iterable[tuple[str, object]], kind: str) -> dict[str, object]:
    table: dict[str, object] = {}
    for name, value in pairs:
        if name in table:
            raise InputError(f"the {kind} {brief(name)} is given twice")
        table[name] = value
    return table


def _has_options(value: object) -> bool:
    """A column or a category may be called "file" too."""
    return isinstance(value, Mapping) and (
        names_a_file(unboxed(value.get("file"))) or getattr(value.get("frame"), "ndim", 0) > 1
    )


def by_column(value: object, key: str, folder: Folder) -> dict[str, object]:
    """A table has a line for each target: the column, its category if it has any, and the number."""
    with inside(key):
        if isinstance(value, Mapping) and not _has_options(value):
            return _by_name(((cell_text(name), part) for name, part in value.items()), "column")
        is_table = isinstance(value, Mapping) or is_labelled(value) or names_a_file(unboxed(value))
        source = _allowing_percent(folder.source(value) if is_table else Source(value), key == "shares")
        with source.named():
            table = read_column_table(source, key)
            if table is None:
                raise InputError(f"expected a table whose keys are the names of columns, found {brief(value)}")
            return _listed_targets(table, source)


def _allowing_percent(source: Source, are_shares: bool) -> Source:
    """Shares are scaled, so 51% may be read as 51."""
    return replace(source, choice=replace(source.choice, percent=are_shares))


def _listed_targets(table: ColumnTable, source: Source) -> dict[str, object]:
    columns = list(range(len(table.names)))
    if table.indexed == 1 and not table.is_text(0) and len(columns) > 2:
        columns.pop(0)
    numeric = [j for j in columns if not table.is_text(j) and any(table.texts(j))] or columns
    last = numeric[-1] if source.choice.column is None else table.find(str(source.choice.column))
    labels = list(map(table.find, source.choice.label_columns)) or [j for j in columns if j < last]
    labels = labels or [j for j in columns if j > last]
    if len(labels) not in (1, 2):
        raise InputError(
            "expected a line for each target: the column's name, its category if it has any, and a number; "
            'the options "index" and "column" can say where they stand'
        )
    if source.choice.totals:
        table = records_without_sums(table, [last], totals=True)
    if table.lines and table.names[last][:1].isdigit() and table.names[last] != "0":
        raise InputError("its first line has a number, so it is no header; add one")
    lines: dict[str, list[tuple[str, object]]] = {}
    categories = list(map(category_text, table.cells(labels[1]))) if labels[1:] else [""] * table.count
    targets = zip(table.texts(labels[0]), categories, table.numbers([last])[0], strict=True)
    for k, (name, category, number) in enumerate(targets):
        if not name or number is None:
            lacking = f"a number for {brief(f'{name} {category}'.strip())}" if name else "the name of a column"
            raise InputError(f"{table.place(k)} lacks {lacking}")
        lines.setdefault(name, []).append((category, number))
    return {
        name: pairs[0][1] if len(pairs) == 1 and is_missing(pairs[0][0]) else _by_name(pairs, "category")
        for name, pairs in lines.items()
    }


def by_category(
    value: object, name: str, cells: Sequence[object], folder: Folder, notes: list[str], where: str, are_shares: bool
) -> object:
    """A number for each category, or the one total of a column of numbers."""
    if isinstance(value, Mapping) and not _has_options(value):
        pairs = ((category_text(plain_cell(label)), unboxed(plain(number))) for label, number in value.items())
        return _by_name(pairs, "category")
    if (
        is_pandas(value)
        and getattr(value, "ndim", 0) == 1
        and (series := column_table_of(value))
        and series.indexed < 2
    ):
        labels = series.cells(0) if series.indexed else range(series.count)
        return _by_name(zip(map(category_text, labels), series.cells(-1), strict=True), "category")
    if not (isinstance(value, Mapping) or is_labelled(value) or names_a_file(unboxed(value))):
        return unboxed(plain(value))
    source = _allowing_percent(folder.source(value), are_shares)
    found = source.read(name, [(Along.CONSTRAINTS,)])
    if not isinstance(found, Candidates) or not (readings := [reading for reading in found.readings if reading.labels]):
        raise InputError("expected a number for each category, beside its name")
    categories = {loosely(category_text(cell)) for cell in set(cells)} - {""}

    def misfit(reading: Reading) -> tuple[int, int]:
        own = set(map(loosely, reading.labels[Along.CONSTRAINTS].values))
        return len(own ^ categories), sum(reading.doubts.values())

    best = min(readings, key=misfit)
    for rival in readings:
        if misfit(rival) == misfit(best) and rival.plain() != best.plain():
            raise InputError(two_ways(found, best, rival))
    notes += source.noted(where, best.notes)
    return _by_name(zip(best.labels[Along.CONSTRAINTS].values, best.array.tolist(), strict=True), "category")
