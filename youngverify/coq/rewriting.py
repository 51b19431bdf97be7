"""Equations that take a tree's quotients, powers and sums to the kernel's form of them. `field` does the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from youngverify.coq.scalars import Scalars
from youngverify.coq.script import LIA
from youngverify.coq.terms import enclosed
from youngverify.kernel.logic.language.forms import Index, Item, Tag
from youngverify.kernel.logic.language.kinds import NUMBER
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.syntax import Node, Op
from youngverify.kernel.logic.language.theorem import kind_in

Source = tuple[Node, Index]
_Ranked = tuple[tuple[int, int], str]


def end_of(total: Node, step: Index) -> Index:
    slope, offset = total.args[0].numbers
    return step.plus(offset) if slope else Index(False, offset)


class Rewriting:
    """The source of the equations that take trees to the kernel's forms."""

    def __init__(self, scalars: Scalars, reader: Reader) -> None:
        self._scalars, self._reader, self._script, self._terms = scalars, reader, scalars.script, scalars.terms

    def algebra(self, sources: Sequence[Source]) -> list[str]:
        """Tactics that close an identity in which these trees stand. A tree is rewritten before any smaller one."""
        ranked = {name: rank for source in sources for rank, name in self._equations(*source)}
        return [*(f"use {name}" for name in sorted(ranked, key=ranked.__getitem__, reverse=True)), "algebra"]

    def _equations(self, node: Node, step: Index) -> Iterator[_Ranked]:
        op, args = node.op, node.args
        if op == Op.SUM:
            yield from self._unrolled(node, end_of(node, step))
        elif op == Op.STEP and step.runs and step.offset:
            at, j = self._terms.step(step), self._terms.names.bound("j")
            equation = f"IZR ({at.text()}) = IZR {j} + IZR ({step.offset})"
            yield (1, 0), self._script.have("E", equation, "apply step_plus", "lia")
        elif op == Op.INVERSE and args[0].op not in (Op.NAME, Op.NUMBER):
            divisor = self._scalars.text(self._reader.form(args[0], step).scalar)
            yield self._equation(node, step, f"inverse_is {divisor} _ _")
        elif op == Op.POWER and (args[1].numbers[0] or args[1].numbers[1] < 0):
            yield self._equation(node, step, self._power(node, step))
        else:
            for arg in args:
                yield from self._equations(arg, step)

    def _equation(self, node: Node, step: Index, proof: str) -> _Ranked:
        value = self._scalars.text(self._reader.form(node, step).scalar)
        equation = f"{self._terms.term(node, NUMBER, self._terms.step(step))} = {value}"
        tactics = self.algebra([(node.args[0], step)])
        return (_size(node), 0), self._script.have("E", equation, f"refine ({proof})", *tactics)

    def _power(self, node: Node, step: Index) -> str:
        self._reader.form(node, step)  # which sees to a base that divides
        (slope, offset), base = node.args[1].numbers, self._reader.form(node.args[0], step).scalar
        running, fixed, text = slope if step.runs else 0, slope * step.offset + offset, self._scalars.text(base)
        if not running:
            return f"power_is {text} ({fixed}) {_raised(text, fixed)} _ eq_refl _"
        unknown, equation = self._scalars.unknown(Item(Tag.POWER, subject=base))
        reason = f"or_introl {self._scalars.nonzero(base)}" if min(running, fixed) < 0 else "or_intror _"
        exponent = enclosed(self._terms.step(step).text(slope, offset))
        split = self._script.have(
            "H",
            f"{text} ** {exponent} = {_raised(unknown, running)} * {_raised(text, fixed)}",
            f"refine (power_splits ({running}) ({fixed}) {exponent} {equation} _ ({reason}))",
            "lia",
        )
        return f"power_is {text} _ _ _ {split} _"

    def _unrolled(self, node: Node, end: Index) -> Iterator[_Ranked]:
        """Term by term, towards the sum up to the running step or towards the empty sum."""
        term, kind, first = node.args[1], kind_in(node), node.numbers[0]
        lemma, scope = ("sum", "%R") if kind == NUMBER else ("vsum", "%V")
        summand, distance = self._terms.summand(term, kind), abs(end.offset) if end.runs else end.offset - first

        def up_to(index: Index) -> str:
            whole = replace(node, args=(Node(Op.INDEX, numbers=(1, 0)), *node.args[1:]))
            return self._terms.term(whole, kind, self._terms.step(index))

        while distance > 0:
            is_short = end.runs and end.offset < 0
            last, nearer = (end, end.plus(1)) if is_short else (end.plus(-1), end.plus(-1))
            bounds = " ".join(enclosed(self._terms.step(each).text()) for each in (last, last.plus(1)))
            written = self._terms.argument(term, kind, self._terms.step(last))
            equation = f"{up_to(end)} = ({up_to(nearer)} {'-' if is_short else '+'} {written}){scope}"
            proof = f"{lemma}_{'back' if is_short else 'next'} {first} {bounds} {summand} {LIA}"
            yield (_size(node), distance), self._script.instance(equation, proof, self._terms.reindexing([term], last))
            yield from self._equations(term, last)
            end, distance = nearer, distance - 1
        if end.runs:
            name = self._scalars.unknown(Item(Tag.SUM, subject=Node(Op.SUM, node.args[1:], numbers=node.numbers)))[1]
        else:
            name = self._script.have("E", f"{up_to(end)} = 0{scope}", f"apply {lemma}_empty", "lia")
        yield (_size(node), 0), name


def _size(node: Node) -> int:
    return sum(1 for _ in node.walk())


def _raised(base: str, exponent: int) -> str:
    return f"({'/ ' if exponent < 0 else ''}{base} ^ {abs(exponent)})"
