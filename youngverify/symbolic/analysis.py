"""`phi`: the verdicts on one generator."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial
from math import inf

import sympy
from flint import arb, ctx

from youngverify.algorithms.tail_integrals import tail_decay
from youngverify.kernel.documents import PHI_FORMAT, decreasing_statement
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.generators.curve import Curve, integrable_growth, integral_diverges
from youngverify.kernel.generators.generator import POSITIVE, Generator, bound_text
from youngverify.kernel.json_data import Document
from youngverify.kernel.verdicts import Finding, Verdict, propagate, undecided
from youngverify.solver.presolve.generator_checks import examine_monotonicity, rise_advice
from youngverify.symbolic.argument import KERNEL, SYMPY, Argument, Outcome, Rule, establish
from youngverify.symbolic.bridge import enclosure, formula_text, to_sympy
from youngverify.symbolic.closed_forms import SECONDS, ClosedForms, closed_forms
from youngverify.symbolic.general import General

_OUTSIDE = "It does not apply here, because of the domain"


def _decreasing(generator: Generator) -> Outcome:
    doubt = examine_monotonicity(generator)
    if doubt is None:
        return Verdict.PROVED, {"kind": "decreasing", **generator.document()}
    if doubt.rise:
        points, reason = list(map(bound_text, doubt.rise)), rise_advice(generator, doubt.rise)
        return Verdict.REFUTED, {"kind": "rise", **generator.document(), "points": points, "reason": reason}
    if doubt.is_constant:
        return establish(lambda argument: argument.record_failure("Its derivative vanishes identically.", by=KERNEL))
    return undecided(doubt.reason)


def _shown(limit: arb | float) -> str:
    if isinstance(limit, float):
        return "∞" if limit > 0 else "−∞"
    return str(limit.unique_fmpz()) if limit.is_exact() and limit.is_integer() else limit.str(8, radius=False)


class _Properties:
    """Arguments about a generator that is proved to decrease."""

    def __init__(self, generator: Generator, forms: ClosedForms) -> None:
        self.generator, self.forms, (self.low, self.high) = generator, forms, generator.domain

    @cached_property
    def _proved_limits(self) -> list[arb | float | None]:
        with ctx.workprec(256):
            return Curve(self.generator).limits

    def _limit(self, argument: Argument, side: int) -> arb | float:
        limit, source = self._proved_limits[side], KERNEL
        if (
            limit is None or (isinstance(limit, arb) and limit.contains(0) and not limit.is_zero())
        ) and side in self.forms.phi_limits:
            value, source = self.forms.phi_limits[side], SYMPY
            limit = float(value) if value.is_infinite else enclosure(value)
        end = bound_text(self.generator.domain[side]).replace("inf", "∞")
        if limit is None or (isinstance(limit, arb) and not limit.is_finite()):  # NaN would pass for ∞ below
            raise NotEstablished(f"the limit of φ at {end} was not found")
        argument.record(f"As t → {end}, φ(t) → {_shown(limit)}.", by=source)
        return limit

    def paper_class(self, argument: Argument) -> None:
        if self.generator.domain != POSITIVE:
            argument.record_failure(f"The domain is {self.generator.domain_text}, not t > 0.", by=KERNEL)
        elif self._limit(argument, 0) != inf:
            argument.record_failure("So φ is bounded above.", by=KERNEL)
        elif not isinstance(end := self._limit(argument, 1), arb) or not end.is_zero():
            argument.refute(bool(end < 0 or end > 0), "So φ does not fall to 0.", by=KERNEL)

    def _directly(
        self, argument: Argument, needs: set[str], sentence: str, general: Callable[[Argument], None]
    ) -> bool:
        if needs <= self.forms.verified:
            argument.record(f"On the closed forms, {sentence}")
            return True
        argument.conclude("The closed forms do not settle this, but the argument for every decreasing φ applies.")
        general(argument)
        return False

    def remark_i(self, argument: Argument) -> None:
        if self._directly(argument, {"slopes"}, "∂S/∂x = z − φ(x) and ∂S/∂z = x − ψ(z).", General().remark_i):
            argument.conclude("Both are strictly increasing, because φ and ψ decrease.", Rule.INVERSE, Rule.CONVEX)

    def remark_ii(self, argument: Argument) -> None:
        if self._directly(argument, {"slopes", "curve"}, "S and ∂S/∂x vanish where z = φ(x).", General().remark_ii):
            argument.conclude("∂S/∂x is strictly increasing, so S > 0 at every other x.", Rule.CONVEX, Rule.TANGENT)

    def remark_iii(self, argument: Argument) -> None:
        if not self.low <= 0 < self.high:
            raise NotEstablished(f"{_OUTSIDE}: x cannot tend to 0+")
        if self.low < 0:
            argument.record_failure(f"{_OUTSIDE}: 0 lies inside it, so ∂S/∂x tends to the finite z − φ(0).", by=KERNEL)
        elif self._limit(argument, 0) != inf:
            argument.record_failure("So ∂S/∂x = z − φ(x) has a finite limit.", by=KERNEL)
        elif self._directly(argument, {"slopes"}, "∂S/∂x = z − φ(x).", General().remark_iii):
            argument.conclude("So it tends to −∞.")

    def _psi_is_unbounded_at_zero(self, argument: Argument) -> bool:
        top, bottom = self._limit(argument, 0), self._limit(argument, 1)
        if top <= 0 or bottom > 0:
            raise NotEstablished(f"{_OUTSIDE} of ψ: z cannot tend to 0+")
        if not (top > 0 and bottom <= 0 and (bottom < 0 or bottom == 0)):
            raise NotEstablished("it is not known where 0 lies in the range of φ")
        argument.rules.add(Rule.INVERSE)
        if bottom < 0:
            argument.conclude("So 0 lies inside the domain of ψ, not at its end as the paper assumes.")
        return bool(bottom == 0 and self.high == inf)

    def remark_iv(self, argument: Argument) -> None:
        if not self._psi_is_unbounded_at_zero(argument):
            argument.record_failure(f"{_OUTSIDE}: ψ(0+) is finite, and so is the limit of ∂S/∂z = x − ψ(z).", by=KERNEL)
        elif self._directly(argument, {"slopes"}, "∂S/∂z = x − ψ(z).", General().remark_iv):
            argument.conclude("As z → 0+, ψ(z) → ∞, so it tends to −∞.")

    def remark_v(self, argument: Argument) -> None:
        if self._limit(argument, 0) != inf:
            raise NotEstablished(f"{_OUTSIDE} of ψ: φ is bounded above, so z cannot tend to ∞")
        if self._directly(argument, {"slopes"}, "∂S/∂z = x − ψ(z).", General().remark_v):
            argument.conclude(
                "It increases, and is positive beyond z = φ(x). So S tends to ∞.", Rule.CONVEX, Rule.TANGENT
            )

    def remark_vi(self, argument: Argument) -> None:
        self._directly(
            argument, {"mirror"}, "Ψ′ = ψ, and Definition 2.1 for ψ at (z, x) gives the same S.", General().remark_vi
        )

    def _area(self, argument: Argument, side: int, diverges: bool | None) -> None:
        where = ("near 0", "towards ∞")[side]
        if diverges is not None:
            argument.record(f"{where.capitalize()}, |φ| is compared with a power of t.", Rule.COMPARISON, by=KERNEL)
        elif side in self.forms.Phi_limits:
            diverges = bool(self.forms.Phi_limits[side].is_infinite)
            argument.record(f"{where.capitalize()}, Φ tends to {self.forms.Phi_limits[side]}.", Rule.FUNDAMENTAL)
        else:
            raise NotEstablished(f"neither a comparison nor a closed form settles the integral of φ {where}")
        argument.conclude(f"So the integral of φ {where} {'diverges' if diverges else 'converges'}.")
        argument.verdict = Verdict.PROVED if diverges else Verdict.REFUTED

    def p2_always(self, argument: Argument) -> None:
        if not self._psi_is_unbounded_at_zero(argument):
            argument.record_failure("ψ is bounded near 0+, so its integral there converges.", by=KERNEL)
            return
        decay = tail_decay(self.generator)
        self._area(argument, 1, None if decay is None else decay == 1)
        argument.conclude("The integral of ψ near 0 does the same.", Rule.AREA)

    def d2_always(self, argument: Argument) -> None:
        if not self.low <= 0 < self.high:
            raise NotEstablished(f"{_OUTSIDE}: φ is not defined near 0+")
        if self.low < 0:
            argument.record_failure("φ is continuous at 0, so its integral there converges.", by=KERNEL)
            return
        converges = integrable_growth(self.generator, 0) is not None
        self._area(argument, 0, False if converges else True if integral_diverges(self.generator, 0) else None)


_CLAIMS: dict[str, tuple[str, Callable[[_Properties, Argument], None]]] = {
    "paper-class": ("φ falls from ∞ to 0 on t > 0", _Properties.paper_class),
    "remark-2.2-i": ("S is strictly convex in x and in z", _Properties.remark_i),
    "remark-2.2-ii": ("S ≥ 0, with equality just where x = ψ(z)", _Properties.remark_ii),
    "remark-2.2-iii": ("∂S/∂x → −∞ as x → 0+", _Properties.remark_iii),
    "remark-2.2-iv": ("∂S/∂z → −∞ as z → 0+", _Properties.remark_iv),
    "remark-2.2-v": ("S → ∞ as z → ∞", _Properties.remark_v),
    "remark-2.2-vi": ("S for φ at (x, z) equals S for ψ at (z, x)", _Properties.remark_vi),
    "p2-always": ("the integral of ψ diverges at 0, so P2 holds from every start", _Properties.p2_always),
    "d2-always": ("the integral of φ diverges at 0, so D2 holds from every start", _Properties.d2_always),
}


def analyse(generator: Generator, prefix: str = "", seconds: float = SECONDS) -> Document:
    """The document of `phi`. `prefix` keeps the ids of several generators apart in one report."""
    first = Finding(f"{prefix}decreasing", decreasing_statement(generator), *_decreasing(generator))
    findings, decreases = [first], first.verdict == Verdict.PROVED
    forms = closed_forms(generator, seconds) if decreases else ClosedForms()
    properties = _Properties(generator, forms)
    for name, (statement, argue) in _CLAIMS.items():
        if decreases:
            outcome = establish(partial(argue, properties))
        elif name == "paper-class" and first.verdict == Verdict.REFUTED:
            outcome = establish(lambda argument: argument.record_failure("φ is not decreasing.", by=KERNEL))
        else:
            outcome = undecided(f"it needs a strictly decreasing φ, and that is {first.verdict}")
        about = {"applies": False} if _OUTSIDE in str(outcome[1]) else {}
        findings.append(Finding(prefix + name, statement, *outcome, uses=(first.id,), about=about))
    formula = generator.name
    with suppress(ValueError):  # Python refuses to print a very long integer
        formula = formula_text(to_sympy(generator.phi, sympy.Symbol("t")))
    return {
        "format": PHI_FORMAT,
        "name": generator.name,
        "phi": formula,
        "domain": list(map(bound_text, generator.domain)),
        **{name: getattr(forms, name) for name in ("psi", "Phi", "Psi", "S")},
        "claims": [finding.entry() for finding in propagate(findings)],
    }
