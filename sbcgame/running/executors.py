"""Running a function over tasks, here or on workers that have the user's plugins."""

import math
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Protocol, TypeVar, runtime_checkable

import attrs

from sbcgame import clock
from sbcgame.errors import InputError, SbcGameError, excerpt

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

    from sbcgame.running.pickling import Failed

T = TypeVar("T")
R = TypeVar("R")

_MOST_JOBS = 1024
_MOST_JOBS_PER_CORE = 4  # all start at once, and more would only cost time and memory
_MOST_JOBS_ON_WINDOWS = 61
_CONNECT_SECONDS = 10
_TASKS_PER_WORKER = 3  # queued ahead; fewer would leave a worker idle, and more be lost on an interrupt


@runtime_checkable
class DaskClient(Protocol):
    """What is used of a `distributed.Client`, which need not be installed."""

    def get_executor(self, *, pure: bool) -> Executor: ...

    def nthreads(self) -> dict[str, int]: ...


@attrs.define
class Workers:
    """`executor` is None for this process. About `width` tasks run at once."""

    executor: Executor | None
    width: int
    _queued: "set[Future[bytes | Failed]]" = attrs.field(factory=set, init=False)

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> Iterator[tuple[T, R]]:
        """Each task with its result, in order. Only a few are taken from `tasks` ahead of their turn.

        The function runs under the caller's plugins and time limit, and its exception is raised here.
        """
        if self.executor is None:
            yield from ((task, function(task)) for task in tasks)
            return
        from sbcgame.running.pickling import Shipment, run_remotely

        shipment = Shipment(function)
        pending: deque[tuple[T, Future[bytes | Failed]]] = deque()

        def oldest() -> tuple[T, R]:
            task, future = pending.popleft()
            answer = _awaited(future)
            self._queued.discard(future)
            return task, shipment.result(answer)

        for task in tasks:
            future = self.executor.submit(run_remotely, *shipment.arguments(task))
            pending.append((task, future))
            self._queued.add(future)
            if len(pending) >= self.width * _TASKS_PER_WORKER:
                yield oldest()
        while pending:
            yield oldest()

    def cancel(self) -> None:
        """Drop the tasks that have not begun."""
        while self._queued:
            self._queued.pop().cancel()


def _awaited(future: Future[R]) -> R:
    """Its result. Raises `OutOfTime` if the limit passes first."""
    while True:
        left = clock.remaining()
        try:
            return future.result(None if left == math.inf else left)
        except TimeoutError:
            if future.done():  # the error is the task's own, or it has ended just now
                return future.result()
            clock.tick()


@contextmanager
def workers(executor: Executor | DaskClient | None, jobs: int, scheduler: str | None) -> Iterator[Workers]:
    """The workers that the user chose. Leaving the block, for whatever reason, cancels what is queued.

    >>> with workers(None, 1, None) as pool:
    ...     list(pool.map(abs, [-1, 2]))
    [(-1, 1), (2, 2)]
    """
    if type(jobs) is not int or not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"jobs must be a whole number from 1 to {_MOST_JOBS}, not {excerpt(jobs)}")
    if [executor is not None, jobs > 1, scheduler is not None].count(True) > 1:
        raise InputError("give only one of jobs, an executor and a scheduler")
    try:
        with ExitStack() as stack:
            if jobs > 1:
                count = min(jobs, _MOST_JOBS_PER_CORE * (os.cpu_count() or jobs))
                yield Workers(stack.enter_context(_processes(count)), count)
                return
            if scheduler is not None:
                executor = stack.enter_context(_connect(scheduler))
            chosen = _borrowed(executor)
            stack.callback(chosen.cancel)
            yield chosen
    except Exception as error:
        lost = ("KilledWorker", "CancelledError", "FutureCancelledError", "CommClosedError")
        if isinstance(error, BrokenExecutor) or type(error).__name__ in lost:
            problem = f"the sweep lost its workers ({type(error).__name__}); with a checkpoint it can resume"
            if jobs > 1 and _workers_run_the_script():
                problem += '. A script must call it under `if __name__ == "__main__":`'
            raise SbcGameError(problem) from error
        raise


def _workers_run_the_script() -> bool:
    """Whether each new process imports the user's script, as any but a forked one does."""
    from multiprocessing import get_start_method

    return get_start_method() != "fork"


def _borrowed(executor: Executor | DaskClient | None) -> Workers:
    """The workers of an executor that is the user's to start and to end."""
    if executor is None:
        return Workers(None, 1)
    if isinstance(executor, DaskClient):
        return Workers(executor.get_executor(pure=False), max(2, sum(executor.nthreads().values())))
    if not hasattr(executor, "submit"):
        raise InputError(f"{excerpt(executor)} is not a concurrent.futures executor")
    return Workers(executor, getattr(executor, "_max_workers", 32))


@contextmanager
def _connect(address: str) -> Iterator[DaskClient]:
    """A client for the user's Dask scheduler. Raises InputError if Dask is missing, or nothing answers."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install sbcgame with the extra 'dask'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    """Local processes that end with the block, in mid-task if need be, which also drops what is queued."""
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import Pipe

    count = min(jobs, _MOST_JOBS_ON_WINDOWS) if sys.platform == "win32" else jobs
    heard, told = Pipe(duplex=False)
    with heard, told, ProcessPoolExecutor(count, initializer=_end_when_told, initargs=(heard,)) as pool:
        try:
            yield pool
        finally:
            told.send_bytes(b"end")


def _end_when_told(heard: "Connection") -> None:
    """Ctrl-C ends a worker without a traceback, and a killed parent leaves none behind."""
    from multiprocessing import parent_process
    from multiprocessing.connection import wait

    def watch() -> None:
        if parent := parent_process():
            wait([heard, parent.sentinel])
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()
