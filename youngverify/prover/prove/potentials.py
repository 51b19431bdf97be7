"""The search for what an induction should show.

Its coefficients are polynomials in k, in powers and in sums of scalars. One linear program, at one sample of the other
scalars, asks that it holds at first, that each step keeps it, and that it implies the statement.
"""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations_with_replacement, product, starmap
from typing import NamedTuple

from youngverify.algebra.writing import K, joined
from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.logic.language.forms import STEP, UNIT, Form, Index, Tag
from youngverify.kernel.logic.language.kinds import NUMBER
from youngverify.kernel.logic.language.ratios import ONE, ZERO, Ratio
from youngverify.kernel.logic.language.theorem import mentions_the_step
from youngverify.kernel.logic.proofs.cases import Obligation
from youngverify.prover.prove.cases import CaseSearch, additive_places, entries_of, reduced_form
from youngverify.prover.prove.context import Context
from youngverify.prover.prove.facts import Facts
from youngverify.prover.prove.ingredients import ingredients
from youngverify.prover.prove.linear import Column, cheapest, weights
from youngverify.prover.prove.polynomials import (
    Sample,
    by_monomial,
    degree,
    places_in,
    power_product,
    sign_at,
    variable,
)

Entries = dict[Hashable, Ratio]
_BASE, _STEP, _END = "base", "step", "end"


class _Quantity(NamedTuple):
    text: str
    cost: float
    forms: dict[str, Form]  # at the first step, at k + 1 and at k
    moves: bool


class PotentialSearch:
    """The search for an invariant that an induction can carry.

    `obligation` is that of the statement at k. With `is_wide`, more terms and a higher degree are tried.
    """

    def __init__(self, context: Context, obligation: Obligation, sign: int, is_wide: bool) -> None:
        self._context, self._obligation, self._is_wide = context, obligation, is_wide
        self._steps = {_BASE: Index(False, obligation.least), _STEP: K.plus(1), _END: K}
        obligations = {
            block: replace(obligation, at=at, least=obligation.least if at.runs else 0)
            for block, at in self._steps.items()
        }
        self._cases = {block: CaseSearch(context, each) for block, each in obligations.items()}
        self._goal = self._cases[_END].goal.excess.times(Ratio.of(sign))
        spoken = [
            *self._cases[_END].facts.points,
            *(premise.assertion for premise in self._cases[_STEP].facts.premises),
        ]
        texts = ingredients(context, obligation, [*spoken, self._goal], is_wide)
        self._quantities = list(filter(None, starmap(self._quantity, texts.items())))
        for block, case in self._cases.items():
            forms = (q.forms[each] for q in self._quantities for each in (block, _END if block == _STEP else block))
            case.facts = Facts(context, obligations[block], [case.goal.excess, *forms], case.range.reduced)
        everything = [fact.comparison.excess for case in self._cases.values() for fact in case.facts.facts]
        self._additive = additive_places(
            context, [self._goal, *everything, *(q.forms[_STEP] for q in self._quantities)]
        )
        items = enumerate(context.variables.ratios)
        self._running = {place for place, item in items if item.tag in (Tag.STEP, Tag.POWER, Tag.SUM)} - self._additive

    def _quantity(self, text: str, cost: float) -> _Quantity | None:
        with suppress(NotEstablished, InputError):
            node = self._obligation.theorem.expression(text, NUMBER)
            forms = {block: self._context.form(node, at, self._obligation.least) for block, at in self._steps.items()}
            return _Quantity(text, cost, forms, mentions_the_step(node))
        return None

    def _cleared(self, form: Form, sample: Sample) -> Form:
        """Times a positive factor, so that no running variable divides."""
        while below := [
            factor
            for c in form.values()
            if not c.bottom.is_one()
            for factor, exponent in c.factors[1]
            if exponent < 0 and places_in(factor) & self._running
        ]:
            form = form.times(below[0] * Ratio.of(sign_at(below[0], sample)))
        return form

    def _entries(self, block: str, form: Form) -> Entries:
        return {
            (block, name, monomial): part
            for name, c in entries_of(form, self._additive).items()
            for monomial, part in (by_monomial(c, self._running).items() if c.constant is None else [((), c)])
        }

    def _multipliers(self, block: str, most: int) -> list[Ratio]:
        """Products of running quantities that are known not to be negative."""
        signs = self._cases[block].range.signs
        known = [(value, signs.of(value)) for value in (*signs.known, *self._context.variables.ratios.values())]
        positive = dict.fromkeys(
            -value if -1 in sign else value
            for value, sign in known
            if not {-1, 1} <= sign and degree(value) == 1 == len(places_in(value)) and places_in(value) <= self._running
        )
        if self._obligation.least:
            positive.pop(self._context.variables[STEP], None)
        found = [ONE]
        for factors in (f for count in range(1, most + 1) for f in combinations_with_replacement(positive, count)):
            found.append(ONE)
            for factor in factors:
                found[-1] *= factor
        return found if block != _BASE else [ONE]

    def _fact_columns(self, block: str, sample: Sample, most: int) -> Iterator[Column]:
        case, multipliers = self._cases[block], self._multipliers(block, most)
        rows = [(form, fact.comparison.relation == "=", fact.cost) for fact, form in case.usable(case.range, sample)]
        for form, is_free, cost in (*rows, (Form.of(UNIT), False, 0.01)):
            if is_free and form.keys() <= {UNIT} and not places_in(form.scalar) & self._additive:
                continue
            form = self._cleared(form, sample)
            for multiplier in multipliers:
                yield Column(self._entries(block, -form.times(multiplier)), is_free, cost)

    def invariants(self, seeds: Sequence[int]) -> Iterator[str]:
        scalars = self._cases[_STEP].range
        for seed in seeds:
            if (sample := scalars.sample(seed, near_edge=seed % 2 == 1)) is None:
                return
            goal = self._cleared(reduced_form(self._goal, scalars), sample)
            target = self._entries(_END, -goal)
            monomials = {power_product(name[2]) for name in target if isinstance(name, tuple)}
            monomials |= {ONE, *(map(variable, self._running) if self._is_wide else ())}
            most = max(map(degree, monomials)) + (1 if self._is_wide else 0)
            facts = [column for block in self._cases for column in self._fact_columns(block, sample, min(most, 3))]
            is_feasible = False
            for keep in dict.fromkeys([*self._context.bases, ONE]):
                terms = list(product(self._quantities, sorted(monomials, key=lambda m: (degree(m), str(m.top)))))
                columns = [self._term_column(*term, keep, sample) for term in terms] + facts
                if sign_at(keep, sample) > 0 and (chosen := cheapest(columns, target, sample, self._context.budget)):
                    is_feasible = True
                    if found := weights(columns, chosen, target):
                        yield self._written([(*terms[k], c) for k, c in found.items() if k < len(terms)])
            if not is_feasible:
                return

    def _term_column(self, quantity: _Quantity, monomial: Ratio, keep: Ratio, sample: Sample) -> Column:
        """The invariant at k + 1, less `keep` times that at k, is a sum of facts."""
        node = self._obligation.theorem.expression(self._context.writer.ratio(monomial), NUMBER)
        at = {
            block: quantity.forms[block].times(self._context.form(node, step, self._obligation.least).scalar)
            for block, step in self._steps.items()
        }
        parts = {_BASE: at[_BASE], _STEP: at[_STEP] - at[_END].times(keep), _END: -at[_END]}
        entries: Entries = {}
        for block, form in parts.items():
            form = reduced_form(form, self._cases[block].range)
            if form != self._cleared(form, sample):
                return Column({})
            entries |= self._entries(block, form)
        return Column(entries, True, quantity.cost)

    def _written(self, terms: Sequence[tuple[_Quantity, Ratio, Ratio]]) -> str:
        """What moves stands on the left. Terms with the same factor share it."""
        writer, coefficients = self._context.writer, dict[str, Ratio]()
        for quantity, monomial, c in terms:
            coefficients[quantity.text] = coefficients.get(quantity.text, ZERO) + monomial * c
        moving = {q.text for q, _, _ in terms if q.moves}
        groups: dict[tuple[Ratio, bool], list[str]] = {}
        for text in sorted(coefficients, key=lambda text: text not in moving):
            c = -coefficients[text]
            is_left = text in moving or any(places_in(c) & self._running and (each, True) in groups for each in (c, -c))
            if text != "1" and (-c, is_left) in groups and c.constant is None:
                groups[-c, is_left].append("-" + text)
            else:
                groups.setdefault((c, is_left), []).append(text)
        sides: tuple[list[str], list[str]] = [], []
        for (c, is_left), texts in groups.items():
            for part in [texts] if c.constant is None and "1" not in texts else [[text] for text in texts]:
                factor, text = c if is_left else -c, f"({joined(part)})" if part[1:] else part[0]
                sides[not is_left].append(writer.bracketed(factor) if text == "1" else writer.times(factor, text))
        return " <= ".join(map(joined, sides))
