"""One case of a proof: what may be assumed in it, and the check that its facts add up to its goal."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from youngverify.kernel.claims.claim import DUAL, PRIMAL
from youngverify.kernel.errors import NotEstablished, brief, require
from youngverify.kernel.json_data import Document
from youngverify.kernel.theorems import forms, rules
from youngverify.kernel.theorems.forms import STEP, UNIT, Assertion, Comparison, Form, Index, Item, Membership
from youngverify.kernel.theorems.kinds import FUNCTION, NUMBER
from youngverify.kernel.theorems.meaning import Reader, point_of, sums_that_divide
from youngverify.kernel.theorems.ratios import ONE, ZERO, Ratio, Variables
from youngverify.kernel.theorems.signs import ANY, NOUGHT, SIGNS, Signs, product_of, sum_of
from youngverify.kernel.theorems.theorem import Line, Theorem

Kind = TypeVar("Kind")
_SIDES = {PRIMAL, DUAL}


class Statement(NamedTuple):
    """It holds at each step j ≥ `first` but for its line's gaps, provided that j + `reach` is within the horizon."""

    line: Line
    first: int = 0
    reach: int | None = None


@dataclass(frozen=True)
class Setting:
    """The goal is shown at the step `at`, for every k ≥ `least`. The claim's horizon is at least `floor`."""

    theorem: Theorem
    lemmas: Sequence[Statement]  # those already proved; and last, the goal itself if it may be used at earlier steps
    goal: Statement
    at: Index
    least: int
    floor: int

    def _is_within(self, index: Index) -> bool:
        top = None if self.goal.reach is None else self.at.plus(self.goal.reach)
        if index.runs:
            return top is not None and top.runs and index.offset <= top.offset
        return index.offset <= self.floor or (top is not None and index.offset <= self._lowest(top))

    def _lowest(self, index: Index) -> int:
        return index.offset + self.least * index.runs

    def _may_be_a_gap(self, line: Line, step: Index) -> bool:
        if any(gap >= self._lowest(step) if step.runs else gap == step.offset for gap in line.gaps):
            return True
        is_unknown = line.known_up_to is not None and (step.runs or step.offset > line.known_up_to)
        # Any other line can be used only once all its denominators are shown not to be 0.
        return is_unknown and not self.theorem.is_cut_off and (line.is_range or bool(sums_that_divide(line)))

    def holds(self, statement: Statement, step: Index) -> bool:
        if step.runs and not self.at.runs:
            return False
        if self._may_be_a_gap(statement.line, step):
            return False
        is_earlier = step.offset < (self.at.offset if step.runs else self._lowest(self.at))
        is_reached = statement.reach is None or self._is_within(step.plus(statement.reach))
        return self._lowest(step) >= statement.first and is_reached and (is_earlier or statement is not self.goal)

    def hypothesis(self, place: int) -> Statement | None:
        """None if it names a fixed index that the claim may not reach."""
        line = self.theorem.hypotheses[place]
        if not line.is_stepped:
            return Statement(line)
        if not self._is_within(Index(False, line.span.fixed)):
            return None
        return Statement(line, line.first, self.theorem.reach(line))


def read_step(text: object) -> Index:
    match = re.fullmatch(r"([0-9]{1,3})|k([-+][0-9]{1,2})?", text) if isinstance(text, str) else None
    if match is None:
        raise NotEstablished(f"{brief(text)} is not a step")
    return Index(match[1] is None, int(match[1] or match[2] or 0))


def _only(items: Sequence[object], kind: type[Kind]) -> list[Kind]:
    return [item for item in items if isinstance(item, kind)]


def obligation(theorem: Theorem, goal: Assertion) -> Comparison:
    """Two points are equal if their divergence is not positive."""
    if pair := rules.coinciding(theorem, goal):
        return Comparison(-forms.divergence(*pair), ">=")
    if not isinstance(goal, Comparison):
        raise NotEstablished("only a comparison, or that two points are equal, can be shown")
    return goal


def signs_at_first(setting: Setting, variables: Variables[Item]) -> Signs:
    """Before any range is cited, only k has one."""
    signs = Signs(variables)
    if setting.at.runs:
        signs.note(variables[STEP] - Ratio.of(setting.least), SIGNS[">="])
        signs.note(variables[STEP], SIGNS[">" if setting.least else ">="])
    return signs


def check_case(setting: Setting, case: Document) -> None:
    variables = Variables[Item]()
    signs = signs_at_first(setting, variables)
    for reference in case["ranges"]:
        assume_range(setting, variables, signs, reference)
    _Argument(setting, variables, signs, list(case["slopes"])).check(case)


def assume_range(setting: Setting, variables: Variables[Item], signs: Signs, reference: Document) -> None:
    """What holds is defined, so its own divisors are not 0. But a lemma's proof need not have read a sum's terms."""
    line, step = _cited(setting, reference)
    require(line.is_range, "a range compares scalars alone")
    on_divisor = signs.require_nonzero if "lemma" in reference and sums_that_divide(line) else signs.assume_nonzero
    reader = Reader(setting.theorem, variables.__getitem__, on_divisor, setting.least)
    reader.on_borrowed = signs.require_nonzero
    for given in _only(reader.line(line, step), Comparison):
        signs.note(given.excess.scalar, SIGNS[given.relation])


def _cited(setting: Setting, reference: Document) -> tuple[Line, Index]:
    is_lemma, step = "lemma" in reference, read_step(reference["at"])
    place = reference["lemma" if is_lemma else "given"]
    require(type(place) is int and place >= 0, "a hypothesis or a lemma is cited by its place")
    statement = setting.lemmas[place] if is_lemma else setting.hypothesis(place)
    if statement is None or not setting.holds(statement, step):
        raise NotEstablished(f"{'a lemma' if is_lemma else 'a hypothesis'} is not known to hold at the step {step}")
    return statement.line, step


class _Argument:
    """`slopes` are new names, each for some subgradient of one convex function at one point."""

    def __init__(self, setting: Setting, variables: Variables[Item], signs: Signs, slopes: Sequence[str]) -> None:
        self._setting, self._variables, self._signs, self._slopes = setting, variables, signs, slopes
        self._theorem = setting.theorem.with_points(slopes, DUAL) if slopes else setting.theorem
        self._reader = Reader(self._theorem, variables.__getitem__, signs.require_nonzero, setting.least)
        self._k = Index(True, 0) if setting.at.runs else setting.at
        self._chosen: dict[str, tuple[Form, Item]] = {}

    def _form(self, text: str, kind: str) -> Form:
        return self._reader.form(self._theorem.expression(text, kind), self._k)

    def _scalar(self, text: str) -> Ratio:
        form = self._form(text, NUMBER)
        require(form.keys() <= {UNIT}, f"{brief(text)} is not a scalar")
        return form.scalar

    def _comparison(self, text: str) -> Comparison:
        [found] = self._reader.line(self._theorem.line(text), self._k)
        if not isinstance(found, Comparison):
            raise NotEstablished(f"{brief(text)} is not a comparison")
        return found

    def check(self, argument: Document) -> None:
        for lemma in argument["signs"]:
            self._learn(lemma)
        if "split" in argument:
            value, branches = self._scalar(argument["split"]), argument["branches"]
            require(frozenset().union(*(SIGNS[branch["when"]] for branch in branches)) == ANY, "a branch is missing")
            for branch in branches:
                signs = self._signs.copy()
                signs.note(value, SIGNS[branch["when"]])
                _Argument(self._setting, self._variables, signs, self._slopes).check(branch)
        elif "parts" in argument:
            self._conclude(argument["parts"])
        else:
            require(self._signs.is_void, "the range is not shown to be empty")

    def _learn(self, lemma: Document) -> None:
        """A scalar is a sum of products, whose signs give it its own."""
        shown, total, signs = self._comparison(lemma["shows"]), Ratio.of(0), []
        for term in lemma["terms"]:
            factors, product = list(map(self._scalar, term)), Ratio.of(1)
            for factor in factors:
                product *= factor
            total += product
            signs.append(product_of(map(self._signs.of, factors)))
        require(shown.excess == Form.total([(UNIT, total)]), f"the terms do not add up for {brief(lemma['shows'])}")
        require(sum_of(signs) <= SIGNS[shown.relation], f"the signs of the terms do not give {brief(lemma['shows'])}")
        self._signs.note(total, SIGNS[shown.relation])

    def _conclude(self, parts: Sequence[Document]) -> None:
        setting = self._setting
        [assertion] = self._reader.line(setting.goal.line, setting.at)
        if not setting.lemmas or setting.lemmas[-1] is not setting.goal:
            self._reader.last_terms(setting.goal.line, setting.at)
        goal = obligation(setting.theorem, assertion)
        if goal.relation == "=" and len(parts) == 2:
            goals = [Comparison(goal.excess, ">="), Comparison(-goal.excess, ">=")]
        else:
            goals = [goal]
        for each, part in zip(goals, parts, strict=True):
            self._add_up(each, part["steps"])

    def _add_up(self, goal: Comparison, steps: Sequence[Document]) -> None:
        rest, signs = goal.excess, []
        for step in steps:
            fact, multiplier = self._comparison(step["fact"]), self._scalar(step["multiplier"])
            allowed = self._facts(step)
            turned = Comparison(-fact.excess, "=") if fact.relation == "=" else fact
            follows = fact in allowed or turned in allowed
            require(follows, f"{brief(step['fact'])} does not follow by the rule {brief(step['rule'])}")
            signs.append(product_of([self._signs.of(multiplier), SIGNS[fact.relation]]))
            rest -= fact.excess.times(multiplier)
        require(all(self._signs.of(c) <= NOUGHT for c in rest.values()), "the steps do not add up to the statement")
        require(sum_of(signs) <= SIGNS[goal.relation], "a multiplier is not shown to have the right sign")

    def _facts(self, step: Document) -> list[Comparison]:
        """All that the step's rule gives, from what the step cites and names."""
        rule = step["rule"]
        premises = [each for cited in step["from"] for each in self._reader.line(*_cited(self._setting, cited))]
        points = [point_of(self._theorem.point(text), self._k) for text in step.get("points", ())]
        if "function" in step:
            premises = self._at_the_same_point(premises, step["function"])
        if rule == "given":
            return _only(premises, Comparison)
        if rule == "positive":
            return [Comparison(Form.of(UNIT), ">")]
        if rule == "substitute":
            zeros = [given for given in _only(premises, Membership) if given.matrix is None]
            factor = self._form(step["factor"], side := step["side"])
            return [Comparison(rules.substituted(zero, factor), "=") for zero in zeros if {zero.side, side} == _SIDES]
        if rule == "orthogonal":
            return [Comparison(form, "=") for form in rules.orthogonal(premises)]
        return [Comparison(form, ">=") for form in self._inequalities(step, premises, points)]

    def _at_the_same_point(self, premises: Sequence[Assertion], name: str) -> list[Assertion]:
        [function] = self._form(name, FUNCTION)
        pairs = filter(None, (rules.coinciding(self._theorem, self._plain(given)) for given in premises))
        return [
            each for pair in pairs for each in rules.same_point(*pair, function, function.name in self._theorem.smooth)
        ]

    def _plain(self, given: Assertion) -> Assertion:
        """With 0, 1 or −1 for each coefficient that is known to be that, as those of a mean are at an end."""

        def plain(coefficient: Ratio) -> Ratio:
            return next((c for c in (ZERO, ONE, -ONE) if self._signs.of(coefficient - c) == NOUGHT), coefficient)

        if not isinstance(given, Membership):
            return given
        return replace(given, vector=Form.total((item, plain(c)) for item, c in given.vector.items()))

    def _inequalities(self, step: Document, premises: Sequence[Assertion], points: Sequence[Item]) -> list[Form]:
        rule, projections = step["rule"], _only(premises, forms.Projection)
        if rule == "young":
            x, y = points
            return [forms.divergence(x, y)]
        if rule == "subgradient":
            return [rules.subgradient(given, *points) for given in _only(premises, forms.Subgradient)]
        if rule == "projection":
            onto_convex = (each for each in projections if forms.ConvexSet(each.region) in premises)
            return [rules.obtuse(each, u) for each in onto_convex for u in rules.members(each.region, premises)]
        if rule == "nearest":
            [u] = points
            return [
                rules.nearest(each, u) for each in projections if Form.of(u) in rules.members(each.region, premises)
            ]
        require(rule == "convex", f"there is no rule {brief(rule)}")
        (x, y), function = points, self._form(step["convex"], FUNCTION)
        require(forms.Convex(function) in premises, f"{brief(step['convex'])} is not known to be convex")
        return [forms.above_tangent(function, x, y, self._slope(step, function, y, premises))]

    def _slope(self, step: Document, function: Form, point: Item, premises: Sequence[Assertion]) -> Form:
        if "slope" in step:
            is_its_own = self._chosen.setdefault(step["slope"], (function, point)) == (function, point)
            require(step["slope"] in self._slopes and is_its_own, "a slope needs a new name of its own")
            return self._form(step["slope"], DUAL)
        found = rules.slope_of(self._theorem, function, point, premises)
        if found is None or not all(self._signs.of(share) <= SIGNS[">="] for share in found[1]):
            raise NotEstablished("the function has no known subgradient there")
        return found[0]
