"""What a solver must know of a generator before it starts."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx

from youngverify.kernel.errors import InputError, NotEstablished
from youngverify.kernel.exact.balls import ball
from youngverify.kernel.exact.numbers import readable
from youngverify.kernel.exact.vectors import places_of
from youngverify.kernel.generators.curve import INWARDS, Curve
from youngverify.kernel.generators.formula import FUNCTIONS, Expr, derivative, interpret, number
from youngverify.kernel.generators.generator import Generator, bound_text, interior_point
from youngverify.kernel.generators.in_balls import BALLS
from youngverify.kernel.generators.monotonicity import require_decreasing, require_rise, sign_at, sign_on, vanishes
from youngverify.kernel.problems.general import GeneralProblem
from youngverify.kernel.problems.reduction import Reduction


def sample_points(generator: Generator) -> list[Fraction]:
    """Points across the domain, crowding towards its ends."""
    low, high = generator.domain
    middle = interior_point(low, high)
    points = {middle}
    for end, outwards in ((low, -1), (high, 1)):
        for scale in (Fraction(8 + eighth, 8) * Fraction(2) ** k for k in range(-6, 64) for eighth in range(8)):
            points.add(middle + outwards * scale if isinstance(end, float) else end + (middle - end) / (1 + scale))
    return sorted(points)


def find_rise(generator: Generator) -> tuple[Fraction, Fraction] | None:
    """Two points that the kernel accepts as a counterexample to "decreasing", if sampling finds any."""
    middle = interior_point(*generator.domain)
    with ctx.workprec(256):
        points = sample_points(generator)
        slope = derivative(generator.phi)
        pairs = [(middle, interior_point(middle, generator.domain[1])), *pairwise(points)]
        pairs += [(a, a + (b - a) / 2**30) for a, b in pairwise(points) if sign_at(slope, a) > 0]
    for pair in pairs:
        try:
            require_rise(generator, *pair)
        except NotEstablished:
            continue
        return pair
    return None


def _must_be_positive(expr: Expr) -> Iterator[Expr]:
    for part in expr.subterms():
        if part.op == "pow" and part.value.denominator > 1:
            yield part.args[0]
        elif part.op in FUNCTIONS:
            edges = zip(FUNCTIONS[part.op].domain, INWARDS, strict=True)
            yield from (number(s) * (part.args[0] - number(edge)) for edge, s in edges if not isinstance(edge, float))


def refuse_undefined(generator: Generator) -> None:
    """Raises InputError when sampling shows that the formula has no real value somewhere in the domain."""
    middle = interior_point(*generator.domain)
    points = sorted(sample_points(generator), key=lambda point: (point.denominator, abs(point - middle)))
    with ctx.workprec(256):
        poles = [p.args[0] for p in generator.phi.subterms() if p.op == "pow" and p.value < 0]
        tests = [(expr, lambda value: value < 0) for expr in _must_be_positive(generator.phi)]
        for expr, is_bad in (*tests, *((pole, arb.is_zero) for pole in poles)):
            function = interpret(expr, BALLS)
            if bad := [point for point in points if is_bad(function(ball(point)))]:
                raise InputError(
                    f"phi: {generator.name} has no real value at t = {bound_text(bad[0])}, inside the domain "
                    f"{generator.readable_domain}; give the domain on which it has one"
                )


def rise_advice(generator: Generator, pair: tuple[Fraction, Fraction]) -> str:
    rise = f"it is larger at t = {bound_text(pair[1])} than at t = {bound_text(pair[0])}"
    if sign_on(derivative(generator.phi), *generator.domain, strict=False) > 0:
        return f"{generator.name} is increasing ({rise}); negate it and use -({generator.name})"
    return f"{generator.name} is not decreasing on {generator.readable_domain}: {rise}"


class Doubt(NamedTuple):
    """Why φ is not proved to decrease, and what shows that it does not, if anything does."""

    reason: str
    rise: tuple[Fraction, Fraction] | None
    is_constant: bool


def examine_monotonicity(generator: Generator) -> Doubt | None:
    """None when φ is proved to decrease. A φ that is shown to be undefined somewhere is bad input."""
    try:
        require_decreasing(generator)
    except NotEstablished as reason:
        refuse_undefined(generator)
        rise = find_rise(generator)
        return Doubt(str(reason), rise, not rise and vanishes(derivative(generator.phi)))
    return None


def monotonicity_doubt(generator: Generator) -> str:
    """Nothing when φ is proved to decrease, else why not. A φ that is shown not to decrease is bad input."""
    doubt = examine_monotonicity(generator)
    if doubt is None:
        return ""
    if doubt.rise:
        raise InputError(f"phi: {rise_advice(generator, doubt.rise)}")
    if doubt.is_constant:
        raise InputError(f"phi: {generator.name} is constant, so it is not strictly decreasing")
    return f"phi is not proved to be strictly decreasing: {doubt.reason}"


def refuse_tilt_out_of_range(problem: GeneralProblem) -> None:
    with ctx.workprec(256):
        curve = Curve(problem.generator)
        for j, z in enumerate(problem.tilt if any(isinstance(limit, arb) for limit in curve.limits) else ()):
            for side, limit in curve.sides_reached(arb(z)):
                if INWARDS[side] * (arb(z) - limit) >= 0:
                    raise InputError(
                        f"z_hat[{j}]: {readable(z)[:60]} is outside the range of {problem.generator.name}, whose "
                        f"values lie {('below', 'above')[side]} {limit.str(6, radius=False)}"
                    )


def prior_without_limit(reduction: Reduction) -> int | None:
    """A free entry whose prior lies at an end of the domain where nothing is known of φ."""
    with ctx.workprec(256):
        curve = Curve(reduction.problem.generator)
        ends = [end for end in reduction.ends if end is not None and not curve.dual(end).is_finite()]
    places = (j for end in ends for j in places_of(reduction.problem.prior, end))
    return min((j for j in places if j not in reduction.fixed), default=None)
