"""What a claim's own text settles about how it is shown."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, count

from youngverify.kernel.claims.claim import Claim
from youngverify.kernel.errors import InputError
from youngverify.kernel.json_data import Document
from youngverify.kernel.language import read_claim, widened
from youngverify.kernel.theorems.theorem import Theorem


@lru_cache(maxsize=256)
def _read(statement: str, *given: str) -> Claim | Theorem | None:
    try:
        return read_claim(statement, given)
    except InputError:  # the ledger's statements in prose
        return None


def is_wider(entry: Document) -> bool:
    """Whether h, k, sum, grad and convex are words in it, and not names like any other."""
    return isinstance(_read(entry["statement"], *entry["given"]), Theorem) or "functions" in entry["evidence"]


def theorem_of(entry: Document) -> Theorem:
    claim = _read(entry["statement"], *entry["given"])
    assert claim is not None
    return widened(claim) if isinstance(claim, Claim) else claim


def names_in(entry: Document) -> set[str]:
    text = " ".join([entry["statement"], *entry["given"]]).replace("φ", " phi ").replace("ψ", " psi ")
    return set(re.findall("[A-Za-z][A-Za-z0-9]*", text))


def lookalikes(entry: Document) -> list[tuple[str, str]]:
    """Such as x0 beside the sequence x, where x[0] may have been meant."""
    text = " ".join([entry["statement"], *entry["given"]])
    sequences = set(re.findall(r"\b([A-Za-z]+)\s*\[", text))
    names = dict.fromkeys(re.findall(r"\b(([A-Za-z]+)_?([0-9]+|(?<=_)k))\b(?!\s*[\['])", text))
    own = entry["reading"]["names"]
    return [(name, f"{head}[{index}]") for name, head, index in names if head in sequences and name in own]


def unused_names(entry: Document, letters: Iterable[str]) -> Iterator[str]:
    first, *others = letters
    taken = names_in(entry)
    return (name for name in chain([first], others, (f"{first}{n}" for n in count(1))) if name not in taken)
