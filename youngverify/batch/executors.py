"""The executors that the command line offers."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from youngverify.model.errors import InputError, brief


def _follow_parent() -> None:
    """The parent alone answers Ctrl-C, and a worker ends with it even when it is killed."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def local_processes(jobs: int) -> Iterator[Executor]:
    """Processes and not threads, because FLINT's precision is global."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers share the cores already
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _follow_parent) as pool:
        try:
            yield pool
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install youngverify[dask]") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"--scheduler: cannot reach {brief(address)}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
