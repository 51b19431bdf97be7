"""From a claim to its verdict, with all that a result says beside it."""

import re
from collections.abc import Sequence
from contextlib import suppress

from youngverify.files.claims import NamedClaim
from youngverify.files.reading import inside
from youngverify.kernel.documents import CLAIMS_FORMATS
from youngverify.kernel.errors import InputError, NotEstablished, brief
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.counterexamples.checker import as_counterexample
from youngverify.kernel.logic.language.reading import read_claim, reading_of
from youngverify.kernel.logic.language.theorem import Theorem
from youngverify.kernel.verdicts import Finding, Verdict, propagate, undecided
from youngverify.prover.clock import OutOfTime, limited_to
from youngverify.prover.refute.instances import find_instance
from youngverify.prover.stages import Outcome, Progress, has_a_proof, search
from youngverify.upgrade.version_1 import with_primed_names

_PHI = re.compile(r"(?<![A-Za-z_])(phi|φ)\s*\(")


def finding_for(named: NamedClaim, time_limit: float | None = None, progress: Progress = lambda _: None) -> Finding:
    if time_limit is not None and not (isinstance(time_limit, int | float) and time_limit > 0):
        raise InputError(f"the time limit must be a number of seconds above 0, found {brief(time_limit)}")
    claim = named.claim
    with limited_to(time_limit):
        verdict, evidence = _outcome(named, progress)
        if verdict == Verdict.PROVED and claim.given:
            progress("a search for an instance of the hypotheses")
            evidence = {**evidence, "instance": find_instance(claim.to_prove())}
        if evidence["kind"] in ("counterexample", "none") and _holds_with_grad_h(claim):
            evidence = {**evidence, "hint": "phi is minus grad h. With grad h in place of phi, this claim is proved."}
    about = {key: text for key, text in (("title", named.title), ("source", named.source)) if text}
    parts = named.id, claim.statement, verdict, evidence, claim.given, named.uses
    return Finding(*parts, about=about, reading=reading_of(claim))


def _outcome(named: NamedClaim, progress: Progress) -> Outcome:
    if named.suggested and (counterexample := _suggested(named.claim, named.suggested)):
        return Verdict.REFUTED, counterexample
    try:
        return search(named.claim, named.potential, progress)
    except OutOfTime:
        return undecided("the time limit passed before both readings of the claim were tried")


def _suggested(claim: Theorem, instance: Document) -> Document | None:
    """The user's own instance, if it is a counterexample."""
    with inside("try"):
        try:
            steps = {"steps": claim.run_length(instance["k"])} if claim.is_stepped else {}
            return as_counterexample(claim, {**steps, **with_primed_names(claim, instance)})
        except NotEstablished:
            return None
        except KeyError as missing:
            raise InputError(f"the instance has no {missing}; write it as a certificate's counterexample") from None
        except (LookupError, TypeError, AttributeError, ValueError) as error:
            raise InputError(f"expected an instance, written as a certificate's counterexample ({error})") from None


def _holds_with_grad_h(claim: Theorem) -> bool:
    texts = [claim.statement, *claim.given]
    statement, *given = flipped = [_PHI.sub("(-1)*phi(", text) for text in texts]
    with suppress(InputError, NotEstablished, OutOfTime):
        return flipped != texts and has_a_proof(read_claim(statement, given).to_prove())
    return False


def claims_document(findings: Sequence[Finding]) -> Document:
    return {"format": CLAIMS_FORMATS[-1], "claims": [finding.entry() for finding in propagate(findings)]}
