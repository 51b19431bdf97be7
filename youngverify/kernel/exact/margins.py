"""The matrix that adds up the rows and the columns of a table."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import product, repeat, starmap
from operator import add, floordiv, mod

from flint import fmpq

from youngverify.kernel.exact.matrices import Number, Row, Sparse
from youngverify.kernel.exact.vectors import is_everything


class Margins(Sparse):
    """The row sums and column sums of a table, as a matrix that acts on its cells.

    `cells` says which cell each column is, by its place in row-major order. The table's rows and then its columns
    are numbered as lines, and `lines` says which one each row adds up.
    """

    def __init__(
        self, height: int, width: int, cells: Sequence[int] | None = None, lines: Sequence[int] | None = None
    ) -> None:
        self.table_shape = height, width
        self.cells = range(height * width) if cells is None else cells
        self.lines = range(height + width) if lines is None else lines
        self.height, self.width, self.denominator = len(self.lines), len(self.cells), 1
        self.is_full = is_everything(self.cells, height * width)

    @cached_property
    def _owners(self) -> tuple[list[int], list[int]]:
        """The row and the column of the table that each cell lies in."""
        width = self.table_shape[1]
        return list(map(floordiv, self.cells, repeat(width))), list(map(mod, self.cells, repeat(width)))

    @cached_property
    def _rows(self) -> list[Row]:  # type: ignore[override]
        height, width = self.table_shape
        members: list[Sequence[int]]
        if self.is_full:
            members = [range(i * width, (i + 1) * width) for i in range(height)]
            members += [range(j, height * width, width) for j in range(width)]
        else:
            members = [*grouped(self._owners[0], height), *grouped(self._owners[1], width)]
        return [(members[line], [1] * len(members[line])) for line in self.lines]

    def restricted(self, rows: Sequence[int], columns: Sequence[int]) -> "Margins":
        if is_everything(rows, self.height) and is_everything(columns, self.width):
            return self
        cells = self.cells if is_everything(columns, self.width) else list(map(self.cells.__getitem__, columns))
        return Margins(*self.table_shape, cells, [self.lines[i] for i in rows])

    def by_line(self, vector: Iterable[Number], absent: Number) -> tuple[list[Number], list[Number]]:
        """A value for each row of this matrix, as one for each row and for each column of the table."""
        values = [absent] * sum(self.table_shape)
        for line, value in zip(self.lines, vector, strict=True):
            values[line] = value
        return values[: self.table_shape[0]], values[self.table_shape[0] :]

    def crossed(
        self, join: Callable[[Number, Number], Number], down: list[Number], across: list[Number]
    ) -> Iterable[Number]:
        """For each cell, the values of its row and its column, joined."""
        if self.is_full:
            return starmap(join, product(down, across))
        return map(join, map(down.__getitem__, self._owners[0]), map(across.__getitem__, self._owners[1]))

    def transposed_times(self, vector: Sequence[Number]) -> list[Number]:
        return list(self.crossed(add, *self.by_line(vector, type(vector[0])(0) if vector else fmpq(0))))

    def combination(self, factors: Mapping[int, int]) -> dict[int, int]:
        if len(factors) < self.height:
            return super().combination(factors)
        down, across = self.by_line((factors.get(i, 0) for i in range(self.height)), 0)
        cancels = len({*down, *(-factor for factor in across)}) == 1
        return {} if cancels else super().combination(factors)


def grouped(owners: Iterable[int], count: int) -> list[list[int]]:
    """For each of so many owners, the places at which it stands."""
    groups: list[list[int]] = [[] for _ in range(count)]
    for place, owner in enumerate(owners):
        groups[owner].append(place)
    return groups
