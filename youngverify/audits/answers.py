"""How far an answer lies from the certified solution."""

import sys
from dataclasses import dataclass
from operator import sub

import numpy as np
from flint import arb, ctx

from youngverify.audits.fast_comparisons import TINY, Mask, above, exact_zeros, factors, norm, places, sketch
from youngverify.audits.solution import Solution
from youngverify.files.problem.answers import Answer, Entry
from youngverify.kernel.exact.balls import NAN, nonzero
from youngverify.solver.system.decimals import rounded
from youngverify.solver.system.doubles import Doubles

SMALLEST = arb(sys.float_info.min)  # below this a double loses digits, and then vanishes
_NEGLIGIBLE = 1e-14  # of the largest entry: what may stand where the true entry is zero


def _as_ball(entry: Entry) -> arb:
    if not isinstance(entry, tuple):
        return NAN if entry is None else arb(entry)
    mantissa, exponent = entry
    with ctx.workprec(ctx.prec + exponent.bit_length()):  # or the ball would be so wide as to hold 0
        return mantissa * arb(10) ** exponent


def as_balls(answer: Answer) -> list[arb]:
    return list(map(arb if set(map(type, answer)) <= {float, str} else _as_ball, answer))


def shown(value: arb, digits: int) -> str:
    return "nan" if not value.is_finite() else "0" if value.contains(0) else rounded(value.mid(), digits)


@dataclass(frozen=True)
class Tolerances:
    rtol: arb
    atol: arb | None  # None asks for the default, which depends on the entry

    def allowance(self, true: arb, scale: arb) -> arb:
        default = SMALLEST + (scale * _NEGLIGIBLE if abs(true) < SMALLEST else 0)
        return (default if self.atol is None else self.atol) + self.rtol * abs(true)

    def sketched(self, sizes: Doubles, scale: arb) -> Doubles:
        """The allowances of entries of those sizes."""
        relative, smallest = factors(sketch([self.rtol])) * sizes, float(SMALLEST)
        if self.atol is not None:
            return relative + sketch([self.atol])
        dust = np.where(sizes == smallest, np.nan, sketch([scale * _NEGLIGIBLE]))
        return relative + np.where(sizes > smallest, 0, dust)


class AnswerErrors:
    """A finite answer beside the solution. Balls subtract, so the sketch of a small error has all its bits."""

    def __init__(self, solution: Solution, x: list[arb], tolerances: Tolerances) -> None:
        self.solution, self.x, self.tolerances = solution, x, tolerances
        self.errors = list(map(sub, x, solution.x))
        self.sketched_errors = sketch(self.errors)
        self.allowances = tolerances.sketched(solution.sizes, solution.scale)
        self.doubts = solution.doubt_in_doubles * solution.sizes
        sizes = np.abs(self.sketched_errors)
        self.is_exact = is_exact = exact_zeros(sizes, self.errors)
        self.is_failing = above(sizes, np.where(is_exact, 1, self.allowances), self._fails, self.doubts)
        self.fails = bool(self.is_failing.any())
        self.worst = self._worst(sizes, is_exact)
        self.digits = solution.correct_digits(self._relative_error(self.worst))
        size = nonzero(norm(solution.sizes, solution.x, (solution.sizes > TINY) | solution.is_zero), solution.scale)
        self.normwise_digits = solution.correct_digits(norm(sizes, self.errors, (sizes > TINY) | is_exact) / size)

    def error(self, j: int) -> arb:
        return self.errors[j] + self.solution.doubt * self.solution.x[j]

    def allowance(self, j: int) -> arb:
        return self.tolerances.allowance(self.solution.x[j], self.solution.scale)

    def _fails(self, j: int) -> bool:
        return self.solution.exceeds(abs(self.error(j)), self.allowance(j))

    def _worst(self, sizes: Doubles, is_exact: Mask) -> int:
        """Of the entries that fail, if any do. Errors that agree to the precision of doubles count as equal."""
        eligible = self.is_failing if self.fails else np.ones(len(sizes), bool)
        is_sketched = eligible & (sizes > TINY) & (self.solution.sizes > TINY)
        best = int(np.where(is_sketched, sizes / self.solution.sizes, np.where(eligible, 0, -1)).argmax())
        return max(sorted([best, *places(eligible & ~is_sketched & ~is_exact)]), key=self._relative_error)

    def _relative_error(self, j: int) -> arb:
        true = abs(self.solution.x[j])
        if (
            true < SMALLEST
            and not self.is_failing[j]
            and (true.is_zero() or abs(self.x[j]) < SMALLEST or abs(self.errors[j]) > true)
        ):
            return arb(0)
        return (abs(self.errors[j].mid()) / nonzero(true, self.solution.scale)).mid()
