"""FFD[r], after Assmann, Johnson, Kleitman and Leung (1984)."""

from collections import deque
from fractions import Fraction
from heapq import heappop, heappush

from sbcgame import Game, InputError, Partition, exact
from sbcgame.clock import tick
from sbcgame_sbc.bins.items import items_in


def ffd_with_capacity(game: Game, ratio: exact.Number | float | str = Fraction(4, 3)) -> Partition:
    """FFD[r]: asymptotically 2/3 of the optimum for a ratio from 4/3 to 3/2.

    Each item, largest first, enters the first uncovered bin that it does not fill beyond `ratio` times the
    volume. Then the last uncovered bin gives its items to the first, until only one is left.

    game: a game of the model sbc. ratio: a number from 1 to 2.
    Source: it stands for a heuristic of Assmann, Johnson, Kleitman and Leung (1984), but was written without
    that paper at hand.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 9, 7, 2, 8, 1], volume=10)
    >>> ffd_with_capacity(game, "4/3")
    Partition([[0, 1], [2, 5], [3, 4]])
    """
    items = items_in(game, selfish=False)
    ratio = exact.number(ratio)
    if not 1 <= ratio <= 2:
        raise InputError(f"the ratio of FFD[r] must be from 1 to 2, not {ratio}")
    capacity = int(ratio * items.volume)
    bins: list[list[int]] = []
    totals: list[int] = []
    waiting: list[tuple[int, int]] = []  # uncovered bins by total: sizes fall, so each has room in time
    roomy: list[int] = []  # a heap of the uncovered bins that have room for the current item
    for player in items.by_falling_size():
        tick()
        size = items.sizes[player]
        while waiting and waiting[0][0] + size <= capacity:
            heappush(roomy, heappop(waiting)[1])
        if roomy:
            index = heappop(roomy)
        else:
            index = len(bins)
            bins.append([])
            totals.append(0)
        bins[index].append(player)
        totals[index] += size
        if totals[index] < items.volume:
            heappush(waiting, (totals[index], index))
    uncovered = deque(index for index, total in enumerate(totals) if total < items.volume)
    while len(uncovered) > 1:
        first = uncovered[0]
        last = uncovered[-1]
        player = bins[last].pop()
        bins[first].append(player)
        totals[first] += items.sizes[player]
        totals[last] -= items.sizes[player]
        if totals[first] >= items.volume:
            uncovered.popleft()
        if not bins[last]:
            uncovered.pop()
    return Partition(bins)
