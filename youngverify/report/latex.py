"""LaTeX for statements and results. Users' text is rebuilt from its tokens, so none of it can act as markup."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

from youngverify.kernel.errors import InputError
from youngverify.kernel.exact.scanner import Scanner
from youngverify.kernel.json_data import Document
from youngverify.report.blocks import Block, mixed
from youngverify.report.evidence import evidence_blocks, leading_digits
from youngverify.report.formulas import formula_pieces, name_latex, printed_width

_WORDS = {
    "phi": r"\varphi", "psi": r"\psi", "in": r"\in", "null": r"\operatorname{null}", "row": r"\operatorname{row}",
    "Phi": r"\Phi", "Psi": r"\Psi", "log": r"\log", "left": r"\text{left}", "right": r"\text{right}",
    "<=": r"\le", ">=": r"\ge", "*": r"\,", "P": r"\mathcal{P}",
}  # fmt: skip
_SIGNS = {
    "x̂": r"\hat{x}", "ẑ": r"\hat{z}", "φ": r"\varphi", "ψ": r"\psi", "Φ": r"\Phi", "α": r"\alpha", "π": r"\pi",
    "−": "-", "≥": r"\ge", "‖": r"\|", "∞": r"\infty", "→": r"\to", "∂": r"\partial", "∫": r"\int",
    "⟨": r"\langle", "⟩": r"\rangle", "…": r"\cdots", "*": "^{*}", "ln": r"\,\ln",
}  # fmt: skip
_PLAIN = re.compile(r"(?:[A-Za-z0-9_'\s()+\-*/=,.−–≤≥·×φψ∈]|[<>]=)+")
_LINE_WIDTH = 58


def statement_pieces(text: str) -> list[str]:
    """A text that is no line of the claim language, such as `1 - Phi(2)`, token by token, in pieces."""
    tokens = Scanner(text, "a statement").tokens[:-1]
    pieces = [""]
    closers: list[str] = []
    for k, token in enumerate(tokens):
        before, word = tokens[k - 1].text if k else "", token.text
        if not closers and word in ("+", "-", "=", "<=", ">=") and before not in ("", "=", "<=", ">="):
            pieces.append("{}")
        if word == "(":
            closers.append(r"\rangle" if before == "dot" else ")")
            latex = r"\langle" if before == "dot" else "("
        elif word == ")":
            latex = closers.pop()
        elif word == "*" and k > 1 and tokens[k - 2].text == "/":
            latex = r"\cdot"  # or 1/2*g would read as 1/(2g)
        elif word == "D" and before == "in":
            latex = r"\mathcal{D}"
        else:
            latex = "" if word == "dot" else _WORDS.get(word) or (name_latex(word) if token.kind == "name" else word)
        pieces[-1] += latex + " "
    return pieces


def typeset(text: str) -> list[str]:
    """A statement, or a cell of evidence, in pieces between which a line may break. Empty if it has to stay text."""
    if re.fullmatch(r"\[\[[-0-9/, \[\]]+\]\]", text):
        rows = r" \\ ".join(row.replace(",", " &") for row in text[2:-2].split("], ["))
        return [rf"\begin{{bmatrix}}{rows}\end{{bmatrix}}"]
    if re.fullmatch(r"(conv)?\{[-0-9/, ()]*\}|[(\[]?[-0-9/, ]+[)\]]?", text):
        return [re.sub("[{}]", r"\\\g<0>", text).replace("conv", r"\operatorname{conv}")]
    with suppress(InputError):
        return formula_pieces(text)
    if _PLAIN.fullmatch(text) and text.count("(") == text.count(")"):
        with suppress(InputError):
            return statement_pieces(text)
    return []


def joined(pieces: Sequence[str]) -> str:
    return " ".join("".join(piece.removeprefix("{}") for piece in pieces).split())


def row_pieces(first: str, middle: str, pieces: Callable[[str], list[str]]) -> list[str]:
    return [piece for text in (first, middle) if text for piece in pieces(text)]


def broken(pieces: Sequence[str]) -> list[str]:
    """Lines that fit the page of a paper."""
    lines = [pieces[0]]
    for piece in pieces[1:]:
        if printed_width(lines[-1] + piece) > (_LINE_WIDTH - 4 if lines[1:] else _LINE_WIDTH):
            lines.append(piece)
        else:
            lines[-1] += piece.removeprefix("{}")
    return [" ".join(line.split()) for line in lines]


def side_by_side(formulas: Sequence[str]) -> list[str]:
    return broken([*(formula + r", \quad " for formula in formulas[:-1]), formulas[-1]])


def table_latex(table: Sequence[Sequence[str]]) -> str:
    head, *rows = (" & ".join(_formula(cell) if cell else "" for cell in row) for row in table)
    body = " \\\\\n".join(rows)
    return f"\\begin{{array}}{{{'r' * len(table[0])}}}\n{head} \\\\ \\hline\n{body}\n\\end{{array}}"


def prose_latex(text: str) -> str:
    """Mathematics that the ledger writes in Unicode. It is never users' text."""
    text = re.sub(r"([_^])\(((?:[^()]|\([^()]*\))*)\)", r"\1{\2}", text)
    return re.sub("|".join(map(re.escape, _SIGNS)), lambda sign: _SIGNS[sign[0]] + " ", text)


def _text(words: str) -> str:
    return r"\text{" + re.sub(r"[^A-Za-z0-9 .,:;()\[\]/=+*'<>-]", " ", words) + "}"


def _lines(lines: list[str]) -> str:
    return r"$$\begin{array}{l}" + r" \\ ".join(lines) + r"\end{array}$$"


def _formula_pieces(text: str) -> list[str]:
    return typeset(text) or [_text(text)]


def _formula(text: str) -> str:
    return joined(_formula_pieces(text))


def _sentence(text: str) -> str:
    return mixed(text, lambda words: _text(words) if words else "", lambda formula: f"{{{_formula(formula)}}}")


def row_lines(block: Block) -> list[str]:
    """The rows of a block."""
    rows = []
    for first, middle, reason in block.rows:
        start, *rest = broken(row_pieces(first, middle, _formula_pieces))
        start = start.replace(first, first + r"\quad ", 1) if first.endswith(")") else start
        rows.append(r" \\ \qquad ".join([start, *rest]) + (rf" \qquad {_sentence(reason)}" if reason else ""))
    return side_by_side(rows) if block.may_flow else rows


def claim_latex(entry: Document) -> str:
    lines = [rf"\textbf{{{entry['verdict']}:}}\quad " + _formula(entry["statement"])]
    lines += [_text("given ") + _formula(text) for text in entry["given"]]
    for block in evidence_blocks(entry):
        table = [" ".join(table_latex(block.table).split())] if block.table else []
        lines += [_sentence(block.lead), *(r"\quad " + line for line in (*row_lines(block), *table))]
    return _lines(lines)


def number_latex(text: str, digits: int = 12) -> str:
    mantissa, _, exponent = leading_digits(text, digits).replace("…", r"\ldots ").partition("e")
    return mantissa.replace("inf", r"\infty") + (rf" \cdot 10^{{{exponent}}}" if exponent else "")


def solution_latex(document: Document) -> str:
    status = f"{document['status']}, {'certified' if document['certified'] else 'not certified'}"
    lines = [rf"\textbf{{{status}}}", *map(_text, document["notes"])]
    if x := document["x"]:
        width = document["shape"][1] if len(document["shape"]) == 2 else 1
        rows = [
            [*map(number_latex, x[k : k + min(width, 6)]), *([r"\cdots"] if width > 6 else [])]
            for k in range(0, len(x), width)[:12]
        ]
        body = r" \\ ".join([*map(" & ".join, rows), *([r"\vdots"] if len(x) > 12 * width else [])])
        lines += [
            rf"x = \begin{{pmatrix}}{body}\end{{pmatrix}}",
            _text("objective = ") + number_latex(document["objective"]),
        ]
    return _lines(lines)


def audit_latex(document: Document) -> str:
    lines = [rf"\textbf{{{document['verdict']}: {document['diagnosis']}}}", _text(document["message"])]
    if document["worst"] is not None:
        found, true = (number_latex(document[key], 17) for key in ("found", "expected"))
        lines.append(rf"x_{{{document['worst']}}} = {found}, \quad x^{{*}}_{{{document['worst']}}} = {true}")
    return _lines(lines)
