"""Checking the core where few groups can block: those that the players list, or one for each size."""

from collections.abc import Callable, Iterator
from functools import partial
from types import NotImplementedType
from typing import TypeVar

import sbcgame
from sbcgame import Deviation, Game, Partition
from sbcgame.clock import tick
from sbcgame.partition import Coalition
from sbcgame.parts import ANY
from sbcgame_hedonic.anonymous import Anonymous, size_utility
from sbcgame_hedonic.ranked import Ranked, list_position, listed_coalitions
from sbcgame_hedonic.roommates.model import Roommates, acquaintances, partner_rank

G = TypeVar("G", bound=Game)

# Up to here the definition is quick, and it names the first of all blocking groups.
FEW_PLAYERS = 9


def _listed_groups(game: Ranked, partition: Partition, weakly: bool) -> Iterator[Coalition]:
    """The groups that could block: single players, then the listed coalitions.

    Once nobody gains by going alone, nobody is willing to form a coalition that its list lacks.
    """
    yield from zip(game.players)
    yield from sorted(listed_coalitions(game), key=lambda group: (len(group), group))


def _rooms(game: Roommates, partition: Partition, weakly: bool) -> Iterator[Coalition]:
    """The groups that could block: single players, then pairs of which one lists the other."""
    yield from zip(game.players)
    for player, others in enumerate(acquaintances(game)):
        yield from ((player, other) for other in others if other > player)


def _groups_by_size(game: Anonymous, partition: Partition, weakly: bool) -> Iterator[Coalition]:
    """One group of each size that could block: those who gain by it, and if `weakly` also the indifferent."""
    paid = game.payoff_values(partition)
    for size in range(1, game.player_count + 1):
        tick()
        offered = [row[size - 1] for row in game.utilities]
        willing = [player for player in game.players if offered[player] > paid[player]]
        if weakly:
            willing += [player for player in game.players if offered[player] == paid[player]]
        if len(willing) >= size:
            yield tuple(sorted(willing[:size]))


def check(
    candidates: Callable[[G, Partition, bool], Iterator[Coalition]],
    weakly: bool,
    game: G,
    partition: Partition,
) -> Deviation | NotImplementedType | None:
    """The first of the `candidates` that blocks the partition, as a deviation, or None.

    A group blocks if all gain or, with `weakly`, if one gains and none loses. Small games, and partitions
    of only some players, get NotImplemented, which leaves them to the concept's definition.
    """
    if game.player_count <= FEW_PLAYERS or len(partition.players) < game.player_count:
        return NotImplemented  # type: ignore[no-any-return]
    paid = game.payoff_values(partition)
    for group in candidates(game, partition, weakly):
        tick()
        if not game.allows(group):
            continue
        offered = game.coalition_values(group)
        gains = [offered[player] > paid[player] for player in group]
        willing = weakly and any(gains) and all(offered[player] >= paid[player] for player in group)
        if all(gains) or willing:
            return Deviation(game, partition, group, [group])
    return None


_shortcut = partial(sbcgame.shortcut, "check", welfare=ANY, constraints=["max_members"])
FOR_RANKINGS = [
    _shortcut(model=Ranked, payoff=list_position, concept=concept)(partial(check, _listed_groups, weakly))
    for concept, weakly in (("core", False), ("strict-core", True))
]
FOR_ROOMS = [
    _shortcut(
        model=Roommates,
        payoff=partner_rank,
        concept=concept,
        constraints=["min_members", "max_members", "remainder"],
    )(partial(check, _rooms, weakly))
    for concept, weakly in (("core", False), ("strict-core", True))
]
FOR_SIZES = [
    _shortcut(model=Anonymous, payoff=size_utility, concept=concept)(partial(check, _groups_by_size, weakly))
    for concept, weakly in (("core", False), ("strict-core", True))
]
