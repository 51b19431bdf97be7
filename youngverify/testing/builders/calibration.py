"""Calibration. The point's ratios w/d are a clipped linear score, much as the optimum's are, so that bounds bind."""

from dataclasses import replace
from fractions import Fraction
from math import inf
from string import ascii_lowercase

from hypothesis import assume
from hypothesis import strategies as st

from youngverify.testing.builders.extras import SIDES
from youngverify.testing.builders.recipe import (
    Limits,
    Numbers,
    Recipe,
    Values,
    binade,
    dot,
    is_exact_in_doubles,
    outwards,
    times,
    total,
)
from youngverify.testing.builders.records import Column, columns_of, condition


def _ratios(recipe: Recipe, columns: list[Column]) -> Numbers:
    scores = [Fraction(1)] * len(columns[0].values)
    for column in columns:
        for row in column.rows():
            slope = Fraction(recipe.whole(-3, 4), 16 if column.kind == "sums" else 4)
            scores = [
                score + slope * (a - 3 if column.kind == "sums" else a) for score, a in zip(scores, row, strict=True)
            ]
    low, high = Fraction(1, 4), Fraction(4)
    if recipe.has("bounds"):
        low, high = Fraction(recipe.whole(2, 3), 4), Fraction(recipe.whole(5, 7), 4)
    low *= 1 if recipe.has("bounds") else recipe.power_of_two("near-boundary", -20, 0)
    ratios = [min(max(score, low), high) for score in scores]
    if recipe.has("lower") or recipe.has("upper"):  # away from the optimum, which the bounds round it then cut off
        ratios = [ratio * Fraction(8 + recipe.whole(-3, 3), 8) for ratio in ratios]
    return ratios


def _in_shares(point: Numbers, population: Fraction) -> Numbers:
    """A point nearby, whose shares of the population are doubles that add up to 1."""
    whole = total(point)
    unit = binade(min(filter(None, point)) / whole) / 64
    shares = [round(weight / whole / unit) * unit for weight in point]
    shares[shares.index(max(shares))] += 1 - total(shares)
    return [share * population for share in shares]


def _moved(column: Column, targets: Numbers, amount: Fraction) -> Numbers:
    """The first target falls by the amount. Another category gains it."""
    return [targets[0] - amount] if column.kind == "sums" else [targets[0] - amount, targets[1] + amount, *targets[2:]]


def _beyond(recipe: Recipe, value: Fraction, side: int, sixteenths: int | Fraction) -> Fraction:
    """A short number, which leaves that much of the value as room."""
    if not value:
        return Fraction(1 if side > 0 else 0)
    room = binade(value) * sixteenths / 16 * recipe.power_of_two("near-boundary", -16, 0)
    return outwards(value + side * room, side, binade(room) / 2)


class _Calibration:
    """A trouble rests on the first total of the first column."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe, self.columns = recipe, columns_of(recipe)
        self.first = self.columns[0].rows()[0]
        self.side = recipe.one_of((1, -1)) if recipe.is_pressed_by("bounds") else 0
        self.design = [
            recipe.whole(1, 8) * recipe.power_of_two("badly-scaled", -8, 8)
            if recipe.has("design_weights")
            else Fraction(1)
            for _ in self.first
        ]
        self.point = self._point()
        condition(recipe, self.columns)
        if recipe.variant.zeros and self.columns[0].kind == "sums":  # centred, so that its total is 0
            values, mass = self.columns[0].values, total(self.point)
            moment = dot(values, self.point)
            self.columns[0].values = [(value * mass - moment) / binade(mass) for value in values]
        self.targets = [times(column.rows(), self.point) for column in self.columns]
        self.tolerances: dict[int, Fraction] = {}
        if recipe.has("tolerances"):
            self._loosen()
        if recipe.variant.cause in ("totals", "tolerances"):
            self._repeat_first_column()

    def _point(self) -> Numbers:
        recipe, first = self.recipe, self.columns[0]
        ratios = _ratios(recipe, self.columns)
        if self.side:
            extreme = 2 * max(*ratios, Fraction(1)) if self.side > 0 else min(*ratios, Fraction(1)) / 2
            ratios = [extreme if counts else ratio for ratio, counts in zip(ratios, self.first, strict=True)]
        if recipe.variant.zeros and first.kind != "sums":
            ratios = [Fraction(0) if code == 1 else ratio for ratio, code in zip(ratios, first.values, strict=True)]
        point = [d * ratio for d, ratio in zip(self.design, ratios, strict=True)]
        if any(column.kind == "shares" for column in self.columns):
            return _in_shares(point, total(point if recipe.has("population") else self.design))
        return point

    def _loosen(self) -> None:
        """The targets move off the point, by less than their tolerance. So they need not agree with each other."""
        for k in self.recipe.some_of(len(self.columns)) | ({0} if self.recipe.variant.cause == "tolerances" else set()):
            column = self.columns[k]
            size = dot(list(map(abs, column.rows()[0])), self.point) or total(self.point)
            self.tolerances[k] = size / self.recipe.one_of((8, 16, 32))
            shift = self.tolerances[k] * Fraction(self.recipe.whole(0, 3), 4)
            if self.targets[k][0]:
                self.targets[k] = _moved(column, self.targets[k], shift)

    def _repeat_first_column(self) -> None:
        column, targets, trouble = self.columns[0], self.targets[0], self.recipe.variant.trouble
        if self.recipe.variant.cause == "tolerances":
            self.tolerances[len(self.columns)] = self.tolerances[0]
        if trouble == "infeasible" and column.kind == "counts" and self.recipe.draw(st.booleans()):
            targets = [targets[0] / 2, *targets[1:]]
        elif trouble == "infeasible":
            targets = _moved(column, targets, targets[0] / 2)
        else:
            targets = times(column.rows(), self.point)
        self.columns.append(replace(column))
        self.targets.append(targets)

    def _ratio_bounds(self, point: Numbers) -> Limits:
        """They hold 1 between them, as the logit distance and many packages ask."""
        recipe, ratios = self.recipe, [w / d for w, d in zip(point, self.design, strict=True)]
        # Only close bounds make a search for the active set take back a step. Those of logit never bind.
        room = 1 if recipe.variant.distance == "logit" else Fraction(1, 4)
        bounds: Limits = [
            min(_beyond(recipe, min(ratios), -1, room), Fraction(7, 8)),
            max(_beyond(recipe, max(ratios), 1, room), Fraction(9, 8)),
        ]
        if recipe.wants("barely-feasible", "bounds"):
            bounds[1 if self.side > 0 else 0] = ratios[0]
        elif self.side:
            least_demand = self.targets[0][0] - self.side * self.tolerances.get(0, Fraction(0))
            excess = self.side * (least_demand / dot(self.columns[0].rows()[0], self.design) - 1)
            assume(excess > 0)
            bounds[1 if self.side > 0 else 0] = 1 + self.side * binade(excess) / 2
        elif recipe.variant.distance != "logit" and recipe.whole(0, 7) == 7:
            bounds[1] = inf
        return bounds

    def limits(self) -> dict[str, Limits]:
        """No record's bounds contradict each other. For an infeasible problem they lie round another point."""
        recipe, point, limits = self.recipe, self.point, {}
        if recipe.is_pressed_by(*SIDES) and recipe.variant.trouble == "infeasible":
            factor = Fraction(2) ** -SIDES[recipe.variant.cause]
            point = [w * factor if counts else w for w, counts in zip(point, self.first, strict=True)]
        if recipe.has("bounds"):
            limits["bounds"] = low, high = self._ratio_bounds(point)
            point = [Fraction(min(max(w, d * low), d * high)) for w, d in zip(point, self.design, strict=True)]
        fixed = recipe.some_of(len(point)) if recipe.variant.trouble == "equal-bounds" else ()
        for key in filter(recipe.has, SIDES):
            limits[key] = [
                w
                if k in fixed or (self.first[k] and recipe.is_pressed_by(key))
                else _beyond(recipe, w, SIDES[key], recipe.whole(1, 4))
                for k, w in enumerate(point)
            ]
        return limits

    def controls(self, names: list[str]) -> Values:
        assume(is_exact_in_doubles(self.targets))
        population, found = total(self.point), dict[str, Values]()
        for name, column, targets in zip(names, self.columns, self.targets, strict=True):
            key, unit = ("shares", population) if column.kind == "shares" else ("totals", 1)
            by_category = {label: target / unit for label, target in zip(ascii_lowercase, targets, strict=False)}
            found.setdefault(key, {})[name] = targets[0] if column.kind == "sums" else by_category
        if self.tolerances:
            found["tolerances"] = {names[k]: tolerance for k, tolerance in sorted(self.tolerances.items())}
        return {**found, **({"population": population} if self.recipe.has("population") else {})}


def _add_idle_record(recipe: Recipe, data: dict[str, list[Fraction | str | None]], each: dict[str, Limits]) -> int:
    """A copy of some record, which the caller then takes out of the calibration. Gives its place."""
    place = recipe.whole(0, len(next(iter(data.values()))) - 1)
    for values in data.values():
        values.insert(place, values[place])
    for key, numbers in each.items():
        numbers.insert(place, Fraction(0) if key == "lower" else numbers[place])
    return place


def calibration(recipe: Recipe) -> Values:
    built = _Calibration(recipe)
    names = [f"{'size' if column.kind == 'sums' else 'group'}{k}" for k, column in enumerate(built.columns, 1)]
    data = {name: column.written() for name, column in zip(names, built.columns, strict=True)}
    each = built.limits()
    values: Values = {"bounds": each.pop("bounds")} if recipe.has("bounds") else {}
    if recipe.has("q"):
        each["q"] = [recipe.factor() for _ in built.design]
    if recipe.has("design_weights"):
        each["design_weights"] = list(built.design)
        if recipe.variant.zeros and recipe.draw(st.booleans()):
            each["design_weights"][_add_idle_record(recipe, data, each)] = Fraction(0)
    if recipe.has("missing"):
        values["missing"] = "drop"
        for _ in range(recipe.whole(1, 3)):
            data[recipe.one_of(names)][_add_idle_record(recipe, data, each)] = None
    return {"data": data, "distance": recipe.variant.distance, **built.controls(names), **each, **values}
