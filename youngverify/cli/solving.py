"""The commands solve and examples."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from youngverify.cli.solution_text import solution_lines
from youngverify.cli.terminal import (
    Exit,
    Json,
    columns,
    complain,
    finish,
    headline,
    progress,
    refuse_overwriting,
    say,
    say_json,
    tally,
)
from youngverify.files.writing import json_text, require_json_name, write_json
from youngverify.kernel.errors import InputError

if TYPE_CHECKING:
    from youngverify.solver.options import Options
    from youngverify.solver.results.reference import Reference
    from youngverify.solver.trace import Trace


def _outcome(status: str, certified: bool) -> Exit:
    if status in ("bad-input", "not-written"):
        return Exit.BAD_INPUT
    return Exit.UNSETTLED if not certified else Exit.YES if status == "optimal" else Exit.NO


def solve(
    problems: Annotated[
        list[str], typer.Argument(metavar="PROBLEM", help="JSON or TOML files, folders, or example:NAME.")
    ],
    digits: Annotated[int, typer.Option(metavar="N", help="Significant digits, up to 10,000.")] = 50,
    method: Annotated[str, typer.Option(metavar="M", help="newton, primal, dual or primal-dual.")] = "newton",
    out: Annotated[
        str | None,
        typer.Option(
            metavar="PATH", help="A .json, .csv or .npz file. For many problems a folder, 'references' if not given."
        ),
    ] = None,
    export: Annotated[
        list[str] | None, typer.Option(metavar="csv|npz", help="Also write this beside each result.")
    ] = None,
    trace: Annotated[Path | None, typer.Option(metavar="FILE", help="Write every iterate.")] = None,
    reconcile: Annotated[
        bool, typer.Option(help="Whether what is redundant up to the rounding of the data counts as redundant.")
    ] = True,
    max_iterations: Annotated[
        int | None, typer.Option(metavar="K", help="The budget of Newton steps or sweeps.")
    ] = None,
    gram_schmidt: Annotated[
        bool, typer.Option("--gram-schmidt", help="Row action: orthogonalise the rows first.")
    ] = False,
    first_phase: Annotated[
        bool, typer.Option("--first-phase", help="Row action: run Algorithm 2 until P2 or D2 holds.")
    ] = False,
    anchor: Annotated[
        bool, typer.Option("--anchor", help="Row action: end each sweep with a step along the way come so far.")
    ] = False,
    paper_rule: Annotated[
        str | None, typer.Option(metavar="EPS", help="Row action: stop by the paper's rule, uncertified.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="J", min=1, help="Processes for many problems; one a core if not given.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    wait: Annotated[
        float, typer.Option(metavar="SECONDS", min=0, help="How long to wait while that cluster has no workers.")
    ] = 30,
    json: Json = False,
) -> None:
    """Solve problems, with every printed digit certified.

    \b
    Examples:
      youngverify solve example:loaded-die --digits 30 --out die.json
      youngverify solve problems/ --out references --jobs 4 --export npz
    """
    from youngverify.solver.options import Options

    options = Options(digits, method, reconcile, max_iterations, gram_schmidt, first_phase, paper_rule, anchor)
    into_folder = out is not None and (os.path.isdir(out) or out.endswith(("/", os.sep)))
    if len(problems) == 1 and not (os.path.isdir(problems[0]) or scheduler or (into_folder and not trace)):
        if export and out is None:
            raise InputError("--export writes beside the result, so it needs --out")
        _solve_one(problems[0], options, Path(out) if out else None, export or [], trace, json)
    if trace:
        raise InputError("--trace goes with a single problem, solved here")
    _solve_many(problems, options, Path(out or "references"), export or [], jobs, scheduler, wait, json)


def _solve_one(
    source: str, options: "Options", out: Path | None, export: Sequence[str], trace: Path | None, json: bool
) -> NoReturn:
    with ExitStack() as display:
        show = display.enter_context(progress())
        from youngverify.solver.results.exports import export_format, require_known_formats, save_solution
        from youngverify.solver.results.reference import nearest_of
        from youngverify.solver.solving import solve_again

        require_known_formats(export)
        targets = list(dict.fromkeys([out, *(out.with_suffix(f".{name}") for name in export)])) if out else []
        reference, recorder = _solved(source, options, targets, trace, show)
        show("printing the digits")
        document = reference.to_dict()
        outcome = _outcome(document["status"], document["certified"])
        text = json_text(document) if json else ""
        try:  # a file that cannot be written must not cost the result
            for path in targets:
                if outcome == Exit.YES or not export_format(path):
                    show(f"writing {path}")
                    save_solution(path, document, solve_again, partial(nearest_of, reference))
                else:
                    complain(f"{path} was not written: there is no certified solution")
            if trace and recorder:
                show(f"writing {trace}")
                write_json(trace, recorder.document())
        finally:
            display.close()
            if json:
                print(text)
            else:
                first, *rest = solution_lines(document)
                headline(document["status"], first, outcome)
                say(*rest)
    finish(outcome)


def _solved(
    source: str, options: "Options", targets: Sequence[Path], trace: Path | None, show: Callable[[str], None]
) -> "tuple[Reference, Trace | None]":
    from youngverify.files.problem import Problem, array_files_of, statement_of
    from youngverify.files.reading import inside
    from youngverify.solver.observer import Observer
    from youngverify.solver.results.exports import export_format
    from youngverify.solver.solving import solve_with
    from youngverify.solver.trace import Trace

    show(f"reading {source}")
    problem = Problem.load(source)
    recorder = Trace(statement_of(problem), options.method, options.digits) if trace else None
    outputs = [*targets, *filter(None, [trace])]
    refuse_overwriting([source, *array_files_of(problem)], outputs)
    for path in outputs:
        if path == trace or not export_format(path):
            require_json_name(path)
    with inside(source):
        reference = solve_with(problem, options, Observer(show, recorder))
    return reference, recorder


def _solve_many(
    sources: Sequence[str],
    options: "Options",
    out: Path,
    export: Sequence[str],
    jobs: int | None,
    scheduler: str | None,
    wait: float,
    json: bool,
) -> NoReturn:
    from youngverify.batch.executors import dask_cluster, local_processes
    from youngverify.batch.naming import outputs
    from youngverify.batch.run import run_batch

    if out.exists() and not out.is_dir():
        raise InputError(f"--out: {out} is a file, but many problems need a folder")
    planned = outputs(sources, out)
    place = dask_cluster(scheduler, wait, complain) if scheduler else local_processes(jobs)
    with place as workers, progress(len(planned)) as show:
        outcomes = run_batch(planned, options, workers, export, lambda outcome: show(outcome.source, done=1))
    for outcome in outcomes:
        if not outcome.output:
            complain(f"error: {outcome.message}")
    if json:
        say_json({"format": "youngverify-batch/1", "results": list(map(asdict, outcomes))})
    else:
        words = [o.status if o.certified or not o.output else "uncertified" for o in outcomes]
        notes = [
            ", ".join(filter(None, [o.output, "kept" if o.reused else "", o.output and o.message])) for o in outcomes
        ]
        say(*columns(zip(words, (o.source for o in outcomes), notes, strict=True), indent=""))
        say(tally(words))
    failures = [outcome for outcome in outcomes if not outcome.output]  # a "no" must not hide one
    finish(*(_outcome(outcome.status, outcome.certified) for outcome in failures or outcomes))


def examples(name: Annotated[str | None, typer.Argument(help="The example to print.")] = None) -> None:
    """List the shipped problems and claims, or print one to start from.

    \b
    Example:
      youngverify examples raking > my-table.json
    """
    from youngverify.files.problem import EXAMPLE_PREFIX, example_names, example_text

    if name is None:
        commands = {".json": "solve", ".toml": "prove"}
        say(
            *(
                f"youngverify {verb} {EXAMPLE_PREFIX}{each}"
                for suffix, verb in commands.items()
                for each in example_names(suffix)
            )
        )
    else:
        name = name.removeprefix(EXAMPLE_PREFIX)
        suffix = ".csv" if name.endswith(".csv") else ".toml" if name in example_names(".toml") else ".json"
        say(example_text(name.removesuffix(".csv"), suffix).rstrip())
