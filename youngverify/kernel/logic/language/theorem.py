"""A claim as it was read: its lines as trees, the kinds of its names, and the steps of each line."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, assert_never

from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, NotEstablished, brief
from youngverify.kernel.logic.language.kinds import FUNCTION, NUMBER, Inference, Kind, Name, name_of
from youngverify.kernel.logic.language.spelling import Spelling
from youngverify.kernel.logic.language.syntax import Node, Op, Parser, Predicate

STEPS_PAST_THE_HORIZON = 3  # for which a counterexample must go on


class Span(NamedTuple):
    """The range of a line's indices.

    The indices of a line at the step j run from j + low to j + high, beside fixed ones up to `fixed`.
    """

    low: int = 0
    high: int | None = None
    fixed: int = 0


class Horizon(NamedTuple):
    """The last step that a proof may use: k + `ahead`, or `fixed` if that is later or the statement has no k."""

    ahead: int | None
    fixed: int

    def at(self, k: int) -> int:
        return self.fixed if self.ahead is None else max(self.fixed, k + self.ahead)


@dataclass(frozen=True)
class Line:
    """One hypothesis or statement. Each `compare`, `dot` and `sum` in it ends with the kind of its first part.

    A hypothesis holds from its `first` step on, but not at its `gaps`, where it would divide by 0. Past
    `known_up_to` it may have gaps that we do not know of.
    """

    text: str
    assertions: tuple[Node, ...]
    in_domain: frozenset[Name]
    smooth: frozenset[Name]
    gaps: frozenset[int] = frozenset()
    known_up_to: int | None = None

    @property
    def first(self) -> int:
        """The first step at which no index is negative."""
        return -self.span.low

    @property
    def span(self) -> Span:
        return _joined(list(map(span_of, self.assertions)))

    @property
    def is_stepped(self) -> bool:
        return any(map(mentions_the_step, self.assertions))

    @property
    def is_range(self) -> bool:
        """Whether it compares scalars alone."""
        return all(a.op == Predicate.COMPARE and kind_in(a) == NUMBER and not has_term(a) for a in self.assertions)


@dataclass(frozen=True)
class Theorem:
    """A claim as it was read. k runs from `start` to `end`. A line such as `k >= 1` or `m fixed` has no assertions.

    The `doubtful` points have no index, though one may have been meant. `varying` is the claim in which they have one.
    A claim `is_cut_off` if it comes from a certificate of version 2, where the hypotheses end with the statement.
    """

    statement: str
    given: tuple[str, ...]
    goal: Line
    hypotheses: tuple[Line, ...]
    kinds: Mapping[Name, Kind]
    spelling: Spelling
    start: int
    horizon: Horizon
    end: int | None = None
    doubtful: tuple[str, ...] = ()
    varying: "Theorem | None" = None
    is_cut_off: bool = False
    lag: int = 0  # by how much the statement's last index stays behind k, where k alone sets the horizon
    _read: dict[tuple[str, str], Node | Line] = field(default_factory=dict, init=False, compare=False, repr=False)

    @property
    def in_domain(self) -> set[Name]:
        return {name for line in (self.goal, *self.hypotheses) for name in line.in_domain}

    @property
    def smooth(self) -> set[Name]:
        return {("h", False)} | {name for line in (self.goal, *self.hypotheses) for name in line.smooth}

    @property
    def is_stepped(self) -> bool:
        return bool(self.spelling.step)

    @property
    def rows(self) -> set[Name]:
        """The names of the matrices and of the rows whose subspaces the claim speaks of."""
        trees = (tree for line in (self.goal, *self.hypotheses) for tree in line.assertions)
        return {name_of(tree.args[1]) for tree in trees if tree.op == Predicate.SUBSPACE}

    @property
    def namesakes(self) -> list[str]:
        """The points that are named like a row. A reader may take the two for one vector, or for two."""
        return sorted(text for text, _ in self.rows & self.kinds.keys())

    @property
    def largest_k(self) -> int:
        """The largest at which a counterexample may break the statement."""
        return limits.INDEX if self.end is None else min(self.end, limits.INDEX)

    def to_prove(self) -> "Theorem":
        """The reading that a proof must be about, so that it holds on every reading."""
        if self.doubtful and self.varying is None:
            raise NotEstablished("no proof covers every reading of a point without an index")
        return self.varying or self

    def reach(self, line: Line) -> int:
        """How far past its own step a hypothesis counts as reaching.

        A hypothesis may be used at the step j if j + reach is within the horizon.
        """
        high = line.span.high or 0
        return high if self.is_cut_off else min(high + self.lag, 0)

    def run_length(self, k: int) -> int:
        """The number of steps, from step 0 on, at which a counterexample must meet the hypotheses."""
        return self.horizon.at(k) + 1 + (0 if self.is_cut_off else STEPS_PAST_THE_HORIZON)

    def steps(self, line: Line, length: int) -> list[int]:
        """The steps at which a hypothesis holds, in a run of that length."""
        if not line.is_stepped:
            return [0]
        if line.span.fixed >= length:
            return []
        return [step for step in range(line.first, length - self.reach(line)) if step not in line.gaps]

    def without(self, texts: Sequence[str]) -> "Theorem":
        """The claim without the hypotheses that have those texts. The others keep their places."""
        nothing = Line("", (), frozenset(), frozenset())
        return replace(self, hypotheses=tuple(nothing if line.text in texts else line for line in self.hypotheses))

    def with_points(self, names: Sequence[str], side: Kind) -> "Theorem":
        """The claim with new names for plain vectors."""
        taken = {name for name, _ in self.kinds}
        if any(name in taken or not re.fullmatch("[A-Za-z][A-Za-z0-9]*", name) for name in names):
            raise InputError("what the proof brings in is not a new name")
        return replace(self, kinds={**self.kinds, **{(name, False): side for name in names}})

    def line(self, text: str) -> Line:
        """A further statement. It may have no new name, and no point or gradient that need not exist."""
        if not isinstance(found := self._read.get((text, "")), Line):
            found = self._read[text, ""] = self._typed(text, Parser(text, self.spelling).whole_line())
        return found

    def point(self, text: str) -> Node:
        """The tree of a point that is known to lie in the domain."""
        if (node := self.expression(f"h({text})", NUMBER)).op != Op.VALUE:
            raise InputError(f"{brief(text)} is not one point")
        return node.args[1]

    def expression(self, text: str, kind: Kind) -> Node:
        """The tree of a further expression of that kind, about the claim's own names."""
        if not isinstance(found := self._read.get((text, kind)), Node):
            tree = Parser(text, self.spelling).whole_expression()
            found = self._read[text, kind] = self._typed(text, [tree], kind).assertions[0]
        return found

    def _typed(self, text: str, trees: Sequence[Node], kind: Kind | None = None) -> Line:
        inference = Inference(self.kinds, trees)
        line = typed_line(text, trees, inference)
        if inference.names.keys() - self.kinds.keys() or line.in_domain - self.in_domain or line.smooth - self.smooth:
            raise InputError(f"{brief(text)} speaks of something that the claim does not provide")
        if kind and inference.kind(trees[0]) != kind:
            raise InputError(f"{brief(text)} is of the wrong kind")
        return line


def kind_in(node: Node) -> Kind:
    """The kind of the first part of a `compare`, a `dot` or a `sum`."""
    return Kind(node.args[-1].text)


def has_term(node: Node) -> bool:
    """Whether a number that depends on points or functions stands in it. Any other number is a scalar."""
    match node.op:
        case Op.VALUE | Op.D | Op.S | Op.DOT:
            return True
        case Op.NUMBER | Op.NAME | Op.STEP | Op.MATRIX | Op.INDEX | Op.KIND:
            return False
        case Op.ADD | Op.NEG | Op.MUL | Op.INVERSE | Op.POWER | Op.SUM:
            return any(map(has_term, node.args))
        case Op.GRAD | Op.PHI | Op.PSI | Op.PROJECTED | Predicate():  # which are not numbers themselves
            return any(map(has_term, node.args))
        case _:
            assert_never(node.op)


def mentions_the_step(node: Node) -> bool:
    """Whether the tree's value can change with the step."""
    if node.op in (Op.STEP, Op.INDEX):
        return node.op == Op.STEP or node.numbers[0] != 0
    return any(map(mentions_the_step, node.args[:1] if node.op == Op.SUM else node.args))


def span_of(node: Node) -> Span:
    """The range of the indices in a tree. A sum counts with its last term."""
    if node.op in (Op.NAME, Op.MATRIX) and node.args:
        slope, offset = node.args[0].numbers
        return Span(offset, offset) if slope else Span(fixed=offset)
    if node.op != Op.SUM:
        return _joined(list(map(span_of, node.args)))
    (slope, end), (low, high, fixed) = node.args[0].numbers, span_of(node.args[1])
    if node.numbers[0] + low < 0:
        raise node.error("this sum starts at an index below 0")
    if high is None:
        return Span(fixed=fixed)
    return Span(0, end - 1 + high, fixed) if slope else Span(fixed=max(fixed, end - 1 + high))


def _joined(spans: Sequence[Span]) -> Span:
    highs = [span.high for span in spans if span.high is not None]
    return Span(min([0, *(s.low for s in spans)]), max(highs, default=None), max([0, *(s.fixed for s in spans)]))


def _annotated(node: Node, inference: Inference) -> Node:
    """Refuses what is not linear in the terms."""
    op, args = node.op, node.args
    if op == Op.MUL and sum(has_term(arg) or inference.kind(arg) != NUMBER for arg in args) > 1:
        raise node.error("a product of two terms is not linear; one factor must be a scalar")
    if op in (Op.INVERSE, Op.POWER) and has_term(args[0]):
        raise node.error("only a scalar can divide or have a power")
    if op == Op.POWER and args[1].numbers[0] and mentions_the_step(args[0]):
        raise node.error("the base of this power may not change from step to step")
    if op == Predicate.COMPARE and node.text in ("<", ">", "!=") and has_term(node):
        raise node.error("strict inequalities are for scalars alone; write <= or >=")
    inner = tuple(_annotated(arg, inference) for arg in args)
    if op in (Predicate.COMPARE, Op.DOT, Op.SUM):
        inner += (Node(Op.KIND, text=inference.kind(args[1] if op == Op.SUM else args[0])),)
    return replace(node, args=inner)


def typed_line(text: str, trees: Sequence[Node], inference: Inference) -> Line:
    """The line with those assertions, once the kinds of its names are known."""
    own = Inference(inference.names, trees)
    smooth = frozenset(name for name in own.smooth if inference.names[name] == FUNCTION)
    return Line(text, tuple(_annotated(tree, inference) for tree in trees), frozenset(own.in_domain), smooth)
