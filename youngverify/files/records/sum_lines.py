"""A spreadsheet's lines of sums among the records of a calibration."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from youngverify.files.formats.cells import (
    approx,
    counts_from,
    is_numeral,
    is_total,
    is_whole,
    mentions_a_total,
    plain_number,
)
from youngverify.files.grids.column_tables import ColumnTable
from youngverify.files.grids.sums import ROUNDING_IF_NAMED, Numbers, approx_numbers, are_sums, sums_of_the_rest
from youngverify.kernel.errors import InputError, brief

_STATISTIC = re.compile(r"(?:mean|average|median)s?:?", re.IGNORECASE)
_HOW_TO_CHOOSE = 'choose with the option "totals": true to pass it over, or false to read it'


def _is_sum_or_mean(numbers: Numbers, k: int) -> bool:
    """Beside its sums, a line may have averages."""
    others = np.delete(numbers, k)
    is_mean = np.ptp(others) > 0 and abs(others.mean() - numbers[k]) <= ROUNDING_IF_NAMED * abs(numbers[k])
    return bool(is_mean or sums_of_the_rest(numbers)[k])


def records_without_sums(
    table: ColumnTable, used: Collection[int], totals: bool | None, expected: int | None = None
) -> ColumnTable:
    """The records that are no line of sums. One that may be either is an error, unless the `expected` count tells.

    `used` are the columns that the problem needs, and `totals` is the user's word on whether there are sums.
    """
    if totals is False or table.count < 2:
        return table
    search = _Search(table)
    places, question = search.named() or search.unnamed(used) or search.unlabelled(used) or ([], "")
    if totals:
        places = places or [table.count - 1]
    elif question and expected == table.count:
        places = []
    elif question and expected != table.count - len(places):
        raise InputError(f"{table.place(places[0])} {question}; {_HOW_TO_CHOOSE}")
    notes = [f"passed over {table.place(k)} ({brief(search.line(k))}) as a total" for k in places[:3]]
    return replace(table.without(places), notes=(*table.notes, *notes, *search.notes))


_Found = tuple[list[int], str]  # the places of sums, and what leaves that in doubt, if anything does


class _Search:
    """Looks for lines of sums among records."""

    def __init__(self, table: ColumnTable) -> None:
        self._table = table
        self._columns = range(len(table.names))
        self.notes: list[str] = []

    def _cells(self, k: int) -> list[str]:
        return [self._table.text(k, j) for j in self._columns]

    def line(self, k: int) -> str:
        return " ".join(filter(None, self._cells(k)[:8]))

    def _readings(self, j: int) -> list[Numbers]:
        """The column's numbers, under each decimal mark that it may have."""
        cells = self._table.cells(j)
        sample = [str(cell) for cell in cells[:200] if is_numeral(cell) and not is_whole(cell)]
        marks = [mark for mark in ".," if sample and all(plain_number(cell, mark) for cell in sample)]
        return [approx_numbers(cells, mark) for mark in marks or "."]

    def _summed(self, k: int) -> list[int]:
        """The columns in which that line has a number, other than a frame's index and row numbers."""
        cells = self._cells(k)
        return [j for j in self._columns[self._table.indexed :] if is_numeral(cells[j]) and approx(cells[j])]

    def named(self) -> _Found | None:
        """The lines with a word like "Total" where the first words of a line stand."""
        table = self._table
        for j in self._columns[:4]:
            words = {word for word in table.words(j) if mentions_a_total(word) or _STATISTIC.fullmatch(word)}
            labels = table.texts(j) if words else []
            places = [k for k, text in enumerate(labels) if text in words]
            if 0 < 2 * len(places) <= table.count and (found := self._judged(places, labels, j)):
                return found
        return None

    def _judged(self, places: list[int], labels: Sequence[str], column: int) -> _Found | None:
        first, checks = places[0], []
        for j in self._summed(first):
            if j > column or not any(map(is_numeral, self._cells(first)[column:])):
                checks.append(any(are_sums(numbers, places) for numbers in self._readings(j)))
        called = f"has the label {brief(labels[first])}"
        if checks and all(checks):
            return places, ""
        if any(checks):
            return places, f"{called}, but the others add up to it in only some columns"
        # Otherwise a word that several lines have is a category, and so may "all" be.
        alone = [k for k in places if is_total(labels[k]) or _STATISTIC.fullmatch(labels[k])]
        is_first = alone and not any(cell and not is_numeral(cell) for cell in self._cells(alone[0])[:column])
        if not is_first or len({labels[k] for k in alone}) < len(alone):
            return None
        if [labels[k].lower() for k in alone] == ["all"]:
            place, word = self._table.place(alone[0]), brief(labels[alone[0]])
            self.notes.append(f"{place} starts with {word}, and was read as data, as the others do not add up to it")
            return None
        return alone, f"has the label {brief(labels[alone[0]])}, but the others do not add up to it"

    def unnamed(self, used: Collection[int]) -> _Found | None:
        """A line that holds the sum of all others in a column in use."""
        for numbers in self._numbers_in(used):
            places = np.flatnonzero(sums_of_the_rest(numbers))
            if len(places) and np.count_nonzero(numbers) > 2 and (found := self._compared(int(places[-1]), used)):
                return found
        return None

    def unlabelled(self, used: Collection[int]) -> _Found | None:
        """Several lines without a first cell that hold subtotals."""
        places = [k for k, text in enumerate(self._table.texts(0)) if not text]
        if len(places) > 1 and any(
            numbers[places].any() and are_sums(numbers, places) for numbers in self._numbers_in(used)
        ):
            return places, f"({brief(self.line(places[0]))}) may be a record, or the sums of other lines"
        return None

    def _numbers_in(self, columns: Collection[int]) -> Iterator[Numbers]:
        return (numbers for j in columns if not self._table.is_text(j) for numbers in self._readings(j))

    def _compared(self, k: int, used: Collection[int]) -> _Found | None:
        """That line, if it is sums. They may come about by chance, as in 10, 20, 30, so its other cells count too."""
        table, cells, summed = self._table, self._cells(k), self._summed(k)
        has_a_category = any(cells[j] and table.is_text(j) for j in used if j)
        is_numbered = table.count < 4 and counts_from(1, table.texts(0))  # as 3 is 1 + 2
        if not summed or has_a_category or is_numbered:
            return None
        is_odd = False
        for j in range(summed[-1]):
            if not is_numeral(cells[j]):
                patterns = list(map(_pattern, table.texts(j)))
                own = patterns.pop(k)
                if own and own in patterns:
                    return None
                is_odd |= own not in patterns and (not own or (len(set(patterns)) == 1 and "0" in patterns[0]))
        checks = [any(_is_sum_or_mean(numbers, k) for numbers in self._readings(j)) for j in summed]
        evidence = [is_odd, all(checks) and table.count > 3, all(checks) and len(checks) > 1]
        if all(evidence):
            return [k], ""
        return (
            ([k], f"({brief(self.line(k))}) may be a record, or the sums of the other lines") if any(evidence) else None
        )


def _pattern(label: str) -> str:
    """What labels of one series share, such as H1 and H2, or A and B."""
    return "A" if len(label) == 1 and label.isascii() and label.isalpha() else re.sub("[0-9]+", "0", label)
