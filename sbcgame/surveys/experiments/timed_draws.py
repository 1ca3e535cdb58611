"""An experiment's games. Drawing one has a time limit of its own, as a large one takes long."""

from collections.abc import Iterable, Iterator

from sbcgame import clock
from sbcgame.errors import OutOfTime
from sbcgame.families.drawn import Drawn
from sbcgame.families.family import Family
from sbcgame.games.game import Game
from sbcgame.surveys.sweeps.batches import Member, game_of
from sbcgame.text import counted

_LEAST_SECONDS = 1.0  # for a draw, so that a short limit on measuring does not end the experiment


class TimedDraws:
    """The members, up to one that takes more than `seconds` to draw; `shortfall` then says so."""

    def __init__(self, games: Iterable[Game], family: Family | None, seconds: float | None) -> None:
        self._games = games
        self._family = family
        self._seconds = seconds
        self._built: dict[int, Game] = {}
        self.shortfall = ""

    def __iter__(self) -> Iterator[Member]:
        if isinstance(self._family, Drawn) and self._seconds is not None:
            return self._drawn(self._family, max(self._seconds, _LEAST_SECONDS))
        return iter(self._games) if self._family is None else self._family.members()

    def _drawn(self, family: Drawn, seconds: float) -> Iterator[Member]:
        members = family.members()
        for players in (players for players in family.players for _ in range(family.examples)):
            try:
                with clock.limit(seconds):
                    member = next(members)
                    self._built[id(member)] = family.build(member)
            except OutOfTime:
                clock.tick()  # a caller's limit is not the game's
                self.shortfall = f"a game of {counted(players, 'player')} takes over {seconds:g} s to draw"
                return
            yield member

    def game(self, member: Member) -> Game:
        """The member's game. One that was built while it was drawn is handed out once, and then forgotten."""
        if id(member) in self._built:
            return self._built.pop(id(member))
        return game_of(self._family, member)
