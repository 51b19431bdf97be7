"""All that the kernel's rules give in one case, at the points that the case speaks of."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import permutations, product
from typing import NamedTuple, TypeGuard, TypeVar

from youngverify.kernel.claims.claim import DUAL, PRIMAL
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.json_data import Document
from youngverify.kernel.theorems import forms, rules
from youngverify.kernel.theorems.cases import Setting
from youngverify.kernel.theorems.forms import Assertion, Comparison, Form, H, Index, Item, Membership
from youngverify.kernel.theorems.kinds import FUNCTION
from youngverify.kernel.theorems.ratios import Ratio
from youngverify.kernel.theorems.syntax import Node
from youngverify.prover.theorems.context import Context
from youngverify.prover.theorems.phrases import Phrase, Phrases
from youngverify.prover.theorems.writing import Writer

Kind = TypeVar("Kind")
Need = tuple[Ratio, str]  # a value, and its relation to 0
_MOST_STEPS, _FEW_POINTS = 40, 14


class Premise(NamedTuple):
    """One assertion of a hypothesis or a lemma, at one step."""

    assertion: Assertion
    reference: Document
    node: Node
    step: Index
    divisors: list[Ratio]
    is_range: bool


@dataclass(frozen=True)
class Fact:
    """`phrase` gives its text and what else its step needs. It `needs` some signs."""

    comparison: Comparison
    rule: str
    premises: tuple[Premise, ...]
    phrase: Phrase
    cost: float = 1.0
    needs: list[Need] = field(default_factory=list)
    zero: tuple[Membership, Item] | None = None  # a vector that vanishes, and the point that it is multiplied by
    pair: tuple[Item, Item] | None = None  # of a divergence


def premises_of(context: Context, setting: Setting) -> list[Premise]:
    places = range(len(setting.theorem.hypotheses))
    statements = [({"given": place}, setting.hypothesis(place)) for place in places]
    statements += [({"lemma": place}, lemma) for place, lemma in enumerate(setting.lemmas)]
    if setting.at.runs:
        steps = [Index(True, offset) for offset in range(-min(setting.least, 2), setting.at.offset + 4)]
        steps += [Index(False, 0)] * (setting.least == 0 or any(line.is_range for line in setting.theorem.hypotheses))
    else:
        steps = [Index(False, step) for step in range(min(_MOST_STEPS, max(setting.floor, setting.at.offset) + 4))]
    found = []
    for source, statement in statements:
        if statement is None or not statement.line.assertions:
            continue
        line = statement.line
        for step in steps if line.is_stepped else [Index(False, statement.first)]:
            is_far = line.is_stepped and setting.at.runs and not step.runs and not line.is_range
            is_ahead = statement.reach is None and line.is_stepped and step.offset > setting.at.offset
            if setting.holds(statement, step) and not is_far and not is_ahead:
                with suppress(NotEstablished):
                    assertions, divisors = context.read(line, step, setting.least)
                    cited = source | {"at": str(step)}
                    pairs = zip(assertions, line.assertions, strict=True)
                    found += [Premise(each, cited, node, step, divisors, line.is_range) for each, node in pairs]
    return found


def items_in(things: Iterable[object]) -> Iterator[Item]:
    """All that stand anywhere in some forms, items or assertions."""
    for thing in things:
        if isinstance(thing, Item):
            yield from (thing, *items_in(thing.parts))
        elif isinstance(thing, Form):
            yield from items_in(thing)
        elif isinstance(thing, Assertion):
            yield from items_in(vars(thing).values())


class Facts:
    """`reduced` puts the equations among the scalars into a coefficient."""

    def __init__(
        self, context: Context, setting: Setting, goals: Iterable[Form], reduced: Callable[[Ratio], Ratio] = lambda c: c
    ) -> None:
        self._reduced = reduced
        self._theorem, self._phrases, self._context = setting.theorem, Phrases(context.writer), context
        self.premises, goals = premises_of(context, setting), list(goals)
        items = list(dict.fromkeys(items_in([*goals, *(premise.assertion for premise in self.premises)])))
        kinds, in_domain = self._theorem.kinds, self._theorem.in_domain
        named = [item for item in items if item.tag == "name"]
        named += [Item("name", text=name) for name, is_indexed in kinds if not is_indexed]  # a sum may hide them
        named = list(dict.fromkeys(named))
        self.functions = list(dict.fromkeys([H, *(item for item in named if kinds.get(item.name) == FUNCTION)]))
        inside = (item for item in named if item.name in in_domain)
        self.points = [item if kinds[item.name] == PRIMAL else Item("psi", (item,)) for item in inside]
        self._zeros = [
            (p, zero, dict[str, str](), list[Need]()) for p, zero in self._of_kind(Membership) if _is_zero(zero)
        ]
        self.facts = [*self._given(), *self._of_pairs(), *self._of_sets(), *self._orthogonal()]
        self.facts += self._substitutions([*goals, *(fact.comparison.excess for fact in self.facts)])

    def _of_kind(self, kind: type[Kind]) -> list[tuple[Premise, Kind]]:
        return [(premise, premise.assertion) for premise in self.premises if isinstance(premise.assertion, kind)]

    def _given(self) -> Iterator[Fact]:
        for premise in self.premises:
            if isinstance(given := premise.assertion, Comparison) and given.relation != "!=":
                yield Fact(given, "given", (premise,), partial(_as_written, self._context.writer, premise), 0.5)
            if not _is_zero(given):
                continue
            needs = [(c - self._reduced(c), "=") for c in given.vector.values()]
            plain = replace(given, vector=Form.total((item, self._reduced(c)) for item, c in given.vector.items()))
            pair = rules.coinciding(self._theorem, plain)
            for function in self.functions if pair else ():
                assert pair
                values, *zeros = rules.same_point(*pair, function, function.name in self._theorem.smooth)
                assert isinstance(values, Comparison)
                yield Fact(values, "given", (premise,), partial(self._phrases.same_value, function, *pair), 0.2, needs)
                fresh = (z for z in zeros if _is_zero(z) and all(z != old for _, old, *_ in self._zeros))
                self._zeros += [
                    (premise, zero, {"function": self._context.writer.item(function)}, needs) for zero in fresh
                ]

    def _of_pairs(self) -> Iterator[Fact]:
        subgradients, phrases = self._of_kind(forms.Subgradient), self._phrases
        for x, y in filter(self._is_near, permutations(self.points, 2)):
            yield Fact(Comparison(forms.divergence(x, y), ">="), "young", (), partial(phrases.young, x, y), pair=(x, y))
        for (premise, given), x in product(subgradients, self.points):
            if self._is_near((x, given.point)):
                phrase = partial(phrases.subgradient, given, x)
                yield Fact(Comparison(rules.subgradient(given, x), ">="), "subgradient", (premise,), phrase)
        names = self._context.new_names("v")
        for (premise, convex), y in product(self._of_kind(forms.Convex), self.points):
            function, local = convex.function, [(p, each) for p, each in subgradients if each.point == y]
            is_smooth = all(f.name in self._theorem.smooth for f in function)
            if any(each.function == function for _, each in local) and not is_smooth:
                continue
            cited = () if is_smooth else tuple(p for p, each in local if each.function.keys() & function.keys())
            found = rules.slope_of(self._theorem, function, y, [p.assertion for p in cited])
            name = "" if found else next(names)
            slope, shares = found or (Form.of(Item("name", text=name)), [])
            needs = [(share, ">=") for share in shares]
            for x in self.points if found or self._is_mixture(y) else ():
                if self._is_near((x, y)):
                    comparison = Comparison(forms.above_tangent(function, x, y, slope), ">=")
                    phrase = partial(phrases.tangent, function, x, y, slope, name)
                    yield Fact(comparison, "convex", (premise, *(cited if found else ())), phrase, needs=needs)

    def _is_near(self, pair: tuple[Item, Item]) -> bool:
        """In a long run, only neighbouring steps are compared."""
        first, second = ((point.parts[0] if point.tag == "psi" else point).at for point in pair)
        is_far = first is not None and second is not None and abs(first.offset - second.offset) > 1
        return pair[0] != pair[1] and not (is_far and len(self.points) > _FEW_POINTS)

    def _is_mixture(self, point: Item) -> bool:
        """Only then can an unknown subgradient cancel."""
        return any(point in zero.vector for _, zero, *_ in self._zeros)

    def _of_sets(self) -> Iterator[Fact]:
        for premise, projection in self._of_kind(forms.Projection):
            convex = [p for p, each in self._of_kind(forms.ConvexSet) if each.region == projection.region][:1]
            for other in self.premises:
                for u in rules.members(projection.region, [other.assertion]) if other is not premise else ():
                    if convex:
                        comparison = Comparison(rules.obtuse(projection, u), ">=")
                        phrase = partial(self._phrases.obtuse, projection, u)
                        yield Fact(comparison, "projection", (premise, other, *convex), phrase)
                    for point in [point for point in self.points if Form.of(point) == u]:
                        comparison = Comparison(rules.nearest(projection, point), ">=")
                        phrase = partial(self._phrases.nearest, projection, point)
                        yield Fact(comparison, "nearest", (premise, other), phrase)

    def _orthogonal(self) -> Iterator[Fact]:
        vectors: list[tuple[tuple[Premise, ...], Membership]] = [
            ((p,), m) for p, m in self._of_kind(Membership) if m.matrix
        ]
        for side in (PRIMAL, DUAL):
            feasible = [premise for premise, given in self._of_kind(forms.Feasible) if given.side == side]
            pairs = ((other, feasible[0]) for other in feasible[1:])
            vectors += [(pair, next(rules.in_subspaces([p.assertion for p in pair]))) for pair in pairs]
        for (first, u), (second, v) in product(vectors, vectors):
            if rules.are_orthogonal(u, v):
                phrase = partial(self._phrases.product, u.vector, v.vector)
                yield Fact(Comparison(forms.dot(u.vector, v.vector), "="), "orthogonal", first + second, phrase, 0.3)

    def _substitutions(self, spoken: Iterable[Form]) -> list[Fact]:
        pairs = [item.parts for form in spoken for item in form if item.tag == "dot"]
        sides = [dict.fromkeys(pair[place] for pair in pairs) for place in (0, 1)]
        for _, zero, *_ in self._zeros:
            sides[zero.side == DUAL] |= dict.fromkeys(zero.vector)
        return [
            Fact(
                Comparison(rules.substituted(zero, Form.of(item)), "="),
                "substitute",
                (premise,),
                partial(dict, extras),
                0.02,
                needs,
                zero=(zero, item),
            )
            for premise, zero, extras, needs in self._zeros
            for item in sides[zero.side == PRIMAL]
        ]


def _is_zero(assertion: Assertion) -> TypeGuard[Membership]:
    return isinstance(assertion, Membership) and assertion.matrix is None and bool(assertion.vector)


def _as_written(writer: Writer, premise: Premise) -> Document:
    return {"fact": writer.tree(premise.node, premise.step)}
