"""A claim at one k, with numbers for the scalars that multiply. The other scalars stay unknowns, as terms do."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from youngverify.kernel.errors import require
from youngverify.kernel.logic.language.forms import UNIT, Assertion, Form, Index, Item, Tag
from youngverify.kernel.logic.language.kinds import FUNCTION, NUMBER, PRIMAL, Name, name_of
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import Ratio
from youngverify.kernel.logic.language.syntax import GENERATOR, Node, Op
from youngverify.kernel.logic.language.theorem import Line, Theorem, has_term
from youngverify.prover.refute.piecewise.work import Work


def statements(theorem: Theorem, k: int) -> Iterator[tuple[Line, Index]]:
    """Each assumed assertion as a line of its own, with its step."""
    for line in theorem.hypotheses:
        for node in line.assertions:
            single = replace(line, assertions=(node,))
            yield from ((single, Index(False, step)) for step in theorem.steps(line, theorem.run_length(k)))


def last_index(theorem: Theorem, k: int) -> int:
    """The largest that a counterexample at k has to give."""
    ahead = [(line.span.high or 0) - theorem.reach(line) for line in theorem.hypotheses]
    return theorem.run_length(k) - 1 + max([0, *ahead])


def additive_scalars(theorem: Theorem) -> frozenset[Name]:
    """Scalars that a linear program can choose together with the functions. Sequences get the first turn."""
    trees = [node for line in (theorem.goal, *theorem.hypotheses) for node in line.assertions]
    chosen = frozenset[Name]()

    def names_any(node: Node, names: frozenset[Name]) -> bool:
        return any(part.op == Op.NAME and name_of(part) in names for part in node.walk())

    def is_scalar(node: Node) -> bool:
        return all(theorem.kinds[name_of(part)] == NUMBER for part in node.walk() if part.op == Op.NAME)

    def is_linear(node: Node, names: frozenset[Name]) -> bool:
        if node.op in (Op.INVERSE, Op.POWER) or node.text == "!=":
            return not names_any(node, names)
        if node.op == Op.MUL and names_any(node, names):
            return sum(names_any(arg, names) or not is_scalar(arg) for arg in node.args) == 1
        return True

    for name in sorted((name for name, kind in theorem.kinds.items() if kind == NUMBER), key=lambda n: not n[1]):
        if all(is_linear(node, chosen | {name}) for tree in trees for node in tree.walk()):
            chosen |= {name}
    return chosen


def _require_nonzero(divisor: Ratio) -> None:
    require(bool(divisor), "a denominator is 0")


class RunReader(Reader):
    """A reader that takes numbers for the scalars that multiply, and notes the names that it meets."""

    def __init__(self, theorem: Theorem, additive: frozenset[Name], scalars: Callable[[Item], Ratio], work: Work):
        super().__init__(theorem, scalars, _require_nonzero)
        self.theorem, self.additive, self.work = theorem, additive, work
        self.unknowns: dict[Item, None] = {}  # the additive scalars that were met
        self.functions: dict[Item, None] = {}
        self.points: dict[Item, None] = {}  # the primal ones

    def form(self, node: Node, step: Index) -> Form:
        self.work.add(14)
        if node.op != Op.NAME:
            return super().form(node, step)
        at = Index(False, node.args[0].numbers[0] * step.offset + node.args[0].numbers[1]) if node.args else None
        item = Item(Tag.NAME, text=node.text, at=at)
        if item.name in self.additive:
            self.unknowns[item] = None
            return Form.of(item)
        if (kind := self.theorem.kinds[item.name]) in (FUNCTION, PRIMAL):
            (self.functions if kind == FUNCTION else self.points)[item] = None
        return super().form(node, step)

    def hypotheses(self, k: int) -> list[Assertion]:
        return [given for line, step in statements(self.theorem, k) for given in self.line(line, step)]

    def goal(self, k: int) -> Assertion:
        return self.line(self.theorem.goal, Index(False, k))[0]


class SizeReader(Reader):
    """Reads a number as the sum of its divergences and constants, each with a positive coefficient."""

    def __init__(self, plain: RunReader) -> None:
        super().__init__(plain.theorem, lambda _: Ratio.of(0), _require_nonzero)
        self._plain = plain

    def form(self, node: Node, step: Index) -> Form:
        if not has_term(node):
            return Form.of(UNIT).times(Ratio.of(abs(self._plain.form(node, step).scalar.constant or 0)))
        if node.op == Op.S or (node.op == Op.D and node.args[0] == GENERATOR):
            return self._plain.form(node, step)
        if node.op in (Op.VALUE, Op.DOT, Op.D):
            return Form()
        return self.form(node.args[0], step) if node.op == Op.NEG else super().form(node, step)
