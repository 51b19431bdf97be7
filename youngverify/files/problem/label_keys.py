"""The keys `labels` and `constraint_labels` of a problem or a solution, which name entries that carry no labels."""

from collections.abc import Mapping
from dataclasses import replace

from youngverify.files.axes import Along, axes_of_x
from youngverify.files.formats.arrays import plain
from youngverify.files.formats.options import unboxed
from youngverify.files.grids.labels import Axis, Labels
from youngverify.files.grids.readings import Candidates, Reading
from youngverify.files.reading import inside
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief

LABEL_KEYS = ("labels", "constraint_labels")
CONSTRAINT_AXES = {"b": Along.CONSTRAINTS, "h": Along.INEQUALITIES}


def axis_document(axis: Axis | None) -> dict[str, object] | None:
    """An axis as the key `labels` holds it."""
    return {"name": axis.name, "labels": list(axis.labels)} if axis else None


def stated_labels(document: Mapping[object, object]) -> tuple[dict[Along, Labels], int | None]:
    """The labels that a document states, by axis; and how many axes of x they tell of."""
    own, constraints = document.get("labels"), document.get("constraint_labels", {})
    if isinstance(own, Mapping):
        own = [{"name": name, "labels": labels} for name, labels in own.items()]
    if own is not None and not (isinstance(own, list | tuple) and 0 < len(own) <= limits.AXES):
        raise InputError('labels: expected those of each axis, as in {"region": ["N", "S"], "sex": ["f", "m"]}')
    if not isinstance(constraints, Mapping) or constraints.keys() - CONSTRAINT_AXES.keys():
        raise InputError("constraint_labels: expected labels under the keys b and h")
    with inside("labels"):
        found = {axis: _labels(entry) for axis, entry in zip(axes_of_x(len(own or ())), own or (), strict=False)}
    with inside("constraint_labels"):
        found |= {CONSTRAINT_AXES[key]: _labels(entry) for key, entry in constraints.items()}
    return {axis: labels for axis, labels in found.items() if labels}, len(own) if own else None


def _labels(entry: object) -> Labels | None:
    if entry is None:
        return None
    parts = entry if isinstance(entry, Mapping) else {"labels": entry}
    name, labels = unboxed(parts.get("name")), plain(parts.get("labels"))
    labels = [labels] if isinstance(labels, str) else labels
    if parts.keys() - {"name", "labels"} or not isinstance(name, str | None) or not isinstance(labels, list | tuple):
        raise InputError('expected for each axis null, a list of labels, or {"name": …, "labels": […]}')
    if odd := [label for label in labels if not isinstance(label, str | int | float)]:
        raise InputError(f"expected text or a number as a label, found {brief(odd[0])}")
    return Labels(tuple(map(str, labels)), name or None)


def with_labels(key: str, found: Candidates, stated: Mapping[Along, Labels]) -> Candidates:
    """Those readings of the array that the labels fit, with them."""
    readings, causes = [], []
    for reading in found.readings:
        try:
            readings.append(_labelled(reading, stated))
        except InputError as error:
            causes.append(f"labels: they do not fit {key}: {error}")
    if not readings:
        raise InputError(causes[0])
    return replace(found, readings=readings)


def _labelled(reading: Reading, stated: Mapping[Along, Labels]) -> Reading:
    labels = dict(reading.labels)
    for axis, length in zip(reading.axes, reading.shape, strict=False):
        if axis not in stated:
            continue
        given, own = stated[axis], labels.get(axis)
        if len(given.values) != length:
            raise InputError(f"expected {length} for {given.name or f'its {axis}'}, found {len(given.values)}")
        if own and not own.automatic and own.folded != given.folded:
            raise InputError(f"it has its own for {given.name or f'its {axis}'}, which differ or are in another order")
        labels[axis] = replace(given, name=given.name or (own.name if own else None))
    return replace(reading, labels=labels)
