"""The keys that the projection and table forms share: weights, bounds, inequalities and soft rows."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from math import inf

from flint import fmpq

from youngverify.kernel.errors import InputError
from youngverify.kernel.exact.assembling import stacked, with_total_columns
from youngverify.kernel.exact.matrices import Matrix, Sparse, over_one_denominator
from youngverify.kernel.exact.numbers import Vector, to_float
from youngverify.kernel.exact.scaled import ScaledColumns
from youngverify.kernel.exact.vectors import taken, with_zeros
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.arrays import (
    Array,
    read_array,
    read_matrix,
    read_vector,
    require_in_domain,
    require_positive,
    require_size,
    subscripts,
)
from youngverify.kernel.problems.general import Bounds
from youngverify.kernel.problems.statement import RowGroup, StatedProblem

EXTRAS = ("weights", "lower", "upper", "G", "h", "importance")


def with_extras(statement: StatedProblem, document: Document) -> StatedProblem:
    """The problem with whichever of these keys the document has."""
    if document.keys().isdisjoint(EXTRAS):
        return statement
    equations = statement.general.matrix.height
    statement = replace(with_bounds(statement, document), version=2)
    if "weights" in document:
        weights = read_array(document, "weights", statement.shape)
        require_positive(weights, "weights")
        general = replace(statement.general, weights=taken(weights.spread(statement.size), statement.entries))
        statement = replace(statement, given={**statement.given, "weights": weights}, general=general)
    if "G" in document or "h" in document:
        statement = _with_inequalities(statement, document)
    if "importance" in document:
        if not equations:
            raise InputError("importance: there is no row of A that it could make soft")
        importance = read_array(document, "importance", (equations,), inf)
        require_positive(importance, "importance")
        statement = replace(statement, given={**statement.given, "importance": importance})
        statement = softened(statement, importance.spread(equations))
    return statement


def with_bounds(statement: StatedProblem, document: Document) -> StatedProblem:
    """The problem with the document's `lower` and `upper`."""
    given = {
        key: read_array(document, key, statement.shape, infinity)
        for key, infinity in (("lower", -inf), ("upper", inf))
        if key in document
    }
    lower, upper = (_finite(given.get(key), statement.size) for key in ("lower", "upper"))
    for j, (low, high) in enumerate(zip(lower, upper, strict=False)):
        if low is not None and high is not None and low > high:
            names = [key + subscripts(j, given[key].shape) for key in given]
            raise InputError(f"{names[0]}: {to_float(low)!r} is above {names[1]}, which is {to_float(high)!r}")
    general = replace(statement.general, lower=lower, upper=upper)
    return replace(statement, given={**statement.given, **given}, general=general)


def _finite(bounds: Array | None, size: int) -> Bounds:
    """A bound for each entry, with None for an infinite one; or () if all are infinite."""
    values = tuple(None if isinstance(value, float) else value for value in bounds.spread(size)) if bounds else ()
    return values if any(value is not None for value in values) else ()


def _with_inequalities(statement: StatedProblem, document: Document) -> StatedProblem:
    """The problem with the document's G·x ≤ h."""
    for key, other in (("G", "h"), ("h", "G")):
        if key not in document:
            raise InputError(f"missing key {key!r}: {other} needs it, for the inequalities G x ≤ h")
    matrix = read_matrix(document, "G")
    if matrix.width != statement.size:
        raise InputError(f"G: expected {statement.size} columns, one for each entry of x, found {matrix.width}")
    if isinstance(document["h"], list | tuple) and len(document["h"]) != matrix.height:
        read_vector(document, "h", matrix.height, "row of G")
    h = read_array(document, "h", (matrix.height,), inf)
    limits = h.spread(matrix.height)
    rows = matrix
    if float in set(map(type, limits)):  # an infinite limit holds for every x, as 0 ≤ 1 does
        pairs = zip(matrix.rows(), limits, strict=True)
        rows = Sparse(
            (((), ()) if isinstance(limit, float) else row for row, limit in pairs), rows.width, rows.denominator
        )
        limits = tuple(fmpq(1) if isinstance(limit, float) else limit for limit in limits)
    statement = replace(statement, given={**statement.given, "G": matrix, "h": h})
    return with_limits(statement, rows, limits, [RowGroup("h", (matrix.height,))])


def with_limits(
    statement: StatedProblem, rows: Matrix, limits: Sequence[fmpq], groups: Sequence[RowGroup]
) -> StatedProblem:
    """Adds the inequalities rows·x ≤ limits."""
    general = statement.general
    require_size(groups[0].key, general.matrix.height + rows.height, rows.width, 0)
    general = replace(
        general,
        matrix=stacked(general.matrix, rows),
        targets=(*general.targets, *limits),
        inequalities=general.inequalities + rows.height,
    )
    return replace(statement, general=general, groups=(*statement.groups, *groups))


def softened(statement: StatedProblem, importance: Sequence[fmpq | float]) -> StatedProblem:
    """The problem with each row of finite importance made soft.

    Such a row's total is one more entry, whose prior is the target and whose weight is the importance.
    """
    general = statement.general
    rows = tuple(i for i, value in enumerate(importance) if not isinstance(value, float))
    if not rows:
        return statement
    for i in rows:
        require_in_domain(
            Array((general.targets[i],), ()), f"{statement.row_name(i)}, which is soft", general.generator
        )
    soft, zero = set(rows), fmpq(0)
    general = replace(
        general,
        matrix=with_total_columns(general.matrix, rows),
        targets=tuple(zero if i in soft else target for i, target in enumerate(general.targets)),
        prior=(*general.prior, *(general.targets[i] for i in rows)),
        tilt=general.tilt and with_zeros(general.tilt, len(rows)),
        weights=(*(general.weights or [fmpq(1)] * general.matrix.width), *(importance[i] for i in rows)),
        lower=general.lower and (*general.lower, *[None] * len(rows)),
        upper=general.upper and (*general.upper, *[None] * len(rows)),
    )
    return replace(statement, general=general, soft_rows=rows)


def rescaled(statement: StatedProblem, scale: Vector) -> StatedProblem:
    """Puts x/scale in place of x in the rows and the bounds. The prior must be that of those ratios already."""
    general = statement.general
    factors = (*scale, *[fmpq(1)] * len(statement.soft_rows)) if statement.soft_rows else scale
    lower = upper = general.lower
    if general.lower or general.upper:
        pairs = zip_longest(factors, general.lower, general.upper)
        ends = [[None if end is None else end / s for end in (both if s > 0 else both[::-1])] for s, *both in pairs]
        lower, upper = (tuple(pair[side] for pair in ends) for side in (0, 1))
    matrix = ScaledColumns(general.matrix, *over_one_denominator(factors))
    return replace(statement, scale=scale, general=replace(general, matrix=matrix, lower=lower, upper=upper))
