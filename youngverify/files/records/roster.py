"""What tells the records of a calibration apart: their labels, and any column in which no two agree."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from youngverify.files.formats.cells import counts_from, is_numeral, is_whole
from youngverify.files.formats.options import Choice
from youngverify.files.grids.column_tables import ColumnTable
from youngverify.files.grids.labels import Labels, combined, fold, overlap
from youngverify.kernel.errors import InputError, brief

_IDENTIFIER = re.compile(r"(?i:(?:.*[_. -])?id|id[_. -].*|name|label|record)|.*[a-z]I[dD]")
_SAMPLE = 500


@dataclass(frozen=True)
class Roster:
    """The records of a calibration: how many there are, and the columns that tell them apart."""

    count: int
    labels: Labels | None = None
    identifiers: tuple[Labels, ...] = ()  # the other columns in which no two records agree
    columns: tuple[str, ...] = ()  # the names of all
    is_frame: bool = False  # then even an index that only counts is matched by label, as pandas would

    def only(self, places: Sequence[int]) -> "Roster":
        labels = self.labels or _counting(0, self.count)
        others = self.identifiers if self.labels else (*self.identifiers, _counting(1, self.count))
        identifiers = tuple(column.taken(places) for column in others)
        return replace(self, count=len(places), labels=labels.taken(places), identifiers=identifiers)

    def counterpart(self, ours: Labels) -> Labels:
        """The labels of the records that an array's own are to be held against."""
        for theirs in filter(None, (self.labels, *self.identifiers)):
            if ours.name and fold(ours.name) == fold(theirs.name or ""):
                return theirs
        if ours.automatic and not self.is_frame:
            return _counting(0, self.count) if ours.values[0] == "0" else _counting(1, self.count)
        first = self.labels or _counting(0, self.count)
        if ours.automatic or (not first.automatic and _same(ours, first)):
            return first
        numberings = [_counting(start, self.count) for start in (0, 1) if not (self.labels and self.is_frame)]
        found = [theirs for theirs in self.identifiers if _same(ours, theirs)]
        if not (found and (ours.name or self.labels)):
            found += [theirs for theirs in numberings if _same(ours, theirs)]
        if len({theirs.folded for theirs in found}) > 1:
            ways = " and ".join(f"the column {brief(t.name)}" if t.name else "the records' numbers" for t in found[:2])
            raise InputError(f"its labels fit both {ways}; give them the name of the column that is meant")
        partly = (theirs for theirs in self.identifiers if (both := overlap(ours, theirs)) and both.convincing)
        return found[0] if found else next(partly, first)


def _counting(first: int, count: int) -> Labels:
    return Labels(tuple(map(str, range(first, first + count))), automatic=True)


def _same(ours: Labels, theirs: Labels) -> bool:
    return bool((both := overlap(ours, theirs)) and both.complete)


def column_labels(table: ColumnTable, j: int) -> Labels:
    """A column as labels."""
    return Labels(tuple(table.texts(j)), table.names[j] or None)


def _identifiers(table: ColumnTable) -> Iterator[tuple[int, Labels]]:
    for j in range(table.indexed, len(table.names)):
        with suppress(InputError):  # a column that is not in use may hold anything
            sample = table.texts(j, _SAMPLE)
            is_coded = all(is_whole(text) or (text and not is_numeral(text)) for text in sample)
            if is_coded and len(set(sample)) == len(sample):
                column = column_labels(table, j)
                if len(set(column.values)) == table.count:
                    yield j, column


def roster_of(table: ColumnTable, choice: Choice, used: Collection[int]) -> Roster:
    """The labels are the chosen columns, or the index, or a file's first column of words or one called like an id."""
    identifiers = dict(_identifiers(table))
    chosen = list(map(table.find, choice.label_columns)) or list(range(table.indexed))
    if choice.index and not chosen:
        chosen = [0]
    first = table.indexed
    is_named = first in identifiers and first not in used
    is_named = is_named and bool(_IDENTIFIER.fullmatch(table.names[first]) or table.is_text(first))
    is_counted = not first or counts_from(0, table.cells(0)) or counts_from(1, table.cells(0))
    if choice.index is False:
        chosen = []
    elif table.lines and is_named and is_counted and not (choice.index or choice.label_columns):
        chosen = [first]
    labels = combined([column_labels(table, j) for j in chosen])
    if labels and not labels.name and counts_from(0, labels.values):
        labels = None
    index = [column_labels(table, j) for j in range(table.indexed) if j not in chosen]
    others = [column for j, column in identifiers.items() if [j] != chosen]
    others += [column for column in index if len(set(column.values)) == table.count]
    return Roster(table.count, labels, tuple(others), tuple(table.names), table.is_typed)
