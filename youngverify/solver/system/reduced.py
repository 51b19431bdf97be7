"""The rows that remain after presolve, on the free entries: A ψ(ẑ + Aᵀy/w) = b, or ≤ b on an open inequality."""

from collections.abc import Callable, Sequence
from functools import cached_property
from operator import add, sub

import numpy as np
from flint import arb, ctx, fmpq

from youngverify.kernel.exact.balls import Value
from youngverify.kernel.exact.numbers import Vector, to_float
from youngverify.kernel.exact.vectors import taken
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.problems.equations import Equations
from youngverify.kernel.problems.rebasing import rebased
from youngverify.kernel.problems.reduction import Reduction
from youngverify.kernel.problems.terms import duals_of, per_weight, starting_duals
from youngverify.solver.system.doubles import DoubleCurve, Doubles, in_doubles, unit_rows

Progress = Callable[[str], None]
_LARGE_ENTRIES, _LARGE_ROWS = 5_000, 100


class System:
    """Row i has entries of about 2^exponents[i]. Solvers work with rows of about 1, and with y scaled to match.

    With a `basis` the rows are the rebased ones.
    """

    def __init__(self, reduction: Reduction, basis: Sequence[int] = ()) -> None:
        self.reduction, self.problem, self.basis = reduction, reduction.problem, basis
        self.equations = equations = Equations(reduction)
        self.rows, self.columns = equations.rows, equations.columns
        self.matrix, self.targets = equations.matrix, equations.targets
        self._change = rebased(self.matrix, self.targets, basis) if basis else None
        if self._change:
            self.matrix, self.targets = self._change.matrix, self._change.targets
        self.doubles, self.exponents = unit_rows(self.matrix)
        self.shrink = [arb(2) ** -exponent for exponent in self.exponents]
        self._precision = 0

    @cached_property
    def has_limits(self) -> bool:
        """Whether there is an inequality, or a free entry with a bound inside the domain."""
        return bool(self.reduction.open_rows or self.reduction.bounded(0) or self.reduction.bounded(1))

    @cached_property
    def inverse_weights(self) -> Doubles:
        weights = self.problem.weights
        if self.is_large and weights:
            return 1 / in_doubles(taken(weights, self.columns))
        return np.array([to_float(1 / weights[j]) for j in self.columns]) if weights else np.ones(len(self.columns))

    @cached_property
    def is_large(self) -> bool:
        """Whether a call to Arb for each entry is worth avoiding."""
        return bool(self.rows) and (self.doubles.size > _LARGE_ENTRIES or len(self.rows) > _LARGE_ROWS)

    def duals_in_doubles(self, points: Vector) -> Doubles:
        """φ there. NumPy has the first try at a large system."""
        with ctx.workprec(64), np.errstate(all="ignore"):
            curve = self.curve
            duals = np.array(DoubleCurve(curve).phi(in_doubles(points)) if self.is_large else np.nan, dtype=float)
            duals = np.broadcast_to(duals, len(points)).copy()
            missed = np.flatnonzero(~np.isfinite(duals))
            duals[missed] = list(map(float, duals_of(curve, taken(points, missed.tolist()))))
        return duals

    @cached_property
    def z_hat_in_doubles(self) -> Doubles:
        if not self.is_large:
            with ctx.workprec(64):
                return np.array(list(map(float, self.z_hat)))
        prior, tilt = (vector and taken(vector, self.columns) for vector in (self.problem.prior, self.problem.tilt))
        with np.errstate(all="ignore"):
            return (self.duals_in_doubles(prior) if prior else 0) + (in_doubles(tilt) if tilt else np.zeros(1))

    def _follow_precision(self) -> None:
        if self._precision != ctx.prec:
            self._precision = ctx.prec
            self._curve = Curve(self.problem.generator)
            self._z_hat: list[arb] | None = None

    @property
    def curve(self) -> Curve:
        self._follow_precision()
        return self._curve

    @property
    def z_hat(self) -> list[arb]:
        self._follow_precision()
        if self._z_hat is None:
            self._z_hat = starting_duals(self.problem, self._curve, self.columns)
        return self._z_hat

    def unscaled(self, y: Sequence[arb]) -> list[arb]:
        return [factor * entry for factor, entry in zip(self.shrink, y, strict=True)]

    def shift(self, y: Sequence[arb]) -> list[arb]:
        return per_weight(self.problem, self.columns, self.matrix.transposed_times(self.unscaled(y)))

    def slopes(self, z: Sequence[arb], x: Sequence[arb]) -> list[arb]:
        """How fast each entry of x falls as its entry of Aᵀy rises."""
        return per_weight(self.problem, self.columns, list(map(self.curve.weight, z, x)))

    def entries(self, y: Sequence[arb]) -> list[arb]:
        """x on the free columns, clipped to the bounds."""
        z, curve = list(map(add, self.z_hat, self.shift(y))), self.curve
        if self.has_limits:
            for k, j in enumerate(self.columns):
                for clip, end in ((arb.min, self.reduction.lows[j]), (arb.max, self.reduction.highs[j])):
                    if end is not None and (kink := curve.dual(end)).is_finite():
                        z[k] = clip(z[k], kink)
        return list(map(curve.psi, z))

    def multipliers(self, y: Sequence[arb]) -> list[Value]:
        """For all the rows of the problem."""
        unscaled = self._change.inverse.transposed_times(self.unscaled(y)) if self._change else self.unscaled(y)
        by_row = dict(zip(self.rows, unscaled, strict=True))
        return [by_row.get(i, fmpq(0)) for i in range(self.problem.matrix.height)]

    def misfit(self, x: Sequence[arb]) -> list[arb]:
        return self.unscaled(list(map(sub, self.matrix.times(x), self.targets)))

    def residual(self, y: Sequence[arb]) -> list[arb]:
        """Scaled, for a system that is not rebased."""
        return self.unscaled(self.equations.at(self.unscaled(y)).residual)
