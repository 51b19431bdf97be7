"""The batch itself. Only this process touches files, so workers need no shared disk."""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from os import PathLike, cpu_count
from pathlib import Path
from typing import Any

from youngverify.batch.executors import local_processes
from youngverify.batch.naming import outputs
from youngverify.checking import check
from youngverify.files.problem import Problem
from youngverify.files.reading import inside, read_document
from youngverify.files.writing import json_bytes, write_bytes
from youngverify.kernel.solutions import FORMAT
from youngverify.model.errors import InputError, YoungVerifyError
from youngverify.solvers.exports import EXPORTS, require_known_formats
from youngverify.solvers.reference import Options, Run

_IN_FLIGHT = 256  # problems held in memory at once
_ONE_AT_A_TIME = threading.Lock()  # an executor may run threads, and they would share FLINT's precision


@dataclass(frozen=True)
class Outcome:
    """`status` is that of the result, "bad-input" for a problem that was refused, or "failed" if its worker did."""

    source: str
    status: str
    certified: bool = False
    output: str | None = None
    reused: bool = False
    message: str = ""


@dataclass(frozen=True)
class _Work:
    status: str
    certified: bool
    reused: bool
    message: str
    files: dict[str, bytes]


def _still_serves(earlier: Any, problem: Problem, options: Options) -> bool:
    with suppress(InputError, LookupError, TypeError):
        same = (earlier["digits"], earlier["method"], earlier["options"]) == (
            options.digits,
            options.method,
            options.switches(),
        )
        return (
            same
            and options.paper_rule is None
            and Problem.from_dict(earlier["problem"]) == problem
            and check(earlier).accepted
        )
    return False


def _work(values: dict[str, Any], options: Options, earlier: Any, formats: Sequence[str]) -> _Work:
    with _ONE_AT_A_TIME:
        return _solved(Problem.from_dict(values), options, earlier, formats)


def _solved(problem: Problem, options: Options, earlier: Any, formats: Sequence[str]) -> _Work:
    reused = _still_serves(earlier, problem, options)
    document = earlier if reused else Run(problem, options).result().to_dict()
    status, certified = document["status"], document["certified"]
    is_solved = certified and status == "optimal"
    files = {name: EXPORTS[name](document) for name in formats if is_solved}
    files |= {} if reused else {"json": json_bytes(document)}
    return _Work(status, certified, reused, "" if is_solved else document["notes"][0], files)


def _earlier_result(path: Path) -> Any:
    """What an earlier run left there. A damaged file counts as nothing; somebody else's file is never replaced."""
    try:
        document = read_document(path)
    except InputError:
        return None
    if isinstance(document, dict) and document.get("format") == FORMAT:
        return document
    if document:
        raise InputError(f"{path} is in the way, and is not a result of solve")
    return None


def _retire(export: Path, earlier: Any) -> None:
    """Removes an export of the result that is being replaced, so that it cannot be taken for the new one."""
    with suppress(OSError, YoungVerifyError, LookupError, TypeError, ValueError), _ONE_AT_A_TIME:
        if export.read_bytes() == EXPORTS[export.suffix[1:]](earlier):
            export.unlink()


def _store(source: str, path: Path, future: "Future[_Work]") -> Outcome:
    try:
        with inside(source):
            work = future.result()
            if not work.reused and (earlier := _earlier_result(path)):
                for name in EXPORTS:
                    _retire(path.with_suffix(f".{name}"), earlier)
            for name, content in work.files.items():
                target = path.with_suffix(f".{name}")
                if name in EXPORTS and target.exists() and target.read_bytes() != content:
                    raise InputError(f"{target} is in the way, and is not an export of this problem")
                write_bytes(target, content)
    except InputError as error:
        return Outcome(source, "bad-input", message=str(error))
    except Exception as error:  # whatever befalls one problem must not stop the rest
        return Outcome(source, "failed", message=f"{source}: {type(error).__name__}: {error}")
    return Outcome(source, work.status, work.certified, str(path), work.reused, work.message)


def run_batch(
    planned: dict[str, Path],
    options: Options,
    executor: Executor,
    formats: Sequence[str],
    on_done: Callable[[Outcome], None],
) -> list[Outcome]:
    require_known_formats(formats)
    done: dict[str, Outcome] = {}
    running: dict[Future[_Work], str] = {}

    def finish(outcome: Outcome) -> None:
        done[outcome.source] = outcome
        on_done(outcome)

    def collect(timeout: float | None) -> None:
        for future in wait(running, timeout, FIRST_COMPLETED).done:
            source = running.pop(future)
            finish(_store(source, planned[source], future))

    for source, path in planned.items():
        try:
            values, earlier = Problem.load(source).to_dict(), _earlier_result(path)
            running[executor.submit(_work, values, options, earlier, formats)] = source
        except InputError as error:
            finish(Outcome(source, "bad-input", message=str(error)))
        except RuntimeError as error:
            finish(Outcome(source, "failed", message=f"{source}: the executor broke down: {error}"))
        collect(None if len(running) >= _IN_FLIGHT else 0)
    while running:
        collect(None)
    return [done[source] for source in planned]


def solve_many(
    sources: Iterable[str | PathLike[str]],
    out: str | PathLike[str],
    *,
    executor: Executor | None = None,
    export: Sequence[str] = (),
    **options: Any,
) -> list[Outcome]:
    """Solves files and folders of problems into the folder `out`, with the options of `solve`.

    A result that is there already is kept if it is for the same problem and options, and still passes `check`.
    """
    planned = outputs([sources] if isinstance(sources, str | PathLike) else sources, Path(out))
    with nullcontext(executor) if executor else local_processes(cpu_count() or 1) as pool:
        return run_batch(planned, Options(**options), pool, export, lambda _: None)
