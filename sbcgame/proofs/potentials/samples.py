"""Moves in real games, drawn at random. They prove nothing, but they rule out most candidates at once."""

import random
from collections.abc import Iterator
from itertools import islice

from sbcgame.analysis.dynamics import after, is_playable, repaired
from sbcgame.analysis.question import Question
from sbcgame.caching import cached_per_family
from sbcgame.clock import tick
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.proofs.prover import Prover
from sbcgame.results.answers import Step

# For each number of players. More samples spare more futile proofs, and delay every search.
_GAMES = 18
_WALKS = 3
_STEPS_OF_A_WALK = 3
_MOVES_SEEN = 8
_DRAWS_FOR_A_START = 20


def steps_at(question: Question, origin: Partition) -> Iterator[Step]:
    """Each playable move that the concept offers at `origin`, with where it leads after repair."""
    return (Step(move, after(question, move)) for move in filter(is_playable, question.faults(origin)))


def sampled_steps(prover: Prover, players: int) -> list[Step]:
    """Moves met on short random walks in sample games of so many players. They are drawn once."""
    (concept,) = prover.concepts
    known = _samples(prover.games, concept)
    if players not in known:
        rng = random.Random(players)
        seen: dict[tuple[Game, Partition], list[Step]] = {}
        for space in islice(prover.spaces(players), 1):
            for game in map(space.game_at, space.samples(0, _GAMES)):
                question = Question.about(game, concept, False)
                for _ in range(_WALKS):
                    _walk(question, rng, seen)
        known[players] = [step for steps in seen.values() for step in steps]
    return known[players]


def _walk(question: Question, rng: random.Random, seen: dict[tuple[Game, Partition], list[Step]]) -> None:
    """Make a few random moves from a random start. The first moves at each partition go into `seen`."""
    game = question.game
    here = _random_start(question, rng)
    if not here:
        return
    for _ in range(_STEPS_OF_A_WALK):
        if (game, here) not in seen:
            seen[game, here] = list(islice(steps_at(question, here), _MOVES_SEEN))
        if seen[game, here]:
            here = rng.choice(seen[game, here]).result


@cached_per_family
def _samples(games: SymbolicGames, concept: Concept) -> dict[int, list[Step]]:
    """The steps that have been drawn, by the number of players."""
    return {}


def _random_start(question: Question, rng: random.Random) -> Partition | None:
    """A random allowed partition, repaired to meet the concept's requirement; None if no draw is allowed."""
    game = question.game
    labels = allowed_in(game).labels
    for _ in range(_DRAWS_FOR_A_START):
        tick()
        groups: list[list[int]] = [[] for _ in range(labels or rng.randint(1, game.player_count + 1))]
        for player in game.players:
            rng.choice(groups).append(player)
        start = Partition.by_label(groups) if labels else Partition(groups)
        if not game.forbidden(start):
            return repaired(question, start)
    return None
