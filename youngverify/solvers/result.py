"""The result of `solve`: its numbers in mpmath, and its document."""

from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import Any

from flint import arb, ctx
from mpmath import mp

from youngverify.files.problem import Problem
from youngverify.kernel.balls import Value, decimal_ball
from youngverify.kernel.enclosure import Enclosure
from youngverify.kernel.solutions import FORMAT
from youngverify.solvers.certification import bits_for, printed, rounded
from youngverify.solvers.exports import save_solution
from youngverify.solvers.mp_curve import Real, to_mpf


@dataclass(frozen=True, repr=False, eq=False)
class Reference:
    """When `certified`, each number is within one unit of its last digit. Without a solution they are all None."""

    problem: Problem
    status: str
    certified: bool
    digits: int
    method: str
    iterations: int
    notes: tuple[str, ...]
    zero_bound: str | None = None
    _values: Enclosure | None = None
    _evidence: dict[str, Any] = field(default_factory=dict)

    def _number(self, value: Value) -> Real:
        if isinstance(value, float):
            return mp.mpf(value)
        if not isinstance(value, arb):
            with ctx.workprec(bits_for(self.digits) + 64):
                value = arb(value)
        if not value.is_finite():
            return mp.nan
        return mp.zero if self.certified and value.contains(0) else to_mpf(value)

    def _numbers(self, name: str) -> Any:
        return self._values and tuple(map(self._number, getattr(self._values, name)))

    @cached_property
    def x(self) -> Any:
        """Flat and row-major, also for a table."""
        return self._numbers("x")

    @cached_property
    def z(self) -> Any:
        return self._numbers("z")

    @cached_property
    def y(self) -> Any:
        return self._numbers("y")

    @cached_property
    def objective(self) -> Real:
        return self._values and self._number(self._values.objective)

    def _text(self, value: Value, zero_bound: arb) -> str:
        if self.certified or not isinstance(value, arb):
            return printed(value, self.digits, zero_bound)
        return rounded(value, self.digits) if value.is_finite() else "nan"

    def to_dict(self) -> dict[str, Any]:
        """The document that `save` writes and `check` verifies."""
        texts: dict[str, Any] = dict.fromkeys(("x", "z", "y", "objective"))
        if self._values:
            with ctx.workprec(bits_for(self.digits) + 128):
                bound = decimal_ball(self.zero_bound or "0")
                texts = {name: [self._text(v, bound) for v in getattr(self._values, name)] for name in "xzy"}
                texts["objective"] = self._text(self._values.objective, bound)
        return {
            "format": FORMAT,
            "status": self.status,
            "certified": self.certified,
            "digits": self.digits,
            "method": self.method,
            "iterations": self.iterations,
            "notes": list(self.notes),
            "shape": list(self.problem.shape),
            **texts,
            "zero_bound": self.zero_bound,
            "problem": self.problem.to_dict(),
            "reconciled": None,
            "certificate": None,
            **self._evidence,
        }

    def save(self, path: str | PathLike[str]) -> None:
        """Writes JSON; or, by the suffix, x as .csv or correctly rounded doubles as .npz."""
        save_solution(path, self.to_dict())

    def __repr__(self) -> str:
        return f"<Reference: {self.status}, {'certified' if self.certified else 'not certified'}, {self.digits} digits>"

    def _repr_latex_(self) -> str:
        from youngverify.report.latex import solution_latex

        return solution_latex(self.to_dict())
