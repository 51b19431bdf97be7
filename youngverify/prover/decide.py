"""`prove`: the two searches, the kernel's word on what they find, and the result."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike

from youngverify.files.claims import NamedClaim
from youngverify.files.reading import inside
from youngverify.files.writing import write_json
from youngverify.kernel.claims.claim import Claim
from youngverify.kernel.claims.proofs import check_contradiction, check_proof
from youngverify.kernel.claims.verdict import Finding, Verdict, propagate, undecided
from youngverify.kernel.documents import CLAIMS_FORMATS
from youngverify.kernel.errors import InputError
from youngverify.kernel.json_data import Document
from youngverify.kernel.language import as_theorem, read_claim, reading, widened
from youngverify.kernel.theorems.theorem import Theorem
from youngverify.prover.proof_search import find_contradiction, find_proof
from youngverify.prover.refuter import find_counterexample, suggested_counterexample
from youngverify.report.evidence import evidence_text
from youngverify.report.latex import claim_latex

_PHI = re.compile(r"(?<![A-Za-z_])(phi|φ)\s*\(")


def decide(claim: Claim | Theorem, suggested: Document | None = None, potential: str = "") -> tuple[Verdict, Document]:
    if isinstance(claim, Theorem):
        from youngverify.prover.wider import decide_theorem  # it needs SciPy, which is slow to load

        verdict, evidence = decide_theorem(claim, potential)
    else:
        verdict, evidence = _decide_in_the_first_language(claim, suggested)
    if verdict == Verdict.PROVED and claim.given:
        evidence = {**evidence, "instance": _instance(claim)}
    if evidence["kind"] in ("counterexample", "none") and _holds_with_grad_h(claim):
        evidence = {**evidence, "hint": "phi is minus grad h. With grad h in place of phi, this claim is proved."}
    return verdict, evidence


def _instance(claim: Claim | Theorem) -> Document | None:
    from youngverify.prover.runs import find_instance

    with suppress(InputError):
        return find_instance(as_theorem(claim).to_prove())
    return None


def _holds_with_grad_h(claim: Claim | Theorem) -> bool:
    texts = [claim.statement, *claim.given]
    statement, *given = flipped = [_PHI.sub("(-1)*phi(", text) for text in texts]
    try:
        other = read_claim(statement, given) if flipped != texts else None
    except InputError:
        return False
    if isinstance(other, Theorem):
        from youngverify.prover.wider import has_a_proof

        return bool(other.varying or not other.doubtful) and has_a_proof(other.to_prove())
    if other is None or find_contradiction(other) or not (proof := find_proof(other)):
        return False
    check_proof(other, proof)
    return True


def _decide_in_the_first_language(claim: Claim, suggested: Document | None) -> tuple[Verdict, Document]:
    if contradiction := find_contradiction(claim):
        check_contradiction(claim, contradiction)
        return Verdict.UNDECIDED, {**contradiction, "reason": "the hypotheses contradict each other"}
    if proof := find_proof(claim):
        check_proof(claim, proof)
        return Verdict.PROVED, proof
    counterexample = suggested_counterexample(claim, suggested) if suggested else None
    if counterexample := counterexample or find_counterexample(claim):
        return Verdict.REFUTED, counterexample
    if namesakes := claim.namesakes():
        point = namesakes[0]
        raise InputError(
            f"{point} names both a point and a row of {point.name[0].upper()}, and the verdict may depend on whether "
            f"they are the same; rename the point, and if it lies along the row, say so as in 'v in row({point})'"
        )
    with suppress(InputError):
        from youngverify.prover.runs import find_run

        if counterexample := find_run(widened(claim), effort=0.5):
            return Verdict.REFUTED, counterexample
    return undecided("no proof follows from the rules, and the search found no counterexample")


def finding_for(named: NamedClaim) -> Finding:
    with inside(named.id):
        verdict, evidence = decide(named.claim, named.suggested, named.potential)
    about = {key: text for key, text in (("title", named.title), ("source", named.source)) if text}
    return Finding(
        named.id,
        named.claim.statement,
        verdict,
        evidence,
        named.claim.given,
        named.uses,
        about=about,
        reading=reading(named.claim),
    )


def claims_document(findings: Sequence[Finding]) -> Document:
    return {"format": CLAIMS_FORMATS[-1], "claims": [finding.entry() for finding in propagate(findings)]}


@dataclass(frozen=True, repr=False)
class Decision:
    """The verdict on one claim. It is true only if that is `proved`. `str` gives the evidence in words."""

    statement: str
    given: tuple[str, ...]
    verdict: str
    evidence: Document

    def __bool__(self) -> bool:
        return self.verdict == Verdict.PROVED

    @property
    def reading(self) -> Document:
        """How the claim was read: the kind of each name, and the steps at which each hypothesis holds."""
        return reading(read_claim(self.statement, self.given))

    def to_dict(self) -> Document:
        """The document that `save` writes and `check` verifies."""
        finding = Finding(
            "claim", self.statement, Verdict(self.verdict), self.evidence, self.given, reading=self.reading
        )
        return claims_document([finding])

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the certificate; or, to a name that ends in .v, the claim and its proof for Coq."""
        from youngverify.export.coq_file import is_coq_file, write_coq

        (write_coq if is_coq_file(path) else write_json)(path, self.to_dict())

    def __repr__(self) -> str:
        return f"<Decision: {self.verdict}: {self.statement}>"

    def __str__(self) -> str:
        return "\n".join([f"{self.verdict}: {self.statement}", *evidence_text(self.to_dict()["claims"][0])])

    def _repr_latex_(self) -> str:
        return claim_latex(self.to_dict()["claims"][0])


def prove(statement: str, given: Sequence[str] = ()) -> Decision:
    """Proves the statement for every φ, dimension and A, or refutes it with an exact instance, or says `undecided`."""
    claim = read_claim(statement, given)
    verdict, evidence = decide(claim)
    return Decision(claim.statement, claim.given, verdict.value, evidence)
