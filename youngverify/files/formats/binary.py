"""NumPy's, SciPy's and MATLAB's binary files. Headers are judged before data is read, and nothing is ever unpickled."""

import io
import struct
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from itertools import starmap
from math import prod
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple, TypeAlias
from zipfile import ZipFile

from youngverify.files.formats.size_limits import require_shape, require_size
from youngverify.files.reading import opened
from youngverify.kernel.errors import InputError, brief

if TYPE_CHECKING:
    import numpy as np
    from scipy.sparse import sparray

_Array: TypeAlias = "np.ndarray | sparray"

BINARY_SUFFIXES = (".npy", ".npz", ".mat")
_HEADER_BYTES = 2**14  # more than NumPy accepts
_MAT_COMPRESSED, _MAT_SPARSE = 15, 5
_SPARSE_INDICES = {
    **dict.fromkeys(("csr", "csc", "bsr"), ("indices", "indptr")),
    "coo": ("row", "col", "coords"),
    "dia": ("offsets",),
}


def read_binary(path: Path, name: str, length: int | None, stays_sparse: bool) -> _Array:
    """A NumPy array, or a SciPy matrix that stays sparse. `name` is the key that the file stands for."""
    suffix = path.suffix.lower()
    reader = {".npy": _read_npy, ".npz": _read_npz, ".mat": _read_matlab}[suffix]
    with opened(path, suffix) as stream:
        array = reader(stream, name, partial(require_shape, name, unknowns=length))
        _require_real(array.dtype)
        stays_as_it_is = not hasattr(array, "toarray") or (stays_sparse and array.ndim == 2)
        return array if stays_as_it_is else without_overflow(array).toarray()


def without_overflow(matrix: "sparray") -> "sparray":
    """Repeated entries of a narrow integer type would wrap around when they are added up."""
    if matrix.dtype.kind not in "iu" or matrix.dtype.itemsize == 8:
        return matrix
    entries = matrix.tocoo(copy=True)
    entries.data = entries.data.astype("int64")
    return entries


def _require_real(dtype: "np.dtype") -> None:
    if dtype.kind not in "biuf":
        raise InputError(f"expected real numbers, found an array of the type {dtype}")


def _chosen(names: list[str], wanted: str) -> str:
    matches = [n for n in names if n == wanted] or [n for n in names if n.lower() == wanted.lower()] or names
    if len(matches) != 1:
        raise InputError(f"expected one array, or one named {wanted}, found {', '.join(names) or 'none'}")
    return matches[0]


def _npy_header(stream: IO[bytes]) -> tuple[tuple[int, ...], "np.dtype"]:
    from numpy.lib import format as npy

    start = io.BytesIO(stream.read(_HEADER_BYTES))
    stream.seek(0)
    header = npy.read_array_header_1_0 if npy.read_magic(start) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = header(start)
    if dtype.hasobject:
        raise InputError("it holds pickled Python objects, which are never loaded; save plain numbers")
    return shape, dtype


def _read_npy(stream: IO[bytes], name: str, judge: Callable[..., None]) -> _Array:
    from numpy.lib import format as npy

    shape, dtype = _npy_header(stream)
    _require_real(dtype)
    judge(shape)
    return npy.read_array(stream, allow_pickle=False)


def _read_npz(stream: IO[bytes], name: str, judge: Callable[..., None]) -> _Array:
    with ZipFile(stream) as archive:
        names = [member.removesuffix(".npy") for member in archive.namelist()]
        if {"format", "shape", "data"} <= set(names) and name not in names:
            return _read_sparse_npz(archive, judge)
        with archive.open(_chosen(names, name) + ".npy") as member:
            return _read_npy(member, name, judge)


def _part(archive: ZipFile, name: str, kinds: str, most: int) -> "np.ndarray":
    """An array that describes a sparse matrix, of at most so many items."""
    from numpy.lib import format as npy

    with archive.open(f"{name}.npy") as member:
        shape, dtype = _npy_header(member)
        if dtype.kind not in kinds or dtype.itemsize > 16 or prod(shape) > most:
            raise InputError(f"the part {brief(name)} of the sparse matrix has the wrong type or size")
        return npy.read_array(member, allow_pickle=False)


def _read_sparse_npz(archive: ZipFile, judge: Callable[..., None]) -> _Array:
    """What `scipy.sparse.save_npz` writes. `load_npz` would neither look at sizes first nor check the indices."""
    from scipy import sparse

    layout, shape = (
        _part(archive, "format", "SU", 1).astype(str).item(),
        tuple(_part(archive, "shape", "iu", 64).tolist()),
    )
    if layout not in _SPARSE_INDICES:
        raise InputError(f"expected a sparse format such as csr, found {brief(layout)}")
    judge(shape, sparse=True)
    with archive.open("data.npy") as member:
        stored, dtype = _npy_header(member)
    _require_real(dtype)
    require_size(stored)
    most = len(shape) * prod(stored) + sum(shape) + 1
    names = [name for name in _SPARSE_INDICES[layout] if f"{name}.npy" in archive.namelist()]
    indices = [_part(archive, name, "iu", most) for name in names]
    if any(part.size and max(-int(part.min()), int(part.max())) >= 2**31 for part in indices):
        raise InputError("an index of the sparse matrix is outside its shape")  # SciPy might let it wrap around
    parts = [tuple(indices)] if names == ["row", "col"] else indices
    data = _part(archive, "data", dtype.kind, prod(stored))
    return _with_valid_indices(getattr(sparse, f"{layout}_array")((data, *parts), shape=shape))


def _with_valid_indices(matrix: "sparray") -> "sparray":
    """SciPy's compiled code trusts the indices of the compressed formats."""
    if hasattr(matrix, "indptr"):
        if (matrix.indptr[1:] < matrix.indptr[:-1]).any():
            raise InputError("the index pointers of the sparse matrix are out of order")
        matrix.check_format(full_check=True)
    return matrix


class _Variable(NamedTuple):
    name: str
    shape: tuple[int, ...]
    kind: str
    stored: int = 0  # the entries of a sparse one


def _matlab_5_variables(stream: IO[bytes]) -> Iterator[_Variable]:
    """`whosmat` sees only the start of each: it would unpack much more, and it does not count sparse entries."""
    from scipy.io import whosmat

    stream.seek(0)
    preamble = stream.read(position := 128)
    order = "<" if preamble.endswith(b"IM") else ">"
    while start := stream.read(_HEADER_BYTES):
        element, size = struct.unpack_from(f"{order}II", start)
        start = start[: 8 + size]
        if element == _MAT_COMPRESSED:
            start = zlib.decompressobj().decompress(start[8:], _HEADER_BYTES)
        name, shape, kind = whosmat(io.BytesIO(preamble + start))[0]
        flags, stored = struct.unpack_from(f"{order}II", start, 16)
        yield _Variable(name, shape, "sparse", stored) if flags & 0xFF == _MAT_SPARSE else _Variable(name, shape, kind)
        stream.seek(position := position + 8 + size)


def _read_matlab(stream: IO[bytes], name: str, judge: Callable[..., None]) -> _Array:
    from scipy.io import loadmat, matlab, whosmat

    version, _ = matlab.matfile_version(stream)
    if version == 2:
        raise InputError("MATLAB 7.3 files are not read; save it with the option -v7")
    variables = list(_matlab_5_variables(stream) if version == 1 else starmap(_Variable, whosmat(stream)))
    names = [variable.name for variable in variables]
    chosen, shape, kind, stored = variables[names.index(_chosen(names, name))]
    if kind in ("cell", "struct", "object", "char", "function", "opaque", "unknown"):
        raise InputError(f"{chosen} is a MATLAB {kind}, not an array of numbers")
    judge(tuple(map(int, shape)), sparse=kind == "sparse")
    require_size((stored,))
    return _with_valid_indices(loadmat(stream, variable_names=[chosen], spmatrix=False)[chosen])
