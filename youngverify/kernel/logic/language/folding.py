"""Arithmetic on numbers inside a tree, so that `S(2*x - x, z)` is about the point x, and `1 - 1` may be a vector."""

from dataclasses import replace

from flint import fmpq

from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.logic.language.syntax import Node, Op, Predicate

_TAKE_POINTS = (Op.S, Op.D, Op.PHI, Op.PSI, Predicate.FEASIBLE)
_OF_NUMBERS = (Op.NUMBER, Op.ADD, Op.NEG, Op.MUL, Op.INVERSE)
_ONE = Node(Op.NUMBER, text="1")
_MOST_BITS = 40_000


def folded(node: Node, with_zeros: bool) -> Node:
    """The tree with one point wherever a combination comes to one. `with_zeros` also puts 0 for numbers that do."""
    if with_zeros and all(part.op in _OF_NUMBERS for part in node.walk()) and _combination(node) == {}:
        return replace(node, op=Op.NUMBER, args=(), text="0")
    if not node.args:
        return node
    args = [folded(child, with_zeros) for child in node.args]
    return replace(node, args=tuple(map(_as_one_point, args) if node.op in _TAKE_POINTS else args))


def _as_one_point(node: Node) -> Node:
    terms = _combination(node) or {}
    return next(iter(terms)) if list(terms.values()) == [1] and _ONE not in terms else node


def _combination(node: Node) -> dict[Node, fmpq] | None:
    """The tree as a sum of numbers times its other parts, with no coefficient 0; or None if it is no such sum."""
    if node.op == Op.NUMBER:
        return _scaled({_ONE: fmpq(1)}, exact(node.text))
    if node.op not in (Op.ADD, Op.NEG, Op.MUL, Op.INVERSE):
        return {node: fmpq(1)}
    parts = [part for part in map(_combination, node.args) if part is not None]
    if len(parts) < len(node.args):
        return None
    if node.op == Op.NEG:
        return _scaled(parts[0], fmpq(-1))
    if node.op == Op.INVERSE:
        return {_ONE: 1 / parts[0][_ONE]} if list(parts[0]) == [_ONE] else None
    if node.op == Op.ADD:
        sums = {atom: sum((part.get(atom, 0) for part in parts), fmpq(0)) for each in parts for atom in each}
        return _scaled(sums, fmpq(1))
    *numbers, product = sorted(parts, key=lambda part: not part.keys() <= {_ONE})
    for number in numbers:
        if not number.keys() <= {_ONE} or any(c.height_bits() > _MOST_BITS for c in product.values()):
            return None
        product = _scaled(product, number.get(_ONE, fmpq(0)))
    return product


def _scaled(terms: dict[Node, fmpq], factor: fmpq) -> dict[Node, fmpq]:
    return {atom: c * factor for atom, c in terms.items() if c and factor}
