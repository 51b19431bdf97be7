"""Reduces a problem to a system with independent rows and an interior solution, and keeps the evidence for that."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from flint import fmpq

from youngverify.algebra.simplex import OutOfWork
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.numbers import to_json, to_text
from youngverify.kernel.generators.curve import integrable_growth, integral_diverges
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.reconciling import Reconciler
from youngverify.kernel.problems.reduction import Reduction, Weights
from youngverify.kernel.problems.rounding import HALF
from youngverify.kernel.problems.statement import StatedProblem
from youngverify.solver.presolve.boundary import (
    exact_interior,
    highs_direction,
    made_exact,
    single_rows,
    starved_rows,
)
from youngverify.solver.presolve.conflicts import exceeds_rounding, simplest, without_faces
from youngverify.solver.presolve.moving_targets import Room, reconciled
from youngverify.solver.presolve.near_redundancy import nearly_implied
from youngverify.solver.presolve.redundancy import almost_implied, clear_dependencies, exact_dependencies
from youngverify.solver.system.doubles import Doubles
from youngverify.solver.system.reduced import System

SIMPLEX_BUDGET = 20_000_000
_BRIEF_BUDGET = 500_000
_SMALL = 600  # entries of A, up to which the exact simplex method is quicker than loading HiGHS


@dataclass
class NoSolution(Exception):
    """Weights that refute the problem with no entry forced; or entries with an infinite divergence, or no value."""

    reduction: Reduction
    certificate: Document
    farkas: Weights = field(default_factory=dict)
    infinite: Sequence[int] = ()
    empty: Sequence[int] = ()
    is_rounding: bool = False
    room: Room = lambda row: fmpq(0)  # how far rounding may have moved each target


def weight_pairs(weights: Weights) -> list[list[int | str]]:
    return [[i, *to_json([weights[i]])] for i in sorted(weights)]


class Presolve:
    """`start` and `found_boundary` renew `system`, and raise NoSolution when they prove that there is none."""

    def __init__(self, statement: StatedProblem, may_reconcile: bool) -> None:
        self._reconciler, self._may_reconcile = Reconciler(statement), may_reconcile
        self._clashes: list[Weights] = []  # limits that contradict other rows by rounding, to be mended first
        self._reset()

    def _reset(self) -> None:
        self.problem = problem = self._reconciler.problem()
        self.reduction = Reduction(problem, problem.targets)
        rows = [{"row": row, "weights": weight_pairs(weights)} for row, weights in self._reconciler.replaced.items()]
        self.reconciled: Document | None = {"rows": rows, "changes": []} if rows else None
        self.nearly_dependent: list[int] = []  # rows that stay, though others almost imply them
        self._faces: list[Weights] = []
        self._reconciled_sums: list[Weights] = []
        self._dependencies: list[tuple[int, Weights]] = []
        has_ends = self.reduction.ends != [None, None] or problem.lower or problem.upper or problem.inequalities
        self._has_interior = bool(problem.interior) or not has_ends
        self.has_put_off = False

    @property
    def replaced(self) -> dict[int, Weights]:
        """The rows that are redundant up to rounding, each with the weights of the rows that it now combines."""
        return self._reconciler.replaced

    def start(self) -> None:
        if empty := self.reduction.empty_entries():
            raise NoSolution(self.reduction, {"faces": [], "empty_at": empty[0]}, empty=empty)
        for clash in self._clashes:
            self._apply([clash])
        if not self._has_interior:
            for weights in single_rows(self.reduction):
                self._apply([weights])
        self._drop_redundant_rows()

    def found_boundary(self, may_put_off: bool = False) -> bool:
        """Where HiGHS sees none, a long run of the exact simplex method may wait for a call that forbids that."""
        before = self.system
        while True:
            try:
                self._find_faces(may_put_off)
                return self.system is not before
            except NoSolution as proof:
                if not self._is_new_clash_by_rounding(proof):
                    raise
                self._clashes.append(proof.farkas)
                self._reset()
                self.start()

    def _is_new_clash_by_rounding(self, proof: NoSolution) -> bool:
        """A linear program may hide such a clash in a face, so that it shows only when it is too late to mend."""
        weights = proof.farkas
        if proof.is_rounding or weights in self._clashes or proof.reduction.open_rows.isdisjoint(weights):
            return False
        surplus, places = proof.reduction.surplus(weights)
        return not places and not exceeds_rounding(proof.room, weights, surplus)

    def _find_faces(self, may_put_off: bool) -> None:
        while not self._has_interior and self.system.rows and not (may_put_off and self.has_put_off):
            matrix, has_bounds = self.system.matrix, bool(self.problem.lower or self.problem.upper)
            height = matrix.height + matrix.width if has_bounds else matrix.height
            small = height * matrix.width <= _SMALL
            direction = None if small or self.has_put_off else highs_direction(self.system)
            self.has_put_off = False
            if direction is None or not self._apply(made_exact(self.system, direction)):
                is_brief = may_put_off and direction is not None and not direction.any()
                weights: Weights = {}
                try:
                    weights = exact_interior(self.system, _BRIEF_BUDGET if is_brief else SIMPLEX_BUDGET)[1]
                except OutOfWork:
                    self.has_put_off = is_brief
                if not self._apply([weights]):
                    self._has_interior = not self.has_put_off
                    break
            self._drop_redundant_rows()

    def refute_along(self, direction: Doubles) -> None:
        """Where there is no solution, a search runs off along weights that show it."""
        self._refute_by(made_exact(self.system, direction))

    def refute_by_a_cut(self, y: Doubles) -> None:
        """The same for a table, at so little cost that it need not wait for the search to fail."""
        self._refute_by(starved_rows(self.system, y))

    def _refute_by(self, proposals: Iterable[Weights]) -> None:
        for weights in proposals:
            with suppress(NotEstablished):
                self.reduction.refute(weights)
                raise self._refutation(weights)

    def certificate(self) -> Document:
        dropped = [{"row": row, "weights": weight_pairs(weights)} for row, weights in self._dependencies]
        return {**self._face_evidence(), "dependencies": dropped}

    def _face_evidence(self) -> Document:
        return {"faces": list(map(weight_pairs, self._faces))}

    def _refutation(self, weights: Weights) -> NoSolution:
        unreduced = Reduction(self.problem, self.reduction.targets)
        weights = simplest(unreduced, without_faces(unreduced, self._faces, weights), self._reconciler.room)
        unreduced.refute(weights)
        return NoSolution(
            unreduced, {"faces": [], "farkas": weight_pairs(weights)}, farkas=weights, room=self._reconciler.room
        )

    def _apply(self, proposals: Iterable[Weights]) -> bool:
        """Takes the first proposal that settles something in exact arithmetic."""
        for weights in proposals:
            try:
                surplus, places = self.reduction.surplus(weights)
            except NotEstablished:
                continue
            if surplus > 0:
                if places or self.reduction.open_rows.isdisjoint(weights):
                    raise self._refutation(weights)
                self._reconcile([(weights, surplus)])  # rows alone contradict each other, as redundant equations can
                surplus = self.reduction.surplus(weights)[0]
            if surplus == 0 and (places or any(weights[i] for i in weights if i in self.reduction.open_rows)):
                self.reduction.force(weights)
                self._faces.append(weights)
                return True
        return False

    def _drop_redundant_rows(self) -> None:
        """Renews `system`. Where that replaces a row, the problem is a new one, and presolve starts again."""
        reduction = self.reduction
        reduction.dropped = set()
        matrix, columns = self.problem.matrix, reduction.free_columns()
        found = self._replaced_dependencies()
        rows = [i for i in range(matrix.height) if i not in reduction.open_rows and i not in found]
        others = clear_dependencies(matrix, rows, columns)
        # The rounding of float16 is so coarse that doubles may take it for a clear difference.
        may_be_near = others is None or self._reconciler.matrix_type is HALF
        if others is None:
            others = exact_dependencies(matrix, rows, columns)
        if may_be_near and self._may_reconcile and self._replace_rows(rows, others.keys(), columns):
            self._reset()
            self.start()
            return
        independent = [i for i in rows if i not in others]
        self.nearly_dependent = self._nearly_dependent(independent, columns) if may_be_near else []
        found |= others
        conflicts: list[tuple[Weights, fmpq]] = [(weights, reduction.surplus(weights)[0]) for weights in found.values()]
        if any(surplus for _, surplus in conflicts):
            self._reconcile(conflicts)
        self._dependencies = list(found.items())
        for row, weights in self._dependencies:
            reduction.drop(row, weights)
        self._refuse_infinite_divergence()
        self.system = System(reduction)

    def _replaced_dependencies(self) -> dict[int, Weights]:
        """Those of the replaced rows, as far as they hold on every free entry."""
        found: dict[int, Weights] = {}
        for row, combination in self.replaced.items():
            weights = {i: -weight for i, weight in combination.items()} | {row: fmpq(1)}
            if self.reduction.coefficients(weights).keys() <= self.reduction.fixed.keys():
                found[row] = weights
        return found

    def _replace_rows(self, rows: list[int], implied: Collection[int], columns: Sequence[int]) -> bool:
        """Replaces the rows that are redundant up to rounding, unless all of those are `implied` exactly."""
        rows = [i for i in rows if i < self.problem.equations and i not in self.replaced]
        near = nearly_implied(self._reconciler, [i for i in rows if i not in implied], columns)
        if near and implied:  # those may be exact only by way of the rounding errors
            near = nearly_implied(self._reconciler, rows, columns)
        before = len(self.replaced)
        for row in sorted(near):
            with suppress(NotEstablished):
                self._reconciler.replace_row(row, near[row], columns)
        return len(self.replaced) > before

    def _nearly_dependent(self, rows: list[int], columns: Sequence[int]) -> list[int]:
        """Whole numbers are left out, as they have no error that could be magnified."""
        given = self._reconciler.given_matrix
        if given.denominator == 1 or self._reconciler.statement.soft_rows:
            return []
        return almost_implied(self.problem.matrix, [i for i in rows if i < self.problem.equations], columns)

    def _reconcile(self, conflicts: list[tuple[Weights, fmpq]]) -> None:
        old, current, room = self.problem.targets, self.reduction.targets, self._reconciler.room
        weights, surplus = max(conflicts, key=lambda c: (exceeds_rounding(room, c[0], abs(c[1])), abs(c[1])))
        refutation = self._refutation({i: weight if surplus > 0 else -weight for i, weight in weights.items()})
        # Whatever forced a coordinate onto the boundary, or was reconciled before, must go on holding.
        conflicts = conflicts + [(held, fmpq(0)) for held in (*self._faces, *self._reconciled_sums)]
        as_given = [(w, s + sum((u * (current[i] - old[i]) for i, u in w.items()), fmpq(0))) for w, s in conflicts]
        new = reconciled(old, as_given, room, self.replaced)
        if new is None:
            raise refutation
        if not self._may_reconcile:
            raise replace(refutation, is_rounding=True)
        changed = [i for i in range(len(old)) if new[i] != old[i]]
        changes = [{"row": i, "from": to_text(old[i]), "to": to_text(new[i])} for i in changed]
        self.reconciled = {**refutation.certificate, **(self.reconciled or {}), "changes": changes}
        self.reduction.targets, self._reconciled_sums = new, [weights for weights, _ in conflicts]

    def _refuse_infinite_divergence(self) -> None:
        generator, reduction = self.problem.generator, self.reduction
        for side, end in enumerate(reduction.ends):
            places = sorted(j for j, value in reduction.fixed.items() if value == end and j not in reduction.kept)
            if places and integrable_growth(generator, side) is None and integral_diverges(generator, side):
                raise NoSolution(reduction, {**self._face_evidence(), "infinite_at": places[0]}, infinite=places)
