"""The axes of a problem, along which its arrays lie."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum


class Along(StrEnum):
    """An axis of a problem. Arrays along the same one have the same length and the same labels."""

    CONSTRAINTS = "constraints"
    INEQUALITIES = "inequalities"
    UNKNOWNS = "unknowns"
    ROWS = "rows"
    COLUMNS = "columns"
    ITERATES = "iterates"

    @classmethod
    def _missing_(cls, value: object) -> "Along":
        """A table may have more axes than its rows and columns."""
        axis = str.__new__(cls, value)
        axis._name_ = axis._value_ = str(value)
        return axis


def axes_of_x(count: int) -> tuple[Along, ...]:
    """Those of an x with so many axes: a vector's one, or a table's rows, columns and further axes."""
    further = (Along(f"axis {k}") for k in range(2, count))
    return (Along.UNKNOWNS,) if count == 1 else (Along.ROWS, Along.COLUMNS, *further)


MATRIX_ROWS = (Along.CONSTRAINTS, Along.INEQUALITIES)


ANY_SHAPE = (Along.ITERATES, Along.UNKNOWNS)


@dataclass(frozen=True)
class Wanted:
    """What the rest of the problem tells of a table, which may have a line for each cell."""

    names: Collection[str] = ()  # of some axes
    least: int = 0  # the number of axes
    is_exact: bool = False
    keeps_order: bool = False  # codes stay in the order of the lines, and labels may be matched by position
