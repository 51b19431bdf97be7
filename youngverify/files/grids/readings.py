"""The ways to read a source as the array that a key needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, cast

from youngverify.files.axes import Along
from youngverify.files.formats.cells import approx
from youngverify.files.grids.labels import Labels

if TYPE_CHECKING:
    import numpy as np


@dataclass(frozen=True, eq=False)
class Reading:
    """Numbers along some axes of the problem, with what had to be assumed to get them."""

    values: object  # an array of objects; or, from a source without labels, the plain value as it came
    axes: tuple[Along, ...]
    shape: tuple[int, ...]
    labels: Mapping[Along, Labels] = field(default_factory=dict)
    # By subject. Those of all arrays are added up, since a header here makes a header there likelier.
    doubts: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    cut: tuple[int, int] = (0, 0)  # which grid of a file it comes from, and that grid's doubt
    is_rival: bool = False  # too unlikely to be taken, but if it fits better than the others, the user has to choose

    @property
    def array(self) -> "np.ndarray":
        """The values of a source that has, or may have, labels."""
        return cast("np.ndarray", self.values)

    @property
    def is_credible(self) -> bool:
        """Whether it can stand without another array's word for its labels."""
        return not self.is_rival and not any(labels.doubtful for labels in self.labels.values())

    @cached_property
    def total(self) -> float:
        """About the sum of its numbers."""
        cells = [self.plain()]
        while cells and isinstance(cells[0], list | tuple):
            cells = [cell for row in cells for cell in (row if isinstance(row, list | tuple) else [row])]
        return sum(map(approx, cells))

    def taken(self, axis: Along, places: Sequence[int]) -> "Reading":
        values = self.array.take(places, axis=self.axes.index(axis))
        labels = {along: found.taken(places) if along == axis else found for along, found in self.labels.items()}
        return replace(self, values=values, shape=values.shape, labels=labels)

    def plain(self) -> object:
        return self.values.tolist() if hasattr(self.values, "tolist") else self.values

    def described(self) -> str:
        return f"{' x '.join(map(str, self.shape))} numbers" + (f" ({'; '.join(self.notes)})" if self.notes else "")


@dataclass
class Candidates:
    """All the readings of one source, the plainest first, and why others failed."""

    name: str  # as messages call the source
    readings: list[Reading] = field(default_factory=list)
    obstacles: list[str] = field(default_factory=list)  # why a plainer reading failed
    is_file: bool = False
    # Lines of a text file, by number.
    headings: Sequence[tuple[int, str]] = ()  # above the numbers
    comments: Sequence[tuple[int, str]] = ()
