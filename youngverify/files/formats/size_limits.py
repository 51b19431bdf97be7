"""Refuses an array beyond the limits from its shape, or from a count of its cells, before they are held in memory."""

import re
from math import prod
from pathlib import Path

from youngverify.files.axes import MATRIX_ROWS, Along
from youngverify.files.formats.cells import doubt_as_labels, is_number, is_total, is_whole
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError

CHUNK = 2**22
_SMALL = 2**18  # such a file is read faster than it is judged
_SAMPLE = 12
_LINES_OF_TEXT, _COLUMNS_OF_TEXT = 200, 50  # more than the titles, notes and labels of any table
_DIGITS = b"0123456789"
_NOT_OF_A_LINE = bytes(set(range(256)) - set(_DIGITS + b"\r\n#%"))


def require_within_limits(height: int, width: int, axes: tuple[Along, ...]) -> None:
    """Refuses an array along those axes that has at least so many rows and columns, if that is too many."""
    entries = height * width
    if axes[0] in MATRIX_ROWS and len(axes) == 2:
        counts = [(height, limits.ROWS, "constraints"), (width, limits.COLUMNS, "unknowns")]
    elif axes[0] == Along.ROWS and len(axes) > 1:
        # A narrow table may have a line for each cell. With just two axes, each row and each column has its total.
        may_be_long = width <= len(axes) + 2
        counts = [(height if may_be_long else entries, limits.COLUMNS, "unknowns")]
        if len(axes) == 2 and not may_be_long:
            counts.append((height + width, limits.ROWS, "constraints"))
    elif axes == (Along.UNKNOWNS,):
        counts = [(max(height, width), limits.COLUMNS, "unknowns"), (entries, 2 * limits.COLUMNS, "entries")]
    elif len(axes) == 1:
        counts = [(max(height, width), limits.ROWS, "constraints"), (entries, limits.COLUMNS, "entries")]
    else:
        counts = [(max(height, width), limits.COLUMNS, "unknowns")]
    for count, limit, what in [*counts, (entries, limits.ENTRIES, "entries")]:
        if count > limit:
            raise InputError(f"{count:,} or more {what} are beyond the limit of {limit:,}")


def require_small_text(path: Path, axes: tuple[Along, ...]) -> None:
    """Counts the lines and the cells that end in a digit, less those that may be titles, labels or totals."""
    try:
        size = path.stat().st_size
        if not (path.is_file() and _SMALL < size <= limits.FILE_BYTES):
            return
        with path.open("rb") as file:
            head = file.read(CHUNK)
            file.seek(max(0, size - 2000))
            delimiter, spare_rows, spare_columns = _surroundings(_lines(head), _lines(file.read())[1:])
            file.seek(0)
            table = bytes.maketrans(_DIGITS + b"\r%" + delimiter, b"0" * 10 + b"\n#\x01")
            anything = _Outline(delimiter)
            lines = cells = 0
            last = last_of_line = b"\n"
            while chunk := file.read(CHUNK) or (b"\n" if last != b"\n" else b""):
                text = last + chunk.translate(table, b'\0".' + b" ".replace(delimiter, b""))
                outline = last_of_line + chunk.translate(table, _NOT_OF_A_LINE)
                lines += outline.count(b"0\n") - outline.count(b"\n#0")
                cells += text.count(b"0\x01") + text.count(b"0\n")
                last, last_of_line = text[-1:], outline[-1:]
                corners = spare_columns if lines > _SAMPLE else 0  # a header may have no cell over the labels
                begun = lines if last == b"\n" else lines + 1
                width = (cells + corners) // max(1, begun) - spare_columns
                require_within_limits(max(1, lines - spare_rows), max(1, width), axes)
                require_within_limits(*anything.extended(chunk), axes)
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        # Reading it names the cause.


class _Outline:
    """Counts cells of any kind, so that a file of words or missing values is not read to its end either."""

    def __init__(self, delimiter: bytes) -> None:
        marks = {ord(delimiter): ",", ord("\n"): "\n", ord("\r"): "\n", ord("#"): "#", ord("%"): "#"}
        self._table = "".join(marks.get(byte, "x") for byte in range(256)).encode()
        self._lines = self._cells = 0

    def extended(self, chunk: bytes) -> tuple[int, int]:
        """The least height and width so far."""
        text = chunk.translate(self._table, b"\0")
        ends = text.count(b"x\n")
        self._lines += ends - text.count(b"\n#")
        self._cells += ends + text.count(b"x,")
        height = self._lines - _LINES_OF_TEXT
        width = self._cells // (max(0, self._lines) + 1) - _COLUMNS_OF_TEXT
        return (height, max(1, width)) if height > 0 else (1, 1)


def _lines(content: bytes) -> list[str]:
    lines = re.split(rb"[\r\n]+", content.replace(b"\0", b"").replace(b'"', b""), maxsplit=200)[:200]
    return [line.decode("latin-1") for line in lines if re.search(rb"[0-9]", line) and line[:1] not in b"#%"]


def _surroundings(head: list[str], tail: list[str]) -> tuple[bytes, int, int]:
    """The delimiter, and how many of the rows and columns with digits may be no data."""
    if not head:
        return b",", 0, 0
    head = head[:_SAMPLE]
    model = head[-1][:2000]
    decimals = re.fullmatch(r"\s*(?:[^\s,]+(?:,[0-9]+)?\s+)+[^\s,]+(?:,[0-9]+)?\s*", model)
    delimiter = next((d for d in ";\t|," if d in model and not (d == "," and decimals)), " ")

    def cells(line: str) -> list[str]:
        return [cell.strip().replace(",", ".") for cell in line.split(None if delimiter == " " else delimiter)]

    def numbers(line: str) -> int:
        return sum(map(is_number, cells(line)))

    starts = [cells(line[:2000])[:_SAMPLE] for line in head]
    short = len(head[-1]) < 2000
    rows = sum(not any(map(is_number, row)) for row in starts)
    rows += sum(numbers(line) != numbers(head[-1]) for line in head + tail[-_SAMPLE:] if len(line) < 2000 and short)
    first = [cell for cell in starts[0][1:] or starts[0] if cell]
    if first == ["0"] or (len(first) > 1 and all(map(is_whole, first)) and doubt_as_labels(first) is not None):
        rows += 1  # a header of codes
    if any(is_total(cells(line)[0]) for line in tail) or (not tail and not is_number(starts[-1][0])):
        rows += 1  # sums
    front = [row[0] for row in starts[1:]]
    columns = sum(cell[-1:].isdigit() and not is_number(cell) for cell in starts[-1][:-1])
    if len(front) > 1 and all(map(is_whole, front)) and len(set(front)) == len(front):
        columns += 1  # codes in front
    if re.search("[a-df-zA-DF-Z]", head[0][-12:]):
        columns += 1  # sums or notes behind
    return delimiter.encode(), rows, columns


def require_size(shape: tuple[int, ...]) -> None:
    """Refuses a shape with too many entries for any array."""
    if prod(shape) > limits.ENTRIES:
        raise InputError(f"{prod(shape):,} entries are beyond the limit of {limits.ENTRIES:,}")


def require_shape(key: str, shape: tuple[int, ...], *, sparse: bool = False, unknowns: int | None = None) -> None:
    """Refuses a shape that no problem within the limits has under that key.

    The key "x" is an answer or a list of iterates, to a problem with so many `unknowns` if that is known.
    """
    size, text = prod(shape), " x ".join(f"{length:,}" for length in shape)
    if min(shape, default=1) < 1:
        raise InputError(f"an array of {text} holds no numbers")
    if key == "A" and len(shape) == 2:
        counts = [(shape[0], limits.ROWS, "constraints"), (shape[1], limits.COLUMNS, "unknowns")]
        counts += [] if sparse else [(size, limits.ENTRIES, "entries")]
    elif key in ("b", "row_sums", "col_sums"):
        counts = [(size, limits.ROWS, "constraints")]
    elif key == "x" and not sparse and len(shape) > 1 and unknowns in (None, prod(shape[1:])):
        counts = [(size, limits.ENTRIES, "entries")]
    else:
        counts = [(size, limits.COLUMNS, "unknowns")]
    for count, limit, what in counts:
        if count > limit:
            raise InputError(f"an array of {text} has {count:,} {what}, beyond the limit of {limit:,}")
