"""Certified solves beside other solvers, as ratios from one run: python benchmarks/speed.py

Prints the tables of docs/performance.md, and exits with 1 if a target is missed.
"""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
from mpmath import mp

from youngverify import Problem, audit, check, prove, solve
from youngverify.paper.verification import verify
from youngverify.report.pages import report_files

Arrays = dict[str, Any]


def dense(rows: int, columns: int) -> Arrays:
    random = np.random.default_rng(rows * columns)
    matrix = random.integers(-9, 10, (rows, columns))
    return {"A": matrix, "b": matrix @ random.integers(1, 20, columns), "prior": random.integers(1, 20, columns)}


def transport(size: int, reg: float) -> Arrays:
    random = np.random.default_rng(size)
    cost = ((random.random((size, 1, 2)) - random.random((1, size, 2))) ** 2).sum(axis=2)
    return {"cost": cost / cost.max(), "reg": reg, "row_sums": np.ones(size) / size, "col_sums": np.ones(size) / size}


def transport_on_a_line(size: int, reg: float) -> Arrays:
    """Its symmetry makes some multipliers exactly 0, and bounding those takes far more digits than were asked for."""
    return transport(size, reg) | {"cost": (np.subtract.outer(range(size), range(size)) / (size - 1)) ** 2}


def ours(arrays: Arrays, digits: int = 50) -> Any:
    reference = solve(arrays, digits)
    assert reference.certified
    return reference


def findroot(arrays: Arrays) -> Any:
    """Newton on the same dual equation, with its analytic Jacobian."""
    rows, targets, prior = (arrays[key].tolist() for key in ("A", "b", "prior"))

    def primal(y: Any) -> list[Any]:
        return [p * mp.exp(-mp.fdot(column, y)) for p, column in zip(prior, zip(*rows, strict=True), strict=True)]

    def residual(*y: Any) -> list[Any]:
        x = primal(y)
        return [mp.fdot(row, x) - target for row, target in zip(rows, targets, strict=True)]

    def jacobian(*y: Any) -> Any:
        x = primal(y)
        weighted = [[a * value for a, value in zip(row, x, strict=True)] for row in rows]
        lower = [[-mp.fdot(left, right) for right in rows[: i + 1]] for i, left in enumerate(weighted)]
        return [[lower[max(i, k)][min(i, k)] for k in range(len(rows))] for i in range(len(rows))]

    with mp.workdps(50):
        return primal(list(mp.findroot(residual, [0] * len(rows), J=jacobian, maxsteps=50)))


def clarabel(arrays: Arrays) -> Any:
    import peers

    return peers.conic_arrays(arrays["A"], arrays["b"], arrays["prior"], np.zeros(1), "CLARABEL")[0]


def sinkhorn(arrays: Arrays) -> Any:
    import ot

    margins = arrays["row_sums"], arrays["col_sums"]
    return ot.sinkhorn(*margins, arrays["cost"], arrays["reg"], method="sinkhorn_log", stopThr=1e-12, numItermax=10**6)


def best_times(*calls: Callable[[], Any], rounds: int = 3, turn: float = 0.5) -> list[tuple[float, Any]]:
    """Takes turns, so that a busy machine slows each alike. A quick call is repeated for `turn` seconds."""
    best = [(float("inf"), None)] * len(calls)
    for _ in range(rounds):
        for k, call in enumerate(calls):
            turn_ends = time.perf_counter() + turn
            while (start := time.perf_counter()) < turn_ends or best[k][1] is None:
                result = call()
                best[k] = min(time.perf_counter() - start, best[k][0]), result
    return best


def races() -> bool:
    entrants = [
        *[(f"{m}×{n}", dense(m, n), findroot, 1 / 50) for m, n in ((20, 200), (50, 500))],
        *[
            (f"{m}×{n}", dense(m, n), clarabel, most)
            for m, n, most in ((50, 500, 1), (100, 1000, 0.25), (200, 5000, 0.25))
        ],
        *[(f"transport 200×200, reg {reg}", transport(200, reg), sinkhorn, 1) for reg in (0.01, 0.002)],
        *[(f"the same on a line, reg {reg}", transport_on_a_line(200, reg), sinkhorn, 1) for reg in (0.01, 0.002)],
    ]
    print("| problem | peer | our time | its time | ratio | target | its digits |\n" + "| --- " * 7 + "|")
    met = []
    for name, arrays, peer, most in entrants:
        (seconds, reference), (theirs, answer) = best_times(partial(ours, arrays), partial(peer, arrays))
        met.append(seconds / theirs <= most)
        cells = f"{seconds:.3g} s | {theirs:.3g} s | {seconds / theirs:.2g} | ≤ {most:g}{'' if met[-1] else ', missed'}"
        print(f"| {name} | {peer.__name__} | {cells} | {audit(reference, answer).digits:g} |", flush=True)
    return all(met)


def _measured(make: Callable[[], Arrays], digits: int) -> tuple[float, float, float]:
    ((seconds, reference),) = best_times(partial(ours, make(), digits), rounds=1, turn=0)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    ((checking, _),) = best_times(partial(check, reference.to_dict()), rounds=1, turn=0)
    return seconds, megabytes, checking


def growth() -> bool:
    """Each in a fresh process, whose peak memory includes Python and the libraries."""
    sizes = [
        (50, 500, 50),
        (50, 500, 1000),
        (100, 1000, 50),
        (100, 1000, 1000),
        (100, 10_000, 50),
        (200, 5000, 50),
        (200, 50_000, 50),
    ]
    print("\n| problem | digits | solve | peak memory | check |\n" + "| --- " * 5 + "|")
    met = []
    for m, n, digits in sizes:
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
            seconds, megabytes, checking = pool.submit(_measured, partial(dense, m, n), digits).result()
        met.append(megabytes < 1000 or n > 5000)
        print(f"| {m}×{n} | {digits:,} | {seconds:.2g} s | {megabytes:,.0f} MB | {checking:.2g} s |", flush=True)
    return all(met)


def proving() -> bool:
    given = [", ".join(f"x{k}" for k in range(6)) + " in P", ", ".join(f"z{k}" for k in range(6)) + " in D"]
    cycle, diagonal = (" + ".join(f"S(x{k}, z{(k + shift) % 6})" for k in range(6)) for shift in (1, 0))
    tasks = {
        "prove a claim over 12 points": (lambda: prove(f"{cycle} = {diagonal}", given), 1.5),
        "refute a claim over 12 points": (lambda: prove(f"{cycle} = {diagonal}", given[:1]), 1.5),
        "the whole report": (lambda: report_files(verify().document), 30),
    }
    print("\n| task | time | target |\n" + "| --- " * 3 + "|")
    met = []
    for name, (task, most) in tasks.items():
        ((seconds, _),) = best_times(task, rounds=1, turn=0)
        met.append(seconds < most)
        print(f"| {name} | {seconds:.2g} s | < {most:g} s |", flush=True)
    return all(met)


if __name__ == "__main__":
    print(
        ", ".join(
            f"{name} {version(name)}" for name in ("python-flint", "numpy", "mpmath", "cvxpy", "clarabel", "pot")
        ),
        "\n",
    )
    ours(Problem.load("example:raking").to_dict())
    sys.exit(not all([races(), growth(), proving()]))
