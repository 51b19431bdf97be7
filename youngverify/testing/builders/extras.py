"""Weights, bounds and inequalities for a projection or a table. They lie close to the point, so that many bind."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf

from youngverify.testing.builders.recipe import Limits, Numbers, Recipe, Values, binade, dot, nested, total

SIDES = {"lower": -1, "upper": 1}


def extras(recipe: Recipe, point: Numbers, shape: Sequence[int], equation: Numbers) -> Values:
    """The point meets the hard `equation`. For a trouble with bounds, that has no negative entry."""
    values: Values = {}
    if recipe.has("weights"):
        values["weights"] = nested([recipe.factor() for _ in point], shape)
    values |= {key: nested(ends, shape) for key, ends in _bounds(recipe, point, equation).items()}
    return values | (_inequalities(recipe, point, equation) if recipe.has("G") else {})


def _room(recipe: Recipe, entry: Fraction) -> Fraction:
    """A step that stays in the domain, or that keeps the sign."""
    low, high = recipe.generator.domain
    entry = abs(entry) if recipe.has("signed") else entry
    return binade(min(entry - low, high - entry, 1 + abs(entry)) or 1) / 2


def _slack(recipe: Recipe) -> Fraction:
    return Fraction(recipe.whole(1, 4), 4) * recipe.power_of_two("near-boundary", -16, 0)


def _bounds(recipe: Recipe, point: Numbers, equation: Numbers) -> dict[str, Limits]:
    keys, variant = [key for key in SIDES if recipe.has(key)], recipe.variant
    bounds: dict[str, Limits] = {key: [] for key in keys}
    fixed = recipe.some_of(len(point)) if variant.trouble == "equal-bounds" else ()
    for j, entry in enumerate(point if keys else ()):
        room, is_pressed = _room(recipe, entry), equation[j] and recipe.is_pressed_by(*SIDES)
        if is_pressed and variant.trouble == "infeasible":
            entry -= SIDES[variant.cause] * room / 2
        for key in keys:
            if j in fixed or (is_pressed and key == variant.cause) or (variant.zeros and key == "lower" and not entry):
                bounds[key].append(entry)
            else:
                is_open = recipe.whole(0, 3) == 3
                bounds[key].append(SIDES[key] * inf if is_open else entry + SIDES[key] * room * _slack(recipe))
    return bounds


def _inequalities(recipe: Recipe, point: Numbers, equation: Numbers) -> Values:
    rows, limits = [], []
    for i in range(recipe.whole(1, 3)):
        row = [Fraction(recipe.whole(-2, 2)) for _ in point]
        row[i % len(row)] += not any(row)
        rows.append(row)
        limits.append(dot(row, point) + _reach(recipe, row, point) * _slack(recipe))
    if recipe.is_pressed_by("G"):  # the opposite of the first row, hidden in the equation
        scale = max(map(abs, equation)) or Fraction(1)
        rows.append([e / binade(scale) - a for a, e in zip(rows[0], equation, strict=True)])
        reach = _reach(recipe, rows[0], point)
        gap = reach if recipe.variant.trouble == "infeasible" else Fraction(0)
        limits[0] = dot(rows[0], point)
        limits.append(dot(rows[-1], point) - gap)
    if recipe.wants("duplicated", "G"):
        factor = recipe.whole(1, 3)
        rows, limits = rows + [[factor * a for a in row] for row in rows], limits + [factor * h for h in limits]
    return {"G": rows, "h": limits}


def _reach(recipe: Recipe, row: Numbers, point: Numbers) -> Fraction:
    return binade(total(abs(a) * _room(recipe, entry) for a, entry in zip(row, point, strict=True))) / 2
