"""Reconciling totals that disagree only by the rounding of doubles. docs/problems.md states the rule."""

from collections.abc import Sequence
from math import isfinite

from flint import fmpq

from youngverify.algebra.simplex import combine
from youngverify.kernel.reduction import Weights
from youngverify.kernel.solutions import LARGEST_ADJUSTMENT
from youngverify.model.numbers import Vector, exact, to_float

_FEWEST_DIGITS, _MOST_DIGITS = 13, 25


def looks_rounded(target: fmpq) -> bool:
    """Whether it is a double, or a printed one, with more digits than anybody types."""
    double = to_float(target)
    if not isfinite(double) or (target.q == 1 and abs(target) < 2**53):
        return False
    prints = [exact(f"{double:.{digits - 1}e}") for digits in range(_FEWEST_DIGITS - 1, _MOST_DIGITS + 1)]
    return target != prints[0] and (target == exact(double) or target in prints or target == exact(repr(double)))


def reconciled(targets: Vector, conflicts: Sequence[tuple[Weights, fmpq]]) -> Vector | None:
    """Targets under which each weighted sum of rows has no surplus, or None if rounding does not explain them.

    The changes d minimise Σ d²/|b|, so that one conflict is shared out in proportion to the targets.
    """
    involved = {i for weights, _ in conflicts for i in weights}
    room = {i: abs(targets[i]) for i in involved if looks_rounded(targets[i])}
    shapes = [{i: weight * room[i] for i, weight in weights.items() if i in room} for weights, _ in conflicts]
    effects = [
        {
            k: sum((weights[i] * d for i, d in shape.items() if i in weights), fmpq(0))
            for k, (weights, _) in enumerate(conflicts)
        }
        for shape in shapes
    ]
    amounts = combine(effects, [], {k: surplus for k, (_, surplus) in enumerate(conflicts)}).solution
    if amounts is None:
        return None
    moved = list(targets)
    for k, amount in amounts.items():
        for i, share in shapes[k].items():
            moved[i] += amount * share
    return tuple(moved) if all(abs(moved[i] - targets[i]) <= LARGEST_ADJUSTMENT * room[i] for i in room) else None
