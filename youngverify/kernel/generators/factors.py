"""A formula as a product of powers of simpler ones, by factoring it as a rational function of its subterms."""

from fractions import Fraction
from functools import lru_cache, reduce
from math import lcm
from operator import add, mul

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from youngverify.kernel.errors import require
from youngverify.kernel.exact.numbers import fraction, rational
from youngverify.kernel.generators.formula import ONE, ZERO, Expr, T, number

_MOST_TERMS, _HIGHEST_DEGREE = 400, 200


def _atoms(expr: Expr) -> list[Expr]:
    """The subterms of which the formula is a rational function."""
    if expr.op in ("add", "mul", "number") or (expr.op == "pow" and expr.value.denominator == 1):
        return [atom for arg in expr.args for atom in _atoms(arg)]
    return [expr]


@lru_cache(maxsize=1024)
def factored(expr: Expr) -> tuple[tuple[Expr, int], ...]:
    """Pairs (f, k) with expr = ∏ f^k wherever expr is defined. There, an f with k < 0 is never zero."""
    # The powers of one base become whole powers of one root of it. Such a base is positive where expr is defined.
    atoms = _atoms(expr)
    orders: dict[Expr, int] = {}
    for atom in atoms:
        base = atom.args[0] if atom.op == "pow" else atom
        orders[base] = lcm(orders.get(base, 1), atom.value.denominator)
    require(len(orders) <= 12, "too many different subterms to factor")
    ring = fmpq_mpoly_ctx.get(("u", max(1, len(orders))))
    roots = dict(zip(orders, ring.gens(), strict=False))

    def raised(top: fmpq_mpoly, bottom: fmpq_mpoly, k: int) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        small = abs(k) <= _HIGHEST_DEGREE and max(len(top), len(bottom)) ** abs(k) <= 10**6
        require(small or (len(orders) == 1 and abs(k) <= 30), "too high a power to factor")
        return (top**k, bottom**k) if k >= 0 else (bottom**-k, top**-k)

    def quotient(part: Expr) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        one = ring.constant(1)
        if part.op == "number":
            return one * rational(part.value), one
        if part.op == "pow" and part.value.denominator > 1:
            return raised(roots[part.args[0]], one, int(part.value * orders[part.args[0]]))
        if part.op not in ("add", "mul", "pow"):
            return raised(roots[part], one, orders[part])
        a, b = quotient(part.args[0])
        if part.op == "pow":
            top, bottom = raised(a, b, int(part.value))
        else:
            c, d = quotient(part.args[1])
            top, bottom = a * d + b * c if part.op == "add" else a * c, b * d
        require(bottom != 0, "division by zero")
        for polynomial in (top, bottom):
            require(
                len(polynomial) <= _MOST_TERMS and polynomial.total_degree() <= _HIGHEST_DEGREE, "too large to factor"
            )
        common = top.gcd(bottom)
        return top / common, bottom / common

    def formula(polynomial: fmpq_mpoly) -> Expr:
        terms = [
            reduce(mul, (u ** Fraction(int(k), orders[u]) for u, k in zip(orders, powers, strict=False) if k), ONE)
            * number(fraction(coefficient))
            for powers, coefficient in polynomial.terms()
        ]
        while len(terms) > 1:  # added in pairs, to keep the tree shallow
            terms = [reduce(add, terms[i : i + 2]) for i in range(0, len(terms), 2)]
        return terms[0] if terms else ZERO

    found = []
    for polynomial, direction in zip(quotient(expr), (1, -1), strict=True):
        constant, parts = polynomial.factor()
        found += [(number(fraction(constant)), direction), *((formula(f), direction * int(k)) for f, k in parts)]
    return tuple(found)


def without_square_root(expr: Expr) -> tuple[Expr, Expr, Expr] | None:
    """For a formula p + q·√u, with no other √u in it: p, q and p² − q²·u."""
    root = next((a for a in _atoms(expr) if a.op == "pow" and a.value == Fraction(1, 2) and a.args[0] != T), None)

    def parts(part: Expr) -> tuple[Expr, Expr] | None:
        if part == root or root not in _atoms(part):
            return (ZERO, ONE) if part == root else (part, ZERO)
        if part.op == "pow" or not (left := parts(part.args[0])) or not (right := parts(part.args[1])):
            return None
        if part.op == "add":
            return left[0] + right[0], left[1] + right[1]
        (p, q), (scale, other) = (left, right) if right[1] == ZERO else (right, left)
        return (p * scale, q * scale) if other == ZERO else None

    if root is None or not (split := parts(expr)):
        return None
    return *split, split[0] ** 2 - split[1] ** 2 * root.args[0]
