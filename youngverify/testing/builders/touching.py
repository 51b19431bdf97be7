"""Limits that just touch: they are lifted, and then put where the optimum lies without them.

An optimum that is no double gets its limit on the next 50-bit number outwards, so that it stays feasible.
"""

from fractions import Fraction
from math import inf

import numpy as np
from hypothesis import assume

from youngverify.kernel.exact.numbers import exact, fraction
from youngverify.solver.solving import solve
from youngverify.testing.builders.extras import SIDES
from youngverify.testing.builders.recipe import Numbers, Recipe, Values, binade, is_exact_in_doubles, outwards, total

_DIGITS = 40


def _optimum(values: Values) -> Numbers:
    assume(is_exact_in_doubles(values))
    reference = solve(values, _DIGITS)
    assume(reference.certified)
    return [fraction(exact(entry)) for entry in reference.x]


def _limit(terms: Numbers, side: int) -> Fraction:
    """For the sum of the terms."""
    size = total(map(abs, terms))
    return outwards(total(terms) - side * size / 10 ** (_DIGITS - 5), side, binade(size) / 2**49) if size else size


def _ratio_bounds(values: Values) -> Values:
    x = _optimum({key: value for key, value in values.items() if key != "bounds"})
    design = np.array(values.get("design_weights", [1] * len(x)), dtype=object)
    is_kept = [None not in record for record in zip(*np.array(values["data"]).item().values(), strict=True)]
    ratios = [w / d for w, d, kept in zip(x, design, is_kept, strict=True) if kept]
    low, high = _limit([min(ratios)], -1), _limit([max(ratios)], 1)
    assume(low < 1 or high > 1)
    return values | {"bounds": [low if low < 1 else Fraction(1, 2), high if high > 1 else Fraction(2)]}


def touching(recipe: Recipe, values: Values) -> Values:
    cause = recipe.variant.cause
    if cause == "bounds":
        return _ratio_bounds(values)
    key = {"G": "h", "mass": "row_sums"}.get(cause, cause)
    side, limits = SIDES.get(cause, 1), np.array(values[key], dtype=object)
    places = sorted(recipe.some_of(limits.size))
    limits.flat[places] = values["mass"] if cause == "mass" else side * inf
    x = np.array(_optimum(values | {key: limits.tolist()}), dtype=object)
    terms = np.array(values["G"], dtype=object) * x if cause == "G" else x.reshape(limits.size, -1)
    limits.flat[places] = [_limit(list(terms[place]), side) for place in places]
    return values | {key: limits.tolist()}
