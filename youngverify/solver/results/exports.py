"""A solution's document as CSV, or as doubles, for test suites in other languages."""

import csv
import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from os import PathLike

import numpy as np

from youngverify.files.grids.labels import FORMULA_MARKS
from youngverify.files.problem.names import axes_of
from youngverify.files.writing import write_bytes, write_json
from youngverify.kernel.errors import InputError, NotEstablished, brief, suggestion
from youngverify.kernel.exact.numbers import exact, split_decimal, to_decimal, to_float
from youngverify.kernel.json_data import Document
from youngverify.solver.system.decimals import UNDERFLOW_DIGITS
from youngverify.solver.system.doubles import Doubles

SolveAgain = Callable[[Document, int], Document]  # the same solution with more digits
MaybeDoubles = Sequence[float | None]  # None where it is not yet known which double is the nearest
Nearest = Callable[[str], MaybeDoubles]  # by key, from the enclosures, which are far narrower than the last digit


def _require_certified(document: Document) -> None:
    """These formats carry no certificate, so only what has one may go into them."""
    if not (document["certified"] and document["status"] == "optimal"):
        raise NotEstablished(f"there is no certified solution to export: {document['notes'][0]}")


def _as_text(label: str) -> str:
    """A spreadsheet would run a cell that starts like a formula, so such a label gets an apostrophe in front."""
    label = label.replace("\r", " ")  # the csv module would leave it unquoted, and it would start a new line
    return "'" + label if label.lstrip().startswith(FORMULA_MARKS) else label


def as_csv(document: Document) -> bytes:
    """x: a matrix as a matrix, and any other shape with a line for each entry. Labels come first, if there are any."""
    _require_certified(document)
    shape, digits = document["shape"], max(document["digits"], 17)
    decimals = {text: to_decimal(exact(text), digits) for text in set(document["x"]) if "/" in text}
    x = [decimals.get(text, text) for text in document["x"]]
    width = shape[1] if len(shape) == 2 else 1
    lines = [x[k : k + width] for k in range(0, len(x), width)]
    if len(shape) > 2 or document.get("labels"):
        names, labels = axes_of(document)
        names, labels = list(map(_as_text, names)), [list(map(_as_text, axis)) for axis in labels]
        if len(shape) == 2:
            header = [names[0], *labels[1]]
        else:
            header = [*(name or (f"axis {k}" if shape[1:] else "") for k, name in enumerate(names)), "x"]
        stubs = product(*(labels[:1] if len(shape) == 2 else labels))
        lines = [header, *([*stub, *line] for stub, line in zip(stubs, lines, strict=True))]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(lines)
    return text.getvalue().encode()


def _nearest_double(text: str, digits: int, zero_bound: str | None) -> float | None:
    """The double that every number within one unit of the last digit rounds to, if they all agree."""
    split = split_decimal(text)
    if split is None:
        return float(text) if "n" in text else to_float(exact(text))
    mantissa, exponent = split
    if not mantissa:  # a computed 0 is only known to be below the bound
        return 0.0 if zero_bound is None or float(zero_bound) == 0 else None
    if len(str(abs(mantissa))) != digits:  # printed exactly
        return float(text)
    below, above = (float(f"{mantissa + step}e{exponent}") for step in (-1, 1))
    return below if below == above else None


def decided(known: Mapping[str, MaybeDoubles], document: Document, solve_again: SolveAgain) -> dict[str, Doubles]:
    """Fills in each None from the document's texts. Too few digits to tell mean a new solve with more."""
    arrays = {name: np.array(values, dtype=float) for name, values in known.items()}
    left = [(name, k) for name, values in known.items() for k, value in enumerate(values) if value is None]
    while left:
        digits = document["digits"]
        texts = [document[name] if name == "objective" else document[name][k] for name, k in left]
        values = {text: _nearest_double(text, digits, document["zero_bound"]) for text in set(texts)}
        for (name, k), text in zip(left, texts, strict=True):
            arrays[name][k] = float(text) if values[text] is None else values[text]
        # Beyond 800 digits only an exact tie between two doubles is still open, and they print a tie exactly.
        left = [place for place, text in zip(left, texts, strict=True) if values[text] is None and digits <= 800]
        if left:
            has_zero = any(text == "0" and value is None for text, value in values.items())
            document = solve_again(document, max(UNDERFLOW_DIGITS if has_zero else 40, 4 * digits))
            _require_certified(document)
    return arrays


def as_npz(document: Document, solve_again: SolveAgain, nearest: Nearest | None = None) -> bytes:
    """x, z, y and the objective, correctly rounded."""
    _require_certified(document)
    sizes = {name: len(document[name]) for name in "xzy" if document[name] is not None} | {"objective": 1}
    known = {name: nearest(name) if nearest else [None] * size for name, size in sizes.items()}
    arrays, buffer = decided(known, document, solve_again), io.BytesIO()
    arrays |= {name: arrays[name].reshape(document["shape"]) for name in "xz"} | {"objective": arrays["objective"][0]}
    np.savez(buffer, **arrays)  # type: ignore[arg-type]
    return buffer.getvalue()


EXPORTS = ("csv", "npz")


def exported(name: str, document: Document, solve_again: SolveAgain, nearest: Nearest | None = None) -> bytes:
    return as_csv(document) if name == "csv" else as_npz(document, solve_again, nearest)


def require_known_formats(names: Iterable[str]) -> None:
    for name in names:
        if name not in EXPORTS:
            raise InputError(f"export: unknown format {brief(name)}; {suggestion(name, EXPORTS)}")


def export_format(path: str | PathLike[str]) -> str | None:
    """The export that a file's name asks for. Any other name gets the JSON document."""
    suffix = str(path).rpartition(".")[2].lower()
    return suffix if suffix in EXPORTS else None


def save_solution(path: str | PathLike[str], document: Document, solve_again: SolveAgain, nearest: Nearest) -> None:
    if name := export_format(path):
        write_bytes(path, exported(name, document, solve_again, nearest))
    else:
        write_json(path, document)
