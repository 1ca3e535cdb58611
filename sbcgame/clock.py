"""Time limits, counted turns and progress. Long loops call `tick`, which is where both kinds of limit act.

A time limit raises `OutOfTime`, and whoever set it catches that. A `Turn` counts steps in place of seconds,
so it cuts the work at the same place on every machine.
"""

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
_turn: ContextVar["Turn | None"] = ContextVar("turn", default=None)
_ticks = 0

running_definition: ContextVar[object] = ContextVar("running definition", default=None)
"""Not None while a concept's definition runs, and another object for each definition within another."""


def tick(steps: int = 1) -> None:
    """Count some work, and raise `OutOfTime` if the limit has passed. It costs well under a microsecond.

    steps: the work since the last tick. One step stands for about ten microseconds.

    >>> with limit(0):
    ...     tick()
    Traceback (most recent call last):
    sbcgame.errors.OutOfTime: out of time before an answer was found
    """
    global _ticks
    _ticks += steps
    if monotonic() >= _deadline.get():
        raise OutOfTime("out of time before an answer was found")
    turn = _turn.get()
    while turn is not None:
        turn.spent += steps
        if turn.spent > turn.steps:
            turn.end_if_safe()
        turn = turn.outer


class TurnOver(BaseException):
    """Unwinds the work of a `Turn`, which is its argument. No handler of errors sees it."""


class Turn:
    """A block that is left quietly after so many steps; `is_over` then says so.

    It may be entered again, and goes on counting. A `yield` inside the block would leak it.

    should_end: asked once, when the steps are spent. If it says no, the block goes on without a limit.

    >>> with Turn(100) as turn:
    ...     while True:
    ...         tick()
    >>> turn.is_over, turn.spent
    (True, 101)
    """

    def __init__(self, steps: float, should_end: Callable[[], bool] | None = None) -> None:
        self.steps = steps
        self.spent = 0
        self.is_over = False
        self.outer: Turn | None = None
        self._should_end = should_end

    def __enter__(self) -> "Turn":
        self.outer = _turn.get()
        self._definition = running_definition.get()
        self._token = _turn.set(self)
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        _turn.reset(self._token)
        return isinstance(error, TurnOver) and error.args[0] is self

    def would_end_here(self) -> bool:
        """Whether the block is sure to be left if its steps run out in the code that runs now."""
        return self._should_end is None and running_definition.get() is self._definition

    def end_if_safe(self) -> None:
        """Leave the block, but not from within a definition, where a bare `except` could change a verdict."""
        if running_definition.get() is not self._definition:
            return
        if self._should_end is not None and not self.is_over:
            steps = self.steps
            self.steps = math.inf  # the question itself may tick
            if not self._should_end():
                return
            self.steps = steps
        self.is_over = True
        raise TurnOver(self)


def steps_left() -> float:
    """After how many more steps a turn around this call is sure to end, which a solver must be told."""
    left = math.inf
    turn = _turn.get()
    while turn is not None:
        if turn.would_end_here():
            left = min(left, turn.steps - turn.spent)
        turn = turn.outer
    return max(0, left)


def is_limited() -> bool:
    """Whether a time limit is in force.

    >>> with limit(60):
    ...     is_limited()
    True
    """
    return _deadline.get() < math.inf


def ticks() -> int:
    """How many steps there have been: a measure of work that is the same on every machine."""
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
    """The time on the monotonic clock in so many `seconds`; infinite for None. Refuses a bad time limit."""
    if seconds is None:
        return math.inf
    with suppress(TypeError, ValueError, OverflowError):
        length = float(seconds)
        if length == math.inf:
            return math.inf
        if length >= 0:
            return monotonic() + min(length, _LONGEST)
    raise InputError(f"the time limit must be a number of seconds, zero or more, not {excerpt(seconds)}")


@contextmanager
def until(deadline: float) -> Iterator[None]:
    """As `limit`, with a `deadline` from `deadline_in`."""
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
    """Say what the work has reached. A long call shows `status` on a terminal or in a notebook.

    >>> with reporting(print):
    ...     report("7 bins so far")
    7 bins so far
    """
    listener = _listener.get()
    if listener:
        listener(status)


def has_listener() -> bool:
    """Whether this call is within `reporting`."""
    return _listener.get() is not None


@contextmanager
def reporting(listener: Callable[[str], None]) -> Iterator[None]:
    """Send the block's `report` calls to `listener`, in place of the line of progress.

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
