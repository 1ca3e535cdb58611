"""Find the deviations of a rule without trying every pair of bins.

A pass from the heaviest bin down keeps the subset sums of the bins passed.
"""

from bisect import bisect_left, insort
from collections.abc import Collection, Iterator

from sbcgame.clock import tick
from sbcgame_sbc.bins.patterns import Packing, Pattern
from sbcgame_sbc.bins.rational_partition import RationalBins
from sbcgame_sbc.bins.subset_sum import proper_sums
from sbcgame_sbc.deviations.rules import Move, Rule, move_between

SUMS_A_BIN = 1 << 10  # a bin with more subset sums than this is tried against every other


def moves(rule: Rule, bins: RationalBins) -> Iterator[Move]:
    """One sweep from the heaviest bin down. It yields nothing exactly if the bins are stable.

    The caller must carry out each move before asking for the next.
    """
    volume = bins.volume
    heavier = _HeavierBins(rule, bins)
    # Nobody leaves an exactly covered bin, or a bin that they cover alone.
    restless = [pattern for pattern in bins.covered if sum(pattern) > volume and len(pattern) > 1]
    for pattern in sorted(restless, key=sum, reverse=True):
        sums = proper_sums(pattern, SUMS_A_BIN) if rule.any_host else set()
        while pattern in bins.covered:
            tick()
            move = move_between(rule, pattern, bins.leftover, volume)
            if rule.any_host and not move:
                move = heavier.move_with(pattern, sums)
                if not move:
                    heavier.add(pattern, sums)
            if not move:
                break
            yield move


class _Offers:
    """The totals that some bins could bring to a new bin, in order, each with the bins that offer it."""

    def __init__(self, present: Packing) -> None:
        self.present = present
        self.totals: list[int] = []
        self.owners: dict[int, list[Pattern]] = {}

    def add(self, totals: Collection[int], owner: Pattern) -> None:
        for total in totals:
            if total not in self.owners:
                insort(self.totals, total)
            self.owners.setdefault(total, []).append(owner)

    def matches(self, parts: Collection[int], volume: int, below: int) -> Iterator[tuple[int, Pattern]]:
        """For each part, the lightest cover under `below` that an offer makes with it, and whose.

        Offers of bins that are no longer present are deleted as they are met.
        """
        for part in parts:
            index = bisect_left(self.totals, volume - part)
            while index < len(self.totals) and part + self.totals[index] < below:
                owners = self.owners[self.totals[index]]
                if owners[-1] in self.present:
                    yield part + self.totals[index], owners[-1]
                    break
                owners.pop()
                if not owners:
                    del self.owners[self.totals.pop(index)]


class _HeavierBins:
    """The bins that the sweep has passed. Whatever suits the current bin's players suits theirs too."""

    def __init__(self, rule: Rule, bins: RationalBins) -> None:
        self.rule = rule
        self.bins = bins
        self.subsets = _Offers(bins.covered)
        self.singles = _Offers(bins.covered)
        self.all: list[Pattern] = []
        self.unindexed: list[Pattern] = []
        """The bins with too many subset sums to be listed among the offers."""

    def add(self, pattern: Pattern, sums: set[int]) -> None:
        """Record a bin that has been passed. `sums` are its subset sums, or empty if they are too many."""
        self.all.append(pattern)
        if not sums:
            self.unindexed.append(pattern)
            return
        self.subsets.add(sums, pattern)
        if not self.rule.group:
            self.singles.add(set(pattern), pattern)

    def move_with(self, pattern: Pattern, sums: set[int]) -> Move | None:
        """A move between this bin and a passed one, or another of its own pattern; else None."""
        for other in self._suspects(pattern, sums):
            tick()
            if other in self.bins.covered:
                move = move_between(self.rule, pattern, other, self.bins.volume)
                if move:
                    return move
        return None

    def _suspects(self, pattern: Pattern, sums: set[int]) -> Iterator[Pattern]:
        """The bins to try with this one: the best offer's, its own pattern, and the unindexed."""
        if sums:
            window = self.bins.volume, sum(pattern)
            if self.rule.group:
                matches = list(self.subsets.matches(sums, *window))
            else:  # one item of either bin joins a part of the other
                matches = list(self.subsets.matches(set(pattern), *window))
                matches += self.singles.matches(sums, *window)
            if matches:
                yield min(matches)[1]
        if self.bins.covered[pattern] > 1:
            yield pattern
        yield from reversed(self.unindexed if sums else self.all)
