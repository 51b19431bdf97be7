"""What all the searches for one claim share."""

from collections.abc import Iterator
from contextlib import suppress

from youngverify.algebra.writing import K, Writer
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.logic.language.forms import Assertion, Form, Index, Item
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import Ratio, Variables
from youngverify.kernel.logic.language.syntax import Node, Op
from youngverify.kernel.logic.language.theorem import Line, Theorem
from youngverify.prover.prove.linear import Budget


class Context:
    """The variables, the writer and the budget that the searches for one claim share.

    `bases` has the divisors in the base of each power k. `obstacles` are remarks for a claim left undecided.
    """

    def __init__(self, theorem: Theorem, budget: Budget) -> None:
        self.theorem, self.budget, self.variables = theorem, budget, Variables[Item]()
        self.bases: dict[Ratio, list[Ratio]] = {}
        self.obstacles: dict[str, None] = {}
        self.writer = Writer(self.variables, theorem.spelling.step)
        for node in self.nodes():
            if node.op == Op.POWER and node.args[1].numbers[0]:
                with suppress(NotEstablished):
                    divisors: list[Ratio] = []
                    base = self.reader(divisors).form(node.args[0], K).scalar
                    self.bases[base], self.writer.bases[base] = divisors, self.writer.tree(node.args[0])

    def nodes(self) -> Iterator[Node]:
        lines = (self.theorem.goal, *self.theorem.hypotheses)
        return (node for line in lines for tree in line.assertions for node in tree.walk())

    def reader(self, divisors: list[Ratio], least: int = 0) -> Reader:
        return Reader(self.theorem, self.variables.__getitem__, divisors.append, least)

    def read(self, line: Line, step: Index, least: int) -> tuple[list[Assertion], list[Ratio]]:
        divisors: list[Ratio] = []
        return self.reader(divisors, least).line(line, step), divisors

    def form(self, node: Node, step: Index, least: int) -> Form:
        return self.reader([], least).form(node, step)

    def item_at(self, place: int) -> Item:
        return list(self.variables.ratios)[place]

    def new_names(self, stem: str) -> Iterator[str]:
        taken = {self.theorem.spelling.step, *(name for name, _ in self.theorem.kinds)}
        return (name for name in (stem, *(f"{stem}{n}" for n in range(1, 999))) if name not in taken)
