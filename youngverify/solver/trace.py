"""The iterates of a run, as the document that `audit` reads."""

from collections.abc import Callable, Sequence

from flint import arb, ctx

from youngverify.algorithms.mp_curve import MpCurve, to_arb
from youngverify.algorithms.row_action import Instance, Step
from youngverify.files.problem.answers import TRACE_DIGITS, TRACE_FORMAT
from youngverify.kernel.exact.balls import Value
from youngverify.kernel.exact.numbers import to_text
from youngverify.kernel.problems.restoring import restored_x
from youngverify.kernel.problems.statement import StatedProblem
from youngverify.solver.system.decimals import bits_for, rounded
from youngverify.solver.system.doubles import Array
from youngverify.solver.system.reduced import System


class Trace:
    """Each recorder starts the trace afresh, because a new system means a new run."""

    def __init__(self, statement: StatedProblem, method: str, digits: int) -> None:
        self._statement, self._method, self._digits = statement, method, max(digits, TRACE_DIGITS)
        self._start: dict[str, list[str]] = {}
        self._steps: list[dict[str, object]] = []

    def document(self) -> dict[str, object]:
        head = {"format": TRACE_FORMAT, "method": self._method, "digits": self._digits}
        return {**head, "start": self._start, "steps": self._steps}

    def _whole(self, system: System, x: Sequence[arb]) -> list[str]:
        """The user's x, with the entries on the boundary put back."""
        by_column = system.reduction.fixed | dict(zip(system.columns, x, strict=True))
        return list(map(self._text, restored_x(self._statement, [by_column[j] for j in range(len(by_column))])))

    def _text(self, value: Value) -> str:
        if not isinstance(value, arb):
            return to_text(value)
        return rounded(value, self._digits) if value.is_finite() else "nan"

    def newton_recorder(self) -> Callable[[System, Array], None]:
        self._start, self._steps = {}, []

        def record(system: System, y: Array) -> None:
            with ctx.workprec(max(ctx.prec, bits_for(self._digits) + 64)):
                self._steps.append({"side": "newton", "x": self._whole(system, system.entries(list(map(arb, y))))})

        return record

    def step_recorder(self, system: System, instance: Instance) -> Callable[[Step], None]:
        curve = MpCurve(instance.generator, bits_for(self._digits) + 64)
        x_hat, z_hat = instance.start(curve)
        starts = {"primal": list(map(curve.psi, z_hat)), "dual": x_hat}
        self._start = {side: self._whole(system, list(map(to_arb, x))) for side, x in starts.items() if x}
        self._steps = []

        def record(step: Step) -> None:
            x = self._whole(system, list(map(to_arb, step.x)))
            row = "anchor" if step.row is None else step.row
            self._steps.append({"side": step.side, "sweep": step.sweep, "row": row, "x": x})

        return record
