"""The labels along an axis, and how two lists of them compare."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

from youngverify.files.formats.cells import Quoted, counts_from, is_whole

FORMULA_MARKS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that starts so
_WHOLE_WITH_ZEROS = re.compile(r"(-?[0-9]+)[.,]0+")
_JOINT = " / "
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2010\u2012\u2013\u2014\u2015\u2212", "-")
    | dict.fromkeys("\u2018\u2019\u02bc`", "'")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff")  # invisible
)
_ACCENT_OR_RANGE_WORD = re.compile(r"[\u0300-\u036f]|(?<=[0-9] )to(?= [0-9])")
_PARTS = re.compile(r"^-(?=[0-9])|[0-9]+(?:\.[0-9]+)?|[^\W\d_]|[<>≤≥=+]")
_RESERVED_IN_R = ("TRUE", "FALSE", "NA", "NULL", "NaN", "Inf")


@dataclass(frozen=True)
class Axis:
    """The user's words for the entries along one axis of a problem, in the problem's order."""

    labels: tuple[str, ...]
    name: str | None = None


@dataclass(frozen=True)
class Labels:
    """The labels along one axis, as one array carries them."""

    values: tuple[str, ...]
    name: str | None = None
    automatic: bool = False  # row numbers that pandas or R made up
    doubtful: bool = False  # they look like data, so another array has to confirm them
    unordered: bool = False  # from a long form, whose order means nothing
    levels: tuple["Labels", ...] = ()  # the parts, where several columns make up a label
    aliases: tuple["Labels", ...] = field(default=(), repr=False)  # other columns that name the same entries

    def taken(self, places: Sequence[int]) -> "Labels":
        levels, aliases = (tuple(part.taken(places) for part in parts) for parts in (self.levels, self.aliases))
        return replace(self, values=tuple(self.values[k] for k in places), levels=levels, aliases=aliases)

    @cached_property
    def folded(self) -> tuple[str, ...]:
        return tuple(map(fold, self.values))

    def spellings(self) -> list["Labels"]:
        turned = [Labels(_joined(self.levels[::-1]))] if self.levels else []
        parts = sorted((*self.levels, *self.aliases), key=lambda part: is_whole(part.values[0]))
        return [self, *turned, *(part for part in parts if len(set(part.values)) == len(part.values))]


def _joined(levels: Sequence[Labels]) -> tuple[str, ...]:
    return tuple(_JOINT.join(filter(None, parts)) for parts in zip(*(level.values for level in levels), strict=True))


def labels_of(cells: Sequence[object], name: str | None = None) -> Labels:
    """The cells as labels. They are automatic if they only count the rows, as pandas and R do."""
    automatic = not name and (counts_from(0, cells) or (isinstance(cells[0], Quoted) and counts_from(1, cells)))
    return Labels(tuple(str(cell).removesuffix(" 00:00:00") for cell in cells), str(name) if name else None, automatic)


def combined(levels: Sequence[Labels], aliases: Sequence[Labels] = ()) -> Labels | None:
    """Several columns of labels as one. Row numbers count only where there is nothing better."""
    numbers = [level for level in levels[:1] if not level.name and all(map(is_whole, level.values))]
    if (
        numbers
        and (len(levels) > 1 or (aliases and numbers[0].automatic))
        and len(set(numbers[0].values)) == len(numbers[0].values)
    ):
        levels, aliases = levels[1:], [*aliases, *numbers]
    if not levels:
        levels, aliases = aliases[:1], aliases[1:]
    if len(levels) < 2:
        return replace(levels[0], aliases=(*levels[0].aliases, *aliases)) if levels else None
    levels = [*map(filled_down, levels[:-1]), levels[-1]]
    name = _JOINT.join(level.name for level in levels if level.name) or None
    return Labels(_joined(levels), name, levels=tuple(levels), aliases=tuple(aliases))


def filled_down(level: Labels) -> Labels:
    """The labels with each gap filled from above, as a merged cell holds its text only once."""
    last = ""
    return replace(level, values=tuple(last := value or last for value in level.values))


def fold(label: str) -> str:
    """The label without what makes no difference: letter case, spacing, the kind of dash or quote, and `.0`."""
    text = label if label.isascii() else unicodedata.normalize("NFKC", label).translate(_LOOKALIKES)
    text = " ".join(text.casefold().split())
    if text.startswith("'") and text[1:].lstrip().startswith(FORMULA_MARKS):
        text = text[1:].lstrip()  # an export's guard against formulas
    return str(int(text.removesuffix(".0"))) if is_whole(text) else text


def skeleton(folded: str) -> str:
    """The letters, numbers and signs of comparison in a folded label, without accents or punctuation."""
    return " ".join(_PARTS.findall(_ACCENT_OR_RANGE_WORD.sub("", unicodedata.normalize("NFKD", folded)))) or folded


def places_of(name: str, names: Sequence[str]) -> list[int]:
    """Where the name stands, in the strictest spelling in which it does."""
    header, wanted = Labels(tuple(names)), Labels((name,))
    spellings = (header.values, name), (header.folded, fold(name)), (header.folded, as_r_names(wanted)[0])
    found = ([j for j, key in enumerate(keys) if key == own] for keys, own in spellings)
    return next(filter(None, found), [])


def as_r_names(labels: Labels) -> tuple[str, ...]:
    """R turns the headers `2019` and `New York` into `X2019` and `New.York`, and `TRUE` into `TRUE.`."""
    names = (text if text[:1].isalpha() else f"X{text}" for text in labels.values)
    names = (f"{name}." if name in _RESERVED_IN_R else name for name in names)
    return tuple(fold(re.sub(r"[^\w.]", ".", name)) for name in names)


@dataclass(frozen=True)
class Overlap:
    """Two lists of labels in the spelling in which they agree best."""

    ours: Labels
    theirs: Labels
    our_keys: tuple[str, ...]
    their_keys: tuple[str, ...]

    @cached_property
    def shared(self) -> set[str]:
        return set(self.our_keys) & set(self.their_keys)

    @property
    def complete(self) -> bool:
        return len(self.shared) == len(set(self.our_keys)) == len(set(self.their_keys))

    @property
    def automatic(self) -> bool:
        return self.ours.automatic or self.theirs.automatic

    @property
    def convincing(self) -> bool:
        """Too much agreement for chance."""
        return self.complete or (not self.automatic and 2 * len(self.shared) >= len(self.our_keys))


def overlap(ours: Labels, theirs: Labels) -> Overlap | None:
    """The two lists in the spelling in which they agree best. None if they have no label in common."""
    for pair in product(ours.spellings(), theirs.spellings()):
        best = None
        for found in _comparisons(*pair):
            if found.complete:
                return found
            if len(found.shared) > (len(best.shared) if best else 0):
                best = found
        if best:
            return best
    return None


def _comparisons(ours: Labels, theirs: Labels) -> Iterator[Overlap]:
    yield Overlap(ours, theirs, ours.values, theirs.values)
    yield Overlap(ours, theirs, ours.folded, theirs.folded)
    if not (ours.automatic or theirs.automatic):
        yield Overlap(ours, theirs, as_r_names(ours), theirs.folded)
        yield Overlap(ours, theirs, ours.folded, as_r_names(theirs))
        bare = [tuple(map(skeleton, labels.folded)) for labels in (ours, theirs)]
        if all(len(set(keys)) == len(keys) for keys in bare):
            yield Overlap(ours, theirs, *bare)


def code(text: str) -> str:
    """1.0 is the code 1."""
    return whole[1] if (whole := _WHOLE_WITH_ZEROS.fullmatch(text)) else text


def listed(names: Iterable[object], count: int | None = None) -> str:
    """The names joined for a message. With the `count` of them all, the first eight are enough."""
    texts = list(map(str, names))
    count = len(texts) if count is None else count
    joint = "; " if any(", " in text and not text.endswith("]") for text in texts) else ", "
    return joint.join(texts) if count <= 8 else f"{joint.join(texts[:6])} and {count - 6:,} more"
