"""Verdicts on claims, and how they propagate along what a claim uses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from graphlib import CycleError, TopologicalSorter

from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.json_data import Document


class Verdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    TESTED = "tested"
    NOT_REPRODUCED = "not-reproduced"
    UNDECIDED = "undecided"

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True)
class Finding:
    """A claim with its verdict. docs/claim-certificates.md describes the evidence."""

    id: str
    statement: str
    verdict: Verdict
    evidence: Document
    given: tuple[str, ...] = ()
    uses: tuple[str, ...] = ()
    gaps: tuple[str, ...] = ()
    about: Document = field(default_factory=dict)  # titles and remarks for readers; nothing rests on them
    reading: Document | None = None  # how a claim in the claim language was read

    def entry(self) -> Document:
        return {
            "id": self.id,
            "statement": self.statement,
            "given": list(self.given),
            **({"reading": self.reading} if self.reading else {}),
            "verdict": self.verdict.value,
            "evidence": self.evidence,
            "uses": list(self.uses),
            "gaps": list(self.gaps),
            **({"about": self.about} if self.about else {}),
        }


def undecided(reason: str) -> tuple[Verdict, Document]:
    return Verdict.UNDECIDED, {"kind": "none", "reason": reason}


def dependency_order(uses: Mapping[str, Sequence[str]]) -> list[str]:
    for name, needed in uses.items():
        for other in needed:
            if other not in uses:
                raise InputError(f"{brief(name)} uses the unknown claim {brief(other)}; {suggestion(other, uses)}")
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as cycle:
        raise InputError(f"claims use each other in a circle: {' -> '.join(cycle.args[1])}") from None


def propagate(findings: Sequence[Finding]) -> list[Finding]:
    """Fill in the gaps, and withdraw `proved` from a claim that uses one that is not proved."""
    done = {finding.id: finding for finding in findings}
    for name in dependency_order({finding.id: finding.uses for finding in findings}):
        finding, used = done[name], [done[other] for other in done[name].uses]
        gaps = {gap for other in used for gap in other.gaps} | {o.id for o in used if o.verdict == Verdict.REFUTED}
        finding = replace(finding, gaps=tuple(other for other in done if other in gaps))
        unproved = [other.id for other in used if other.verdict != Verdict.PROVED]
        if unproved and finding.verdict == Verdict.PROVED:
            verdict, evidence = undecided(f"its own argument holds, but it uses {', '.join(unproved)}, not proved")
            finding = replace(finding, verdict=verdict, evidence=evidence)
        done[name] = finding
    return list(done.values())
