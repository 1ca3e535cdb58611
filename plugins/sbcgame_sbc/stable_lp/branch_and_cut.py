"""The search: solve the LP, add the conflicts that it breaks, and branch on the condition that costs most."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from sbcgame_sbc.bins.patterns import Packing, covered_bins, repeats, take, total_size, with_leftover
from sbcgame_sbc.deviations.checking import is_stable
from sbcgame_sbc.stable_lp.bin_counts import Luring, Tallier, Tally, Uses
from sbcgame_sbc.stable_lp.bin_table import BinTable, Integers
from sbcgame_sbc.stable_lp.conflicts import TRACE, UNLIMITED, Conflict, Facts, Ranges, Threats, least_of
from sbcgame_sbc.stable_lp.cut_lp import BIN, CutLp, Row, rows_for

# Rounds of cuts before branching. The root gets more, as its cuts serve every branch.
ROUNDS_AT_ROOT = 12
ROUNDS = 2
# The unused bins that a child's LP starts with: more save rounds of pricing, but make a larger LP.
BINS_HANDED_DOWN = 200
CUTTING_DOUBT = 0.85
"""A conflict is broken below a doubt of 1, but only well below is it worth a row."""


class _Branch(NamedTuple):
    """A node of the search: its limits on tallies, the columns still possible, and inherited cuts."""

    facts: Facts
    alive: Integers
    cuts: list[Row]
    start: Integers
    """The table's columns that its LP starts with."""


class BranchAndCut:
    """Equilibria with few covered bins (`sign` -1) or many (1). A search cut short can be taken up again.

    `settle` turns any packing into an equilibrium nearby.
    """

    def __init__(
        self, table: BinTable, concept: str, sign: int, settle: Callable[[Packing], Packing]
    ) -> None:
        self.table = table
        self.concept = concept
        self.sign = sign
        self.settle = settle
        self.threats = Threats(table, concept)
        self._root = _Branch({}, np.arange(len(table.levels)), [], np.zeros(0, np.int64))
        self._stacks: dict[int, list[_Branch]] = {}

    def reach(self, bins: int) -> Packing | None:
        """An equilibrium that covers so many bins or goes beyond; None if there is none."""
        stack = self._stacks.setdefault(bins, [self._root])
        while stack:
            found = self._explore(stack[-1] if stack[-1].facts else self._root, bins)
            if not isinstance(found, list):
                return found
            stack[-1:] = found
        return None

    def _explore(self, branch: _Branch, bins: int) -> Packing | list[_Branch]:
        """Return an equilibrium that reaches `bins`, or the branches that replace this one.

        An empty list means that the branch holds no such equilibrium. It solves the LP with some rounds of
        cuts, tries the rounded solution, drops the bins that the bound rules out, and splits on one tally.
        """
        table = self.table
        facts = branch.facts
        goal = self.sign * bins * BIN
        ranges = Ranges(self.threats, facts)
        alive = ranges.allowed(branch.alive)
        if not ranges.possible or alive.max(initial=-1) < table.covers:
            return []
        tallier = Tallier(table, self.threats.lures, alive)
        most_bins = bins if self.sign < 0 else total_size(table.stock) // table.volume
        lp = CutLp(tallier, self.sign, most_bins)
        lp.add_rows([*rows_for(facts), *branch.cuts])
        lp.add_bins(np.flatnonzero(np.isin(alive, branch.start, kind="table")))
        rounds = ROUNDS if facts else ROUNDS_AT_ROOT
        for rounds_left in range(rounds, -1, -1):
            bound = lp.solve(goal)
            cuts = [row for row, _ in lp.priced_cuts]
            start = alive[np.append(lp.used, least_of(lp.losses, BINS_HANDED_DOWN))]
            if not facts:  # these cuts hold for any number of bins
                self._root = self._root._replace(cuts=cuts, start=start)
            if bound < goal:
                return []
            conflicts = ranges.conflicts(tallier, lp.used, lp.shares)
            if not all(conflict for _, conflict in conflicts):
                return []  # all the conditions of some conflict are sure to hold
            broken = [Row.against(conflict) for doubt, conflict in conflicts if doubt < CUTTING_DOUBT]
            if not broken or not rounds_left:
                break
            lp.drop_idle_cuts()
            lp.add_rows(broken)
        shares = sorted(zip(lp.shares.tolist(), alive[lp.used].tolist(), strict=True), reverse=True)
        rounded = self._packing((column, int(share + 0.6)) for share, column in shares)
        for packing in rounded, self.settle(rounded):
            if self._attains(packing, bins):
                return packing
        alive = alive[lp.losses <= bound - goal]
        covers = alive[alive < table.covers]
        split = self._dearest(lp, ranges, [conflict for _, conflict in conflicts])
        if not split:
            split = self._open_cover(ranges, shares, covers)
        if not split:  # the count of every cover is fixed, so only one packing is left
            packing = self._packing((cover, ranges.of(Uses(cover))[0]) for cover in covers.tolist())
            return packing if self._attains(packing, bins) else []
        tally, count = split
        least, most = facts.get(tally, (0, UNLIMITED))
        sides = [(count, most), (least, count - 1)]
        # The last is searched first. More of a cover leads to a packing soonest.
        if isinstance(tally, Uses):
            sides.reverse()
        return [_Branch({**facts, tally: side}, alive, cuts, start) for side in sides]

    def _dearest(self, lp: CutLp, ranges: Ranges, conflicts: list[Conflict]) -> tuple[Tally, int] | None:
        """The condition "tally >= count" to branch on; None if no open conflict offers one.

        It prefers conditions that the LP's solution makes half true, in conflicts whose rows have high
        prices.
        """
        if not conflicts:
            return None
        priced = [(row.conflict, price) for row, price in lp.priced_cuts]
        priced += [(conflict, TRACE) for conflict in conflicts]
        weighed = [(condition, price) for conflict, price in priced for condition in conflict]
        values = lp.tallier.count([condition.tally for condition, _ in weighed], lp.used) @ lp.shares
        scores: defaultdict[tuple[Tally, int], float] = defaultdict(float)
        for ((tally, count, _), price), value in zip(weighed, values.tolist(), strict=True):
            least, most = ranges.of(tally)
            if not least < count <= most:
                continue
            truth = (value - count + 1) / (most - count + 1)
            if truth > TRACE:
                # A size's level, or the leftover, decides far more than the company of one item does.
                reach = 0.01 if isinstance(tally, Luring) and tally.row < len(self.table.sizes) else 1
                scores[tally, count] += reach * price * (truth * (1 - truth) + 0.01)
        return max(scores, key=scores.__getitem__, default=None)

    def _open_cover(
        self, ranges: Ranges, shares: list[tuple[float, int]], covers: Integers
    ) -> tuple[Tally, int] | None:
        """A condition "this cover is used `count` times or more"; None if every count is fixed.

        It prefers the cover whose share is nearest below a whole number.
        """
        nearest = sorted(shares, key=lambda one: -((one[0] + TRACE) % 1))
        for share, cover in chain(nearest, zip(repeat(0), covers.tolist())):
            least, most = ranges.of(Uses(cover))
            if cover < self.table.covers and least < most:
                return Uses(cover), min(max(int(share + 1 - TRACE), least + 1), most)
        return None

    def _packing(self, wanted: Iterable[tuple[int, int]]) -> Packing:
        """The wanted (column, count) covers, as far as the items last, and one bin of the rest."""
        stock = self.table.stock.copy()
        covers: Packing = Counter()
        for column, count in wanted:
            if not count or column >= self.table.covers:
                continue
            pattern = self.table.pattern(column)
            count = min(count, repeats(pattern, stock))
            if count:
                covers[pattern] = take(stock, pattern, count)
        return with_leftover(covers, stock)

    def _attains(self, packing: Packing, bins: int) -> bool:
        """Whether the packing is an equilibrium that covers `bins`, or does still better."""
        enough = self.sign * covered_bins(packing, self.table.volume) >= self.sign * bins
        return enough and is_stable(self.concept, packing, self.table.volume)
