"""The parser of formulas in one variable, such as a generator's."""

from collections.abc import Callable
from fractions import Fraction

from youngverify.kernel import limits
from youngverify.kernel.errors import suggestion
from youngverify.kernel.exact.numbers import exact, fraction
from youngverify.kernel.exact.scanner import Scanner, Token
from youngverify.kernel.generators.formula import FUNCTIONS, ONE, PI, ZERO, Expr, T, call, number

_CONSTANT_BITS = 4 * limits.EXPONENT
_DERIVED: dict[str, Callable[[Expr], Expr]] = {
    "ln": lambda u: call("log", u),
    "log2": lambda u: call("log", u) / call("log", number(2)),
    "log10": lambda u: call("log", u) / call("log", number(10)),
    "log1p": lambda u: call("log", ONE + u),
    "expm1": lambda u: call("exp", u) - ONE,
    "sqrt": lambda u: u ** Fraction(1, 2),
    "tan": lambda u: call("sin", u) / call("cos", u),
    "cot": lambda u: call("cos", u) / call("sin", u),
    "sec": lambda u: call("cos", u) ** -1,
    "csc": lambda u: call("sin", u) ** -1,
    "coth": lambda u: call("tanh", u) ** -1,
    "sech": lambda u: call("cosh", u) ** -1,
    "csch": lambda u: call("sinh", u) ** -1,
    "acot": lambda u: call("atan", u**-1),
    "asec": lambda u: call("acos", u**-1),
    "acsc": lambda u: call("asin", u**-1),
    "acoth": lambda u: call("atanh", u**-1),
    "asech": lambda u: call("acosh", u**-1),
    "acsch": lambda u: call("asinh", u**-1),
}
_CONSTANTS = {"pi": PI, "e": call("exp", ONE)}


def parse_formula(text: str) -> Expr:
    """The formula that a text spells. An InputError points at the first fault."""
    parser = _Parser(text, "a formula")
    expr = parser.sum()
    parser.expect("")
    return expr


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


class _Parser(Scanner):
    """A recursive descent parser, with a method for each level of precedence."""

    variable = ""

    def sum(self) -> Expr:
        expr = self._product()
        while operator := self.accept("+", "-"):
            term = self._product()
            expr = self._bounded(expr + term if operator.text == "+" else expr - term, operator)
        return expr

    def _product(self) -> Expr:
        expr = self._signed()
        while operator := self.accept("*", "/"):
            factor = self._signed()
            if operator.text == "/" and factor == ZERO:
                raise self.error("division by zero", operator)
            expr = self._bounded(expr * factor if operator.text == "*" else expr / factor, operator)
        return expr

    def _signed(self) -> Expr:
        with self.nested():
            if sign := self.accept("+", "-"):
                return self._signed() if sign.text == "+" else -self._signed()
            base = self._atom()
            if caret := self.accept("^"):
                return self._bounded(self._power(base, self._signed(), caret), caret)
            return base

    def _power(self, base: Expr, exponent: Expr, caret: Token) -> Expr:
        if base == _CONSTANTS["e"]:
            return call("exp", exponent)
        if exponent.op != "number":
            return call("exp", exponent * call("log", base))
        if abs(exponent.value) > limits.POWER or _bits(exponent.value) > 128:
            raise self.error(f"a power is limited to ±{limits.POWER:,} and to 38 digits", caret)
        if base == ZERO and exponent.value <= 0:
            raise self.error("zero has no such power", caret)
        if base.op == "number" and _bits(base.value) * abs(exponent.value) > _CONSTANT_BITS:
            raise self.error("this constant is beyond the limit on exponents", caret)
        return base**exponent.value

    def _atom(self) -> Expr:
        if self.next.kind == "number":
            token = self.take()
            return self._bounded(number(fraction(exact(token.text, "formula"))), token)
        if self.next.kind == "name":
            return self._named(self.take())
        if self.next.text != "(":
            raise self.unexpected("a number, t, a function or '('")
        return self._bracketed()

    def _bracketed(self) -> Expr:
        self.expect("(")
        expr = self.sum()
        self.expect(")")
        return expr

    def _named(self, token: Token) -> Expr:
        """The variable, a constant, or a function with its argument."""
        name = token.text.lower()
        if name in ("t", "x"):
            if self.variable not in ("", name):
                raise self.error("a formula has one variable, t or x, but this has both", token)
            self.variable = name
            return T
        if name in _CONSTANTS:
            return _CONSTANTS[name]
        name = "a" + name[3:] if name.startswith("arc") else name
        if name not in FUNCTIONS and name not in _DERIVED:
            if self.next.text != "(":
                raise self.error(f"unknown name {token.text[:40]!r}; the variable is t", token)
            raise self.error(
                f"unknown function {token.text[:40]!r}; {suggestion(name, [*FUNCTIONS, *_DERIVED])}", token
            )
        argument = self._bracketed()
        return self._bounded(call(name, argument) if name in FUNCTIONS else _DERIVED[name](argument), token)

    def _bounded(self, expr: Expr, token: Token) -> Expr:
        """The formula, unless it is beyond the limits on size."""
        if expr.size > limits.FORMULA_SIZE or expr.depth > limits.FORMULA_DEPTH:
            raise self.error(
                f"the formula is beyond the limit of {limits.FORMULA_SIZE:,} operations, "
                f"{limits.FORMULA_DEPTH} in a chain",
                token,
            )
        if any(_bits(part.value) > _CONSTANT_BITS for part in (expr, *expr.args)):
            raise self.error("this constant is beyond the limit on exponents", token)
        return expr
