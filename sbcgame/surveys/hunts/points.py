"""A game as a value for each of its model's unknowns."""

import random
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from sbcgame.clock import tick
from sbcgame.errors import InputError
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game, is_refusal
from sbcgame.games.models import new_game
from sbcgame.surveys.hunts.filling import Filler
from sbcgame.surveys.hunts.layout import Address, KindSharing, Layout, Slot, Values, declared_form

_REMEMBERED_COUNTS = 256  # a run comes back to the same counts often, and a matrix has many slots


class Point(NamedTuple):
    """A game as the `values` of its model's unknowns, in one `form` of those that the model offers.

    `spread` is how far an unknown goes where its range has no end. `counts` has the number of players of each
    kind, and is empty where all players may differ.
    """

    players: int
    form: int
    spread: int
    values: Values
    counts: tuple[int, ...] = ()

    @property
    def key(self) -> tuple[object, ...]:
        """Within one run, equal for equal games."""
        return self.players, self.counts, *self.values.values()

    def with_counts(self, counts: list[int]) -> "Point":
        return self._replace(players=sum(counts), counts=tuple(counts))


class Draft(NamedTuple):
    """A point's parameters, and how many ranges and assumptions they break."""

    point: Point
    parameters: Mapping[str, Any]
    broken: int


class Filled(NamedTuple):
    """A point with its game. The `game` is None outside the domain, and `broken` says roughly how far."""

    point: Point
    game: Game | None
    broken: int = 0


class PointSpace:
    """Turns points into games. With `kinds` its points have `counts`; `bounded` is that of `KindSharing`."""

    def __init__(self, games: SymbolicGames, kinds: int | None = None, bounded: bool = False) -> None:
        self.games = games
        self.kinds = kinds
        self._sharing = KindSharing(games, bounded) if kinds else None
        self._layouts: dict[int, Layout] = {}
        self.slots = lru_cache(_REMEMBERED_COUNTS)(self._slots)

    def layout(self, players: int) -> Layout:
        if players not in self._layouts:
            self._layouts[players] = Layout(self.games, players)
        return self._layouts[players]

    def _slots(self, players: int, counts: tuple[int, ...]) -> list[Slot]:
        if self._sharing is None:
            return self.layout(players).slots
        return self._sharing.slots(self.layout(players), counts)

    def filled(self, point: Point, rng: random.Random | None = None) -> Filled:
        """The point and its game, with missing values filled in and the others moved into range."""
        return self.built(self.varied(point, rng))

    def exactly(self, point: Point) -> Game | None:
        """The game that has the point's own values, if that is in the domain."""
        draft = self.varied(point, None)
        if any(point.values.get(address) != value for address, value in draft.point.values.items()):
            return None
        return self.built(draft).game

    def varied(self, point: Point, rng: random.Random | None, change: Address = ()) -> Draft:
        """Run the model's `unknowns` on the point's values, with another value at the address `change`."""
        tick()
        filler = Filler(self.slots(point.players, point.counts), point.values, point.spread, rng, change)
        try:
            parameters = declared_form(self.games, point.players, filler, point.form)
        except ZeroDivisionError:
            return Draft(point, {}, 1)
        return Draft(point._replace(values=filler.values), parameters, filler.broken)

    def built(self, draft: Draft) -> Filled:
        """The draft's game, unless it breaks a range, or the model or the class of games refuses it."""
        point = draft.point
        if draft.broken:
            return Filled(point, None, 1 + draft.broken)
        games = self.games
        try:
            parameters = {**draft.parameters, **games.fixed}
            game = new_game(games.model, payoff=games.payoff, welfare=games.welfare, **parameters)
        except InputError as error:
            if not is_refusal(error):
                raise
            return Filled(point, None, 1)
        if game.player_count != point.players:
            count = game.player_count
            raise InputError(
                f"the parameters given are for {count} players; set min_players and max_players so"
            )
        if self.layout(point.players).must_check_numbers and not games.game_class.has_the_numbers(game):
            return Filled(point, None, 1)
        if not games.game_class.meets_the_conditions(game):
            return Filled(point, None, 1)
        return Filled(point, game)
