"""The certificate by a box: Krawczyk's test on F(y) = A ψ(ẑ + Aᵀy/w) − b, and the enclosures that follow from it.

A zero of F gives a feasible x with w·(φ(x) − ẑ) in the row space of A. As φ is strictly decreasing the objective is
strictly convex, so that x is the one minimiser under the equations. Bounds and inequalities are left to `active`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add, mul, sub

from flint import arb, arb_mat, ctx, fmpq

from youngverify.kernel.errors import require
from youngverify.kernel.exact import squares
from youngverify.kernel.exact.balls import decimal_ball, log2
from youngverify.kernel.exact.matrices import Matrix
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.generators.monotonicity import require_decreasing
from youngverify.kernel.problems.rebasing import rebased, scaled_jacobian
from youngverify.kernel.problems.reduction import Reduction
from youngverify.kernel.problems.terms import (
    Enclosure,
    objective_to,
    per_weight,
    require_digits,
    starting_duals,
    with_fixed,
)


@dataclass(frozen=True)
class Box:
    """A certificate: where y is said to lie, and the precisions in bits at which to test that.

    With a `basis`, of places among the free columns, it is a box for the multipliers of the rebased rows.
    """

    centre: Sequence[str]
    radius: Sequence[str]
    precision: int
    jacobian_bits: int
    basis: Sequence[int] = ()


def enclose_by_box(
    reduction: Reduction, box: Box, approx_inverse: arb_mat | None = None, objective_digits: int | None = None
) -> Enclosure:
    """Enclosures of the solution, once Krawczyk's test proves that the box holds its y.

    `approx_inverse` of the Jacobian saves time. Any matrix is safe: a poor one makes the test fail.
    """
    problem = reduction.problem
    require_decreasing(problem.generator)
    rows, columns, matrix, targets = reduction.system()
    require(len(box.centre) == len(box.radius) == len(rows), "the box has the wrong dimension")
    require(len(rows) <= len(columns), "more rows remain than free entries, so they are not independent")
    if change := rebased(matrix, targets, box.basis) if box.basis else None:
        matrix, targets = change.matrix, change.targets
    with ctx.workprec(box.precision):
        curve = Curve(problem.generator)
        centre, radii = list(map(decimal_ball, box.centre)), list(map(decimal_ball, box.radius))
        require(all(radius > 0 for radius in radii), "a radius is not positive")
        offsets = [arb(0, radius.upper()) for radius in radii]
        z_hat = starting_duals(problem, curve, columns)
        z_centre = list(map(add, z_hat, per_weight(problem, columns, matrix.transposed_times(centre))))
        x_centre = list(map(curve.psi, z_centre))
        pushes = matrix.transposed_times(offsets)
        spread = per_weight(problem, columns, pushes)
        z = list(map(add, z_centre, spread))
        # Under kl, ψ(c + s) = ψ(c)·exp(−s), and the exponential of a tiny ball costs far less.
        x = (
            [c * arb(-s).exp() for c, s in zip(x_centre, spread, strict=True)]
            if curve.is_kl
            else list(map(curve.psi, z, x_centre))
        )
        require(sum(x, arb(0)).is_finite(), "psi is not defined on the whole box")
        require_digits(curve, x, z)
        if rows:
            residual = list(map(sub, matrix.times(x_centre), targets))
            weights = per_weight(problem, columns, list(map(curve.weight, z, x)))
            if change:
                with ctx.workprec(box.jacobian_bits):
                    jacobian, scales = scaled_jacobian(matrix, weights)
                residual = list(map(mul, scales, residual))
            else:  # W is split into its rounded part and the rest
                jacobian, rounded = rounded_jacobian(matrix, weights, box.jacobian_bits)
                rest = matrix.times(list(map(mul, map(sub, weights, rounded), pushes)))
                residual = list(map(sub, residual, rest))
            image = _krawczyk(jacobian, residual, offsets, box.jacobian_bits, approx_inverse)
            inside = all(abs(entry) < radius for entry, radius in zip(image, radii, strict=True))
            require(inside, "Krawczyk's test does not show a solution in the box")
        multipliers = list(map(add, centre, offsets))
        y = dict(zip(rows, change.inverse.transposed_times(multipliers) if change else multipliers, strict=True))
        xs, zs = with_fixed(reduction, curve, columns, x, z)
        value = objective_to(objective_digits, reduction, columns, x, z, z_hat)
        return Enclosure(xs, zs, [y.get(i, fmpq(0)) for i in range(problem.matrix.height)], value)


def rounded_jacobian(matrix: Matrix, weights: Sequence[arb], bits: int) -> tuple[arb_mat, list[arb]]:
    """A·V·Aᵀ and V, where V is the weights rounded to fixed point, so that one integer product gives it."""
    total = sum(map(abs, weights), arb(0))
    require(total.is_finite(), "psi has no finite slope on the box")
    unit = arb(2) ** (log2(total) - bits)
    whole = [(weight / unit).mid().floor() for weight in weights]
    counts = [count.unique_fmpz() for count in whole]
    require(all(count is not None for count in counts), "the slopes of psi lie too far apart to be rounded")
    gram = matrix.gram(list(map(int, counts)))
    return arb_mat(gram) * (unit / matrix.denominator**2), [count * unit for count in whole]


def _krawczyk(
    jacobian: arb_mat, residual: list[arb], offsets: list[arb], bits: int, inverse: arb_mat | None
) -> list[arb]:
    """R·F(c) + (I − R·J)·(Y − c), where −J holds the slopes of F on the box."""
    size = len(residual)
    with ctx.workprec(bits):
        if inverse is None:
            inverse = squares.approx_inverse(jacobian)
        step = inverse * arb_mat(size, 1, residual)
        image: list[arb] = (step + (squares.identity(size) - inverse * jacobian) * arb_mat(size, 1, offsets)).entries()
    return image
