"""Which proofs are tried, and in what order."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from youngverify.algebra.simplex import OutOfWork
from youngverify.algebra.writing import K
from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.forms import Index, Item
from youngverify.kernel.logic.language.kinds import NUMBER
from youngverify.kernel.logic.language.meaning import sums_that_divide
from youngverify.kernel.logic.language.syntax import Op
from youngverify.kernel.logic.language.theorem import Theorem, has_term, kind_in
from youngverify.kernel.logic.proofs.cases import Obligation, Proposition, check_case, read_step
from youngverify.prover.prove.cases import CaseSearch, prove_case
from youngverify.prover.prove.context import Context
from youngverify.prover.prove.potentials import PotentialSearch
from youngverify.prover.prove.tidying import lean_case

_MOST_EARLY_CASES = 8  # to get past the steps at which a hypothesis says nothing


class Lemma(NamedTuple):
    """A proposition with the cases that prove it."""

    statement: Proposition
    cases: list[Document]

    def document(self) -> Document:
        line, first, reach = self.statement
        return {"shows": line.text, "from": first, "reach": reach, "cases": self.cases}


class Proof(NamedTuple):
    """The lemmas of a proof, and the cases of its statement."""

    lemmas: list[Lemma]
    cases: list[Document]


class Search:
    """The ways to prove one goal. `tried` says in words what has failed, and `known` has the lemmas found so far."""

    def __init__(self, context: Context, theorem: Theorem, floor: int) -> None:
        self._context, self._theorem, self._floor = context, theorem, floor
        self.goal = Proposition(theorem.goal, theorem.start, theorem.horizon.ahead)
        self._text = context.writer.tree
        self.tried: list[str] = []
        self.known: list[Lemma] = []

    def _obligation(self, goal: Proposition, lemmas: Sequence[Proposition], at: Index, least: int = 0) -> Obligation:
        return Obligation(self._theorem, lemmas, goal, at, least, self._floor)

    def _cases(
        self, goal: Proposition, lemmas: Sequence[Proposition], ahead: int, spare: int = 1
    ) -> list[Document] | None:
        """The general case has k ≥ least, and stands at k + ahead. Earlier steps get cases of their own."""
        if not goal.line.is_stepped and goal.reach is None:
            case = prove_case(self._context, self._obligation(goal, lemmas, Index(False, goal.first)))
            return [case] if case else None
        cases, lowest = list[Document](), goal.first + 1 if sums_that_divide(goal.line) and not ahead else goal.first
        gaps = [gap for line in self._theorem.hypotheses for gap in line.gaps if gap < lowest + _MOST_EARLY_CASES]
        for least in range(lowest, max([lowest, *gaps]) + spare + 1):
            for step in range(goal.first + len(cases), least + ahead):
                if (case := prove_case(self._context, self._obligation(goal, lemmas, Index(False, step)))) is None:
                    return None
                cases.append(case)
            if case := prove_case(self._context, self._obligation(goal, lemmas, K.plus(ahead), least)):
                return [*cases, case]
        return None

    def lemma(self, statement: Proposition, known: Sequence[Lemma], spare: int = 1) -> Lemma | None:
        cases = self._cases(statement, [*(each.statement for each in known), statement], 1, spare)
        return Lemma(statement, cases) if cases else None

    def conclude(self, lemmas: Sequence[Lemma]) -> Proof | None:
        cases = self._cases(self.goal, [each.statement for each in lemmas], 0)
        return Proof(list(lemmas), cases) if cases else None

    def _statement(self, text: str, first: int) -> Proposition:
        line = self._theorem.line(text)
        return Proposition(line, first, self.goal.reach if line.is_stepped else None)

    def _through(self, texts: Sequence[str], first: int) -> Proof | None:
        lemmas = list(self.known)
        for text in texts:
            if (lemma := self.lemma(self._statement(text, first), lemmas)) is None:
                return None
            lemmas.append(lemma)
        return self.conclude(lemmas)

    def _learn_of_scalars(self) -> None:
        """Where powers, sums and sequences of scalars lie."""
        theorem, candidates = self._theorem, dict[tuple[str, int], None]()
        for node in self._context.nodes():
            if node.op == Op.POWER and node.args[1].numbers[0]:
                text = self._text(replace(node, args=(node.args[0], replace(node.args[1], numbers=(1, 0)))))
                found = [(f"{text} >= 1", 0), (f"{text} <= 1", 0), (f"{text} > 1", 1), (f"{text} < 1", 1)]
            elif node.op == Op.SUM and kind_in(node) == NUMBER and not has_term(node):
                text = self._text(replace(node, args=(replace(node.args[0], numbers=(1, 0)), *node.args[1:])))
                found = [(f"{text} >= 0", node.numbers[0]), (f"{text} > 0", node.numbers[0] + 1)]
            elif node.op == Op.NAME and node.args and theorem.kinds[node.text, True] == NUMBER:
                text = f"{node.text}[{theorem.spelling.step}]"
                found = [(f"{text} > 0", 0), (f"{text} >= 0", 0)]
            else:
                continue
            candidates |= dict.fromkeys(found)
        for text, first in candidates:
            with suppress(InputError):
                line = theorem.line(text)
                if lemma := self.lemma(Proposition(line, first, line.span.high), self.known, spare=0):
                    self.known.append(lemma)

    def plainly(self, hint: str = "") -> Proof | None:
        """The quick ways."""
        self.tried.append("a sum of facts")
        if proof := self.conclude([]):
            return proof
        if not self.goal.line.is_stepped:
            return self._by_equal_points()
        self.tried.append("induction on the statement itself")
        itself, first = [self._text(self.goal.line.assertions[0])], self.goal.first
        if proof := self._through(itself, first):
            return proof
        self._learn_of_scalars()
        if self.known and (proof := self.conclude(self.known) or self._through(itself, first)):
            return proof
        return self._by_hint(hint) if hint else None

    def _by_hint(self, hint: str) -> Proof | None:
        self.tried.append("the potential that was offered")
        potential = self._theorem.expression(hint, NUMBER)
        for first in dict.fromkeys([0, self.goal.first, self.goal.first + 1]):
            if proof := self._through(
                [f"{self._text(potential)} <= {self._text(potential, Index(False, first))}"], first
            ):
                return proof
        return None

    def _by_equal_points(self) -> Proof | None:
        item, tried = self._context.writer.item, set[frozenset[Item]]()
        with suppress(NotEstablished):
            while True:
                lemmas = [each.statement for each in self.known]
                case = CaseSearch(self._context, self._obligation(self.goal, lemmas, Index(False, self.goal.first)))
                if not (pairs := case.tight_pairs(tried)):
                    break
                tried.update(map(frozenset, pairs))
                for text in dict.fromkeys(" = ".join(sorted(map(item, pair))) for pair in pairs):
                    self.known += filter(None, [self.lemma(self._statement(text, 0), self.known)])
                if proof := self.conclude(self.known):
                    return proof
        return None

    def by_potential(self, is_wide: bool) -> Proof | None:
        if not self.goal.line.is_stepped:
            return None
        self.tried.append("a search for a potential")
        [goal] = self.goal.line.assertions
        is_equation = goal.text == "=" and kind_in(goal) == NUMBER
        for least in (self.goal.first, self.goal.first + 1):
            for lemmas in self._extended(self.known, least, 1, is_wide):
                for both in self._extended(lemmas, least, -1, is_wide) if is_equation else [lemmas]:
                    if proof := self.conclude(both):
                        return proof
        return None

    def _extended(self, known: Sequence[Lemma], least: int, sign: int, is_wide: bool) -> Iterator[list[Lemma]]:
        for text in self._invariants(least, sign, is_wide):
            with suppress(InputError):  # a potential may be too long for the parser
                if lemma := self.lemma(self._statement(text, least), known):
                    yield [*known, lemma]

    def _invariants(self, least: int, sign: int, is_wide: bool) -> Iterator[str]:
        seen = set()
        obligation = self._obligation(self.goal, [each.statement for each in self.known], K, least)
        with suppress(NotEstablished, ZeroDivisionError):
            for text in PotentialSearch(self._context, obligation, sign, is_wide).invariants(range(4)):
                if text not in seen:
                    seen.add(text)
                    yield text

    def again(self, proof: Proof, needed: Collection[str]) -> Proof | None:
        """With those of its lemmas, proved anew from this search's hypotheses."""
        lemmas: list[Lemma] = []
        with suppress(InputError, OutOfWork):
            for old in (lemma.statement for lemma in proof.lemmas if lemma.statement.line.text in needed):
                if (lemma := self.lemma(old._replace(line=self._theorem.line(old.line.text)), lemmas)) is None:
                    return None
                lemmas.append(lemma)
            return self.conclude(lemmas)
        return None

    def lean(self, proof: Proof) -> Proof:
        statements = [lemma.statement for lemma in proof.lemmas]

        def trimmed(goal: Proposition, known: Sequence[Proposition], cases: list[Document]) -> list[Document]:
            obligations = (self._obligation(goal, known, read_step(case["at"]), case.get("least", 0)) for case in cases)
            return [lean_case(case, partial(check_case, each)) for case, each in zip(cases, obligations, strict=True)]

        lemmas = [
            Lemma(goal, trimmed(goal, statements[: place + 1], cases))
            for place, (goal, cases) in enumerate(proof.lemmas)
        ]
        return Proof(lemmas, trimmed(self.goal, statements, proof.cases))
