"""The two greedy ways to deal out items: one bin after another, or each item to the lightest bin."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from functools import partial
from heapq import heapify, heapreplace

from sbcgame.clock import tick
from sbcgame_sbc.bins.patterns import Packing, Stock, first_cover, items_of, take


def largest_first(stock: Stock, volume: int) -> Packing:
    """First fit decreasing (FFD): cover bin after bin with the largest items left.

    Every bin is minimal covered, except that the last may be uncovered.
    """
    stock = stock.copy()
    sizes = deque(sorted(stock, reverse=True))
    packing: Packing = Counter()
    while stock:
        tick()
        pattern = first_cover(items_of(stock, sizes), volume)
        packing[pattern] += take(stock, pattern)
        drop_spent(sizes, stock)
    return packing


def drop_spent(sizes: deque[int], stock: Stock) -> None:
    """Remove from both ends the sizes that have run out."""
    while sizes and sizes[0] not in stock:
        sizes.popleft()
    while sizes and sizes[-1] not in stock:
        sizes.pop()


def lightest_bins(totals: Iterable[int], sizes: Iterable[int]) -> Iterator[int]:
    """For each size in turn, the index of the bin that is lightest by then and receives it."""
    heap = [(total, index) for index, total in enumerate(totals)]
    heapify(heap)
    for size in sizes:
        tick()
        total, index = heap[0]
        heapreplace(heap, (total + size, index))
        yield index


def in_turn(sizes: Iterable[int], volume: int) -> Packing:
    """Next fit: one bin after another, with the items as they come. The last bin may be uncovered."""
    return Counter(iter(partial(first_cover, iter(sizes), volume), ()))
