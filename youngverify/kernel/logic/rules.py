"""A rule of inference, written in the claim language, and what it says once its variables have values."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from youngverify.kernel.errors import require
from youngverify.kernel.logic.language import forms
from youngverify.kernel.logic.language.forms import Assertion, Form, H, Index, Item, Tag
from youngverify.kernel.logic.language.kinds import DUAL, NUMBER, PRIMAL, Kind
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import Ratio, Variables
from youngverify.kernel.logic.language.reading import read_claim
from youngverify.kernel.logic.language.syntax import Node, Op
from youngverify.kernel.logic.language.theorem import Line, Theorem

NO_STEP = Index(False, 0)  # a rule has no indices, so any step reads it alike
Values: TypeAlias = Mapping[str, Form]


class Variable(NamedTuple):
    """What a name in a rule may stand for. As in a claim, that follows from where the name stands."""

    kind: Kind
    is_point: bool = False  # one point of the domain, and not any vector
    is_smooth: bool = False  # a function that has a gradient


@dataclass(frozen=True, eq=False)
class Rule:
    """A rule of inference, written in the claim language.

    Whatever its names stand for, the `premises` imply what it `gives`. Each of those lines is one assertion.

    If it has a `new` name, then some vector of that name exists for which the conclusion holds. `reason` is for
    readers. In it `{f}` is the value of f, and `{why}` says where the first premise comes from.
    """

    name: str
    premises: Sequence[str]
    gives: str
    reason: str = ""
    new: str = ""

    @cached_property
    def theorem(self) -> Theorem:
        """The premises and then the conclusion, read together as the hypotheses of a claim."""
        theorem = read_claim("0 = 0", [*self.premises, self.gives])
        is_plain = not theorem.is_stepped and all(len(line.assertions) == 1 for line in theorem.hypotheses)
        require(is_plain, f"each line of the rule {self.name} must be one assertion, with no index and no sum")
        require(not theorem.namesakes, f"the rule {self.name} has one name for a point and a row")
        if self.new:
            name, *premises = (self.new, False), *theorem.hypotheses[:-1]
            is_vector = theorem.kinds.get(name) in (PRIMAL, DUAL) and name not in theorem.in_domain
            is_new = all(self.new not in names_in(line) for line in premises)
            require(is_vector and is_new, f"what the rule {self.name} brings in must be a vector that no premise has")
        return theorem

    @property
    def premise_lines(self) -> Sequence[Line]:
        return self.theorem.hypotheses[:-1]

    @property
    def conclusion(self) -> Line:
        return self.theorem.hypotheses[-1]

    @cached_property
    def variables(self) -> Mapping[str, Variable]:
        """The rule's variables, by name.

        In the order in which they first stand. h, A, P and D are the claim's own, and are no variables.
        """
        theorem, found = self.theorem, {}
        for text in (text for line in theorem.hypotheses for text in names_in(line)):
            if (name := (text, False)) in theorem.kinds:
                found[text] = Variable(theorem.kinds[name], name in theorem.in_domain, name in theorem.smooth)
            else:
                found[text] = Variable(Kind.ROW)
        return found

    def reader(self, values: Values, on_divisor: Callable[[Ratio], None]) -> Reader:
        return _RuleReader(self.theorem, values, on_divisor)

    def instance(self, claim: Theorem, values: Values, on_divisor: Callable[[Ratio], None]) -> list[Assertion]:
        """The premises and then the conclusion, for values of the right kinds."""
        for name, variable in self.variables.items():
            require_fit(claim, name, variable, values[name])
        reader = self.reader(values, on_divisor)
        return [reader.line(line, NO_STEP)[0] for line in self.theorem.hypotheses]


def names_in(line: Line) -> list[str]:
    """The variables in one line of a rule."""
    nodes = (node for tree in line.assertions for node in tree.walk() if node.op in (Op.NAME, Op.MATRIX))
    return list(dict.fromkeys(node.text for node in nodes if node.text not in (H.text, "A", "B")))


def point_in(variable: Variable, value: Form) -> Item:
    """The primal point that the value of a point is, or for a dual one, ψ of it."""
    return value.item if variable.kind == PRIMAL else forms.psi(value)


def require_fit(claim: Theorem, name: str, variable: Variable, value: Form) -> None:
    """Returns only when the value may stand for the variable.

    A rule takes for granted that its points lie in the domain and that its gradients exist. The claim must too.
    """
    if variable.is_point:
        point = point_in(variable, value)
        named = point.parts[0] if point.tag == Tag.PSI else point
        require(named.tag == Tag.NAME and named.name in claim.in_domain, f"{name} is not known to lie in the domain")
    if variable.is_smooth:
        require({function.name for function in value} <= claim.smooth, f"{name} is not known to have a gradient")
    if variable.kind == NUMBER:
        require(value.is_scalar, f"{name} is not a scalar")
    if variable.kind == Kind.ROW:
        require(value.item.text[0] == name[0], f"{name} is not a row of {name[0].upper()}")


class _RuleReader(Reader):
    """A reader for which each variable of a rule stands for its value."""

    def __init__(self, rule: Theorem, values: Values, on_divisor: Callable[[Ratio], None]) -> None:
        super().__init__(rule, Variables[Item]().__getitem__, on_divisor)
        self._values = values

    def name(self, node: Node, step: Index) -> Form:
        return Form.of(H) if node.text == H.text else self._values[node.text]
