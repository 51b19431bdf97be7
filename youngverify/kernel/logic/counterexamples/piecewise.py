"""Functions of one variable whose slope is linear between knots, and may jump at them."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq

from youngverify.kernel import limits
from youngverify.kernel.errors import require
from youngverify.kernel.exact.numbers import exact, exact_vector
from youngverify.kernel.json_data import Document


class Piecewise:
    """A function of one variable that is quadratic between its knots.

    `slopes` has a number for each knot, or a pair for its left and its right. `value` is that at the first knot.

    Beyond the outer knots the slope goes on changing as it does just inside them.
    """

    def __init__(self, document: Document) -> None:
        self.knots, self._start = exact_vector(document["knots"], "knots"), exact(document["value"])
        pairs = (slope if isinstance(slope, list) else [slope, slope] for slope in document["slopes"])
        self._slopes = [exact_vector(pair, "slopes", 2) for pair in pairs]
        require(2 <= len(self.knots) == len(self._slopes) <= limits.INDEX, "each of two or more knots needs a slope")
        require(all(a < b for a, b in pairwise(self.knots)), "the knots must increase")
        self.is_smooth = all(left == right for left, right in self._slopes)

    def slopes(self, t: fmpq) -> tuple[fmpq, fmpq]:
        """The slopes on the left and on the right of t."""
        k = bisect_left(self.knots, t)
        if k < len(self.knots) and self.knots[k] == t:
            return self._slopes[k][0], self._slopes[k][1]
        piece = min(max(k, 1), len(self.knots) - 1)
        bend = (self._slopes[piece][0] - self._slopes[piece - 1][1]) / (self.knots[piece] - self.knots[piece - 1])
        near = max(k - 1, 0)
        slope = self._slopes[near][k > 0] + bend * (t - self.knots[near])
        return slope, slope

    def value(self, t: fmpq) -> fmpq:
        first = self.knots[0]
        stops = [t, first] if t < first else [*(knot for knot in self.knots if knot < t), t]
        area = sum(((b - a) * (self.slopes(a)[1] + self.slopes(b)[0]) / 2 for a, b in pairwise(stops)), fmpq(0))
        return self._start - area if t < first else self._start + area


def slopes_along(terms: Sequence[tuple[fmpq, Piecewise]]) -> list[fmpq]:
    """The slopes of a combination, from left to right, at enough places to tell whether it is convex."""
    knots = sorted({knot for _, pieces in terms for knot in pieces.knots})
    places = [knots[0] - 1, *knots, knots[-1] + 1] if knots else []
    return [sum((c * pieces.slopes(t)[side] for c, pieces in terms), fmpq(0)) for t in places for side in (0, 1)]
