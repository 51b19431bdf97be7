"""Rational values for the scalars that multiply: each as near to its wish as the hypotheses on scalars allow."""

from collections.abc import Callable, Mapping
from random import Random
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from youngverify.kernel.errors import require
from youngverify.kernel.logic.language.forms import Comparison, Form, Index, Item
from youngverify.kernel.logic.language.kinds import Name
from youngverify.kernel.logic.language.ratios import RING, Ratio
from youngverify.kernel.logic.language.signs import SIGNS
from youngverify.kernel.logic.language.theorem import Line, Theorem
from youngverify.prover.refute.piecewise.reading import RunReader, statements
from youngverify.prover.refute.piecewise.roots import in_one_variable, landmarks, simplest_between
from youngverify.prover.refute.piecewise.work import Work

Values = Mapping[Item, fmpq]
_Test = tuple[fmpq_poly, fmpq_poly, frozenset[int]]  # a quotient, and the signs that it may have
_UNKNOWN = Ratio(RING.gen(0))
_MOST_BITS = 1_000


class _Condition(NamedTuple):
    line: Line
    step: Index
    items: frozenset[Item]
    signs: frozenset[int]  # that its excess may have


class Ranges:
    """The conditions on those scalars alone. If the statement is one of that kind, so is its failure."""

    def __init__(self, theorem: Theorem, k: int, additive: frozenset[Name], work: Work) -> None:
        self._theorem, self._k, self._additive, self._work = theorem, k, additive, work
        self._conditions: dict[Item, list[_Condition]] = {}
        self._equations: list[_Condition] = []
        self._generic: dict[Item, Ratio] = {}
        for line, step in (*statements(theorem, k), (theorem.goal, Index(False, k))):
            self._note(line, step)
        self.items = list(self._generic)

    def _note(self, line: Line, step: Index) -> None:
        met: dict[Item, None] = {}

        def generic(item: Item) -> Ratio:
            met[item] = None
            return self._generic.setdefault(item, Ratio.of(fmpq(1, 1009 + 30 * len(self._generic) ** 2)))

        reader = RunReader(self._theorem, self._additive, generic, self._work)
        [given] = reader.line(line, step)
        if line.is_range and isinstance(given, Comparison) and not reader.unknowns:
            signs = SIGNS[given.relation]
            signs = frozenset({-1, 0, 1}) - signs if line is self._theorem.goal else signs
            condition = _Condition(line, step, frozenset(met), signs)
            require(met or _sign(given.excess.scalar.constant) in signs, "no run of this length can serve")
            if signs == {0}:
                self._equations.append(condition)
            for item in met:
                self._conditions.setdefault(item, []).append(condition)

    def _reader(self, values: Values, unknown: Item) -> RunReader:
        def scalar(item: Item) -> Ratio:
            return _UNKNOWN if item == unknown else Ratio.of(values[item])

        return RunReader(self._theorem, self._additive, scalar, self._work)

    def settle(self, wish: Callable[[Item], fmpq], order: int) -> Values:
        """One by one, in the order of the steps. An equation goes first once it has one unknown left."""
        names = list(dict.fromkeys(item.name for item in self.items))
        if order:
            Random(order).shuffle(names)
        waiting = sorted(self.items, key=lambda item: (item.at.offset if item.at else -1, names.index(item.name)))
        values: dict[Item, fmpq] = {}
        while waiting:
            self._work.add(10 + 2 * len(self._equations))
            rests = (equation.items.difference(values) for equation in self._equations)
            item = next((min(rest) for rest in rests if len(rest) == 1), waiting[0])
            values[item] = self._nearest(item, wish(item), values)
            require(values[item].height_bits() <= _MOST_BITS, "a scalar is too long")
            waiting.remove(item)
        return values

    def _nearest(self, item: Item, wish: fmpq, values: Values) -> fmpq:
        """Where no value breaks the statement, one that meets the hypotheses shows how far off that is."""
        reader, tests = self._reader(values, item), list[_Test]()
        conditions = [each for each in self._conditions.get(item, ()) if len(each.items.difference(values)) == 1]
        for condition in conditions:
            [given] = reader.line(condition.line, condition.step)
            assert isinstance(given, Comparison)
            tests.append((*_parts(given.excess.scalar), condition.signs))
            self._work.add(60)
        found = self._passing(tests, wish)
        if found is None and conditions[-1].line is self._theorem.goal:
            found = self._passing(tests[:-1], wish)
        require(found is not None, "the earlier scalars leave no value for this one")
        return found

    def _passing(self, tests: list[_Test], wish: fmpq) -> fmpq | None:
        def is_allowed(t: fmpq) -> bool:
            return all(bottom(t) != 0 and _sign(top(t) * bottom(t)) in signs for top, bottom, signs in tests)

        if is_allowed(wish):
            return wish
        places = self._landmarks([part for top, bottom, _ in tests for part in (top, bottom)])
        best = min(filter(is_allowed, places), key=lambda t: abs(t - wish), default=None)
        if best is None or not 40 < best.height_bits() < 400:
            return best
        # At the very end of each range, a recurrence may double its digits with every step.
        shorter = (simplest_between(*sorted((best, best * fmpq(10**4 + side, 10**4)))) for side in (-1, 1))
        return next(filter(is_allowed, shorter), best)

    def _landmarks(self, polynomials: list[fmpq_poly]) -> list[fmpq]:
        self._work.add(sum(40 * min(30, 1 + each.degree()) ** 2 for each in polynomials))
        return landmarks(polynomials)

    def special_values(self, item: Item, values: Values) -> list[fmpq]:
        """Where a range ends or a coefficient changes its sign or its direction, and places in between."""
        reader = self._reader(values, item)
        parts = (part for given in (*reader.hypotheses(self._k), reader.goal(self._k)) for part in vars(given).values())
        ratios = dict.fromkeys(
            c for part in parts if isinstance(part, Form) for c in part.values() if c.constant is None
        )
        quotients = map(_parts, ratios)
        return self._landmarks([p for a, b in quotients for p in (a, b, a.derivative() * b - a * b.derivative())])


def _parts(ratio: Ratio) -> tuple[fmpq_poly, fmpq_poly]:
    return in_one_variable(ratio.top), in_one_variable(ratio.bottom)


def _sign(number: fmpq) -> int:
    return (number > 0) - (number < 0)
