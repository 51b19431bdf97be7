"""A table with `margins`: the axes of its prior and their names, and its other arrays laid along them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from youngverify.files.axes import ANY_SHAPE, Along, Wanted, axes_of_x
from youngverify.files.formats.arrays import densified, plain
from youngverify.files.grids.choosing import two_ways
from youngverify.files.grids.labels import fold, places_of
from youngverify.files.grids.readings import Candidates, Reading
from youngverify.files.grids.sources import Source
from youngverify.files.problem.array_keys import ArrayKey, candidates_of, nested_shape
from youngverify.files.reading import canonical_keys
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.problems.arrays import stated_shape

_LAYOUT = '{"axes": [0, 1], "totals": …}'
AxisNames = Mapping[Along, str]


@dataclass(frozen=True)
class Margin:
    """One entry of `margins`: the axes that it keeps, by name or number, and their totals as the user gave them."""

    key: str
    axes: Sequence[int | str]
    totals: object


def margins_of(value: object) -> list[Margin]:
    """The entries of the key `margins`. Each is a table of keys, or a pair as in the attribute `margins`."""
    if not isinstance(value, list | tuple) or not value:
        raise InputError(f"margins: expected a list of one or more margins, each like {_LAYOUT}")
    found = []
    for k, margin in enumerate(value):
        if isinstance(margin, tuple) and len(margin) == 2:
            margin = {"axes": margin[0], "totals": margin[1]}
        parts = canonical_keys(margin, ("axes", "totals")) if isinstance(margin, Mapping) else {}
        if set(parts) != {"axes", "totals"}:
            raise InputError(f"margins[{k}]: expected just the keys axes and totals, as in {_LAYOUT}")
        given = given if isinstance(given := plain(parts["axes"]), list | tuple) else [given]
        axes = [axis for axis in given if type(axis) is str or (type(axis) is int and 0 <= axis < limits.AXES)]
        if len(axes) < len(given):
            raise InputError(f"margins[{k}].axes: expected a list of axes, by name or by number from 0")
        found.append(Margin(f"margins[{k}]", axes, parts["totals"]))
    return found


def prior_candidates(source: Source, margins: Sequence[Margin], stated: Sequence[str]) -> Candidates:
    """The readings of the prior, all with the same axes. `stated` are the names that the key `labels` gives those."""
    mentioned = [axis for margin in margins for axis in margin.axes]
    names = list(dict.fromkeys(axis for axis in mentioned if isinstance(axis, str)))
    least = max([len(names), *(axis + 1 for axis in mentioned if isinstance(axis, int))])
    table = source.read("prior", [axes_of_x(2)], wanted=Wanted([*dict.fromkeys([*names, *stated])], least))
    if not isinstance(table, Candidates):
        shape = stated_shape(table) if isinstance(table, Mapping) else nested_shape(table)
        return source.candidates([Reading(table, axes_of_x(len(shape)), shape)])
    first = table.readings[0]
    if any(labels.unordered for labels in first.labels.values()):  # a long form has the axes that it names
        return replace(table, readings=[reading for reading in table.readings if reading.axes == first.axes])
    credible = [reading for reading in table.readings if reading.is_credible]
    likeliest = [reading for reading in credible if reading.cut[1] == min(other.cut[1] for other in credible)]
    columns = [reading for reading in likeliest if reading.shape[1] == 1]
    if least > 1 or not columns:
        return table
    if matrices := [reading for reading in likeliest if all(reading.cut != column.cut for column in columns)]:
        raise InputError(two_ways(table, columns[0], matrices[0]))
    vector = source.read("prior", [axes_of_x(1)])
    assert isinstance(vector, Candidates)
    return vector


def names_of_axes(prior: Candidates, margins: Sequence[Margin]) -> AxisNames:
    """A file has no place for the name of its columns. They get the one name that the margins have over."""
    names = {
        axis: labels.name
        for reading in reversed(prior.readings)
        for axis, labels in reading.labels.items()
        if labels.name and not labels.doubtful
    }
    mentioned = list(dict.fromkeys(axis for margin in margins for axis in margin.axes if isinstance(axis, str)))
    unknown = [name for name in mentioned if not places_of(name, list(names.values()))]
    unnamed = [axis for axis in prior.readings[0].axes if axis not in names]
    if len(unknown) == len(unnamed) == 1 and len(mentioned) > len(names) > 0:
        names[unnamed[0]] = unknown[0]
    return names


def numbered(margin: Margin, axes: Sequence[Along], names: AxisNames) -> list[int]:
    """The numbers of the axes that a margin keeps."""
    numbers = [axis if isinstance(axis, int) else _number(margin, axis, axes, names) for axis in margin.axes]
    if any(number >= len(axes) for number in numbers):
        raise InputError(f"{margin.key}.axes: expected a list of axes from 0 to {len(axes) - 1}, found {max(numbers)}")
    if len(set(numbers)) < len(numbers):
        raise InputError(f"{margin.key}.axes: an axis is given twice in {list(margin.axes)}")
    return numbers


def _number(margin: Margin, name: str, axes: Sequence[Along], names: AxisNames) -> int:
    places = places_of(name, [names.get(axis, "") for axis in axes]) if name.strip() else []
    if len(places) == 1:
        return places[0]
    advice = suggestion(name, names.values()) if names else 'count them from 0, or name them under "labels"'
    cause = "several axes of the prior are" if places else "no axis of the prior is"
    raise InputError(f"{margin.key}.axes: {cause} called {brief(name)}; {advice}")


def table_candidates(source: Source, key: str, axes: Sequence[Along], names: AxisNames) -> Candidates:
    """A table with just those axes. It has them in that order, unless it calls them by their `names`."""
    count = len(axes)
    wanted = Wanted([names[axis] for axis in axes if axis in names], count, is_exact=True)
    if count < 3:
        found = candidates_of(
            source, key, ArrayKey(), axes_of_x(count), wanted if count > 1 or source.choice.is_for_long_form else None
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
    """The reading laid along those axes. It is transposed if it calls its own by their `names` in another order."""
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
