"""One case of a proof: what may be assumed in it, and the check that its facts add up to its goal."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from youngverify.kernel.errors import NotEstablished, brief, require
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.forms import STEP, UNIT, Comparison, Form, Index, Item, Relation
from youngverify.kernel.logic.language.meaning import Reader, sums_that_divide
from youngverify.kernel.logic.language.ratios import ONE, ZERO, Ratio, Variables
from youngverify.kernel.logic.language.signs import ANY, NOUGHT, SIGNS, Signs, product_of, sum_of
from youngverify.kernel.logic.language.theorem import Line, Theorem
from youngverify.kernel.logic.proofs.derivation import (
    Argument,
    Case,
    Citation,
    LastRule,
    Part,
    SignLemma,
    Split,
    Step,
    Sum,
)
from youngverify.kernel.logic.proofs.steps import Scope


class Proposition(NamedTuple):
    """A line, with the steps at which it is known or is to be shown.

    It holds at each step j ≥ `first` but for its line's gaps, provided that j + `reach` is within the horizon.
    """

    line: Line
    first: int = 0
    reach: int | None = None


@dataclass(frozen=True)
class Obligation:
    """What one case of a proof has to show, and what it may cite.

    The goal is shown at the step `at`, for every k ≥ `least`. The claim's horizon is at least `floor`.
    """

    theorem: Theorem
    lemmas: Sequence[Proposition]  # those already proved; and last, the goal itself if it may be used at earlier steps
    goal: Proposition
    at: Index
    least: int
    floor: int

    def _is_within(self, index: Index) -> bool:
        top = None if self.goal.reach is None else self.at.plus(self.goal.reach)
        if index.runs:
            return top is not None and top.runs and index.offset <= top.offset
        return index.offset <= self.floor or (top is not None and index.offset <= self._lowest(top))

    def _lowest(self, index: Index) -> int:
        return index.offset + self.least if index.runs else index.offset

    def _may_be_a_gap(self, line: Line, step: Index) -> bool:
        if any(gap >= self._lowest(step) if step.runs else gap == step.offset for gap in line.gaps):
            return True
        is_unknown = line.known_up_to is not None and (step.runs or step.offset > line.known_up_to)
        # Any other line can be used only once all its denominators are shown not to be 0.
        return is_unknown and not self.theorem.is_cut_off and (line.is_range or bool(sums_that_divide(line)))

    def holds(self, statement: Proposition, step: Index) -> bool:
        """Whether the case may cite the proposition at that step."""
        if step.runs and not self.at.runs:
            return False
        if self._may_be_a_gap(statement.line, step):
            return False
        is_earlier = step.offset < (self.at.offset if step.runs else self._lowest(self.at))
        is_reached = statement.reach is None or self._is_within(step.plus(statement.reach))
        return self._lowest(step) >= statement.first and is_reached and (is_earlier or statement is not self.goal)

    def hypothesis(self, place: int) -> Proposition | None:
        """The hypothesis at that place; or None, if it names a fixed index that the claim may not reach."""
        line = self.theorem.hypotheses[place]
        if not line.is_stepped:
            return Proposition(line)
        if not self._is_within(Index(False, line.span.fixed)):
            return None
        return Proposition(line, line.first, self.theorem.reach(line))


def read_step(text: object) -> Index:
    """The step that a certificate writes as "3", "k" or "k+1"."""
    match = re.fullmatch(r"([0-9]{1,3})|k([-+][0-9]{1,2})?", text) if isinstance(text, str) else None
    if match is None:
        raise NotEstablished(f"{brief(text)} is not a step")
    return Index(match[1] is None, int(match[1] or match[2] or 0))


def signs_at_first(obligation: Obligation, variables: Variables[Item]) -> Signs:
    """The signs that are known before any range is cited. Only k has one."""
    signs = Signs(variables)
    if obligation.at.runs:
        signs.note(variables[STEP] - Ratio.of(obligation.least), SIGNS[">="])
        signs.note(variables[STEP], SIGNS[">" if obligation.least else ">="])
    return signs


def check_case(obligation: Obligation, case: Document) -> Case:
    """Returns only if the goal holds at the obligation's step."""
    variables = Variables[Item]()
    signs = signs_at_first(obligation, variables)
    ranges = [assume_range(obligation, variables, signs, reference) for reference in case["ranges"]]
    return Case(obligation.at, obligation.least, variables, ranges, _Branch(obligation, variables, signs).check(case))


def assume_range(obligation: Obligation, variables: Variables[Item], signs: Signs, reference: Document) -> Citation:
    """Adds to the signs what a cited comparison of scalars says.

    What holds is defined, so its own divisors are not 0. But a lemma's proof need not have read a sum's terms.
    """
    citation = _cite(obligation, reference)
    require(citation.line.is_range, "a range compares scalars alone")
    is_unread = citation.is_lemma and sums_that_divide(citation.line)
    on_divisor = signs.require_nonzero if is_unread else signs.assume_nonzero
    reader = Reader(obligation.theorem, variables.__getitem__, on_divisor, obligation.least)
    reader.on_borrowed = signs.require_nonzero
    for given in reader.line(citation.line, citation.step):
        assert isinstance(given, Comparison)
        signs.note(given.excess.scalar, SIGNS[given.relation])
    return citation


def _cite(obligation: Obligation, reference: Document) -> Citation:
    is_lemma, step = "lemma" in reference, read_step(reference["at"])
    place = reference["lemma" if is_lemma else "given"]
    require(type(place) is int and place >= 0, "a hypothesis or a lemma is cited by its place")
    statement = obligation.lemmas[place] if is_lemma else obligation.hypothesis(place)
    if statement is None or not obligation.holds(statement, step):
        raise NotEstablished(f"{'a lemma' if is_lemma else 'a hypothesis'} is not known to hold at the step {step}")
    return Citation(is_lemma, place, statement.line, step)


class _Branch:
    """The check of an argument, on the values of the scalars that have the given signs."""

    def __init__(self, obligation: Obligation, variables: Variables[Item], signs: Signs) -> None:
        self._obligation, self._variables, self._signs = obligation, variables, signs
        k = Index(True, 0) if obligation.at.runs else obligation.at
        self._scope = Scope(obligation.theorem, variables, signs, k, obligation.least, partial(_cite, obligation))

    def check(self, argument: Document) -> Argument:
        signs = [self._learn(lemma) for lemma in argument["signs"]]
        if "split" in argument:
            return Argument(signs, self._split(argument["split"], argument["branches"]))
        if "parts" in argument:
            return Argument(signs, self._conclude(argument))
        require(self._signs.is_void, "the range is not shown to be empty")
        return Argument(signs, None)

    def _learn(self, lemma: Document) -> SignLemma:
        shown = self._scope.comparison(lemma["shows"])
        terms = [list(map(self._scope.scalar, term)) for term in lemma["terms"]]
        total, signs = ZERO, []
        for factors in terms:
            product = ONE
            for factor in factors:
                product *= factor.meaning
            total += product
            signs.append(product_of(self._signs.of(factor.meaning) for factor in factors))
        sign = SIGNS[shown.meaning.relation]
        require(shown.meaning.excess == Form.total([(UNIT, total)]), f"the terms do not add up for {brief(shown.text)}")
        require(sum_of(signs) <= sign, f"the signs of the terms do not give {brief(shown.text)}")
        self._signs.note(total, sign)
        return SignLemma(shown, terms)

    def _split(self, text: str, branches: Sequence[Document]) -> Split:
        value, checked = self._scope.scalar(text), []
        require(frozenset().union(*(SIGNS[branch["when"]] for branch in branches)) == ANY, "a branch is missing")
        for branch in branches:
            signs = self._signs.copy()
            signs.note(value.meaning, SIGNS[branch["when"]])
            checked.append((branch["when"], _Branch(self._obligation, self._variables, signs).check(branch)))
        return Split(value, checked)

    def _conclude(self, argument: Document) -> Sum:
        obligation, scope, by = self._obligation, self._scope, None
        [goal] = scope.reader.line(obligation.goal.line, obligation.at)
        if not obligation.lemmas or obligation.lemmas[-1] is not obligation.goal:
            scope.reader.last_terms(obligation.goal.line, obligation.at)
        new = [scope.introduce(step) for step in argument.get("new", ())]
        if "by" in argument:
            text, premise = scope.comparison(argument["by"]["premise"])
            by, goal = LastRule(text, scope.use_sum(goal, argument["by"], premise)), premise
        if not isinstance(goal, Comparison):
            raise NotEstablished("facts add up only to a comparison")
        goals = [goal]
        if goal.relation == Relation.EQUAL and len(argument["parts"]) == 2:
            goals = [Comparison(goal.excess, Relation.AT_LEAST), Comparison(-goal.excess, Relation.AT_LEAST)]
        parts = [self._add_up(each, part["steps"]) for each, part in zip(goals, argument["parts"], strict=True)]
        return Sum(new, goal, parts, by)

    def _add_up(self, goal: Comparison, steps: Sequence[Document]) -> Part:
        rest, signs, checked = goal.excess, [], []
        for step in steps:
            fact, multiplier = self._scope.comparison(step["fact"]), self._scope.scalar(step["multiplier"])
            checked.append(Step(multiplier, fact, self._scope.use(fact.meaning, step, brief(fact.text))))
            signs.append(product_of([self._signs.of(multiplier.meaning), SIGNS[fact.meaning.relation]]))
            rest -= fact.meaning.excess.times(multiplier.meaning)
        require(all(self._signs.of(c) <= NOUGHT for c in rest.values()), "the steps do not add up to the statement")
        require(sum_of(signs) <= SIGNS[goal.relation], "a multiplier is not shown to have the right sign")
        return Part(goal, checked)
