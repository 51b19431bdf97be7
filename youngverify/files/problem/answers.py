"""Other solvers' answers and traces."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from math import isfinite, prod
from pathlib import Path
from typing import TypeAlias

from flint import fmpq, fmpz

from youngverify.files.formats.arrays import densified, plain
from youngverify.files.formats.options import file_choice, unboxed
from youngverify.files.grids.sources import SUFFIXES, Source, is_labelled
from youngverify.files.problem import Problem, records_of
from youngverify.files.problem.answer_order import in_order, misshapen, with_stated_labels
from youngverify.files.problem.array_keys import is_one_number
from youngverify.files.reading import canonical_keys, inside, read_document
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief
from youngverify.kernel.exact.numbers import exact, split_decimal
from youngverify.kernel.json_data import Document

TRACE_FORMAT = "youngverify-trace/1"
TRACE_DIGITS = 17  # at the least; with very few, every step would pass
# Exact, as a rational, a double or a plain decimal; or a mantissa and a power of ten, when too extreme; or not finite.
Entry: TypeAlias = fmpq | float | str | tuple[fmpz, int] | None
Answer = list[Entry]
_SIDES = ("primal", "dual", "newton")
_PLAIN_DECIMAL = re.compile(r"-?[0-9]{1,40}(\.[0-9]{1,60})?([eE][+-]?[0-9]{1,3})?")


@dataclass(frozen=True)
class Submission:
    """An answer, and the iterates that led to it if there are any. `sides` and `starts` come with our own traces."""

    x: Answer
    iterates: tuple[Answer, ...] = ()
    sides: tuple[str, ...] = ()
    starts: Mapping[str, Answer] | None = None
    digits: int | None = None


def read_submission(value: object, problem: Problem) -> Submission:
    """Where the answer and the problem both have labels, they decide which entry is which."""
    choice = file_choice(value)
    if choice is None or choice.frame is not None:
        return _submission(Source(choice.frame, choice) if choice else Source(value), problem)
    path = Path(choice.file)
    with inside(choice.file):
        if path.name.lower().endswith(SUFFIXES):
            return _submission(Source(None, choice, path, is_named=True), problem)
        return _submission(Source(read_document(path)), problem)


def _submission(source: Source, problem: Problem) -> Submission:
    value, shape = source.value, problem.shape
    if isinstance(value, Mapping) and "entries" not in value:
        document = canonical_keys(value, ("x", "trace", "format", "labels"))
        if document.get("format") == TRACE_FORMAT:
            return _own_trace(document, shape)
        if not _is_by_label(value, problem):
            source = Source(value := document.get("x", document.get("trace")))
            if value is None:
                raise InputError('expected a list of numbers, or a table with them under "x"')
            if "labels" in document and "x" in document:
                return Submission(_entries(with_stated_labels(value, document, problem), "x"))
    if isinstance(value, list | tuple) and value and all(map(is_labelled, value)) and not is_labelled(value):
        value = [in_order(Source(item), problem) for item in value]
    else:
        value = in_order(source, problem)
    value = densified(plain(value))
    found = _shape(value)
    if _fits(found, shape):
        return Submission(_entries(value, "x"))
    if isinstance(value, list | tuple) and len(found) > 1 and _fits(found[1:], shape):
        iterates = tuple(_entries(iterate, f"iterate {k}") for k, iterate in enumerate(value))
        return Submission(iterates[-1], iterates)
    raise misshapen(found, shape)


def _is_by_label(value: Mapping[object, object], problem: Problem) -> bool:
    """Numbers by name, and not a document that holds the answer, though a label may be "x"."""
    parts = [unboxed(part) for key, part in value.items() if str(key).strip().lower() in ("x", "trace")]
    if parts:
        return len(value) == problem.shape[0] > 1 and all(map(is_one_number, map(unboxed, value.values())))
    is_columns = len(problem.shape) > 2 or records_of(problem)
    return bool(value) and (bool(is_columns) or not any(isinstance(unboxed(v), list | None) for v in value.values()))


def _own_trace(document: Document, shape: tuple[int, ...]) -> Submission:
    def vector(value: object, where: str) -> Answer:
        if not _fits(_shape(value), shape):
            raise InputError(f"{where}: expected {prod(shape)} numbers")
        return _entries(value, where)

    try:
        iterates = tuple(vector(step["x"], f"steps[{k}].x") for k, step in enumerate(document["steps"]))
        starts = {side: vector(x, f"start.{side}") for side, x in document["start"].items()}
        sides = tuple(step["side"].strip().lower() for step in document["steps"])
        digits = int(document["digits"])
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError):
        raise InputError('a trace has "digits", "start", and "steps" that each have "side" and "x"') from None
    if odd := [side for side in sides if side not in _SIDES]:
        raise InputError(f"side: expected one of {', '.join(_SIDES)}, found {brief(odd[0])}")
    if not TRACE_DIGITS <= digits <= limits.DIGITS:
        raise InputError(f"digits: a trace has from {TRACE_DIGITS} to {limits.DIGITS:,}, found {brief(digits)}")
    if not iterates and not starts:
        raise InputError("the trace holds no iterate")
    last = iterates[-1] if iterates else starts.get(str(document.get("method")), list(starts.values())[-1])
    return Submission(last, iterates, sides, starts, digits)


def _shape(value: object) -> tuple[int, ...]:
    if not isinstance(value, list | tuple) or not value:
        raise InputError(f"expected a list of numbers, found {'an empty one' if value in ([], ()) else brief(value)}")
    if not any(issubclass(kind, list | tuple) for kind in set(map(type, value))):
        return (len(value),)
    inner = {_shape(item) for item in value}
    if len(inner) > 1:
        raise InputError("the rows have different lengths")
    return (len(value), *inner.pop())


def _fits(found: tuple[int, ...], shape: tuple[int, ...]) -> bool:
    return found == shape or [size for size in found if size > 1] == [size for size in (prod(shape),) if size > 1]


def _entries(value: object, where: str) -> Answer:
    items = [value]
    while isinstance(items[0], list | tuple):
        items = [item for row in items for item in (row if isinstance(row, list | tuple) else [row])]
    return [
        item
        if (type(item) is float and isfinite(item)) or (type(item) is str and _PLAIN_DECIMAL.fullmatch(item))
        else _entry(item, f"{where}[{index}]")
        for index, item in enumerate(items)
    ]


def _entry(item: object, where: str) -> Entry:
    if item is None or (not isinstance(item, int) and str(item).lower().lstrip("+-−") in ("nan", "inf", "infinity")):
        return None
    try:
        return exact(item, where)
    except InputError:
        # A solution may be far smaller than any number that a problem may hold.
        if split := split_decimal(
            item if isinstance(item, str) else repr(item).removeprefix("mpf('").removesuffix("')")
        ):
            return split
        raise
