"""A proof for all values of an argument within an open range, by making the argument one more unknown.

It is needed where an implication fails at a value and holds just beyond it, as no single value shows that.
The formulas are nonlinear, so the solver may give up.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from sbcgame import exact
from sbcgame.exact import Number
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.games.models import model
from sbcgame.parameters import Parameters, parameter
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.translation.unknowns import Unknowns


def with_unknown_argument(
    games: SymbolicGames, concept: Concept, low: Number, high: Number
) -> tuple[SymbolicGames, Concept]:
    """The games with a further parameter strictly between `low` and `high`, and the concept that reads it."""
    base: Any = games.model

    @model(base.model)
    class WithArgument(base):  # type: ignore[misc]
        open_argument: Number = parameter(exact.number, "The concept's argument.")

        @classmethod
        def unknowns(cls, players: int, unknown: Unknowns) -> list[Parameters]:
            found = base.unknowns(players, unknown, **games.switches)
            forms = [found] if isinstance(found, Mapping) else list(found)
            argument = unknown.real(above=low, below=high)
            return [{**form, "open_argument": argument} for form in forms]

    def reading_the_game(game: Game, partition: Partition) -> Iterator[object]:
        yield from concept.function(game, partition, *concept.arguments, game.open_argument)  # type: ignore[attr-defined]

    varied = attrs.evolve(concept, function=reading_the_game, arguments=())
    return attrs.evolve(games, model=WithArgument, switches={}, shared=None), varied
