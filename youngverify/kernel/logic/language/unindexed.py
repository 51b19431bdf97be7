"""Points that were written without an index, where their writer probably meant one.

In `m = (x[k] + x[k+1])/2` the name m is one point for all steps, unless it was meant as `m[k]`. A constant sequence is
a sequence, so a proof about `m[k]` holds on both readings, and so does a counterexample with one m.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from youngverify.kernel.logic.language.kinds import DUAL, NUMBER, PRIMAL, Kind, Name, name_of
from youngverify.kernel.logic.language.syntax import Node, Op, Predicate
from youngverify.kernel.logic.language.theorem import Line, kind_in, mentions_the_step


def doubtful_points(
    hypotheses: Iterable[Line], kinds: Mapping[Name, Kind], may_be_points: Collection[Name]
) -> list[str]:
    """The points with no index on one side of a relation, when only the other side moves with the step."""

    def points(side: Iterable[Node]) -> list[str]:
        names = (name_of(part) for node in side for part in node.walk() if part.op == Op.NAME)
        return [text for text, is_indexed in names if not is_indexed and kinds[text, False] in (PRIMAL, DUAL)]

    def moves(side: Iterable[Node]) -> bool:
        """Scalars do not count: `k*m = sum(i < k, x[i])` is a mean too."""
        names = (part for node in side for part in node.walk() if part.op == Op.NAME)
        return any(mentions_the_step(name) and kinds[name_of(name)] != NUMBER for name in names)

    found = []
    for tree in (tree for line in hypotheses for tree in line.assertions):
        is_equation = tree.op == Predicate.COMPARE and kind_in(tree) != NUMBER
        if is_equation or tree.op in (Predicate.PROJECTION, Predicate.SUBGRAD):
            left, right = tree.args[:1], tree.args[1:2] if is_equation else tree.args[1:]
            for still, other in ((left, right), (right, left)):
                varies = moves(other) or (any(map(mentions_the_step, other)) and not any(map(mentions_the_step, still)))
                if varies and not moves(still):
                    found += [name for name in points(still) if name not in points(other)]
        elif tree.op == Predicate.COMPARE and tree.text == "=" and name_of(tree.args[0]) in may_be_points:
            # Nothing in the claim tells points from numbers. Then `m = ...` counts, but `gamma[k] = c` does not.
            alone, value = tree.args[:2]
            is_defined = alone.op == Op.NAME and not alone.args and value.op != Op.NAME and mentions_the_step(value)
            if is_defined and alone not in value.walk():
                found.append(alone.text)
    return list(dict.fromkeys(found))


def with_the_step(node: Node, sequences: Mapping[str, str]) -> Node:
    """The tree in which each of those points is the current term of its sequence."""
    if node.op == Op.NAME and not node.args and node.text in sequences:
        return replace(node, text=sequences[node.text], args=(Node(Op.INDEX, numbers=(1, 0)),))
    return replace(node, args=tuple(with_the_step(child, sequences) for child in node.args))


def stands_in_a_sum(names: Collection[str], lines: Iterable[Line]) -> bool:
    """Whether one of the names does. There m may mean `m[i]` or `m[k]`, and no proof covers both."""
    sums = (node for line in lines for tree in line.assertions for node in tree.walk() if node.op == Op.SUM)
    return any(part.op == Op.NAME and not part.args and part.text in names for node in sums for part in node.walk())
