"""Exact constraint matrices: integers over one denominator, dense or sparse."""

from abc import ABC, abstractmethod
from array import array
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import compress, repeat
from math import lcm
from operator import add, mul
from typing import TypeVar

from flint import arb, arb_mat, ctx, fmpq, fmpq_mat, fmpz, fmpz_mat

from youngverify.kernel import limits
from youngverify.kernel.errors import InputError
from youngverify.kernel.exact.vectors import Packed, is_doubles, is_everything

Row = tuple[Sequence[int], Sequence[int]]  # columns and numerators
Number = TypeVar("Number", fmpq, arb)
Item = TypeVar("Item")
_DOUBLES_SPAN = 2200  # bits from the least double to a long sum of the greatest


class Matrix(ABC):
    """An exact matrix: whole numerators over one denominator.

    Products take a vector of rationals or of balls, and return the same kind.
    """

    height: int
    width: int
    denominator: int

    @abstractmethod
    def row(self, index: int) -> Row:
        """The columns and the numerators of one row."""

    @abstractmethod
    def restricted(self, rows: Sequence[int], columns: Sequence[int]) -> "Matrix":
        """The part in those rows and columns."""

    @abstractmethod
    def times(self, vector: Sequence[Number]) -> list[Number]:
        """A·vector."""

    @abstractmethod
    def transposed_times(self, vector: Sequence[Number]) -> list[Number]:
        """Aᵀ·vector."""

    @abstractmethod
    def gram(self, weights: Sequence[int]) -> fmpz_mat:
        """N·diag(weights)·Nᵀ for the matrix N of numerators."""

    def rows(self) -> Iterator[Row]:
        return map(self.row, range(self.height))

    @cached_property
    def row_sizes(self) -> list[fmpq]:
        """The largest absolute value in each row."""
        return [fmpq(max(max(row), -min(row)) if row else 0, self.denominator) for _, row in self.rows()]

    def combination(self, factors: Mapping[int, int]) -> dict[int, int]:
        """The numerators that are not zero in the sum of some rows, each times its factor."""
        sums: dict[int, int] = defaultdict(int)
        for i, factor in factors.items():
            for j, numerator in zip(*self.row(i), strict=True):
                sums[j] += factor * numerator
        return {j: numerator for j, numerator in sums.items() if numerator}

    def balls(self) -> arb_mat:
        """The matrix in balls, at the precision in force."""
        return arb_mat(self.height, self.width, [value for row in self.table() for value in row])

    def _divided(self, values: list[Number]) -> list[Number]:
        return values if self.denominator == 1 else [value / self.denominator for value in values]

    def entries(self) -> Iterator[tuple[int, int, fmpq]]:
        """The entries that are not zero."""
        for i, (columns, numerators) in enumerate(self.rows()):
            yield from ((i, j, fmpq(n, self.denominator)) for j, n in zip(columns, numerators, strict=True) if n)

    def table(self) -> list[list[fmpq]]:
        """Every entry, as nested lists."""
        table = [[fmpq(0)] * self.width for _ in range(self.height)]
        for i, j, value in self.entries():
            table[i][j] = value
        return table


def require_room(denominator: int, count: int) -> None:
    """Refuses so many numerators over so large a denominator that memory would not hold them."""
    if denominator.bit_length() * count > limits.MATRIX_BITS:
        raise InputError("A: the entries have so many different denominators that exact work would not fit in memory")


def over_one_denominator(values: Sequence[fmpq]) -> tuple[list[int], int]:
    """The numerators of the values over their least common denominator, and that denominator."""
    if is_doubles(values):
        if all(map(float.is_integer, values.doubles)):
            return list(map(int, values.doubles)), 1
        ratios = list(map(float.as_integer_ratio, values.doubles))
        denominator = max((q for _, q in ratios), default=1)
        require_room(denominator, len(ratios))
        return [p * (denominator // q) for p, q in ratios], denominator
    denominator = 1
    for other in {int(value.q) for value in values}:
        denominator = lcm(denominator, other)
        require_room(denominator, len(values))
    return [int(value.p) * (denominator // int(value.q)) for value in values], denominator


class Dense(Matrix):
    """A matrix that stores every entry."""

    def __init__(self, numerators: Sequence[Sequence[int]], width: int, denominator: int = 1) -> None:
        self.numerators, self.height, self.width, self.denominator = numerators, len(numerators), width, denominator

    def __reduce__(self) -> tuple[object, ...]:
        return Dense, (self.numerators, self.width, self.denominator)

    @classmethod
    def of(cls, rows: Sequence[Sequence[fmpq]], width: int) -> "Dense":
        flat, denominator = over_one_denominator([value for row in rows for value in row])
        return cls([flat[i * width : (i + 1) * width] for i in range(len(rows))], width, denominator)

    @cached_property
    def _integers(self) -> fmpz_mat:
        return fmpz_mat(self.height, self.width, [n for row in self.numerators for n in row])

    @cached_property
    def _balls(self) -> arb_mat:
        return arb_mat(self._integers)

    def balls(self) -> arb_mat:
        return self._balls / self.denominator

    def _unscaled(self, product: arb_mat) -> list[arb]:
        return self._divided(product.entries())

    def row(self, index: int) -> Row:
        return range(self.width), self.numerators[index]

    def restricted(self, rows: Sequence[int], columns: Sequence[int]) -> "Dense":
        if is_everything(rows, self.height) and is_everything(columns, self.width):
            return self
        return self._part(rows, columns)

    def _part(self, rows: Sequence[int], columns: Sequence[int]) -> "Dense":
        return Dense([[self.numerators[i][j] for j in columns] for i in rows], len(columns), self.denominator)

    def times(self, vector: Sequence[Number]) -> list[Number]:
        if vector and isinstance(vector[0], arb):
            return self._unscaled(self._balls * arb_mat(self.width, 1, vector))
        return self._divided((self._integers * fmpq_mat(self.width, 1, vector)).entries())

    def transposed_times(self, vector: Sequence[Number]) -> list[Number]:
        if vector and isinstance(vector[0], arb):
            return self._unscaled(arb_mat(1, self.height, vector) * self._balls)
        return self._divided((fmpq_mat(1, self.height, vector) * self._integers).entries())

    def gram(self, weights: Sequence[int]) -> fmpz_mat:
        transposed = self._integers.transpose()
        entries: list[fmpz] = []
        for start in range(0, self.height, 64):  # a block at a time, to bound the memory
            block = [list(map(mul, row, weights)) for row in self.numerators[start : start + 64]]
            entries += (fmpz_mat(block) * transposed).entries()
        return fmpz_mat(self.height, self.height, entries)


class DenseDoubles(Dense):
    """A dense matrix of finite doubles, row by row.

    Products with balls need no numerators, so those wait until they are asked for.
    """

    def __init__(self, doubles: "array[float]", height: int, width: int) -> None:
        self.doubles, self.height, self.width = doubles, height, width

    def __reduce__(self) -> tuple[object, ...]:
        return DenseDoubles, (self.doubles, self.height, self.width)

    def line(self, index: int) -> Packed:
        """One row as exact numbers."""
        return Packed(self.doubles[index * self.width : (index + 1) * self.width])

    @cached_property
    def row_sizes(self) -> list[fmpq]:
        lines = map(self.line, range(self.height))
        return [line.number(max(map(abs, line.doubles), default=0.0)) for line in lines]

    @cached_property
    def _exact(self) -> Dense:
        flat, denominator = over_one_denominator(Packed(self.doubles))
        return Dense([flat[i * self.width : (i + 1) * self.width] for i in range(self.height)], self.width, denominator)

    @cached_property
    def numerators(self) -> Sequence[Sequence[int]]:  # type: ignore[override]
        return self._exact.numerators

    @cached_property
    def denominator(self) -> int:  # type: ignore[override]
        return self._exact.denominator

    @cached_property
    def _balls(self) -> arb_mat:
        return arb_mat(self.height, self.width, self.doubles.tolist())

    def balls(self) -> arb_mat:
        return self._balls

    def _unscaled(self, product: arb_mat) -> list[arb]:
        return product.entries()

    def times(self, vector: Sequence[Number]) -> list[Number]:
        if vector and isinstance(vector[0], fmpq):
            with suppress(InputError):
                whole, denominator = over_one_denominator(vector)
                with ctx.workprec(_DOUBLES_SPAN + max(map(int.bit_length, whole))):
                    sums = (self._balls * arb_mat(self.width, 1, whole)).entries()
                if all(map(arb.is_exact, sums)):
                    return [total.fmpq() / denominator for total in sums]
        return super().times(vector)

    def _part(self, rows: Sequence[int], columns: Sequence[int]) -> Dense:
        doubles, is_whole = array("d"), is_everything(columns, self.width)
        for i in rows:
            line = self.line(i).doubles
            doubles.extend(line if is_whole else map(line.__getitem__, columns))
        return DenseDoubles(doubles, len(rows), len(columns))


def _assign(items: list[Item], places: Iterable[int], values: Iterable[Item]) -> None:
    """Sets items[place] = value for each pair."""
    deque(map(items.__setitem__, places, values), maxlen=0)  # a loop that does not pass through Python


class Sparse(Matrix):
    """A matrix that stores the entries that are not zero, row by row."""

    def __init__(self, rows: Iterable[Row], width: int, denominator: int = 1) -> None:
        self._rows = list(rows)
        self.height, self.width, self.denominator = len(self._rows), width, denominator

    @classmethod
    def of(cls, entries: dict[tuple[int, int], fmpq], height: int, width: int) -> "Sparse":
        places = sorted(place for place, value in entries.items() if value)
        numerators, denominator = over_one_denominator([entries[place] for place in places])
        rows: list[tuple[list[int], list[int]]] = [([], []) for _ in range(height)]
        for (i, j), numerator in zip(places, numerators, strict=True):
            rows[i][0].append(j)
            rows[i][1].append(numerator)
        return cls(rows, width, denominator)

    def row(self, index: int) -> Row:
        return self._rows[index]

    def restricted(self, rows: Sequence[int], columns: Sequence[int]) -> "Sparse":
        if is_everything(columns, self.width):
            return Sparse((self._rows[i] for i in rows), self.width, self.denominator)
        place = [-1] * self.width
        _assign(place, columns, range(len(columns)))
        parts = []
        for i in rows:
            moved = list(map(place.__getitem__, self._rows[i][0]))
            stays = list(map((-1).__ne__, moved))
            parts.append((list(compress(moved, stays)), list(compress(self._rows[i][1], stays))))
        return Sparse(parts, len(columns), self.denominator)

    @cached_property
    def _constants(self) -> list[int | None]:
        """The numerator of each row that has the same one throughout."""
        return [row[0] if row and row.count(row[0]) == len(row) else None for _, row in self._rows]

    def times(self, vector: Sequence[Number]) -> list[Number]:
        zero = type(vector[0])(0) if vector else fmpq(0)
        sums = []
        for (columns, numerators), constant in zip(self._rows, self._constants, strict=True):
            terms = map(vector.__getitem__, columns)
            sums.append(sum(map(mul, terms, numerators), zero) if constant is None else sum(terms, zero) * constant)
        return self._divided(sums)

    def transposed_times(self, vector: Sequence[Number]) -> list[Number]:
        sums = [type(vector[0])(0) if vector else fmpq(0)] * self.width
        for (columns, row), constant, factor in zip(self._rows, self._constants, self._divided([*vector]), strict=True):
            terms = map(mul, repeat(factor), row) if constant is None else repeat(factor * constant)
            _assign(sums, columns, map(add, map(sums.__getitem__, columns), terms))
        return sums

    def product(self, right: Matrix) -> "Sparse":
        """This matrix times another."""
        sums = (right.combination(dict(zip(*row, strict=True))) for row in self._rows)
        return Sparse(
            ((list(row), list(row.values())) for row in sums), right.width, self.denominator * right.denominator
        )

    def gram(self, weights: Sequence[int]) -> fmpz_mat:
        size = self.height
        entries = [0] * (size * size)
        earlier: list[tuple[tuple[int, int], ...]] = [()] * self.width
        for i, (columns, numerators) in enumerate(self._rows):
            for j, n in zip(columns, numerators, strict=True):
                weighted = n * weights[j]
                entries[i * size + i] += weighted * n
                for k, other in earlier[j]:
                    entries[k * size + i] = entries[i * size + k] = entries[i * size + k] + weighted * other
                earlier[j] += ((i, n),)
        return fmpz_mat(size, size, entries)
