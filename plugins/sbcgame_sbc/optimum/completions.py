"""The bins that are worth trying around one item."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from itertools import accumulate, combinations
from typing import TypeAlias

from sbcgame import clock
from sbcgame_sbc.bins.patterns import Pattern, Stock, lots, pattern_of
from sbcgame_sbc.bins.subset_sum import with_lots

Affordable: TypeAlias = Callable[[list[int], int], bool]
"""Given a bin's items and what it still needs: may items no larger than its last complete it?"""

# The bitsets of one stock prune the search, but may hold only so many bits together.
MOST_BITS = 1 << 25
# Only pairs among a bin's first items are tested for dominance: the test is quadratic, and may be skipped.
MOST_PAIRED = 12


class Completions:
    """The candidates for one of `bins` covered bins that are all to come from `stock`.

    A bin is dominated if some of its items can be swapped for one outside item, no larger than their
    total, and leave it covered: the other bin loses nothing. If the bins exist at all, then for every
    item they exist with that item in an undominated bin.
    """

    def __init__(self, stock: Stock, volume: int, bins: int, bitsets: bool) -> None:
        self.volume = volume
        self.sizes = sorted(stock)
        self.counts = [stock[size] for size in self.sizes]
        self.totals = list(accumulate(size * stock[size] for size in self.sizes))
        self.slack = self.totals[-1] - bins * volume
        self.sums: list[int] = []
        """For each size, the totals that items up to that size can make, as a bitset."""
        if bitsets and volume <= min(1 << 16, MOST_BITS // len(stock)):
            reached = 1
            for size in self.sizes:
                reached = with_lots(reached, lots(stock, [size], volume), 2 * volume)
                self.sums.append(reached)

    def around(self, anchor: int, affordable: Affordable | None = None) -> Iterator[Pattern | None]:
        """Yield every undominated bin with an item of size `anchor`, and None after each step.

        Items are added largest first. At each step, `need` is what the bin still lacks, `waste` is how far
        it may exceed the volume, and `top` indexes the largest size that may follow. Only the smallest
        item that closes the bin is tried, as it dominates the others.
        """
        sizes = self.sizes
        left = self.counts.copy()
        left[bisect_left(sizes, anchor)] -= 1
        chosen = [anchor]
        stack: list[tuple[int, int, Iterator[int]]] = []
        need = self.volume - anchor
        waste = min(self.slack, self.volume)
        top = len(sizes) - 1
        while True:
            clock.tick()
            yield None
            fitting = closer = bisect_left(sizes, need)
            while closer < len(sizes) and not left[closer]:
                closer += 1
            if closer < len(sizes) and (excess := sizes[closer] - need) <= waste:
                waste = excess - 1  # Several items in place of this one must weigh less.
                full = [*chosen, sizes[closer]]
                if closer <= top and (affordable is None or affordable(full, 0)):
                    left[closer] -= 1
                    if not self._dominated(full[1:], excess, left):
                        yield pattern_of(full)
                    left[closer] += 1
            options = self._options(chosen, need, waste, min(top, fitting - 1), left, affordable)
            stack.append((need, waste, options))
            while (top := next(stack[-1][2], -1)) < 0:
                stack.pop()
                if not stack:
                    return
            need, waste, _ = stack[-1]
            need -= sizes[top]

    def _options(
        self,
        chosen: list[int],
        need: int,
        waste: int,
        top: int,
        left: list[int],
        affordable: Affordable | None,
    ) -> Iterator[int]:
        """Yield the index of each size, from `top` down, that may come next without covering the bin.

        While an index is yielded, its item is in `chosen` and is taken from the counts in `left`.
        """
        if waste < 0:
            return
        window = (2 << waste) - 1 if self.sums else 0
        for index in range(top, -1, -1):
            size = self.sizes[index]
            if self.totals[index] - (self.counts[index] - left[index]) * size < need:
                return  # all the items left, up to this size, are too little
            if not left[index] or (self.sums and not self.sums[index] >> (need - size) & window):
                continue
            if len(chosen) > 1 and self._is_free(chosen[-1] + size, chosen[-1] + size, left):
                continue  # one outside item equals the last two together, and dominates them
            chosen.append(size)
            if affordable is None or affordable(chosen, need - size):
                left[index] -= 1
                yield index
                left[index] += 1
            chosen.pop()

    def _dominated(self, items: list[int], excess: int, left: list[int]) -> bool:
        """Whether an outside item can replace a larger one, or two, in a bin with this `excess`."""
        return any(self._is_free(size - excess, size - 1, left) for size in set(items)) or any(
            self._is_free(one + other - excess, one + other, left)
            for one, other in combinations(items[:MOST_PAIRED], 2)
        )

    def _is_free(self, low: int, high: int, left: list[int]) -> bool:
        """Whether an item with a size from `low` to `high`, both included, is left outside the bin."""
        return any(left[bisect_left(self.sizes, low) : bisect_right(self.sizes, high)])
