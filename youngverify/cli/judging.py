"""The commands that judge files: audit and check."""

from dataclasses import asdict
from typing import Annotated

import typer

from youngverify.cli.terminal import Exit, Json, columns, complain, finish, headline, progress, say, say_json
from youngverify.kernel.errors import InputError

_OUTCOMES = {"accepted": Exit.YES, "rejected": Exit.NO, "bad-input": Exit.BAD_INPUT, "unsettled": Exit.UNSETTLED}


def audit(
    problem: Annotated[str, typer.Argument(metavar="PROBLEM", help="A problem file, or example:NAME.")],
    answer: Annotated[
        str, typer.Argument(metavar="ANSWER", help="x, or a list of iterates: .json, .csv, .xlsx, .npy, .mat.")
    ],
    rtol: Annotated[str, typer.Option(metavar="R", help="An entry passes within atol + rtol*|x*|.")] = "1e-8",
    atol: Annotated[
        str | None, typer.Option(metavar="A", help="By default it forgives only underflow, and dust where x* is zero.")
    ] = None,
    projections: Annotated[bool, typer.Option(help="Whether a trace's steps must be projections.")] = True,
    json: Json = False,
) -> None:
    """Judge another solver's answer or trace against the certified reference.

    \b
    Example:
      youngverify audit example:transport plan.npy --rtol 1e-6
    """
    with progress() as show:
        from youngverify.audits.judge import Demands, audit_with
        from youngverify.solver.observer import Observer

        result = audit_with(problem, answer, Demands(rtol, atol, projections), Observer(show))
    outcome = Exit.YES if result else Exit.NO
    if json:
        say_json(result.to_dict())
        finish(outcome)
    headline(result.verdict, f" ({result.diagnosis}): {result.message}", outcome)
    rows = [("trace", result.trace_message)] if result.trace_message else []
    if result.residual is not None:
        excess = "not finite" if result.excess_objective is None else f"{result.excess_objective:.3g}"
        rows += [
            ("correct digits", f"{result.digits:g} in the worst entry, {result.normwise_digits:g} normwise"),
            ("worst entry", f"{result.worst}: {result.found} for {result.expected}"),
            ("residual", f"{result.residual:.3g}"),
            ("excess objective", excess),
        ]
    say(*columns(rows))
    finish(outcome)


def check(
    files: Annotated[list[str], typer.Argument(metavar="FILE", help="JSON written by solve, prove, phi or report.")],
    json: Json = False,
) -> None:
    """Re-check saved results with the kernel alone, solving nothing.

    \b
    Example:
      youngverify check reports/report.json reports/example-6.1-z2.json
    """
    from youngverify.check_files import check_file
    from youngverify.kernel.documents import Check

    results = {}
    with progress(len(files) if files[1:] else None) as show:
        for name in files:
            try:
                results[name] = check_file(name, show)
            except InputError as error:
                results[name] = Check("bad-input", reason=str(error))
            show(name, done=1)
    for name, result in results.items():
        if result.verdict == "bad-input":
            complain(f"error: {result.reason}")
        elif not json:
            headline(
                result.verdict,
                f": {name}: {result.reason}" if result.reason else f": {name}",
                _OUTCOMES[result.verdict],
            )
            checked = result.checked if len(result.checked) <= 12 else [f"{len(result.checked)} claims"]
            parts = {"checked": checked, "not checked": result.not_checked, "note": result.notes}
            say(*columns((label, text) for label, texts in parts.items() for text in texts))
    if json:
        say_json(
            {"format": "youngverify-check/1", "files": [{"file": name, **asdict(r)} for name, r in results.items()]}
        )
    finish(*(_OUTCOMES[result.verdict] for result in results.values()))
