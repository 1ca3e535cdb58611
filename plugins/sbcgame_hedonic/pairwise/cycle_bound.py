"""A bound on a sum over pairs, from cycles that have just one negative link.

Each partition parts two friends on such a cycle, or joins the two foes. So it loses at least the cycle's
weakest link from the sum of all positive links. Cycles that share out the links' weights add up their losses.
"""

from collections.abc import Iterator
from math import inf

from sbcgame.clock import tick
from sbcgame_hedonic.pairwise.network import Network, Offer

_LONGEST_PATHS = (2, 3, 4, inf)  # short cycles first, since they use up the least


def cycle_bounds(network: Network) -> Iterator[Offer]:
    """Yield ever lower bounds on the welfare, as offers without a partition.

    Each negative link is closed into cycles by paths of positive links, until it or they are used up.
    """
    base = 2 * network.stranger
    friends: list[dict[int, int]] = []
    foes: dict[tuple[int, int], int] = {}
    for one, row in enumerate(network.bonds):
        tick()
        friends.append({other: bond + base for other, bond in row.items() if bond + base > 0})
        foes |= {(one, other): -bond - base for other, bond in row.items() if bond + base < 0 and one < other}
    bound = sum(network.own) + sum(sum(row.values()) for row in friends) // 2
    for longest in _LONGEST_PATHS:
        for pair in foes:
            while foes[pair] and (path := _path(friends, *pair, longest)):
                loss = min(foes[pair], *(friends[one][other] for one, other in path))
                foes[pair] -= loss
                bound -= loss
                for one, other in path:
                    friends[one][other] = friends[other][one] = friends[one][other] - loss
                    if not friends[one][other]:
                        del friends[one][other], friends[other][one]
        yield None, bound


def _path(friends: list[dict[int, int]], start: int, end: int, longest: float) -> list[tuple[int, int]]:
    """The links of a shortest path, sought from both ends; empty if it would exceed `longest`."""
    # For each end of the search, from whom each player was reached.
    near = {start: start}
    far = {end: end}
    front = [start]
    back = [end]
    length = 0
    while front and back and length < longest:
        tick()
        if len(front) > len(back):
            near, far = far, near
            front, back = back, front
        reached = []
        length += 1
        for player in front:
            for other in friends[player]:
                if other in far:
                    return [(player, other), *_way_back(near, player), *_way_back(far, other)]
                if other not in near:
                    near[other] = player
                    reached.append(other)
        front = reached
    return []


def _way_back(sources: dict[int, int], player: int) -> Iterator[tuple[int, int]]:
    """The links from the player back to where its end of the search began."""
    while sources[player] != player:
        yield player, sources[player]
        player = sources[player]
