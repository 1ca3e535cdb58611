"""From the questions' findings to the results that a user gets."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import permutations
from typing import TypeAlias

import attrs

from sbcgame.caching import cache_of
from sbcgame.errors import InputError
from sbcgame.exact import to_sympy
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.parts import Concept, Filter
from sbcgame.proofs.potentials.potential_first import PotentialFirst
from sbcgame.proofs.prover import Prover
from sbcgame.proofs.query_runner import QueryRunner
from sbcgame.proofs.questions.cycles import Cycles
from sbcgame.proofs.questions.existence import Existence
from sbcgame.proofs.questions.implications import Arrows, Implications, Pair
from sbcgame.proofs.questions.prices import Descent, Target, WorstPrice
from sbcgame.results.finding import Finding, Goal, WorstCase
from sbcgame.results.graph import Counterexample, ImplicationGraph
from sbcgame.results.proof import INTERRUPTED, UNDECIDED, smtlib_of

Start: TypeAlias = Callable[[Prover], AbstractContextManager[QueryRunner]]


def proved_graph(
    games: SymbolicGames,
    concepts: tuple[Concept, ...],
    where: Filter | None,
    start: Start,
    pairs: list[Pair] | None = None,
) -> ImplicationGraph:
    """Prove or refute the implications between the concepts, and put the outcome together as a graph.

    `start` opens a runner for a prover. `pairs` are the only ones to settle, where the caller will ask about
    no others. A pair (a, a) asks whether concept a is ever satisfied.
    """
    prover = Implications(games, concepts, where)
    names = tuple(concept.name for concept in concepts)
    arrows = Arrows(pairs or [(a, b) for a in range(len(names)) for b in range(len(names))])
    with start(prover) as runner:
        prover.require_games()
        arrows.settle(runner)
    if arrows.theorems:  # they assume none of what a bounded proof about more players would
        reached = max(arrows.players, min(games.min_players + 1, games.max_players))  # still a range
        prover = attrs.evolve(prover, games=attrs.evolve(games, max_players=reached, shared=cache_of(games)))
    bounded = runner.proof(lambda pair: 0 if pair[0] == pair[1] else arrows.proved.get(pair, 0))

    def export(wanted: Pair | None) -> str:
        scripts = (theorem.script for pair, theorem in arrows.theorems.items() if wanted in (None, pair))
        return "\n".join([smtlib_of(bounded, wanted), *scripts])

    never_satisfied = {
        name: arrows.proved[at, at]
        for at, name in enumerate(names)
        if (at, at) in arrows.proved and (at, at) not in arrows.examples
    }
    ordered = list(permutations(range(len(names)), 2))
    return ImplicationGraph(
        concepts=names,
        games=0,
        domain=prover.domain(),
        counterexamples=tuple(
            Counterexample(names[a], names[b], *arrows.examples[a, b])
            for a, b in ordered
            if (a, b) in arrows.examples
        ),
        never_satisfied=tuple(never_satisfied),
        never_satisfied_up_to=tuple(never_satisfied.items()),
        proved=tuple(
            (names[a], names[b], arrows.proved[a, b]) for a, b in ordered if (a, b) in arrows.proved
        ),
        proof=attrs.evolve(bounded, export=export),
        stopped=runner.stopped,
        theorems=tuple((names[a], names[b]) for a, b in ordered if (a, b) in arrows.theorems),
        theorems_checked_up_to=min((each.checked_up_to for each in arrows.theorems.values()), default=None),
    )


def proved_finding(
    goal: Goal,
    games: SymbolicGames,
    concept: Concept,
    where: Filter | None,
    best_response: bool,
    max_length: float,
    start: Start,
) -> Finding:
    """Answer a search by proof, one number of players after another. The caller adds the game's evidence."""
    if goal == "longest-path":
        raise InputError("the longest path cannot be proved; sweep for it, or prove that there is no cycle")
    if goal in ("anarchy", "stability"):
        return _worst_price(goal, WorstPrice(games, (concept,), of_best=goal == "stability"), start)
    cycles = goal == "cycle"
    prover: Prover = Existence(games, (concept,))
    if cycles:
        prover = Cycles(games, (concept,), where, best_response, max_length=max_length)
    wanted = (max_length,) if cycles else ()
    proved = 0
    game: Game | None = None
    potential_first = PotentialFirst(goal)
    with start(prover) as runner:
        prover.require_games()
        proved = potential_first.take(runner)
        for players in range(max(games.min_players, proved + 1), games.max_players + 1):
            reply = runner.first(runner.prover.queries(players, lambda: [wanted]))
            if reply is None:
                proved = players
                continue
            if reply.status == "found":
                game = runner.game(reply)  # kept in case time ends before a smaller one is found
                game = runner.game(runner.smallest(reply, wanted))
            else:
                runner.stopped = UNDECIDED
            break
    stopped = None if game and runner.stopped != INTERRUPTED else runner.stopped
    proof = runner.proof(lambda _: proved)
    found = Finding(
        goal,
        concept.name,
        games=0,
        domain=prover.domain(),
        game=game,
        evidence=None,
        proved_up_to=proved,
        proof=proof,
        stopped=stopped,
        max_length=max_length if cycles else None,
    )
    return potential_first.added_to(found)


def _worst_price(goal: Goal, prover: WorstPrice, start: Start) -> Finding:
    """The worst price that is found, with how far it is proved, and the bounds by number of players."""
    potential_first = PotentialFirst(goal)
    with start(prover) as runner:
        descent = Descent(runner, prover)
        prover.require_games()
        descent.settle(potential_first.take(runner))
    levels = descent.levels
    # No game of a level is worse than the worst found if the level's bound is not.
    settled = [
        level.players
        for level in levels
        if level.players in descent.bounds
        and (level.bound is None or not prover.is_worse(level.bound, Target(descent.price)))
    ]
    found = Finding(
        goal,
        prover.concepts[0].name,
        0,
        prover.domain(),
        descent.game,
        None,
        max(settled, default=0),
        proof=runner.proof(lambda _: max(descent.bounds, default=0)),
        stopped=runner.stopped,
        by_players=tuple(
            WorstCase(n, to_sympy(price), game, to_sympy(bound), n in descent.bounds and price == bound)
            for n, price, game, bound in levels
        ),
    )
    return potential_first.added_to(found)
