"""Any value that a user gives for an array, as the readings that it allows."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path, PureWindowsPath

from youngverify.files.axes import Along, Wanted
from youngverify.files.formats.arrays import ARRAY_SUFFIXES, plain, read_array
from youngverify.files.formats.cells import is_missing, is_number
from youngverify.files.formats.delimited import NEVER_IN_A_NUMBER, delimiters, grids, plain_grids, text_lines
from youngverify.files.formats.grid import Cuts
from youngverify.files.formats.options import Choice, file_choice, is_pandas, unboxed
from youngverify.files.formats.size_limits import require_small_text
from youngverify.files.formats.sparsity import thinned
from youngverify.files.formats.workbook import worksheet_grid
from youngverify.files.grids.headers import SAMPLE, header_by_names
from youngverify.files.grids.readings import Candidates, Reading
from youngverify.files.reading import inside, read_text
from youngverify.kernel.errors import InputError, brief

EXAMPLES = Path(__file__).parents[2] / "examples"
EXAMPLE_PREFIX = "example:"
TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, *ARRAY_SUFFIXES)


def is_labelled(value: object) -> bool:
    """A pandas object, numbers by name, or a list of records."""
    if isinstance(value, Mapping):
        return bool(value) and not {"entries", "shape"} & value.keys()
    if isinstance(value, list):
        return bool(value) and isinstance(value[0], Mapping) and all(map(_is_record, value))
    return is_pandas(value)


def _is_record(value: object) -> bool:
    return isinstance(value, Mapping) and "entries" not in value


@dataclass(frozen=True)
class Source:
    """A file or an object, with the options that the user chose for it."""

    value: object
    choice: Choice = field(default_factory=Choice)
    path: Path | None = None
    is_named: bool = False  # the caller puts the file's name before any error

    def named(self) -> AbstractContextManager[None]:
        return inside(self.choice.file) if self.path and not self.is_named else nullcontext()

    def read(
        self, key: str, layouts: Sequence[tuple[Along, ...]], length: int | None = None, wanted: Wanted | None = None
    ) -> object:
        """The Candidates of a table, or the plain array of what has no labels. `wanted` is for a long form."""
        may_be_sparse = key == "prior" and len(layouts[0]) > 1
        with self.named():
            if self.path and self.path.name.lower().endswith(ARRAY_SUFFIXES):
                return self._array(self.path, key, length, may_be_sparse)
            if not self.path and not is_labelled(self.value):
                return plain(thinned(self.value) if may_be_sparse else self.value)
            from youngverify.files.grids import collector  # NumPy is loaded only for those who need it

            return collector.table_readings(self, key, layouts, wanted)

    def cuts(self, key: str, axes: tuple[Along, ...], names: Collection[str] = ()) -> Cuts:
        """The grids of a text file or a worksheet, once a count has shown that it may be an array along those axes."""
        if not (self.path and self.is_table_file):
            raise InputError("this format holds only numbers, but columns with names are needed")
        if self.path.name.lower().endswith(WORKBOOK_SUFFIXES):
            return Cuts([[worksheet_grid(self.path, key, self.choice.sheet, axes)]])
        require_no_sheet(self.choice)
        require_small_text(self.path, axes)
        return text_cuts(read_text(self.path), self.choice, names)

    def _array(self, path: Path, key: str, length: int | None, may_be_sparse: bool) -> object:
        choice = self.choice
        require_no_sheet(choice)
        if choice.header or choice.index or choice.totals or choice.column is not None or choice.is_for_long_form:
            raise InputError("this format holds only numbers, so it has no header, index, totals or named column")
        return read_array(path, key, length, may_be_sparse)

    @property
    def is_table_file(self) -> bool:
        return self.path is not None and not self.path.name.lower().endswith(ARRAY_SUFFIXES)

    def candidates(self, readings: list[Reading]) -> Candidates:
        return Candidates(self.choice.file or "it", readings, is_file=self.path is not None)

    def noted(self, key: str, notes: Iterable[str]) -> list[str]:
        place = f"in {self.choice.file}, " if self.path else ""
        return [f"{key}: {place}{note}" for note in notes]


def text_cuts(text: str, choice: Choice, names: Collection[str] = ()) -> Cuts:
    """The grids of a text. If a line has some of the `names`, it tells the delimiter."""
    lines = text_lines(text)
    merits = {
        delimiter: max(header_by_names(grid, names)[0] for grid in plain_grids(lines[:SAMPLE], delimiter, choice))
        for delimiter in (NEVER_IN_A_NUMBER + ", " if names else "")
    }
    if merits and max(merits.values())[0]:
        return Cuts([plain_grids(lines, max(merits, key=merits.__getitem__), choice)], lines)
    return Cuts([grids(lines, delimiter, choice) for delimiter in delimiters(lines)], lines)


def require_no_sheet(choice: Choice) -> None:
    if choice.sheet is not None:
        raise InputError("sheet: only a workbook has sheets")


@dataclass
class Folder:
    """Where a problem's files lie, and those that it has named so far."""

    path: Path
    files: list[Path] = field(default_factory=list)

    def source(self, value: object) -> Source:
        if names_a_file(unboxed(value)):
            value = unboxed(value)
        is_one_cell = isinstance(value, str) and value and (is_number(value) or is_missing(value))
        if is_one_cell or not (choice := file_choice(value)):
            return Source(value)
        if choice.frame is not None:
            return Source(choice.frame, choice)
        with inside(choice.file):
            self.files.append(beside(self.path, choice.file))
        return Source(None, choice, self.files[-1])


def names_a_file(value: object) -> bool:
    """Whether it is a path, or text that ends like the name of an array's file."""
    return isinstance(value, PathLike) or (isinstance(value, str) and value.lower().endswith(SUFFIXES))


def beside(folder: Path, name: str) -> Path:
    """Where the file is, though the problem may have been written on Windows."""
    if name.lower().endswith((".xls", ".ods", ".xlsb", ".numbers")):
        raise InputError("this kind of workbook is not read; save it as .xlsx or .csv")
    if not name.lower().endswith(SUFFIXES):
        raise InputError(f"expected an array, or the name of a {', '.join(SUFFIXES)} file, found {brief(name)}")
    if name.startswith(EXAMPLE_PREFIX):
        folder, name = EXAMPLES, name.removeprefix(EXAMPLE_PREFIX)
    path = folder / name
    try:
        if not path.exists():
            path = folder.joinpath(*PureWindowsPath(name).parts)
        if not path.exists():
            alike = [entry for entry in path.parent.iterdir() if entry.name.lower() == path.name.lower()]
            return alike[0] if len(alike) == 1 else path
    except (OSError, ValueError):
        pass  # reading it names the cause
    return path
