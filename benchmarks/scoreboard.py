"""How many digits other packages get right, and how often they call a wrong answer a success.

python benchmarks/scoreboard.py [BOARD ...] prints the tables of docs/scoreboard.md. Calibration needs R.
"""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version

import peers
from families import FAMILIES, drawn
from peers.calls import Document, Peer
from scoring import cell

from youngverify import solve
from youngverify.solver.results.reference import Reference

COUNT = 20


@dataclass(frozen=True)
class Column:
    peer: Peer
    families: tuple[str, ...]  # how the names of those that it takes begin
    tightened: Mapping[str, object]  # the options that ask it for more than its defaults

    def score(self, family: Sequence[Document], references: Sequence[Reference]) -> str:
        before, after = (cell(self.peer(family, **options), references) for options in ({}, self.tightened))
        return before if before == after else f"{before} → {after}"


def _pot(peer: Peer, family: str, method: str, threshold: float = 1e-14) -> Column:
    return Column(partial(peer, method=method), (family,), {"stopThr": threshold, "numItermax": 20_000})


_PLAIN = ("transport", "raking", "moments")
_IPFN = {"convergence_rate": 1e-12, "rate_tolerance": 0, "max_iteration": 2000}
_SURVEY = {"epsilon": 1e-12, "maxit": 500}
_PARTIAL = {"numItermax": 5000}  # its own stopThr is 1e-100 already
BOARDS = {
    "plain": {
        "POT": _pot(peers.pot, "transport", "sinkhorn"),
        "POT, log": _pot(peers.pot, "transport", "sinkhorn_log", 1e-12),
        "ipfn": Column(peers.proportional_fitting, ("raking",), _IPFN),
        "Clarabel": Column(
            partial(peers.conic, solver="CLARABEL"),
            _PLAIN,
            dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), 1e-11),
        ),
        "SCS": Column(
            partial(peers.conic, solver="SCS"), _PLAIN, {"eps_abs": 1e-9, "eps_rel": 1e-9, "max_iters": 20_000}
        ),
        "SLSQP": Column(peers.slsqp, _PLAIN, {"ftol": 1e-12, "maxiter": 1000}),
    },
    "calibration": {
        "survey": Column(peers.survey, ("calibration", "bounded raking"), _SURVEY),
        "survey, exact slope": Column(partial(peers.survey, exact_derivative=True), ("bounded raking",), _SURVEY),
        "sampling": Column(peers.sampling, ("calibration",), {"max_iter": 2000}),
    },
    "axes": {"ipfn": Column(peers.proportional_fitting, ("three axes",), _IPFN)},
    "unbalanced": {
        "POT": _pot(peers.pot_unbalanced, "unbalanced", "sinkhorn"),
        "POT, stabilised": _pot(peers.pot_unbalanced, "unbalanced", "sinkhorn_stabilized"),
        "POT, invariant": _pot(peers.pot_unbalanced, "unbalanced", "sinkhorn_translation_invariant"),
    },
    "partial": {
        "POT": Column(partial(peers.pot_partial, method="sinkhorn"), ("partial",), _PARTIAL),
        "POT, log": Column(partial(peers.pot_partial, method="sinkhorn_log"), ("partial",), _PARTIAL),
    },
}


def print_board(columns: Mapping[str, Column]) -> None:
    taken = tuple(start for column in columns.values() for start in column.families)
    documents = {name: drawn(family, COUNT) for name, family in FAMILIES.items() if name.startswith(taken)}
    references = {name: list(map(solve, family)) for name, family in documents.items()}
    if uncertified := [name for name, family in references.items() if not all(each.certified for each in family)]:
        sys.exit(f"there is no certified reference for a problem of {uncertified[0]!r}")
    print(f"\n| family | {' | '.join(columns)} |")
    print("| --- " * (len(columns) + 1) + "|")
    for name, family in documents.items():
        cells = [
            column.score(family, references[name]) if name.startswith(column.families) else ""
            for column in columns.values()
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main(boards: list[str]) -> None:
    if unknown := [name for name in boards if name not in BOARDS]:
        sys.exit(f"there is no board {unknown[0]!r}; choose from {', '.join(BOARDS)}")
    print(", ".join(f"{name} {version(name)}" for name in ("pot", "ipfn", "cvxpy", "clarabel", "scs", "scipy")))
    if "calibration" in boards:
        try:
            print(peers.r_versions())
        except (FileNotFoundError, RuntimeError) as error:
            sys.exit(f"the calibration board needs R with survey, sampling and jsonlite: {error}")
    for name in boards:
        print_board(BOARDS[name])


if __name__ == "__main__":
    main(sys.argv[1:] or list(BOARDS))
