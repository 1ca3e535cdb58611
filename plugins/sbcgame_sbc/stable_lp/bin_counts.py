"""What the search counts in a packing. Its rows and its branches are all limits on such tallies.

The words are those of `bin_table`: a *row* stands for a size, a *column* for a possible bin, and a bin's
*level* is the rank of its total. A bin *lures* an item from above a level if that item would gain by
moving there from any bin above that level.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbcgame_sbc.stable_lp.bin_table import BinTable, Integers

BINS_AT_ONCE = 1 << 14  # so that the work stays in the processor's cache


class Above(NamedTuple):
    """The items of a row's size in the bins above a level."""

    row: int
    level: int


class Luring(NamedTuple):
    """A row's items in the bins that lure a mover from above a level, and have at most `held` like it."""

    row: int
    level: int
    mover: int
    held: int


class Uses(NamedTuple):
    """The bins of one column."""

    column: int


Tally: TypeAlias = Above | Luring | Uses


class Tallier:
    """Computes tallies over the bins that one branch has left, the table's columns `alive`.

    Its methods name a bin by its place in `alive`.
    """

    def __init__(self, table: BinTable, lures: NDArray[np.int32] | None, alive: Integers) -> None:
        self.table = table
        self.alive = alive
        self.covers = int(alive.searchsorted(table.covers))
        self.counts = table.counts.take(alive, axis=1)
        self.cells = table.cells.take(alive, axis=1)
        self.levels = table.levels[alive]
        self.lures = self.counts[:0] if lures is None else lures.take(alive, axis=1)
        self._holders: dict[Tally, tuple[Integers, Integers]] = {}

    def count(self, tallies: Sequence[Tally], bins: Integers) -> Integers:
        """What one copy of each bin adds to each tally, with a row for each tally."""
        found = np.zeros((len(tallies), len(bins)), np.int64)
        counts = self.counts[:, bins]
        for kind in set(map(type, tallies)):
            places = [place for place, tally in enumerate(tallies) if type(tally) is kind]
            first, *others = np.array([*zip(*map(tallies.__getitem__, places), strict=True)])
            if kind is Above:
                found[places] = counts[first] * (self.levels[bins] > others[0][:, None])
            elif kind is Luring:
                level, mover, held = others
                lured = (self.lures[:, bins][mover] <= level[:, None]) & (counts[mover] <= held[:, None])
                found[places] = counts[first] * lured
            else:
                found[places] = self.alive[bins] == first[:, None]
        return found

    def holders(self, tally: Tally) -> tuple[Integers, Integers]:
        """All the bins that count for the tally, and how much each does."""
        if tally not in self._holders:
            if isinstance(tally, Uses):
                often = self.alive == tally.column
            elif isinstance(tally, Above):
                often = self.counts[tally.row] * (self.levels > tally.level)
            else:
                lured = (self.lures[tally.mover] <= tally.level) & (self.counts[tally.mover] <= tally.held)
                often = self.counts[tally.row] * lured
            bins = np.flatnonzero(often != 0)
            self._holders[tally] = bins, often[bins].astype(np.int64)
        return self._holders[tally]

    def priced(self, weights: Mapping[Tally, int]) -> Integers:
        """For every live bin, the sum of what it adds to each tally times that tally's weight."""
        # All the `Above` tallies are summed in one table by size, copies and level, and then looked up.
        rows, copies, levels = self.table.shape
        steps = np.zeros((rows, 1, levels + 1), np.int64)
        for tally, weight in weights.items():
            if isinstance(tally, Above):
                steps[tally.row, 0, tally.level + 1] += weight
        by_cell = steps.cumsum(axis=2)[:, :, :-1] * np.arange(copies)[:, None]
        prices = np.zeros(len(self.alive), np.int64)
        for start in range(0, len(prices), BINS_AT_ONCE):
            block = slice(start, start + BINS_AT_ONCE)
            for cells in self.cells[:, block]:
                prices[block] += by_cell.take(cells, mode="wrap")
        for tally, weight in weights.items():
            if not isinstance(tally, Above):
                bins, often = self.holders(tally)
                prices[bins] += often * weight
        return prices
