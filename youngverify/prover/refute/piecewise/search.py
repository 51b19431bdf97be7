"""Local searches from many starts: short runs on a line first, then longer runs and more dimensions."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from random import Random

import numpy as np

from youngverify.kernel.json_data import Document
from youngverify.kernel.logic.language.syntax import Op, Predicate
from youngverify.kernel.logic.language.theorem import Theorem, has_term
from youngverify.prover.refute.piecewise.guesses import Guesser, continuations
from youngverify.prover.refute.piecewise.reading import additive_scalars, last_index
from youngverify.prover.refute.piecewise.simplifying import Draft, as_settled, drafted, shortest, simplified
from youngverify.prover.refute.piecewise.trials import Bench, Coordinate, Guess, Trial
from youngverify.prover.refute.spaces import Space, distinct_rows, random_space, shared_rows, smallest_size

_BUDGET = 6_000_000
_LENGTHS = (1, 0, 2, 1, 3, 6, 2, 1, 12, 4, 2, 20)  # beyond the least k, in the order in which they are tried
_MOST_DIMENSIONS = 5
_LONG_TRIALS = 8  # after each short run that cannot be continued; and otherwise one for that many short ones


class RunSearch:
    """The source of trials for one claim."""

    def __init__(self, theorem: Theorem) -> None:
        self._theorem, self._random = theorem, Random(0)
        self.bench = Bench(theorem)
        self._guesser, self._additive = Guesser(self.bench, self._random), additive_scalars(theorem)
        given = [node for line in theorem.hypotheses for node in line.assertions]
        nodes = [part for tree in (*given, *theorem.goal.assertions) for part in tree.walk()]
        self._matrices = [node for node in nodes if node.op in (Op.MATRIX, Predicate.FEASIBLE)]
        # Without such hypotheses the coordinates are independent, and one of them would be a counterexample alone.
        self._needs_room = any(
            node.op == Predicate.PROJECTION or (node.op == Predicate.COMPARE and has_term(node)) for node in given
        )

    def _space(self, k: int, is_plain: bool) -> Space:
        random = self._random
        if not self._matrices:
            return Space(random.choice((1, 1, 2, 2, 3)) if self._needs_room and not is_plain else 1, [], [], {})
        steps = [f"[{i}]" for i in range(last_index(self._theorem, k) + 1)]
        named = (node for node in self._matrices if node.text.islower())
        names = sorted({node.text + step for node in named for step in (steps if node.args else [""])})
        rows = distinct_rows(names) if is_plain or random.random() < 0.6 else shared_rows(names, random)
        if smallest_size(rows) >= _MOST_DIMENSIONS:
            rows = {name: place % 2 for name, place in distinct_rows(names).items()}
        size = max(2, smallest_size(rows) + random.choice((0, 0, 1) if is_plain else (0, 0, 1, 1, 2)))
        return random_space(rows, min(size, _MOST_DIMENSIONS), random, is_plain)

    def _shape(self, k: int, is_plain: bool) -> Guess:
        additive = self._additive if is_plain or self._random.random() < 0.75 else frozenset()
        gauge = 0 if is_plain else self._random.choice((0, 0, 0, 0, 0, 0, 1, 2, 3, 9, 9))
        return Guess(k, self._space(k, is_plain), additive, gauge=gauge)

    def another_start(self, near: Trial | None) -> Trial:
        """A guess at one of the shortest runs: a new one, or as often a small change to one that is known."""
        random, is_first = self._random, not self.bench.work.done
        if near and random.random() < 0.5:
            return self.bench.run(replace(self._guesser.changed(near), k=near.guess.k))
        is_plain = is_first or random.random() < 0.15
        guess = self._guesser.first(self._shape(self._theorem.start, is_plain), is_plain)
        return self.bench.run(replace(guess, order=0 if is_plain else random.randrange(100)))

    def trials(self) -> Iterator[Trial]:
        for turn in count():
            lap, place = divmod(turn, len(_LENGTHS))
            k = min(self._theorem.start + _LENGTHS[place], self._guesser.longest)
            is_plain = lap == 0 and (place < 3 or k > self._theorem.start + 3)
            shape = self._shape(k, is_plain)
            best = Trial(shape)
            for _ in range(4 if lap == 0 else 6):
                guess = replace(self._guesser.first(shape, is_plain), aim=self._random.randrange(60))
                yield (trial := self.bench.run(guess))
                best = trial if trial.score >= best.score else best
            yield from self._climb(best, patience=(3, 12, 25, 40)[min(lap, 3)] // (1 + k // 6))

    def _climb(self, best: Trial, patience: int) -> Iterator[Trial]:
        """Progress is to close a good part of the distance to a score of 0. Nothing is to be learnt at 0 itself."""
        idle = 0
        while idle < patience and not best.is_promising:
            yield (trial := self.bench.run(self._guesser.changed(best)))
            is_progress = best.score < -1e-4 and trial.score > 0.97 * best.score
            idle = 0 if is_progress else idle + 1
            is_no_larger = trial.guess.k <= best.guess.k and trial.score >= best.score - 1e-5
            best = trial if is_progress or (is_no_larger and trial.program) else best

    def continued(self, short: Theorem, draft: Draft) -> Iterator[Trial]:
        """Runs that begin like a counterexample whose hypotheses end at the horizon."""
        k, placed = draft.guess.k, {Coordinate.of(*entry): value for entry, value in draft.program.places.items()}
        settled = replace(as_settled(draft), points={**draft.guess.points, **placed})
        for guess in continuations(settled, last_index(short, k), last_index(self._theorem, k)):
            yield self.bench.run(guess)


def _candidates(search: RunSearch) -> Iterator[Trial]:
    """A short run is much easier to find than a long one, and it can mostly be continued."""
    theorem = search.bench.theorem
    if not any(line.is_stepped for line in theorem.hypotheses):
        yield from search.trials()
    short = RunSearch(replace(theorem, is_cut_off=True))
    short.bench.work, long_trials = search.bench.work, search.trials()
    for turn, trial in enumerate(short.trials(), 1):
        if turn % _LONG_TRIALS == 0:
            yield next(long_trials)
        yield Trial(trial.guess)  # so that the caller sees the work that was done
        if draft := drafted(short.bench, trial):
            yield from search.continued(short.bench.theorem, shortest(short.bench, draft))
            yield from islice(long_trials, _LONG_TRIALS)


def find_run(theorem: Theorem, effort: float = 1.0) -> Document | None:
    """A counterexample that the kernel has accepted. The work before giving up is in proportion to the effort."""
    search = RunSearch(theorem)
    with np.errstate(all="ignore"):  # a guess that overflows is passed over
        for trial in _candidates(search):
            if (draft := drafted(search.bench, trial)) and (evidence := simplified(search.bench, draft)):
                return evidence
            if search.bench.work.done > effort * _BUDGET:
                break
    return None
