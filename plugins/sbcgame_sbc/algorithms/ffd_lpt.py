"""FFD-LPT, which makes any packing a Nash equilibrium (Lemma 1)."""

from collections import Counter
from heapq import heapify, heappop, heappush
from itertools import chain, islice, repeat

from sbcgame import Game, Partition
from sbcgame.partition import PartitionLike
from sbcgame_sbc.bins.filling import lightest_bins
from sbcgame_sbc.bins.items import admitted, items_in
from sbcgame_sbc.bins.patterns import Packing, pattern_of
from sbcgame_sbc.bins.rational_partition import RationalBins
from sbcgame_sbc.requirements import reasonable


def ffd_lpt(game: Game, start: PartitionLike) -> Partition:
    """A Nash equilibrium of at least the welfare of `start`, which must be reasonable.

    game: a game of the model sbc, under the proportional rule.
    start: a partition, or lists of players.
    Source: Cao and Yang, Lemma 1.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[9, 9, 8, 7, 3], volume=10)
    >>> ffd_lpt(game, [[0, 1], [2, 3], [4]])
    Partition([[0, 1], [2, 3, 4]])
    """
    items = items_in(game)
    given = admitted(game, start, reasonable)
    return items.partition(nash_packing(items.packing(given), items.volume), given)


def nash_packing(packing: Packing, volume: int) -> Packing:
    """FFD-LPT: a Nash equilibrium that covers at least as many bins as the packing, which may be any."""
    bins = RationalBins(packing, volume)
    if not bins.covered:
        return bins.packing()
    _exchange_smallest(bins)
    return _share_out_leftover(bins)


def _exchange_smallest(bins: RationalBins) -> None:
    """Step 3 of FFD-LPT: swap the leftover's largest item for a smaller, covered one, until there is none."""
    by_smallest = [(pattern[-1], pattern) for pattern in bins.covered]
    heapify(by_smallest)
    while bins.leftover and bins.leftover[0] > by_smallest[0][0]:
        smallest, pattern = by_smallest[0]
        if pattern not in bins.covered:
            heappop(by_smallest)
            continue
        bins.remove(pattern)
        exchanged = pattern_of((bins.leftover[0], *pattern[:-1]))
        bins.leftover = pattern_of((*bins.leftover[1:], smallest))
        for made in bins.add(Counter([exchanged])):
            heappush(by_smallest, (made[-1], made))


def _share_out_leftover(bins: RationalBins) -> Packing:
    """Step 4 of FFD-LPT: the packing after each leftover item, largest first, joins the lightest bin.

    Only as many of the lightest bins as the leftover has items can receive one, so only those are listed.
    """
    ascending = (repeat(pattern, bins.covered[pattern]) for pattern in sorted(bins.covered, key=sum))
    hosts = list(islice(chain.from_iterable(ascending), len(bins.leftover)))
    filled = [list(pattern) for pattern in hosts]
    for size, index in zip(bins.leftover, lightest_bins(map(sum, hosts), bins.leftover), strict=True):
        filled[index].append(size)
    return bins.covered - Counter(hosts) + Counter(map(pattern_of, filled))
