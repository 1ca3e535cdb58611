"""Whether the choice of `remainder` decided a verdict."""

from collections.abc import Callable
from contextlib import suppress

import attrs

from sbcgame import clock
from sbcgame.games.caches import allowed_in
from sbcgame.games.constraints import FIELD
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.parameters import Parameters

# The second check must not hold up an answer that has been found, above all one that a shortcut gave.
_LEAST_SECONDS = 2.0
_TIMES_AS_LONG = 10


def remainder_decided(
    game: Game, fault: Deviation | str | None, is_stable: Callable[[Game], bool], seconds: float
) -> bool:
    """Whether the verdict would be the opposite one under the other choice of `remainder`.

    `fault` is what the check found in so many `seconds`, and `is_stable` repeats it on another game.
    """
    if isinstance(fault, Deviation) and all(map(game.allows, fault.changed)):
        return False  # that move stands under both readings
    # Out of time, or a model that cannot pay a coalition that it forbids: the note is left out.
    with suppress(Exception), clock.limit(max(_LEAST_SECONDS, _TIMES_AS_LONG * seconds)):
        return is_stable(with_other_remainder(game)) != (fault is None)
    return False


def with_other_remainder(game: Game) -> Game:
    reading = "allowed" if allowed_in(game).free else "free"
    changes: Parameters = {FIELD: attrs.evolve(game._sbcgame_constraints, remainder=reading)}
    return attrs.evolve(game, **changes)
