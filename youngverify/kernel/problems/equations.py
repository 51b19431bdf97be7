"""The equations A ψ(ẑ + Aᵀy/w) = b in balls, on what a reduction leaves, with few calls to Arb for each entry.

Under kl, x is K·exp(−Aᵀy/w) with K = ψ(ẑ). A table is then diag(u)·K·diag(v), so its margins are two products.
The cells of a signed table that count negatively are such a table too, with −y in place of y.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, repeat
from math import prod
from operator import add, mul, neg, sub, truediv

from flint import arb, arb_mat, ctx, fmpq

from youngverify.kernel.exact.margins import Margins
from youngverify.kernel.exact.numbers import Vector
from youngverify.kernel.exact.scaled import ScaledColumns
from youngverify.kernel.exact.vectors import Scattered, affine, as_balls, extreme, once_each, taken
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.problems.reduction import Reduction
from youngverify.kernel.problems.terms import KlDuals, starting_duals

_LEAST_FILL = 16  # a table with fewer cells than one in so many is not worth a dense product


@dataclass(frozen=True)
class Evaluation:
    """The residual A·x − b at one y, with what was worked out on the way."""

    y: Sequence[arb]
    residual: list[arb]
    x: list[arb]  # empty where a table's margins were found without it
    parts: list[arb]  # that add up to Σ x


class Equations:
    """The equations in y that remain after a reduction, to be evaluated at a point or on a box.

    What does not depend on y is kept, as a ball that was made at one precision holds at every other.
    """

    def __init__(self, reduction: Reduction) -> None:
        self.reduction, self.problem = reduction.copy(), reduction.problem
        self.rows, self.columns, self.matrix, self.targets = reduction.system()
        self._bits = 0
        self._kept: dict[str, list[arb] | arb_mat] = {}
        self._guesses: list[arb] = []

    def prepare(self, bits: int) -> None:
        """Forgets what was kept, if it has fewer bits than these."""
        if bits > self._bits:
            self._bits, self._kept = bits, {}
            with ctx.workprec(bits):
                self.curve = Curve(self.problem.generator)

    def _keep(self, name: str, make: Callable[[], list[arb] | arb_mat]) -> list[arb] | arb_mat:
        """What `make` gives, made only once for each precision."""
        self.prepare(ctx.prec)
        if name not in self._kept:
            with ctx.workprec(self._bits):
                self._kept[name] = make()
        return self._kept[name]

    def _part(self, vector: Vector) -> Vector:
        """The vector on the free columns."""
        return taken(vector, self.columns)

    def z_hat(self) -> list[arb]:
        """ẑ on the free columns."""
        return self._keep("z_hat", lambda: starting_duals(self.problem, self.curve, self.columns))

    def _weights(self) -> list[arb]:
        return self._keep("weights", lambda: as_balls(self._part(self.problem.weights)))

    def _prior(self) -> list[arb]:
        """The prior under kl. Without one of its own, the problem has ψ(ẑ)."""
        prior = self.problem.prior
        return self._keep("prior", lambda: as_balls(self._part(prior))) if prior else self._kernel()

    def _kernel(self) -> list[arb]:
        """K = ψ(ẑ) under kl, which is x at y = 0."""
        problem = self.problem

        def make() -> list[arb]:
            exponents = affine(self._part(problem.tilt), fmpq(1), fmpq(0 if problem.prior else 1))
            powers = once_each(lambda part: list(map(arb.exp, map(neg, as_balls(part)))), exponents)
            return list(map(mul, self._prior(), powers)) if problem.prior else powers

        return self._keep("kernel", make) if problem.tilt else self._prior()

    def _pushes(self, y: Sequence[arb]) -> Iterable[arb]:
        """Aᵀy/w, by which y moves z from ẑ."""
        pushes = self.matrix.transposed_times(y) if y else [arb(0)] * len(self.columns)
        return map(truediv, pushes, self._weights()) if self.problem.weights else pushes

    def _table(self) -> Margins | None:
        """The matrix as a table's margins, if x is diag(u)·K·diag(v)."""
        self.prepare(ctx.prec)
        is_scaled = self.curve.is_kl and not self.problem.weights
        table = self.matrix.base if isinstance(self.matrix, ScaledColumns) and self._negated else self.matrix
        return table if is_scaled and isinstance(table, Margins) else None

    @cached_property
    def _negated(self) -> list[int]:
        """The columns with the factor −1, if all the others have 1."""
        matrix = self.matrix
        if isinstance(matrix, ScaledColumns) and matrix.divisor == 1 and set(matrix.factors) <= {1, -1}:
            return list(compress(range(matrix.width), map((-1).__eq__, matrix.factors)))
        return []

    @cached_property
    def _negated_table(self) -> Margins:
        """The margins of the cells that count negatively."""
        table = self._table()
        assert table
        return table.restricted(range(table.height), self._negated)

    def _negated_entries(self, y: Sequence[arb]) -> list[arb]:
        """x in the cells that count negatively."""
        factors = self._negated_table.crossed(mul, *_factors(self._negated_table, list(map(neg, y))))
        return list(map(mul, map(self._kernel().__getitem__, self._negated), factors))

    def _duals(self, y: Sequence[arb]) -> list[arb]:
        """z = ẑ + Aᵀy/w."""
        return list(map(add, self.z_hat(), self._pushes(y)))

    def _entries(self, y: Sequence[arb]) -> list[arb]:
        """x = ψ(z)."""
        if table := self._table():
            x = list(map(mul, self._kernel(), table.crossed(mul, *_factors(table, y))))
            return _replaced(x, self._negated, self._negated_entries(y)) if self._negated else x
        if self.curve.is_kl:
            return list(map(mul, self._kernel(), map(arb.exp, self._pushes(list(map(neg, y))))))
        self._guesses = self.curve.psi_of_each(self._duals(y), self._guesses)
        return self._guesses

    def at(self, y: Sequence[arb]) -> Evaluation:
        """The residual at y."""
        table = self._table()
        if table and _LEAST_FILL * table.width >= prod(table.table_shape):
            lines = self._margins(table, y)
            x, totals, parts = [], [lines[line] for line in table.lines], lines[: table.table_shape[0]]
            if self._negated:
                entries = self._negated_entries(y)
                totals, parts = list(map(sub, totals, self._negated_table.times(entries))), parts + entries
        else:
            x = parts = self._entries(y)
            totals = self.matrix.times(x)
        return Evaluation(y, list(map(sub, totals, self.targets)), x, parts)

    def on_box(self, centre: Evaluation, offsets: Sequence[arb]) -> tuple[list[arb], Sequence[arb]]:
        """x and z on the box centre + offsets. Under kl, one factor covers how far any entry can move."""
        y = list(map(add, centre.y, offsets))
        if not self.curve.is_kl:
            z = self._duals(y)
            return self.curve.psi_of_each(z, centre.x), z
        if self._table():
            x = self._entries(y)
        else:
            push = sum(map(mul, map(abs, offsets), self.matrix.row_sizes), arb(0))
            push /= extreme(self.problem.weights, min) if self.problem.weights else 1
            x = list(map(mul, centre.x, repeat(arb(0, push.upper()).exp())))
        return x, KlDuals(x, ctx.prec)

    def kl_dual(self, point: Evaluation) -> arb:
        """The value of the dual under kl: Σ w·(prior − x) − y·b."""
        if self.problem.weights:
            lack = sum(map(mul, self._weights(), map(sub, self._prior(), point.x)), arb(0))
        else:
            lack = sum(self._prior(), arb(0)) - sum(point.parts, arb(0))
        return lack - sum(map(mul, point.y, self.targets), arb(0))

    def _margins(self, table: Margins, y: Sequence[arb]) -> list[arb]:
        """The row sums and then the column sums of the cells that are not negated."""
        height, width = table.table_shape

        def make() -> arb_mat:
            kernel = _replaced([*self._kernel()], self._negated, [arb(0)] * len(self._negated))
            cells = kernel if table.is_full else Scattered(height * width, table.cells, kernel, arb(0))
            return arb_mat(height, width, list(cells))

        kernel, (down, across) = self._keep("table", make), _factors(table, y)
        sums = (kernel * arb_mat(width, 1, across)).entries() + (arb_mat(1, height, down) * kernel).entries()
        return list(map(mul, down + across, sums))


def _replaced(balls: list[arb], places: Sequence[int], others: Sequence[arb]) -> list[arb]:
    """The list, with the others put in at those places."""
    for place, other in zip(places, others, strict=True):
        balls[place] = other
    return balls


def _factors(table: Margins, y: Sequence[arb]) -> tuple[list[arb], list[arb]]:
    """u and v: exp(−y) for each row and for each column of the table."""
    return table.by_line(((-entry).exp() for entry in y), arb(1))
