"""What the hypotheses and the failure of the statement demand, once k, the scalars and the matrices are chosen."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from youngverify.algebra.spaces import echelon
from youngverify.kernel.errors import require
from youngverify.kernel.exact.numbers import rational
from youngverify.kernel.logic.language import forms
from youngverify.kernel.logic.language.forms import UNIT, Assertion, Form, H, Index, Item, Tag
from youngverify.kernel.logic.language.kinds import DUAL, NUMBER, PRIMAL, Name
from youngverify.kernel.logic.language.ratios import Ratio
from youngverify.kernel.logic.language.syntax import Predicate
from youngverify.kernel.logic.language.theorem import Theorem, kind_in
from youngverify.prover.refute.piecewise.reading import RunReader, SizeReader
from youngverify.prover.refute.piecewise.scalars import Values
from youngverify.prover.refute.piecewise.work import Work
from youngverify.prover.refute.spaces import Space

Entry = tuple[Item, int]  # a coordinate of a vector; a number has only the coordinate 0
Row = dict[Entry, fmpq]
_MOST_DEMANDS = 2_000


class Demand(NamedTuple):
    """A linear condition on the unknowns.

    The row is `=`, `>=` or `>` 0. Nothing is demanded where the two points of `unless_equal` coincide.
    """

    row: Row
    relation: str
    unless_equal: tuple[Item, ...] = ()


def _row(form: Form, normal: Sequence[fmpq] = (fmpq(1),)) -> Row:
    return {(item, j): c.constant * a for item, c in form.items() for j, a in enumerate(normal) if a}


def _within(item: Item) -> Iterator[Item]:
    yield item
    for part in item.parts:
        yield from _within(part)


class Scenario:
    """The linear demands on a counterexample, once k, the scalars and the matrices are chosen.

    The statement fails when one of the `aims` is positive. `gauges` are rows to measure that against.
    """

    def __init__(
        self, theorem: Theorem, k: int, additive: frozenset[Name], scalars: Values, space: Space, work: Work
    ) -> None:
        self.theorem, self.k, self.scalars, self.space, self.size = theorem, k, scalars, space, space.size
        self.demands: list[Demand] = []
        self.convex: list[dict[Item, fmpq]] = []
        self.members: dict[Item, list[Item]] = {}
        self.hulls: set[Item] = set()
        self.matrices: set[str] = set()
        self._relations: list[Row] = []  # among the primal points
        self._feasible: dict[str, Form] = {}
        self._axes = [[fmpq(int(i == j)) for i in range(self.size)] for j in range(self.size)]
        reader = RunReader(theorem, additive, lambda item: Ratio.of(scalars[item]), work)
        hypotheses = reader.hypotheses(k)
        for given in hypotheses:
            self._assume(given)
        for given in hypotheses:
            if isinstance(given, forms.Projection):
                self._project(given)
        self.aims = self._aims(reader.goal(k)) or [{}]
        [node], at = theorem.goal.assertions, Index(False, k)
        sides = [reader.form(side, at) for side in node.args[: 1 if node.op == Predicate.SUBSPACE else 2]]
        self.gauges: list[Row] = []
        if node.op == Predicate.COMPARE and kind_in(node) == NUMBER:
            size = SizeReader(reader).form(node.args[0], at) + SizeReader(reader).form(node.args[1], at)
            self.gauges = [_row(form) for form in (size, *sides[::-1], *(-side for side in sides)) if form]
        self._collect(reader, sides, hypotheses)
        require(len(self.demands) + len(self._relations) <= _MOST_DEMANDS, "the run is too long")
        self._solve_relations()
        work.add(300 + 12 * sum(len(row) for row in self.rows) + len(self._relations) * len(self.coordinates))

    def _normals(self, given: forms.Membership) -> list[list[fmpq]]:
        if given.matrix is None:
            return self._axes
        self.matrices.add(given.matrix.label)
        normals = self.space.normals(given.side, given.matrix.label)
        return [list(map(rational, normal)) for normal in normals]

    def _assume(self, given: Assertion) -> None:
        if isinstance(given, forms.Comparison):
            if given.relation != "!=":  # which has only chosen scalars
                self.demands.append(Demand(_row(given.excess), given.relation))
        elif isinstance(given, forms.Feasible):
            first = self._feasible.setdefault(given.side, given.vector)
            self._assume(forms.Membership(given.vector - first, given.side, forms.MATRIX))
        elif isinstance(given, forms.Membership):
            rows = [_row(given.vector, normal) for normal in self._normals(given)]
            if given.side == PRIMAL:
                self._relations += rows
            else:
                self.demands += [Demand(row, "=") for row in rows]
        elif isinstance(given, forms.Convex):
            if (combination := {f: c.constant for f, c in given.function.items()}) not in self.convex:
                self.convex.append(combination)
        elif isinstance(given, forms.Subgradient):
            self._assume(forms.Convex(given.function))
            for tag, sign in ((Tag.GRAD, -1), (Tag.RIGHT_SLOPE, 1)):
                slope = Form({Item(tag, (f, given.point)): c for f, c in given.function.items()})
                room = (slope - given.slope).times(Ratio.of(sign))
                self.demands += [Demand(_row(room, axis), ">=") for axis in self._axes]
        else:
            self._assume_of_set(given)

    def _assume_of_set(self, given: forms.ConvexSet | forms.Member | forms.Projection) -> None:
        members = self.members.setdefault(given.region, [])
        if isinstance(given, forms.ConvexSet):
            self.hulls.add(given.region)
            return
        vector = Form.of(given.image) if isinstance(given, forms.Projection) else given.vector
        point = next(iter(vector), UNIT)
        if vector != Form.of(point):
            point = Item(Tag.MEMBER, text=given.region.label, at=Index(False, len(members)))
            self._assume(forms.Membership(vector - Form.of(point), PRIMAL))
        if point not in members:
            members.append(point)

    def _project(self, given: forms.Projection) -> None:
        p, y, h = given.image, given.point, Form.of(H)
        for u in self.members[given.region]:
            if given.region in self.hulls:
                rise = forms.dot(forms.between(u, p), forms.gradient(h, p) - forms.gradient(h, y))
                self.demands.append(Demand(_row(rise), ">=", (u, p)))
            else:
                self.demands.append(Demand(_row(forms.divergence(u, y) - forms.divergence(p, y)), ">", (u, p)))
        require(len(self.demands) <= _MOST_DEMANDS, "the sets have too many points")

    def _aims(self, goal: Assertion) -> list[Row]:
        if isinstance(goal, forms.Membership):
            return [_row(vector, normal) for normal in self._normals(goal) for vector in (goal.vector, -goal.vector)]
        assert isinstance(goal, forms.Comparison)
        if goal.relation in (">", "!="):  # these fail without a margin
            self.demands.append(Demand(_row(-goal.excess), ">=" if goal.relation == ">" else "="))
            return [{(UNIT, 0): fmpq(1)}]
        return [_row(-goal.excess), *([_row(goal.excess)] if goal.relation == "=" else [])]

    def _collect(self, reader: RunReader, sides: list[Form], hypotheses: list[Assertion]) -> None:
        rows = (*(demand.row for demand in self.demands), *self.aims, *self.gauges, *self._relations)
        named = (*(item for row in rows for item, _ in row), *(item for side in sides for item in side))
        members = (point for points in self.members.values() for point in points)
        bases = (given.point for given in hypotheses if isinstance(given, forms.Subgradient | forms.Projection))
        items = dict.fromkeys(part for item in dict.fromkeys((*named, *members, *bases)) for part in _within(item))
        names = [item for item in items if item.tag == Tag.NAME]
        images = [item for item in items if item.tag == Tag.PSI]
        for image in images:
            link = Form.of(Item(Tag.GRAD, (H, image))) + Form.of(image.parts[0])
            self.demands += [Demand(_row(link, axis), "=") for axis in self._axes]
        arguments = (item.parts[1] for item in items if item.tag in (Tag.VALUE, Tag.GRAD, Tag.RIGHT_SLOPE))
        self.arguments = list(dict.fromkeys((*arguments, *images)))
        primal = (item for item in names if self.theorem.kinds[item.name] == PRIMAL)
        self.points = list(
            dict.fromkeys((*primal, *reader.points, *images, *(i for i in items if i.tag == Tag.MEMBER)))
        )
        self.duals = [item for item in names if self.theorem.kinds[item.name] == DUAL]
        self.unknowns, self.functions = list(reader.unknowns), list({H: None, **reader.functions})
        self.rows = [*(demand.row for demand in self.demands), *self.aims, *self.gauges]

    def _solve_relations(self) -> None:
        """For late points rather than early ones, and before those for vectors at which no function is taken."""
        arguments = set(self.arguments)
        order = sorted(self.points, key=lambda p: (p.tag != Tag.MEMBER, p in arguments, -p.at.offset if p.at else 1))
        self.coordinates = columns = [(point, j) for point in order for j in range(self.size)]
        entries = [row.get(entry, 0) for row in self._relations for entry in columns]
        pivots = echelon(fmpq_mat(len(self._relations), len(columns), entries)) if entries else {}
        self._solved = {
            columns[p]: {columns[j]: -c for j, c in enumerate(row) if c and j != p} for p, row in pivots.items()
        }
        self.free = [entry for entry in columns if entry not in self._solved]

    def place(self, wish: Callable[[Entry], fmpq]) -> dict[Entry, fmpq]:
        """Coordinates that meet the relations among the primal points."""
        free = {entry: wish(entry) for entry in self.free}
        solved = {entry: sum((c * free[e] for e, c in row.items()), fmpq(0)) for entry, row in self._solved.items()}
        return free | solved
