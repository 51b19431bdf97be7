"""The table of a text file or a worksheet, as columns by name."""

from collections.abc import Collection, Sequence
from itertools import takewhile, zip_longest

from youngverify.files.axes import ANY_SHAPE
from youngverify.files.formats.cells import is_numeral
from youngverify.files.formats.grid import Grid, Row, filled
from youngverify.files.formats.options import Choice
from youngverify.files.grids.column_tables import ColumnTable, column_table_of
from youngverify.files.grids.headers import HeadedTable, headed_tables, header_by_names
from youngverify.files.grids.labels import Labels, filled_down
from youngverify.files.grids.sources import Source
from youngverify.kernel.errors import InputError


def read_column_table(
    source: Source, key: str, names: Collection[str] = (), keeps_gaps: bool = False
) -> ColumnTable | None:
    """The columns of a file or an object. A file's header is the line with most of the `names`.

    With `keeps_gaps`, a line of nothing but delimiters is a record too.
    """
    if source.path is None:
        return column_table_of(source.value)
    choice, causes = source.choice, []
    names = {*names, *choice.column_names}
    for cut in source.cuts(key, ANY_SHAPE, names).ways:
        try:
            grids = list(cut)
            if grids:
                grid = max(grids, key=lambda grid: header_by_names(grid, names)[0][0])
                return column_table_under(list(headed_tables(grid, choice.header, names)), grid, choice, keeps_gaps)
        except InputError as error:
            causes.append(error)
    raise causes[0] if causes else InputError("it holds no records")


def column_table_under(
    ways: Sequence[HeadedTable], grid: Grid, choice: Choice, keeps_gaps: bool = False
) -> ColumnTable:
    """The columns of one grid, under the likeliest of the `ways` to part it."""
    if not ways:
        raise InputError("it holds no records")
    table = ways[-1] if ways[-1].is_guessed and _is_header(ways[-1]) else ways[0]
    body, width = table.body, table.width
    if unsure := [line for line in grid.unsure if line > table.header_line]:
        raise InputError(
            f"line {unsure[0]} starts like a comment, but is built like the other lines; "
            'choose with the option "comments": true to pass it over, or false to read it'
        )
    if table.may_split_numbers:
        raise InputError(f"line {body[0].line} has {width} cells, but the header has {width - 1}")
    least = filled(table.header[-1]) if table.header else 0
    if short := next((row for row in body if len(row.cells) < least), None):
        raise InputError(f"line {short.line} has {len(short.cells)} cells, but the header has {least}")
    if keeps_gaps and width > 1:
        body = sorted([*body, *(Row(line, []) for line in grid.blanks if table.header_line < line < body[-1].line)])
    names = list(map(str, table.header[-1])) if table.header else [""] * width
    columns = list(zip_longest(*(row.cells for row in body), fillvalue=""))
    columns += [("",) * len(body)] * (width - len(columns))
    kept = [j for j in range(width) if names[j] or any(columns[j])]
    indexed = len(list(takewhile(lambda j: not names[j], kept[:-1]))) if table.header else 0
    return ColumnTable(
        [names[j] for j in kept],
        [columns[j] for j in kept],
        indexed,
        _levels(table, kept[indexed:]),
        notation=grid.notation(choice),
        lines=[row.line for row in body],
        notes=table.notes,
    )


def _is_header(table: HeadedTable) -> bool:
    """A first line with numbers is a header if it has words, and no other line has the same word in their place."""
    words = [(j, cell) for j, cell in enumerate(table.header[-1]) if not is_numeral(cell)]
    return bool(words) and not any(cell and row.cells[j : j + 1] == [cell] for j, cell in words for row in table.body)


def _levels(table: HeadedTable, columns: Sequence[int]) -> list[Labels]:
    """The rows of a header that has several. One that does not group the columns of numbers is a title."""
    numeric = [k for k, j in enumerate(columns) if any(map(is_numeral, table.body[0].cells[j : j + 1]))]
    levels = []
    for row, name in zip_longest(table.header, table.level_names):
        level = Labels(tuple(str(row[j]) for j in columns), name or None)
        groups = list(filter(None, filled_down(level).taken(numeric).values))
        if row is table.header[-1]:
            levels.append(level)
        elif 1 < len(set(groups)) < len(groups):
            levels.append(filled_down(level))
    return levels
