"""All that the kernel's rules give in one case, at the points that the case speaks of."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.forms import (
    Assertion,
    Comparison,
    Form,
    H,
    Index,
    Item,
    Membership,
    Relation,
    Tag,
)
from youngverify.kernel.logic.language.kinds import DUAL, FUNCTION, PRIMAL, Kind
from youngverify.kernel.logic.language.ratios import ONE, Ratio
from youngverify.kernel.logic.language.syntax import Node
from youngverify.kernel.logic.language.theorem import Theorem
from youngverify.kernel.logic.proofs.cases import Obligation
from youngverify.kernel.logic.rules import Rule
from youngverify.kernel.logic.theories import RULES
from youngverify.prover.prove.context import Context
from youngverify.prover.prove.hints import rough_subgradients
from youngverify.prover.prove.matching import (
    Application,
    Instances,
    Known,
    Matcher,
    is_last_rule,
    is_zero,
    items_in,
    key_of,
    patterns,
    points_among,
)

_MOST_STEPS, _FEW_POINTS = 40, 14
_ROUNDS, _MOST_DERIVED = 3, 1_000  # for the rules that give further premises, which may never run dry
# What a fact costs the linear program, which so prefers the proof that is easiest to read.
_CITED, _INEQUALITY, _EQUATION, _SUBSTITUTION = 0.5, 1.0, 0.25, 0.02


class Premise(NamedTuple):
    """One assertion of a hypothesis or a lemma, at one step."""

    assertion: Assertion
    reference: Document
    node: Node
    step: Index
    divisors: list[Ratio]
    is_range: bool


class Fact(NamedTuple):
    """A comparison that a proof may add up. `free` is the variable of its rule that may be any vector, if one is."""

    comparison: Comparison
    known: Known
    cost: float
    cited: Premise | None = None
    free: str = ""


class Goal(NamedTuple):
    """A comparison for the facts to add up to, and the rule that then gives the statement, if it needs one."""

    comparison: Comparison
    by: Application | None = None


def premises_of(context: Context, obligation: Obligation) -> list[Premise]:
    places = range(len(obligation.theorem.hypotheses))
    statements = [({"given": place}, obligation.hypothesis(place)) for place in places]
    statements += [({"lemma": place}, lemma) for place, lemma in enumerate(obligation.lemmas)]
    if obligation.at.runs:
        steps = [Index(True, offset) for offset in range(-min(obligation.least, 2), obligation.at.offset + 4)]
        if obligation.least == 0 or any(line.is_range for line in obligation.theorem.hypotheses):
            steps.append(Index(False, 0))
    else:
        steps = [
            Index(False, step) for step in range(min(_MOST_STEPS, max(obligation.floor, obligation.at.offset) + 4))
        ]
    found = []
    for source, statement in statements:
        if statement is None or not statement.line.assertions:
            continue
        line = statement.line
        for step in steps if line.is_stepped else [Index(False, statement.first)]:
            is_far = line.is_stepped and obligation.at.runs and not step.runs and not line.is_range
            is_ahead = statement.reach is None and line.is_stepped and step.offset > obligation.at.offset
            if obligation.holds(statement, step) and not is_far and not is_ahead:
                with suppress(NotEstablished):
                    assertions, divisors = context.read(line, step, obligation.least)
                    cited = source | {"at": str(step)}
                    pairs = zip(assertions, line.assertions, strict=True)
                    found += [Premise(each, cited, node, step, divisors, line.is_range) for each, node in pairs]
    return found


def goals_for(theorem: Theorem, assertion: Assertion) -> list[Goal]:
    """The comparisons of which each would give the assertion."""
    if isinstance(assertion, Comparison):
        return [Goal(assertion)]
    instances, found = Instances(theorem), []
    for rule in filter(is_last_rule, RULES.values()):
        for each in Matcher(instances, [H], lambda c: c).matches(Application(rule, {}), -1, assertion):
            premise = None if each.unbound else instances.line(each, 0)
            if premise is not None and isinstance(premise[0], Comparison):
                found.append(Goal(premise[0], each))
    return found


def _key(assertion: Assertion) -> Hashable:
    return key_of([type(assertion), *vars(assertion).values()])


class Facts:
    """The facts of one case. `reduced` puts the equations among the scalars into a coefficient."""

    def __init__(
        self,
        context: Context,
        obligation: Obligation,
        goals: Iterable[Form],
        reduced: Callable[[Ratio], Ratio] = lambda c: c,
    ) -> None:
        self._theorem, self._context, self._instances = obligation.theorem, context, Instances(obligation.theorem)
        self.premises, goals, kinds = premises_of(context, obligation), list(goals), obligation.theorem.kinds
        items = list(dict.fromkeys(items_in([*goals, *(premise.assertion for premise in self.premises)])))
        items += [Item(Tag.NAME, text=name) for name, is_indexed in kinds if not is_indexed]  # a sum may hide them
        functions = (item for item in items if item.tag == Tag.NAME and kinds.get(item.name) == FUNCTION)
        self.points = points_among(self._theorem, items)
        self._matcher = Matcher(self._instances, list(dict.fromkeys([H, *functions])), reduced)
        self._known: dict[type, list[Known]] = {}
        self._said: set[Hashable] = set()
        self._spans: dict[Hashable, list[Form]] = {}
        self.facts: list[Fact] = []
        for premise in self.premises:
            self._learn(known := Known(premise.assertion, premise.reference, premise.divisors))
            if isinstance(given := premise.assertion, Comparison) and given.relation != Relation.UNEQUAL:
                self.facts.append(Fact(given, known, _CITED, premise))
        rules = [rule for rule in RULES.values() if not is_last_rule(rule)]
        self._derive([rule for rule in rules if not isinstance(patterns(rule)[-1], Comparison)])
        self._add_facts([rule for rule in rules if isinstance(patterns(rule)[-1], Comparison)], goals)

    def _learn(self, known: Known) -> None:
        assertion = known.assertion
        self._known.setdefault(type(assertion), []).append(known)
        self._said.add(_key(assertion))
        if isinstance(assertion, Comparison) and assertion.relation == Relation.EQUAL:
            self._said.add(_key(Comparison(-assertion.excess, Relation.EQUAL)))
        if not isinstance(assertion, Membership):
            return
        rest = self._beyond_the_span(assertion)
        if assertion.matrix is None:
            self._said.add(_key(Membership(-assertion.vector, assertion.side)))
        elif rest and all(c.constant is not None for c in rest.values()):
            self._spans.setdefault((assertion.side, assertion.matrix), []).append(rest)

    def _beyond_the_span(self, membership: Membership) -> Form:
        """What elimination leaves of the vector, by those that are known to lie in the same subspace."""
        rest = membership.vector
        for vector in self._spans.get((membership.side, membership.matrix), ()):
            if (pivot := next(iter(vector))) in rest:
                rest -= vector.times(rest[pivot] / vector[pivot])
        return rest

    def _is_news(self, assertion: Assertion) -> bool:
        if isinstance(assertion, Membership) and not self._beyond_the_span(assertion):
            return False
        return _key(assertion) not in self._said

    def _derive(self, rules: list[Rule]) -> None:
        """Adds to what is known all that the rules give, and last what they give of new vectors."""
        limit = len(self._said) + _MOST_DERIVED
        for _ in range(_ROUNDS):
            count = len(self._said)
            for rule in (rule for rule in rules if not rule.new):
                for known in self._conclusions(self._applications(rule)):
                    if len(self._said) < limit and self._is_news(known.assertion):
                        self._learn(known)
            if count == len(self._said):
                break
        for known in list(rough_subgradients(self._theorem, self._known, self._instances)):
            if self._is_news(known.assertion):
                self._learn(known)
        names = self._context.new_names("v")
        for rule in (rule for rule in rules if rule.new):
            for application in filter(self._is_worth_a_name, list(self._applications(rule))):
                named = application.given({rule.new: Form.of(Item(Tag.NAME, text=next(names)))})
                for known in self._conclusions([named]):
                    self._learn(known)

    def _is_worth_a_name(self, application: Application) -> bool:
        """An unknown vector can cancel only at a point that is a mixture of others, and a gradient serves better."""
        rule, values = application.rule, application.values
        zeros = [k.assertion for k in self._known.get(Membership, ()) if is_zero(k.assertion)]
        mixed = {item for zero in zeros if isinstance(zero, Membership) for item in zero.vector}
        functions = [f.name for name in values if rule.variables[name].kind == FUNCTION for f in values[name]]
        if application.unbound != [rule.new] or not mixed.issuperset(application.points):
            return False
        if functions and self._theorem.smooth.issuperset(functions):
            return False
        alike = self._known.get(type(patterns(rule)[-1]), ())
        return not any(any(self._matcher.matches(application, -1, known.assertion)) for known in alike)

    def _applications(self, rule: Rule) -> Iterator[Application]:
        """With each choice of the points and functions that the premises leave open."""
        for application in self._matcher.applications(rule, self._known):
            choices = {name: self._matcher.choices(rule, name, self.points) for name in application.unbound}
            listed = [name for name in choices if choices[name]]
            chooses_a_point = any(rule.variables[name].is_point for name in listed)
            for chosen in product(*(choices[name] for name in listed)):
                each = application.given(dict(zip(listed, chosen, strict=True)))
                if not chooses_a_point or self._are_near(each.points):
                    yield each

    def _are_near(self, points: list[Item]) -> bool:
        """Whether they all differ; and in a long run, stand at neighbouring steps."""
        steps = [at.offset for point in points if (at := (point.parts[0] if point.parts else point).at) is not None]
        is_far = bool(steps) and max(steps) - min(steps) > 1 and len(self.points) > _FEW_POINTS
        return len(set(points)) == len(points) and not is_far

    def _conclusions(self, applications: Iterable[Application]) -> Iterator[Known]:
        for application in applications:
            if not application.unbound and (known := self._instances.known(application)):
                yield known

    def _add_facts(self, rules: list[Rule], goals: list[Form]) -> None:
        """A rule that holds for any vector comes last, and takes those that stand in the other facts."""
        waiting = []
        for application in (each for rule in rules for each in self._applications(rule)):
            if not application.unbound:
                self._add_fact(application)
            elif len(application.unbound) == 1:
                waiting.append(application)
        vectors = self._vectors([*goals, *(fact.comparison.excess for fact in self.facts)])
        for application in waiting:
            [free] = application.unbound
            for item in vectors.get(application.rule.variables[free].kind, ()):
                self._add_fact(application.given({free: Form({item: ONE})}), free)

    def _add_fact(self, application: Application, free: str = "") -> None:
        for known in self._conclusions([application]):
            assert isinstance(known.assertion, Comparison)
            if known.assertion.excess.is_scalar and known.assertion.excess.scalar.constant is not None:
                continue
            if known.assertion.relation == Relation.EQUAL and free:
                self.facts.append(Fact(known.assertion, known, _SUBSTITUTION, free=free))
            elif known.assertion.relation == Relation.EQUAL and self._is_news(known.assertion):
                self._learn(known)
                self.facts.append(Fact(known.assertion, known, _EQUATION))
            elif known.assertion.relation in (Relation.AT_LEAST, Relation.ABOVE):
                self.facts.append(Fact(known.assertion, known, _INEQUALITY))

    def _vectors(self, spoken: Iterable[Form]) -> dict[Kind, dict[Item, None]]:
        """By their sides, those that stand in an inner product or in an equation."""
        pairs = [item.parts for form in spoken for item in form if item.tag == Tag.DOT]
        sides = {side: dict.fromkeys(pair[place] for pair in pairs) for place, side in enumerate((PRIMAL, DUAL))}
        for known in self._known.get(Membership, ()):
            if isinstance(zero := known.assertion, Membership) and zero.matrix is None:
                sides[zero.side] |= dict.fromkeys(zero.vector)
        return sides
