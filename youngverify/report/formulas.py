"""LaTeX for claims, from the trees that the kernel reads. None of the text can act as markup."""

import re
from collections.abc import Sequence
from typing import assert_never

from youngverify.kernel.errors import InputError
from youngverify.kernel.logic.language.spelling import spelling_of
from youngverify.kernel.logic.language.syntax import Node, Op, Parser, Predicate

_OUTER, _INNER = "\n", "\t"  # where a line may break: between the outermost terms, and inside brackets
_LONGEST_PIECE = 24
_ACCENTS = {"hat": r"\hat{%s}", "bar": r"\bar{%s}", "star": r"{%s}^{*}"}
_GREEK = re.compile(
    "alpha|beta|[Gg]amma|[Dd]elta|(var)?epsilon|zeta|eta|[Tt]heta|iota|kappa|[Ll]ambda|mu|nu|[Xx]i|[Pp]i|rho|[Ss]igma"
    "|tau|chi|[Oo]mega|Phi|Psi"
)
_LETTERS = {"eps": r"\varepsilon", "ell": r"\ell", "left": r"\mathrm{left}", "right": r"\mathrm{right}"}
_RELATIONS = {"<=": r"\le", ">=": r"\ge", "!=": r"\ne"}
_MAPS: dict[Op | Predicate, str] = {Op.S: "S", Op.PHI: r"\varphi", Op.PSI: r"\psi"}
_TIGHTNESS: dict[Op | Predicate, int] = {Op.ADD: 0, Op.NEG: 1, Op.SUM: 1, Op.MUL: 2, Op.POWER: 3}


def name_latex(name: str, is_greek: bool = False, index: str = "") -> str:
    primes = "'" * name.count("'")
    head, *suffixes = filter(None, re.sub(r"^([A-Za-z]+)([0-9]+)", r"\1_\2", name.rstrip("'")).split("_"))
    text = head if len(head) == 1 else rf"\mathit{{{head}}}"
    if is_greek:
        text = f"\\{head}" if _GREEK.fullmatch(head) else _LETTERS.get(head, text)
    if suffixes and suffixes[0] in _ACCENTS:
        text = _ACCENTS[suffixes.pop(0)] % text
    if below := [part for part in (rf"\mathrm{{{','.join(suffixes)}}}" if suffixes else "", index) if part]:
        text = f"{text if re.fullmatch(r'.?[A-Za-z]+', text) and is_greek else f'{{{text}}}'}_{{{','.join(below)}}}"
    return f"{{{text}}}{primes}" if primes else text


def printed_width(latex: str) -> float:
    """Roughly, in letters."""
    text = latex.replace(r"\quad", "xx").replace(r"\frac", "")
    text = re.sub(r"\\(left|right|bigl|bigr|mathit|mathrm|mathcal|text|operatorname|hat|bar|,)|\s", "", text)
    text = re.sub(r"\\[A-Za-z]+", "x", re.sub(r"\\(le|ge|ne|in|sum|nabla)\b", "+", text))
    return len(re.sub("[{}^_]", "", text)) + 1.2 * len(re.findall("[-+=<>]", re.sub(r"[_^]\{[^{}]*\}", "", text)))


def _unbroken(latex: str) -> str:
    return re.sub(r"[\n\t]", " ", latex)


def _enclosed(latex: str, opening: str = "(", closing: str = ")") -> str:
    """Brackets that grow cannot be broken, so long ones keep one size."""
    is_tall, width = bool(re.search(r"\\frac|\\sum", latex)), printed_width(latex)
    if is_tall and width <= _LONGEST_PIECE:
        return rf"\left{opening}{_unbroken(latex)}\right{closing}"
    if is_tall and opening == "(":
        opening, closing = r"\Bigl(", r"\Bigr)"
    return f"{opening}{_unbroken(latex) if 2 * width <= _LONGEST_PIECE else latex.replace(_OUTER, _INNER)}{closing}"


def _index(numbers: Sequence[int], step: str) -> str:
    slope, offset = numbers
    if not slope:
        return str(offset)
    return {1: "", -1: "-"}.get(slope, str(slope)) + step + (f"{offset:+}" if offset else "")


class _Typesetter:
    def __init__(self, step: str = "k") -> None:
        self._step = step

    def _part(self, node: Node, tightness: int) -> str:
        own = 2 if node.op == Op.NUMBER and "e" in node.text.lower() else _TIGHTNESS.get(node.op, 4)
        return _enclosed(self.expression(node)) if own < tightness else self.expression(node)

    def _arguments(self, nodes: Sequence[Node]) -> str:
        return f"({', '.join(map(self.expression, nodes))})"

    def _factor(self, node: Node, is_last: bool) -> str:
        if _ends_in_a_sum(node) and node.op != Op.NEG:
            return self.expression(node) if is_last else _enclosed(self.expression(node))
        return self._part(node, 2)

    def _product(self, factors: Sequence[Node]) -> str:
        """Each divisor goes under the factors between it and the divisor before."""
        parts, above = list[str](), list[Node]()
        for factor in factors:
            if factor.op != Op.INVERSE:
                above.append(factor)
                continue
            below = _unbroken(self.expression(factor.args[0]))
            top = self.expression(above[0]) if len(above) == 1 else self._product(above) if above else "1"
            if printed_width(top) > 2 * _LONGEST_PIECE:
                parts += [rf"\frac{{1}}{{{below}}}", *(self._factor(each, each is factors[-1]) for each in above)]
            else:
                parts.append(rf"\frac{{{_unbroken(top)}}}{{{below}}}")
            above = []
        parts += [self._factor(each, each is factors[-1]) for each in above]
        joints = (r" \cdot " if re.match(r"\{?[0-9.]|\\frac", part) else r"\," for part in parts[1:])
        return parts[0] + "".join(map(str.__add__, joints, parts[1:]))

    def _sum(self, node: Node) -> str:
        (end, term), taken = node.args, {self._step, *(part.text for part in node.walk())}
        letter = next((name for name in "ijlmn" if name not in taken), r"\iota ")
        slope, offset = end.numbers
        limits = f"_{{{letter}={node.numbers[0]}}}^{{{_index((slope, offset - 1), self._step)}}}"
        return rf"\sum{limits} {_Typesetter(letter)._part(term, 2)}"

    def _terms(self, terms: Sequence[Node]) -> str:
        others = (
            f"- {self._negated(term)}" if term.op == Op.NEG else f"+ {self._factor(term, True)}" for term in terms[1:]
        )
        return _OUTER.join([self._part(terms[0], 1), *others])

    def _negated(self, node: Node) -> str:
        return self._factor(node.args[0], True)

    def expression(self, node: Node) -> str:
        op, args = node.op, node.args
        if op in (Op.NAME, Op.MATRIX):
            return name_latex(node.text, True, "".join(_index(arg.numbers, self._step) for arg in args))
        if op == Op.NUMBER:
            mantissa, _, exponent = node.text.lower().replace("−", "-").partition("e")
            return rf"{mantissa} \cdot 10^{{{exponent}}}" if exponent else mantissa
        if op in (Op.ADD, Op.MUL, Op.SUM):
            return self._sum(node) if op == Op.SUM else self._terms(args) if op == Op.ADD else self._product(args)
        if op in (Op.STEP, Op.NEG):
            return self._step if op == Op.STEP else f"-{self._negated(node)}"
        if op == Op.POWER:
            base = _unbroken(self._part(args[0], 4))
            is_bare = args[0].op == Op.NAME and not re.search("['^]", base)
            return f"{base if is_bare else f'{{{base}}}'}^{{{_index(args[1].numbers, self._step)}}}"
        if op == Op.DOT:
            return _enclosed(f",{_INNER}".join(map(self.expression, args)), r"\langle ", r"\rangle ")
        if op in (Op.VALUE, Op.GRAD):
            return (r"\nabla " if op == Op.GRAD else "") + self._part(args[0], 4) + _unbroken(self._arguments(args[1:]))
        if op == Op.PROJECTED:
            return rf"\operatorname{{proj}}_{{{_unbroken(self.expression(args[0]))}}}{self._arguments(args[1:])}"
        if op == Op.D:
            function = self.expression(args[0])
            return ("D" if function == "h" else f"D_{{{function}}}") + _unbroken(self._arguments(args[1:]))
        return _MAPS[op] + _unbroken(self._arguments(args))

    def _predicate(self, node: Node) -> str:
        """All of an assertion but its subject."""
        rest = node.args[1:]
        match predicate := Predicate(node.op):
            case Predicate.CONVEX | Predicate.CONVEX_SET:
                return r"\text{ convex}"
            case Predicate.FIXED:
                return r"\text{ fixed}"
            case Predicate.COMPARE:
                return f"{_OUTER}{_RELATIONS.get(node.text, node.text)} {self.expression(rest[0])}"
            case Predicate.PROJECTION:
                return f" = {self.expression(Node(Op.PROJECTED, rest))}"
            case Predicate.SUBGRAD:
                return rf" \in \partial {self.expression(Node(Op.VALUE, rest))}"
            case Predicate.SUBSPACE:
                return rf" \in \operatorname{{{node.text}}}{self._arguments(rest)}"
            case Predicate.FEASIBLE:
                return rf" \in \mathcal{{{node.text}}}"
            case Predicate.MEMBER:
                return rf" \in {self.expression(rest[0])}"
            case _:
                assert_never(predicate)

    def line(self, assertions: Sequence[Node]) -> str:
        """The parser takes chains and lists apart, and this puts them together again."""
        latex = ""
        for before, node, after in zip([None, *assertions], assertions, [*assertions[1:], None], strict=False):
            if not (before and before.op == Predicate.COMPARE and before.args[1] is node.args[0]):
                latex += (r",\ " if before else "") + self.expression(node.args[0])
            is_listed = after and (after.op, after.text, after.position) == (node.op, node.text, node.position)
            latex += "" if is_listed else self._predicate(node)
        return latex


def _ends_in_a_sum(node: Node) -> bool:
    """Then a factor after it would seem to belong to the sum's term."""
    return node.op == Op.SUM or (node.op in (Op.MUL, Op.NEG) and _ends_in_a_sum(node.args[-1]))


def _latex(text: str) -> str:
    if text.startswith("[") and text.endswith("]"):
        latex = _latex(text[1:-1])
        size = "Big" if re.search(r"\\frac|\\sum", latex) else "big"
        return rf"\{size}l[{latex}\{size}r]"
    if text.startswith("subgrad "):
        return rf"\partial {_latex(text.removeprefix('subgrad '))}"
    spelling = spelling_of([text], steps_in_exponents=re.findall("[A-Za-z]\\w*", text))
    typesetter = _Typesetter(name_latex(spelling.step or "k", True))
    if text.endswith((" *", " =")):
        parsed = Parser(text[:-2], spelling).whole_expression()
        latex, is_factor = typesetter.expression(parsed), text.endswith("*")
        latex = _enclosed(latex) if is_factor and (parsed.op == Op.ADD or _ends_in_a_sum(parsed)) else latex
        return latex + (r" \cdot" if is_factor else " =")
    try:
        return typesetter.line(Parser(text, spelling).whole_line())
    except InputError:
        return typesetter.expression(Parser(text, spelling).whole_expression())


def formula_pieces(text: str) -> list[str]:
    """Cut where it may break. Evidence also has `[a line]`, `an expression *` and `a name =`."""
    pieces = []
    for term in _latex(text).split(_OUTER):
        pieces += term.split(_INNER) if printed_width(term) > _LONGEST_PIECE else [_unbroken(term)]
    # An empty group before a sign keeps the spacing of a sign between two terms.
    return [
        f"{{}}{piece} " if k and re.match(r"[-+=<>]|\\[lgn]e ", piece) else f"{piece} "
        for k, piece in enumerate(pieces)
    ]
