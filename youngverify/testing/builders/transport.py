"""Transport: balanced, with forbidden routes, unbalanced and partial. Balanced margins add up to 1."""

from fractions import Fraction
from math import inf

from hypothesis import strategies as st

from youngverify.testing.builders.recipe import Limits, Numbers, Recipe, Values, binade, nested, total


def _margin(recipe: Recipe, count: int) -> Numbers:
    unit = Fraction(1, 2 ** (8 * count).bit_length())
    shares = [recipe.whole(1, 8) * unit * recipe.power_of_two("near-boundary", -30, 0) for _ in range(count - 1)]
    if recipe.variant.zeros and shares:
        shares[recipe.whole(0, count - 2)] = Fraction(0)
    return [*shares, 1 - total(shares)]


def _forbidden(recipe: Recipe) -> set[int]:
    """Each row and each column keeps a route. Under pressure the first row reaches the first column alone."""
    height, width = recipe.height, recipe.width
    kept = {i * width + min(i, width - 1) for i in range(height)} | {
        min(j, height - 1) * width + j for j in range(width)
    }
    if recipe.is_pressed_by("forbidden"):
        kept.add(width)
    closed = set(range(1, width)) if recipe.is_pressed_by("forbidden") else {1}
    return closed | (recipe.some_of(height * width) - kept)


def _margins_of_a_plan(recipe: Recipe, forbidden: set[int]) -> tuple[Numbers, Numbers]:
    height, width = recipe.height, recipe.width
    empty = forbidden | (set(range(width * (height - 1), width * height)) if recipe.variant.zeros else set())
    if recipe.is_pressed_by("forbidden"):  # the first row fills the first column
        empty |= set(range(width, height * width, width))
    plan = [
        Fraction(0) if j in empty else recipe.whole(1, 8) * recipe.power_of_two("near-boundary", -30, 0)
        for j in range(height * width)
    ]
    unit = binade(total(plan)) * 2
    plan = [cell / unit for cell in plan]
    plan[0] += 1 - total(plan)
    rows = [total(plan[i * width : (i + 1) * width]) for i in range(height)]
    columns = [total(plan[j::width]) for j in range(width)]
    if recipe.wants("infeasible", "forbidden"):
        moved = columns[0] / 2
        columns[0] -= moved
        columns[1] += moved
    return rows, columns


def _unbalanced(recipe: Recipe, rows: Numbers, columns: Numbers) -> Values:
    reg_m: Limits = [recipe.factor()]
    if recipe.has("reg_m-pair"):
        reg_m.append(recipe.factor() if recipe.whole(0, 2) < 2 else inf)
    if recipe.draw(st.booleans()):
        reg_m.reverse()
    return {
        "row_sums": [target * Fraction(recipe.whole(2, 8), 4) for target in rows],
        "col_sums": [target * Fraction(recipe.whole(2, 8), 4) for target in columns],
        "reg_m": reg_m if reg_m[1:] else reg_m[0],
        "reg_type": "entropy" if recipe.has("entropy") else "kl",
    }


def _partial(recipe: Recipe, columns: Numbers) -> Values:
    """The rows, and the routes too, can carry a mass of 1 and no more."""
    if recipe.is_pressed_by("forbidden"):
        return {"mass": Fraction(1)}
    mass = Fraction(recipe.whole(1, 7), 8)
    if recipe.is_pressed_by("mass"):
        mass = 1 + mass if recipe.variant.trouble == "infeasible" else Fraction(1)
    return {"mass": mass, "col_sums": [limit * Fraction(recipe.whole(4, 6), 4) for limit in columns]}


def transport(recipe: Recipe) -> Values:
    offset = 100 * recipe.whole(0, 30)
    if recipe.conditioning != "badly-scaled":
        offset = 0
    cost: Limits = [Fraction(offset + recipe.whole(0, 16), 4) for _ in range(recipe.height * recipe.width)]
    reg = Fraction(1, 2 ** (recipe.whole(4, 9) if recipe.conditioning == "nearly-dependent" else recipe.whole(0, 1)))
    if recipe.has("forbidden"):
        forbidden = _forbidden(recipe)
        cost = [inf if j in forbidden else value for j, value in enumerate(cost)]
        rows, columns = _margins_of_a_plan(recipe, forbidden)
    else:
        rows, columns = _margin(recipe, recipe.height), _margin(recipe, recipe.width)
    if recipe.wants("infeasible", "totals"):
        columns[-1] += Fraction(recipe.whole(1, 4), 4)
    values = {"cost": nested(cost, (recipe.height, recipe.width)), "reg": reg, "row_sums": rows, "col_sums": columns}
    if recipe.has("reg_m"):
        return values | _unbalanced(recipe, rows, columns)
    return values | (_partial(recipe, columns) if recipe.has("mass") else {})
