"""The terms that a potential may have, each with a cost that says how odd it would look there."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations, product

from youngverify.algebra.writing import K
from youngverify.kernel.logic.language.forms import H, Index, Item, Tag
from youngverify.kernel.logic.language.kinds import DUAL, FUNCTION, NUMBER, PRIMAL
from youngverify.kernel.logic.language.syntax import Node, Op, Predicate
from youngverify.kernel.logic.language.theorem import Line, has_term, kind_in, span_of
from youngverify.kernel.logic.proofs.cases import Obligation
from youngverify.prover.prove.context import Context
from youngverify.prover.prove.matching import items_in

_STATED, _USUAL, _RAW = 0.1, 3.0, 10.0


def ingredients(context: Context, obligation: Obligation, spoken: Iterable[object], is_wide: bool) -> dict[str, float]:
    """With `is_wide` they include the step before, and bare inner products."""
    theorem, writer = obligation.theorem, context.writer
    high = theorem.horizon.ahead or 0
    offsets = [offset for offset in ([high, high - 1] if is_wide else [high]) if offset >= -obligation.least]
    kinds = _names(obligation, [*spoken, *context.variables.ratios], offsets)
    inside = (item for item in kinds if item.name in theorem.in_domain)
    points = [item if kinds[item] == PRIMAL else Item(Tag.PSI, (item,)) for item in inside]
    functions = [item for item, kind in kinds.items() if kind == FUNCTION and item != H]

    usual = [writer.divergence(x, y) for x, y in permutations(points, 2)]
    usual += [f"{writer.item(f)}({writer.item(x)})" for f, x in product(functions, points)]
    usual += [writer.item(item) for item, kind in kinds.items() if kind == NUMBER and item.at]
    for node, offset in product(_terms_of(theorem.hypotheses), offsets):
        usual.append(writer.tree(node, K.plus(offset - (span_of(node).high or 0))))

    smooth = [f for f in (H, *functions) if f.name in theorem.smooth]
    primals, duals = ([writer.item(item) for item, kind in kinds.items() if kind == side] for side in (PRIMAL, DUAL))
    duals += [f"grad {writer.item(f)}({writer.item(x)})" for f, x in product(smooth, points)]
    raw = [f"dot({z}, {x})" for z, x in product(duals, primals)] + [f"h({writer.item(x)})" for x in points]

    stated = ["1", *map(writer.tree, _terms_of([theorem.goal]))]
    return dict.fromkeys(raw if is_wide else [], _RAW) | dict.fromkeys(usual, _USUAL) | dict.fromkeys(stated, _STATED)


def _names(obligation: Obligation, spoken: Iterable[object], offsets: list[int]) -> Mapping[Item, str | None]:
    """With their kinds. Each sequence stands at those offsets from k, and at 0."""
    steps = [*map(K.plus, offsets), Index(False, 0)]
    named = (item for item in items_in(spoken) if item.tag == Tag.NAME)
    moved = (item._replace(at=at) for item in named for at in (steps if item.at and item.at.runs else [item.at]))
    return {item: obligation.theorem.kinds.get(item.name) for item in moved}


def _terms_of(lines: Iterable[Line]) -> Iterator[Node]:
    return (node for line in lines for tree in line.assertions for node in _terms(tree))


def _terms(node: Node) -> Iterator[Node]:
    """The outermost terms, and the names beside them."""
    if node.op in (Op.VALUE, Op.D, Op.S, Op.DOT, Op.NAME) or (node.op == Op.SUM and kind_in(node) == NUMBER):
        yield node
    elif has_term(node) or node.op in (Predicate.COMPARE, Op.ADD, Op.NEG, Op.MUL):
        for child in node.args:
            yield from _terms(child)
