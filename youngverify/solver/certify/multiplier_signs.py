"""From the solution of a smooth problem to that of the whole: by the signs where they are clear, or else by a gap."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from flint import arb, ctx, fmpq

from youngverify.algebra.simplex import OutOfWork, combine
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.balls import Value
from youngverify.kernel.exact.numbers import exact, to_float, to_json
from youngverify.kernel.generators.curve import INWARDS
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.active import ActiveSet, Clearances, clearances, confirmed, tied
from youngverify.kernel.problems.box import Box
from youngverify.kernel.problems.budget import affordable_gap
from youngverify.kernel.problems.frame import Frame
from youngverify.kernel.problems.gap import enclose_by_gap
from youngverify.kernel.problems.reduction import Reduction
from youngverify.kernel.problems.terms import Enclosure
from youngverify.solver.certify.feasible_point import gap_evidence, gap_near
from youngverify.solver.presolve.reducing import weight_pairs
from youngverify.solver.system.decimals import nearest_decimal

Line = tuple[tuple[int, fmpq], ...]  # what each tie's amount adds to one multiplier
_FEW_LINES = 40  # up to which the exact simplex method is quicker than loading HiGHS


class WrongGuess(Exception):
    def __init__(self) -> None:
        super().__init__("no active set was confirmed")


@dataclass(frozen=True)
class Assumption:
    reduction: Reduction
    active: ActiveSet


def concluded(assumption: Assumption, box: Box | Frame, smooth: Enclosure, digits: int) -> tuple[Document, Enclosure]:
    """The rest of the certificate, and what the kernel makes of it."""
    assert smooth.y is not None
    if not (active := assumption.active).ties:
        with suppress(NotEstablished):
            return _box_evidence(box, active), confirmed(assumption.reduction, active, smooth, box.precision)
    with ctx.workprec(box.precision):
        active, signs = _best_signs(assumption, smooth.x, smooth.y)
        if not signs.are_met():
            return by_gap(assumption, smooth.x, smooth.y, digits)
    return _box_evidence(box, active), confirmed(assumption.reduction, active, smooth, box.precision)


def by_gap(assumption: Assumption, x: Sequence[Value], y: Sequence[Value], digits: int) -> tuple[Document, Enclosure]:
    """The same from a solution of the smooth problem whose balls are only estimates."""
    reduction, (active, signs) = assumption.reduction, _best_signs(assumption, x, y)
    gap = gap_near(reduction, signs, x, tied(active, y))
    return gap_evidence(gap), enclose_by_gap(reduction, affordable_gap(reduction, gap, digits))


def _best_signs(assumption: Assumption, x: Sequence[Value], y: Sequence[Value]) -> tuple[ActiveSet, Clearances]:
    reduction, active = assumption.reduction, assumption.active
    signs = clearances(reduction, active, x, tied(active, y))
    if any(room < 0 for room in signs.room()):
        raise WrongGuess
    if not active.ties and signs.are_met():
        return active, signs
    active = _with_amounts(reduction, active, signs)
    return active, clearances(reduction, active, x, tied(active, y))


def _box_evidence(box: Box | Frame, active: ActiveSet) -> Document:
    ties = [{"row": t.row, "weights": weight_pairs(t.weights), "amount": to_json([t.amount])[0]} for t in active.ties]
    lists = {"at_lower": active.resting[0], "at_upper": active.resting[1], "slack": active.slack, "ties": ties}
    lists |= {"frame": box.columns} if isinstance(box, Frame) else {"basis": box.basis}
    evidence = {**{key: list(values) for key, values in lists.items() if values}, "centre": box.centre}
    if isinstance(box, Frame):
        return {**evidence, "precision": box.precision}
    return {**evidence, "radius": box.radius, "precision": box.precision, "jacobian_bits": box.jacobian_bits}


def _with_amounts(reduction: Reduction, active: ActiveSet, signs: Clearances) -> ActiveSet:
    """Amounts of the ties that make every multiplier positive, or failing that, none of them negative."""
    inwards = {j: INWARDS[side] for side in (0, 1) for j in active.resting[side]}
    on_bounds: dict[int, Line] = {}
    on_rows: dict[int, Line] = {}
    for k, tie in enumerate(active.ties):
        for j, coefficient in reduction.coefficients(tie.weights).items():
            on_bounds[j] = (*on_bounds.get(j, ()), (k, inwards.get(j, 0) * coefficient))
        for i, weight in tie.weights.items():
            on_rows[i] = (*on_rows.get(i, ()), (k, weight))
    least: dict[Line, arb] = {}
    for lines, multipliers in ((on_bounds, signs.bound_multipliers), (on_rows, signs.row_multipliers)):
        for place, value in multipliers.items():
            if line := lines.get(place):
                least[line] = least.get(line, value).min(value)
            elif value < 0:
                raise WrongGuess
    amounts = _amounts(least, len(active.ties)) if least else {}
    return replace(active, ties=[replace(tie, amount=amounts.get(k, fmpq(0))) for k, tie in enumerate(active.ties)])


def _amounts(least: dict[Line, arb], count: int) -> dict[int, fmpq]:
    if len(least) > _FEW_LINES and (roomy := _roomiest_amounts(least, count)):
        return roomy
    effects: list[dict[Line, fmpq]] = [{} for _ in range(count)]
    for line in least:
        for k, factor in line:
            effects[k][line] = factor
    surpluses = [{line: fmpq(-1)} for line in least]
    for doubt in (-64, 64):
        goal = {line: -nearest_decimal(value + doubt * value.rad()) for line, value in least.items()}
        try:
            if (found := combine(effects, surpluses, goal).solution) is not None:
                return found
        except OutOfWork:
            break
    raise WrongGuess


def _roomiest_amounts(least: dict[Line, arb], count: int) -> dict[int, fmpq]:
    """Amounts that leave every multiplier clearly positive, if doubles can find them."""
    from scipy.optimize import linprog

    lines, values = np.zeros((len(least), count + 1)), np.array(list(map(float, least.values())))
    for place, line in enumerate(least):
        for k, factor in (*line, (count, -1)):
            lines[place, k] = -to_float(factor)
    size = np.abs(values).max() or 1.0
    if not (np.isfinite(lines).all() and np.isfinite(size)):
        return {}
    found = linprog([0] * count + [-1], A_ub=lines, b_ub=values / size, bounds=[(None, None)] * count + [(0, 1)])
    is_roomy = found.status == 0 and found.x[-1] > 1e-6
    return {k: exact(repr(float(amount * size))) for k, amount in enumerate(found.x[:-1])} if is_roomy else {}
