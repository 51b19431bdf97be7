"""A polynomial as a sum of products of quantities that are known not to be negative, as in Handelman's theorem."""

from collections import deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations, islice, product
from operator import mul
from typing import NamedTuple

import numpy as np

from youngverify.kernel.exact.numbers import rational
from youngverify.kernel.logic.language.ratios import ONE, ZERO, Ratio
from youngverify.prover.prove.linear import Budget, Column, Rounded, cheapest_in_doubles, weights
from youngverify.prover.prove.polynomials import by_monomial, degree, places_in, sign_at, value_at, variable

_MOST_KNOWN, _MOST_PRODUCTS = 14, 600
_SIZE = -1  # the row that keeps the combination from vanishing


class Product(NamedTuple):
    """A polynomial that is at least 0, as its `factors` show."""

    value: Ratio
    factors: tuple[Ratio, ...]
    is_strict: bool


class _Rough(NamedTuple):
    """A product of known quantities, by their places, multiplied out in doubles."""

    places: tuple[int, ...]
    terms: dict[int, float]  # by exponents, packed into one number
    degree: int


def as_products(goal: Ratio, is_strict: bool, known: Sequence[Product], budget: Budget) -> list[list[Ratio]] | None:
    """The terms of a sign lemma. The goal may first be multiplied by something positive."""
    near = [each for each in known if places_in(each.value) <= places_in(goal)]
    everything = _connected(goal, known)[:_MOST_KNOWN]
    least = degree(goal) if goal else max((degree(each.value) for each in known), default=0)
    for factors, most in ((near, least), (everything, least), (everything, least + 1), (everything, least + 2)):
        factors = factors + _squares(goal, factors)
        if (terms := _attempt(goal, is_strict, factors, least, most, budget)) is not None:
            return terms
    return None


def _attempt(
    goal: Ratio, is_strict: bool, known: Sequence[Product], least: int, most: int, budget: Budget
) -> list[list[Ratio]] | None:
    products, minus_goal = list(islice(_products(known, most), _MOST_PRODUCTS)), _rounded(-goal)
    strict = {p.places for p in products if all(known[k].is_strict for k in p.places)}
    scales = [p for p in products if goal and p.places in strict and len(p.places) <= 2 and p.degree <= most - least]
    sizes = [is_strict and p.places in strict for p in products] + [not is_strict] * len(scales)
    rough = [(p.terms, 1 + len(p.places)) for p in products]
    rough += [(_multiplied(minus_goal, p.terms), 1 + 5 * len(p.places)) for p in scales]
    columns = [
        Rounded(dict([*terms.items(), (_SIZE, size)]), cost=cost)
        for (terms, cost), size in zip(rough, sizes, strict=True)
    ]
    if (chosen := cheapest_in_doubles(columns, {_SIZE: 1}, budget)) is None:
        return None
    exact = [_exact([known[k] for k in (products + scales)[place].places]) for place in chosen]
    count = sum(place < len(products) for place in chosen)
    entries = [_entries(each.value if k < count else -goal * each.value) for k, each in enumerate(exact)]
    kept = [Column(terms | {_SIZE: Ratio.of(int(sizes[place]))}) for terms, place in zip(entries, chosen, strict=True)]
    found = weights(kept, range(len(kept)), {_SIZE: ONE})
    is_positive = found and all(sign_at(weight, {}) > 0 for weight in found.values())
    return _terms(goal, found, exact[:count], exact[count:]) if found and is_positive else None


def _exact(parts: Sequence[Product]) -> Product:
    factors = tuple(factor for part in parts for factor in part.factors)
    return Product(reduce(mul, (part.value for part in parts), ONE), factors, all(part.is_strict for part in parts))


def _terms(
    goal: Ratio, found: dict[int, Ratio], products: Sequence[Product], scales: Sequence[Product]
) -> list[list[Ratio]] | None:
    used = [(weight, scales[k - len(products)]) for k, weight in found.items() if k >= len(products)]
    if goal and not used:
        return None
    scale = sum((weight * each.value for weight, each in used), ZERO) if goal else ONE
    terms = [[weight / scale, *products[k].factors] for k, weight in found.items() if k < len(products)]
    return [[factor for factor in term if factor != ONE] or [ONE] for term in terms]


def _entries(polynomial: Ratio) -> dict[Hashable, Ratio]:
    return {exponents: Ratio.of(number) for exponents, number in polynomial.top.terms()}


def _connected(goal: Ratio, known: Sequence[Product]) -> list[Product]:
    """Those in the goal's own variables first, and then those that lead to them."""
    if not goal:
        return list(known)
    reach = places_in(goal)
    found = [each for each in known if places_in(each.value) <= reach]
    while more := [each for each in known if each not in found and places_in(each.value) & reach]:
        found += more
        reach = reach.union(*(places_in(each.value) for each in more))
    return found


def _squares(goal: Ratio, known: Sequence[Product]) -> list[Product]:
    if degree(goal) < 2:
        return []
    places = sorted(places_in(goal))
    roots = [variable(a) + Ratio.of(sign) * variable(b) for a, b in combinations(places[:3], 2) for sign in (-1, 1)]
    roots += [variable(place) - ONE for place in places[:3]]
    if len(places) == 1:
        terms = {sum(e for _, e in m): float(c.constant or 0) for m, c in by_monomial(goal, places).items()}
        slope = np.polyder([terms.get(power, 0.0) for power in range(degree(goal), -1, -1)])
        turns = (Fraction(root.real).limit_denominator(1000) for root in np.roots(slope).tolist())
        roots += [variable(places[0]) - Ratio.of(rational(turn)) for turn in turns]
    squares = dict.fromkeys(root * root for root in roots)
    return [Product(square, (square,), False) for square in squares if all(square != each.value for each in known)]


def _rounded(polynomial: Ratio) -> dict[int, float]:
    monomials = by_monomial(polynomial, places_in(polynomial))
    return {sum(e << 10 * place for place, e in m): float(value_at(c, {})) for m, c in monomials.items()}


def _multiplied(left: Mapping[int, float], right: Mapping[int, float]) -> dict[int, float]:
    terms: dict[int, float] = {}
    for (m, a), (n, b) in product(left.items(), right.items()):
        terms[m + n] = terms.get(m + n, 0.0) + a * b
    return terms


def _products(known: Sequence[Product], most: int) -> Iterator[_Rough]:
    """Up to that degree, those of fewer factors first."""
    factors = [(_rounded(each.value), degree(each.value)) for each in known]
    waiting = deque([_Rough((), {0: 1.0}, 0)])
    yield waiting[0]
    while waiting:
        places, terms, so_far = waiting.popleft()
        for k in range(max(places, default=0), len(known)):
            if so_far + factors[k][1] <= most:
                waiting.append(_Rough((*places, k), _multiplied(terms, factors[k][0]), so_far + factors[k][1]))
                yield waiting[-1]
