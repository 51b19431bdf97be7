"""Many doubles read and written at once. The meaning of each is that of `numbers`, which takes them one by one."""

from array import array
from collections.abc import Sequence
from itertools import compress, repeat
from math import fmod, isfinite
from operator import is_not, mul
from typing import cast

from youngverify.kernel.errors import InputError
from youngverify.kernel.exact.numbers import Vector, exact, to_float, to_json
from youngverify.kernel.exact.vectors import Packed, Scattered, finite_places, has_infinity, is_doubles, taken

_WHOLE = 2**53  # every whole number up to this is a double
_UNITS = {str(2**k): 2.0**-k for k in range(1000)}
_FINE = 2.0**15  # beyond this denominator, a fraction is always shorter than its decimal
_STAND_IN = "0/1"


def packed(values: Sequence[object], infinity: float | None = None) -> Packed | None:
    """The values, if each is exactly a double, or is the one infinity that has a meaning."""
    kinds = set(map(type, values))
    if not kinds <= {int, float, str}:
        return None
    try:
        doubles = _from_texts(values, infinity) if str in kinds else array("d", cast(Sequence[float], values))
    except (InputError, ValueError, KeyError, OverflowError):
        return None
    may_be_rounded = int in kinds and not -_WHOLE < min(doubles) <= max(doubles) < _WHOLE
    if may_be_rounded and any(type(v) is int and v != double for v, double in zip(values, doubles, strict=True)):
        return None
    if not isfinite(sum(doubles)) and not all(isfinite(double) or double == infinity for double in doubles):
        return None
    return Packed(doubles)


def _from_texts(values: Sequence[object], infinity: float | None) -> "array[float]":
    """The doubles that some texts spell. It raises at the first number that is no double.

    Fractions over a power of two, as our own files have them, go in bulk.
    """
    texts = [value if type(value) is str and "/" in value else _STAND_IN for value in values]
    others = {k: _double(values[k], infinity) for k in compress(range(len(texts)), map(is_not, values, texts))}
    joined = ",".join(texts)
    if joined.encode().translate(None, b"-0123456789") + b"," != b"/," * len(texts):
        raise ValueError
    parts = joined.replace("/", ",").split(",")
    numerators = list(map(int, parts[::2]))
    if not -_WHOLE <= min(numerators) <= max(numerators) <= _WHOLE:
        raise ValueError
    doubles = array("d", list(map(mul, numerators, map(_UNITS.__getitem__, parts[1::2]))))
    for k, double in others.items():
        doubles[k] = double
    return doubles


def _double(value: object, infinity: float | None) -> float:
    """The value as a double. It raises unless that is exact."""
    if type(value) is float or (type(value) is int and -_WHOLE <= value <= _WHOLE):
        return float(value)
    if infinity is not None and value == str(infinity):
        return infinity
    number = exact(value)
    if exact(double := to_float(number)) != number:
        raise ValueError
    return double


def written(vector: Vector) -> list[int | str]:
    """What `to_json` gives, and an infinity as text."""
    if has_infinity(vector):
        places, infinite = finite_places(vector), (str(value) for value in vector if isinstance(value, float))
        texts = Scattered[int | str | None](len(vector), places, written(taken(vector, places)), None)
        return [next(infinite) if text is None else text for text in texts]
    return _written_doubles(vector) if is_doubles(vector) else to_json(vector)


def _written_doubles(vector: Packed) -> list[int | str]:
    """What `to_json` gives for doubles, in bulk."""
    doubles = vector.doubles
    texts: list[int | str] = list(map("%d/%d".__mod__, map(float.as_integer_ratio, doubles)))
    short: dict[float, int | str] = {}
    is_coarse = map(float.is_integer, map(mul, map(fmod, doubles, repeat(1.0)), repeat(_FINE)))
    for k in compress(range(len(doubles)), is_coarse):
        if (double := doubles[k]) not in short:
            short[double] = to_json([vector.number(double)])[0]
        texts[k] = short[double]
    return texts
