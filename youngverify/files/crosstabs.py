"""The readings of a table with any number of axes, laid along the axes of the problem."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from youngverify.files.arrays import densified
from youngverify.files.candidates import Candidates, Reading
from youngverify.files.labels import fold
from youngverify.files.request import ANY_SHAPE, Along, Wanted, axes_of_x
from youngverify.files.slots import Slot, candidates_of, nested_shape
from youngverify.files.sources import Source
from youngverify.kernel.errors import InputError, brief

AxisNames = Mapping[Along, str]


def table_candidates(source: Source, key: str, axes: Sequence[Along], names: AxisNames) -> Candidates:
    """A table with just those axes. It has them in that order, unless it calls them by their `names`."""
    count = len(axes)
    wanted = Wanted([names[axis] for axis in axes if axis in names], count, is_exact=True)
    if count < 3:
        found = candidates_of(
            source, key, Slot(), axes_of_x(count), wanted if count > 1 or source.choice.is_for_long_form else None
        )
    elif isinstance(value := source.read(key, [ANY_SHAPE], wanted=wanted), Candidates):
        found = value
    else:
        shape = nested_shape(value := densified(value))
        found = source.candidates([Reading(value, axes_of_x(count), shape if len(shape) == count else ())])
    first, *others = found.readings
    readings = [along_axes(first, axes, names)]
    for reading in others:
        with suppress(InputError):  # a less plain reading may take any word for the name of its axis
            readings.append(along_axes(reading, axes, names))
    return replace(found, readings=readings)


def along_axes(reading: Reading, axes: Sequence[Along], names: AxisNames) -> Reading:
    if len(reading.axes) != len(axes):
        return reading
    own = [reading.labels.get(axis) for axis in reading.axes]
    called = {fold(name): axis for axis, name in names.items() if list(names.values()).count(name) == 1}
    meant = [called.get(fold(labels.name or "")) if labels else None for labels in own]
    for labels, axis in zip(own, meant, strict=True):
        if labels and axis and axis not in axes:
            raise InputError(f"its labels are called {brief(labels.name)}, but that is not among its axes")
    if len(set(filter(None, meant))) < len(list(filter(None, meant))):
        meant = [None] * len(meant)
    free = (axis for axis in axes if axis not in meant)
    renamed = {old: new or next(free) for old, new in zip(reading.axes, meant, strict=True)}
    order = [list(renamed.values()).index(axis) for axis in axes]
    if order != sorted(order):
        values = reading.array.transpose(order)
        reading = replace(reading, values=values, shape=values.shape)
    subjects: dict[str, str] = {old: new for old, new in renamed.items()}  # noqa: C416
    subjects |= {f"totals along {old}": f"totals along {new}" for old, new in renamed.items()}
    return replace(
        reading,
        axes=tuple(axes),
        labels={renamed[axis]: labels for axis, labels in reading.labels.items()},
        doubts={subjects.get(subject, subject): doubt for subject, doubt in reading.doubts.items()},
    )
