"""Square linear systems B·u = r and Bᵀ·e = s, solved in balls. That this succeeds proves B regular.

Rows with one unknown left are solved in turn, which is all that a spanning tree needs. The core that remains is dense.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from flint import arb, arb_mat, ctx, fmpq

from youngverify.kernel.errors import require
from youngverify.kernel.exact.matrices import Dense, Matrix

Inverter: TypeAlias = Callable[[arb_mat], arb_mat]  # any result is safe: a poor one is refused
_CORE_BITS = 64


def identity(size: int) -> arb_mat:
    matrix = arb_mat(size, size)
    for i in range(size):
        matrix[i, i] = 1
    return matrix


def approx_inverse(matrix: arb_mat) -> arb_mat:
    """A guess at the inverse, with no error bound."""
    return matrix.mid().solve(identity(matrix.nrows()), nonstop=True, algorithm="approx")


class Square:
    """A square matrix B that is proved regular, and can enclose the solutions of linear systems."""

    def __init__(self, matrix: Matrix, invert: Inverter = approx_inverse) -> None:
        self._matrix, size = matrix, matrix.height
        self._rows: list[dict[int, fmpq]] = [{} for _ in range(size)]
        for i, j, value in () if isinstance(matrix, Dense) else matrix.entries():
            self._rows[i][j] = value
        self._pivots = _peeled(self._rows)
        self._core_rows, self._core_columns = (
            sorted(set(range(size)).difference(pivot[side] for pivot in self._pivots)) for side in (0, 1)
        )
        # With E = I − R·C and Σ|E| = η ≤ 1/2, C⁻¹ is (I + G)·R, and no entry of G exceeds 2η in size.
        with ctx.workprec(_CORE_BITS):
            core = matrix.restricted(self._core_rows, self._core_columns).balls()
            self._inverse = invert(core) if self._core_rows else core
            defect = sum(map(abs, (identity(core.nrows()) - self._inverse * core).entries()), arb(0))
        require(2 * defect < 1, "the columns of the frame are not shown to be independent")
        self._blur = arb(0, (2 * defect).upper())

    def _blurred(self, values: list[arb]) -> list[arb]:
        """The values, widened by what the error of the core's inverse can add."""
        blur = self._blur * sum(map(abs, values), arb(0))
        return [value + blur for value in values]

    def solve(self, right: Sequence[arb]) -> list[arb]:
        """Holds the u with B·u = right."""
        u = [arb(0)] * len(right)
        for i, j in self._pivots:
            u[j] = (right[i] - sum((value * u[k] for k, value in self._rows[i].items()), arb(0))) / self._rows[i][j]
        if self._core_rows:
            known = self._matrix.times(u)
            rest = arb_mat([[right[i] - known[i]] for i in self._core_rows])
            for j, value in zip(self._core_columns, self._blurred((self._inverse * rest).entries()), strict=True):
                u[j] = value
        return u

    def solve_transposed(self, right: Sequence[arb]) -> list[arb]:
        """Holds the e with Bᵀ·e = right."""
        e, rest = [arb(0)] * len(right), list(right)
        if self._core_rows:
            solved = arb_mat([self._blurred([right[j] for j in self._core_columns])]) * self._inverse
            for i, value in zip(self._core_rows, solved.entries(), strict=True):
                e[i] = value
            rest = [value - known for value, known in zip(right, self._matrix.transposed_times(e), strict=True)]
        for i, j in reversed(self._pivots):
            e[i] = rest[j] / self._rows[i][j]
            for k, value in self._rows[i].items():
                rest[k] -= value * e[i]
        return e


def _peeled(rows: Sequence[dict[int, fmpq]]) -> list[tuple[int, int]]:
    """Pairs of a row and a column, such that each row has no column but its own and those of earlier pairs."""
    unknown = [set(row) for row in rows]
    holders: list[list[int]] = [[] for _ in rows]
    for i, row in enumerate(rows):
        for j in row:
            holders[j].append(i)
    pivots, ready = [], [i for i, columns in enumerate(unknown) if len(columns) == 1]
    for i in ready:
        if unknown[i]:
            [j] = unknown[i]
            pivots.append((i, j))
            for k in holders[j]:
                unknown[k].remove(j)
                if len(unknown[k]) == 1:
                    ready.append(k)
    return pivots
