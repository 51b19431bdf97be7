"""The kernel's rational functions in Coq, as products of their factors, and proofs of the signs that it gives them."""

from copy import copy
from functools import reduce
from typing import NamedTuple, assert_never

from flint import fmpq

from youngverify.coq.script import Script
from youngverify.coq.terms import Terms, enclosed
from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.logic.language.forms import UNIT, Form, Index, Item, Tag
from youngverify.kernel.logic.language.kinds import Kind
from youngverify.kernel.logic.language.ratios import ONE, Ratio, Variables
from youngverify.kernel.logic.language.signs import ANY, POSITIVE, SIGNS, Sign, product_of, sum_of
from youngverify.kernel.logic.language.syntax import Node, Op

NONZERO = SIGNS["!="]
SIGN_NAMES = {
    frozenset(): "is_void", SIGNS["<"]: "is_neg", SIGNS["="]: "is_zero", SIGNS[">"]: "is_pos", SIGNS["<="]: "is_nonpos",
    NONZERO: "is_nonzero", SIGNS[">="]: "is_nonneg", ANY: "is_any",
}  # fmt: skip


class Signed(NamedTuple):
    """A proof of `has sign x`, for some x."""

    sign: Sign
    proof: str

    def times(self, other: "Signed") -> "Signed":
        return Signed(product_of([self.sign, other.sign]), f"(has_mul {self.proof} {other.proof})")

    def plus(self, other: "Signed") -> "Signed":
        return Signed(sum_of([self.sign, other.sign]), f"(has_add {self.proof} {other.proof})")

    def both(self, other: "Signed | None") -> "Signed":
        if other is None or self.sign <= other.sign:
            return self
        if other.sign <= self.sign:
            return other
        return Signed(self.sign & other.sign, f"(has_both {self.proof} {other.proof})")

    def weakened(self, sign: Sign) -> "Signed":
        return self if sign == self.sign else Signed(sign, f"(has_weaker {SIGN_NAMES[sign]} {self.proof} eq_refl)")


class EmptyRange(Exception):
    """Its argument proves that some number has no sign, which ends the case."""


def _number(value: fmpq) -> str:
    return enclosed(str(value.p) if value.q == 1 else f"{value.p} / {value.q}")


def signed_number(value: fmpq | int) -> Signed:
    value = fmpq(value)
    top = enclosed(str(value.p))
    proof = f"(has_whole {top})" if value.q == 1 else f"(has_fraction {top} {value.q})"
    return Signed(frozenset({(value > 0) - (value < 0)}), proof)


def raised(base: str, exponent: int) -> str:
    power = base if abs(exponent) == 1 else f"{base} ^ {abs(exponent)}"
    return f"/ {power}" if exponent < 0 else power


def _monic(value: Ratio) -> Ratio:
    return value / Ratio.of(value.factors[0])


class Scalars:
    """The texts of forms, and the signs of scalars with their proofs.

    It follows `kernel.logic.language.signs` step by step, so it knows at least what the kernel knows.
    """

    def __init__(self, terms: Terms, script: Script, variables: Variables[Item]) -> None:
        self.terms, self.script, self.variables = terms, script, variables
        self._known: dict[Ratio, Signed] = {}

    def copy(self) -> "Scalars":
        twin = copy(self)
        twin._known = dict(self._known)
        return twin

    def text(self, value: Ratio) -> str:
        lead, factors = value.factors
        parts = [_number(lead)] if lead != 1 or not factors else []
        if factors:
            parts.append(enclosed(" * ".join(self._factor_text(*factor) for factor in factors)))
        return parts[0] if len(parts) == 1 else f"({' * '.join(parts)})"

    def form(self, form: Form) -> str:
        parts = [
            self.text(c) if item == UNIT else self.item(item) if c == ONE else f"{self.text(c)} * {self.item(item)}"
            for item, c in form.items()
        ]
        return enclosed(" + ".join(parts) or "0")

    def item(self, item: Item) -> str:
        match item.tag:
            case Tag.ONE:
                return "1"
            case Tag.STEP:
                return f"(IZR {self._j})"
            case Tag.POWER | Tag.SUM:
                return self.unknown(item)[0]
            case Tag.NAME:
                return self.terms.names.of(item.name) + self.subscript(item)
            case Tag.PSI | Tag.DOT:
                return f"({item.tag} {' '.join(map(self.item, item.parts))})"
            case Tag.VALUE:
                return f"({' '.join(map(self.item, item.parts))})"
            case Tag.GRAD:
                function, point = item.parts
                return f"({self.terms.names.gradient(function.name)}{self.subscript(function)} {self.item(point)})"
            case Tag.RIGHT_SLOPE | Tag.MEMBER:
                raise NotEstablished("a proof has no such item")
            case _:
                assert_never(item.tag)

    def subscript(self, item: Item) -> str:
        return "" if item.at is None else f"[{self.terms.step(item.at).text()}]"

    def unknown(self, item: Item) -> tuple[str, str]:
        """A variable for a power or a sum up to the running step, and the equation that says so."""
        if isinstance(item.subject, Node):
            term, kind = item.subject.args
            whole = Node(Op.SUM, (Node(Op.INDEX, numbers=(1, 0)), term, kind), numbers=item.subject.numbers)
            text = self.terms.term(whole, Kind(kind.text), self.terms.step(Index(True, 0)))
        else:
            text = f"{self.text(item.subject or Ratio.of(0))} ** {self._j}"
        if (item.tag, text) not in self.script.known:
            name = self.script.known[item.tag, text] = self.script.fresh(item.tag)
            self.script.say(f"destruct (named ({text})) as [{name} is_{name}]")
        return self.script.known[item.tag, text], f"is_{self.script.known[item.tag, text]}"

    @property
    def _j(self) -> str:
        return self.terms.names.bound("j")

    def _polynomial(self, factor: Ratio) -> str:
        items, monomials = list(self.variables.ratios), []
        for exponents, coefficient in factor.top.terms():
            parts = [raised(self.item(items[at]), e) for at, e in enumerate(map(int, exponents)) if e]
            if abs(coefficient) != 1 or not parts:
                parts.insert(0, _number(abs(coefficient)))
            monomials.append(("- " if coefficient < 0 else "+ ") + " * ".join(parts))
        return enclosed(" ".join(monomials).removeprefix("+ "))

    def _factor_text(self, factor: Ratio, exponent: int) -> str:
        if exponent < 0:
            self._before_dividing(factor)
        return raised(self._polynomial(factor), exponent)

    def _before_dividing(self, factor: Ratio) -> None:
        """`field` looks for this in the context."""
        self.script.have("N", f"{self._polynomial(factor)} <> 0", f"exact {self.nonzero(factor)}")

    def nonzero(self, value: Ratio) -> str:
        signed = self.of(value)
        require(0 not in signed.sign, "a denominator is not known to differ from 0")
        return f"(to_divisor {signed.weakened(NONZERO).proof})"

    def on_divisor(self, value: Ratio) -> None:
        self.note(value, self.of(value))
        self.text(ONE / value)

    def of(self, value: Ratio) -> Signed:
        lead, factors = value.factors
        if not factors:
            return signed_number(lead)
        monic = _monic(value)
        signed = reduce(Signed.times, (self._of_power(*factor) for factor in factors)).both(self._known.get(monic))
        if (turned := self._known.get(ONE / monic)) and not signed.sign <= turned.sign:
            signed = signed.both(self.have(monic, turned.sign, f"apply (has_reciprocal _ {turned.proof})", "identity"))
        return signed if lead == 1 else signed_number(lead).times(signed)

    def _of_power(self, factor: Ratio, exponent: int) -> Signed:
        signed = Signed(ANY, f"(has_any {self._polynomial(factor)})").both(self._known.get(factor))
        for item, variable in list(self.variables.ratios.items()):
            if isinstance(item.subject, Ratio) and variable == factor:
                base = self.of(item.subject)
                signed = signed.both(Signed(base.sign | POSITIVE, f"(has_power {base.proof} {self.unknown(item)[1]})"))
        if (size := abs(exponent)) > 1:
            signed = Signed(frozenset(each**size for each in signed.sign), f"(has_pow {size - 1} {signed.proof})")
        if exponent > 0:
            return signed
        self._before_dividing(factor)
        return Signed(signed.sign, f"(has_inv {signed.proof})")

    def have(self, value: Ratio, sign: Sign, *tactics: str, stem: str = "H") -> Signed:
        return Signed(sign, self.script.have(stem, f"has {SIGN_NAMES[sign]} {self.text(value)}", *tactics))

    def learn(self, value: Ratio, signed: Signed, *tactics: str) -> None:
        """From the sign of something that the tactics show to be equal to the value."""
        self.note(value, self.have(value, signed.sign, f"refine (has_same {signed.proof} _)", *tactics))

    def note(self, value: Ratio, signed: Signed) -> None:
        signed = signed.both(self.of(value))
        if not signed.sign:
            raise EmptyRange(signed.proof)
        lead, factors = value.factors
        if not factors:
            return
        monic, scaled = _monic(value), signed_number(1 / lead).times(signed)
        tactics = [f"exact {signed.proof}"] if lead == 1 else [f"refine (has_same {scaled.proof} _)", "identity"]
        known = self._known[monic] = self.have(monic, scaled.sign, *tactics)
        for factor, _ in factors:
            if 0 not in known.sign and 0 in self._of_power(factor, 1).sign:
                rest = f"{self.text(monic / factor)} {known.weakened(NONZERO).proof}"
                nonzero = self.have(factor, NONZERO, f"apply (has_factor _ {rest})", "identity")
                self._known[factor] = nonzero.both(self._known.get(factor))
