"""A derivation in words: each lemma, each case, and each fact with its multiplier and its reason."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, assert_never

from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.forms import UNIT, Form, Index, Relation
from youngverify.kernel.logic.language.syntax import Node, Op, Predicate
from youngverify.kernel.logic.language.theorem import has_term, mentions_the_step
from youngverify.kernel.logic.proofs.checker import check_contradiction, check_proof
from youngverify.kernel.logic.proofs.derivation import (
    Applied,
    Argument,
    Case,
    Citation,
    Cited,
    Derivation,
    Lemma,
    New,
    SignLemma,
    Source,
    Split,
    Step,
    Sum,
    Summed,
    Use,
)
from youngverify.report.blocks import Block, Row
from youngverify.report.wording import theorem_of, unused_names

_SLACKS = "A fact in brackets stands for its slack: `b - a` for `[a <= b]` or `[b >= a]`, and `a - b` for `[a = b]`."
_SIGNS = {Relation.ABOVE: "positive", Relation.AT_LEAST: "not negative", Relation.EQUAL: "0", Relation.UNEQUAL: "not 0"}
_SHORT = 60  # the most characters of mathematics that stand inside a sentence


class _Potential(NamedTuple):
    """The name that a lemma's left side is given, and its right side."""

    name: str
    bound: str


class _Narrator:
    """What words one derivation. It says a thing that holds throughout only once."""

    def __init__(self, derivation: Derivation, names: Iterator[str]) -> None:
        self._derivation, self._names = derivation, names
        self._k = derivation.claim.spelling.step
        self._lemma: int | None = None  # the place of the one that is being shown
        self._potentials: dict[int, _Potential] = {}
        self._signs_said: set[str] = set()
        self._has_explained_slacks = False

    def _at(self, step: Index) -> str:
        """With the claim's own letter for the step."""
        return str(step).replace("k", self._k)

    def _cited(self, citation: Citation) -> str:
        if citation.is_lemma:
            return "the induction hypothesis" if citation.place == self._lemma else f"({citation.place + 1})"
        return f"the hypothesis at step `{self._at(citation.step)}`" if citation.line.is_stepped else "a hypothesis"

    def _why(self, source: Source) -> str:
        """Where a premise comes from, as the end of a sentence."""
        match source:
            case Cited():
                return f"by {self._cited(source.citation)}"
            case Applied() if source.rule.reason:
                return f"as {self._reason(source)}"
            case Applied():
                return self._why_at_first(source)
            case New():
                return f"by the choice of `{source.name}`"
            case Summed():
                return "by this sum"
            case _:
                assert_never(source)

    def _why_at_first(self, applied: Applied) -> str:
        uses = [premise for premise in applied.premises if isinstance(premise, Use)]
        return self._why(uses[0].source) if uses else f"by the rule {applied.rule.name.replace('_', ' ')}"

    def _reason(self, applied: Applied) -> str:
        """The rule's own words. They are not said twice where the rule before it has the same."""
        for premise in applied.premises[:1]:
            inner = premise.source if isinstance(premise, Use) else None
            if isinstance(inner, Applied) and inner.rule.reason == applied.rule.reason:
                return self._reason(inner)
        words = applied.rule.reason or "{why}"
        return words.format(**applied.texts, why=self._why_at_first(applied)).replace("+ -", "- ")

    def _row(self, step: Step) -> Row:
        fact, source = step.fact.text, step.use.source
        if _is_a_scalar(step):
            return "", step.multiplier.text, "a scalar"
        reason = self._reason(source) if isinstance(source, Applied) else self._why(source)
        if isinstance(source, Cited):
            is_lemma, place, _, at = source.citation
            if not is_lemma or place == self._lemma:
                reason = self._cited(source.citation)
            if is_lemma and (potential := self._potentials.get(place)):
                fact = f"{potential.name}[{self._at(at)}] <= {potential.bound}"
        return f"{_bracketed(step.multiplier.text)} *", f"[{fact}]", reason

    def _steps(self, subject: str, steps: Sequence[Step], relation: Relation) -> list[Block]:
        if not steps:
            return [Block(_sentence(f"{subject} is 0."))]
        if len(steps) == 1 and _is_a_scalar(steps[0]):
            value, sign = steps[0].multiplier.text, _SIGNS[relation]
            if len(value) > _SHORT:
                return [Block(_sentence(f"{subject} is this scalar, which is {sign}:"), [("", value, "")])]
            return [Block(_sentence(f"{subject} is `{value}`, which is {sign}."))]
        verb = "is the sum of" if steps[1:] else "is"
        blocks = [Block(_sentence(f"{subject} {verb}"), list(map(self._row, steps)))]
        if not self._has_explained_slacks:
            self._has_explained_slacks = True
            blocks.append(Block(_SLACKS))
        return blocks

    def _subject(self, end: Sum, is_turned: bool) -> str:
        """What the steps of one part add up to."""
        derivation = self._derivation
        if end.by is not None:
            left, _, rest = end.by.premise.partition(" <= ")
            subject = f"minus `{left}`" if rest == "0" else f"the slack of `{end.by.premise}`"
            return f"minus {subject}" if is_turned else subject
        if self._lemma is None and derivation.contradiction:
            return "the number `-1`"
        if self._lemma is None and derivation.probe:
            return "minus that product" if is_turned else "that product"
        line = derivation.theorem.goal if self._lemma is None else derivation.lemmas[self._lemma].line
        return "right minus left" if is_turned or "<" in line.assertions[0].text else "left minus right"

    def _sum(self, lead: str, end: Sum, signs: list[Block]) -> list[Block]:
        blocks = [Block(_sentence(f"{self._reason(applied)}.")) for applied in end.new]
        for place, part in enumerate(end.parts):
            blocks += self._steps(f"{lead} {self._subject(end, place > 0)}", part.steps, part.goal.relation)
        blocks += signs
        if end.parts[1:]:
            blocks.append(Block("Neither is negative, so both are 0."))
        if end.by is not None and isinstance(last := end.by.use.source, Applied):
            blocks.append(Block(f"So `{end.by.premise}`, and {self._reason(last)}."))
        return blocks

    def _signs(self, lemmas: Sequence[SignLemma], is_branch: bool) -> list[Block]:
        texts = [text for text in dict.fromkeys(map(_sign_text, lemmas)) if text and text not in self._signs_said]
        if not is_branch:
            self._signs_said.update(texts, (text.replace(" > 0", " >= 0") for text in texts))
        if sum(map(len, texts)) > _SHORT:
            return [Block("By what is known of the scalars,", [("", text, "") for text in texts])]
        return [Block(f"By what is known of the scalars, `{'` and `'.join(texts)}`.")] if texts else []

    def _argument(self, lead: str, argument: Argument, conditions: Sequence[str] = ()) -> list[Block]:
        blocks = self._signs(argument.signs, bool(conditions))
        where = f"{lead} if {' and '.join(conditions)}," if conditions else lead
        match end := argument.end:
            case Split():
                for when, branch in end.branches:
                    blocks += self._argument(lead, branch, [*conditions, f"`{end.value.text} {when} 0`"])
                return blocks
            case Sum():
                return self._sum(where, end, blocks)
            case None:
                return [*blocks, Block(_sentence(f"{where} no values of the scalars meet the hypotheses."))]
            case _:
                assert_never(end)

    def _cases(self, cases: Sequence[Case], opening: str = "") -> list[Block]:
        blocks, k = [], self._k
        for case in cases:
            steps = f"{k} >= {case.least}" if case.least else k
            if not case.at.runs:
                lead = f"at `{k} = {case.at}`," if cases[1:] else ""
            elif case.at.offset:
                lead = f"from `{steps}` to `{k} + {case.at.offset}`,"
            else:
                lead = f"for `{steps}`," if case.least else ""
            blocks += self._argument(f"{opening} {lead}".strip(), case.argument)
        return blocks

    def _statement_of(self, place: int, lemma: Lemma) -> list[Block]:
        shows, [tree], at, blocks = lemma.line.text, lemma.line.assertions, lemma.cases[-1].at, []
        if not at.runs:
            lead = "Next," if place else "First,"
        elif not at.offset:
            lead = f"For every `{self._k} >= {lemma.first}`,"
        else:
            lead = f"By induction, for every `{self._k} >= {lemma.first}`,"
            if _bounds_a_potential(tree):
                name, bound = next(self._names), shows[tree.position :].removeprefix("<=").strip()
                self._potentials[place] = _Potential(name, bound)
                blocks.append(
                    Block("Take the potential", [(f"{name}[{self._k}] =", shows[: tree.position].strip(), "")])
                )
                shows = f"{name}[{self._k}] <= {bound}"
        return [*blocks, Block(lead, [(f"({place + 1})", shows, "")])]

    def _opening(self) -> list[Block]:
        derivation, [goal] = self._derivation, self._derivation.claim.goal.assertions
        if derivation.contradiction:
            k, points = derivation.contradiction
            since = f" from `{self._k} = {k}` on" if k else ""
            blocks = [Block(f"The hypotheses contradict each other{since}, so they would imply anything.")]
            if points:
                blocks.append(Block(f"They force any two points `{'` and `'.join(points)}` to be equal."))
            return blocks
        if not derivation.probe:
            return []
        vector, probe = "left minus right", derivation.probe
        if goal.op == Predicate.SUBSPACE:
            vector, probe = "the vector", derivation.theorem.hypotheses[-1].text
        return [Block(f"It is enough that the inner product of {vector} with every `{probe}` is 0.")]

    def blocks(self) -> list[Block]:
        derivation, blocks = self._derivation, self._opening()
        for place, lemma in enumerate(derivation.lemmas):
            self._lemma = place
            blocks += self._statement_of(place, lemma) + self._cases(lemma.cases)
        self._lemma = None
        if self._is_the_last_lemma():
            blocks.append(Block("That is what was to be shown."))
        else:
            blocks += self._cases(derivation.cases, "in the statement," if derivation.lemmas else "")
        if derivation.unneeded:
            blocks.append(Block("Not needed:", [("", text, "") for text in derivation.unneeded]))
        return blocks

    def _is_the_last_lemma(self) -> bool:
        derivation, (case, *others) = self._derivation, self._derivation.cases
        if others or not derivation.lemmas:
            return False
        line = derivation.lemmas[-1].line
        if re.sub(r"\s", "", line.text) == re.sub(r"\s", "", derivation.claim.statement):
            return True
        parts = case.argument.end.parts if isinstance(case.argument.end, Sum) else []
        steps = [(step.multiplier.text, step.use.source) for part in parts for step in part.steps]
        itself = Cited(Citation(True, len(derivation.lemmas) - 1, line, case.at), 0)
        return bool(derivation.probe) and steps == [("1", itself)]


def _is_a_scalar(step: Step) -> bool:
    """Whether its fact is that 1 is positive."""
    return isinstance(step.use.source, Applied) and step.fact.meaning.excess == Form.of(UNIT)


def _bounds_a_potential(tree: Node) -> bool:
    if tree.text != "<=" or tree.args[0].op not in (Op.ADD, Op.MUL):
        return False
    return has_term(tree.args[0]) and mentions_the_step(tree.args[0]) and not mentions_the_step(tree.args[1])


def _sentence(text: str) -> str:
    text = text.strip()
    return text[0].upper() + text[1:]


def _bracketed(text: str) -> str:
    outside = text
    while (shorter := re.sub(r"\([^()]*\)", "", outside)) != outside:
        outside = shorter
    return f"({text})" if " " in outside else text


def _sign_text(lemma: SignLemma) -> str:
    """With the terms that show the sign, if there are several. Nothing, where it is plain to see."""
    terms = ["*".join(_bracketed(factor.text) for factor in term) for term in lemma.terms]
    if all(re.fullmatch(r"[\w*\[\]]+", term) for term in terms):
        return ""
    match = re.fullmatch(r"(.*) (>=?) 0", lemma.shows.text)
    return f"{match[1]} = {' + '.join(terms)} {match[2]} 0" if match and terms[1:] else lemma.shows.text


def proof_blocks(entry: Document) -> list[Block]:
    """For a proof or a contradiction. The words come from what the kernel has checked."""
    check = check_contradiction if entry["evidence"]["kind"] == "contradiction" else check_proof
    return _Narrator(check(theorem_of(entry), entry["evidence"]), unused_names(entry, "VWE")).blocks()
