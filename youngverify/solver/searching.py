"""From a general problem to an outcome: presolve, then the search that was asked for."""

from dataclasses import replace

from youngverify.algorithms.stalling import Stalled
from youngverify.kernel.problems.solutions import require_no_solution
from youngverify.kernel.problems.statement import StatedProblem
from youngverify.solver.methods.finishing import Goal
from youngverify.solver.methods.order import search
from youngverify.solver.methods.row_action.search import refuse_what_the_method_cannot_take
from youngverify.solver.observer import Observer
from youngverify.solver.options import Options
from youngverify.solver.outcome import Outcome
from youngverify.solver.presolve.generator_checks import (
    monotonicity_doubt,
    prior_without_limit,
    refuse_tilt_out_of_range,
)
from youngverify.solver.presolve.reducing import NoSolution, Presolve


def settle(statement: StatedProblem, options: Options, observer: Observer) -> Outcome:
    problem = statement.general
    observer.progress("presolving")
    goal = Goal(options, observer, doubt=monotonicity_doubt(problem.generator))
    refuse_tilt_out_of_range(problem)
    presolve = Presolve(statement, options.reconcile)
    if options.method != "newton":
        refuse_what_the_method_cannot_take(presolve.reduction, options)
    try:
        outcome = _search(presolve, goal)
    except NoSolution as proof:
        outcome = Outcome(status="infeasible", reduction=presolve.reduction, refutation=proof, reason=goal.doubt)
        if not goal.doubt:
            require_no_solution(presolve.problem, presolve.reduction.targets, proof.certificate)
            outcome = replace(outcome, certificate=proof.certificate)
    except Stalled as reason:
        outcome = Outcome(status="not-converged", reduction=presolve.reduction, reason=f"not converged: {reason}")
    return replace(
        outcome,
        reconciled=presolve.reconciled,
        replaced=presolve.replaced,
        nearly_dependent=tuple(presolve.nearly_dependent),
    )


def _search(presolve: Presolve, goal: Goal) -> Outcome:
    presolve.start()
    if (culprit := prior_without_limit(presolve.reduction)) is not None:
        reason = "lies on the boundary, where the limit of phi is not known"
        return Outcome(status="not-converged", reduction=presolve.reduction, reason=reason, culprit=culprit)
    goal.observer.progress("starting the search")
    return search(presolve, goal)
