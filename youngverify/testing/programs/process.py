"""One run of a program: without a shell, within a time limit, and leaving no process behind."""

import errno
import os
import signal
import subprocess
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Thread
from typing import IO

import psutil

from youngverify.kernel.errors import InputError

_KEPT_BYTES = 2000


@dataclass(frozen=True)
class Ending:
    status: int | None  # None after a time-out, and negative after a signal
    output: str  # the end of both streams


def _cannot_start(program: str, error: OSError) -> InputError:
    name_the_interpreter = "put its interpreter in front, as in `Rscript solver.R`"
    if not Path(program).is_file():
        cause = "it is a folder" if Path(program).is_dir() else "there is no such program"
        if " " in program:
            cause += "; no shell is used, so give each word as an argument of its own"
    elif error.errno == errno.ENOENT and os.sep not in program:
        cause = f"it is not on the PATH; write .{os.sep}{program}, or {name_the_interpreter}"
    elif error.errno == errno.ENOENT:
        cause = "the interpreter that it names does not exist"
    else:
        cause = f"{error.strerror}; if it is a script, {name_the_interpreter}"
    return InputError(f"cannot run {program!r}: {cause}")


def _keep_the_end(stream: IO[bytes], kept: deque[int]) -> None:
    with stream:
        while chunk := stream.read(1 << 16):
            kept.extend(chunk[-_KEPT_BYTES:])


def _end_with_its_children(process: "subprocess.Popen[bytes]") -> None:
    """The group holds those whose parent has gone, and the tree those that have left the group."""
    children = []
    if process.returncode is None:
        with suppress(psutil.Error):
            children = psutil.Process(process.pid).children(recursive=True)
    if os.name == "posix":
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    for child in children:
        with suppress(psutil.Error):
            child.kill()
    process.wait()


def run(arguments: Sequence[str], seconds: float) -> Ending:
    try:
        process = subprocess.Popen(
            arguments,
            bufsize=0,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    except OSError as error:
        raise _cannot_start(arguments[0], error) from None
    kept = deque[int](maxlen=_KEPT_BYTES)
    reader = Thread(target=_keep_the_end, args=(process.stdout, kept), daemon=True)
    try:
        reader.start()
        status = process.wait(seconds)
    except subprocess.TimeoutExpired:
        status = None
    finally:
        _end_with_its_children(process)
    reader.join(1)  # a daemon that the program started may hold the pipe open
    return Ending(status, bytes(kept.copy()).decode(errors="replace").replace("\r\n", "\n").strip())
