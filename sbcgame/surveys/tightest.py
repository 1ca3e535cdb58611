"""The best value of a concept's numeric argument for which an implication holds."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from typing import TYPE_CHECKING

import attrs

from sbcgame import clock
from sbcgame.errors import InputError, OutOfTime, excerpt
from sbcgame.exact import Number, Sympy, number, to_sympy
from sbcgame.explaining import without_repeats
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.parts import Concept
from sbcgame.progress import shows_progress
from sbcgame.registry import current_registry
from sbcgame.results.proof import INTERRUPTED, OUT_OF_TIME
from sbcgame.results.tightest import Tightest
from sbcgame.running.executors import DaskClient, workers
from sbcgame.surveys.methods import Interrupted

if TYPE_CHECKING:
    from sbcgame.surveys.thresholds.search import ThresholdSearch


@shows_progress
@without_repeats()
def tightest(
    premise: Concept | str,
    conclusion: Concept | str,
    games: Iterable[Game] | SymbolicGames,
    *,
    between: tuple[object, object] = (None, None),
    whole: bool | None = None,
    jobs: int = 1,
    executor: Executor | DaskClient | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
) -> Tightest:
    """The best value of a concept's argument for which `premise` implies `conclusion` in all `games`.

    It assumes that the implication is monotone in the argument, and raises `InputError` if a test of that
    fails.

    premise, conclusion: names or objects. One of them has an argument that is left open.
    games: as for `compare`. Only those of `symbolic_games` give an exact value.
    between: the least and the greatest value to consider; None for no limit. The result speaks of no others.
    whole: whether the argument is a whole number. By default it is if it is annotated `int`, or if the
        concept refuses fractions.
    time_limit: seconds. What they leave open is given as a range.

    The other arguments are those of `compare`.

    >>> import sbcgame
    >>> games = sbcgame.symbolic_games("fractional", 3, symmetric=1)
    >>> sbcgame.tightest("k-core:2", "factor-core", games).value
    4/3
    """
    from sbcgame.surveys.thresholds.argument import OpenImplication, sampled_cases
    from sbcgame.surveys.thresholds.search import ThresholdSearch

    registry = current_registry()
    pair = registry.get("concept", premise), registry.get("concept", conclusion)
    implication = OpenImplication(*pair, whole, _ends(between))
    if isinstance(games, SymbolicGames):
        games = attrs.evolve(games, shared={})  # the other concept's formulas serve every value
    elif isinstance(games, str) or not isinstance(games, Iterable):
        raise InputError(f"tightest takes games, such as those of symbolic_games, not {excerpt(games)}")
    elif isinstance(games, Iterator):
        games = list(games)  # they are gone through once for each value
    with workers(executor, jobs, scheduler) as pool:  # started once, for all the values
        search = ThresholdSearch(implication, games, pool.executor)
        try:
            with clock.limit(time_limit):
                implication.survey(sampled_cases(games))
                search.run()
        except OutOfTime:
            search.stopped = None if search.is_exact else OUT_OF_TIME
        except KeyboardInterrupt:
            search.stopped = INTERRUPTED
            if search.latest is None:
                raise KeyboardInterrupt from None
            raise Interrupted(_result(search)) from None
    return _result(search)


def _ends(between: object) -> tuple[Number | None, Number | None]:
    """The argument `between` as two exact numbers, with None for an open end."""
    if not isinstance(between, tuple | list) or len(between) != 2:
        raise InputError(f"between is the least and the greatest value, as (1, 2), not {excerpt(between)}")
    low, high = (None if end is None else number(end) for end in between)
    if low is not None and high is not None and low > high:
        raise InputError(f"the least value, {low}, is above the greatest, {high}")
    return low, high


def _result(search: "ThresholdSearch") -> Tightest:
    """What the search has settled so far. Raises `OutOfTime` if it has not finished any comparison."""
    implication = search.implication
    graph = search.holding or search.latest
    if graph is None:
        raise OutOfTime("out of time before any games were examined")

    def plain(oriented: Number | None) -> Sympy | None:
        """The user's value for one of the search's, which are multiplied by its `direction`."""
        return None if oriented is None else to_sympy(oriented * search.direction)

    proof = graph.proof
    clauses = graph.domain.split("; ")
    if proof is not None and search.beyond is not None and search.beyond.proof is not None:
        proof = proof.joined(search.beyond.proof, proof.max_players)
        clauses += [clause for clause in search.beyond.domain.split("; ") if "assuming" in clause]
    return Tightest(
        premise=implication.premise.name,
        conclusion=implication.conclusion.name,
        argument=implication.parameter.name,
        whole=implication.whole,
        rising=search.direction > 0,
        value=plain(search.value),
        exact=search.is_exact,
        fails_to=None if search.edge is None else plain(search.edge.at),
        fails_there=search.edge is not None and search.edge.inclusive,
        example=search.example,
        holds_at=plain(search.holds_at),
        proved_up_to=search.proved_up_to,
        games=graph.games,
        domain="; ".join(dict.fromkeys(clauses)),
        proof=proof,
        tested=implication.tested,
        stopped=search.stopped,
        within=search.within,
    )
