"""Taking rational functions apart by their variables."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from math import prod
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly

from youngverify.kernel.logic.language.ratios import ONE, RING, ZERO, Ratio

Sample: TypeAlias = Mapping[int, fmpq]  # by the place of each variable in the ring
Monomial: TypeAlias = tuple[tuple[int, int], ...]  # places, each with its exponent


def variable(place: int) -> Ratio:
    return Ratio(RING.gen(place))


def _places(polynomial: fmpq_mpoly) -> frozenset[int]:
    return frozenset(place for place, degree in enumerate(polynomial.degrees()) if degree > 0)


@lru_cache(maxsize=4096)
def places_in(value: Ratio) -> frozenset[int]:
    return frozenset() if value.constant is not None else _places(value.top) | _places(value.bottom)


def denominator(value: Ratio) -> Ratio:
    return Ratio(value.bottom)


def degree(value: Ratio) -> int:
    return int(value.top.total_degree())


def power_product(monomial: Monomial) -> Ratio:
    product = ONE
    for place, exponent in monomial:
        product *= variable(place) ** exponent
    return product


def by_monomial(value: Ratio, places: Collection[int]) -> dict[Monomial, Ratio]:
    """As a polynomial in those variables, none of which may stand below the line."""
    if places_in(value).isdisjoint(places):
        return {(): value} if value else {}
    parts: dict[Monomial, dict[tuple[int, ...], fmpq]] = {}
    for exponents, coefficient in value.top.terms():
        monomial, rest = (
            tuple((place, int(exponents[place])) for place in sorted(places) if exponents[place]),
            [*exponents],
        )
        for place, _ in monomial:
            rest[place] = 0
        parts.setdefault(monomial, {})[tuple(rest)] = coefficient
    return {monomial: Ratio(RING.from_dict(terms), value.bottom) for monomial, terms in parts.items()}


def substituted(value: Ratio, place: int, replacement: Ratio) -> Ratio:
    if place not in places_in(value):
        return value
    top, bottom = (
        sum((c * replacement ** sum(e for _, e in m) for m, c in by_monomial(Ratio(part), {place}).items()), ZERO)
        for part in (value.top, value.bottom)
    )
    return top / bottom


@lru_cache(maxsize=4096)
def _terms(value: Ratio) -> list[list[tuple[Monomial, fmpq]]]:
    """Of the numerator and the denominator. FLINT's own evaluation would go through all the unused variables."""
    places = sorted(places_in(value))
    parts = (value.top, value.bottom)
    return [[(tuple((p, int(e[p])) for p in places if e[p]), c) for e, c in part.terms()] for part in parts]


def value_at(value: Ratio, sample: Sample) -> fmpq:
    """A variable that the sample lacks counts as 1. It raises ZeroDivisionError at a pole."""
    if value.constant is not None:
        return value.constant
    top, bottom = (
        sum((prod((sample.get(place, 1) ** e for place, e in monomial), start=c) for monomial, c in terms), fmpq(0))
        for terms in _terms(value)
    )
    return top / bottom


def sign_at(value: Ratio, sample: Sample) -> int:
    number = value_at(value, sample)
    return (number > 0) - (number < 0)
