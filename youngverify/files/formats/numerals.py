"""Numbers with decimal commas, thousands separators or percent signs, spelt as plain decimals."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from youngverify.files.formats.cells import GROUP_GAPS, Doubt, Quoted, is_numeral, plain_number
from youngverify.kernel.errors import InputError, brief

WORKSHEET = ""  # in place of a delimiter
_MARK_NAMES = {".": "point", ",": "comma"}
_EITHER_WAY = re.compile(r"[+\-−–]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_TWO_POINTS = re.compile(r"\.[0-9]{3}\.")
_BELOW_A_THOUSAND = re.compile(r"[+\-−–]?[1-9][0-9]{1,2}")
_HOW_TO_CHOOSE = 'give the decimal mark with the option "decimal": "." or ","'


@dataclass(frozen=True)
class Notation:
    """What is known of how a file writes its numbers."""

    delimiter: str
    decimal: str | None = None  # the mark that the user chose
    percent: bool = False  # whether percent signs may be dropped


@dataclass(frozen=True)
class Spelling:
    """One way to read the numbers of some cells."""

    changes: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    doubt: Doubt = Doubt.NONE
    kind: type[str] = str  # of the cells that it is for

    def applied(self, cells: Iterable[object]) -> list[object]:
        return [self.changes.get(cell, cell) if isinstance(cell, self.kind) else cell for cell in cells]


def spellings(columns: Sequence[Sequence[object]], notation: Notation) -> list[Spelling]:
    """The ways to read the numbers of some columns, the likelier first. There are two for cells like `1,200`."""
    kind = Quoted if notation.delimiter == WORKSHEET else str  # a worksheet's own numbers have no spelling
    texts = [[cell for cell in column if isinstance(cell, kind)] for column in columns]
    return [replace(spelling, kind=kind) for spelling in _spellings(texts, notation)]


def _spellings(texts: Sequence[Sequence[str]], notation: Notation) -> list[Spelling]:
    cells = [cell for column in texts for cell in column]
    joined = "\n".join(cells)
    is_plain = notation.decimal != "," and not any(mark in joined for mark in ",%" + GROUP_GAPS)
    is_plain = is_plain and not ("." in joined and _TWO_POINTS.search(joined))
    if is_plain and not ("." in joined and all(_EITHER_WAY.fullmatch(cell) for cell in cells if "." in cell)):
        return [Spelling()]
    numerals = _without_percent_signs([cell for cell in dict.fromkeys(cells) if is_numeral(cell)], notation)
    marked = [bare for bare in numerals.values() if "," in bare or "." in bare]
    marks = _decimal_marks(marked, notation.decimal)
    if len(marks) == 1 or not marked:
        for column in [] if notation.decimal else texts:
            _require_no_slip(column, marks[0])
        return [_spelling(numerals, marks[0], is_open=notation.delimiter == " " and "," in joined)]
    if "," in joined or any(_suggests_thousands(column, notation.delimiter) for column in texts):
        return [_spelling(numerals, mark, is_open=True) for mark in marks]
    is_open = notation.delimiter not in (",", " ")
    return [_spelling(numerals, ".", is_open), _spelling(numerals, ",", doubt=Doubt.HIGH)]


def only_spelling(columns: Sequence[Sequence[object]], notation: Notation) -> Spelling:
    """The one way to read numbers that nothing else in the problem can settle. Two equal ones are an error."""
    first, *others = spellings(columns, notation)
    if others and others[0].doubt == first.doubt:
        cell = next(cell for column in columns for cell in column if _EITHER_WAY.fullmatch(str(cell)))
        raise InputError(f"{_mark_in(str(cell))} may mark decimals or thousands; {_HOW_TO_CHOOSE}")
    return first


def _without_percent_signs(cells: Sequence[str], notation: Notation) -> dict[str, str]:
    signed = [cell for cell in cells if cell.endswith("%")]
    if signed and not notation.percent:
        raise InputError(f"{brief(signed[0])} is not a number; percentages are read only as a calibration's shares")
    if 0 < len(signed) < len(cells):
        raise InputError(f"{brief(signed[0])} has a percent sign, but other shares have none")
    return {cell: cell.removesuffix("%").rstrip() for cell in cells}


def _decimal_marks(cells: Sequence[str], chosen: str | None) -> list[str]:
    """The decimal marks under which every cell is a number."""
    misfits = {mark: next((cell for cell in cells if not plain_number(cell, mark)), None) for mark in ".,"}
    if chosen and misfits[chosen]:
        raise InputError(f"{brief(misfits[chosen])} is not a number with a decimal {_MARK_NAMES[chosen]}")
    marks = [chosen] if chosen else [mark for mark, misfit in misfits.items() if not misfit]
    if not marks:
        raise InputError(
            f"{brief(misfits['.'])} has a decimal comma, but {brief(misfits[','])} has a decimal point; use one mark"
        )
    return marks


def _require_no_slip(cells: Sequence[str], mark: str) -> None:
    """Beside 2.5, the cell 1,250 may be a slip. One cell like 1,250.5 shows that thousands are marked on purpose."""
    grouped = [cell for cell in cells if ("," if mark == "." else ".") in cell and is_numeral(cell)]
    if grouped and all(map(_EITHER_WAY.fullmatch, grouped)) and any(mark in cell for cell in cells):
        raise InputError(
            f"{_mark_in(grouped[0])} may mark decimals or thousands, "
            f"as other numbers have a decimal {_MARK_NAMES[mark]}; {_HOW_TO_CHOOSE}"
        )


def _suggests_thousands(cells: Iterable[str], delimiter: str) -> bool:
    """Whether numbers like 1.200 look other than as a program prints three decimals."""
    distinct = set(cells)
    padded = [cell.endswith("0") for cell in distinct if "." in cell]
    if not padded:
        return False
    has_whole_numbers = any(map(_BELOW_A_THOUSAND.fullmatch, distinct))
    if delimiter in (",", " "):  # where the point is the usual decimal mark
        return has_whole_numbers and any(padded)
    return delimiter == ";" or has_whole_numbers or all(padded)


def _mark_in(cell: str) -> str:
    return f"the {_MARK_NAMES[',' if ',' in cell else '.']} in {brief(cell)}"


def _spelling(numerals: dict[str, str], mark: str, is_open: bool = False, doubt: Doubt = Doubt.NONE) -> Spelling:
    """The numerals under that decimal mark. A note tells of thousands, and with `is_open` of the mark too."""
    plain = {cell: plain_number(bare, mark) or bare for cell, bare in numerals.items()}
    grouped = (cell for cell, bare in numerals.items() if len(plain[cell]) < len(bare))
    if example := next(grouped, None):
        notes = [f"{brief(example)} was read as {plain[example]}, with a thousands separator"]
    else:
        notes = [f"{_mark_in(cell)} was read as a decimal mark" for cell in numerals if is_open and mark in cell][:1]
    return Spelling({cell: text for cell, text in plain.items() if text != cell}, tuple(notes), doubt)
