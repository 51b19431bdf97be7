"""A sheet as a matrix or a vector. Each choice of the columns that hold labels, values and notes gives a reading."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from youngverify.files.axes import Along
from youngverify.files.formats.cells import (
    Doubt,
    Quoted,
    doubt_as_labels,
    is_label,
    is_missing,
    is_numeral,
    is_whole,
    is_year,
    plain_number,
)
from youngverify.files.formats.options import Choice
from youngverify.files.grids.labels import Labels, combined, fold, labels_of
from youngverify.files.grids.readings import Reading
from youngverify.files.grids.sheets import Sheet
from youngverify.kernel.errors import InputError, brief, suggestion

_RANGE = re.compile(r"[<>≤≥]=? ?[0-9.]+|[0-9.]+ ?(?:\+|[-–] ?[0-9.]+|(?:or|and) (?:more|over))")
_QUANTITY = re.compile(r"[0-9][0-9.,]* ?[^\W\d]{1,3}|[0-9][0-9.,]* ?[€$£*]")


@dataclass(frozen=True)
class Split:
    """Which columns of a sheet hold values, and which hold labels."""

    values: range
    labels: tuple[int, ...]
    guess: int | None = None  # a column among the labels that could be data
    doubt: int = Doubt.NONE


def splits(sheet: Sheet, choice: Choice) -> Iterator[Split]:
    """The plain split, and those in which a first or a last column of numbers is taken for codes."""
    start, end = _text_in_front(sheet, choice), sheet.cells.shape[1]
    while end - 1 > start and _is_text_behind(sheet, end - 1, start):
        end -= 1
    front = tuple(j for j in range(start) if any(cell != "" for cell in sheet.cells[:, j]))
    picked = None if choice.column is None else _picked(sheet, choice.column)
    if picked is not None:
        front = tuple(j for j in front if j != picked)
    yield Split(range(start, end) if picked is None else range(picked, picked + 1), front)
    # Behind row numbers, or behind nothing, a column of numbers may hold codes.
    numbered = len(front) == 1 and not _name(sheet, front[0]) and all(map(is_whole, sheet.cells[:, front[0]]))
    labelled = (front and not (numbered and sheet.header)) or (sheet.index and sheet.index.name)
    if choice.index is False or labelled or end - start < 2:
        return
    for j, rest in ((start, range(start + 1, end)), (end - 1, range(start, end - 1))):
        doubt = _doubt_as_index(sheet, j, rest)
        if j != start and doubt is not None:
            doubt = Doubt.SLIGHT if doubt == Doubt.EVIDENT and _name(sheet, j) else Doubt.EXTREME
        if doubt is not None and j != picked:
            yield Split(rest if picked is None else range(picked, picked + 1), (*front, j), j, doubt)


def _name(sheet: Sheet, column: int) -> str:
    name = sheet.header[-1][column] if sheet.header else ""
    return "" if name.startswith("Unnamed: ") else name


def _words(sheet: Sheet, column: int) -> list[str]:
    return [cell for cell in sheet.cells[~sheet.numeric[:, column], column] if cell]


def _text_in_front(sheet: Sheet, choice: Choice) -> int:
    """How many columns in front are surely no values."""
    if choice.index is False:
        return 0
    with_numbers = np.flatnonzero(sheet.numeric.any(axis=0))
    last = int(with_numbers[-1]) if len(with_numbers) else sheet.cells.shape[1] - 1
    unnamed = bool(sheet.header) and not _name(sheet, 0)
    start = 1 if last and (unnamed or choice.index) else 0
    has_words_second = last > 1 and not sheet.numeric[:, 1].any() and any(map(is_label, _words(sheet, 1)))
    if has_words_second and all(map(is_whole, sheet.cells[:, 0])):
        start = 1
    while start < last:
        words = _words(sheet, start)
        if not sheet.numeric[:, start].any():
            is_text = not words or any(map(is_label, words))
        else:
            is_text = any(map(is_label if start == (1 if unnamed else 0) else _RANGE.fullmatch, words))
        if not is_text:
            break
        start += 1
    return start


def _is_text_behind(sheet: Sheet, column: int, start: int) -> bool:
    words = _words(sheet, column)
    if sheet.numeric[:, column].any():
        return not start and bool(words) and all(map(_RANGE.fullmatch, words))
    return not words or any(is_label(word) and not _QUANTITY.fullmatch(word) for word in words)


def _picked(sheet: Sheet, column: str | int) -> int:
    width = sheet.cells.shape[1]
    if not sheet.header:
        if isinstance(column, int) and 0 <= column < width:
            return column
        raise InputError(f"column: there is no header, so expected a number from 0 to {width - 1}")
    names = sheet.header[-1]
    found = [j for j in range(width) if names[j] == column] or [
        j for j in range(width) if fold(names[j]) == fold(str(column))
    ]
    if len(found) != 1:
        cause = "several have" if found else "none has"
        raise InputError(
            f"column: {cause} the name {brief(column)}; {suggestion(str(column), filter(None, names[:30]))}"
        )
    return found[0]


def _doubt_as_index(sheet: Sheet, column: int, rest: range) -> Doubt | None:
    cells = sheet.cells[:, column].tolist()
    doubt = doubt_as_labels(cells)
    if doubt is None:
        return None
    if all(isinstance(cell, Quoted) for cell in cells) and not isinstance(sheet.cells[0, rest[-1]], Quoted):
        return Doubt.EVIDENT
    if is_label(_name(sheet, column)) and (doubt == Doubt.HIGH or all(map(is_whole, cells))):
        return min(doubt, Doubt.SLIGHT)
    return doubt


def _doubt_as_header(sheet: Sheet, split: Split) -> Doubt | None:
    row = sheet.header[-1]
    names = [row[j] for j in split.values]
    if split.guess is not None and is_numeral(row[split.guess]):
        return None
    if len(sheet.header) > 1 and len(set(names)) < len(names):
        return Doubt.SLIGHT
    if len(set(names)) < len(names) or not all(names[1:] or names):
        return None
    quoted = all(isinstance(name, Quoted) for name in names) and not isinstance(
        sheet.cells[0, split.values[-1]], Quoted
    )
    if quoted or (split.labels and not row[split.labels[0]]) or names == ["0"]:
        return Doubt.EVIDENT
    if len(names) == 1:
        return Doubt.SLIGHT if is_year(names[0]) else None
    doubt = doubt_as_labels(names)
    # A word among the names speaks for a header, whether its column holds labels or values.
    named = split.guess is not None and is_label(row[split.guess]) and not _RANGE.fullmatch(row[split.guess])
    return min(doubt, Doubt.SLIGHT) if named and doubt is not None else doubt


def table_reading(sheet: Sheet, split: Split, choice: Choice) -> Reading | None:
    """The sheet's values under that split, along ROWS and COLUMNS. None if its header cannot be one."""
    header_doubt = Doubt.NONE
    if sheet.guessed and choice.column is None:
        if (doubt := _doubt_as_header(sheet, split)) is None:
            return None
        header_doubt = doubt
    if sheet.may_split_numbers and (split.guess is not None or choice.column is not None):
        width = sheet.cells.shape[1]
        raise InputError(f"line {sheet.rows[0].line} has {width} cells, but the header has {width - 1}")
    _require_numbers(sheet, split)
    values = sheet.cells[:, split.values.start : split.values.stop]
    behind = [j for j in range(split.values.stop, sheet.cells.shape[1]) if j not in split.labels and _words(sheet, j)]
    found = {Along.ROWS: _row_labels(sheet, split, behind), Along.COLUMNS: _column_labels(sheet, split)}
    doubts = {Along.ROWS: split.doubt, Along.COLUMNS: header_doubt}
    labels = {
        axis: replace(labels, doubtful=True) if doubts[axis] > Doubt.SLIGHT else labels
        for axis, labels in found.items()
        if labels
    }
    notes = []
    if sheet.guessed:
        notes.append(f"the row {_listed(sheet.header[-1])} was read as a header")
    if split.guess is not None:
        notes.append(f"the column {_listed(sheet.cells[:5, split.guess].tolist())} was read as labels")
    if behind and choice.column is None:
        notes.append(f"the column with {_listed(_words(sheet, behind[0]))} behind the numbers was read as text")
    by_subject: dict[str, int] = {Along.ROWS: header_doubt, Along.COLUMNS: split.doubt}
    if not sheet.header and split.labels and _has_a_name(sheet, split.labels[0]):
        by_subject["name"] = Doubt.SLIGHT
    return Reading(values, (Along.ROWS, Along.COLUMNS), values.shape, labels, by_subject, tuple(notes))


def _has_a_name(sheet: Sheet, column: int) -> bool:
    """One word over a column of codes is likelier its name than one more label."""
    first, numeric = sheet.cells[0, column], sheet.numeric[1:, column]
    return len(numeric) > 1 and bool(numeric.all()) and is_label(first) and not _RANGE.fullmatch(first)


def _listed(cells: Sequence[str]) -> str:
    return brief(", ".join(map(str, cells[:4])) + (", …" if len(cells) > 4 else ""))


def _with_points(labels: Sequence[str], sheet: Sheet) -> Sequence[str]:
    """A file's label `0,5` is the label 0.5 of any other array."""
    return [("," in label and plain_number(label, ",")) or label for label in labels] if sheet.rows else labels


def _row_labels(sheet: Sheet, split: Split, behind: list[int]) -> Labels | None:
    def column(j: int) -> Labels:
        return labels_of(_with_points(sheet.cells[:, j].tolist(), sheet), _name(sheet, j))

    levels = [*(sheet.index.levels or [sheet.index] if sheet.index else []), *map(column, split.labels)]
    aliases = [labels for labels in map(column, behind) if len(set(labels.values) - {""}) == len(labels.values)]
    return combined(levels, aliases)


def _column_labels(sheet: Sheet, split: Split) -> Labels | None:
    rows = [row[split.values.start : split.values.stop] for row in sheet.header]
    levels = [
        labels_of(_with_points(row, sheet), sheet.header_name)
        for row in rows
        if len(rows) == 1 or len(set(row) - {""}) > 1
    ]
    return combined(levels)


def _require_numbers(sheet: Sheet, split: Split) -> None:
    block = sheet.numeric[:, split.values.start : split.values.stop]
    if block.all():
        return
    i, k = divmod(int(block.argmin()), block.shape[1])
    cell = sheet.cells[i, split.values[k]]
    if sheet.rows and split.values[k] >= len(sheet.rows[i].cells):
        longest = max(sheet.rows, key=lambda row: len(row.cells))
        counts = [len(row.cells) - split.values.start for row in (sheet.rows[i], longest)]
        raise InputError(f"line {sheet.rows[i].line} has {counts[0]} values, but line {longest.line} has {counts[1]}")
    place = f"line {sheet.rows[i].line}" if sheet.rows else f"row {i + 1}"
    found = f"{brief(cell)} is not a number" if cell else "the cell is empty"
    raise InputError(f"{place}, value {k + 1}: {found}" + (": it is a missing value" if is_missing(cell) else ""))


def along(table: Reading, axes: tuple[Along, ...], key: str) -> Iterator[Reading]:
    """A vector may be a column or a row."""
    if len(axes) == 2:
        yield _renamed(table, table.array, dict(zip(table.axes, axes, strict=True)), key)
    elif table.shape[1] == 1:
        yield _renamed(table, table.array[:, 0], {Along.ROWS: axes[0]}, key)
    elif table.shape[0] == 1:
        yield _renamed(table, table.array[0], {Along.COLUMNS: axes[0]}, key)


def _renamed(table: Reading, values: np.ndarray, names: dict[Along, Along], key: str) -> Reading:
    labels = {names[axis]: labels for axis, labels in table.labels.items() if axis in names}
    if any(found.doubtful for axis, found in table.labels.items() if axis not in names):
        # What was passed over looks like data, and nothing can confirm that it is not.
        table, labels = replace(table, is_rival=True), {}
    subjects: dict[str, str] = {old: new for old, new in names.items()}  # noqa: C416
    doubts = {subjects.get(subject, f"{key} {subject}"): doubt for subject, doubt in table.doubts.items()}
    return replace(table, values=values, axes=tuple(names.values()), shape=values.shape, labels=labels, doubts=doubts)
