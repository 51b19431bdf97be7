"""Formulas in one variable as trees: building them, differentiating them, evaluating them in any arithmetic."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from math import inf
from typing import Generic, NamedTuple, Protocol, Self, TypeVar


@dataclass(frozen=True)
class Expr:
    """A formula in t, as a tree.

    `op` is "t", "pi", "number", "add", "mul", "pow" or a key of FUNCTIONS. `value` is the number or the exponent.
    """

    op: str
    args: tuple["Expr", ...] = ()
    value: Fraction = Fraction(0)

    @cached_property
    def size(self) -> int:
        return 1 + sum(arg.size for arg in self.args)

    @cached_property
    def depth(self) -> int:
        return 1 + max((arg.depth for arg in self.args), default=0)

    @cached_property
    def _hash(self) -> int:
        # Without the name, whose hash differs from one process to the next, a copy in another one stays right.
        return hash((len(self.op), self.args, self.value))

    def __hash__(self) -> int:
        return self._hash

    def subterms(self) -> Iterator["Expr"]:
        """Every node, inner ones first."""
        for arg in self.args:
            yield from arg.subterms()
        yield self

    def __add__(self, other: "Expr") -> "Expr":
        if self.op == other.op == "number":
            return number(self.value + other.value)
        return other if self == ZERO else self if other == ZERO else Expr("add", (self, other))

    def __mul__(self, other: "Expr") -> "Expr":
        if other.op == "number":
            return number(self.value * other.value) if self.op == "number" else other * self
        if self.op == "number" and other.op == "mul" and other.args[0].op == "number":
            return self * other.args[0] * other.args[1]
        return other if self == ONE else Expr("mul", (self, other))

    def __neg__(self) -> "Expr":
        return number(-1) * self

    def __sub__(self, other: "Expr") -> "Expr":
        return self + -other

    def __truediv__(self, other: "Expr") -> "Expr":
        return self * other**-1

    def __pow__(self, exponent: Fraction | int) -> "Expr":
        if self.op == "number" and exponent.denominator == 1 and self.value:
            return number(self.value ** int(exponent))
        return self if exponent == 1 else Expr("pow", (self,), Fraction(exponent))


def number(value: Fraction | float) -> Expr:
    """A constant as a formula."""
    return Expr("number", (), Fraction(value))


def call(name: str, argument: Expr) -> Expr:
    """One of FUNCTIONS applied to a formula."""
    return Expr(name, (argument,))


T, PI, ZERO, ONE = Expr("t"), Expr("pi"), number(0), number(1)
_HALF = Fraction(1, 2)


class Function(NamedTuple):
    """What is known of an elementary function."""

    derivative: Callable[[Expr], Expr]
    domain: tuple[float, float] = (-inf, inf)  # the open interval on which it is analytic


FUNCTIONS = {
    "exp": Function(lambda u: call("exp", u)),
    "log": Function(lambda u: u**-1, (0, inf)),
    "sin": Function(lambda u: call("cos", u)),
    "cos": Function(lambda u: -call("sin", u)),
    "sinh": Function(lambda u: call("cosh", u)),
    "cosh": Function(lambda u: call("sinh", u)),
    "tanh": Function(lambda u: call("cosh", u) ** -2),
    "asin": Function(lambda u: (ONE - u**2) ** -_HALF, (-1, 1)),
    "acos": Function(lambda u: -((ONE - u**2) ** -_HALF), (-1, 1)),
    "atan": Function(lambda u: (ONE + u**2) ** -1),
    "asinh": Function(lambda u: (ONE + u**2) ** -_HALF),
    "acosh": Function(lambda u: (u**2 - ONE) ** -_HALF, (1, inf)),
    "atanh": Function(lambda u: (ONE - u**2) ** -1, (-1, 1)),
}


def _product(left: Expr, right: Expr) -> Expr:
    # `*` keeps 0·u, because u may be undefined; a derivative is taken only where it is defined.
    return ZERO if ZERO in (left, right) else left * right


@lru_cache(maxsize=4096)
def derivative(expr: Expr) -> Expr:
    """The derivative in t, wherever the formula is analytic."""
    if not expr.args:
        return ONE if expr.op == "t" else ZERO
    inner = expr.args[0]
    if expr.op == "add":
        return derivative(inner) + derivative(expr.args[1])
    if expr.op == "mul":
        return _product(derivative(inner), expr.args[1]) + _product(inner, derivative(expr.args[1]))
    if expr.op == "pow":
        return _product(_product(number(expr.value), inner ** (expr.value - 1)), derivative(inner))
    return _product(FUNCTIONS[expr.op].derivative(inner), derivative(inner))


class _Summable(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...


Number = TypeVar("Number", bound=_Summable)


class Arithmetic(NamedTuple, Generic[Number]):
    """A number system: its values have + and *, and these supply the rest."""

    number: Callable[[Fraction], Number]
    pi: Callable[[], Number]
    power: Callable[[Fraction], Callable[[Number], Number]]
    function: Callable[[str], Callable[[Number], Number]]
    fused: bool = False  # whether it has log1p and expm1, which avoid cancellation


def _beside(expr: Expr, constant: int) -> Expr | None:
    """u, when the expression is u + constant."""
    if expr.op == "add" and number(constant) in expr.args:
        return expr.args[1 - expr.args.index(number(constant))]
    return None


def interpret(expr: Expr, arithmetic: Arithmetic[Number]) -> Callable[[Number], Number]:
    """The formula as a function. It is a tree of closures, so no text is ever run."""
    if expr.op == "t":
        return lambda t: t
    if expr.op == "pi":
        return lambda t: arithmetic.pi()
    if expr.op == "number":
        if expr.value.denominator == 1 and abs(expr.value) < 2**30:
            constant = arithmetic.number(expr.value)
            return lambda t: constant
        return lambda t: arithmetic.number(expr.value)  # rounded at the precision of the call
    if arithmetic.fused:
        if expr.op == "log" and (rest := _beside(expr.args[0], 1)):
            expr = call("log1p", rest)
        elif (rest := _beside(expr, -1)) and rest.op == "exp":
            expr = call("expm1", rest.args[0])
    first = interpret(expr.args[0], arithmetic)
    if expr.op in ("add", "mul"):
        second = interpret(expr.args[1], arithmetic)
        if expr.op == "add":
            return lambda t: first(t) + second(t)
        return (lambda t: -second(t)) if expr.args[0] == number(-1) else (lambda t: first(t) * second(t))
    outer = arithmetic.power(expr.value) if expr.op == "pow" else arithmetic.function(expr.op)
    return outer if expr.args[0] == T else lambda t: outer(first(t))


# For searches and pictures. No verdict rests on it.
DOUBLES = Arithmetic(float, lambda: math.pi, lambda r: lambda u: math.pow(u, r), lambda name: getattr(math, name))
