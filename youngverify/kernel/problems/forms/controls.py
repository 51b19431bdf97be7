"""The totals of a calibration, as rows on the records that are kept.

The population comes first, and then the columns and their categories in sorted order, so that the order of a file's
keys does not matter. The columns that have a tolerance come last, with their upper limits and then their lower ones.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import lcm

from flint import fmpq

from youngverify.kernel.errors import InputError, brief, suggestion
from youngverify.kernel.exact.margins import grouped
from youngverify.kernel.exact.matrices import Row, Sparse, over_one_denominator
from youngverify.kernel.exact.numbers import Vector
from youngverify.kernel.json_data import Document
from youngverify.kernel.problems.arrays import Array, read_number, require_nonnegative, require_size
from youngverify.kernel.problems.forms.records import Records, category
from youngverify.kernel.problems.statement import Given, RowGroup


@dataclass(frozen=True)
class _Block:
    """The rows and targets for one column of the records, as numerators over a denominator."""

    group: RowGroup
    rows: list[Row]
    targets: Vector
    denominator: int = 1


def _by_column(document: Document, key: str) -> Mapping[str, object]:
    """The value of a key that has an entry for each of some columns."""
    table = document.get(key, {})
    if not isinstance(table, Mapping) or not all(isinstance(name, str) for name in table):
        raise InputError(f"{key}: expected a table whose keys are the names of columns, found {brief(table)}")
    return table


def controlled_columns(document: Document) -> dict[str, str]:
    """The columns that have totals or shares, each with the key that names it."""
    totals, shares = _by_column(document, "totals"), _by_column(document, "shares")
    for name in totals.keys() & shares.keys():
        raise InputError(f"shares: the column {brief(name)} has totals too, so give one or the other")
    if not (totals or shares or "population" in document):
        raise InputError("missing key 'totals': a calibration needs totals, shares or a population")
    return dict.fromkeys(totals, "totals") | dict.fromkeys(shares, "shares")


def _number(value: object, where: str) -> Array:
    return read_number({where: value}, where)


class Controls:
    """The constraints of a calibration: their `matrix`, `targets` and `groups`, and the keys as `given`."""

    def __init__(self, document: Document, records: Records, design_total: fmpq) -> None:
        self._records, self._population = records, design_total
        self._written: dict[str, dict[str, Given]] = {}
        width, columns = len(records.kept), controlled_columns(document)
        self.given: dict[str, Given] = {}
        equations, limits = [], []
        if "population" in document:
            self.given["population"] = population = read_number(document, "population")
            self._population, group = population.values[0], RowGroup("population", (), is_partition=True)
            equations.append(_Block(group, [(range(width), [1] * width)], population.values))
        tolerances = self._tolerances(document, columns)
        for name, key in sorted(columns.items()):
            tolerance = tolerances.get(name, fmpq(0))
            block = self._block(key, name, document[key][name], tolerance)
            if tolerance:
                limits += [_limit(block, side, tolerance) for side in (1, -1)]
            else:
                equations.append(block)
        blocks = equations + limits
        self.given |= self._written
        self.groups = tuple(block.group for block in blocks)
        self.targets = tuple(target for block in blocks for target in block.targets)
        self.inequalities = sum(len(block.rows) for block in limits)
        require_size("totals", len(self.targets), width, width * len(blocks))
        denominator = lcm(*(block.denominator for block in blocks))
        rows = (
            (places, numerators if factor == 1 else [n * factor for n in numerators])
            for block in blocks
            for factor in [denominator // block.denominator]
            for places, numerators in block.rows
        )
        self.matrix = Sparse(rows, width, denominator)

    def _tolerances(self, document: Document, columns: Mapping[str, str]) -> dict[str, fmpq]:
        """How far the totals of each column may be off."""
        found = {}
        for name, value in _by_column(document, "tolerances").items():
            if name not in columns:
                raise InputError(
                    f"tolerances: the column {brief(name)} has no total; {suggestion(name, list(columns))}"
                )
            self._written.setdefault("tolerances", {})[name] = tolerance = _number(value, f"tolerances[{brief(name)}]")
            require_nonnegative(tolerance, f"tolerances[{brief(name)}]")
            found[name] = tolerance.values[0]
        return found

    def _block(self, key: str, name: str, wanted: object, tolerance: fmpq) -> _Block:
        """One row for a column of numbers, or one for each category."""
        where, written = f"{key}[{brief(name)}]", self._written.setdefault(key, {})
        if key == "totals" and not isinstance(wanted, Mapping):
            written[name] = total = _number(wanted, where)
            numerators, denominator = over_one_denominator(self._records.numbers(name))
            row = [j for j, n in enumerate(numerators) if n], [n for n in numerators if n]
            return _Block(RowGroup(name, (), given_under=key), [row], total.values, denominator)
        if not isinstance(wanted, Mapping) or not wanted:
            raise InputError(f"{where}: expected a number for each category, found {brief(wanted)}")
        numbers = {
            category(label, where): _number(value, f"{where}[{brief(label)}]") for label, value in wanted.items()
        }
        if len(numbers) < len(wanted):
            raise InputError(f"{where}: a category is given twice")
        written[name], labels = numbers, tuple(sorted(numbers))
        targets = tuple(numbers[label].values[0] for label in labels)
        shares = targets if key == "shares" else ()
        if shares:
            if min(targets) < 0 or not any(targets):
                raise InputError(f"{where}: shares cannot be negative, or all 0")
            unit = self._population / sum(targets, fmpq(0))
            targets = tuple(share * unit for share in targets)
        members = self._members(name, labels, where)
        lines = zip(labels, members, targets, strict=True)
        if unmet := [label for label, records, target in lines if not records and abs(target) > tolerance]:
            message = f"{where}: the category {brief(unmet[0])} has a target, but no record{self._proviso()}"
            if unmet[1:]:
                message += f"; so it is with {_some(unmet[1:])}"
            raise InputError(message)
        group = RowGroup(name, (len(labels),), categories=labels, is_partition=True, given_under=key, shares=shares)
        return _Block(group, [(records, [1] * len(records)) for records in members], targets)

    def _members(self, name: str, labels: tuple[str, ...], where: str) -> list[list[int]]:
        """For each category, the places of its records."""
        places, column = {label: k for k, label in enumerate(labels)}, self._records.categories(name)
        if strays := [label for label in dict.fromkeys(column) if label not in places]:
            record = self._records.kept[column.index(strays[0])]
            message = f"{where}: record {record} has the category {brief(strays[0])}, which has no target"
            if strays[1:]:
                message += f"; nor has {_some(strays[1:])}"
            if unused := set(labels).difference(column):
                message += f"; and no record has {_some(sorted(unused))}"
            raise InputError(message)
        return grouped(map(places.__getitem__, column), len(labels))

    def _proviso(self) -> str:
        return " among those that are kept" if len(self._records.kept) < self._records.count else ""


def _some(labels: list[str]) -> str:
    """The first few labels, for a message."""
    shown = ", ".join(map(brief, labels[:5]))
    return f"{shown} and {len(labels) - 5:,} more" if len(labels) > 5 else shown


def _limit(block: _Block, side: int, tolerance: fmpq) -> _Block:
    """The block as inequalities: ±row·w ≤ ±target + tolerance."""
    rows = [(places, [side * n for n in numerators]) for places, numerators in block.rows]
    targets = tuple(side * target + tolerance for target in block.targets)
    return _Block(replace(block.group, limit=side), list(rows), targets, block.denominator)
