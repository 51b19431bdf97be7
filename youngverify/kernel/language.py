"""A claim is read in the first language if it can be, so that each claim of that language keeps its meaning."""

from youngverify.kernel import limits
from youngverify.kernel.claims.claim import Claim
from youngverify.kernel.claims.claim_parser import parse_claim
from youngverify.kernel.errors import InputError
from youngverify.kernel.json_data import Document
from youngverify.kernel.theorems.reading import parse_theorem, reading_of
from youngverify.kernel.theorems.theorem import Theorem


def read_claim(statement: object, given: object = (), is_cut_off: bool = False) -> Claim | Theorem:
    lines = [given] if isinstance(given, str) else given
    try:
        return parse_claim(statement, lines)
    except InputError:
        if not isinstance(lines, list | tuple) or len(lines) > limits.HYPOTHESES:
            raise
    return parse_theorem(statement, lines, is_cut_off=is_cut_off)


def widened(claim: Claim) -> Theorem:
    """The same claim, for a counterexample whose h is given in pieces. It raises if a name is a word there."""
    return parse_theorem(claim.statement, claim.given, {(point.name, False): point.side for point in claim.points})


def as_theorem(claim: Claim | Theorem) -> Theorem:
    return claim if isinstance(claim, Theorem) else widened(claim)


def reading(claim: Claim | Theorem) -> Document:
    if isinstance(claim, Theorem):
        return reading_of(claim)
    return {"names": {point.name: point.side for point in claim.points}}
