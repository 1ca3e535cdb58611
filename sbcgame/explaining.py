"""The logger `sbcgame`, which has a line for each method: what it achieved, or why it did not apply."""

import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

__all__ = ["explain"]

LOGGER = logging.getLogger("sbcgame")

_NUMBER = re.compile(r"-?\d[\d,./]*")
_said: ContextVar[set[str] | None] = ContextVar("lines said", default=None)


def explain(question: str, method: str, outcome: str) -> None:
    """Log at INFO what a method did for a question. If it did not apply, give the cause and the cure.

    >>> explain("worst nash", "engine", "does not apply: the game has more than 20 players")
    """
    if not is_explaining():
        return
    level = logging.INFO
    said = _said.get()
    if said is not None:
        wording = f"{question}: {method}: {_NUMBER.sub('#', outcome)}"
        if wording in said:
            level = logging.DEBUG
        said.add(wording)
    LOGGER.log(level, "%s: %s: %s", question, method, outcome)


def is_explaining() -> bool:
    """Whether anybody listens, so that it pays to word a line."""
    return LOGGER.isEnabledFor(logging.INFO)


@contextmanager
def without_repeats() -> Iterator[None]:
    """For work on many games: a line that differs from an earlier one only in its numbers goes to DEBUG."""
    said = _said.get()
    token = _said.set(set() if said is None else said)
    try:
        yield
    finally:
        _said.reset(token)


class _Forwarder(logging.Handler):
    """A handler that gives the text of each line to a function."""

    def __init__(self, listener: Callable[[str], None]) -> None:
        super().__init__(logging.INFO)
        self._listener = listener

    def emit(self, record: logging.LogRecord) -> None:
        self._listener(record.getMessage())


@contextmanager
def sending_lines_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Switch the logger on for the block, and give each of its lines to `listener`."""
    handler = _Forwarder(listener)
    level = LOGGER.level
    LOGGER.addHandler(handler)
    LOGGER.setLevel(logging.INFO)
    try:
        yield
    finally:
        LOGGER.setLevel(level)
        LOGGER.removeHandler(handler)
