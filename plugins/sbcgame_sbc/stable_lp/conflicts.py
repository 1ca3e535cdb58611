"""The deviations that a fractional packing leaves open, each as conditions that cannot all hold.

Under SNE, the items of a cover cannot all lie in bins above its level. Where one player moves, a bin that
lures an item from above some level cannot be used while such an item lies there, in another bin.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import compress
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbcgame_sbc.deviations.rules import RULES
from sbcgame_sbc.pattern_lp.column_generation import Floats
from sbcgame_sbc.stable_lp.bin_counts import Above, Luring, Tallier, Tally
from sbcgame_sbc.stable_lp.bin_table import BinTable, Integers

Facts: TypeAlias = Mapping[Tally, tuple[int, int]]
"""The least and the most that the branching has left for some tallies."""

UNLIMITED = 1 << 30  # the `most` of a tally that no branching has limited
TRACE = 1e-4  # a smaller fraction in the LP's solution counts as zero
# These limit the cuts of one round: more make fewer rounds, but a larger LP.
CANDIDATES = 500  # the clearest conflicts that are looked at
CONFLICTS_A_SIZE = 3  # how many of those chosen may involve one size


class Condition(NamedTuple):
    """The tally is `least` or more. It cannot pass `most`."""

    tally: Tally
    least: int
    most: int


Conflict: TypeAlias = tuple[Condition, ...]
"""Conditions that together allow a deviation, so that no equilibrium meets them all."""


class Threats:
    """The deviations that a concept allows, in the table's terms.

    `cells` describes the covers whose items may come from any bins: all of them under `sne`, and pairs
    under a rule with any host. `lures` is the table's `lures` for a rule, and None under `sne`.
    """

    def __init__(self, table: BinTable, concept: str) -> None:
        self.table = table
        self.cells = table.cells[:, : table.covers]
        self.lures: NDArray[np.int32] | None = None
        rule = RULES.get(concept)
        if rule:
            most_items = 2 if rule.any_host else 0
            pairs = table.counts[:, : table.covers].sum(axis=0) <= most_items
            self.cells = self.cells[:2, pairs]
            self.lures = table.lures(rule)


class Ranges:
    """For each size and level, the least and the most items above it, given stability and the facts.

    `possible` is false if the facts are seen to allow no equilibrium.
    """

    def __init__(self, threats: Threats, facts: Facts) -> None:
        """Start from the facts, and lower each `most` that would complete a sure deviation."""
        self.threats = threats
        self.facts = facts
        self.table = threats.table
        rows, copies, levels = self.table.shape
        self.least = np.zeros((rows, levels), int)
        self.most = self.table.supply[:, None].repeat(levels, axis=1)
        for tally, (least, most) in facts.items():
            if isinstance(tally, Above):
                self.least[tally] = least
                self.most[tally] = min(most, self.most[tally])
        # What lies above a level also lies above every lower one.
        self.least = np.maximum.accumulate(self.least[:, ::-1], axis=1)[:, ::-1]
        self._copies = np.arange(copies)[:, None]
        # Where all of a cover's conditions but one are sure, that one must fail.
        unsure = (self.least[:, None] < self._copies).take(threats.cells)
        open_ones = unsure.sum(axis=0)
        row, count, level = np.unravel_index(threats.cells[unsure & (open_ones == 1)], self.table.shape)
        np.minimum.at(self.most, (row, level), count - 1)
        self.most = np.minimum.accumulate(self.most, axis=1)
        self.possible = bool(open_ones.all() and (self.least <= self.most).all())

    def of(self, tally: Tally) -> tuple[int, int]:
        """The least and the most that the tally can be in this branch."""
        if isinstance(tally, Above):
            return self.least.item(tally), self.most.item(tally)
        if isinstance(tally, Luring):
            most = self.most.item(tally.row, 1)  # a bin that lures is above the lightest level
        else:
            counts = self.table.counts[:, tally.column]
            most = int((self.table.supply[counts > 0] // counts[counts > 0]).min())
        least, known = self.facts.get(tally, (0, most))
        return least, min(most, known)

    def allowed(self, bins: Integers) -> Integers:
        """Those of the bins that break no limit and lure no sure mover, all by themselves."""
        table = self.table
        lures = self.threats.lures
        # The roll is there because a bin lies above the level below its own.
        too_many = np.roll(self.most, 1, axis=1)[:, None] < self._copies
        bins = bins[~too_many.take(table.cells.take(bins, axis=1)).any(axis=0)]
        if lures is not None:
            for row in np.flatnonzero(self.least[:, 1]).tolist():
                bins = bins[self.least[row].take(lures[row].take(bins)) <= table.counts[row].take(bins)]
        return bins

    def conflicts(self, tallier: Tallier, bins: Integers, shares: Floats) -> list[tuple[float, Conflict]]:
        """Some conflicts whose conditions all hold in part, without those that are sure, the clearest first.

        Each comes with its doubt: how far its conditions fall short of the truth, in all.
        """
        shape = self.table.shape
        cells = self.threats.cells
        above = (tallier.counts[:, bins] * shares) @ (tallier.levels[bins, None] > np.arange(shape[2]))
        reach = self.most[:, None] - self._copies + 1
        truth = np.where(reach > 0, (above[:, None] - self._copies + 1) / np.maximum(reach, 1), 0)
        doubt = np.where(self.least[:, None] >= self._copies, 0, np.where(truth > TRACE, 1 - truth, np.inf))
        doubts = doubt.take(cells).sum(axis=0)
        found: list[tuple[float, list[tuple[Tally, int]]]] = []
        clearest = _clearest(doubts)
        places = np.array(np.unravel_index(cells[:, clearest].T, shape))
        for at in _varied(places[0].tolist(), places[1].tolist()):
            conditions = zip(*places[:, at].tolist(), strict=True)
            found.append(
                (doubts[clearest[at]], [(Above(row, level), count) for row, count, level in conditions])
            )
        if self.threats.lures is not None:
            found += self._lured(tallier, bins, shares, doubt)
        return [(its, self._unsure(conditions)) for its, conditions in found]

    def _unsure(self, conditions: list[tuple[Tally, int]]) -> Conflict:
        """The conflict of these (tally, least) conditions, less those that are sure to hold."""
        ranged = ((tally, least, *self.of(tally)) for tally, least in conditions)
        return tuple(Condition(tally, least, most) for tally, least, sure, most in ranged if sure < least)

    def _lured(
        self, tallier: Tallier, bins: Integers, shares: Floats, doubt: Floats
    ) -> Iterator[tuple[float, list[tuple[Tally, int]]]]:
        """Yield conflicts between an item above a level and a bin that lures it, each after its doubt.

        The luring bins are counted by their items of one size, the anchor: the size that lies most in such
        bins.
        """
        lures = tallier.lures[:, bins]
        counts = tallier.counts[:, bins]
        movers, hosts = np.nonzero((lures < self.table.top) & (counts < self.table.supply[:, None]))
        levels = lures[movers, hosts]
        held = counts[movers, hosts]
        hopeful = np.flatnonzero(doubt[movers, held + 1, levels] < np.inf)
        movers, levels, held = np.unique(np.array([movers, levels, held])[:, hopeful], axis=1)
        luring = (lures[movers] <= levels[:, None]) & (counts[movers] <= held[:, None])
        truths = luring @ (counts * shares).T / np.maximum(self.most[:, 1], 1)
        doubts = 1 - truths.max(axis=1) + doubt[movers, held + 1, levels]
        clearest = _clearest(doubts)
        anchors = truths.argmax(axis=1)
        pairs = np.array([movers, anchors + len(counts)]).T[clearest].tolist()
        for at in clearest[_varied(pairs, [[1, 1]] * len(pairs))].tolist():
            mover = movers.item(at)
            level = levels.item(at)
            copies = held.item(at)
            host = Luring(anchors.item(at), level, mover, copies)
            yield doubts[at], [(host, 1), (Above(mover, level), copies + 1)]


def _clearest(doubts: Floats) -> Integers:
    """The places of the smallest finite doubts, at most `CANDIDATES` of them, smallest first."""
    finite = np.flatnonzero(doubts < np.inf)
    few = finite[least_of(doubts[finite], CANDIDATES)]
    return few[doubts[few].argsort(kind="stable")]


def _varied(rows: list[list[int]], copies: list[list[int]]) -> list[int]:
    """The places of the first conflicts that involve no size too often.

    Similar ones would not move the LP. Conflict i involves those of `rows[i]` whose `copies[i]` are not zero.
    """
    uses: defaultdict[int, int] = defaultdict(int)
    chosen = []
    for at, involved in enumerate(map(list, map(compress, rows, copies))):
        if all(uses[row] < CONFLICTS_A_SIZE for row in involved):
            chosen.append(at)
            for row in involved:
                uses[row] += 1
    return chosen


def least_of(values: Floats | Integers, count: int) -> Integers:
    """The places of the `count` least values, in no order."""
    return np.argpartition(values, count)[:count] if len(values) > count else np.arange(len(values))
