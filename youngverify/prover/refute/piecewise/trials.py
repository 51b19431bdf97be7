"""A guess at a counterexample, and how near it comes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from flint import fmpq

from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.logic.language.forms import Item, Tag
from youngverify.kernel.logic.language.kinds import Name
from youngverify.kernel.logic.language.theorem import Theorem
from youngverify.prover.refute.piecewise.demands import Scenario
from youngverify.prover.refute.piecewise.program import Coefficients, Program, stops, with_bends
from youngverify.prover.refute.piecewise.scalars import Ranges
from youngverify.prover.refute.piecewise.solving import violation
from youngverify.prover.refute.piecewise.work import Work
from youngverify.prover.refute.spaces import Space

SHARPEST = fmpq(1, 10_000)  # the share of a gap between points in which a function may do all its bending
_NOISE, _MOST_ENTRIES = 1e-8, 4_000_000


class Coordinate(NamedTuple):
    """A scalar, or a coordinate of a primal point. ψ(z) goes by the name of z."""

    text: str
    step: int | None
    coordinate: int = 0

    @classmethod
    def of(cls, item: Item, coordinate: int = 0) -> "Coordinate":
        item = item.parts[0] if item.tag == Tag.PSI else item
        return cls(item.text, item.at.offset if item.at else None, coordinate)


Wishes = Mapping[Coordinate, fmpq]


@dataclass(frozen=True)
class Guess:
    """A choice of k and the matrices, with wishes for the scalars and the points.

    A wish counts as far as the hypotheses allow. `order` is the seed of that in which scalars are settled.
    """

    k: int
    space: Space
    additive: frozenset[Name]
    scalars: Wishes = field(default_factory=dict)
    points: Wishes = field(default_factory=dict)
    order: int = 0
    aim: int = 0
    gauge: int = 0


@dataclass(frozen=True)
class Trial:
    """A guess with its score. The statement fails, as far as doubles can tell, if the score is positive."""

    guess: Guess
    score: float = -inf
    program: Program | None = None

    @property
    def is_promising(self) -> bool:
        return self.score > _NOISE


class Bench:
    """Tries guesses, and remembers what they have in common."""

    def __init__(self, theorem: Theorem) -> None:
        self.theorem, self.work = theorem, Work()
        self._ranges: dict[tuple[int, frozenset[Name]], Ranges | None] = {}
        self._scenarios: dict[object, Coefficients] = {}
        self._settled: tuple[object, Coefficients] | None = None
        self._scores: dict[object, float] = {}

    def ranges(self, guess: Guess) -> Ranges:
        if (key := (guess.k, guess.additive)) not in self._ranges:
            self._ranges[key] = None
            self._ranges[key] = Ranges(self.theorem, guess.k, guess.additive, self.work)
        if (ranges := self._ranges[key]) is None:
            raise NotEstablished("no run of this length can serve")
        return ranges

    def coefficients(self, guess: Guess) -> Coefficients:
        shape = guess.k, guess.additive, repr(guess.space)
        if self._settled is None or self._settled[0] != (shape, guess.scalars, guess.order):
            values = self.ranges(guess).settle(
                lambda item: guess.scalars.get(Coordinate.of(item), fmpq(1)), guess.order
            )
            if (key := (shape, frozenset(values.items()))) not in self._scenarios:
                scenario = Scenario(self.theorem, guess.k, guess.additive, values, guess.space, self.work)
                self._scenarios[key] = Coefficients(scenario)
            self._settled = (shape, guess.scalars, guess.order), self._scenarios[key]
        return self._settled[1]

    def run(self, guess: Guess) -> Trial:
        self.work.add(100 + 3 * len(guess.points))
        try:
            coefficients = self.coefficients(guess)
        except NotEstablished:
            return Trial(guess)
        scenario = coefficients.scenario
        guess = replace(guess, aim=guess.aim % len(scenario.aims))
        places = scenario.place(lambda entry: guess.points.get(Coordinate.of(*entry), fmpq(0)))
        program = Program(coefficients, places, with_bends(stops(scenario, places), SHARPEST))
        self.work.add(15 * len(program.knots))
        if program.size > _MOST_ENTRIES:
            return Trial(guess)
        if (key := (coefficients, tuple(places.values()), guess.aim, guess.gauge)) not in self._scores:
            self.work.add(8 * len(coefficients.entries) * scenario.size)
            self._scores[key] = violation(program, guess.aim, guess.gauge, self.work)
        return Trial(guess, self._scores[key], program)
