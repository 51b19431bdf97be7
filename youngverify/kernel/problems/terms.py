"""The terms of the objective in ball arithmetic, and the values that a certificate encloses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from operator import add, mul, sub
from typing import overload

from flint import arb, ctx, fmpq

from youngverify.kernel.errors import require
from youngverify.kernel.exact.balls import NAN, Value
from youngverify.kernel.exact.numbers import Vector
from youngverify.kernel.exact.vectors import Scattered, as_balls, once_each, taken
from youngverify.kernel.generators.curve import Curve, integrable_growth
from youngverify.kernel.problems.general import GeneralProblem
from youngverify.kernel.problems.reduction import Reduction


@dataclass(frozen=True)
class Enclosure:
    """Balls that hold the solution's x, z, y and objective. y is None unless it is proved unique.

    `tight` lists the inequalities that are proved to hold with equality.
    """

    x: Sequence[Value]
    z: Sequence[Value]
    y: Sequence[Value] | None
    objective: Value
    tight: frozenset[int] = frozenset()


class KlDuals(Sequence[arb]):
    """φ(x) under kl, for positive balls. The logarithms wait until they are asked for."""

    def __init__(self, x: Sequence[arb], precision: int) -> None:
        self.x, self._precision = x, precision

    def __len__(self) -> int:
        return len(self.x)

    @overload
    def __getitem__(self, index: int) -> arb: ...

    @overload
    def __getitem__(self, index: slice) -> "KlDuals": ...

    def __getitem__(self, index: int | slice) -> "arb | KlDuals":
        if isinstance(index, slice):
            return KlDuals(self.x[index], self._precision)
        with ctx.workprec(self._precision):
            return -1 - self.x[index].log()

    def __iter__(self) -> Iterator[arb]:
        with ctx.workprec(self._precision):
            return iter(list(map(arb(-1).__sub__, map(arb.log, self.x))))


def starting_duals(problem: GeneralProblem, curve: Curve, columns: Sequence[int]) -> list[arb]:
    """ẑ = φ(prior) + tilt on those columns, which is z at y = 0."""
    tilt = once_each(as_balls, taken(problem.tilt, columns)) if problem.tilt else []
    if not problem.prior:
        return tilt
    duals = duals_of(curve, taken(problem.prior, columns))
    return list(map(add, duals, tilt)) if tilt else duals


def duals_of(curve: Curve, points: Vector) -> list[arb]:
    """φ at points of the closed domain."""
    if curve.is_kl:
        return once_each(lambda part: list(map(arb(-1).__sub__, map(arb.log, as_balls(part)))), points)
    if not any(isinstance(limit, arb) for limit in curve.limits):
        return once_each(lambda part: list(map(curve.phi, as_balls(part))), points)
    return once_each(lambda part: list(map(curve.dual, part)), points)


def require_digits(curve: Curve, x: Sequence[arb], z: Sequence[arb]) -> None:
    """Requires each entry of x to have a known sign, unless it may be exactly zero and so be printed as 0."""
    if not curve.generator.contains(Fraction(0)) and not all(map(arb(0).__lt__, x)):
        signed = all(not a.contains(0) or curve.sides_reached(c) for a, c in zip(x, z, strict=True))
        require(signed, "an entry of x that is not zero has no significant digit")


def per_weight(problem: GeneralProblem, columns: Sequence[int], values: list[arb]) -> list[arb]:
    """The values of those columns, each divided by its weight in the objective."""
    if not problem.weights:
        return values
    return [value / problem.weights[j] for j, value in zip(columns, values, strict=True)]


def slope_at(problem: GeneralProblem, curve: Curve, column: int, point: fmpq, push: arb) -> arb:
    """The slope of the Lagrangian in one entry, where `push` is that entry of Aᵀy."""
    rise = arb(problem.tilt[column]) if problem.tilt else arb(0)
    if not problem.prior:
        rise -= curve.dual(point)
    elif problem.prior[column] != point:  # at the prior it is exactly 0, which a difference of balls is not
        rise += curve.dual(problem.prior[column]) - curve.dual(point)
    slope = (rise * problem.weights[column] if problem.weights else rise) + push
    return slope if slope.is_finite() else NAN


def with_fixed(
    reduction: Reduction, curve: Curve, columns: Sequence[int], x: list[arb], z: Sequence[arb]
) -> tuple[Sequence[Value], Sequence[Value]]:
    """x and z = φ(x) over all columns."""
    for side, limit in enumerate(curve.limits):
        if isinstance(limit, arb):
            z = [value.max(limit) if side else value.min(limit) for value in z]
    if not reduction.fixed:
        return x, z
    xs: list[Value] = Scattered(reduction.problem.matrix.width, columns, x, NAN).filled()
    zs: list[Value] = Scattered(len(xs), columns, z, NAN).filled()
    ends = [(end, limit) for end, limit in zip(reduction.ends, curve.limits, strict=True) if end is not None]
    for j, value in reduction.fixed.items():
        for end, limit in ends:
            if value == end:
                require(limit is not None, "the limit of phi at the boundary is not known")
                xs[j], zs[j] = value, limit
                break
        else:
            xs[j], zs[j] = value, curve.phi(arb(value))
    return xs, zs


def objective(
    reduction: Reduction, curve: Curve, columns: Sequence[int], x: list[arb], z: list[arb], z_hat: list[arb]
) -> arb:
    """The objective, from the free columns' x, z and ẑ. A prior that stays on the boundary adds only its tilt."""
    problem = reduction.problem
    moved = {j: value for j, value in reduction.fixed.items() if j not in reduction.kept}
    columns, x = [*columns, *moved], x + list(map(arb, moved.values()))
    z_hat = z_hat + starting_duals(problem, curve, list(moved))
    if problem.prior:
        prior = once_each(as_balls, taken(problem.prior, columns))
    elif any(map(curve.sides_reached, z_hat)):
        return NAN
    else:
        prior = list(map(curve.psi, z_hat))
    if curve.is_kl:  # a term is x·(log(x/p) + tilt) − x + p, and that bracket is ẑ − z
        z = z + [curve.phi(arb(value)) if value else arb(0) for value in moved.values()]
        terms = list(map(add, map(mul, x, map(sub, z_hat, z)), map(sub, prior, x)))
    elif problem.prior and curve.generator.potential:
        starts = once_each(lambda part: curve.potential.of_each(as_balls(part)), taken(problem.prior, columns))
        terms = list(map(add, map(mul, map(sub, x, prior), z_hat), map(sub, starts, curve.potential.of_each(x))))
    else:
        terms = [_term(curve, *values) for values in zip(x, prior, z_hat, strict=True)]
    constant = problem.constant
    if problem.prior and problem.tilt:
        for j in reduction.kept if curve.is_kl else (*reduction.kept, *columns):
            constant += problem.tilt[j] * problem.prior[j] * (problem.weights[j] if problem.weights else 1)
    return sum(map(mul, terms, map(problem.weights.__getitem__, columns)) if problem.weights else terms, arb(constant))


def _term(curve: Curve, x: arb, prior: arb, z_hat: arb) -> arb:
    """The integral of ẑ − φ from the prior to x. Over no visible length, the mean value theorem spares a quadrature."""
    if not curve.generator.potential and x.overlaps(prior) and (height := curve.phi(x.union(prior))).is_finite():
        return (x - prior) * (z_hat - height)
    return (x - prior) * z_hat - curve.potential(x) + curve.potential(prior)


def objective_to(
    digits: int | None, reduction: Reduction, columns: Sequence[int], x: list[arb], z: list[arb], z_hat: list[arb]
) -> arb:
    """The finite objective. Quadrature is dear, so it gets no more bits than those digits turn out to need."""
    generator, most = reduction.problem.generator, ctx.prec
    for side, end in enumerate(reduction.ends):
        if end is not None and any(value == end and j not in reduction.kept for j, value in reduction.fixed.items()):
            require(integrable_growth(generator, side) is not None, "the objective is not shown to be finite")
    wanted = most if digits is None or generator.potential else 4 * digits + 64
    bits, value = wanted, NAN
    while True:
        bits, coarser = min(2 * bits, most), value
        with ctx.workprec(bits):
            value = objective(reduction, Curve(generator), columns, x, z, z_hat)
        is_stuck = coarser.is_finite() and 2 * value.rad() > coarser.rad()  # the width is that of x
        if bits == most or (value.is_finite() and (is_stuck or value.rel_accuracy_bits() >= wanted)):
            require(value.is_finite(), "the objective is not shown to be finite")
            return value
