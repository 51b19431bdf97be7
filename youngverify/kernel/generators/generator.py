"""Generators: a formula for φ on an open interval, with closed forms where the catalogue has them."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf

from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.exact.numbers import exact, fraction, rational, readable, to_text
from youngverify.kernel.generators.formula import Expr, T, number
from youngverify.kernel.generators.formula_parser import parse_formula
from youngverify.kernel.json_data import Document

Bound = Fraction | float  # a float only when it is infinite
Domain = tuple[Bound, Bound]

POSITIVE: Domain = (Fraction(0), inf)
PAPER_EXAMPLE = "log(1 + 1/t^2)"


@dataclass(frozen=True)
class Generator:
    """A function φ on an open interval, which defines a divergence. Whether it decreases is proved elsewhere."""

    name: str
    phi: Expr
    domain: Domain
    psi: Expr | None = None  # the inverse of φ
    potential: Expr | None = None  # Φ, an antiderivative of φ

    def contains(self, value: Fraction) -> bool:
        """Whether the value lies in the open domain."""
        return self.domain[0] < value < self.domain[1]

    def document(self) -> dict[str, str | list[str]]:
        """The keys `phi` and `domain` as a file holds them."""
        if self.domain == parse_generator(self.name).domain:
            return {"phi": self.name}
        return {"phi": self.name, "domain": [bound_text(end) for end in self.domain]}

    @property
    def readable_domain(self) -> str:
        """The domain for a message. `domain_text` spells it exactly."""
        low, high = (str(end) if isinstance(end, float) else readable(rational(end)) for end in self.domain)
        return f"({low}, {high})"

    @property
    def domain_text(self) -> str:
        return f"({bound_text(self.domain[0])}, {bound_text(self.domain[1])})"


def bound_text(end: Bound) -> str:
    """An end of a domain, spelt exactly."""
    return str(end) if isinstance(end, float) else to_text(rational(end))


def interior_point(low: Bound, high: Bound) -> Fraction:
    """A simple point of an open interval. Splitting there again and again doubles towards an infinite end."""
    if isinstance(low, float):
        return Fraction(0) if isinstance(high, float) else high - max(Fraction(1), abs(high))
    return low + max(Fraction(1), abs(low)) if isinstance(high, float) else (low + high) / 2


def _closed(name: str, phi: str, psi: str, potential: str, domain: Domain = POSITIVE) -> Generator:
    """A generator of the catalogue, with its closed forms."""
    return Generator(name, parse_formula(phi), domain, parse_formula(psi), parse_formula(potential))


CATALOGUE = {
    generator.name: generator
    for generator in (
        _closed("kl", "-log(t) - 1", "exp(-1 - t)", "-t*log(t)"),
        _closed("itakura-saito", "1/t", "1/t", "log(t)"),
        _closed(
            "logit", "log((1 - t)/t)", "1/(1 + exp(t))", "-t*log(t) - (1 - t)*log(1 - t)", (Fraction(0), Fraction(1))
        ),
        _closed("euclidean", "-t", "-t", "-t^2/2", (-inf, inf)),
        _closed(PAPER_EXAMPLE, PAPER_EXAMPLE, "(exp(t) - 1)^(-1/2)", "t*log(1 + 1/t^2) + 2*atan(t)"),
    )
}


def _power(name: str, alpha: Fraction) -> Generator:
    """The generator t^(α − 1), with its closed forms."""
    return Generator(name, T ** (alpha - 1), POSITIVE, T ** (1 / (alpha - 1)), T**alpha / number(alpha))


def _monomial(expr: Expr) -> tuple[Fraction, Fraction] | None:
    """(c, r) when the expression is c·t^r for t > 0."""
    if expr.op in ("t", "number"):
        return (Fraction(1), Fraction(1)) if expr.op == "t" else (expr.value, Fraction(0))
    first = _monomial(expr.args[0]) if expr.op in ("mul", "pow") else None
    if first and expr.op == "pow" and first[0] == 1:
        return first[0], first[1] * expr.value
    if first and expr.op == "mul" and (second := _monomial(expr.args[1])):
        return first[0] * second[0], first[1] + second[1]
    return None


def _from_formula(text: str, domain: Domain) -> Generator:
    """The generator that a formula spells, with closed forms if it is one of the catalogue's."""
    phi = parse_formula(text)
    if T not in phi.subterms():
        raise InputError(f"phi: {brief(text)} does not depend on t")
    known = list(CATALOGUE.values())
    term = _monomial(phi)
    if term and term[0] == 1 and term[1] < 0 and term[1] != -1:
        known.append(replace(_power(text, term[1] + 1), phi=phi))
    for generator in known:
        if generator.phi == phi and _within(domain, generator.domain):
            return replace(generator, name=text, domain=domain)
    return Generator(text, phi, domain)


def _within(inner: Domain, outer: Domain) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def _parse_domain(ends: object) -> Domain:
    """An open interval from its two ends."""
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise InputError('domain: expected two ends, as in [0, 1] or ["-inf", "inf"]')
    bounds: list[Bound] = []
    for index, end in enumerate(ends):
        word = str(end).strip().lower().replace("−", "-") if isinstance(end, str | float) else ""
        if end is None:
            bounds.append(inf if index else -inf)
        elif word.lstrip("+-") in ("inf", "infinity", "oo", "∞"):
            bounds.append(-inf if word.startswith("-") else inf)
        else:
            bounds.append(fraction(exact(end, f"domain[{index}]")))
    if not bounds[0] < bounds[1]:
        raise InputError("domain: the lower end must come first and lie below the upper end")
    return bounds[0], bounds[1]


def parse_generator(text: object, ends: object = None) -> Generator:
    """The generator with that name, or that formula in t. It is not yet proved to decrease."""
    if not isinstance(text, str):
        raise InputError(f"phi: expected a name or a formula as text, found {brief(text)}")
    text = text.strip()
    domain = None if ends is None else _parse_domain(ends)
    word = re.sub(r"[\s_–]", "-", text.lower())
    if word in CATALOGUE:
        generator = CATALOGUE[word]
    elif match := re.fullmatch(r"power\s*\(([^()]*)\)", text, re.IGNORECASE):
        alpha = fraction(exact(match[1], "phi: the α of power(α)"))
        if not -limits.POWER < alpha < 1 or alpha == 0 or alpha.denominator >= 2**128:
            raise InputError(
                f"phi: power(α) needs -{limits.POWER} < α < 1, α ≠ 0 and at most 38 digits, found {brief(match[1])}"
            )
        generator = _power(f"power({alpha})", alpha)
    elif re.fullmatch(r"[a-z]{2,}(-[a-z]{2,})*", word):
        names = [*(name for name in CATALOGUE if name != PAPER_EXAMPLE), "power(α)"]
        raise InputError(f"phi: unknown generator {brief(text)}; {suggestion(word, names)}")
    else:
        return _from_formula(text, domain or POSITIVE)
    if domain and not _within(domain, generator.domain):
        raise InputError(f"domain: {generator.name} is defined only on {generator.domain_text}")
    return replace(generator, domain=domain or generator.domain)


def generator_of(problem: Document) -> Generator:
    """The generator of a problem's document, which is kl by default."""
    return parse_generator(problem.get("phi", "kl"), problem.get("domain"))
