"""The check of a proof: lemmas by induction, and then the statement, case by case."""

from collections.abc import Sequence
from dataclasses import replace

from youngverify.kernel import limits
from youngverify.kernel.errors import require
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.forms import Index
from youngverify.kernel.logic.language.kinds import DUAL, NUMBER, PRIMAL, side_of
from youngverify.kernel.logic.language.meaning import sums_that_divide
from youngverify.kernel.logic.language.syntax import Node, Op, Predicate
from youngverify.kernel.logic.language.theorem import Line, Theorem, kind_in
from youngverify.kernel.logic.proofs.cases import Obligation, Proposition, check_case, read_step
from youngverify.kernel.logic.proofs.derivation import Case, Contradiction, Derivation, Lemma


def probed(theorem: Theorem, name: str) -> Theorem:
    """The claim with an inner product in place of its statement about a vector.

    A vector is 0, or in a subspace, if it is orthogonal to any vector, or to any of the complement.
    That the new vector lies in the complement is one more hypothesis, which holds whatever the step.
    """
    [goal], probe = theorem.goal.assertions, Node(Op.NAME, text=name)
    side = side_of(goal) if goal.op == Predicate.SUBSPACE else kind_in(goal)
    require(side in (PRIMAL, DUAL), "only a statement about vectors has a probe")
    vector = (
        goal.args[0] if goal.op == Predicate.SUBSPACE else Node(Op.ADD, (goal.args[0], Node(Op.NEG, goal.args[1:2])))
    )
    product = Node(Op.DOT, (vector, probe, Node(Op.KIND, text=side)))
    shown = Node(Predicate.COMPARE, (product, Node(Op.NUMBER, text="0"), Node(Op.KIND, text=NUMBER)), "=")
    lines = theorem.hypotheses
    if goal.op == Predicate.SUBSPACE:
        require(not goal.args[1].args, "the row in a statement may not have an index")
        across = Node(Predicate.SUBSPACE, (probe, goal.args[1]), "row" if goal.text == "null" else "null")
        lines += (Line(f"{name} in {across.text}({goal.args[1].text})", (across,), frozenset(), frozenset()),)
    wider = theorem.with_points([name], DUAL if side == PRIMAL else PRIMAL)
    return replace(wider, goal=replace(theorem.goal, assertions=(shown,)), hypotheses=lines)


def absurd(theorem: Theorem, points: Sequence[str]) -> Theorem:
    """The claim with the statement 0 ≥ 1; or with two new points, that any two points of the domain are equal."""
    require(len(set(points)) == len(points) in (0, 2), "expected two different names, or none")
    goal = replace(theorem.goal, in_domain=theorem.goal.in_domain | {(name, False) for name in points})
    wider = replace(theorem.with_points(points, PRIMAL), goal=goal)
    shown = wider.line(" = ".join(points) or "0 >= 1")
    return replace(wider, goal=replace(shown, in_domain=goal.in_domain, smooth=goal.smooth))


def _whole(value: object, least: int = 0) -> int:
    require(type(value) is int and least <= value <= limits.INDEX, "expected a small whole number")
    return int(str(value))


def _check_cases(obligation: Obligation, cases: Sequence[Document]) -> list[Case]:
    """The first steps one by one, and then all the others at once. What does not depend on the step has one case."""
    goal, next_step, checked = obligation.goal, obligation.goal.first, []
    for case in cases[:-1]:
        require(read_step(case["at"]) == (False, next_step), f"the step {next_step} has no case")
        checked.append(check_case(replace(obligation, at=Index(False, next_step)), case))
        next_step += 1
    at = read_step(cases[-1]["at"])
    least = _whole(cases[-1]["least"]) if at.runs else 0
    is_last = at.runs or not (goal.line.is_stepped or goal.reach is not None)
    require(is_last and at.offset + least == next_step, f"the steps from {next_step} on have no case")
    return [*checked, check_case(replace(obligation, at=at, least=least), cases[-1])]


def _derive(theorem: Theorem, goal: Proposition, evidence: Document, floor: int) -> tuple[list[Lemma], list[Case]]:
    """Each lemma in turn, and then the goal."""
    known, lemmas = list[Proposition](), []
    for lemma in evidence["lemmas"]:
        reach = None if lemma["reach"] is None else _whole(lemma["reach"], -limits.INDEX)
        shown = Proposition(theorem.line(lemma["shows"]), _whole(lemma["from"]), reach)
        known = [*known, shown]
        cases = _check_cases(Obligation(theorem, known, shown, Index(False, 0), 0, floor), lemma["cases"])
        lemmas.append(Lemma(shown.line, shown.first, shown.reach, cases))
    return lemmas, _check_cases(Obligation(theorem, known, goal, Index(False, 0), 0, floor), evidence["cases"])


def check_proof(claim: Theorem, evidence: Document) -> Derivation:
    """Returns only when the claim holds for every h, dimension, A, and value of its names."""
    claim, unneeded = claim.to_prove(), list(evidence["unneeded"])
    lines = [line.text for line in claim.hypotheses if line.assertions]
    require(set(unneeded) <= set(lines), "an unneeded hypothesis is not among the hypotheses")
    theorem, floor = claim.without(unneeded), claim.horizon.at(claim.start)
    theorem = probed(theorem, evidence["probe"]) if "probe" in evidence else theorem
    require(evidence["cases"][1:] or not sums_that_divide(theorem.goal), "the first step needs a case of its own")
    goal = Proposition(theorem.goal, theorem.start, theorem.horizon.ahead)
    lemmas, cases = _derive(theorem, goal, evidence, floor)
    return Derivation(claim, theorem, lemmas, cases, unneeded, evidence.get("probe", ""))


def check_contradiction(claim: Theorem, evidence: Document) -> Derivation:
    """Returns only when nothing meets the hypotheses from the step `k` on."""
    claim = claim.to_prove()
    found = Contradiction(_whole(evidence["k"], claim.start), list(evidence["points"]))
    theorem = absurd(claim, found.points)
    lemmas, cases = _derive(theorem, Proposition(theorem.goal), evidence, claim.horizon.at(found.k))
    return Derivation(claim, theorem, lemmas, cases, contradiction=found)
