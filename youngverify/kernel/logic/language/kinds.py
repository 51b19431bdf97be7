"""Whether each name is a number, a primal or a dual point, a function or a set. That follows from where it stands."""

import re
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple, TypeAlias, assert_never

from youngverify.kernel.logic.language.syntax import Node, Op, Predicate


class Kind(StrEnum):
    """What a name or an expression stands for."""

    NUMBER = "number"
    PRIMAL = "primal"
    DUAL = "dual"
    FUNCTION = "function"
    SET = "set"
    ROW = "row"  # only a variable of a rule has this kind: a for any row of A, and b for any row of B


class _Point(NamedTuple):
    """An argument that is a single point, which must lie in the domain."""

    side: Kind


NUMBER, PRIMAL, DUAL, FUNCTION, SET = Kind.NUMBER, Kind.PRIMAL, Kind.DUAL, Kind.FUNCTION, Kind.SET
Name: TypeAlias = tuple[str, bool]  # and whether it has an index: x and x[k] have nothing to do with each other

_LINEAR = (NUMBER, PRIMAL, DUAL, FUNCTION)
_NOUNS = {NUMBER: "a number", PRIMAL: "a primal point", DUAL: "a dual point", FUNCTION: "a function", SET: "a set"}
# The kinds of the arguments, and of the result.
_SIGNATURES: dict[Op | Predicate, tuple[tuple[Kind | _Point, ...], Kind]] = {
    Op.VALUE: ((FUNCTION, _Point(PRIMAL)), NUMBER),
    Op.GRAD: ((FUNCTION, _Point(PRIMAL)), DUAL),
    Op.D: ((FUNCTION, _Point(PRIMAL), _Point(PRIMAL)), NUMBER),
    Op.S: ((_Point(PRIMAL), _Point(DUAL)), NUMBER),
    Op.PHI: ((_Point(PRIMAL),), DUAL),
    Op.PSI: ((_Point(DUAL),), PRIMAL),
    Op.INVERSE: ((NUMBER,), NUMBER),
    Op.POWER: ((NUMBER,), NUMBER),
    Op.STEP: ((), NUMBER),
    Predicate.CONVEX: ((FUNCTION,), NUMBER),
    Predicate.CONVEX_SET: ((SET,), NUMBER),
    Predicate.MEMBER: ((PRIMAL, SET), NUMBER),
    Predicate.SUBGRAD: ((DUAL, FUNCTION, _Point(PRIMAL)), NUMBER),
    Predicate.PROJECTION: ((_Point(PRIMAL), SET, _Point(PRIMAL)), NUMBER),
}
_ADVICE = (
    (
        "primal.*dual.*combined|dual.*primal.*combined",
        "a step along a gradient moves grad h(x), and there are no norms",
    ),
    ("expected a set, but .* is a function", "a set is declared as in 'C convex set'"),
    ("order, not a function", "h is the generator, and a name before a bracket is a function"),
)
_SAME = [(kind, kind) for kind in _LINEAR]
_PRODUCTS = [(NUMBER, kind, kind) for kind in _LINEAR] + [(kind, NUMBER, kind) for kind in _LINEAR[1:]]


def name_of(node: Node) -> Name:
    return node.text, bool(node.args)


def side_of(node: Node) -> Kind:
    """Where the vector of a `feasible` or a `subspace` lies."""
    if node.op == Predicate.FEASIBLE:
        return PRIMAL if node.text == "P" else DUAL
    return PRIMAL if (node.text == "null") == (node.args[1].text[0] in "Aa") else DUAL


class _Constraint(NamedTuple):
    slots: tuple[int, ...]
    allowed: Sequence[tuple[Kind, ...]]
    node: Node
    complaint: str  # with a place for the kind in each slot


class Inference:
    """The kinds of all names. Each name and each part of a tree has a slot, with the kinds that it may still have.

    In a claim that `is_basic`, every name is a point, and `dot` has its primal side first.
    """

    def __init__(self, known: Mapping[Name, Kind], trees: Iterable[Node], is_basic: bool = False) -> None:
        self._kinds_of_names = (PRIMAL, DUAL) if is_basic else (*_LINEAR, SET)
        self._kinds_in_dot = [(PRIMAL, DUAL)] if is_basic else [(PRIMAL, DUAL), (DUAL, PRIMAL)]
        self._kinds: list[set[Kind]] = []
        self._constraints: list[_Constraint] = []
        self._defaults: list[tuple[int, Kind]] = []
        self._slots: dict[int, int] = {}
        self._names = {name: self._slot(kind) for name, kind in {("h", False): FUNCTION, **known}.items()}
        self.in_domain: set[Name] = set()
        self.smooth: set[Name] = set()  # the functions whose gradient is named
        for tree in trees:
            self._visit(tree)
        self._constraints_on: dict[int, list[_Constraint]] = defaultdict(list)
        for constraint in self._constraints:
            for slot in constraint.slots:
                self._constraints_on[slot].append(constraint)
        self._narrow(self._constraints)
        self.may_be_points = {name for name, slot in self._names.items() if PRIMAL in self._kinds[slot]}
        rest = ((slot, kind) for slot in range(len(self._kinds)) for kind in (*_LINEAR, SET))
        for slot, kind in (*sorted(self._defaults, key=lambda pair: pair[1] != NUMBER), *rest):
            if kind in self._kinds[slot] and len(self._kinds[slot]) > 1:
                self._kinds[slot] = {kind}
                self._narrow(self._constraints_on[slot])
        self.names = {name: min(self._kinds[slot]) for name, slot in self._names.items()}

    def kind(self, node: Node) -> Kind:
        return min(self._kinds[self._slots[id(node)]])

    def _slot(self, *kinds: Kind) -> int:
        self._kinds.append(set(kinds))
        return len(self._kinds) - 1

    def _expect(self, node: Node, kind: Kind | _Point) -> None:
        if isinstance(kind, _Point):
            point, kind = node, kind.side
            while point.op in (Op.PHI, Op.PSI):
                point = point.args[0]
            if point.op != Op.NAME:
                raise node.error("expected one point; name a combination in a hypothesis, as in m = (x + y)/2")
            self.in_domain.add(name_of(point))
        elsewhere = f"{node.text} is {{}} elsewhere" if node.op == Op.NAME else "found {}"
        self._constraints.append(
            _Constraint((self._visit(node),), [(kind,)], node, f"expected {_NOUNS[kind]}, but {elsewhere}")
        )

    def _visit(self, node: Node) -> int:
        self._slots[id(node)] = slot = self._slot_of(node)
        return slot

    def _slot_of(self, node: Node) -> int:
        op, args = node.op, node.args
        match op:
            case Op.NAME:
                if name_of(node) not in self._names:
                    self._names[name_of(node)] = self._slot(*self._kinds_of_names)
                return self._names[name_of(node)]
            case Op.NUMBER:
                return self._slot(*(_LINEAR if node.text == "0" else [NUMBER]))
            case Op.PROJECTED:
                raise node.error("name a projection in a hypothesis of its own, as in p = proj(C, y)")
            case Op.ADD | Op.NEG | Op.SUM | Predicate.COMPARE:
                return self._alike(node, args[1:] if op == Op.SUM else args)
            case Op.MUL:
                return self._product(node)
            case Op.DOT:
                pair = (self._visit(args[0]), self._visit(args[1]))
                complaint = "dot takes a primal and a dual point, not {} and {}; norms are not in the language"
                self._constraints.append(_Constraint(pair, self._kinds_in_dot, node, complaint))
                self._defaults.append((pair[0], PRIMAL))
                return self._slot(NUMBER)
            case Predicate.FEASIBLE | Predicate.SUBSPACE:
                self._expect(args[0], _Point(side_of(node)) if op == Predicate.FEASIBLE else side_of(node))
                return self._slot(NUMBER)
            case Op.MATRIX | Op.INDEX | Op.KIND | Predicate.FIXED:
                raise node.error("this cannot stand here")
            case Op.STEP | Op.INVERSE | Op.POWER | Op.VALUE | Op.GRAD | Op.D | Op.S | Op.PHI | Op.PSI | Predicate():
                for child, kind in zip(args, _SIGNATURES[op][0], strict=False):
                    self._expect(child, kind)
                if op in (Op.GRAD, Op.D):
                    self.smooth |= {name_of(part) for part in args[0].walk() if part.op == Op.NAME}
                return self._slot(_SIGNATURES[op][1])
            case _:
                assert_never(op)

    def _alike(self, node: Node, parts: Sequence[Node]) -> int:
        is_ordered = node.op == Predicate.COMPARE and node.text != "="
        slot = self._slot(
            *([NUMBER] if is_ordered else _LINEAR[:3] if node.op in (Predicate.COMPARE, Op.SUM) else _LINEAR)
        )
        complaint = "only numbers have an order, not {1}" if is_ordered else "{} and {} cannot be combined"
        for part in parts:
            self._constraints.append(_Constraint((slot, self._visit(part)), _SAME, node, complaint))
        return slot

    def _product(self, node: Node) -> int:
        slot = self._visit(node.args[0])
        for factor in node.args[1:]:
            self._defaults.append((slot, NUMBER))
            slots = slot, self._visit(factor), self._slot(*_LINEAR)
            self._constraints.append(_Constraint(slots, _PRODUCTS, node, "{} times {} is not {}"))
            slot = slots[2]
        return slot

    def _narrow(self, constraints: Iterable[_Constraint]) -> None:
        waiting = deque(constraints)
        while waiting:
            slots, allowed, node, complaint = waiting.popleft()
            present = [self._kinds[slot] for slot in slots]
            fitting = [kinds for kinds in allowed if all(map(set.__contains__, present, kinds))]
            if not fitting:
                raise node.error(_with_advice(complaint.format(*map(_described, present))))
            for slot, kinds in zip(slots, zip(*fitting, strict=True), strict=True):
                if not self._kinds[slot].issubset(kinds):
                    self._kinds[slot] = self._kinds[slot].intersection(kinds)
                    waiting += self._constraints_on[slot]


def _described(kinds: set[Kind]) -> str:
    return "a point" if kinds == {PRIMAL, DUAL} else " or ".join(noun for k, noun in _NOUNS.items() if k in kinds)


def _with_advice(complaint: str) -> str:
    return next((f"{complaint}; {advice}" for words, advice in _ADVICE if re.search(words, complaint)), complaint)
