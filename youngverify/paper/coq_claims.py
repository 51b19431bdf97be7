"""Each result in Coq beside its claim of the ledger, and what a run of Coq changes in a verdict."""

import re
from collections.abc import Sequence
from dataclasses import asdict, replace

from youngverify.kernel.json_data import Document
from youngverify.kernel.verdicts import Finding, Verdict
from youngverify.paper.coq_run import CoqRun
from youngverify.paper.coq_sources import Result, Sources


def _name_in_coq(finding: Finding) -> str:
    return re.sub(r"[-.]", "_", finding.id) + ("_refuted" if finding.verdict == Verdict.REFUTED else "")


def _entry(result: Result, run: CoqRun | None) -> Document:
    entry = {**asdict(result), "theorem": result.theorem}
    if run is None:
        return entry
    if result.name in run.axioms:
        return {**entry, "axioms": run.axioms[result.name]}
    return {**entry, "objection": run.objections[result.name]}


def _beside(finding: Finding, entry: Document, run: CoqRun | None) -> Finding:
    finding = replace(finding, about={**finding.about, "coq": entry})
    if run is None or "axioms" not in entry or finding.verdict != Verdict.TESTED:
        return finding
    evidence = {"kind": "coq", "version": run.version, "theorem": entry["theorem"], "axioms": entry["axioms"]}
    return replace(finding, verdict=Verdict.PROVED, evidence={**evidence, "lines": finding.evidence["lines"]})


def with_coq(findings: Sequence[Finding], sources: Sources, run: CoqRun | None) -> tuple[list[Finding], Document]:
    """The findings, and the report's part on Coq, which has the results that belong to no claim."""
    entries = {result.name: _entry(result, run) for result in sources.results}
    names = list(map(_name_in_coq, findings))
    joined = [
        _beside(finding, entries[name], run) if name in entries else finding
        for finding, name in zip(findings, names, strict=True)
    ]
    others = [entry for name, entry in entries.items() if name not in names]
    return joined, {"version": run.version if run else None, "definitions": sources.definitions, "results": others}
