"""The matrices A and B of an instance, and the subspaces that they and their rows give."""

from collections.abc import Sequence
from operator import mul

from flint import fmpq, fmpq_mat

from youngverify.kernel.errors import require
from youngverify.kernel.exact.numbers import exact_vector
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.kinds import PRIMAL, Kind

Rows = list[list[fmpq]]


def inner(u: Sequence[fmpq], v: Sequence[fmpq]) -> fmpq:
    return sum(map(mul, u, v), fmpq(0))


def _rank(rows: Rows) -> int:
    return int(fmpq_mat(rows).rank()) if rows else 0


class Matrices:
    """An instance's A, which must have full row rank, and B, whose rows must be a basis of its null space."""

    def __init__(self, evidence: Document) -> None:
        self._places, size = evidence.get("rows", {}), evidence["n"]
        self._a, self._b = ([list(exact_vector(row, key, size)) for row in evidence.get(key, ())] for key in "AB")
        both = self._a + self._b
        require(self._a and _rank(both) == len(both) == size, "A or B has the wrong rank")
        require(not any(inner(a, b) for a in self._a for b in self._b), "the rows of B are not in the null space of A")

    def rows(self, matrix: str) -> Rows:
        """The rows of A, or the one row that a name such as a1 stands for."""
        if matrix == "A":
            return self._a
        rows, index = self._a if matrix.startswith("a") else self._b, self._places[matrix]
        require(type(index) is int and 0 <= index < len(rows), f"{matrix} is not a row")
        return [rows[index]]

    def contains(self, vector: list[fmpq], side: Kind, matrix: str) -> bool:
        """Whether the vector lies in the subspace that the matrix has on that side."""
        rows = self.rows(matrix)
        if (side == PRIMAL) == (matrix[0] in "Aa"):
            return not any(inner(row, vector) for row in rows)
        return _rank([*rows, vector]) == len(rows)
