"""Proofs that a formula keeps its sign on an open interval, and so that a generator is strictly decreasing."""

from fractions import Fraction
from functools import lru_cache

from flint import ctx

from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.exact.balls import ball, sign_of
from youngverify.kernel.generators.factors import factored, without_square_root
from youngverify.kernel.generators.formula import FUNCTIONS, ZERO, Expr, derivative, interpret, number
from youngverify.kernel.generators.generator import Bound, Generator, interior_point
from youngverify.kernel.generators.in_balls import BALLS
from youngverify.kernel.generators.spans import near, over

_BUDGET = 150_000  # formula nodes evaluated; a count, so that every machine gives the same answer
_DEEPEST_SPLIT, _DEEPEST_RULE = 100, 4


def sign_at(expr: Expr, point: Fraction) -> int:
    """The sign at a point: ±1, or 0 when it is not known."""
    value = interpret(expr, BALLS)(ball(point))
    return sign_of(value)


def _sampled_sign(expr: Expr, low: Bound, high: Bound) -> int:
    """The sign at the first of a few points of the interval at which it is known, or else 0."""
    middle = interior_point(low, high)
    points = (middle, interior_point(low, middle), (2 * middle + 5 * interior_point(middle, high)) / 7)
    return next(filter(None, (sign_at(expr, point) for point in points)), 0)


class _Signs:
    """A search for proofs of signs, within one budget. A sign of 0 means "not known".

    Every formula given to it is defined, hence analytic, on the interval. A strict sign excludes zeros. A weak one
    allows them, but not everywhere.
    """

    def __init__(self) -> None:
        self.work = 0

    def of(self, expr: Expr, low: Bound, high: Bound, strict: bool, rules: int = _DEEPEST_RULE, splits: int = 0) -> int:
        """The sign on the interval. `rules` and `splits` say how deeply it may still differentiate and bisect."""
        self.work += expr.size
        require(self.work < _BUDGET, "the search for a proof ran out of budget")
        if sign := over(expr, low, high).sign:
            return sign
        try:
            factors = factored(expr)
        except NotEstablished:
            factors = ((expr, 1),)
        # A product keeps its sign when each factor does, and then one point tells which sign.
        doubtful = (factor for factor, k in factors if k > 0 and (strict or k % 2))
        steady = all(self._steady(factor, low, high, strict, rules, splits) for factor in doubtful)
        return _sampled_sign(expr, low, high) if steady else 0

    def _steady(self, expr: Expr, low: Bound, high: Bound, strict: bool, rules: int, splits: int) -> bool:
        """Whether the formula is proved to keep one sign on the interval."""
        self.work += 5 * expr.size
        require(self.work < _BUDGET, "the search for a proof ran out of budget")
        span = over(expr, low, high)
        if span.sign or (not strict and (span.low >= (0, 0) or span.high <= (0, 0))):
            return True
        sign = _sampled_sign(expr, low, high)
        if sign and rules and self._by_rule(number(sign) * expr, low, high, rules - 1):
            return True
        middle = interior_point(low, high)
        halves = ((low, middle), (middle, high))
        return (
            splits > 0
            and sign != 0
            and sign_at(expr, middle) == sign
            and all(self._steady(expr, a, b, strict, rules, splits - 1) for a, b in halves)
        )

    def _by_rule(self, expr: Expr, low: Bound, high: Bound, rules: int) -> bool:
        """Whether expr > 0: it moves away from a limit that is not negative, or its square root can be squared away."""
        for end, inwards in ((low, 1), (high, -1)):
            if near(expr, end, inwards).low[0] >= 0 and self.of(derivative(expr), low, high, False, rules) == inwards:
                return True
        if parts := without_square_root(expr):
            larger = self.of(parts[2], low, high, True, rules)  # whether p or q·√u is the larger in size
            return larger != 0 and self.of(parts[0 if larger > 0 else 1], low, high, True, rules) > 0
        return False


def sign_on(expr: Expr, low: Bound, high: Bound, strict: bool = True) -> int:
    """±1 when the formula, which must be defined on the open interval, is proved to have that sign there; else 0."""
    try:
        with ctx.workprec(128):
            return _Signs().of(expr, low, high, strict, splits=_DEEPEST_SPLIT)
    except NotEstablished:
        return 0


def is_nonnegative(expr: Expr, low: Bound, high: Bound) -> bool:
    """Whether the formula, which must be defined on the open interval, is proved to be ≥ 0 there."""
    with ctx.workprec(128):
        hopeless = _sampled_sign(expr, low, high) < 0
    return not hopeless and (vanishes(expr) or sign_on(expr, low, high, strict=False) > 0)


def vanishes(expr: Expr) -> bool:
    """Whether factoring shows the formula to be 0 wherever it is defined."""
    try:
        return (ZERO, 1) in factored(expr)
    except NotEstablished:
        return False


def require_defined(expr: Expr, low: Bound, high: Bound) -> None:
    """Proves each argument, inner ones first, to stay where its function is analytic."""
    for part in dict.fromkeys(expr.subterms()):
        if part.op == "pow" and (part.value.denominator > 1 or part.value < 0):
            sign = sign_on(part.args[0], low, high)
            defined = sign > 0 or (sign < 0 and part.value.denominator == 1)
            require(defined, "a divisor is not proved to avoid zero, or the base of a root to be positive")
        elif part.op in FUNCTIONS:
            for edge, side in zip(FUNCTIONS[part.op].domain, (1, -1), strict=True):
                inside = isinstance(edge, float) or sign_on(part.args[0] - number(edge), low, high) == side
                require(inside, f"the argument of {part.op} is not proved to stay in that function's domain")


@lru_cache(maxsize=256)
def require_decreasing(generator: Generator) -> None:
    """Returns only when φ is analytic and strictly decreasing on its whole domain."""
    require_defined(generator.phi, *generator.domain)
    sign = sign_on(derivative(generator.phi), *generator.domain, strict=False)
    require(sign < 0, "its derivative is not proved to be negative on the whole domain")


def require_rise(generator: Generator, smaller: Fraction, larger: Fraction) -> None:
    """Returns only when φ is larger at the larger point, so that it is not decreasing."""
    require(generator.contains(smaller) and generator.contains(larger) and smaller < larger, "bad points")
    with ctx.workprec(256):
        phi = interpret(generator.phi, BALLS)
        require(phi(ball(smaller)) < phi(ball(larger)), "phi is not larger at the larger point")
