"""The search for a verdict, in stages: the quick searches first, and the dear ones after."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from youngverify.kernel.errors import InputError
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.theorem import STEPS_PAST_THE_HORIZON, Horizon, Theorem
from youngverify.kernel.verdicts import Verdict, undecided
from youngverify.prover.clock import OutOfTime, require_time
from youngverify.prover.prove.prover import Prover
from youngverify.prover.refute.piecewise import find_run
from youngverify.prover.refute.quick import find_quickly

Outcome = tuple[Verdict, Document]
Progress = Callable[[str], None]
_COUNTEREXAMPLE, _POTENTIAL = "a search for a counterexample", "a search for a potential"


class _Stage(NamedTuple):
    name: str
    verdict: Verdict
    search: Callable[[], Document | None]


def search(theorem: Theorem, potential: str, progress: Progress) -> Outcome:
    """A claim with a point that may lack its index gets a verdict only if that holds on both readings."""
    if not theorem.doubtful:
        return _in_stages(theorem, potential, progress)
    progress("both readings")
    as_written = replace(theorem, doubtful=(), varying=None)
    holds_as_written = bool(Prover(as_written).contradiction()) or has_a_proof(as_written)
    if not holds_as_written and (counterexample := find_run(theorem, effort=0.5)):
        return Verdict.REFUTED, counterexample
    if theorem.varying is None:
        raise _two_readings(theorem)
    verdict, evidence = _in_stages(theorem.varying, _with_indices(potential, theorem), progress)
    require_time()
    if verdict == Verdict.REFUTED or (holds_as_written and evidence["kind"] == "none"):
        raise _two_readings(theorem)
    return verdict, evidence


def _with_indices(potential: str, theorem: Theorem) -> str:
    for name in theorem.doubtful:
        potential = re.sub(rf"(?<![\w']){re.escape(name)}(?![\w'\[])", f"{name}[{theorem.spelling.step}]", potential)
    return potential


def _two_readings(theorem: Theorem) -> InputError:
    names, k = theorem.doubtful, theorem.spelling.step
    return InputError(
        f"{' and '.join(names)} would stay the same at every step, for lack of an index, but a hypothesis ties "
        f"{'them' if names[1:] else 'it'} to what changes with the step. The verdict depends on which is meant: "
        f"write {' and '.join(f'{name}[{k}]' for name in names)}, or add the hypothesis {', '.join(names)} fixed"
    )


def _stages(theorem: Theorem, prover: Prover) -> Iterator[_Stage]:
    yield _Stage("a search for a contradiction", Verdict.UNDECIDED, lambda: _contradiction(prover))
    yield _Stage("a search for a proof", Verdict.PROVED, prover.plain_proof)
    yield _Stage(_COUNTEREXAMPLE, Verdict.REFUTED, lambda: find_quickly(theorem, prover.lemmas))
    if theorem.goal.is_stepped:
        yield _Stage(_COUNTEREXAMPLE, Verdict.REFUTED, lambda: find_run(theorem, effort=0.02))
        yield _Stage(_POTENTIAL, Verdict.PROVED, lambda: prover.proof_by_potential(is_wide=False))
        yield _Stage(_COUNTEREXAMPLE, Verdict.REFUTED, lambda: find_run(theorem, effort=0.1))
        yield _Stage(_POTENTIAL, Verdict.PROVED, lambda: prover.proof_by_potential(is_wide=True))
    if any(line.is_stepped for line in theorem.hypotheses):
        yield _Stage("a proof for a run without end", Verdict.UNDECIDED, lambda: _only_for_a_longer_run(theorem))
    if not theorem.namesakes:  # this search cannot make a point equal to a row
        yield _Stage(_COUNTEREXAMPLE, Verdict.REFUTED, lambda: find_run(theorem, 0.3 if prover.obstacles else 1.0))


def _in_stages(theorem: Theorem, potential: str, progress: Progress) -> Outcome:
    prover, tried = Prover(theorem, potential), list[str]()
    remarks = []
    try:
        for name, verdict, stage in _stages(theorem, prover):
            progress(name)
            tried.append(name)
            if evidence := stage():
                return verdict, evidence
    except OutOfTime:
        remarks.append(f"the time limit ended {tried[-1]}")
    else:
        _refuse_namesakes(theorem)
    remarks += prover.obstacles
    if theorem.end is not None:
        remarks.append("the search for a proof makes no use of the upper bound on the step")
    if theorem.goal.is_stepped and not (remarks or potential):
        remarks.append('if you know a potential, offer it with --potential, or in a claim file as potential = "..."')
    attempts = [*prover.attempts, *(name for name in tried if name == _COUNTEREXAMPLE)] or tried
    summary = f"neither proved nor refuted. Tried: {'; '.join(dict.fromkeys(attempts))}"
    return undecided(". ".join([summary, *(remark[0].upper() + remark[1:] for remark in remarks)]))


def _contradiction(prover: Prover) -> Document | None:
    evidence = prover.contradiction()
    return evidence and {**evidence, "reason": "the hypotheses contradict each other"}


def _only_for_a_longer_run(theorem: Theorem) -> Document | None:
    ahead, fixed = theorem.horizon
    longer = Horizon(None if ahead is None else ahead + STEPS_PAST_THE_HORIZON, fixed + STEPS_PAST_THE_HORIZON)
    if not has_a_proof(replace(theorem, horizon=longer)):
        return None
    return undecided(
        "it holds for a run without end. But the proof needs the hypotheses at later steps than the statement "
        "reaches, so it may fail for a run that stops there"
    )[1]


def _refuse_namesakes(theorem: Theorem) -> None:
    if theorem.namesakes:
        point = theorem.namesakes[0]
        raise InputError(
            f"{point} names both a point and a row of {point[0].upper()}, and the verdict may depend on whether "
            f"they are the same; rename the point, and if it lies along the row, say so as in 'v in row({point})'"
        )


def has_a_proof(theorem: Theorem) -> bool:
    """By the quicker searches alone."""
    prover = Prover(theorem)
    return not prover.contradiction() and bool(prover.plain_proof() or prover.proof_by_potential(is_wide=False))
