"""Doubles decide the comparisons that are clear, and balls decide the rest.

A sketch is an array of doubles in which NaN stands for "ask the balls". A comparison takes sums of up to 10⁸ sketches
of one sign, each multiplied by at most four factors. Rounding then costs under 2·10⁻⁸ of the sum. Underflow costs at
most 10⁻³⁰⁷ in a value or 10⁻³²³ in a factor, which the limits below keep under 10⁻¹⁹⁰ in all.
"""

from collections.abc import Callable, Sequence

import numpy as np
from flint import arb
from numpy.typing import NDArray

from youngverify.kernel.exact.matrices import Matrix
from youngverify.kernel.exact.numbers import Vector
from youngverify.kernel.exact.vectors import Packed
from youngverify.solver.system.doubles import Doubles, in_doubles, unit_rows

Mask = NDArray[np.bool_]
TINY = 1e-190
_MARGIN, _LARGEST_VALUE, _LARGEST_FACTOR = 1e-6, 1e70, 1e20


def _up_to(limit: float, values: Doubles) -> Doubles:
    return np.where(np.abs(values) < limit, values, np.nan)


def sketch(balls: Sequence[arb]) -> Doubles:
    return _up_to(_LARGEST_VALUE, np.fromiter(map(float, balls), float, len(balls)))


def sketch_of_exact(vector: Vector) -> Doubles:
    may_cancel = isinstance(vector, Packed) and vector.shift != 0
    return _up_to(_LARGEST_VALUE, in_doubles(tuple(vector) if may_cancel else vector))


def factors(values: Doubles) -> Doubles:
    return _up_to(_LARGEST_FACTOR, values)


def absolute_sums(matrix: Matrix, sizes: Doubles) -> Doubles:
    """|matrix|·sizes."""
    rows, exponents = unit_rows(matrix)
    return (abs(rows) @ sizes) * factors(np.exp2(np.array(exponents, dtype=float)))


def places(mask: Mask) -> list[int]:
    return np.flatnonzero(mask).tolist()


def exact_zeros(sketched: Doubles, balls: Sequence[arb]) -> Mask:
    result = sketched == 0
    result[result] = list(map(arb.is_zero, map(balls.__getitem__, places(result))))
    return result


def clearly_above(left: Doubles | float, right: Doubles | float, doubt: Doubles | float = 0.0) -> Mask:
    return np.greater(left - right, _MARGIN * (np.abs(left) + np.abs(right)) + 2 * doubt + TINY)


def above(left: Doubles, right: Doubles, in_balls: Callable[[int], bool], doubt: Doubles | float = 0.0) -> Mask:
    """Where left > right. `doubt` bounds the radii of the balls that were sketched."""
    result = clearly_above(left, right, doubt)
    near = places(~(result | clearly_above(right, left, doubt)))
    result[near] = list(map(in_balls, near))
    return result


def norm(sizes: Doubles, balls: Sequence[arb], is_sketched: Mask) -> arb:
    """The Euclidean norm, to the precision of doubles."""
    kept = sizes[is_sketched]
    top = float(kept.max(initial=0))
    squares = arb(top) ** 2 * float(np.square(kept / top).sum()) if top else arb(0)
    return sum((balls[j].mid() ** 2 for j in places(~is_sketched)), squares).sqrt()
