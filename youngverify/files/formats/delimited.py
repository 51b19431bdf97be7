"""Delimited text as grids: one for each delimiter that may be meant, with and without doubtful comment lines."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from youngverify.files.formats.cells import Doubt, Quoted, counts_from, is_label, is_numeral, is_year
from youngverify.files.formats.grid import Grid, Lines, Row, filled
from youngverify.files.formats.options import Choice
from youngverify.kernel.errors import InputError

NEVER_IN_A_NUMBER = ";\t|"
ONE_COLUMN = "\n"  # in place of a delimiter
_MARK = re.compile(r"\s*(?:#(?![A-Z/0]+[!?]|N/A)|%|//)[#%/\s]*")
_WORDY_MARK = re.compile(r"% ?[^\W\d]|# of ")  # as in the labels `% female` and `# of rooms`
_SPACED_THOUSANDS = re.compile(r"(?<!\S)[+\-−]?[1-9][0-9]{0,2}(?: [0-9]{3})+(?![0-9])")
_WORD = re.compile(r"(?:\S|(?<=[0-9])[\u00a0\u2007\u2009\u200a\u202f](?=[0-9]{3}(?![0-9])))+")
_COMMA_IN_A_NUMBER = re.compile(r"[0-9],[0-9.]+%?\s*$")
_OTHER_DELIMITER = re.compile(r"[^0-9\s],[+\-−]?[0-9]|[;|][+\-−]?[0-9]")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')
_COMMA_IN_A_CELL = re.compile(r"(?<!,)[;\t|] *[+\-−]?[0-9][0-9.'’ \u00a0\u2009\u202f]*,[0-9]")
_WELL_QUOTED = re.compile(r'(?:[^"]++|(?<![^,;\t| ])"(?:[^"]++|"")*+"(?![^,;\t| ]))*+')
_LINES_IN_A_CELL = 8
_SHORT_LINE = 200


def is_marked(line: str) -> bool:
    """Whether it starts like a comment."""
    return bool(_MARK.match(line))


def text_lines(text: str) -> Lines:
    """The lines that are not blank, by number. Those over which a quoted cell runs are joined."""
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip() and not line.startswith("```")]
    if lines and re.fullmatch(r"\s*sep=.", lines[0][1]):  # Excel's hint at the delimiter
        del lines[0]
    if '"' not in text:
        return lines
    lines = [(number, _with_doubled_quotes(line)) for number, line in lines]
    joined, k = [], 0
    while k < len(lines):
        (number, line), k = lines[k], k + 1
        if line.count('"') % 2 and _OPEN_QUOTE.search(line) and not _MARK.match(line):
            rest = [text for _, text in lines[k : k + _LINES_IN_A_CELL]]
            taken = next((n for n, text in enumerate(rest, 1) if text.count('"') % 2), 0)
            line, k = " ".join([line, *rest[:taken]]), k + taken
        joined.append((number, line))
    return joined


def _with_doubled_quotes(line: str) -> str:
    """R's `write.table` puts a backslash before a quote in a label."""
    doubled = line.replace('\\"', '""')
    return doubled if doubled != line and not _WELL_QUOTED.fullmatch(line) and _WELL_QUOTED.fullmatch(doubled) else line


def delimiters(lines: Lines) -> list[str]:
    """The delimiters that may be meant, the likeliest first."""
    sample = [line for _, line in lines[-40:] if re.search("[0-9]", line) and not _MARK.match(line)]
    sample = sample or [line for _, line in lines[-40:]]
    found = [d for d in NEVER_IN_A_NUMBER + "," if sample and d in sample[-1]]
    common = [d for d in NEVER_IN_A_NUMBER + "," if 2 * sum(d in line for line in sample) > len(sample)]
    repeated = [d for d in NEVER_IN_A_NUMBER + "," if sum(d in line for line in sample) > 1]
    return list(dict.fromkeys([*common, *found, *repeated, " "]))


def grids(lines: Lines, delimiter: str, choice: Choice) -> Iterator[Grid]:
    """The ways to cut the lines at one delimiter. Between spaces, `1 200` may be one cell or two."""
    doubt = _doubt_of(delimiter, lines, choice)
    if doubt is None:
        return
    short = [line for _, line in [*lines[:200], *lines[-40:]] if delimiter == " " and len(line) < _SHORT_LINE]
    groups = [group for line in short for group in _SPACED_THOUSANDS.findall(line)]
    fronts = [_SPACED_THOUSANDS.split(line)[0] for _, line in lines[:200] if _SPACED_THOUSANDS.search(line)]
    if not groups or (len(fronts) > 1 and len(set(fronts)) == 1 and fronts[0].strip()):  # as in `Zone 1 200`
        yield from plain_grids(lines, delimiter, choice, doubt)
        return
    joined = [(n, _SPACED_THOUSANDS.sub(lambda found: found[0].replace(" ", "\u00a0"), line)) for n, line in lines]
    sample = [line for _, line in lines[:40]]
    if choice.index and _is_bare(joined):
        apart, together = Doubt.NONE, Doubt.HIGH
    elif choice.decimal or (_is_under_one_name(sample, " ", _SPACED_THOUSANDS) and not _counts_lines(sample)):
        apart, together = Doubt.SLIGHT, Doubt.NONE
    elif all(group.index(" ") == 3 for group in groups):  # `100 200` is likelier two numbers of one size
        apart, together = Doubt.NONE, Doubt.SLIGHT
    else:
        apart, together = Doubt.NONE, Doubt.NONE
    yield from plain_grids(lines, " ", choice, doubt + apart)
    yield from plain_grids(joined, " ", choice, doubt + together)


def _is_bare(lines: Lines) -> bool:
    """Whether the last line is one number, with no label."""
    return len(_words(lines[-1][1])) == 1


def plain_grids(lines: Lines, delimiter: str, choice: Choice, doubt: int = Doubt.NONE) -> Iterator[Grid]:
    """The lines cut at each delimiter, with and without those that may be comments."""
    every = [Row(number, cells_of(number, line, delimiter)) for number, line in lines]
    rows = [row for row in every if any(row.cells)]
    if all(len(row.cells) == 1 for row in rows):  # pandas writes a missing value alone on its line as ""
        rows = [row for row in every if len(row.cells) == 1]
        delimiter = ONE_COLUMN
    marked = {number for number, line in lines if choice.comments is not False and _MARK.match(line)}
    marked -= {line for line, cells in rows if not cells[0] and filled(cells) > 2}  # a header, behind a tab
    blanks = [row.line for row in every if not any(row.cells)]
    # Behind a tab, a word is part of a damaged number and not of the label.
    joined = delimiter == " " and not any("\t" in line.strip() for _, line in lines) and _with_whole_labels(rows)
    for cut in [rows, joined] if joined else [rows]:
        yield from _without_comments(Grid(cut, delimiter, doubt, blanks=blanks), marked, bool(choice.comments))


def _words(line: str) -> list[str]:
    """The cells between spaces. A no-break or a thin space before three digits is part of a number."""
    return line.split() if line.isascii() else _WORD.findall(line)


def cells_of(number: int, line: str, delimiter: str) -> list[str]:
    """The cells of the line with that number. Those in quotes are `Quoted`."""
    if '"' not in line:
        return _words(line) if delimiter == " " else [cell.strip() for cell in line.split(delimiter)]
    source = " ".join(_words(line)) if delimiter == " " else line
    try:
        cells = [cell.strip() for cell in next(csv.reader([source], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None
    raw = re.sub(r'"[^"]*"', '"', source).split(delimiter)
    if len(raw) != len(cells):
        return cells
    return [Quoted(cell) if '"' in typed else cell for cell, typed in zip(cells, raw, strict=True)]


def _doubt_of(delimiter: str, lines: Lines, choice: Choice) -> Doubt | None:
    """In `1,40` the comma parts two cells or belongs to a number. None rules this delimiter out."""
    unquoted = [re.sub(r'"[^"]*"', "", line) for _, line in lines[-40:]]
    with_commas = [line for line in unquoted if "," in line]
    if delimiter == "," and 2 * sum(bool(_COMMA_IN_A_CELL.search(line)) for line in with_commas) > len(with_commas):
        return None
    with_digits = [line for line in unquoted if re.search("[0-9]", line)]
    if delimiter == " " and 2 * sum(bool(_OTHER_DELIMITER.search(line)) for line in with_digits) > len(with_digits):
        return None
    sample = [line for _, line in lines[:40]]
    pair = re.compile("[0-9],[0-9]") if delimiter == " " else _COMMA_IN_A_NUMBER
    first = next((k for k, line in enumerate(sample) if pair.search(line) and not _is_title(line)), None)
    if first is None or delimiter not in ", ":
        return Doubt.NONE
    above, line = sample[first - 1] if first else "", sample[first]
    is_header = above.count(",") == line.count(",") and ", " not in above and not re.search("[0-9],[0-9]", above)
    if delimiter == " ":
        return None if is_header else Doubt.HIGH if choice.index and _is_bare(lines) else Doubt.NONE
    if is_header or '"' in line or (line.count(",") > 1 and not is_numeral(line)):
        return Doubt.NONE
    is_one_column = _is_under_one_name(sample, ",", pair) and not (_counts_lines(sample) and not choice.decimal)
    has_padding = any(re.search(",0[0-9]", text) for text in sample)
    return Doubt.SLIGHT if is_one_column or has_padding or choice.decimal == "," else Doubt.NONE


def _is_title(line: str) -> bool:
    return bool(re.search(r"[^\W\d], ", line))


def _is_under_one_name(lines: Sequence[str], delimiter: str, number: re.Pattern[str]) -> bool:
    """Whether the first line with such a number stands under a line that the delimiter does not cut."""
    first = next((k for k, line in enumerate(lines) if number.search(line)), 0)
    above = lines[first - 1].strip() if first else ""
    is_title = bool(_MARK.match(above)) or any(map(is_year, above.split()[1:]))
    return bool(above) and delimiter not in above and not is_title


def _counts_lines(lines: Sequence[str]) -> bool:
    """Whether the lines start with 1, 2, 3 …, as R's row names do."""
    fronts = [found[0] for line in lines if (found := re.match("[0-9]+(?=[, ][0-9])", line))]
    return len(fronts) > 1 and (counts_from(0, fronts) or counts_from(1, fronts))


def _with_whole_labels(rows: list[Row]) -> list[Row] | None:
    """Between spaces, `New York 1 2` has one label. None if every row has as many words."""
    words = [next((k for k, cell in enumerate(row.cells) if is_numeral(cell)), 0) for row in rows]
    if len(set(words) - {0}) < 2:
        return None
    return [
        Row(row.line, [" ".join(row.cells[:count]), *row.cells[count:]]) if count > 1 else row
        for row, count in zip(rows, words, strict=True)
    ]


def _without_comments(grid: Grid, marked: set[int], are_comments: bool) -> Iterator[Grid]:
    """A marked line that is built like the others, such as `#old,5,5,5`, gives a grid with it and one without."""
    if not marked:
        yield grid
        return
    others = [row for row in grid.rows if row.line not in marked]
    model = next((row for row in reversed(others) if any(map(is_numeral, row.cells[1:]))), None)
    if model is None:
        model = others[-1] if others and is_numeral(others[-1].cells[0]) else grid.rows[-1]
    comments = [row for row in grid.rows if row.line in marked]
    alike = [] if are_comments else [row for row in comments if _is_built_like(row, model, grid.delimiter == " ")]
    # Among rows that start with a number, `#5,6` is one that was switched off.
    data = [row for row in alike if not is_numeral(model.cells[0]) or is_label(_MARK.sub("", row.cells[0], count=1))]
    are_labels = model.line in marked and not any(_is_built_like(row, model, False) for row in others[1:])
    are_labels = are_labels or any(_WORDY_MARK.match(row.cells[0]) for row in data)
    grid = replace(grid, comments=comments, unsure=() if are_labels else [row.line for row in alike])
    if data:
        note, kept = f"line {data[0].line} starts like a comment, and was read as data", {row.line for row in data}
        rows = [row for row in grid.rows if row.line in kept or row.line not in marked]
        yield replace(_under_marked_header(grid, rows), notes=(note,))
        among_rows = [row for row in data if not others or row.line > others[0].line]
        if not all(is_numeral(cell) and "%" not in cell for row in among_rows for cell in _values(row, model)):
            return  # a row with a missing or damaged number must not vanish
    plain = _under_marked_header(grid, others)
    dropped = [
        row.line for row in (comments if are_comments else alike) if row.line not in [r.line for r in plain.rows[:1]]
    ]
    notes = tuple(f"passed over line {line} as a comment" for line in dropped[:1])
    yield replace(plain, notes=notes, doubt=grid.doubt + (Doubt.SLIGHT if data and are_labels else Doubt.NONE))


def _is_built_like(row: Row, model: Row, spaced: bool) -> bool:
    """Whether it has numbers where the model has, or for the most part. Notes behind those may come and go."""
    if spaced and (len(row.cells) != len(model.cells) or _MARK.fullmatch(row.cells[0])):
        return False
    values = _values(row, model)
    if not _values(model, model):  # records may be all words
        is_one_number = len(model.cells) == 1 and is_numeral(model.cells[0])
        return not is_one_number and len(row.cells) == len(model.cells) == filled(row.cells)
    if len(values) < len(_values(model, model)) or any(map(is_numeral, row.cells[len(model.cells) :])):
        return False
    return any(values) and sum(map(is_label, values)) <= sum(map(is_numeral, values))


def _values(row: Row, model: Row) -> list[str]:
    return [cell for cell, other in zip(row.cells[1:], model.cells[1:], strict=False) if is_numeral(other)]


def _under_marked_header(grid: Grid, rows: list[Row]) -> Grid:
    """NumPy writes its header as a comment, and a column may be called `#` or `% female`."""
    above = [row for row in grid.rows[:40] if rows and row.line < rows[0].line]
    if not above or not any(map(is_numeral, rows[0].cells)):
        return replace(grid, rows=rows)
    line, cells = above[-1]
    bare = _MARK.sub("", cells[0], count=1)
    if grid.delimiter == " " and not bare:
        cells = cells[1:]
    elif bare and (is_year(bare) or (cells[0][0] == "#" and not any(map(_MARK.match, cells[1:])))):
        cells = [bare, *cells[1:]]
    years = all(map(is_year, cells[1:])) and not any(map(is_year, rows[0].cells[1:]))
    short = grid.delimiter != " " and is_label(rows[0].cells[0])  # R leaves out the cell over the row names
    fits = len(cells) > 1 and len(rows[0].cells) - len(cells) in (0, short)
    if not fits or not (years or all(map(is_label, cells[1:]))):
        return replace(grid, rows=rows)
    return replace(grid, rows=[Row(line, cells), *rows], headed=years)
