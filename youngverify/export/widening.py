"""A claim of the first language and its proof, translated into the wider language.

The first language closes its equations under linear combination and under φ and ψ without a word. Here each pair of
equal points becomes a lemma, and each step that rests on that closure becomes several, which share its multiplier.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from flint import fmpq

from youngverify.algebra.simplex import combine
from youngverify.kernel.claims.claim import DUAL, ORIGIN, PRIMAL, Claim, Feasible, Membership
from youngverify.kernel.claims.claim_parser import fact_reader, parse_claim
from youngverify.kernel.errors import InputError, NotEstablished, brief, require
from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.exact.scanner import Scanner
from youngverify.kernel.json_data import Document
from youngverify.kernel.theorems import forms
from youngverify.kernel.theorems.kinds import Name
from youngverify.kernel.theorems.meaning import Reader
from youngverify.kernel.theorems.proofs import probed
from youngverify.kernel.theorems.ratios import Variables
from youngverify.kernel.theorems.reading import parse_theorem
from youngverify.kernel.theorems.theorem import Theorem
from youngverify.upgrade.version_2 import are_orthogonal, shown_comparison

_PROBE, _START = "probe", forms.Index(False, 0)
_Column = dict[forms.Item, fmpq]


def widen(claim: Claim, proof: Document) -> tuple[Theorem, Document, dict[Name, str]]:
    """Points get new names, since theirs may be words of the wider language. The last part has the old ones."""
    new = {point.name: f"v{place}" for place, point in enumerate(claim.points)}

    def renamed(text: str) -> str:
        tokens, words = Scanner(text, "a statement").tokens[:-1], ["", ""]
        for before, token in zip([None, *tokens], tokens, strict=False):
            if (
                before
                and before.kind == "number"
                and token.text != "in"
                and (token.kind == "name" or token.text == "(")
            ):
                words.append("*")  # the wider language refuses 1/2 x
            words.append(token.text if words[-2] in ("null", "row") else new.get(token.text, token.text))
        return " ".join(words[2:])

    def steps_of(part: Document) -> list[Document]:
        return [{**step, "fact": renamed(step["fact"])} for step in part["steps"]]

    plain = parse_claim(renamed(claim.statement), list(map(renamed, claim.given)))
    try:
        theorem = parse_theorem(plain.statement, plain.given, {(p.name, False): p.side for p in plain.points})
    except InputError:
        raise InputError("write each point and each number plainly, as S(x, z) for S(2*x - x, z)") from None
    translation = _Translation(plain, theorem)
    for lemma in proof["lemmas"]:
        translation.put_on_curve(renamed(lemma["shows"]), steps_of(lemma))
    parts = sorted(proof["parts"], key=lambda part: part["relation"] != ">=")
    evidence = translation.evidence(list(map(steps_of, parts)))
    return theorem, evidence, {(name, False): old for old, name in new.items()}


def _step(rule: str, fact: str, *cited: Document, **more: object) -> Document:
    return {"rule": rule, "fact": fact, "multiplier": "1", "from": list(cited), **more}


def _given(place: int) -> Document:
    return {"given": place, "at": "0"}


def _cases(parts: Sequence[list[Document]]) -> list[Document]:
    return [{"at": "0", "ranges": [], "signs": [], "slopes": [], "parts": [{"steps": steps} for steps in parts]}]


class _Translation:
    def __init__(self, claim: Claim, theorem: Theorem) -> None:
        self._claim, self._has_probe = claim, isinstance(claim.goal, Membership)
        self._theorem = probed(theorem, _PROBE) if self._has_probe else theorem
        self._variables = Variables[forms.Item]()
        self._lemmas: list[tuple[str, list[Document]]] = []
        self._points = {
            side: list(
                dict.fromkeys(map(str, [*(p for p in claim.points if p.side == side), *claim.curve_points(side)]))
            )
            + [_PROBE] * (self._theorem.kinds.get((_PROBE, False)) == side)
            for side in (PRIMAL, DUAL)
        }
        self._equations: list[tuple[Document, _Column]] = []
        for place, line in enumerate(claim.hypotheses):
            for given in line:
                if isinstance(given, Membership) and given.matrix == ORIGIN:
                    self._add(self._substitutions(str(given.vector), given.side, _given(place)))
        self._unpaired = list(combinations(map(str, claim.curve_points(PRIMAL)), 2))
        self._pair_equal_points()
        self._add(self._orthogonal())

    def _read(self, text: str) -> forms.Assertion:
        return self._reader().line(self._theorem.line(text), _START)[0]

    def _reader(self) -> Reader:
        return Reader(self._theorem, self._variables.__getitem__, lambda divisor: None)

    def _column(self, assertion: forms.Assertion) -> _Column:
        return {item: c.constant for item, c in shown_comparison(assertion).excess.items()}

    def _add(self, steps: Iterator[Document]) -> None:
        self._equations += [(step, column) for step in steps if (column := self._column(self._read(step["fact"])))]

    def _substitutions(self, zero: str, side: str, cited: Document, **more: object) -> Iterator[Document]:
        other = DUAL if side == PRIMAL else PRIMAL
        for point in self._points[other]:
            fact = f"dot({zero}, {point}) = 0" if side == PRIMAL else f"dot({point}, {zero}) = 0"
            yield _step("substitute", fact, cited, factor=point, side=other, **more)

    def _orthogonal(self) -> Iterator[Document]:
        vectors: list[tuple[str, list[Document], forms.Membership]] = []
        first: dict[str, tuple[str, int]] = {}
        for place, line in enumerate(self._claim.hypotheses):
            for given in line:
                if isinstance(given, Feasible):
                    base, other = first.setdefault(given.point.side, (str(given.point), place))
                    text, cited, side, matrix = f"{given.point} - {base}", [place, other], given.point.side, "A"
                elif isinstance(given, Membership) and given.matrix != ORIGIN:
                    text, cited, side, matrix = str(given.vector), [place], given.side, given.matrix
                else:
                    continue
                vectors.append((text, list(map(_given, dict.fromkeys(cited))), _subspace(side, matrix)))
        if isinstance(goal := self._claim.goal, Membership) and goal.matrix != ORIGIN:
            across = _subspace(DUAL if goal.side == PRIMAL else PRIMAL, goal.matrix)
            vectors.append((_PROBE, [_given(len(self._claim.given))], across))
        for (u, one, primal), (v, two, dual) in product(vectors, vectors):
            if are_orthogonal(primal, dual):
                yield _step("orthogonal", f"dot({u}, {v}) = 0", *one, *two)

    def _from_equations(self, goal: _Column, multiplier: fmpq | int = 1) -> list[Document] | None:
        solution = combine([column for _, column in self._equations], [], goal).solution if goal else {}
        if solution is None:
            return None
        return [{**self._equations[at][0], "multiplier": str(multiplier * c)} for at, c in sorted(solution.items())]

    def _note_equal(self, x: str, y: str, steps: list[Document]) -> None:
        cited = {"lemma": len(self._lemmas), "at": "0"}
        self._lemmas.append((f"{x} = {y}", steps))
        self._unpaired = [pair for pair in self._unpaired if {*pair} != {x, y}]
        self._add(iter([_step("given", f"h({x}) = h({y})", cited, function="h")]))
        self._add(self._substitutions(f"{x} - {y}", PRIMAL, cited))
        self._add(self._substitutions(f"grad h({x}) - grad h({y})", DUAL, cited, function="h"))

    def _pair_equal_points(self) -> None:
        """Two points are equal if D(x, y) + D(y, x), an inner product of their differences, is 0."""
        while True:
            count = len(self._lemmas)
            for x, y in self._unpaired:
                if steps := self._from_equations(self._column(self._read(f"D({x}, {y}) + D({y}, {x}) <= 0"))):
                    self._note_equal(x, y, [*steps, _step("young", f"D({y}, {x}) >= 0", points=[y, x])])
            if count == len(self._lemmas):
                return

    def _arguments(self, fact: str) -> list[str]:
        """x and ψ(z), for a statement on S(x, z)."""
        comparison = fact_reader(self._claim)(fact)
        require(not isinstance(comparison, Membership), f"{brief(fact)} is not a comparison")
        [(x, z)] = [atom[1:] for atom in getattr(comparison, "excess", ()) if atom[0] == "dot"]
        return [str(x), str(z.partner)]

    def put_on_curve(self, shown: str, steps: Sequence[Document]) -> None:
        x, y = self._arguments(shown)
        if x != y:
            self._note_equal(x, y, self._steps(steps))
            self._pair_equal_points()

    def _steps(self, steps: Sequence[Document]) -> list[Document]:
        found = []
        for step in steps:
            rule, fact, multiplier = step["rule"], step["fact"], step["multiplier"]
            if rule == "given":
                lines = (self._reader().line(line, _START) for line in self._theorem.hypotheses)
                cited = [_given(place) for place, line in enumerate(lines) if self._read(fact) in line][:1]
                found.append(_step(rule, fact, *cited, multiplier=multiplier))
            elif rule == "positive":
                found.append(_step(rule, "1 > 0", multiplier=multiplier))
            elif rule == "young":
                found.append(_step(rule, fact, points=self._arguments(fact), multiplier=multiplier))
            else:
                found += self._derived(self._read(fact), exact(multiplier))
        return found

    def _derived(self, equation: forms.Assertion, multiplier: fmpq | int = 1) -> list[Document]:
        if (steps := self._from_equations(self._column(equation), multiplier)) is None:
            raise NotEstablished("an equation does not follow from the hypotheses")
        return steps

    def evidence(self, parts: Sequence[Sequence[Document]]) -> Document:
        """With only the lemmas that it needs."""
        [goal] = self._reader().line(self._theorem.goal, _START)
        last = [self._derived(goal)] if self._has_probe else list(map(self._steps, parts))
        needed = {c["lemma"] for steps in last for step in steps for c in step["from"] if "lemma" in c}
        for place in reversed(range(len(self._lemmas))):
            if place in needed:
                needed |= {c["lemma"] for step in self._lemmas[place][1] for c in step["from"] if "lemma" in c}
        places = {old: new for new, old in enumerate(sorted(needed))}

        def renumbered(steps: Sequence[Document]) -> list[Document]:
            return [
                {**step, "from": [{**c, "lemma": places[c["lemma"]]} if "lemma" in c else c for c in step["from"]]}
                for step in steps
            ]

        lemmas = [
            {"shows": shown, "from": 0, "reach": None, "cases": _cases([renumbered(steps)])}
            for shown, steps in map(self._lemmas.__getitem__, places)
        ]
        probe = {"probe": _PROBE} if self._has_probe else {}
        return {"unneeded": [], "lemmas": lemmas, "cases": _cases(list(map(renumbered, last))), **probe}


def _subspace(side: str, matrix: str) -> forms.Membership:
    return forms.Membership(forms.Form(), side, forms.Item(forms.Tag.NAME, text=matrix))
