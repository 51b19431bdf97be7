"""Where a batch runs: here, on a Dask cluster, or on the caller's executor."""

import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from youngverify.batch.processes import Processes, answer_on_worker
from youngverify.kernel.errors import InputError, brief

if TYPE_CHECKING:
    from distributed import Client

_MOST_ON_WINDOWS = 61


@dataclass(frozen=True)
class Workers:
    submit: Callable[[bytes], "Future[bytes]"]
    # Asked whenever nothing has finished for a while. It gives a reason to wait no longer, if there is one.
    hopeless: Callable[[], str | None] = lambda: None


def process_count(jobs: int | None) -> int:
    wanted = jobs or os.cpu_count() or 1
    return min(wanted, _MOST_ON_WINDOWS) if sys.platform == "win32" else wanted


@contextmanager
def local_processes(jobs: int | None = None) -> Iterator[Workers]:
    """Each thread only waits for a process. Threads that solved would share FLINT's precision."""
    processes = Processes()
    with ThreadPoolExecutor(process_count(jobs)) as threads:
        try:
            yield Workers(lambda call: threads.submit(processes.answer, call))
        finally:
            processes.close()


class _EmptyCluster:
    """Tells when a cluster has no workers, be it from the start or later."""

    def __init__(self, client: "Client", patience: float, tell: Callable[[str], None]) -> None:
        self._client, self._patience, self._tell = client, patience, tell
        self._address = client.scheduler.address
        self._since: float | None = None

    def __call__(self) -> str | None:
        scheduler = f"the Dask scheduler at {self._address}"
        try:
            if self._client.nthreads():
                self._since = None
                return None
        except Exception as error:  # Dask has many kinds for a lost connection
            return f"{scheduler} no longer answers: {error}"
        if self._since is None:
            self._since = time.monotonic()
            limit = f" up to {self._patience:g} s" if self._patience < inf else ""
            self._tell(f"{scheduler} has no workers; waiting{limit} for one")
        if time.monotonic() - self._since < self._patience:
            return None
        return f"{scheduler} had no workers for {self._patience:g} s"


def given_executor(executor: Executor) -> Workers:
    def submit(call: bytes) -> "Future[bytes]":
        return executor.submit(answer_on_worker, call)

    client = getattr(executor, "_client", None)  # Dask's executor has no public way to its client
    if client is None or not (hasattr(client, "nthreads") and client.scheduler):
        return Workers(submit)
    return Workers(submit, _EmptyCluster(client, inf, partial(warnings.warn, category=RuntimeWarning)))


@contextmanager
def dask_cluster(address: str, patience: float, tell: Callable[[str], None]) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install youngverify[dask]") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"--scheduler: cannot reach {brief(address)}: {error}") from None
    with client:
        submit = partial(client.get_executor(pure=False).submit, answer_on_worker)
        yield Workers(submit, _EmptyCluster(client, patience, tell))
