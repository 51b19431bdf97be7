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
    """The names that may have been meant as terms of a sequence, with those terms: x0 beside x[k], or any x_k."""
    reading, found = entry["reading"], []
    names, step = reading["names"], reading.get("step", "k")
    for name in names:
        if match := re.fullmatch(rf"([A-Za-z]+)_?([0-9]+|(?<=_){re.escape(step)})", name):
            has_step = "step" in reading or step in names
            if f"{match[1]}[{step}]" in names or (match[2] == step and has_step):
                found.append((name, f"{match[1]}[{match[2]}]"))
    return found


def unused_names(entry: Document, letters: Iterable[str]) -> Iterator[str]:
    first, *others = letters
    taken = names_in(entry)
    return (name for name in chain([first], others, (f"{first}{n}" for n in count(1))) if name not in taken)
