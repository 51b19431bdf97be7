"""What each form means: a translation into the general problem. The keys tell which form a document has."""

from collections.abc import Mapping
from dataclasses import replace

from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.forms.calibration import CALIBRATION
from youngverify.kernel.problems.forms.projection import PROJECTION
from youngverify.kernel.problems.forms.table import TABLE
from youngverify.kernel.problems.forms.transport import TRANSPORT
from youngverify.kernel.problems.forms.young import YOUNG
from youngverify.kernel.problems.rounding import TYPES
from youngverify.kernel.problems.statement import ProblemForm, StatedProblem

FORMATS = ("youngverify-problem/1", "youngverify-problem/2", "youngverify-problem/3")
_ALL = (YOUNG, PROJECTION, TABLE, TRANSPORT, CALIBRATION)
_COMMON = ("format", "phi", "domain", "stored_as")
# The keys whose rounding can make a constraint look new, or contradictory, when it is redundant.
TYPED_KEYS = (
    "A",
    "b",
    "h",
    "row_sums",
    "col_sums",
    "margins",
    "mass",
    "data",
    "design_weights",
    "totals",
    "shares",
    "population",
)
FORMS = {form.name: form.keys for form in (YOUNG, PROJECTION, TABLE, TRANSPORT)}
KEYS = (*_COMMON, *dict.fromkeys(key for form in _ALL for key in (*form.keys, *form.optional)))


def read_problem(document: object) -> StatedProblem:
    """The problem that a document states, with its translation into the general one."""
    if not isinstance(document, Mapping):
        raise InputError(f"a problem is a table of keys such as A, b and prior, found {brief(document)}")
    if document.get("format", FORMATS[0]) not in FORMATS:
        raise InputError(f"format: expected {' or '.join(map(repr, FORMATS))}, found {brief(document['format'])}")
    statement = _form(document).translate(document)
    return replace(statement, stored_as=_stored_types(document)) if "stored_as" in document else statement


def _stored_types(document: Document) -> dict[str, str]:
    """The floating-point type of each key. `stored_as` gives one for each of some keys, or one for all."""
    stated, keys = document["stored_as"], [key for key in TYPED_KEYS if key in document]
    types: Document = dict(stated) if isinstance(stated, Mapping) else dict.fromkeys(keys, stated)
    for key, name in types.items():
        if key not in keys:
            raise InputError(
                f"stored_as: {brief(key)} is no key of this problem's equations; {suggestion(str(key), keys)}"
            )
        if not isinstance(name, str) or name not in TYPES:
            raise InputError(
                f"stored_as: expected {', '.join(TYPES)}, or one of those for each key, found {brief(name)}"
            )
    return dict(types)


def _form(document: Document) -> ProblemForm:
    """The form whose keys the document has. The error names a key that is missing or out of place."""
    for key in document:
        if key not in KEYS:
            raise InputError(f"unknown key {brief(key)}; {suggestion(str(key), KEYS)}")
    present = set(document) - set(_COMMON)
    form = (
        CALIBRATION
        if "data" in present
        else min(_ALL, key=lambda form: len(_missing(form, present)) + len(_foreign(form, present)))
    )
    wanted = f"the {form.name} form has the keys {', '.join(form.keys)}"
    if missing := _missing(form, present):
        raise InputError(f"missing key {missing[0]!r}: {wanted}")
    if foreign := _foreign(form, present):
        also = f", and may have {', '.join(form.optional)}" if form.optional else ""
        raise InputError(f"key {foreign[0]!r} does not belong here: {wanted}{also}")
    return form


def _missing(form: ProblemForm, present: set[str]) -> list[str]:
    """The keys that the form needs and the document lacks."""
    excused = {
        key for other, keys in form.stand_ins.items() if other in present and present.isdisjoint(keys) for key in keys
    }
    return [key for key in form.keys if key not in present and key not in excused]


def _foreign(form: ProblemForm, present: set[str]) -> list[str]:
    """The keys of the document that the form does not have."""
    return sorted(present.difference(form.keys, form.optional))
