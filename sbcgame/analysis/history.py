"""How many verdicts a concept's definition has given in this process, for games of one model and rule.

The count is the engine's budget for compiling the concept, and it picks the verdicts that are searched for
rounding.
"""

from functools import lru_cache
from math import inf

from sbcgame import clock
from sbcgame.analysis import rounding
from sbcgame.games.caches import is_stand_in
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.symbolic.recording.constructors import is_recording

# The first verdicts are all searched for rounding, and then ever fewer: about fifty of the first million.
_GROWTH = 1.3


class History:
    """`look_at` is to be called once `verdicts` has reached `next_look`."""

    def __init__(self) -> None:
        self.verdicts = 0
        self.next_look: float = 1
        self._taken = 0

    def take_verdicts(self) -> int:
        """How many there have been since the last call, so that each is spent only once."""
        new = self.verdicts - self._taken
        self._taken = self.verdicts
        return new

    def look_at(self, game: Game, concept: Concept, partition: Partition) -> None:
        """Warn if floats can decide the verdict that has just been given."""
        if is_recording() or is_stand_in(game):  # it is no real game
            return
        if clock.running_definition.get() is not None:  # that one is searched with all that it calls
            return
        if not rounding.is_suspect(game, concept):
            self.next_look = inf
            return
        self.next_look = self.verdicts * _GROWTH
        found = rounding.find_rounding(game, concept, partition)
        if found is not None:
            self.next_look = inf
            rounding.warn_once(found)


@lru_cache(maxsize=256)
def _history(*key: object) -> History:
    return History()


def history_of(game: Game, concept: Concept, shortcuts: bool) -> History:
    """Verdicts without shortcuts have their own: the engine could not have saved them."""
    functions = concept.function, concept.requires, game.payoff_rule.function, game.welfare_function.function
    model: type = type(game)
    try:
        return _history(model, *functions, shortcuts)
    except TypeError:  # a part is a callable object that cannot be hashed
        unwatched = History()
        unwatched.next_look = inf
        return unwatched
