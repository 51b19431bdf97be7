"""Certified solves beside other solvers, as ratios from one run: python benchmarks/speed.py [SECTION...]

Prints the tables of docs/performance.md, and exits with 1 if a target is missed.
"""

import sys
from collections.abc import Callable
from functools import partial
from importlib.metadata import version

import numpy as np
import workloads as w
from numpy.typing import ArrayLike
from timing import Table, best_times, in_a_fresh_process, peak_megabytes, seconds, timed

from youngverify import audit, check, solve
from youngverify.kernel.json_data import Document
from youngverify.solver.results.reference import Reference


def to_x(problem: Document, digits: int) -> Reference:
    reference = solve(problem, digits)
    reference.to_numpy()
    return reference


def to_document(problem: Document, digits: int) -> Document:
    return to_x(problem, digits).to_dict()


def accepted(document: Document) -> None:
    assert check(document).accepted


def clarabel(problem: Document) -> ArrayLike | None:
    from peers import conic_arrays

    return conic_arrays(problem["A"], problem["b"], problem["prior"], np.zeros(1), "CLARABEL").x


def sinkhorn(problem: Document, method: str = "sinkhorn") -> ArrayLike:
    import ot

    arguments = (problem[key] for key in ("row_sums", "col_sums", "cost", "reg"))
    return ot.sinkhorn(*arguments, method=method, stopThr=1e-12, numItermax=10**6)


def _correct_digits(problem: Document, answer: ArrayLike | None) -> str:
    return f"{audit(problem, answer).digits:g}"


def races() -> bool:
    calls = {"Clarabel": clarabel, "`sinkhorn_log`": partial(sinkhorn, method="sinkhorn_log"), "`sinkhorn`": sinkhorn}
    entrants = [
        ("dense 50 × 500", w.dense(50, 500), 50, "Clarabel", 0.6, 1),
        ("dense 100 × 1000", w.dense(100, 1000), 50, "Clarabel", 0.1, 0.2),
        ("dense 10 × 50,000", w.dense(10, 50_000), 17, "Clarabel", 0.2, 0.5),
        ("transport 500 × 500, reg 0.01", w.transport(500, 0.01), 17, "`sinkhorn_log`", 2, 6),
        ("the same, reg 0.002", w.transport(500, 0.002), 17, "`sinkhorn_log`", 0.5, 1.5),
        ("the same, reg 0.01", w.transport(500, 0.01), 17, "`sinkhorn`", None, None),
        ("the same, reg 0.002", w.transport(500, 0.002), 17, "`sinkhorn`", None, None),
    ]
    table = Table("problem", "digits", "peer", "its time", "its digits", "x", "document")
    for name, problem, digits, peer, *most in entrants:
        ours = (partial(call, problem, digits) for call in (to_x, to_document))
        theirs, *times = best_times(partial(calls[peer], problem), *ours)
        ratios = (table.against(time / theirs, target) for time, target in zip(times, most, strict=True))
        table.row([name, digits, peer, seconds(theirs), _correct_digits(problem, calls[peer](problem)), *ratios])

    from peers import timed_survey

    problem = w.calibration(100_000)
    (theirs, weights), times = (
        timed_survey(problem),
        best_times(*(partial(f, problem, 17) for f in (to_x, to_document))),
    )
    ratios = (table.against(time / theirs, target) for time, target in zip(times, (3, None), strict=True))
    name = "calibration of 100,000 records"
    table.row([name, 17, "`survey::calibrate`", seconds(theirs), _correct_digits(problem, weights), *ratios])
    return table.is_met


def beside_a_solve() -> bool:
    table = Table("task", "time", "beside", "ratio")

    def compare(name: str, task: Callable[[], object], other: str, base: Callable[[], object], most: float) -> None:
        time, usual = best_times(task, base)
        table.row([name, seconds(time), other, table.against(time / usual, most)])

    for name, problem, digits in (
        ("dense 100 × 1000", w.dense(100, 1000), 50),
        ("dense 10 × 50,000", w.dense(10, 50_000), 17),
        ("transport 500 × 500", w.transport(500, 0.01), 17),
    ):
        solving = partial(to_document, problem, digits)
        compare(f"`check`, {name}", partial(accepted, solving()), "the solve, to its document", solving, 1)
    for reg in (0.01, 0.002):
        line, clouds = (partial(to_x, make(500, reg), 17) for make in (w.transport_on_a_line, w.transport))
        compare(f"500 points on a line, reg {reg}", line, "random clouds", clouds, 2)
    problem = w.transport(200, 0.01)
    judging = partial(audit, problem, sinkhorn(problem))
    compare("`audit`, transport 200 × 200", judging, "a solve to 17 digits", partial(to_x, problem, 17), 3)
    return table.is_met


def _measured(make: Callable[[], Document], digits: int) -> tuple[float, float, float, float]:
    to_x(w.dense(20, 300), 17)  # loads what every solve needs
    solving, reference = timed(partial(to_x, make(), digits))
    printing, document = timed(reference.to_dict)
    megabytes = peak_megabytes()
    del reference
    return solving, solving + printing, timed(partial(accepted, document))[0], megabytes


def growth() -> bool:
    """Each form at a usual size, and with ten times as many entries."""
    problems: list[tuple[str, Callable[[], Document], int, int | None]] = [
        ("dense 100 × 1000", partial(w.dense, 100, 1000), 17, None),
        ("the same to 1,000 digits", partial(w.dense, 100, 1000), 1000, None),
        ("dense 100 × 10,000", partial(w.dense, 100, 10_000), 17, None),
        ("the same, `itakura-saito`", partial(w.dense, 100, 10_000, "itakura-saito"), 17, None),
        ("the same, `-t - t^3`", partial(w.dense, 100, 10_000, "-t - t^3"), 17, None),
        ("the same, as a Young program", partial(w.young, 100, 10_000), 17, None),
        ("the same, with weights, bounds and inequalities", partial(w.general, 100, 10_000), 17, None),
        ("table 20 × 2000", partial(w.table, 20, 2000), 17, 300),
        ("table 2 × 4900", partial(w.table, 2, 4900), 17, 300),
        ("table 640 × 640", partial(w.table, 640, 640), 17, None),
        ("the same, signed", partial(w.signed_table, 640, 640), 17, None),
        ("table 2000 × 2000 with 20,000 cells", partial(w.sparse_table, 2000, 20_000), 17, None),
        ("the same with 200,000", partial(w.sparse_table, 2000, 200_000), 17, None),
        ("table 15 × 15 × 15", partial(w.three_axes, 15, 15, 15), 17, None),
        ("table 32 × 32 × 32", partial(w.three_axes, 32, 32, 32), 17, None),
        ("transport 200 × 200", partial(w.transport, 200, 0.01), 17, None),
        ("transport 640 × 640", partial(w.transport, 640, 0.01), 17, None),
        ("the same, with forbidden routes", partial(w.forbidden_routes, 640), 17, None),
        ("the same, unbalanced", partial(w.unbalanced, 640), 17, None),
        ("the same, partial", partial(w.partial_transport, 640), 17, None),
        ("transport 1000 × 1000", partial(w.transport, 1000, 0.01), 17, 1500),
        ("calibration of 10,000 records", partial(w.calibration, 10_000), 17, None),
        ("of 100,000, under the logit distance", partial(w.calibration, 100_000, "logit"), 17, None),
    ]
    table = Table("problem", "x", "document", "`check`", "peak memory")
    for name, make, digits, most in problems:
        *times, megabytes = in_a_fresh_process(partial(_measured, make, digits))
        table.row([name, *map(seconds, times), table.against(megabytes, most, " MB")])
    return table.is_met


def proving() -> bool:
    from youngverify import prove
    from youngverify.files.problem import read_file_or_example
    from youngverify.paper.verification import verify
    from youngverify.report.pages import report_files

    given = [", ".join(f"x{k}" for k in range(6)) + " in P", ", ".join(f"z{k}" for k in range(6)) + " in D"]
    cycle, diagonal = (" + ".join(f"S(x{k}, z{(k + shift) % 6})" for k in range(6)) for shift in (1, 0))
    known = read_file_or_example("example:convergence", ".toml")
    assert isinstance(known, dict)
    descent = known["mirror-descent-rate"]["given"]

    def deciding(verdict: str, statement: str, hypotheses: list[str]) -> float:
        time, decision = timed(partial(prove, statement, hypotheses))
        assert decision.verdict == verdict
        return time

    times = sorted(deciding("proved", claim["show"], claim.get("given", [])) for claim in known.values())
    rows = [
        ("prove a claim over 12 points", deciding("proved", f"{cycle} = {diagonal}", given), 1.5),
        ("refute a claim over 12 points", deciding("refuted", f"{cycle} = {diagonal}", given[:1]), 1.5),
        (f"the median of the {len(times)} claims of `example:convergence`", times[len(times) // 2], 5),
        ("the slowest of them", times[-1], 5),
        (
            "refute a rate that is 1% too good",
            deciding("refuted", "gamma*k*(f(x[k]) - f(u)) <= 0.99*D(u, x[0])", descent),
            5,
        ),
        (
            "give up on a rate that divides by k = 0",
            deciding("undecided", "f(x[k]) - f(u) <= D(u, x[0])/(gamma*k)", descent),
            20,
        ),
        ("the whole report", timed(lambda: report_files(verify().document))[0], 30),
    ]
    table = Table("task", "time")
    for name, time, most in rows:
        table.row([name, table.against(time, most, " s")])
    return table.is_met


SECTIONS = {section.__name__: section for section in (races, beside_a_solve, growth, proving)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"unknown section {unknown.pop()}; choose from {', '.join(SECTIONS)}")
    print(", ".join(f"{name} {version(name)}" for name in ("python-flint", "numpy", "cvxpy", "clarabel", "pot")))
    verdicts = [SECTIONS[name]() for name in sys.argv[1:] or SECTIONS]
    sys.exit(not all(verdicts))
