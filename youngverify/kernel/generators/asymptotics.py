"""How a formula f behaves as t falls to 0: spans of f/tᵖ, which settle 0/0, 0·∞ and ∞ − ∞.

The spans follow the formula's own structure, and l'Hôpital's rule where that leaves 0/0 or ∞/∞. Each step holds for
every p, so the powers that `order` guesses decide only how tight a span is.
"""

from fractions import Fraction
from functools import reduce
from operator import mul

from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.generators.factors import factored
from youngverify.kernel.generators.formula import Expr, T, call, derivative, number
from youngverify.kernel.generators.spans import EVERYTHING, Span, combined, near, raised

_BUDGET, _LONGEST_CHAIN, _MOST_DERIVATIVES = 6_000, 150, 8
_NIL, _HALF = Fraction(0), Fraction(1, 2)


class NearZero:
    """Spans on 0 < t < width, where every formula given must be defined. With no width they hold the limit.

    A method raises NotEstablished when the work runs out.
    """

    def __init__(self, width: Fraction = _NIL) -> None:
        self._width, self._t = width, Span((_NIL, 1), (width, -1 if width else 1))
        self._limit: NearZero = NearZero() if width else self
        self._spans: dict[tuple[Expr, Fraction], Span] = {}
        self._orders: dict[Expr, Fraction] = {}
        self._work = self._chain = self._derivatives = 0

    def span(self, expr: Expr, power: Fraction = _NIL) -> Span:
        """Holds expr/t^power."""
        if (expr, power) not in self._spans:
            self._limit._descend()
            self._spans[expr, power] = EVERYTHING  # what a rule gets that comes back to its own question
            order = self.order(expr)
            span = EVERYTHING if power == order else self.span(expr, order) * raised(order - power, self._t)
            if power == order or not self._is_a_power(expr):
                span &= self._by_parts(expr, power)
                if expr.args and expr.op not in ("mul", "pow", "exp"):
                    span &= self._by_other_means(expr, power)
            self._spans[expr, power] = span
            self._limit._chain -= 1
        return self._spans[expr, power]

    def order(self, expr: Expr) -> Fraction:
        """A guess of the p for which expr behaves like tᵖ, but for logarithms and exponentials."""
        limit = self._limit
        if expr not in limit._orders:
            limit._descend()
            limit._orders[expr] = _NIL
            limit._orders[expr] = limit._guess(expr)
            limit._chain -= 1
        return limit._orders[expr]

    def _descend(self) -> None:
        """Counts one more step against the budget."""
        self._work, self._chain = self._work + 1, self._chain + 1
        require(self._work < _BUDGET and self._chain < _LONGEST_CHAIN, "the limit takes too much work")

    def _guess(self, expr: Expr) -> Fraction:
        """Works out `order`, from the parts or, where those cancel, from the derivative."""
        if not expr.args or expr.op == "exp":
            return Fraction(1) if expr == T else _NIL
        if expr.op in ("mul", "pow"):
            return sum(map(self.order, expr.args), _NIL) * (expr.value if expr.op == "pow" else 1)
        least = min(map(self.order, expr.args)) if expr.op == "add" else _NIL
        if not self._by_parts(expr, least).is_nothing:
            return least
        if least < 0:
            return self.order(product) if (product := _as_product(expr)) else least
        if self._derivatives == _MOST_DERIVATIVES:
            return least
        self._derivatives += 1
        order = 1 + self.order(derivative(expr))
        self._derivatives -= 1
        return order

    def _is_a_power(self, expr: Expr) -> bool:
        """Whether expr/t^order is shown to stay bounded and away from 0."""
        span = self._limit.span(expr, self.order(expr))
        return span.is_bounded and span.avoids_zero

    def _by_parts(self, expr: Expr, power: Fraction) -> Span:
        """Holds expr/t^power, from the spans of its parts."""
        if expr == T:
            return raised(1 - power, self._t)
        if expr.op == "add":
            return self.span(expr.args[0], power) + self.span(expr.args[1], power)
        if expr.op == "mul":  # a logarithm or an exponential can absorb a power of t, which a power cannot
            left, right = expr.args
            share = _NIL if self._is_a_power(left) else 1 if self._is_a_power(right) else _HALF
            first = self.order(left) + share * (power - self.order(left) - self.order(right))
            return self.span(left, first) * self.span(right, power - first)
        if expr.op == "pow" and expr.value:
            return raised(expr.value, self.span(expr.args[0], power / expr.value))
        if expr.op == "exp" and power:
            return self.span(call("exp", expr.args[0] - number(power) * call("log", T)))
        return combined(expr, self.span) * raised(-power, self._t)

    def _by_other_means(self, expr: Expr, power: Fraction) -> Span:
        """Holds expr/t^power for a sum or a function, where its parts do not tell enough."""
        value = self._limit._by_parts(expr, _NIL)
        if expr.op == "add" and not self._cancels(expr):
            return EVERYTHING
        if value.is_nothing:
            return self._by_slope(expr, power) if 0 < power <= self.order(expr) else EVERYTHING
        if value.is_bounded:
            return EVERYTHING
        if expr.op == "add":
            return self.span(product, power) if (product := _as_product(expr)) else EVERYTHING
        if expr.op in ("sinh", "cosh"):
            rising, falling = call("exp", expr.args[0]), call("exp", -expr.args[0])
            return self.span(number(_HALF) * (rising - falling if expr.op == "sinh" else rising + falling), power)
        return self._from_the_far_end(expr, power) if power < 0 else EVERYTHING

    def _cancels(self, total: Expr) -> bool:
        """Whether the leading terms of a sum may cancel."""
        least = min(map(self.order, total.args))
        return not self._limit._by_parts(total, least).avoids_zero

    def _by_slope(self, expr: Expr, power: Fraction) -> Span:
        """f′/(tᵖ)′. By Cauchy's mean value theorem it holds f/tᵖ, if p > 0 and f tends to 0."""
        return self.span(derivative(expr), power - 1) * Span.around(1 / power)

    def _from_the_far_end(self, expr: Expr, power: Fraction) -> Span:
        """Holds f/tᵖ for p < 0.

        That is a mean of f′/(tᵖ)′ and of its own value at the width, whose share tends to 0.
        """
        slopes = self._by_slope(expr, power)
        if self._width:
            return slopes | near(expr * T**-power, self._width, -1)
        return Span((slopes.low[0], -1), (slopes.high[0], 1))


def _as_product(total: Expr) -> Expr | None:
    """A sum over its common denominator, where poles that cancel become a zero of the numerator."""
    try:
        factors = factored(total)
    except NotEstablished:
        return None
    if [k for factor, k in factors if factor.op != "number"] == [1]:
        return None
    return reduce(mul, (factor**k for factor, k in factors))
