"""The two heuristics of Csirik, Frenk, Labbé and Zhang, "Two simple algorithms for bin covering" (1999)."""

from collections import Counter, deque
from itertools import chain, islice

from sbcgame.clock import tick
from sbcgame_sbc.bins.filling import drop_spent, largest_first
from sbcgame_sbc.bins.patterns import (
    Packing,
    Stock,
    first_cover,
    items_of,
    take,
    total_size,
    with_leftover,
)


def largest_with_smallest(stock: Stock, volume: int) -> Packing:
    """Open each bin with the largest item and fill it with the smallest ones: asymptotically 2/3."""
    stock = stock.copy()
    sizes = deque(sorted(stock))
    left = total_size(stock)
    packing: Packing = Counter()
    while left >= volume:
        tick()
        pattern = first_cover(chain([sizes[-1]], items_of(stock, sizes)), volume)
        copies = take(stock, pattern)
        packing[pattern] += copies
        left -= copies * sum(pattern)
        drop_spent(sizes, stock)
    return with_leftover(packing, stock)


def three_classes(stock: Stock, volume: int) -> Packing:
    """Open each bin with a large item or two medium ones and fill it with small ones: asymptotically 3/4."""
    stock = stock.copy()
    sizes = sorted(stock)
    large = deque(size for size in reversed(sizes) if volume <= 2 * size)
    medium = deque(size for size in reversed(sizes) if 2 * size < volume <= 3 * size)
    small = deque(size for size in sizes if 3 * size < volume)
    packing: Packing = Counter()
    while small and (large or medium):
        tick()
        opening = max([*islice(large, 1)], [*islice(items_of(stock, medium), 2)], key=sum)
        pattern = first_cover(chain(opening, items_of(stock, small)), volume)
        if sum(pattern) < volume:
            break
        packing[pattern] += take(stock, pattern)
        for size_class in large, medium, small:
            drop_spent(size_class, stock)
    return packing + largest_first(stock, volume)
