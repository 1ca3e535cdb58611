"""Whether a question goes to the engine. This module imports nothing heavy."""

import copy
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf, prod
from typing import TYPE_CHECKING, TypeAlias

from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.analysis.turn import turn_of
from sbcgame.caching import cached_per_game
from sbcgame.engine.layout import MOST_PLAYERS
from sbcgame.extension.registry import shortcuts_apply
from sbcgame.games.caches import caches_of
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Symmetry
from sbcgame.parts import Concept

if TYPE_CHECKING:
    from sbcgame.engine.engine import Engine

_Asked: TypeAlias = tuple[type, int, Concept | None]

_FEWEST_PLAYERS, _FEW_PLAYERS, _MANY_PLAYERS = 6, 10, 16
# To start the engine takes about as long as so many ticks of a plain search.
STEPS_TO_START = 200_000
_MOST_SYMMETRY, _SECONDS_TO_LOAD = 16, 1.5
_ABOUT_PAYOFFS = ("payoff_values", "agent_values", "welfare_value", "forbidden")

plain_steps: Counter[_Asked] = Counter()
_steps: ContextVar[Counter[_Asked]] = ContextVar("plain steps", default=plain_steps)


@contextmanager
def as_if_asked_first() -> Iterator[None]:
    """Within the block no earlier question decides who searches, and so which partitions are found."""
    token = _steps.set(Counter())
    try:
        yield
    finally:
        _steps.reset(token)


def without_history(game: Game) -> Game:
    """For `as_if_asked_first`: the game itself remembers partitions, which either search may have found."""
    return copy.copy(game) if _FEWEST_PLAYERS <= game.player_count < _MANY_PLAYERS else game


@cached_per_game
def engines_of(game: Game) -> "dict[Concept | None, Engine | None]":
    """The engine for each concept, and under None for the optimum. It is None where it was refused."""
    return {}


def _asked(game: Game, question: Question | None) -> _Asked:
    return type(game), game.player_count, question.concept if question else None


def _is_plain(game: Game) -> bool:
    """Whether tables about single coalitions say all there is to say."""
    caches, model = caches_of(game), type(game)
    altered = any(getattr(model, name) is not getattr(Game, name) for name in _ABOUT_PAYOFFS)
    return caches.local and not (altered or caches.allowed.labels or caches.allowed.by_partition)


def _may_compile(game: Game, question: Question | None) -> bool:
    compilable = question is None or (question.shortcuts and question.concept.anonymous)
    return bool(compilable) and game.player_count <= MOST_PLAYERS and shortcuts_apply() and _is_plain(game)


def _may_win(game: Game, symmetry: Symmetry) -> bool:
    count, sets = game.player_count, prod(len(players) + 1 for players in symmetry.classes)
    in_time = f"{__package__}.engine" in sys.modules or clock.remaining() >= _SECONDS_TO_LOAD
    return in_time and (count <= _FEW_PLAYERS or sets * _MOST_SYMMETRY >= 2**count)


def _steps_left(game: Game, question: Question | None) -> int:
    return 0 if game.player_count >= _MANY_PLAYERS else STEPS_TO_START - _steps.get()[_asked(game, question)]


def takes_over_later(game: Game, question: Question | None, symmetry: Symmetry) -> bool:
    """Whether it is only for the plain searches' short work so far that there is no engine."""
    if game.player_count < _FEWEST_PLAYERS:
        return False
    tried = (question.concept if question else None) in engines_of(game)
    return (
        not tried
        and _steps_left(game, question) > 0
        and _may_win(game, symmetry)
        and _may_compile(game, question)
    )


@contextmanager
def plain_turn(game: Game, question: Question | None, ending: bool) -> Iterator[None]:
    """If it is `ending`, the block raises `TurnOver` once such questions have cost as much as the start."""
    began = clock.ticks()
    try:
        with turn_of(_steps_left(game, question) if ending else inf):
            yield
    finally:
        if ending:
            _steps.get()[_asked(game, question)] += clock.ticks() - began


def engine_for(game: Game, question: Question | None, symmetry: Symmetry | None = None) -> "Engine | None":
    """None where the engine cannot take the question, or would not repay its start.

    `symmetry` is what the plain search would gain by. Without it, the caller vouches for the start.
    """
    if (symmetry is not None and game.player_count < _FEWEST_PLAYERS) or not _may_compile(game, question):
        return None
    key, steps = question.concept if question else None, _steps.get()
    engines = engines_of(game)
    if (known := engines.get(key)) and not known.up_to_date():
        del engines[key]
    if key not in engines:
        if symmetry is not None:
            if _steps_left(game, question) > 0 or not _may_win(game, symmetry):
                return None
            steps[_asked(game, None)] = STEPS_TO_START  # the optimum comes along
        from sbcgame.engine.engine import Engine

        # Code that changes from game to game must repay each compilation anew.
        engines[key] = Engine.of(game, question, lambda: steps.pop(_asked(game, question), 0))
    return engines[key]
