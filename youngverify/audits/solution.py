"""The certified solution as an audit uses it, and the way from the user's x to the general problem."""

from functools import cached_property
from math import floor
from operator import truediv

import numpy as np
from flint import arb, ctx, fmpq

from youngverify.audits.fast_comparisons import TINY, Mask, exact_zeros, places, sketch, sketch_of_exact
from youngverify.files.problem import names_of, statement_of
from youngverify.kernel.exact.balls import nonzero
from youngverify.kernel.exact.vectors import as_balls, in_bulk
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.problems.terms import starting_duals
from youngverify.solver.results.reference import Reference, enclosed_solution
from youngverify.solver.system.doubles import Doubles, indices


class NeedsDigits(Exception):
    """A verdict or a figure would depend on the error of a short reference."""


class Solution:
    """A certified optimal reference, in balls at the precision in force.

    `x` is the user's. `point` is the same in the general problem, whose columns the other members count.
    `doubt` is a ball round 0 that holds the relative error of every entry. A reference with fewer than `digits`
    stands in for one that has them, for as long as that can make no difference.
    """

    def __init__(self, reference: Reference, digits: int) -> None:
        self.statement, self.digits, self.names = statement_of(reference.problem), digits, names_of(reference.problem)
        values, self.problem = enclosed_solution(reference)
        self.curve, self._is_short = Curve(self.problem.generator), reference.digits < digits
        self.x: list[arb] = in_bulk(lambda part: [v if type(v) is arb else arb(v) for v in part], values)
        self.sizes = np.abs(sketch(self.x))
        bits = np.fromiter(map(arb.rel_accuracy_bits, self.x), float, len(self.x))
        for j in places(bits <= 0):  # a certified value has its digits unless it may be 0
            self.require_digits(False)
            self.x[j], self.sizes[j] = arb(0), 0
        self.is_zero = exact_zeros(self.sizes, self.x)
        if self._is_short:
            self.doubt = arb(0, 1) * arb(2) ** -int(bits.min(initial=ctx.prec - 64))
        else:
            self.doubt = arb(0, 1) * arb(10) ** (1 - digits)
        self.doubt_in_doubles = max(float(self.doubt.upper()), 1e-100)

    def require_digits(self, is_known: bool) -> None:
        if self._is_short and not is_known:
            raise NeedsDigits

    def exceeds(self, size: arb, limit: arb) -> bool:
        """What all the digits leave open counts in favour of the answer."""
        self.require_digits(size > limit or size <= limit)
        return bool(size > limit)

    @cached_property
    def scale(self) -> arb:
        top = self.sizes.max()
        largest = max(abs(self.x[j]).mid() for j in (places(self.sizes == top) if top > TINY else range(len(self.x))))
        if not largest.is_zero():
            return largest
        return nonzero(arb(max(map(abs, self.problem.prior), default=0)).mid(), arb(1))

    @cached_property
    def point(self) -> list[arb]:
        return self.lifted(self.x)

    @cached_property
    def prior(self) -> Doubles:
        return sketch_of_exact(self.problem.prior)

    @cached_property
    def z_hat(self) -> list[arb]:
        return starting_duals(self.problem, self.curve, range(self.problem.matrix.width))

    def row(self, index: int) -> list[tuple[int, arb]]:
        matrix = self.problem.matrix
        return [(j, arb(fmpq(n, matrix.denominator))) for j, n in zip(*matrix.row(index), strict=True) if n]

    @cached_property
    def rows(self) -> list[list[tuple[int, arb]]]:
        return list(map(self.row, range(self.problem.matrix.height)))

    @cached_property
    def units(self) -> list[arb]:
        return as_balls(self.statement.scale)

    def lifted(self, x: list[arb]) -> list[arb]:
        """The point of the general problem that stands for the user's x, with the totals of the soft rows."""
        statement = self.statement
        point = x if statement.places is None else list(map(x.__getitem__, statement.places))
        point = list(map(truediv, point, self.units)) if self.units else point
        if not statement.soft_rows:
            return point
        totals = self.problem.matrix.times(point + [arb(0)] * len(statement.soft_rows))
        return point + [totals[i] for i in statement.soft_rows]

    @cached_property
    def is_absent(self) -> Mask:
        """Whether the form keeps an entry of x at 0."""
        is_absent = np.ones(self.statement.size, bool)
        is_absent[indices(self.statement.entries)] = False
        return is_absent

    @property
    def why_absent(self) -> str:
        return f"it has to be 0, as {self.statement.why_absent}"

    def in_users_units(self, column: int, value: arb) -> arb:
        return value * self.units[column] if column < len(self.units) else value

    def weight(self, column: int) -> arb:
        return arb(self.problem.weights[column] if self.problem.weights else 1)

    def correct_digits(self, relative_error: arb) -> float:
        doubt = self.doubt.upper()
        least, most = (self._digits_of((relative_error + side * doubt).mid()) for side in (1, -1))
        self.require_digits(least == most and relative_error > 2**10 * doubt)
        return self._digits_of(relative_error)

    def _digits_of(self, relative_error: arb) -> float:
        if not relative_error.is_finite():
            return 0.0
        if not relative_error > arb(10) ** -self.digits:
            return float(self.digits)
        return max(0, floor(-10 * float(relative_error.log_base(10).min(1)) + 1e-6)) / 10
