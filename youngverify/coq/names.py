"""The identifiers of one theorem. A user's text reaches the file only through here."""

import re
from collections.abc import Hashable, Iterable

from youngverify.coq.prelude import declared_names
from youngverify.kernel.errors import InputError, brief
from youngverify.kernel.logic.language.kinds import Name

KEYWORDS = frozenset({
    "Axiom", "CoFixpoint", "Definition", "Eval", "Fixpoint", "Hypothesis", "IF", "Inline", "Parameter", "Prop", "SProp",
    "Set", "Theorem", "Type", "Variable", "as", "at", "by", "cofix", "else", "end", "exists", "exists2", "fix", "for",
    "forall", "fun", "if", "in", "lazymatch", "let", "ltac", "match", "mod", "multimatch", "return", "then", "using",
    "dependent", "until", "where", "with",
})  # fmt: skip
# What statements and proofs use beside the prelude's names.
_IN_USE = frozenset({
    "A", "B", "In", "IZR", "R", "Z", "conj", "eq_refl", "f_equal", "list", "or_introl", "or_intror", "proj1", "proj2",
    "setting",
})  # fmt: skip
_GENERATOR = ("h", False)


class Names:
    """The identifiers in use in one theorem.

    A name that is taken gets primes. Hypotheses have a digit after a prime, which no name of a claim can have.
    """

    def __init__(self, names: Iterable[Name]) -> None:
        self._taken = {*KEYWORDS, *_IN_USE, *declared_names()}
        self._given: dict[Hashable, str] = {_GENERATOR: "h", ("grad", _GENERATOR): "grad_h"}
        for name in names:  # those that can stay as they are come first
            if name[0] not in self._taken:
                self.of(name)

    def own(self, key: Hashable, wish: str) -> str:
        if key not in self._given:
            if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*'*", wish):
                raise InputError(f"{brief(wish)} cannot be a name in Coq")
            while wish in self._taken:
                wish += "'"
            self._taken.add(wish)
            self._given[key] = wish
        return self._given[key]

    def bound(self, wish: str) -> str:
        """For a variable that the claim does not name."""
        return self.own(wish, wish)

    def of(self, name: Name) -> str:
        return self.own(name, name[0])

    def gradient(self, name: Name) -> str:
        return self.own(("grad", name), f"grad_{self.of(name)}")

    def row(self, name: Name) -> str:
        return self.own(("row", name), name[0])


def theorem_name(claim_id: str, taken: set[str]) -> str:
    name = "claim_" + re.sub("[^A-Za-z0-9]", "_", claim_id) if claim_id != "claim" else claim_id
    while name in taken:
        name += "'"
    taken.add(name)
    return name
