"""From the texts of a claim to a `Theorem`, and back to a record of how they were read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from youngverify.kernel import limits
from youngverify.kernel.errors import InputError, brief
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.basic import is_basic, primed_names
from youngverify.kernel.logic.language.denominators import with_gaps
from youngverify.kernel.logic.language.folding import folded
from youngverify.kernel.logic.language.horizon import cut_off_horizon, horizon_of
from youngverify.kernel.logic.language.kinds import DUAL, PRIMAL, Inference, Kind, Name, name_of
from youngverify.kernel.logic.language.misleading import refuse_misleading
from youngverify.kernel.logic.language.spelling import Spelling, spelling_of
from youngverify.kernel.logic.language.syntax import Node, Op, Parser, Predicate
from youngverify.kernel.logic.language.theorem import Horizon, Line, Theorem, typed_line
from youngverify.kernel.logic.language.unindexed import doubtful_points, stands_in_a_sum, with_the_step

_Trees = Sequence[Sequence[Node]]  # the assertions of the statement, and then those of each hypothesis


def read_claim(statement: object, given: object = (), is_cut_off: bool = False) -> Theorem:
    """The claim with that statement and those hypotheses.

    `given` is one hypothesis or a list of them. `is_cut_off` asks for the meaning of certificates of version 2.
    """
    lines = [given] if isinstance(given, str) else given
    if not isinstance(lines, list | tuple) or len(lines) > limits.HYPOTHESES:
        raise InputError(f"given: expected a list of at most {limits.HYPOTHESES} hypotheses, found {brief(given)}")
    spelling, texts = spelling_of([statement, *lines]), [str(statement), *lines]
    if basic := read_basic_claim(texts):
        return basic
    trees = [[folded(tree, with_zeros=False) for tree in Parser(text, spelling).whole_line()] for text in texts]
    fixed = [tree for line in trees[1:] for tree in line if tree.op == Predicate.FIXED]
    trees[1:] = [[tree for tree in line if tree.op != Predicate.FIXED] for line in trees[1:]]
    theorem = _theorem(texts, trees, spelling, {}, is_cut_off)
    for tree in fixed:
        if name_of(name := tree.args[0]) not in theorem.kinds or name.args:
            raise name.error("fixed goes with a name that the claim uses without an index, as in m fixed")
    if is_cut_off:
        return theorem
    refuse_misleading(texts, trees, spelling)
    return _with_both_readings(theorem, texts, trees, {tree.args[0].text for tree in fixed})


def read_basic_claim(texts: Sequence[str]) -> Theorem | None:
    """The claim with that statement and those hypotheses, if all its names can be points."""
    if not all(map(is_basic, texts)):
        return None
    spelling = Spelling(primed=primed_names(texts))
    try:
        trees = [[folded(tree, with_zeros=True) for tree in Parser(text, spelling).whole_line()] for text in texts]
        kinds = Inference({}, [tree for line in trees for tree in line], is_basic=True).names
        return _theorem(texts, trees, Spelling(), kinds)
    except InputError:
        return None


def _theorem(
    texts: Sequence[str], trees: _Trees, spelling: Spelling, known: Mapping[Name, Kind], is_cut_off: bool = False
) -> Theorem:
    if len(trees[0]) > 1 or trees[0][0].op not in (Predicate.COMPARE, Predicate.SUBSPACE):
        raise trees[0][0].error("show one comparison, one relation or one null(...) or row(...) membership")
    inference = Inference(known, [tree for line in trees for tree in line])
    goal, *hypotheses = (typed_line(text, line, inference) for text, line in zip(texts, trees, strict=True))
    if sum(kind in (PRIMAL, DUAL) for kind in inference.names.values()) > limits.CLAIM_POINTS:
        raise InputError(f"a claim may name at most {limits.CLAIM_POINTS} points")
    for node in (part for line in trees for tree in line for part in tree.walk()):
        is_namesake = node.op == Op.MATRIX and name_of(node) in inference.names
        if is_namesake and (node.args or inference.names[name_of(node)] not in (PRIMAL, DUAL)):
            raise node.error(f"{node.text} names a row here, and something else elsewhere; rename that")
    bounds = [_steps_allowed(line) for line in hypotheses]
    lines = [
        line if bound is None else replace(line, assertions=()) for line, bound in zip(hypotheses, bounds, strict=True)
    ]
    k, start = spelling.step, max((bound[0] for bound in bounds if bound), default=0)
    end = min((bound[1] for bound in bounds if bound and bound[1] is not None), default=None)
    if end is not None and end < start:
        raise InputError(f"no whole {k} meets the bounds on it")
    for line in lines:
        if line.span.high is None and line.is_stepped:
            raise line.assertions[0].error(
                f"a hypothesis on {k} must be like {k} >= 1, or have an index that follows {k}, "
                f"as gamma[{k}] = 1/({k} + 1) has"
            )
    if start < goal.first:
        raise goal.assertions[0].error(f"at {k} = {start} this has an index below 0; assume {k} >= {goal.first}")
    horizon = cut_off_horizon(goal) if is_cut_off else horizon_of(goal, lines, start)
    theorem = Theorem(
        texts[0], tuple(texts[1:]), goal, (), inference.names, spelling, start, horizon, end, is_cut_off=is_cut_off
    )
    if horizon.ahead == 0:
        theorem = replace(theorem, lag=limits.INDEX if goal.span.high is None else -goal.span.high)
    return replace(theorem, hypotheses=tuple(with_gaps(theorem, line) for line in lines))


def _steps_allowed(line: Line) -> tuple[int, int | None] | None:
    """The least and the greatest step, if the line only bounds it, as `k >= 1` and `0 < k <= 9` do."""
    lows, highs = [0], []
    for node in line.assertions:
        if node.op != Predicate.COMPARE or node.text in ("=", "!="):
            return None
        larger, smaller = node.args[:2] if ">" in node.text else node.args[1::-1]
        margin = 0 if "=" in node.text else 1
        if larger.op == Op.STEP and _is_whole(smaller) and int(smaller.text) < limits.INDEX:
            lows.append(int(smaller.text) + margin)
        elif smaller.op == Op.STEP and _is_whole(larger):
            highs.append(int(larger.text) - margin)
        else:
            return None
    return max(lows), min(highs, default=None)


def _is_whole(node: Node) -> bool:
    return node.op == Op.NUMBER and node.text.isdigit()


def _with_both_readings(theorem: Theorem, texts: Sequence[str], trees: _Trees, fixed: set[str]) -> Theorem:
    """A point that varies can make another one doubtful, so the search goes on until it finds no more."""
    other, sequences = theorem, dict[str, str]()
    open_names = Inference({}, [tree for line in trees for tree in line]).may_be_points
    while names := [name for name in doubtful_points(other.hypotheses, other.kinds, open_names) if name not in fixed]:
        for name in names:
            sequences[name] = name
            while (sequences[name], True) in other.kinds:
                sequences[name] += "'"
        known = {
            (sequences[text], True) if text in sequences and not is_indexed else (text, is_indexed): kind
            for (text, is_indexed), kind in theorem.kinds.items()
        }
        moved = [[with_the_step(tree, sequences) for tree in line] for line in trees]
        other = _theorem(texts, moved, theorem.spelling, known)
    if not sequences:
        return theorem
    ahead = max((each.horizon.ahead for each in (theorem, other) if each.horizon.ahead is not None), default=None)
    both = Horizon(ahead, max(theorem.horizon.fixed, other.horizon.fixed))
    is_provable = not stands_in_a_sum(sequences, (theorem.goal, *theorem.hypotheses))
    return replace(theorem, horizon=both, doubtful=tuple(sequences), varying=other if is_provable else None)


def reading_of(theorem: Theorem) -> Document:
    """The kind of each name, and the steps of the statement and of each hypothesis."""
    k = theorem.spelling.step
    names = {f"{text}[{k}]" if is_indexed else text: kind.value for (text, is_indexed), kind in theorem.kinds.items()}
    del names["h"]
    if not k:
        return {"names": names}
    steps = {
        line.text: {"from": line.first, "except": sorted(line.gaps)} for line in theorem.hypotheses if line.is_stepped
    }
    last = {} if theorem.end is None else {"to": theorem.end}
    return {"names": names, "step": k, "from": theorem.start, **last, "hypotheses": steps}
