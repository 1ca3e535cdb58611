"""Looking for a value that every improving move raises."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import cast

import attrs

from sbcgame.errors import InputError, excerpt
from sbcgame.explaining import without_repeats
from sbcgame.extension.decorators import potential
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Concept, Part, Potential
from sbcgame.progress import shows_progress
from sbcgame.registry import current_registry
from sbcgame.results.potential import PotentialFinding
from sbcgame.results.proof import INTERRUPTED, remainder_term
from sbcgame.running.executors import DaskClient
from sbcgame.surveys.methods import Interrupted

_Given = Potential | Callable[[Game, Partition], object] | str


@shows_progress
@without_repeats()
def find_potential(
    concept: Concept | str,
    games: SymbolicGames,
    *,
    candidates: Iterable[_Given] = (),
    jobs: int = 1,
    executor: Executor | DaskClient | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
) -> PotentialFinding:
    """Look for a value that every improving move raises, its repair included, and prove that it does.

    concept: a name or an object. games: from `symbolic_games`.
    candidates: to be tried first. Each is a function `(game, partition)` that gives a number or a tuple, a
        `@sbcgame.potential`, or the name of one.

    The other arguments are those of `compare`.

    >>> import sbcgame
    >>> found = sbcgame.find_potential("nash", sbcgame.symbolic_games("additive", 3, symmetric=1))
    >>> found.proved_up_to, found.words
    (3, 'the welfare (utilitarian)')
    """
    from sbcgame.proofs.potentials.search import PotentialSearch, prover_for
    from sbcgame.proofs.query_runner import runner_for

    if not isinstance(games, SymbolicGames):
        raise InputError(f"a potential is proved for the games of symbolic_games, not for {excerpt(games)}")
    if isinstance(candidates, str) or not isinstance(candidates, Iterable):
        raise InputError(f"candidates is a list of functions or names, not {excerpt(candidates)}")
    given = [_potential_from(each, number) for number, each in enumerate(candidates, 1)]
    games = attrs.evolve(games)
    prover = prover_for(games, current_registry().get("concept", concept), given)
    with runner_for(executor, jobs, scheduler, checkpoint, time_limit, prover) as runner:
        search = PotentialSearch(runner)
        prover.require_games()
        search.settle(len(given))
    found = search.finding()
    if games.noticed().remainder_matters:
        found = attrs.evolve(found, domain=found.domain + remainder_term(False, None))
    if found.stopped == INTERRUPTED:
        raise Interrupted(found)
    return found


def _potential_from(given: _Given, number: int) -> Potential:
    """The user's candidate as a `Potential`. A lambda is named after its `number` in the list."""
    if isinstance(given, Potential | str) or not callable(given):
        return cast(Potential, current_registry().get("potential", given))
    if isinstance(given, Part):
        return Potential(
            name=given.name, function=given.function, arguments=given.arguments, models=given.models
        )
    name = getattr(given, "__name__", "")
    return potential(name if name.isidentifier() else f"candidate {number}")(given)
