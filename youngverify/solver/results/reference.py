"""The result of `solve`: its numbers in mpmath, and its document."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cached_property, partial
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from flint import arb, ctx
from mpmath import mp
from numpy.typing import NDArray

from youngverify.algorithms.mp_curve import Real, to_mpf
from youngverify.files.problem import Problem, labelling_of, names_of, statement_of
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.balls import Value, decimal_ball, exact_text
from youngverify.kernel.exact.vectors import Scattered, in_bulk
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.general import GeneralProblem
from youngverify.kernel.problems.restoring import proved_active, restored
from youngverify.kernel.problems.solutions import FORMATS, first_version
from youngverify.solver.options import Options
from youngverify.solver.outcome import Outcome
from youngverify.solver.results.exports import MaybeDoubles, SolveAgain, decided, save_solution
from youngverify.solver.results.in_pandas import in_pandas
from youngverify.solver.results.notes import notes_on
from youngverify.solver.results.spelling import for_people
from youngverify.solver.system.decimals import bits_for, nearest_doubles, printed, rounded

if TYPE_CHECKING:
    import pandas as pd


class Reference:
    """The result of `solve`.

    - `status`: "optimal", "infeasible" or "not-converged".
    - `certified`: whether the kernel proved that status. Then each number is within one unit of its last digit.
    - `notes`: what was dropped, forced or changed, or why nothing is certified.
    - `active`: the bounds and inequalities that are proved to hold with equality.
    - `zero_bound`: how large a value that is given as 0 can be.
    - `problem`, `digits`, `method`: what was asked for.
    - `iterations`: the number of Newton steps or sweeps.

    `x`, `z`, `y` and `objective` hold mpmath's numbers, which keep all their digits whatever its precision. Without
    a solution they are None. docs/problems.md#the-result says more about each field.
    """

    def __init__(self, problem: Problem, options: Options, outcome: Outcome, solve_again: SolveAgain) -> None:
        self.problem, self.digits, self.method = problem, options.digits, options.method
        self._options = options
        self.status, self.certified = outcome.status, outcome.certificate is not None
        self.iterations, self.zero_bound = outcome.iterations, outcome.zero_bound
        self.notes = (*notes_on(outcome, names_of(problem)), *problem.notes)
        statement, values = statement_of(problem), outcome.values
        self.active = proved_active(statement, values) if values and self.certified else None
        with ctx.workprec(bits_for(self.digits) + 128):
            self._values, self._solve_again = values and restored(statement, values), solve_again
        self._solved = replace(outcome.reduction.problem, targets=outcome.reduction.targets)
        # Where the types made no difference they are left out, so that earlier releases can read the file.
        is_rounding = outcome.refutation is not None and outcome.refutation.is_rounding
        self._statement = statement if outcome.reconciled or is_rounding else replace(statement, stored_as={})
        self._version = first_version(self._statement, outcome.certificate, outcome.reconciled)
        self._evidence = {
            "reconciled": outcome.reconciled,
            "certificate": outcome.certificate,
            "options": options.switches(),
            **({"conditions": outcome.conditions} if outcome.conditions else {}),
        }

    def _number(self, value: Value) -> Real:
        if isinstance(value, float):
            return mp.mpf(value)
        if not isinstance(value, arb):
            with ctx.workprec(bits_for(self.digits) + 64):
                value = arb(value)
        if not value.is_finite():
            return mp.nan
        return mp.zero if self.certified and value.contains(0) else to_mpf(value)

    def _numbers(self, name: str) -> Real:
        values = getattr(self._values, name, None)
        return None if values is None else tuple(in_bulk(lambda part: list(map(self._number, part)), values))

    @cached_property
    def x(self) -> Real:
        """The solution. It is flat and row-major, also for a table."""
        return self._numbers("x")

    @cached_property
    def z(self) -> Real:
        """φ of each entry of x."""
        return self._numbers("z")

    @cached_property
    def y(self) -> Real:
        """The multipliers, one for each constraint. None unless they are proved unique."""
        return self._numbers("y")

    @cached_property
    def objective(self) -> Real:
        """The value that was minimised."""
        return self._values and self._number(self._values.objective)

    def _printed(self, values: Sequence[Value]) -> list[str]:
        if self.certified:
            return printed(values, self.digits, decimal_ball(self.zero_bound or "0"))
        return [self._approximate(value) if isinstance(value, arb) else exact_text(value) for value in values]

    def _approximate(self, value: arb) -> str:
        return rounded(value, self.digits) if value.is_finite() else "nan"

    def _texts(self) -> Document:
        if not self._values:
            return dict.fromkeys(("x", "z", "y", "objective"))
        with ctx.workprec(bits_for(self.digits) + 128):
            found = {name: getattr(self._values, name) for name in "xzy"}
            lists = {name: None if values is None else in_bulk(self._printed, values) for name, values in found.items()}
            return {**lists, "objective": self._printed([self._values.objective])[0]}

    def to_dict(self) -> Document:
        """The document that `save` writes and `check` verifies."""
        return {
            "format": FORMATS[self._version - 1],
            "status": self.status,
            "certified": self.certified,
            "digits": self.digits,
            "method": self.method,
            "iterations": self.iterations,
            "notes": list(self.notes),
            "shape": list(self.problem.shape),
            **labelling_of(self.problem).document(),
            **self._texts(),
            **({"active": deepcopy(self.active)} if self._version > 1 else {}),
            "zero_bound": self.zero_bound,
            "problem": self._statement.document(),
            **self._evidence,
        }

    def to_numpy(self) -> NDArray[np.float64]:
        """x as correctly rounded doubles, in the problem's shape. It raises unless x is certified.

        If the digits at hand do not decide a double, as for an entry printed as 0, it solves again with more.
        """
        if not (self.certified and self._values):
            raise NotEstablished(f"there is no certified solution: {self.notes[0]}")
        x = self._values.x
        places, values = (x.places, x.values) if isinstance(x, Scattered) else (slice(None), x)
        with ctx.workprec(bits_for(self.digits) + 128):
            nearest = nearest_doubles(values)
        if None in nearest:
            whole = decided({"x": nearest_of(self, "x")}, self.to_dict(), self._solve_again)["x"]
            return whole.reshape(self.problem.shape)
        whole = np.zeros(len(x))
        whole[places] = nearest
        return whole.reshape(self.problem.shape)

    def to_pandas(self) -> "pd.Series | pd.DataFrame":
        """The same doubles under the user's labels: a data frame if x has two axes, and otherwise a series.

        The series' index has a level for each axis. It too raises unless x is certified, and it needs pandas.
        """
        return in_pandas(self.problem, self.to_numpy)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the result with its certificate as JSON. A path in .csv or .npz gets that export instead."""
        save_solution(path, self.to_dict(), self._solve_again, partial(nearest_of, self))

    def __repr__(self) -> str:
        return f"<Reference: {self.status}, {'certified' if self.certified else 'not certified'}, {self.digits} digits>"

    def _repr_latex_(self) -> str:
        from youngverify.report.latex import solution_latex

        document = dict(self.to_dict())
        if document["x"]:
            document["x"] = [for_people(text, document) for text in document["x"]]
        return solution_latex(document)


def enclosed_solution(reference: Reference) -> tuple[Sequence[Value], GeneralProblem]:
    """The kernel's enclosures of x, and the problem that they are for, with any change made by reconciling."""
    if not (reference.certified and reference._values):
        raise NotEstablished(f"there is no certified solution: {reference.notes[0]}")
    return reference._values.x, reference._solved


def may_reconcile(reference: Reference) -> bool:
    """The option `reconcile` that it was solved with."""
    return bool(reference._options.reconcile)


def nearest_of(reference: Reference, name: str) -> MaybeDoubles:
    """The doubles of x, z, y or the objective, as far as the enclosures decide them."""
    values = getattr(reference._values, name)
    with ctx.workprec(bits_for(reference.digits) + 128):
        return in_bulk(nearest_doubles, [values] if name == "objective" else values)
