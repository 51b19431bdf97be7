"""One case of a derivation as a script: its ranges, its sign lemmas and splits, and the sum of its facts."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple, assert_never

from youngverify.coq.facts import RELATION_NAMES, Justifier
from youngverify.coq.rewriting import Rewriting, end_of
from youngverify.coq.scalars import NONZERO, SIGN_NAMES, EmptyRange, Scalars, Signed, signed_number
from youngverify.coq.script import LIA, Script
from youngverify.coq.statement import Citable, Divisor, Statement, conjunction, nonzero
from youngverify.coq.terms import Terms, enclosed
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.logic.language.forms import STEP, Comparison, Form, Index
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import ONE, Ratio
from youngverify.kernel.logic.language.signs import ANY, NOUGHT, SIGNS
from youngverify.kernel.logic.language.syntax import Node
from youngverify.kernel.logic.proofs.derivation import Applied, Argument, Case, Citation, Part, Split, Step, Sum

_SHORT = 12  # `field` is slow on a longer sum of quotients, so there each product is multiplied out first


class _Summand(NamedTuple):
    signed: Signed
    form: Form


@dataclass(frozen=True)
class CoqContext:
    """What Coq has at hand in one case. `terms` has the theorem with its probe, and without the unneeded hypotheses."""

    statement: Statement
    terms: Terms
    script: Script
    hypotheses: Mapping[int, Citable]
    lemmas: Sequence[Citable]
    goal: Citable


def write_case(context: CoqContext, case: Case) -> None:
    argument = _Argument(context, case, Scalars(context.terms, context.script, case.variables))
    with _unless_empty(context.script):
        argument.note_ranges()
        argument.write(case.argument)


@contextmanager
def _unless_empty(script: Script) -> Iterator[None]:
    try:
        yield
    except EmptyRange as empty:
        script.say(f"destruct (has_void {empty.args[0]})")


class _Argument:
    """What writes one branch of one case."""

    def __init__(self, context: CoqContext, case: Case, scalars: Scalars) -> None:
        self._context, self._case, self._scalars = context, case, scalars
        self._script, self._terms, self._at, self._least = context.script, context.terms, case.at, case.least
        self._reader = Reader(context.terms.theorem, scalars.variables.__getitem__, scalars.on_divisor, case.least)
        self._algebra = Rewriting(scalars, self._reader).algebra
        self._justifier = Justifier(context.statement, scalars, self._assertions)

    def note_ranges(self) -> None:
        scalars, j = self._scalars, self._terms.names.bound("j")
        if self._at.runs:
            k = scalars.variables[STEP]
            scalars.learn(
                k - Ratio.of(self._least), Signed(SIGNS[">="], f"(step_least {self._least} {j} {LIA})"), "identity"
            )
            if self._least:
                scalars.learn(k, Signed(SIGNS[">"], f"(step_positive {j} {LIA})"), "identity")
        for citation in self._case.ranges:
            (known, proofs), step = self._instance(citation), citation.step
            for divisor, proof in zip(known.divisors, proofs, strict=False):
                self._note_divisor(divisor, step, proof)
            assertions = zip(known.line.assertions, self._reader.line(known.line, step), strict=True)
            for (node, given), proof in zip(assertions, proofs[len(known.divisors) :], strict=True):
                assert isinstance(given, Comparison)
                signed = Signed(SIGNS[given.relation], f"(from_{RELATION_NAMES[node.text]} {proof})")
                scalars.learn(given.excess.scalar, signed, *self._algebra([(node, step)]))

    def _note_divisor(self, divisor: Divisor, step: Index, proof: str) -> None:
        node, exponent, total = divisor
        if total is not None:  # in the terms that the kernel writes out
            end, inner = end_of(total, step), divisor._replace(total=None)
            for offset in range(0 if end.runs else total.numbers[0], end.offset):
                at = self._terms.step(index := Index(end.runs, offset))
                reindexing = self._terms.reindexing([total.args[1]], index)
                cited = f"{proof} {enclosed(at.text())}%Z {LIA}"
                self._note_divisor(
                    inner, index, self._script.instance(nonzero(self._terms, inner, at), cited, reindexing)
                )
        elif exponent is None or self._is_negative(exponent, step):
            signed = Signed(NONZERO, f"(from_ne {proof if exponent is None else f'({proof} {LIA})'})")
            self._scalars.learn(self._reader.form(node, step).scalar, signed, *self._algebra([(node, step)]))

    def _is_negative(self, exponent: Node, step: Index) -> bool:
        """At every step of the case."""
        slope, offset = exponent.numbers
        if not step.runs:
            return slope * step.offset + offset < 0
        return slope <= 0 and slope * (step.offset + self._least) + offset < 0

    def _instance(self, citation: Citation) -> tuple[Citable, list[str]]:
        """The cited line at its step, with a proof for each of its divisors and assertions."""
        context, step = self._context, citation.step
        known = context.lemmas[citation.place] if citation.is_lemma else context.hypotheses[citation.place]
        name, at = known.name, self._terms.step(step)
        if known.conditions:
            proof = f"{name} {enclosed(at.text())}%Z" + f" {LIA}" * known.conditions
            reindexing = self._terms.reindexing(known.line.assertions, step)
            name = self._script.instance(conjunction(self._terms, known, at), proof, reindexing)
        proofs = []
        for _ in range(len(known.divisors) + len(known.line.assertions) - 1):
            proofs.append(f"(proj1 {name})")
            name = f"(proj2 {name})"
        return known, [*proofs, name]

    def _assertions(self, citation: Citation) -> list[str]:
        known, proofs = self._instance(citation)
        self._reader.line(known.line, citation.step)  # which shows that its divisors are not 0
        return proofs[len(known.divisors) :]

    def write(self, argument: Argument) -> None:
        for (_, shown), terms in argument.signs:
            products = [[self._scalars.of(f) for f in [each.meaning for each in term] or [ONE]] for term in terms]
            total = _total([reduce(Signed.times, factors) for factors in products])
            self._scalars.learn(shown.excess.scalar, total.weakened(SIGNS[shown.relation]), "identity")
        match end := argument.end:
            case Split():
                self._split(end.value.meaning, end.branches)
            case Sum():
                self._conclude(end)
            case None:
                raise NotEstablished("the range is not shown to be empty")
            case _:
                assert_never(end)

    def _split(self, value: Ratio, branches: Sequence[tuple[str, Argument]]) -> None:
        text = self._scalars.text(value)
        rest = Signed(ANY, f"(has_any {text})")
        for when, branch in branches:
            sign, name = SIGNS[when], self._script.fresh("when")
            self._script.say(f"destruct (has_or_not {SIGN_NAMES[sign]} {text}) as [{name}|{name}]")
            with self._script.block(), _unless_empty(self._script):
                scalars = self._scalars.copy()
                scalars.note(value, Signed(sign, name))
                _Argument(self._context, self._case, scalars).write(branch)
            rest = rest.both(Signed(ANY - sign, name))
        raise EmptyRange(rest.proof)

    def _introduce(self, applied: Applied) -> None:
        """Names the vector that the rule says to exist."""
        name, rule = applied.values[applied.rule.new].item, applied.rule
        (term, sources), proof = self._justifier.application(applied), self._script.fresh("new")
        tactics = f"[{'; '.join(self._algebra(sources))} ..|intros {self._scalars.item(name)} {proof}]"
        self._script.say(f"refine (chosen {term} _)", tactics)
        self._justifier.new[name.text] = proof, rule.conclusion.assertions[0]

    def _conclude(self, end: Sum) -> None:
        known, at = self._context.goal, self._terms.step(self._at)
        [node] = known.line.assertions
        self._reader.line(known.line, self._at)  # which shows that its divisors are not 0
        for applied in end.new:
            self._introduce(applied)
        proof, *others = map(self._add_up, end.parts)
        if others:
            proof = f"(has_between {proof} {others[0]} _)"
        if end.by is None:
            proof = f"(to_{RELATION_NAMES[node.text]} (has_same {proof} _))"
        else:
            self._justifier.summed = proof
            proof = self._justifier.assertion(end.by.use, node).text
        algebra = self._algebra([(node, self._at)])
        proof = self._script.have("G", self._terms.assertion(node, at), f"refine {proof}", *algebra)
        for divisor in reversed(known.divisors):
            proof = f"(conj {self._shown_nonzero(divisor)} {proof})"
        self._script.say(*self._terms.reindexing([node], self._at), f"exact {proof}")

    def _shown_nonzero(self, divisor: Divisor) -> str:
        signed = self._scalars.of(self._reader.form(divisor.node, self._at).scalar)
        tactics = ["exfalso", "lia"]  # the exponent is never negative
        if 0 not in signed.sign:
            proof = f"to_divisor (has_same {signed.weakened(NONZERO).proof} _)"
            tactics = [f"refine ({proof})", *self._algebra([(divisor.node, self._at)])]
        statement = nonzero(self._terms, divisor, self._terms.step(self._at))
        if divisor.exponent is not None:
            tactics.insert(0, "intro")
        return self._script.have("H", statement, *tactics)

    def _add_up(self, part: Part) -> str:
        """Coq is given each multiplier and each fact, and checks that their products add up to the goal."""
        scalars, goal, products = self._scalars, part.goal, list(map(self._product, part.steps))
        for item, coefficient in (goal.excess - _added(products).form).items():
            if (signed := scalars.of(coefficient)).sign <= NOUGHT:  # it vanishes on the range, though not as a function
                anything = Signed(ANY, f"(has_any {scalars.item(item)})")
                products.append(_Summand(signed.times(anything), Form({item: coefficient})))
        is_long = len(products) > _SHORT
        if is_long:
            products = [_Summand(self._collected(*each, "identity"), each.form) for each in products]
        total = _added(products).signed.weakened(SIGNS[goal.relation])
        return self._collected(total, goal.excess, "collect" if is_long else "identity").proof

    def _product(self, step: Step) -> _Summand:
        scalars, fact, multiplier = self._scalars, step.fact.meaning, step.multiplier.meaning
        proof, sources = self._justifier.sign(step.use)
        sign, factor = SIGNS[fact.relation], scalars.of(multiplier)
        statement = f"has {SIGN_NAMES[sign]} {scalars.form(fact.excess)}"
        name = self._script.have("fact", statement, f"refine {proof}", *self._algebra(sources))
        factor = scalars.have(multiplier, factor.sign, f"exact {factor.proof}", stem="multiplier")
        return _Summand(factor.times(Signed(sign, name)), fact.excess.times(multiplier))

    def _collected(self, signed: Signed, form: Form, tactic: str) -> Signed:
        statement, name = f"has {SIGN_NAMES[signed.sign]} {self._scalars.form(form)}", self._script.fresh("total")
        self._script.say(f"assert ({name} : {statement}) by (refine (has_same {signed.proof} _); {tactic})")
        return Signed(signed.sign, name)


def _total(terms: Sequence[Signed]) -> Signed:
    return reduce(Signed.plus, terms) if terms else signed_number(0)


def _added(summands: Sequence[_Summand]) -> _Summand:
    return _Summand(_total([each.signed for each in summands]), sum((each.form for each in summands), Form()))
