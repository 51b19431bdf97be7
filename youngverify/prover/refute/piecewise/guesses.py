"""First guesses, and random changes to a guess."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, pairwise
from random import Random

from flint import fmpq

from youngverify.kernel import limits
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.exact.numbers import exact, to_float
from youngverify.kernel.logic.language.kinds import DUAL, NUMBER, PRIMAL
from youngverify.prover.refute.piecewise.demands import Scenario
from youngverify.prover.refute.piecewise.reading import last_index
from youngverify.prover.refute.piecewise.trials import Bench, Coordinate, Guess, Trial, Wishes


def _numbers(text: str) -> list[fmpq]:
    return list(map(exact, text.split()))


_SCALARS = _numbers("1 1 1 1 2 2 1/2 1/2 3 1/3 2/3 1/4 10 10 100 1/10 1/100 9/10 0 -1 -10")
_FACTORS = _numbers("2 1/2 2 1/2 10 1/10 10 1/10 100 1/100 3/2 2/3 5/4 4/5")
_RATIOS = _numbers("1 1 1 1 1/2 1/2 2/3 3/4 9/10 2 5/4 1/10 -1/2 -1 -1 -2 -9/10 0")
_SHARES = _numbers("1/2 1/2 1/3 2/3 1/10 9/10 1/100 99/100")
_CONTINUATIONS = [(ratio, False) for ratio in _numbers("0 1 1/2 -1 -1/2")] + [
    (ratio, True) for ratio in _numbers("1/2 -1/2 1/4 1/10")
]
_MOST_POINTS = 64  # of a sequence, as the kernel limits a function's knots


def resized(wishes: Wishes, old: int, new: int, is_stretched: bool) -> Wishes:
    """For another horizon: each sequence is cut or continued, or takes the same path in another number of steps."""
    found = {slot: value for slot, value in wishes.items() if slot.step is None}
    for first in (slot for slot in wishes if slot.step == 0):
        path = [wishes.get(first._replace(step=i), wishes[first]) for i in range(old + 1)]
        if is_stretched and old and new:
            cuts = [divmod(i * old, new) for i in range(new + 1)]
            path = [path[i] + (path[min(i + 1, old)] - path[i]) * fmpq(rest, new) for i, rest in cuts]
        before, last = (b - a for a, b in pairwise([path[0], path[0], *path][-3:]))
        ratio = last / before if before and (last / before).height_bits() < 8 else fmpq(1)
        path += list(accumulate((last * ratio**i for i in range(1, new - old + 1)), initial=path[-1]))[1:]
        found |= {first._replace(step=i): path[i] for i in range(new + 1)}
    return found


def with_k(bench: Bench, guess: Guess, k: int, is_stretched: bool) -> Guess:
    old, new = last_index(bench.theorem, guess.k), last_index(bench.theorem, k)
    return replace(with_last_index(guess, old, new, is_stretched), k=k)


def with_last_index(guess: Guess, old: int, new: int, is_stretched: bool) -> Guess:
    scalars, points = (resized(wishes, old, new, is_stretched) for wishes in (guess.scalars, guess.points))
    rows, last = dict(guess.space.rows), f"[{old}]"
    for name in (name.removesuffix(last) for name in guess.space.rows if name.endswith(last)):
        rows |= {f"{name}[{i}]": rows[f"{name}[{i % (old + 1)}]"] for i in range(old + 1, new + 1)}
    return replace(guess, space=replace(guess.space, rows=rows), scalars=scalars, points=points)


def continuations(guess: Guess, old: int, new: int) -> Iterator[Guess]:
    """With each sequence of points continued from the index `old` to `new`: it stops, slows down, goes on or turns.

    Last, they all meet at one of the points.
    """
    longer = with_last_index(guess, old, new, False)
    taken = sorted(set(guess.points.values()))
    least_gap = min((b - a for a, b in pairwise(taken)), default=fmpq(1))
    for ratio, is_careful in _CONTINUATIONS:
        points = dict(longer.points)
        for first in (slot for slot in longer.points if slot.step == 0):
            path = [longer.points[first._replace(step=i)] for i in range(old + 1)]
            stride = path[-1] - path[-2] if path[1:] else least_gap
            if is_careful and stride:  # so that it passes no other point
                stride *= least_gap / abs(stride)
            for i in range(old + 1, new + 1):
                stride *= ratio
                points[first._replace(step=i)] = points[first._replace(step=i - 1)] + stride
        yield replace(longer, points=points)
    for end in (slot for slot in longer.points if slot.step in (None, old) and slot.coordinate == 0):
        late = (slot for slot in longer.points if slot.step is not None and slot.step > old)
        met = {slot: longer.points.get(end._replace(coordinate=slot.coordinate), fmpq(0)) for slot in late}
        yield replace(longer, points={**longer.points, **met})


def _path(slots: list[Coordinate], size: fmpq, ratio: fmpq) -> Wishes:
    """It tends to 0, or comes from there. A long one gets a ratio that doubles can follow."""
    if ratio == 1:
        return {slot: len(slots) - 2 - i + size for i, slot in enumerate(slots)}
    while len(slots) > 2 and ratio and not 1e-5 < abs(to_float(ratio)) ** (len(slots) - 1) < 1e5:
        ratio = (ratio + (1 if ratio > 0 else -1)) / 2
    return {slot: size * ratio**i for i, slot in enumerate(slots)}


class Guesser:
    """The source of first guesses, and of random changes to a guess."""

    def __init__(self, bench: Bench, random: Random) -> None:
        self._bench, self._random, theorem = bench, random, bench.theorem
        self._scalars = [name for name, kind in theorem.kinds.items() if kind == NUMBER]
        images = {name for name in theorem.in_domain if theorem.kinds[name] == DUAL}
        self._points = [name for name, kind in theorem.kinds.items() if kind == PRIMAL or name in images]
        has_run = any(is_indexed for _, is_indexed in self._points)
        self._may_rest = has_run and not theorem.is_cut_off  # a long run is easiest to meet if it comes to rest
        longest = max(bench.theorem.start + 2, _MOST_POINTS if has_run else limits.INDEX)
        self.longest = min(longest, theorem.largest_k) if theorem.is_stepped else theorem.start

    def _slots(self, guess: Guess, text: str, is_indexed: bool, coordinate: int = 0) -> list[Coordinate]:
        steps = range(last_index(self._bench.theorem, guess.k) + 1) if is_indexed else [None]
        return [Coordinate(text, step, coordinate) for step in steps]

    def first(self, guess: Guess, is_plain: bool) -> Guess:
        """A plain guess has runs with even steps, and each scalar near 1."""
        random, scalars, points = self._random, dict[Coordinate, fmpq](), dict[Coordinate, fmpq]()
        for name in self._scalars:
            slots = self._slots(guess, *name)
            if is_plain or random.random() < 0.7:
                scalars |= dict.fromkeys(slots, random.choice(_SCALARS[: 6 if is_plain else None]))
            else:
                scalars |= {slot: random.choice(_SCALARS) for slot in slots}
        for j in range(guess.space.size):
            ratio = fmpq(1) if is_plain else random.choice(_RATIOS)
            are_together = random.random() < 0.6  # and else the sequences may interleave
            for name in sorted(self._points, key=lambda name: not name[1]):
                slots = self._slots(guess, *name, j)
                if not name[1] and any(is_indexed for _, is_indexed in self._points):
                    points[slots[0]] = self._place(points)
                elif not name[1] or (not is_plain and len(slots) < 6 and random.random() < 0.4):
                    points |= {slot: fmpq(random.randint(-1, len(self._points) + len(slots))) for slot in slots}
                else:
                    points |= _path(slots, fmpq(2 if are_together else random.randint(1, 3), 2), ratio)
        if self._may_rest and not is_plain and random.random() < 0.5:
            points = self._at_rest(points)
        return replace(guess, scalars=scalars, points=points)

    def _at_rest(self, points: dict[Coordinate, fmpq]) -> dict[Coordinate, fmpq]:
        """From an early step on each sequence stays where it is, or they all meet at one of the points."""
        random, last = self._random, self._random.choice((0, 1, 1, 2, 2, 3))
        early = [slot for slot in points if slot.step is None or slot.step <= last]
        meeting = random.choice(early) if random.random() < 0.7 else None
        for slot in [slot for slot in points if slot not in early]:
            rest = meeting._replace(coordinate=slot.coordinate) if meeting else slot._replace(step=last)
            points[slot] = points[rest]
        return points

    def _place(self, points: Wishes) -> fmpq:
        """On another point, between two, or outside them all."""
        random, taken = self._random, sorted(set(points.values())) or [fmpq(0)]
        kind, spread = random.random(), taken[-1] - taken[0] or fmpq(1)
        if kind < 0.3:
            return random.choice((fmpq(0), random.choice(taken), random.choice(taken)))
        if kind < 0.55 and taken[1:]:
            i = random.randrange(len(taken) - 1)
            return taken[i] + random.choice(_SHARES) * (taken[i + 1] - taken[i])
        distance = spread * random.choice(_FACTORS)
        return taken[0] - distance if random.random() < 0.65 else taken[-1] + distance

    def changed(self, trial: Trial) -> Guess:
        guess, kind = trial.guess, self._random.random()
        if trial.program is None:
            if not self._points and kind < 0.3:  # the statement may be true at this k, and other ones are cheap
                start = self._bench.theorem.start
                guess = with_k(self._bench, guess, start + int((self.longest + 1 - start) * (kind / 0.3) ** 2), False)
            return replace(self.first(guess, False), order=self._random.randrange(100))
        scenario = trial.program.scenario
        if kind < 0.06 and self.longest > self._bench.theorem.start:
            k = min(self.longest, self._random.choice((guess.k + 1, guess.k + 2, 2 * guess.k + 1)))
            return with_k(self._bench, guess, k, self._random.random() < 0.5)
        if kind < 0.1 and scenario.aims[1:]:
            return replace(guess, aim=self._random.randrange(len(scenario.aims)))
        if scenario.scalars and (kind < 0.35 or not scenario.free):
            return replace(guess, scalars={**guess.scalars, **self._other_scalars(guess, scenario)})
        if not scenario.free:
            return guess
        placed = {Coordinate.of(*entry): value for entry, value in trial.program.places.items()}
        free = [Coordinate.of(*entry) for entry in scenario.free]
        return replace(guess, points={**guess.points, **self._other_points(guess, placed, free)})

    def _other_scalars(self, guess: Guess, scenario: Scenario) -> Wishes:
        random = self._random
        name = random.choice(list(dict.fromkeys(item.name for item in scenario.scalars)))
        item = random.choice([item for item in scenario.scalars if item.name == name])
        value, kind = scenario.scalars[item], random.random()
        if kind < 0.25:
            value = random.choice(_SCALARS)
        elif kind < 0.6:
            value *= random.choice(_FACTORS)
        else:
            try:
                places = self._bench.ranges(guess).special_values(item, scenario.scalars)
            except NotEstablished:
                places = []
            near = sorted(set(places) - {value}, key=lambda place: abs(place - value))[: random.choice((2, 4, 20))]
            place = random.choice(near or _SCALARS)
            value = place + (value - place) * random.choice((0, 0, 0, fmpq(1, 2), fmpq(1, 10), fmpq(1, 100)))
        return dict.fromkeys(self._slots(guess, *name) if random.random() < 0.5 else [Coordinate.of(item)], value)

    def _other_points(self, guess: Guess, placed: Wishes, free: list[Coordinate]) -> Wishes:
        random, kind = self._random, self._random.random()
        text = random.choice(list(dict.fromkeys(slot.text for slot in free)))
        slot = random.choice([slot for slot in free if slot.text == text])
        taken = sorted(set(placed.values()))
        if kind < 0.35 and taken[1:]:  # one gap grows, shrinks or closes
            i = random.choice((0, len(taken) - 2, *(random.randrange(len(taken) - 1) for _ in range(3))))
            shift = (taken[i + 1] - taken[i]) * (random.choice((*_FACTORS, fmpq(0))) - 1)
            return {slot: placed[slot] + shift for slot in free if placed[slot] > taken[i]}
        if kind < 0.45:
            other = random.choice(free)
            return {slot: placed[other], other: placed[slot]}
        if kind < 0.65 and slot.step is not None:  # a sequence keeps its ends, and changes its pace
            slots = [each for each in self._slots(guess, text, True, slot.coordinate) if each in placed]
            path = list(_path(slots, fmpq(1), random.choice(_RATIOS)).values())
            scale = (placed[slots[-1]] - placed[slots[0]]) / (path[-1] - path[0] or 1)
            return {each: placed[slots[0]] + scale * (t - path[0]) for each, t in zip(slots, path, strict=True)}
        return {slot: self._place({other: value for other, value in placed.items() if other != slot})}
