"""The evidence of youngverify-claims/1, which is about basic claims. A proof is translated into one of version 2.

Version 1 closes its equations under linear combination and under φ and ψ without a word. Here each pair of equal points
becomes a lemma, and each step that rests on that closure becomes several, which share its multiplier.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product

from flint import fmpq

from youngverify.algebra.simplex import combine
from youngverify.algebra.writing import Writer
from youngverify.kernel.errors import NotEstablished, brief, require
from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.counterexamples.checker import Instance
from youngverify.kernel.logic.language import forms
from youngverify.kernel.logic.language.basic import primed_names
from youngverify.kernel.logic.language.folding import folded
from youngverify.kernel.logic.language.forms import (
    MATRIX,
    UNIT,
    Assertion,
    Comparison,
    Form,
    Index,
    Item,
    Membership,
    Tag,
)
from youngverify.kernel.logic.language.kinds import DUAL, NUMBER, PRIMAL, Kind
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import Variables
from youngverify.kernel.logic.language.spelling import Spelling
from youngverify.kernel.logic.language.syntax import Parser, Predicate
from youngverify.kernel.logic.language.theorem import Theorem, kind_in
from youngverify.kernel.logic.proofs.checker import absurd, probed
from youngverify.upgrade.version_2 import are_orthogonal, shown_comparison

_START = Index(False, 0)
_Equation = tuple[Document, Form]  # a step, and what it says is 0


def with_primed_names(claim: Theorem, instance: Document) -> Document:
    """A point that is called by a word of the language, such as h, has a prime in the kernel."""
    primed = {
        word: new for word, new in primed_names([claim.statement, *claim.given]).items() if (new, False) in claim.kinds
    }
    points = instance.get("points", {})
    return {**instance, "points": {primed.get(name, name): entries for name, entries in points.items()}}


def translated_counterexample(claim: Theorem, old: Document) -> Document:
    """Of a statement about vectors, version 1 prints the difference of the two sides."""
    new, [tree] = with_primed_names(claim, old), claim.goal.assertions
    if tree.op == Predicate.COMPARE and kind_in(tree) == NUMBER:
        return new
    instance = Instance(claim, new)
    values, [goal] = instance.refutation(), instance.reader.line(claim.goal, _START)
    assert isinstance(goal, Membership)
    difference = f"({', '.join(map(str, instance.vector(goal.vector)))})"
    require(list(old["values"].values()) == [difference], "the printed values are not the instance's")
    return {**new, "values": values}


def translated_proof(claim: Theorem, old: Document) -> Document:
    """A proof or a contradiction."""
    require(set(old["unneeded"]) <= set(claim.given), "an unneeded hypothesis is not among the hypotheses")
    theorem, [tree] = claim.without(old["unneeded"]), claim.goal.assertions
    if old["kind"] == "contradiction":
        translation = _Translation(absurd(theorem, []), old["lemmas"])
        return {**old, "k": 0, "points": [], **translation.concluded([translation.steps(old["steps"])])}
    relations = sorted(part["relation"] for part in old["parts"])
    if tree.op == Predicate.COMPARE and kind_in(tree) == NUMBER:
        require(relations in ([tree.text], ["<=", ">="]), "the parts of the proof do not cover the statement")
        translation = _Translation(theorem, old["lemmas"])
        parts = sorted(old["parts"], key=lambda part: part["relation"] != ">=")
        parts = [part for part in parts if tree.text in ("=", part["relation"])]
        return {**old, **translation.concluded([translation.steps(part["steps"]) for part in parts])}
    require(not relations, "the relation does not follow from the hypotheses")
    probe = next(name for name in (f"w{place}" for place in range(99)) if (name, False) not in claim.kinds)
    translation = _Translation(probed(theorem, probe), old["lemmas"])
    return {**old, "probe": probe, **translation.concluded([translation.goal_from_equations()])}


def _step(rule: str, fact: str, *cited: Document, **more: object) -> Document:
    return {"rule": rule, "fact": fact, "multiplier": "1", "from": list(cited), **more}


def _cases(parts: Sequence[Sequence[Document]]) -> list[Document]:
    return [{"at": "0", "ranges": [], "signs": [], "slopes": [], "parts": [{"steps": steps} for steps in parts]}]


class _Translation:
    def __init__(self, theorem: Theorem, lemmas: Iterable[Document]) -> None:
        variables = Variables[Item]()
        self._theorem, self._variables, self._writer = theorem, variables, Writer(variables, "")
        self._spelling = Spelling(primed=primed_names([theorem.statement, *theorem.given]))
        self._lemmas: list[tuple[str, list[Document]]] = []
        self._given: list[tuple[Document, Assertion]] = [
            ({"given": place, "at": "0"}, said)
            for place, line in enumerate(theorem.hypotheses)
            for said in self._reader().line(line, _START)
        ]
        named = {
            side: [Item(Tag.NAME, text=t) for (t, _), kind in theorem.kinds.items() if kind == side]
            for side in (PRIMAL, DUAL)
        }
        inside = {side: [item for item in items if item.name in theorem.in_domain] for side, items in named.items()}
        images = [Item(Tag.PSI, (z,)) for z in inside[DUAL]]
        self._points = {
            PRIMAL: named[PRIMAL] + images,
            DUAL: named[DUAL] + [Item(Tag.GRAD, (forms.H, x)) for x in inside[PRIMAL]],
        }
        self._unpaired = list(combinations(inside[PRIMAL] + images, 2))
        self._equations: list[_Equation] = []
        for cited, said in self._given:
            if isinstance(said, Membership) and said.matrix is None:
                self._equations += self._substitutions(said.vector, said.side, cited)
        self._pair_equal_points()
        self._equations += self._orthogonal()
        for lemma in lemmas:  # each shows S(x, z) ≤ 0
            x, y = self._arguments(-self._fact(lemma["shows"]).excess)
            if x != y:
                self._note_equal(x, y, self.steps(lemma["steps"]))
                self._pair_equal_points()

    def _reader(self) -> Reader:
        return Reader(self._theorem, self._variables.__getitem__, lambda divisor: None)

    def _text(self, old: str) -> str:
        """A line of version 1, as the kernel reads it now."""
        [tree] = Parser(old, self._spelling).whole_line()
        require(tree.op == Predicate.COMPARE, f"{brief(old)} is not a comparison")
        return self._writer.tree(folded(tree, with_zeros=True))

    def _fact(self, old: str) -> Comparison:
        [said] = self._reader().line(self._theorem.line(self._text(old)), _START)
        if not isinstance(said, Comparison):
            raise NotEstablished(f"{brief(old)} is not a comparison")
        return said

    def _arguments(self, form: Form) -> tuple[Item, Item]:
        """x and y, when the form is D(x, y)."""
        points = [item.parts[1] for item in form if item.tag == Tag.VALUE] or self._points[PRIMAL]
        for x, y in product(points, points):
            if form == forms.divergence(x, y):
                return x, y
        raise NotEstablished("expected a single S(x, z)")

    def _product(self, rule: str, primal: Form, dual: Form, /, *cited: Document, **more: object) -> _Equation:
        fact = f"dot({self._writer.form(primal)}, {self._writer.form(dual)}) = 0"
        return _step(rule, fact, *cited, **more), forms.dot(primal, dual)

    def _substitutions(self, zero: Form, side: Kind, cited: Document, **more: object) -> Iterator[_Equation]:
        other = DUAL if side == PRIMAL else PRIMAL
        for point in self._points[other] if zero else ():
            pair = (zero, Form.of(point)) if side == PRIMAL else (Form.of(point), zero)
            yield self._product(
                "substitute", pair[0], pair[1], cited, factor=self._writer.item(point), side=other, **more
            )

    def _orthogonal(self) -> Iterator[_Equation]:
        vectors = [([cited], said) for cited, said in self._given if isinstance(said, Membership) and said.matrix]
        first: dict[str, tuple[Document, Form]] = {}
        for cited, said in self._given:
            if isinstance(said, forms.Feasible):
                other, base = first.setdefault(said.side, (cited, said.vector))
                both = [cited] if other == cited else [cited, other]
                vectors.append((both, Membership(said.vector - base, said.side, MATRIX)))
        for (one, u), (two, v) in product(vectors, vectors):
            if u.vector and v.vector and are_orthogonal(u, v):
                yield self._product("orthogonal", u.vector, v.vector, *one, *two)

    def _from_equations(self, zero: Form, multiplier: fmpq | int = 1) -> list[Document] | None:
        def column(form: Form) -> dict[Item, fmpq]:
            return {item: c.constant for item, c in form.items()}

        solution = combine([column(form) for _, form in self._equations], [], column(zero)).solution if zero else {}
        if solution is None:
            return None
        return [{**self._equations[at][0], "multiplier": str(multiplier * c)} for at, c in sorted(solution.items())]

    def _young(self, x: Item, y: Item, multiplier: object = "1") -> Document:
        points = [self._writer.item(x), self._writer.item(y)]
        return _step("young", "D({}, {}) >= 0".format(*points), points=points, multiplier=multiplier)

    def _note_equal(self, x: Item, y: Item, steps: list[Document]) -> None:
        cited, h = {"lemma": len(self._lemmas), "at": "0"}, Form.of(forms.H)
        left, right = self._writer.item(x), self._writer.item(y)
        self._lemmas.append((f"{left} = {right}", steps))
        self._unpaired = [pair for pair in self._unpaired if {*pair} != {x, y}]
        same_value = _step("given", f"h({left}) = h({right})", cited, function="h")
        self._equations.append((same_value, forms.value(h, x) - forms.value(h, y)))
        self._equations += self._substitutions(forms.between(x, y), PRIMAL, cited)
        self._equations += self._substitutions(forms.gradient(h, x) - forms.gradient(h, y), DUAL, cited, function="h")

    def _pair_equal_points(self) -> None:
        """Two points are equal if D(x, y) + D(y, x), an inner product of their differences, is 0."""
        count = -1
        while count < (count := len(self._lemmas)):
            for x, y in self._unpaired:
                if steps := self._from_equations(-forms.divergence(x, y) - forms.divergence(y, x)):
                    self._note_equal(x, y, [*steps, self._young(y, x)])

    def steps(self, old_steps: Sequence[Document]) -> list[Document]:
        found = []
        for old in old_steps:
            rule, fact, multiplier = old["rule"], self._fact(old["fact"]), exact(old["multiplier"])
            if (new := self._as_steps(rule, fact, self._text(old["fact"]), multiplier)) is None:
                raise NotEstablished(f"{brief(old['fact'])} does not follow by the rule {brief(rule)}")
            found += new
        return found

    def _as_steps(self, rule: str, fact: Comparison, text: str, multiplier: fmpq) -> list[Document] | None:
        if rule == "given":
            cited = next((cited for cited, said in self._given if said == fact), None)
            return None if cited is None else [_step(rule, text, cited, multiplier=str(multiplier))]
        if rule in ("curve", "substitute", "orthogonal"):
            return self._from_equations(fact.excess, multiplier)
        if rule == "positive" and fact == Comparison(Form.of(UNIT), forms.Relation.AT_LEAST):
            return [_step(rule, "1 > 0", multiplier=str(multiplier))]
        if rule == "young" and fact.relation == forms.Relation.AT_LEAST:
            return [self._young(*self._arguments(fact.excess), str(multiplier))]
        return None

    def goal_from_equations(self) -> list[Document]:
        goal: Assertion = self._reader().line(self._theorem.goal, _START)[0]
        if (steps := self._from_equations(shown_comparison(goal).excess)) is None:
            raise NotEstablished("the relation does not follow from the hypotheses")
        return steps

    def concluded(self, parts: Sequence[Sequence[Document]]) -> Document:
        lemmas = [{"shows": text, "from": 0, "reach": None, "cases": _cases([steps])} for text, steps in self._lemmas]
        return {"lemmas": lemmas, "cases": _cases(parts)}
