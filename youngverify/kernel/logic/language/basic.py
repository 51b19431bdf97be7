"""Basic claims: those that have only S, D, dot, phi, psi, subspaces and numbers.

Every name in such a claim is a point, even where it could be a scalar, as in `x = 2*y`, and even if it is a word
elsewhere, as `h` and `sum` are. Such a point gets a prime, so that a proof can speak of the generator h beside it.
"""

from collections.abc import Sequence
from itertools import pairwise

from youngverify.kernel.exact.scanner import Scanner

_CALLS = {"S", "D", "dot", "phi", "psi", "null", "row"}
_RELATIONS = {"=", "<=", ">=", "in"}
_SYMBOLS = {*"+-*/(),", *_RELATIONS}
_WORDS_ELSEWHERE = {"h", "grad", "subgrad", "proj", "sum", "convex", "concave", "set"}


def is_basic(text: object) -> bool:
    """Whether a line has only the words and signs of a basic claim."""
    tokens = Scanner(text, "a statement").tokens
    relations = [token.text for token in tokens if token.text in _RELATIONS]
    depth = 0
    for token, following in pairwise(tokens):
        depth += {"(": 1, ")": -1}.get(token.text, 0)
        if token.text == "in":
            is_fit = following.text in ("P", "D", "null", "row")
        elif token.kind == "name":
            is_fit = following.text != "(" or token.text in _CALLS
        else:
            is_list = token.text == "," and depth == 0
            is_fit = token.kind == "number" or (token.text in _SYMBOLS and (not is_list or relations == ["in"]))
        if not is_fit:
            return False
    return len(relations) == 1


def primed_names(texts: Sequence[object]) -> dict[str, str]:
    """The new name of each point that is called by a word."""
    names = {token.text for text in texts for token in Scanner(text, "a statement").tokens}
    primed = {}
    for word in sorted(names & _WORDS_ELSEWHERE):
        primed[word] = word + "'"
        while primed[word] in names:
            primed[word] += "'"
    return primed
