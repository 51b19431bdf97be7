"""How far a claim with steps reaches.

People mean either a run of k steps or a run without end, and a verdict must hold for both. So a proof may use the
hypotheses only up to the horizon, and a counterexample must meet them for some steps beyond it.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from youngverify.kernel.logic.language.kinds import Name, name_of
from youngverify.kernel.logic.language.syntax import Node, Op, Predicate
from youngverify.kernel.logic.language.theorem import Horizon, Line, span_of

_IMAGES = (Op.GRAD, Op.PHI, Op.PSI)  # to give grad h(y) is to give y


class _Use(NamedTuple):
    """A name with its index: k + offset if it runs, and else the offset itself."""

    name: Name
    runs: bool
    offset: int


def horizon_of(goal: Line, hypotheses: Sequence[Line], start: int) -> Horizon:
    """The latest of k, the indices that the statement names or the claim fixes, and what their definitions reach."""
    definitions: dict[Name, list[tuple[int, list[_Use]]]] = {}
    for tree in (tree for line in hypotheses for tree in line.assertions):
        for defined, others in _definitions(tree):
            definitions.setdefault(defined.name, []).append((defined.offset, others))
    named = [use for tree in goal.assertions for use in _uses(tree)]
    named += [use for line in hypotheses for tree in line.assertions for use in _uses(tree) if not use.runs]
    depths = _Depths(definitions)
    ahead = max([0, *(use.offset + depths.of(use.name) for use in named if use.runs)])
    fixed = max([0, *(use.offset + depths.of(use.name) for use in named if not use.runs)])
    # A statement that does not name k is still claimed for a run of k steps, and the shortest has `start`.
    return Horizon(ahead, fixed) if goal.is_stepped else Horizon(None, max(fixed, start))


def cut_off_horizon(goal: Line) -> Horizon:
    """The horizon of certificates of version 2: the largest index that the statement names."""
    return Horizon(goal.span.high, goal.span.fixed)


def _uses(node: Node, last: tuple[bool, int] = (True, 0)) -> Iterator[_Use]:
    """The names with an index. In a sum, `last` is the last value of its variable."""
    if node.op in (Op.NAME, Op.MATRIX) and node.args:
        slope, offset = node.args[0].numbers
        yield _Use(name_of(node), last[0], last[1] + offset) if slope else _Use(name_of(node), False, offset)
    elif node.op == Op.SUM:
        span_of(node)  # which refuses an index below 0
        slope, end = node.args[0].numbers
        yield from _uses(node.args[1], (bool(slope), end - 1))
    else:
        for child in node.args:
            yield from _uses(child, last)


def _definitions(tree: Node) -> Iterator[tuple[_Use, list[_Use]]]:
    """A term of a sequence that stands alone on one side of an equation, and the terms on the other side.

    If both sides have one alone, it is the left one that is defined.
    """
    if tree.op == Predicate.COMPARE and tree.text == "=":
        sides = [(tree.args[0], tree.args[1:2]), (tree.args[1], tree.args[:1])]
    elif tree.op in (Predicate.PROJECTION, Predicate.SUBGRAD):
        sides = [(tree.args[0], tree.args[1:])]
    else:
        return
    for alone, others in sides:
        while alone.op in _IMAGES and (alone.op != Op.GRAD or alone.args[0].text == "h"):
            alone = alone.args[-1]
        if alone.op == Op.NAME and (defined := next(_uses(alone), None)) and defined.runs:
            yield defined, [use for other in others for use in _uses(other) if use.runs]
            return


class _Depths:
    """How many steps past its own index the definition of a name reaches.

    A recurrence such as `e[k] = e[k+1] + 1` defines nothing, and neither does a circle of such equations.
    """

    _MOST_VISITS = 10_000  # past these a definition is passed over, which can only cost a proof

    def __init__(self, definitions: Mapping[Name, Sequence[tuple[int, Sequence[_Use]]]]) -> None:
        self._definitions, self._visits = definitions, 0

    def of(self, name: Name, path: frozenset[Name] = frozenset()) -> int:
        self._visits += 1
        path, depths = path | {name}, [0]
        for offset, others in self._definitions.get(name, ()) if self._visits < self._MOST_VISITS else ():
            if not any(use.name in path for use in others):
                depths += [use.offset - offset + self.of(use.name, path) for use in others]
        return max(depths)
