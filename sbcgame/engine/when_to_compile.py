"""Whether the engine can take a question, and when it is worth starting. This module imports nothing heavy.

The start takes a second or two, and then serves every game of that model and size. So the plain searches go
first, and the engine starts once they have spent as much on the concept, in one game or in many: that is
never more than twice the better choice. It changes the time alone, as both give the same partitions.
"""

import warnings
from collections import Counter
from math import prod
from typing import TYPE_CHECKING, NamedTuple

from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.caching import cached_per_game
from sbcgame.engine.layout import MOST_PLAYERS
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.registry import shortcuts_apply
from sbcgame.games.caches import caches_of
from sbcgame.games.enumeration import Coalitions
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Symmetry
from sbcgame.parts import Concept

if TYPE_CHECKING:
    from sbcgame.engine.engine import Engine

STEPS_TO_START = 200_000
"""To start the engine takes about as long as so many steps of a plain search."""
# Below this a plain search ends before the engine has filled its tables.
FEWEST_PLAYERS = 6
# From here on a plain search spends more than the start on listing the coalitions alone.
PLAYERS_TO_START_AT_ONCE = 16
# The engine goes through all sets of players, and a plain search through one of each class of symmetric sets.
# Above so many players, the plain one wins if it has so many times fewer.
_FEW_PLAYERS = 10
_MOST_SYMMETRY = 16
_SECONDS_TO_LOAD = 1.5
_ABOUT_PAYOFFS = ("payoff_values", "agent_values", "welfare_value", "forbidden")


class Account(NamedTuple):
    """The questions that one start of the engine serves."""

    model: type
    players: int
    concept: Concept | None

    @staticmethod
    def of(game: Game, question: Question | None) -> "Account":
        return Account(type(game), game.player_count, question.concept if question else None)


plain_steps: Counter[Account] = Counter()
"""What the plain searches have spent so far."""
_warned: set[tuple[str, str]] = set()
_is_loaded = False


def why_the_game_is_unfit(game: Game) -> str | None:
    """The engine needs tables about single coalitions to say all there is to say."""
    if game.player_count > MOST_PLAYERS:
        return f"the game has more than {MOST_PLAYERS} players"
    if caches_of(game).allowed.labels:
        return "the coalitions have labels"
    return why_payoffs_are_not_local(game)


def why_payoffs_are_not_local(game: Game) -> str | None:
    """Why tables about single coalitions would not tell what each player gets and what is allowed."""
    caches = caches_of(game)
    if not caches.local:
        return "a player's payoff depends on more than its own coalition"
    if caches.allowed.by_partition:
        return "the model has a rule about whole partitions"
    for name in _ABOUT_PAYOFFS:
        if getattr(type(game), name) is not getattr(Game, name):
            return f"the model overrides {name}"
    return None


def why_the_concept_is_unfit(concept: Concept) -> str | None:
    """What its declarations rule out. Only an attempt shows whether its code compiles."""
    if concept.anonymous:
        return None
    if concept.anonymous is False:
        return f"the concept {concept.name} depends on the players' numbers"
    return (
        f"the concept {concept.name} does not declare anonymous=True; "
        "add that if it ignores the players' numbers"
    )


def why_it_would_not_gain(game: Game, symmetry: Symmetry) -> str | None:
    count = game.player_count
    if count < FEWEST_PLAYERS:
        return f"with fewer than {FEWEST_PLAYERS} players a plain search is quicker"
    distinct_sets = prod(len(players) + 1 for players in symmetry.classes)
    if count > _FEW_PLAYERS and distinct_sets * _MOST_SYMMETRY < 2**count:
        return "with so few kinds of player a plain search is quicker"
    return None


def why_it_cannot_load() -> str | None:
    if not _is_loaded and clock.remaining() < _SECONDS_TO_LOAD:
        return "too little time is left to load it"
    return None


def steps_until_repaid(account: Account) -> int:
    """How many more steps of plain search make up the cost of the engine's start."""
    return max(0, STEPS_TO_START - plain_steps[account])


def started_engine(game: Game, question: Question | None, symmetry: Symmetry) -> "Engine | str":
    """The engine for a game and a concept that are not unfit, or why it refuses them."""
    key = (question.concept if question else None, symmetry.classes)
    engines = engines_of(game)
    known = engines.get(key)
    if known is None or not (isinstance(known, str) or known.programs.up_to_date()):
        known = engines[key] = _new_engine(game, question, symmetry)
    return known


@cached_per_game
def engines_of(game: Game) -> "dict[tuple[Concept | None, Coalitions], Engine | str]":
    return {}


def _new_engine(game: Game, question: Question | None, symmetry: Symmetry) -> "Engine | str":
    global _is_loaded
    from sbcgame.engine.engine import Engine, without_a_concept
    from sbcgame.engine.kernel_runner import load_kernels
    from sbcgame.engine.programs import programs_for
    from sbcgame.engine.tables import Tables, has_short_payoffs

    load_kernels()
    _is_loaded = True
    plain_steps[Account.of(game, None)] = STEPS_TO_START  # the optimum needs nothing further
    if question is None:
        programs = without_a_concept(game.player_count)
    else:
        # Code that changes from game to game must repay each compilation anew.
        programs = programs_for(question, lambda: plain_steps.pop(Account.of(game, question), 0))
    if programs.refusal is not None:
        return programs.refusal
    if not (Tables.of(game).linear or has_short_payoffs(game)):
        return "the payoffs are not fractions whose terms have at most 31 bits"
    return Engine(game, question, programs, symmetry)


def engine_for(game: Game, question: Question | None) -> "Engine | None":
    """For a caller with so many games that they repay the start. None if it cannot take this one."""
    if not shortcuts_apply() or why_the_game_is_unfit(game):
        return None
    if question is not None and (not question.shortcuts or why_the_concept_is_unfit(question.concept)):
        return None
    engine = started_engine(game, question, Symmetry(game.players))
    return None if isinstance(engine, str) else engine


def warn_of_a_slow_search(concept: Concept, refusal: str) -> None:
    """Tell the author of a concept, once, what keeps it from the engine."""
    if bundled_name(concept.function) or concept.anonymous is False or (concept.name, refusal) in _warned:
        return
    _warned.add((concept.name, refusal))
    warnings.warn(f"the search is slow without the compiled engine, as {refusal}", stacklevel=2)
