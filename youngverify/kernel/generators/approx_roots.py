"""A safeguarded Newton search for one root, in any floating arithmetic. It has no error bound."""

from collections.abc import Callable
from typing import Any, TypeAlias

Real: TypeAlias = Any  # a float, or a number of NumPy, mpmath or Arb; the last two come without types
_LONGEST_STRIDE = 2**16


class Bracket:
    """An open interval that shrinks round a root. None is an infinite end.

    It splits by orders of magnitude, measured from the nearer end of the domain, so that a root
    at 1e-400 takes a few dozen splits and not a thousand.
    """

    def __init__(self, low: Real, high: Real, one: Real) -> None:
        self.low, self.high, self._domain, self._one = low, high, (low, high), one
        self._stride = 1

    def __contains__(self, x: Real) -> bool:
        return bool(x == x and (self.low is None or x > self.low) and (self.high is None or x < self.high))

    def cut(self, x: Real, root_is_above: bool) -> None:
        """Moves one end to x."""
        self.low, self.high = (x, self.high) if root_is_above else (self.low, x)

    def split(self) -> Real:
        """The next point to try."""
        anchor, direction = self._anchor()
        if not direction:
            return anchor
        near_end, far_end = (self.low, self.high)[::direction]
        near = abs(near_end - anchor)
        if far_end is None or near == 0:
            factor = (2 * self._one) ** self._stride
            self._stride *= 2
            if self._stride > _LONGEST_STRIDE:
                return near_end
            distance = max(near, self._one) * factor if far_end is None else abs(far_end - anchor) / factor
        else:
            far = abs(far_end - anchor)
            distance = near**0.5 * far**0.5 if far > 4 * near else (near + far) / 2
        return anchor + direction * distance

    def _anchor(self) -> tuple[Real, int]:
        """Where distances are measured from, and on which side the bracket lies; 0 if on both."""
        low, high = self._domain
        if (low is None) != (high is None):
            return (low, 1) if high is None else (high, -1)
        middle = 0 * self._one if low is None else (low + high) / 2
        if middle in self:
            return middle, 0
        above = self.low is not None and not self.low < middle
        if low is None:
            return middle, 1 if above else -1
        return (high, -1) if above else (low, 1)


def approx_root(
    function: Callable[[Real], tuple[Real, Real]],
    bracket: Bracket,
    x: Real,
    settle: Callable[[Real], Real] = lambda x: x,
    most_steps: int = 2_000,
) -> Real:
    """The root of a decreasing function, or None. No trial point leaves the bracket.

    `function` gives the value and the slope; the value is 0 within rounding error, and NaN where it is undefined.
    """
    defined_at = last_step = None
    signs = set()
    for _ in range(most_steps):
        value, slope = function(x)
        candidate = None
        if value == 0:
            return x
        if value > 0 or value < 0:
            defined_at = x
            signs.add(bool(value > 0))
            bracket.cut(x, root_is_above=value > 0)
            # A Newton step must shrink, and must not leap into a region that nothing is known about.
            if slope < 0 and abs(value / slope) < (16 * (abs(x) + 1) if last_step is None else last_step / 2):
                candidate = settle(x - value / slope)
                if candidate == x:
                    return x
        elif defined_at is None:
            return None
        else:
            bracket.cut(x, root_is_above=x < defined_at)
        if candidate is None or candidate not in bracket:
            candidate = settle(bracket.split())
            if candidate not in bracket:
                return defined_at if len(signs) == 2 else None
        x, last_step = candidate, abs(candidate - x)
    return None
