"""ψ, Φ, Ψ and S of one generator. sympy proposes; a form is kept only when it has been verified."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import sympy
from sympy import Dummy, Symbol

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.balls import ball
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.generators.formula import derivative
from youngverify.kernel.generators.generator import Generator, interior_point
from youngverify.kernel.generators.monotonicity import require_defined, vanishes
from youngverify.symbolic.bridge import enclosure, formula_text, from_sympy, rational, to_sympy
from youngverify.symbolic.time_limit import gathered

SECONDS = 10
_SIMPLIFIERS = (sympy.expand, sympy.cancel, sympy.simplify, lambda e: sympy.simplify(e.rewrite(sympy.exp)))
_IDENTITIES = frozenset({"slopes", "curve", "mirror"})


@dataclass(frozen=True)
class ClosedForms:
    """Formulas as text, or None. ψ, Φ and Ψ are in t, and S is in x and z."""

    psi: str | None = None
    Phi: str | None = None
    Psi: str | None = None
    S: str | None = None
    verified: frozenset[str] = frozenset()  # which of the identities went through on these forms
    phi_limits: dict[int, sympy.Expr] = field(default_factory=dict)  # by side of the domain
    Phi_limits: dict[int, sympy.Expr] = field(default_factory=dict)


def _variable(generator: Generator, name: str) -> Symbol:
    low, high = generator.domain
    return (
        Symbol(name, positive=True)
        if low >= 0
        else Symbol(name, negative=True)
        if high <= 0
        else Symbol(name, real=True)
    )


def _tidy(expression: sympy.Expr) -> sympy.Expr:
    """Factors what stands under a root or a logarithm, where sympy can then use the signs of the factors."""
    expression = expression.replace(sympy.log, lambda u: sympy.expand_log(sympy.log(sympy.factor(u))))
    return expression.replace(lambda e: e.is_Pow and not e.exp.is_integer, lambda e: sympy.factor(e.base) ** e.exp)


def _is_zero(expression: sympy.Expr) -> bool:
    return any(simplify(form) == 0 for simplify in _SIMPLIFIERS for form in (expression, _tidy(expression)))


def _on_domain(expression: sympy.Expr, generator: Generator, *variables: Symbol) -> sympy.Expr:
    """Each variable runs through the domain as a new one runs through the positive numbers."""
    low, high = map(rational, generator.domain)
    for variable in variables if low.is_finite or high.is_finite else ():
        s = Dummy(positive=True)
        point = high - s if low.is_infinite else low + s if high.is_infinite else (low + high * s) / (1 + s)
        expression = expression.subs(variable, point)
    return expression


def is_inverse(candidate: sympy.Expr, generator: Generator) -> bool:
    """Whether ψ(φ(t)) = t on the whole domain, for a φ that is strictly decreasing."""
    t, middle = _variable(generator, "t"), interior_point(*generator.domain)
    phi, (z,) = to_sympy(generator.phi, t), candidate.free_symbols
    with suppress(NotEstablished):
        from_sympy(candidate)
        back = candidate.subs(z, phi)
        there = enclosure(candidate.subs(z, phi.subs(t, rational(middle))))
        if not (there.is_finite() and abs(there - ball(middle)) < 1e-12):
            return False
        if _is_zero(_on_domain(back - t, generator, t)):
            return True
        # If φ(ψ(z)) = z, the t with ψ(φ(t)) = t form a set that is open and closed in the domain, and hold the middle.
        require_defined(from_sympy(back), *generator.domain)
        inside = all(
            isinstance(end, float) or s * (there - ball(end)) > 0
            for end, s in zip(generator.domain, (1, -1), strict=True)
        )
        return inside and _is_zero(phi.subs(t, candidate) - z)
    return False


def is_antiderivative(candidate: sympy.Expr, generator: Generator) -> bool:
    t = _variable(generator, "t")
    with suppress(NotEstablished):
        formula = from_sympy(candidate)
        require_defined(formula, *generator.domain)
        excess = candidate.diff(t) - to_sympy(generator.phi, t)
        return vanishes(derivative(formula) - generator.phi) or _is_zero(_on_domain(excess, generator, t))
    return False


def _inverse(generator: Generator) -> Iterator[dict[str, sympy.Basic]]:
    z = Symbol("t", real=True)
    x = _variable(generator, "x")
    phi = to_sympy(generator.phi, x)
    candidates = [to_sympy(generator.psi, z)] if generator.psi else sympy.solve(phi - z, x, check=False)
    for candidate in candidates:
        if candidate.free_symbols == {z} and is_inverse(candidate, generator):
            yield {"psi": candidate}
            return


def _real_logarithms(expression: sympy.Expr, generator: Generator) -> sympy.Expr:
    """log(u) for u < 0 differs from log(−u) by a constant. Verification tells whether that was harmless."""
    middle = interior_point(*generator.domain)
    with suppress(NotEstablished):
        expression = expression.replace(sympy.log, lambda u: sympy.log(-u if enclosure(u, middle) < 0 else u))
    return sympy.Add(*(term for term in sympy.Add.make_args(expression) if term.free_symbols))


def _antiderivatives(generator: Generator) -> Iterator[sympy.Expr]:
    t = _variable(generator, "t")
    phi = to_sympy(generator.phi, t)
    if generator.potential:
        yield to_sympy(generator.potential, t)
    yield _real_logarithms(sympy.integrate(phi, t), generator)
    yield _real_logarithms(t * phi - sympy.integrate(sympy.simplify(t * phi.diff(t)), t), generator)


def _limits(name: str, expression: sympy.Expr, generator: Generator) -> Iterator[dict[str, sympy.Basic]]:
    for side, end in enumerate(generator.domain):
        value = sympy.limit(expression, _variable(generator, "t"), rational(end), "+-"[side])
        if value in (sympy.oo, -sympy.oo) or (value.is_number and value.is_real and not value.has(sympy.AccumBounds)):
            yield {f"{name} {side}": value}


def _potential(generator: Generator) -> Iterator[dict[str, sympy.Basic]]:
    for candidate in _antiderivatives(generator):
        if is_antiderivative(candidate, generator):
            yield {"Phi": candidate}
            yield from _limits("Phi_limits", candidate, generator)
            return


def _phi_limits(generator: Generator) -> Iterator[dict[str, sympy.Basic]]:
    return _limits("phi_limits", to_sympy(generator.phi, _variable(generator, "t")), generator)


def _conjugate(generator: Generator, inverse: sympy.Expr, potential: sympy.Expr) -> Iterator[dict[str, sympy.Basic]]:
    """Ψ and S, then Remark 2.2's identities on those very formulas. A dual point is written as φ(y)."""
    x, y, lowest = _variable(generator, "x"), _variable(generator, "y"), Curve(generator).limits[1]
    z = Symbol("z", positive=True) if lowest is not None and lowest >= 0 else Symbol("z", real=True)
    phi = partial(to_sympy, generator.phi)
    psi, big_phi = (sympy.Lambda(tuple(form.free_symbols), form) for form in (inverse, potential))

    def is_zero(expression: sympy.Expr) -> bool:
        return _is_zero(_on_domain(expression.subs(psi(z), y).subs(z, phi(y)), generator, x, y))

    def forms(conjugate: sympy.Expr) -> dict[str, sympy.Basic]:
        return {"Psi": conjugate.subs(z, Symbol("t", real=True)), "S": x * z - big_phi(x) - conjugate}

    conjugate = z * psi(z) - big_phi(psi(z))
    yield forms(conjugate)
    shorter = min(sympy.simplify(conjugate), sympy.expand_log(conjugate), key=sympy.count_ops)
    with suppress(NotEstablished):
        from_sympy(shorter)
        if sympy.count_ops(shorter) < sympy.count_ops(conjugate) and is_zero(shorter - conjugate):
            yield forms(conjugate := shorter)
    inaccuracy = forms(conjugate)["S"]
    swapped = (z - phi(x)) * x - conjugate + conjugate.subs(psi(z), x).subs(z, phi(x))
    identities = {
        "slopes": (inaccuracy.diff(x) - z + phi(x), inaccuracy.diff(z) - x + psi(z)),
        "curve": (inaccuracy.subs(x, y),),
        "mirror": (conjugate.diff(z) - psi(z), inaccuracy - swapped),
    }
    for name, residuals in identities.items():
        if all(map(is_zero, residuals)):
            yield {name: sympy.true}


def closed_forms(generator: Generator, seconds: float = SECONDS) -> ClosedForms:
    """For a generator proved to decrease. What is not found and verified in time is left out."""
    found = gathered([partial(task, generator) for task in (_inverse, _potential, _phi_limits)], seconds)
    if "psi" in found and "Phi" in found:
        found |= gathered([partial(_conjugate, generator, found["psi"], found["Phi"])], seconds / 2)
    psi, potential, conjugate, inaccuracy = (
        formula_text(found[name]) if name in found else None for name in ("psi", "Phi", "Psi", "S")
    )
    phi_limits, potential_limits = (
        {side: found[f"{name} {side}"] for side in (0, 1) if f"{name} {side}" in found}
        for name in ("phi_limits", "Phi_limits")
    )
    return ClosedForms(
        psi, potential, conjugate, inaccuracy, _IDENTITIES.intersection(found), phi_limits, potential_limits
    )
