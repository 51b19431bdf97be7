"""Damped Newton on the concave dual, until the equation is nearly linear. It runs in either arithmetic."""

from collections.abc import Callable
from math import ceil, log2

from youngverify.algorithms.stalling import Stalled
from youngverify.kernel.generators.approx_roots import Bracket
from youngverify.solver.methods.newton.duals import ArbDual, DoubleDual, Iterate
from youngverify.solver.system.doubles import Array, Real, settled

Dual = DoubleDual | ArbDual
_NEARLY_LINEAR = 0.25
_EASY_SPREAD = 16


def damped_step(dual: Dual, point: Iterate) -> tuple[Iterate, float]:
    """The next iterate, and how far the weights would move in a full step."""
    direction = dual.direction(point)

    def along(length: Real) -> Iterate | None:
        return dual.at(dual.settle(point.y + direction * length), point.x)

    trial = along(dual.one)
    change = dual.change(point, trial) if trial else 1.0
    if trial and change < _NEARLY_LINEAR:
        return trial, change
    # The dual's slope along the line falls through zero at the best length. Any shorter step still ascends.
    initial = settled(direction @ point.residual)
    bracket, length, best = Bracket(0 * dual.one, None, dual.one), dual.one, None
    for _ in range(200):
        slope = settled(direction @ trial.residual) if trial else -abs(initial) - 1
        bracket.cut(length, root_is_above=slope > 0)
        if trial and (slope > 0 or (length == 1 and -slope < initial / 20)):
            best = trial
            if length <= 1 and slope < initial / 8:
                break
        if bracket.high is not None and bracket.high < 1.1 * bracket.low:
            break
        length = settled(bracket.split())
        if length not in bracket:
            break
        trial = along(length)
    if best is None:
        raise Stalled("the line search found no better point")
    return best, change


def descend(dual: Dual, point: Iterate, tolerance: float, on_step: Callable[[Iterate], None]) -> Iterate:
    """`on_step` sees each iterate, and ends the run by raising."""
    while True:
        point, change = damped_step(dual, point)
        on_step(point)
        if change < tolerance or dual.is_noise(point):
            return point


class Continuation:
    """Raises the share of ẑ by doubling, so that no stage starts with its entries spread over many orders.

    Where ψ is exponential, y is nearly linear in that share, so the secant predicts each stage well.
    """

    def __init__(self, spread: float, origin: Array) -> None:
        stages = ceil(log2(spread / _EASY_SPREAD)) if 2 * _EASY_SPREAD < spread < 2.0**60 else 0
        self._shares = [2.0**-k for k in range(stages, -1, -1)]
        self._solved: list[Array] = []
        self._y = origin
        self._sound = self._state()

    def _state(self) -> tuple[list[float], list[Array], Array]:
        return self._shares, self._solved, self._y

    def rewind(self) -> None:
        """Goes back to the last stage whose start was predicted from sound solutions."""
        self._shares, self._solved, self._y = self._sound

    def run(
        self,
        dual: Dual,
        tolerance: float,
        on_step: Callable[[Iterate], None],
        is_sound: Callable[[], bool] = lambda: True,
    ) -> Iterate:
        """Resumes where it stopped, so it may be called again at a higher precision after an error."""

        def remember(point: Iterate) -> None:
            self._y = point.y
            on_step(point)

        while True:
            dual.share = self._shares[0]
            point = dual.at(dual.settle(self._y))
            if point is None:
                raise Stalled("psi or its slope has no finite value at the starting point")
            last = len(self._shares) == 1
            point = descend(dual, point, tolerance if last else 0.05, remember)
            if last:
                return point
            self._solved = [*self._solved[-1:], point.y]
            self._shares = self._shares[1:]
            dual.share = self._shares[0]
            secant = dual.settle(3 * point.y - 2 * dual.settle(self._solved[0])) if self._solved[1:] else 2 * point.y
            self._y = secant if dual.at(secant) else 2 * point.y
            if is_sound():
                self._sound = self._state()
