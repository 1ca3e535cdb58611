"""The cheapest covered bins, at integer prices for the sizes: the pricing problem of `lp_bound`.

A *lot* is several items of one size, taken together. A *bargain* is a covered bin that costs less than
`BIN_PRICE`, and so would improve the LP.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from sbcgame import clock
from sbcgame_sbc.bins.patterns import Pattern, Stock, lots

BIN_PRICE = 1 << 29
"""The worth of one bin, and the highest price of anything. Three times as much still fits 32 bits."""

# These trade the time of one pricing against the tightness of its bound, which holds at any values.
FIRST_GRID = 1 << 16  # the cells into which the volume is cut, at no extra care
CELLS_COMPUTED = 1 << 26  # the lots times the cells
CELLS_KEPT = 1 << 21  # the size of the stored table
MOST_BARGAINS = 50  # the bins returned by one pricing
PATIENCE = 8  # the steps that the search from one first lot may take beyond its depth


class CheapestCovers:
    """A search over the true sizes, steered and pruned by a knapsack table that never overstates a price.

    A large table is thinned: sizes are rounded up to a grid, and neighbouring lots share the row of
    the first of them. Each step of `care` thins it less and lets the search go on for longer.

    Callers read `total`, the price of the whole stock, and `spent`, the work so far in microseconds.
    """

    def __init__(self, stock: Stock, volume: int, prices: Mapping[int, int], care: int = 0) -> None:
        self.volume = volume
        self.prices = prices
        self.total = sum(prices[size] * count for size, count in stock.items())
        self.lots = list(lots(stock, sorted(stock, reverse=True), volume))
        count = len(self.lots)
        self.unit = -(-volume // (min(FIRST_GRID, CELLS_COMPUTED // count + 1) << care))
        self.stride = -(-count * self._cells(volume) // (CELLS_KEPT << care))
        self.patience = PATIENCE << 2 * care
        self.weights = [min(volume, size * copies) for size, copies in self.lots]
        self.widths = np.array([self._cells(weight) for weight in self.weights])
        self.costs = np.array([min(BIN_PRICE, prices[size] * copies) for size, copies in self.lots], np.int32)
        self.table = self._tabulate()
        self.row_after = np.arange(1, count + 1) // self.stride * self.table.shape[1]
        self.row_of = {self.lots[lot][0]: lot // self.stride for lot in reversed(range(count))}
        self.spent = 50 + count * (5 + self._cells(volume) // 8000)
        self.cheapest = BIN_PRICE

    def _cells(self, size: int) -> int:
        """The size in cells of the grid, rounded up."""
        return -(-size // self.unit)

    def _tabulate(self) -> NDArray[np.int32]:
        """Row r has, for each need in cells, its least price from lot r * stride and later ones."""
        table = np.empty((len(self.lots) // self.stride + 1, self._cells(self.volume) + 1), np.int32)
        row = np.full_like(table[0], BIN_PRICE)
        row[0] = 0
        table[-1] = row
        for lot in reversed(range(len(self.lots))):
            clock.tick()
            # This lot is considered only once the bin holds an item at least as large.
            end = self._cells(self.volume - self.lots[lot][0]) + 1
            width = min(end, int(self.widths[lot]))
            cost = self.costs[lot]
            np.minimum(row[width:end], row[: end - width] + cost, out=row[width:end])
            np.minimum(row[:width], cost, out=row[:width])
            if lot % self.stride == 0:
                table[lot // self.stride] = row
        return table

    def floor(self, items: list[int], need: int) -> int:
        """The least that a bin can cost with these items and `need` more, from no larger sizes."""
        rest = self.table[self.row_of[items[-1]], self._cells(need)]
        return sum(self.prices[size] for size in items) + int(rest)

    def _outlooks(self, start: int, need: int) -> NDArray[np.int32]:
        """For each lot from `start` on, a floor on the price of meeting the need with that lot first."""
        cells = np.maximum(self._cells(need) - self.widths[start:], 0)
        outlooks: NDArray[np.int32] = self.table.take(self.row_after[start:] + cells) + self.costs[start:]
        return outlooks

    def bargains(self) -> tuple[list[Pattern], int]:
        """Some bins that cost less than a bin is worth, and a price that no covered bin goes below."""
        outlooks = self._outlooks(0, self.volume)
        uses = np.zeros(len(self.lots))
        found: list[Pattern] = []
        unsearched = BIN_PRICE
        for tried, leader in enumerate(outlooks.argsort(kind="stable").tolist()):
            outlook = int(outlooks[leader])
            if outlook >= BIN_PRICE or len(found) == MOST_BARGAINS or tried >= 10 * self.patience:
                unsearched = min(unsearched, outlook)
                break
            # Bins that share few items move the LP further, so lots in use are tried last.
            chosen, finished = self._search(leader, uses * (BIN_PRICE - outlook))
            if not finished:
                unsearched = min(unsearched, outlook)
            if chosen:
                uses[chosen] += 1
                pattern: list[int] = []
                for lot in chosen:
                    size, copies = self.lots[lot]
                    pattern += [size] * copies
                found.append(tuple(pattern))
        return found, min(unsearched, self.cheapest)

    def _search(self, leader: int, reluctance: NDArray[np.float64]) -> tuple[list[int], bool]:
        """Search depth first for a bargain whose first lot is `leader`, and lower `cheapest` to its price.

        Returns the bargain's lots, empty if none was found, and whether the search finished: then no bin
        with this leader costs less than `cheapest`. A lot's `reluctance` only makes it be tried later.
        """
        best: list[int] = []
        path: list[int] = []
        cutoff = BIN_PRICE
        steps = 0
        stack: list[tuple[int, int, Iterator[tuple[int, int]]]] = [(self.volume, 0, iter([(leader, 0)]))]
        while stack:
            need, cost, options = stack[-1]
            lot = next((lot for lot, outlook in options if cost + outlook < cutoff), None)
            if lot is None:
                stack.pop()
                continue
            path[len(stack) - 1 :] = [lot]
            need -= self.weights[lot]
            cost += int(self.costs[lot])
            if need <= 0:
                best = path.copy()
                cutoff = self.cheapest = min(self.cheapest, cost)
                continue
            steps += 1
            if steps > self.patience + len(path):
                return best, False
            clock.tick()
            self.spent += 15 + len(self.lots) // 50
            outlooks = self._outlooks(lot + 1, need)
            hopeful = (outlooks < cutoff - cost).nonzero()[0]
            outlooks = outlooks[hopeful]
            hopeful += lot + 1
            order = (outlooks + reluctance[hopeful]).argsort(kind="stable")
            stack.append((need, cost, zip(hopeful[order].tolist(), outlooks[order].tolist(), strict=True)))
        return best, True
