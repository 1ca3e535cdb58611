"""`search` and `compare`, by a hunt."""

from collections.abc import Iterator
from itertools import permutations
from typing import cast

from sbcgame import clock
from sbcgame.errors import InputError
from sbcgame.families.hunted import HuntedGames
from sbcgame.games.constraints import Constraints, constraints_for
from sbcgame.partition import Partition
from sbcgame.parts import Concept, Filter
from sbcgame.results.answers import Prices, Run
from sbcgame.results.finding import Finding, path_terms
from sbcgame.results.graph import Counterexample, ImplicationGraph, filter_term
from sbcgame.results.proof import remainder_term
from sbcgame.running.executors import workers
from sbcgame.surveys.hunts.annealing import Hunt
from sbcgame.surveys.hunts.objectives import (
    FEW_PLAYERS,
    Counterexamples,
    LongPath,
    NoEquilibrium,
    Objective,
    WorstPrice,
)
from sbcgame.surveys.methods import Running
from sbcgame.surveys.sweeps.searching import SearchProbe


def _hunted(games: HuntedGames, objective: Objective, running: Running) -> Hunt:
    """Run a hunt for the `objective` with the workers and the time limit that were asked for."""
    executor, jobs, scheduler, checkpoint, time_limit = running
    if checkpoint is not None:
        raise InputError("a hunt keeps no checkpoint; to go on with one, give it another seed")
    with clock.limit(time_limit), workers(executor, jobs, scheduler) as pool:
        hunt = Hunt(games, objective)
        hunt.run(pool)
    if time_limit is None and clock.remaining() == 0:  # whoever set an outer limit is to hear of it
        clock.tick()
    return hunt


def _caveats(games: HuntedGames, hunt: Hunt) -> Iterator[str]:
    """The clauses that the description of the hunted games must end with, each with its separator."""
    fixed = games.within.fixed
    given = Constraints(
        **{name: fixed[name] for name in constraints_for(games.within.model) if name in fixed}
    )
    if given.min_members > 1:
        yield remainder_term(given.remainder == "free", None)
    if hunt.unconfirmed:
        yield "; a further find is left out, as the definitions had not yet confirmed it"


def hunted_finding(games: HuntedGames, probe: SearchProbe, running: Running) -> Finding:
    """The result of `search` on hunted games: the best confirmed find for the probe's goal, if any."""
    goal = probe.goal
    objective: Objective
    if goal == "no-equilibrium":
        objective = NoEquilibrium(probe)
    elif goal in ("anarchy", "stability"):
        objective = WorstPrice(probe)
    else:
        objective = LongPath(probe)
    hunt = _hunted(games, objective, running)
    domain = "; ".join([str(games), *path_terms(probe.where, probe.best_response)])
    _, game, evidence = hunt.finds.get(goal, (None, None, None))
    if isinstance(evidence, Prices) and game and game.player_count > FEW_PLAYERS and probe.shortcuts:
        domain += f"; with more than {FEW_PLAYERS} players, a price rests on the shortcuts and declarations"
    found = hunt.tried, domain + "".join(_caveats(games, hunt)), game, cast(Prices | Run | None, evidence)
    return Finding(goal, probe.concept.name, *found, stopped=hunt.stopped, cut_off=hunt.cut_off)


def hunted_graph(
    games: HuntedGames, concepts: tuple[Concept, ...], where: Filter | None, shortcuts: bool, running: Running
) -> ImplicationGraph:
    """The result of `compare` on hunted games: a counterexample for each implication that was refuted."""
    hunt = _hunted(games, Counterexamples(concepts, where, shortcuts), running)
    names = tuple(concept.name for concept in concepts)
    examples = tuple(
        Counterexample(names[a], names[b], find.game, cast(Partition, find.evidence))
        for a, b in permutations(range(len(names)), 2)
        if (find := hunt.finds.get((a, b)))
    )
    stable = {cast(tuple[int, int], key)[0] for key in hunt.finds}
    never = tuple(name for at, name in enumerate(names) if at not in stable and not hunt.unconfirmed)
    domain = str(games) + filter_term(where) + "".join(_caveats(games, hunt))
    return ImplicationGraph(names, hunt.tried, domain, examples, never, stopped=hunt.stopped)
