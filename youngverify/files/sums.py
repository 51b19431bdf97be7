"""A spreadsheet's lines of sums, found by adding up the other lines, whatever their place or name."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from youngverify.files.candidates import Reading
from youngverify.files.cells import Doubt, approx, is_numeral, is_total, is_whole, mentions_a_total, plain_number
from youngverify.files.listings import Listing
from youngverify.files.request import MATRIX_ROWS, Along
from youngverify.kernel.errors import InputError, brief

Numbers = NDArray[np.float64]

# The rounding of a printed table, relative to the sum. A line that is not called a total has to come closer.
_ROUNDING_IF_NAMED, _ROUNDING = 1e-2, 3e-3
_STATISTIC = re.compile(r"(?:mean|average|median)s?:?", re.IGNORECASE)
_HOW_TO_CHOOSE = 'choose with the option "totals": true to pass it over, or false to read it'


def _numbers(cells: Sequence[object], decimal: str = ".") -> Numbers:
    """In doubles, with 0 for a cell that is no finite number."""
    try:
        numbers = np.array(cells, dtype=float) if decimal == "." else None
    except (TypeError, ValueError, OverflowError):
        numbers = None
    if numbers is None:
        known = {cell: approx(cell, decimal) for cell in set(cells)}
        numbers = np.array(list(map(known.__getitem__, cells)))
    return np.nan_to_num(numbers, nan=0, posinf=0, neginf=0).clip(-1e300, 1e300)


def _sums_of_the_rest(numbers: Numbers) -> NDArray[np.bool_]:
    """Which entries are the sum of all the others."""
    return np.abs(numbers.sum() - 2 * numbers) <= _ROUNDING * (np.abs(numbers).sum() - np.abs(numbers))


def _is_sum_or_mean(numbers: Numbers, k: int) -> bool:
    """Beside its sums, a line may have averages."""
    others = np.delete(numbers, k)
    is_mean = np.ptp(others) > 0 and abs(others.mean() - numbers[k]) <= _ROUNDING_IF_NAMED * abs(numbers[k])
    return bool(is_mean or _sums_of_the_rest(numbers)[k])


def _named_sums(numbers: Numbers, places: Sequence[int]) -> list[bool]:
    """For each place, whether its entry is a grand total, or a subtotal of the entries just before or just after it."""
    others = np.delete(numbers, places)
    runs = [numbers[start + 1 : stop] for start, stop in pairwise([-1, *places, len(numbers)])]
    whole = others.sum(), np.abs(others).sum()
    return [
        any(
            abs(total - numbers[place]) <= _ROUNDING_IF_NAMED * size
            for total, size in (whole, *((run.sum(), np.abs(run).sum()) for run in runs[k : k + 2]))
        )
        for k, place in enumerate(places)
    ]


class _Sums(NamedTuple):
    places: list[int]
    is_named: bool = False  # by a word like "Total"
    adds_up: bool = True


def with_and_without_totals(reading: Reading, totals: bool | None) -> list[Reading]:
    """An array's reading, and those without its lines of sums. `totals` is the user's word on whether it has any."""
    if totals is False:
        return [reading]
    found: dict[Along, _Sums]
    found = {axis: sums for axis in reading.axes if axis != Along.ITERATES and (sums := _sums_along(reading, axis))}
    if totals and not found:
        sizes = zip(reading.axes, reading.shape, strict=True)
        found = {axis: _Sums([size - 1], adds_up=False) for axis, size in sizes if size > 1}
    readings = [reading]
    for axis, sums in found.items():
        subject = f"totals along {axis}"
        # A constraint that is the sum of others is common enough, and does no harm.
        is_telling = sums.adds_up and axis not in MATRIX_ROWS
        is_certain = is_telling and sums.is_named
        has_several_sums = reading.array.size > reading.shape[reading.axes.index(axis)]
        doubt = Doubt.EVIDENT if is_certain or (is_telling and has_several_sums) else Doubt.SLIGHT
        may_be_chance = not (totals or sums.is_named or has_several_sums)
        without = [_without(_doubted(other, subject, doubt), axis, sums, may_be_chance) for other in readings]
        if totals:
            readings = without
        elif is_certain:
            readings = without + [_doubted(other, subject, Doubt.SLIGHT) for other in readings]
        else:
            readings += without
    return readings


def _doubted(reading: Reading, subject: str, doubt: Doubt) -> Reading:
    return replace(reading, doubts={**reading.doubts, subject: doubt})


def _without(reading: Reading, axis: Along, sums: _Sums, may_be_chance: bool) -> Reading:
    number, labels, first = reading.axes.index(axis), reading.labels.get(axis), sums.places[0]
    size = reading.shape[number]
    kind = ("row", "column")[number] if len(reading.axes) == 2 else "entry"
    label = labels.values[first] if labels and not labels.automatic else ""
    name = f"the last {kind}" if first == size - 1 else f"{kind} {first + 1}"
    note = f"passed over {f'the {kind} {brief(label)}' if label else name} as a total"
    if len(sums.places) > 1:
        note += f", and {len(sums.places) - 1:,} more"
    if not sums.adds_up:
        note += ", though the others do not add up to it"
    rest = reading.taken(axis, np.delete(np.arange(size), sums.places).tolist())
    if may_be_chance and label and size == 3:  # as in 10, 20, 30: another array has to confirm the labels that are left
        rest = replace(rest, labels={axis: replace(rest.labels[axis], doubtful=True)})
    elif may_be_chance and (not labels or labels.automatic) and first != size - 1 and (first or size == 3):
        rest = replace(rest, is_rival=True)  # a bare sum is believed only where a spreadsheet would put it
    return replace(rest, notes=(*rest.notes, note))


def _sums_along(reading: Reading, axis: Along) -> _Sums | None:
    lines = np.moveaxis(reading.array, reading.axes.index(axis), 0)
    lines = lines.reshape(len(lines), -1)
    own = reading.labels.get(axis)
    labels = own.values if own and not own.automatic else ()
    named = [k for k, label in enumerate(labels) if mentions_a_total(label)]
    strictly_named = [k for k in named if is_total(labels[k])]
    for places in (named, strictly_named):
        if 0 < len(places) < len(lines) and all(all(_named_sums(_numbers(c.tolist()), places)) for c in lines.T):
            return _Sums(places, is_named=True)
    if strictly_named and len(lines) > 1:
        return _Sums(strictly_named[-1:], is_named=True, adds_up=False)
    fitting, parts = np.ones(len(lines), dtype=bool), np.zeros(len(lines), dtype=bool)
    for column in lines.T:
        numbers = _numbers(column.tolist())
        fitting &= _sums_of_the_rest(numbers)
        parts |= numbers != 0
        if not fitting.any():
            return None
    return _Sums([int(fitting.nonzero()[0][-1])]) if parts.sum() > 2 else None


def records_without_sums(
    listing: Listing, used: Collection[int], totals: bool | None, expected: int | None = None
) -> Listing:
    """The records that are no line of sums. One that may be either is an error, unless the `expected` count tells.

    `used` are the columns that the problem needs, and `totals` is the user's word on whether there are sums.
    """
    if totals is False or listing.count < (2 if totals else 3):
        return listing
    search = _Search(listing)
    places, question = search.named() or search.unnamed(used)
    if totals:
        places = places or [listing.count - 1]
    elif question and expected == listing.count:
        places = []
    elif question and expected != listing.count - len(places):
        raise InputError(f"{listing.place(places[0])} {question}; {_HOW_TO_CHOOSE}")
    notes = [f"passed over {listing.place(k)} ({brief(search.line(k))}) as a total" for k in places[:3]]
    return replace(listing.without(places), notes=(*listing.notes, *notes, *search.notes))


_Found = tuple[list[int], str]  # the places of sums, and what leaves that in doubt, if anything does


class _Search:
    """Looks for lines of sums among records."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._columns = range(len(listing.names))
        self.notes: list[str] = []

    def _cells(self, k: int) -> list[str]:
        return [self._listing.text(k, j) for j in self._columns]

    def line(self, k: int) -> str:
        return " ".join(filter(None, self._cells(k)[:8]))

    def _readings(self, j: int) -> list[Numbers]:
        """The column's numbers, under each decimal mark that it may have."""
        cells = self._listing.cells(j)
        sample = [str(cell) for cell in cells[:200] if is_numeral(cell) and not is_whole(cell)]
        marks = [mark for mark in ".," if sample and all(plain_number(cell, mark) for cell in sample)]
        return [_numbers(cells, mark) for mark in marks or "."]

    def _summed(self, k: int) -> list[int]:
        """The columns in which that line has a number, other than a frame's index and row numbers."""
        cells = self._cells(k)
        return [j for j in self._columns[self._listing.indexed :] if is_numeral(cells[j]) and approx(cells[j])]

    def named(self) -> _Found | None:
        """The lines with a word like "Total" where the first words of a line stand."""
        listing = self._listing
        for j in self._columns[:4]:
            words = {word for word in listing.words(j) if mentions_a_total(word) or _STATISTIC.fullmatch(word)}
            labels = listing.texts(j) if words else []
            places = [k for k, text in enumerate(labels) if text in words]
            if 0 < 2 * len(places) <= listing.count and (found := self._judged(places, labels, j)):
                return found
        return None

    def _judged(self, places: list[int], labels: Sequence[str], column: int) -> _Found | None:
        first, checks = places[0], []
        for j in self._summed(first):
            if j > column or not any(map(is_numeral, self._cells(first)[column:])):
                checks.append(any(all(_named_sums(numbers, places)) for numbers in self._readings(j)))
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
            place, word = self._listing.place(alone[0]), brief(labels[alone[0]])
            self.notes.append(f"{place} starts with {word}, and was read as data, as the others do not add up to it")
            return None
        return alone, f"has the label {brief(labels[alone[0]])}, but the others do not add up to it"

    def unnamed(self, used: Collection[int]) -> _Found:
        """A line that holds the sum of the others in a column in use."""
        for j in used:
            for numbers in [] if self._listing.is_text(j) else self._readings(j):
                places = np.flatnonzero(_sums_of_the_rest(numbers))
                if len(places) and np.count_nonzero(numbers) > 2 and (found := self._compared(int(places[-1]))):
                    return found
        return [], ""

    def _compared(self, k: int) -> _Found | None:
        """Sums may come about by chance, as in 10, 20, 30. So it counts how else the line differs from the others."""
        listing, cells, summed = self._listing, self._cells(k), self._summed(k)
        checks = [any(_is_sum_or_mean(numbers, k) for numbers in self._readings(j)) for j in summed]
        is_odd, is_usual = False, False
        for j in self._columns[: max(summed, default=0)]:
            if j not in summed and not is_numeral(cells[j]):
                patterns = [re.sub("[0-9]+", "0", text) for text in listing.texts(j)]
                own = patterns.pop(k)
                is_usual |= bool(own) and own in patterns
                is_odd |= own not in patterns and (not own or len(set(patterns)) == 1)
        is_usual |= not summed
        is_striking = listing.count > 3 or sum(checks) > 1
        if is_usual or not (is_odd or (all(checks) and is_striking)):
            return None
        if is_odd and all(checks) and listing.count > 3 and sum(checks) > 1:
            return [k], ""
        return [k], f"({brief(self.line(k))}) may be a record, or the sums of the other lines"
