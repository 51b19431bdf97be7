"""`prove`, and the `Decision` that it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from youngverify.files.claims import claim_with_hints
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.reading import read_claim, reading_of
from youngverify.kernel.verdicts import Finding, Verdict
from youngverify.prover.decide import claims_document, finding_for
from youngverify.prover.saving import save_claims
from youngverify.report.evidence import evidence_text
from youngverify.report.latex import claim_latex


@dataclass(frozen=True, repr=False)
class Decision:
    """The result of `prove`. It is true only if the claim is proved, and `str` gives the evidence in words.

    - `verdict`: "proved", "refuted" or "undecided".
    - `statement`, `given`: the claim and its hypotheses.
    - `evidence`: the proof or the counterexample, as in docs/claim-certificates.md.
    """

    statement: str
    given: tuple[str, ...]
    verdict: str
    evidence: Document

    def __bool__(self) -> bool:
        return self.verdict == Verdict.PROVED

    @property
    def reading(self) -> Document:
        """How the claim was read: the kind of each name, and the steps at which each hypothesis holds."""
        return reading_of(read_claim(self.statement, self.given))

    def to_dict(self) -> Document:
        """The certificate, as `check` verifies it."""
        parts = self.statement, Verdict(self.verdict), self.evidence, self.given
        return claims_document([Finding("claim", *parts, reading=self.reading)])

    def save(self, path: str | PathLike[str]) -> None:
        """Writes a page (.html, .md), LaTeX (.tex) or the proof for Coq (.v). Any other name gets the certificate."""
        save_claims(Path(path), self.to_dict(), "A claim")

    def __repr__(self) -> str:
        return f"<Decision: {self.verdict}: {self.statement}>"

    def __str__(self) -> str:
        return "\n".join([f"{self.verdict}: {self.statement}", *evidence_text(self.to_dict()["claims"][0])])

    def _repr_latex_(self) -> str:
        return claim_latex(self.to_dict()["claims"][0])


def prove(
    statement: str,
    given: Sequence[str] = (),
    *,
    potential: str = "",
    try_first: Mapping[str, object] | None = None,
    time_limit: float | None = None,
) -> Decision:
    """Proves a statement for every generator, dimension and A, or refutes it exactly. Returns a `Decision`.

    `given` has the hypotheses. `potential` is a hint for an induction: an expression in the step that never increases.
    `try_first` is an instance to try as a counterexample, written as in a certificate. After `time_limit` seconds the
    search gives up. docs/claims.md describes the language.
    """
    named = claim_with_hints("claim", statement, given, potential, try_first or {})
    finding = finding_for(named, time_limit)
    return Decision(finding.statement, finding.given, finding.verdict.value, finding.evidence)
