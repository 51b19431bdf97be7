"""Evidence for one claim, in stages, so that other searches can go between."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from youngverify.algebra.simplex import OutOfWork
from youngverify.algebra.writing import K
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.kinds import NUMBER
from youngverify.kernel.logic.language.syntax import Predicate
from youngverify.kernel.logic.language.theorem import Line, Theorem, kind_in
from youngverify.kernel.logic.proofs.cases import Proposition
from youngverify.kernel.logic.proofs.checker import absurd, check_contradiction, check_proof, probed
from youngverify.prover.prove.context import Context
from youngverify.prover.prove.facts import goals_for
from youngverify.prover.prove.linear import Budget
from youngverify.prover.prove.search import Proof, Search
from youngverify.prover.prove.tidying import is_accepted, references, without_idle_lemmas

_PLAIN_WORK, _POTENTIAL_WORK = 400_000, 900_000


class Prover:
    """The searches for a proof of one claim. Each returns evidence that the kernel has accepted, or None."""

    def __init__(self, theorem: Theorem, hint: str = "") -> None:
        self._stated, self._hint, self._floor = theorem, hint, theorem.horizon.at(theorem.start)
        self._context, self._probe = Context(theorem, Budget(0)), {}
        if self._needs_a_probe():
            self._probe = {"probe": next(self._context.new_names("w"))}
            self._context = Context(probed(theorem, self._probe["probe"]), Budget(0))
        self._search = Search(self._context, self._context.theorem, self._floor)

    def _needs_a_probe(self) -> bool:
        [goal] = self._stated.goal.assertions
        if goal.op == Predicate.COMPARE and kind_in(goal) == NUMBER:
            return False
        with suppress(NotEstablished):
            return not goals_for(self._stated, self._context.read(self._stated.goal, K, 9)[0][0])
        return True

    @property
    def attempts(self) -> list[str]:
        return self._search.tried

    @property
    def lemmas(self) -> list[Line]:
        """What the search has proved on its way."""
        return [lemma.statement.line for lemma in self._search.known]

    @property
    def obstacles(self) -> list[str]:
        return list(self._context.obstacles)

    def contradiction(self) -> Document | None:
        """Among the hypotheses of the first steps."""
        stated = self._stated
        names = self._context.new_names("p")
        has_functions = any(tree.op == Predicate.CONVEX for line in stated.hypotheses for tree in line.assertions)
        if stated.goal.is_stepped and (late := self._absurdity([], min(stated.start + 2, stated.largest_k))):
            return self._absurdity([], stated.start) or late
        if not stated.goal.is_stepped and (evidence := self._absurdity([], stated.start)):
            return evidence
        return self._absurdity([next(names), next(names)], stated.start) if has_functions else None

    def _absurdity(self, points: list[str], k: int) -> Document | None:
        theorem = absurd(self._stated, points)
        search = Search(Context(theorem, Budget(_PLAIN_WORK)), theorem, self._stated.horizon.at(k))
        search.goal = Proposition(theorem.goal)
        with suppress(OutOfWork):
            if proof := search.conclude([]):
                evidence = {
                    "kind": "contradiction",
                    "k": k,
                    "points": points,
                    "lemmas": [],
                    "cases": search.lean(proof).cases,
                }
                check_contradiction(self._stated, evidence)
                return evidence
        return None

    def plain_proof(self) -> Document | None:
        return self._within(_PLAIN_WORK, partial(self._search.plainly, self._hint))

    def proof_by_potential(self, is_wide: bool) -> Document | None:
        return self._within(_POTENTIAL_WORK, partial(self._search.by_potential, is_wide))

    def _within(self, work: int, search: Callable[[], Proof | None]) -> Document | None:
        self._context.budget.left = work
        try:
            proof = search()
        except OutOfWork:
            self._context.obstacles["the search reached its limit of work"] = None
            return None
        return proof and self._finished(proof)

    def _evidence(self, proof: Proof, unneeded: list[str]) -> Document:
        parts = {"lemmas": [lemma.document() for lemma in proof.lemmas], "cases": proof.cases}
        return without_idle_lemmas({"kind": "proof", **self._probe, **parts, "unneeded": unneeded})

    def _finished(self, proof: Proof) -> Document:
        """A proof that needs each hypothesis that it keeps."""
        self._context.budget.left = _PLAIN_WORK
        proof, unneeded = self._search.lean(proof), list[str]()
        check = partial(check_proof, self._stated)
        lines = [line for line in self._stated.hypotheses if line.assertions]
        for line in reversed(list({line.text: line for line in lines}.values())):
            fewer, evidence = [line.text, *unneeded], self._evidence(proof, [])
            cases = [case for part in (*evidence["lemmas"], evidence) for case in part["cases"]]
            cited = {
                self._context.theorem.hypotheses[each["given"]].text for each in references(cases) if "given" in each
            }
            if line.text not in cited:
                unneeded = fewer if is_accepted(check, self._evidence(proof, fewer)) else unneeded
            elif not line.is_range:
                search = Search(self._context, self._context.theorem.without(fewer), self._floor)
                leaner = search.again(proof, {lemma["shows"] for lemma in evidence["lemmas"]})
                if leaner and is_accepted(check, self._evidence(leaner := search.lean(leaner), fewer)):
                    proof, unneeded = leaner, fewer
        evidence = self._evidence(proof, unneeded)
        check(evidence)
        return evidence
