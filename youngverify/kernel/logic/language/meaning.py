"""From a tree to its form, at a step that is a number or is k plus a number."""

from collections.abc import Callable
from typing import assert_never

from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.logic.language import forms
from youngverify.kernel.logic.language.forms import MATRIX, STEP, UNIT, Assertion, Form, Index, Item, Relation, Tag
from youngverify.kernel.logic.language.kinds import NUMBER, PRIMAL, name_of, side_of
from youngverify.kernel.logic.language.ratios import ONE, Ratio
from youngverify.kernel.logic.language.syntax import Node, Op, Predicate
from youngverify.kernel.logic.language.theorem import Line, Theorem, has_term, kind_in

_MOST_PARTS = 300_000  # of trees, for one reader


def _scalar(value: Ratio) -> Form:
    return Form.total([(UNIT, value)])


class Reader:
    """What turns the trees of one claim into forms and assertions, for every k ≥ `least`.

    `scalars` gives the value of a scalar, and `on_divisor` sees every divisor before it divides.
    `on_borrowed` sees those instead that the text itself need not have: ρ^(k − 1) is read as ρ^k/ρ, and a sum up to
    k − 1 as one up to k, less a term.
    """

    def __init__(
        self, theorem: Theorem, scalars: Callable[[Item], Ratio], on_divisor: Callable[[Ratio], None], least: int = 0
    ) -> None:
        self._kinds, self._scalars, self._on_divisor, self._least = theorem.kinds, scalars, on_divisor, least
        self.on_borrowed, self._parts = on_divisor, 0

    def line(self, line: Line, step: Index) -> list[Assertion]:
        return [self._assertion(node, step) for node in line.assertions]

    def last_terms(self, line: Line, step: Index) -> None:
        """Reads the last term of each sum that divides.

        Over all the steps, these are all the terms that are not written out. Their divisors count too.
        """
        for node in sums_that_divide(line) if step.runs else ():
            self.form(node.args[1], _index(node.args[0], step).plus(-1))

    def _assertion(self, node: Node, step: Index) -> Assertion:
        op, args = node.op, node.args
        match op:
            case Predicate.COMPARE:
                excess = self.form(args[0], step) - self.form(args[1], step)
                if kind_in(node) != NUMBER:
                    return forms.Membership(excess, kind_in(node))
                return forms.Comparison(-excess if "<" in node.text else excess, Relation(node.text.replace("<", ">")))
            case Predicate.SUBSPACE:
                matrix = MATRIX if args[1].text in ("A", "B") else self.name(args[1], step).item
                return forms.Membership(self.form(args[0], step), side_of(node), matrix)
            case Predicate.FEASIBLE:
                return forms.Feasible(self.form(args[0], step), side_of(node))
            case Predicate.CONVEX:
                return forms.Convex(self.form(args[0], step))
            case Predicate.CONVEX_SET:
                return forms.ConvexSet(self.name(args[0], step).item)
            case Predicate.MEMBER:
                return forms.Member(self.form(args[0], step), self.name(args[1], step).item)
            case Predicate.SUBGRAD:
                return forms.Subgradient(self.form(args[0], step), self.form(args[1], step), self.point(args[2], step))
            case Predicate.PROJECTION:
                region = self.name(args[1], step).item
                return forms.Projection(self.point(args[0], step), region, self.point(args[2], step))
            case Predicate.FIXED | Op():
                raise NotEstablished("expected an assertion")
            case _:
                assert_never(op)

    def name(self, node: Node, step: Index) -> Form:
        """What a name, or the name of a row, stands for."""
        item = Item(Tag.NAME, text=node.text, at=_index(node.args[0], step) if node.args else None)
        if node.op == Op.NAME and self._kinds[name_of(node)] == NUMBER:
            return _scalar(self._scalars(item))
        return Form.of(item)

    def point(self, node: Node, step: Index) -> Item:
        """A primal name, or ψ of a dual one. φ and ψ undo each other."""
        if node.op == Op.NAME:
            return self.name(node, step).item
        require(node.op == Op.PSI, "expected one point")
        [dual] = node.args
        if dual.op == Op.PHI:
            return self.point(dual.args[0], step)
        require(dual.op == Op.NAME, "expected one point")
        return forms.psi(self.name(dual, step))

    def form(self, node: Node, step: Index) -> Form:
        self._parts += 1
        require(self._parts < _MOST_PARTS, "the sums are too long to write out")
        op, args = node.op, node.args
        match op:
            case Op.NUMBER:
                return _scalar(Ratio.of(exact(node.text)))
            case Op.STEP:
                return _scalar(Ratio.of(step.offset) + self._scalars(STEP) if step.runs else Ratio.of(step.offset))
            case Op.NAME:
                return self.name(node, step)
            case Op.ADD:
                return Form.total(term for arg in args for term in self.form(arg, step).items())
            case Op.NEG:
                return -self.form(args[0], step)
            case Op.MUL:
                product = Form.of(UNIT)
                for factor in [self.form(arg, step) for arg in args]:
                    product = product.times(factor.scalar) if factor.is_scalar else factor.times(product.scalar)
                return product
            case Op.INVERSE | Op.POWER:
                slope, offset = args[1].numbers if op == Op.POWER else (0, -1)
                return _scalar(self._power(self.form(args[0], step).scalar, slope, offset, step))
            case Op.SUM:
                return self._sum(node, step)
            case Op.DOT:
                left, right = self.form(args[0], step), self.form(args[1], step)
                return forms.dot(left, right) if kind_in(node) == PRIMAL else forms.dot(right, left)
            case Op.PSI:
                return Form.of(self.point(node, step))
            case Op.PHI:
                return forms.phi(self.point(args[0], step))
            case Op.S:
                return forms.divergence(self.point(args[0], step), self.point(Node(Op.PSI, args[1:]), step))
            case Op.D:
                return forms.divergence(self.point(args[1], step), self.point(args[2], step), self.form(args[0], step))
            case Op.VALUE:
                return forms.value(self.form(args[0], step), self.point(args[1], step))
            case Op.GRAD:
                return forms.gradient(self.form(args[0], step), self.point(args[1], step))
            case Op.PROJECTED | Op.MATRIX | Op.INDEX | Op.KIND | Predicate():
                raise NotEstablished("expected an expression")
            case _:
                assert_never(op)

    def _power(self, base: Ratio, slope: int, offset: int, step: Index) -> Ratio:
        """base^(slope·step + offset), where 0⁰ is 1."""
        running, fixed = slope if step.runs else 0, slope * step.offset + offset
        if running < 0 or fixed < 0:
            is_negative = running <= 0 and running * self._least + fixed < 0
            (self._on_divisor if is_negative else self.on_borrowed)(base)
        return base**fixed * (self._scalars(Item(Tag.POWER, subject=base)) ** running if running else ONE)

    def _sum(self, node: Node, step: Index) -> Form:
        """Up to k it is one unknown. The terms between k and its real end are written out."""
        end, term, first = _index(node.args[0], step), node.args[1], node.numbers[0]
        if not end.runs:
            return Form.total(
                pair for i in range(first, end.offset) for pair in self.form(term, Index(False, i)).items()
            )
        require(self._least + min(0, end.offset) >= first, "k is too small for this sum")
        item = Item(Tag.SUM, subject=Node(Op.SUM, node.args[1:], numbers=node.numbers))
        total = _scalar(self._scalars(item)) if kind_in(node) == NUMBER and not has_term(term) else Form.of(item)
        for offset in range(end.offset):
            total += self.form(term, Index(True, offset))
        own, self._on_divisor = self._on_divisor, self.on_borrowed
        for offset in range(end.offset, 0):
            total -= self.form(term, Index(True, offset))
        self._on_divisor = own
        return total


def sums_that_divide(line: Line) -> list[Node]:
    """The sums up to the step that have a quotient or a power in their term."""
    sums = (node for tree in line.assertions for node in tree.walk() if node.op == Op.SUM and node.args[0].numbers[0])
    return [node for node in sums if any(part.op in (Op.INVERSE, Op.POWER) for part in node.walk())]


def _index(node: Node, step: Index) -> Index:
    slope, offset = node.numbers
    return step.plus(offset) if slope else Index(False, offset)
