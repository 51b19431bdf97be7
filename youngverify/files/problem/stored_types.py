"""Which keys of a problem came as float32 or float16. Their values alone cannot say how they were rounded."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from youngverify.files.formats.binary import BINARY_SUFFIXES, read_binary
from youngverify.files.grids.labels import fold
from youngverify.files.grids.sources import beside
from youngverify.files.reading import canonical_keys
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError
from youngverify.kernel.problems.forms import TYPED_KEYS
from youngverify.kernel.problems.statement import StatedProblem

_NARROW = ("float16", "float32")  # the coarsest first
_LOOKED_AT = 100  # items of a list


def with_stored_types(statement: StatedProblem, document: object, folder: Path) -> StatedProblem:
    """`document` is what the user gave for the statement, with its arrays, frames and names of files."""
    if not isinstance(document, Mapping):
        return statement
    columns = statement.given.get("data")
    used = set(map(fold, columns)) if isinstance(columns, Mapping) else set()
    found = {}
    for key, value in canonical_keys(document, TYPED_KEYS).items():
        if key in TYPED_KEYS:
            types = _types(value, key, folder, used if key == "data" else ())
            if narrow := [name for name in _NARROW if name in types]:
                found[key] = narrow[0]
    return replace(statement, stored_as=found | dict(statement.stored_as)) if found else statement


def _types(value: object, key: str, folder: Path, columns: Collection[str], depth: int = 0) -> set[str]:
    """The names of the types in a value. Of records, only the `columns` in use count."""
    if type(value) in (int, float) or depth > limits.NESTING:
        return set()
    if isinstance(value, str | Path):
        return _types_in_a_file(str(value), key, folder) if str(value).lower().endswith(BINARY_SUFFIXES) else set()
    fields = getattr(getattr(value, "dtype", None), "names", None)
    if isinstance(value, Mapping) or hasattr(value, "columns") or fields:
        if fields:
            value = {name: value[name] for name in fields}  # type: ignore[index]
        pairs = value.items() if hasattr(value, "items") else ()
        parts = [part for name, part in pairs if not columns or name == "frame" or fold(str(name)) in columns]
    elif hasattr(value, "dtype"):
        return {_name(value.dtype)}
    else:
        parts = list(islice(value, _LOOKED_AT)) if isinstance(value, list | tuple) else []
    return {name for part in parts for name in _types(part, key, folder, columns, depth + 1)}


def _types_in_a_file(name: str, key: str, folder: Path) -> set[str]:
    with suppress(InputError):  # it was read before, so this text is a label and no file
        array = read_binary(beside(folder, name), "totals" if key == "margins" else key, None, stays_sparse=True)
        return {_name(array.dtype)}
    return set()


def _name(dtype: object) -> str:
    """NumPy's float32, pandas' Float32 and PyTorch's torch.float32 are all "float32"."""
    return str(getattr(dtype, "name", dtype)).lower().rpartition(".")[2]
