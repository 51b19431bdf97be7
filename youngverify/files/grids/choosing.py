"""Chooses the one reading of each array under which all of them fit together, or says why none can be chosen."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isclose

from youngverify.files.axes import Along
from youngverify.files.grids.alignment import aligned
from youngverify.files.grids.labels import fold, overlap
from youngverify.files.grids.readings import Candidates, Reading
from youngverify.kernel.errors import InputError, brief

HOW_TO_CHOOSE = 'name the file as {{"file": "{}", "header": true, "index": true}}, with true or false for each'
_OPTION = 'name the file as {{"file": "{}", {}}}, or with {}'
_BETWEEN_CELLS = ",;\t|"


@dataclass(frozen=True)
class _Fit:
    """One reading of each array, with shapes that agree."""

    readings: Mapping[str, Reading]

    @cached_property
    def confirmed(self) -> dict[tuple[str, Along], bool]:
        """The lists of labels that another array carries too, and whether it has them all."""
        found = [(key, axis, labels) for key, r in self.readings.items() for axis, labels in r.labels.items()]
        return {
            (key, axis): both.complete
            for key, axis, labels in found
            for other, same_axis, theirs in found
            if other != key and same_axis == axis and (both := overlap(labels, theirs)) and both.convincing
        }

    @property
    def credible(self) -> bool:
        doubtful = [(key, axis) for key, r in self.readings.items() for axis in r.labels if r.labels[axis].doubtful]
        has_rival = any(reading.is_rival for reading in self.readings.values())
        return not has_rival and all(place in self.confirmed for place in doubtful)

    @cached_property
    def rank(self) -> tuple[int, int, int]:
        doubts: Counter[str] = Counter()
        for reading in self.readings.values():
            doubts.update(reading.doubts)
        return -len(self.confirmed), -sum(self.confirmed.values()), sum(max(0, doubt) for doubt in doubts.values())

    @cached_property
    def balanced(self) -> bool:
        """Whether it has several margins of a table, and they have the same sum."""
        sums = [r.total for key, r in self.readings.items() if r.shape and key.endswith(("_sums", ".totals"))]
        return len(sums) > 1 and all(isclose(total, sums[0]) for total in sums)

    def is_as_good_as(self, other: "_Fit") -> bool:
        if self.balanced != other.balanced:
            return self.balanced
        if self.rank <= other.rank:
            return True
        # How much a column looks like codes cannot tell where a line is to be cut, as in `10,40`.
        cuts = [(reading.cut, other.readings[key].cut) for key, reading in self.readings.items()]
        doubts = [(own[1], theirs[1]) for own, theirs in cuts if own != theirs]
        is_rival = self.credible and self.rank[:2] == other.rank[:2]
        return is_rival and bool(doubts) and all(own <= theirs for own, theirs in doubts)

    def differs_in(self, other: "_Fit") -> list[str]:
        return [
            key
            for key, reading in self.readings.items()
            if reading is not other.readings[key] and reading.plain() != other.readings[key].plain()
        ]


def _fits(sources: list[tuple[str, Candidates]], sizes: dict[Along, int]) -> Iterator[dict[str, Reading]]:
    if not sources:
        yield {}
        return
    (key, candidates), *rest = sources
    for reading in candidates.readings:
        own = dict(zip(reading.axes, reading.shape, strict=False))
        if all(sizes.get(axis, size) == size for axis, size in own.items()):
            yield from ({key: reading, **others} for others in _fits(rest, sizes | own))


def chosen_readings(sources: Mapping[str, Candidates]) -> dict[str, Reading] | None:
    """The reading of each source under which all fit together, or None. Two sets as good as each other are an error."""
    require_no_lost_row(sources)
    best = _best(sources)
    if best is None:
        return None
    require_no_lost_header(sources, best.readings)
    return dict(best.readings)


def _best(sources: Mapping[str, Candidates]) -> _Fit | None:
    fits = [_Fit(readings) for readings in _fits(list(sources.items()), {})]
    credible = [fit for fit in fits if fit.credible]
    if not credible:
        return None
    if len(fits) == 1:
        return fits[0]
    best = min(credible, key=lambda fit: fit.rank)
    if not best.balanced:
        best = next((fit for fit in credible if fit.rank == best.rank and fit.balanced), best)
    for rival in fits:
        if rival is best:
            continue
        if rival.is_as_good_as(best) and (keys := best.differs_in(rival)):
            raise InputError(_two_ways(keys, sources, best, rival))
    return best


def _two_ways(keys: list[str], sources: Mapping[str, Candidates], one: _Fit, other: _Fit) -> str:
    return f"{keys[0]}: {two_ways(sources[keys[0]], one.readings[keys[0]], other.readings[keys[0]])}"


def two_ways(source: Candidates, one: Reading, other: Reading) -> str:
    """The error for a source that fits under either reading, with the option that tells them apart."""
    difference = " ".join(set(one.notes) ^ set(other.notes))
    cause, advice = "", HOW_TO_CHOOSE.format(source.name)
    if not source.is_file:
        advice = "pass only its numbers and labels"
    elif one.cut == other.cut and "thousands separator" in difference:
        cause, advice = (
            ", since a mark may part decimals or thousands",
            _OPTION.format(source.name, '"decimal": "."', '","'),
        )
    elif "a comment" in difference:
        advice = _OPTION.format(source.name, '"comments": true', "false")
    elif "as a total" in difference:
        advice += ', and with "totals" likewise'
    elif "thousands separator" in difference or "decimal mark" in difference:
        advice += ', and with its "decimal" mark'
    ways = f"as {one.described()} and as {other.described()}"
    return f"{source.name} fits the problem in two ways{cause}, {ways}; to choose, {advice}"


def plainest(sources: Mapping[str, Candidates]) -> dict[str, Reading]:
    """The readings that an error speaks of when none fit. Labels that disagree are the error, if there are any."""

    def oddness(reading: Reading) -> tuple[bool, int]:
        return not reading.is_credible, sum(reading.doubts.values())

    readings = {key: min(source.readings, key=oddness) for key, source in sources.items()}
    if all(reading.is_credible and not sources[key].obstacles for key, reading in readings.items()):
        try:
            aligned(readings)
        except InputError as error:
            raise InputError("; ".join([str(error), *how_read(sources, readings)])) from None
    return readings


def how_read(sources: Mapping[str, Candidates], readings: Mapping[str, Reading]) -> list[str]:
    """What to add to an error about sizes."""
    files = {key: source for key, source in sources.items() if source.is_file}
    lines = [f"{source.name} was read as {readings[key].described()}" for key, source in files.items()]
    lines += [f"in {source.name}, {cause}" for source in sources.values() for cause in source.obstacles[:1]]
    open_ones = [source.name for source in files.values() if len(source.readings) > 1]
    for source in files.values():
        if any("as a total" in note for reading in source.readings for note in reading.notes):
            lines.append(f'if {source.name} has a line of sums, say so with the option "totals": true')
    return lines + [f"to read it otherwise, {HOW_TO_CHOOSE.format(name)}" for name in open_ones[:1]]


def require_no_lost_row(sources: Mapping[str, Candidates]) -> None:
    """`% female,` is a comment or a row without its value. If another array has that label, it is a row."""
    for key, source in sources.items():
        bare = {text.rstrip(_BETWEEN_CELLS): line for line, text in source.comments if text[-1] in _BETWEEN_CELLS}
        others = [reading for name, other in sources.items() if bare and name != key for reading in other.readings]
        for labels in (labels for reading in others for labels in reading.labels.values()):
            if lost := bare.keys() & labels.values:
                label = min(lost, key=bare.__getitem__)
                raise InputError(f"{key}: {source.name}: line {bare[label]}: {brief(label)} has a missing value")


def require_no_lost_header(sources: Mapping[str, Candidates], readings: Mapping[str, Reading]) -> None:
    """To match by position is wrong if a line above the numbers has the labels in another order."""
    for key, reading in readings.items():
        axis, source = reading.axes[-1], sources[key]
        if axis in reading.labels:
            continue
        for name, other in readings.items():
            labels = other.labels.get(axis)
            if labels is None or labels.automatic:
                continue
            for line, text in source.headings:
                if (places := _places(labels.folded, fold(text))) and places != sorted(places):
                    raise InputError(
                        f"{key}: {source.name}: line {line} has the labels of {name} in another order, but is no "
                        "header; give it one cell for each column, and quote labels that hold spaces or marks"
                    )


def _places(labels: Sequence[str], text: str) -> list[int] | None:
    """Where each label stands, or None if one does not. Longer ones go first, since they may hold shorter ones."""
    places = {}
    for label in sorted(labels, key=len, reverse=True):
        found = re.search(rf"(?<![\w.]){re.escape(label)}(?!\w)", text) if label else None
        if not found:
            return None
        places[label] = found.start()
        text = text[: found.start()] + "\0" * len(label) + text[found.end() :]
    return [places[label] for label in labels]
