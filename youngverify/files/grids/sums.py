"""A spreadsheet's lines of sums, found by adding up the other lines, whatever their place or name."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from youngverify.files.axes import MATRIX_ROWS, Along
from youngverify.files.formats.cells import Doubt, approx, is_total, mentions_a_total
from youngverify.files.grids.readings import Reading
from youngverify.kernel.errors import brief

Numbers = NDArray[np.float64]

# The rounding of a printed table, relative to the sum. A line that is not called a total has to come closer.
ROUNDING_IF_NAMED, _ROUNDING = 1e-2, 3e-3


def approx_numbers(cells: Sequence[object], decimal: str = ".") -> Numbers:
    """The cells in doubles, with 0 for one that is no finite number."""
    try:
        numbers = np.array(cells, dtype=float) if decimal == "." else None
    except (TypeError, ValueError, OverflowError):
        numbers = None
    if numbers is None:
        known = {cell: approx(cell, decimal) for cell in set(cells)}
        numbers = np.array(list(map(known.__getitem__, cells)))
    return np.nan_to_num(numbers, nan=0, posinf=0, neginf=0).clip(-1e300, 1e300)


def sums_of_the_rest(numbers: Numbers) -> NDArray[np.bool_]:
    """Which entries are the sum of all the others."""
    return np.abs(numbers.sum() - 2 * numbers) <= _ROUNDING * (np.abs(numbers).sum() - np.abs(numbers))


def are_sums(numbers: Numbers, places: Sequence[int]) -> bool:
    """Whether each entry at those places is the grand total, or a subtotal of the entries just before or after it."""
    others = np.delete(numbers, places)
    runs = [numbers[start + 1 : stop] for start, stop in pairwise([-1, *places, len(numbers)])]
    most_parts = []
    for k, place in enumerate(places):
        groups = [others, *runs[k : k + 2]] if len(places) > 1 else [others]
        fitting = [len(g) for g in groups if abs(g.sum() - numbers[place]) <= ROUNDING_IF_NAMED * np.abs(g).sum()]
        if not fitting:
            return False
        most_parts.append(max(fitting))
    return max(most_parts) > 1 or len(numbers) == 2  # to equal a neighbour is no sign of a sum


class _Sums(NamedTuple):
    """The lines along one axis that hold sums."""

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
        if 0 < len(places) < len(lines) and all(are_sums(approx_numbers(c.tolist()), places) for c in lines.T):
            return _Sums(places, is_named=True)
    blank = [k for k, label in enumerate(labels) if not label]
    if 1 < len(blank) < len(lines) and all(are_sums(approx_numbers(c.tolist()), blank) for c in lines.T):
        return _Sums(blank)
    if strictly_named and len(lines) > 1:
        return _Sums(strictly_named[-1:], is_named=True, adds_up=False)
    fitting, parts = np.ones(len(lines), dtype=bool), np.zeros(len(lines), dtype=bool)
    for column in lines.T:
        numbers = approx_numbers(column.tolist())
        fitting &= sums_of_the_rest(numbers)
        parts |= numbers != 0
        if not fitting.any():
            return None
    return _Sums([int(fitting.nonzero()[0][-1])]) if parts.sum() > 2 else None
