"""An argument whose every step is computed, with the short list of textbook rules that it may lean on."""

from collections.abc import Callable
from enum import StrEnum

import sympy

from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.json_data import Document
from youngverify.kernel.verdicts import Verdict, undecided

Outcome = tuple[Verdict, Document]
SYMPY, KERNEL = "sympy", "the kernel"


class Rule(StrEnum):
    FUNDAMENTAL = "a continuous function has an antiderivative, whose differences are its integrals"
    STIELTJES = "a Stieltjes integral along a continuous monotone function allows substitution and integration by parts"
    INVERSE = "a continuous strictly decreasing function has such an inverse, with the limits swapped"
    CONVEX = "a function whose derivative is strictly increasing is strictly convex"
    TANGENT = "a strictly convex function lies strictly above each tangent, but for the point of contact"
    COMPARISON = "an improper integral converges or diverges with a power of t that bounds it"
    AREA = "the area under a decreasing curve is the same whichever axis one integrates along"
    INDUCTION = "induction on the natural numbers"


def text(expression: sympy.Basic) -> str:
    return (
        sympy.sstr(expression)
        .replace("**", "^")
        .replace("*", "·")
        .replace("-", "−")
        .replace("oo", "∞")
        .replace("pi", "π")
        .replace(".T", "ᵀ")
    )


class Argument:
    """Collects the sentences of the steps that went through. A step that does not raises NotEstablished."""

    def __init__(self) -> None:
        self.verdict = Verdict.PROVED
        self.lines: list[str] = []
        self.rules: set[Rule] = set()
        self.trusts: set[str] = set()

    def step(self, holds: object, sentence: str, *rules: Rule, by: str = SYMPY) -> None:
        """Only a plain true counts: sympy answers None when it cannot tell."""
        require(holds is True or holds is sympy.true, f"this step did not go through: {sentence}")
        self.record(sentence, *rules, by=by)

    def record(self, sentence: str, *rules: Rule, by: str = SYMPY) -> None:
        """A fact that the caller has just computed and branched on."""
        self.conclude(sentence, *rules)
        self.trusts.add(by)

    def record_failure(self, sentence: str, by: str = SYMPY) -> None:
        """Such a fact that makes the statement false."""
        self.record(sentence, by=by)
        self.verdict = Verdict.REFUTED

    def refute(self, holds: object, sentence: str, *rules: Rule, by: str = SYMPY) -> None:
        self.step(holds, sentence, *rules, by=by)
        self.verdict = Verdict.REFUTED

    def conclude(self, sentence: str, *rules: Rule) -> None:
        """What the rules make of the steps so far."""
        self.lines.append(sentence)
        self.rules.update(rules)


def establish(argue: Callable[[Argument], object]) -> Outcome:
    argument = Argument()
    try:
        argue(argument)
        require(argument.trusts, "the argument computed nothing")
    except NotEstablished as reason:
        return undecided(str(reason))
    rules = [rule.value for rule in Rule if rule in argument.rules]
    evidence = {"kind": "symbolic", "trusts": sorted(argument.trusts), "rules": rules, "lines": argument.lines}
    return argument.verdict, evidence
