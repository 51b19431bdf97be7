"""The proofs of youngverify-claims/2. A step there has one of nine fixed rules, and leaves it open how that applies."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import StrEnum
from itertools import permutations, product
from typing import NamedTuple, TypeVar, assert_never

from youngverify.algebra.writing import K, Writer
from youngverify.kernel.errors import NotEstablished, brief, require
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language import forms
from youngverify.kernel.logic.language.forms import (
    UNIT,
    Assertion,
    Comparison,
    Form,
    Index,
    Item,
    Membership,
    Relation,
    Tag,
)
from youngverify.kernel.logic.language.kinds import DUAL, FUNCTION, PRIMAL, Kind
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import ONE, Variables
from youngverify.kernel.logic.language.theorem import Line, Theorem
from youngverify.kernel.logic.proofs.cases import read_step
from youngverify.kernel.logic.proofs.checker import absurd, probed
from youngverify.kernel.logic.rules import Rule, Values
from youngverify.kernel.logic.theories import RULES

Said = TypeVar("Said")
_MOST_VECTORS = 2_000


class _OldRule(StrEnum):
    GIVEN = "given"
    POSITIVE = "positive"
    YOUNG = "young"
    CONVEX = "convex"
    SUBGRADIENT = "subgradient"
    PROJECTION = "projection"
    NEAREST = "nearest"
    SUBSTITUTE = "substitute"
    ORTHOGONAL = "orthogonal"


class _Found(NamedTuple):
    """An assertion, with its citation or else with the rule of today that gives it."""

    assertion: Assertion
    origin: Document | tuple[Rule, Values, Sequence["_Found"]]


def translated_proof(claim: Theorem, evidence: Document) -> Document:
    """A proof or a contradiction. Its lemmas, cases, signs and multipliers stay as they are."""
    if evidence.get("kind") == "contradiction":
        theorem = absurd(claim, list(evidence["points"]))
    else:
        theorem = claim.without(evidence["unneeded"])
        theorem = probed(theorem, evidence["probe"]) if "probe" in evidence else theorem
    lines = [theorem.line(lemma["shows"]) for lemma in evidence["lemmas"]]

    def with_new_cases(part: Document, goal: Line) -> Document:
        return {**part, "cases": [_Case(theorem, lines, goal, case).argument(case) for case in part["cases"]]}

    lemmas = list(map(with_new_cases, evidence["lemmas"], lines))
    return {**with_new_cases(evidence, theorem.goal), "lemmas": lemmas}


def shown_comparison(goal: Assertion) -> Comparison:
    """What the steps of a case add up to. For two equal points, that their divergence is not positive."""
    if isinstance(goal, Comparison):
        return goal
    if not isinstance(goal, Membership) or len(points := _points_in(goal)) != 2:
        raise NotEstablished("only a comparison, or that two points are equal, can be shown")
    return Comparison(-forms.divergence(points[0], points[1]), Relation.AT_LEAST)


def are_orthogonal(u: Membership, v: Membership) -> bool:
    """row(b) ⊂ null(A) ⊂ null(a), and row(a) ⊂ row(A) ⊂ null(b). The null space of a row meets only that row."""
    if u.matrix is None or v.matrix is None or (u.side, v.side) != (PRIMAL, DUAL):
        return False
    return u.matrix == v.matrix or not (u.matrix.text.startswith("a") or v.matrix.text.startswith("b"))


def _points_in(equation: Membership) -> list[Item]:
    """The primal points that an equation is about."""
    if equation.side == PRIMAL:
        return list(equation.vector)
    return [item.parts[1] if item.tag == Tag.GRAD else Item(Tag.PSI, (item,)) for item in equation.vector]


def _only(found: Sequence[_Found], kind: type[Said]) -> list[tuple[_Found, Said]]:
    return [(each, each.assertion) for each in found if isinstance(each.assertion, kind)]


class _Case:
    """The translation of one case."""

    def __init__(self, theorem: Theorem, lemmas: Sequence[Line], goal: Line, case: Document) -> None:
        self._theorem, self._slopes = theorem.with_points(case["slopes"], DUAL), case["slopes"]
        self._lemmas, self._goal, self._at = lemmas, goal, read_step(case["at"])
        self._k: Index = K if self._at.runs else self._at
        variables, least = Variables[Item](), case["least"] if self._at.runs else 0
        self._reader = Reader(self._theorem, variables.__getitem__, lambda divisor: None, least)
        self._writer = Writer(variables, theorem.spelling.step)
        self._new: dict[str, Document] = {}

    def argument(self, old: Document) -> Document:
        new = {key: old[key] for key in ("at", "least", "ranges", "when", "signs", "split") if key in old}
        if "split" in old:
            return {**new, "branches": list(map(self.argument, old["branches"]))}
        if "parts" not in old:
            return new
        self._new = {}
        new["parts"] = [{"steps": list(map(self._step, part["steps"]))} for part in old["parts"]]
        [goal] = self._reader.line(self._goal, self._at)
        if isinstance(goal, Membership):
            shown_comparison(goal)
            x, y = map(self._writer.item, _points_in(goal))
            rule = "equal_points" if goal.side == PRIMAL else "equal_gradients"
            new["by"] = {"premise": f"D({x}, {y}) <= 0", "rule": rule, "with": {"x": x, "y": y}}
        return {**new, "new": list(self._new.values())}

    def _step(self, step: Document) -> Document:
        require(step["rule"] in list(_OldRule), f"there is no rule {brief(step['rule'])}")
        [fact] = self._reader.line(self._theorem.line(step["fact"]), self._k)
        alike = [fact]
        if isinstance(fact, Comparison) and fact.relation == Relation.EQUAL:
            alike.append(Comparison(-fact.excess, Relation.EQUAL))
        for found in self._facts(step, [each for reference in step["from"] for each in self._cited(reference)]):
            if found.assertion in alike:
                return {"multiplier": step["multiplier"], "fact": step["fact"], **self._written(found)}
        raise NotEstablished(f"{brief(step['fact'])} does not follow by the rule {brief(step['rule'])}")

    def _cited(self, reference: Document) -> list[_Found]:
        key = "lemma" if "lemma" in reference else "given"
        line = (self._lemmas if key == "lemma" else self._theorem.hypotheses)[reference[key]]
        citation = {key: reference[key], "at": reference["at"]}
        return [_Found(each, citation) for each in self._reader.line(line, read_step(reference["at"]))]

    def _written(self, found: _Found) -> Document:
        if not isinstance(found.origin, tuple):
            return found.origin
        rule, values, sources = found.origin
        step = {"rule": rule.name, "with": self._writer.values(rule, values), "from": list(map(self._written, sources))}
        if not rule.new:
            return step
        name = values[rule.new].item.text
        is_its_own = self._new.setdefault(name, step)["with"] == step["with"]
        require(name in self._slopes and is_its_own, "a slope needs a new name of its own")
        return {"new": name}

    def _by(self, name: str, *sources: _Found, **given: Form | Item) -> _Found:
        rule, values = RULES[name], {key: Form.of(v) if isinstance(v, Item) else v for key, v in given.items()}
        return _Found(rule.instance(self._theorem, values, lambda divisor: None)[-1], (rule, values, sources))

    def _form(self, text: str, kind: Kind) -> Form:
        return self._reader.form(self._theorem.expression(text, kind), self._k)

    def _facts(self, step: Document, cited: list[_Found]) -> Iterator[_Found]:
        """All that the step's rule gives, from what the step cites and names."""
        points = [self._reader.point(self._theorem.point(text), self._k) for text in step.get("points", ())]
        if "function" in step:
            cited = list(self._at_equal_points(cited, self._form(step["function"], FUNCTION)))
        match rule := _OldRule(step["rule"]):
            case _OldRule.GIVEN:
                yield from cited
            case _OldRule.POSITIVE:
                yield self._by("positive")
            case _OldRule.YOUNG:
                x, y = points
                yield self._by("young", x=x, y=y)
            case _OldRule.CONVEX:
                yield self._tangent(step, cited, *points)
            case _OldRule.SUBGRADIENT:
                [x] = points
                for source, given in _only(cited, forms.Subgradient):
                    yield self._by("subgradient", source, s=given.slope, f=given.function, y=given.point, x=x)
            case _OldRule.PROJECTION | _OldRule.NEAREST:
                yield from self._of_projections(cited, points if rule == _OldRule.NEAREST else None)
            case _OldRule.SUBSTITUTE:
                factor = self._form(step["factor"], Kind(step["side"]))
                for source, zero in _only(cited, Membership):
                    if zero.matrix is None and (zero.side, step["side"]) == (PRIMAL, DUAL):
                        yield self._by("primal_zero", source, v=zero.vector, w=factor)
                    if zero.matrix is None and (zero.side, step["side"]) == (DUAL, PRIMAL):
                        yield self._by("dual_zero", source, v=factor, w=zero.vector)
            case _OldRule.ORTHOGONAL:
                yield from self._orthogonal(cited)
            case _:
                assert_never(rule)

    def _at_equal_points(self, cited: Sequence[_Found], function: Form) -> Iterator[_Found]:
        """What follows if two points of a cited equation are equal. The kernel sees to whether they are."""
        for source, equation in sorted(_only(cited, Membership), key=lambda pair: len(pair[1].vector)):
            for x, y in permutations(_points_in(equation), 2) if equation.matrix is None else ():
                with suppress(NotEstablished):  # a point is not in the domain, or there is no gradient
                    equal = source if equation.side == PRIMAL else self._by("one_to_one", source, x=x, y=y)
                    yield self._by("same_value", equal, x=x, y=y, f=function)
                    yield equal._replace(assertion=Membership(forms.between(x, y), PRIMAL))
                    yield self._by("same_gradient", equal, x=x, y=y, f=function)

    def _tangent(self, step: Document, cited: Sequence[_Found], x: Item, y: Item) -> _Found:
        rest = function = self._form(step["convex"], FUNCTION)
        convex = [source for source in cited if source.assertion == forms.Convex(function)][:1]
        require(convex, f"{brief(step['convex'])} is not known to be convex")
        if "slope" in step:
            slope = self._form(step["slope"], DUAL)
            exists = self._by("subgradient_exists", *convex, f=function, s=slope, x=y)
            return self._by("subgradient", exists, s=slope, f=function, y=y, x=x)
        total, slope = list[_Found](), Form()  # a subgradient of the function less the rest
        for source, given in _only(cited, forms.Subgradient):
            rough = next((f for f in given.function if f.name not in self._theorem.smooth and f in rest), None)
            if given.point != y or rough is None or given.function[rough] != ONE:
                continue
            share, s, f = rest[rough], given.slope, given.function
            t = Form({UNIT: share})
            if total:
                total = [self._by("subgradient_sum", *total, source, s=slope, f=function - rest, r=s, g=f, t=t, x=y)]
            else:
                total = [self._by("subgradient_multiple", source, s=s, f=f, t=t, x=y)]
            rest, slope = rest - f.times(share), slope + s.times(share)
        if not total:
            return self._by("tangent", *convex, f=function, x=x, y=y)
        return self._by("tangent_of_sum", *total, *convex, s=slope, g=function - rest, f=rest, x=x, y=y)

    def _of_projections(self, cited: Sequence[_Found], points: Sequence[Item] | None) -> Iterator[_Found]:
        """With a point, that it is no nearer than the projection; and else the obtuse angles."""
        projections = _only(cited, forms.Projection)
        images = [self._by("projected", source, p=p.image, C=p.region, y=p.point) for source, p in projections]
        for (source, p), (inside, member) in product(projections, _only([*cited, *images], forms.Member)):
            values: dict[str, Form | Item] = {"p": p.image, "C": p.region, "y": p.point, "u": member.vector}
            if member.region == p.region and points is None:
                for convex in (each for each in cited if each.assertion == forms.ConvexSet(p.region)):
                    yield self._by("obtuse_angle", source, inside, convex, **values)
            elif member.region == p.region and [member.vector] == list(map(Form.of, points or ())):
                yield self._by("nearest", source, inside, **values)

    def _orthogonal(self, cited: Sequence[_Found]) -> Iterator[_Found]:
        found, feasible = list(cited), _only(cited, forms.Feasible)
        require(len(cited) + len(feasible) ** 2 < _MOST_VECTORS, "too many vectors are said to lie in subspaces")
        for (one, x), (other, y) in permutations(feasible, 2):
            if x.side == y.side == PRIMAL:
                found.append(self._by("primal_difference", one, other, x=x.vector, y=y.vector))
            if x.side == y.side == DUAL:
                found.append(self._by("dual_difference", one, other, z=x.vector, w=y.vector))
        for (one, u), (other, v) in permutations(_only(found, Membership), 2):
            if not (u.matrix and v.matrix and are_orthogonal(u, v)):
                continue
            if u.matrix == v.matrix != forms.MATRIX:
                row = u.matrix.text[0]
                yield self._by(f"orthogonal_to_{row}", one, other, v=u.vector, w=v.vector, **{row: u.matrix})
                continue
            if u.matrix != forms.MATRIX:
                one = self._by("along_b", one, v=u.vector, b=u.matrix)
            if v.matrix != forms.MATRIX:
                other = self._by("along_a", other, w=v.vector, a=v.matrix)
            yield self._by("orthogonal", one, other, v=u.vector, w=v.vector)
