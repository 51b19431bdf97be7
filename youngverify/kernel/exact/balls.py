"""Balls, which are Arb's intervals with a midpoint and a radius, and the test of a printed number against one."""

from fractions import Fraction
from typing import TypeAlias

from flint import arb, ctx, fmpq, fmpz

from youngverify.kernel.errors import NotEstablished, brief
from youngverify.kernel.exact.numbers import rational, split_decimal, to_text

NAN = arb("nan")
Value: TypeAlias = arb | fmpq | float  # a ball, an exactly known number, or an infinity


def ball(value: Fraction | int | fmpq) -> arb:
    """A rational as a ball, at the precision in force."""
    return arb(rational(value))


def nonzero(value: arb, fallback: arb) -> arb:
    """The value, or the fallback if it is exactly 0. `or` would not do, as FLINT takes every ball for true."""
    return fallback if value.is_zero() else value


def sign_of(value: arb) -> int:
    """±1 if the whole ball has that sign, and else 0."""
    if value > 0:
        return 1
    return -1 if value < 0 else 0


def log2(value: arb) -> int:
    """An integer just above log₂|value|, for a finite ball."""
    mantissa, exponent = value.abs_upper().man_exp()
    return int(mantissa.bit_length() + exponent)


def _split(text: object) -> tuple[fmpz, int]:
    split = split_decimal(text) if isinstance(text, str) else None
    if split is None:
        raise NotEstablished(f"{brief(text)} is not a finite decimal number")
    return split


def decimal_ball(text: object) -> arb:
    """A ball that holds the decimal number in a text."""
    mantissa, exponent = _split(text)
    return mantissa * arb(10) ** exponent


def exact_text(value: fmpq | float) -> str:
    """The one spelling of an exactly known value, or of an infinity."""
    return str(value) if isinstance(value, float) else to_text(value)


def is_printed_as(value: Value, text: object, digits: int, zero_bound: arb) -> bool:
    """Whether the text is the value rounded to that many significant digits, or a 0 that the bound allows."""
    if not isinstance(value, arb):
        return bool(text == exact_text(value))
    mantissa, exponent = _split(text)
    if mantissa == 0:
        return bool(text == "0" and value.is_finite() and value.contains(0) and value.abs_upper() <= zero_bound)
    with ctx.workprec(ctx.prec + exponent.bit_length()):
        units = value / arb(10) ** exponent
    # Just below a power of ten the true value's last digit is ten times finer than the printed one.
    tolerance = fmpq(501, 1000 if abs(units) >= fmpz(10) ** (digits - 1) else 10_000)
    return len(str(abs(mantissa))) == digits and bool(abs(units - mantissa) < tolerance)
