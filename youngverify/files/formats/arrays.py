"""Arrays from files and from NumPy or SciPy, as plain lists. Nothing is ever unpickled."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, cast

from youngverify.files.formats.binary import BINARY_SUFFIXES, read_binary, without_overflow
from youngverify.files.formats.matrix_market import MARKET_SUFFIXES, read_matrix_market
from youngverify.files.formats.size_limits import require_size
from youngverify.files.formats.sparsity import thinned
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError
from youngverify.kernel.problems.arrays import read_sparse

if TYPE_CHECKING:
    import numpy as np
    from scipy.sparse import sparray

ARRAY_SUFFIXES = (*BINARY_SUFFIXES, *MARKET_SUFFIXES)


def plain(value: object, depth: int = 0) -> object:
    """Nested lists of Python numbers; a sparse matrix becomes its shape and entries."""
    if depth > limits.NESTING:
        raise InputError(f"nested deeper than the limit of {limits.NESTING}")
    sparse = sys.modules.get("scipy.sparse")
    if sparse and sparse.issparse(value):
        return _from_sparse(value)
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if hasattr(value, "dtype") and hasattr(value, "tolist"):
        return _from_dense(cast("np.ndarray", value))
    if hasattr(value, "tolist") or isinstance(value, range):
        return list(value) if isinstance(value, range) else value.tolist()
    if isinstance(value, list | tuple) and not set(map(type, value)) <= {int, float, str}:
        return [plain(item, depth + 1) for item in value]
    return value


def _from_dense(array: "np.ndarray") -> object:
    require_size(array.shape)
    return (array.astype(int) if array.dtype == bool else array).tolist()


def _from_sparse(matrix: "sparray") -> object:
    if matrix.ndim == 1:
        return _from_dense(without_overflow(matrix).toarray())
    require_size((matrix.nnz,))
    entries = without_overflow(matrix).tocoo(copy=True)
    entries.sum_duplicates()
    cells = zip(*(axis.tolist() for axis in entries.coords), cast(list[object], _from_dense(entries.data)), strict=True)
    return {"shape": list(map(int, matrix.shape)), "entries": list(map(list, cells))}


def densified(value: object) -> object:
    """A sparse matrix's shape and entries as nested lists. Anything else stays as it is."""
    if not (isinstance(value, dict) and "entries" in value):
        return value
    matrix = read_sparse(value, most_rows=limits.COLUMNS)
    require_size((matrix.height, matrix.width))
    return matrix.table()


def flattened(value: object) -> object:
    """A single row or column as a vector. Anything else is left for the caller to refuse."""
    value = densified(value)
    if isinstance(value, list | tuple) and value and all(isinstance(row, list | tuple) for row in value):
        if len(value) == 1:
            return value[0]
        if all(len(row) == 1 for row in value):
            return [row[0] for row in value]
    return value


def read_array(path: Path, name: str, length: int | None = None, may_be_sparse: bool = False) -> object:
    """The numbers of a NumPy, SciPy, MATLAB or Matrix Market file.

    `name` picks the variable in a file that holds several; `length` is the number of unknowns, if it is known.
    """
    if path.name.lower().endswith(MARKET_SUFFIXES):
        return read_matrix_market(path, name, length)
    array = read_binary(path, name, length, stays_sparse=may_be_sparse or name == "A")
    return plain(thinned(array) if may_be_sparse else array)
