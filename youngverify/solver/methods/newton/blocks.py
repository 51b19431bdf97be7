"""Newton's method under kl where the solution spans more orders of magnitude than a common precision can.

The rows are rebased on the heaviest entries. Each then says that two sums of positive terms are equal, and the
logarithm of their ratio is nearly linear in y, and as well scaled for a row of tiny entries as for any other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from flint import arb, arb_mat, ctx
from scipy import sparse

from youngverify.algorithms.stalling import Stalled
from youngverify.kernel.exact.balls import log2
from youngverify.kernel.exact.matrices import Matrix, Sparse
from youngverify.kernel.problems.terms import per_weight
from youngverify.solver.methods.newton.duals import ArbDual
from youngverify.solver.methods.newton.method import largest_bits
from youngverify.solver.methods.newton.step_count import Steps
from youngverify.solver.system.doubles import Array, Doubles, heaviest_basis, unit_rows
from youngverify.solver.system.reduced import System

_WIDE_SPREAD = 350  # in ẑ; about 512 bits in x
_MOST_SPREAD_BITS = 1300  # an exponent of x is printed with at most 400 digits
_MOST_WORK = 2 * 10**7  # rows times columns
_STAGE_STEPS, _LONGEST_STRIDE = 40, 24


class OutOfReach(Stalled):
    """No other method would get further."""


def _spread(system: System) -> arb:
    with ctx.workprec(64):
        return max((abs(z).mid() for z in system.z_hat), default=arb(0))


def suits(system: System) -> bool:
    is_small = 0 < system.matrix.height * system.matrix.width <= _MOST_WORK
    return is_small and system.curve.is_kl and _spread(system) > _WIDE_SPREAD


def _levels(values: Sequence[arb]) -> Doubles:
    """log₂ of positive values, with every gap that is too wide for doubles narrowed to one that still is."""
    exponents = list(map(log2, values))
    distinct = sorted(set(exponents))
    narrowed = dict(
        zip(distinct, accumulate((min(b - a, 4096) for a, b in pairwise(distinct)), initial=0), strict=True)
    )
    mantissas = [float(value * arb(2) ** -exponent) for value, exponent in zip(values, exponents, strict=True)]
    return np.array([narrowed[exponent] for exponent in exponents]) + np.log2(mantissas)


def _part(matrix: Matrix, sign: int) -> Sparse:
    kept = ([(j, sign * n) for j, n in zip(*row, strict=True) if sign * n > 0] for row in matrix.rows())
    return Sparse((([j for j, _ in row], [n for _, n in row]) for row in kept), matrix.width, matrix.denominator)


@dataclass(frozen=True)
class _Balance:
    """`y` is not scaled. `sides` are the two sums of each row, and `misfit` the logarithms of their ratios."""

    y: list[arb]
    x: list[arb]
    sides: list[list[arb]]
    misfit: list[arb]

    @property
    def size(self) -> arb:
        return sum((entry * entry for entry in self.misfit), arb(0)).sqrt().mid()


class _RebasedDual:
    """The equations on one basis."""

    def __init__(self, system: System) -> None:
        self.system, self._parts = system, [_part(system.matrix, sign) for sign in (1, -1)]
        self._doubles = sparse.coo_array(sparse.diags_array(np.ldexp(1.0, system.exponents)) @ system.doubles)

    def pushes(self, y: Sequence[arb]) -> list[arb]:
        return self.system.matrix.transposed_times(y)

    def at(self, y: Sequence[arb], share: arb) -> _Balance:
        system, y = self.system, [entry.mid() for entry in y]
        shift = per_weight(system.problem, system.columns, self.pushes(y))
        x = [(-1 - share * z - moved).exp() for z, moved in zip(system.z_hat, shift, strict=True)]
        sides = [
            [total + max(0, -sign * target) for total, target in zip(part.times(x), system.targets, strict=True)]
            for part, sign in zip(self._parts, (1, -1), strict=True)
        ]
        misfit = [(above / below).log() for above, below in zip(*sides, strict=True)]
        if not all(entry.is_finite() for entry in misfit) or not all(entry > 0 for entry in x):
            raise Stalled("a rebased row cannot be balanced")
        return _Balance(y, x, sides, [entry.mid() for entry in misfit])

    def jacobian(self, point: _Balance) -> Doubles:
        entries, width = self._doubles, len(point.x)
        levels = _levels([*point.x, *point.sides[0], *point.sides[1]])
        totals = levels[width + entries.row + np.where(entries.data < 0, entries.shape[0], 0)]
        shares = entries.data * np.exp2(levels[entries.col] - totals) * self.system.inverse_weights[entries.col]
        return (sparse.csr_array((shares, (entries.row, entries.col)), entries.shape) @ entries.T).toarray()

    def is_outweighed(self, point: _Balance) -> bool:
        """Whether some row has an entry far heavier than its own."""
        levels, entries = _levels(point.x), self._doubles
        return bool((levels[entries.col] - levels[np.array(self.system.basis)][entries.row]).max() > 6)


def _step(inverse: Doubles, misfit: list[arb]) -> list[arb]:
    unit = arb(2) ** largest_bits(misfit)
    return [unit * entry for entry in (inverse @ np.array([float(entry / unit) for entry in misfit])).tolist()]


class RebasedNewton:
    """A method that certification can drive. `system` changes with the basis until `start` has returned."""

    def __init__(self, system: System, steps: Steps) -> None:
        self.system, self._plain, self._steps = system, system, steps
        self._columns = unit_rows(system.matrix)[0]
        self._spread_bits = log2(_spread(system))
        self.precision, self.condition_bits = 128 + self._spread_bits, 0
        self.y: Array = np.zeros(len(system.rows))
        self._dual: _RebasedDual | None = None

    @property
    def iterations(self) -> int:
        return self._steps.count

    def approx_inverse(self) -> arb_mat | None:
        return None

    def start(self) -> None:
        """Raises the share of ẑ to 1. y ends up linear in that share, so the strides grow while predictions hold."""
        if self._spread_bits > _MOST_SPREAD_BITS:
            raise OutOfReach("the exponents of the solution would have more than 400 digits")
        with ctx.workprec(self.precision), np.errstate(all="ignore"):
            level, stride = min(0, 2 - self._spread_bits), 1
            earlier, (latest, _) = None, self._stage([arb(0)] * len(self.system.columns), level, patient=True)
            while level < 0:
                stride = min(stride, -level)
                guess = [2**stride * push for push in latest]
                if earlier:
                    ratio = (arb(2) ** stride - 1) / (1 - arb(2) ** (earlier[0] - level))
                    guess = [new + ratio * (new - old) for new, old in zip(latest, earlier[1], strict=True)]
                solved, miss = self._stage(guess, level + stride, patient=stride == 1)
                if not solved:
                    stride //= 2
                    continue
                earlier, latest, level = (level, latest), solved, level + stride
                stride = min(2 * stride, _LONGEST_STRIDE) if miss < 0.5 else stride

    def _stage(self, pushes: list[arb], level: int, patient: bool) -> tuple[list[arb], arb]:
        """Aᵀy at the share 2^level, and how far off the start was. Unless patient, a poor start gives nothing."""
        share = arb(2) ** level
        dual, point = self._on_a_heavy_basis(pushes, share)
        miss = point.size
        if not patient and miss > 30:
            return [], miss
        for _ in range(_STAGE_STEPS):
            if point.size < 1e-11:
                return dual.pushes(point.y), miss
            step, length = _step(self._inverse(dual, point), point.misfit), arb(1)
            while (
                not (trial := dual.at([a + length * b for a, b in zip(point.y, step, strict=True)], share)).size
                < point.size
            ):
                length /= 2
                if length < 1e-6:
                    raise Stalled("the line search found no better point")
            point = trial
            if dual.is_outweighed(point):
                dual, point = self._on_a_heavy_basis(dual.pushes(point.y), share)
            self._count(point, "on a heavy basis")
        raise Stalled("the rebased equations do not converge")

    def _on_a_heavy_basis(self, pushes: list[arb], share: arb) -> tuple[_RebasedDual, _Balance]:
        if dual := self._dual:
            point = dual.at([pushes[j] for j in dual.system.basis], share)
            if not dual.is_outweighed(point):
                return dual, self._taken(point)
        plain = self._plain
        shift = per_weight(plain.problem, plain.columns, pushes)
        z = [(share * start + moved).mid() for start, moved in zip(plain.z_hat, shift, strict=True)]
        basis = heaviest_basis(self._columns, sorted(range(len(z)), key=z.__getitem__))
        if len(basis) < len(plain.rows):
            raise Stalled("the rows are too near to dependent to be rebased")
        self.system = System(plain.reduction, basis)
        self._dual = dual = _RebasedDual(self.system)
        return dual, self._taken(dual.at([pushes[j] for j in basis], share))

    def _inverse(self, dual: _RebasedDual, point: _Balance) -> Doubles:
        jacobian = dual.jacobian(point)
        condition = np.linalg.cond(jacobian, 1) if np.isfinite(jacobian).all() else np.inf
        if not condition < 2.0**40:
            raise Stalled("the rebased Jacobian is nearly singular")
        self.condition_bits = int(np.log2(condition)) + len(point.x).bit_length()
        return np.linalg.inv(jacobian).astype(float)

    def _taken(self, point: _Balance) -> _Balance:
        self.y = ArbDual.settle([entry / shrink for entry, shrink in zip(point.y, self.system.shrink, strict=True)])
        return point

    def _count(self, point: _Balance, note: str) -> None:
        self._taken(point)
        self._steps(self.system, self.y, note)

    def approach(self, accuracy: int) -> None:
        dual = self._dual
        assert dual
        accuracy += max(0, *self.system.exponents)
        self.precision = max(self.precision, accuracy + self._spread_bits + self.condition_bits + 64)
        with ctx.workprec(self.precision), np.errstate(all="ignore"):
            point = dual.at(self.system.unscaled(list(self.y)), arb(1))
            inverse, previous = self._inverse(dual, point), None
            while (size := largest_bits(step := _step(inverse, point.misfit))) >= -accuracy:
                if previous is not None and size >= previous:
                    raise Stalled("the rebased steps stop shrinking")
                point, previous = dual.at([a + b for a, b in zip(point.y, step, strict=True)], arb(1)), size
                self._count(point, f"{max(0, int(-size * 0.301)):,} digits")
