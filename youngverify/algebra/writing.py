"""Trees, coefficients and forms as text in the language of claims."""

import re
from collections.abc import Iterable
from math import gcd, lcm
from typing import assert_never

from flint import fmpq, fmpq_mpoly

from youngverify.kernel.logic.language.forms import UNIT, Form, H, Index, Item, Tag
from youngverify.kernel.logic.language.ratios import ONE, Ratio, Variables
from youngverify.kernel.logic.language.syntax import GENERATOR, Node, Op, Predicate
from youngverify.kernel.logic.rules import Rule, Values

K = Index(True, 0)
_TIGHTNESS: dict[Op | Predicate, int] = {Op.ADD: 0, Op.NEG: 1, Op.MUL: 2, Op.INVERSE: 2, Op.POWER: 3}
_PATTERNS = {
    Op.S: "S({}, {})",
    Op.DOT: "dot({}, {})",
    Op.PHI: "phi({})",
    Op.PSI: "psi({})",
    Predicate.CONVEX: "{} convex",
    Predicate.CONVEX_SET: "{} convex set",
    Predicate.MEMBER: "{} in {}",
    Predicate.PROJECTION: "{} = proj({}, {})",
}


def _index(node: Node, step: Index, letter: str) -> str:
    slope, offset = node.numbers
    offset += slope * step.offset
    if not (slope and step.runs):
        return str(offset)
    return {1: "", -1: "-"}.get(slope, f"{slope}*") + letter + (f"{offset:+}" if offset else "")


def _tree_text(node: Node, step: Index, letter: str) -> str:

    def part(child: Node, least: int = 0) -> str:
        text = _tree_text(child, step, letter)
        is_loose = _TIGHTNESS.get(child.op, 4) < least or (child.op == Op.STEP and least and not text.isalnum())
        return f"({text})" if is_loose else text

    op, args = node.op, [arg for arg in node.args if arg.op != Op.KIND]
    if op in (Op.NAME, Op.MATRIX, Op.NUMBER):
        return node.text + "".join(f"[{_index(arg, step, letter)}]" for arg in args)
    if op == Op.STEP:
        return _index(Node(Op.INDEX, numbers=(1, 0)), step, letter)
    if op == Op.ADD:
        terms = (f" - {part(arg.args[0], 2)}" if arg.op == Op.NEG else f" + {part(arg, 1)}" for arg in args[1:])
        return part(args[0]) + "".join(terms)
    if op == Op.NEG:
        return "-" + part(args[0], 2)
    if op == Op.MUL:
        factors = (f"/{part(arg.args[0], 3)}" if arg.op == Op.INVERSE else f"*{part(arg, 2)}" for arg in args[1:])
        return part(args[0], 1) + "".join(factors)
    if op == Op.POWER:
        exponent = _index(args[1], step, letter)
        return f"{part(args[0], 4)}^{exponent if exponent.isalnum() else f'({exponent})'}"
    if op == Op.SUM:
        return _sum_text(node.numbers[0], _index(args[0], step, letter), args[1], letter)
    if op == Predicate.COMPARE:
        return f"{part(args[0])} {node.text} {part(args[1])}"
    if op == Op.D:
        return f"D{'' if args[0] == GENERATOR else f'_{part(args[0])}'}({part(args[1])}, {part(args[2])})"
    if op in (Op.VALUE, Op.GRAD):
        return f"{'grad ' if op == Op.GRAD else ''}{part(args[0], 4)}({part(args[1])})"
    return _PATTERNS[op].format(*map(part, args))


def _sum_text(first: int, end: str, term: Node, step: str) -> str:
    taken = {step, *(node.text for node in term.walk())}
    letter = next(name for name in ("i", "j", *(f"i{n}" for n in range(99))) if name not in taken)
    return f"sum({f'{first} <= ' if first else ''}{letter} < {end}, {_tree_text(term, K, letter)})"


def joined(terms: Iterable[str]) -> str:
    """A sum that starts with a positive term if it has one."""
    ordered = sorted(terms, key=lambda term: term.startswith("-"))
    return "".join(ordered[:1] + [f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in ordered[1:]]) or "0"


class Writer:
    """`step` is the claim's name for the step. `bases` has the user's own spelling of the base of each power."""

    def __init__(self, variables: Variables[Item], step: str) -> None:
        self._variables, self._step = variables, step
        self.bases: dict[Ratio, str] = {}

    def tree(self, node: Node, step: Index = K) -> str:
        """With the step put in."""
        return _tree_text(node, step, self._step)

    def _label(self, item: Item) -> str:
        if item.at is None:
            return item.text
        return f"{item.text}[{_index(Node(Op.INDEX, numbers=(1, 0)), item.at, self._step)}]"

    def item(self, item: Item) -> str:
        parts = list(map(self.item, item.parts))
        match item.tag:
            case Tag.NAME | Tag.MEMBER:
                return self._label(item)
            case Tag.ONE:
                return "1"
            case Tag.STEP:
                return self._step
            case Tag.PSI:
                return f"psi({parts[0]})"
            case Tag.VALUE:
                return f"{parts[0]}({parts[1]})"
            case Tag.GRAD | Tag.RIGHT_SLOPE:
                return f"grad {parts[0]}({parts[1]})"
            case Tag.DOT:
                return f"dot({parts[1]}, {parts[0]})"
            case Tag.POWER:
                assert isinstance(item.subject, Ratio)
                base = self.bases.get(item.subject) or self.ratio(item.subject)
                return f"{base if base.isalnum() else f'({base})'}^{self._step}"
            case Tag.SUM:
                assert isinstance(item.subject, Node)
                return _sum_text(item.subject.numbers[0], self._step, item.subject.args[0], self._step)
            case _:
                assert_never(item.tag)

    def _polynomial(self, polynomial: fmpq_mpoly) -> str:
        names, terms = list(self._variables.ratios), []
        for exponents, number in polynomial.terms():
            powers = [_raised(self.item(names[place]), int(e)) for place, e in enumerate(exponents) if e]
            product = "*".join(_after_number(abs(number), powers))
            terms.append(f"-{product}" if number < 0 else product)
        return joined(terms)

    def ratio(self, value: Ratio) -> str:
        """In factors with whole coefficients. A minus sign goes into a difference, if there is one."""
        (number, factors), above, below = value.factors, list[str](), list[str]()
        for factor, exponent in sorted(factors, key=lambda pair: (len(pair[0].top), str(pair[0].top))):
            numbers = factor.top.coeffs()
            scale = fmpq(lcm(*(int(c.q) for c in numbers)), gcd(*(int(c.p) for c in numbers)))
            scale *= -1 if number < 0 and exponent % 2 and min(numbers) < 0 else 1
            number /= scale**exponent
            text = self._polynomial(factor.top * scale)
            (above if exponent > 0 else below).append(_raised(f"({text})" if len(numbers) > 1 else text, abs(exponent)))
        above = _after_number(abs(number.p), above)
        below = below if number.q == 1 else [str(number.q), *below]
        text = "*".join(above) + (f"/({'*'.join(below)})" if below[1:] else f"/{below[0]}" if below else "")
        is_one_sum = len(factors) == 1 and number == 1 and factors[0][1] == 1 and len(factors[0][0].top) > 1
        if is_one_sum:
            return text[1:-1]
        return f"-{text}" if number < 0 else text

    def times(self, coefficient: Ratio, text: str) -> str:
        """`text` must be one term, or stand in brackets."""
        if coefficient in (ONE, -ONE):
            return text if coefficient == ONE else f"-{text}"
        factor = self.ratio(coefficient)
        if factor.startswith(("1/", "-1/")):
            return factor.replace("1", text, 1)
        return f"{self.bracketed(coefficient)}*{text}"

    def bracketed(self, value: Ratio) -> str:
        text, depth = self.ratio(value), 0
        for character in text:
            depth += {"(": 1, ")": -1}.get(character, 0)
            if character == " " and not depth:
                return f"({text})"
        return text

    def form(self, form: Form) -> str:
        return joined(self.bracketed(c) if item == UNIT else self.times(c, self.item(item)) for item, c in form.items())

    def values(self, rule: Rule, values: Values) -> dict[str, str]:
        """A text for each of the rule's variables."""
        return {name: self.form(values[name]) for name in rule.variables}

    def divergence(self, x: Item, y: Item, function: Item = H) -> str:
        if function == H and y.tag == Tag.PSI:
            return f"S({self.item(x)}, {self.item(y.parts[0])})"
        return f"D{'' if function == H else f'_{self.item(function)}'}({self.item(x)}, {self.item(y)})"


def _after_number(number: object, factors: list[str]) -> list[str]:
    """The factors of a product, with no 1 before others."""
    return factors if number == 1 and factors else [str(number), *factors]


def _raised(text: str, exponent: int) -> str:
    return text if exponent == 1 else f"({text})^{exponent}" if re.search(r"\^\w+$", text) else f"{text}^{exponent}"
