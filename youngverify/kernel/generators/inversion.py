"""The inverse ψ of a decreasing φ that has no closed one: a search, and then a proof by a change of sign."""

from collections.abc import Callable, Sequence

from flint import arb, ctx

from youngverify.kernel.exact.balls import NAN, log2, nonzero
from youngverify.kernel.generators.approx_roots import Bracket, approx_root

Function = Callable[[arb], arb]
Ends = Sequence[arb | None]  # None is an infinite end


def lies_between(x: arb, ends: Ends) -> bool:
    """Whether all of the ball lies strictly between the ends."""
    low, high = ends
    return bool(x.is_finite() and (low is None or x > low) and (high is None or x < high))


def inverse(phi: Function, slope: Function, ends: Ends, z: arb, guess: arb) -> arb:
    """Holds ψ at each point of z, and the end of the domain at a point that lies beyond the range of φ."""

    def residual(x: arb) -> tuple[arb, arb]:
        value = phi(x) - z.mid()
        return NAN if not value.is_finite() else arb(0) if value.contains(0) else value.mid(), slope(x).mid()

    if not z.is_finite():
        return NAN
    low, high = (None if end is None else end.mid() for end in ends)
    bracket = Bracket(low, high, arb(1))
    # Where φ is flat a step gains only about a bit.
    root = approx_root(residual, bracket, guess.mid(), arb.mid, 2_000 + 2 * ctx.prec)
    if root is None:
        return NAN
    tangent = slope(root)
    reach = 2 * (((phi(root) - z) / tangent).abs_upper() + _grain(root))
    left, right = (root - reach).mid(), (root + reach).mid()
    holds = lies_between(left, ends) and lies_between(right, ends) and phi(left) > z and z > phi(right)
    if holds and slope(right) > 4 * tangent:  # else φ is flat at the root, and the tangent reaches much too far
        return left.union(right)
    return _edge(phi, ends, z, root, -1).union(_edge(phi, ends, z, root, 1))


def _grain(x: arb) -> arb:
    """About one unit in the last place of x."""
    return nonzero(abs(x), arb(1)) * arb(2) ** -ctx.prec


def _edge(phi: Function, ends: Ends, z: arb, start: arb, direction: int) -> arb:
    """The nearest point, 2ᵏ grains from the start, that is shown to lie beyond ψ(z); or else the end on that side."""
    grain, end = _grain(start), ends[1] if direction > 0 else ends[0]

    def beyond(k: int) -> arb | None:
        x = (start + direction * grain * arb(2) ** k).mid()
        if end is not None and not direction * (end - x) > 0:
            return end
        return x if lies_between(x, ends) and direction * (z - phi(x)) > 0 else None

    short, long = -1, 0
    while (edge := beyond(long)) is None:
        if long > 4 * ctx.prec + abs(log2(grain)):
            return NAN
        short, long = long, 2 * long + 1
    while long - short > 1:
        middle = (short + long) // 2
        if (nearer := beyond(middle)) is None:
            short = middle
        else:
            long, edge = middle, nearer
    return edge
