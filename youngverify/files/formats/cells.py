"""What the text of a cell may be: a number, a missing value, a label, or one of a series of codes."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import SupportsFloat, cast

_DECIMAL = r"[+\-−–]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][+\-−–]?[0-9]{1,400})?"
NUMBER = re.compile(rf"{_DECIMAL}(?:\s*/\s*{_DECIMAL})?|[+\-−]?(?i:nan|inf|infinity)")
GROUP_GAPS = " \u00a0\u2007\u2009\u200a\u202f'’ʼ"  # what parts thousands, and never marks decimals
_THOUSANDS = r"[+\-−–]?[1-9](?:[0-9]{{0,2}}(?:[{0}][0-9]{{3}})+|[0-9]?(?:[{0}][0-9]{{2}})+[{0}][0-9]{{3}})"  # or lakhs
_GROUPED = {
    mark: re.compile(rf"(?:{_THOUSANDS.format(other)}|{_THOUSANDS.format(GROUP_GAPS)})(?:[{mark}][0-9]+)?")
    for mark, other in (".,", ",.")
}
_MISSING = re.compile(r"n/?a|n\.a\.|<na>|nat|null|none|missing|[-–—.?:…]*|#[a-z/0]+[!?]|#n/a", re.IGNORECASE)
_NUMBER_LIKE = re.compile(r"[+\-−(]?[$€£]?\s*[0-9.][0-9.,'’\s]*(?:[eEdD][+\-−]?[0-9]*)?\s*[%)]?")
_WHOLE = re.compile(r"[0-9]{1,18}(?:\.0)?")
_TOTAL = re.compile(
    r"(?:(?:grand|row|col|column)[ ._]?)?(?:totals?|sums?)|all|overall|σ|totale|totaal|totalt|summe|(?:ins)?gesamt"
    r"|somme|ensemble|suma|razem|összesen|итого|всего|合计|合計",
    re.IGNORECASE,
)
_WORD_FOR_A_TOTAL = re.compile(
    rf"^all\b|\bsub-?totals?\b|zwischensumme|(?!all\b)\b(?:{_TOTAL.pattern})\b", re.IGNORECASE
)
_YEARS = range(1800, 2201)


class Quoted(str):
    """A cell that its file marks as text, whatever it looks like."""

    __slots__ = ()


class Doubt(IntEnum):
    """How little a line of numbers looks like labels. To take it as data has the doubt NONE."""

    EVIDENT = -2
    NONE = 0
    SLIGHT = 1  # taken if the shapes need it
    HIGH = 2  # taken only if another array has such labels too
    EXTREME = 4  # the same, and never a rival to the plain reading


def is_number(cell: object) -> bool:
    """Whether it is a number as a problem spells it: with a decimal point, and no thousands separator."""
    return not isinstance(cell, str) or bool(NUMBER.fullmatch(cell))


def plain_number(cell: str, decimal: str) -> str | None:
    """The cell with a decimal point and no thousands separators. None if it is no number with that decimal mark."""
    if _GROUPED[decimal].fullmatch(cell):
        return re.sub(f"[^-+−–0-9{decimal}]", "", cell).replace(",", ".")
    if decimal == "," and ("." in cell or cell.endswith(",")):
        return None
    plain = cell.replace(decimal, ".")
    return plain if NUMBER.fullmatch(plain) else None


def is_numeral(cell: object) -> bool:
    """Whether it is a number in any spelling, such as `1.200,5` or `51%`."""
    if not isinstance(cell, str) or NUMBER.fullmatch(cell):
        return True
    bare = cell.removesuffix("%").rstrip()
    return bare[-1:].isdigit() and any(plain_number(bare, mark) for mark in ".,")


def is_missing(cell: str) -> bool:
    """Whether it marks a missing value, as `NA`, `-` and an empty cell do."""
    return bool(_MISSING.fullmatch(cell))


def is_label(cell: object) -> bool:
    """Text that nobody meant as numbers: not a damaged or a missing one, nor several under another delimiter."""
    if not isinstance(cell, str) or is_numeral(cell) or is_missing(cell) or _NUMBER_LIKE.fullmatch(cell):
        return False
    return sum(is_number(part.strip()) for part in re.split("[,;|\t]", cell)) < 2


def is_total(label: str) -> bool:
    """Whether it is just a word for a total."""
    return bool(_TOTAL.fullmatch(label.strip(" :/")))


def mentions_a_total(label: str) -> bool:
    """Whether it has a word for a total, as `North total` and `All regions` do."""
    return bool(_WORD_FOR_A_TOTAL.search(label))


def is_whole(cell: object) -> bool:
    return bool(_WHOLE.fullmatch(str(cell)))


def is_year(cell: object) -> bool:
    return is_whole(cell) and int(approx(cell)) in _YEARS


def counts_from(first: int, cells: Sequence[object]) -> bool:
    """Whether the cells are consecutive whole numbers that start with `first`."""
    return all(str(cell) == str(k) for k, cell in enumerate(cells, first))


def approx(cell: object, decimal: str = ".") -> float:
    """The cell as a double, or NaN. It serves to judge what a line looks like, never the problem itself.

    `decimal` is the mark that is tried first.
    """
    if isinstance(cell, str) and not (decimal == "." and NUMBER.fullmatch(cell)):
        bare = cell.removesuffix("%").rstrip()
        cell = plain_number(bare, decimal) or plain_number(bare, ".") or plain_number(bare, ",")
    try:
        return float(cast(SupportsFloat, cell))
    except (TypeError, ValueError, OverflowError):
        return float("nan")


def doubt_as_labels(cells: Sequence[object]) -> Doubt | None:
    """How little the cells look like labels. None if they cannot be labels, because one is repeated."""
    if len(set(cells)) < len(cells):
        return None
    if len(cells) == 1:
        return Doubt.EXTREME
    if not all(is_numeral(cell) and not str(cell).endswith("%") for cell in cells):
        texts = list(map(str, cells))
        # A word among numbers with decimals is likelier a damaged number, unless it is a range or a total.
        has_decimals = any(is_number(text) and not is_whole(text) for text in texts)
        is_damaged = has_decimals and not any(is_total(text) or re.search("[<>≤≥+]", text) for text in texts)
        return Doubt.HIGH if is_damaged or any(map(is_missing, texts)) else Doubt.SLIGHT
    numbers = list(map(approx, cells))
    rising = all(a < b for a, b in pairwise(numbers))
    if not all(map(is_whole, cells)):
        return Doubt.HIGH if rising and numbers[0] >= 0 else Doubt.EXTREME
    counting = min(numbers) <= 1 and max(numbers) - min(numbers) == len(numbers) - 1
    if counting or all(map(is_year, cells)) or any(re.match("0[0-9]", str(cell)) for cell in cells):
        return Doubt.EVIDENT
    return Doubt.SLIGHT if rising else Doubt.HIGH


def adds_up(parts: Iterable[object], totals: Iterable[object]) -> bool:
    """Whether they have the same sum, but for the rounding of a printed table."""
    numbers = list(map(approx, parts))
    return abs(sum(numbers) - sum(map(approx, totals))) <= 1e-2 * sum(map(abs, numbers))
