"""The one reader of headers: it parts a grid into titles, header, body and footnotes."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from youngverify.files.formats.cells import Quoted, is_label, is_missing, is_numeral, is_year
from youngverify.files.formats.grid import Grid, Row, filled
from youngverify.files.grids.labels import places_of
from youngverify.kernel.errors import InputError, brief

_FOOTNOTE = re.compile(r"(?:sources?|notes?|quelle|fuente)\s*:|[*†©]", re.IGNORECASE)
_UNNAMED = re.compile(
    r"Unnamed: [0-9]+(?:_level_[0-9]+)?|\.\.\.1"
)  # what pandas and readr call a column without a name
_CAPTION = re.compile(r"(?:tab(?:le|elle|leau|la)?|fig(?:ure)?|sheet|annex)\.? [0-9]", re.IGNORECASE)
_MOST_TITLES, SAMPLE = 40, 100  # lines


@dataclass(frozen=True)
class HeadedTable:
    """The body of a grid under its header. Which columns hold labels is still open."""

    body: Sequence[Row]
    width: int
    header: Sequence[Sequence[str]] = ()  # each row has a cell for each column
    header_line: int = 0
    level_names: Sequence[str] = ()  # what pandas calls each row of the header
    is_guessed: bool = False  # the header's last row could be data
    may_split_numbers: bool = False  # a comma in each line's number would explain why the header is one cell short
    notes: tuple[str, ...] = ()


def headed_tables(grid: Grid, header: bool | None, names: Collection[str] = ()) -> Iterator[HeadedTable]:
    """Each way to part the grid. The header is the line with most of the `names`, or else the words over the numbers.

    `header` is the user's word on whether there is one.
    """
    if names and header is not False and (row := header_by_names(grid, names)[1]):
        yield _under_named_header(grid, row)
        return
    rows = _without_left_margin(grid.rows)
    if grid.headed:
        rows, header = (rows[1:], False) if header is False else (rows, True)
    end = _start_of_footnotes(rows)
    top = _start_of_body(rows[:end])
    if top == end:
        raise _without_numbers(rows)
    headings, body = rows[:top], rows[top:end]
    notes = grid.notes + tuple(f"{passed_over(row)} as a note" for row in rows[end : end + 1])
    bare = HeadedTable(body, max(filled(row.cells) for row in body))
    if not bare.width:
        raise _without_numbers(rows)
    above = [] if header is False else [row for row in headings if _header_cells(row, bare, grid)]
    if len(above) > 1 and _names_the_index(above[-1], above[-2]):
        above.pop()
    above = [row for row in above if row is above[-1] or len(row.cells) >= len(above[-1].cells)]
    bare = replace(bare, notes=(*[passed_over(row) for row in headings if row not in above][-3:], *notes))
    plain = _under(above, bare, grid, headings)
    last = plain.header[-1][1:] or plain.header[-1] if plain.header else []
    is_complete = bool(last) and len(set(last)) == len(last) and all(last[:-1] or last)
    if header is None and not above and len(body) > 1 and not body[0].cells[0] and is_label(body[-1].cells[0]):
        header = all(body[0].cells[1 : filled(body[-1].cells) - 1]) or None  # an empty corner over labels
    if not header or is_complete:
        yield plain
        if plain.header and not plain.header[-1][0] and above[-1].cells[0]:  # one cell short: it may be a title
            yield replace(bare, notes=(passed_over(above[-1]), *bare.notes))
    if header is not False and not is_complete and len(body) > 1:
        skip = 2 if len(body) > 2 and above and _names_the_index(body[1], body[0]) else 1
        rest = replace(bare, body=body[skip:])
        if _header_cells(body[0], rest, grid):
            yield replace(_under([*above, body[0]], rest, grid, body[:skip]), is_guessed=not header)
        elif header:
            raise InputError(f"line {body[0].line} is no header: it does not have a cell for each column")


def passed_over(row: Row) -> str:
    """The note for a line that is not read."""
    return f"passed over line {row.line} ({brief(' '.join(filter(None, row.cells[:8])))})"


def _number_places(cells: Sequence[str]) -> list[int]:
    return [k for k, cell in enumerate(cells) if is_numeral(cell)]


def _without_numbers(rows: list[Row]) -> InputError:
    for line, cells in rows[-40:]:
        if cell := next((cell for cell in cells if cell and not is_label(cell) and not is_numeral(cell)), None):
            missing = ": it is a missing value" if is_missing(cell) else ""
            return InputError(f"line {line}: {brief(cell)} is not a number{missing}")
    return InputError("it holds no numbers")


def _without_left_margin(rows: list[Row]) -> list[Row]:
    margin = len(rows[0].cells) if rows else 0
    for row in rows:
        if not (margin := next((k for k, cell in enumerate(row.cells[:margin]) if cell), margin)):
            return rows
    return [Row(row.line, row.cells[margin:]) for row in rows]


def _start_of_footnotes(rows: Sequence[Row], record_width: int = 0) -> int:
    """Words that follow a footnote belong to it. Records may be words too, so one with all its cells is never one."""
    end = len(rows)
    for k in range(len(rows) - 1, 0, -1):
        row, above = rows[k], rows[k - 1]
        if len(row.cells) == record_width and _may_be_a_record(row, above):
            break
        if _is_footnote(row, above):
            end = k
        elif not _is_footnote(row._replace(line=row.line + 1), above):
            break
    return end


def _may_be_a_record(row: Row, above: Row) -> bool:
    first = row.cells[0]
    if len(row.cells) == 1:
        return not (is_numeral(above.cells[0]) and " " in first)
    if _FOOTNOTE.match(first) and (first[0].isalpha() or filled(row.cells) == 1):
        return False
    return filled(row.cells) > 1 or " " not in first


def _is_footnote(row: Row, above: Row) -> bool:
    """Words under the table. `East,,` right under it is a row whose values are missing."""
    first = row.cells[0]
    if _FOOTNOTE.match(first):
        numbers = _number_places(row.cells)
        is_row = len(numbers) > 1 and numbers == _number_places(above.cells)  # one number may be the year of a source
        return not numbers or (first[0].isalpha() and not is_row)
    if not is_label(first) or any(is_numeral(cell) or (cell and is_missing(cell)) for cell in row.cells):
        return False
    if re.search(r"[,;|\t] *[0-9.]+$", first):  # a row under another delimiter
        return False
    words = len(" ".join(row.cells).split())
    return row.line > above.line + 1 or words > (3 if filled(row.cells) == 1 else max(3, len(above.cells)))


def _start_of_body(rows: Sequence[Row]) -> int:
    top = 0
    while top < len(rows) and _is_heading(rows[top].cells, rows[-1].cells, rows[top + 1 : min(top + 6, len(rows) - 1)]):
        top += 1
    return top


def _is_heading(row: list[str], last: list[str], following: Sequence[Row]) -> bool:
    """Whether the line cannot be data: it has words where the last line has numbers, or is a title with a number."""
    places, usual = _number_places(row), _number_places(last)
    if not places:
        values = [row[k] for k in usual if k < len(row) and row[k]]
        return any(map(is_label, values or row))
    has_only_years = all(is_year(row[k]) for k in places)
    is_short = filled(row) < filled(last)
    is_like_a_title = is_short or has_only_years or len(row[0].split()) > 2 or _CAPTION.match(" ".join(row[:2]))
    if is_like_a_title and any(_has_words_over(cells, usual) for _, cells in following):
        return True
    if places == usual:
        return False
    words = sum(map(is_label, row))
    if has_only_years and len(places) == 1 and words > (0 if is_short else 1 + sum(map(is_label, last))):
        return True
    if has_only_years and len(row) != len(last) and words > 1:
        return True
    if not is_label(row[0]):
        return False
    if len(row) != len(last) and (words > 1 or (len(places) == 1 and usual[:1] == [0])):
        return True
    return is_short and any(sum(map(is_label, cells)) >= len(usual) > 1 for _, cells in following)


def _has_words_over(cells: Sequence[str], places: Sequence[int]) -> bool:
    return bool(places) and all(k < len(cells) and is_label(cells[k]) for k in places)


def _names_the_index(row: Row, above: Row) -> bool:
    """Under a header of several rows, pandas gives the names of the labels in front a line of their own."""
    front = filled(row.cells)
    has_one_name = sum(map(bool, above.cells[:front])) <= 1
    return has_one_name and front < filled(above.cells) and not _number_places(row.cells)


def _number_columns(table: HeadedTable) -> range:
    sample = [*table.body[: SAMPLE // 10], *table.body[-SAMPLE // 10 :]]
    places = {k for row in sample for k in _number_places(row.cells)}
    return range(min(places), max(places) + 1) if places else range(0)


def _header_cells(row: Row, table: HeadedTable, grid: Grid) -> list[str] | None:
    """The row with a cell over each column, or None if it is a title. R leaves out the cell over the row names."""
    numbers, cells = _number_columns(table), row.cells
    if not numbers:
        return None
    short, is_quoted = table.width - len(cells), isinstance(table.body[0].cells[0], Quoted)
    if 0 < short <= max(numbers.start, 1) and all(cells) and (numbers.stop == table.width or is_quoted):
        return [Quoted() if is_quoted else ""] * short + cells
    if len(cells) < numbers.stop or not any(cells[max(numbers.start, min(1, numbers.stop - 1)) : numbers.stop]):
        return None
    return None if grid.delimiter == " " and short < 0 else cells + [""] * short


def _under(rows: list[Row], table: HeadedTable, grid: Grid, headings: list[Row]) -> HeadedTable:
    """The table with those rows as its header."""
    header = [_names(cells) for row in rows if (cells := _header_cells(row, table, grid))]
    if not header:
        return table
    has_two_names = filled(header[-1]) == 2 and not any(map(is_numeral, header[-1]))
    if table.width == 1 and has_two_names and all(len(row.cells) == 2 for row in table.body):
        raise InputError(f"line {table.body[0].line}: the cell is empty, which is a missing value")
    level_names = []
    if len(header) > 1 and headings[-1].line > rows[-1].line:  # the last heading names the index
        front = headings[-1].cells[: filled(headings[-1].cells)]
        level_names = ["".join(cells[: len(front)]) for cells in header]
        header = [[""] * len(front) + cells[len(front) :] for cells in header]
        header[-1] = [*front, *header[-1][len(front) :]]
    return replace(
        table,
        header=[cells[: table.width] for cells in header],
        header_line=rows[-1].line,
        level_names=level_names,
        may_split_numbers=len(rows[-1].cells) < table.width and _may_split_numbers(table.body, grid),
    )


def _names(cells: Sequence[str]) -> list[str]:
    return ["" if _UNNAMED.fullmatch(name) else name for name in cells]


def _may_split_numbers(body: Sequence[Row], grid: Grid) -> bool:
    """Whether each line has two cells that may be the halves of one number, as in `1,5` or `1,200`."""

    def has_halves(cells: Sequence[str]) -> bool:
        return any(a.lstrip("-").isdecimal() and b.replace(".", "").isdecimal() for a, b in pairwise(cells))

    if grid.delimiter not in (",", " ") or isinstance(body[0].cells[0], Quoted):
        return False
    if grid.delimiter == " ":
        return all(re.search(r"(?<![^ ])[0-9]{1,3} [0-9]{3}\b", " ".join(row.cells)) for row in body[:SAMPLE])
    width = max(len(row.cells) for row in body[:SAMPLE])
    return all(has_halves(row.cells) for row in body[:SAMPLE] if len(row.cells) == width)


def header_by_names(grid: Grid, names: Collection[str]) -> tuple[tuple[int, ...], Row | None]:
    """How well the line with most of the names serves as a header, and that line.

    None if no line has a name, unless the grid has no numbers that could tell where its header is.
    """
    rows = grid.rows[:SAMPLE]
    widths = Counter(filled(row.cells) for row in rows)
    usual = max(widths, key=lambda width: (widths[width], width), default=1)

    def merit(row: Row) -> tuple[int, ...]:
        own, below = _own_names(row), [other for other in rows if other.line > row.line][:8]
        fitting = sum(_fits(other, own) for other in below)
        fits = (filled(own) >= usual and 2 * fitting > len(below)) or _lacks_a_corner(own, below)
        found = sum(bool(places_of(name, own)) for name in names)
        return found, fits, fits and usual > 1, 2 * fitting > len(below), not row.cells[0].startswith("# ")

    merits = {row.line: (merit(row), row) for row in sorted([*grid.comments[:_MOST_TITLES], *rows[:_MOST_TITLES]])}
    best, row = max(merits.values(), key=lambda pair: pair[0], default=((0,), None))
    return best, row if best[0] or not any(_number_places(other.cells) for other in rows[-8:]) else None


def _own_names(row: Row) -> list[str]:
    """NumPy writes its header as a comment."""
    first, *others = row.cells
    return _names([first.removeprefix("# "), *others])


def _fits(row: Row, names: Sequence[str]) -> bool:
    return filled(row.cells) <= len(names) and len(row.cells) >= filled(names)


def _lacks_a_corner(names: Sequence[str], below: Sequence[Row]) -> bool:
    """R's `write.table` puts no cell over the row names."""
    if not below or any(len(row.cells) != len(names) + 1 for row in below) or not any(r.cells[-1] for r in below):
        return False
    is_plausible = isinstance(below[0].cells[0], Quoted) or len(names) > 1
    return is_plausible and len({row.cells[0] for row in below}) == len(below)


def _under_named_header(grid: Grid, top: Row) -> HeadedTable:
    names, rows = _own_names(top), [row for row in grid.rows if row.line > top.line]
    if not rows:
        raise InputError("it holds no records")
    if _lacks_a_corner(names, rows[:SAMPLE]) and not _may_split_numbers(rows, grid):
        names = ["", *names]
    end = _start_of_footnotes(rows, len(names))
    if odd := next((row for row in rows[:end] if len(row.cells) != len(names) and not _fits(row, names)), None):
        raise InputError(f"line {odd.line} has {len(odd.cells)} cells, but the header has {len(names)}")
    titles = [passed_over(row) for row in grid.rows[:_MOST_TITLES] if row.line < top.line][-3:]
    footnotes = [f"{passed_over(row)} as a note" for row in rows[end : end + 1]]
    return HeadedTable(rows[:end], len(names), [names], top.line, notes=(*grid.notes, *titles, *footnotes))
