"""A row action algorithm as a method that certification can drive. Newton's step only measures its error."""

from dataclasses import replace
from operator import sub

import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from youngverify.algebra.simplex import OutOfWork
from youngverify.algorithms.mp_curve import to_arb
from youngverify.algorithms.row_action import Instance, LeftTheDomain, RowAction
from youngverify.algorithms.stalling import OutOfBudget, Stalled
from youngverify.kernel.exact.balls import log2
from youngverify.solver.methods.newton.duals import ArbDual, NeedsPrecision
from youngverify.solver.methods.newton.method import largest_bits
from youngverify.solver.observer import Observer
from youngverify.solver.presolve.boundary import exact_interior
from youngverify.solver.presolve.reducing import SIMPLEX_BUDGET
from youngverify.solver.system.doubles import Array
from youngverify.solver.system.reduced import System

FIRST_BITS = 128
_MOST_EXTRA_BITS = 2**14


def default_budget(digits: int) -> int:
    return max(10_000, 200 * digits)


def instance_of(system: System, needs_x_hat: bool) -> Instance:
    problem = system.problem
    x_hat: list[fmpq] | None = list(problem.interior)
    if needs_x_hat and not x_hat and system.columns:
        try:
            x_hat = exact_interior(system, SIMPLEX_BUDGET)[0]
        except OutOfWork:
            x_hat = None
    if x_hat is None:
        raise Stalled("no strictly feasible starting point was found")
    reduction = system.reduction
    z_hat, prior, weights = (
        [values[j] for j in system.columns] if values else []
        for values in (problem.tilt, problem.prior, problem.weights)
    )
    lower, upper = (
        [None if limits[j] == end else limits[j] for j in system.columns]
        for limits, end in zip((reduction.lows, reduction.highs), reduction.ends, strict=True)
    )
    table, order = (
        system.matrix.table(),
        sorted(range(len(system.rows)), key=lambda k: system.rows[k] in reduction.open_rows),
    )
    rows, targets = [table[k] for k in order], [system.targets[k] for k in order]
    instance = Instance(problem.generator, rows, targets, x_hat, z_hat, prior, weights=weights)
    return replace(instance, inequalities=len(reduction.open_rows), lower=lower, upper=upper)


class RowActionMethod:
    """It sweeps the `whole` system. Its error is measured on the `smooth` one, which an active set leaves of that."""

    def __init__(self, whole: System, smooth: System, run: RowAction, budget: int, observer: Observer) -> None:
        self._whole, self.system, self._budget, self._observer = whole, smooth, budget, observer
        self.run, self._record = run, observer.step_recorder(whole, run.instance)
        self.precision, self.condition_bits = FIRST_BITS, 0
        self.y: Array = np.array([arb(0)] * len(smooth.rows), dtype=object)
        self._dual = ArbDual(smooth)
        self._free = [k for k, j in enumerate(whole.columns) if j not in smooth.reduction.fixed]

    @property
    def iterations(self) -> int:
        return self.run.sweeps

    def approx_inverse(self) -> arb_mat | None:
        return None

    def approach(self, accuracy: int) -> None:
        while True:
            try:
                return self._sweep_until(accuracy)
            except LeftTheDomain:
                if self.precision > accuracy + _MOST_EXTRA_BITS:
                    raise
                self.precision *= 4
                self.run = RowAction(self.run.instance, self.run.method, self.precision)
                self._record = self._observer.step_recorder(self._whole, self.run.instance)

    def _sweep_until(self, accuracy: int) -> None:
        extra, previous = 48, None
        while True:
            bits = accuracy + extra + self.condition_bits + max(0, largest_bits(self.y))
            if bits > self.run.curve.mp.prec:
                self.precision = max(self.precision, bits + 16)
                self.run = RowAction(self.run.instance, self.run.method, self.precision, resume=self.run)
            error = self._error_bits()
            if error is not None and error < -accuracy:
                return
            if self.run.sweeps >= self._budget:
                raise OutOfBudget(f"the budget of {self._budget:,} sweeps ran out")
            if previous == self.run.pair:
                extra *= 2  # the steps have sunk into rounding error
                if extra > _MOST_EXTRA_BITS:
                    raise Stalled("the steps no longer move the iterate")
            previous = self.run.pair
            self._observer.progress(f"sweep {self.run.sweeps:,}, {max(0, int(-(error or 0) * 0.301)):,} digits")
            for step in self.run.steps(min(1 + self.run.sweeps // 16, self._budget - self.run.sweeps)):
                self._record(step)

    def follow_paper_rule(self, epsilon: fmpq, bits: int) -> bool:
        """Whether the printed stopping rule fired within the budget."""
        self.precision = max(self.precision, bits, 2 * epsilon.height_bits() + 64)
        self.run = RowAction(self.run.instance, self.run.method, self.precision)
        fired = self.run.run_paper_rule(self.run.curve.number(epsilon), self._budget, self._record)
        self._error_bits()
        return fired

    def _error_bits(self) -> int | None:
        """log₂ of the estimated error in y, for the worse half of the algorithm."""
        if not self.system.rows:
            return largest_bits([])
        errors = []
        with ctx.workprec(self.precision):
            for side in reversed(self.run.sides.values()):
                z = list(map(side.pair[1].__getitem__, self._free))
                if not all(self.run.curve.mp.isfinite(entry) for entry in z):
                    raise LeftTheDomain("the iterate left the domain")
                self.y = self._multipliers(list(map(to_arb, z)))
                point = self._dual.at(self.y)
                if point is None:
                    return None
                try:
                    errors.append(largest_bits(self._dual.solve(point, list(point.residual))))
                except NeedsPrecision:
                    return None
        if max(errors) < -8:
            self.condition_bits = self._dual.condition_bits
        return max(errors)

    def _multipliers(self, z: list[arb]) -> Array:
        """The y that brings Aᵀy nearest to w·(z − ẑ), scaled as System describes."""
        system, size = self.system, len(self.system.rows)
        gram = arb_mat(system.matrix.gram([1] * system.matrix.width)) / system.matrix.denominator**2
        moves, weights = list(map(sub, z, system.z_hat)), system.problem.weights
        right = system.matrix.times(
            [m * weights[j] for j, m in zip(system.columns, moves, strict=True)] if weights else moves
        )
        with ctx.workprec(2 * ctx.prec + 2 * max(abs(log2(gram[i, i])) for i in range(size))):
            y = gram.solve(arb_mat(size, 1, right), algorithm="approx").entries()
        return ArbDual.settle([entry / shrink for entry, shrink in zip(y, system.shrink, strict=True)])
