"""The check of a whole document, whichever command wrote it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from youngverify.kernel.errors import InputError, NotEstablished, brief, require
from youngverify.kernel.exact.numbers import exact, fraction
from youngverify.kernel.generators.generator import Generator, parse_generator
from youngverify.kernel.generators.monotonicity import require_decreasing, require_rise
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.counterexamples.checker import check_counterexample
from youngverify.kernel.logic.counterexamples.triviality import check_instance
from youngverify.kernel.logic.language.reading import read_claim, reading_of
from youngverify.kernel.logic.language.theorem import Theorem
from youngverify.kernel.logic.proofs.checker import check_contradiction, check_proof
from youngverify.kernel.problems import solutions
from youngverify.kernel.verdicts import Finding, Verdict, propagate

CLAIMS_FORMATS = ("youngverify-claims/1", "youngverify-claims/2", "youngverify-claims/3")
REPORT_FORMATS = ("youngverify-report/1", "youngverify-report/2", "youngverify-report/3")
PHI_FORMAT = "youngverify-phi/1"
FORMATS = (*solutions.FORMATS, *CLAIMS_FORMATS, PHI_FORMAT, *REPORT_FORMATS)
Upgrade = Callable[[Document, str], Document]  # from a claim's entry and its file's format, to its evidence

# The verdict that each kind of evidence on a claim supports, and its check.
_CLAIM_CHECKS: dict[str, tuple[Verdict, Callable[[Theorem, Document], object]]] = {
    "proof": (Verdict.PROVED, check_proof),
    "counterexample": (Verdict.REFUTED, check_counterexample),
    "contradiction": (Verdict.UNDECIDED, check_contradiction),
}
_UNCHECKED = {
    "symbolic": ((Verdict.PROVED, Verdict.REFUTED), "rests on sympy or on textbook rules"),
    "instances": ((Verdict.TESTED,), "rests on sampling"),
    "experiment": ((Verdict.TESTED, Verdict.NOT_REPRODUCED), "rests on a numerical run"),
    "coq": ((Verdict.PROVED,), "rests on a run of Coq, which `report --coq` repeats"),
}
_UNCHECKED_PARTS = {
    "conditions": "P2 and D2 at the start, which the solver evaluated",
    "phi": "the formulas for phi, psi, Phi, Psi and S, which rest on sympy",
    "generators": "their formulas for phi, psi, Phi, Psi and S, which rest on sympy",
    "solutions": "copies of digits; check the files that they name",
    "labels": "the names of the entries",
    "constraint_labels": "the names of the constraints",
    "coq": "the statements in Coq, and what Coq said of them",
    "figures": "they rest on numerical runs",
}


@dataclass(frozen=True)
class Check:
    """The result of `check`. It is true only if the document was accepted.

    - `verdict`: "accepted", "rejected", or "unsettled" for a document that holds nothing to verify.
    - `reason`: why it was not accepted.
    - `checked`, `not_checked`: the parts of the document that were verified, and those that were not.
    - `notes`: the claims of an older file that would be read in another way today.
    """

    verdict: str
    checked: tuple[str, ...] = ()
    not_checked: tuple[str, ...] = ()
    reason: str = ""
    notes: tuple[str, ...] = ()

    @property
    def accepted(self) -> bool:
        """Whether the verdict is "accepted"."""
        return self.verdict == "accepted"

    def __bool__(self) -> bool:
        return self.accepted


def check_document(document: object, upgrade: Upgrade = lambda entry, _: entry["evidence"]) -> Check:
    """`upgrade` may translate the evidence of an earlier release. It is not trusted: what it returns is checked."""
    found = document.get("format") if isinstance(document, Mapping) else None
    if not isinstance(document, Mapping) or found not in FORMATS:
        raise InputError(f"format: expected one of {', '.join(FORMATS)}, found {brief(found)}")
    try:
        if found not in solutions.FORMATS:
            return _check_claims(document, upgrade)
        if document["certified"] is False:
            return Check("unsettled", reason="the result is not certified, so it holds no evidence")
        require(document["certified"] is True, "certified must be true or false")
        return Check("accepted", (solutions.check_solution(document),), _unchecked_parts(document))
    except (NotEstablished, InputError) as error:
        return Check("rejected", reason=str(error))
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError) as error:
        return Check("rejected", reason=f"a part of the document is missing or malformed ({error!r:.100})")


def decreasing_statement(generator: Generator) -> str:
    return f"phi = {generator.name} is strictly decreasing on {generator.domain_text}"


def _unchecked_parts(document: Document) -> tuple[str, ...]:
    return tuple(f"{key}: {excuse}" for key, excuse in _UNCHECKED_PARTS.items() if document.get(key))


def _require_on_topic(section: Document) -> None:
    """In a generator's section the kernel vouches for `decreasing` alone, and only of the generator that heads it."""
    statement = decreasing_statement(parse_generator(section["name"], section["domain"]))
    for entry in section["claims"]:
        kind = entry["evidence"]["kind"]
        expected = entry["id"] in ("decreasing", f"{section['name']}/decreasing") and entry["statement"] == statement
        on_topic = kind == "none" or kind in _UNCHECKED or expected
        require(on_topic, f"{entry['id']}: the evidence is not about this claim on {brief(section['name'])}")


def _check_claims(document: Document, upgrade: Upgrade) -> Check:
    sections = document.get("generators", [])
    for section in [document, *sections] if document["format"] == PHI_FORMAT else sections:
        _require_on_topic(section)
    entries = [entry for section in (document, *sections) for entry in section["claims"]]
    findings = [
        Finding(
            e["id"],
            e["statement"],
            Verdict(e["verdict"]),
            e["evidence"],
            e["given"],
            tuple(e["uses"]),
            tuple(e["gaps"]),
            reading=e.get("reading"),
        )
        for e in entries
    ]
    require(len({finding.id for finding in findings}) == len(findings), "two claims share an id")
    checked, not_checked, notes = [], [], []
    for entry, finding, propagated in zip(entries, findings, propagate(findings), strict=True):
        try:
            require(finding == propagated, "its verdict or its gaps do not follow from what it uses")
            finding = replace(finding, evidence=upgrade(entry, document["format"]))
            excuse = _check_finding(finding, document["format"])
        except (NotEstablished, InputError) as error:
            raise NotEstablished(f"{finding.id}: {error}") from None
        if excuse:
            not_checked.append(f"{finding.id}: {finding.verdict}, {excuse}")
        else:
            checked.append(f"{finding.id}: {finding.verdict}")
            notes += _notes(finding, document["format"])
    not_checked += _unchecked_parts(document)
    if not checked:
        return Check("unsettled", (), tuple(not_checked), "no claim has evidence that the kernel can verify")
    return Check("accepted", tuple(checked), tuple(not_checked), notes=tuple(notes))


def _check_claim(finding: Finding, version: str) -> None:
    evidence, (_, check) = finding.evidence, _CLAIM_CHECKS[finding.evidence["kind"]]
    claim = read_claim(finding.statement, finding.given, is_cut_off=not version.endswith("/3"))
    require(finding.reading in (None, reading_of(claim)), "the claim is read otherwise than the file says")
    check(claim, evidence)
    if evidence.get("instance") is not None:
        check_instance(claim, evidence["instance"])


def _notes(finding: Finding, version: str) -> list[str]:
    """A note on a verdict of an earlier version, if its evidence does not establish what the claim means today."""
    evidence, opening = finding.evidence, f"{finding.id}: {finding.verdict} only as {version} read it"
    if version.endswith("/3") or evidence["kind"] not in _CLAIM_CHECKS:
        return []
    try:
        claim = read_claim(finding.statement, finding.given)
    except InputError as error:
        return [f"{opening}. Today the claim is refused: {str(error).splitlines()[0]}"]
    if not claim.is_stepped:
        return []
    with suppress(NotEstablished, InputError, LookupError):
        _CLAIM_CHECKS[evidence["kind"]][1](claim, {**evidence, "steps": claim.run_length(evidence.get("k", 0))})
        return []
    if finding.verdict == Verdict.REFUTED:
        difference = "Its hypotheses end at the statement's last index, and today a counterexample must go on"
    elif claim.doubtful:
        difference = f"It takes {' and '.join(claim.doubtful)} to stay fixed, which today must be said"
    else:
        difference = "It uses a hypothesis at a step where that is no longer taken to hold"
    return [f"{opening}. {difference}. Prove it again"]


def _check_finding(finding: Finding, version: str) -> str:
    """Returns why the finding was not checked, or nothing when it was."""
    evidence, kind = finding.evidence, finding.evidence["kind"]
    mismatch = f"evidence of the kind {brief(kind)} does not support the verdict {finding.verdict}"
    if kind == "none":
        require(finding.verdict == Verdict.UNDECIDED, mismatch)
        return "no evidence"
    if kind in _CLAIM_CHECKS:
        require(finding.verdict == _CLAIM_CHECKS[kind][0], mismatch)
        _check_claim(finding, version)
        return ""
    require(version not in CLAIMS_FORMATS, mismatch)
    require(kind != "coq" or version in REPORT_FORMATS[1:], mismatch)
    if kind in _UNCHECKED:
        require(finding.verdict in _UNCHECKED[kind][0], mismatch)
        return _UNCHECKED[kind][1]
    require((kind, finding.verdict) in (("decreasing", Verdict.PROVED), ("rise", Verdict.REFUTED)), mismatch)
    generator = parse_generator(evidence["phi"], evidence.get("domain"))
    same = finding.statement == decreasing_statement(generator) and not finding.given
    require(same, "the evidence is about another statement")
    if kind == "decreasing":
        require_decreasing(generator)
    else:
        require_rise(generator, *(fraction(exact(point)) for point in evidence["points"]))
    return ""
