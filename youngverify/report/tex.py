"""Claims as a fragment of a paper. It needs amsmath alone, and holds only ASCII."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby

from youngverify.kernel.json_data import Document
from youngverify.report.blocks import Block, mixed
from youngverify.report.evidence import Entry, evidence_blocks, heading
from youngverify.report.formulas import name_latex
from youngverify.report.latex import broken, joined, row_pieces, side_by_side, table_latex, typeset
from youngverify.report.wording import names_in, theorem_of

_OPENING = r"""% Written by youngverify. It needs \usepackage{amsmath}. Your theorem and proof are used if defined.
\ifdefined\theorem\else\newtheorem{theorem}{Theorem}\fi
\ifdefined\proof\else\newenvironment{proof}{\par\noindent\textit{Proof.} }{\par\medskip}\fi"""
_LONGEST_NAME = 45
_CHARACTERS = {
    **{c: f"\\{c}" for c in "#$%&_"},
    "{": r"\textbraceleft{}", "}": r"\textbraceright{}", "\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}",
    **{c: f"${c}$" for c in "<>|"},
    **{c: f"{{{c}}}" for c in "[]`"},
    '"': "''", "–": "--", "—": "---", "−": "$-$", "’": "'", "‘": "{`}", "“": "{``}", "”": "''", "…": r"\dots{}",
    "≤": r"$\le$", "≥": r"$\ge$", "∇": r"$\nabla$", "§": r"\S{}", "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}",
    "ł": r"\l{}", "Ł": r"\L{}", "λ": r"$\lambda$", "φ": r"$\varphi$",
    **{c: f"$\\{unicodedata.name(c).split()[-1].lower()}$" for c in "αβγδεζηθκμνξπρστχψω"},
}  # fmt: skip
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def _character(c: str) -> str:
    if c in _CHARACTERS or " " <= c <= "~":
        return _CHARACTERS.get(c, c)
    letter, *marks = list(unicodedata.normalize("NFD", c))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(c):04X})"


def tex_text(text: str) -> str:
    """What pdflatex could not set is given by its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", re.sub(r"\s+", " ", text))))


def _pieces(text: str) -> list[str]:
    return typeset(text) or [rf"\texttt{{{tex_text(text)}}}"]


def _sentence(text: str) -> str:
    """A lemma's (1) becomes (P1), which is not the number of an equation of the paper."""
    return mixed(
        text,
        lambda words: re.sub(r"\(([0-9]+)\)", r"(P\1)", tex_text(words)),
        lambda formula: f"${joined(_pieces(formula))}$",
    )


def _display(rows: Sequence[tuple[Sequence[str], str]]) -> str:
    lines = [
        "  &" + " \\\\\n  &\\qquad ".join(broken(pieces)) + (f" \\tag*{{{tag}}}" if tag else "") for pieces, tag in rows
    ]
    return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}"


def _block(block: Block) -> Iterator[str]:
    yield _sentence(block.lead)
    rows = []
    for first, middle, reason in block.rows:
        is_lemma = first.startswith("(") and first.endswith(")")
        remark = rf"\footnotesize {_sentence(reason)}" if reason else ""
        tag = _sentence(first) if is_lemma else remark
        rows.append((row_pieces("" if is_lemma else first, middle, _pieces), tag))
    if block.may_flow:
        yield ",\n".join(f"${joined(pieces)}$" + (f" {{{tag}}}" if tag else "") for pieces, tag in rows) + "."
    elif rows:
        yield _display(rows)
    if block.table:
        yield f"\\[\n{table_latex(block.table)}\n\\]"


def _setting(entry: Entry) -> Iterator[str]:
    names = names_in(entry)
    if names & {"h", "D", "S", "phi", "psi", "proj"}:
        yield "Let $h$ be strictly convex and differentiable on an open convex set, and $D$ its Bregman divergence."
        if names & {"S", "phi", "psi"}:
            yield r"Write $\varphi = -\nabla h$, $\psi$ for its inverse, and $S(x, z) = D(x, \psi(z))$."
    if re.search(r"(\bin|∈)\s*[PD]\b", " ".join(entry["given"])):
        yield r"Let $\mathcal{P}$ and $\mathcal{D}$ be the primal and the dual feasible set of the matrix $A$."


def _hypotheses(texts: Sequence[str]) -> str:
    """Short ones share a line."""
    rows = list[Sequence[str]]()
    for is_short, group in groupby((_pieces(text) for text in texts), lambda each: not broken(each)[1:]):
        rows += [[line] for line in side_by_side(list(map(joined, group)))] if is_short else group
    return _display([(row, "") for row in rows])


def _statement(entry: Entry) -> Iterator[str]:
    theorem = theorem_of(entry)
    yield from _setting(entry)
    if entry["given"]:
        yield "Assume, at each step," if any(line.is_stepped for line in theorem.hypotheses) else "Assume"
        yield _hypotheses(entry["given"])
    steps = (
        f", for every ${name_latex(theorem.spelling.step, True)} \\ge {theorem.start}$," if theorem.is_stepped else ""
    )
    yield ("Then" if entry["verdict"] == "proved" else "The claim is that") + steps
    yield _display([(_pieces(entry["statement"]), "")])
    if source := entry.get("about", {}).get("source"):
        yield f"Source: {tex_text(source.removesuffix('.'))}."


def _claim(entry: Entry) -> str:
    title = tex_text(heading(entry))
    evidence = [line for block in evidence_blocks(entry) for line in _block(block)]
    if entry["verdict"] == "proved":
        # LaTeX cannot break the name of a theorem across lines.
        name = f"[{{{title}}}]" if len(heading(entry)) <= _LONGEST_NAME else rf" \textbf{{\upshape ({title})}}"
        lines = [rf"\begin{{theorem}}{name}", *_statement(entry), r"\end{theorem}"]
        return "\n".join([*lines, r"\begin{proof}", *evidence, r"\end{proof}"])
    gaps = [f"It rests on the refuted {tex_text(', '.join(entry['gaps']))}."] if entry["gaps"] else []
    kind = "A false claim" if entry["verdict"] == "refuted" else "An undecided claim"
    return "\n".join([rf"\medskip\noindent\textbf{{{kind}}} ({title}).", *_statement(entry), *gaps, *evidence])


def claims_fragment(document: Document) -> str:
    """Only what is proved stands in a theorem."""
    return "\n\n".join([_OPENING, r"{\allowdisplaybreaks\sloppy", *map(_claim, document["claims"]), "}"]) + "\n"
