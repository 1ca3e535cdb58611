"""Looking for a game with no equilibrium, the worst price, or a long or cyclic improving path."""

import math
import os
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import get_args

import attrs

from sbcgame import clock
from sbcgame.errors import InputError, unknown_name
from sbcgame.exact import whole
from sbcgame.exact.extended import infinite_sign
from sbcgame.explaining import without_repeats
from sbcgame.families.hunted import HuntedGames
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.parts import Concept
from sbcgame.progress import shows_progress
from sbcgame.registry import current_registry
from sbcgame.results.finding import Finding, Goal
from sbcgame.running.executors import DaskClient
from sbcgame.surveys.methods import Where, filter_from, proved, unless_interrupted
from sbcgame.surveys.sweeps.engine import sweep
from sbcgame.surveys.sweeps.searching import SearchProbe

_USUAL_LENGTH = 6  # of the cycles that a proof rules out; longer ones say more, and take much longer


@shows_progress
@without_repeats()
def search(
    goal: Goal,
    concept: Concept | str,
    games: Iterable[Game] | SymbolicGames,
    *,
    where: Where = None,
    best_response: bool = False,
    jobs: int = 1,
    executor: Executor | DaskClient | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    shortcuts: bool = True,
    time_limit: float | None = None,
    max_length: float | None = None,
) -> Finding:
    """Look through `games` for the smallest that goes furthest towards a goal.

    goal: "no-equilibrium", the worst price of "anarchy" or "stability", "longest-path" or "cycle".
    concept: a name or an object.
    where: for paths and cycles, a filter on their starts.
    best_response: for paths and cycles, whoever moves makes a move that is best for them.
    max_length: for a proof, the most steps in a cycle; 6 unless given, and `math.inf` for any number.

    The other arguments are those of `compare`.

    >>> import sbcgame
    >>> found = sbcgame.search("anarchy", "ne", sbcgame.all_games("sbc", max_players=4, max_volume=2))
    >>> found.value, found.game
    (1/2, sbcgame.new_game('sbc', sizes=[1, 1, 1, 1], volume=2))
    """
    if goal not in get_args(Goal):
        raise unknown_name("goal", goal, get_args(Goal))
    paths = goal in ("longest-path", "cycle")
    if not paths and (where is not None or best_response):
        raise InputError(f"a filter and best responses apply to paths and cycles, not to {goal}")
    proving = isinstance(games, SymbolicGames)
    steps: float
    if max_length is None:
        steps = _USUAL_LENGTH
    elif infinite_sign(max_length) > 0:
        steps = math.inf
    else:
        steps = whole(max_length)
    if max_length is not None and not (proving and goal == "cycle" and steps >= 2):
        raise InputError("max_length is 2 or more, and is for a proof that there is no cycle")
    chosen = current_registry().get("concept", concept)
    probe = SearchProbe(goal, chosen, filter_from(where), best_response, shortcuts and not proving)
    running = executor, jobs, scheduler, checkpoint, time_limit
    if isinstance(games, HuntedGames):
        from sbcgame.surveys.hunts.results import hunted_finding

        return unless_interrupted(hunted_finding(games, probe, running))
    if isinstance(games, SymbolicGames):
        from sbcgame.proofs.results import proved_finding

        terms = probe.where, best_response, steps
        found = proved(games, running, lambda each, start: proved_finding(goal, each, chosen, *terms, start))
    else:
        found = probe.finding(sweep(games, *running, probe))
    with clock.lifted():
        evidence = None if found.game is None else probe.evidence(found.game)
    return unless_interrupted(attrs.evolve(found, evidence=evidence))
