"""Why a problem has no solution, in a sentence that follows from the certificate."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from math import prod

from flint import fmpq

from youngverify.files.grids.labels import listed
from youngverify.files.problem.names import Names
from youngverify.kernel.exact.numbers import readable
from youngverify.kernel.problems.reduction import Reduction, Weights
from youngverify.kernel.problems.statement import RowGroup
from youngverify.solver.presolve.reducing import NoSolution
from youngverify.solver.results.disagreements import disagreement
from youngverify.solver.system.decimals import abridged, told_apart

_FORBIDDEN = "; that is rounding error, but reconciling is forbidden"


def why_infeasible(proof: NoSolution, names: Names) -> str:
    reduction = proof.reduction
    if proof.empty:
        return _no_value_left(reduction, proof.empty, names)
    if proof.infinite:
        end = reduction.fixed[proof.infinite[0]]
        return (
            f"no solution exists: the constraints force {names.entries(proof.infinite)} to {readable(end)}, "
            f"where the divergence of {reduction.problem.generator.name} is infinite"
        )
    weights = proof.farkas
    sentence = disagreement(reduction, names, proof.room, proof.is_rounding)
    sentence = sentence or _limits_clash(reduction, weights, names)
    sentence = sentence or _margins_clash(reduction, weights, names)
    sentence = sentence or _rows_clash(reduction, weights, names)
    return sentence + _FORBIDDEN if proof.is_rounding else sentence


def _no_value_left(reduction: Reduction, columns: Sequence[int], names: Names) -> str:
    j, generator = columns[0], reduction.problem.generator
    alike = [k for k in columns[1:] if reduction.kept.get(k) == reduction.kept.get(j)]
    others = f"; so it is with {names.entries(alike)}" if alike else ""
    if j in reduction.kept:
        stay = f"its prior lies on the boundary, so it stays {readable(reduction.kept[j])}"
        return f"the bounds on {names.entry(j)} cannot be met: {stay}{others}"
    low, high = (bounds[j] if bounds else None for bounds in (reduction.problem.lower, reduction.problem.upper))
    if low is not None and high is not None and low > high:
        return f"the bounds on {names.entry(j)} contradict each other{others}"
    if names.statement.scale and generator.domain[0] == 0 and reduction.ends[1] is None:
        return f"the bounds on {names.entry(j)} do not let it keep the sign of its prior{others}"
    domain = f"the domain {generator.readable_domain} of {generator.name}"
    return f"the bounds on {names.entry(j)} leave no value in {domain}{others}"


def _domain(names: Names) -> str:
    statement = names.statement
    if not statement.scale:
        return "the domain"
    generator = statement.general.generator
    if isinstance(generator.domain[1], float):
        return "the signs of the prior"
    return f"the bounds {generator.readable_domain} on the ratios"


def _signed(weights: Weights, names: Names) -> Weights:
    """The weights on the totals, which are the rows but for a lower limit."""
    return {i: weights[i] * (names.statement.locate(i)[0].limit or 1) for i in sorted(weights)}


def named_sum(weights: Weights, size: fmpq, names: Names) -> str:
    """The totals of those rows, each times its weight over `size`, as in "income - 12*wage"."""
    signed = _signed(weights, names)
    terms = {names.total(i): weight / size for i, weight in signed.items() if weight}
    text = ""
    for name, factor in sorted(terms.items(), key=lambda term: term[1] < 0):
        text += " - " if factor < 0 else " + "
        text += name if abs(factor) == 1 else f"{abridged(abs(factor), 10)}*{name}"
    text = text.removeprefix(" + ") if text.startswith(" + ") else "-" + text.removeprefix(" - ")
    # Two rows may bear the same label.
    is_clear = len(set(map(names.total, signed))) == len(signed) and len(text) <= 120
    return text if is_clear else f"a weighted sum of {listed(map(names.total, signed))}"


def _proviso(kept: Collection[int], names: Names) -> str:
    causes = ["the zeros of the prior stay 0"] if names.statement.omits_zeros else []
    if kept:
        causes.append(f"a prior on the boundary stays there: {names.entries(kept)}")
    return f", as {' and '.join(causes)}" if causes else ""


def _limits_clash(unreduced: Reduction, weights: Weights, names: Names) -> str:
    """For a clash that involves a bound, an inequality or a soft row."""
    coefficients, (surplus, places) = unreduced.coefficients(weights), unreduced.surplus(weights)
    values = {j: places[j] if j in places else unreduced.fixed[j] for j in coefficients}
    totals = {j for j in coefficients if names.is_total(j)}
    stated = (unreduced.problem.lower, unreduced.problem.upper)
    pressed: list[list[int]] = [[], []]
    for j in coefficients.keys() - unreduced.kept.keys():
        side = 1 if coefficients[j] < 0 else 0
        if stated[side] and stated[side][j] == values[j] != unreduced.ends[side]:
            pressed[side].append(j)
    is_inequality = not unreduced.open_rows.isdisjoint(weights)
    if not (any(pressed) or totals or is_inequality):
        return ""
    parts = [listed(map(names.target, sorted(weights))), *names.bounds(*pressed)]
    flip = -1 if _signed(weights, names)[min(weights)] < 0 else 1
    size = flip * min(map(abs, weights.values()))
    wanted = sum((weight * unreduced.targets[i] for i, weight in weights.items()), fmpq(0))
    wanted -= sum((coefficients[j] * values[j] for j in totals), fmpq(0))
    asked, reachable = told_apart(wanted / size, (wanted + surplus) / size)
    most, least = ("at most", "at least") if flip > 0 else ("at least", "at most")
    limit = f"{most} {asked}" if is_inequality or totals else asked
    rest = coefficients.keys() - totals - {*pressed[0], *pressed[1]}
    kept, ended = rest & unreduced.kept.keys(), rest - unreduced.kept.keys()
    causes = ["those bounds"] if any(pressed) else []
    if ended:
        causes.append(_domain(names))
    made = f"within {' and '.join(causes)} it is {least} {reachable}" if causes else f"it is {reachable} for every x"
    if totals:
        limit += ", as a soft total has to keep a finite divergence from its target"
    verb = "cannot all be met" if len(weights) + len(parts) > 2 else "cannot be met"
    return (
        f"{' and '.join(parts)} {verb}: "
        f"the total for {named_sum(weights, size, names)} has to be {limit}, but {made}" + _proviso(kept, names)
    )


def _rows_clash(unreduced: Reduction, weights: Weights, names: Names) -> str:
    surplus = unreduced.surplus(weights)[0]
    flip = -1 if _signed(weights, names)[min(weights)] < 0 else 1
    size = flip * min(map(abs, weights.values()))
    wanted = sum((weight * unreduced.targets[i] for i, weight in weights.items()), fmpq(0))
    name = named_sum(weights, size, names)
    asked, reachable = told_apart(wanted / size, (wanted + surplus) / size)
    entries = unreduced.coefficients(weights).keys()
    kept = entries & unreduced.kept.keys()
    proviso = _proviso(kept, names)
    if entries == kept:
        made = f"the same rows make it {reachable} for every x"
        return f"the targets are inconsistent: {name} is {asked}, but {made}{proviso}"
    where = f"{'within' if names.statement.scale else 'in'} {_domain(names)}"
    made = f"every x {where} makes it {'at least' if flip > 0 else 'at most'} {reachable}"
    return f"the targets are out of reach: {name} is {asked}, but {made}{proviso}"


def _margins_clash(unreduced: Reduction, weights: Weights, names: Names) -> str:
    """Totals of one margin against totals of another, where the cells that only the larger side has must stay 0."""
    sides: dict[tuple[RowGroup, fmpq], list[int]] = defaultdict(list)
    totals: dict[tuple[RowGroup, fmpq], fmpq] = defaultdict(fmpq)
    for row in sorted(weights):
        group, place = names.statement.locate(row)
        sides[group, weights[row]].append(place)
        totals[group, weights[row]] += unreduced.targets[row]
    if names.statement.scale:
        return ""
    balanced = len(sides) == 1 or (len(sides) == 2 and not sum(weight for _, weight in sides))
    if not balanced or not all(group.axes or group.categories for group, _ in sides):
        return ""
    coefficients = unreduced.coefficients(weights)
    if any(c < 0 and j not in unreduced.kept for j, c in coefficients.items()):
        return ""
    if any(unreduced.kept.get(j, unreduced.ends[0]) != 0 for j in coefficients):
        return ""
    cell = "record" if any(group.categories for group, _ in sides) else "cell"
    lines = [names.lines(group, places) for (group, _), places in sides.items()]
    first, second = (*totals.values(), fmpq(0))[:2]
    texts = told_apart(first, second)
    if len(sides) == 1:
        cause = f"no {cell} can be negative" if first < 0 else f"every {cell} there must stay 0"
        return f"{lines[0]} must add up to {texts[0]}, but {cause}"
    if all(len(places) == prod(group.shape) for (group, _), places in sides.items()):
        margins = [names.margin(group) for group, _ in sides]
        return f"{margins[0]} add up to {texts[0]} but {margins[1]} to {texts[1]}"
    larger, smaller = (0, 1) if first > second else (1, 0)
    limit = f"can use only {cell}s in {lines[smaller]}, which allow {texts[smaller]}"
    return f"{lines[larger]} must add up to {texts[larger]}, but {limit}"
