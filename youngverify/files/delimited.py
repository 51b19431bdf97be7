"""Numbers in delimited text, with whatever titles, headers and labels surround them.

Each possible delimiter gives one reading. The file is read only when the readings that work agree.
"""

import csv
import re
from collections.abc import Sequence

from youngverify.model.errors import InputError, brief
from youngverify.model.numbers import split_decimal

Grid = list[list[str]]

_NOT_FINITE = re.compile(r"[+\-−]?(nan|inf|infinity)", re.IGNORECASE)
_MISSING = re.compile(r"n/?a|null|none|missing|[-–.?]+|#.*[!?]|#n/a|true|false", re.IGNORECASE)
_NUMBER_LIKE = re.compile(r"[+\-−(]?[$€£]?\s*[0-9.][0-9.,' \u00a0\u202f]*(?:[eEdD][+\-−]?[0-9]*)?\s*[%)]?")
_GROUPED = re.compile(r"[+\-−]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def _is_number(cell: str) -> bool:
    return bool(_NOT_FINITE.fullmatch(cell)) or all(split_decimal(part) for part in cell.split("/", 1))


def is_label(cell: str) -> bool:
    """Text that nobody meant as numbers: not a damaged or a missing one, nor several under another delimiter."""
    if sum(map(_is_number, re.split("[,;|\t]", cell))) > 1:
        return False
    return bool(cell) and not (_is_number(cell) or _MISSING.fullmatch(cell) or _NUMBER_LIKE.fullmatch(cell))


def _cells(lines: Sequence[tuple[int, str]], delimiter: str) -> list[tuple[int, list[str]]]:
    rows = []
    for number, line in lines:
        try:
            source = " ".join(line.split()) if delimiter == " " else line
            cells = [cell.strip() for cell in next(csv.reader([source], delimiter=delimiter, skipinitialspace=True))]
        except csv.Error as error:
            raise InputError(f"line {number}: {error}") from None
        if any(cells):
            rows.append((number, cells))
    return rows


def _with_decimal_points(rows: list[tuple[int, list[str]]], delimiter: str) -> list[tuple[int, list[str]]]:
    cells = [cell for _, row in rows for cell in row]
    commas = [cell for cell in cells if cell.count(",") == 1 and _is_number(cell.replace(",", "."))]
    if not commas:
        pointed = [cell for cell in cells if "." in cell and _is_number(cell)]
        if delimiter == ";" and pointed and all(map(_GROUPED.fullmatch, pointed)):
            raise InputError(f"between semicolons, the point in {brief(pointed[0])} may mark decimals or thousands")
        return rows
    if any("." in cell and _is_number(cell) for cell in cells):
        raise InputError(f"{brief(commas[0])} has a comma, but other numbers have a decimal point")
    if delimiter != ";" and all(_GROUPED.fullmatch(cell) for cell in commas):
        raise InputError(f"the comma in {brief(commas[0])} may mark decimals or thousands; use a decimal point")
    known = set(commas)
    return [(number, [cell.replace(",", ".") if cell in known else cell for cell in row]) for number, row in rows]


def _reading(lines: Sequence[tuple[int, str]], delimiter: str) -> Grid:
    rows = _with_decimal_points(_cells(lines, delimiter), delimiter)
    labelled = False
    while rows and _is_heading(rows[0][1], rows[-1][1]):
        heading = rows.pop(0)[1]
        # A header that starts with an empty cell, or is one short, stands over a column of labels.
        labelled = len(heading) > 1 and not heading[0] and any(heading[1:])
    if not rows:
        raise InputError("it holds no numbers")
    while all(len(row) > 1 and not row[-1] for _, row in rows):
        rows = [(number, row[:-1]) for number, row in rows]
    while all(len(row) > 1 for _, row in rows) and (labelled or _are_labels([row[0] for _, row in rows])):
        rows, labelled = [(number, row[1:]) for number, row in rows], False
    for number, row in rows:
        for column, cell in enumerate(row, 1):
            if not _is_number(cell):
                found = f"{brief(cell)} is not a number" if cell else "the cell is empty"
                raise InputError(f"line {number}, value {column}: {found}")
        if len(row) != len(rows[0][1]):
            raise InputError(f"line {number} has {len(row)} values, but line {rows[0][0]} has {len(rows[0][1])}")
    return [row for _, row in rows]


def _are_labels(column: Sequence[str]) -> bool:
    return all(map(is_label, column)) or not any(column)


def _is_heading(row: Sequence[str], last: Sequence[str]) -> bool:
    """A line of words; or names such as years over an empty or worded corner, where the rows have labels."""
    if not any(_is_number(cell) for cell in row):
        return any(map(is_label, row))
    if len(row) != len(last):
        return is_label(row[0]) and sum(map(is_label, row)) > 1
    return not row[0] and bool(last[0]) and all(row[1:]) and (is_label(last[0]) or _counts(row[1:]))


def _counts(cells: Sequence[str]) -> bool:
    return any(list(cells) == [str(k) for k in range(first, first + len(cells))] for first in (0, 1))


def read_grid(text: str, length: int | None = None, *, vector: bool = False) -> Grid:
    """The rectangle of numbers, as text. What the caller expects settles between readings where it can."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(number, line) for number, line in lines if not re.match(r"\s*(#(?![A-Z/0]+[!?A])|%|//|sep=.$)", line)]
    body = lines[-1][1] if lines else ""
    readings: dict[str, Grid] = {}
    errors = []
    for delimiter in [d for d in ";\t|," if d in body] + [" "]:
        try:
            readings[delimiter] = _reading(lines, delimiter)
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    grids = _distinct(readings)
    if vector:
        grids = [grid for grid in grids if 1 in (len(grid), len(grid[0]))] or grids[:1]
    if len(grids) > 1 and length is not None:
        grids = [grid for grid in grids if len(grid) * len(grid[0]) == length] or grids[:1]
    if len(grids) > 1 and (vector or length is not None or "," not in readings):
        raise InputError("its commas may separate values or mark decimals; use semicolons or decimal points")
    return readings.get(",", grids[0]) if len(grids) > 1 else grids[0]


def _distinct(readings: dict[str, Grid]) -> list[Grid]:
    # A semicolon or a tab is never part of a number, so it is the delimiter wherever it works.
    for delimiter in ";\t|":
        if delimiter in readings:
            return [readings[delimiter]]
    return [grid for k, grid in enumerate(readings.values()) if grid not in list(readings.values())[:k]]
