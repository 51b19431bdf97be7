"""Arrays and matrices of exact numbers, read from a problem's document and written back."""

from array import array as array_of
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import repeat
from math import prod
from operator import floordiv, mod
from typing import TypeGuard

from flint import fmpq

from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief
from youngverify.kernel.exact.matrices import Dense, DenseDoubles, Matrix, Sparse
from youngverify.kernel.exact.numbers import Vector, exact, exact_vector, rational, readable, to_json
from youngverify.kernel.exact.packing import packed, written
from youngverify.kernel.exact.vectors import Packed, Scattered, extreme, is_doubles, support
from youngverify.kernel.generators.generator import Generator
from youngverify.kernel.json_data import Document

_SPARSE_LAYOUT = '{"shape": [rows, columns], "entries": [[row, column, value], ...]}'


@dataclass(frozen=True)
class Array:
    """Exact numbers with a shape, flat and row-major. The shape () is one number.

    An infinite value, where one is allowed, is a float. Scattered values are written as a shape and entries.
    """

    values: Vector
    shape: tuple[int, ...]

    def document(self) -> object:
        """The array as a file holds it."""
        if isinstance(self.values, Scattered):
            axes = along_each_axis(self.values.places, self.shape)
            entries = zip(*axes, written(self.values.values), strict=True)
            return {"shape": list(self.shape), "entries": list(map(list, entries))}
        nested: Sequence[object] = written(self.values)
        for length in reversed(self.shape):
            nested = [nested[start : start + length] for start in range(0, len(nested), length)]
        return nested[0]

    def spread(self, size: int) -> Vector:
        """The values of so many entries. One number stands for the same value in every entry."""
        return self.values if self.shape else (self.values[0],) * size


def indices(place: int, shape: tuple[int, ...]) -> tuple[int, ...]:
    """The index on each axis of a flat, row-major place."""
    return tuple(place // prod(shape[axis + 1 :]) % length for axis, length in enumerate(shape))


def along_each_axis(places: Sequence[int], shape: tuple[int, ...]) -> list[list[int]]:
    """For each axis, the index of every place."""
    return [
        list(map(mod, map(floordiv, places, repeat(prod(shape[axis + 1 :]))), repeat(length)))
        for axis, length in enumerate(shape)
    ]


def subscripts(place: int, shape: tuple[int, ...]) -> str:
    """Those indices as text, as in "[0][2]"."""
    return "".join(f"[{index}]" for index in indices(place, shape))


def read_numbers(values: object, where: str) -> Vector:
    """A list of exact numbers, packed if they are all doubles."""
    return (isinstance(values, list | tuple) and packed(values)) or exact_vector(values, where)


def _packed_lines(lines: Iterable[Sequence[object]], infinity: float | None = None) -> Packed | None:
    """All the lines as one vector of doubles, or None if some number is no double."""
    doubles = array_of("d")
    for line in lines:
        if (part := packed(line, infinity)) is None:
            return None
        doubles += part.doubles
    return Packed(doubles)


def read_number(document: Document, key: str) -> Array:
    return Array((exact(document[key], key),), ())


def read_vector(document: Document, key: str, length: int, per: str) -> Array:
    """A list of that length. `per` says what each entry belongs to, for the error."""
    values = document[key]
    if isinstance(values, list | tuple) and len(values) != length:
        raise InputError(f"{key}: expected {length} entries, one for each {per}, found {len(values)}")
    return Array(read_numbers(values, key), (length,))


def read_table(document: Document, key: str, infinity: float | None = None) -> Array:
    """A matrix of any size, as nested lists."""
    height, width = shape = _rectangle(document[key], key)
    require_size(key, height + width, height * width, height * width)
    return read_array(document, key, shape, infinity)


def read_block(document: Document, key: str) -> Array:
    """Nested lists with any number of axes."""
    shape: list[int] = []
    part = document[key]
    while isinstance(part, list | tuple) and part and len(shape) <= limits.AXES:
        shape, part = [*shape, len(part)], part[0]
    if not 1 <= len(shape) <= limits.AXES:
        raise InputError(f"{key}: expected an array with 1 to {limits.AXES} axes, as nested lists of numbers")
    require_size(key, 0, prod(shape), 0)
    return read_array(document, key, tuple(shape))


def stated_shape(document: Document) -> tuple[int, ...]:
    """The shape that a sparse array states, or () if it is malformed."""
    shape = document.get("shape")
    if not isinstance(shape, list | tuple) or len(shape) > limits.AXES:
        return ()
    return tuple(shape) if all(type(length) is int and 0 < length < 2**63 for length in shape) else ()


def read_scattered(document: Document, key: str) -> Array:
    """A shape and entries, with any number of axes. The values hold just the cells that are not 0."""
    shape, entries = stated_shape(document[key]), document[key].get("entries")
    if len(document[key]) != 2 or not shape or not isinstance(entries, list):
        raise InputError(f"{key}: a sparse table is {_SPARSE_LAYOUT}")
    require_size(key, 0, prod(shape), 0)
    cells: dict[int, object] = {}
    for k, entry in enumerate(entries):
        if not isinstance(entry, list | tuple) or len(entry) != len(shape) + 1:
            raise InputError(f"{key}.entries[{k}]: expected {len(shape)} indices from 0, and then the value")
        place = 0
        for index, length in zip(entry, shape, strict=False):
            if type(index) is not int or not 0 <= index < length:
                raise InputError(f"{key}.entries[{k}]: expected an index from 0 to {length - 1}, found {brief(index)}")
            place = place * length + index
        if place in cells:
            raise InputError(f"{key}.entries[{k}]: the place {tuple(entry[:-1])} is given twice")
        cells[place] = entry[-1]
    places = sorted(cells)
    given = list(map(cells.__getitem__, places))
    try:
        kept, values = support(read_numbers(given, key) if given else ())
    except InputError:  # once more, to name the cell
        kept, values = support([exact(cells[place], key + subscripts(place, shape)) for place in places])
    return Array(Scattered(prod(shape), list(map(places.__getitem__, kept)), values, fmpq(0)), shape)


def read_array(document: Document, key: str, shape: tuple[int, ...], infinity: float | None = None) -> Array:
    """Nested lists of that shape, or one number. `infinity` is the one that has a meaning here."""
    if not isinstance(document[key], list | tuple):
        return Array((_extended(document[key], key, infinity),), ())
    if not shape:
        if len(document[key]) != 1:
            raise InputError(f"{key}: expected one number, found a list of {len(document[key])}")
        return Array((_extended(document[key][0], key, infinity),), ())
    level = [(key, document[key])]
    for depth, length in enumerate(shape):
        for place, item in level:
            if not isinstance(item, list | tuple) or len(item) != length:
                found = len(item) if isinstance(item, list | tuple) else brief(item)
                raise InputError(f"{place}: expected {length} entries, found {found}")
        if depth + 1 < len(shape):
            level = [(f"{place}[{i}]", part) for place, item in level for i, part in enumerate(item)]
    if doubles := _packed_lines((line for _, line in level), infinity):
        return Array(doubles, shape)
    return Array(tuple(value for place, line in level for value in _extended_vector(line, place, infinity)), shape)


def _extended_vector(values: Sequence[object], where: str, infinity: float | None) -> Vector:
    """Exact numbers, any of which may be that infinity."""
    try:
        return exact_vector(values, where)
    except InputError:
        return tuple(_extended(value, f"{where}[{index}]", infinity) for index, value in enumerate(values))


def _extended(value: object, where: str, infinity: float | None) -> fmpq | float:
    """An exact number, or that infinity."""
    word = str(value).strip().lower().replace("−", "-") if isinstance(value, str | float | Decimal) else ""
    if infinity is None or word.lstrip("+-") not in ("inf", "infinity", "∞"):
        return exact(value, where)
    if word.startswith("-") != (infinity < 0):
        raise InputError(f"{where}: {word} has no meaning here; expected a number or {infinity}")
    return infinity


def require_positive(array: Array, key: str) -> None:
    if is_doubles(array.values) and min(array.values.doubles) > 0:
        return
    for place, value in enumerate(array.values):
        if not isinstance(value, float) and not value > 0:
            raise InputError(f"{key}{subscripts(place, array.shape)}: must be positive, found {brief(readable(value))}")


def require_nonnegative(array: Array, key: str) -> None:
    if (least := extreme(array.values, min)) < 0:
        place = subscripts(array.values.index(least), array.shape)
        raise InputError(f"{key}{place}: cannot be negative, found {brief(readable(least))}")


def require_size(key: str, rows: int, columns: int, entries: int, most_rows: int = limits.ROWS) -> None:
    """Refuses a problem beyond the limits on its size."""
    for count, limit, what in (
        (rows, most_rows, "constraints"),
        (columns, limits.COLUMNS, "unknowns"),
        (entries, limits.ENTRIES, "entries"),
    ):
        if count > limit:
            raise InputError(f"{key}: {count:,} {what} are beyond the limit of {limit:,}")


def require_in_domain(array: Array, key: str, generator: Generator, *, closed: bool = True) -> None:
    """Refuses a value outside the domain of φ. Its ends count as inside if it is `closed`."""
    for end, pick, sign in zip(generator.domain, (min, max), (1, -1), strict=True):
        if isinstance(end, float):
            continue
        value = extreme(array.values, pick)
        room = sign * (value - rational(end))
        if room < 0 or (room == 0 and not closed):
            raise InputError(
                f"{key}{subscripts(array.values.index(value), array.shape)}: {readable(value)[:60]} is outside "
                f"the domain {generator.readable_domain} of {generator.name}"
            )


def _rectangle(rows: object, key: str) -> tuple[int, int]:
    """The height and the width of nested lists, which must have rows of one length."""
    if not isinstance(rows, list | tuple) or not rows:
        raise InputError(f"{key}: expected a matrix, as a list of one or more rows")
    for i, row in enumerate(rows):
        if not isinstance(row, list | tuple) or not row:
            raise InputError(f"{key}[{i}]: expected a row of one or more numbers, found {brief(row)}")
        if len(row) != len(rows[0]):
            raise InputError(f"{key}[{i}]: expected {len(rows[0])} entries like the first row, found {len(row)}")
    return len(rows), len(rows[0])


def read_matrix(document: Document, key: str) -> Matrix:
    """A constraint matrix, from nested lists or from a shape and entries."""
    rows = document[key]
    if isinstance(rows, Mapping):
        return read_sparse(rows, key=key)
    height, width = _rectangle(rows, key)
    require_size(key, height, width, height * width)
    if all(
        type(row[0]) is int and set(map(type, row)) == {int} and max(row) < 2**64 and min(row) > -(2**64)
        for row in rows
    ):
        return Dense([tuple(row) for row in rows], width)
    if doubles := _packed_lines(rows):
        return DenseDoubles(doubles.doubles, height, width)
    return Dense.of([exact_vector(row, f"{key}[{i}]") for i, row in enumerate(rows)], width)


def read_sparse(document: Document, most_rows: int = limits.ROWS, key: str = "A") -> Sparse:
    """A constraint matrix from a shape and entries."""
    shape, triples = document.get("shape", ()), document.get("entries")
    if len(document) != 2 or not isinstance(triples, list) or not _are_indices(shape) or 0 in shape:
        raise InputError(f"{key}: a sparse matrix is {_SPARSE_LAYOUT}")
    require_size(key, shape[0], shape[1], len(triples), most_rows)
    entries = {}
    for k, triple in enumerate(triples):
        if not isinstance(triple, list | tuple) or len(triple) != 3 or not _are_indices(triple[:2]):
            raise InputError(f"{key}.entries[{k}]: expected [row, column, value], with indices from 0")
        i, j, value = triple
        if i >= shape[0] or j >= shape[1] or (i, j) in entries:
            raise InputError(f"{key}.entries[{k}]: the place ({i}, {j}) is outside the shape or given twice")
        entries[i, j] = exact(value, f"{key}[{i}][{j}]")
    return Sparse.of(entries, *shape)


def _are_indices(pair: object) -> TypeGuard[Sequence[int]]:
    return isinstance(pair, list | tuple) and len(pair) == 2 and all(type(k) is int and 0 <= k < 2**63 for k in pair)


def matrix_document(matrix: Matrix) -> object:
    """The matrix as a file holds it: nested lists if it is dense, and else a shape and entries."""
    if isinstance(matrix, DenseDoubles):
        return [written(matrix.line(i)) for i in range(matrix.height)]
    if isinstance(matrix, Dense):
        return [to_json([fmpq(n, matrix.denominator) for n in row]) for row in matrix.numerators]
    entries = [[i, j, *to_json([value])] for i, j, value in matrix.entries()]
    return {"shape": [matrix.height, matrix.width], "entries": entries}
