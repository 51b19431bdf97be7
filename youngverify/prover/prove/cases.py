"""The proof of one case: a sum of facts found at a sample, and then made to hold on the whole range."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from contextlib import suppress
from itertools import permutations

from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.forms import UNIT, Comparison, Form, Item, Relation, Tag, divergence
from youngverify.kernel.logic.language.ratios import ONE, ZERO, Ratio
from youngverify.kernel.logic.language.signs import ANY, SIGNS
from youngverify.kernel.logic.proofs.cases import Obligation, assume_range, check_case, signs_at_first
from youngverify.kernel.logic.theories import RULES
from youngverify.prover.prove.context import Context
from youngverify.prover.prove.facts import Fact, Facts, Goal, Premise, goals_for, premises_of
from youngverify.prover.prove.linear import Column, cheapest, weights
from youngverify.prover.prove.matching import Application, Known, Need
from youngverify.prover.prove.phrases import SumWriter, Used
from youngverify.prover.prove.polynomials import Sample, by_monomial, denominator, places_in, sign_at
from youngverify.prover.prove.ranges import Range

_SAMPLES, _DEPTH = 4, 3
_ONE = Comparison(Form.of(UNIT), Relation.ABOVE)
_POSITIVE = Fact(_ONE, Known(_ONE, Application(RULES["positive"], {})), 0.01)
_OTHERWISE = {">=": "<", "<=": ">", ">": "<=", "<": ">=", "!=": "="}


def range_of(context: Context, obligation: Obligation, premises: Iterable[Premise]) -> tuple[Range, list[Document]]:
    """The range of the scalars as the kernel will set it up, and the references that make it do so."""
    signs, references = signs_at_first(obligation, context.variables), list[Document]()
    wanted = [premise.reference for premise in premises if premise.is_range]
    for reference in 2 * wanted:  # a range may need a later one, to show that a divisor is not 0
        if reference not in references:
            with suppress(NotEstablished):
                assume_range(obligation, context.variables, more := signs.copy(), reference)
                signs, references = more, [*references, reference]
    return Range(context, signs), references


def additive_places(context: Context, spoken: Collection[Form]) -> set[int]:
    """The scalars that are only ever added, as a bound on a term is. The linear program treats them as terms."""
    scalars = {form.scalar for form in spoken}
    others = {c for form in spoken for item, c in form.items() if item != UNIT and c.constant is None}
    barred = frozenset().union(*map(places_in, others), *(places_in(denominator(c)) for c in scalars))
    found: set[int] = set()
    candidates = frozenset().union(*map(places_in, scalars)) - barred
    for place in sorted(candidates, key=lambda place: (context.item_at(place).at is None, place)):
        monomials = (m for scalar in scalars for m in by_monomial(scalar, {*found, place}))
        if context.item_at(place).tag in (Tag.NAME, Tag.SUM) and all(sum(e for _, e in m) <= 1 for m in monomials):
            found.add(place)
    return found


def entries_of(form: Form, additive: Collection[int]) -> dict[Hashable, Ratio]:
    terms: dict[Hashable, Ratio] = {item: c for item, c in form.items() if item != UNIT}
    return terms | {monomial or UNIT: c for monomial, c in by_monomial(form.scalar, additive).items()}


def reduced_form(form: Form, scalars: Range) -> Form:
    if all(c.constant is not None for c in form.values()):
        return form
    return Form.total((item, scalars.reduced(c)) for item, c in form.items())


class CaseSearch:
    """The search for the proof of one case. `goal` is the first of the comparisons that would each do."""

    def __init__(self, context: Context, obligation: Obligation) -> None:
        self._context, self._obligation = context, obligation
        self._divisors: list[Ratio] = []
        reader = context.reader(self._divisors, obligation.least)
        [assertion] = reader.line(obligation.goal.line, obligation.at)
        if not obligation.lemmas or obligation.lemmas[-1] is not obligation.goal:
            reader.last_terms(obligation.goal.line, obligation.at)
        self._goals = goals_for(obligation.theorem, assertion)
        require(self._goals, "no rule gives the statement from a comparison")
        self.goal = self._goals[0].comparison
        self.range, self._references = range_of(context, obligation, premises_of(context, obligation))
        self.facts = self._facts_on(self.range)

    def _facts_on(self, scalars: Range) -> Facts:
        return Facts(self._context, self._obligation, [goal.comparison.excess for goal in self._goals], scalars.reduced)

    def proof(self) -> Document | None:
        arguments = (self._argue(goal, self.range, _DEPTH) for goal in self._goals)
        if (argument := next(filter(None, arguments), None)) is None:
            return None
        at = {"at": str(self._obligation.at)} | ({"least": self._obligation.least} if self._obligation.at.runs else {})
        case = {**at, "ranges": self._references, **argument}
        check_case(self._obligation, case)
        return case

    def _argue(self, goal: Goal, scalars: Range, depth: int) -> Document | None:
        sample = None if scalars.signs.is_void else scalars.sample(0)
        if sample is None:
            return {"signs": scalars.lemmas} if scalars.is_empty() else None
        if not all(self._is_defined(divisor, scalars) for divisor in self._divisors):
            return None
        excess, obstacles, writer = goal.comparison.excess, list[Need](), SumWriter(self._context.writer)
        if excess.is_scalar and scalars.show(excess.scalar, goal.comparison.relation) and scalars.define(excess.scalar):
            return {"signs": scalars.lemmas, **writer.document(goal, [[(_POSITIVE, c) for c in excess.values()]])}
        for attempt in range(1, _SAMPLES + 1):
            if sample is None or (parts := self._parts(goal.comparison, scalars, sample)) is None:
                return None
            needs = [need for each, used in parts for need in _needs(each, used)]
            obstacle = next((need for need in needs if not (scalars.define(need[0]) and scalars.show(*need))), None)
            if obstacle is None:
                return {"signs": scalars.lemmas, **writer.document(goal, [used for _, used in parts])}
            if fork := _fork(obstacle, scalars, sample):
                obstacles.append(fork)
            wrong = [(fork[0], ANY - SIGNS[fork[1]])] if fork else []
            sample = scalars.sample(attempt, wrong, attempt > 1) or scalars.sample(attempt, near_edge=True)
        return self._split(goal, scalars, obstacles, depth - 1) if depth and obstacles else None

    def _is_defined(self, divisor: Ratio, scalars: Range) -> bool:
        if not (is_defined := scalars.show(divisor, "!=")):
            remark = f"the denominator {self._context.writer.ratio(divisor)} is not shown to differ from 0"
            self._context.obstacles[remark] = None
        return is_defined

    def _split(self, goal: Goal, scalars: Range, obstacles: Sequence[Need], depth: int) -> Document | None:
        value, relation = min(obstacles, key=lambda need: (len(need[0].top), int(need[0].top.total_degree())))
        if not scalars.define(value):
            return None
        branches = []
        for when in (_OTHERWISE[relation], relation):
            if (branch := self._argue(goal, scalars.narrowed(value, when), depth)) is None:
                return None
            branches.append({"when": when, **branch})
        return {"signs": scalars.lemmas, "split": self._context.writer.ratio(value), "branches": branches[::-1]}

    def _parts(self, goal: Comparison, scalars: Range, sample: Sample) -> list[tuple[Comparison, Used]] | None:
        if (used := self._combination(goal, scalars, sample)) is not None:
            return [(goal, used)]
        if goal.relation != Relation.EQUAL:
            return None
        parts = []
        for each in (Comparison(goal.excess, Relation.AT_LEAST), Comparison(-goal.excess, Relation.AT_LEAST)):
            if (used := self._combination(each, scalars, sample)) is None:
                return None
            parts.append((each, used))
        return parts

    def usable(self, scalars: Range, sample: Sample) -> list[tuple[Fact, Form]]:
        """The facts that are defined, each with its form once the range's equations are put in."""
        found, facts = [], self.facts
        if scalars.has_equations and scalars is not self.range:
            facts = self._facts_on(scalars)
        for fact in facts.facts:
            _, _, divisors, needs = fact.known
            is_defined = all(self._is_defined(divisor, scalars) for divisor in divisors)
            if is_defined and all(sign_at(scalars.reduced(c), sample) in SIGNS[relation] for c, relation in needs):
                found.append((fact, reduced_form(fact.comparison.excess, scalars)))
        return found

    def _combination(self, goal: Comparison, scalars: Range, sample: Sample) -> Used | None:
        usable, excess = self.usable(scalars, sample), reduced_form(goal.excess, scalars)
        some = additive_places(self._context, [excess, *(form for _, form in usable)])
        for additive in (some, set[int]()) if some else (some,):
            facts, columns = [], []
            for fact, form in usable:
                entries, is_equation = entries_of(form, additive), fact.comparison.relation == Relation.EQUAL
                if entries.keys() - {UNIT} and (is_equation or goal.relation != Relation.EQUAL):
                    facts.append(fact)
                    columns.append(Column(entries, is_equation, fact.cost))
            if goal.relation != Relation.EQUAL:
                facts.append(_POSITIVE)
                columns.append(Column({UNIT: ONE}, cost=_POSITIVE.cost))
            target = entries_of(excess, additive)
            chosen = cheapest(columns, target, sample, self._context.budget)
            if chosen is not None and (found := weights(columns, chosen, target)) is not None:
                return [(facts[k], weight) for k, weight in found.items()]
        return None

    def tight_pairs(self, tried: Collection[frozenset[Item]]) -> list[tuple[Item, Item]]:
        """New pairs whose divergence is part of a sum of facts that vanishes, so that they may be equal."""
        if (sample := self.range.sample(0)) is None:
            return []
        untried = (pair for pair in permutations(self.facts.points, 2) if frozenset(pair) not in tried)
        divergences = {frozenset(divergence(*pair).items()): pair for pair in untried}
        columns, pairs = [], []
        for fact, form in self.usable(self.range, sample):
            is_equation, entries = fact.comparison.relation == Relation.EQUAL, entries_of(form, ())
            pairs.append(None if is_equation or fact.cited else divergences.get(frozenset(form.items())))
            columns.append(Column(entries | {"size": ONE} if pairs[-1] else entries, is_equation, fact.cost))
        chosen = cheapest(columns, {"size": ONE}, sample, self._context.budget) or []
        return [pair for k in chosen if (pair := pairs[k])]


def _needs(goal: Comparison, used: Used) -> list[Need]:
    needs, rest = [], goal.excess
    for fact, weight in used:
        rest -= fact.comparison.excess.times(weight)
        needs += [(weight, ">=")] if fact.comparison.relation != Relation.EQUAL else [(denominator(weight), "!=")]
        needs += fact.known.needs
    if goal.relation in (Relation.ABOVE, Relation.UNEQUAL):
        strict = (weight for fact, weight in used if fact.comparison.relation == Relation.ABOVE)
        needs.append((next(strict, ZERO), ">"))
    return needs + [(coefficient, "=") for coefficient in rest.values()]


def _fork(obstacle: Need, scalars: Range, sample: Sample) -> Need | None:
    """A factor that stands in the way, and the sign with which it would not."""
    value, relation = scalars.reduced(obstacle[0]), obstacle[1]
    for factor, exponent in sorted(value.factors[1], key=lambda pair: pair[1]) if value else ():
        sign, is_strict = scalars.signs.of(factor), exponent < 0 or relation in (">", "!=")
        if {-1, 1} <= sign and exponent % 2 and relation != "!=":
            direction = ">" if sign_at(factor, sample) > 0 else "<"
            return factor, direction if is_strict else f"{direction}="
        if 0 in sign and is_strict:
            return factor, "!="
    return None


def prove_case(context: Context, obligation: Obligation) -> Document | None:
    with suppress(NotEstablished, ZeroDivisionError):
        return CaseSearch(context, obligation).proof()
    return None
