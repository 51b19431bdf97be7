"""A generator that an instance gives by name or by formula. Its slopes must be rational, but its values need not be."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpz

from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.exact.balls import ball
from youngverify.kernel.exact.numbers import fraction, rational
from youngverify.kernel.generators.formula import Arithmetic, interpret
from youngverify.kernel.generators.generator import parse_generator
from youngverify.kernel.generators.in_balls import BALLS
from youngverify.kernel.generators.monotonicity import require_decreasing

_BITS = 256


def _irrational(*_: object) -> Fraction:
    raise NotEstablished("a value is not rational")


def _exact_power(exponent: Fraction) -> Callable[[Fraction], Fraction]:
    def power(base: Fraction) -> Fraction:
        require(base > 0 or (exponent.denominator == 1 and (base or exponent > 0)), "a power is not defined")
        if (order := exponent.denominator) > 1:
            require(order <= 64, "a root is of too high an order")
            root = Fraction(int(fmpz(base.numerator).root(order)), int(fmpz(base.denominator).root(order)))
            base = root if root**order == base else _irrational()
        return base**exponent.numerator

    return power


RATIONALS = Arithmetic(
    Fraction,
    _irrational,
    _exact_power,
    lambda name: lambda u: Fraction(0) if (name, u) == ("log", 1) else _irrational(),
)


class Value(NamedTuple):
    """A number: a rational part, plus c·Φ(t) for each t and c in `potentials`. No c is 0."""

    rational: fmpq
    potentials: dict[fmpq, fmpq]


class ClosedForm:
    """A strictly decreasing φ of one variable, with ψ and Φ. The generator is h = −Φ."""

    def __init__(self, formula: object, domain: object) -> None:
        self._generator = generator = parse_generator(formula, domain)
        require_decreasing(generator)
        if generator.psi is None or generator.potential is None:
            raise NotEstablished("the generator has no closed forms")
        self._phi, self._psi = interpret(generator.phi, RATIONALS), interpret(generator.psi, RATIONALS)
        self._potential = generator.potential

    def phi(self, t: fmpq) -> fmpq:
        require(self._generator.contains(fraction(t)), "a point is outside the domain")
        return rational(self._phi(fraction(t)))

    def psi(self, z: fmpq) -> fmpq:
        t = rational(self._psi(fraction(z)))
        require(self.phi(t) == z, "a dual point is outside the range of phi")
        return t

    def rational_potential(self, t: fmpq) -> fmpq | None:
        try:
            return rational(interpret(self._potential, RATIONALS)(fraction(t)))
        except NotEstablished:
            return None

    def enclosure(self, value: Value) -> arb:
        with ctx.workprec(_BITS):
            potential = interpret(self._potential, BALLS)
            terms = (ball(fraction(c)) * potential(ball(fraction(t))) for t, c in value.potentials.items())
            return sum(terms, ball(fraction(value.rational)))

    def text(self, value: Value) -> str:
        """A value as text, such as `1 - Phi(2) = 0.306852819440...`. The positive terms come first."""
        terms = [(value.rational, str(abs(value.rational)))] if value.rational else []
        for t, c in sorted(value.potentials.items()):
            terms.append((c, f"Phi({t})" if abs(c) == 1 else f"{abs(c)}*Phi({t})"))
        text = "".join(f" {'-' if c < 0 else '+'} {term}" for c, term in sorted(terms, key=lambda term: term[0] < 0))
        text = text[3:] if text.startswith(" +") else "-" + text[3:]
        with ctx.workprec(_BITS):
            return f"{text} = {self.enclosure(value).str(12, radius=False)}..."
