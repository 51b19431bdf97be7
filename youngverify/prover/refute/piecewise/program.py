"""A scenario's demands as a matrix, for given points and knots, in doubles or in rationals.

The unknowns are the number 1 (so that the solutions form a cone), the additive scalars, the dual points, and for each
function its value and slope at the first knot, the rise of its slope along each piece, and its jump at each kink.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from flint import fmpq

from youngverify.kernel.exact.numbers import to_float
from youngverify.kernel.logic.language.forms import UNIT, H, Item, Tag
from youngverify.prover.refute.piecewise.demands import Entry, Scenario

Places = Mapping[Entry, fmpq]


def stops(scenario: Scenario, places: Places) -> list[fmpq]:
    """Two or more numbers, among them all at which a function is taken."""
    found = sorted({places[point, j] for point in scenario.arguments for j in range(scenario.size)}) or [fmpq(0)]
    return found if found[1:] else [found[0], found[0] + 1]


def with_bends(knots: Sequence[fmpq], share: fmpq) -> list[fmpq]:
    """Adds a knot on both sides of each. As the share shrinks, any convex function can be matched at the old ones."""
    return sorted({t for a, b in pairwise(knots) for t in (a, a + share * (b - a), b - share * (b - a), b)})


class Coefficients:
    """A scenario's rows over the entries that occur in them."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.entries = {entry: j for j, entry in enumerate(dict.fromkeys(e for row in scenario.rows for e in row))}
        self.doubles = np.zeros((len(scenario.rows), len(self.entries)))
        for i, row in enumerate(scenario.rows):
            self.doubles[i, [self.entries[entry] for entry in row]] = list(map(to_float, row.values()))


class Program:
    """The linear program of a scenario, once the points and the knots are placed."""

    def __init__(self, coefficients: Coefficients, places: Places, knots: Sequence[fmpq]) -> None:
        self.coefficients, self.scenario, self.places, self.knots = coefficients, coefficients.scenario, places, knots
        scenario = self.scenario
        self._stops = stops(scenario, places)
        self.kinks = sorted(set(self._stops).intersection(knots))
        duals = ((point, j) for point in scenario.duals for j in range(scenario.size))
        plain = ((UNIT, 0), *((item, 0) for item in scenario.unknowns), *duals)
        self.columns = {entry: j for j, entry in enumerate(plain)}
        self.blocks: dict[Entry, slice] = {}
        self.width = len(self.columns)
        for f in scenario.functions[::-1]:
            length = 1 + len(knots) + (0 if f.name in scenario.theorem.smooth else len(self.kinks))
            for j in range(scenario.size):
                if f != H or j == 0:  # h is the same in every coordinate
                    self.width += length
                self.blocks[f, j] = slice(self.width - length, self.width)
        self.rises = slice(self.blocks[H, 0].start + 2, self.width)  # those of h

    @property
    def size(self) -> int:
        """About the number of entries of its matrices."""
        scenario = self.scenario
        convexity = len(scenario.convex) * scenario.size * (len(self.knots) + len(self.kinks))
        return self.width * (len(scenario.rows) + len(self.coefficients.entries) + convexity)

    def _entry_rows(self, number: Callable[[fmpq], float | fmpq], dtype: type) -> np.ndarray:
        def array(values: Iterable[fmpq]) -> np.ndarray:
            return np.array(list(map(number, values)), dtype)

        t, knots, kinks = array(self._stops)[:, None], array(self.knots), array(self.kinks)
        widths, ones = knots[1:] - knots[:-1], np.ones_like(t)
        along = np.minimum(np.maximum(t - knots[:-1], 0), widths)
        area = along * along / (2 * widths) + np.maximum(t - knots[1:], 0)
        tables = {
            Tag.VALUE: np.hstack([ones, t - knots[0], area, np.maximum(t - kinks, 0)]),
            Tag.GRAD: np.hstack([0 * ones, ones, along / widths, (t > kinks).astype(int)]),
            Tag.RIGHT_SLOPE: np.hstack([0 * ones, ones, along / widths, (t >= kinks).astype(int)]),
        }
        numbered = {stop: i for i, stop in enumerate(self._stops)}
        where = {entry: numbered.get(place) for entry, place in self.places.items()}
        coordinates = {entry: number(place) for entry, place in self.places.items()}

        def add(row: np.ndarray, item: Item, j: int, factor: float | fmpq) -> None:
            if item.tag in tables:
                block = self.blocks[item.parts[0], j]
                row[block] += tables[item.tag][where[item.parts[1], j], : block.stop - block.start] * factor
            elif (item, j) in coordinates:
                row[0] += coordinates[item, j] * factor
            else:
                row[self.columns[item, j]] += factor

        rows: np.ndarray = np.zeros((len(self.coefficients.entries), self.width), dtype)
        for row, (item, coordinate) in zip(rows, self.coefficients.entries, strict=True):
            for j in range(self.scenario.size) if item.tag in (Tag.VALUE, Tag.DOT) else [coordinate]:
                if item.tag == Tag.DOT:
                    add(row, item.parts[1], j, coordinates[item.parts[0], j])
                else:
                    add(row, item, j, 1)
        return rows

    def _convexity(self, number: Callable[[fmpq], float | fmpq], dtype: type) -> list[np.ndarray]:
        parts = []
        for combination in filter(None, self.scenario.convex):
            for j in range(self.scenario.size):
                blocks = [(self.blocks[f, j], number(c)) for f, c in combination.items()]
                parts.append(np.zeros((max(block.stop - block.start for block, _ in blocks) - 2, self.width), dtype))
                for block, c in blocks:
                    columns = np.arange(block.start + 2, block.stop)
                    parts[-1][columns - columns[0], columns] = c
        return parts

    @cached_property
    def doubles(self) -> np.ndarray:
        """The scenario's rows, and below them those that make functions convex."""
        entries, coefficients = self._entry_rows(to_float, float), self.coefficients.doubles
        rows = coefficients @ entries
        rows[np.abs(rows) < 1e-14 * (np.abs(coefficients) @ np.abs(entries))] = 0
        return np.vstack([rows, *self._convexity(to_float, float)])

    @cached_property
    def rationals(self) -> np.ndarray:
        entries, places = self._entry_rows(fmpq, object), self.coefficients.entries
        rows = np.zeros((len(self.scenario.rows), self.width), object)
        for total, row in zip(rows, self.scenario.rows, strict=True):
            for entry, c in row.items():
                used = np.flatnonzero(entries[places[entry]])
                total[used] += entries[places[entry], used] * c
        return np.vstack([rows, *self._convexity(fmpq, object)])

    def relations(self, aim: int) -> np.ndarray:
        """For each row, how it has to compare with 0; an empty text if it need not."""
        scenario = self.scenario

        def is_void(points: tuple[Item, ...]) -> bool:
            return len({tuple(self.places[point, j] for j in range(scenario.size)) for point in points}) == 1

        found = ["" if is_void(demand.unless_equal) else demand.relation for demand in scenario.demands]
        found += [">" if i == aim else "" for i in range(len(scenario.aims) + len(scenario.gauges))]
        return np.array(found + [">="] * (len(self.doubles) - len(found)))
