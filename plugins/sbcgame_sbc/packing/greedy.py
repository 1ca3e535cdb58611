"""First fit decreasing, one bin at a time."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator

from sbcgame.clock import ticking
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock, take


def first_fit(stock: Stock, volume: int) -> Packing:
    """Fill each bin with the largest items that fit, and repeat it while they last.

    >>> from collections import Counter
    >>> first_fit(Counter({2: 2, 1: 2}), 3)
    Counter({(2, 1): 2})
    """
    packing: Packing = Counter()
    for pattern, copies in ticking(_bins(stock.copy(), volume)):
        packing[pattern] += copies
    return packing


def _bins(stock: Stock, volume: int) -> Iterator[tuple[Pattern, int]]:
    """Yield the bins of first fit decreasing, each with its number of copies. This empties `stock`."""
    sizes = sorted(stock)
    # For each place, one at or below it that may have items left. Deleting from `sizes` would be quadratic.
    below = list(range(len(sizes) + 1))

    def largest(end: int) -> int:
        """The last place up to `end`, counted from 1, whose size has not run out; else 0."""
        while end and sizes[end - 1] not in stock:
            below[end] = below[below[end]] if below[end] < end else end - 1
            end = below[end]
        return end

    while stock:
        items: list[int] = []
        room = volume
        place = len(sizes) + 1
        while place := largest(bisect_right(sizes, room, 0, place - 1)):
            size = sizes[place - 1]
            copies = min(stock[size], room // size)
            items += [size] * copies
            room -= size * copies
        yield tuple(items), take(stock, tuple(items))
