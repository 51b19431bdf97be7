"""The choice of a frame: heavy columns that are far from dependent."""

import numpy as np
from flint import arb_mat, ctx
from scipy import sparse
from scipy.linalg.lapack import dgetrf
from scipy.sparse.csgraph import minimum_spanning_tree

from youngverify.kernel.exact.squares import approx_inverse
from youngverify.solver.system.doubles import Array, DoubleCurve, DoubleMatrix, Doubles, Indices, with_weights
from youngverify.solver.system.reduced import System

_CANDIDATES = 8  # columns for each row, at first
_FEW_ROWS = 100  # up to which a dense inverse costs little
_MOST_LAYERS = 24  # of a triangle, as the bounds on its inverse can double with each
_MOST_ENTRIES = 30_000_000  # of a dense matrix of candidates


def frame_near(system: System, y: Array) -> list[int] | None:
    """None where doubles see no frame."""
    with ctx.workprec(64), np.errstate(all="ignore"):
        z = system.z_hat_in_doubles + system.doubles.T @ np.array(y, dtype=float) * system.inverse_weights
        slopes = DoubleCurve(system.curve).psi(z)[1] * system.inverse_weights
    slopes = np.where(np.isfinite(slopes), slopes, 0.0)
    matrix = system.doubles
    is_graph = not isinstance(matrix, np.ndarray) and np.bincount(matrix.indices, minlength=1).max() <= 2
    columns = _heaviest_tree(matrix, slopes) if is_graph else None
    if columns is None and not isinstance(matrix, np.ndarray) and matrix.shape[0] > _FEW_ROWS:
        columns = _triangle(matrix, slopes)
    columns = _by_pivoting(matrix, slopes) if columns is None else columns
    return None if columns is None else sorted(columns.tolist())


def _heaviest_tree(matrix: sparse.csr_array, slopes: Doubles) -> Indices | None:
    """A column joins its two rows, or its one row to a root."""
    size, by_column = matrix.shape[0], matrix.tocsc()
    usable = np.flatnonzero((np.diff(by_column.indptr) > 0) & (slopes > 0))
    order = usable[np.argsort(-slopes[usable])]
    for heavy in (order[: 4 * _CANDIDATES * size], order):
        tails, heads = (by_column.indices[by_column.indptr[heavy + k] - k].astype(np.int64) for k in (0, 1))
        heads[heads == tails] = size
        ranks = np.unique(tails * (size + 1) + heads, return_index=True)[1]  # the heaviest of parallel columns
        ends = tails[ranks].astype(np.int32), heads[ranks].astype(np.int32)
        tree = minimum_spanning_tree(sparse.csr_array((ranks + 1.0, ends), shape=(size + 1, size + 1)))
        if tree.nnz == size:
            return heavy[tree.data.astype(np.int64) - 1]
    return None


def _triangle(matrix: sparse.csr_array, slopes: Doubles) -> Indices | None:
    """Layers of columns, each of which has just one row that the earlier layers leave. It needs no dense inverse."""
    size, pattern = matrix.shape[0], sparse.csr_array(matrix.T != 0, dtype=float)
    heaviest = with_weights(sparse.csr_array(pattern.T), slopes).max(axis=1).toarray().ravel()
    is_left = np.ones(size)
    layers: list[Indices] = []
    while is_left.any():
        ready = np.flatnonzero((pattern @ is_left == 1) & (slopes > 0))
        if not ready.size or len(layers) == _MOST_LAYERS:
            return None
        rows = (pattern[ready] @ (is_left * np.arange(size))).astype(np.int64)
        shares = slopes[ready] / heaviest[rows]
        order = np.argsort(-shares)[: np.count_nonzero(shares >= 1e-4 * shares.max())]  # light ones may wait
        reached, first = np.unique(rows[order], return_index=True)
        is_left[reached] = 0
        layers.append(ready[order[first]])
    return np.concatenate(layers)


def _by_pivoting(matrix: DoubleMatrix, slopes: Doubles) -> Indices | None:
    size, width = matrix.shape
    count = _CANDIDATES
    while True:
        chosen = _heaviest_of_each_row(matrix, slopes, count) if sparse.issparse(matrix) else np.arange(width)
        if len(chosen) * size > _MOST_ENTRIES and sparse.issparse(matrix):
            return None
        part = matrix if isinstance(matrix, np.ndarray) else matrix[:, chosen].toarray()
        if len(chosen) >= size:
            factors, swaps, _ = dgetrf((part * np.sqrt(slopes[chosen])).T, overwrite_a=True)
            for k, other in enumerate(swaps.tolist()):
                chosen[[k, other]] = chosen[[other, k]]
            if (np.abs(factors.diagonal()) > 1e-11 * np.sqrt(slopes[chosen[:size]])).all():
                return chosen[:size]
        if count >= width or not sparse.issparse(matrix):
            return None
        count *= _CANDIDATES


def _heaviest_of_each_row(matrix: sparse.csr_array, slopes: Doubles, count: int) -> Indices:
    rows = np.split(matrix.indices, matrix.indptr[1:-1])
    best = [row if len(row) <= count else row[np.argpartition(-slopes[row], count)[:count]] for row in rows]
    return np.unique(np.concatenate(best))


def inverse_in_doubles(matrix: arb_mat) -> arb_mat:
    doubles = np.array(list(map(float, matrix.entries()))).reshape(matrix.nrows(), -1)
    sizes = np.abs(doubles).max(axis=1)
    if not ((sizes > 1e-100) & (sizes < 1e100)).all():
        return approx_inverse(matrix)
    try:
        inverse = np.linalg.inv(doubles / sizes[:, None]) / sizes
    except np.linalg.LinAlgError:
        return approx_inverse(matrix)
    return arb_mat(*inverse.shape, inverse.ravel().tolist())
