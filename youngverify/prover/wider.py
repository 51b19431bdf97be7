"""The verdict on a claim of the wider language: the quick searches first, and the dear ones after."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from youngverify.kernel.claims.verdict import Verdict, undecided
from youngverify.kernel.errors import InputError
from youngverify.kernel.json_data import Document
from youngverify.kernel.theorems.theorem import STEPS_PAST_THE_HORIZON, Horizon, Theorem
from youngverify.prover.runs import find_run
from youngverify.prover.theorems.prover import Prover


def decide_theorem(theorem: Theorem, potential: str = "") -> tuple[Verdict, Document]:
    """A claim with a point that may lack its index gets a verdict only if that holds on both readings."""
    if not theorem.doubtful:
        return _decide(theorem, potential)
    as_written, varying = replace(theorem, doubtful=(), varying=None), theorem.varying
    holds_as_written = bool(Prover(as_written).contradiction()) or has_a_proof(as_written)
    if not holds_as_written and (counterexample := find_run(theorem, effort=0.5)):
        return Verdict.REFUTED, counterexample
    if varying is None:
        raise _two_readings(theorem)
    verdict, evidence = _decide(varying, _with_indices(potential, theorem))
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
        f"{' and '.join(names)} {'have' if names[1:] else 'has'} no index, and so would stay the same at every step, "
        "though a hypothesis gives it from what changes with the step. The verdict depends on which is meant: "
        f"write {' and '.join(f'{name}[{k}]' for name in names)}, or add the hypothesis {', '.join(names)} fixed"
    )


def _decide(theorem: Theorem, potential: str) -> tuple[Verdict, Document]:
    prover = Prover(theorem, potential)
    if contradiction := prover.contradiction():
        return Verdict.UNDECIDED, {**contradiction, "reason": "the hypotheses contradict each other"}
    stages: list[tuple[Verdict, Callable[[], Document | None]]] = [
        (Verdict.PROVED, prover.plain_proof),
        (Verdict.REFUTED, partial(find_run, theorem, effort=0.02)),
        (Verdict.PROVED, partial(prover.proof_by_potential, is_wide=False)),
        (Verdict.REFUTED, partial(find_run, theorem, effort=0.1)),
        (Verdict.PROVED, partial(prover.proof_by_potential, is_wide=True)),
    ]
    for verdict, search in stages:
        if evidence := search():
            return verdict, evidence
    if _holds_for_a_longer_run(theorem):
        return undecided(
            "it holds for a run without end. But the proof needs the hypotheses at later steps than the statement "
            "reaches, so it may fail for a run that stops there"
        )
    if evidence := find_run(theorem, effort=0.3 if prover.obstacles else 1.0):
        return Verdict.REFUTED, evidence
    attempts = "; ".join(dict.fromkeys(prover.attempts))
    tried = f"neither proved nor refuted. Tried: {attempts}; and a search for a counterexample"
    advice = ['if you know a potential, offer it in a claim file, as potential = "..."'] * theorem.goal.is_stepped
    remarks = prover.obstacles or ([] if potential else advice)
    return undecided(". ".join([tried, *(remark[0].upper() + remark[1:] for remark in remarks)]))


def _holds_for_a_longer_run(theorem: Theorem) -> bool:
    ahead, fixed = theorem.horizon
    longer = Horizon(None if ahead is None else ahead + STEPS_PAST_THE_HORIZON, fixed + STEPS_PAST_THE_HORIZON)
    return any(line.is_stepped for line in theorem.hypotheses) and has_a_proof(replace(theorem, horizon=longer))


def has_a_proof(theorem: Theorem) -> bool:
    prover = Prover(theorem)
    return not prover.contradiction() and bool(prover.plain_proof() or prover.proof_by_potential(is_wide=False))
