"""The check that a proved claim is about something: an instance that meets its hypotheses, and how trivial it is."""

from collections.abc import Iterator
from itertools import combinations

from youngverify.kernel.errors import require
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.counterexamples.checker import Instance
from youngverify.kernel.logic.language.kinds import NUMBER, PRIMAL
from youngverify.kernel.logic.language.syntax import Node, Op, Predicate
from youngverify.kernel.logic.language.theorem import Theorem, mentions_the_step


def coincidences(theorem: Theorem, evidence: Document) -> list[str]:
    """What makes the instance trivial: points that are equal, and sequences that stand still.

    Returns only when it meets the hypotheses. What the claim says in so many words, as `gamma[k] = c` does, is no
    coincidence. Beside a sequence of points, scalars need not move.
    """
    instance = Instance(theorem, evidence)
    instance.require_hypotheses()
    stated = list(_equations(theorem))
    said_equal = [{left.text, right.text} for left, right in stated if left.op == right.op == Op.NAME]
    said_constant = {
        left.text
        for left, right in stated
        if left.op == Op.NAME and mentions_the_step(left) and not mentions_the_step(right)
    }
    points: dict[str, object] = {}
    terms: dict[tuple[str, str], list[object]] = {}
    for item, value in instance.values_used.items():
        kind = theorem.kinds[item.name]
        if item.at is None and kind == PRIMAL:
            points[item.text] = value
        elif item.at is not None and item.text not in said_constant:
            terms.setdefault((kind, item.text), []).append(value)

    def still(wanted: str) -> tuple[list[str], int]:
        sequences = {text: values for (kind, text), values in terms.items() if kind == wanted and values[1:]}
        texts = sorted(text for text, values in sequences.items() if all(value == values[0] for value in values))
        return [f"{text}[{theorem.spelling.step}] = {text}[0]" for text in texts], len(sequences)

    pairs = combinations(sorted(points), 2)
    equal = [f"{x} = {y}" for x, y in pairs if points[x] == points[y] and {x, y} not in said_equal]
    (still_points, of_points), (still_scalars, of_scalars) = still(PRIMAL), still(NUMBER)
    return equal + (still_points if of_points or len(still_scalars) < of_scalars else still_scalars)


def _equations(theorem: Theorem) -> Iterator[tuple[Node, Node]]:
    for tree in (tree for line in (theorem.goal, *theorem.hypotheses) for tree in line.assertions):
        if tree.op == Predicate.COMPARE and tree.text == "=":
            yield tree.args[0], tree.args[1]
            yield tree.args[1], tree.args[0]


def check_instance(theorem: Theorem, evidence: Document) -> None:
    """Returns only when the instance meets the hypotheses, and has just the coincidences that it lists."""
    require(
        coincidences(theorem.to_prove(), evidence) == evidence["coincidences"], "the instance has other coincidences"
    )
