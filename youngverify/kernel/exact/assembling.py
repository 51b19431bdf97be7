"""Matrices made from other matrices. A dense one stays dense."""

from collections.abc import Sequence
from math import lcm

from youngverify.kernel.exact.matrices import Dense, DenseDoubles, Matrix, Sparse


def stacked(top: Matrix, bottom: Matrix) -> Matrix:
    """The rows of one matrix, and under them those of another."""
    if not (top.height and bottom.height):
        return top if top.height else bottom
    if isinstance(top, DenseDoubles) and isinstance(bottom, DenseDoubles):
        return DenseDoubles(top.doubles + bottom.doubles, top.height + bottom.height, top.width)
    denominator = lcm(top.denominator, bottom.denominator)
    rows = [
        (columns, [n * factor for n in numerators])
        for part in (top, bottom)
        for factor in [denominator // part.denominator]
        for columns, numerators in part.rows()
    ]
    if isinstance(top, Dense) and isinstance(bottom, Dense):
        return Dense([numerators for _, numerators in rows], top.width, denominator)
    return Sparse(rows, top.width, denominator)


def with_total_columns(matrix: Matrix, rows: Sequence[int]) -> Matrix:
    """One more column for each of those rows, which is −1 there and 0 elsewhere."""
    width, minus_one = matrix.width + len(rows), -matrix.denominator
    if isinstance(matrix, Dense):
        wider = [[*row, *(minus_one if i == k else 0 for k in rows)] for i, row in enumerate(matrix.numerators)]
        return Dense(wider, width, matrix.denominator)
    added = {i: matrix.width + place for place, i in enumerate(rows)}
    longer = (([*row[0], added[i]], [*row[1], minus_one]) if i in added else row for i, row in enumerate(matrix.rows()))
    return Sparse(longer, width, matrix.denominator)
