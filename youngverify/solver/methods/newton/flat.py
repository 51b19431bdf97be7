"""Newton's method on x itself, for a solution at which φ is flat. There ψ has no finite slope, and the dual a cusp."""

from collections.abc import Sequence
from functools import lru_cache
from operator import add, mul

import numpy as np
from flint import arb, arb_mat, ctx

from youngverify.algorithms.stalling import Stalled
from youngverify.kernel.exact.balls import Value, nonzero
from youngverify.kernel.generators.formula import derivative
from youngverify.kernel.generators.generator import Generator
from youngverify.kernel.generators.monotonicity import sign_on
from youngverify.kernel.problems.terms import per_weight
from youngverify.solver.methods.newton.duals import ArbDual, DoubleDual, Iterate, NeedsPrecision
from youngverify.solver.methods.newton.method import largest_bits
from youngverify.solver.methods.newton.step_count import Steps
from youngverify.solver.system.doubles import Array
from youngverify.solver.system.reduced import System

_PATIENCE = 60  # steps without a smaller one
_STEEP = 1e3  # a slope of ψ
_MOST_BITS = 2**18


@lru_cache(maxsize=256)
def may_be_flat(generator: Generator) -> bool:
    return sign_on(derivative(generator.phi), *generator.domain) >= 0


def is_near_a_flat_point(system: System, y: Array) -> bool:
    if not may_be_flat(system.problem.generator):
        return False
    with np.errstate(all="ignore"):
        point = DoubleDual(system).at(y)
    return point is None or not np.all((point.weights > 0) & (point.weights < _STEEP * system.inverse_weights))


class PrimalNewton:
    """`x` is on the free columns. `y` is scaled as System describes."""

    def __init__(self, system: System, steps: Steps, y: Array) -> None:
        self.system, self._steps, self._dual = system, steps, ArbDual(system)
        self.precision, self.condition_bits, self.y = 256, 0, ArbDual.settle(y)
        self.x: list[arb] = []

    @property
    def iterations(self) -> int:
        return self._steps.count

    def approx_inverse(self) -> arb_mat | None:
        return None

    def estimates(self, accuracy: int) -> tuple[Sequence[Value], Sequence[Value]]:
        system, blur = self.system, arb(0, arb(2) ** -accuracy)
        x = system.reduction.fixed | {j: value + blur for j, value in zip(system.columns, self.x, strict=True)}
        return [x[j] for j in range(len(x))], system.multipliers([entry + blur for entry in self.y])

    def approach(self, accuracy: int) -> None:
        """Rounding error moves a flat entry by its root, so the precision grows until the steps get that small."""
        self.precision = max(self.precision, 2 * accuracy)
        while self.precision <= min(_MOST_BITS, 32 * accuracy):
            with ctx.workprec(self.precision):
                if self._iterate(accuracy):
                    return
            self.precision *= 2
        raise Stalled("phi is too flat at the solution for its digits to be found")

    def _iterate(self, accuracy: int) -> bool:
        self.x = self.x or self._start()
        previous: list[arb] = []
        ratio, least, idle = arb(0), None, 0
        while idle < _PATIENCE:
            step = self._step()
            size = largest_bits(step)
            if size < -accuracy:
                return True
            least, idle = (size, 0) if least is None or size < least else (least, idle + 1)
            earlier, ratio = ratio, _ratio(step, previous)
            # Towards a flat point the steps shrink by a fixed ratio, so their sum is known: Aitken's leap.
            leaps = 0.4 < ratio < 0.99 and abs(ratio - earlier) < 1e-3
            self._move(step, 1 / (1 - ratio) if leaps else arb(1))
            previous = [] if leaps else step
            self._steps(self.system, self.y, f"{max(0, int(-size * 0.301)):,} digits")
        return False

    def _start(self) -> list[arb]:
        """Where ψ cannot be enclosed, z is at a flat point, and a little beside it will do."""
        system = self.system
        z = map(add, system.z_hat, system.shift(list(self.y)))
        x = [system.curve.psi((value + (abs(value) + 1) * 2.0**-70).mid()).mid() for value in z]
        if not all(value.is_finite() for value in x):
            raise Stalled("psi has no finite value at the starting point")
        return x

    def _step(self) -> list[arb]:
        system, curve = self.system, self.system.curve
        curvatures = [abs(curve.slope(value)).mid() for value in self.x]
        floor = max(arb(1), *curvatures) * arb(2) ** -(3 * ctx.prec // 4)
        slopes = [1 / max(curvature, floor) for curvature in curvatures]
        duals = [curve.phi(value) - start for value, start in zip(self.x, system.z_hat, strict=True)]

        def step() -> list[arb]:
            misses = (dual - moved for dual, moved in zip(duals, system.shift(list(self.y)), strict=True))
            return [(slope * miss.mid()).mid() for slope, miss in zip(slopes, misses, strict=True)]

        weights = per_weight(system.problem, system.columns, slopes)
        for _ in range(2 if system.rows else 0):  # the second round mends what the conditioning cost the first
            residual = system.misfit(list(map(add, self.x, step())))
            try:
                change = self._dual.solve(Iterate.of_balls(self.y, self.x, weights, residual), residual)
            except NeedsPrecision:
                raise Stalled("the Jacobian is singular where phi is flat") from None
            self.y = ArbDual.settle(self.y + change)
        return step()

    def _move(self, step: list[arb], length: arb) -> None:
        """From a flat point a full step can go very far, so it is cut to the size of x and to the domain."""
        reach = max(arb(1), *map(abs, self.x)) / max(map(abs, step))
        length, (low, high) = min(length, reach).mid(), self.system.curve.ends
        for _ in range(200):
            x = [(value + length * move).mid() for value, move in zip(self.x, step, strict=True)]
            if (low is None or min(x) > low) and (high is None or max(x) < high):
                self.x = x
                return
            length /= 2
        raise Stalled("the steps lead out of the domain")


def _ratio(step: list[arb], previous: list[arb]) -> arb:
    return (sum(map(mul, step, previous), arb(0)) / nonzero(sum(map(mul, previous, previous), arb(0)), arb(1))).mid()
