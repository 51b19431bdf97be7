"""Balls and rationals as decimal text."""

from collections.abc import Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from math import ceil, log10
from typing import cast

import numpy as np
from flint import arb, ctx, fmpq

from youngverify.kernel import limits
from youngverify.kernel.errors import require
from youngverify.kernel.exact.balls import NAN, Value, is_printed_as, log2
from youngverify.kernel.exact.numbers import decimal_text, readable, split_decimal, to_float, to_text
from youngverify.kernel.exact.printing import nearest_texts

UNDERFLOW_DIGITS = 170  # asked for, so that a value that may be 0 is smaller than any double


def bits_for(digits: int) -> int:
    return ceil(digits / log10(2))


def in_steps(bits: int) -> int:
    """Whole words, which cost no more, and keep small differences between machines out of the certificate."""
    return -(-bits // 64) * 64


def rounded(value: arb, digits: int) -> str:
    """The midpoint to that many significant digits."""
    split = split_decimal(value.mid().str(digits, radius=False, more=True))
    return decimal_text(*split) if split and split[0] else "0"


def printed(values: Sequence[Value], digits: int, zero_bound: arb) -> list[str]:
    """The texts for certified values, each of which the kernel has made or has compared with its value."""
    texts = nearest_texts(values, digits)
    if None not in texts:
        return cast(list[str], texts)
    return [text or _one_by_one(value, digits, zero_bound) for text, value in zip(texts, values, strict=True)]


def _one_by_one(value: arb, digits: int, zero_bound: arb) -> str:
    text = "0" if value.contains(0) else rounded(value, digits)
    require(is_printed_as(value, text, digits, zero_bound), "a value was rounded wrongly")
    return text


def abridged(value: fmpq, digits: int) -> str:
    """Exact where that is short, and else rounded. The double nearest to a short decimal is spelt as that decimal."""
    text = readable(value)
    return text if len(text) <= digits + 2 else _shortened(value, digits)


def told_apart(first: fmpq, second: fmpq) -> tuple[str, str]:
    """Both with so many digits that they differ."""
    digits, texts = 10, (abridged(first, 10), abridged(second, 10))
    while first != second and _read_alike(*texts):
        digits *= 2
        texts = _shortened(first, digits), _shortened(second, digits)
    return texts


def _read_alike(first: str, second: str) -> bool:
    return Fraction(first) == Fraction(second) if "/" in first + second else Decimal(first) == Decimal(second)


def _shortened(value: fmpq, digits: int) -> str:
    """Exact where that is a short fraction or a decimal of no more digits, and else rounded."""
    text = to_text(value)
    if len(text) <= (min(digits + 2, 8) if "/" in text else digits + 2):
        return text
    with localcontext(prec=digits):
        return f"{Decimal(int(value.p)) / Decimal(int(value.q)):g}"


def nearest_decimal(value: arb) -> fmpq:
    """A decimal about as near to the value as the ball is wide, so that a short exact value comes out exactly."""
    if value.contains(0):
        return fmpq(0)
    blur = log2(value.rad()) if value.rad() > 0 else log2(value) - ctx.prec
    place = ceil((blur + 1) * log10(2))
    require(abs(place) < limits.EXPONENT, "a value is too small or too precise to be written exactly")
    with ctx.workprec(ctx.prec + 16):
        return (value.mid() / arb(10) ** place + 0.5).mid().floor().unique_fmpz() * fmpq(10) ** place


def nearest_doubles(values: Sequence[Value]) -> list[float | None]:
    """FLINT rounds to the nearest double, except near the ends of their range."""
    values = list(values)
    balls = values if set(map(type, values)) == {arb} else [v if type(v) is arb else NAN for v in values]
    with ctx.workprec(128):
        below, above = (np.fromiter(map(float, map(end, balls)), float, len(balls)) for end in (arb.lower, arb.upper))
    doubles: list[float | None] = below.tolist()
    for k in np.flatnonzero(~((below == above) & (abs(below) > 1e-290) & (abs(below) < 1e290))).tolist():
        doubles[k] = nearest_double(values[k])
    return doubles


def nearest_double(value: Value) -> float | None:
    """The double that the whole ball rounds to, if there is one."""
    if not isinstance(value, arb):
        return value if isinstance(value, float) else to_float(value)
    if value.is_zero() or log2(value) < -1080:
        return -0.0 if value < 0 else 0.0
    if value.contains(0) or log2(value) > 1030:
        return None
    below, above = (to_float(end.fmpq()) for end in (value.lower(), value.upper()))
    return below if below == above else None
