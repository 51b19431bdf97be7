"""What a theorem says: its variables, its hypotheses at their steps, and its conclusion."""

from collections.abc import Iterator
from typing import NamedTuple

from youngverify.coq.terms import Step, Terms, outside_sums
from youngverify.kernel.logic.language.kinds import DUAL, FUNCTION, NUMBER, PRIMAL, SET, Name, name_of, side_of
from youngverify.kernel.logic.language.syntax import Node, Op, Predicate
from youngverify.kernel.logic.language.theorem import Line

_TYPES = {NUMBER: "R", PRIMAL: "vector", DUAL: "vector", FUNCTION: "vector -> R", SET: "vector -> Prop"}


class Divisor(NamedTuple):
    """A denominator in a line.

    It divides in each term of the sum, if there is one, and wherever the exponent is negative, if there is one.
    """

    node: Node
    exponent: Node | None
    total: Node | None


class Citable(NamedTuple):
    """A line in Coq's context. It takes a step and that many proofs about it, and gives its divisors first."""

    name: str
    line: Line
    conditions: int = 0
    divisors: tuple[Divisor, ...] = ()


def divisors_of(line: Line) -> tuple[Divisor, ...]:
    """A line on scalars alone says that what divides in it is not 0. Inner divisors come first."""
    found = (each for node in line.assertions if line.is_range for each in _divisors(node, None))
    return tuple(dict.fromkeys(found))


def _divisors(node: Node, total: Node | None) -> Iterator[Divisor]:
    for part in outside_sums(node):
        if part.op == Op.SUM:
            yield from _divisors(part.args[1], part)
        elif part.op == Op.INVERSE and part.args[0].op != Op.NUMBER:
            yield Divisor(part.args[0], None, total)
        elif part.op == Op.POWER and min(part.args[1].numbers) < 0:
            yield Divisor(part.args[0], part.args[1] if part.args[1].numbers[0] else None, total)


def _domain(name: Name) -> str:
    """The start of a name's type: a sequence is a function of the step."""
    return "Z -> " if name[1] else ""


def nonzero(terms: Terms, divisor: Divisor, step: Step) -> str:
    node, exponent, total = divisor
    if total is not None:
        i, end = terms.names.bound("i"), step.text(*total.args[0].numbers)
        inner = nonzero(terms, Divisor(node, exponent, None), Step(i))
        return f"(forall {i}, ({total.numbers[0]} <= {i} < {end})%Z -> {inner})"
    text = f"{terms.term(node, NUMBER, step)} <> 0"
    return text if exponent is None else f"(({step.text(*exponent.numbers)} < 0)%Z -> {text})"


def conjunction(terms: Terms, known: Citable, step: Step) -> str:
    parts = [nonzero(terms, divisor, step) for divisor in known.divisors]
    return " /\\ ".join(parts + [terms.assertion(node, step) for node in known.line.assertions])


def at_each_step(terms: Terms, known: Citable, conditions: list[str]) -> str:
    j = terms.names.bound("j")
    guards = "".join(f"({condition})%Z -> " for condition in conditions)
    return (f"forall {j}, " if conditions else "") + guards + conjunction(terms, known, Step(j))


class Statement:
    """The text of one theorem: its binders, its hypotheses and its conclusion."""

    def __init__(self, terms: Terms) -> None:
        self._terms, self._theorem, self._names = terms, terms.theorem, terms.names
        theorem = terms.theorem
        self.k = Step(self._names.bound("k")) if theorem.goal.is_stepped else Step("", theorem.start)
        high, fixed = theorem.horizon
        self._horizon = str(fixed) if high is None else self.k.text(1, high)
        if high is not None and theorem.start + high < fixed:
            self._horizon = f"Z.max {fixed} ({self._horizon})"
        self.smoothness: dict[Name, str] = {("h", False): "gradient_h"}
        self.rows: dict[Name, str] = {}
        self.hypotheses: dict[int, Citable] = {}
        self._binders = [*self._variables(), *self._matrices(), *self._standing(), *self._given()]

    def text(self, name: str) -> str:
        goal = self._terms.assertion(self._theorem.goal.assertions[0], self.k)
        return "\n    ".join([f"Theorem {name} {{setting : Setting}}", *self._binders]) + f" :\n  {goal}."

    def conditions(self, first: int, reach: int | None) -> list[str]:
        j = Step(self._names.bound("j"))
        return [f"{first} <= {j.text()}"] + ([] if reach is None else [f"{j.text(1, reach)} <= {self._horizon}"])

    def _variables(self) -> Iterator[str]:
        groups: dict[str, list[str]] = {}
        for name, kind in self._theorem.kinds.items():
            if name != ("h", False):
                groups.setdefault(_domain(name) + _TYPES[kind], []).append(self._names.of(name))
                if name in self._theorem.smooth:
                    groups.setdefault(_domain(name) + "vector -> vector", []).append(self._names.gradient(name))
        if groups:
            yield " ".join(f"({' '.join(names)} : {kind})" for kind, names in groups.items())
        if self.k.variable:
            yield f"({self.k.variable} : Z) (start'0 : ({self._theorem.start} <= {self.k.variable})%Z)"

    def _matrices(self) -> Iterator[str]:
        lines = (self._theorem.goal, *self._theorem.hypotheses)
        nodes = [
            node for line in lines for node in line.assertions if node.op in (Predicate.SUBSPACE, Predicate.FEASIBLE)
        ]
        matrices = dict.fromkeys(name_of(node.args[1]) for node in nodes if node.op == Predicate.SUBSPACE)
        if nodes:
            yield "(A : list vector)"
        if any(text[0] in "Bb" for text, _ in matrices):
            yield "(B : list vector) (spans'0 : spans_null B A)"
        for side in dict.fromkeys(side_of(node) for node in nodes if node.op == Predicate.FEASIBLE):
            yield f"({self._terms.base(side)} : vector)"
        for place, name in enumerate((name for name in matrices if name[0].islower()), 1):
            row, self.rows[name] = self._names.row(name), f"row'{place}"
            within = self._always(name, f"In {row}{{}} {name[0][0].upper()}")
            yield f"({row} : {_domain(name)}vector) ({self.rows[name]} : {within})"

    def _always(self, name: Name, pattern: str) -> str:
        j = self._names.bound("j")
        return f"forall {j}, {pattern.replace('{}', f'[{j}]')}" if name[1] else pattern.replace("{}", "")

    def _standing(self) -> Iterator[str]:
        """What the claim takes for granted: that the points and the gradients of which it speaks exist."""
        theorem = self._theorem
        for place, name in enumerate((name for name in theorem.kinds if name in theorem.in_domain), 1):
            inside = "inside" if theorem.kinds[name] == PRIMAL else "inside_dual"
            yield f"(domain'{place} : {self._always(name, f'{inside} {self._names.of(name)}{{}}')})"
        for place, name in enumerate(sorted(theorem.smooth - {("h", False)}), 1):
            self.smoothness[name] = f"smooth'{place}"
            pattern = f"gradient {self._names.of(name)}{{}} {self._names.gradient(name)}{{}}"
            yield f"({self.smoothness[name]} : {self._always(name, pattern)})"

    def _steps_of(self, line: Line) -> list[str]:
        j = self._names.bound("j")
        conditions = self.conditions(line.first, self._theorem.reach(line))
        if line.known_up_to is not None and line.is_range:  # later on it might say that 0 is not 0
            conditions.append(f"{j} <= {line.known_up_to}")
        return conditions + [f"{j} <> {gap}" for gap in sorted(line.gaps)]

    def _given(self) -> Iterator[str]:
        for place, line in enumerate(self._theorem.hypotheses):
            if line.assertions:
                conditions = self._steps_of(line) if line.is_stepped else []
                known = self.hypotheses[place] = Citable(f"given'{place + 1}", line, len(conditions), divisors_of(line))
                yield f"({known.name} : {at_each_step(self._terms, known, conditions)})"
