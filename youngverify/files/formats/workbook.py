"""A worksheet of an .xlsx file as a grid. Formulas give their saved values, and nothing is run."""

import io
import posixpath
import re
import warnings
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from youngverify.files.axes import Along
from youngverify.files.formats.cells import Quoted
from youngverify.files.formats.grid import Grid, Row, filled
from youngverify.files.formats.size_limits import CHUNK, require_within_limits
from youngverify.files.reading import read_bytes
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief, suggestion

if TYPE_CHECKING:
    from openpyxl import Workbook

# Unpacked: all sheets, which are streamed, and the other parts, which openpyxl holds as objects.
SHEET_BYTES = 2**28
OTHER_BYTES = 2**24
_SPARE = 3  # rows or columns of numbers that may be a header, labels or totals
_NUMBER_CELL = re.compile(
    rb'<(?:\w+:)?c\b(?![^<>]* t="[^n])[^<>]*>(?:<(?:\w+:)?f\b[^>]*>(?:[^<]*</[^>]*>)?)?<(?:\w+:)?v>[^<]'
)
# A program that cannot calculate saves no value, or 0 and a request to calculate on opening.
_NO_VALUE = re.compile(rb"f>(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v>(0?)</(?:\w+:)?v>)?</(?:\w+:)?c>")
_LONGEST_CELL = 2**14
_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_TAG = re.compile(rb"<(\w+:)?sheetData")


def worksheet_grid(path: Path, key: str, sheet: str | int | None, axes: tuple[Along, ...]) -> Grid:
    """The cells of the chosen `sheet`, or of the one named like the `key`, or of the only one with numbers."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that openpyxl leaves out
            return _grid(path, key, sheet, axes)
    except InputError:
        raise
    except zipfile.BadZipFile:
        raise InputError("not a readable .xlsx file: it is damaged, has a password, or is in another format") from None
    except Exception as error:  # openpyxl raises all kinds on a damaged file
        raise InputError(f"not a readable .xlsx file: {str(error)[:200]}") from None


def _grid(path: Path, key: str, wanted: str | int | None, axes: tuple[Along, ...]) -> Grid:
    from openpyxl import load_workbook

    large = path.is_file() and CHUNK < path.stat().st_size <= limits.FILE_BYTES
    with path.open("rb") if large else io.BytesIO(read_bytes(path)) as file:
        # openpyxl cannot tell a sheet's size or an uncalculated formula, so those are looked up in the archive first.
        archive = zipfile.ZipFile(file)
        _require_small_parts(archive)
        [book] = _related_parts(archive, "", "officeDocument").values()
        parts = _worksheet_parts(archive, book)
        name = _chosen(parts, archive, key, wanted)
        _require_small_sheet(archive, parts[name], axes)
        _require_saved_values(archive, parts[name], stale=bool(_NOT_CALCULATED.search(archive.read(book))))
        rows = _rows(load_workbook(file, read_only=True, data_only=True, keep_links=False), name, axes)
    return Grid(rows, notes=(f"read the sheet {brief(name)}",) if wanted is None and len(parts) > 1 else ())


def _related_parts(archive: zipfile.ZipFile, part: str, kind: str) -> dict[str, str]:
    """The paths of the parts of that kind that a part of the archive links to, by the id of the link."""
    folder, name = posixpath.split(part)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.attrib["Id"]: posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
        for link in links
        if link.attrib["Type"].endswith(f"/{kind}")
    }


def _worksheet_parts(archive: zipfile.ZipFile, book: str) -> dict[str, str]:
    """The path of each worksheet in the archive, by its name."""
    paths = _related_parts(archive, book, "worksheet")
    return {
        sheet.attrib["name"]: paths[link]
        for sheet in ElementTree.fromstring(archive.read(book)).iterfind("{*}sheets/{*}sheet")
        for attribute, link in sheet.attrib.items()
        if attribute.endswith("}id") and link in paths
    }


def _require_small_parts(archive: zipfile.ZipFile) -> None:
    parts = [part for part in archive.infolist() if not re.search("/media/|/pivotCache/|calcChain", part.filename)]
    sheets = sum(part.file_size for part in parts if "/worksheets/" in part.filename)
    others = sum(part.file_size for part in parts) - sheets
    for size, limit, what in ((sheets, SHEET_BYTES, "sheets"), (others, OTHER_BYTES, "text and styles")):
        if size > limit:
            raise InputError(f"unpacked, its {what} take {size >> 20:,} MiB, beyond the limit of {limit >> 20} MiB")


def _chosen(parts: dict[str, str], archive: zipfile.ZipFile, key: str, wanted: str | int | None) -> str:
    named = [name for name in parts if name.casefold() == str(key if wanted is None else wanted).casefold()]
    if named:
        return named[0]
    if isinstance(wanted, int) and 0 <= wanted < len(parts):
        return list(parts)[wanted]
    if wanted is not None:
        raise InputError(f"there is no sheet {brief(wanted)}; {suggestion(str(wanted), parts)}")
    written, with_numbers = [], []
    for name, part in parts.items():
        with archive.open(part) as stream:
            start = stream.read(CHUNK)
        written += [name] if re.search(rb"</(?:\w+:)?(?:v|is)>", start) else []
        with_numbers += [name] if _NUMBER_CELL.search(start) else []
    used = with_numbers or written
    if len(used) > 1:
        raise InputError(
            f'it has the sheets {", ".join(map(brief, used[:10]))}; pick one with {{"file": …, "sheet": …}}'
        )
    if not used:
        raise InputError("it holds no numbers")
    return used[0]


def _require_small_sheet(archive: zipfile.ZipFile, part: str, axes: tuple[Along, ...]) -> None:
    rows = values = texts = 0
    with archive.open(part) as stream:
        chunk = stream.read(CHUNK)
        prefix = (found[1] or b"") if (found := _TAG.search(chunk)) else b""
        value, cell, row = (b"</" + prefix + tag + b">" for tag in (b"v", b"c", b"row"))
        while chunk:
            rows += chunk.count(value + cell + row)
            values += chunk.count(value)
            texts += chunk.count(b' t="s"')
            spare = _SPARE if texts or b"inlineStr" in chunk else 1
            width = (values - texts) // (rows + 1) - spare if rows else 1
            require_within_limits(max(1, rows - 3 * spare), max(1, width), axes)
            chunk = stream.read(CHUNK)


def _require_saved_values(archive: zipfile.ZipFile, part: str, stale: bool) -> None:
    with archive.open(part) as stream:
        text = b""
        while chunk := stream.read(CHUNK):
            text = text[-_LONGEST_CELL:] + chunk
            for found in _NO_VALUE.finditer(text):
                start = found.start()
                for _ in ("</f>", "<f>", "<c>"):
                    start = max(0, text.rfind(b"<", 0, start))
                cell = text[start : found.start()]
                if b't="str"' not in cell and (stale or not found[1]):  # a formula may give an empty text
                    place = re.search(r' r="(\w+)"', cell.decode(errors="replace"))
                    raise InputError(
                        f"the formula in {place[1] if place else 'a cell'} has no saved value; "
                        "open the workbook in a spreadsheet program, and save it"
                    )


def _rows(book: "Workbook", name: str, axes: tuple[Along, ...]) -> list[Row]:
    sheet = book[name]
    sheet.reset_dimensions()  # some programs state them wrongly
    rows: list[Row] = []
    seen = 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        seen += len(values) + 1
        if seen > 2 * limits.COLUMNS:
            raise InputError(f"the sheet spans more than the limit of {2 * limits.COLUMNS:,} cells")
        if values.count(None) < len(values) and any(cells := list(map(_text, values))):
            rows.append(Row(line, cells[: filled(cells)]))
            require_within_limits(len(rows) - 100, 1, axes)
    width = max((len(row.cells) for row in rows), default=0)
    if len(rows) * width > 2 * limits.COLUMNS:
        raise InputError(f"the sheet spans more than the limit of {2 * limits.COLUMNS:,} cells")
    return [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]


def _text(value: object) -> str:
    """A number becomes its shortest decimal, which is what was typed."""
    if isinstance(value, str):
        return Quoted(value.strip())
    return "" if value is None else str(value).removesuffix(" 00:00:00")
