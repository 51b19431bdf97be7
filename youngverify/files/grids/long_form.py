"""A table with any number of axes, from a line for each cell: a column of labels for each axis, and a number."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod

import numpy as np

from youngverify.files.axes import Wanted, axes_of_x
from youngverify.files.formats.cells import (
    adds_up,
    counts_from,
    is_number,
    is_numeral,
    is_total,
    is_whole,
    mentions_a_total,
)
from youngverify.files.formats.numerals import WORKSHEET
from youngverify.files.formats.options import Choice
from youngverify.files.formats.size_limits import require_shape
from youngverify.files.grids.column_tables import ColumnTable
from youngverify.files.grids.labels import Labels, code, filled_down, places_of
from youngverify.files.grids.readings import Reading
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief
from youngverify.kernel.exact.numbers import exact, to_text


@dataclass(frozen=True)
class _Cells:
    """The numbers of a long form, each with its label along every axis."""

    levels: list[Labels]  # each has a label for every number
    values: list[object]
    rows: Sequence[int]  # of the table


def long_reading(table: ColumnTable, choice: Choice, wanted: Wanted) -> Reading | None:
    """The array whose cells the lines list. None if they are rather the rows of a matrix or a vector."""
    table = _with_merged_cells_filled(table, choice)
    labels, values, unused = _parted(table, choice, wanted)
    if not (choice.is_for_long_form or wanted.least > 2 or _looks_long(table, labels, values, wanted)):
        return None
    if not labels or not values:
        raise InputError("expected a column of labels for each axis, and a column of numbers")
    _require_header(table, labels, values, choice)
    notes = [*table.notes, *(f"passed over the column {brief(table.names[j])}" for j in unused[:3])]
    cells = _without_totals(_cells(table, labels, values, wanted, notes), choice, notes)
    count, read = len(cells.levels), _as_read(table, cells.levels, values)
    if count < wanted.least or count > (wanted.least if wanted.is_exact else limits.AXES):
        number = wanted.least if count < wanted.least or wanted.is_exact else f"at most {limits.AXES}"
        raise InputError(f"expected {number} axes, found {count}; {read}")
    axes = [_axis(level, table, cells.rows, wanted.keeps_order) for level in cells.levels]
    require_shape("prior", shape := tuple(len(axis.values) for axis in axes))
    numbers = _filled_array(cells, axes, table, choice, notes, read)
    along = axes_of_x(count)
    return Reading(numbers.reshape(shape), along, shape, dict(zip(along, axes, strict=True)), notes=tuple(notes))


def _with_merged_cells_filled(table: ColumnTable, choice: Choice) -> ColumnTable:
    """Labels in front may stand only in the first line of their group. Not so in a text whose lines may be absent."""
    if not table.notation or (table.notation.delimiter != WORKSHEET and choice.is_for_long_form):
        return table
    columns, is_blank = list(table.columns), [True] * table.count
    for j in range(min(len(columns) - 2, limits.AXES)):
        cells = table.texts(j)
        is_blank = [blank and not cell for blank, cell in zip(is_blank, cells, strict=True)]
        if not any(is_blank):
            break
        above = filled_down(Labels(tuple(cells))).values
        columns[j] = [label if blank else cell for label, blank, cell in zip(above, is_blank, cells, strict=True)]
    return replace(table, columns=columns)


def _identifies(table: ColumnTable, columns: Sequence[int]) -> bool:
    return len(set(zip(*map(table.texts, columns), strict=True))) == table.count


def _parted(table: ColumnTable, choice: Choice, wanted: Wanted) -> tuple[list[int], list[int], list[int]]:
    """The columns of labels, those of numbers, and those that are neither."""
    columns = list(range(1 if _has_row_numbers(table) else 0, len(table.names)))
    picked = [] if choice.column is None else [_picked(table, choice.column)]
    named = list(map(table.find, choice.label_columns))
    named = named or sorted({j for name in wanted.names for j in places_of(name, table.names)}.difference(picked))
    others = [j for j in columns if j not in named and j not in picked]
    words = [j for j in others if j < table.indexed or table.is_text(j)]
    numeric = [j for j in others if j not in words]
    if choice.label_columns or (wanted.is_exact and len(named) == wanted.least):
        return named, picked or numeric, words
    if len(table.across) > 1 and not picked:
        return sorted((*named, *words)), numeric, []
    last = (picked or numeric or columns)[-1]
    labels = sorted(j for j in (*named, *words) if j < last or j in named)
    # Numbers are codes if they stand before other labels, or if those do not tell the lines apart.
    end = max(labels, default=-1)
    reserved = 0 if picked else 1  # of the columns of numbers, for the values
    while len(numeric) > reserved and (
        numeric[0] < end < last or (numeric[0] < last and not _identifies(table, labels))
    ):
        labels.append(numeric.pop(0))

    def lacks_an_axis() -> bool:
        across = 1 if len(numeric) > 1 and not picked else 0  # several columns of numbers make one more axis
        return len(labels) + across < wanted.least

    behind = [j for j in words if j not in labels]
    if lacks_an_axis() or not _identifies(table, labels):
        labels, behind = labels + behind, []
    while len(numeric) > reserved and lacks_an_axis():
        labels.append(numeric.pop(0))
    return sorted(labels), picked or numeric, behind


def _has_row_numbers(table: ColumnTable) -> bool:
    if table.indexed != 1 or table.names[0] or len(table.names) < 3:
        return False
    return all(map(is_whole, table.texts(0))) and _identifies(table, [0])


def _picked(table: ColumnTable, column: str | int) -> int:
    if isinstance(column, int) and not any(table.names) and 0 <= column < len(table.names):
        return column
    return table.find(str(column))


def _looks_long(table: ColumnTable, labels: Sequence[int], values: Sequence[int], wanted: Wanted) -> bool:
    named = sum(bool(places_of(name, table.names)) for name in wanted.names)
    if len(labels) < 2:
        return bool(labels) and len(table.across) > 1
    if named > 1 or table.indexed > 1:
        return True
    lengths = [len(set(table.texts(j))) for j in labels]
    if not any(j < table.indexed or table.is_text(j) for j in labels):
        return len(values) == 1 and sorted(lengths)[-2] > 1 and prod(lengths) == table.count
    return min(lengths) < table.count


def _require_header(table: ColumnTable, labels: Sequence[int], values: Sequence[int], choice: Choice) -> None:
    """The first cell must not be lost as a header, where no gap would show it. pandas calls a nameless column 0."""
    name = table.names[values[0]]
    is_open = not choice.header and (len(labels) < 2 or choice.fill is not None)
    if is_open and table.lines and len(values) == 1 and is_numeral(name) and name != "0":
        raise InputError('its first line has a number, so it may be no header; choose with the option "header"')


def _cells(
    table: ColumnTable, labels: Sequence[int], values: Sequence[int], wanted: Wanted, notes: list[str]
) -> _Cells:
    """Several columns of numbers lie along one more axis, whose labels are in the header."""
    levels = [Labels(tuple(map(code, table.texts(j))), table.names[j] or None) for j in labels]
    numbers, width = table.numbers(values, are_alike=True, notes=notes), len(values)
    if width == 1:
        return _Cells(levels, numbers[0], range(table.count))
    across = [level.taken([j - table.indexed for j in values]) for level in table.across]
    across = across or [Labels(tuple(table.names[j] for j in values))]
    is_used = wanted.least > len(labels) or any(not places_of(name, table.names) for name in wanted.names)
    if not (is_used or all(level.name for level in across)):
        names = ", ".join(brief(table.names[j]) for j in values[:5])
        raise InputError(f'it has several columns of numbers ({names}); pick one with the option "column"')
    rows = list(range(table.count)) * width
    spread = [k for k in range(width) for _ in range(table.count)]
    levels = [level.taken(rows) for level in levels] + [level.taken(spread) for level in across]
    return _Cells(levels, [number for column in numbers for number in column], rows)


def _as_read(table: ColumnTable, levels: Sequence[Labels], values: Sequence[int]) -> str:
    axes = ", ".join(brief(level.name) if level.name else "one without a name" for level in levels)
    numbers = f", and {brief(name)} as the numbers" if len(values) == 1 and (name := table.names[values[0]]) else ""
    return f'read as its axes were {axes}{numbers}, which the options "index" and "column" can change'


def _without_totals(cells: _Cells, choice: Choice, notes: list[str]) -> _Cells:
    """Without the lines that are called a total or lack a label, if the others add up to them."""
    if choice.totals is False:
        return cells
    for axis in range(len(cells.levels)):
        labels = cells.levels[axis].values
        distinct = set(labels)
        for label in sorted(label for label in distinct if not label or mentions_a_total(label)):
            kept = [k for k, own in enumerate(labels) if own != label]
            totals = [value or 0 for value, own in zip(cells.values, labels, strict=True) if own == label]
            if kept and (
                (choice.totals and is_total(label))
                or (len(distinct) > 2 and _adds_up(cells, kept, totals, axis, label))
            ):
                levels = [level.taken(kept) for level in cells.levels]
                cells = _Cells(levels, [cells.values[k] for k in kept], [cells.rows[k] for k in kept])
                notes.append(f"passed over {_named([levels[axis]], [label])} as a total")
                break
    return cells


def _adds_up(cells: _Cells, kept: Sequence[int], totals: Sequence[object], axis: int, label: str) -> bool:
    """Whether the kept lines add up to the totals. Totals along other axes may still be among them."""
    if adds_up((cells.values[k] or 0 for k in kept), totals):
        return True
    rows = list(zip(*(level.values for level in cells.levels), strict=True))
    marks = [{j for j, own in enumerate(row) if not own or mentions_a_total(own)} for row in rows]
    inner = [value or 0 for value, mark in zip(cells.values, marks, strict=True) if not mark]
    groups: dict[frozenset[int], list[object]] = {}
    for value, mark, row in zip(cells.values, marks, rows, strict=True):
        if row[axis] == label:
            groups.setdefault(frozenset(mark), []).append(value or 0)
    return bool(inner) and all(adds_up(inner, group) for group in groups.values())


def _axis(level: Labels, table: ColumnTable, rows: Sequence[int], keeps_order: bool) -> Labels:
    """Whole numbers rise, and other labels come in the order in which they first appear."""
    labels = list(dict.fromkeys(level.values))
    if "" in labels:
        raise InputError(f"{table.place(rows[level.values.index('')])} has no label for {level.name or 'an axis'}")
    rising = sorted(labels, key=int) if all(map(is_whole, labels)) else labels
    is_automatic = not level.name and counts_from(0, rising)
    if keeps_order and not is_automatic:
        return Labels(tuple(labels), level.name, unordered=labels != rising)
    return Labels(tuple(rising), level.name, is_automatic, unordered=True)


def _named(axes: Sequence[Labels], labels: Sequence[str]) -> str:
    return ", ".join(f"{axis.name or ''} {brief(label)}".strip() for axis, label in zip(axes, labels, strict=True))


def _filled_array(
    cells: _Cells, axes: Sequence[Labels], table: ColumnTable, choice: Choice, notes: list[str], read: str
) -> np.ndarray:
    found: dict[tuple[str, ...], object] = {}
    combinations = list(zip(*(level.values for level in cells.levels), strict=True))
    for labels, value, row in zip(combinations, cells.values, cells.rows, strict=True):
        if value is None or not is_number(value):
            cause = "has a missing value" if value is None else f"has {brief(value)}, which is not a number"
            raise InputError(f"{table.place(row)} ({_named(axes, labels)}) {cause}")
        if labels in found and not choice.repeated:
            raise InputError(
                f"{_named(axes, labels)} is listed twice, in {table.place(cells.rows[combinations.index(labels)])} "
                f'and {table.place(row)}; to add such lines up, use the option "repeated": "sum"; {read}'
            )
        if labels in found:
            value = to_text(exact(found[labels], table.place(row)) + exact(value, table.place(row)))
        found[labels] = value
    numbers = [found.get(labels, choice.fill) for labels in product(*(axis.values for axis in axes))]
    if absent := len(numbers) - len(found):
        first = _named(axes, next(key for key in product(*(axis.values for axis in axes)) if key not in found))
        which = f"{first} and {absent - 1:,} more" if absent > 1 else first
        if choice.fill is None:
            raise InputError(f'no line has {which}; to give such cells a value, use an option like "fill": 0; {read}')
        notes.append(f"no line has {which}, so {choice.fill} stands there")
    if repeats := len(combinations) - len(found):
        notes.append(f"added up the lines with the same labels, which makes {repeats:,} fewer")
    return np.array(numbers, dtype=object)
