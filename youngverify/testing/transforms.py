"""Changes to a problem whose effect on the solution is known exactly."""

from collections.abc import Mapping, Sequence
from math import prod
from typing import Any

import numpy as np

from youngverify.files.formats.sparsity import written_in_full
from youngverify.files.problem import Problem, statement_of
from youngverify.kernel.exact.numbers import exact

_LIKE_X = ("prior", "cost", "x_hat", "z_hat", "weights", "lower", "upper", "design_weights", "q")


def _times(value: object, exponent: int) -> object:
    if isinstance(value, list):
        return [_times(entry, exponent) for entry in value]
    return None if value is None else exact(value) * exact(2) ** exponent


def _document(problem: Problem) -> dict[str, Any]:
    """With a list for each key that has one number for each row. A list of one is read as a plain number."""
    values = problem.to_dict()
    for key, matrix in (("h", "G"), ("importance", "A")):
        if matrix in values and not isinstance(values.get(key, []), list):
            values[key] = [values[key]] * len(values[matrix])
    return values


def scalable_rows(problem: Problem) -> list[tuple[str, int | str]]:
    """The hard rows of A, those of G, or the columns of data that have a weighted sum."""
    values = _document(problem)
    if problem.form == "calibration":
        return [("data", name) for name, wanted in values.get("totals", {}).items() if not isinstance(wanted, Mapping)]
    importance = values.get("importance", ["inf"] * len(values.get("A", ())))
    hard = [i for i, value in enumerate(importance) if value == "inf"]
    return [*(("A", i) for i in hard), *(("G", i) for i in range(len(values.get("G", ()))))]


def with_scaled_rows(problem: Problem, exponents: Sequence[int]) -> Problem:
    """Each of the scalable rows times a power of two, which leaves the solution as it is."""
    values = _document(problem)
    for (key, row), exponent in zip(scalable_rows(problem), exponents, strict=True):
        for part in {"A": ("A", "b"), "G": ("G", "h"), "data": ("data", "totals", "tolerances")}[key]:
            if part in values and (isinstance(row, int) or row in values[part]):
                values[part][row] = _times(values[part][row], exponent)
    return Problem.from_dict(values)


def order_sizes(problem: Problem) -> tuple[int, ...]:
    """Of the orders that `permuted` takes: one for the rows of a given A, and one for each axis of x."""
    return (len(problem.b), *problem.shape) if problem.form in ("young", "projection") else problem.shape


def _reordered(value: object, *orders: Sequence[int]) -> list[object]:
    return np.array(value, dtype=object)[np.ix_(*orders)].tolist()


def _row_order(margins: Sequence[Sequence[int]], orders: Sequence[Sequence[int]]) -> list[int]:
    """Of a table's equations."""
    rows: list[int] = []
    for axes in margins:
        shape = [len(orders[axis]) for axis in axes]
        places = np.arange(prod(shape)).reshape(shape)[np.ix_(*(orders[axis] for axis in axes))]
        rows += (len(rows) + places.ravel()).tolist()
    return rows


def permuted(problem: Problem, *orders: Sequence[int]) -> Problem:
    """The rows of A and each axis of x in another order. Categories are listed backwards."""
    values = written_in_full(statement_of(problem))
    if problem.form == "calibration":
        values["data"] = {name: _reordered(column, *orders) for name, column in values["data"].items()}
        for key in values.keys() & {"totals", "shares"}:
            values[key] = {
                name: dict(reversed(wanted.items())) if isinstance(wanted, dict) else wanted
                for name, wanted in values[key].items()
            }
        rows: Sequence[int] = ()
    elif problem.form in ("young", "projection"):
        rows, orders = orders[0], orders[1:]
    else:
        rows = _row_order([margin["axes"] for margin in values.get("margins", ())] or [(0,), (1,)], orders)
    for margin in values.get("margins", ()):
        margin["totals"] = _reordered(margin["totals"], *(orders[axis] for axis in margin["axes"]))
    cells = _row_order([range(len(orders))], orders)
    wanted = {
        **dict.fromkeys(_LIKE_X, orders),
        "A": (rows, cells),
        "G": (range(len(values.get("G", ()))), cells),
        "b": (rows,),
        "importance": (rows,),
        "row_sums": orders[:1],
        "col_sums": orders[1:],
    }
    return Problem.from_dict(values | {key: _reordered(values[key], *wanted[key]) for key in values.keys() & wanted})
