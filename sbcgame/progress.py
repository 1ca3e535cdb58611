"""The line that shows what a long call has reached, on a terminal or in a notebook.

A call only notes that it is running, and what it last passed to `clock.report`. One thread looks at that a
few times a second and draws the line. So a short call costs next to nothing, and the seconds go on counting
while a solver has the main thread. The thread ends when it finds no call running.
"""

import atexit
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from contextvars import copy_context
from functools import wraps
from time import monotonic, sleep
from typing import ParamSpec, TypeVar, cast

from sbcgame import clock
from sbcgame.text import printable
from sbcgame.text.status_line import StatusLine, can_show_a_line, new_line

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
T = TypeVar("T")

# In seconds. A shorter wait flickers in quick calls, and more frequent drawing takes time from the work.
_WAIT = 1.5
_BETWEEN_DRAWINGS = 0.25
_OFF = ("0", "no", "off", "false")


class _Call:
    """A call under way. That of a lazy listing pauses while its caller has a result."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.status = ""
        self.found = 0
        self.earlier_seconds = 0.0
        self.resumed_at = 0.0
        # A kernel tells by the context which cell an output belongs to.
        self.context = copy_context()

    def hear(self, status: str) -> None:
        self.status = status

    def seconds(self) -> float:
        return self.earlier_seconds + monotonic() - self.resumed_at

    def text(self) -> str:
        """As in "0:07 worst nash: 3 so far". A status that begins with the title does not get it twice."""
        status = f"{self.found:,} found" if self.found else self.status
        if not status:
            status = self.title
        elif status != self.title and not status.startswith((f"{self.title}:", f"{self.title} ")):
            status = f"{self.title}: {status}"
        minutes, seconds = divmod(int(self.seconds()), 60)
        return printable(f"{minutes}:{seconds:02} {status}")


class _Display:
    """What the main thread and the drawing thread share."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self._running: _Call | None = None
        self._has_run = False  # since the drawing thread last looked
        self._has_thread = False
        self._shown: _Call | None = None
        self._line: StatusLine | None = None

    def resume(self, call: _Call) -> None:
        """Note that the `call` runs from now on, and start the thread that draws if there is none."""
        with self.lock:
            call.resumed_at = monotonic()
            self._running = call
            self._has_run = True
            if not self._has_thread:
                self._has_thread = True
                with suppress(RuntimeError):  # the system has no thread to spare
                    threading.Thread(target=self._keep_drawing, name="sbcgame progress", daemon=True).start()

    def pause(self, call: _Call) -> None:
        with self.lock:
            self._running = None
            call.earlier_seconds = call.seconds()

    def end(self, call: _Call) -> None:
        if self._shown is call:
            self.hide()

    def hide(self) -> None:
        """Take the line of progress off the screen, if there is one."""
        with self.lock:
            if self._line is not None and self._shown is not None:
                self._shown.context.copy().run(self._line.remove)
            self._line = None
            self._shown = None

    def _keep_drawing(self) -> None:
        """The drawing thread's loop. It ends once no call has run for a whole pause between drawings."""
        while True:
            sleep(_BETWEEN_DRAWINGS)
            with self.lock:
                if self._running is not None:
                    self._draw(self._running)
                elif not self._has_run:
                    self.hide()  # the line of a listing that was put aside unfinished
                    self._has_thread = False
                    return
                self._has_run = False

    def _draw(self, call: _Call) -> None:
        """Show the call's line, unless the call is still young or the user has turned progress off."""
        if call.seconds() < _WAIT or os.environ.get("SBCGAME_PROGRESS", "").lower() in _OFF:
            return
        if self._line is None:
            self._line = new_line(self.lock, at_end_of_cell=self.hide)
        self._shown = call
        call.context.copy().run(self._line.show, call.text())


_display = _Display()
_is_forked = False


def _note_fork() -> None:
    """A forked process has its parent's display without the thread, and must leave the line alone."""
    global _display, _is_forked
    _display.lock.release()
    _display = _Display()
    _is_forked = True


atexit.register(lambda: _display.hide())
if hasattr(os, "register_at_fork"):
    # A fork in the middle of a drawing would copy the stream's lock, which nobody would then release.
    os.register_at_fork(
        before=lambda: _display.lock.acquire(),
        after_in_parent=lambda: _display.lock.release(),
        after_in_child=_note_fork,
    )


def _may_show() -> bool:
    """Not within another call or a user's `clock.reporting`, not in a worker, and not into a file."""
    if clock.has_listener() or not can_show_a_line():
        return False
    if _is_forked or threading.current_thread() is not threading.main_thread():
        return False
    processes = sys.modules.get("multiprocessing.process")  # every worker has imported it
    return processes is None or processes.parent_process() is None


@contextmanager
def _running(call: _Call) -> Iterator[None]:
    """Within the block this `call` is the one whose progress is shown. It ends with the block."""
    try:
        _display.resume(call)
        with clock.reporting(call.hear):
            yield
    finally:
        _display.pause(call)
        _display.end(call)


def showing_progress(title: str) -> AbstractContextManager[None]:
    """If the block takes long, show the `title` and what the block passes to `clock.report`."""
    return _running(_Call(title)) if _may_show() else nullcontext()


def shows_progress(question: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Run a public function as with `showing_progress`, and so the steps of an iterator that it returns."""

    @wraps(question)
    def question_with_progress(*given: Arguments.args, **named: Arguments.kwargs) -> Result:
        if not _may_show():
            return question(*given, **named)
        call = _Call(question.__name__)
        with _running(call):
            answer = question(*given, **named)
        if hasattr(answer, "__next__"):
            return cast(Result, _counted_steps(call, cast(Iterator[object], answer)))
        return answer

    return question_with_progress


def _counted_steps(call: _Call, steps: Iterator[T]) -> Iterator[T]:
    """The line stays between the steps, or a listing of many quick results would never be seen."""
    try:
        while True:
            # Another question, or another thread, may be the one that takes this step.
            is_ours = not clock.has_listener() and threading.current_thread() is threading.main_thread()
            try:
                step = _next_step(call, steps) if is_ours else next(steps)
            except StopIteration:
                return
            call.found += 1
            yield step
    finally:
        _display.end(call)


def _next_step(call: _Call, steps: Iterator[T]) -> T:
    """The next of a listing's `steps`. Its `call` counts as running only meanwhile."""
    try:
        _display.resume(call)
        with clock.reporting(call.hear):
            return next(steps)
    finally:
        _display.pause(call)
