"""Semismooth Newton on the dual of a problem with bounds and inequalities. It runs in either arithmetic.

A ridge that shrinks with the residual keeps each step defined where y is not unique, and the convergence fast.
"""

from collections.abc import Callable

import numpy as np

from youngverify.kernel.generators.approx_roots import Bracket
from youngverify.solver.methods.newton.bounded_dual import BoundedDual, DualPoint
from youngverify.solver.system.doubles import Array, Real, settled

_RIDGE = _VANISHING = 1e-4
_LONGEST_STEP = 2.0**200


def _misses(dual: BoundedDual, point: DualPoint) -> Array:
    """The residuals, but 0 for an inequality that is met and has no multiplier."""
    is_met = dual.signed & (point.y == 0) & (point.residual <= 0)
    return np.where(is_met, 0 * dual.noise, np.abs(point.residual))


def _largest_share(dual: BoundedDual, point: DualPoint, sizes: Array) -> Real:
    counts = sizes > 0
    return max(dual.settle(_misses(dual, point)[counts] / sizes[counts]), default=0 * dual.noise)


def error(dual: BoundedDual, point: DualPoint) -> Real:
    """The largest residual, relative to the terms of its row. Where those all vanish, relative to the largest row."""
    floor = settled(_VANISHING * max(point.residual_size * 2.0**-30 + point.row_size, default=0 * dual.noise))
    return _largest_share(dual, point, np.maximum(point.row_size, np.minimum(point.residual_size, floor)))


def maximise(
    dual: BoundedDual, point: DualPoint, tolerance: Real, steps: int, on_step: Callable[[Array], None]
) -> DualPoint:
    """The first point within the tolerance, as far as rounding lets that be told, or else the last one reached."""
    record = current = error(dual, point)
    for _ in range(steps):
        if _largest_share(dual, point, point.residual_size) <= tolerance:
            break
        better = _along(dual, point, _direction(dual, point, current), record)
        if better is None:
            break
        is_stuck = max(dual.settle(np.abs(better.y - point.y))) <= max(np.abs(point.y)) * dual.noise
        point, current = better, error(dual, better)
        if is_stuck and current >= record:  # as when y has run off, because there is no solution
            break
        record = min(record, current)
        on_step(point.y)
    return point


def _direction(dual: BoundedDual, point: DualPoint, residual: Real) -> Array:
    """Maximises the quadratic model while the signed multipliers stay ≥ 0, by Júdice and Pires' block pivoting."""
    model, scale = dual.gram(point.slopes), dual.gram_diagonal(point.unclipped_slopes)
    scale = np.where(scale > 0, scale, max(scale) if max(scale) > 0 else 1 + 0 * dual.noise)
    ridge = max(settled(_RIDGE * residual), settled(256 * dual.noise))
    model[np.diag_indices(len(scale))] = dual.settle(model.diagonal() + ridge * scale)
    held = dual.signed & (point.y == 0) & (point.residual <= 0)
    fewest, patience = len(held) + 1, 0
    for _ in range(20 + 2 * int(dual.signed.sum())):
        step, free = np.where(held, -point.y, 0 * point.y), ~held
        if free.any():
            step[free] = dual.solve(model[np.ix_(free, free)], dual.settle(point.residual - model @ step)[free])
        negative, pulled = dual.settle(point.y + step) < 0, dual.settle(point.residual - model @ step) > 0
        wrong = np.flatnonzero(np.where(held, pulled, dual.signed & negative))
        if not wrong.size:
            return step
        fewest, patience = (wrong.size, 3) if wrong.size < fewest else (fewest, patience - 1)
        swapped = wrong if patience > 0 else wrong[-1:]
        held[swapped] = ~held[swapped]
    return np.where(dual.signed & negative, -point.y, step)


def _along(dual: BoundedDual, point: DualPoint, direction: Array, record: Real) -> DualPoint | None:
    """A full step if it halves the least error so far; or else a point where the slope has fallen, but not below 0."""
    falling = dual.signed & (direction < 0)
    one = settled(1 + 0 * dual.noise)
    reach = np.where(falling, point.y, one) / np.where(falling, -direction, one)
    reach = np.where(falling, dual.settle(reach), _LONGEST_STEP * one)

    def at(length: Real) -> DualPoint | None:
        return dual.at(np.where(falling & (reach <= length), 0 * one, dual.settle(point.y + direction * length)))

    initial, trial = settled(direction @ point.residual), at(one)
    is_blind = initial <= settled(np.abs(direction) @ point.residual_size * dual.noise)
    if trial and is_blind:
        return trial
    if trial and error(dual, trial) <= record / 2 and max(_misses(dual, trial)) <= max(_misses(dual, point)):
        return trial
    if not initial > 0:
        return None
    bracket, length, longest, best = Bracket(0 * one, None, one), one, max(one, min(reach)), None
    for attempt in range(120):
        slope = settled(direction @ trial.residual) if trial else -initial
        if slope >= 0:
            best = trial
            if slope <= initial / 4 or length >= longest:
                break
        bracket.cut(length, root_is_above=slope > 0)
        # Newton's step along the line finds a root just past a kink, which halving would take long over.
        curvature = dual.curvature(trial, direction) if trial and attempt % 2 else 0
        aim = settled(length + (slope - initial / 16) / curvature) if curvature > 0 else 0 * one
        length = min(longest, aim if aim in bracket else settled(bracket.split()))
        if length not in bracket:
            break
        trial = at(length)
    return best
