"""An answer as a point of the general problem, with the slack that the tolerance gives to each column and row."""

from collections.abc import Callable
from functools import cache, cached_property
from itertools import compress

import numpy as np
from flint import arb

from youngverify.audits.answers import AnswerErrors
from youngverify.audits.fast_comparisons import Mask, above, absolute_sums, clearly_above, factors, sketch
from youngverify.kernel.generators.curve import INWARDS
from youngverify.solver.system.doubles import Doubles, indices


class AnswerPoint:
    def __init__(self, comparison: AnswerErrors) -> None:
        self.comparison, self.solution = comparison, comparison.solution
        self.x = self.solution.lifted(comparison.x)
        self.slack = cache(self._slack)

    @cached_property
    def sketched(self) -> Doubles:
        return sketch(self.x)

    @cached_property
    def true_sizes(self) -> Doubles:
        solution = self.solution
        return solution.sizes if solution.point is solution.x else np.abs(sketch(solution.point))

    @cached_property
    def _units(self) -> Doubles:
        return sketch(self.solution.units)

    def _in_columns(self, values: Doubles) -> Doubles:
        values = values[indices(self.solution.statement.entries)]
        return values * factors(1 / self._units) if self.solution.units else values

    def _with_totals(self, sizes: Doubles) -> Doubles:
        """Bounds for every column, from bounds for the entries of x."""
        sizes, soft = np.abs(self._in_columns(sizes)), list(self.solution.statement.soft_rows)
        if not soft:
            return sizes
        return np.append(sizes, absolute_sums(self.solution.problem.matrix, np.pad(sizes, (0, len(soft))))[soft])

    @cached_property
    def sketched_errors(self) -> Doubles:
        errors = self._in_columns(self.comparison.sketched_errors)
        return np.append(errors, sketch(list(map(self.error, range(len(errors), len(self.x))))))

    @cached_property
    def sketched_slack(self) -> Doubles:
        comparison = self.comparison
        rtol = factors(sketch([comparison.tolerances.rtol]))
        return self._with_totals(comparison.allowances + rtol * np.abs(comparison.sketched_errors))

    @cached_property
    def doubts(self) -> Doubles:
        """How far the reference's error can move a column's error or its slack."""
        rtol = factors(sketch([self.comparison.tolerances.rtol]))
        return self._with_totals((1 + 2 * rtol) * self.comparison.doubts)

    def error(self, j: int) -> arb:
        return self.x[j] - self.solution.point[j] * (1 + self.solution.doubt)

    def _slack(self, j: int) -> arb:
        comparison, statement, units = self.comparison, self.solution.statement, self.solution.units
        if j >= (count := len(statement.entries)):
            row = self.solution.row(statement.soft_rows[j - count])
            return sum((abs(a) * self.slack(k) for k, a in row if k < count), arb(0))
        place = statement.entries[j]
        slack = comparison.allowance(place) + comparison.tolerances.rtol * abs(comparison.error(place))
        slack += self.solution.doubt * self.solution.x[place]
        return slack / abs(units[j]) if units else slack

    def slack_of_row(self, i: int) -> arb:
        return sum((abs(a) * self.slack(j) for j, a in self.solution.row(i)), arb(0))

    def beyond_slack(self, columns: list[int], sizes: Doubles, size: Callable[[int], arb]) -> list[int]:
        """Those of the columns whose size is more than their slack."""

        def in_balls(k: int) -> bool:
            return self.solution.exceeds(size(columns[k]), self.slack(columns[k]))

        if not columns:
            return []
        return list(compress(columns, above(sizes, self.sketched_slack[columns], in_balls, self.doubts[columns])))

    def failing(self, columns: list[int]) -> list[int]:
        return self.beyond_slack(columns, np.abs(self.sketched_errors[columns]), lambda j: abs(self.error(j)))

    def is_inside(self, j: int, closed: bool) -> bool:
        low, high = self.solution.curve.ends
        gaps = [self.x[j] - low if low is not None else 1, high - self.x[j] if high is not None else 1]
        return not any(gap < 0 for gap in gaps) if closed else all(gap > 0 for gap in gaps)

    def _clear_of_ends(self, values: Doubles, sign: int) -> Mask:
        ends = [
            (sign * way, end) for way, end in zip(INWARDS, self.solution.curve.ends, strict=True) if end is not None
        ]
        sides = [clearly_above(way * values, way * sketch([end])) for way, end in ends]
        return np.array(sides, dtype=bool).reshape(len(ends), len(values))

    def clearly_inside(self, values: Doubles) -> Mask:
        return np.logical_and.reduce(self._clear_of_ends(values, 1))

    @property
    def clearly_outside(self) -> Mask:
        return np.logical_or.reduce(self._clear_of_ends(self.sketched, -1))
