"""Bins that some optimum is sure to have."""

from collections import Counter

from sbcgame import clock
from sbcgame_sbc.bins.patterns import Packing, Stock, falling_sizes


def sure_bins(stock: Stock, volume: int) -> tuple[Packing, Stock]:
    """Bins of one or two items that can be set aside at no loss, and the items that remain.

    They are an item that covers a bin alone, two that cover it exactly, and the largest item with
    the smallest if that is enough. Whatever else completes the item can take its partner's place.
    """
    packing: Packing = Counter({(size,): count for size, count in stock.items() if size >= volume})
    sizes, counts = falling_sizes(stock, volume)
    left = dict(zip(sizes, counts, strict=True))

    def pair_off(large: int, small: int) -> int:
        """Set aside as many bins of these two sizes as the items left allow, and return how many."""
        bins = left[large] // 2 if large == small else min(left[large], left[small])
        if bins:
            packing[large, small] += bins
            left[large] -= bins
            left[small] -= bins
        return bins

    for size in sizes:
        clock.tick()
        if 2 * size >= volume and volume - size in left:
            pair_off(size, volume - size)
    first = 0
    last = len(sizes) - 1
    while first <= last:
        clock.tick()
        if not left[sizes[first]]:
            first += 1
        elif not left[sizes[last]]:
            last -= 1
        elif sizes[first] + sizes[last] < volume or not pair_off(sizes[first], sizes[last]):
            break
    return packing, Counter({size: count for size, count in left.items() if count})
