"""Texts that the grammar can read, but almost surely not as their writer meant. Each is refused with advice."""

import re
from collections.abc import Sequence

from youngverify.kernel.exact.scanner import error_at
from youngverify.kernel.logic.language.spelling import GREEK, Spelling, sums_in
from youngverify.kernel.logic.language.syntax import Node, Op

_WELL_KNOWN = re.compile(
    r"g?kld?|kullback.*|rel(ative)?_?ent.*|ent(ropy)?|shannon|cross_?entropy|is|itakura.*|burg|jsd?|jensen.*|jeffreys?"
    r"|tv|hel(l|linger)?|chi_?(2|sq.*)?|pearson|neyman|euc(l|lid|lidean)?|sq_?euclid.*|l[12]|mahal.*|renyi|tsallis"
    r"|alpha|beta|bhatt.*|wass.*|w[12]|sinkhorn|logdet|vn|von_?neumann|fermi.*|bose.*|breg(man)?",
    re.IGNORECASE,
)


def refuse_misleading(texts: Sequence[str], trees: Sequence[Sequence[Node]], spelling: Spelling) -> None:
    letters = {spelling.step}
    for text in texts:
        letters |= _refuse_in_line(text, spelling)
    nodes = [part for line in trees for tree in line for part in tree.walk()]
    for node in (node for node in nodes if node.op == Op.D):
        if _WELL_KNOWN.fullmatch(name := node.args[0].text):
            raise node.error(
                f"D_{name} would be the divergence of an arbitrary function called {name}, and claims about one named "
                "divergence are not in the language. D(x, y) stands for every Bregman divergence at once, those of "
                "Kullback and Leibler, Itakura and Saito, and Euclid among them; D_f(x, y) is that of a function f"
            )
        if name in letters:
            raise node.error(
                f"D_{name} would be the divergence of one function called {name}; "
                f"for a divergence that changes with the step write D_f[{name}]"
            )
    indices = [node for node in nodes if node.op == Op.INDEX and node.numbers[0]]
    is_counted = any(node.op == Op.SUM for node in nodes) or any(node.numbers[1] for node in indices)
    if spelling.step in GREEK.values() and indices and not is_counted:
        raise indices[0].error(
            f"an index would make {spelling.step} a whole number; call the step k, or the point by a plain name"
        )


def _refuse_in_line(text: str, spelling: Spelling) -> set[str]:
    """Returns the variables of the line's sums."""
    tokens, depth = spelling.tokens(text), 0
    for token in tokens:
        depth += {"(": 1, "⟨": 1, ")": -1, "⟩": -1}.get(token.text, 0)
        around = text[max(token.position - 1, 0) : token.position + 2]
        if depth == 0 and re.fullmatch("[0-9],[0-9]", around):
            raise error_at(text, token.position, "a comma would part two numbers here; write 0.5, and 1000 for 1,000")
    if star := re.search(r"(?<=[^\W\d])\*\s+[-+−]", text):
        raise error_at(text, star.start(), "this * would multiply; for a name with a star write x_star")
    sums = list(sums_in(tokens))
    for variable, _, term in sums:
        for token in (tokens[place] for place in term):
            stem, _, end = token.text.rpartition("_")
            if end == variable and stem not in ("", "D"):
                raise error_at(
                    text, token.position, f"{token.text} would be one name in every term; write {stem}[{end}]"
                )
    return {variable for variable, _, _ in sums}
