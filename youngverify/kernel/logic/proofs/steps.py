"""The check that an assertion follows: from a cited line, or by a rule from premises that follow in turn."""

from collections.abc import Callable, Sequence

from youngverify.kernel import limits
from youngverify.kernel.errors import NotEstablished, brief, require
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.forms import Assertion, Comparison, Form, Index, Item, Membership, Relation
from youngverify.kernel.logic.language.kinds import NUMBER, SET, Kind
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import Ratio, Variables
from youngverify.kernel.logic.language.signs import NOUGHT, SIGNS, Signs
from youngverify.kernel.logic.language.syntax import Predicate
from youngverify.kernel.logic.language.theorem import Theorem
from youngverify.kernel.logic.proofs.derivation import Applied, Citation, Cited, New, Source, Summed, Use, Written
from youngverify.kernel.logic.rules import Rule
from youngverify.kernel.logic.theories import RULES

Offer = tuple[Source, Assertion]


class Scope:
    """All that the steps of one branch of one case may speak of, and may rest on.

    Their texts are read at the step `k`, for every k ≥ `least`. `cite` refuses a line that need not hold there.
    """

    def __init__(
        self,
        theorem: Theorem,
        variables: Variables[Item],
        signs: Signs,
        k: Index,
        least: int,
        cite: Callable[[Document], Citation],
    ) -> None:
        self._theorem, self._variables, self._signs = theorem, variables, signs
        self._k, self._least, self._cite = k, least, cite
        self._new: dict[str, Assertion] = {}
        self.reader = Reader(theorem, variables.__getitem__, signs.require_nonzero, least)

    def scalar(self, text: str) -> Written[Ratio]:
        form = self._form(text, NUMBER)
        require(form.is_scalar, f"{brief(text)} is not a scalar")
        return Written(text, form.scalar)

    def comparison(self, text: str) -> Written[Comparison]:
        [found] = self.reader.line(self._theorem.line(text), self._k)
        if not isinstance(found, Comparison):
            raise NotEstablished(f"{brief(text)} is not a comparison")
        return Written(text, found)

    def _form(self, text: str, kind: Kind) -> Form:
        if kind == Kind.ROW:
            [node] = self._theorem.line(f"0 in row({text})").assertions
            require(node.op == Predicate.SUBSPACE, f"{brief(text)} is not a row")
            return self.reader.name(node.args[1], self._k)
        if text == "0" and kind != SET:
            return Form()
        return self.reader.form(self._theorem.expression(text, kind), self._k)

    def introduce(self, step: Document) -> Applied:
        """Gives a new name to a vector that exists by some rule. Nothing that the rule rests on may mention it."""
        rule = _rule_of(step)
        require(rule.new, f"the rule {rule.name} brings in nothing new")
        name = step["with"][rule.new]
        offers = self._offers(step["from"], 1)
        for other, variable in rule.variables.items():
            if other != rule.new:
                self._form(step["with"][other], variable.kind)  # which fails if it has the new name
        self._theorem = self._theorem.with_points([name], rule.variables[rule.new].kind)
        self.reader = Reader(self._theorem, self._variables.__getitem__, self._signs.require_nonzero, self._least)
        applied, self._new[name] = self._apply(rule, step, offers)
        return applied

    def use(self, wanted: Assertion, step: Document, what: str) -> Use:
        """Returns only if the step gives the assertion."""
        [offers] = self._offers([step], 0)
        how = f"by the rule {brief(step['rule'])}" if "rule" in step else "from what is cited"
        return self._use(wanted, offers, f"{what} does not follow {how}")

    def use_sum(self, wanted: Assertion, step: Document, summed: Comparison) -> Use:
        """Returns only if the step's rule gives the assertion from that comparison alone."""
        offer = self._apply(_plain_rule_of(step), step, [[(Summed(), summed)]])
        return self._use(wanted, [offer], f"the statement does not follow by the rule {brief(step['rule'])}")

    def _offers(self, steps: Sequence[Document], depth: int) -> list[list[Offer]]:
        """For each step, the assertions that it gives. A cited line may have several."""
        require(depth < limits.NESTING, "the steps are nested too deeply")
        found: list[list[Offer]] = []
        for step in steps:
            if "rule" in step:
                found.append([self._apply(_plain_rule_of(step), step, self._offers(step["from"], depth + 1))])
            elif "new" in step:
                require(step["new"] in self._new, f"{brief(step['new'])} has not been brought in")
                found.append([(New(step["new"]), self._new[step["new"]])])
            else:
                citation = self._cite(step)
                assertions = self.reader.line(citation.line, citation.step)
                found.append([(Cited(citation, position), each) for position, each in enumerate(assertions)])
        return found

    def _apply(self, rule: Rule, step: Document, offers: Sequence[Sequence[Offer]]) -> tuple[Applied, Assertion]:
        """Each premise takes the next of the offers, unless it compares scalars alone."""
        texts = dict(step["with"])
        require(texts.keys() == rule.variables.keys(), f"the rule {rule.name} has other variables")
        values = {name: self._form(texts[name], variable.kind) for name, variable in rule.variables.items()}
        *wanted, conclusion = rule.instance(self._theorem, values, self._signs.require_nonzero)
        waiting, premises = list(offers), list[Use | Comparison]()
        for line, premise in zip(rule.premise_lines, wanted, strict=True):
            missing = f"the rule {rule.name} needs the premise {brief(line.text)}"
            if line.is_range and isinstance(premise, Comparison):
                require(self._signs.of(premise.excess.scalar) <= SIGNS[premise.relation], missing)
                premises.append(premise)
            else:
                require(waiting, missing)
                premises.append(self._use(premise, waiting.pop(0), missing))
        require(not waiting, f"the rule {rule.name} has fewer premises")
        return Applied(rule, texts, values, premises), conclusion

    def _use(self, wanted: Assertion, offers: Sequence[Offer], otherwise: str) -> Use:
        for source, offered in offers:
            if offered == wanted:
                return Use(source, False, Form())
            if isinstance(wanted, Comparison) and wanted.relation == Relation.EQUAL:
                if offered == Comparison(-wanted.excess, Relation.EQUAL):
                    return Use(source, True, Form())
            elif isinstance(wanted, Membership) and isinstance(offered, Membership) and _are_zeros(wanted, offered):
                for is_turned, vector in ((False, wanted.vector), (True, -wanted.vector)):
                    dropped = offered.vector - vector
                    if all(self._signs.of(coefficient) <= NOUGHT for coefficient in dropped.values()):
                        return Use(source, is_turned, dropped)
        raise NotEstablished(otherwise)


def _are_zeros(one: Membership, other: Membership) -> bool:
    return one.matrix is None and other.matrix is None and one.side == other.side


def _rule_of(step: Document) -> Rule:
    require(step["rule"] in RULES, f"there is no rule {brief(step['rule'])}")
    return RULES[step["rule"]]


def _plain_rule_of(step: Document) -> Rule:
    """The conclusion of a rule with a new name holds of some vector, and not of whichever the step may choose."""
    rule = _rule_of(step)
    require(not rule.new, f"the rule {rule.name} needs a new name of its own")
    return rule
