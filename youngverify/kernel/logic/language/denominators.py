"""The steps at which a hypothesis says nothing, because a denominator in it is 0 whatever the other names are.

`gamma[k] = 1/k` has one such step, and we call it a gap. The early steps are tried one by one. For the later ones each
denominator gets a bound, past which it is proved to have no gap.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import lcm

from flint import fmpq

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.logic.language.forms import STEP, Index, Item
from youngverify.kernel.logic.language.meaning import Reader
from youngverify.kernel.logic.language.ratios import Ratio, Variables
from youngverify.kernel.logic.language.syntax import Node, Op
from youngverify.kernel.logic.language.theorem import Line, Theorem, mentions_the_step, span_of

_TRIED_WITHOUT_A_BOUND, _MOST_TRIED = 24, 400


class _Vanishes(Exception):
    """A denominator is 0."""


def with_gaps(theorem: Theorem, line: Line) -> Line:
    """The hypothesis with its gaps. Where no bound is found, `known_up_to` is the last step that was tried."""
    gaps: set[int] = set()
    limits: list[int] = []
    for tree in line.assertions:
        for divisor, exponent, total in _divisors(tree):
            first = line.first if total is None else total.numbers[0]
            own, limit = _gaps(theorem, divisor, first)
            own = {j for j in own if exponent is None or exponent.numbers[0] * j + exponent.numbers[1] < 0}
            if total is None:
                gaps |= own
            elif own and (total.args[0].numbers[0] or min(own) < total.args[0].numbers[1]):
                if not theorem.is_cut_off:
                    raise total.error(f"this sum divides by 0 in its term number {min(own)}; let it start later")
                gaps |= set(range(min(own) + 1 - total.args[0].numbers[1], _MOST_TRIED))
            limits += [] if limit is None else [limit]
    return replace(line, gaps=frozenset(gaps), known_up_to=min(limits, default=None))


def _divisors(node: Node, total: Node | None = None) -> Iterator[tuple[Node, Node | None, Node | None]]:
    """Each that changes with the step; its exponent, if it is the base of a power; and the sum that it stands in."""
    for child in node.args:
        yield from _divisors(child, node if node.op == Op.SUM else total)
    if node.op == Op.INVERSE and mentions_the_step(node.args[0]):
        yield node.args[0], None, total
    elif node.op == Op.POWER and min(node.args[1].numbers) < 0 and mentions_the_step(node.args[0]):
        yield node.args[0], node.args[1], total


def _gaps(theorem: Theorem, divisor: Node, first: int) -> tuple[set[int], int | None]:
    """Those of one denominator; and the last step that they are known up to, unless they are all known."""
    bound, roots = _bound(theorem, divisor)
    is_bounded = bound is not None and bound <= _MOST_TRIED
    gaps = {root for root in roots if root >= first}
    last = first + (bound if is_bounded and bound else _TRIED_WITHOUT_A_BOUND)
    for step in range(first, last + 1):
        try:
            if _vanishes(theorem, divisor, step):
                gaps.add(step)
        except NotEstablished:
            return gaps, step - 1
    return gaps, None if is_bounded and last not in gaps - set(roots) else last


def _vanishes(theorem: Theorem, divisor: Node, step: int) -> bool:
    """One choice of numbers at which it is not 0 settles it. Failing that, it is worked out in symbols."""
    numbers: dict[Item, Ratio] = {}

    def some_number(item: Item) -> Ratio:
        return numbers.setdefault(item, Ratio.of(fmpq(len(numbers) ** 2 + 3, 2)))

    def refuse_zero(value: Ratio) -> None:
        if not value:
            raise _Vanishes

    for scalars in (some_number, Variables[Item]().__getitem__):
        with suppress(_Vanishes):
            refuse_zero(Reader(theorem, scalars, refuse_zero).form(divisor, Index(False, step)).scalar)
            return False
    return True


def _bound(theorem: Theorem, divisor: Node) -> tuple[int | None, list[int]]:
    """A step past which the denominator has no gap but for the listed ones; or None, if we know of no such step."""
    low, _, fixed = span_of(divisor)
    sums = [node for node in divisor.walk() if node.op == Op.SUM]
    # From here on no sum is empty or ends at 0, and x[k + c] is another name than any x[3].
    settled = fixed - low + 2 + max((s.numbers[0] + abs(s.args[0].numbers[1]) for s in sums), default=0)
    if _is_positive_when_all_names_are(divisor):
        return settled, []
    variables = Variables[Item]()
    try:
        value = Reader(theorem, variables.__getitem__, lambda _: None, settled).form(divisor, Index(True, 0)).scalar
        factors = [factor for factor, exponent in value.factors[1] if exponent > 0]
    except NotEstablished:
        return None, []
    bounds, roots = [settled], []
    for factor in factors:
        items = [item for item, degree in zip(variables.ratios, factor.top.degrees(), strict=False) if degree > 0]
        derived = [item for item in items if item.subject is not None]
        if items == [STEP] and (root := (variables[STEP] - factor).constant) is not None and root.q == 1:
            roots.append(int(root))
        elif derived:
            base = derived[0].subject
            if len(derived) > 1 or not isinstance(base, Ratio) or base.constant in (-1, 0, 1):
                return None, roots
            bounds.append(_bound_beside_a_power(factor))
        # Any other factor is a polynomial in k and in free names. To vanish at k = j it would have the factor k − j.
    return max(bounds) if value else None, roots


def _is_positive_when_all_names_are(node: Node) -> bool:
    """At late steps. It is so if nothing is subtracted and no number is 0."""
    return not any(part.op == Op.NEG or (part.op == Op.NUMBER and not exact(part.text)) for part in node.walk())


def _bound_beside_a_power(factor: Ratio) -> int:
    """For an irreducible polynomial p in k, in free names, and in one power b^k, where b is not 0 or ±1.

    Let p have the degree d, and whole coefficients whose sizes add up to H. At k = j it is still a polynomial in b^j
    that is not 0. If b is a fraction, the rational root theorem lets b^j be a root only while 2^j ≤ H·j^d. If b has
    names, the powers of b^j hold one of b's factors to orders that no coefficient can make up once j > d.
    """
    coefficients, degree = factor.top.coeffs(), int(factor.top.total_degree())
    height = sum(abs(c) for c in coefficients) * lcm(*(int(c.q) for c in coefficients))
    step = 2 * degree  # from here on 2^j grows faster than j^d
    while 2**step <= height * step**degree and step <= _MOST_TRIED:
        step += 1
    return step
