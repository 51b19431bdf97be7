"""Labels decide which entry is which. The first array that labels an axis sets its order."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import permutations

from youngverify.files.axes import Along
from youngverify.files.formats.cells import is_whole
from youngverify.files.grids.labels import Axis, Labels, Overlap, fold, overlap, skeleton
from youngverify.files.grids.readings import Reading
from youngverify.kernel.errors import InputError, brief

_MOST_COMPARED = 60  # labels, each with each


@dataclass(frozen=True)
class Aligned:
    """Readings in one order along each axis, with the labels of the axes and notes on what was reordered."""

    readings: dict[str, Reading]
    axes: dict[Along, Axis]
    notes: list[str]


def aligned(readings: Mapping[str, Reading]) -> Aligned:
    """The readings, each reordered to the labels of the first one that labels its axis."""
    result = Aligned(dict(readings), {}, [])
    leaders: dict[Along, tuple[str, Labels]] = {}
    for key, reading in readings.items():
        for axis, labels in reading.labels.items():
            for other in next(iter(readings.values())).axes:
                _require_own_axis(key, axis, other, readings)
            _require_known_order(key, axis, readings)
            if axis in leaders:
                leader, theirs = leaders[axis]
                order, note = order_by_labels(key, labels, _side(leader, axis, readings), theirs)
                result.notes.extend([f"{key}: {note}"] if note else [])
                if order:
                    result.readings[key] = result.readings[key].taken(axis, order)
            own = result.readings[key].labels[axis]
            if axis not in leaders or (leaders[axis][1].automatic and not own.automatic):
                leaders[axis] = key, own
            if not leaders[axis][1].automatic:
                known = result.axes.get(axis, Axis(own.values))
                result.axes[axis] = Axis(known.labels, known.name or own.name)
    return result


def _require_known_order(key: str, axis: Along, readings: Mapping[str, Reading]) -> None:
    """An array without labels may follow a long form's codes as they rise, or as they are listed."""
    labels = readings[key].labels[axis]
    if labels.unordered and all(map(is_whole, labels.values)) and sorted(labels.values, key=int) != list(labels.values):
        for name, other in readings.items():
            if axis in other.axes and axis not in other.labels:
                raise InputError(
                    f"{key}: its codes ({_some(labels.values)}) do not rise, so it is open in which order {name} "
                    f"has them; sort its lines, or give {name} labels"
                )


def _side(key: str, axis: Along, readings: Mapping[str, Reading]) -> str:
    axes = readings[key].axes
    if len(axes) > 2:
        return f"axis {axes.index(axis)} of {key}"
    return f"the {('rows', 'columns')[axes.index(axis)]} of {key}" if len(axes) == 2 else key


def _some(labels: Iterable[str]) -> str:
    listed = list(dict.fromkeys(labels))
    return ", ".join(map(brief, listed[:5])) + (f" and {len(listed) - 5:,} more" if len(listed) > 5 else "")


def order_by_labels(key: str, ours: Labels, leader: str, theirs: Labels) -> tuple[list[int] | None, str | None]:
    """Where each of their labels stands among ours, unless that changes nothing; and a note."""
    both = overlap(ours, theirs)
    if both is None or (both.automatic and not both.complete and _in_step(both)):
        if ours.automatic or theirs.automatic:
            return None, None
        if ours.unordered or theirs.unordered:
            raise InputError(
                f"{key}: its labels ({_some(ours.values)}) are not those of {leader} ({_some(theirs.values)})"
            )
        if pair := _alike_elsewhere(ours, theirs):
            raise InputError(
                f"{key}: its labels are not those of {leader}, but {brief(pair[0])} is like {brief(pair[1])}, "
                "which stands in another place; spell them the same"
            )
        return None, f"matched by position, since its labels ({_some(ours.values)}) are not those of {leader}"
    if both.our_keys == both.their_keys:
        return None, None
    if not both.complete:
        sides = (both.ours, both.our_keys, key), (both.theirs, both.their_keys, leader)
        alone = [([v for v, k in zip(s.values, keys, strict=True) if k not in both.shared], n) for s, keys, n in sides]
        differences = "; ".join(f"{_some(labels)} only in {name}" for labels, name in alone if labels)
        raise InputError(f"{key}: its labels agree only in part with {leader}: {differences}")
    for keys in (both.our_keys, both.their_keys):
        if repeated := [label for label, count in Counter(keys).items() if count > 1]:
            raise InputError(f"{key}: cannot be matched to {leader}, because the label {_some(repeated)} is repeated")
    place = {label: k for k, label in enumerate(both.our_keys)}
    return [place[label] for label in both.their_keys], f"reordered by its labels to match {leader}"


def _alike_elsewhere(ours: Labels, theirs: Labels) -> tuple[str, str] | None:
    """Two labels in different places, each of which is more like the other than like the one in its own place."""
    own, other = ([skeleton(text).split() for text in labels.folded[:_MOST_COMPARED]] for labels in (ours, theirs))
    in_place = list(map(_likeness, own, other))
    pairs = (
        (likeness, ours.values[i], theirs.values[j])
        for i, j in permutations(range(len(in_place)), 2)
        if in_place[i] < 1 and (likeness := _likeness(own[i], other[j])) > max(0.5, in_place[i], in_place[j])
    )
    best = max(pairs, default=None)
    return best and best[1:]


def _likeness(one: list[str], other: list[str]) -> float:
    """From 0 to 1, for two labels as their letters and numbers. `f` is like `female`, and `18-34` like `age 18-34`."""
    short, long = sorted((one, other), key=len)
    numbers = [[part for part in parts if part[0].isdigit()] for parts in (short, long)]
    if numbers[0] and numbers[0] == numbers[1]:
        return 1
    ratio = SequenceMatcher(None, short, long).ratio()
    return max(ratio, 0.6) if short and not numbers[0] and long[: len(short)] == short else ratio


def _in_step(both: Overlap) -> bool:
    """Whether row numbers that agree in part leave the order alone. `2, 1` against `0, 1` does not."""
    for keys in (both.our_keys, both.their_keys):
        numbers = [int(key) for key in keys if key.isdecimal() and is_whole(key)]
        if numbers != sorted(numbers) == list(range(1, len(keys) + 1)):
            return False
    ours, theirs = ([key for key in keys if key in both.shared] for keys in (both.our_keys, both.their_keys))
    return ours == theirs


def _require_own_axis(key: str, axis: Along, other: Along, readings: Mapping[str, Reading]) -> None:
    """Refuses labels that suit another side of the matrix better than their own."""
    matrix, table = next(iter(readings.items()))
    ours = readings[key].labels[axis]
    if key == matrix or axis == other or axis not in table.axes or ours.automatic:
        return
    own, opposite = table.labels.get(axis), table.labels.get(other)
    if opposite is None or opposite.automatic:
        return
    partners = [r.labels[other] for name, r in readings.items() if name != matrix and other in r.labels]
    right, wrong = overlap(ours, own) if own else None, overlap(ours, opposite)
    sides = f"{_side(matrix, other, readings)}, not to {_side(matrix, axis, readings)}"
    if wrong and wrong.convincing and not (right and (right.complete or len(right.shared) >= len(wrong.shared))):
        # Both sides of a square table may have the same labels, written only once.
        twice = any((both := overlap(ours, labels)) and both.complete for labels in partners)
        if not (twice and wrong.our_keys == wrong.their_keys and (own is None or own.automatic)):
            raise InputError(f"{key}: its labels ({_some(ours.values)}) belong to {sides}")
    names = [fold(labels.name) for labels in (own, *partners) if labels and labels.name]
    named_so = ours.name and fold(ours.name) == fold(opposite.name or "") and fold(ours.name) not in names
    if named_so and names and wrong and wrong.convincing:
        raise InputError(f"{key}: its labels are called {brief(ours.name)}, so they belong to {sides}")
