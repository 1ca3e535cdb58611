"""From the questions' findings to the results that a user gets."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import permutations
from typing import TypeAlias

from sbcgame.errors import InputError
from sbcgame.exact import to_sympy
from sbcgame.findings.finding import Finding, Goal, WorstCase
from sbcgame.findings.graph import Counterexample, ImplicationGraph
from sbcgame.findings.proof import INTERRUPTED, UNDECIDED
from sbcgame.games.game import Game
from sbcgame.parts import Concept, Filter
from sbcgame.proofs.agenda import Agenda
from sbcgame.proofs.games.domain import SymbolicGames
from sbcgame.proofs.inquiry import Inquiry
from sbcgame.proofs.questions.cycles import Cycles
from sbcgame.proofs.questions.existence import Existence
from sbcgame.proofs.questions.implications import Arrows, Implications, Pair
from sbcgame.proofs.questions.prices import Descent, Target, WorstPrice

Start: TypeAlias = Callable[[Inquiry], AbstractContextManager[Agenda]]


def proved_graph(
    games: SymbolicGames,
    concepts: tuple[Concept, ...],
    where: Filter | None,
    start: Start,
    pairs: list[Pair] | None = None,
) -> ImplicationGraph:
    """`pairs` are the only ones to settle, where the caller will ask about no others."""
    inquiry, names = Implications(games, concepts, where), tuple(concept.name for concept in concepts)
    arrows = Arrows(pairs or [(a, b) for a in range(len(names)) for b in range(len(names))])
    with start(inquiry) as agenda:
        inquiry.require_games()
        arrows.settle(agenda)
    ordered = list(permutations(range(len(names)), 2))
    return ImplicationGraph(
        concepts=names,
        games=0,
        domain=inquiry.domain(),
        counterexamples=tuple(
            Counterexample(names[a], names[b], *arrows.examples[a, b])
            for a, b in ordered
            if (a, b) in arrows.examples
        ),
        never_satisfied=tuple(
            name for at, name in enumerate(names) if (at, at) in arrows.proved.keys() - arrows.examples.keys()
        ),
        proved=tuple(
            (names[a], names[b], arrows.proved[a, b]) for a, b in ordered if (a, b) in arrows.proved
        ),
        proof=agenda.proof(lambda pair: arrows.proved.get(pair, 0) * (pair[0] != pair[1])),
        stopped=agenda.stopped,
    )


def proved_finding(
    goal: Goal,
    games: SymbolicGames,
    concept: Concept,
    where: Filter | None,
    best_response: bool,
    max_length: int,
    start: Start,
) -> Finding:
    """Without its evidence, which the game alone decides."""
    if goal == "longest-path":
        raise InputError("the longest path cannot be proved; sweep for it, or prove that there is no cycle")
    if goal in ("anarchy", "stability"):
        return _worst_price(goal, WorstPrice(games, (concept,), of_best=goal == "stability"), start)
    cycles = goal == "cycle"
    inquiry: Inquiry = Existence(games, (concept,))
    if cycles:
        inquiry = Cycles(games, (concept,), where, best_response, max_length=max_length)
    wanted, proved = (max_length,) if cycles else (), 0
    game: Game | None = None
    with start(inquiry) as agenda:
        inquiry.require_games()
        for players in games.player_counts:
            if (reply := agenda.first(agenda.inquiry.queries(players, lambda: [wanted]))) is None:
                proved = players
                continue
            if reply.status == "found":
                game = agenda.game(reply)
                game = agenda.game(agenda.smallest(reply, wanted))
            else:
                agenda.stopped = UNDECIDED
            break
    stopped = None if game and agenda.stopped != INTERRUPTED else agenda.stopped
    scope = {
        "proof": agenda.proof(lambda _: proved),
        "stopped": stopped,
        "max_length": max_length if cycles else None,
    }
    return Finding(goal, concept.name, 0, inquiry.domain(), game, None, proved, **scope)  # type: ignore[arg-type]


def _worst_price(goal: Goal, inquiry: WorstPrice, start: Start) -> Finding:
    with start(inquiry) as agenda:
        descent = Descent(agenda, inquiry)
        inquiry.require_games()
        descent.settle()
    levels = descent.levels
    # No game of a level is worse than the worst found if the level's bound is not.
    settled = [
        level.players
        for level in levels
        if level.players in descent.bounds
        and (level.bound is None or not inquiry.is_worse(level.bound, Target(descent.price)))
    ]
    return Finding(
        goal,
        inquiry.concepts[0].name,
        0,
        inquiry.domain(),
        descent.game,
        None,
        max(settled, default=0),
        proof=agenda.proof(lambda _: max(descent.bounds, default=0)),
        stopped=agenda.stopped,
        by_players=tuple(
            WorstCase(n, to_sympy(price), game, to_sympy(bound), n in descent.bounds and price == bound)
            for n, price, game, bound in levels
        ),
    )
