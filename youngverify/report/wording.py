"""What a claim's own text settles about how it is shown."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, count

from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.kernel.logic.language.theorem import Theorem

_read = lru_cache(maxsize=256)(read_claim)


def is_formal(entry: Document) -> bool:
    """Whether it is in the claim language. The paper's other statements are prose."""
    return "reading" in entry


def theorem_of(entry: Document) -> Theorem:
    return _read(entry["statement"], tuple(entry["given"]))


def names_in(entry: Document) -> set[str]:
    text = " ".join([entry["statement"], *entry["given"]]).replace("φ", " phi ").replace("ψ", " psi ")
    return {*re.findall("[A-Za-z][A-Za-z0-9]*", text), *(name for name, _ in theorem_of(entry).kinds if name != "h")}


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
