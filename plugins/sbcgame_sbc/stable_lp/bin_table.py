"""Every minimal cover and every possible leftover, as the columns of one array."""

from collections.abc import Iterator
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbcgame.clock import tick
from sbcgame_sbc.bins.patterns import Pattern, Stock, total_size
from sbcgame_sbc.deviations.rules import Rule

Integers: TypeAlias = NDArray[np.int64]

# These limit the table's memory. A game beyond them is left to the other searches.
MOST_ITEMS = 500
MOST_CELLS = 1 << 25  # sizes times bins
MOST_SUM_CELLS = 1 << 27  # volume times bins
MOST_LEVEL_CELLS = 1 << 20  # sizes times copies times levels


class BinTable:
    """All possible bins of a stock: a column for each bin, and a row for each size, largest first.

    The first `covers` columns are the minimal covers, and the others the leftovers. A cover's *level* is
    the rank of its total, from 1. Leftovers have the level `top`, above them all. So an item gains exactly
    by moving to a lower level.
    """

    def __init__(self, stock: Stock, volume: int, counts: NDArray[np.int16], totals: Integers) -> None:
        self.stock = stock
        self.volume = volume
        self.sizes = np.array(sorted(stock, reverse=True))
        order = np.argsort(totals < volume, kind="stable")
        self.totals = totals[order]
        self.covers = int((totals >= volume).sum())
        self.counts = np.vstack([counts.take(order, axis=1), self.totals < volume])
        """For each size, its items in each bin. A last row marks the leftovers."""
        self.supply = np.array([*(stock[size] for size in self.sizes.tolist()), 1])
        self.ranked = np.unique(self.totals[: self.covers])
        self.top = len(self.ranked) + 1
        self.levels = np.where(self.totals < volume, self.top, self.ranked.searchsorted(self.totals, "right"))
        self.shape = len(self.supply), int(self.supply.max()) + 1, self.top + 1

    @cached_property
    def cells(self) -> Integers:
        """A column for each bin: the places of its (row, copies, level) in `shape`, filled up with 0."""
        widths = np.count_nonzero(self.counts, axis=0)
        cells = np.zeros((widths.max(), len(widths)), np.int64)
        filled = np.zeros_like(widths)
        for row, counts in enumerate(self.counts):
            tick()
            bins = np.flatnonzero(counts)
            cells[filled[bins], bins] = np.ravel_multi_index(
                (row, counts[bins], self.levels[bins]), self.shape
            )
            filled[bins] += 1
        return cells

    @property
    def affords_lures(self) -> bool:
        """Whether `lures` has the memory for its table of every bin's subset sums."""
        return self.volume * (len(self.totals) + 1000) <= MOST_SUM_CELLS

    def lures(self, rule: Rule) -> NDArray[np.int32]:
        """For each size and bin, the level of the lightest cover that one more such item may make there.

        It is `top` where there is none, or where the bin's own players would not gain.
        """
        volume = self.volume
        hosts = slice(0 if rule.any_host else self.covers, None)
        lures = np.full(self.counts.shape, self.top, np.int32)
        own = self.levels[hosts]
        level_of = self.ranked.searchsorted(np.arange(2 * volume), "right").astype(np.int32)
        level_of[:volume] = self.top
        kept_totals = self._kept_after_firing if rule.firing else self._all_kept
        for row, kept in kept_totals(hosts):
            tick()
            level = level_of.take(self.sizes[row] + kept)
            lures[row, hosts] = np.where(level < own, level, self.top)
        return lures

    def _movers(self) -> list[tuple[int, int]]:
        """The (row, size) of each size below the volume, smallest first.

        An item that covers alone never moves.
        """
        return [(row, size) for row, size in enumerate(self.sizes.tolist()) if size < self.volume][::-1]

    def _all_kept(self, hosts: slice) -> Iterator[tuple[int, Integers]]:
        """For each mover, each host's total; 0 where the new bin would not need the host's smallest item."""
        totals = self.totals[hosts]
        smallest = self.sizes[::-1][(self.counts[-2::-1, hosts] > 0).argmax(axis=0)]
        for row, size in self._movers():
            yield row, totals * (totals + size - smallest < self.volume)

    def _kept_after_firing(self, hosts: slice) -> Iterator[tuple[int, Integers]]:
        """For each mover, each host's lightest uncovered part that makes a cover with it, or 0."""
        count = len(self.totals[hosts])
        # For each sum, a bit for each host that has a part with this sum.
        having = np.zeros((self.volume, -(-count // 8)), np.uint8)
        having[0] = 255
        for row, size in self._movers():
            for copies in range(self.counts[row, hosts].max()):
                tick()
                having[size:] |= having[:-size] & np.packbits(self.counts[row, hosts] > copies)
        kept = np.zeros(count, np.int64)
        reached = self.volume
        for row, size in self._movers():
            for total in range(reached - 1, self.volume - size - 1, -1):
                tick()
                np.putmask(kept, np.unpackbits(having[total], count=count).view(bool), total)
            reached = self.volume - size
            yield row, kept

    def pattern(self, column: int) -> Pattern:
        """The sizes in this column's bin, largest first."""
        return tuple(self.sizes.repeat(self.counts[:-1, column]).tolist())


def list_bins(stock: Stock, volume: int) -> BinTable | None:
    """The table of the stock's possible bins; None if it is too large, or nothing can be covered."""
    if stock.total() > MOST_ITEMS or not volume <= total_size(stock) < 1 << 61:
        return None
    counts = np.zeros((len(stock), 1), np.int16)
    totals = np.zeros(1, np.int64)
    # Sizes come falling, so the item that first covers a bin is its smallest, and the cover is minimal.
    for row, size in enumerate(sorted(stock, reverse=True)):
        blocks = [(counts, totals)]
        growing = np.flatnonzero(totals < volume)
        for copies in range(1, stock[size] + 1):
            tick()
            growing = growing[totals[growing] + (copies - 1) * size < volume]
            if (sum(len(block) for _, block in blocks) + len(growing)) * len(stock) > MOST_CELLS:
                return None
            blocks.append((counts[:, growing], totals[growing] + copies * size))
            blocks[-1][0][row] = copies
        counts, totals = (np.concatenate(parts, axis=-1) for parts in zip(*blocks, strict=True))
    table = BinTable(stock, volume, counts, totals)
    return table if np.prod(table.shape) <= MOST_LEVEL_CELLS else None
