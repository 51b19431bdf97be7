"""How far rounding may have moved a number, judged by its type or its printed length. docs/rounding.md has the rule."""

import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isfinite

from flint import fmpq

from youngverify.kernel.exact.numbers import exact, to_float


@dataclass(frozen=True)
class FloatType:
    """A binary floating-point type."""

    code: str  # as `struct` calls it
    bits: int  # of its significand
    short_digits: int  # a decimal with no more digits than this is taken as typed
    relative_error: fmpq  # what a short calculation in this type may leave

    def nearest(self, value: fmpq) -> float:
        """The number of this type that is nearest to the value."""
        try:
            return float(struct.unpack(self.code, struct.pack(self.code, to_float(value)))[0])
        except OverflowError:
            return float("inf")

    def holds(self, value: fmpq) -> bool:
        """Whether the value is a number of this type, or a print of one."""
        nearest, length = self.nearest(value), _length(value)
        if not isfinite(nearest):
            return False
        if value == exact(nearest) or value == exact(repr(nearest)):
            return True
        return length is not None and value == exact(f"{nearest:.{length.digits - 1}e}")

    def is_short(self, value: fmpq) -> bool:
        """Whether the value is a whole number that the type holds exactly, or a short decimal."""
        if value.q == 1 and abs(value) < 2**self.bits:
            return True
        length = _length(value)
        return length is not None and length.digits <= self.short_digits


DOUBLE = FloatType("<d", 53, 12, fmpq(1, 2**47))
SINGLE = FloatType("<f", 24, 6, fmpq(1, 2**20))
HALF = FloatType("<e", 11, 3, fmpq(1, 2**9))
TYPES = {"float16": HALF, "float32": SINGLE, "float64": DOUBLE}  # the coarsest first

_LONGEST_PRINT = 25  # digits
_OF_A_UNIT = fmpq(9, 10)  # so a difference of one in the last printed place is a real one


@dataclass(frozen=True)
class _Length:
    """The length of a decimal number without its trailing zeros: 0.0120 has two digits and three places."""

    digits: int
    places: int

    @property
    def is_long(self) -> bool:
        """Whether a program is likelier to have printed it than a person to have typed it."""
        return self.places >= 6 or (self.places >= 3 and self.digits >= 7)


def _length(value: fmpq) -> _Length | None:
    """The length of a decimal. None if the value is no decimal, or a longer one than programs print."""
    places = int(value.q.bit_length())
    scaled, rest = divmod(abs(value.p) * 10**places, value.q)
    if rest:
        return None
    text = str(scaled)
    digits = len(text.rstrip("0")) or 1
    return _Length(digits, places - (len(text) - digits)) if digits <= _LONGEST_PRINT else None


def is_rounded_double(value: fmpq) -> bool:
    """Whether it is a double, or a print of one, with more digits than anybody types."""
    return not DOUBLE.is_short(value) and DOUBLE.holds(value)


@dataclass(frozen=True)
class _Print:
    """The format in which some numbers were printed: to so many digits, or to so many places."""

    digits: int
    places: int
    is_mostly_long: bool
    shows_singles: bool  # the numbers are what float32's print as

    def error(self, length: _Length) -> fmpq:
        """The possible error of a number of that length. Of the two formats, the one with the coarser place counts."""
        last_place = min(self.places, length.places + self.digits - length.digits)
        return _OF_A_UNIT * fmpq(10) ** -last_place


def _print_of(values: Iterable[fmpq]) -> _Print | None:
    """The format of some numbers. None unless all are decimals, and some are long."""
    lengths: dict[fmpq, _Length] = {}
    for value in values:
        if value and value not in lengths:
            if (length := _length(value)) is None:
                return None
            lengths[value] = length
    long = [value for value, length in lengths.items() if length.is_long]
    if all(value.q % 5 for value in long):  # binary fractions, such as 0.515625, were not printed
        return None
    digits = max(length.digits for length in lengths.values())
    if digits < 6:
        return None
    places = max(length.places for length in lengths.values())
    # Any decimal of up to 7 digits is what some float32 prints as, so that would show nothing.
    shows_singles = digits >= 8 and len(long) >= 3 and all(map(SINGLE.holds, lengths))
    return _Print(digits, places, 2 * len(long) > len(lengths), shows_singles)


def _narrow_types(stated: FloatType, printed: _Print | None) -> list[FloatType]:
    """The types narrower than a double that the numbers may have, the coarsest first."""
    if stated is HALF:
        return [HALF, SINGLE]
    return [SINGLE] if stated is SINGLE or (printed and printed.shows_singles) else []


def target_errors(values: Sequence[fmpq], stated: FloatType) -> list[fmpq]:
    """The possible error of each of some targets that were given together. It is 0 for a whole or a short one."""
    printed = _print_of(values)
    types = [*_narrow_types(stated, printed), DOUBLE]
    errors = []
    for value in values:
        own = next((each for each in types if each.holds(value)), None)
        error = own.relative_error * abs(value) if own and not own.is_short(value) else fmpq(0)
        if printed and (length := _length(value)) and length.is_long:
            error = max(error, printed.error(length))
        errors.append(error)
    return errors


class RowRounding:
    """The possible errors of the coefficients in one row, such as a column of a survey's records.

    A row of whole numbers has none. A row of short decimals is not rounded, but a rounded row may have been calculated
    from it in doubles, so it has the error of a double.
    """

    def __init__(self, values: Sequence[fmpq], stated: FloatType) -> None:
        self._printed = _print_of(values)
        self.relative_error, self.is_rounded = fmpq(0), self._printed is not None
        for own in _narrow_types(stated, self._printed):
            if all(map(own.holds, values)) and not all(map(own.is_short, values)):
                self.relative_error, self.is_rounded = own.relative_error, True
                return
        self.is_rounded = self.is_rounded or any(map(is_rounded_double, values))
        if self.is_rounded or (any(value.q != 1 for value in values) and all(map(DOUBLE.is_short, values))):
            self.relative_error = DOUBLE.relative_error

    @property
    def is_printed(self) -> bool:
        return self._printed is not None

    @property
    def is_exact(self) -> bool:
        return bool(self.relative_error == 0)

    def error(self, value: fmpq) -> fmpq:
        """The possible error of one of the row's coefficients."""
        error, printed = self.relative_error * abs(value), self._printed
        if printed and value and (length := _length(value)) and (length.is_long or printed.is_mostly_long):
            return max(error, printed.error(length))
        return error
