"""By how much the objective at an answer exceeds the optimum."""

from collections.abc import Sequence
from itertools import compress
from math import fsum
from operator import add, mul, sub

import numpy as np
from flint import arb, ctx
from scipy.special import xlog1py

from youngverify.audits.fast_comparisons import TINY, Mask, exact_zeros, factors, places, sketch_of_exact
from youngverify.audits.points import AnswerPoint
from youngverify.kernel.exact.balls import NAN
from youngverify.kernel.exact.numbers import to_float
from youngverify.kernel.exact.vectors import Packed, as_balls, taken
from youngverify.kernel.problems.terms import starting_duals
from youngverify.solver.system.doubles import in_doubles

_UNKNOWN = arb(0, 1e300)
_FIGURE_BITS = 24  # seven digits
_ROUNDING = 2.0**-48  # 32 roundings; a term takes about 20, with logarithms that are good to 4 units


def excess_objective(point: AnswerPoint) -> arb:
    """NaN where the answer makes the objective infinite. The cheapest way that gives the figure its digits is taken."""
    if point.failing(places(point.clearly_outside)):
        return NAN
    solution = point.solution
    if _is_known(excess := _kl_in_doubles(point) if solution.curve.is_kl else _by_mean_value(point)):
        return excess
    solution.require_digits(excess.abs_upper() > solution.doubt.upper() * solution.scale)  # or balls would be in vain
    excess = _sum_of_rises(point, np.ones(len(point.x), bool))
    solution.require_digits(_is_known(excess))
    return excess


def _is_known(value: arb) -> bool:
    return not value.is_finite() or value.rel_accuracy_bits() >= _FIGURE_BITS


def rises(point: AnswerPoint, columns: Sequence[int]) -> list[arb]:
    """Of those terms of the objective, before their weights. NaN where the answer makes a term infinite."""
    solution, potential = point.solution, point.solution.curve.potential
    found, true = ([x[j] for j in columns] for x in (point.x, solution.point))
    true = list(map((1 + solution.doubt).__mul__, true))
    slopes = starting_duals(solution.problem, solution.curve, columns)
    errors = list(map(sub, found, true))
    with ctx.workprec(min(ctx.prec, 256)):  # quadrature may be needed, and few digits are shown
        inside = point.clearly_inside(point.sketched[columns]).tolist()
        at_answer = [
            potential(x) if is_inside or point.is_inside(j, closed=True) else NAN
            for j, x, is_inside in zip(columns, found, inside, strict=True)
        ]
        return list(map(add, map(mul, errors, slopes), map(sub, map(potential, true), at_answer)))


def _total(point: AnswerPoint, columns: Sequence[int], terms: list[arb]) -> arb:
    """An entry that passes is forgiven an infinite term."""
    if weights := point.solution.problem.weights:
        terms = list(map(mul, terms, as_balls(taken(weights, columns))))
    is_finite = list(map(arb.is_finite, terms))
    if not all(is_finite) and point.failing([j for j, finite in zip(columns, is_finite, strict=True) if not finite]):
        return NAN
    return sum(compress(terms, is_finite), arb(0))


def _sum_of_rises(point: AnswerPoint, among: Mask) -> arb:
    columns, true = places(among), point.solution.point
    columns = list(compress(columns, (not (point.x[j] - true[j]).is_zero() for j in columns)))
    return _total(point, columns, rises(point, columns)) if columns else arb(0)


def _by_mean_value(point: AnswerPoint) -> arb:
    """A term is e·(ẑ − φ) somewhere between the answer and the solution, which tells enough when they are close."""
    solution, errors = point.solution, point.sketched_errors
    if not np.abs(errors).sum() < 1e-7 * np.abs(point.sketched).sum():
        return _UNKNOWN
    is_inside = point.clearly_inside(point.sketched) & point.clearly_inside(point.sketched - errors)
    columns = places(is_inside)
    found, true = ([x[j] for j in columns] for x in (point.x, solution.point))
    true = list(map((1 + solution.doubt).__mul__, true))
    heights = map(solution.curve.phi, map(arb.union, found, true))
    slopes = map(sub, starting_duals(solution.problem, solution.curve, columns), heights)
    terms = list(map(mul, map(sub, found, true), slopes))
    if not all(map(arb.is_finite, terms)):
        return _UNKNOWN
    return _total(point, columns, terms) + _sum_of_rises(point, ~is_inside)


def _kl_in_doubles(point: AnswerPoint) -> arb:
    """With r = e/x*, a term is e·(ẑ − φ(x*)) + x*·((1 + r)·log(1 + r) − r). Balls take what doubles cannot hold."""
    solution, problem, errors, true = point.solution, point.solution.problem, point.sketched_errors, point.true_sizes
    log_prior = np.log(np.where(solution.prior > TINY, solution.prior, np.nan)) if problem.prior else -1.0
    tilt = in_doubles(problem.tilt) if problem.tilt else 0.0
    shift = abs(to_float(problem.tilt.shift)) if isinstance(problem.tilt, Packed) else 0.0  # it was added in doubles
    weights = sketch_of_exact(problem.weights) if problem.weights else np.ones(1)
    weights = factors(np.where(weights > TINY, weights, np.nan))
    log_true, ratios = np.log(true), np.maximum(errors / true, -1)
    slopes = factors(log_true - log_prior + tilt)
    terms = weights * (errors * slopes + true * xlog1py(1 + ratios, ratios) - errors)
    logs = np.abs(log_true) + np.abs(log_prior) + np.abs(np.log(np.maximum(1 + ratios, 2.0**-53)))
    noise = _ROUNDING * (1 + logs + np.abs(tilt) + shift)
    radii = weights * (np.abs(errors) * noise + point.doubts * (np.abs(slopes) + noise + point.doubts / true)) + TINY
    is_inside = (point.sketched > 0) | exact_zeros(point.sketched, point.x)
    is_held = (true > TINY) & is_inside & np.isfinite(terms + radii)
    return arb(fsum(terms[is_held].tolist()), float(radii[is_held].sum())) + _sum_of_rises(point, ~is_held)
