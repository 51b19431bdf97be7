"""Exact rational numbers, from text or from any Python number, and back to text."""

import re
from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Decimal, localcontext
from fractions import Fraction
from math import isfinite
from numbers import Integral

from flint import fmpq, fmpz

from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief

Vector = Sequence[fmpq]

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?[0-9]{1,400}))?")
_LONGEST_FRACTION = 8  # characters that a person can still take in
_MINUS_SIGNS = str.maketrans("\u2212\u2013", "--")


def split_decimal(text: str) -> tuple[fmpz, int] | None:
    """(m, e) such that the text is m·10^e, or None when it is no decimal number."""
    match = _DECIMAL.fullmatch(text.strip().translate(_MINUS_SIGNS))
    if match is None:
        return None
    sign, whole, decimals, exponent = match.groups("")
    mantissa = fmpz(whole + decimals)
    return (-mantissa if sign == "-" else mantissa), int(exponent or 0) - len(decimals)


def _from_text(text: str, where: str) -> fmpq:
    """The number in a text that is a decimal, or a quotient of two."""
    if len(text) > limits.NUMBER_LENGTH:
        raise InputError(f"{where}: a number may have at most {limits.NUMBER_LENGTH:,} characters")
    parts = []
    for part in text.split("/", 1):
        split = split_decimal(part)
        if split is None:
            finite = "finite " if part.strip().lstrip("+-").lower() in ("nan", "inf", "infinity") else ""
            raise InputError(f"{where}: {brief(text)} is not a {finite}number")
        mantissa, exponent = split
        if abs(exponent) > limits.EXPONENT and abs(exponent + len(str(abs(mantissa))) - 1) > limits.EXPONENT:
            raise InputError(f"{where}: the exponent of {brief(text)} is beyond the limit of ±{limits.EXPONENT:,}")
        parts.append(mantissa * fmpq(10) ** exponent)
    if len(parts) == 2 and parts[1] == 0:
        raise InputError(f"{where}: {brief(text)} divides by zero")
    return parts[0] / parts[1] if len(parts) == 2 else parts[0]


def exact(value: object, where: str = "number") -> fmpq:
    """Any number as a rational. Text means what was typed, and a float means its binary value."""
    if isinstance(value, str | Decimal):
        return _from_text(str(value), where)
    if isinstance(value, fmpq | fmpz):
        number = fmpq(value)
    elif isinstance(value, Integral) and not isinstance(value, bool):
        number = fmpq(int(value))
    elif hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        if (not mantissa and exponent) or abs(exponent) > 3 * limits.NUMBER_LENGTH:
            raise InputError(f"{where}: {brief(value)} is not a finite number within the limit on exponents")
        number = (-1) ** sign * int(mantissa) * fmpq(2) ** int(exponent)
    elif hasattr(value, "as_integer_ratio") and not isinstance(value, bool):
        try:
            number = fmpq(*map(int, value.as_integer_ratio()))
        except (ValueError, OverflowError):
            raise InputError(f"{where}: {value} is not a finite number") from None
    else:
        raise InputError(f"{where}: expected a number, found {brief(value)}")
    if number.height_bits() > limits.NUMBER_LENGTH * 3 // 2:
        raise InputError(f"{where}: the number has more digits than the limit of {limits.NUMBER_LENGTH:,} allows")
    return number


def exact_vector(values: object, where: str, length: int | None = None) -> Vector:
    """A list of numbers as rationals. An error names the entry, after `where`."""
    if not isinstance(values, list | tuple):
        raise InputError(f"{where}: expected a list of numbers, found {brief(values)}")
    if length is not None and len(values) != length:
        raise InputError(f"{where}: expected {length} entries, found {len(values)}")
    kinds = set(map(type, values))
    if kinds == {int} and max(map(abs, values)) < 2**64:
        return tuple(map(fmpq, values))
    if kinds == {float}:
        try:
            return tuple([fmpq(*value.as_integer_ratio()) for value in values])
        except (ValueError, OverflowError):
            pass  # the slow path names the entry
    return tuple(exact(value, f"{where}[{index}]") for index, value in enumerate(values))


def fraction(number: fmpq) -> Fraction:
    """FLINT's rational as Python's."""
    return Fraction(int(number.p), int(number.q))


def rational(number: Fraction | int | fmpq) -> fmpq:
    """A Fraction or an int as FLINT's type."""
    return fmpq(number.numerator, number.denominator)


def decimal_text(mantissa: fmpz, exponent: int) -> str:
    """mantissa·10^exponent with every digit of the mantissa shown and no others."""
    sign, digits = "-" if mantissa < 0 else "", str(abs(mantissa))
    point = len(digits) + exponent
    if exponent > 0 or point < -4:
        return f"{sign}{digits[0]}{'.' if digits[1:] else ''}{digits[1:]}e{point - 1}"
    if point <= 0:
        return f"{sign}0.{'0' * -point}{digits}"
    return sign + digits[:point] + ("." + digits[point:] if exponent else "")


def to_text(number: fmpq) -> str:
    """A short exact spelling: an integer, a decimal or a fraction."""
    plain = str(number)
    if number.q == 1 and len(plain) <= 18:
        return plain
    places = int(number.q.bit_length())
    scaled = number * fmpz(10) ** places
    if scaled.q != 1:
        return plain
    digits = str(scaled.p)
    kept = digits.rstrip("0")
    decimal = decimal_text(fmpz(kept), len(digits) - len(kept) - places)
    return decimal if len(decimal) <= len(plain) + 2 else plain


def to_decimal(number: fmpq, digits: int = 17) -> str:
    """The shortest decimal that reads back as the number, if it is a double, and else so many of its digits."""
    double = to_float(number)
    if isfinite(double) and exact(double) == number:
        return repr(double).removesuffix(".0")
    with localcontext(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN):
        return f"{Decimal(int(number.p)) / Decimal(int(number.q)):g}"


def readable(number: fmpq, digits: int = 17) -> str:
    """A spelling for people: exact, unless that is a long fraction, as for the double nearest to 0.6."""
    text = to_text(number)
    return to_decimal(number, digits) if "/" in text and len(text) > _LONGEST_FRACTION else text


def to_json(numbers: Sequence[fmpq]) -> list[int | str]:
    """The numbers for a file. Integers that every JSON reader keeps exact stay numbers, and the rest become text."""
    return [int(n.p) if n.q == 1 and n.height_bits() <= 53 else to_text(n) for n in numbers]


def to_float(number: Fraction | int | fmpq) -> float:
    """The nearest double to a rational, infinite beyond their range."""
    try:
        return int(number.numerator) / int(number.denominator)
    except OverflowError:
        return float("inf") if number > 0 else float("-inf")
