"""Arrays from files and from NumPy or SciPy, as plain lists. Nothing is ever unpickled."""

import io
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from math import prod
from pathlib import Path
from typing import Any

from youngverify.files.delimited import read_grid
from youngverify.files.reading import read_bytes, read_text
from youngverify.model import limits
from youngverify.model.errors import InputError, brief
from youngverify.model.numbers import exact
from youngverify.model.problem import read_sparse

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".dat")
SUFFIXES = (*TEXT_SUFFIXES, ".npy", ".npz", ".mtx", ".mat")


def plain(value: Any, depth: int = 0) -> Any:
    """Nested lists of Python numbers; a sparse matrix becomes its shape and entries."""
    if depth > limits.NESTING:
        raise InputError(f"nested deeper than the limit of {limits.NESTING}")
    sparse = sys.modules.get("scipy.sparse")
    if sparse and sparse.issparse(value):
        if value.ndim == 1:
            return plain(value.toarray())
        _require_size((value.nnz,))
        entries = value.tocoo(copy=True)
        entries.sum_duplicates()
        triples = zip(entries.row.tolist(), entries.col.tolist(), plain(entries.data), strict=True)
        return {"shape": list(map(int, value.shape)), "entries": list(map(list, triples))}
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if hasattr(value, "dtype") and hasattr(value, "tolist"):
        _require_size(value.shape)
        return (value.astype(int) if value.dtype == bool else value).tolist()
    if hasattr(value, "tolist") or isinstance(value, range):
        return list(value) if isinstance(value, range) else value.tolist()
    if isinstance(value, list | tuple) and not set(map(type, value)) <= {int, float, str}:
        return [plain(item, depth + 1) for item in value]
    return value


def _require_size(shape: tuple[int, ...]) -> None:
    if prod(shape) > limits.ENTRIES:
        raise InputError(f"{prod(shape):,} entries are beyond the limit of {limits.ENTRIES:,}")


def densified(value: Any) -> Any:
    if not (isinstance(value, dict) and "entries" in value):
        return value
    matrix = read_sparse(value, most_rows=limits.COLUMNS)
    _require_size((matrix.height, matrix.width))
    return matrix.table()


def flattened(value: Any) -> Any:
    """A single row or column as a vector. Anything else is left for the caller to refuse."""
    value = densified(value)
    if isinstance(value, list | tuple) and value and all(isinstance(row, list | tuple) for row in value):
        if len(value) == 1:
            return value[0]
        if all(len(row) == 1 for row in value):
            return [row[0] for row in value]
    return value


def read_array(path: Path, name: str, length: int | None = None, *, vector: bool = False) -> Any:
    """`name` picks the variable in a file that holds several; `length` and `vector` say what is expected."""
    suffix = path.suffix.lower()
    if suffix == ".mtx":
        return _read_matrix_market(read_text(path))
    if suffix not in (".npy", ".npz", ".mat"):
        return read_grid(read_text(path), length, vector=vector)
    content = read_bytes(path)
    with _damaged(suffix):
        array = {".npy": _read_npy, ".npz": _read_npz, ".mat": _read_matlab}[suffix](content, name)
    if array.dtype.kind not in "biuf":
        raise InputError(f"expected real numbers, found an array of the type {array.dtype}")
    return plain(array)


@contextmanager
def _damaged(suffix: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except NotImplementedError:
        raise InputError("MATLAB 7.3 files are not read; save it with the option -v7") from None
    except Exception as error:  # the readers of NumPy and SciPy raise all kinds on a damaged file
        raise InputError(f"not a readable {suffix} file: {str(error)[:200]}") from None


def _chosen(names: list[str], wanted: str) -> str:
    matches = [n for n in names if n == wanted] or [n for n in names if n.lower() == wanted.lower()] or names
    if len(matches) != 1:
        raise InputError(f"expected one array, or one named {wanted}, found {', '.join(names) or 'none'}")
    return matches[0]


def _read_npy(content: bytes, name: str) -> Any:
    from numpy.lib import format as npy

    stream = io.BytesIO(content)
    header = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = header(stream)
    if dtype.hasobject:
        raise InputError("it holds pickled Python objects, which are never loaded; save plain numbers")
    _require_size(shape)
    return npy.read_array(io.BytesIO(content), allow_pickle=False)


def _read_npz(content: bytes, name: str) -> Any:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        member = _chosen([n.removesuffix(".npy") for n in archive.namelist()], name) + ".npy"
        _require_size((archive.getinfo(member).file_size // 16,))
        return _read_npy(archive.read(member), name)


def _read_matlab(content: bytes, name: str) -> Any:
    from scipy.io import loadmat, whosmat

    variables = {variable: (shape, kind) for variable, shape, kind in whosmat(io.BytesIO(content))}
    chosen = _chosen(list(variables), name)
    shape, kind = variables[chosen]
    if kind in ("cell", "struct", "object", "char", "function", "opaque", "unknown"):
        raise InputError(f"{chosen} is a MATLAB {kind}, not an array of numbers")
    _require_size(() if kind == "sparse" else shape)
    return loadmat(io.BytesIO(content), variable_names=[chosen], spmatrix=False)[chosen]


def _read_matrix_market(text: str) -> dict[str, Any]:
    """Read here and not by SciPy, because that would round what was typed to doubles."""
    lines = [line for line in text.split("\n") if line.strip()]
    banner = re.fullmatch(
        r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+(general|symmetric|skew-symmetric)",
        lines[0].strip().lower() if lines else "",
    )
    if not banner:
        raise InputError("expected a first line such as '%%MatrixMarket matrix coordinate real general'")
    layout, field, symmetry = banner.groups()
    rows = [line.split() for line in lines if not line.lstrip().startswith("%")]
    sizes = _indices(rows[0] if rows else [], 3 if layout == "coordinate" else 2)
    height, width = sizes[:2]
    if layout == "array":
        _require_size((height, width))
        first = {"general": None, "symmetric": 0, "skew-symmetric": 1}[symmetry]
        places = [(i, j) for j in range(width) for i in range(0 if first is None else j + first, height)]
        values, count = [cell for row in rows[1:] for cell in row], len(places)
    else:
        cells = 2 if field == "pattern" else 3
        if bad := [row for row in rows[1:] if len(row) != cells]:
            raise InputError(f"expected {cells} values a line, found {brief(' '.join(bad[0]))}")
        places = [(i - 1, j - 1) for i, j in (_indices(row[:2], 2) for row in rows[1:])]
        values, count = [row[2] if cells == 3 else "1" for row in rows[1:]], sizes[2]
    if len(values) != count:
        raise InputError(f"the header promises {count:,} entries, but {len(values):,} follow")
    if outside := [(i + 1, j + 1) for i, j in places if not (0 <= i < height and 0 <= j < width)]:
        raise InputError(f"the place {outside[0]} is outside the matrix; indices start at 1")
    entries = [[i, j, exact(value, f"entry ({i + 1}, {j + 1})")] for (i, j), value in zip(places, values, strict=True)]
    if symmetry != "general":
        entries += [[j, i, value if symmetry == "symmetric" else -value] for i, j, value in entries if i != j]
    return {"shape": [height, width], "entries": entries}


def _indices(cells: list[str], count: int) -> list[int]:
    if len(cells) != count or not all(re.fullmatch(r"[0-9]{1,12}", cell) for cell in cells):
        raise InputError(f"expected {count} whole numbers, found {brief(' '.join(cells))}")
    return list(map(int, cells))
