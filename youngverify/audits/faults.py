"""What kind of wrong an answer is: outside the domain, past a bound, off a row, or only short of the optimum."""

from collections.abc import Iterator
from functools import cached_property
from operator import gt, lt, sub

from flint import arb

from youngverify.audits.answers import AnswerErrors, shown
from youngverify.audits.excess import excess_objective, rises
from youngverify.audits.fast_comparisons import Mask, above, absolute_sums, places, sketch
from youngverify.audits.points import AnswerPoint
from youngverify.kernel.exact.balls import NAN
from youngverify.kernel.problems.terms import starting_duals


class Faults:
    def __init__(self, comparison: AnswerErrors) -> None:
        self._comparison, self._solution, self._point = comparison, comparison.solution, AnswerPoint(comparison)

    @cached_property
    def _stray(self) -> int | None:
        return min(places(self._comparison.is_failing & self._solution.is_absent), default=None)

    @cached_property
    def _misses(self) -> list[arb]:
        """By how much each row is missed. Where the targets were reconciled, the new ones count."""
        problem = self._solution.problem
        misses = map(sub, problem.matrix.times(self._point.x), problem.targets)
        return [miss if miss > 0 or (i < problem.equations and miss < 0) else arb(0) for i, miss in enumerate(misses)]

    @cached_property
    def _overshoots(self) -> list[dict[int, arb]]:
        """For the lower and the upper bounds, by column, how far an entry lies beyond."""
        problem, x = self._solution.problem, self._point.x
        return [
            {j: abs(x[j] - bound) for j, bound in enumerate(bounds) if bound is not None and is_beyond(x[j], bound)}
            for bounds, is_beyond in ((problem.lower, lt), (problem.upper, gt))
        ]

    @property
    def residual(self) -> arb:
        beyond = (self._solution.in_users_units(*item) for side in self._overshoots for item in side.items())
        strays = map(self._comparison.x.__getitem__, places(self._solution.is_absent & ~self._comparison.is_exact))
        return max(map(abs, (*self._misses, *beyond, *strays)), key=arb.mid, default=arb(0))

    @property
    def excess_objective(self) -> arb:
        return excess_objective(self._point) if self._stray is None else NAN

    def _infinite_terms(self) -> Iterator[tuple[int, bool]]:
        """The failing columns at which the divergence is not finite, and whether their prior holds them."""
        solution, point = self._solution, self._point
        is_clear = point.clearly_inside(point.sketched)
        if solution.problem.prior:
            is_clear &= point.clearly_inside(solution.prior)
        suspects = point.failing(places(~is_clear))
        for start in range(0, len(suspects), 256):  # the first is often all that is wanted
            columns = suspects[start : start + 256]
            duals = starting_duals(solution.problem, solution.curve, columns)
            for j, z_hat, rise in zip(columns, duals, rises(point, columns), strict=True):
                if not (rise.is_finite() or (z_hat.is_finite() and point.is_inside(j, closed=False))):
                    yield j, not z_hat.is_finite()

    def diagnosis(self) -> tuple[str, str]:
        comparison, names = self._comparison, self._solution.names
        if not comparison.fails:
            return "correct", "every entry is within the tolerance"
        if message := self._outside_the_domain():
            return "out-of-domain", message
        if message := "; ".join(filter(None, [self._broken_bound(), self._broken_inequality(), self._missed_row()])):
            return "infeasible", message
        worst = comparison.worst
        found, true = shown(comparison.x[worst], 12), shown(self._solution.x[worst], 12)
        return "suboptimal", (
            f"the answer meets the constraints but is not the optimum: {names.place(worst)} is {found}, not {true}"
        )

    def _outside_the_domain(self) -> str:
        solution, generator = self._solution, self._solution.problem.generator
        if (place := self._stray) is not None:
            return f"{solution.names.place(place)} = {shown(self._comparison.x[place], 6)}, but {solution.why_absent}"
        for j, is_held in self._infinite_terms():
            entry = f"{solution.names.entry(j)} = {shown(solution.in_users_units(j, self._point.x[j]), 6)}"
            if is_held:
                return f"{entry}, but its prior lies on the boundary, so it has to stay there"
            if j < len(solution.statement.scale):
                ratio = f"the ratio {shown(self._point.x[j], 6)} to its design weight"
                if isinstance(generator.domain[1], float):
                    return f"{entry} does not keep the sign of its prior"
                return f"{entry} has {ratio}, outside the bounds {generator.readable_domain}"
            return f"{entry} is outside the domain {generator.readable_domain} of {generator.name}"
        return ""

    def _broken_bound(self) -> str:
        broken = {
            (j, side): beyond[j].mid()
            for side, beyond in enumerate(self._overshoots)
            for j in self._point.beyond_slack(list(beyond), sketch(list(beyond.values())), beyond.__getitem__)
        }
        if not broken:
            return ""
        j, side = max(broken, key=broken.__getitem__)
        [bound] = self._solution.names.bounds([], [j]) if side else self._solution.names.bounds([j], [])
        amount = abs(self._solution.in_users_units(j, broken[j, side]))
        return f"the answer breaks {bound} by {shown(amount, 3)}{_more(len(broken), 'bound')}"

    @cached_property
    def _is_violated(self) -> Mask:
        """Whether a row is missed by more than errors within the tolerance could explain."""
        point, matrix, sizes = self._point, self._solution.problem.matrix, list(map(abs, self._misses))

        def in_balls(i: int) -> bool:
            return not sizes[i].is_zero() and self._solution.exceeds(sizes[i], point.slack_of_row(i))

        slack, doubts = absolute_sums(matrix, point.sketched_slack), absolute_sums(matrix, point.doubts)
        return above(sketch(sizes), slack, in_balls, doubts)

    def _violated(self, rows: range) -> list[int]:
        """The worst first."""
        return sorted(
            filter(self._is_violated.__getitem__, rows), key=lambda i: abs(self._misses[i]).mid(), reverse=True
        )

    def _broken_inequality(self) -> str:
        problem = self._solution.problem
        if not (rows := self._violated(range(problem.equations, problem.matrix.height))):
            return ""
        name, amount = self._solution.names.target(rows[0]), shown(self._misses[rows[0]], 3)
        if not self._solution.statement.locate(rows[0])[0].limit:
            name = f"the inequality for {name}"
        return f"the answer breaks {name} by {amount}{_more(len(rows), 'limit')}"

    def _missed_row(self) -> str:
        if not (rows := self._violated(range(self._solution.problem.equations))):
            return ""
        return f"the answer misses {self._solution.names.target(rows[0])} by {shown(self._misses[rows[0]], 3)}"


def _more(count: int, kind: str) -> str:
    if count <= 1:
        return ""
    return f", and 1 more {kind}" if count == 2 else f", and {count - 1:,} more {kind}s"
