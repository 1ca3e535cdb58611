"""A plain search's turn, after which the compiled engine takes over.

It is counted in ticks of the clock and not timed, so that a program takes the same way on every machine.
Unlike a time limit it ends only between two verdicts, where no user's code can swallow that.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

from sbcgame import clock

_end: ContextVar[float] = ContextVar("end of the turn", default=inf)


class TurnOver(BaseException):
    """No handler of errors is to catch it."""


def keep_to_the_turn() -> None:
    if clock.ticks() >= _end.get():
        raise TurnOver


@contextmanager
def turn_of(ticks: float) -> Iterator[None]:
    """It stands in for any turn around it. A `yield` inside it would leak it."""
    token = _end.set(clock.ticks() + ticks)
    try:
        yield
    finally:
        _end.reset(token)
