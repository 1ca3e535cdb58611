"""Running CP-SAT in a process of its own.

ortools and highspy each carry a HiGHS, and some of their releases cannot be loaded together. A process can
also be ended at any moment, which a call into the solver cannot.
"""

import json
import math
import subprocess
import sys
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, TypeAlias, cast

from sbcgame import clock
from sbcgame.errors import SbcGameError
from sbcgame.solver.safeguards import Settings

_Lines: TypeAlias = SimpleQueue[tuple[int, bytes]]
"""What the workers print, each line with the number of its search. An empty line says that it has ended."""

_SECONDS_BETWEEN_TICKS = 0.02  # a shorter wait notices a time limit sooner, and wakes this process more often
# CP-SAT counts its work in a "deterministic time", whose unit takes about two seconds.
_STEPS_PER_UNIT = 200_000
# Only a search's start is counted afterwards: whether the caller waits for its end depends on a race.
_STEPS_TO_START = 15_000
_WORKER = Path(__file__).with_name("worker.py")


def failure(cause: str) -> SbcGameError:
    return SbcGameError(f"the integer solver failed: {cause}")


def reports(
    model: str, searches: Sequence[Settings], has_objective: bool
) -> Generator[tuple[list[int] | None, float], None, None]:
    """Run a search of the model for each of the settings, and yield what they find.

    Each report is a solution or None, with a lower bound that all the searches have reached. It ends only
    when they are all complete. The bound is then infinite if none of them found a solution.
    """
    bounds = [-math.inf] * len(searches)
    # The others' solutions wait for the end of the first search, so that no race decides among equals.
    waiting: list[list[int]] = []
    first_is_running = True
    # Without an objective any solution ends the work, so a second search only confirms that there is none.
    run = _side_by_side if has_objective else _in_turn
    with closing(run(model, searches)) as heard:
        for search, values, bound, complete in heard:
            bounds[search] = max(bounds[search], bound)
            if complete and search == 0:
                first_is_running = False
            if values is not None and search != 0 and first_is_running:
                waiting = [values]
                values = None
            yield values, min(bounds)
            if waiting and not first_is_running:
                yield waiting.pop(), min(bounds)


def _in_turn(
    model: str, searches: Sequence[Settings]
) -> Generator[tuple[int, list[int] | None, float, bool], None, None]:
    """Like `_side_by_side`, but each search starts only when the one before it is complete."""
    for search, settings in enumerate(searches):
        with closing(_side_by_side(model, [settings])) as heard:
            for _, values, bound, complete in heard:
                yield search, values, bound, complete


def _side_by_side(
    model: str, searches: Sequence[Settings]
) -> Generator[tuple[int, list[int] | None, float, bool], None, None]:
    """Run the searches at once, and yield each report with the number of its search.

    A report is a solution or None, a bound, and whether the search is complete. If the clock has a budget of
    steps, the searches are told when to stop, so that they get equally far on every machine.
    """
    clock.tick(_STEPS_TO_START)
    steps = clock.steps_left()
    if steps < math.inf:
        searches = [
            {**settings, "max_deterministic_time": str(steps / _STEPS_PER_UNIT)} for settings in searches
        ]
    lines: _Lines = SimpleQueue()
    # For each search that is still running, what to blame if it dies: its last line that was no report.
    complaints = dict.fromkeys(range(len(searches)), "it ended without a word")
    is_stopped = False
    with ExitStack() as workers:
        for search, settings in enumerate(searches):
            workers.enter_context(_worker(search, settings, model, lines))
        while complaints:
            search, line = _next_line(lines)
            if search not in complaints:
                continue
            if line.startswith(b'{"values"'):
                report = json.loads(line)
                if report["complete"]:
                    del complaints[search]
                yield search, report["values"], report["bound"], report["complete"]
            elif line.strip() == b"stopped":
                del complaints[search]
                is_stopped = True
            elif b"overflow" in line and line.startswith((b"MODEL_INVALID", b"memory")):
                raise OverflowError(f"the integer program is beyond the solver: {line.decode().strip()}")
            elif line:
                complaints[search] = line.decode(errors="replace").strip()
            else:
                raise failure(complaints[search])
    if is_stopped:
        if steps < math.inf:
            clock.tick(int(steps) + 1)  # which ends the turn
        raise failure("it stopped at a limit")


@contextmanager
def _worker(search: int, settings: Settings, model: str, lines: _Lines) -> Iterator[None]:
    """Run one search in a new process, whose output goes to `lines`. Leaving the block kills it."""
    parameters = " ".join(
        f"{name}:{str(value).lower() if isinstance(value, bool) else value}"
        for name, value in settings.items()
    )
    # In a session of its own it hears no Ctrl-C: that is for this process, which then ends it.
    process = subprocess.Popen(
        [sys.executable, "-P", _WORKER],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
    )
    try:
        request = f"{parameters}\n{model}\n".encode()
        Thread(target=_talk, args=(search, process, request, lines), daemon=True).start()
        yield
    finally:
        process.kill()
        process.wait()


def _talk(search: int, process: "subprocess.Popen[bytes]", request: bytes, lines: _Lines) -> None:
    """Send the request to a worker, and pass its output on to `lines`.

    The worker's input stays open, as it takes the end of that for the death of this process.
    """
    with (
        suppress(OSError),
        cast(IO[bytes], process.stdout) as output,
        cast(IO[bytes], process.stdin) as given,
    ):
        with suppress(OSError):  # a worker that has failed may still say why
            given.write(request)
            given.flush()
        for line in output:
            lines.put((search, line))
    lines.put((search, b""))


def _next_line(lines: _Lines) -> tuple[int, bytes]:
    """Wait for a line from any worker. At the time limit it raises `OutOfTime`."""
    while True:
        with suppress(Empty):
            return lines.get(timeout=min(_SECONDS_BETWEEN_TICKS, clock.remaining()))
        clock.tick(0)  # waiting is no work that could be counted
