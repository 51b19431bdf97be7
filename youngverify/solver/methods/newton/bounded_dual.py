"""The dual of a problem with bounds and inequalities, in doubles and in Arb's floating point.

A bound clips ψ, so the dual is still concave and has a gradient, but its curvature jumps at each kink.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import add
from typing import Protocol

import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.problems.box import rounded_jacobian
from youngverify.solver.methods.newton.duals import ArbDual
from youngverify.solver.system.doubles import Array, DoubleCurve, ends_in_doubles, indices, weighted_gram
from youngverify.solver.system.reduced import System


@dataclass(frozen=True)
class DualPoint:
    """Sizes are those of the terms in a sum, so rounding error is in proportion to them."""

    y: Array
    z: Array
    z_size: Array
    slopes: Array  # 0 where an entry is clipped
    unclipped_slopes: Array
    residual: Array
    residual_size: Array
    row_size: Array  # without the rounding of z, which grows as y runs off


class BoundedDual(Protocol):
    """`kinks` are the values of z at which each entry meets its low and its high end, or NaN if it never does."""

    signed: Array  # by row: whether its multiplier has to be ≥ 0
    kinks: tuple[Array, Array]
    noise: float | arb

    def settle(self, values: Array) -> Array: ...

    def at(self, y: Array) -> DualPoint | None: ...

    def gram(self, slopes: Array) -> Array: ...

    def gram_diagonal(self, slopes: Array) -> Array: ...

    def solve(self, matrix: Array, right: Array) -> Array: ...

    def curvature(self, point: DualPoint, direction: Array) -> float | arb: ...


def _signed(system: System) -> Array:
    return np.array([i in system.reduction.open_rows for i in system.rows], dtype=bool)


def _ends(system: System) -> list[list[fmpq | None]]:
    return [[ends[j] for j in system.columns] for ends in (system.reduction.lows, system.reduction.highs)]


def _kinks(curve: Curve, ends: Sequence[fmpq | None]) -> list[arb]:
    values = (arb("nan") if end is None else curve.dual(end) for end in ends)
    return [value.mid() if value.is_finite() else arb("nan") for value in values]


class DoubleBoundedDual:
    """`share` blends the start, as in DoubleDual."""

    noise: float | arb = np.float64(2.0**-52)  # NumPy's doubles overflow without raising

    def __init__(self, system: System) -> None:
        self.signed, self.share = _signed(system), 1.0
        self._matrix, self._sizes, self._inverse_weights = system.doubles, abs(system.doubles), system.inverse_weights
        self._ends = [side[indices(system.columns)] for side in ends_in_doubles(system.reduction)]
        with ctx.workprec(64):
            self.curve = DoubleCurve(system.curve)
            self._targets = np.array([float(target) for target in system.unscaled(system.targets)])
            self.z_hat = system.z_hat_in_doubles
            self.kinks = self._kinks(system, 0), self._kinks(system, 1)

    def _kinks(self, system: System, side: int) -> Array:
        """NumPy has the first try at a large system."""
        reduction, kinks = system.reduction, np.full(system.problem.matrix.width, np.nan)
        bounded, ends = indices(reduction.bounded(side)), (reduction.lows, reduction.highs)[side]
        found = np.broadcast_to(self.curve.phi(ends_in_doubles(reduction)[side][bounded]), len(bounded))
        kinks[:] = float(*_kinks(system.curve, [reduction.ends[side]]))
        kinks[bounded] = found if system.is_large else np.nan
        missed = bounded[~np.isfinite(kinks[bounded])]
        kinks[missed] = list(map(float, _kinks(system.curve, [ends[j] for j in missed.tolist()])))
        return kinks[indices(system.columns)]

    def settle(self, values: Array) -> Array:
        return values

    def at(self, y: Array) -> DualPoint | None:
        start, (low, high) = self.share * self.z_hat, self.kinks
        z = start + self._matrix.T @ y * self._inverse_weights
        x, slopes = self.curve.psi(np.fmax(np.fmin(z, low), high))
        x = np.where(z >= low, self._ends[0], np.where(z <= high, self._ends[1], x))
        residual = self._matrix @ x - self._targets
        if not (np.isfinite(residual).all() and np.isfinite(x).all() and np.isfinite(y).all()):
            return None
        slopes = np.where(np.isfinite(slopes), slopes, 0.0)
        moving = np.where((z >= low) | (z <= high), 0.0, slopes)
        z_size = np.abs(start) + self._sizes.T @ np.abs(y) * self._inverse_weights
        row_size = self._sizes @ np.abs(x) + np.abs(self._targets)
        size, per_weight = row_size + self._sizes @ (moving * z_size), self._inverse_weights
        return DualPoint(y, z, z_size, moving * per_weight, slopes * per_weight, residual, size, row_size)

    def gram(self, slopes: Array) -> Array:
        return weighted_gram(self._matrix, slopes)

    def gram_diagonal(self, slopes: Array) -> Array:
        return self._sizes**2 @ slopes

    def solve(self, matrix: Array, right: Array) -> Array:
        scale = matrix.diagonal() ** -0.5
        try:
            return scale * np.linalg.solve(matrix * scale * scale[:, None], scale * right)
        except np.linalg.LinAlgError:
            return scale * scale * right

    def curvature(self, point: DualPoint, direction: Array) -> float:
        return float(point.slopes @ (self._matrix.T @ direction) ** 2)


class ArbBoundedDual:
    """Made for the precision in force."""

    def __init__(self, system: System) -> None:
        self.system, self.signed, self.noise = system, _signed(system), arb(2) ** -ctx.prec
        self._ends = _ends(system)
        low, high = (np.array(_kinks(system.curve, side), dtype=object) for side in self._ends)
        self.kinks = low, high

    def settle(self, values: Array | list[arb]) -> Array:
        return ArbDual.settle(values)

    def _sizes(self, values: Sequence[arb]) -> Array:
        return np.array([(abs(value) + value.rad() / self.noise).mid() for value in values], dtype=object)

    def at(self, y: Array) -> DualPoint | None:
        system, curve = self.system, self.system.curve
        blur = 1 + arb(0, self.noise)  # so that each ball's radius tells the size of its terms
        z = list(map(add, system.z_hat, system.shift([entry * blur for entry in y])))
        x, clipped, places = [], [], []
        for value, *limits in zip(z, *self.kinks, *self._ends, strict=True):
            side = 0 if value.mid() >= limits[0] else 1 if value.mid() <= limits[1] else None
            x.append(curve.psi(value) if side is None else arb(limits[2 + side]) * blur)
            places.append(value if side is None else limits[side])
            clipped.append(side is not None)
        residual = system.misfit(x)
        if not all(entry.is_finite() for entry in (*residual, *x)):
            return None
        slopes = self.settle([slope if slope.is_finite() else arb(0) for slope in system.slopes(places, x)])
        moving = np.where(clipped, arb(0), slopes)
        sizes = self._sizes(residual), self._sizes(system.misfit([entry.mid() * blur for entry in x]))
        return DualPoint(y, self.settle(z), self._sizes(z), moving, slopes, self.settle(residual), *sizes)

    def gram(self, slopes: Array) -> Array:
        jacobian, shrink = rounded_jacobian(self.system.matrix, list(slopes), ctx.prec)[0], self.system.shrink
        scaled = [[(s * t * jacobian[i, k]).mid() for k, t in enumerate(shrink)] for i, s in enumerate(shrink)]
        return np.array(scaled, dtype=object)

    def gram_diagonal(self, slopes: Array) -> Array:
        return self.gram(slopes).diagonal()

    def solve(self, matrix: Array, right: Array) -> Array:
        solved = arb_mat(matrix.tolist()).solve(arb_mat(len(right), 1, list(right)), nonstop=True, algorithm="approx")
        is_finite = all(entry.is_finite() for entry in solved.entries())
        return self.settle(solved.entries() if is_finite else right / matrix.diagonal())

    def curvature(self, point: DualPoint, direction: Array) -> arb:
        pushes = self.system.matrix.transposed_times(self.system.unscaled(list(direction)))
        return sum((slope * push * push for slope, push in zip(point.slopes, pushes, strict=True)), arb(0)).mid()
