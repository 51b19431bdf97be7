"""Long vectors of exact numbers, kept so that no rational is made until one is asked for."""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import compress, repeat, starmap
from math import isfinite, isinf
from operator import add, mul
from sys import maxsize
from typing import Generic, TypeGuard, TypeVar, overload

from flint import arb, fmpq

from youngverify.kernel.exact.numbers import Vector, to_float

Item = TypeVar("Item")
Image = TypeVar("Image")
_ZERO, _ONE = fmpq(0), fmpq(1)
_SAMPLE = 4096


class Packed(Sequence[fmpq]):
    """The numbers scale·d + shift, for doubles d and a positive scale. An infinite one stays a float."""

    def __init__(self, doubles: Iterable[float], scale: fmpq = _ONE, shift: fmpq = _ZERO) -> None:
        self.doubles = doubles if isinstance(doubles, array) else array("d", doubles)
        self.scale, self.shift, self.is_plain = scale, shift, scale == 1 and shift == 0

    def __len__(self) -> int:
        return len(self.doubles)

    def number(self, double: float) -> fmpq:
        """The entry that one of the doubles stands for."""
        if isinf(double):
            return double
        value = fmpq(*double.as_integer_ratio())
        return value if self.is_plain else self.scale * value + self.shift

    @overload
    def __getitem__(self, index: int) -> fmpq: ...

    @overload
    def __getitem__(self, index: slice) -> Vector: ...

    def __getitem__(self, index: int | slice) -> fmpq | Vector:
        if isinstance(index, slice):
            return Packed(self.doubles[index], self.scale, self.shift)
        return self.number(self.doubles[index])

    @cached_property
    def is_finite(self) -> bool:
        return isfinite(sum(self.doubles)) or all(map(isfinite, self.doubles))

    def __iter__(self) -> Iterator[fmpq]:
        if not self.is_finite:
            return map(self.number, self.doubles)
        values: Iterator[fmpq] = starmap(fmpq, map(float.as_integer_ratio, self.doubles))
        values = values if self.scale == 1 else map(mul, values, repeat(self.scale))
        return values if self.shift == 0 else map(add, values, repeat(self.shift))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Packed | tuple) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))


class Scattered(Sequence[Item], Generic[Item]):
    """The `values` at their ascending `places`, and `absent` everywhere else."""

    def __init__(self, size: int, places: Sequence[int], values: Sequence[Item], absent: Item) -> None:
        self.size, self.places, self.values, self.absent = size, places, values, absent

    def __len__(self) -> int:
        return self.size

    @overload
    def __getitem__(self, index: int) -> Item: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Item]: ...

    def __getitem__(self, index: int | slice) -> Item | Sequence[Item]:
        if isinstance(index, slice):
            return self.filled()[index]
        index = range(self.size)[index]
        k = bisect_left(self.places, index)
        return self.values[k] if k < len(self.places) and self.places[k] == index else self.absent

    def __iter__(self) -> Iterator[Item]:
        return iter(self.filled())

    def index(self, value: Item, start: int = 0, stop: int = maxsize) -> int:
        return self.filled().index(value, start, stop)

    def filled(self) -> list[Item]:
        """Every entry, as a list."""
        whole = [self.absent] * self.size
        for place, value in zip(self.places, self.values, strict=True):
            whole[place] = value
        return whole


def in_bulk(convert: Callable[[Sequence[Item]], list[Image]], values: Sequence[Item]) -> list[Image]:
    """convert(values), with what is absent converted only once."""
    if not isinstance(values, Scattered):
        return convert(values)
    return Scattered(values.size, values.places, convert(values.values), convert([values.absent])[0]).filled()


def is_everything(places: Sequence[int], size: int) -> bool:
    """Whether the places are 0, 1, … up to that size, in order."""
    return len(places) == size and (places == range(size) or list(places) == list(range(size)))


def taken(vector: Vector, places: Sequence[int]) -> Vector:
    """The entries at those places."""
    if is_everything(places, len(vector)):
        return vector
    if isinstance(vector, Packed):
        return Packed(map(vector.doubles.__getitem__, places), vector.scale, vector.shift)
    return tuple(map(vector.__getitem__, places))


def with_zeros(vector: Vector, count: int) -> Vector:
    """The vector with so many zeros appended."""
    if isinstance(vector, Packed) and vector.shift == 0:
        return Packed(vector.doubles + array("d", [0.0] * count), vector.scale)
    return (*vector, *[_ZERO] * count)


def affine(vector: Vector, scale: fmpq, shift: fmpq = _ZERO) -> Vector:
    """scale·vector + shift."""
    if isinstance(vector, Packed) and scale > 0:
        return Packed(vector.doubles, scale * vector.scale, scale * vector.shift + shift)
    return tuple([scale * value + shift for value in vector])


def as_balls(vector: Vector) -> list[arb]:
    """The vector in balls, at the precision in force."""
    if not isinstance(vector, Packed):
        return list(map(arb, vector))
    balls: Iterable[arb] = map(arb, vector.doubles)
    balls = balls if vector.scale == 1 else map(mul, balls, repeat(arb(vector.scale)))
    if vector.shift == 0:
        return list(balls)
    shifted = list(map(add, balls, repeat(arb(vector.shift))))
    for place in places_of(vector, _ZERO):  # rounding the two terms would blur an exact 0
        shifted[place] = arb(0)
    return shifted


def once_each(convert: Callable[[Vector], list[Image]], vector: Vector) -> list[Image]:
    """convert(vector). Where doubles repeat, as the costs on a grid do, each is converted only once."""
    if not isinstance(vector, Packed) or 4 * len(set(sample := vector.doubles[:_SAMPLE])) > 3 * len(sample):
        return convert(vector)
    distinct = Packed(set(vector.doubles), vector.scale, vector.shift)
    return list(map(dict(zip(distinct.doubles, convert(distinct), strict=True)).__getitem__, vector.doubles))


def extreme(vector: Vector, pick: Callable[[Iterable[fmpq]], fmpq]) -> fmpq:
    """The least or the greatest entry, as `pick` is min or max."""
    if isinstance(vector, Scattered):
        return pick([*([extreme(vector.values, pick)] if vector.values else []), *_absent(vector)])
    return vector.number(pick(vector.doubles)) if isinstance(vector, Packed) else pick(vector)


def _absent(vector: Scattered[fmpq]) -> list[fmpq]:
    """The value of the places that are left out, once, if there are any."""
    return [vector.absent] if len(vector.places) < vector.size else []


def places_of(vector: Vector, value: fmpq) -> list[int]:
    """The places at which the vector has that value."""
    items: Sequence[object] = vector
    if isinstance(vector, Packed):
        double = to_float((value - vector.shift) / vector.scale)
        if isinf(double) or vector.number(double) != value:
            return []
        items, value = vector.doubles, double
    return [place for place, item in enumerate(items) if item == value] if value in items else []


def support(vector: Vector) -> tuple[Sequence[int], Vector]:
    """Where the vector is not 0, and its values there."""
    places = list(compress(range(len(vector)), vector.doubles if is_doubles(vector) else vector))
    return places, taken(vector, places)


def signs_and_sizes(vector: Vector) -> tuple[Vector, Vector]:
    """The sign and the absolute value of each entry. The sign of 0 is 1."""
    signs = Packed([-1.0 if value < 0 else 1.0 for value in (vector.doubles if is_doubles(vector) else vector)])
    return signs, Packed(map(abs, vector.doubles)) if is_doubles(vector) else tuple(map(abs, vector))


def is_doubles(vector: Vector) -> TypeGuard[Packed]:
    """Whether the entries are packed doubles, with no scale or shift."""
    return isinstance(vector, Packed) and vector.is_plain


def has_infinity(vector: Vector) -> bool:
    return not vector.is_finite if isinstance(vector, Packed) else float in set(map(type, vector))


def finite_places(vector: Vector) -> list[int]:
    if isinstance(vector, Packed):
        return list(compress(range(len(vector)), map(isfinite, vector.doubles)))
    return [place for place, value in enumerate(vector) if not isinstance(value, float)]
