"""What all work over many games shares: taking the concepts and the games, and handing them out."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Generic, TypeAlias, TypeVar, cast

import attrs

from sbcgame import clock
from sbcgame.analysis.question import require_game
from sbcgame.errors import InputError, excerpt
from sbcgame.families.family import Family
from sbcgame.families.game_class import NoGame
from sbcgame.games.game import Game
from sbcgame.games.guard import asking
from sbcgame.parameters import Parameters
from sbcgame.parts import Concept
from sbcgame.registry import current_registry

T = TypeVar("T")
Member: TypeAlias = Parameters | Game
"""A family's parameters, or a game that the user gave."""

# Longer batches spend less on sending games to workers. Shorter ones share out better, and lose less at a
# stop.
_BATCH_SECONDS = 0.25
_LARGEST_BATCH = 1000


def distinct_concepts(concepts: Iterable[Concept | str]) -> tuple[Concept, ...]:
    """The concepts as objects, each once. Two with one name are an error, as results go by names."""
    chosen = tuple(dict.fromkeys(current_registry().get("concept", concept) for concept in concepts))
    if len({concept.name.casefold() for concept in chosen}) < len(chosen):
        raise InputError(f"two different concepts share a name among {', '.join(c.name for c in chosen)}")
    return chosen


def as_family(games: Iterable[Game]) -> Family | None:
    """The games as a `Family`, or None if they are some other iterable. Anything else is an error."""
    if not isinstance(games, Iterable) or isinstance(games, str):
        raise InputError(f"expected games, such as sbcgame.all_games(...) or a list, not {excerpt(games)}")
    return games if isinstance(games, Family) else None


def no_game(family: Family | None) -> InputError:
    return NoGame(f"there is no game to try among {'those given' if family is None else family}")


def game_of(family: Family | None, member: Member) -> Game:
    """The game for a member of the family or, without a family, for one of the user's own games."""
    if family is not None:
        return family.build(cast(Parameters, member))
    require_game(member)
    return attrs.evolve(cast(Game, member))  # a copy, so that its caches die with it


@contextmanager
def trying(game: Game) -> Iterator[None]:
    """Work on one game is one question. It reports no progress of its own, and its errors name the game."""
    try:
        with clock.reporting(lambda status: None), asking(game):
            yield
    except Exception as error:
        error.add_note(f"in {game!r}")
        raise


class Batches(Generic[T]):
    """Cuts the things into lists. They start with one thing, and adapt to the times reported to `took`."""

    def __init__(self, things: Iterator[T]) -> None:
        self._things = things
        self._length = 1

    def __iter__(self) -> Iterator[list[T]]:
        while batch := list(islice(self._things, self._length)):
            yield batch

    def took(self, length: int, seconds: float) -> None:
        """Note how long a batch of this length took. The next may be at most four times as long."""
        fitting = int(length * _BATCH_SECONDS / max(seconds, 1e-6))
        self._length = max(1, min(fitting, 4 * length, _LARGEST_BATCH))
