"""How many bits `check` spends on a certificate. docs/solution-certificates.md states the rule.

Ball arithmetic is sound at any precision, so working with fewer bits than a file asks for can only reject it.
"""

from dataclasses import replace
from math import ceil, log2
from operator import add

from flint import arb, ctx

from youngverify.kernel import limits
from youngverify.kernel.errors import require
from youngverify.kernel.exact import balls
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.problems.box import Box
from youngverify.kernel.problems.frame import Frame
from youngverify.kernel.problems.gap import Gap
from youngverify.kernel.problems.reduction import Reduction
from youngverify.kernel.problems.terms import per_weight, starting_duals

FREE_BITS, FACTOR = 1024, 8
_DEEPEST_ZERO = 2048


def affordable_box(reduction: Reduction, box: Box, digits: int) -> Box:
    """The box, with its precisions cut to what the digits, the data and the spread of the solution can call for."""
    require(2 <= box.jacobian_bits <= box.precision <= limits.PRECISION_BITS, "the precision is out of range")
    bits = ceil(digits * log2(10))
    if box.precision > FREE_BITS + FACTOR * bits:
        bits += _data_bits(reduction)
    if box.precision > FREE_BITS + FACTOR * bits and box.basis:  # no slope counts, but the values that are printed as 0
        bits += _DEEPEST_ZERO
    elif box.precision > FREE_BITS + FACTOR * bits:
        bits += _spread_bits(reduction, box, FREE_BITS + 2 * bits)
    precision = min(box.precision, FREE_BITS + FACTOR * bits)
    return replace(box, precision=precision, jacobian_bits=min(box.jacobian_bits, precision))


def affordable_frame(reduction: Reduction, frame: Frame, digits: int) -> Frame:
    """The frame, with its precision cut to what the digits and the data can call for."""
    require(2 <= frame.precision <= limits.PRECISION_BITS, "the precision is out of range")
    bits = ceil(digits * log2(10))
    if frame.precision > FREE_BITS + FACTOR * bits:
        bits += _data_bits(reduction)
    return replace(frame, precision=min(frame.precision, FREE_BITS + FACTOR * bits))


def affordable_gap(reduction: Reduction, gap: Gap, digits: int) -> Gap:
    """The gap, with its precision cut to what the digits, the data and its radii can call for."""
    require(2 <= gap.precision <= limits.PRECISION_BITS, "the precision is out of range")
    longest = max((radius.height_bits() for radius in gap.radius), default=0)
    bits = ceil(digits * log2(10)) + _data_bits(reduction) + min(int(longest), _DEEPEST_ZERO)
    return replace(gap, precision=min(gap.precision, FREE_BITS + FACTOR * bits))


def _data_bits(reduction: Reduction) -> int:
    """The length of the data: the longest number, and the longest entry of each row.

    That bounds how near to dependent the rows can be.
    """
    problem, matrix = reduction.problem, reduction.problem.matrix
    longest = max(number.height_bits() for number in (*problem.numbers(), *reduction.targets))
    rows = sum(max(map(abs, numerators), default=0).bit_length() for _, numerators in matrix.rows())
    return int(longest) + matrix.denominator.bit_length() + rows


def _spread_bits(reduction: Reduction, box: Box, precision: int) -> int:
    """How many bits from 1 the slopes of ψ lie, if the box is that narrow and not already seen to miss the solution."""
    rows, columns, matrix, targets = reduction.system()
    require(len(box.centre) == len(box.radius) == len(rows), "the box has the wrong dimension")
    with ctx.workprec(precision):
        curve = Curve(reduction.problem.generator)
        radii = (arb(0, balls.decimal_ball(radius).abs_upper()) for radius in box.radius)
        y = list(map(add, map(balls.decimal_ball, box.centre), radii))
        shift = per_weight(reduction.problem, columns, matrix.transposed_times(y))
        z = list(map(add, starting_duals(reduction.problem, curve, columns), shift))
        x = list(map(curve.psi, z))
        met = all((total - target).contains(0) for total, target in zip(matrix.times(x), targets, strict=True))
        require(met, "the box holds no solution")
        slopes = [(curve.weight(at, value), at) for at, value in zip(z, x, strict=True)]
        sizes = [abs(balls.log2(slope)) for slope, _ in slopes if slope > 0]
        # Where x is too near an end to be told from it, the slope is at worst exponential in z.
        sizes += [2 << min(balls.log2(1 + abs(at)), 21) for slope, at in slopes if at.is_finite() and not slope >= 0]
        narrowest = max((-balls.log2(balls.decimal_ball(radius)) for radius in box.radius), default=0)
    return max(0, min(max(sizes, default=0), narrowest))
