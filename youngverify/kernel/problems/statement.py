"""A problem as its user stated it, beside its translation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import TypeAlias

from youngverify.kernel.exact.matrices import Matrix
from youngverify.kernel.exact.numbers import Vector
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.arrays import Array, matrix_document, subscripts
from youngverify.kernel.problems.general import GeneralProblem

# Numbers, or words, in the layout in which they are written.
Given: TypeAlias = Array | Matrix | str | int | Mapping[str, "Given"] | Sequence["Given | None"]


@dataclass(frozen=True)
class RowGroup:
    """Neighbouring rows of the general problem whose targets the user gave under one key.

    A margin has the `axes` of x that its own axes run along. The totals of a column of records have its `categories`.
    """

    key: str
    shape: tuple[int, ...]
    axes: tuple[int, ...] = ()
    categories: tuple[str, ...] = ()
    is_partition: bool = False  # each entry of x counts once in just one of the rows
    limit: int = 0  # 1 for upper limits, and −1 for lower ones, whose rows are negated
    given_under: str = ""  # the key of the document, where `key` is the name of a column
    shares: Vector = field(default=(), compare=False)  # as they were given, if the targets are scaled from those


@dataclass(frozen=True, eq=False)
class StatedProblem:
    """A problem as its user stated it, beside the general problem that it translates into.

    Column j of the general problem is x[places[j]] / scale[j]. An entry of x that has no column is 0.
    """

    form: str
    shape: tuple[int, ...]
    settings: Document  # the keys that are not numbers, as they are written
    given: Mapping[str, Given]
    general: GeneralProblem
    groups: tuple[RowGroup, ...]
    places: Sequence[int] | None = None
    may_omit_zeros: bool = False  # the prior's zeros get no column if it is written as a shape and entries
    why_absent: str = "it is a zero of the prior"  # of an entry with no column
    left_out_for: str = ""  # the cause, where the user may not expect such entries
    scale: Vector = ()
    design_weights: Vector = ()  # where x is weights that stand in for these
    soft_rows: tuple[int, ...] = ()  # each has a column after those of x, which holds its total
    version: int = 1  # of the file formats: the first that can state this problem, but for `stored_as`
    stored_as: Mapping[str, str] = field(default_factory=dict)  # by key, the floating-point type that its numbers had

    @property
    def size(self) -> int:
        """How many entries the user's x has."""
        return prod(self.shape)

    @property
    def entries(self) -> Sequence[int]:
        """The place in x of each column that has one."""
        return range(self.size) if self.places is None else self.places

    @property
    def omits_zeros(self) -> bool:
        """Whether the entries with no column are zeros of the prior, where φ is infinite."""
        return self.may_omit_zeros and self.places is not None

    def as_the_user_sees(self, low: Sequence[int], high: Sequence[int]) -> tuple[list[int], list[int]]:
        """Columns at their low and their high end, by the bounds of x. A mirrored entry has the two swapped."""
        mirrored = {j for j in (*low, *high) if self.scale and self.scale[j] < 0}
        lower = [j for j in low if j not in mirrored] + [j for j in high if j in mirrored]
        upper = [j for j in high if j not in mirrored] + [j for j in low if j in mirrored]
        return sorted(lower), sorted(upper)

    def document(self) -> dict[str, object]:
        """The problem as a file holds it."""
        document = {**self.settings, **{key: _written(value) for key, value in self.given.items()}}
        return document | {"stored_as": dict(self.stored_as)} if self.stored_as else document

    def locate(self, row: int) -> tuple[RowGroup, int]:
        """The group of a row, and its place there."""
        for group in self.groups:
            if row < prod(group.shape):
                return group, row
            row -= prod(group.shape)
        raise IndexError(row)

    def row_name(self, row: int) -> str:
        """A row's target by its key, as in "row_sums[2]"."""
        group, place = self.locate(row)
        return group.key + subscripts(place, group.shape)


def _written(value: Given | None) -> object:
    """A key's value as a file holds it."""
    if isinstance(value, Array | Matrix):
        return value.document() if isinstance(value, Array) else matrix_document(value)
    if isinstance(value, Mapping):
        return {key: _written(part) for key, part in value.items()}
    return value if value is None or isinstance(value, str | int) else list(map(_written, value))


@dataclass(frozen=True)
class ProblemForm:
    """A way to state a problem: its keys, and the function that translates it."""

    name: str
    keys: tuple[str, ...]
    translate: Callable[[Document], StatedProblem]
    optional: tuple[str, ...] = ()
    stand_ins: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # a key, and those that it lets go
