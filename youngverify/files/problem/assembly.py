"""A user's document, with its files and labelled objects, made into the plain one that the kernel reads."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from math import prod
from pathlib import Path
from typing import TypeAlias

from youngverify.files.axes import Along, axes_of_x
from youngverify.files.formats.arrays import flattened, plain
from youngverify.files.formats.cells import is_missing
from youngverify.files.formats.options import unboxed
from youngverify.files.formats.sparsity import read_in_best_layout
from youngverify.files.grids.alignment import aligned
from youngverify.files.grids.choosing import chosen_readings, how_read, plainest
from youngverify.files.grids.column_tables import plain_cell
from youngverify.files.grids.labels import Axis, Labels, combined
from youngverify.files.grids.readings import Candidates, Reading
from youngverify.files.grids.sources import Folder
from youngverify.files.problem.array_keys import ARRAY_KEYS, candidates_of, is_one_number
from youngverify.files.problem.label_keys import LABEL_KEYS, stated_labels, with_labels
from youngverify.files.reading import canonical_keys, inside
from youngverify.files.records.roster import Roster
from youngverify.kernel.errors import InputError
from youngverify.kernel.problems.forms import KEYS, read_problem
from youngverify.kernel.problems.statement import StatedProblem

Values: TypeAlias = Mapping[object, object]

_ALONG_THE_MATRIX = ("G", "h", "importance")  # in a table, their axes follow from its own
_WORDS = ("format", "phi", "reg_type")
_SMALL = ("reg", "reg_m", "mass")
_NO_NUMBER = re.compile("^expected a number, found | is not a (?:finite )?number$")
_ENTRY = re.compile(r"(.+?)((?:\[[0-9]+\])+)")
_OTHER_ARRAYS = re.compile(r"(?:data|design_weights|q|(?:margins|totals|shares)\[.*\](?:\.totals)?): ")


@dataclass(frozen=True)
class Assembled:
    """A problem as it was read: its statement, and the files, notes and labels that came with it."""

    statement: StatedProblem
    files: Sequence[Path] = ()
    notes: Sequence[str] = ()
    axes: Mapping[Along, Axis] = field(default_factory=dict)
    roster: Roster | None = None


def assemble(document: object, path: Path) -> Assembled:
    """Reads a user's document. The files that it names are looked for in the folder `path`."""
    if not isinstance(document, Mapping):
        return Assembled(read_problem(document))
    values, folder = canonical_keys(document, (*KEYS, *LABEL_KEYS)), Folder(path)
    stated, count = stated_labels(values)
    values = {key: value for key, value in values.items() if key not in LABEL_KEYS}
    values |= {key: unboxed(values[key]) for key in values.keys() & _WORDS}
    values |= {key: unboxed(plain(values[key])) for key in values.keys() & _SMALL}
    if "signed" in values:
        values["signed"] = plain_cell(unboxed(values["signed"]))
    if isinstance(word := values.get("reg_type"), str):
        values["reg_type"] = word.strip().lower()
    if "domain" in values:
        values["domain"] = flattened(plain(values["domain"]))
    if "data" in values:
        from youngverify.files.records.survey import Survey  # NumPy is loaded only for those who need it

        survey = Survey(values, folder, stated.get(Along.UNKNOWNS))
        axes = {Along.UNKNOWNS: Axis(labels.values, labels.name)} if (labels := survey.roster.labels) else {}
        result = Assembled(survey.statement(), folder.files, survey.notes, axes, survey.roster)
    else:
        result = _Reader(values, folder, stated).assembled()
    if count not in (None, len(result.statement.shape)):
        raise InputError(
            f"labels: expected an entry for each of the {len(result.statement.shape)} axes of x, found {count}"
        )
    return result


class _Reader:
    """Collects the readings of a document's arrays."""

    def __init__(self, values: dict[object, object], folder: Folder, stated: Mapping[Along, Labels]) -> None:
        self._values, self._folder, self._stated = values, folder, dict(stated)
        self._is_table = bool(values.keys() & {"row_sums", "col_sums", "margins"})
        self._x_axes = axes_of_x(2 if self._is_table else 1)
        self._margins: list[list[int]] = [[0], [1]]
        self._names: Mapping[Along, str] | None = None  # of the axes, if there are `margins`
        self._readings: dict[str, Reading] = {}
        self._notes: list[str] = []
        self._axes: dict[Along, Axis] = {}

    def assembled(self) -> Assembled:
        later = _ALONG_THE_MATRIX if self._is_table else ()
        has_margins = self._values.keys() >= {"prior", "margins"}
        if has_margins and self._values.keys() & {"row_sums", "col_sums"}:
            raise InputError("margins: it stands in place of row_sums and col_sums, so give one or the other")
        sources = self._prior_and_margins() if has_margins else {}
        self._read(sources | self._sources(key for key in ARRAY_KEYS if key not in later and key not in sources))
        for axis, name in (self._names or {}).items():
            if axis in self._axes:
                self._axes[axis] = replace(self._axes[axis], name=self._axes[axis].name or name)
        table = self._readings.get("prior")
        if self._values.keys() & later and table and len(table.shape) == len(self._x_axes):
            self._read(self._sources(later), self._matrix(table.shape))
        return Assembled(self._statement(self._readings), self._folder.files, self._notes, self._axes)

    def _prior_and_margins(self) -> dict[str, Candidates]:
        from youngverify.files.problem.margins import (
            margins_of,
            names_of_axes,
            numbered,
            prior_candidates,
            table_candidates,
        )

        margins, stated = margins_of(self._values["margins"]), [own.name for own in self._stated.values() if own.name]
        with inside("prior"):
            prior = prior_candidates(self._folder.source(self._values["prior"]), margins, stated)
        sources = {"prior": self._labelled("prior", prior)}
        self._x_axes, self._names = prior.readings[0].axes, names_of_axes(sources["prior"], margins)
        self._margins = [numbered(margin, self._x_axes, self._names) for margin in margins]
        for margin, numbers in zip(margins, self._margins, strict=True):
            with inside(key := f"{margin.key}.totals"):
                self._values[key] = margin.totals if numbers else unboxed(plain(margin.totals))
                if numbers:
                    axes = [self._x_axes[number] for number in numbers]
                    sources[key] = table_candidates(self._folder.source(margin.totals), "totals", axes, self._names)
        return sources

    def _labelled(self, key: str, found: Candidates) -> Candidates:
        """The first array along an axis gets the labels that are stated for it."""
        own = {axis: self._stated.pop(axis) for axis in found.readings[0].axes if axis in self._stated}
        return with_labels(key, found, own) if own else found

    def _sources(self, keys: Iterable[str]) -> dict[str, Candidates]:
        return {key: self._labelled(key, found) for key in keys if key in self._values and (found := self._source(key))}

    def _source(self, key: str) -> Candidates | None:
        array_key, value = ARRAY_KEYS[key], self._values[key]
        if array_key.may_be_one_number and is_one_number(unboxed(value)):
            self._values[key] = plain(unboxed(value))
            return None
        with inside(key):
            source, axes = self._folder.source(value), array_key.axes or self._x_axes
            if not source.choice.is_for_long_form and (self._names is None or array_key.axes):
                return candidates_of(source, key, array_key, axes)
            from youngverify.files.problem.margins import table_candidates

            return table_candidates(source, key, axes, self._names or {})

    def _read(self, sources: Mapping[str, Candidates], known: Mapping[str, Candidates] | None = None) -> None:
        """`known` holds sizes and labels that the sources have to fit."""
        readings = chosen_readings({**(known or {}), **sources})
        if readings is None:
            raise self._misfit(sources)
        result = aligned(readings)
        self._notes += [
            f"{key}: in {source.name}, {note}" if source.is_file else f"{key}: {note}"
            for key, source in sources.items()
            for note in readings[key].notes
        ] + result.notes
        self._readings |= {key: result.readings[key] for key in sources}
        self._axes |= {axis: found for axis, found in result.axes.items() if not known or axis == Along.INEQUALITIES}

    def _matrix(self, shape: tuple[int, ...]) -> dict[str, Candidates]:
        """A table's cells in row-major order, and the totals of one margin after another."""
        cells, lines = {}, {}
        if all(axis in self._axes for axis in self._x_axes):
            labels = [self._axes[axis].labels for axis in self._x_axes]
            totals = [label for axes in self._margins for label in _cells([labels[k] for k in axes]).values]
            cells, lines = {Along.UNKNOWNS: _cells(labels)}, {Along.CONSTRAINTS: Labels(tuple(totals))}
        height = sum(prod(shape[k] for k in axes) for axes in self._margins)
        return {
            "the cells": Candidates("it", [Reading(None, (Along.UNKNOWNS,), (prod(shape),), cells)]),
            "the margins": Candidates("it", [Reading(None, (Along.CONSTRAINTS,), (height,), lines)]),
        }

    def _statement(self, readings: Mapping[str, Reading]) -> StatedProblem:
        values = self._values | {key: reading.plain() for key, reading in readings.items()}
        if self._names is not None:  # until here, each margin's totals were a key of their own
            totals = [values.pop(f"margins[{k}].totals") for k in range(len(self._margins))]
            values["margins"] = [{"axes": a, "totals": t} for a, t in zip(self._margins, totals, strict=True)]
        try:
            return read_in_best_layout(values)
        except InputError as error:
            place, _, cause = str(error).partition(": ")
            found = _NO_NUMBER.sub("", cause).strip("'")
            if found != cause and (is_missing(found) or found.lower() == "nan"):
                cause += ": it is a missing value"
            if self._is_table and place.startswith("prior[") and cause.endswith("(0, inf) of kl"):
                cause += '; to let entries be negative, add "signed": true'
            raise InputError(": ".join(filter(None, [self._with_labels(place, readings), cause]))) from None

    def _with_labels(self, place: str, readings: Mapping[str, Reading]) -> str:
        """As in "prior[0][1] (region North, sex m)"."""
        if not (entry := _ENTRY.fullmatch(place)) or entry[1] not in readings:
            return place
        axes, indices = map(self._axes.get, readings[entry[1]].axes), map(int, re.findall("[0-9]+", entry[2]))
        words = [
            f"{axis.name or ''} {axis.labels[k]}".strip()
            for axis, k in zip(axes, indices, strict=False)
            if axis and k < len(axis.labels)
        ]
        return f"{place} ({', '.join(words)})" if words else place

    def _misfit(self, sources: Mapping[str, Candidates]) -> InputError:
        readings = plainest(sources)
        for key, reading in readings.items():
            source = sources[key]
            if source.obstacles and not reading.is_credible:
                place = f"{key}: {source.name}" if source.is_file else key
                return InputError(f"{place}: {source.obstacles[0]}")
        try:
            self._statement(self._readings | readings)
        except InputError as error:
            cause = str(error)
        else:
            key = next(key for key, reading in readings.items() if not reading.is_credible)
            cause = f"{key}: it fits only if numbers that look like data are taken for labels"
        return InputError("; ".join([cause, *how_read(sources, readings)]))


def _cells(labels: Sequence[Sequence[str]]) -> Labels:
    """The labels of all cells along some axes. The one cell along no axis is the total."""
    return combined([Labels(level, "level") for level in zip(*product(*labels), strict=True)]) or Labels(("total",))


def is_reading_note(note: str) -> bool:
    """Those start with their key, as no note of a solve does."""
    return note.partition(": ")[0] in ARRAY_KEYS or bool(_OTHER_ARRAYS.match(note))
