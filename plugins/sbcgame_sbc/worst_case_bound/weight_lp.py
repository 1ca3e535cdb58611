"""The best weights for `fewest_bins`: the prices of the LP that packs the stock in the fewest covers."""

from bisect import bisect_right
from collections import Counter
from functools import partial
from heapq import nlargest

import numpy as np

from sbcgame.anytime import finish
from sbcgame.clock import tick
from sbcgame_sbc.bins.filling import largest_first
from sbcgame_sbc.bins.patterns import Packing, Stock, lots, pattern_of
from sbcgame_sbc.pattern_lp.column_generation import Floats, PatternLp, Quote
from sbcgame_sbc.pattern_lp.knapsack import Knapsack
from sbcgame_sbc.worst_case_bound.item_weights import ONE, Weights, fewest_bins

# These trade the LP's time against the tightness of its bound, which holds wherever it stops.
COVERS_A_ROUND = 30
MOST_COVERS = 10_000
TOO_HEAVY = ONE + ONE // 2000  # only a cover that weighs more is worth a new column


class WeightLp(PatternLp):
    """The LP of the fewest minimal covers that hold the stock.

    `weights` are the best prices that it has found. It may be interrupted and taken up again.
    """

    def __init__(self, stock: Stock, volume: int) -> None:
        small = Counter({size: count for size, count in stock.items() if size < volume})
        self.ceilings = np.array([size / volume for size in sorted(small, reverse=True)])
        # An item may be packed by itself for its part of the volume, so that none weighs more than that.
        super().__init__("fewest", small, spares=[({row: 1}, part) for row, part in enumerate(self.ceilings)])
        self.stock = stock
        self.volume = volume
        self.others = Counter({size: min(stock[size] - 1, volume // size) for size in small})
        self.weights: Weights | None = None
        self._centre = self.ceilings / 2  # no minimal cover holds twice the volume
        self._tightest = 0.0
        self._finished = False

    def solve(self) -> None:
        """Improve `weights` until the LP is solved or has `MOST_COVERS` columns."""

        def settled() -> bool:
            return self._finished or len(self.columns) > MOST_COVERS

        finish(self.generate(self._centre, self._quote, settled))
        self._finished = True

    def _quote(self, point: Floats) -> Quote:
        """Find minimal covers that are too heavy at these prices, and keep the best prices."""
        proposed = zip(self.rows, (np.minimum(point, 1) * ONE).astype(int).tolist(), strict=True)
        of_size = {size: min(weight, ONE * size // self.volume) for size, weight in proposed}
        # A minimal cover is an uncovered bin and one more item, its smallest. The sizes come falling.
        uncovered = Knapsack(self.volume - 1)
        covers = []
        for size, weight in of_size.items():
            for _, copies in lots(self.others, [size]):
                uncovered.add(size, copies, weight)
            covers.append((int(uncovered.best[-1]) + weight, size, len(uncovered.steps)))
            uncovered.add(size, 1, weight)
        weights = Weights(of_size, max(ONE, max(covers)[0]), int(uncovered.best[-1]))
        self.weights = max(weights, self.weights, key=partial(fewest_bins, self.stock, self.volume))
        scaled = point * (ONE / weights.cover)
        if scaled @ self.counts > self._tightest:
            self._centre = scaled
            self._tightest = float(scaled @ self.counts)
        heavy = [
            pattern_of([size, *uncovered.contents(self.volume - 1, steps)])
            for weight, size, steps in nlargest(COVERS_A_ROUND, covers)
            if weight > TOO_HEAVY
        ]
        return Quote(heavy, 0, self._centre)

    def wasteful_packing(self) -> Packing:
        """The program's fractional packing, rounded. Where a size has run out, a smaller one stands in."""
        items = sorted(self.stock.elements())
        packing: Packing = Counter()
        for use, cover in sorted(zip(self.shares.values(), self.shares, strict=True), reverse=True):
            for _ in range(int(use + 0.7)):
                tick()
                found = []
                for size in cover:
                    end = bisect_right(items, size)
                    if end:
                        found.append(items.pop(end - 1))
                if sum(found) >= self.volume:
                    packing[pattern_of(found)] += 1
                else:
                    items = sorted(items + found)
        return packing + largest_first(Counter(items), self.volume)
