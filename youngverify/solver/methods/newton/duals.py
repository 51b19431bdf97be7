"""The dual function and its Newton direction, in doubles and in Arb's floating point."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import add
from random import Random

import numpy as np
from flint import arb, arb_mat, ctx

from youngverify.algorithms.stalling import Stalled
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.balls import log2, nonzero
from youngverify.kernel.problems.box import rounded_jacobian
from youngverify.solver.methods.newton.jacobian import DoubleJacobian, Gram
from youngverify.solver.system.doubles import Array, DoubleCurve, Real
from youngverify.solver.system.reduced import System


@dataclass(frozen=True)
class Iterate:
    y: Array
    x: Array
    weights: Array
    residual: Array

    @classmethod
    def of_balls(cls, y: Array, x: Sequence[arb], weights: Sequence[arb], residual: Sequence[arb]) -> "Iterate":
        return cls(y, *(np.array(values, dtype=object) for values in (x, weights, residual)))


class NeedsPrecision(Exception):
    def __init__(self, bits: int) -> None:
        self.bits = bits


class DoubleDual:
    """`share` blends the start: z = share·ẑ + Aᵀy, which continuation raises to 1."""

    one: Real = np.float64(1)

    def __init__(self, system: System) -> None:
        self.matrix, self.share = system.doubles, 1.0
        self._transposed, self._inverse_weights = self.matrix.T, system.inverse_weights
        with ctx.workprec(64):
            self.curve = DoubleCurve(system.curve)
            self.targets = np.array([float(target) for target in system.unscaled(system.targets)])
        self.z_hat, self._gram = system.z_hat_in_doubles, Gram(self.matrix)

    @staticmethod
    def settle(values: Array) -> Array:
        return values

    def at(self, y: Array, guesses: Array | None = None) -> Iterate | None:
        x, weights = self.curve.psi(self.share * self.z_hat + self._transposed @ y * self._inverse_weights)
        weights = weights * self._inverse_weights
        residual = self.matrix @ x - self.targets
        return Iterate(y, x, weights, residual) if np.isfinite(residual).all() and np.isfinite(y).all() else None

    def direction(self, point: Iterate) -> Array:
        clamped = point.weights == 0
        floor = np.where(clamped & self.curve.clamps, 1e-10 * (point.weights.max() or 1.0), 0.0)
        self.jacobian = DoubleJacobian(self._gram, point.weights + floor)
        return self.jacobian.solve(point.residual)

    def change(self, old: Iterate, new: Iterate) -> float:
        """The largest relative change of a weight, which is what makes the equation nonlinear.

        A leap from one end of the domain to the other changes no weight, and counts as the largest change.
        """
        if self.curve.clamps and np.any((old.weights + new.weights == 0) & (old.x != new.x)):
            return 1.0
        return float(np.max(np.abs(new.weights - old.weights) / (np.maximum(old.weights, new.weights) + 1e-300)))

    def is_met(self, point: Iterate) -> bool:
        """Whether the equations nearly hold. Where y has run far off, a large residual can pass for noise."""
        size = np.abs(point.x) + point.weights / self._inverse_weights
        return bool(np.all(np.abs(point.residual) <= 1e-4 * (abs(self.matrix) @ size)))

    def is_noise(self, point: Iterate) -> bool:
        """Whether the residual is no more than the rounding error in it."""
        size = np.abs(self.share * self.z_hat) / self._inverse_weights + abs(self._transposed) @ np.abs(point.y)
        return bool(
            np.all(np.abs(point.residual) <= 1e-14 * (abs(self.matrix) @ (np.abs(point.x) + point.weights * size)))
        )


class ArbDual:
    """The same at the precision in force, on arrays of exact balls."""

    one: Real = arb(1)

    def __init__(self, system: System) -> None:
        self.system, self.share = system, 1.0
        self.condition_bits, self.is_clamped = 0, False
        draw = Random(0)
        self._probe = [draw.uniform(-1, 1) for _ in system.rows]

    @staticmethod
    def settle(values: Iterable[Real]) -> Array:
        return np.array([arb(entry).mid() for entry in values], dtype=object)

    def at(self, y: Array, guesses: Array | None = None) -> Iterate | None:
        system, curve = self.system, self.system.curve
        start = system.z_hat if self.share == 1 else [z * self.share for z in system.z_hat]
        z = list(map(add, start, system.shift(list(y))))
        x = list(map(curve.psi, z) if guesses is None else map(curve.psi, z, guesses))
        residual = system.misfit(x)
        if not all(entry.is_finite() for entry in residual):
            return None
        weights = [w.mid() if w.is_finite() else arb(0) for w in system.slopes(z, x)]
        return Iterate.of_balls(y, x, weights, residual)

    def direction(self, point: Iterate) -> Array:
        step = self.solve(point, list(point.residual))
        # Precision must cover the conditioning, and the digits that cancel in the residual.
        blur, total = sum(entry.rad() for entry in point.residual), sum(point.weights, arb(0))
        lost = max(0, log2(blur / total) + ctx.prec) if blur > 0 and total > 0 else 0
        if self.condition_bits + min(lost, ctx.prec // 2) + 48 > ctx.prec:
            raise NeedsPrecision(min(self.condition_bits + lost + 96, 4 * ctx.prec))
        return step

    def solve(self, point: Iterate, right: list[arb]) -> Array:
        system, size = self.system, len(right)
        self.is_clamped = any(weight.is_zero() for weight in point.weights)
        floor = nonzero(max(point.weights), arb(1)) * arb(2) ** -(ctx.prec // 3)
        weights = [nonzero(weight, floor) for weight in point.weights]
        try:
            jacobian, _ = rounded_jacobian(system.matrix, weights, ctx.prec)
        except NotEstablished as error:
            raise Stalled(str(error)) from None
        scaled = [s * t * jacobian[i, j] for i, s in enumerate(system.shrink) for j, t in enumerate(system.shrink)]
        both = arb_mat([[entry.mid(), probe] for entry, probe in zip(right, self._probe, strict=True)])
        solved = arb_mat(size, size, scaled).solve(both, nonstop=True, algorithm="approx").tolist()
        if not all(entry.is_finite() for row in solved for entry in row):
            raise NeedsPrecision(2 * ctx.prec)
        self.condition_bits = max(0, log2(sum(abs(row[1]) for row in solved) * sum(weights, arb(0))))
        return np.array([row[0].mid() for row in solved], dtype=object)

    def change(self, old: Iterate, new: Iterate) -> float:
        return max(
            float(abs(b - a) / max(a, b)) if a + b > 0 else float(not p.overlaps(q))
            for a, b, p, q in zip(old.weights, new.weights, old.x, new.x, strict=True)
        )

    def is_noise(self, point: Iterate) -> bool:
        return all(entry.contains(0) for entry in point.residual)
