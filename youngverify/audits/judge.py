"""`audit`: another solver's answer or trace beside the certified reference."""

from contextlib import suppress
from dataclasses import asdict, dataclass, replace

import numpy as np
from flint import arb, ctx, fmpq

from youngverify.audits.answers import AnswerErrors, Tolerances, as_balls, shown
from youngverify.audits.faults import Faults
from youngverify.audits.scale_hint import scale_hint
from youngverify.audits.solution import NeedsDigits, Solution
from youngverify.audits.traces import inspect_trace
from youngverify.files.problem import as_problem, labelling_of
from youngverify.files.problem.answers import Answer, Submission, read_submission
from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.exact.balls import decimal_ball, log2
from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.json_data import Document
from youngverify.report.latex import audit_latex
from youngverify.solver.observer import Observer
from youngverify.solver.options import Options
from youngverify.solver.results.reference import Reference, enclosed_solution, may_reconcile
from youngverify.solver.solving import solve_with
from youngverify.solver.system.decimals import UNDERFLOW_DIGITS, bits_for, rounded

FORMAT = "youngverify-audit/1"
RTOL = 1e-8
REFERENCE_DIGITS = 60
_SHOWN_DIGITS = 20


@dataclass(frozen=True, repr=False)
class Audit:
    """The result of `audit`. It is true only if the answer passed.

    - `verdict`: "pass" or "fail".
    - `diagnosis`: a word from docs/checks.md#audits. `message` says the same in a sentence.
    - `digits`, `normwise_digits`: how many digits are correct, in the worst entry and in the norm. At most 60 are
      counted, unless `rtol` asks for more.
    - `worst`: the flat index of the worst entry, from 0. `found` and `expected` are its two values, as text.
    - `residual`: the most by which a constraint is missed.
    - `excess_objective`: the answer's objective less the optimum. It is rounded to the digits that are known, and is
      0 if none is.

    For a list of iterates it also has these, which docs/checks.md#traces explains:

    - `steps`, `unchecked_steps`: how many steps there are, and how many of them could not be judged.
    - `step`, `identity`, `trace_message`: the first broken step, what breaks there, and the same in a sentence.

    A field is None where there is nothing to measure.
    """

    verdict: str
    diagnosis: str
    message: str
    digits: float = 0.0
    normwise_digits: float = 0.0
    worst: int | None = None
    found: str | None = None
    expected: str | None = None
    residual: float | None = None
    excess_objective: float | None = None
    steps: int | None = None
    unchecked_steps: int | None = None
    step: int | None = None
    identity: str | None = None
    trace_message: str | None = None

    def to_dict(self) -> Document:
        """The fields, as `audit --json` prints them."""
        return {"format": FORMAT, **asdict(self)}

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __repr__(self) -> str:
        return f"<Audit: {self.verdict}, {self.diagnosis}, {self.digits:g} digits>"

    def __str__(self) -> str:
        return "; ".join(filter(None, [f"{self.verdict} ({self.diagnosis}): {self.message}", self.trace_message]))

    def _repr_latex_(self) -> str:
        return audit_latex(self.to_dict())


def _tolerance(value: object, name: str) -> fmpq:
    number = exact(value, name)
    if number < 0:
        raise InputError(f"{name}: a tolerance cannot be negative")
    return number


class Demands:
    def __init__(self, rtol: object, atol: object, projections: bool) -> None:
        self.rtol, self.atol = _tolerance(rtol, "rtol"), None if atol is None else _tolerance(atol, "atol")
        self.projections = projections


def _double(value: arb) -> float | None:
    """With no more digits than the ball holds."""
    number = 0.0 if value.is_finite() and value.contains(0) else float(value)
    if 0 < abs(number) < float("inf") and (bits := value.rel_accuracy_bits()) < 53:
        number = float(rounded(value, max(1, bits * 3 // 10)))
    return number if abs(number) < float("inf") else None


def _judge(solution: Solution, answer: Answer, tolerances: Tolerances) -> Audit:
    if None in answer:
        j = answer.index(None)
        message = f"{solution.names.place(j)} is not a finite number"
        return Audit("fail", "not-finite", message, worst=j, found="nan", expected=shown(solution.x[j], _SHOWN_DIGITS))
    comparison = AnswerErrors(solution, as_balls(answer), tolerances)
    faults = Faults(comparison)
    diagnosis, message = faults.diagnosis()
    if comparison.fails and (hint := scale_hint(comparison)):
        message += f"; {hint}"
    if comparison.fails and comparison.digits >= 4:
        message += (
            f"; each failing entry has at least {comparison.digits:g} correct digits, so a looser rtol would pass"
        )
    return Audit(
        "fail" if comparison.fails else "pass",
        diagnosis,
        message,
        digits=comparison.digits,
        normwise_digits=comparison.normwise_digits,
        worst=comparison.worst,
        found=shown(comparison.x[comparison.worst], _SHOWN_DIGITS),
        expected=shown(solution.x[comparison.worst], _SHOWN_DIGITS),
        residual=_double(faults.residual),
        excess_objective=_double(faults.excess_objective),
    )


def _as_an_answer(answer: object) -> object:
    if not isinstance(answer, Reference):
        return answer
    return answer.x and {"x": answer.x, **labelling_of(answer.problem).document()}


def audit(
    problem: object, answer: object, rtol: object = RTOL, atol: object = None, *, projections: bool = True
) -> Audit:
    """Compares an answer, or a list of iterates, with the certified solution x*. Returns an `Audit`.

    `answer` is an array or the path of a file. An entry passes if it is within `atol + rtol·|x*|` of the solution.
    `problem` is as for `solve`. It may also be a result of `solve`, which is reused if it has enough digits.
    With `projections` false, as for Newton's method, iterates need only be dual feasible.
    Raises a `YoungVerifyError` when no reference can be certified, because then nothing can be judged.
    """
    return audit_with(problem, answer, Demands(rtol, atol, projections), Observer())


def audit_with(problem: object, answer: object, demands: Demands, observer: Observer) -> Audit:
    """A short reference comes first, and a long one only if the verdict or a figure would depend on the difference."""
    given = problem if isinstance(problem, Reference) and problem.certified else None
    observer.progress("reading the problem")
    stated = problem.problem if isinstance(problem, Reference) else as_problem(problem)
    observer.progress("reading the answer")
    submission = read_submission(_as_an_answer(answer), stated)

    reconcile = may_reconcile(problem) if isinstance(problem, Reference) else True

    def solved(digits: int) -> Reference:
        if given is not None and given.digits >= digits:
            return given
        return solve_with(stated, Options(digits, reconcile=reconcile), observer)

    def judged(digits: int, as_if: int) -> Audit:
        reference = solved(digits)
        if digits == as_if and (more := _digits_for_zeros(reference, submission.x, demands)):
            reference = solved(more)
        return _against(reference, as_if, submission, demands, observer)

    asked = len(str(demands.rtol.q // demands.rtol.p)) if demands.rtol else 0
    needed = min(limits.DIGITS, max(_SHOWN_DIGITS, asked, submission.digits or 0) + 10)
    full = given.digits if given is not None and given.digits >= needed else max(REFERENCE_DIGITS, needed)
    if not submission.iterates and (short := max(_SHOWN_DIGITS, asked + 4)) < full:
        with suppress(NeedsDigits, NotEstablished):
            return judged(short, full)
    return judged(full, full)


def _digits_for_zeros(reference: Reference, answer: Answer, demands: Demands) -> int:
    """More digits, if `atol` is so strict that it matters whether an entry that may be 0 is so. Otherwise 0."""
    if reference.zero_bound is None or demands.atol is None or arb(demands.atol) > decimal_ball(reference.zero_bound):
        return 0
    pairs = zip(enclosed_solution(reference)[0], answer, strict=True)
    entries = [entry for true, entry in pairs if isinstance(true, arb) and true.contains(0) and not true.is_zero()]
    if not entries:
        return 0
    # With so many digits, what may still be 0 is far smaller than any double, and than each of those entries.
    places = [-log2(ball) * 3 // 10 for ball in as_balls(entries) if ball.is_finite() and not ball.is_zero()]
    return min(limits.DIGITS, max(UNDERFLOW_DIGITS, max(places, default=0) // 2 + 20))


def _against(reference: Reference, digits: int, submission: Submission, demands: Demands, observer: Observer) -> Audit:
    if not reference.certified:
        raise NotEstablished(f"there is no certified reference to compare with: {reference.notes[0]}")
    if reference.status == "infeasible":
        return Audit("fail", "no-solution-exists", f"the problem has no solution: {reference.notes[0]}")
    observer.progress("judging the answer")
    with ctx.workprec(bits_for(digits) + 64), np.errstate(all="ignore"):
        solution = Solution(reference, digits)
        tolerances = Tolerances(arb(demands.rtol), None if demands.atol is None else arb(demands.atol))
        result = _judge(solution, submission.x, tolerances)
        if not submission.iterates:
            return result
        observer.progress("judging the steps")
        trace = inspect_trace(solution, submission, tolerances, demands.projections)
    if result and trace.step is not None:
        result = replace(result, message=f"the last iterate is right, but step {trace.step} is not")
    return replace(
        result,
        verdict=result.verdict if trace.step is None else "fail",
        steps=trace.steps,
        unchecked_steps=trace.unchecked,
        step=trace.step,
        identity=trace.identity,
        trace_message=trace.message,
    )
