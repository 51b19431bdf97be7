"""The range of the scalars in one case: samples of it, and lemmas that give the kernel the signs that it needs."""

from collections.abc import Collection, Sequence
from copy import copy
from itertools import takewhile
from random import Random

from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.forms import Tag
from youngverify.kernel.logic.language.ratios import ONE, ZERO, Ratio
from youngverify.kernel.logic.language.signs import ANY, NOUGHT, POSITIVE, SIGNS, Sign, Signs
from youngverify.prover.prove.context import Context
from youngverify.prover.prove.polynomials import Sample, by_monomial, places_in, sign_at, substituted, variable
from youngverify.prover.prove.products import Product, as_products
from youngverify.prover.prove.sampling import Constraint, draw

_RELATIONS = {sign: relation for relation, sign in SIGNS.items()}
_POOL = 10


class Range:
    """The values that the scalars may take in one case.

    `signs` knows just what the kernel will know after `lemmas`. Equations are solved, each for one variable.
    """

    def __init__(self, context: Context, signs: Signs) -> None:
        self._context, self.signs = context, signs
        self.lemmas: list[Document] = []
        self._solved: list[tuple[int, Ratio]] = []
        self._pool: list[Sample] | None = None
        self._tried: set[tuple[Ratio, bool]] = set()
        self._settle()

    def narrowed(self, value: Ratio, relation: str) -> "Range":
        """For a branch, which has lemmas of its own."""
        twin = copy(self)
        twin.signs, twin.lemmas, twin._solved, twin._tried = self.signs.copy(), [], list(self._solved), set()
        twin.signs.note(value, SIGNS[relation])
        twin._settle()
        return twin

    def _settle(self) -> None:
        self._pool = None
        while not self.signs.is_void and (self._restate_known() or self._solve_an_equation()):
            self._pool = None

    def _learn(self, value: Ratio, sign: Sign, terms: Sequence[Sequence[Ratio]]) -> bool:
        if 1 not in sign and -1 in sign:
            return self._learn(-value, frozenset(-each for each in sign), [[-term[0], *term[1:]] for term in terms])
        if not all(self.define(factor) for term in ([value], *terms) for factor in term):
            return False
        text = self._context.writer.ratio
        self.lemmas.append({"shows": f"{text(value)} {_RELATIONS[sign]} 0", "terms": [[*map(text, t)] for t in terms]})
        self.signs.note(value, sign)
        return True

    @property
    def has_equations(self) -> bool:
        return bool(self._solved)

    def reduced(self, value: Ratio) -> Ratio:
        for place, replacement in self._solved:
            value = substituted(value, place, replacement)
        return value

    def _vanishing_terms(self, value: Ratio, sign: Ratio) -> list[list[Ratio]]:
        """They add up to ±(value − reduced)."""
        terms = []
        for place, replacement in self._solved:
            value, before, zero = substituted(value, place, replacement), value, variable(place) - replacement
            terms += [[sign * (before - value) / zero, zero]] if before != value else []
        return terms

    def _restate_known(self) -> bool:
        for value, sign in list(self.signs.known.items()) if self._solved else ():
            reduced = self.reduced(value)
            if not self.signs.of(reduced) <= sign:
                return self._learn(reduced, sign, [[value], *self._vanishing_terms(value, -ONE)])
        return False

    def _solve_an_equation(self) -> bool:
        for zero in [
            value for value, sign in self.signs.known.items() if sign == NOUGHT and self.reduced(value) == value
        ]:
            core = Ratio((zero / self._strict_part(zero)).top)
            core = core.factors[1][0][0] if len(core.factors[1]) == 1 == core.factors[1][0][1] else core
            for place in sorted(places_in(core), key=self._entanglement):
                parts = by_monomial(core, {place})
                lead = parts.get(((place, 1),))
                if lead and parts.keys() <= {(), ((place, 1),)} and self.show(lead, "!="):
                    if not self._learn(core / lead, NOUGHT, [[core / lead / zero, zero]]):
                        continue
                    self._solved.append((place, -parts.get((), ZERO) / lead))
                    return True
        return False

    def _entanglement(self, place: int) -> tuple[bool, bool, int]:
        """It is best to solve for a name with an index, and else for one of which little else is known."""
        item = self._context.item_at(place)
        return item.tag != Tag.NAME, item.at is None, sum(place in places_in(value) for value in self.signs.known)

    def _strict_part(self, value: Ratio) -> Ratio:
        part = ONE
        for factor, exponent in value.factors[1]:
            part *= factor**exponent if self.signs.of(factor) in (POSITIVE, SIGNS["<"]) else ONE
        return part

    def _constraints(self) -> list[Constraint]:
        powers = (value for item, value in self._context.variables.ratios.items() if item.tag == Tag.POWER)
        known = [*self.signs.known.items(), *((power, self.signs.of(power)) for power in powers)]
        return [(value, sign) for value, sign in known if sign != ANY and value != ONE and self.reduced(value) == value]

    def sample(self, seed: int, also: Collection[Constraint] = (), near_edge: bool = False) -> Sample | None:
        constraints = self._constraints() + [(self.reduced(value), sign) for value, sign in also]
        return None if any(sign == NOUGHT for _, sign in constraints) else self._draw(constraints, seed, near_edge)

    def _draw(self, constraints: Sequence[Constraint], seed: int, near_edge: bool) -> Sample | None:
        return draw(constraints, range(len(self._context.variables.ratios)), Random(seed), near_edge)

    def _seen(self, value: Ratio) -> set[int]:
        """The signs at some samples, which spare the search for a lemma that is false."""
        if self._pool is None or any(not places_in(value) <= sample.keys() for sample in self._pool):
            open_ones = [constraint for constraint in self._constraints() if constraint[1] != NOUGHT]
            self._pool = list(takewhile(bool, (self._draw(open_ones, seed, seed > 1) or {} for seed in range(_POOL))))
        return {sign_at(Ratio(value.top * value.bottom), sample) for sample in self._pool}

    def define(self, value: Ratio) -> bool:
        """Shows that its text has no denominator that vanishes."""
        bases = (self._context.item_at(place).subject for place in places_in(value))
        divisors = [each for base in bases if isinstance(base, Ratio) for each in self._context.bases.get(base, ())]
        divisors += [factor for factor, exponent in value.factors[1] if exponent < 0] if value else []
        return all(self.show(divisor, "!=") for divisor in divisors)

    def show(self, value: Ratio, relation: str) -> bool:
        """Makes the kernel know that sign of a value that is defined."""
        wanted = SIGNS[relation]
        if self.signs.of(value) <= wanted:
            return True
        if (reduced := self.reduced(value)) != value:
            terms = [*([[reduced]] if reduced else []), *self._vanishing_terms(value, ONE)]
            return self.define(reduced) and self.show(reduced, relation) and self._learn(value, wanted, terms)
        if not value or value.constant is not None or not self._seen(value) <= wanted:
            return False
        for factor, _ in value.factors[1]:
            self._find_sign(factor, 0 not in wanted)
        if not self.signs.of(value) <= wanted and len(value.factors[1]) > 1:
            self._find_sign(value, 0 not in wanted)
        return self.signs.of(value) <= wanted

    def _find_sign(self, value: Ratio, is_strict: bool) -> None:
        known = self.signs.of(value)
        if len(known) == 1 or not (is_strict or {-1, 1} <= known) or (seen := self._seen(value)) not in ({1}, {-1}):
            return
        for base in [self._context.item_at(place).subject for place in places_in(value)]:
            if isinstance(base, Ratio) and self.define(base):
                _ = self.show(base, ">") or self.show(base, ">=")
        value, sign = value * Ratio.of(min(seen)), SIGNS[">" if is_strict else ">="]
        if not self.signs.of(value) <= sign and (value, is_strict) not in self._tried:
            self._tried.add((value, is_strict))
            below = Ratio(value.bottom) ** 2
            if (terms := as_products(value * below, is_strict, self._products(), self._context.budget)) is not None:
                self._learn_by(value, sign, terms, below)

    def _learn_by(self, value: Ratio, sign: Sign, terms: list[list[Ratio]], below: Ratio) -> bool:
        """The first factor of a term may have a denominator, which is positive but has yet to be shown so."""
        for factor in dict.fromkeys(factor for term in terms for factor, e in term[0].factors[1] if e < 0):
            self._find_sign(factor, True)
        is_clear = all(self.signs.of(term[0]) <= SIGNS[">="] for term in terms)
        return is_clear and self._learn(value, sign, [term if below == ONE else [*term, ONE / below] for term in terms])

    def _products(self) -> list[Product]:
        """Each known sign as that of a polynomial, and the squares of the variables that have none."""
        found: dict[Ratio, Product] = {}
        for value, sign in self._constraints():
            if sign <= SIGNS[">="] or sign <= SIGNS["<="]:
                value = -value if -1 in sign else value
                strict = self._strict_part(value) if len(value.factors[1]) > 1 else ONE
                strict = -strict if self.signs.of(strict) != POSITIVE else strict
                scale = Ratio((value / strict).bottom) ** 2 / strict
                if (value * scale).constant is None:
                    factors = (value,) if scale == ONE else (value, scale)
                    found.setdefault(value * scale, Product(value * scale, factors, 0 not in sign))
        for value in self._context.variables.ratios.values():
            if {-1, 1} <= (sign := self.signs.of(value)) and self.reduced(value) == value:
                found[value * value] = Product(value * value, (value * value,), 0 not in sign)
        return list(found.values())

    def is_empty(self) -> bool:
        """Makes the kernel know it, if so."""
        if not self.signs.is_void and (terms := as_products(ZERO, True, self._products(), self._context.budget)):
            self._learn(ZERO, POSITIVE, terms)
        return self.signs.is_void
