"""Certificates of earlier releases, translated into today's. None of this is trusted: the kernel checks it."""

from youngverify.kernel.errors import require
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.reading import read_basic_claim, read_claim
from youngverify.upgrade import version_1, version_2

_EARLIER = ("youngverify-claims/1", "youngverify-claims/2", "youngverify-report/1", "youngverify-report/2")


def upgraded(entry: Document, version: str) -> Document:
    """The evidence of one claim in a file of that format, as the kernel reads it now."""
    evidence: Document = entry["evidence"]
    if version not in _EARLIER or evidence["kind"] not in ("proof", "contradiction", "counterexample"):
        return evidence
    claim = read_claim(entry["statement"], entry["given"], is_cut_off=True)
    if "cases" in evidence or "functions" in evidence or not read_basic_claim([claim.statement, *claim.given]):
        require(not version.endswith("/1"), "the claim needs a later format")
    elif evidence["kind"] == "counterexample":
        return version_1.translated_counterexample(claim, evidence)
    else:
        evidence = version_1.translated_proof(claim, evidence)
    return evidence if evidence["kind"] == "counterexample" else version_2.translated_proof(claim, evidence)
