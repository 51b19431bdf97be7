"""An order in which to fill in an instance's entries, so that its linear hypotheses hold by construction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Literal, TypeVar

from youngverify.kernel.exact.numbers import to_float
from youngverify.kernel.generators.formula import DOUBLES, interpret
from youngverify.kernel.generators.generator import parse_generator
from youngverify.kernel.logic.counterexamples.closed_forms import RATIONALS
from youngverify.kernel.logic.language.kinds import DUAL, PRIMAL, Kind
from youngverify.prover.refute.quick.claims import Point, PointClaim
from youngverify.prover.refute.quick.combinations import Combination
from youngverify.prover.refute.spaces import Space

Entry = tuple[Point, int]
_Number = TypeVar("_Number", Fraction, float)
# A slot and how to set it. A sum's terms are a slot and its coefficient, exact and rounded.
_Action = (
    tuple[Literal["constant"], int, int]
    | tuple[Literal["sum"], int, list[tuple[int, Fraction, float]]]
    | tuple[Literal["partner"], int, tuple[int, Kind]]
)


class KnownGenerator:
    """A generator to try. A free choice is an entry on the `rational_side`, from which the other side is rational."""

    def __init__(self, name: str, rational_side: str = "") -> None:
        self.name, self.rational_side = name, rational_side
        generator = parse_generator(name)
        assert generator.psi and generator.potential
        self.is_linear = isinstance(generator.domain[0], float)
        self.potential = interpret(generator.potential, DOUBLES)
        self.maps = {
            exact: {PRIMAL: interpret(generator.phi, arithmetic), DUAL: interpret(generator.psi, arithmetic)}
            for exact, arithmetic in ((False, DOUBLES), (True, RATIONALS))
        }


@dataclass(frozen=True)
class Plan:
    """A way to fill in all the entries of an instance from a few free choices.

    Each action sets one slot: freely, to a constant, as the partner of another, or as a sum of earlier ones.
    """

    trial: KnownGenerator
    space: Space
    slots: Mapping[Entry, int]
    free: list[int]
    actions: list[_Action]
    checks: list[_Action]  # what the actions leave to chance, in the same form

    def _value(self, action: _Action, values: list[_Number], number: type[_Number]) -> _Number:
        if action[0] == "constant":
            return number(action[2])
        exact = number is Fraction
        if action[0] == "sum":
            terms = ((c if exact else rounded) * values[slot] for slot, c, rounded in action[2])
            return number(sum(terms))
        source, side = action[2]
        if not (self.trial.is_linear or values[source] > 0):
            raise ValueError("outside the domain")
        return self.trial.maps[exact][side](values[source])

    def fill(self, choices: Sequence[_Number], number: type[_Number]) -> list[_Number]:
        """Every slot's value, exact or in floats."""
        values = [number(0)] * len(self.slots)
        for slot, choice in zip(self.free, choices, strict=True):
            values[slot] = choice
        for action in self.actions:
            values[action[1]] = self._value(action, values, number)
        return values

    def misfits(self, values: list[float]) -> list[float]:
        return [values[check[1]] - self._value(check, values, float) for check in self.checks]


def make_plan(claim: PointClaim, trial: KnownGenerator, space: Space, random: Random) -> Plan:
    coordinates = range(space.size)
    paired, relations = set(claim.paired), claim.relations
    points = list(dict.fromkeys([*claim.points, *sorted(claim.paired, key=lambda point: point.side != PRIMAL)]))
    slots = {(point, j): k * space.size + j for k, point in enumerate(points) for j in coordinates}
    equations = [
        Combination.total((slots[p, j], c * normal[j]) for p, c in relation.vector.items() for j in coordinates)
        for relation in relations
        for normal in space.normals(relation.side, relation.matrix)
    ]
    partner = {slots[p, j]: (slots[p.partner, j], p.side) for p in points if p in paired for j in coordinates}
    if trial.is_linear:
        equations += [
            Combination.of(slot) + Combination.of(other) for slot, (other, _) in partner.items() if slot < other
        ]
        partner = {}
    # A point that is tied on both sides of the curve can only be chosen, not solved for, so those come first.
    tied = {point for relation in relations if relation.matrix or len(relation.vector) > 2 for point in relation.vector}
    random.shuffle(points)
    points.sort(key=lambda p: (not (p in tied and p.partner in tied), p not in paired, p.mapped))
    builder = _Builder(equations, partner)
    for point in (point for point in claim.points if point.name in claim.theorem.namesakes):
        for j, value in enumerate(space.row(point.name)):
            builder.fix(slots[point, j], value)
    for point in points:
        source = point.partner if point in paired and trial.rational_side not in ("", point.side) else point
        for j in random.sample(coordinates, space.size):
            builder.choose(slots[source, j])
    return Plan(trial, space, slots, builder.free, builder.actions, builder.checks)


class _Builder:
    """Keeps the equations reduced over the slots that are still unknown."""

    def __init__(self, equations: Sequence[Combination[int]], partner: Mapping[int, tuple[int, Kind]]) -> None:
        self._partner, self._known = partner, set[int]()
        self._rows: dict[int, Combination[int]] = {}
        self.free: list[int] = []
        self.actions: list[_Action] = []
        self.checks: list[_Action] = []
        for equation in equations:
            self._insert(equation)
        self._propagate()

    @staticmethod
    def _solved(row: Combination[int], slot: int) -> _Action:
        return "sum", slot, [(k, -c / row[slot], to_float(-c / row[slot])) for k, c in row.items() if k != slot]

    def _insert(self, row: Combination[int]) -> None:
        for pivot in [slot for slot in row if slot in self._rows]:
            row = row - row[pivot] * self._rows[pivot]
        unknown = [slot for slot in row if slot not in self._known]
        if not unknown:
            self.checks += [self._solved(row, slot) for slot in list(row)[:1]]
            return
        row = (1 / row[unknown[0]]) * row
        self._rows = {
            p: other - other[unknown[0]] * row if unknown[0] in other else other for p, other in self._rows.items()
        }
        self._rows[unknown[0]] = row

    def _learn(self, slot: int, from_partner: bool = False) -> None:
        self._known.add(slot)
        if slot in self._rows:
            self._insert(self._rows.pop(slot))
        if slot in self._partner and not from_partner:
            other, side = self._partner[slot]
            self.actions.append(("partner", other, (slot, side)))
            self._learn(other, from_partner=True)

    def _is_determined(self, pivot: int) -> bool:
        return len(self._rows[pivot].keys() - self._known) == 1

    def _propagate(self) -> None:
        while (slot := next(filter(self._is_determined, self._rows), None)) is not None:
            self.actions.append(self._solved(self._rows.pop(slot), slot))
            self._learn(slot)

    def fix(self, slot: int, value: int) -> None:
        if slot in self._known:
            self.checks.append(("constant", slot, value))
        else:
            self.actions.append(("constant", slot, value))
            self._learn(slot)
            self._propagate()

    def choose(self, slot: int) -> None:
        if slot not in self._known:
            self.free.append(slot)
            self._learn(slot)
            self._propagate()
