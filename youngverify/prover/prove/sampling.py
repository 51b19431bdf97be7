"""Rational values of the scalars that lie in their range. They only guide the search."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise
from random import Random

import numpy as np
from flint import fmpq

from youngverify.kernel.logic.language.ratios import ZERO, Ratio
from youngverify.kernel.logic.language.signs import Sign
from youngverify.prover.prove.polynomials import Sample, by_monomial, places_in, sign_at, value_at

Constraint = tuple[Ratio, Sign]
_TRIES = 40
_GRAIN = 1009  # a prime, so that no two coefficients agree by chance


def draw(constraints: Sequence[Constraint], places: Collection[int], random: Random, near_edge: bool) -> Sample | None:
    """One variable after another, each within what the earlier ones leave it."""
    order = sorted({*places, *(place for value, _ in constraints for place in places_in(value))})
    if not all(sign_at(value, {}) in sign for value, sign in constraints if not places_in(value)):
        return None
    for attempt in range(_TRIES):
        random.shuffle(order)
        sample: dict[int, fmpq] = {}
        for place in order:
            known = {*sample, place}
            own = [each for each in constraints if place in places_in(each[0]) and places_in(each[0]) <= known]
            candidates = _candidates(own, sample, place, random, near_edge, 1 + attempt // 10)
            fitting = [value for value in candidates if _meets(own, {**sample, place: value})]
            if not fitting:
                break
            positive = [value for value in fitting if value > 0]
            sample[place] = random.choice(positive if positive and not (near_edge or attempt > 5) else fitting)
        else:
            return sample
    return None


def _meets(constraints: Sequence[Constraint], sample: Sample) -> bool:
    try:
        return all(sign_at(value, sample) in sign for value, sign in constraints)
    except ZeroDivisionError:
        return False


@lru_cache(maxsize=1024)
def _in_powers(value: Ratio, place: int) -> list[list[Ratio]]:
    """The coefficients of its numerator and its denominator, from the highest power of one variable down."""
    parts = (by_monomial(Ratio(part), {place}) for part in (value.top, value.bottom))
    by_power = [{sum(e for _, e in monomial): c for monomial, c in part.items()} for part in parts]
    return [[terms.get(power, ZERO) for power in range(max(terms), -1, -1)] for terms in by_power if max(terms)]


def _candidates(
    constraints: Sequence[Constraint], sample: Sample, place: int, random: Random, near_edge: bool, spread: int
) -> list[fmpq]:
    """One value between each two neighbouring roots, and one beyond each end."""
    roots = {0.0}
    for value, _ in constraints:
        for coefficients in _in_powers(value, place):
            numbers = [float(value_at(c, sample)) for c in coefficients]
            found = [-numbers[1] / numbers[0]] if len(numbers) == 2 and numbers[0] else np.roots(numbers).tolist()
            roots |= {float(f"{root.real:.12g}") for root in found if abs(root.imag) < 1e-9}

    def share() -> float:
        return (
            random.choice([random.uniform(0.02, 0.06), random.uniform(0.94, 0.98)])
            if near_edge
            else random.uniform(0.3, 0.9)
        )

    ends = sorted(roots)
    beyond = [(random.choice([0.1, 6]) if near_edge else 1) * random.uniform(0.6, 2.5) ** spread for _ in range(2)]
    spans = [(ends[0] - 2 * beyond[0], ends[0], 0.5), (ends[-1], ends[-1] + 2 * beyond[1], 0.5)]
    spans += [(low, high, share()) for low, high in pairwise(ends)]
    return [_rational(low + part * (high - low), high - low) for low, high, part in spans if np.isfinite(high - low)]


def _rational(value: float, width: float) -> fmpq:
    grain = _GRAIN * max(1, int(1 / max(width, 1e-100)))
    return fmpq(round(value * grain), grain)
