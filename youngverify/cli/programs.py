"""The command test-program."""

import shlex
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from youngverify.cli.terminal import Exit, Json, complain, finish, headline, progress, say, say_json, tally
from youngverify.files.writing import WriteError, write_bytes
from youngverify.kernel.errors import InputError

if TYPE_CHECKING:
    from youngverify.testing.programs.suite import Result
    from youngverify.testing.programs.trial import Program

_OUTCOMES = {"fail": Exit.NO, "unsettled": Exit.UNSETTLED}
_Names = list[str] | None


def _split(values: _Names) -> list[str]:
    return [name.strip() for value in values or () for name in value.split(",")]


@contextmanager
def _interruptible() -> Iterator[None]:
    """The program has a session of its own, so it would outlive a signal that simply ended us."""
    numbers = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP")]
    fatal = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


def _saved(result: "Result", folder: Path) -> Path | None:
    assert result.trial is not None
    try:
        write_bytes(result.file_in(folder), result.trial.problem.encode())
    except WriteError as error:
        complain(f"error: {error}. The problem was:\n{result.trial.problem}")
        return None
    return result.file_in(folder)


def _show(result: "Result", file: Path | None, program: "Program") -> None:
    rest = f" {result.check} ({result.diagnosis})" if result.diagnosis else f" {result.check}"
    count = "1 problem" if result.problems == 1 else f"{result.problems} problems"
    headline(result.verdict, f"{rest}: {result.message or count}", _OUTCOMES.get(result.verdict, Exit.YES))
    if result.trial and result.verdict == "fail":
        say(*(f"  | {line.expandtabs()}" for line in result.trial.output.splitlines()[-8:]))
    if file:
        say(f"  smallest input{' found in the time of --shrink' if result.is_cut_short else ''}: {file}")
        say(f"  to repeat: {shlex.join(program.arguments(problem=str(file), answer='answer.json'))}")
    sys.stdout.flush()


def _record(result: "Result", file: Path | None) -> dict[str, object]:
    return {
        **{key: getattr(result, key) for key in ("check", "verdict", "problems", "diagnosis", "message")},
        "output": result.trial.output if result.trial else None,
        "file": str(file) if file else None,
    }


def test_program(
    command: Annotated[
        list[str], typer.Argument(metavar="-- PROGRAM [ARGUMENT]...", help="It gets two more: the problem, the answer.")
    ],
    form: Annotated[
        list[str], typer.Option(metavar="NAMES", help="calibration, table, transport, projection or young.")
    ],
    phi: Annotated[_Names, typer.Option(metavar="F", help="A generator, kl if not given. May be repeated.")] = None,
    takes: Annotated[_Names, typer.Option(metavar="NAMES", help="Features that some problems have.")] = None,
    needs: Annotated[_Names, typer.Option(metavar="NAMES", help="Features that every problem has.")] = None,
    distance: Annotated[
        _Names, typer.Option(metavar="NAMES", help="Calibration: raking (the default), linear, logit.")
    ] = None,
    totals: Annotated[
        _Names, typer.Option(metavar="NAMES", help="Calibration: counts and sums (the default), shares.")
    ] = None,
    rtol: Annotated[str, typer.Option(metavar="R", help="As for audit.")] = "1e-8",
    atol: Annotated[str | None, typer.Option(metavar="A", help="As for audit.")] = None,
    examples: Annotated[int, typer.Option(metavar="N", min=1, help="Problems for each random check.")] = 25,
    check: Annotated[_Names, typer.Option(metavar="NAMES", help="Run only these checks.")] = None,
    skip: Annotated[_Names, typer.Option(metavar="NAMES", help="Checks not to run.")] = None,
    known_failure: Annotated[_Names, typer.Option(metavar="NAMES", help="Checks that must go on failing.")] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The limit for one run of the program.")] = 30,
    shrink: Annotated[int, typer.Option(metavar="SECONDS", min=0, help="How long to shrink each failure.")] = 60,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="Where failing problems are saved.")] = Path("failures"),
    json: Json = False,
) -> None:
    """Run the kit's named checks against a program in any language.

    The program reads a problem from a JSON file, and writes x, or {"refused": "why"}, to an answer file. Their paths
    replace {problem} and {answer} in its arguments, or else follow them. No shell is used. Commas separate NAMES.

    \b
    Example:
      youngverify test-program --form calibration --takes design_weights,bounds -- Rscript calibrate.R
    """
    try:
        from youngverify.testing.programs.suite import chosen_checks, results
        from youngverify.testing.programs.trial import Program
        from youngverify.testing.scope import Scope
    except ModuleNotFoundError as error:
        raise InputError(f"this command needs {error.name}: install youngverify[testing]") from None

    program, known, skipped = Program(command, timeout, rtol, atol), _split(known_failure), _split(skip)
    scope = Scope.of(
        _split(form), phi or "kl", _split(takes), _split(needs), _split(distance) or None, _split(totals) or None
    )
    checks = chosen_checks(scope, _split(check), skipped, known)
    found = results(program, checks, known, skipped, examples, shrink)
    records, outcomes = [], []
    with _interruptible():
        for name in checks:
            with progress() as show:
                show(name)
                result = next(found)
            needs_saving = result.trial is not None and result.verdict in _OUTCOMES
            file = _saved(result, out) if needs_saving else None
            outcomes.append(Exit.BAD_INPUT if needs_saving and not file else _OUTCOMES.get(result.verdict, Exit.YES))
            records.append(_record(result, file))
            if not json:
                _show(result, file, program)
    if json:
        say_json({"format": "youngverify-test-program/1", "command": command, "checks": records})
    else:
        say(tally(str(record["verdict"]) for record in records))
    finish(*outcomes)
