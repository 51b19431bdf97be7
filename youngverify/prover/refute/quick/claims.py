"""A claim in the terms of the quick search: linear in 1, in Φ at points, and in inner products of points."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Literal, NamedTuple

from youngverify.kernel.exact.numbers import fraction
from youngverify.kernel.logic.language import forms
from youngverify.kernel.logic.language.forms import MATRIX, Assertion, Form, Index, Item, Tag
from youngverify.kernel.logic.language.kinds import DUAL, PRIMAL, Kind
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import Variables
from youngverify.kernel.logic.language.syntax import Predicate
from youngverify.kernel.logic.language.theorem import Line, Theorem
from youngverify.prover.refute.quick.combinations import Combination, Subspace


class Point(NamedTuple):
    """A named point, or the point that the curve pairs with it."""

    name: str
    side: Kind
    mapped: bool = False

    @property
    def partner(self) -> "Point":
        return Point(self.name, DUAL if self.side == PRIMAL else PRIMAL, not self.mapped)


Atom = tuple[Literal["one"]] | tuple[Literal["potential"], Point] | tuple[Literal["dot"], Point, Point]


class PointComparison(NamedTuple):
    """The assertion that `excess` is `=` or `>=` 0."""

    excess: Combination[Atom]
    relation: str


class PointMembership(NamedTuple):
    """A combination of points of one side lies in the subspace of a matrix or a row. Without one, it is 0."""

    vector: Combination[Point]
    side: Kind
    matrix: str | None


@dataclass(frozen=True)
class PointClaim:
    """A claim that has only points, h and numbers.

    `relations` are all that is known to be linear among the points. `paired` have a partner on the curve.
    """

    theorem: Theorem
    goal: PointComparison | PointMembership
    comparisons: Sequence[PointComparison]
    relations: Sequence[PointMembership]
    points: Sequence[Point]
    paired: Sequence[Point]

    def matrices(self) -> list[str]:
        lines = (self.goal, *self.relations)
        return sorted({each.matrix for each in lines if isinstance(each, PointMembership) and each.matrix})


def has_only_points(theorem: Theorem) -> bool:
    trees = [tree for line in (theorem.goal, *theorem.hypotheses) for tree in line.assertions]
    is_weak = all(
        tree.op in (Predicate.COMPARE, Predicate.SUBSPACE, Predicate.FEASIBLE) and tree.text not in ("<", ">", "!=")
        for tree in trees
    )
    kinds = {kind for name, kind in theorem.kinds.items() if name != forms.H.name}
    return is_weak and not theorem.is_stepped and bool(kinds) and kinds <= {PRIMAL, DUAL}


def point_claim(theorem: Theorem, lemmas: Iterable[Line]) -> PointClaim:
    """For a claim that `has_only_points`. The `lemmas` are known to follow from its hypotheses."""
    reader = Reader(theorem, Variables[Item]().__getitem__, lambda divisor: None)
    points = [Point(text, kind) for (text, _), kind in theorem.kinds.items() if kind in (PRIMAL, DUAL)]
    inside = [point for point in points if (point.name, False) in theorem.in_domain]
    feasible: dict[str, Form] = {}

    def point(item: Item) -> Point:
        if item.tag == Tag.NAME:
            return Point(item.text, theorem.kinds[item.name])
        return point(item.parts[-1]).partner

    def coefficients(form: Form) -> Iterable[tuple[Item, Fraction]]:
        """With Φ and φ in place of h and its gradient."""
        for item, c in form.items():
            is_turned = Tag.GRAD in (item.tag, *(part.tag for part in item.parts)) or item.tag == Tag.VALUE
            yield item, fraction((-c if is_turned else c).constant)

    def atom(item: Item) -> Atom:
        if item.tag == Tag.DOT:
            return "dot", point(item.parts[0]), point(item.parts[1])
        return ("potential", point(item.parts[1])) if item.tag == Tag.VALUE else ("one",)

    def converted(said: Assertion) -> PointComparison | PointMembership:
        if isinstance(said, forms.Comparison):
            return PointComparison(Combination({atom(item): c for item, c in coefficients(said.excess)}), said.relation)
        if isinstance(said, forms.Feasible):
            said = forms.Membership(said.vector - feasible.setdefault(said.side, said.vector), said.side, MATRIX)
        assert isinstance(said, forms.Membership)
        vector = Combination({point(item): c for item, c in coefficients(said.vector)})
        return PointMembership(vector, said.side, said.matrix.text if said.matrix else None)

    lines = (theorem.goal, *theorem.hypotheses, *lemmas)
    goal, *known = (converted(said) for line in lines for said in reader.line(line, Index(False, 0)))
    paired = [*inside, *(point.partner for point in inside)]
    relations = _with_partners([each for each in known if isinstance(each, PointMembership)], paired)
    return PointClaim(
        theorem, goal, [each for each in known if isinstance(each, PointComparison)], relations, points, paired
    )


def _with_partners(relations: Sequence[PointMembership], paired: Sequence[Point]) -> list[PointMembership]:
    """φ and ψ are functions, so equal points have equal partners."""
    zeros = {
        side: Subspace(each.vector for each in relations if each.matrix is None and each.side == side)
        for side in (PRIMAL, DUAL)
    }
    pairs = [(p, q) for p, q in combinations(paired, 2) if p.side == q.side]
    while any(
        Combination.of(p) - Combination.of(q) in zeros[p.side]
        and zeros[p.partner.side].add(Combination.of(p.partner) - Combination.of(q.partner))
        for p, q in pairs
    ):
        pass
    equations = [PointMembership(vector, side, None) for side, space in zeros.items() for vector in space.basis]
    return equations + [each for each in relations if each.matrix]
