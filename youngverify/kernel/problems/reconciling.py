"""The changes to a problem that the rounding of its numbers allows. docs/solution-certificates.md specifies them.

A row that is a combination of others, up to rounding, may be replaced by that combination. A target may move by its
own rounding error.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import lcm, prod

from flint import fmpq

from youngverify.kernel.errors import require
from youngverify.kernel.exact.matrices import Dense, Matrix, Sparse, over_one_denominator
from youngverify.kernel.exact.scaled import ScaledColumns
from youngverify.kernel.problems.general import GeneralProblem
from youngverify.kernel.problems.reduction import Weights
from youngverify.kernel.problems.rounding import (
    DOUBLE,
    TYPES,
    FloatType,
    RowRounding,
    is_rounded_double,
    target_errors,
)
from youngverify.kernel.problems.statement import RowGroup, StatedProblem

# No row may bring more error into a combination than this many times that of the row which it replaces. Otherwise huge
# weights, on rows that nearly cancel, could pass for any row at all.
MOST_ERROR_RATIO = 16


class Reconciler:
    """The rounding of a problem's numbers, worked out when it is asked for, and the rows that were replaced."""

    def __init__(self, statement: StatedProblem) -> None:
        self.statement = statement
        matrix = statement.general.matrix
        self.given_matrix = matrix.base if isinstance(matrix, ScaledColumns) else matrix
        self.replaced: dict[int, Weights] = {}
        self._new_rows: dict[int, dict[int, fmpq]] = {}
        self._roundings: dict[int, RowRounding] = {}
        self._target_errors: dict[RowGroup, list[fmpq]] = {}
        self._replaced_rooms: dict[int, fmpq] = {}

    def _type(self, key: str) -> FloatType:
        return TYPES[self.statement.stored_as.get(key, "float64")]

    @property
    def matrix_type(self) -> FloatType:
        """The type that the coefficients were stored as."""
        return self._type("data" if "data" in self.statement.given else "A")

    def coefficients(self, row: int) -> dict[int, fmpq]:
        """A row's coefficients that are not 0, by column, as the user gave them."""
        denominator = self.given_matrix.denominator
        return {j: fmpq(n, denominator) for j, n in zip(*self.given_matrix.row(row), strict=True) if n}

    def row_rounding(self, row: int) -> RowRounding:
        if row not in self._roundings:
            denominator, numerators = self.given_matrix.denominator, set(self.given_matrix.row(row)[1])
            self._roundings[row] = RowRounding([fmpq(n, denominator) for n in numerators], self.matrix_type)
        return self._roundings[row]

    def room(self, row: int) -> fmpq:
        """How far the row's target may move."""
        if row in self._replaced_rooms:
            return self._replaced_rooms[row]
        group, place = self.statement.locate(row)
        if group not in self._target_errors:
            targets = self.statement.general.targets[row - place : row - place + prod(group.shape)]
            self._target_errors[group] = self._errors_of_group(group, list(targets))
        return self._target_errors[group][place]

    def _errors_of_group(self, group: RowGroup, targets: list[fmpq]) -> list[fmpq]:
        """The possible error of each target of a group."""
        errors = target_errors(targets, self._type(group.given_under or group.key.partition("[")[0]))
        if not group.shares or group.limit:
            return errors
        # A target is population·share/Σ shares, and so it has a part of the error of each of those.
        own = target_errors(group.shares, self._type("shares"))
        total, total_error = sum(group.shares, fmpq(0)), sum(own, fmpq(0))
        population, population_error = abs(sum(targets, fmpq(0))), self._population_error()
        rooms = []
        for share, error, target in zip(group.shares, own, targets, strict=True):
            part = share / total
            from_shares = population / total * ((1 - part) * error + part * (total_error - error))
            as_a_double = DOUBLE.relative_error * abs(target) if is_rounded_double(target) else fmpq(0)
            rooms.append(max(from_shares + part * population_error, as_a_double))
        return rooms

    def _population_error(self) -> fmpq:
        """The possible error of the total that shares are scaled to.

        Without a population, that is the sum of the design weights.
        """
        if "population" in self.statement.given:
            return self.room(0)
        key = "data" if isinstance(self.statement.given.get("design_weights"), str) else "design_weights"
        weights = list(self.statement.design_weights)
        rounding = RowRounding(weights, self._type(key))
        return sum(map(rounding.error, weights), fmpq(0)) if rounding.is_rounded else fmpq(0)

    def replace_row(self, row: int, weights: Weights, needed: Iterable[int] = ()) -> None:
        """Each coefficient of the row becomes that of Σ weights·rows, wherever rounding explains the difference.

        It has to do so in the `needed` columns.
        """
        terms, name = {**weights, row: fmpq(-1)}, f"row {row}"
        require(all(0 <= i < self.statement.general.equations for i in terms), "only equations can be combined")
        require(row not in weights, f"{name} is replaced by itself")
        require(self.replaced.keys().isdisjoint(terms), "a row that is replaced serves a second time")
        require(all(row not in others for others in self.replaced.values()), f"{name} stands in for another row")
        require(any(self.row_rounding(i).is_rounded for i in terms), f"{name} and its combination are not rounded")
        misses: dict[int, fmpq] = defaultdict(fmpq)
        allowed: dict[int, fmpq] = defaultdict(fmpq)
        largest = dict.fromkeys(terms, fmpq(0))
        for i, weight in terms.items():
            rounding = self.row_rounding(i)
            for j, value in self.coefficients(i).items():
                error = abs(weight) * rounding.error(value)
                misses[j] += weight * value
                allowed[j] += error
                largest[i] = max(largest[i], error)
        is_fair = largest[row] > 0 and max(largest.values()) <= MOST_ERROR_RATIO * largest[row]
        require(is_fair, f"the combination for {name} has far more rounding error than that row")
        mended = {j: miss for j, miss in misses.items() if miss and abs(miss) <= allowed[j]}
        require(bool(mended), f"{name} is nowhere within rounding of that combination")
        require(all(j in mended for j in needed if misses.get(j)), f"{name} differs by more than rounding error")
        old = self.coefficients(row)
        room = sum((abs(weight) * self.room(i) for i, weight in terms.items()), fmpq(0))
        self._replaced_rooms[row] = room + self._effect_on_a_total(allowed)
        self._new_rows[row] = old | {j: old.get(j, 0) + miss for j, miss in mended.items()}
        self.replaced[row] = weights

    def _effect_on_a_total(self, errors: Mapping[int, fmpq]) -> fmpq:
        """Σ errors·|x|, for an x of the size that the solution will have: the prior, scaled to the targets."""
        general = self.statement.general
        if general.interior:
            return sum((error * abs(general.interior[j]) for j, error in errors.items()), fmpq(0))
        sizes = [abs(value) for value in self.statement.design_weights or general.prior]
        if not any(sizes):
            sizes = [fmpq(1)] * self.given_matrix.width
        whole_sizes, denominator = over_one_denominator(sizes)
        scale = fmpq(0)
        for i in range(general.equations):
            reach = sum(abs(n) * whole_sizes[j] for j, n in zip(*self.given_matrix.row(i), strict=True))
            if reach:
                scale = max(scale, abs(general.targets[i]) * denominator * self.given_matrix.denominator / reach)
        return scale * sum((error * sizes[j] for j, error in errors.items()), fmpq(0))

    def problem(self) -> GeneralProblem:
        """The problem with its rows replaced, and its targets as they were given."""
        general = self.statement.general
        if not self.replaced:
            return general
        matrix = _with_rows(self.given_matrix, self._new_rows)
        if isinstance(general.matrix, ScaledColumns):
            matrix = ScaledColumns(matrix, general.matrix.factors, general.matrix.divisor)
        return replace(general, matrix=matrix)


def _with_rows(matrix: Matrix, new_rows: Mapping[int, Mapping[int, fmpq]]) -> Matrix:
    """The matrix with some rows replaced. A dense one stays dense."""
    denominator = lcm(matrix.denominator, *{int(value.q) for row in new_rows.values() for value in row.values()})
    factor = denominator // matrix.denominator
    rows: list[tuple[Sequence[int], list[int]]] = []
    for i, (columns, numerators) in enumerate(matrix.rows()):
        if i in new_rows:
            new = new_rows[i]
            columns = columns if isinstance(matrix, Dense) else sorted(j for j in new if new[j])
            rows.append((columns, [int(new.get(j, 0) * denominator) for j in columns]))
        else:
            rows.append((columns, [n * factor for n in numerators]))
    if isinstance(matrix, Dense):
        return Dense([numerators for _, numerators in rows], matrix.width, denominator)
    return Sparse(rows, matrix.width, denominator)
