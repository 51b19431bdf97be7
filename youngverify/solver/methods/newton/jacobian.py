"""The Jacobian A·W·Aᵀ in doubles. Rows that share no column, as a table's long side does, are eliminated first."""

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve
from scipy.linalg.lapack import dpocon, dpotrf

from youngverify.algorithms.stalling import Stalled
from youngverify.solver.system.doubles import DoubleMatrix, Doubles, weighted_gram, with_weights

DOUBLE_CONDITION_BITS = 40  # beyond this a solve in doubles has too few correct bits to refine with
_FEW_ROWS = 100
_NEGLIGIBLE = 1e-60  # beside a unit diagonal. Products of such entries would underflow, which is slow.


def disjoint_runs(matrix: sparse.csr_array) -> list[slice]:
    """The rows, cut into runs in which no two share a column."""
    owner, starts = np.full(matrix.shape[1], -1), [0]
    for i in range(matrix.shape[0]):
        columns = matrix.indices[matrix.indptr[i] : matrix.indptr[i + 1]]
        if owner[columns].max(initial=-1) >= starts[-1]:
            starts.append(i)
        owner[columns] = i
    return list(map(slice, starts, [*starts[1:], matrix.shape[0]]))


class Gram:
    """In the order `first`, `rest` the Jacobian is [[D, C], [Cᵀ, E]], with D diagonal."""

    def __init__(self, matrix: DoubleMatrix) -> None:
        rows = np.arange(matrix.shape[0])
        self.first, self.rest, self._matrix = rows[:0], rows, matrix
        if not isinstance(matrix, np.ndarray) and len(rows) > _FEW_ROWS:
            self.first = rows[max(disjoint_runs(matrix), key=lambda run: run.stop - run.start)][: len(rows) - 1]
            self.rest = np.setdiff1d(rows, self.first)
            self._top, self._matrix = top, rest = matrix[self.first], matrix[self.rest]
            self._squares, self._transposed = top.multiply(top), rest.T.tocsr()

    def blocks(self, weights: Doubles) -> tuple[Doubles, DoubleMatrix, Doubles]:
        if not self.first.size:
            return np.zeros(0), np.zeros((0, len(self.rest))), weighted_gram(self._matrix, weights)
        coupling, corner = (with_weights(rows, weights) @ self._transposed for rows in (self._top, self._matrix))
        is_dense = 30 * coupling.nnz > len(self.first) * len(self.rest)
        return self._squares @ weights, coupling.toarray() if is_dense else coupling, corner.toarray()


def _subtract_square(corner: Doubles, coupling: DoubleMatrix) -> None:
    if isinstance(coupling, np.ndarray):
        corner -= coupling.T @ coupling
        return
    left, right = coupling.T.tocsr(), coupling.tocsr()
    for start in range(0, len(corner), _FEW_ROWS):  # the whole square is nearly full, and dearer as a sparse matrix
        corner[start : start + _FEW_ROWS] -= (left[start : start + _FEW_ROWS] @ right).toarray()


class DoubleJacobian:
    """A Cholesky factor of the Jacobian scaled to a unit diagonal, with a ridge where it is nearly singular."""

    def __init__(self, gram: Gram, weights: Doubles) -> None:
        self._first, self._rest = gram.first, gram.rest
        top, coupling, corner = gram.blocks(weights)
        diagonal = np.concatenate([top, corner.diagonal()])
        if not (np.isfinite(corner).all() and np.isfinite(top).all() and diagonal.min() > 1e-290):
            raise Stalled("the Jacobian overflows or underflows in doubles")
        self._scales = down, across = top**-0.5, corner.diagonal() ** -0.5
        corner *= across
        corner *= across[:, None]
        norm = np.abs(corner).sum(axis=0).max()
        self._coupling = coupling = coupling * across * down[:, None]
        if top.size:
            values = coupling if isinstance(coupling, np.ndarray) else coupling.data
            values[np.abs(values) < _NEGLIGIBLE] = 0
            _subtract_square(corner, coupling)
        for ridge in (0, 1e-13, 1e-10, 1e-6):
            self._factor, failed = dpotrf(corner + ridge * np.eye(len(corner)) if ridge else corner)
            reciprocal = 0.0 if failed else dpocon(self._factor, norm)[0]
            if reciprocal > 1e-15 or (ridge and not failed):
                break
        self.is_reliable = not ridge and reciprocal > 2.0**-DOUBLE_CONDITION_BITS
        self.lost_bits = int(-np.log2(max(reciprocal, 1e-30)))  # by a solve
        # Measured against the largest weight, as the kernel's fixed-point Jacobian is.
        self.condition_bits = int(np.log2(weights.sum()) - np.log2(diagonal.min()) - np.log2(max(reciprocal, 1e-30)))

    def solve(self, right: Doubles) -> Doubles:
        """For a vector, or for each column of a matrix."""
        down, across = (scale.reshape(-1, *[1] * (right.ndim - 1)) for scale in self._scales)
        top, solved = down * right[self._first], np.empty(right.shape)
        rest = cho_solve((self._factor, False), across * right[self._rest] - self._coupling.T @ top, check_finite=False)
        solved[self._first], solved[self._rest] = down * (top - self._coupling @ rest), across * rest
        return solved

    def inverse(self) -> Doubles:
        return self.solve(np.eye(len(self._first) + len(self._rest)))
