"""The keys that hold arrays, and the readings of whatever a user gives for one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike

from youngverify.files.axes import Along, Wanted
from youngverify.files.formats.arrays import densified, flattened, plain
from youngverify.files.formats.cells import is_missing, is_number
from youngverify.files.grids.readings import Candidates, Reading
from youngverify.files.grids.sources import Source, is_labelled
from youngverify.kernel import limits
from youngverify.kernel.problems.arrays import stated_shape


@dataclass(frozen=True)
class ArrayKey:
    """What a key holds. Without `axes` it is shaped like x."""

    axes: tuple[Along, ...] | None = None
    sparse: bool = False  # a sparse matrix stays so
    may_be_one_number: bool = False  # which stands for every entry, and is passed on as it is


# The first key that labels an axis sets its order, so the matrices come first.
ARRAY_KEYS = {
    "A": ArrayKey((Along.CONSTRAINTS, Along.UNKNOWNS), sparse=True),
    "G": ArrayKey((Along.INEQUALITIES, Along.UNKNOWNS), sparse=True),
    "cost": ArrayKey(),
    "prior": ArrayKey(sparse=True),
    "x_hat": ArrayKey(),
    "z_hat": ArrayKey(),
    "b": ArrayKey((Along.CONSTRAINTS,)),
    "row_sums": ArrayKey((Along.ROWS,)),
    "col_sums": ArrayKey((Along.COLUMNS,)),
    "weights": ArrayKey(may_be_one_number=True),
    "lower": ArrayKey(may_be_one_number=True),
    "upper": ArrayKey(may_be_one_number=True),
    "h": ArrayKey((Along.INEQUALITIES,), may_be_one_number=True),
    "importance": ArrayKey((Along.CONSTRAINTS,), may_be_one_number=True),
}


def is_one_number(value: object) -> bool:
    """Whether it is a single number, and no array, table or file."""
    return (
        value is not None
        and not is_labelled(value)
        and not isinstance(value := plain(value), list | tuple | Mapping | PathLike)
        and is_number(value)
    )


def candidates_of(
    source: Source, key: str, array_key: ArrayKey, axes: tuple[Along, ...], wanted: Wanted | None = None
) -> Candidates:
    """The readings of a source as the vector or matrix that a key holds."""
    found = source.read(key, [axes], wanted=wanted)
    if isinstance(found, Candidates):
        return found
    if isinstance(found, str) and (is_number(found) or is_missing(found)):
        found = [found]
    return source.candidates(list(_unlabelled(found, array_key, axes)))


def nested_shape(value: object) -> tuple[int, ...]:
    """As its first entries have it."""
    shape: list[int] = []
    while isinstance(value, list | tuple) and value and len(shape) <= limits.AXES:
        shape, value = [*shape, len(value)], value[0]
    return tuple(shape)


def _unlabelled(value: object, array_key: ArrayKey, axes: tuple[Along, ...]) -> Iterator[Reading]:
    """What is malformed gets no shape, and is left for `read_problem` to name."""
    if not isinstance(value, list | tuple | Mapping) and value is not None:
        value = [value]
    value = flattened(value) if len(axes) == 1 else value if array_key.sparse else densified(value)
    if isinstance(value, Mapping):
        shape = stated_shape(value)
        yield Reading(value, axes, shape if len(shape) == len(axes) else ())
    elif not isinstance(value, list | tuple) or not value:
        yield Reading(value, axes, ())
    elif len(axes) == 1 or isinstance(value[0], list | tuple):
        yield Reading(value, axes, (len(value), len(value[0])) if len(axes) == 2 else (len(value),))
    elif array_key.sparse and array_key.axes:  # R drops an axis of length one
        yield Reading([value], axes, (1, len(value)))
        yield Reading([[entry] for entry in value], axes, (len(value), 1))
    else:
        yield Reading(value, axes, ())
