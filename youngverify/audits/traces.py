"""The first step of a trace that is not a Bregman projection.

A step from z to z′ = φ(x′) projects onto a set that holds every feasible point exactly when z′ − z lies in row(A)
and ⟨z′ − z, x′ − x*⟩ = 0. The second is the Pythagorean identity. A dual step is the mirror image.
Each iterate becomes a ball as wide as its rounding, and an identity breaks when its ball excludes 0.

Under weights, z′ − z stands for w·(z′ − z). A bound's multiplier may move φ(x) anywhere and a soft row's is not in x,
so there only what is left of feasibility is judged, and no length.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import sub

from flint import arb, arb_mat, fmpq_mat

from youngverify.algebra.spaces import echelon
from youngverify.audits.answers import SMALLEST, Tolerances, as_balls, shown
from youngverify.audits.fast_comparisons import places
from youngverify.audits.solution import Solution
from youngverify.files.problem.answers import Answer, Submission
from youngverify.kernel.exact.balls import NAN, ball
from youngverify.kernel.exact.margins import Margins
from youngverify.kernel.generators.approx_roots import Bracket, approx_root

Change = dict[int, arb]  # by column
_MEANINGS = {
    "finite": "an entry is not finite",
    "domain": "an entry lies outside the domain of phi",
    "dual-feasibility": "phi(x) moves in a direction that is no combination of the rows of A",
    "primal-feasibility": "x leaves the set where A x = b",
    "pythagorean": "the Pythagorean identity fails, so its length is not that of a projection",
}


@dataclass(frozen=True)
class TraceVerdict:
    steps: int
    unchecked: int = 0
    step: int | None = None
    identity: str | None = None
    message: str = ""


class _Broken(Exception):
    def __init__(self, identity: str, residual: arb = NAN, meaning: str = "") -> None:
        self.identity = identity
        amount = f" (off by {shown(abs(residual), 3)})" if residual.is_finite() else ""
        super().__init__((meaning or _MEANINGS[identity]) + amount)


@dataclass(frozen=True)
class _Iterate:
    """z has only the entries that say something: not those on the boundary, or lost to underflow."""

    x: list[arb]
    z: Change


def _require_zero(identity: str, residuals: Iterable[arb]) -> None:
    for residual in residuals:
        if not residual.contains(0):
            raise _Broken(identity, residual.mid())


class _Inspector:
    def __init__(self, solution: Solution, tolerances: Tolerances, noise: arb, in_doubles: bool) -> None:
        self.solution, self.noise, self.floor = solution, noise, SMALLEST if in_doubles else arb(0)
        problem, size = solution.problem, len(solution.statement.entries)
        self.start = {j: z for j, z in enumerate(solution.z_hat[:size]) if z.is_finite()}
        self._tolerances = tolerances
        self._held = {j: ball(value) for j, value in enumerate(problem.prior[:size]) if j not in self.start}
        self._bounded = {
            j for bounds in (problem.lower, problem.upper) for j, bound in enumerate(bounds) if bound is not None
        }
        self.knows_lengths = not (self._bounded or problem.inequalities or solution.statement.soft_rows)
        self._size = size
        self.goal = self._iterate([value.mid() for value in solution.point[:size]])
        self._off_row_space = lru_cache(maxsize=4)(self._row_space_test)

    def read(self, answer: Answer) -> _Iterate:
        if None in answer:
            raise _Broken("finite")
        solution, x = self.solution, as_balls(answer)
        for place in places(solution.is_absent):
            if abs(x[place]) > self._tolerances.allowance(arb(0), solution.scale):
                raise _Broken(
                    "domain", meaning=f"{solution.names.place(place)} = {shown(x[place], 6)}, but {solution.why_absent}"
                )
        iterate = self._iterate(values := [value.mid() for value in solution.lifted(x)[: self._size]])
        for j, prior in self._held.items():
            if abs(values[j] - prior) > self._tolerances.allowance(prior, self.solution.scale):
                entry = f"{self.solution.names.entry(j)} = {shown(values[j], 6)}"
                home = "a zero of the prior" if prior.is_zero() else "its prior on the boundary"
                raise _Broken("domain", meaning=f"{entry} has left {home}, where it has to stay")
        return iterate

    def _iterate(self, values: Sequence[arb]) -> _Iterate:
        curve, (low, high) = self.solution.curve, self.solution.curve.ends
        xs, zs = [], {}
        for j, value in enumerate(values):
            if (low is not None and value < low) or (high is not None and value > high):
                raise _Broken("domain")
            z, slope = curve.phi(value), curve.slope(value)
            radius = self.noise * abs(value) + self.floor
            if j in self.start and z.is_finite() and slope.is_finite():
                drift = self.noise * (abs(z) + abs(self.start[j]))
                z = curve.phi(arb(value, radius.upper())) + arb(0, drift.upper())
                radius += drift / abs(slope) if slope < 0 else 0
                if z.is_finite():
                    zs[j] = z
            xs.append(arb(value, radius.upper()))
        return _Iterate(xs, zs)

    def _row_space_test(self, columns: tuple[int, ...]) -> Callable[[Change], Iterable[arb]]:
        """Gives residuals that all vanish when a change on these columns is a combination of the rows."""
        problem = self.solution.problem
        if isinstance(matrix := problem.matrix, Margins):
            return lambda change: _cycle_sums({matrix.cells[j]: v for j, v in change.items()}, *matrix.table_shape)
        table = [row[j] for row in problem.matrix.table() for j in columns]
        pivots = echelon(fmpq_mat(problem.matrix.height, len(columns), table))
        basis = arb_mat(len(pivots), len(columns), [value for row in pivots.values() for value in row])

        def residuals(change: Change) -> Iterable[arb]:
            fitted = arb_mat(1, len(pivots), [change[columns[k]] for k in pivots]) * basis
            return (change[j] - fitted[0, k] for k, j in enumerate(columns))

        return residuals

    def _pushes(self, after: Change, before: Change) -> Change:
        return {j: (value - before[j]) * self.solution.weight(j) for j, value in after.items() if j in before}

    def require_dual_feasible(self, after: Change, before: Change) -> None:
        change = {j: value for j, value in self._pushes(after, before).items() if j not in self._bounded}
        _require_zero("dual-feasibility", self._off_row_space(tuple(change))(change))

    def require_primal_feasible(self, iterate: _Iterate) -> None:
        solution = self.solution
        errors, hard = list(map(sub, iterate.x, self.goal.x)), set(range(solution.problem.equations))
        rows = map(solution.rows.__getitem__, hard.difference(solution.statement.soft_rows))
        sums = (sum((a * errors[j] for j, a in row), arb(0)) for row in rows)
        _require_zero("primal-feasibility", sums)

    def side_of(self, first: _Iterate) -> str:
        """Which kind of algorithm can have started here."""
        try:
            self.require_dual_feasible(first.z, self.start)
        except _Broken as broken:
            try:
                self.require_primal_feasible(first)
            except _Broken:
                raise broken from None
            return "dual"
        return "primal"

    def step(self, side: str, before: _Iterate, after: _Iterate) -> bool:
        """Whether the step could be checked in full. Raises _Broken."""
        if side == "newton":
            self.require_dual_feasible(after.z, self.start)
            return False
        if side == "dual":
            self.require_primal_feasible(after)
            change, other = self._pushes(after.z, self.goal.z), before
        else:
            self.require_dual_feasible(after.z, before.z)
            change, other = self._pushes(after.z, before.z), self.goal
        if not self.knows_lengths:
            return False
        apart = [a - b for a, b in zip(after.x, other.x, strict=True)]
        negligible = self.noise**2 * self.solution.scale
        if any(abs(value) > negligible for j, value in enumerate(apart) if j not in change):
            return False
        residual = sum((value * apart[j] for j, value in change.items()), arb(0))
        if not residual.contains(0) and not (side == "primal" and self._is_sweep(before, after)):
            raise _Broken("pythagorean", residual.mid())
        return True

    def _is_sweep(self, before: _Iterate, after: _Iterate) -> bool:
        """Many loops record only after a projection on every row: in order, or a table's columns first."""
        rows, matrix = self.solution.rows, self.solution.problem.matrix
        for start in (0, *(matrix.table_shape[:1] if isinstance(matrix, Margins) else ())):
            order = rows[start:] + rows[:start]
            z = {j: value.mid() for j, value in before.z.items()}
            if all(self._project(z, row, after) for row in order) and all(
                abs(z[j] - value.mid()) <= 100 * (value.rad() + before.z[j].rad())
                for j, value in after.z.items()
                if j in z
            ):
                return True
        return False

    def _project(self, z: Change, row: Sequence[tuple[int, arb]], after: _Iterate) -> bool:
        curve, live = self.solution.curve, [(j, a) for j, a in row if j in z]
        if not any(j in after.z for j, _ in live):  # the row sends all its entries to the boundary
            for j, _ in live:
                del z[j]
            return True
        target = sum((a * (self.solution.point[j] - (0 if j in z else after.x[j].mid())) for j, a in row), arb(0))
        along = {j: a / self.solution.weight(j) for j, a in live}

        def misfit(t: arb) -> tuple[arb, arb]:
            moved = [(a, along[j], z[j] + t * along[j]) for j, a in live]
            images = [(a, a * d, at, curve.psi(at)) for a, d, at in moved]
            value = sum((a * x for a, _, _, x in images), -target)
            slope = -sum((both * curve.weight(at, x) for _, both, at, x in images), arb(0))
            return NAN if not value.is_finite() else arb(0) if value.contains(0) else value.mid(), slope.mid()

        length = approx_root(misfit, Bracket(None, None, arb(1)), arb(0), arb.mid)
        if length is not None:
            z.update((j, (z[j] + length * d).mid()) for j, d in along.items())
        return length is not None


def _cycle_sums(change: Change, height: int, width: int) -> Iterable[arb]:
    """What is left of change[i][j] − u[i] − v[j], with u and v read off a spanning forest of the cells."""
    cells: list[list[tuple[int, int]]] = [[] for _ in range(height + width)]
    for cell in change:
        row, column = cell // width, height + cell % width
        cells[row].append((column, cell))
        cells[column].append((row, cell))
    level: dict[int, arb] = {}
    for root in range(height):
        queue = [] if root in level else [root]
        level.setdefault(root, arb(0))
        for line in queue:
            for other, cell in cells[line]:
                if other not in level:
                    level[other] = change[cell] - level[line]
                    queue.append(other)
    return (value - level[cell // width] - level[height + cell % width] for cell, value in change.items())


def inspect_trace(solution: Solution, trace: Submission, tolerances: Tolerances, projections: bool) -> TraceVerdict:
    """Steps count from 0: the entries of a plain array, or the `steps` of our own format."""
    noise = arb(10) ** (3 - trace.digits) if trace.digits else (tolerances.rtol / 100).max(arb(1e-14)).min(arb(1e-4))
    inspector = _Inspector(solution, tolerances, noise, in_doubles=not trace.digits)
    index, unchecked = 0, 0
    try:
        latest = {side: inspector.read(x) for side, x in (trace.starts or {}).items()}
        if "primal" in latest:
            inspector.require_dual_feasible(latest["primal"].z, inspector.start)
        side = "" if projections else "newton"
        for index, answer in enumerate(trace.iterates):
            iterate = inspector.read(answer)
            side = trace.sides[index] if trace.sides else side or inspector.side_of(iterate)
            unchecked += not inspector.step(side, latest.get(side, iterate), iterate)
            latest[side] = iterate
    except _Broken as broken:
        message = f"step {index} is not a Bregman projection: {broken}"
        return TraceVerdict(len(trace.iterates), unchecked, index, broken.identity, message)
    if not inspector.knows_lengths:
        message = "no step breaks an identity; with bounds, inequalities or soft rows, lengths are not judged"
        return TraceVerdict(len(trace.iterates), unchecked, message=message)
    return TraceVerdict(len(trace.iterates), unchecked, message=_all_is_well(len(trace.iterates), unchecked, side))


def _all_is_well(count: int, unchecked: int, side: str) -> str:
    if side == "newton":
        return f"all {count:,} iterates are dual feasible; the lengths of such steps are not judged"
    if unchecked:
        return f"no step breaks an identity, but {unchecked:,} of {count:,} have entries too near the boundary to tell"
    return f"all {count:,} steps are Bregman projections"
