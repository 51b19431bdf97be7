"""Arguments in, text out. Each command imports what it needs when it runs, so that `--help` is quick."""

import os
import sys
from typing import Annotated

import typer

from youngverify import __version__
from youngverify.cli import claims, judging, solving
from youngverify.cli.terminal import Exit, complain
from youngverify.model.errors import InputError, NotEstablished

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False, no_args_is_help=True)
_DASHES = {"ignore_unknown_options": True}  # a statement or a formula may start with a minus sign

app.command()(claims.report)
app.command()(solving.solve)
app.command(context_settings=_DASHES)(claims.prove)
app.command(context_settings=_DASHES)(claims.phi)
app.command()(judging.audit)
app.command()(judging.check)
app.command()(solving.examples)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"youngverify {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Prove, refute and certify in Young programming.

    Exit status: 0 yes, 1 no, 2 bad input, 3 not settled.

    \b
    Example:
      youngverify solve example:loaded-die --digits 30
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="youngverify")
    except InputError as error:
        complain(f"error: {error}")
        sys.exit(Exit.BAD_INPUT)
    except NotEstablished as reason:
        complain(f"not settled: {reason}")
        sys.exit(Exit.UNSETTLED)
    except MemoryError:
        complain("not settled: out of memory")
        sys.exit(Exit.UNSETTLED)
    finally:
        try:
            sys.stdout.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
