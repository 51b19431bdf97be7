"""Certificates of earlier releases, translated into today's. None of this is trusted: the kernel checks it."""

from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.json_data import Document
from youngverify.kernel.language import read_claim
from youngverify.kernel.theorems.theorem import Theorem
from youngverify.upgrade.version_2 import translated_proof

_VERSION_2 = ("youngverify-claims/2", "youngverify-report/2")


def upgraded(document: Document) -> Document:
    """The document with its proofs as the kernel reads them now. Its claims, verdicts and format stay as they are."""
    if document["format"] not in _VERSION_2:
        return document
    return {**document, "claims": list(map(_upgraded_claim, document["claims"]))}


def _upgraded_claim(entry: Document) -> Document:
    if "cases" not in entry["evidence"]:
        return entry
    try:
        claim = read_claim(entry["statement"], entry["given"], is_cut_off=True)
        return (
            {**entry, "evidence": translated_proof(claim, entry["evidence"])} if isinstance(claim, Theorem) else entry
        )
    except (InputError, NotEstablished) as error:
        raise NotEstablished(f"{entry['id']}: {error}") from None
