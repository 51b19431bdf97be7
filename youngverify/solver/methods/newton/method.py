"""Newton's method on the dual: in doubles where they serve, then to any accuracy with residuals in Arb."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from flint import arb, arb_mat, ctx

from youngverify.algorithms.stalling import OutOfBudget, Stalled
from youngverify.kernel import limits
from youngverify.kernel.exact.balls import log2
from youngverify.solver.methods.newton.duals import ArbDual, DoubleDual, Iterate, NeedsPrecision
from youngverify.solver.methods.newton.jacobian import DoubleJacobian
from youngverify.solver.methods.newton.line_search import Continuation
from youngverify.solver.methods.newton.step_count import Steps
from youngverify.solver.system.decimals import in_steps
from youngverify.solver.system.doubles import Array
from youngverify.solver.system.reduced import System

_WARM_STEPS = 150
_USUAL_STEPS = 8
_DOUBLE_STEPS = 80  # a stage; more means that the solution is on the boundary or out of reach of doubles
_CHORD_START = 160  # bits that steps with the Jacobian in doubles always gain first
_CHORD_GAIN = 49  # bits in one step, if the Jacobian is well conditioned
_CHORD_REACH = 104  # the last step gained at most half as many bits, and so will the next
_CLAMPED_BITS = 4096  # with entries held at an end, needing more than this to spare means a singular Jacobian


def largest_bits(vector: Array | list[arb]) -> int:
    """log₂ of the largest entry, and far below any accuracy for a zero vector."""
    return max((log2(entry) for entry in vector if not entry.is_zero()), default=-4 * limits.PRECISION_BITS)


def _chord_bits(system: System) -> int:
    """The accuracy beyond which steps that double it, each with a factorisation, beat steps that add 45 bits."""
    residual_cost = system.doubles.size + 30 * system.matrix.width
    return max(4 * _CHORD_START, 128 * system.matrix.height**3 // residual_cost)


class Newton:
    """`y` is scaled as System describes. `precision` and `condition_bits` tell the kernel how to test it."""

    def __init__(self, system: System, steps: Steps) -> None:
        self.system, self._steps = system, steps
        self.precision, self.condition_bits = 128, 0
        self.y: Array = np.zeros(len(system.rows))
        self._chord: DoubleJacobian | None = None
        self._arb = ArbDual(system)
        self._accuracy = self._spread = 0.0
        self._clamped_limit = _CLAMPED_BITS
        self._path = Continuation(0.0, self.y)
        self._is_impatient = False
        self._is_warm, self._most_bits, self._own_steps = False, limits.PRECISION_BITS, 0

    def begin_at(self, y: Array, most_bits: int) -> None:
        """For a guess at an active set, which starts near its solution if it has one, and is given up early if not."""
        self.y, self._is_warm, self._most_bits = y, True, most_bits

    def give_up_beyond(self, most_bits: int) -> None:
        """Where φ may be flat the dual may have a cusp, which neither more steps nor more bits would mend."""
        self._is_impatient, self._most_bits = True, most_bits

    @property
    def iterations(self) -> int:
        return self._steps.count

    def _count(self, y: Array, note: str) -> None:
        self._steps(self.system, y, note)
        self.y, self._own_steps = y, self._own_steps + 1
        if (self._is_warm or self._is_impatient) and self._own_steps > _WARM_STEPS + self.precision // 8:
            raise Stalled(f"Newton's method makes no headway in {self._own_steps:,} steps")

    def start_in_doubles(self, if_slow: Callable[[Array], None] | None = None) -> bool:
        """Whether doubles found the solution and can refine it. `if_slow` sees y now and then in a long stage."""
        if not self.system.rows:
            return True
        with np.errstate(all="ignore"):
            dual = DoubleDual(self.system)
            if not self._is_warm and dual.curve.is_exponential(dual.z_hat):
                self._spread = float(np.abs(dual.z_hat).max())
            self._path = Continuation(self._spread, self.y)
            steps: dict[float, int] = {}

            def on_step(point: Iterate) -> None:
                self._count(point.y, "in doubles")
                steps[dual.share] = steps.get(dual.share, 0) + 1
                if if_slow and steps[dual.share] % _USUAL_STEPS == 0:
                    if_slow(point.y)
                if steps[dual.share] > _DOUBLE_STEPS:
                    raise Stalled("doubles do not converge")

            try:
                point = self._path.run(dual, 1e-7, on_step, lambda: dual.jacobian.is_reliable)
                dual.direction(point)
                if not dual.is_met(point):
                    return False
            except OutOfBudget:
                raise
            except Stalled:
                return False
        self._chord = dual.jacobian if dual.jacobian.is_reliable else None
        self.condition_bits = dual.jacobian.condition_bits
        return self._chord is not None

    def start_in_arb(self) -> None:
        """Goes on from where doubles were last sound, and raises the precision whenever the Jacobian asks for it."""
        self._chord = None
        self._path.rewind()
        while True:
            try:
                with ctx.workprec(self.precision):
                    point = self._path.run(self._arb, 1e-7, lambda p: self._count(p.y, f"at {ctx.prec} bits"))
                    self._arb.direction(point)
                self.condition_bits = self._arb.condition_bits
                return
            except NeedsPrecision as need:
                self._raise_precision(need.bits)

    def _raise_precision(self, bits: int) -> None:
        self.precision = max(bits, self.precision * 3 // 2)
        size = self.system.matrix.height**3 + 100 * self.system.matrix.width
        if self._arb.is_clamped and self.precision > self._clamped_limit:
            raise Stalled("more precision does not make the Jacobian regular")
        if self._is_impatient and self.precision > self._most_bits:
            raise Stalled(f"phi may be flat at the solution, whose digits {self._most_bits:,} bits do not find")
        if self.precision > self._most_bits or self.precision * size > 2**39:
            raise Stalled(f"the equations need more than {self.precision:,} bits, beyond the limit for their size")

    def approach(self, accuracy: int) -> None:
        """Makes each entry of y right to within 2^−accuracy."""
        self.y = ArbDual.settle(self.y)
        guard = 32 + self.condition_bits + max(0, largest_bits(self.y))
        if self.system.is_large:  # each word counts, and most of all the third, which Arb has to allocate
            guard = 6 + self._chord.lost_bits + max(0, largest_bits(self.y)) if self._chord else guard
            self.precision = in_steps(max(self.precision, accuracy + guard))
            self.system.equations.prepare(self.precision)
        self.precision = max(self.precision, accuracy + guard)
        self._clamped_limit = 2 * accuracy + _CLAMPED_BITS
        self._most_bits = min(limits.PRECISION_BITS, max(self._most_bits, 2 * self.precision))
        while self.system.rows:
            with suppress(NeedsPrecision):
                if self._refine(accuracy, self.precision - accuracy):
                    return
            if self._chord and self.precision > accuracy + 2 * guard + 256:
                self.start_in_arb()
            else:
                self._raise_precision(0)

    def _refine(self, accuracy: int, guard: int) -> bool:
        """False when the steps stop shrinking."""
        x: list[arb] = []
        is_large = self.system.is_large
        previous, chord_all_the_way = None, self._chord and accuracy <= _chord_bits(self.system)
        while True:
            use_chord = self._chord and (chord_all_the_way or self._accuracy < _CHORD_START)
            if chord_all_the_way:
                aim = min(accuracy, max(int(self._accuracy), 8) + _CHORD_REACH) if is_large else accuracy
            else:
                aim = min(accuracy, 4 * (_CHORD_START if use_chord else int(max(self._accuracy, 32))))
            with ctx.workprec(aim + guard):
                step, x = (self._chord_step(), x) if use_chord else self._full_step(x)
                size = largest_bits(step)
                if size < -accuracy:
                    return True
                if previous is not None and size > previous - 2 and size > -aim:
                    return False
                self._count(ArbDual.settle(self.y + step), f"{max(0, int(-size * 0.301)):,} digits")
            # The kernel takes the residual anyway, so a large system trusts the rate of its steps.
            if is_large and use_chord and self._chord and aim == accuracy:
                gain = _CHORD_GAIN - self._chord.lost_bits if previous is None else previous - size - 4
                if gain - size > accuracy:
                    self._accuracy = accuracy
                    return True
            self._accuracy, previous = -size, size

    def _chord_step(self) -> Array:
        assert self._chord
        residual = self.system.residual(list(self.y))
        if not all(entry.is_finite() for entry in residual):
            raise NeedsPrecision(0)
        unit = arb(2) ** largest_bits(residual)
        with np.errstate(all="ignore"):
            step = self._chord.solve(np.array([float(entry / unit) for entry in residual]))
        if not np.isfinite(step).all():
            raise NeedsPrecision(0)
        return np.array([unit * entry for entry in step.tolist()], dtype=object)

    def _full_step(self, guesses: list[arb]) -> tuple[Array, list[arb]]:
        point = self._arb.at(self.y, np.array(guesses, dtype=object) if guesses else None)
        if point is None:
            raise NeedsPrecision(0)
        with ctx.workprec(min(ctx.prec, ctx.prec // 2 + self.condition_bits + 64)):
            return self._arb.solve(point, list(point.residual)), list(point.x)

    def approx_inverse(self) -> arb_mat | None:
        """The inverse of the unscaled Jacobian, where doubles hold it."""
        if self._chord is None or self.condition_bits > 60:
            return None
        with np.errstate(all="ignore"):
            scale = np.ldexp(1.0, -np.array(self.system.exponents))
            inverse = self._chord.inverse() * scale * scale[:, None]
        sound = np.isfinite(inverse).all() and inverse.diagonal().min() > 1e-250
        return arb_mat(*inverse.shape, inverse.ravel().tolist()) if sound else None
