"""The time limit of one call of `prove`. The searches look at it whenever they count their work."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf
from time import monotonic

_DEADLINE = ContextVar("deadline", default=inf)


class OutOfTime(Exception):
    """The user's time limit has passed."""


@contextmanager
def limited_to(seconds: float | None) -> Iterator[None]:
    token = _DEADLINE.set(inf if seconds is None else monotonic() + seconds)
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def require_time() -> None:
    if monotonic() > _DEADLINE.get():
        raise OutOfTime
