"""The scheme's LP: a few rounded sizes, and sand that can be poured into any bin in any amount."""

from collections import Counter
from collections.abc import Generator
from fractions import Fraction
from operator import mul

import numpy as np
from numpy.typing import NDArray

from sbcgame import clock
from sbcgame.solver.master import TOLERANCE
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock, pattern_of, total_size
from sbcgame_sbc.optimum.greedy import greedy_cover
from sbcgame_sbc.pattern_lp.column_generation import Floats, PatternLp, Quote

# Patterns added to the LP in one round: more make fewer rounds, but a larger LP.
MOST_BARGAINS = 100


class GroupedLp(PatternLp):
    """The LP that covers the most bins with rounded items and `sand`, the small items' total size.

    A pattern may be short of the volume. Sand fills the gap, and has the LP's last row.
    """

    def __init__(self, stock: Stock, sand: int, volume: int) -> None:
        self.sand = sand
        self.volume = volume
        # Sand is counted in as many parts as there are items, however little there is: floats stay in range.
        self.parts = stock.total() + sand // volume
        super().__init__("most", stock, [self.parts])
        self.bound = Fraction(total_size(stock) + sand, volume)
        self.add(greedy_cover(stock, volume))

    def column(self, pattern: Pattern) -> dict[int, float]:
        short = self.volume - sum(pattern)
        column = super().column(pattern)
        if short > 0:
            column[len(self.rows)] = short * self.parts / self.sand
        return column

    def solve(self, error: Fraction) -> Generator[int, None, tuple[Packing, int]]:
        """A basic solution within `error` bins of the LP's optimum, then rounded down, and an exact bound."""
        sizes = list(self.rows)
        sand = self.sand
        volume = self.volume
        parts = self.parts
        # Rounding a price up adds under 1 / worth of a bin for each item.
        worth = int(2 * (parts + 1) / error) + 2

        def quote(point: Floats) -> Quote:
            """Find cheap patterns at these prices, and tighten the exact bound if the prices allow it."""
            prices = [min(worth, int(price * worth) + 1) for price in point[:-1].tolist()]
            sand_price = int(point[-1] * worth * parts) + 1
            centre = None
            patterns, least = cheap_patterns(sizes, prices, sand, sand_price, volume, worth)
            total = sum(map(mul, prices, self.counts)) + sand_price
            if total < self.bound * (least - 1):
                self.bound = Fraction(total, least - 1)
                centre = point * (worth / least)
            return Quote(patterns, len(sizes) * (50 + worth // 50), centre)

        by_size = np.array([*(size / volume for size in sizes), sand / (volume * parts)])
        yield from self.generate(by_size, quote, lambda: self.value + error >= self.bound)
        whole = Counter({pattern: int(share + TOLERANCE) for pattern, share in self.shares.items()})
        return +whole, int(self.bound)


def cheap_patterns(
    sizes: list[int], prices: list[int], sand: int, sand_price: int, volume: int, worth: int
) -> tuple[list[Pattern], int]:
    """Patterns that cost less than `worth`, and the least cost of any, rounded up and at most `worth`.

    This is an unbounded knapsack. `sand_price` is the price of all the sand. `bought[money]` is the most
    size that so much money buys, and `last[money]` is the row of the last item bought, or -1 for sand
    only. The table is indexed by price, so its length does not depend on the volume.
    """
    kind = np.int64 if volume < 1 << 61 else object  # beyond that, Python's own integers
    bought: NDArray[np.int64] = np.full(worth, min(volume, sand), kind)
    for money in range(worth):
        clock.tick()
        poured = money * sand // sand_price
        if poured >= min(volume, sand):
            break
        bought[money] = poured
    last = np.full(worth, -1)
    for row in sorted(range(len(sizes)), key=prices.__getitem__):
        size = sizes[row]
        price = prices[row]
        copies = 1
        if not 0 < sand < volume and price < worth and bought[price] >= size:
            continue  # Its price buys as much of other things, none of which can run out.
        while copies * price < worth and (copies - 1) * size < volume:
            clock.tick()
            more = np.minimum(bought[: -copies * price] + min(volume, copies * size), volume)
            better = more > bought[copies * price :]
            np.copyto(bought[copies * price :], more, where=better)
            np.copyto(last[copies * price :], row, where=better)
            copies *= 2

    choices = last.tolist()

    def purchase(money: int, items: list[int]) -> Pattern:
        """Complete `items` with what the table buys for `money`. Sand fills any gap that remains."""
        need = volume - sum(items)
        while need > 0 and (row := choices[money]) >= 0:
            items.append(sizes[row])
            money -= prices[row]
            need -= sizes[row]
        return pattern_of(items)

    rests = bought.searchsorted(np.array([volume - size for size in sizes], kind)).tolist()
    leaders = sorted(range(len(sizes)), key=lambda row: prices[row] + rests[row])[:MOST_BARGAINS]
    patterns = [purchase(rests[row], [sizes[row]]) for row in leaders if prices[row] + rests[row] < worth]
    least = int(bought.searchsorted(volume))
    if least < worth:
        patterns.append(purchase(least, []))
    return list(dict.fromkeys(patterns)), least
