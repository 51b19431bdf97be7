"""Matrix Market files. They are read here and not by SciPy, because that would round what was typed to doubles."""

import gzip
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple, TypeVar

from flint import fmpq

from youngverify.files.formats.size_limits import require_shape, require_size
from youngverify.files.reading import opened
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief
from youngverify.kernel.exact.numbers import exact

MARKET_SUFFIXES = (".mtx", ".mtx.gz")
_BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|pattern|complex)"
    r"\s+(general|symmetric|skew-symmetric|hermitian)"
)
_BLOCK, _LONGEST_LINE = 2**18, 2**22  # characters
_Entry = tuple[int, int, str]
_Item = TypeVar("_Item")


class _Header(NamedTuple):
    layout: str
    field: str
    symmetry: str
    height: int
    width: int
    promised: int

    @property
    def mirror(self) -> int:
        """The factor between an entry and its transpose, or 0 where there is none."""
        return {"general": 0, "skew-symmetric": -1}.get(self.symmetry, 1)


def read_matrix_market(path: Path, name: str, length: int | None = None) -> object:
    """The matrix as a shape and entries. `name` is the key that the file stands for."""
    with opened(path, "Matrix Market") as stream:
        lines = _lines(stream)
        banner = _banner(next(lines, ""))
        rows = (line.split() for line in lines if not line.startswith("%"))
        header = _header(banner, next(rows, []))
        shape, is_sparse = (header.height, header.width), header.layout == "coordinate"
        require_shape(name, shape, sparse=is_sparse, unknowns=length)
        require_size((header.promised,))
        entries = _coordinate_entries(header, rows) if is_sparse else _array_entries(header, rows)
        return _matrix(header, entries, is_answer=name == "x")


def _encoding(start: bytes) -> str:
    """The text begins in ASCII, so its zero bytes tell how wide a character is."""
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if re.match(r"\ufeff?[%\t\r\n ]", start.decode(encoding, errors="replace")):
            return encoding
    return "utf-8"


def _lines(stream: IO[bytes]) -> Iterator[str]:
    """Those that are not blank, a block at a time, whatever a compressed file grows to."""
    is_compressed = stream.read(2) == b"\x1f\x8b"
    stream.seek(0)
    source = gzip.GzipFile(fileobj=stream) if is_compressed else stream
    encoding = _encoding(source.read(8))
    source.seek(0)
    total = 0
    with io.TextIOWrapper(source, encoding, errors="replace") as text:
        while block := text.read(_BLOCK):
            rest = text.readline(_LONGEST_LINE)
            total += len(block) + len(rest)
            if len(rest) == _LONGEST_LINE:
                raise InputError(f"a line is beyond the limit of {_LONGEST_LINE:,} characters")
            if total > limits.FILE_BYTES:
                raise InputError(f"unpacked, the file is beyond the limit of {limits.FILE_BYTES >> 20:,} MiB")
            yield from filter(None, map(str.strip, (block + rest).strip("\ufeff\x1a\n").split("\n")))


def _banner(line: str) -> tuple[str, ...]:
    if not (banner := _BANNER.fullmatch(line.lower())):
        raise InputError("expected a first line such as '%%MatrixMarket matrix coordinate real general'")
    if banner[2] == "complex":
        raise InputError("expected real numbers, found a complex matrix; save its real part if that is what you mean")
    return banner.groups()


def _header(banner: tuple[str, ...], sizes: list[str]) -> _Header:
    layout, field, symmetry = banner
    height, width, *count = _indices(sizes, 3 if layout == "coordinate" else 2)
    header = _Header(layout, field, symmetry, height, width, count[0] if count else height * width)
    if header.mirror and height != width:
        raise InputError(f"a {symmetry} matrix is square, but this one is {height:,} x {width:,}")
    if header.mirror and not count:
        return header._replace(promised=height * (height + header.mirror) // 2)
    return header


def _indices(cells: list[str], count: int) -> list[int]:
    if len(cells) != count or not all(cell.isascii() and cell.isdigit() and len(cell) <= 12 for cell in cells):
        raise InputError(f"expected {count} whole numbers, found {brief(' '.join(cells))}")
    return list(map(int, cells))


def _counted(items: Iterable[_Item], promised: int) -> Iterator[_Item]:
    found = 0
    for found, item in enumerate(items, start=1):
        if found > promised:
            raise InputError(f"the header promises {promised:,} entries, but more follow")
        yield item
    if found < promised:
        raise InputError(f"the header promises {promised:,} entries, but {found:,} follow")


def _array_entries(header: _Header, rows: Iterable[list[str]]) -> Iterator[_Entry]:
    """Column by column; with a symmetry, only the lower triangle."""
    places = (
        (i, j)
        for j in range(header.width)
        for i in range({0: 0, 1: j, -1: j + 1}[header.mirror], header.height)  # a skew matrix lists no diagonal
    )
    for text, place in zip(_counted(chain.from_iterable(rows), header.promised), places, strict=True):
        yield *place, text


def _coordinate_entries(header: _Header, rows: Iterable[list[str]]) -> Iterator[_Entry]:
    cells = 2 if header.field == "pattern" else 3
    for row in _counted(rows, header.promised):
        if len(row) != cells:
            raise InputError(f"expected {cells} values a line, found {brief(' '.join(row))}")
        i, j = _indices(row[:2], 2)
        if not (1 <= i <= header.height and 1 <= j <= header.width):
            raise InputError(f"the place {(i, j)} is outside the matrix; indices start at 1")
        yield i - 1, j - 1, row[2] if cells == 3 else "1"


def _matrix(header: _Header, entries: Iterable[_Entry], is_answer: bool) -> object:
    """Repeated entries add up. An answer that is not finite becomes a table, with None in those places."""
    sums: dict[tuple[int, int], fmpq] = {}
    not_finite = set()
    for i, j, text in entries:
        if is_answer and text.lower().lstrip("+-") in ("nan", "inf", "infinity"):
            not_finite |= {(i, j), (j, i)} if header.mirror else {(i, j)}
        elif value := exact(text, f"entry ({i + 1}, {j + 1})"):
            sums[i, j] = sums[i, j] + value if (i, j) in sums else value
    if header.mirror:
        sums |= _mirrored(header, sums)
    if not_finite:
        columns = range(header.width)
        return [[None if (i, j) in not_finite else sums.get((i, j), 0) for j in columns] for i in range(header.height)]
    return {"shape": [header.height, header.width], "entries": [[*place, value] for place, value in sums.items()]}


def _mirrored(header: _Header, sums: dict[tuple[int, int], fmpq]) -> dict[tuple[int, int], fmpq]:
    mirrored = {(j, i): header.mirror * value for (i, j), value in sums.items() if i != j}
    if mirrored and header.mirror < 0 and header.field == "unsigned-integer":
        raise InputError("unsigned integers cannot be skew-symmetric; save a signed type, or with symmetry='general'")
    if both := mirrored.keys() & sums.keys():
        i, j = min(both)
        raise InputError(f"a {header.symmetry} file lists one triangle, but has {(i + 1, j + 1)} and {(j + 1, i + 1)}")
    return mirrored
