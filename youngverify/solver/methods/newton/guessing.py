"""Guesses at the active set, from ever more precise solutions of the dual."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import ceil, log2

import numpy as np
from flint import arb, ctx, fmpq

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.problems.active import ActiveSet, Tie, assumed
from youngverify.solver.methods.newton.bounded_dual import ArbBoundedDual, BoundedDual, DoubleBoundedDual, DualPoint
from youngverify.solver.methods.newton.semismooth import error, maximise
from youngverify.solver.methods.newton.step_count import Steps
from youngverify.solver.presolve.redundancy import dependencies
from youngverify.solver.system.doubles import Array, Real
from youngverify.solver.system.reduced import System

_STEPS = 150  # at one precision; more means that there is no solution, or none within its reach
_EASY_SPREAD = 16


@dataclass(frozen=True)
class Guess:
    """`y` solves the smooth system roughly, and is scaled as that system describes."""

    active: ActiveSet
    smooth: System
    y: Array
    bits: int


class Guesser:
    """`y` is the latest iterate, and `is_near` says whether it nearly solves the dual."""

    def __init__(self, system: System, steps: Steps) -> None:
        self.system, self._steps = system, steps
        self.y: Array = np.zeros(len(system.rows))
        self.is_near = False

    def in_doubles(self) -> list[Guess]:
        with np.errstate(all="ignore"):
            dual = DoubleBoundedDual(self.system)
            spread = np.abs(dual.z_hat).max() if dual.z_hat.size and dual.curve.is_exponential(dual.z_hat) else 0
            stages = ceil(log2(spread / _EASY_SPREAD)) if 2 * _EASY_SPREAD < spread < 2.0**50 else 0
            for stage in range(stages, -1, -1):
                dual.share = 2.0**-stage
                point = dual.at(2 * self.y) or dual.at(self.y)
                if point is None:
                    return []
                point = maximise(
                    dual, point, 1e-4 if stage else 1e-14, _STEPS, lambda y: self._steps(self.system, y, "in doubles")
                )
                self.y, self.is_near = point.y, error(dual, point) < (0.05 if stage else 1e-4)
                if not self.is_near:
                    return []
            assert point
            return list(self._guesses(dual, point, 1e-10, 53))

    def in_arb(self, bits: int) -> list[Guess]:
        with ctx.workprec(2 * bits + 64):
            dual = ArbBoundedDual(self.system)
            point = dual.at(dual.settle(self.y)) if self.is_near else None
            point = point or dual.at(dual.settle(np.zeros(len(self.y))))
            if point is None:
                return []
            point = maximise(
                dual, point, arb(2) ** -bits, _STEPS, lambda y: self._steps(self.system, y, f"at {ctx.prec} bits")
            )
            self.y, self.is_near = point.y, error(dual, point) < 1e-4
            return list(self._guesses(dual, point, arb(2) ** -(bits // 2), bits)) if self.is_near else []

    def _guesses(self, dual: BoundedDual, point: DualPoint, tolerance: Real, bits: int) -> Iterator[Guess]:
        """What nearly touches is first taken to touch, and then not."""
        first, second = (self._touching(dual, point, reach) for reach in (tolerance, 0 * tolerance))
        for active in (first, second) if first != second else (first,):
            with suppress(NotEstablished):  # the rows that it makes redundant contradict each other
                yield self._guess(active, point.y, bits)

    def _touching(self, dual: BoundedDual, point: DualPoint, tolerance: Real) -> ActiveSet:
        reach = tolerance * point.z_size
        low = dual.settle(point.z + reach) >= dual.kinks[0]
        high = dual.settle(point.z - reach) <= dual.kinks[1]
        low, high = low & ~(point.z <= dual.kinks[1]), high & (~low | (point.z <= dual.kinks[1]))
        is_slack = dual.signed & (point.y == 0) & (dual.settle(point.residual + tolerance * point.residual_size) < 0)
        columns, rows = (np.array(places, dtype=int) for places in (self.system.columns, self.system.rows))
        return ActiveSet((columns[low].tolist(), columns[high].tolist()), rows[is_slack].tolist())

    def _guess(self, active: ActiveSet, y: Array, bits: int) -> Guess:
        reduction = self.system.reduction
        found = dependencies(assumed(reduction, active))
        active = ActiveSet(active.resting, active.slack, [Tie(row, weights, fmpq(0)) for row, weights in found.items()])
        smooth = System(assumed(reduction, active))
        with ctx.workprec(2 * bits + 64):
            by_row = list(map(arb, self.system.multipliers(list(map(arb, y)))))
            for tie in active.ties:
                amount = by_row[tie.row] / tie.weights[tie.row]
                for i, weight in tie.weights.items():
                    by_row[i] -= amount * weight
            start = [float(by_row[i] / shrink) for i, shrink in zip(smooth.rows, smooth.shrink, strict=True)]
        return Guess(active, smooth, np.array(start), bits)
