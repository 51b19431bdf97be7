"""The search for a small exact counterexample. Floats rank the candidates; the kernel accepts or refuses them."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice, product, zip_longest
from math import inf
from operator import mul
from random import Random

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.numbers import to_float
from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.counterexamples.checker import as_counterexample
from youngverify.kernel.logic.language.kinds import DUAL, PRIMAL
from youngverify.kernel.logic.language.theorem import Line, Theorem
from youngverify.prover.clock import require_time
from youngverify.prover.refute.quick.claims import (
    Atom,
    Point,
    PointClaim,
    PointComparison,
    PointMembership,
    has_only_points,
    point_claim,
)
from youngverify.prover.refute.quick.combinations import Combination
from youngverify.prover.refute.quick.plans import KnownGenerator, Plan, make_plan
from youngverify.prover.refute.spaces import Space, distinct_rows, random_space, shared_rows, smallest_size

Judge = Callable[[Theorem, Document], Document]  # gives the evidence for an instance, or raises NotEstablished
_SIMPLE = [Fraction(text) for text in ("1", "2", "1/2", "3", "1/3", "3/2", "4", "1/4", "2/3")]
_EXTREME = [Fraction(10) ** k for k in (1, 2, 3, 4, 6, 9, 13, 20, 30) for k in (k, -k)]
_NOISE = 1e-11
_HEAD_START = 27  # climbs: the first two rounds of the schedule
_EFFORT = 2_500_000  # entries evaluated; a count, so that every machine gives the same verdict


class _Climb:
    """A local search over one plan's free choices, from the instance in which they are all 1."""

    def __init__(self, claim: PointClaim, judge: Judge, plan: Plan, random: Random, wide: bool) -> None:
        self.claim, self.plan, self._random, self._wide = claim, plan, random, wide
        self._judge, goal = judge, claim.goal
        self._comparisons = [(each.relation, self._compiled(each.excess)) for each in claim.comparisons]
        if isinstance(goal, PointComparison):
            self._goal = self._compiled(goal.excess)
        else:
            self._normals = [
                [(plan.slots[p, j], to_float(c * a)) for p, c in goal.vector.items() for j, a in enumerate(normal)]
                for normal in plan.space.normals(goal.side, goal.matrix)
            ]
        self.comparisons, self.attempts = len(self._comparisons), 0
        forms = [form for _, form in self._comparisons] + [getattr(self, "_goal", [])]
        self.cost = 10 + len(plan.slots) + sum(map(len, forms)) * (2 + plan.space.size)

    def _where(self, point: Point) -> slice:
        return slice(start := self.plan.slots[point, 0], start + self.plan.space.size)

    def _compiled(self, form: Combination[Atom]) -> list[tuple[float, slice | None, slice | None]]:
        """Terms (c, x, z) for c·⟨x, z⟩, (c, x, None) for c·Φ(x), and (c, None, None) for c."""
        terms: list[tuple[tuple[Point | None, Point | None], Fraction]] = []
        for atom, c in form.items():
            if atom[0] != "potential":
                terms.append(((None, None) if atom[0] == "one" else (atom[1], atom[2]), c))
            elif atom[1].side == PRIMAL:
                terms.append(((atom[1], None), c))
            else:
                terms += [((atom[1].partner, atom[1]), c), ((atom[1].partner, None), -c)]
        return [
            (to_float(c), x and self._where(x), z and self._where(z)) for (x, z), c in Combination.total(terms).items()
        ]

    def _evaluate(
        self, form: list[tuple[float, slice | None, slice | None]], values: list[float]
    ) -> tuple[float, float]:
        """The value, as zero when it is only rounding error, and the size of its terms."""
        potential = self.plan.trial.potential
        terms = [
            c * (sum(map(mul, values[x], values[z])) if x and z else sum(map(potential, values[x])) if x else 1.0)
            for c, x, z in form
        ]
        value, size = sum(terms), sum(map(abs, terms)) + 1e-300
        return (value if abs(value) > _NOISE * size / 100 else 0.0), size

    def _errors(self, choices: Sequence[Fraction]) -> tuple[list[float], float, float]:
        """Each equation's residual, how badly the hypotheses fail, and the conclusion's margin, negative if broken."""
        values = self.plan.fill(list(map(float, choices)), float)
        residuals = [misfit if abs(misfit) > _NOISE else 0.0 for misfit in self.plan.misfits(values)]
        failure = sum(0.1 + min(1, abs(residual)) for residual in residuals if residual)
        for relation, form in self._comparisons:
            value, size = self._evaluate(form, values)
            residuals += [value] if relation == "=" else []
            failure += 0.1 + abs(value) / size if value < 0 or (value and relation == "=") else 0
        goal = self.claim.goal
        if isinstance(goal, PointMembership):
            broken = any(abs(sum(c * values[slot] for slot, c in normal)) > _NOISE for normal in self._normals)
            return residuals, failure, -0.01 if broken else 1.0
        value, size = self._evaluate(self._goal, values)
        return residuals, failure, (-abs(value) if goal.relation == "=" else value) / size or 1.0

    def _score(self, choices: Sequence[Fraction]) -> tuple[float, bool]:
        try:
            _, failure, margin = self._errors(choices)
        except (ValueError, ArithmeticError):
            return inf, False
        return failure + max(margin, -0.01) + (0.1 if margin > 0 else 0), not failure and margin < 0

    def _draw(self, old: Fraction) -> Fraction:
        random = self._random
        value = random.choice(_SIMPLE)
        if self.comparisons > 2 and random.random() < 0.7:  # many inequalities need many different values
            return random.choice((Fraction(random.randint(1, 3 * self.comparisons)), old + 1, 2 * old, old / 2))
        if self._wide and random.random() < 0.7:
            extreme = random.choice(_EXTREME)
            value = random.choice(
                (extreme, extreme, old * value, old + min(extreme, 1 / extreme), value + random.randint(1, 9))
            )
        return random.choice((value, value, -value, Fraction(0))) if self.plan.trial.is_linear or self._wide else value

    def _ramp(self) -> list[Fraction]:
        """Values that rise or fall with the points' numbering, which a chain of inequalities often needs."""
        names = sorted((point.name for point in self.claim.points), key=lambda name: (len(name), name))
        rank = {slot: names.index(point.name) for (point, _), slot in self.plan.slots.items()}
        ratio = self._random.choice(_SIMPLE[1:5])
        return [ratio ** rank[slot] for slot in self.plan.free]

    def _repaired(self, choices: list[Fraction]) -> list[Fraction]:
        """Solves a failing equation for one choice by a secant step, which is exact where it is affine."""
        try:
            before = self._errors(choices)[0]
            if failing := [k for k, residual in enumerate(before) if residual]:
                k, index = self._random.choice(failing), self._random.randrange(len(choices))
                after = self._errors([c + Fraction(i == index, 4) for i, c in enumerate(choices)])[0]
                root = Fraction(float(choices[index]) - before[k] / (4 * (after[k] - before[k])))
                return [root.limit_denominator(1000) if i == index else c for i, c in enumerate(choices)]
        except (ValueError, ArithmeticError):
            pass
        return choices

    def run(self, patience: int) -> Document | None:
        """Gives up after that many attempts without progress."""
        random, ones = self._random, [Fraction(1)] * len(self.plan.free)
        has_equations = self.plan.checks or any(relation == "=" for relation, _ in self._comparisons)
        current, best, refusals, idle = ones, inf, 0, 0
        while idle < patience and self.attempts < (20 * patience if ones else 1):
            choices = list(current if random.random() < (0.95 if self._comparisons else 0.7) else ones)
            self.attempts, idle = self.attempts + 1, idle + 1
            for _ in range(min(self.attempts - 1, random.choice((1, 1, 2, 3, len(ones))))):
                index = random.randrange(len(ones))
                choices[index] = self._draw(choices[index]) if random.random() < 0.8 else random.choice(choices)
            if self.comparisons > 2 and random.random() < 0.05:
                choices = self._ramp()
            if has_equations and ones and random.random() < 0.5:
                choices = self._repaired(choices)
            score, is_candidate = self._score(choices)
            if is_candidate:
                if self._evidence(choices):
                    return self._evidence(self._simplified(choices))
                refusals += 1
                if refusals > 5:
                    break
            elif score <= best:
                current, best, idle = choices, score, 0 if score < best - 0.01 else idle
        return None

    def _simplified(self, choices: list[Fraction]) -> list[Fraction]:
        for index, together in product(range(len(choices)), (True, False)):
            for simpler in _SIMPLE + _EXTREME:
                trial = [
                    simpler if i == index or (together and c == choices[index]) else c for i, c in enumerate(choices)
                ]
                if simpler == choices[index] or _height(simpler) > _height(choices[index]):
                    break
                if self._score(trial)[1] and self._evidence(trial):
                    choices = trial
                    break
        return choices

    def _evidence(self, choices: Sequence[Fraction]) -> Document | None:
        try:
            values = self.plan.fill(choices, Fraction)
        except (ValueError, NotEstablished):
            return None
        space = self.plan.space
        points = {point.name: list(map(str, values[self._where(point)])) for point in self.claim.points}
        instance = {"phi": self.plan.trial.name, "n": space.size, "A": space.a, "B": space.b, "rows": space.rows}
        try:
            return self._judge(self.claim.theorem, {**instance, "points": points})
        except NotEstablished:
            return None


def _height(value: Fraction) -> int:
    return max(abs(value.numerator), value.denominator, 4)


def _schedule() -> Iterator[tuple[KnownGenerator, int, int]]:
    """Generator, spare dimensions and round: the paper's own class first, then small and simple before the rest."""
    reciprocal, linear = KnownGenerator("itakura-saito"), KnownGenerator("euclidean")
    powers = [KnownGenerator("power(-1)", PRIMAL), KnownGenerator("power(1/2)", DUAL)]
    for round_number in range(1000):
        for trial in (reciprocal, *([] if round_number == 0 else [*powers, linear])):
            for spare in range(min(3 + round_number // 2, 5)):
                yield from [(trial, spare, round_number)] * (3 if trial is reciprocal and round_number < 2 else 1)


def _climbs(claim: PointClaim, judge: Judge, share: bool, effort: float) -> Iterator[Document | None]:
    """What each climb finds, until the effort is spent. With `share`, two names may get the same row."""
    matrices, random, spent = claim.matrices(), Random(0), 0
    for trial, spare, round_number in _schedule():
        require_time()
        rows = shared_rows(matrices, random) if share else distinct_rows(matrices)
        size = smallest_size(rows) + spare
        space = random_space(rows, size, random, plain=round_number == 0) if matrices else Space(size, [], [], {})
        plan = make_plan(claim, trial, space, random)
        climb = _Climb(claim, judge, plan, random, wide=round_number % 2 == 0 < round_number)
        yield climb.run(patience=(25, 60, 150, 300)[min(round_number, 3)] + 30 * climb.comparisons)
        spent += climb.cost * (climb.attempts + 20)
        if spent > effort * _EFFORT:
            return


def find_quickly(
    theorem: Theorem, lemmas: Sequence[Line] = (), judge: Judge = as_counterexample, effort: float = 1.0
) -> Document | None:
    """A counterexample that the kernel has accepted. The `lemmas` are known to follow from the hypotheses.

    Different rows for different names are the least surprising, so they get a head start.
    """
    if not has_only_points(theorem):
        return None
    try:
        claim = point_claim(theorem, lemmas)
    except NotEstablished:  # it divides by 0
        return None
    apart = _climbs(claim, judge, False, effort)
    can_share = any(distinct_rows(claim.matrices()).values())
    together = _climbs(claim, judge, True, effort) if can_share else iter(())
    in_turn = chain.from_iterable(zip_longest(apart, together))
    return next(filter(None, chain(islice(apart, _HEAD_START), in_turn)), None)
