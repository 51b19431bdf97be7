"""Whether each name is a number, a primal or a dual point, a function or a set. That follows from where it stands."""

import re
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from youngverify.kernel.theorems.syntax import Node

NUMBER, PRIMAL, DUAL, FUNCTION, SET = "number", "primal", "dual", "function", "set"
Name: TypeAlias = tuple[str, bool]  # and whether it has an index: x and x[k] have nothing to do with each other

_LINEAR = (NUMBER, PRIMAL, DUAL, FUNCTION)
_NOUNS = {NUMBER: "a number", PRIMAL: "a primal point", DUAL: "a dual point", FUNCTION: "a function", SET: "a set"}
# The kinds of the arguments, and of the result. A star marks a single point, which must lie in the domain.
_SIGNATURES = {
    "value": ((FUNCTION, "*primal"), NUMBER),
    "grad": ((FUNCTION, "*primal"), DUAL),
    "D": ((FUNCTION, "*primal", "*primal"), NUMBER),
    "S": (("*primal", "*dual"), NUMBER),
    "phi": (("*primal",), DUAL),
    "psi": (("*dual",), PRIMAL),
    "inverse": ((NUMBER,), NUMBER),
    "power": ((NUMBER,), NUMBER),
    "step": ((), NUMBER),
    "convex": ((FUNCTION,), NUMBER),
    "convex set": ((SET,), NUMBER),
    "member": ((PRIMAL, SET), NUMBER),
    "subgrad": ((DUAL, FUNCTION, "*primal"), NUMBER),
    "projection": (("*primal", SET, "*primal"), NUMBER),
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


def side_of(node: Node) -> str:
    """Where the vector of a `feasible` or a `subspace` lies."""
    if node.op == "feasible":
        return PRIMAL if node.text == "P" else DUAL
    return PRIMAL if (node.text == "null") == (node.args[1].text[0] in "Aa") else DUAL


class _Rule(NamedTuple):
    slots: tuple[int, ...]
    allowed: Sequence[tuple[str, ...]]
    node: Node
    complaint: str  # with a place for the kind in each slot


class Inference:
    """The kinds of all names. Each name and each part of a tree has a slot, with the kinds that it may still have.

    In a claim that `is_basic`, every name is a point, and `dot` has its primal side first.
    """

    def __init__(self, known: Mapping[Name, str], trees: Iterable[Node], is_basic: bool = False) -> None:
        self._kinds_of_names = (PRIMAL, DUAL) if is_basic else (*_LINEAR, SET)
        self._kinds_in_dot = [(PRIMAL, DUAL)] if is_basic else [(PRIMAL, DUAL), (DUAL, PRIMAL)]
        self._kinds: list[set[str]] = []
        self._rules: list[_Rule] = []
        self._defaults: list[tuple[int, str]] = []
        self._slots: dict[int, int] = {}
        self._names = {name: self._slot(kind) for name, kind in {("h", False): FUNCTION, **known}.items()}
        self.in_domain: set[Name] = set()
        self.smooth: set[Name] = set()  # the functions whose gradient is named
        for tree in trees:
            self._visit(tree)
        self._rules_on: dict[int, list[_Rule]] = defaultdict(list)
        for rule in self._rules:
            for slot in rule.slots:
                self._rules_on[slot].append(rule)
        self._narrow(self._rules)
        self.may_be_points = {name for name, slot in self._names.items() if PRIMAL in self._kinds[slot]}
        rest = ((slot, kind) for slot in range(len(self._kinds)) for kind in (*_LINEAR, SET))
        for slot, kind in (*sorted(self._defaults, key=lambda pair: pair[1] != NUMBER), *rest):
            if kind in self._kinds[slot] and len(self._kinds[slot]) > 1:
                self._kinds[slot] = {kind}
                self._narrow(self._rules_on[slot])
        self.names = {name: min(self._kinds[slot]) for name, slot in self._names.items()}

    def kind(self, node: Node) -> str:
        return min(self._kinds[self._slots[id(node)]])

    def _slot(self, *kinds: str) -> int:
        self._kinds.append(set(kinds))
        return len(self._kinds) - 1

    def _expect(self, node: Node, kind: str) -> None:
        if kind.startswith("*"):
            point = node
            while point.op in ("phi", "psi"):
                point = point.args[0]
            if point.op != "name":
                raise node.error("expected one point; name a combination in a hypothesis, as in m = (x + y)/2")
            self.in_domain.add(name_of(point))
        kind = kind.lstrip("*")
        elsewhere = f"{node.text} is {{}} elsewhere" if node.op == "name" else "found {}"
        self._rules.append(_Rule((self._visit(node),), [(kind,)], node, f"expected {_NOUNS[kind]}, but {elsewhere}"))

    def _visit(self, node: Node) -> int:
        self._slots[id(node)] = slot = self._slot_of(node)
        return slot

    def _slot_of(self, node: Node) -> int:
        op, args = node.op, node.args
        if op == "name":
            if name_of(node) not in self._names:
                self._names[name_of(node)] = self._slot(*self._kinds_of_names)
            return self._names[name_of(node)]
        if op == "number":
            return self._slot(*(_LINEAR if node.text == "0" else [NUMBER]))
        if op == "projected":
            raise node.error("name a projection in a hypothesis of its own, as in p = proj(C, y)")
        if op in ("add", "neg", "sum", "compare"):
            return self._alike(node, args[1:] if op == "sum" else args)
        if op == "mul":
            return self._product(node)
        if op == "dot":
            pair = (self._visit(args[0]), self._visit(args[1]))
            complaint = "dot takes a primal and a dual point, not {} and {}; norms are not in the language"
            self._rules.append(_Rule(pair, self._kinds_in_dot, node, complaint))
            self._defaults.append((pair[0], PRIMAL))
            return self._slot(NUMBER)
        if op in ("feasible", "subspace"):
            self._expect(args[0], f"*{side_of(node)}" if op == "feasible" else side_of(node))
            return self._slot(NUMBER)
        for child, kind in zip(args, _SIGNATURES[op][0], strict=False):
            self._expect(child, kind)
        if op in ("grad", "D"):
            self.smooth |= {name_of(part) for part in args[0].walk() if part.op == "name"}
        return self._slot(_SIGNATURES[op][1])

    def _alike(self, node: Node, parts: Sequence[Node]) -> int:
        is_ordered = node.op == "compare" and node.text != "="
        slot = self._slot(*([NUMBER] if is_ordered else _LINEAR[:3] if node.op in ("compare", "sum") else _LINEAR))
        complaint = "only numbers have an order, not {1}" if is_ordered else "{} and {} cannot be combined"
        for part in parts:
            self._rules.append(_Rule((slot, self._visit(part)), _SAME, node, complaint))
        return slot

    def _product(self, node: Node) -> int:
        slot = self._visit(node.args[0])
        for factor in node.args[1:]:
            self._defaults.append((slot, NUMBER))
            slots = slot, self._visit(factor), self._slot(*_LINEAR)
            self._rules.append(_Rule(slots, _PRODUCTS, node, "{} times {} is not {}"))
            slot = slots[2]
        return slot

    def _narrow(self, rules: Iterable[_Rule]) -> None:
        waiting = deque(rules)
        while waiting:
            slots, allowed, node, complaint = waiting.popleft()
            present = [self._kinds[slot] for slot in slots]
            fitting = [kinds for kinds in allowed if all(map(set.__contains__, present, kinds))]
            if not fitting:
                raise node.error(_with_advice(complaint.format(*map(_described, present))))
            for slot, kinds in zip(slots, zip(*fitting, strict=True), strict=True):
                if not self._kinds[slot].issubset(kinds):
                    self._kinds[slot] = self._kinds[slot].intersection(kinds)
                    waiting += self._rules_on[slot]


def _described(kinds: set[str]) -> str:
    return "a point" if kinds == {PRIMAL, DUAL} else " or ".join(noun for k, noun in _NOUNS.items() if k in kinds)


def _with_advice(complaint: str) -> str:
    return next((f"{complaint}; {advice}" for words, advice in _ADVICE if re.search(words, complaint)), complaint)
