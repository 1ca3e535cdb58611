"""The bins that are worth trying around one item."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping
from itertools import accumulate, combinations
from typing import NamedTuple

from sbcgame.clock import tick
from sbcgame_sbc.bins.bin_completion import Branches
from sbcgame_sbc.bins.patterns import Stock, pattern_of

# Only pairs among a bin's first items are tested for dominance: the test is quadratic, and may be skipped.
MOST_PAIRED = 12


class Promising(NamedTuple):
    """A bin must cost `needed` or more. `outlook` limits what items up to a size can cost within a room."""

    prices: Mapping[int, int]
    needed: int
    outlook: Callable[[int, int], int]


class Completions:
    """The candidates for one of `bins` bins that are to hold all of `stock`.

    A bin is dominated if an outside item still fits, or fits in place of one or two of its items that total
    no more: the other bin gains room. If the bins exist at all, they exist with any one item in
    an undominated bin.
    """

    def __init__(self, stock: Stock, volume: int, bins: int, promising: Promising | None = None) -> None:
        self.volume = volume
        self.sizes = sorted(stock)
        self.counts = [stock[size] for size in self.sizes]
        self.totals = list(accumulate(size * stock[size] for size in self.sizes))
        self.slack = bins * volume - self.totals[-1]
        self.promising = promising or Promising(dict.fromkeys(stock, 0), 0, lambda size, room: 0)

    def around(self, anchor: int) -> Branches:
        """Every undominated bin with an item of size `anchor`, and None after each step of the search."""
        sizes = self.sizes
        left = self.counts.copy()
        prices, needed, outlook = self.promising
        left[bisect_left(sizes, anchor)] -= 1
        added: list[int] = []

        def is_free(low: int, high: int) -> bool:
            """Whether an item with a size from `low` to `high`, both included, is left outside the bin."""
            return any(left[bisect_left(sizes, low) : bisect_right(sizes, high)])

        def is_dominated(room: int) -> bool:
            pairs = map(sum, combinations(added[:MOST_PAIRED], 2))
            return (
                is_free(0, room)
                or any(is_free(size + 1, size + room) for size in set(added))
                or any(is_free(total, total + room) for total in pairs)
            )

        def additions(top: int, room: int, price: int) -> Iterator[tuple[int, int, int]]:
            """Yield each size that may come next, as its index with the bin's new room and price.

            Its item is in `added`, and taken from `left`, while it is yielded.
            """
            for index in range(min(top, bisect_right(sizes, room) - 1), -1, -1):
                size = sizes[index]
                if self.totals[index] < room - self.slack or price + outlook(size, room) < needed:
                    return
                rest = room - size
                paid = price + prices[size]
                # The second test skips a bin that would waste too much and have room for nothing more.
                if (
                    left[index]
                    and not 0 < rest - self.slack <= rest < sizes[0]
                    and paid + outlook(size, rest) >= needed
                ):
                    added.append(size)
                    left[index] -= 1
                    yield index, rest, paid
                    left[index] += 1
                    added.pop()

        stack = [iter([(len(sizes), self.volume - anchor, prices[anchor])])]
        while stack:
            tick()
            step = next(stack[-1], None)
            if step is None:
                stack.pop()
                continue
            _, room, price = step
            is_full = room <= self.slack and price >= needed and not is_dominated(room)
            yield pattern_of([anchor, *added]) if is_full else None
            stack.append(additions(*step))
