"""Finding the rows that others imply."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpq_mat
from scipy import sparse
from scipy.linalg import cho_solve
from scipy.linalg.lapack import dpocon, dpotrf
from scipy.sparse.csgraph import connected_components

from youngverify.algebra.spaces import null_vectors
from youngverify.kernel.exact.margins import Margins
from youngverify.kernel.exact.matrices import Matrix
from youngverify.kernel.exact.scaled import ScaledColumns
from youngverify.kernel.problems.reduction import Reduction
from youngverify.solver.system.doubles import Doubles, Indices, indices, unit_rows, weighted_gram

_RIDGE = 1e-12  # lets a Cholesky factor pass over an implied row, whose pivot it leaves tiny
_NEAR = 1e-3  # of a row's length: its distance from the span of the earlier rows


def dependencies(reduction: Reduction) -> dict[int, dict[int, fmpq]]:
    """For each equation that earlier ones imply on the free entries, weights under which they add up to zero there."""
    left_out = reduction.dropped | reduction.open_rows
    rows = [i for i in range(reduction.problem.matrix.height) if i not in left_out]
    return dependencies_among(reduction.problem.matrix, rows, reduction.free_columns())


def dependencies_among(matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> dict[int, dict[int, fmpq]]:
    found = clear_dependencies(matrix, rows, columns)
    return exact_dependencies(matrix, rows, columns) if found is None else found


def clear_dependencies(
    matrix: Matrix, rows: Sequence[int], columns: Sequence[int]
) -> dict[int, dict[int, fmpq]] | None:
    """The quick way, by a table's structure or in doubles. None where some rows may be only nearly dependent."""
    matrix = matrix.base if isinstance(matrix, ScaledColumns) else matrix
    if isinstance(matrix, Margins):
        blocks, usable = _table_dependencies(*matrix.table_shape, indices(matrix.cells)[indices(columns)]), set(rows)
        return {row: weights for row, weights in blocks.items() if usable.issuperset(weights)}
    found = _simple_dependencies(matrix.restricted(rows, columns)) if rows else {}
    return None if found is None else _renumbered(found, rows)


def exact_dependencies(matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> dict[int, dict[int, fmpq]]:
    """The slow way, by elimination in rationals."""
    part = (matrix.base if isinstance(matrix, ScaledColumns) else matrix).restricted(rows, columns)
    return _renumbered(null_vectors(fmpq_mat(part.gram([1] * part.width))), rows)


def _renumbered(found: dict[int, dict[int, fmpq]], rows: Sequence[int]) -> dict[int, dict[int, fmpq]]:
    return {rows[k]: {rows[i]: weight for i, weight in weights.items()} for k, weights in found.items()}


def almost_implied(matrix: Matrix, rows: Sequence[int], columns: Sequence[int]) -> list[int]:
    """The rows that lie within a thousandth of their length from a combination of earlier ones."""
    if not rows:
        return []
    part = (matrix.base if isinstance(matrix, ScaledColumns) else matrix).restricted(rows, columns)
    factor, failed = dpotrf(_cosines(part)[0])
    return [] if failed else [rows[k] for k in np.flatnonzero(factor.diagonal() < _NEAR).tolist()]


def _cosines(matrix: Matrix) -> tuple[Doubles, Doubles]:
    """Of the angles between the rows, with a ridge; and the lengths of the rows as `unit_rows` scales them."""
    gram = weighted_gram(unit_rows(matrix)[0], np.ones(matrix.width))
    lengths = np.sqrt(np.where(gram.diagonal() > 0, gram.diagonal(), 1))
    gram /= lengths
    gram /= lengths[:, None]
    gram[np.diag_indices_from(gram)] += _RIDGE
    return gram, lengths


def _simple_dependencies(matrix: Matrix) -> dict[int, dict[int, fmpq]] | None:
    """All of them, if their weights are whole numbers and the other rows are clearly independent.

    Should doubles be wrong about that, no certificate would be found. The weights themselves are checked exactly.
    """
    exponents = unit_rows(matrix)[1]
    gram, lengths = _cosines(matrix)
    factor, failed = dpotrf(gram)
    is_implied = factor.diagonal() < _NEAR
    implied, kept = np.flatnonzero(is_implied), np.flatnonzero(~is_implied)
    if failed or not kept.size:
        return None
    if implied.size:
        factor = dpotrf(gram[np.ix_(kept, kept)])[0]
    if not dpocon(factor, np.abs(gram).sum(axis=0).max())[0] > 1e-9:
        return None
    found = {}
    shares = cho_solve((factor, False), gram[np.ix_(kept, implied)]).T / lengths[kept] * lengths[implied, None]
    for row, share in zip(implied.tolist(), shares, strict=True):
        with np.errstate(all="ignore"):
            whole = np.rint(np.ldexp(share, exponents[row] - np.array(exponents)[kept]))
        if not np.isfinite(whole).all():
            return None
        factors = {int(kept[k]): -int(whole[k]) for k in np.flatnonzero(whole)} | {row: 1}
        if max(factors) > row or matrix.combination(factors):
            return None
        found[row] = {i: fmpq(factor) for i, factor in factors.items()}
    return found


def _table_dependencies(height: int, width: int, cells: Indices) -> dict[int, dict[int, fmpq]]:
    """In each block of rows and columns that cells connect, the rows add up to the columns."""
    rows, across = np.divmod(cells, width)
    size = height + width
    links = sparse.coo_array((np.ones(len(rows)), (rows, height + across)), shape=(size, size))
    blocks: dict[int, dict[int, fmpq]] = {}
    for i, label in enumerate(connected_components(links, directed=False)[1].tolist()):
        blocks.setdefault(label, {})[i] = fmpq(-1 if i < height else 1)
    return {last: {i: w * block[last] for i, w in block.items()} for block in blocks.values() for last in [max(block)]}
