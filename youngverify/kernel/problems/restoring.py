"""The way back from a solution of the general problem to what the user asked for."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf, nan
from operator import mul

from flint import arb, fmpq

from youngverify.kernel.exact.balls import Value
from youngverify.kernel.exact.vectors import Scattered, once_each
from youngverify.kernel.generators.generator import CATALOGUE
from youngverify.kernel.problems.statement import StatedProblem
from youngverify.kernel.problems.terms import Enclosure


def _placed(statement: StatedProblem, values: Sequence[Value], absent: Value) -> Sequence[Value]:
    """The values of the columns at their places in the user's x, with `absent` where there is no column."""
    if statement.places is None:
        return values[: statement.size]
    return Scattered(statement.size, statement.places, values[: len(statement.places)], absent)


def restored_x(statement: StatedProblem, x: Sequence[Value]) -> Sequence[Value]:
    """The user's x, from that of the general problem."""
    return _placed(statement, list(map(mul, x, once_each(list, statement.scale))) if statement.scale else x, fmpq(0))


def restored(statement: StatedProblem, enclosure: Enclosure) -> Enclosure:
    """The enclosures in the user's shape. z stays φ of the general problem's entry.

    Where there is no such entry, z is φ(0) or no number.
    """
    absent = inf if statement.omits_zeros or statement.general.generator == CATALOGUE["kl"] else nan
    return replace(enclosure, x=restored_x(statement, enclosure.x), z=_placed(statement, enclosure.z, absent))


def on_bounds(statement: StatedProblem, enclosure: Enclosure) -> tuple[list[int], list[int]]:
    """The columns of the general problem that are proved to equal their lower and their upper bound."""
    lower, upper = (
        [j for j, (x, bound) in enumerate(zip(enclosure.x, bounds, strict=False)) if _is_exactly(x, bound)]
        for bounds in (statement.general.lower, statement.general.upper)
    )
    return lower, upper


def proved_active(statement: StatedProblem, enclosure: Enclosure) -> dict[str, list[int]]:
    """The bounds and inequalities that are proved to hold with equality, as the user counts them."""
    sides = statement.as_the_user_sees(*on_bounds(statement, enclosure))
    lower, upper = ([statement.entries[j] for j in columns] for columns in sides)
    rows = sorted(i - statement.general.equations for i in enclosure.tight)
    return {"lower": lower, "upper": upper, "inequalities": rows}


def _is_exactly(value: Value, bound: fmpq | None) -> bool:
    """Whether the value is known to equal the bound."""
    return bound is not None and (not isinstance(value, arb) or value.is_exact()) and bool(value == bound)
