"""A claim's syntax tree in Coq's notation, part for part. It does no arithmetic but on indices."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, assert_never

from youngverify.coq.names import Names
from youngverify.kernel.errors import NotEstablished, require
from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.logic.language.forms import Index
from youngverify.kernel.logic.language.kinds import DUAL, FUNCTION, NUMBER, PRIMAL, Kind, name_of, side_of
from youngverify.kernel.logic.language.syntax import GENERATOR, Node, Op, Predicate
from youngverify.kernel.logic.language.theorem import Theorem, kind_in

_ATOM, _CALL, _POWER, _SIGN, _PRODUCT, _SUM = range(6)


class Step(NamedTuple):
    """A variable plus a number, or without a variable the number alone."""

    variable: str
    offset: int = 0

    def text(self, slope: int = 1, offset: int = 0) -> str:
        """Of slope·step + offset."""
        fixed = slope * self.offset + offset
        if not (slope and self.variable):
            return str(fixed)
        running = self.variable if slope == 1 else f"{slope} * {self.variable}"
        return f"{running} {'-' if fixed < 0 else '+'} {abs(fixed)}" if fixed else running


class _Text(NamedTuple):
    text: str
    level: int = _ATOM

    def within(self, level: int) -> str:
        return self.text if self.level <= level else f"({self.text})"


def enclosed(text: str) -> str:
    return f"({text})" if " " in text or text.startswith("-") else text


def outside_sums(node: Node) -> Iterator[Node]:
    """The parts that are read at the node's own step, each after its own parts."""
    for child in node.args[:1] if node.op == Op.SUM else node.args:
        yield from outside_sums(child)
    yield node


class Terms:
    """The printer of a claim's trees in Coq's notation."""

    def __init__(self, theorem: Theorem, names: Names) -> None:
        self.theorem, self.names = theorem, names

    def step(self, index: Index) -> Step:
        """In a proof the running step is j, because k is the step of the statement."""
        return Step(self.names.bound("j") if index.runs else "", index.offset)

    def reindexing(self, trees: Sequence[Node], index: Index) -> list[str]:
        """Tactics that turn an instance's j + 1 + 1 into j + 2. Coq does so by itself where there is no j."""
        step = self.step(index)
        parts = (part for tree in trees for part in outside_sums(tree))
        pairs = {part.numbers for part in parts if part.op == Op.INDEX and part.numbers[0]} - {(1, 0)}
        written = Step(f"({step.text()})")
        return [
            f"reindex ({written.text(*pair)})%Z ({step.text(*pair)})%Z"
            for pair in sorted(pairs, key=lambda pair: (not pair[1], pair))
            if index.runs and index.offset
        ]

    def assertion(self, node: Node, step: Step) -> str:
        op, args = node.op, node.args
        match op:
            case Predicate.COMPARE:
                sides = [self.term(arg, kind_in(node), step) for arg in args[:2]]
                if kind_in(node) != NUMBER:
                    sides = [f"{enclosed(side)}%V" if " " in side or side == "0" else side for side in sides]
                return f"{sides[0]} {node.text.replace('!=', '<>')} {sides[1]}"
            case Predicate.SUBSPACE:
                return f"{node.text} {self.matrix(args[1], step)} {self.argument(args[0], side_of(node), step)}"
            case Predicate.FEASIBLE:
                side = side_of(node)
                return f"{side}_feasible A {self.base(side)} {self.argument(args[0], side, step)}"
            case Predicate.CONVEX | Predicate.CONVEX_SET:
                return f"{op.replace(' ', '_')} {self.function(args[0], step)}"
            case Predicate.MEMBER | Predicate.SUBGRAD | Predicate.PROJECTION:
                name, side = ("subgradient", DUAL) if op == Predicate.SUBGRAD else (op.value, PRIMAL)
                points = [self.argument(arg, PRIMAL, step) for arg in args[2:]]
                return " ".join([name, self.argument(args[0], side, step), self.function(args[1], step), *points])
            case Predicate.FIXED | Op():
                raise NotEstablished("expected an assertion")
            case _:
                assert_never(op)

    def base(self, side: Kind) -> str:
        return self.names.bound("P_through" if side == PRIMAL else "D_through")

    def matrix(self, node: Node, step: Step) -> str:
        return node.text if node.text.isupper() else f"(only {_indexed(self.names.row(name_of(node)), node, step)})"

    def function(self, node: Node, step: Step) -> str:
        """Or a set, which is always a name."""
        if node.op == Op.NAME:
            return _indexed(self.names.of(name_of(node)), node, step)
        point = self.names.bound("v")
        return f"(fun {point} => {self._text(node, FUNCTION, step, point).text})"

    def term(self, node: Node, kind: Kind, step: Step) -> str:
        return self._text(node, kind, step).text

    def argument(self, node: Node, kind: Kind, step: Step) -> str:
        return self._text(node, kind, step).within(_ATOM)

    def summand(self, term: Node, kind: Kind) -> str:
        variable = self.names.bound("i")
        body = self.term(term, kind, Step(variable))
        return f"(fun {variable} => {enclosed(body)}%{'R' if kind == NUMBER else 'V'})"

    def _can_be_a_number(self, node: Node) -> bool:
        if node.op in (Op.ADD, Op.NEG, Op.MUL):
            return all(map(self._can_be_a_number, node.args))
        if node.op in (Op.NAME, Op.SUM):
            return (kind_in(node) if node.op == Op.SUM else self.theorem.kinds[name_of(node)]) == NUMBER
        return node.op not in (Op.GRAD, Op.PHI, Op.PSI)

    def _text(self, node: Node, kind: Kind, step: Step, point: str = "") -> _Text:
        """A function is taken at the point: its value, or if the kind is DUAL, its gradient."""
        op, args = node.op, node.args
        if op == Op.NUMBER:
            value = exact(node.text)
            return _Text(str(value.p)) if value.q == 1 else _Text(f"{value.p} / {value.q}", _PRODUCT)
        if op == Op.NAME:
            spell = self.names.gradient if point and kind == DUAL else self.names.of
            name = _indexed(spell(name_of(node)), node, step)
            return _Text(f"{name} {point}", _CALL) if point else _Text(name)
        if op == Op.NEG:
            inner = self._text(args[0], kind, step, point).within(_SIGN)
            return _Text("- (0)" if inner == "0" else f"- {inner}", _SIGN)
        if op == Op.ADD:
            text = self._text(args[0], kind, step, point).within(_SUM)
            for arg in args[1:]:
                sign, part = ("-", arg.args[0]) if arg.op == Op.NEG else ("+", arg)
                text += f" {sign} {self._text(part, kind, step, point).within(_PRODUCT)}"
            return _Text(text, _SUM)
        return self._product(args, kind, step, point) if op == Op.MUL else self._call(node, step)

    def _product(self, factors: tuple[Node, ...], kind: Kind, step: Step, point: str) -> _Text:
        main = -1
        if kind != NUMBER:
            others = [place for place, factor in enumerate(factors) if not self._can_be_a_number(factor)]
            main = (others or [place for place, factor in enumerate(factors) if _can_be_zero(factor)])[0]
        text = ""
        for place, factor in enumerate(factors):
            operator, part = ("/", factor.args[0]) if factor.op == Op.INVERSE else ("*", factor)
            inner = self._text(part, kind, step, point) if place == main else self._text(part, NUMBER, step)
            if not place:
                text = inner.within(_PRODUCT)
            elif kind in (PRIMAL, DUAL) and place > main and operator == "*":  # a scalar stands on a vector's left
                text = f"{inner.within(_SIGN)} * ({text})"
            else:
                text += f" {operator} {inner.within(_SIGN)}"
        return _Text(text, _PRODUCT)

    def _call(self, node: Node, step: Step) -> _Text:
        op, args = node.op, node.args
        if op == Op.STEP:
            return _Text(f"IZR {enclosed(step.text())}", _CALL)
        if op == Op.INVERSE:
            return _Text(f"/ {self._text(args[0], NUMBER, step).within(_CALL)}", _SIGN)
        if op == Op.POWER:
            (slope, offset), base = args[1].numbers, self._text(args[0], NUMBER, step).within(_CALL)
            return _Text(f"{base} {'**' if slope or offset < 0 else '^'} {enclosed(step.text(slope, offset))}", _POWER)
        if op == Op.SUM:
            kind, end = kind_in(node), enclosed(step.text(*args[0].numbers))
            total = "sum" if kind == NUMBER else "vsum"
            return _Text(f"{total} {node.numbers[0]} {end} {self.summand(args[1], kind)}", _CALL)
        if op in (Op.VALUE, Op.GRAD):
            return self._text(args[0], DUAL if op == Op.GRAD else FUNCTION, step, self.argument(args[1], PRIMAL, step))
        name = op.value
        if op == Op.D:
            function, args = args[0], args[1:]
            if function != GENERATOR:
                gradient = _indexed(self.names.gradient(name_of(function)), function, step)
                name = f"bregman {self.function(function, step)} {gradient}"
        elif op == Op.DOT:
            args = args[:2] if kind_in(node) == PRIMAL else args[1::-1]
        else:
            require(op in (Op.S, Op.PHI, Op.PSI), "expected an expression")
        return _Text(" ".join([name, *(self.argument(arg, PRIMAL, step) for arg in args)]), _CALL)


def _can_be_zero(node: Node) -> bool:
    """Whether it can stand for a vector or a function by way of the number 0."""
    if node.op in (Op.ADD, Op.NEG, Op.MUL):
        return (any if node.op == Op.MUL else all)(map(_can_be_zero, node.args))
    return node.op == Op.NUMBER and node.text == "0"


def _indexed(name: str, node: Node, step: Step) -> str:
    return f"{name}[{step.text(*node.args[0].numbers)}]" if node.args else name
