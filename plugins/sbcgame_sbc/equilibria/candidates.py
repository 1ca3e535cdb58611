"""Every bin that a rational partition could hold, listed once. A set of them is an integer's bits."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from functools import cached_property, lru_cache
from itertools import groupby
from typing import TYPE_CHECKING

from sbcgame.clock import tick
from sbcgame.solver import ExactCover
from sbcgame_sbc.bins.patterns import Pattern, Stock
from sbcgame_sbc.bins.subset_sum import proper_sums
from sbcgame_sbc.deviations.rules import Rule
from sbcgame_sbc.equilibria.depth_first import subsets

if TYPE_CHECKING:
    from sbcgame_sbc.worst_case_bound.usable_covers import UsableCovers

# These limit the memory. A game beyond them is searched bin by bin, which is slower.
LISTED_ITEMS = 1 << 20  # in all the listed bins together
INDEX_BITS = 1 << 29  # in each index or cache of sets


class Candidates(ExactCover):
    """The minimal covers, lightest first, and the possible leftovers, heaviest first."""

    def __init__(self, covers: list[Pattern], leftovers: list[Pattern], stock: Stock, volume: int) -> None:
        self.stock = stock
        self.volume = volume
        self.covers = sorted(covers, key=sum)
        self.totals = [sum(cover) for cover in self.covers]
        self.leftovers = [*sorted(leftovers, key=sum, reverse=True), ()]
        super().__init__(self.covers, stock)
        cached = lru_cache(INDEX_BITS // (len(covers) + 1000))
        self.conflicts = cached(self._conflicts)
        self._tempted = cached(self._tempted_by)

    @cached_property
    def by_weight(self) -> "UsableCovers":
        """The test that rules out covers by weight. It loads the LP solver, so it is made late."""
        from sbcgame_sbc.worst_case_bound.usable_covers import UsableCovers

        return UsableCovers(self.covers, self.stock)

    def at_least(self, total: int) -> int:
        """The covers of at least this total. They are sorted, so these are the high bits."""
        return self.everything & -1 << bisect_left(self.totals, total)

    def _conflicts(self, rule: Rule, pattern: Pattern) -> int:
        """The covers that cannot stand beside this cover or leftover: see `rules.move_between`."""
        total = sum(pattern)
        if not pattern or (total >= self.volume and not rule.any_host):
            return 0
        if not rule.firing:
            return self._tempted(total, rule.group, self.volume + pattern[-1])
        below = total if total >= self.volume else 2 * self.volume
        found = 0
        for kept in proper_sums(pattern) | {total}:
            found |= self._tempted(kept, rule.group, below)
        if rule.any_host and not rule.group:
            for mover in pattern:
                found |= self._tempted(mover, True, below)
        return found

    def _tempted_by(self, part: int, group: bool, below: int) -> int:
        """The covers with one item, or a group, that gains by making a cover below a total with `part`."""
        offers, offered_by = self._groups if group else self._singles
        found = 0
        for offer in offers[bisect_left(offers, self.volume - part) : bisect_right(offers, below - part - 1)]:
            tick()
            found |= offered_by[offer] & self.at_least(part + offer + 1)
        return found

    @cached_property
    def _singles(self) -> tuple[list[int], dict[int, int]]:
        """The sizes that occur in covers, rising, and for each the set of covers that have it."""
        offered_by = {size: covers[0] for size, covers in self.more_than.items() if covers[0]}
        return sorted(offered_by), offered_by

    @cached_property
    def _groups(self) -> tuple[list[int], dict[int, int]]:
        """The totals of covers' proper parts, rising, and for each the set of covers that have it."""
        offered_by: defaultdict[int, int] = defaultdict(int)
        for group in self.leftovers[:-1]:  # every proper part of a minimal cover is uncovered
            tick()
            covers = self.everything
            for size, run in groupby(group):
                covers &= self.more_than[size][len(list(run)) - 1]
            offered_by[sum(group)] |= covers
        return sorted(offered_by), offered_by


def list_candidates(stock: Stock, volume: int) -> Candidates | None:
    """The stock's minimal covers and possible leftovers; None if they are too many to keep."""
    covers: list[Pattern] = []
    leftovers: list[Pattern] = []
    listed = 0
    for pattern in subsets(stock, volume - 1):
        if sum(pattern) >= volume:
            covers.append(pattern)
        else:
            leftovers.append(pattern)
        listed += len(pattern)
        if listed > LISTED_ITEMS or len(covers) * min(volume, len(leftovers)) > INDEX_BITS:
            return None
    return Candidates(covers, leftovers, stock, volume)
