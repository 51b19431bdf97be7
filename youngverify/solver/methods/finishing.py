"""The outcome of a method: certified if the kernel agrees, and else its last iterate."""

from dataclasses import dataclass, replace
from operator import add

from flint import arb, ctx

from youngverify.algorithms.stalling import Stalled
from youngverify.kernel.errors import NotEstablished
from youngverify.kernel.generators.antiderivatives import closed_potential
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.problems.active import ActiveSet
from youngverify.kernel.problems.terms import Enclosure, objective, with_fixed
from youngverify.solver.certify.certification import Iteration, certify
from youngverify.solver.certify.multiplier_signs import Assumption, WrongGuess
from youngverify.solver.observer import Observer
from youngverify.solver.options import Options
from youngverify.solver.outcome import Outcome
from youngverify.solver.presolve.reducing import Presolve
from youngverify.solver.system.decimals import bits_for
from youngverify.solver.system.doubles import Array
from youngverify.solver.system.reduced import System

_QUADRATURE_BITS = 384  # at most, for an objective that is not certified


@dataclass(frozen=True)
class Goal:
    options: Options
    observer: Observer
    doubt: str  # why φ is not proved to decrease, which rules out a certificate


def finish(presolve: Presolve, method: Iteration, goal: Goal, active: ActiveSet | None = None) -> Outcome:
    """With an active set, the method works on the smooth problem that it leaves."""
    try:
        if goal.doubt:
            method.approach(bits_for(goal.options.digits) + 32)
            raise NotEstablished(goal.doubt)
        return _certified(presolve, method, goal, active)
    except NotEstablished as reason:
        return replace(uncertified(method, "optimal", f"not certified: {reason}"), reduction=presolve.reduction)
    except (Stalled, WrongGuess) as reason:
        return replace(stalled(method, reason), reduction=presolve.reduction)


def certified_or_none(presolve: Presolve, method: Iteration, goal: Goal, active: ActiveSet | None) -> Outcome | None:
    """A certified outcome or none, for a method that is not the last resort."""
    try:
        return None if goal.doubt else _certified(presolve, method, goal, active)
    except (NotEstablished, Stalled, WrongGuess):
        return None


def _certified(presolve: Presolve, method: Iteration, goal: Goal, active: ActiveSet | None) -> Outcome:
    assumption = Assumption(presolve.reduction, active or ActiveSet())
    done = certify(method, assumption, goal.options.digits, goal.observer.progress)
    return Outcome(
        status="optimal",
        reduction=presolve.reduction,
        iterations=method.iterations,
        values=done.enclosure,
        zero_bound=done.zero_bound,
        certificate={**presolve.certificate(), **done.evidence},
        active=active,
    )


def stalled(method: Iteration, reason: Exception) -> Outcome:
    return uncertified(method, "not-converged", f"not converged: {reason}")


def uncertified(method: Iteration, status: str, reason: str) -> Outcome:
    reduction, last = method.system.reduction, last_iterate(method.system, method.y, method.precision)
    return Outcome(status=status, reduction=reduction, iterations=method.iterations, values=last, reason=reason)


def last_iterate(system: System, scaled: Array, precision: int) -> Enclosure | None:
    with ctx.workprec(precision):
        y = list(map(arb, scaled))
        x = system.entries(y)
        z = list(map(system.curve.phi, x) if system.has_limits else map(add, system.z_hat, system.shift(y)))
        try:
            xs, zs = with_fixed(system.reduction, system.curve, system.columns, x, z)
        except NotEstablished:
            return None
        generator = system.problem.generator
        with ctx.workprec(precision if closed_potential(generator) else min(precision, _QUADRATURE_BITS)):
            value = objective(system.reduction, Curve(generator), system.columns, x, z, system.z_hat)
        return Enclosure(xs, zs, system.multipliers(y), value)
