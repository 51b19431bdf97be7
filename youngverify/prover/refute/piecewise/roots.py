"""The places on the line that matter to some polynomials: their roots, and a simple number between each two."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from flint import fmpq, fmpq_mpoly, fmpq_poly

from youngverify.kernel.exact.numbers import exact, fraction, rational

_MOST_DEGREE = 24  # of a factor whose irrational roots are looked for


def in_one_variable(polynomial: fmpq_mpoly) -> fmpq_poly:
    terms = {int(exponents[0]): c for exponents, c in polynomial.terms()}
    return fmpq_poly([terms.get(power, 0) for power in range(max(terms, default=0) + 1)])


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """Strictly between, by continued fractions."""
    if low < 0:
        return fmpq(0) if high > 0 else -simplest_between(-high, -low)
    whole = fmpq(low.floor())
    if whole + 1 < high:
        return whole + 1
    if whole == low:
        return whole + fmpq(1, (1 / (high - low)).floor() + 1)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))


def rounded(number: fmpq, denominator: int) -> fmpq:
    return rational(Fraction.limit_denominator(fraction(number), denominator))


def landmarks(polynomials: Iterable[fmpq_poly]) -> list[fmpq]:
    roots, irrational = set[fmpq](), set[fmpq]()
    for factor in (factor for each in polynomials if each.degree() > 0 for factor, _ in each.factor()[1]):
        if factor.degree() == 1:
            roots.add(-factor[0] / factor[1])
        elif factor.degree() <= _MOST_DEGREE:
            near = (float(root.real) for root, _ in factor.complex_roots() if root.imag == 0)
            irrational.update(exact(root) for root in near if abs(root) < 1e100)
    if not (cuts := sorted(roots | irrational)):
        return []
    inner = [simplest_between(a, b) for a, b in pairwise(cuts) if max(a.height_bits(), b.height_bits()) < 400]
    beside = [rounded(root, 100) + fmpq(side, 100) for root in irrational for side in (-1, 1)]
    return sorted({*roots, *inner, *beside, fmpq(cuts[0].ceil() - 1), fmpq(cuts[-1].floor() + 1)})
