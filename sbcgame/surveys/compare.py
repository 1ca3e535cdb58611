"""Which concepts imply which."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial

from sbcgame.errors import InputError, OutOfTime, excerpt
from sbcgame.explaining import without_repeats
from sbcgame.families.hunted import HuntedGames
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.parts import Concept, Filter
from sbcgame.progress import shows_progress
from sbcgame.results.graph import ImplicationGraph
from sbcgame.results.proof import OUT_OF_TIME
from sbcgame.running.executors import DaskClient
from sbcgame.surveys.methods import Running, Where, filter_from, proved, unless_interrupted
from sbcgame.surveys.sweeps.batches import distinct_concepts
from sbcgame.surveys.sweeps.comparing import swept_graph
from sbcgame.surveys.sweeps.engine import sweep


@shows_progress
@without_repeats()
def compare(
    concepts: Iterable[Concept | str],
    games: Iterable[Game] | SymbolicGames,
    *,
    where: Where = None,
    jobs: int = 1,
    executor: Executor | DaskClient | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    shortcuts: bool = True,
    time_limit: float | None = None,
) -> ImplicationGraph:
    """The implications among `concepts` that no partition of `games` refutes.

    concepts: two or more, as names or objects.
    games: from `symbolic_games`, for a proof; from `hunted_games`, `all_games` or `random_games`; or any
        iterable of games.
    where: `(game, partition)`, or a filter's name; only partitions that pass count.
    jobs, executor, scheduler: local processes, any `concurrent.futures` executor, or a Dask address.
    checkpoint: a file in which the sweep keeps its place, and from which it resumes.
    shortcuts: False answers from the definitions alone, as a proof always does.
    time_limit: after so many seconds the result covers what was done, and its `stopped` says so. If
        nothing was done, it raises `OutOfTime`.

    >>> import sbcgame
    >>> graph = sbcgame.compare(["ne", "sne"], sbcgame.all_games("sbc", max_players=3, max_volume=3))
    >>> graph.counterexample("sne", "ne")
    game = sbcgame.new_game('sbc', sizes=[1, 1, 1], volume=2); partition = [[0], [1, 2]]
    """
    if isinstance(concepts, str) or not isinstance(concepts, Iterable):
        raise InputError(f"compare takes a list of concepts, not {excerpt(concepts)}")
    chosen = distinct_concepts(concepts)
    if len(chosen) < 2:
        raise InputError("compare needs at least two different concepts")
    chosen_filter = filter_from(where)
    running = executor, jobs, scheduler, checkpoint, time_limit
    if isinstance(games, HuntedGames):
        from sbcgame.surveys.hunts.results import hunted_graph

        return unless_interrupted(hunted_graph(games, chosen, chosen_filter, shortcuts, running))
    if not isinstance(games, SymbolicGames):
        return swept_graph(chosen, chosen_filter, shortcuts, partial(sweep, games, *running))
    graph = proved_graph_of(games, chosen, chosen_filter, None, running)
    if graph.stopped == OUT_OF_TIME and not (graph.proved or graph.counterexamples):
        raise OutOfTime("out of time before any games were examined")
    return graph


def proved_pairs(
    games: SymbolicGames, concepts: tuple[Concept, ...], pairs: list[tuple[int, int]], time_limit: float
) -> ImplicationGraph:
    """Prove or refute only the implications between these positions. Ignore what the graph says of others."""
    return proved_graph_of(games, concepts, None, pairs, (None, 1, None, None, time_limit))


def proved_graph_of(
    games: SymbolicGames,
    concepts: tuple[Concept, ...],
    where: Filter | None,
    pairs: list[tuple[int, int]] | None,
    running: Running,
) -> ImplicationGraph:
    """A comparison by proof: of the `pairs` of positions, or of all if that is None."""
    from sbcgame.proofs.results import proved_graph

    return unless_interrupted(
        proved(games, running, lambda each, start: proved_graph(each, concepts, where, start, pairs))
    )
