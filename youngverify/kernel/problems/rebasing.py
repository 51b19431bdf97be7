"""A change of basis: the same equations as B⁻¹A·x = B⁻¹b, for some columns B of A.

If B holds the heaviest entries, each row has only its own and lighter ones. So the balance of a block that hangs
on tiny entries becomes an equation among tiny numbers, and needs no more precision than any other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from flint import arb, arb_mat, fmpq, fmpq_mat

from youngverify.kernel.errors import require
from youngverify.kernel.exact.matrices import Matrix, Sparse


@dataclass(frozen=True)
class Rebased:
    """The rows B⁻¹A with their targets, and B⁻¹. Multipliers u of these rows stand for y = inverseᵀ·u."""

    matrix: Sparse
    targets: list[fmpq]
    inverse: Sparse


def rebased(matrix: Matrix, targets: Sequence[fmpq], basis: Sequence[int]) -> Rebased:
    """The equations times the exact inverse of the columns in `basis`."""
    size = matrix.height
    require(len(set(basis)) == len(basis) == size, "the basis has the wrong size")
    require(all(0 <= j < matrix.width for j in basis), "the basis names a column that is not there")
    square = fmpq_mat(size, size, list(chain.from_iterable(matrix.restricted(range(size), basis).table())))
    require(square.det() != 0, "the basis is singular")
    entries = {divmod(place, size): value for place, value in enumerate(square.inv().entries()) if value}
    inverse = Sparse.of(entries, size, size)
    return Rebased(inverse.product(matrix), inverse.times(targets), inverse)


def scaled_jacobian(matrix: Matrix, weights: Sequence[arb]) -> tuple[arb_mat, list[arb]]:
    """S·A·W·Aᵀ entry by entry in balls, and the exact diagonal S that brings its own diagonal near 1."""
    size = matrix.height
    columns: list[list[tuple[int, int]]] = [[] for _ in weights]
    for i, row in enumerate(matrix.rows()):
        for j, numerator in zip(*row, strict=True):
            columns[j].append((i, numerator))
    sums = [[arb(0)] * (i + 1) for i in range(size)]
    for column, weight in zip(columns, weights, strict=True):
        for place, (i, numerator) in enumerate(column):
            line, term = sums[i], weight * numerator
            for k, other in column[: place + 1]:
                line[k] += term * other
    scales = [(1 / sums[i][i]).mid() for i in range(size)]
    entries = [scales[i] * sums[max(i, k)][min(i, k)] for i in range(size) for k in range(size)]
    return arb_mat(size, size, entries), [scale * matrix.denominator**2 for scale in scales]
