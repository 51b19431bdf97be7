"""The records of a calibration. Their totals are independent, but for the grand total that all categories share."""

from dataclasses import dataclass
from fractions import Fraction
from string import ascii_lowercase

from youngverify.testing.builders.recipe import Numbers, Recipe


@dataclass
class Column:
    kind: str  # one of TOTALS
    values: Numbers  # a category is a whole number from 0
    categories: int = 0

    def rows(self) -> list[Numbers]:
        if self.kind == "sums":
            return [self.values]
        return [[Fraction(1 if value == code else 0) for value in self.values] for code in range(self.categories)]

    def written(self) -> list[Fraction | str | None]:
        return [value if self.kind == "sums" else ascii_lowercase[int(value)] for value in self.values]


def columns_of(recipe: Recipe) -> list[Column]:
    """The numbers of a first column are positive."""
    kinds = [
        kind for kind in recipe.variant.totals if kind != "shares" or not recipe.wants("barely-feasible", "bounds")
    ]
    columns = []
    for _ in range(recipe.height):
        kind = recipe.one_of(kinds)
        columns.append(
            Column(kind, [Fraction(1 if kind == "sums" else 0)], 0 if kind == "sums" else recipe.whole(2, 3))
        )
    for varied in columns:  # records that differ from the first in one column alone
        for code in range(1, varied.categories or 2):
            for column in columns:
                column.values.append(column.values[0] + (code if column is varied else 0))
    is_tied = recipe.conditioning == "nearly-dependent"
    for _ in range(recipe.height * recipe.width):
        tie = recipe.whole(0, 2) if is_tied else None
        for k, column in enumerate(columns):
            if column.kind == "sums":
                column.values.append(Fraction(recipe.whole(-3 if k else 1, 9)))
            else:
                code = recipe.whole(0, column.categories - 1) if tie is None else tie % column.categories
                column.values.append(Fraction(code))
    return columns


def condition(recipe: Recipe, columns: list[Column]) -> None:
    """Changes the columns of numbers, but not what they span."""
    numeric = [column for column in columns if column.kind == "sums"]
    if recipe.conditioning == "nearly-dependent" and numeric[1:]:
        share = Fraction(1, 2 ** recipe.whole(8, 20))
        numeric[-1].values = [a + share * b for a, b in zip(numeric[0].values, numeric[-1].values, strict=True)]
    for column in numeric:
        scale = recipe.power_of_two("badly-scaled", -20, 20)
        column.values = [scale * value for value in column.values]
