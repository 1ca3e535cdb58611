"""Whether a question goes to the engine. This module imports nothing heavy."""

import sys
from collections import Counter
from math import prod
from typing import TYPE_CHECKING

from sbcgame import clock
from sbcgame.analysis.compiled.layout import MOST_PLAYERS
from sbcgame.analysis.question import Question
from sbcgame.extension.catalogue import shortcuts_apply
from sbcgame.games.caches import caches_of
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Symmetry
from sbcgame.parts import Concept

if TYPE_CHECKING:
    from sbcgame.analysis.compiled.engine import Engine

_FEWEST_PLAYERS, _FEW_PLAYERS = 6, 10
# A plain search for n players takes about 3**n steps, and to start the engine takes as long as so many. They
# are counted and not timed, so that a program takes the same way on every machine.
STEPS_TO_START = 3**11
_OPTIMUM_IS_QUICKER, _MOST_SYMMETRY, _SECONDS_TO_LOAD = 30, 16, 1.5
_ABOUT_PAYOFFS = ("payoff_values", "agent_values", "welfare_value", "forbidden")

plain_steps: Counter[tuple[type, int, Concept | None]] = Counter()


def _is_plain(game: Game) -> bool:
    """Whether tables about single coalitions say all there is to say."""
    caches, model = caches_of(game), type(game)
    altered = any(getattr(model, name) is not getattr(Game, name) for name in _ABOUT_PAYOFFS)
    return caches.local and not (altered or caches.allowed.labels or caches.allowed.by_partition)


def _repays_its_start(game: Game, concept: Concept | None, symmetry: Symmetry) -> bool:
    """It counts this question too. Once the engine runs for a concept, the optimum comes along."""
    count = game.player_count
    sets = prod(len(players) + 1 for players in symmetry.classes)
    if count > _FEW_PLAYERS and sets * _MOST_SYMMETRY < 2**count:
        return False
    plain_steps[type(game), count, concept] += 3**count // (1 if concept else _OPTIMUM_IS_QUICKER)
    if plain_steps[type(game), count, concept] < STEPS_TO_START:
        return False
    plain_steps[type(game), count, None] = STEPS_TO_START
    return f"{__package__}.engine" in sys.modules or clock.remaining() >= _SECONDS_TO_LOAD


def engine_for(game: Game, question: Question | None, symmetry: Symmetry | None = None) -> "Engine | None":
    """None where the engine cannot take the question, or would not repay its start.

    `symmetry` is what the plain search would gain by. Without it, the caller vouches for the start.
    """
    count, concept = game.player_count, question.concept if question else None
    if count > MOST_PLAYERS or (symmetry is not None and count < _FEWEST_PLAYERS) or not shortcuts_apply():
        return None
    if question and not (question.shortcuts and question.concept.anonymous):
        return None
    if (key := (__name__, concept)) not in game.memo:
        if not _is_plain(game) or (symmetry is not None and not _repays_its_start(game, concept, symmetry)):
            return None
        from sbcgame.analysis.compiled.engine import Engine

        # Code that changes from game to game must repay each compilation anew.
        game.memo[key] = Engine.of(game, question, lambda: plain_steps.pop((type(game), count, concept), 0))
    engine: Engine | None = game.memo[key]
    return engine
