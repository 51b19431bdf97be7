"""Sentences on an outcome, in the user's terms."""

from collections.abc import Mapping

from flint import fmpq

from youngverify.files.grids.labels import listed
from youngverify.files.problem.names import Names
from youngverify.kernel.problems.reduction import Reduction, Weights
from youngverify.kernel.problems.restoring import on_bounds
from youngverify.kernel.problems.terms import Enclosure
from youngverify.solver.outcome import Outcome
from youngverify.solver.results.infeasibility import named_sum, why_infeasible
from youngverify.solver.system.decimals import abridged


def notes_on(outcome: Outcome, names: Names) -> list[str]:
    notes = _on_the_status(outcome, names)
    if outcome.replaced:
        notes.append(_replacement(outcome.replaced, names))
    if outcome.reconciled and outcome.reconciled["changes"]:
        notes.append(_adjustment(outcome.reduction, names))
    if outcome.nearly_dependent and outcome.status == "optimal":
        notes.append(
            f"the other constraints almost imply that on {listed(map(names.target, outcome.nearly_dependent))}, to "
            "within 0.1%; it counts in full, so small errors in the data can move the solution far"
        )
    return [*notes, *outcome.remarks]


def _on_the_status(outcome: Outcome, names: Names) -> list[str]:
    if outcome.refutation:
        return [why_infeasible(outcome.refutation, names), *filter(None, [outcome.reason])]
    if outcome.culprit is not None:
        return [f"not converged: {names.entry(outcome.culprit, 'prior')} {outcome.reason}"]
    if outcome.certificate is None:
        return [outcome.reason]
    assert outcome.values
    notes = _left_out(names) + _reductions(outcome.reduction, names) + _on_the_solution(outcome.values, names)
    if outcome.zero_bound:
        notes.append(f"a computed 0 may not be exactly zero, but is below {outcome.zero_bound} in size")
    return notes


def _left_out(names: Names) -> list[str]:
    """A gap that nobody expected would otherwise hide among many weights."""
    statement = names.statement
    if not statement.left_out_for or statement.places is None:
        return []
    places = sorted(set(range(statement.size)).difference(statement.places))
    records = listed([*map(names.place, places[:8]), *places[8:]])
    return [f"left out, for {statement.left_out_for}: {records}"]


def _replacement(replaced: Mapping[int, Weights], names: Names) -> str:
    relations = [f"{names.total(row)} = {named_sum(weights, fmpq(1), names)}" for row, weights in replaced.items()]
    return (
        f"redundant up to the rounding of the data, so taken to hold for every x: {listed(relations)}; "
        "the result is for the problem so changed, and reconcile=False or --no-reconcile reads the data as exact"
    )


def _adjustment(reduction: Reduction, names: Names) -> str:
    given = reduction.problem.targets
    changes = {i: new - old for i, (old, new) in enumerate(zip(given, reduction.targets, strict=True)) if new != old}
    relative = max(abs(change / (given[i] or change)) for i, change in changes.items())
    return (
        f"the targets disagreed by rounding error, so {listed(map(names.target, changes))} moved by at most "
        f"{abridged(max(map(abs, changes.values())), 2)} ({abridged(relative, 2)} relative); "
        "the result is for those targets"
    )


def _reductions(reduction: Reduction, names: Names) -> list[str]:
    notes = []
    if kept := names.on_the_boundary(reduction.kept):
        notes.append(f"a prior on the boundary stays there: {kept}")
    if reduction.forced:
        notes.append(f"the constraints force onto the boundary: {names.entries(reduction.forced)}")
    if reduction.dropped:
        rows = listed(map(names.target, sorted(reduction.dropped)))
        notes.append(f"redundant, so dropped with y = 0: the constraint on {rows}")
    return notes


def _on_the_solution(values: Enclosure, names: Names) -> list[str]:
    tight = names.bounds(*on_bounds(names.statement, values))
    if values.tight:
        tight.append(listed(map(names.target, sorted(values.tight))))
    notes = [f"proved to hold with equality: {'; '.join(tight)}"] if tight else []
    if values.y is None:
        notes.append("y is null, as the multipliers are not shown to be unique")
    return notes
