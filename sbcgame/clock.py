"""Time limits and progress. Long loops call `tick`; whoever set the limit catches `OutOfTime`."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

from sbcgame.errors import InputError, OutOfTime, excerpt

__all__ = ["last", "limit", "remaining", "report", "reporting", "tick", "ticking"]

T = TypeVar("T")

_LONGEST = 10**9  # 31 years; the system cannot wait for much longer

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)
_given_up: ContextVar[int] = ContextVar("given up", default=0)
_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
_ticks = 0


def tick() -> None:
    """Raise `OutOfTime` if the limit has passed. It costs about a tenth of a microsecond.

    >>> with limit(0):
    ...     tick()
    Traceback (most recent call last):
    sbcgame.errors.OutOfTime: out of time before an answer was found
    """
    global _ticks
    _ticks += 1
    if monotonic() >= _deadline.get():
        raise OutOfTime("out of time before an answer was found")


def ticks() -> int:
    """How many there have been: a measure of work that is the same on every machine."""
    return _ticks


def ticking(things: Iterable[T]) -> Iterator[T]:
    """The things, with a `tick` after each thousand: a short loop always ends, and a long one can be cut.

    >>> sum(ticking(range(5000)))
    12497500
    """
    for count, thing in enumerate(things, 1):
        if count % 1000 == 0:
            tick()
        yield thing


def remaining() -> float:
    """The seconds left: never negative, and infinite when there is no limit.

    >>> with limit(60):
    ...     0 < remaining() <= 60
    True
    """
    return max(0.0, _deadline.get() - monotonic())


def deadline_in(seconds: float | None) -> float:
    if seconds is None:
        return math.inf
    with suppress(TypeError, ValueError, OverflowError):
        if (length := float(seconds)) >= 0:
            return monotonic() + (length if length == math.inf else min(length, _LONGEST))
    raise InputError(f"the time limit must be a number of seconds, zero or more, not {excerpt(seconds)}")


@contextmanager
def until(deadline: float) -> Iterator[None]:
    token = _deadline.set(min(deadline, _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def lifted() -> Iterator[None]:
    """No limit within the block, which puts together what was found in time."""
    token = _deadline.set(math.inf)
    try:
        yield
    finally:
        _deadline.reset(token)


def give_up() -> None:
    """Note that work has ended without its answer, perhaps a little ahead of the limit."""
    _given_up.set(_given_up.get() + 1)


@contextmanager
def finishing() -> Iterator[None]:
    """Raise `OutOfTime` after a block in which the limit may have cut a search short."""
    before = _given_up.get()
    yield
    tick()
    if _given_up.get() > before and remaining() < math.inf:
        raise OutOfTime("out of time before an answer was proven")


def limit(seconds: float | None) -> AbstractContextManager[None]:
    """Limit the block to `seconds`, within any limit already set. A `yield` inside it would leak the limit.

    >>> with limit(0), limit(60):
    ...     remaining()
    0.0
    """
    return until(deadline_in(seconds))


def last(improvements: Iterable[T], seconds: float | None = None) -> T | None:
    """The last thing that the generator `improvements` yields before it ends or `seconds` have passed.

    >>> last(iter([3, 5, 8]), seconds=1)
    8
    """
    latest = None
    with suppress(OutOfTime), limit(seconds):
        for latest in improvements:  # noqa: B007
            pass
    return latest


def report(status: str) -> None:
    """Say what the work has reached. The command line shows `status` on a terminal.

    >>> with reporting(print):
    ...     report("7 bins so far")
    7 bins so far
    """
    if listener := _listener.get():
        listener(status)


@contextmanager
def reporting(listener: Callable[[str], None]) -> Iterator[None]:
    """Send the block's `report` calls to `listener`.

    >>> heard = []
    >>> with reporting(heard.append):
    ...     report("halfway")
    >>> heard
    ['halfway']
    """
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
