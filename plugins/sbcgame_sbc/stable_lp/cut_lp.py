"""The LP of one branch: the listed bins as columns, and a row for each size, fact and conflict."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sbcgame.anytime import finish
from sbcgame.solver.master import TOLERANCE, Master
from sbcgame_sbc.pattern_lp.column_generation import Floats
from sbcgame_sbc.stable_lp.bin_counts import Above, Tallier, Tally
from sbcgame_sbc.stable_lp.bin_table import Integers
from sbcgame_sbc.stable_lp.conflicts import UNLIMITED, Conflict, Facts, least_of

UNIT = 840  # of a row's weights: most small numbers divide it
PRECISION = 1 << 20  # of a row's price
BIN = UNIT * PRECISION  # one bin, in the whole numbers in which bounds are computed
PENALTY = 32  # in bins, for breaking a row by one unit. It keeps the LP solvable, and limits the prices
BINS_A_ROUND = 100  # columns added at once: more make fewer rounds, but a larger LP
IDLE = 0.001  # a cut with more slack than this is dropped


class Row(NamedTuple):
    """The tallies, times their weights, add up to at most `limit`."""

    weights: dict[Tally, int]
    limit: int
    conflict: Conflict = ()

    @classmethod
    def against(cls, conflict: Conflict) -> "Row":
        """The cut that forbids a conflict: with all other tallies at their most, one falls short."""
        spans = {tally: most - least + 1 for tally, least, most in conflict}
        weights = {tally: max(1, UNIT // max(1, span)) for tally, span in spans.items()}
        full = sum(weights[tally] * most for tally, _, most in conflict)
        return cls(weights, full - min(weights[tally] * span for tally, span in spans.items()), conflict)


def rows_for(facts: Facts) -> Iterator[Row]:
    """The rows that keep each tally within the limits that branching has set."""
    for tally, (least, most) in facts.items():
        if least:
            yield Row({tally: -UNIT}, -UNIT * least)
        # Where no item of a size may lie above a level, the bins that would put one there are gone already.
        if most < UNLIMITED and (most or not isinstance(tally, Above)):
            yield Row({tally: UNIT}, UNIT * most)


class CutLp:
    """Maximise the covered bins times `sign`. Floats suggest the prices; all that follows is in integers."""

    def __init__(self, tallier: Tallier, sign: int, most_bins: int) -> None:
        self.tallier = tallier
        self.sign = sign
        self.most_bins = most_bins
        self.supply: list[int] = tallier.table.supply.tolist()
        spares = [({row: side}, -PENALTY) for row in range(len(self.supply)) for side in (1, -1)]
        self.master = Master("most", self.supply, 0, spares, exactly=True)
        self.rows: list[Row] = []
        self.columns = self.used = np.zeros(0, np.int64)
        """The bin of each of the LP's columns, or -1 for one that breaks a row; and the bins in use."""
        self.shares = np.zeros(0)
        self.priced_cuts: list[tuple[Row, float]] = []
        self.losses = np.zeros(len(tallier.alive), np.int64)
        """For each bin, how far below the bound any packing with it stays."""

    def add_rows(self, rows: Sequence[Row]) -> None:
        """Add the rows, each with a column that breaks it at a `PENALTY`."""
        if rows:
            entries = self._entries(rows, self.columns) * (self.columns >= 0)
            self.master.add_rows(entries, [row.limit / UNIT for row in rows], PENALTY)
            self.columns = np.append(self.columns, [-1] * len(rows))
            self.rows += rows

    def drop_idle_cuts(self) -> None:
        """Remove the cuts that have room to spare in the latest solution."""
        loads = (self._entries(self.rows, self.used) @ self.shares).tolist()
        idle = [
            bool(row.conflict) and load < row.limit / UNIT - IDLE
            for row, load in zip(self.rows, loads, strict=True)
        ]
        self.master.drop_rows(np.flatnonzero(idle) + len(self.supply))
        self.rows = [row for row, is_idle in zip(self.rows, idle, strict=True) if not is_idle]

    def add_bins(self, bins: Integers) -> None:
        """Add these of the tallier's bins as columns."""
        matrix = np.vstack([self.tallier.counts[:, bins], self._entries(self.rows, bins)])
        self.master.add_matrix(matrix, self.sign * (bins < self.tallier.covers))
        self.columns = np.append(self.columns, bins)

    def _entries(self, rows: Sequence[Row], bins: Integers) -> Floats:
        """The matrix of the rows' coefficients for the bins."""
        if not rows:
            return np.zeros((0, len(bins)))
        weights = np.array([weight for row in rows for weight in row.weights.values()])[:, None] / UNIT
        counted = self.tallier.count([tally for row in rows for tally in row.weights], bins)
        return np.add.reduceat(counted * weights, np.cumsum([0, *(len(row.weights) for row in rows[:-1])]))

    def solve(self, goal: int) -> int:
        """Add bins until none helps or the bound is below `goal`, and return the bound in `BIN`s."""
        while True:
            shares, prices = finish(self.master.solve())
            bound, gains = self._bound(np.clip(prices, -PENALTY, PENALTY))
            gains[self.columns[self.columns >= 0]] = 0
            better = np.flatnonzero(gains > BIN // 1000)
            if bound < goal or not len(better):
                shares = np.resize(shares, len(self.columns))
                used = (self.columns >= 0) & (shares > TOLERANCE)
                self.used = self.columns[used]
                self.shares = shares[used]
                return bound
            self.add_bins(better[least_of(-gains[better], BINS_A_ROUND)])

    def _bound(self, prices: Floats) -> tuple[int, Integers]:
        """An exact upper bound from any prices, and what each bin gains over its price.

        A packing is worth at most the rows' limits at their prices, plus its bins' gains. It has at most
        `most_bins` covers and one leftover. This also sets `priced_cuts` and `losses`.
        """
        sizes = len(self.supply)
        covers = self.tallier.covers
        whole: list[int] = np.rint(prices * PRECISION).astype(np.int64).tolist()
        self.priced_cuts = []
        weights = Counter[Tally]({Above(row, 0): UNIT * whole[row] for row in range(sizes)})
        bound = UNIT * sum(map(int.__mul__, whole, self.supply))
        for price, row in zip(whole[sizes:], self.rows, strict=True):
            if price > 0:
                if row.conflict:
                    self.priced_cuts.append((row, price / PRECISION))
                bound += price * row.limit
                for tally, weight in row.weights.items():
                    weights[tally] += price * weight
        gains = -self.tallier.priced(weights)
        gains[:covers] += self.sign * BIN
        of_cover = int(gains[:covers].max(initial=0))
        of_leftover = int(gains[covers:].max())
        self.losses = np.append(of_cover - gains[:covers], of_leftover - gains[covers:])
        return bound + self.most_bins * of_cover + of_leftover, gains
