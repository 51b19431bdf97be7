"""From a promising guess to evidence that is short enough to check by hand."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from flint import fmpq

from youngverify.kernel.json_data import Document
from youngverify.prover.refute.piecewise.evidence import accepted, written
from youngverify.prover.refute.piecewise.guesses import with_k
from youngverify.prover.refute.piecewise.program import Program, stops, with_bends
from youngverify.prover.refute.piecewise.roots import rounded
from youngverify.prover.refute.piecewise.solving import exact_solution
from youngverify.prover.refute.piecewise.trials import SHARPEST, Bench, Coordinate, Guess, Trial

_SHARES = (fmpq(1, 2), fmpq(1, 4), fmpq(1, 10), fmpq(1, 100), fmpq(1, 1000), SHARPEST)
_SIMPLE = (fmpq(1), fmpq(2), fmpq(1, 2), fmpq(0), fmpq(3), fmpq(-1), fmpq(1, 4), fmpq(10), fmpq(1, 10))
_LONGEST = (1, 2, 3, 5, 10, 30, 100, 1000, 10**4, 10**6)  # of the gaps between points
_BUDGET = 600_000


class Draft(NamedTuple):
    """An exact instance, with the guess and the program that gave it. The kernel has yet to see it."""

    guess: Guess
    program: Program
    instance: Document

    @property
    def length(self) -> int:
        return sum(len(str(self.instance[key])) for key in ("scalars", "points", "functions"))


def _on_knots(bench: Bench, guess: Guess, program: Program, knots: list[fmpq]) -> Draft | None:
    program = Program(program.coefficients, program.places, knots)
    solution = exact_solution(program, guess.aim, bench.work)
    return Draft(guess, program, written(program, solution)) if solution else None


def drafted(bench: Bench, trial: Trial) -> Draft | None:
    """On the coarsest knots that serve. The first choice makes every function quadratic."""
    if not (trial.is_promising and trial.program):
        return None
    ends = stops(trial.program.scenario, trial.program.places)
    meshes = [[ends[0], ends[-1]], *([ends] if len(ends) > 2 else []), *(with_bends(ends, share) for share in _SHARES)]
    return next(filter(None, (_on_knots(bench, trial.guess, trial.program, knots) for knots in meshes)), None)


def as_settled(draft: Draft) -> Guess:
    """The guess whose wishes are the values that the draft really has."""
    scalars = {Coordinate.of(item): value for item, value in draft.program.scenario.scalars.items()}
    points = {Coordinate.of(*entry): draft.program.places[entry] for entry in draft.program.scenario.free}
    return replace(draft.guess, scalars={**draft.guess.scalars, **scalars}, points=points)


def _other_spacings(guess: Guess) -> Iterator[Guess]:
    """The points in their order, at whole numbers."""
    if not (taken := sorted(set(guess.points.values())))[1:]:
        yield replace(guess, points=dict.fromkeys(guess.points, fmpq(1)))
        return
    gaps = [b - a for a, b in pairwise(taken)]
    shapes = [gap / max(gaps) for gap in gaps], [fmpq(int(gap == max(gaps))) for gap in gaps]
    options = ([max(1, (share * longest).round()) for share in shape] for longest in _LONGEST for shape in shapes[::-1])
    for lengths in dict.fromkeys(map(tuple, options)):
        places = dict(zip(taken, accumulate(lengths, initial=fmpq(0)), strict=True))
        for origin in dict.fromkeys((fmpq(0), places.get(fmpq(0), fmpq(0)))):
            yield replace(guess, points={slot: places[value] - origin for slot, value in guess.points.items()})


def _other_scalars(guess: Guess, slots: list[Coordinate]) -> Iterator[Guess]:
    old = guess.scalars[slots[0]]
    for value in dict.fromkeys((*_SIMPLE, *(rounded(old, denominator) for denominator in (1, 10, 100, 1000)))):
        if all(guess.scalars[slot] == value for slot in slots):
            return
        yield replace(guess, scalars={**guess.scalars, **dict.fromkeys(slots, value)})


def _other_places(guess: Guess, slot: Coordinate) -> Iterator[Guess]:
    old = guess.points[slot]
    near = sorted(set(guess.points.values()) - {old}, key=lambda value: abs(value - old))[:2]
    for value in dict.fromkeys((*near, *map(fmpq, range(4)), rounded(old / 2, 1), rounded(old, 1))):
        if value != old:
            yield replace(guess, points={**guess.points, slot: value})


def _with_one_dimension_less(guess: Guess) -> Iterator[Guess]:
    last = guess.space.size - 1
    for j in range(last + 1) if last and not guess.space.a else ():
        kept = ((slot, value) for slot, value in guess.points.items() if slot.coordinate != j)
        points = {
            slot._replace(coordinate=slot.coordinate - 1 if slot.coordinate > j else slot.coordinate): value
            for slot, value in kept
        }
        yield replace(guess, space=replace(guess.space, size=last), points=points)


class _Simplifier:
    def __init__(self, bench: Bench, draft: Draft) -> None:
        self._bench, self.drafts = bench, [draft]

    def _take_first(self, guesses: Iterator[Guess], until: float) -> None:
        for guess in guesses:
            if self._bench.work.done > until:
                return
            draft, best = drafted(self._bench, self._bench.run(guess)), self.drafts[-1]
            if draft and (draft.guess.k, draft.length) < (best.guess.k, best.length):
                self.drafts.append(draft)
                return

    def shorten_run(self, until: float) -> None:
        bench, low = self._bench, self._bench.theorem.start
        while low < (guess := self.drafts[-1].guess).k:
            k = (low + guess.k) // 2
            self._take_first((with_k(bench, guess, k, is_stretched) for is_stretched in (False, True)), until)
            low = low if self.drafts[-1].guess.k == k else k + 1

    def round_numbers(self, until: float) -> None:
        self._take_first(_with_one_dimension_less(as_settled(self.drafts[-1])), until)
        self._take_first(_other_spacings(as_settled(self.drafts[-1])), until)
        scalars = [Coordinate.of(item) for item in self.drafts[-1].program.scenario.scalars]
        for text in dict.fromkeys(slot.text for slot in scalars):
            slots = [slot for slot in scalars if slot.text == text]
            self._take_first(_other_scalars(self.drafts[-1].guess, slots), until)
            for slot in slots if slots[1:] else ():
                self._take_first(_other_scalars(as_settled(self.drafts[-1]), [slot]), until)
        for slot in as_settled(self.drafts[-1]).points:
            if slot in (guess := as_settled(self.drafts[-1])).points:
                self._take_first(_other_places(guess, slot), until)

    def drop_knots(self, until: float) -> None:
        best = self.drafts[-1]
        ends = stops(best.program.scenario, best.program.places)
        for knot in sorted(best.program.knots[1:-1], key=ends.__contains__):
            if self._bench.work.done > until:
                return
            if draft := _on_knots(self._bench, best.guess, best.program, [t for t in best.program.knots if t != knot]):
                best = draft
                if draft.length <= self.drafts[-1].length:
                    self.drafts.append(draft)


def shortest(bench: Bench, draft: Draft) -> Draft:
    """At the least k that is found to serve."""
    simplifier = _Simplifier(bench, draft)
    simplifier.shorten_run(bench.work.done + _BUDGET)
    return simplifier.drafts[-1]


def simplified(bench: Bench, draft: Draft) -> Document | None:
    """The shortest form found that the kernel accepts."""
    simplifier, start = _Simplifier(bench, draft), bench.work.done
    simplifier.shorten_run(start + 2 * _BUDGET)
    until, count = bench.work.done + _BUDGET, 0
    while count < (count := len(simplifier.drafts)):
        simplifier.round_numbers(until)
    simplifier.shorten_run(bench.work.done + _BUDGET / 3)
    simplifier.drop_knots(bench.work.done + _BUDGET / 2)
    return next(filter(None, (accepted(each.program, each.instance) for each in reversed(simplifier.drafts))), None)
