"""A lower bound that needs no linear program."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from sbcgame.clock import ticking
from sbcgame_sbc.bins.patterns import Stock


def counting_bound(stock: Stock, volume: int) -> int:
    """A lower bound on the bins that hold the stock, from the items' total size and from their numbers.

    Take any size s. No bin holds more than volume // s items of s or more. And if s is at most half the
    volume, an item above volume - s shares its bin with none of those.
    """
    sizes = sorted(stock)
    counts = [0, *accumulate(stock[size] for size in sizes)]
    totals = [0, *accumulate(size * stock[size] for size in sizes)]
    bound = max(-(-totals[-1] // volume), counts[-1] - counts[bisect_left(sizes, volume // 2 + 1)])
    for start, size in ticking(enumerate(sizes)):
        if 2 * size > volume:
            break
        end = bisect_right(sizes, volume - size)
        by_count = -((counts[start] - counts[end]) // (volume // size))
        by_total = -((totals[start] - totals[end]) // volume)
        bound = max(bound, counts[-1] - counts[end] + max(by_count, by_total))
    return bound
