"""Hypothesis strategies for problems. Every number is a double, so a problem's arrays represent it exactly."""

from collections.abc import Sequence
from typing import Unpack

from hypothesis import assume
from hypothesis import strategies as st

from youngverify.files.problem import Problem
from youngverify.kernel.errors import InputError
from youngverify.testing.builders.calibration import calibration
from youngverify.testing.builders.projection import projection, young
from youngverify.testing.builders.recipe import Recipe, is_exact_in_doubles
from youngverify.testing.builders.table import table
from youngverify.testing.builders.touching import touching
from youngverify.testing.builders.transport import transport
from youngverify.testing.scope import Names, Scope, ScopeOptions, listed
from youngverify.testing.variants import DEGENERACIES, Variant, variants

CONDITIONINGS = ("good", "badly-scaled", "nearly-dependent", "near-boundary")
_BUILDERS = {builder.__name__: builder for builder in (young, projection, table, transport, calibration)}
_WITH_MATRIX = ("young", "projection")


class _Options(ScopeOptions, total=False):
    min_rows: int
    max_rows: int
    min_columns: int
    max_columns: int
    conditioning: Names
    zeros: bool
    infeasible: bool
    degenerate: Names


def problems_of(
    kinds: Sequence[Sequence[Variant]],
    conditionings: Sequence[str] = ("good",),
    rows: tuple[int, int] = (1, 4),
    columns: tuple[int, int] = (2, 6),
) -> st.SearchStrategy[Problem] | None:
    """None if no variant has such a size."""

    def fits(variant: Variant) -> bool:
        is_too_high = variant.form in _WITH_MATRIX and rows[0] > columns[1]
        return variant.least_size <= min(rows[1], columns[1]) and not is_too_high

    kinds = [fitting for kind in kinds if (fitting := list(filter(fits, kind)))]

    @st.composite
    def built(draw: st.DrawFn) -> Problem:
        kind = draw(st.sampled_from(kinds))
        variant = draw(st.sampled_from(kind)) if kind[1:] else kind[0]
        has_matrix, least = variant.form in _WITH_MATRIX, variant.least_size
        height = draw(st.integers(max(rows[0], least), min(rows[1], columns[1]) if has_matrix else rows[1]))
        width = draw(st.integers(max(columns[0], least, height if has_matrix else 0), columns[1]))
        recipe = Recipe(draw, variant, draw(st.sampled_from(conditionings)), height, width)
        values = _BUILDERS[variant.form](recipe)
        if variant.form not in ("transport", "calibration"):
            values = {"phi": variant.generator.name, **values}
        if variant.trouble == "just-touching":
            values = touching(recipe, values)
        assume(is_exact_in_doubles(values))
        return Problem.from_dict(values)

    return built() if kinds else None


def problems(
    *,
    form: Names = ("young", "projection", "table", "transport"),
    phi: Names = "kl",
    takes: Names = (),
    needs: Names = (),
    distance: Names | None = None,
    totals: Names | None = None,
    min_rows: int = 1,
    max_rows: int = 4,
    min_columns: int = 2,
    max_columns: int = 6,
    conditioning: Names = "good",
    zeros: bool = False,
    infeasible: bool = False,
    degenerate: Names = (),
) -> st.SearchStrategy[Problem]:
    """A strategy for Hypothesis that draws problems of the given forms. Each has a solution, unless `infeasible`.

    Some have the features in `takes`, and all have those in `needs`. `distance` and `totals` are for calibration.
    Rows and columns are those of A, or of the table. `conditioning` is one or more of "good", "badly-scaled",
    "nearly-dependent" and "near-boundary". `zeros` puts zeros into the prior, the targets or the solution.
    `degenerate` is one or more of "barely-feasible", "just-touching", "duplicated" and "equal-bounds".
    """
    if not 1 <= min_rows <= max_rows or not 1 <= min_columns <= max_columns:
        raise InputError("sizes: expected 1 <= min_rows <= max_rows and 1 <= min_columns <= max_columns")
    if infeasible and degenerate:
        raise InputError("degenerate: such a problem has a solution, so it cannot be infeasible too")
    troubles = ["infeasible"] if infeasible else []
    if degenerate:
        troubles = listed(degenerate, DEGENERACIES, "degenerate")
    strategy = problems_of(
        variants(Scope.of(form, phi, takes, needs, distance, totals), zeros, troubles),
        listed(conditioning, CONDITIONINGS, "conditioning"),
        (min_rows, max_rows),
        (min_columns, max_columns),
    )
    if strategy is None:
        message = (
            "no problem has these options: transport and signed tables need kl, the Young form is feasible and has no "
            "zeros, zeros need a phi that is integrable at 0, and A has no more rows than columns"
        )
        if needs or degenerate or "calibration" in form:
            message += "; docs/checks.md#features says which features go together"
        raise InputError(message)
    return strategy


def young_problems(**options: Unpack[_Options]) -> st.SearchStrategy[Problem]:
    """Draws problems with A, x_hat and z_hat, with the options of `problems`."""
    return problems(form="young", **options)


def projection_problems(**options: Unpack[_Options]) -> st.SearchStrategy[Problem]:
    """Draws problems with A, b and a prior, with the options of `problems`. An infeasible one may have more rows."""
    return problems(form="projection", **options)


def table_problems(**options: Unpack[_Options]) -> st.SearchStrategy[Problem]:
    """Draws prior tables and their wanted margins, with the options of `problems`."""
    return problems(form="table", **options)


def transport_problems(**options: Unpack[_Options]) -> st.SearchStrategy[Problem]:
    """Draws transport problems, with the options of `problems`."""
    return problems(form="transport", **options)


def calibration_problems(**options: Unpack[_Options]) -> st.SearchStrategy[Problem]:
    """Draws calibrations, with the options of `problems`. A row is a column of the records that has totals."""
    return problems(form="calibration", **options)
