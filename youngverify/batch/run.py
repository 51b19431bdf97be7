"""The batch itself. Only this process touches files, so workers need no shared disk."""

import pickle
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import nullcontext
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TypedDict, Unpack

from youngverify.batch.executors import Workers, given_executor, local_processes
from youngverify.batch.naming import outputs
from youngverify.batch.processes import packed
from youngverify.batch.results import store, task
from youngverify.files.writing import WriteError
from youngverify.kernel.errors import InputError, unexpected
from youngverify.solver.options import Options
from youngverify.solver.results.exports import require_known_formats

_IN_FLIGHT = 256  # problems held in memory at once
_QUIET_SECONDS = 1


@dataclass(frozen=True)
class Outcome:
    """What `solve_many` did with one problem.

    - `source`, `output`: the problem's file, and that of its result or None.
    - `status`, `certified`: as in a `Reference`. Without a result, the status is "bad-input", "not-written" or
      "failed", and `message` has the cause. See docs/commands.md#batches.
    - `reused`: whether the result of an earlier run was kept.
    """

    source: str
    status: str
    certified: bool = False
    output: str | None = None
    reused: bool = False
    message: str = ""


class _Batch:
    def __init__(
        self, planned: dict[str, Path], options: Options, formats: Sequence[str], on_done: Callable[[Outcome], None]
    ) -> None:
        self._planned, self._options, self._formats, self._on_done = planned, options, formats, on_done
        self.done: dict[str, Outcome] = {}

    def attempt(self, sources: Iterable[str], workers: Workers, at_once: int) -> dict[str, Exception]:
        """Gives the problems that the executor lost, each with its error."""
        waiting, lost = deque(sources), {}
        running: dict[Future[bytes], str] = {}
        finished: SimpleQueue[Future[bytes]] = SimpleQueue()
        while waiting or running:
            if waiting and len(running) < at_once and finished.empty():
                source = waiting.popleft()
                if call := self._call(source):
                    try:
                        future = workers.submit(call)
                    except Exception as error:
                        lost[source] = error
                    else:
                        running[future] = source
                        future.add_done_callback(finished.put)
                continue
            try:
                future = finished.get(timeout=_QUIET_SECONDS)
            except Empty:
                if reason := workers.hopeless():
                    for source in [each for each in self._planned if each not in self.done]:
                        self.fail(source, reason)
                    return {}
                continue
            source = running.pop(future)
            try:
                answer = future.result()
            except Exception as error:
                lost[source] = error
            else:
                self._store(source, answer)
        return lost

    def _call(self, source: str) -> bytes | None:
        try:
            return packed(task(source, self._planned[source], self._options, self._formats))
        except InputError as error:
            self._finish(Outcome(source, "bad-input", message=str(error)))
        except Exception as error:  # whatever befalls one problem must not stop the rest
            self.fail(source, unexpected(error))
        return None

    def _store(self, source: str, answer: bytes) -> None:
        path = self._planned[source]
        try:
            work = pickle.loads(answer)
            if isinstance(work, InputError):
                raise work
            if isinstance(work, Exception):
                outcome = Outcome(source, "failed", message=f"{source}: {work}")
            else:
                store(work, path)
                outcome = Outcome(source, work.status, work.certified, str(path), work.reused, work.message)
        except InputError as error:
            status = "not-written" if isinstance(error, WriteError) else "bad-input"
            outcome = Outcome(source, status, message=f"{source}: {error}")
        except Exception as error:
            outcome = Outcome(source, "failed", message=f"{source}: {unexpected(error)}")
        self._finish(outcome)

    def fail(self, source: str, reason: str) -> None:
        self._finish(Outcome(source, "failed", message=f"{source}: {reason}"))

    def _finish(self, outcome: Outcome) -> None:
        self.done[outcome.source] = outcome
        self._on_done(outcome)


def run_batch(
    planned: dict[str, Path],
    options: Options,
    workers: Workers,
    formats: Sequence[str],
    on_done: Callable[[Outcome], None],
) -> list[Outcome]:
    require_known_formats(formats)
    batch = _Batch(planned, options, formats, on_done)
    lost = batch.attempt(planned, workers, _IN_FLIGHT)
    if any(isinstance(error, BrokenExecutor) for error in lost.values()):  # such a pool never works again
        with local_processes() as own:
            lost = batch.attempt(lost, own, _IN_FLIGHT)
    else:  # one at a time, so that a problem that kills its worker takes no other with it
        lost = batch.attempt(lost, workers, 1)
    for source, error in lost.items():
        batch.fail(source, f"the executor lost it twice: {type(error).__name__}: {error}")
    return [batch.done[source] for source in planned]


class _SolveOptions(TypedDict, total=False):
    digits: int
    method: str
    reconcile: bool
    max_iterations: int | None
    gram_schmidt: bool
    first_phase: bool
    paper_rule: object
    anchor: bool


def solve_many(
    sources: Iterable[str | PathLike[str]],
    out: str | PathLike[str],
    *,
    executor: Executor | None = None,
    export: str | Sequence[str] = (),
    **options: Unpack[_SolveOptions],
) -> list[Outcome]:
    """Solves files and folders of problems into the folder `out`, with the options of `solve`.

    Returns an `Outcome` for each problem. A result that is there already is kept if it is for the same problem and
    options, and still passes `check`. `export` is "csv", "npz" or a list of them. `executor` is any executor of
    `concurrent.futures`. If one of Dask has no workers, this warns and goes on waiting.
    """
    planned = outputs([sources] if isinstance(sources, str | PathLike) else sources, Path(out))
    formats = [export] if isinstance(export, str) else list(export)
    with nullcontext(given_executor(executor)) if executor else local_processes() as workers:
        return run_batch(planned, Options(**options), workers, formats, lambda _: None)
