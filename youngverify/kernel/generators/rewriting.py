"""Exact rewritings of a formula. Each result equals the formula wherever that is defined."""

from fractions import Fraction

from youngverify.kernel.generators.formula import ONE, PI, Expr, T, number


def as_line(expr: Expr) -> tuple[Fraction, Fraction] | None:
    """(a, b) when the formula is a·t + b, with rational a and b."""
    if expr.op in ("t", "number"):
        return Fraction(1 if expr.op == "t" else 0), expr.value
    if expr.op in ("add", "mul") and (first := as_line(expr.args[0])) and (second := as_line(expr.args[1])):
        (a, b), (c, d) = first, second
        return (a + c, b + d) if expr.op == "add" else None if a and c else (a * d + b * c, b * d)
    return None


def over_pi(expr: Expr) -> Expr | None:
    """u, when the formula is written as π·u."""
    if expr.op not in ("add", "mul"):
        return ONE if expr == PI else None
    first, second = map(over_pi, expr.args)
    if expr.op == "add":
        return first + second if first and second else None
    return first * expr.args[1] if first else expr.args[0] * second if second else None


def substituted(expr: Expr, argument: Expr) -> Expr:
    """The formula with `argument` for t. Lines are collected, so that 1 − (1 − t) loses no digits for a tiny t."""
    if not expr.args:
        return argument if expr == T else expr
    result = Expr(expr.op, tuple(substituted(arg, argument) for arg in expr.args), expr.value)
    if line := as_line(result):
        return number(line[0]) * T + number(line[1]) if line[0] else number(line[1])
    return result


def from_end(expr: Expr, end: Fraction | float, inwards: int) -> Expr:
    """The formula in the distance t to an end, or to an infinite end in 1/|t|. Either way the end is at 0+."""
    return substituted(expr, number(-inwards) / T if isinstance(end, float) else number(inwards) * T + number(end))
