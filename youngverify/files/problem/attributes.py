"""A problem's exact numbers as the nearest doubles, for the solvers under test."""

from collections.abc import Iterable, Mapping, Sequence
from math import inf, nan, prod
from typing import TYPE_CHECKING, TypeAlias, cast

from flint import fmpq

from youngverify.kernel.exact.matrices import Dense, Matrix, Sparse
from youngverify.kernel.exact.numbers import exact, to_float
from youngverify.kernel.exact.scaled import ScaledColumns
from youngverify.kernel.exact.vectors import Scattered
from youngverify.kernel.problems.arrays import Array
from youngverify.kernel.problems.statement import Given, StatedProblem

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from scipy.sparse import csr_array

Doubles: TypeAlias = "NDArray[np.float64]"
ByCategory: TypeAlias = dict[str, float]


class Attributes:
    """The keys of a problem as attributes. Each is None where the form has no such thing."""

    _statement: StatedProblem

    @property
    def A(self) -> "Doubles | csr_array":
        """The equations of any form, on the flat, row-major x."""
        if self._statement.omits_zeros:
            return _margins_of_every_cell(self._statement)
        return _matrix(self._rows(range(self._statement.general.equations)))

    @property
    def b(self) -> Doubles:
        statement = self._statement
        targets = list(statement.general.targets[: statement.general.equations])
        for row, target in zip(statement.soft_rows, statement.general.prior[len(statement.entries) :], strict=False):
            targets[row] = target
        return _doubles(targets)

    @property
    def G(self) -> "Doubles | csr_array | None":
        """The inequalities of any form, such as tolerances and the margins of partial transport."""
        general, given = self._statement.general, self._statement.given.get("G")
        if isinstance(given, Matrix):
            return _matrix(given)
        return _matrix(self._rows(range(general.equations, general.matrix.height))) if general.inequalities else None

    @property
    def h(self) -> "Doubles | None":
        general = self._statement.general
        if "h" in self._statement.given or not general.inequalities:
            return self._array("h", (general.inequalities,))
        return _doubles(general.targets[general.equations :])

    @property
    def importance(self) -> "Doubles | None":
        """For each row of A. Relaxed margins are soft rows too."""
        statement = self._statement
        if not statement.soft_rows:
            return self._array("importance", (statement.general.equations,))
        soft = dict(zip(statement.soft_rows, statement.general.weights[len(statement.entries) :], strict=True))
        return _doubles(soft.get(row, inf) for row in range(statement.general.equations))

    @property
    def weights(self) -> "Doubles | None":
        return self._each("weights")

    @property
    def lower(self) -> "Doubles | None":
        return self._each("lower")

    @property
    def upper(self) -> "Doubles | None":
        return self._each("upper")

    @property
    def prior(self) -> "Doubles | None":
        return self._array("prior")

    @property
    def x_hat(self) -> "Doubles | None":
        return self._array("x_hat")

    @property
    def z_hat(self) -> "Doubles | None":
        return self._array("z_hat")

    @property
    def row_sums(self) -> "Doubles | None":
        return self._array("row_sums")

    @property
    def col_sums(self) -> "Doubles | None":
        return self._array("col_sums")

    @property
    def margins(self) -> "list[tuple[tuple[int, ...], Doubles]] | None":
        """Each one's axes, and its totals with the axes in that order. Row and column sums are two such margins."""
        given = self._statement.given
        if "row_sums" in given:
            return [((axis,), _shaped(given[key])) for axis, key in enumerate(("row_sums", "col_sums"))]
        margins = cast(Sequence[Mapping[str, Given]], given.get("margins", ()))
        return [(cast(tuple[int, ...], margin["axes"]), _shaped(margin["totals"])) for margin in margins] or None

    @property
    def signed(self) -> bool:
        return "signed" in self._statement.settings

    @property
    def cost(self) -> "Doubles | None":
        return self._array("cost")

    @property
    def reg(self) -> float | None:
        return self._number("reg")

    @property
    def reg_m(self) -> tuple[float, float] | None:
        """For the rows and for the columns."""
        return self._pair("reg_m")

    @property
    def reg_type(self) -> str | None:
        return cast(str | None, self._statement.given.get("reg_type"))

    @property
    def mass(self) -> float | None:
        return self._number("mass")

    @property
    def data(self) -> "dict[str, Doubles | NDArray[np.object_]] | None":
        """The columns in use: doubles with NaN for a missing value, or the text of categories with None."""
        import numpy as np

        if (columns := self._table("data")) is None:
            return None
        targets = {**(self._table("totals") or {}), **(self._table("shares") or {})}
        return {
            name: np.array(column, dtype=object) if isinstance(targets.get(name), Mapping) else _shaped(column)
            for name, column in columns.items()
        }

    @property
    def design_weights(self) -> "Doubles | None":
        return self._each("design_weights", default=1)

    @property
    def q(self) -> "Doubles | None":
        return self._each("q", default=1)

    @property
    def totals(self) -> dict[str, float | ByCategory] | None:
        if (table := self._table("totals")) is None:
            return None
        return {name: _by_name(t) if isinstance(t, Mapping) else float(_shaped(t)) for name, t in table.items()}

    @property
    def shares(self) -> dict[str, ByCategory] | None:
        """As they were given, not scaled."""
        table = self._table("shares")
        return None if table is None else {name: _by_name(shares) for name, shares in table.items()}

    @property
    def tolerances(self) -> dict[str, float] | None:
        table = self._table("tolerances")
        return None if table is None else _by_name(table)

    @property
    def population(self) -> float | None:
        return self._number("population")

    @property
    def distance(self) -> str | None:
        return self._statement.settings.get("distance")

    @property
    def bounds(self) -> tuple[float, float] | None:
        return self._pair("bounds")

    def _rows(self, rows: range) -> Matrix:
        """Rows of the general problem, as they act on the user's x. An entry that is fixed at 0 has no coefficient."""
        statement = self._statement
        matrix = statement.general.matrix.restricted(rows, range(len(statement.entries)))
        matrix = matrix.base if isinstance(matrix, ScaledColumns) else matrix
        if statement.places is None:
            return matrix
        spread = (([statement.entries[j] for j in columns], numerators) for columns, numerators in matrix.rows())
        return Sparse(spread, statement.size, matrix.denominator)

    def _array(self, key: str, shape: tuple[int, ...] = ()) -> "Doubles | None":
        """One number is spread over `shape`."""
        array = self._statement.given.get(key)
        return _doubles(array.spread(prod(shape))).reshape(array.shape or shape) if isinstance(array, Array) else None

    def _number(self, key: str) -> float | None:
        return None if (number := self._array(key)) is None else float(number)

    def _pair(self, key: str) -> tuple[float, float] | None:
        return None if (pair := self._array(key, (2,))) is None else (float(pair[0]), float(pair[1]))

    def _table(self, key: str) -> Mapping[str, Given] | None:
        """A calibration that lacks the key has an empty one."""
        given = self._statement.given
        return cast(Mapping[str, Given], given.get(key, {})) if "data" in given else None

    def _each(self, key: str, default: float | None = None) -> "Doubles | None":
        """A number for each entry of x. A calibration may name a column instead, and has defaults."""
        given, columns = self._statement.given.get(key), self._table("data")
        if columns and isinstance(given, str):
            return _shaped(columns[given])
        if columns and given is None and default is not None:
            return _doubles([float(default)] * self._statement.size)
        return self._array(key, self._statement.shape)


def _doubles(values: Iterable[fmpq | float]) -> Doubles:
    import numpy as np

    if isinstance(values, Scattered):
        doubles = np.repeat(_doubles([values.absent]), values.size)
        doubles[values.places] = _doubles(values.values)
        return doubles
    return np.array([value if isinstance(value, float) else to_float(value) for value in values], dtype=float)


def _shaped(numbers: Given) -> Doubles:
    """An array, or a column of records as it is written."""
    if isinstance(numbers, Array):
        return _doubles(numbers.values).reshape(numbers.shape)
    return _doubles(nan if cell is None else _cell(cell) for cell in cast(Sequence[object], numbers))


def _cell(cell: object) -> fmpq:
    return exact(int(cell == "true") if cell in ("true", "false") else cell)


def _by_name(table: Given) -> dict[str, float]:
    return {name: float(_shaped(number)) for name, number in cast(Mapping[str, Given], table).items()}


def _margins_of_every_cell(statement: StatedProblem) -> "csr_array":
    import numpy as np
    from scipy.sparse import csr_array, vstack

    cells, blocks = np.arange(statement.size).reshape(statement.shape), []
    for group in statement.groups:
        members, height = np.moveaxis(cells, group.axes, range(len(group.axes))).ravel(), prod(group.shape)
        starts = np.arange(height + 1) * (cells.size // height)
        blocks.append(csr_array((np.ones(cells.size), members, starts), shape=(height, cells.size)))
    return vstack(blocks, format="csr")


def _matrix(matrix: Matrix) -> "Doubles | csr_array":
    from scipy.sparse import csr_array

    if isinstance(matrix, Dense):
        return _doubles(value for row in matrix.table() for value in row).reshape(matrix.height, matrix.width)
    entries = list(matrix.entries())
    places = [i for i, _, _ in entries], [j for _, j, _ in entries]
    return csr_array((_doubles(value for _, _, value in entries), places), shape=(matrix.height, matrix.width))
