"""Which tables are stated by their shape and entries. That depends on the numbers, and not on how they were given."""

from collections.abc import Mapping
from math import prod
from typing import TYPE_CHECKING, Any, cast

from flint import fmpq

from youngverify.kernel.exact.vectors import Scattered, is_doubles, support
from youngverify.kernel.problems.arrays import Array
from youngverify.kernel.problems.forms import read_problem
from youngverify.kernel.problems.statement import StatedProblem

if TYPE_CHECKING:
    import numpy as np

MOST_SMALL_CELLS = 10_000  # a small table is written in full, which version 1 of the formats can hold
FULLEST = 0.25


def _is_sparse(cells: int, non_zeros: int) -> bool:
    return cells > MOST_SMALL_CELLS and 0 < non_zeros <= FULLEST * cells


def thinned(value: object) -> object:
    """A NumPy array that is mostly zeros as its shape and entries, before each cell becomes a Python number."""
    if type(value).__name__ != "ndarray":
        return value
    array = cast("np.ndarray", value)
    if array.ndim < 2 or array.dtype.kind not in "iuf" or not _is_sparse(array.size, int((array != 0).sum())):
        return value
    axes = array.nonzero()
    entries = zip(*(axis.tolist() for axis in axes), array[axes].tolist(), strict=True)
    return {"shape": list(array.shape), "entries": list(entries)}


def read_in_best_layout(document: Mapping[object, object]) -> StatedProblem:
    """The problem of a plain document. Its prior is held sparse if it is a large table of mostly zeros."""
    statement = read_problem(document)
    prior = statement.given.get("prior")
    if not isinstance(prior, Array):
        return statement
    values, cells = prior.values, prod(prior.shape)
    if isinstance(values, Scattered):
        if statement.omits_zeros and _is_sparse(cells, len(values.places)):
            return statement
        return read_problem(written_in_full(statement))
    if not statement.may_omit_zeros:
        return statement
    zeros = values.doubles.count(0) if is_doubles(values) else values.count(0)
    if not _is_sparse(cells, cells - zeros):
        return statement
    scattered = Scattered(cells, *support(values), fmpq(0))
    return read_problem({**document, "prior": Array(scattered, prior.shape).document()})


def written_in_full(statement: StatedProblem) -> dict[str, Any]:
    """The problem's document, with nested lists for a sparse prior."""
    document, prior = statement.document(), statement.given.get("prior")
    if isinstance(prior, Array) and isinstance(prior.values, Scattered):
        document["prior"] = Array(tuple(prior.values), prior.shape).document()
    return document
