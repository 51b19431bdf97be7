"""Closed antiderivatives of the usual terms of a generator. They spare the quadrature, which is slow at many digits."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce
from operator import mul

from flint import ctx

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.balls import ball, sign_of
from youngverify.kernel.generators.factors import factored
from youngverify.kernel.generators.formula import ONE, Expr, T, call, derivative, interpret, number
from youngverify.kernel.generators.generator import Generator, interior_point
from youngverify.kernel.generators.in_balls import BALLS
from youngverify.kernel.generators.rewriting import as_line, substituted

_HALF = Fraction(1, 2)
# Each is defined wherever its function is analytic.
_TABLE: dict[str, Callable[[Expr], Expr]] = {
    "exp": lambda u: call("exp", u),
    "sin": lambda u: -call("cos", u),
    "cos": lambda u: call("sin", u),
    "sinh": lambda u: call("cosh", u),
    "cosh": lambda u: call("sinh", u),
    "tanh": lambda u: call("log", call("cosh", u)),
    "asin": lambda u: u * call("asin", u) + ((ONE - u) * (ONE + u)) ** _HALF,
    "acos": lambda u: u * call("acos", u) - ((ONE - u) * (ONE + u)) ** _HALF,
    "atan": lambda u: u * call("atan", u) - number(_HALF) * call("log", ONE + u**2),
    "asinh": lambda u: u * call("asinh", u) - (ONE + u**2) ** _HALF,
    "acosh": lambda u: u * call("acosh", u) - ((u - ONE) * (u + ONE)) ** _HALF,
    "atanh": lambda u: number(_HALF) * ((ONE + u) * call("log", ONE + u) + (ONE - u) * call("log", ONE - u)),
}


@lru_cache(maxsize=256)
def closed_potential(generator: Generator) -> Expr | None:
    """Φ as a formula: the generator's own, or else one that the rules below find."""
    return generator.potential or antiderivative(generator.phi, interior_point(*generator.domain))


def antiderivative(expr: Expr, inside: Fraction) -> Expr | None:
    """An antiderivative, or None if the rules find none.

    It holds on any open interval round `inside` on which each part of the formula is analytic.
    """
    if _is_constant(expr):
        return expr * T
    if expr.op == "add":
        first, second = (antiderivative(arg, inside) for arg in expr.args)
        return first + second if first and second else None
    if expr.op == "log":
        return _of_logarithm(expr.args[0], inside)
    if expr.op in _TABLE:
        slope = _slope(expr.args[0], inside)
        return _TABLE[expr.op](expr.args[0]) / slope if slope else None
    constant, powers = _product(expr)
    integral = _of_powers(powers, inside)
    return constant * integral if integral else None


def _is_constant(expr: Expr) -> bool:
    return T not in expr.subterms()


def _sign(expr: Expr, point: Fraction) -> int:
    """±1 for the sign at that point, or 0 when it is not known."""
    with ctx.workprec(128):
        value = interpret(expr, BALLS)(ball(point))
    return sign_of(value)


def _slope(expr: Expr, inside: Fraction) -> Expr | None:
    """The derivative, if it is a constant that is not zero."""
    slope = derivative(expr)
    return slope if _is_constant(slope) and _sign(slope, inside) else None


def _log_of_size(expr: Expr, inside: Fraction) -> Expr | None:
    """log|u|, for a u that has no zero."""
    sign = _sign(expr, inside)
    return call("log", number(sign) * expr) if sign else None


def _product(expr: Expr) -> tuple[Expr, dict[Expr, Fraction]]:
    """The formula as a constant, and the exponent of each other factor. A root stays round its whole base."""
    if _is_constant(expr):
        return expr, {}
    if expr.op == "mul":
        (a, first), (b, second) = map(_product, expr.args)
        return a * b, first | {base: first.get(base, 0) + k for base, k in second.items()}
    if expr.op == "pow" and expr.value.denominator == 1:
        constant, powers = _product(expr.args[0])
        whole = Expr("pow", (constant,), expr.value)  # left unevaluated, as nested powers could make it huge
        return constant if constant == ONE else whole, {base: k * expr.value for base, k in powers.items()}
    return ONE, {expr.args[0]: expr.value} if expr.op == "pow" else {expr: Fraction(1)}


def _of_powers(powers: dict[Expr, Fraction], inside: Fraction) -> Expr | None:
    """An antiderivative of u^k·u′ times a constant, or of a single factor."""
    for base, k in powers.items():
        constant, rest = _product(derivative(base))
        if rest == {other: n for other, n in powers.items() if other != base} and _sign(constant, inside):
            integral = _log_of_size(base, inside) if k == -1 else base ** (k + 1) / number(k + 1)
            return integral / constant if integral else None
    (base, k), *others = powers.items()
    return antiderivative(base, inside) if k == 1 and not others else None


def _of_logarithm(argument: Expr, inside: Fraction) -> Expr | None:
    """An antiderivative of the logarithm of a rational function, factor by factor."""
    try:
        constant, powers = _product(reduce(mul, (factor**k for factor, k in factored(argument))))
    except NotEstablished:
        return None
    if not (level := _log_of_size(constant, inside)):
        return None
    total = level * T
    for base, k in powers.items():
        if not (k and (integral := _of_log_of_size(base, inside))):
            return None
        total += number(k) * integral
    return total


def _of_log_of_size(base: Expr, inside: Fraction) -> Expr | None:
    """An antiderivative of log|u|, for u = a·(t + h) or u = a·((t + h)² + w²)."""
    if not (logarithm := _log_of_size(base, inside)):
        return None
    if (line := as_line(base)) and line[0]:
        return (T + number(line[1] / line[0])) * logarithm - T
    if (slope := as_line(derivative(base))) and slope[0]:
        shift = number(slope[1] / slope[0])
        square = substituted(base, -shift) / number(slope[0] / 2)
        if _sign(square, inside) > 0:
            angle = call("atan", (T + shift) / square**_HALF)
            return (T + shift) * logarithm + number(2) * (square**_HALF * angle - T)
    return None
