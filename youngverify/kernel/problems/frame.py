"""A frame: a bound on y from the residual at one point. docs/solution-certificates.md#a-frame has the argument.

A frame B is a square part of A. The other columns only add to the curvature of the dual, so B alone bounds it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add, gt, mul

from flint import arb, ctx, fmpq

from youngverify.kernel.errors import require
from youngverify.kernel.exact.balls import decimal_ball
from youngverify.kernel.exact.squares import Inverter, Square, approx_inverse
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.generators.monotonicity import require_decreasing
from youngverify.kernel.problems.equations import Equations, Evaluation
from youngverify.kernel.problems.terms import (
    Enclosure,
    objective_to,
    per_weight,
    require_digits,
    starting_duals,
    with_fixed,
)


@dataclass(frozen=True)
class Frame:
    """A certificate: a `centre` that is said to lie near y, and as many `columns` as there are rows.

    The columns are given by their places among the free ones.
    """

    centre: Sequence[str]
    columns: Sequence[int]
    precision: int


def enclose_by_frame(
    equations: Equations, frame: Frame, invert: Inverter = approx_inverse, objective_digits: int | None = None
) -> Enclosure:
    """Enclosures of the solution, once the residual at the centre proves that y lies close to it."""
    problem, size = equations.problem, len(equations.rows)
    require_decreasing(problem.generator)
    require(0 < size == len(frame.centre) == len(frame.columns), "the frame has the wrong size")
    require(all(0 <= k < len(equations.columns) for k in frame.columns), "the frame names a column that is not there")
    require(len(set(frame.columns)) == size, "the frame has a column twice")
    with ctx.workprec(frame.precision):
        curve = Curve(problem.generator)
        centre = equations.at([decimal_ball(text).mid() for text in frame.centre])
        offsets = _offsets(equations, curve, frame.columns, centre, invert)
        x, z = equations.on_box(centre, offsets)
        require(all(map(arb.is_finite, x)), "psi is not defined on the whole box")
        require_digits(curve, x, z)
        xs, zs = with_fixed(equations.reduction, curve, equations.columns, x, z)
        if curve.is_kl:  # the dual is concave, so its tangent at the centre bounds how far it still rises
            value = objective_to(objective_digits, equations.reduction, [], [], [], []) + equations.kl_dual(centre)
            value += sum(map(mul, centre.residual, offsets), arb(0)).union(0)
        else:
            value = objective_to(objective_digits, equations.reduction, equations.columns, x, [*z], equations.z_hat())
        by_row = dict(zip(equations.rows, map(add, centre.y, offsets), strict=True))
        return Enclosure(xs, zs, [by_row.get(i, fmpq(0)) for i in range(problem.matrix.height)], value)


def _offsets(
    equations: Equations, curve: Curve, frame: Sequence[int], centre: Evaluation, invert: Inverter
) -> list[arb]:
    """A box round the centre that holds a zero of the residual, provided that ψ is defined on all of it."""
    problem, columns = equations.problem, [equations.columns[k] for k in frame]
    part = equations.matrix.restricted(range(len(columns)), frame)
    z_hat = starting_duals(problem, curve, columns)

    def slopes(y: Sequence[arb]) -> list[arb]:
        z = map(add, z_hat, per_weight(problem, columns, part.transposed_times(y)))
        return per_weight(problem, columns, [curve.weight(value, curve.psi(value)) for value in z])

    square, floors = Square(part, invert), [(slope / 2).mid() for slope in slopes(centre.y)]
    require(all(floor > 0 for floor in floors), "psi has no slope in a column of the frame")
    shares = square.solve(centre.residual)
    reach = sum((share.abs_upper() ** 2 / floor for share, floor in zip(shares, floors, strict=True)), arb(0))
    require(reach.is_finite(), "psi is not defined at the centre")
    offsets = square.solve_transposed([arb(0, (reach / floor).abs_upper().sqrt().upper()) for floor in floors])
    keeps = all(map(gt, slopes(list(map(add, centre.y, offsets))), floors))
    require(keeps, "the centre is too far from a solution for the frame to show one")
    return offsets
