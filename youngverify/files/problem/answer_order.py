"""Puts the numbers of an answer into the problem's order, by the labels that both carry."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from math import prod

import numpy as np

from youngverify.files.axes import Along, Wanted, axes_of_x
from youngverify.files.formats.arrays import flattened, plain
from youngverify.files.grids.alignment import aligned
from youngverify.files.grids.choosing import chosen_readings, plainest
from youngverify.files.grids.labels import Labels
from youngverify.files.grids.readings import Candidates, Reading
from youngverify.files.grids.sources import Source, is_labelled
from youngverify.files.problem import Problem, records_of, statement_of
from youngverify.files.problem.array_keys import nested_shape
from youngverify.files.problem.label_keys import stated_labels, with_labels
from youngverify.files.problem.margins import along_axes
from youngverify.files.records.per_record import numbers_of_records
from youngverify.files.records.roster import Roster
from youngverify.kernel.errors import InputError, brief

_UNLISTED = object()


def in_order(source: Source, problem: Problem) -> object:
    """Nested lists: x, or its iterates. What has no labels is left for the caller to judge."""
    shape, roster = problem.shape, records_of(problem)
    if roster is None:
        return _cells(source, problem)
    if not (source.is_table_file or is_labelled(source.value)):
        found = source.read("x", _layouts(shape), prod(shape))
        is_vector = len(nested_shape(vector := flattened(found))) == 1
        return _weights(Source(vector), roster, problem) if is_vector else found
    try:
        return _weights(source, roster, problem)
    except InputError:
        with suppress(InputError):
            if isinstance(iterates := source.read("x", _layouts(shape)[-1:], prod(shape)), Candidates):
                return _aligned(iterates, problem)
        raise


def _cells(source: Source, problem: Problem) -> object:
    """A plan with a line for each route need not list those that are forbidden."""
    routes = statement_of(problem).entries
    try:
        return _all_cells(source, problem)
    except InputError:
        with suppress(InputError):
            if len(routes) < prod(problem.shape) and (source.is_table_file or is_labelled(source.value)):
                plan = _all_cells(replace(source, choice=replace(source.choice, fill=_UNLISTED)), problem)
                cells = np.array(plan, dtype=object).ravel().tolist()
                unlisted = {k for k, cell in enumerate(cells) if cell is _UNLISTED}
                if len(cells) == prod(problem.shape) and unlisted and unlisted.isdisjoint(routes):
                    return [0 if cell is _UNLISTED else cell for cell in cells]
        raise


def _all_cells(source: Source, problem: Problem) -> object:
    found = _as_a_long_table(source, problem) or source.read("x", _layouts(problem.shape), prod(problem.shape))
    return _aligned(found, problem) if isinstance(found, Candidates) else found


def _weights(source: Source, roster: Roster, problem: Problem) -> list[object]:
    """Many solvers return no weight for a record that is left out."""
    kept = statement_of(problem).entries
    try:
        return numbers_of_records(source, "x", roster)[0]
    except InputError:
        with suppress(InputError):
            if len(kept) < roster.count:
                weights = dict(zip(kept, numbers_of_records(source, "x", roster.only(kept))[0], strict=True))
                return [weights.get(k, 0) for k in range(roster.count)]
        raise


def _as_a_long_table(source: Source, problem: Problem) -> Candidates | None:
    axes = axes_of_x(len(problem.shape))
    if (len(axes) < 3 and not source.choice.is_for_long_form) or not (
        source.is_table_file or is_labelled(source.value)
    ):
        return None
    names = {axis: name for axis in axes if axis in problem.axes and (name := problem.axes[axis].name)}
    try:
        found = source.read("x", [axes], wanted=Wanted(list(names.values()), len(axes), is_exact=True))
    except InputError:
        with suppress(InputError):  # it may be a plain column, or iterates
            flat = source.read("x", _layouts(problem.shape), prod(problem.shape))
            if isinstance(flat, Candidates) and (bare := [r for r in flat.readings if _is_bare(r, problem)]):
                return replace(flat, readings=bare)
        raise
    assert isinstance(found, Candidates)
    return replace(found, readings=[along_axes(reading, axes, names) for reading in found.readings])


def _is_bare(reading: Reading, problem: Problem) -> bool:
    labels = reading.labels.get(Along.UNKNOWNS)
    return reading.shape[-1] == prod(problem.shape) and (not labels or labels.automatic or len(reading.axes) > 1)


def with_stated_labels(x: object, document: Mapping[object, object], problem: Problem) -> object:
    """x as a solution's file holds it: flat, beside the labels of each axis."""
    labels, count = stated_labels(document)
    axes, values = axes_of_x(count or len(problem.shape)), np.array(plain(x), dtype=object)
    if len(axes) != len(problem.shape) or values.size != prod(problem.shape):
        raise misshapen(values.shape, problem.shape)
    shape = tuple(
        len(labels[axis].values) if axis in labels else n for axis, n in zip(axes, problem.shape, strict=True)
    )
    if prod(shape) != values.size:
        raise InputError(f"labels: they are for {' x '.join(map(str, shape))} numbers, but x has {values.size}")
    found = with_labels("x", Candidates("it", [Reading(values.reshape(shape), axes, shape)]), labels)
    names = {axis: name for axis, own in problem.axes.items() if axis in axes and (name := own.name)}
    return _aligned(replace(found, readings=[along_axes(found.readings[0], axes, names)]), problem)


def _layouts(shape: tuple[int, ...]) -> list[tuple[Along, ...]]:
    flat = [(Along.UNKNOWNS,), (Along.ITERATES, Along.UNKNOWNS)]
    return [axes_of_x(2), *flat] if len(shape) == 2 else flat


def _aligned(answer: Candidates, problem: Problem) -> object:
    shape, axes = problem.shape, problem.axes
    own = axes_of_x(len(shape))
    labels = {axis: Labels(axes[axis].labels, axes[axis].name) for axis in own if axis in axes}
    sources = {
        "the problem": Candidates("it", [Reading(None, own, shape, labels)]),
        "its size": Candidates("it", [Reading(None, (Along.UNKNOWNS,), (prod(shape),))]),
        "x": replace(answer, readings=[reading for reading in answer.readings if _is_own_kind(reading, shape)]),
    }
    if readings := chosen_readings(sources):
        return aligned(readings).readings["x"].plain()
    readings = plainest(sources | {"x": answer})
    if answer.obstacles:
        raise InputError(answer.obstacles[0])
    error, found = misshapen(readings["x"].shape, shape), readings["x"]
    if front := found.labels.get(found.axes[0]):
        raise InputError(f"{error}; {brief(front.values[0])} was read as a label")
    raise error


def _is_own_kind(reading: Reading, shape: tuple[int, ...]) -> bool:
    """False for a reading that only repeats another, but without some of its labels."""
    if Along.ITERATES in reading.axes:
        return reading.shape[0] > 1 and reading.shape != shape
    return len(shape) != 2 or len(reading.axes) == 2 or 1 not in shape


def misshapen(found: tuple[int, ...], shape: tuple[int, ...]) -> InputError:
    """The error for an answer of the wrong shape."""
    wanted = " x ".join(map(str, shape))
    hint = "; it looks transposed" if found == shape[::-1] else ""
    return InputError(
        f"expected {wanted} numbers, or a list of such iterates, found {' x '.join(map(str, found))}{hint}"
    )
