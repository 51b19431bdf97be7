"""How many digits other packages get right, and how often they call a wrong answer a success.

python benchmarks/scoreboard.py prints the tables of docs/scoreboard.md.
"""

import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import partial
from importlib.metadata import version
from io import StringIO
from statistics import median
from typing import Any

import numpy as np
import peers

from youngverify import Problem, audit, solve

COUNT, SIZE = 20, 8
WRONG = 1e-3  # of the largest entry: far looser than any peer's own tolerance
Peer = Callable[[Problem], peers.Answer]


def margins(random: Any, empty: int = 0) -> dict[str, Any]:
    """Dyadic shares of 1, so that the totals agree exactly."""
    shares = [
        np.append(1 + random.multinomial(256 - SIZE + empty, np.ones(SIZE - empty) / (SIZE - empty)), [0] * empty)
        for _ in "rc"
    ]
    return {"row_sums": shares[0] / 256, "col_sums": shares[1] / 256}


def transport(random: Any, reg: float, offset: float = 0, empty: int = 0) -> dict[str, Any]:
    cost = ((random.random((SIZE, 1, 2)) - random.random((1, SIZE, 2))) ** 2).sum(axis=2)
    return {"cost": offset + cost / cost.max(), "reg": reg, **margins(random, empty)}


def table(random: Any, forced: bool = False, surplus: int = 0) -> dict[str, Any]:
    prior, truth = random.integers(1, 100, (2, SIZE, SIZE))
    if forced:  # with one corner zero in the prior, the margins leave nothing for the opposite corner
        prior[:3, 3:] = truth[:3, 3:] = truth[3:, :3] = 0
    return {"prior": prior, "row_sums": truth.sum(1), "col_sums": truth.sum(0) + surplus}


def moments(random: Any, decades: float = 0, reach: float = 1) -> dict[str, Any]:
    matrix = np.vstack([np.ones(20), random.integers(0, 10, (3, 20))])
    prior, truth = random.integers(1, 20, (2, 20)) * np.round(2 ** (3.32 * decades * random.random(20)))
    return {"A": matrix, "b": matrix @ truth * [1, reach, 1, 1], "prior": prior}


FAMILIES = {
    "transport, reg 0.1": partial(transport, reg=0.1),
    "transport, reg 0.002": partial(transport, reg=0.002),
    "transport, costs near 1,000": partial(transport, reg=0.1, offset=1000),
    "transport, empty bins": partial(transport, reg=0.1, empty=2),
    "raking": table,
    "raking, forced zeros": partial(table, forced=True),
    "raking, totals differ": partial(table, surplus=4),
    "moments": moments,
    "moments, priors over 8 decades": partial(moments, decades=8),
    "moments, out of reach": partial(moments, reach=10),
}
EVERY_FORM = ("transport", "table", "projection")
# The forms that a peer takes, and the options that ask it for more than its defaults.
PEERS: dict[str, tuple[Any, tuple[str, ...], dict[str, Any]]] = {
    "POT": (partial(peers.pot, method="sinkhorn"), ("transport",), {"stopThr": 1e-14, "numItermax": 20_000}),
    "POT, log": (partial(peers.pot, method="sinkhorn_log"), ("transport",), {"stopThr": 1e-12, "numItermax": 20_000}),
    "ipfn": (
        peers.proportional_fitting,
        ("table",),
        {"convergence_rate": 1e-12, "rate_tolerance": 0, "max_iteration": 2000},
    ),
    "Clarabel": (
        partial(peers.conic, solver="CLARABEL"),
        EVERY_FORM,
        dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), 1e-11),
    ),
    "SCS": (partial(peers.conic, solver="SCS"), EVERY_FORM, {"eps_abs": 1e-9, "eps_rel": 1e-9, "max_iters": 20_000}),
    "SLSQP": (peers.slsqp, EVERY_FORM, {"ftol": 1e-12, "maxiter": 1000}),
}


def cell(peer: Peer, references: list[Any]) -> str:
    worst, normwise, false_successes, failures = [], [], 0, 0
    for reference in references:
        with warnings.catch_warnings(), redirect_stdout(StringIO()):
            warnings.simplefilter("ignore")
            answer, claimed = peer(reference.problem)
        failures += not claimed
        if claimed:
            result = audit(reference, answer, rtol=0, atol=WRONG * float(max(reference.x or [0])))
            false_successes += not result
            worst.append(result.digits)
            normwise.append(result.normwise_digits)
    digits = [f"{median(worst):.0f} / {median(normwise):.0f}"] if worst and references[0].x else []
    return ", ".join(
        digits + [f"**{false_successes} wrong**"] * bool(false_successes) + [f"{failures} declined"] * bool(failures)
    )


def main() -> None:
    print(", ".join(f"{name} {version(name)}" for name in ("pot", "ipfn", "cvxpy", "clarabel", "scs", "scipy")))
    references = {
        name: [solve(make(np.random.default_rng(seed))) for seed in range(COUNT)] for name, make in FAMILIES.items()
    }
    assert all(each.certified for family in references.values() for each in family)
    for tightened in (False, True):
        print(
            f"\n| {'tightened' if tightened else 'defaults'} | {' | '.join(PEERS)} |\n"
            + "| --- " * (len(PEERS) + 1)
            + "|"
        )
        for name, family in references.items():
            cells = [
                cell(partial(peer, **options if tightened else {}), family) if family[0].problem.form in forms else ""
                for peer, forms, options in PEERS.values()
            ]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
