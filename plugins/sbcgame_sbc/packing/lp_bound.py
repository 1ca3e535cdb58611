"""The LP of bins that fit, and the exact bound that its prices give.

If all items together cost P, and no bin that fits costs more than K, then ⌈P/K⌉ bins are needed. K comes from
a knapsack in integers. For a large volume the sizes are rounded down, which can only make K greater.
"""

from collections.abc import Generator, Iterable
from heapq import nlargest

import attrs
import numpy as np

from sbcgame.solver.master import TOLERANCE
from sbcgame_sbc.bins.patterns import Pattern, Stock, lots, pattern_of
from sbcgame_sbc.packing.completions import Promising
from sbcgame_sbc.pattern_lp.column_generation import Floats, PatternLp, Quote
from sbcgame_sbc.pattern_lp.knapsack import Knapsack

BIN_PRICE = 1 << 32  # the whole number that stands for a price of one bin
BINS_A_ROUND = 50  # patterns added at once: more make fewer rounds, but a larger LP
# These trade a knapsack's time and memory against the tightness of its bound, which holds at any values.
WIDEST_TABLE = 1 << 17  # the cells into which the volume is cut
CELLS_COMPUTED = 1 << 25  # the lots times the cells, in pricing
CELLS_KEPT = 1 << 20  # the sizes times the cells, in the tables that prune the branching


@attrs.frozen
class Certificate:
    """Whole prices for the sizes. The stock costs `total`, and no bin that fits costs more than `most`."""

    prices: dict[int, int]
    total: int
    most: int

    @property
    def bound(self) -> int:
        return -(-self.total // self.most)

    def promising(self, stock: Stock, volume: int, bins: int) -> Promising:
        """What one of `bins` bins must cost, with a table that limits what items can add to that.

        The other bins cost at most `most` each, so this one must make up the rest of the total.
        """
        needed = self.total - (bins - 1) * self.most
        prices = self.prices
        knapsack = Knapsack(volume, -(-volume // (CELLS_KEPT // len(stock) + 1)))
        up_to = {}
        for size in sorted(stock):
            for _, copies in lots(stock, [size], volume):
                knapsack.add(size, copies, prices[size])
            up_to[size] = knapsack.best.copy().data
        unit = knapsack.unit
        return Promising(prices, needed, lambda size, room: up_to[size][room // unit])


class PackingLp(PatternLp):
    """The LP of a stock or of any part of it. Columns and basis last from one part to the next."""

    def __init__(self, stock: Stock, volume: int, patterns: Iterable[Pattern]) -> None:
        super().__init__("fewest", stock)
        self.volume = volume
        self.add([*zip(stock), *patterns])  # with a bin for each single item, every part has a solution
        self.certificate = Certificate({}, 0, 1)
        """The best one for the part last solved."""

    def solve(self, stock: Stock, bins: int, *, sharp: bool = False) -> Generator[int, None, None]:
        """Add columns until the bound is above `bins`, or the LP's value shows that it can't rise.

        With `sharp` it goes on to the LP's own prices, which rule out the most bins.
        """
        self.certificate = Certificate(dict.fromkeys(stock, 0), 0, 1)
        yield self.restrict(stock)

        def quote(point: Floats) -> Quote:
            """Find dear bins at these prices, and keep the prices if their bound is the best."""
            whole = (np.minimum(point, 1) * BIN_PRICE).astype(np.int64).tolist()
            prices = {size: whole[self.rows[size]] for size in sorted(stock)}
            patterns, most, spent = dearest_bins(stock, self.volume, prices)
            found = Certificate(prices, sum(prices[size] * stock[size] for size in stock), max(most, 1))
            if found.total * self.certificate.most <= self.certificate.total * found.most:
                return Quote(patterns, spent)
            self.certificate = found
            return Quote(patterns, spent, point * (BIN_PRICE / found.most))

        def settled() -> bool:
            best = self.certificate
            reached = best.total / best.most if sharp else best.bound
            return best.bound > bins or reached >= self.value - TOLERANCE

        by_size = np.array([size / self.volume for size in self.rows])
        quote(by_size)
        yield from self.generate(by_size, quote, settled)


def dearest_bins(stock: Stock, volume: int, prices: dict[int, int]) -> tuple[list[Pattern], int, int]:
    """Some bins of high price, a price that no bin passes, and the steps spent. `prices` has rising sizes."""
    parts = list(lots(stock, prices, volume))
    unit = -(-volume // min(WIDEST_TABLE, CELLS_COMPUTED // len(parts) + 1))
    patterns: list[Pattern] = []
    most = 0
    # On a grid, sizes rounded down give the bound and perhaps some bins, and sizes rounded up surely do.
    roundings = [False]
    if unit > 1:
        roundings.append(True)
    for round_up in roundings:
        knapsack = Knapsack(volume, unit, round_up)
        leaders = []  # for each lot, the dearest bin in which it is the last lot
        for size, copies in parts:
            room = volume - size * copies
            if room >= 0:
                price = int(knapsack.best[room // unit]) + prices[size] * copies
                leaders.append((price, size, copies, len(knapsack.steps)))
                knapsack.add(size, copies, prices[size])
        most = max(most, max(leaders)[0])
        for _, size, copies, steps in nlargest(BINS_A_ROUND, leaders):
            rest = knapsack.contents((volume - size * copies) // unit, steps)
            patterns.append(pattern_of([size] * copies + rest))
    fitting = [pattern for pattern in patterns if sum(pattern) <= volume]
    return fitting, most, 100 + len(parts) * (10 + volume // unit // 600)
