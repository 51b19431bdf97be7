"""The integral towards infinity of a φ that falls to 0, by comparison with powers of t."""

from fractions import Fraction
from functools import lru_cache
from math import inf

from flint import arb, ctx

from youngverify.kernel.exact.balls import NAN, ball
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.generators.formula import Expr, T, derivative, number
from youngverify.kernel.generators.generator import Generator, interior_point
from youngverify.kernel.generators.monotonicity import is_nonnegative


def _far(generator: Generator) -> Fraction:
    return 2**32 * max(Fraction(1), interior_point(*generator.domain))


@lru_cache(maxsize=256)
def tail_decay(generator: Generator) -> Fraction | None:
    """An a > 1 such that t^a·φ is proved to fall in the end, so that ∫φ converges; 1 if it is proved to diverge."""
    far, phi = _far(generator), generator.phi
    slope = derivative(phi)
    for decay in (Fraction(3, 2), Fraction(17, 16)):
        # h = −(a·φ + t·φ′) exceeds −a·φ, which tends to 0. So h ≥ 0 also follows from h′ ≤ 0, often the simpler test.
        tests: tuple[Expr, ...] = (
            number(decay + 1) * slope + T * derivative(slope),
            -(number(decay) * phi + T * slope),
        )
        if any(is_nonnegative(test, far, inf) for test in tests):
            return decay
    tests = (phi + T * slope, -(number(2) * slope + T * derivative(slope)), T * phi - number(Fraction(1, 2**256)))
    return Fraction(1) if any(is_nonnegative(test, far, inf) for test in tests) else None


def area_beyond(curve: Curve, x: arb) -> arb | float:
    """∫φ from x to ∞, or NaN when neither comparison settles it."""
    decay = tail_decay(curve.generator)
    if decay is None or decay == 1:
        return NAN if decay is None else inf
    far = ball(_far(curve.generator)).max(x.upper()).upper() * arb(2) ** (ctx.prec // 2)
    return curve.potential(far) - curve.potential(x) + (far * curve.phi(far) / ball(decay - 1)).union(0)
