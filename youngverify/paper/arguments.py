"""The arguments for the statements that the claim language cannot hold."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import sympy
from sympy import log

from youngverify.algorithms import conditions
from youngverify.kernel.verdicts import Finding, Verdict
from youngverify.paper import example
from youngverify.symbolic.argument import KERNEL, Argument, Rule
from youngverify.symbolic.general import General
from youngverify.symbolic.special_cases import alpha, area_under_psi, divergence_formula, t, u, v

_SUM = "dot(p, q)"


def induction(
    argument: Argument, proved: Mapping[str, Finding], base: str, steps: Sequence[tuple[str, str]], start: Sequence[str]
) -> None:
    """Checks that the claims fit together as an induction on the invariant that the base case states.

    Each pair in `steps` is an induction step and the claim about one step of the algorithm that it rests on.
    That claim reads "old value = term + new value", and its hypotheses define the step.
    """
    invariant = proved[base].statement
    left, old_value = invariant.split(f" = {_SUM} + ")
    is_base = proved[base].verdict == Verdict.PROVED and proved[base].given == (f"{_SUM} = 0", *start)
    argument.step(is_base, f"Before any step the sum is empty, and {invariant}.", by=KERNEL)
    for name, one_step in steps:
        before, _, after = proved[one_step].statement.partition(" = ")
        fits = before == old_value and proved[name].given == (invariant, *proved[one_step].given)
        fits = fits and proved[name].statement == f"{left} = {_SUM} + {after}"
        sentence = f"If that holds before a step, then after it {proved[name].statement}."
        argument.step(fits and proved[name].verdict == Verdict.PROVED, sentence, Rule.INDUCTION, by=KERNEL)


def example_6_1(argument: Argument) -> None:
    area_under_psi(argument, example.instance("ẑ₁").generator, sympy.pi)
    found = {start: conditions.evaluate(example.instance(start)) for start in example.NAMES}
    p1_fails = all(each.holds["P1"] is False for each in found.values())
    argument.step(p1_fails, "Each row of A has entries of both signs, so P1 fails.", by=KERNEL)
    for start, printed in (("ẑ₁", True), ("ẑ₂", False)):
        gap, threshold = (f"{float(value):.9g}" for value in (found[start].gap, found[start].thresholds["P2"]))
        outcome = f"below {threshold}, so P2 holds" if printed else f"above {threshold}, so P2 fails"
        argument.step(found[start].holds["P2"] is printed, f"S(x̂, {start}) = {gap} lies {outcome}.", by=KERNEL)


def arguments(proved: Mapping[str, Finding]) -> dict[str, Callable[[Argument], object]]:
    """`proved` holds the findings on claims.toml."""
    general = General()
    return {
        "definition-2.1": general.definition_2_1,
        "definition-2.3": general.definition_2_3,
        "bregman-link": general.bregman_link,
        **{f"remark-2.2-{part}": getattr(general, f"remark_{part}") for part in ("i", "ii", "iii", "iv", "v", "vi")},
        "case-kl": partial(divergence_formula, phi=-log(t) - 1, formula=u * log(u / v) - u + v),
        "case-itakura-saito": partial(divergence_formula, phi=1 / t, formula=log(v / u) - u / v - 1),
        "case-itakura-saito-repaired": partial(divergence_formula, phi=1 / t, formula=log(v / u) + u / v - 1),
        "case-alpha": partial(
            divergence_formula,
            phi=t ** (alpha - 1),
            formula=(v**alpha - u**alpha + alpha * v ** (alpha - 1) * (u - v)) / alpha,
        ),
        "lemma-3.1-symbolic": general.lemma_3_1,
        "corollary-3.3-residual": general.corollary_3_3_residual,
        "p2-is-weaker": general.p2_is_weaker,
        "theorem-5.1-telescoping": partial(
            induction,
            proved=proved,
            base="theorem-5.1-telescoping-base",
            steps=[(f"theorem-5.1-telescoping-{side}", f"theorem-5.1-{side}-step") for side in ("primal", "dual")],
            start=["x0 = x_hat", "z0 = z_hat"],
        ),
        "example-6.1": example_6_1,
    }
