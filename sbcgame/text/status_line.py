"""One line that is rewritten in place and removed at the end, on a terminal or in a notebook's cell."""

import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from functools import cache
from typing import Any, Protocol, TextIO
from unicodedata import east_asian_width

from sbcgame.explaining import LOGGER

_USUAL_COLUMNS = 80


class StatusLine(Protocol):
    def show(self, text: str) -> None: ...

    def remove(self) -> None: ...


def can_show_a_line() -> bool:
    return _is_terminal(sys.stderr) or _notebook_shell() is not None


def new_line(lock: AbstractContextManager[object], at_end_of_cell: Callable[[], None]) -> StatusLine:
    """The caller holds `lock` while it shows or removes the line."""
    shell = _notebook_shell()
    if shell is None:
        return _TerminalLine(lock)
    return _NotebookLine(shell, at_end_of_cell)


def _is_terminal(stream: TextIO) -> bool:
    try:
        return stream.isatty()
    except (AttributeError, ValueError):  # there is no stream, or it is closed
        return False


def _notebook_shell() -> Any:
    """IPython's shell if this process is a Jupyter kernel, and else None."""
    get_ipython = getattr(sys.modules.get("IPython"), "get_ipython", None)
    if get_ipython is None:
        return None
    shell = get_ipython()
    return shell if hasattr(shell, "kernel") else None


class _NotebookLine:
    """An output of its own. A kernel cannot delete one output alone, so in the end it is emptied."""

    def __init__(self, shell: Any, at_end_of_cell: Callable[[], None]) -> None:
        self._shell = shell
        self._id = os.urandom(16).hex()
        self._text: str | None = None
        self._at_end_of_cell = at_end_of_cell
        shell.events.register("post_execute", at_end_of_cell)

    def show(self, text: str) -> None:
        if text != self._text:
            self._shell.display_pub.publish(
                {"text/plain": text}, transient={"display_id": self._id}, update=self._text is not None
            )
            self._text = text

    def remove(self) -> None:
        self._shell.events.unregister("post_execute", self._at_end_of_cell)
        self.show("")


class _TerminalLine:
    """On standard error. It gives way to whatever else Python prints on the terminal meanwhile."""

    def __init__(self, lock: AbstractContextManager[object]) -> None:
        self.lock = lock
        self.is_in_anothers_line = False
        """Whether other output has stopped in mid-line, which a drawing would overwrite."""
        self._stream = sys.stderr
        self._columns_used = 0
        for name in ("stdout", "stderr"):
            stream = getattr(sys, name)
            if _is_terminal(stream):
                shared = stream if isinstance(stream, _SharedStream) else _shared(stream)
                shared.line = self
                setattr(sys, name, shared)
        if isinstance(self._stream, _SharedStream):
            self._stream = self._stream.stream
        LOGGER.addFilter(self._make_room_for)  # a logging handler keeps the stream that it was made with

    def show(self, text: str) -> None:
        if self.is_in_anothers_line or not _is_terminal(self._stream):
            return
        # A line that wraps could not be erased.
        room = self._terminal_columns() - 1
        text = text[:room]
        while _columns(text) > room:
            text = text[:-1]
        self._overwrite(text)

    def erase(self) -> None:
        if self._columns_used:
            self._overwrite("")

    def remove(self) -> None:
        self.erase()
        LOGGER.removeFilter(self._make_room_for)
        for name in ("stdout", "stderr"):
            shared = getattr(sys, name)
            if isinstance(shared, _SharedStream):
                setattr(sys, name, shared.stream)

    def _make_room_for(self, record: object) -> bool:
        with self.lock:
            self.erase()
        return True

    def _terminal_columns(self) -> int:
        try:
            return os.get_terminal_size(self._stream.fileno()).columns or _USUAL_COLUMNS
        except (AttributeError, OSError, ValueError):
            return _USUAL_COLUMNS

    def _overwrite(self, text: str) -> None:
        """With spaces and carriage returns, which every terminal knows."""
        padding = " " * (self._columns_used - _columns(text))
        self._columns_used = _columns(text)
        with suppress(OSError, ValueError):  # a terminal that has gone must not cost the answer
            self._stream.write(f"\r{text}{padding}\r")
            self._stream.flush()


def _columns(text: str) -> int:
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in text)


class _SharedStream:
    """Stands in for a terminal's stream while a line is shown, and erases that before other output."""

    line: _TerminalLine

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def write(self, text: str) -> int:
        with self.line.lock:
            self.line.erase()
            if text:
                self.line.is_in_anothers_line = not text.endswith("\n")
            return self.stream.write(text)

    def flush(self) -> None:
        """Python flushes before it prompts for input."""
        with self.line.lock:
            self.line.erase()
            self.stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


@cache
def _shared(stream: TextIO) -> _SharedStream:
    """It is kept for good: `print` crashes if another thread frees the stream that it is writing to."""
    return _SharedStream(stream)
