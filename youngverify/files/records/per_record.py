"""A number for each record of a calibration, in the records' order: design weights, bounds, or an answer."""

from collections.abc import Mapping
from contextlib import suppress

from youngverify.files.axes import Along
from youngverify.files.formats.arrays import flattened
from youngverify.files.formats.cells import is_numeral
from youngverify.files.formats.options import Choice
from youngverify.files.grids.alignment import order_by_labels
from youngverify.files.grids.choosing import chosen_readings, how_read, plainest
from youngverify.files.grids.column_files import read_column_table
from youngverify.files.grids.column_tables import ColumnTable
from youngverify.files.grids.labels import Labels, combined, fold, labels_of, places_of
from youngverify.files.grids.readings import Candidates, Reading
from youngverify.files.grids.sources import Source, is_labelled
from youngverify.files.reading import inside
from youngverify.files.records.roster import Roster, column_labels
from youngverify.files.records.sum_lines import records_without_sums
from youngverify.kernel.errors import InputError

_AXES = (Along.UNKNOWNS,)


def numbers_of_records(source: Source, key: str, roster: Roster) -> tuple[list[object], list[str]]:
    """A source's numbers in the records' order, with None for a missing value; and notes on how it was read."""
    with inside(key):
        values, labels, notes = _under_a_header(source, key, roster) or _as_a_vector(source, key, roster)
        theirs = labels and roster.counterpart(labels)
    order, note = order_by_labels(key, labels, "the records", theirs) if labels and theirs else (None, None)
    if len(values) != roster.count:
        raise InputError(f"{key}: expected {roster.count:,} entries, one for each record, found {len(values):,}")
    notes = source.noted(key, notes)
    if note:
        notes.append(f"{key}: {note}")
    return [values[k] for k in order] if order else values, notes


_Found = tuple[list[object], Labels | None, list[str]]


def _under_a_header(source: Source, key: str, roster: Roster) -> _Found | None:
    """A column of a frame, or of a file that has a header of words."""
    if not (source.is_table_file or is_labelled(source.value)) or source.choice.header is False:
        return None
    table = None
    with suppress(InputError):  # it may have no header; if it is at fault, reading it as a vector names the cause
        table = read_column_table(source, key, [key, *roster.columns[:50]], keeps_gaps=True)
    if table is None:
        return None
    with source.named():
        j = _column_of_values(table, source.choice, key, roster)
        if j is None or (table.lines and source.choice.column is None and not _is_name(table.names[j])):
            return None
        if table.lines:
            table = records_without_sums(table, [j], source.choice.totals, roster.count)
        notes = list(table.notes)
        [values] = table.numbers([j], notes=notes)
        return values, _own_labels(table, j, source.choice, roster), notes


def _is_name(text: str) -> bool:
    return text.lower() not in ("", "na") and not is_numeral(text)


def _column_of_values(table: ColumnTable, choice: Choice, key: str, roster: Roster) -> int | None:
    """The one that was chosen, or the only one of numbers, or the only new one, or the one named like the key."""
    if choice.column is not None:
        return table.find(str(choice.column))
    own = range(table.indexed, len(table.names))
    numeric = [j for j in own if len(own) == 1 or not table.is_text(j)]
    new = [j for j in numeric if not places_of(table.names[j], roster.columns)]
    named = [j for j in numeric if fold(table.names[j]) == key]
    return next((found[0] for found in (numeric, new, named) if len(found) == 1), None)


def _own_labels(table: ColumnTable, values: int, choice: Choice, roster: Roster) -> Labels | None:
    """A column that the records have too goes before an index, which may only count the lines."""
    chosen = list(map(table.find, choice.label_columns))
    for theirs in filter(None, (roster.labels, *roster.identifiers)):
        names = [level.name for level in theirs.levels or [theirs]]
        shared = [j for name in names if name for j in places_of(name, table.names) if j != values]
        if not chosen and len(shared) == len(names):
            chosen = shared
    if chosen:
        return combined([column_labels(table, j) for j in chosen])
    index = [labels_of(table.cells(j), table.names[j]) for j in range(table.indexed)]
    others = [j for j in range(table.indexed, len(table.names)) if j != values]
    if len(others) == 1 and all(level.automatic for level in index):
        return column_labels(table, others[0])
    return combined(index) if index else labels_of(range(table.count)) if table.is_typed else None


def _as_a_vector(source: Source, key: str, roster: Roster) -> _Found:
    if isinstance(source.value, Mapping) and is_labelled(source.value):
        [values] = ColumnTable([key], [list(source.value.values())]).numbers([0])
        return values, labels_of(list(source.value)), []
    found = source.read(key, [_AXES], roster.count)
    if not isinstance(found, Candidates):
        vector = flattened(found)
        return ColumnTable([key], [vector if isinstance(vector, list | tuple) else [vector]]).numbers([0])[0], None, []
    known = []
    for labels in (reading.labels.get(Along.UNKNOWNS) for reading in found.readings):
        with suppress(InputError):
            known += [{Along.UNKNOWNS: roster.counterpart(labels)}] if labels else []
    best = max(known, key=lambda labels: not labels[Along.UNKNOWNS].automatic, default={})
    sources = {"the records": Candidates("it", [Reading(None, _AXES, (roster.count,), best)]), key: found}
    if not (readings := chosen_readings(sources)):
        readings = plainest({key: found})
        cause = f"expected {roster.count:,} entries, one for each record"
        raise InputError("; ".join([cause, *how_read({key: found}, readings)]))
    return readings[key].array.tolist(), readings[key].labels.get(Along.UNKNOWNS), list(readings[key].notes)
