"""The ways for a group of players to move at once, each to a destination of its own."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from operator import gt
from typing import TypeAlias

from sbcgame.clock import tick
from sbcgame.exact import Value
from sbcgame.games.allowed import Allowed
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import Coalitions, subsets
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation, trusted
from sbcgame.partition import Coalition, Partition, with_members

_Destinations: TypeAlias = Mapping[Coalition, Coalition]
"""For each coalition that a team may enter, those of its members who stay. The key () is a new coalition."""


def placements(
    game: Game,
    partition: Partition,
    groups: Iterable[Coalition],
    alone: bool,
    floor: Mapping[int, Value] | None = None,
    beats: Callable[[Value, Value], bool] = gt,
) -> Iterator[Deviation]:
    """Each group splits into teams, and each team enters a different coalition or, if `alone`, a new one.

    With `floor`, a team enters only where each of its members gets what `beats` that.
    """
    existing = set(partition.coalitions)
    allowed = allowed_in(game)
    if len(partition) == 1 and not alone:
        return

    def is_acceptable(team: Coalition, formed: Coalition) -> bool:
        if not game.allows(formed):
            return False
        if not floor:
            return True
        paid = game.coalition_values(formed)
        return all(beats(paid[player], floor[player]) for player in team)

    def arrange(unplaced: Coalition, destinations: _Destinations) -> Iterator[Coalitions]:
        """Each way to place these players, as the coalitions that they form."""
        for mates in subsets(unplaced[1:], 0, allowed.most - 1) if len(unplaced) > 1 else [()]:
            tick()
            team = (unplaced[0], *mates)
            movers = set(team)
            rest = tuple([player for player in unplaced if player not in movers])
            for home, stayers in destinations.items():
                if not movers.isdisjoint(home):  # to enter one's own is to stay, which a smaller group covers
                    continue
                formed = with_members(stayers, team + stayers)
                if not is_acceptable(team, formed):
                    continue
                if not rest:
                    yield (formed,)
                    continue
                others = {other: left for other, left in destinations.items() if other != home or home == ()}
                for further in arrange(rest, others):
                    yield (formed, *further)

    for group in groups:
        for formed in arrange(group, _destinations(allowed, partition, group, alone)):
            if not existing.issuperset(formed):
                yield trusted(game, partition, group, tuple(sorted(formed)))


def _destinations(allowed: Allowed, partition: Partition, group: Coalition, alone: bool) -> _Destinations:
    stayers = {}
    for home in partition.coalitions:
        stayers[home] = with_members(home, [player for player in home if player not in group])
    if not alone:
        return stayers
    if allowed.labels:
        return stayers | {empty: empty for empty in allowed.openings(partition)}
    # An emptied coalition is no different from a new one.
    return {(): (), **{home: left for home, left in stayers.items() if left}}
