"""Where a row action algorithm starts, and what stops it."""

from collections.abc import Callable
from dataclasses import replace

from flint import arb, ctx

from youngverify.algorithms import conditions
from youngverify.algorithms.instance import Instance, refusal
from youngverify.algorithms.row_action import RowAction
from youngverify.algorithms.stalling import Stalled
from youngverify.kernel.errors import InputError
from youngverify.kernel.exact.numbers import exact
from youngverify.kernel.problems.active import ActiveSet, assumed
from youngverify.kernel.problems.reduction import Reduction
from youngverify.solver.methods.finishing import Goal, finish, stalled, uncertified
from youngverify.solver.methods.newton.flat import may_be_flat
from youngverify.solver.methods.row_action.method import FIRST_BITS, RowActionMethod, default_budget, instance_of
from youngverify.solver.observer import Observer
from youngverify.solver.options import Options
from youngverify.solver.outcome import Outcome
from youngverify.solver.presolve.reducing import Presolve
from youngverify.solver.system.decimals import bits_for
from youngverify.solver.system.reduced import System

Search = Callable[[Presolve, Goal], Outcome]  # the whole list of methods, to ask Newton's for advice
_FIRST_PHASE_AIMS = {"primal": ("P2",), "dual": ("D2",), "primal-dual": ("P2", "D2")}
_WORDS = {True: "holds", False: "fails", None: "is undecided"}


def refuse_what_the_method_cannot_take(reduction: Reduction, options: Options) -> None:
    problem = reduction.problem
    sides = zip((problem.lower, problem.upper), (reduction.lows, reduction.highs), reduction.ends, strict=True)
    if reason := refusal(
        options.method,
        inequalities=problem.inequalities > 0,
        bounds=any(limit != end for bounds, limits, end in sides if bounds for limit in limits),
        gram_schmidt=options.gram_schmidt,
        first_phase=options.first_phase,
        paper_rule=options.paper_rule is not None,
        anchor=options.anchor,
    ):
        raise InputError(reason)


def by_row_action(presolve: Presolve, goal: Goal, search: Search) -> Outcome:
    presolve.found_boundary()
    active = _active_set(presolve, goal, search) if presolve.system.has_limits else None
    system, options = presolve.system, goal.options
    if (
        options.max_iterations is None
        and options.paper_rule is None
        and _is_flat_at_the_solution(presolve, goal, search)
    ):
        raise Stalled("phi is flat at the solution, where only Newton's method certifies; max_iterations runs sweeps")
    budget = options.max_iterations or default_budget(options.digits)
    instance, remarks = _start(system, options, budget)
    holds = conditions.evaluate(instance).holds if instance.x_hat and not goal.doubt else None
    if holds:
        remarks.append("at the start " + ", ".join(f"{name} {_WORDS[value]}" for name, value in holds.items()))
    smooth = System(assumed(presolve.reduction, active)) if active else system
    method = RowActionMethod(system, smooth, RowAction(instance, options.method, FIRST_BITS), budget, goal.observer)
    if options.paper_rule is None:
        outcome = finish(presolve, method, goal, active)
    else:
        outcome = _by_paper_rule(method, options, budget)
    return replace(outcome, remarks=tuple(remarks), conditions=holds)


def _by_newton_briefly(presolve: Presolve, goal: Goal, search: Search) -> Outcome:
    return search(presolve, Goal(Options(digits=20), Observer(goal.observer.progress), goal.doubt))


def _is_flat_at_the_solution(presolve: Presolve, goal: Goal, search: Search) -> bool:
    """There sweeps crawl, and their box has no finite slope."""
    system = presolve.system
    if goal.doubt or not system.rows or not may_be_flat(system.problem.generator):
        return False
    found = _by_newton_briefly(presolve, goal, search)
    if found.values is None or "point" not in (found.certificate or {}):
        return False
    free = set(system.columns).difference(*(found.active or ActiveSet()).resting)
    with ctx.workprec(256):
        slopes = [system.curve.slope(arb(found.values.x[j])) for j in free]
    return any(slope.is_finite() and slope.contains(0) for slope in slopes)


def _active_set(presolve: Presolve, goal: Goal, search: Search) -> ActiveSet:
    """Sweeps never know that they are done, so Newton's method says against which equations to measure them."""
    found = _by_newton_briefly(presolve, goal, search)
    if found.certificate is None and not found.active:
        raise Stalled(goal.doubt or "no active set was found to measure the sweeps against")
    return found.active or ActiveSet()


def _start(system: System, options: Options, budget: int) -> tuple[Instance, list[str]]:
    instance = replace(instance_of(system, needs_x_hat=options.method != "primal"), anchored=bool(options.anchor))
    if options.gram_schmidt:
        instance = instance.after_gram_schmidt()
    if not options.first_phase:
        return instance, []
    if not system.problem.interior:
        raise InputError("the first phase needs a problem in the Young form, with x_hat and z_hat")
    aims = _FIRST_PHASE_AIMS[options.method]
    restart = conditions.first_phase(instance, aims, budget)
    if restart is None:
        raise Stalled(f"the first phase did not reach {' and '.join(aims)} in {budget:,} sweeps")
    return restart[0], [f"the first phase reached {' and '.join(aims)} in {restart[1]:,} sweeps"]


def _by_paper_rule(method: RowActionMethod, options: Options, budget: int) -> Outcome:
    try:
        fired = method.follow_paper_rule(exact(options.paper_rule), bits_for(options.digits) + 64)
    except Stalled as reason:
        return stalled(method, reason)
    ending = "fired; it does not bound the error" if fired else f"did not fire in {budget:,} sweeps"
    return uncertified(method, "not-converged", f"the paper's stopping rule {ending}")
