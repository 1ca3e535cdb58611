"""A rational partition that is being worked on."""

from collections import Counter
from itertools import chain

from sbcgame.clock import tick
from sbcgame_sbc.bins.filling import largest_first
from sbcgame_sbc.bins.patterns import Packing, Pattern, first_cover, pattern_of, stock_of


class RationalBins:
    """A rational packing that can be changed: minimal covered bins, and a leftover, which may be empty."""

    def __init__(self, packing: Packing, volume: int) -> None:
        self.volume = volume
        self.covered: Packing = Counter()
        self.leftover: Pattern = ()
        self.add(packing)

    def add(self, packing: Packing) -> list[Pattern]:
        """Add any bins, and return the covered patterns that this makes. No covered bin is lost.

        These are steps 1 and 2 of FFD-LPT: each covered bin sheds its smallest items until it is minimal,
        and FFD packs them together with the items of the uncovered bins.
        """
        made = []
        loose = Counter([self.leftover])
        for pattern, copies in packing.items():
            tick()
            kept = first_cover(pattern, self.volume) if sum(pattern) >= self.volume else ()
            if kept:
                self.covered[kept] += copies
                made.append(kept)
            shed = pattern[len(kept) :]
            if shed:
                loose[shed] += copies
        if loose.total() == 1:  # nothing came loose but the old leftover
            return made
        if sum(sum(pattern) * copies for pattern, copies in loose.items()) < self.volume:
            self.leftover = pattern_of(chain.from_iterable(loose.elements()))
            return made
        self.leftover = ()
        for pattern, copies in largest_first(stock_of(loose), self.volume).items():
            if sum(pattern) < self.volume:
                self.leftover = pattern
            else:
                self.covered[pattern] += copies
                made.append(pattern)
        return made

    def remove(self, pattern: Pattern, copies: int = 1) -> None:
        """Take out so many covered bins of this pattern. Any other pattern is taken to be the leftover."""
        if pattern not in self.covered:
            self.leftover = ()
        elif self.covered[pattern] > copies:
            self.covered[pattern] -= copies
        else:
            self.covered.pop(pattern)

    def packing(self) -> Packing:
        return self.covered + Counter([self.leftover] if self.leftover else [])
