"""The theorems that rest on limits, tried on seeded instances. None of this proves them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import cycle, islice
from math import inf
from random import Random

from flint import ctx, fmpq, fmpq_mat

from youngverify.algorithms import conditions
from youngverify.algorithms.row_action import METHODS, Instance, RowAction
from youngverify.algorithms.stalling import Stalled
from youngverify.audits.identities import step_residuals
from youngverify.kernel.exact.balls import ball
from youngverify.kernel.exact.numbers import exact, rational
from youngverify.kernel.generators.curve import Curve
from youngverify.kernel.generators.generator import CATALOGUE, PAPER_EXAMPLE, Generator, interior_point, parse_generator
from youngverify.kernel.verdicts import Verdict, undecided
from youngverify.solver.results.reference import Reference
from youngverify.solver.solving import solve
from youngverify.symbolic.argument import Outcome

PAPER_CLASS = [parse_generator(name) for name in (PAPER_EXAMPLE, "itakura-saito", "power(1/2)", "power(-1)")]
_BITS, _SWEEPS, _WATCHED_SWEEPS, _TARGET = 64, 60, 3, 1e-8
_UNGUARDED = f"with φ = {PAPER_EXAMPLE}, 3 or 4 rows in A and 3 in B, where P1, P2, D1 and D2 all fail"


def _inner_point(generator: Generator, random: Random) -> fmpq:
    low, high = generator.domain
    middle, share = interior_point(low, high), fmpq(random.randint(-7, 7), 8)
    room = min(middle - low, high - middle)
    return rational(middle) + share * (4 if room == inf else rational(room))


def instances(generators: Sequence[Generator], seed: int, null_rows: int = 2) -> Iterator[Instance]:
    """Small instances without end. B has `null_rows` rows, and A as many independent ones, or one more."""
    random = Random(seed)
    while True:
        generator, height = random.choice(generators), random.randint(null_rows, null_rows + 1)
        rows = [[fmpq(random.randint(-4, 4)) for _ in range(height + null_rows)] for _ in range(height)]
        x_hat, prior = ([_inner_point(generator, random) for _ in rows[0]] for _ in range(2))
        with ctx.workprec(_BITS):
            z_hat = [exact(Curve(generator).phi(ball(p)).str(6, radius=False)) for p in prior]
        if fmpq_mat(rows).rank() == height:
            yield Instance.young(generator, rows, x_hat, z_hat)


def _reference(instance: Instance) -> Reference:
    keys = {"A": instance.rows, "x_hat": instance.x_hat, "z_hat": instance.z_hat}
    return solve({**instance.generator.document(), **keys}, 20)


def error_of(run: RowAction, solution: Reference) -> float:
    """S(x*, z) for the primal algorithm, S(x, z*) for the dual, and the gap S(x, z) for Algorithm 2."""
    x, z = run.pair
    best_x, best_z = ([run.curve.mp.mpf(value) for value in point] for point in (solution.x, solution.z))
    return float(run.curve.inaccuracy(best_x if run.method == "primal" else x, best_z if run.method == "dual" else z))


def _broken_identity(instance: Instance, method: str) -> str | None:
    steps = RowAction(instance, method, _BITS).steps(_WATCHED_SWEEPS)
    return next((found.identity for found in step_residuals(instance, steps, _BITS) if not found.holds), None)


def _course(instance: Instance, method: str) -> str:
    """How the run went: "converged", "slow", or what went wrong."""
    run, solution = RowAction(instance, method, _BITS), _reference(instance)
    if not solution.certified:
        return "the solution could not be certified"
    try:
        if identity := _broken_identity(instance, method):
            return f"a step broke {identity}"
        errors = []
        for _ in range(4):
            if run.run_until(lambda: error_of(run, solution) < _TARGET, run.sweeps + _SWEEPS // 4):
                return "converged"
            errors.append(error_of(run, solution))
    except Stalled as reason:
        return str(reason)
    return "slow" if errors[-1] < errors[-2] else "the error stopped falling"


def _tested(count: int, *lines: str) -> Outcome:
    return Verdict.TESTED, {"kind": "instances", "instances": count, "lines": list(lines)}


def _convergence(runs: Sequence[tuple[Instance, str]], subject: str) -> Outcome:
    courses = Counter(_course(*run) for run in runs)
    if odd := set(courses) - {"converged", "slow"}:
        return undecided(f"on {len(runs)} instances, a run needs a closer look: {min(odd)}")
    slow = ""
    if "slow" in courses:
        slow = f" On the other {courses['slow']} it was still falling, which is no counterexample."
    lines = [
        f"{len(runs)} seeded instances, {subject}.",
        f"On {courses['converged']} the error fell below {_TARGET:g} within {_SWEEPS} sweeps.{slow}",
        f"Every step of the first {_WATCHED_SWEEPS} sweeps met the identities that the proof displays for a step.",
    ]
    return _tested(len(runs), *lines)


def _where(
    wanted: Callable[[conditions.Conditions], bool], generators: Sequence[Generator], seed: int, count: int
) -> list[Instance]:
    return list(islice((each for each in instances(generators, seed) if wanted(conditions.evaluate(each))), count))


def _unguarded(seed: int, count: int) -> list[Instance]:
    """Where the paper guarantees nothing. With two rows on a side, a step on one of them seems to keep it in bounds."""
    drawn = instances([CATALOGUE[PAPER_EXAMPLE]], seed, null_rows=3)
    return list(islice((each for each in drawn if set(conditions.evaluate(each).holds.values()) == {False}), count))


def theorem_3_2() -> Outcome:
    sample = list(islice(instances(PAPER_CLASS, 32), 100))
    solutions = list(map(_reference, sample))
    if not all(each.certified and each.status == "optimal" and min(*each.x, *each.z) > 0 for each in solutions):
        return undecided("on some instance no positive solution could be certified")
    names = ", ".join(generator.name for generator in PAPER_CLASS)
    return _tested(
        len(sample),
        f"On each of {len(sample)} seeded instances the kernel certified a positive solution.",
        f"The generators: {names}.",
    )


def theorem_4_1() -> Outcome:
    runs = [(each, "primal") for each in _where(lambda found: found.primal, PAPER_CLASS, 41, 10)]
    runs += [(each, "dual") for each in _where(lambda found: found.dual, PAPER_CLASS, 42, 10)]
    return _convergence(runs, "half for the primal method with P1 or P2, and half for the dual with D1 or D2")


def theorem_5_1() -> Outcome:
    subject = f"a search for a counterexample {_UNGUARDED}. It found none"
    return _convergence([(each, "primal-dual") for each in _unguarded(51, 8)], subject)


def theorem_5_1_anchored() -> Outcome:
    runs = [(replace(each, anchored=True), method) for each, method in zip(_unguarded(51, 6), cycle(METHODS))]
    return _convergence(runs, f"a third for each algorithm, {_UNGUARDED}")


def theorem_5_1_repaired() -> Outcome:
    sample = _where(lambda found: found.primal and found.dual, PAPER_CLASS, 52, 8)
    return _convergence([(each, "primal-dual") for each in sample], "each with (P1 or P2) and (D1 or D2)")


def algorithms_on(generator: Generator) -> Outcome:
    """The identities at every step of the three algorithms, for a generator proved to decrease."""
    sample = list(islice(instances([generator], 6), 1 if generator.potential is None else 2))
    try:
        broken = {_broken_identity(each, method) for each in sample for method in METHODS} - {None}
    except Stalled as reason:
        return undecided(f"a run stalled: {reason}")
    if broken:
        return undecided(f"a step could not be shown to meet {min(map(str, broken))}")
    line = f"Every step of {_WATCHED_SWEEPS} sweeps of each algorithm met them, on seeded instances: {len(sample)}."
    return _tested(len(sample), line)
