"""What a user calls the entries and the rows of the general problem."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import filterfalse, islice

from youngverify.files.grids.labels import Axis, listed
from youngverify.files.problem.label_keys import axis_document
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.arrays import indices, subscripts
from youngverify.kernel.problems.statement import RowGroup, StatedProblem

_LINES = {"row_sums": "row", "col_sums": "column"}


@dataclass(frozen=True)
class Labelling:
    """The user's labels, with None where there are none."""

    x: tuple[Axis | None, ...]  # by axis
    equations: Axis | None = None
    inequalities: Axis | None = None

    def document(self) -> dict[str, object]:
        """The keys that keep them in a problem's or a solution's file."""
        x = list(map(axis_document, self.x))
        rows = {key: axis_document(axis) for key, axis in (("b", self.equations), ("h", self.inequalities)) if axis}
        return ({"labels": x} if any(x) else {}) | ({"constraint_labels": rows} if rows else {})


def axes_of(document: Document) -> tuple[list[str], list[list[str]]]:
    """The name and the labels of each axis of a solution. Indices stand in for labels that it lacks."""
    axes = [axis or {} for axis in document.get("labels") or [None] * len(document["shape"])]
    labels = [axis.get("labels") or list(map(str, range(n))) for axis, n in zip(axes, document["shape"], strict=True)]
    return [axis.get("name") or "" for axis in axes], labels


class Names:
    """Words for the entries and the constraints of a problem, with the user's labels where there are any."""

    def __init__(self, statement: StatedProblem, labelling: Labelling) -> None:
        self.statement, self._labelling = statement, labelling

    def _index(self, axis: int, index: int) -> str:
        """As in "region North"."""
        labels = self._labelling.x[axis]
        return " ".join(filter(None, [labels.name, labels.labels[index]])) if labels else str(index)

    def place(self, place: int, key: str = "x") -> str:
        """An entry of x by its flat index."""
        shape = self.statement.shape
        if not any(self._labelling.x):
            return key + subscripts(place, shape)
        return f"{key}[{', '.join(self._index(axis, index) for axis, index in enumerate(indices(place, shape)))}]"

    def entry(self, column: int, key: str = "x") -> str:
        entries = self.statement.entries
        if self.is_total(column):
            return f"the total for {self.target(self.statement.soft_rows[column - len(entries)])}"
        return self.place(entries[column], key)

    def is_total(self, column: int) -> bool:
        """Whether the column holds the total of a soft row, and no entry of x."""
        return column >= len(self.statement.entries)

    def bounds(self, low: Sequence[int], high: Sequence[int]) -> list[str]:
        """The bounds at the low and at the high end of those columns."""
        sides = zip(("lower", "upper"), self.statement.as_the_user_sees(low, high), strict=True)
        return [f"the {side} {'bounds' if len(js) > 1 else 'bound'} on {self.entries(js)}" for side, js in sides if js]

    def entries(self, columns: Iterable[int]) -> str:
        ordered = sorted(columns)
        return listed(map(self.entry, ordered[:8]), len(ordered))

    def on_the_boundary(self, kept: Collection[int]) -> str:
        """Those columns, and the zeros of the prior that have none."""
        statement, entries = self.statement, self.statement.entries
        if not statement.omits_zeros:
            return self.entries(kept)
        zeros = islice(filterfalse(set(entries).__contains__, range(statement.size)), 8)
        places = sorted([*zeros, *(entries[j] for j in kept if not self.is_total(j))])[:8]
        totals = sorted(filter(self.is_total, kept))[: 8 - len(places)]
        return listed([*map(self.place, places), *map(self.entry, totals)], statement.size - len(entries) + len(kept))

    def total(self, row: int) -> str:
        """The sum that a row is about."""
        group, place = self.statement.locate(row)
        if group.categories:
            return f"{group.key} {group.categories[place]}"
        if self._is_labelled(group):
            return f"{self._line(group)} {self._cell(group, place)}".strip()
        own = {"b": self._labelling.equations, "h": self._labelling.inequalities}.get(group.key)
        if own and group.shape:
            return f"{group.key}[{' '.join(filter(None, [own.name, own.labels[place]]))}]"
        return self.statement.row_name(row)

    def target(self, row: int) -> str:
        """The row as a constraint."""
        limit = self.statement.locate(row)[0].limit
        if not limit:
            return self.total(row)
        return f"the {'upper' if limit > 0 else 'lower'} limit on {self.total(row)}"

    def _is_labelled(self, group: RowGroup) -> bool:
        return any(self._labelling.x[axis] for axis in group.axes)

    def _line(self, group: RowGroup) -> str:
        """The word "row" or "column", unless the axis has a name of its own."""
        is_named = any(labels and labels.name for labels in map(self._labelling.x.__getitem__, group.axes))
        return "" if is_named else _LINES.get(group.key, group.key)

    def _cell(self, group: RowGroup, place: int) -> str:
        return ", ".join(map(self._index, group.axes, indices(place, group.shape)))

    def margin(self, group: RowGroup) -> str:
        """All the totals of a group, as the plural subject of a sentence."""
        names = [labels.name for axis in group.axes if (labels := self._labelling.x[axis]) and labels.name]
        if group.categories or (names and len(names) == len(group.axes)):
            return f"the totals by {' and '.join(names) or group.key}"
        return f"{_LINES[group.key]}s" if group.key in _LINES else f"the totals of {group.key}"

    def lines(self, group: RowGroup, places: Sequence[int]) -> str:
        """Some totals of a margin, as in "rows 0, 2"."""
        if group.categories:
            return f"{group.key} {listed(map(group.categories.__getitem__, places))}"
        if group.key not in _LINES and not self._is_labelled(group):
            return listed(group.key + subscripts(place, group.shape) for place in places)
        word = self._line(group)
        plural = "s" if word in _LINES.values() and len(places) > 1 else ""
        return f"{word}{plural} {listed(self._cell(group, place) for place in places)}".strip()

    def slice(self, axes: Sequence[int], at: Sequence[int]) -> str:
        """The cells that have those indices on those axes."""
        parts = []
        for axis, index in zip(axes, at, strict=True):
            labels = self._labelling.x[axis]
            word = self._index(axis, index) if labels else f"index {index}"
            parts.append(word if labels and labels.name else f"{word} on axis {axis}")
        return " and ".join(parts)
