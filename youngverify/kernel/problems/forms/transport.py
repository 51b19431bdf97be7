"""Entropic transport under kl: balanced, partial, or with relaxed margins. A forbidden route has no column.

The first two minimise KL(x‖exp(−cost/reg)), which is ⟨cost, x⟩/reg + Σ (x ln x − x) and a constant.
"""

from dataclasses import replace
from itertools import product, starmap
from math import inf
from operator import mul

from flint import fmpq

from youngverify.kernel.errors import InputError, brief
from youngverify.kernel.exact.margins import Margins
from youngverify.kernel.exact.matrices import Sparse
from youngverify.kernel.exact.vectors import affine, finite_places, has_infinity, taken
from youngverify.kernel.generators.generator import CATALOGUE, generator_of
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.arrays import (
    Array,
    read_array,
    read_number,
    read_table,
    require_nonnegative,
    require_positive,
)
from youngverify.kernel.problems.forms.extras import softened, with_limits
from youngverify.kernel.problems.forms.table import Margin, read_sums
from youngverify.kernel.problems.general import GeneralProblem
from youngverify.kernel.problems.statement import ProblemForm, RowGroup, StatedProblem


def _translate(document: Document) -> StatedProblem:
    """The general problem, with a column for each route that is allowed."""
    generator, cost = generator_of(document), read_table(document, "cost", inf)
    margins = (_, rows), (_, columns) = read_sums(document, "cost", cost)
    if generator != CATALOGUE["kl"]:
        raise InputError("phi: the transport form is defined under kl alone; use the table form for another generator")
    reg = read_number(document, "reg")
    require_positive(reg, "reg")
    routes, costs = None, cost.values
    if has_infinity(costs):
        routes = finite_places(costs)
        costs = taken(costs, routes)
    tilt = affine(costs, 1 / reg.values[0], fmpq(-1))  # φ(exp(−cost/reg))
    statement = StatedProblem(
        form="transport",
        shape=cost.shape,
        settings={},
        given={"cost": cost, "reg": reg, "row_sums": rows, "col_sums": columns},
        general=GeneralProblem(
            generator, Margins(cost.shape[0], cost.shape[1], routes), (*rows.values, *columns.values), tilt=tilt
        ),
        groups=tuple(group for group, _ in margins),
        places=routes,
        why_absent="the route is forbidden",
        version=1 if routes is None and document.keys().isdisjoint(TRANSPORT.optional) else 2,
    )
    if "reg_m" in document:
        if "mass" in document:
            raise InputError("mass: partial transport has no reg_m, so give one or the other")
        return _unbalanced(statement, document, margins, reg.values[0])
    if "reg_type" in document:
        raise InputError("reg_type: it has a meaning only beside reg_m")
    return _partial(statement, read_number(document, "mass")) if "mass" in document else statement


def _partial(statement: StatedProblem, mass: Array) -> StatedProblem:
    """Partial transport: x adds up to the mass, and the margins are upper limits."""
    require_nonnegative(mass, "mass")
    general, width = statement.general, statement.general.matrix.width
    total = replace(general, matrix=Sparse([(range(width), [1] * width)], width), targets=mass.values)
    limits = [replace(group, limit=1) for group in statement.groups]
    given, groups = {**statement.given, "mass": mass}, (RowGroup("mass", (), is_partition=True),)
    return with_limits(
        replace(statement, given=given, general=total, groups=groups), general.matrix, general.targets, limits
    )


def _unbalanced(statement: StatedProblem, document: Document, margins: list[Margin], reg: fmpq) -> StatedProblem:
    """Unbalanced transport: ⟨cost, x⟩ + reg·KL(x‖c), and reg_m·KL of each margin from its target."""
    reg_m, reg_type = read_array(document, "reg_m", (2,), inf), document.get("reg_type", "kl")
    for k, value in enumerate(reg_m.values):
        if not isinstance(value, float):
            require_nonnegative(Array((value,), ()), f"reg_m[{k}]" if reg_m.shape else "reg_m")
    if reg_type not in ("kl", "entropy"):
        raise InputError(f'reg_type: expected "kl" or "entropy", found {brief(reg_type)}')
    for group, totals in margins:
        require_nonnegative(totals, group.key)
    (_, rows), (_, columns), general = *margins, statement.general
    c = list(starmap(mul, product(rows.values, columns.values))) if reg_type == "kl" else [fmpq(1)] * statement.size
    prior = tuple(map(c.__getitem__, statement.entries))
    forbidden = sum(c, fmpq(0)) - sum(prior, fmpq(0)) if len(prior) < len(c) else 0
    importance = [value for value, (_, totals) in zip(reg_m.spread(2), margins, strict=True) for _ in totals.values]
    counted = [i for i, value in enumerate(importance) if value != 0]  # a margin with reg_m = 0 is free
    general = replace(
        general,
        matrix=general.matrix
        if len(counted) == len(importance)
        else Sparse(map(general.matrix.row, counted), len(prior)),
        targets=tuple(general.targets[i] for i in counted),
        prior=prior,
        tilt=affine(general.tilt, fmpq(1), fmpq(1)),  # cost/reg
        weights=(reg,) * len(prior),
        constant=reg * forbidden,  # KL(0‖c) = c on the forbidden routes
    )
    groups = tuple(group for group, value in zip(statement.groups, reg_m.spread(2), strict=True) if value != 0)
    given = {**statement.given, "reg_m": reg_m, "reg_type": reg_type}
    return softened(replace(statement, given=given, general=general, groups=groups), [importance[i] for i in counted])


TRANSPORT = ProblemForm("transport", ("cost", "reg", "row_sums", "col_sums"), _translate, ("reg_m", "reg_type", "mass"))
