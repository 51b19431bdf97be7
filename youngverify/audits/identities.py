"""The identities that every step of a row action algorithm must satisfy, measured in Arb at a far higher precision."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle

from flint import arb, ctx

from youngverify.algorithms.conditions import inaccuracy
from youngverify.algorithms.mp_curve import to_arb
from youngverify.algorithms.row_action import Instance, Step
from youngverify.kernel.exact.balls import ball
from youngverify.kernel.generators.curve import Curve

_ROUNDINGS = 64  # how many units in the last place one step may cost
Balls = Sequence[arb]


@dataclass(frozen=True)
class Residual:
    identity: str
    value: arb
    tolerance: arb

    @property
    def holds(self) -> bool:
        return bool(abs(self.value) <= self.tolerance)


def _dot(u: Balls, v: Balls) -> arb:
    return sum((a * b for a, b in zip(u, v, strict=True)), arb(0))


def _sizes(values: Balls) -> list[arb]:
    return [abs(value) for value in values]


def _minus(u: Balls, v: Balls) -> list[arb]:
    return [a - b for a, b in zip(u, v, strict=True)]


class _SideWatch:
    """One side's history. `point` moves along the rows, and `goal` is the feasible start of the other side."""

    def __init__(self, curve: Curve, instance: Instance, primal: bool, start: Balls, goal: Balls) -> None:
        rows, other_rows = (instance.rows, instance.null_rows) if primal else (instance.null_rows, instance.rows)
        self.curve, self.primal, self.start, self.goal, self.point = curve, primal, start, goal, start
        anchor_step = [None] if instance.anchored else []
        self.rows = cycle([*(list(map(ball, row)) for row in rows), *anchor_step])
        self.other_rows = [list(map(ball, row)) for row in other_rows]
        self.fallen, self.fallen_size = arb(0), arb(0)
        self.travelled = _sizes(start)

    def inaccuracy(self, point: Balls, other: Balls) -> arb:
        pairs = zip(other, point, strict=True) if self.primal else zip(point, other, strict=True)
        return sum((inaccuracy(self.curve, x, z) for x, z in pairs), arb(0))

    def measure(self, point: Balls, image: Balls, other: "_SideWatch") -> Iterator[tuple[str, arb, arb]]:
        """Each identity's residual, and the size of the terms whose rounding may explain it."""
        curve, before, goal = self.curve, self.point, self.goal
        true_image = list(map(curve.psi if self.primal else curve.phi, point))
        slopes = [
            curve.weight(p, i) if self.primal else abs(curve.slope(p)) for p, i in zip(point, true_image, strict=True)
        ]
        reach = [abs(a) + abs(b) for a, b in zip(before, point, strict=True)]
        blur = [abs(i) + abs(a) + s * r for i, a, s, r in zip(image, goal, slopes, reach, strict=True)]
        self.travelled = [a + b for a, b in zip(self.travelled, reach, strict=True)]
        self.point = point

        for error, size in zip(_minus(image, true_image), blur, strict=True):
            yield "on-the-curve", error, size
        row = next(self.rows)  # the row whose turn it is, whichever one the step claims
        if row is None:
            yield "anchor-is-met", _dot(_minus(before, self.start), _minus(image, goal)), _dot(self.travelled, blur)
        else:
            yield "row-is-met", _dot(row, _minus(image, goal)), _dot(_sizes(row), blur)
        for row in self.other_rows:
            yield "feasibility", _dot(row, _minus(point, self.start)), _dot(_sizes(row), self.travelled)

        fall, size = self.inaccuracy(before, image), _dot(blur, reach)
        now = self.inaccuracy(point, goal)
        yield "pythagorean", self.inaccuracy(before, goal) - now - fall, size
        self.fallen, self.fallen_size = self.fallen + fall, self.fallen_size + size
        yield "telescoped-sum", self.inaccuracy(self.start, goal) - now - self.fallen, self.fallen_size
        rise = self.inaccuracy(point, other.point) - self.inaccuracy(before, other.point)
        yield "gap-does-not-rise", rise.max(0), size + _dot(other.travelled, reach)


def step_residuals(instance: Instance, steps: Iterable[Step], bits: int) -> Iterator[Residual]:
    """For steps taken at `bits` of precision from the start of an instance in the Young form."""
    working = 3 * bits + 256
    with ctx.workprec(working):
        curve, unit = Curve(instance.generator), _ROUNDINGS * arb(2) ** -bits
        x_hat, z_hat = list(map(ball, instance.x_hat)), list(map(ball, instance.z_hat))
        primal = _SideWatch(curve, instance, True, z_hat, x_hat)
        dual = _SideWatch(curve, instance, False, x_hat, z_hat)
    for step in steps:
        with ctx.workprec(working):
            x, z = list(map(to_arb, step.x)), list(map(to_arb, step.z))
            found = primal.measure(z, x, dual) if step.side == "primal" else dual.measure(x, z, primal)
            residuals = [Residual(name, value, unit * size) for name, value, size in found]
        yield from residuals
