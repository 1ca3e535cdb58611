"""An index of all coalitions by what they pay, to find at once the groups in which nobody would lose."""

from collections.abc import Iterator
from functools import lru_cache

from sbcgame.caching import cached_per_game
from sbcgame.clock import tick
from sbcgame.exact import Value
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import positions
from sbcgame.games.game import Game
from sbcgame.partition import Coalition, Partition
from sbcgame.solver.exact_cover import bitset

# The index has every coalition, so each further player doubles its time and memory.
_MOST_PLAYERS = 16
# A few checks are cheaper without the index; a search soon repays it.
_CALLS_BEFORE_INDEXING = 8


class _Index:
    """Sets of groups are bitsets over `groups`."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.groups = list(allowed_in(game).coalitions(game.players))
        self.offers: list[dict[Value, list[int]]] = [{} for _ in game.players]
        """For each player and payoff, the positions of the groups that pay the player just that."""
        for position, group in enumerate(self.groups):
            tick()
            for player, payoff in game.coalition_values(group).items():
                self.offers[player].setdefault(payoff, []).append(position)
        self.holding = [bitset(p for offered in offers.values() for p in offered) for offers in self.offers]
        """For each player, the groups that it is in."""
        self.offering = lru_cache(maxsize=4096)(lambda player, offer: bitset(self.offers[player][offer]))
        self.refused_by = lru_cache(maxsize=4096)(self._refused_by)

    def _refused_by(self, player: int, payoff: Value) -> int:
        """The groups in which the player would get less than `payoff`."""
        refused = 0
        for offer in self.offers[player]:
            if offer < payoff:
                refused |= self.offering(player, offer)
        return refused

    def willing(self, partition: Partition) -> Iterator[Coalition]:
        paid = self.game.payoff_values(partition)
        refused = 0
        for player, holding in enumerate(self.holding):
            # A fragment may lack a player, who can then be in no group.
            refused |= self.refused_by(player, paid[player]) if player in paid else holding
        everything = (1 << len(self.groups)) - 1
        return map(self.groups.__getitem__, positions(everything ^ refused))


class _Demand:
    """How often a game's index was wanted, and the index once that was often enough."""

    calls = 0
    index: _Index | None = None


@cached_per_game
def _demand(game: Game) -> _Demand:
    return _Demand()


def willing_groups(game: Game, partition: Partition) -> Iterator[Coalition] | None:
    """The groups in which nobody loses, in the order of `subsets`; None where the index does not pay."""
    demand = _demand(game)
    if demand.index is None:
        if game.externalities or game.agents or partition.labelled or game.player_count > _MOST_PLAYERS:
            return None
        demand.calls += 1
        if demand.calls <= _CALLS_BEFORE_INDEXING:
            return None
        demand.index = _Index(game)
    return demand.index.willing(partition)
