"""What `compare` and `search` share: their filter, and how a proof is started and ended."""

import os
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import attrs

from sbcgame import clock
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Filter, Part
from sbcgame.registry import current_registry
from sbcgame.results.finding import Finding
from sbcgame.results.graph import ImplicationGraph
from sbcgame.results.proof import INTERRUPTED
from sbcgame.running.executors import DaskClient
from sbcgame.surveys.remainder import with_remainder

if TYPE_CHECKING:
    from sbcgame.proofs.results import Start

Running: TypeAlias = tuple[
    Executor | DaskClient | None, int, str | None, str | os.PathLike[str] | None, float | None
]
"""The executor, the jobs, the scheduler, the checkpoint and the time limit."""
Where: TypeAlias = Filter | Callable[[Game, Partition], object] | str | None
R = TypeVar("R", ImplicationGraph, Finding)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a proof or a study. `result` is what had been found by then."""

    def __init__(self, result: object) -> None:
        super().__init__()
        self.result = result


def unless_interrupted(result: R) -> R:
    """The result itself. If Ctrl-C has cut it short, it is raised within `Interrupted` instead."""
    if result.stopped == INTERRUPTED:
        raise Interrupted(result)
    return result


def proved(games: SymbolicGames, running: Running, prove: "Callable[[SymbolicGames, Start], R]") -> R:
    """Run `prove(games, start)`, and once more under the other `remainder` if that can matter."""
    from sbcgame.proofs.query_runner import runner_for

    executor, jobs, scheduler, checkpoint, time_limit = running

    def answer(each: SymbolicGames, first: bool) -> R:
        if first:
            return prove(each, partial(runner_for, executor, jobs, scheduler, checkpoint, time_limit))
        # The checkpoint belongs to the first proof, and `with_remainder` limits the time of the second.
        return prove(each, partial(runner_for, executor, jobs, scheduler, None, None))

    return with_remainder(attrs.evolve(games), answer, clock.deadline_in(time_limit))


def filter_from(where: Where) -> Filter | None:
    """The filter for the argument `where`, which may be a filter, its name, a plain function or None."""
    if where is None or isinstance(where, Filter):
        return where
    if callable(where) and not isinstance(where, Part):
        name = getattr(where, "__name__", "a filter").replace("<lambda>", "a filter")
        return Filter(name=name, function=where)
    return current_registry().get("filter", where)
