"""Upper bounds that need no linear program."""

from bisect import bisect_left
from itertools import accumulate
from operator import mul

from sbcgame_sbc.bins.patterns import Stock, falling_sizes


def counting_bound(stock: Stock, volume: int) -> int:
    """The most bins that the total size and the number of items allow.

    Deal n items to b bins, with n = qb + r. The b - r bins with the fewest items hold at most q each
    on average, so the q(b - r) largest items must be enough to cover b - r bins.
    """
    sizes, counts = falling_sizes(stock, volume)
    ranks = [0, *accumulate(counts)]
    totals: list[int] = [0, *accumulate(map(mul, sizes, counts))]

    def too_many(bins: int) -> bool:
        """Whether the argument above shows that so many bins cannot be covered."""
        each, spare = divmod(ranks[-1], bins)
        items = each * (bins - spare)
        end = bisect_left(ranks, items)
        return totals[end] - (ranks[end] - items) * sizes[end - 1] < (bins - spare) * volume

    alone = stock.total() - ranks[-1]
    return alone + bisect_left(range(1, totals[-1] // volume + 1), True, key=too_many)
