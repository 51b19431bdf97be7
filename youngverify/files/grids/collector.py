"""Takes a file or a labelled object through each stage from cells to readings, and collects them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from math import prod

import numpy as np

from youngverify.files.axes import Along, Wanted, axes_of_x
from youngverify.files.formats.cells import Doubt
from youngverify.files.formats.delimited import NEVER_IN_A_NUMBER, is_marked
from youngverify.files.formats.grid import Cuts, Grid
from youngverify.files.formats.numerals import spellings
from youngverify.files.formats.options import Choice
from youngverify.files.formats.size_limits import require_within_limits
from youngverify.files.grids.column_files import column_table_under
from youngverify.files.grids.column_tables import ColumnTable, column_table_by_tuples, column_table_of
from youngverify.files.grids.headers import headed_tables
from youngverify.files.grids.labels import places_of
from youngverify.files.grids.long_form import long_reading
from youngverify.files.grids.readings import Candidates, Reading
from youngverify.files.grids.sheets import Sheet, object_sheet, sheets
from youngverify.files.grids.sources import Source
from youngverify.files.grids.sums import with_and_without_totals
from youngverify.files.grids.wide_form import along, splits, table_reading
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError

Layouts = Sequence[tuple[Along, ...]]  # the axes that the array may have; the last is the largest


def table_readings(source: Source, key: str, layouts: Layouts, wanted: Wanted | None) -> Candidates:
    """The readings of a file or a labelled object: in each of the `layouts`, and as the `wanted` long form."""
    largest = axes_of_x(limits.AXES) if wanted else layouts[-1]
    if wanted is None and axes_of_x(2) in layouts:
        wanted = Wanted(least=2, is_exact=True, keeps_order=True)
    found = Collector(key, layouts, source.choice, wanted)
    if source.path:
        names = source.choice.column_names if source.choice.is_for_long_form else ()
        return found.from_file(source.cuts(key, largest, names))
    if shape := getattr(source.value, "shape", None):
        require_within_limits(max(1, shape[0] - 1), max(1, prod(shape) // max(1, shape[0]) - 2), largest)
    return found.from_object(source.value)


class Collector:
    """Gathers the readings of one source, and the causes for which others failed."""

    def __init__(self, key: str, layouts: Layouts, choice: Choice, wanted: Wanted | None = None) -> None:
        self._key, self._layouts, self._choice, self._wanted = key, layouts, choice, wanted
        self._long: list[Reading] = []
        self._wide: list[Reading] = []
        self._is_surely_long = bool(wanted and (choice.is_for_long_form or wanted.least > 2))
        self._obstacles: list[str] = []
        self._misshapen: list[Reading] = []
        self._first_lines: set[int] = set()  # where the numbers may start
        self._is_quiet = False
        self._grids = 0

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if not self._is_quiet:
                self._obstacles.append(str(error))

    def from_file(self, cuts: Cuts) -> Candidates:
        for way in cuts.ways:
            delimiter = None
            with self._attempt():
                for grid in way:
                    delimiter = grid.delimiter
                    with self._attempt():
                        self._add_grid(grid)
            if self._long or (self._wide and delimiter and delimiter in NEVER_IN_A_NUMBER):
                break
            self._is_quiet = delimiter is not None  # what fails under a less likely delimiter tells nothing
        headings = [(number, line) for number, line in cuts.lines[:40] if number < min(self._first_lines, default=0)]
        comments = [(number, line) for number, line in cuts.lines if is_marked(line)]
        return replace(self._candidates(), headings=headings, comments=comments)

    def from_object(self, value: object) -> Candidates:
        if self._wanted:
            table = None
            with self._attempt() if self._is_surely_long else suppress(InputError):
                table = column_table_by_tuples(value) if isinstance(value, Mapping) else None
                table = table or column_table_of(value)
            self._add_long(table, self._wanted)
        if not self._is_surely_long:
            with self._attempt():
                self._add_wide(object_sheet(value), None, ())
        return self._candidates()

    def _add_grid(self, grid: Grid) -> None:
        self._grids += 1
        names = self._choice.column_names if self._choice.is_for_long_form else ()
        ways = list(headed_tables(grid, self._choice.header, names))
        if self._wanted and (self._is_surely_long or self._choice.index is not False):
            table = None
            with self._attempt() if self._is_surely_long else suppress(InputError):
                # A line that may be a comment gives two grids, and the shapes may tell which is meant.
                table = column_table_under(ways, replace(grid, unsure=()), self._choice)
            self._add_long(table, self._wanted, grid.doubt)
        is_too_high = ways and self._long and len(self._layouts) == 1 and len(ways[0].body) > limits.ROWS
        if ways and not (self._is_surely_long or is_too_high):
            for way, sheet in zip(ways, sheets(ways), strict=True):
                with self._attempt():
                    self._add_wide(sheet, grid, way.notes)

    def _add_long(self, table: ColumnTable | None, wanted: Wanted, doubt: int = Doubt.NONE) -> None:
        if table is None:
            return
        with self._attempt():
            try:
                reading = long_reading(table, self._choice, wanted)
            except InputError:
                # Axes that are asked for by the names of columns leave no other way to read it.
                self._is_surely_long |= any(places_of(name, table.names) for name in wanted.names)
                raise
            if reading:
                reading = replace(reading, doubts={"cut": doubt}, cut=(self._grids, doubt))
                self._long += with_and_without_totals(reading, None if self._choice.totals else self._choice.totals)

    def _add_wide(self, sheet: Sheet, grid: Grid | None, notes: tuple[str, ...]) -> None:
        for split in splits(sheet, self._choice):
            with self._attempt() if split.guess is None else suppress(InputError):
                if table := table_reading(sheet, split, self._choice):
                    self._add_shaped(replace(table, notes=(*notes, *table.notes)), grid)
                    self._first_lines |= {row.line for row in sheet.rows[:1]}

    def _add_shaped(self, table: Reading, grid: Grid | None) -> None:
        if not any(reading for axes in self._layouts for reading in along(table, axes, self._key)):
            self._misshapen.append(table)
            return
        for spelt in self._spelt(table, grid) if grid else [table]:
            for axes in self._layouts:
                for reading in along(spelt, axes, self._key):
                    self._wide += with_and_without_totals(reading, self._choice.totals)

    def _spelt(self, table: Reading, grid: Grid) -> Iterator[Reading]:
        """With plain numbers, for each way in which the file's may be meant."""
        cells = table.array.ravel().tolist()
        for spelling in spellings([cells], grid.notation(self._choice)):
            values = table.array
            if spelling.changes:
                values = np.array(spelling.applied(cells), dtype=object).reshape(table.shape)
            doubts = {**table.doubts, "cut": grid.doubt, "spelling": spelling.doubt}
            notes = (*table.notes, *spelling.notes)
            yield replace(table, values=values, doubts=doubts, notes=notes, cut=(self._grids, grid.doubt))

    def _candidates(self) -> Candidates:
        """Raises the cause if no reading is worth trying."""
        readings = self._wide
        if self._long:  # then its lines are hardly meant as the rows of a matrix
            readings = self._long + [replace(r, doubts={**r.doubts, "long form": Doubt.SLIGHT}) for r in readings]
        if self._misshapen and not any(reading.is_credible for reading in readings):
            advice = '; pick one with {"file": …, "column": …}' if self._choice.file else ""
            found = self._misshapen[0].described()
            self._obstacles.append(f"expected one row or column of numbers, found {found}{advice}")
        if not readings:
            raise InputError(self._obstacles[0] if self._obstacles else "it holds no numbers")
        return Candidates(self._choice.file or "it", readings, self._obstacles, is_file=bool(self._choice.file))
