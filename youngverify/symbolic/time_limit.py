"""sympy can hang, so work on a user's formula runs in a child process that can be stopped."""

import multiprocessing
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import TypeVar

Found = TypeVar("Found")
Task = Callable[[], Iterator[dict[str, Found]]]


def _serve(task: Task[Found], pipe: Connection) -> None:
    with suppress(Exception, KeyboardInterrupt):  # sympy gives up with many kinds of error; each means "not found"
        for found in task():
            pipe.send(found)


def gathered(tasks: Sequence[Task[Found]], seconds: float) -> dict[str, Found]:
    """Runs the tasks side by side, and merges what they yield in time."""
    context = multiprocessing.get_context("fork") if sys.platform == "linux" else multiprocessing.get_context("spawn")
    children = []
    for task in tasks:
        reader, writer = context.Pipe(duplex=False)
        child = context.Process(target=_serve, args=(task, writer), daemon=True)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about threads; the child touches none of their locks
            child.start()
        writer.close()
        children.append((child, reader))
    deadline, found = time.monotonic() + seconds, dict[str, Found]()
    try:
        for _, reader in children:
            # A child that has ended gives EOFError. But it is an OSError on Windows, or in the middle of a message.
            with suppress(EOFError, OSError):
                while reader.poll(max(0, deadline - time.monotonic())):
                    found.update(reader.recv())
    finally:
        for child, reader in children:
            child.kill()
            child.join()
            reader.close()
    return found
