"""Nash equilibria. A player gains by a move exactly if the new bin is fuller than the old one was."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator
from typing import NamedTuple

from sbcgame.clock import tick
from sbcgame_sbc.bins.patterns import Packing, Pattern, pattern_of, without


class Migration(NamedTuple):
    """An item of this size leaves a bin of the pattern `source` for one of the pattern `host`."""

    source: Pattern
    size: int
    host: Pattern


class _Bins:
    """A packing, with its patterns in the order of their totals."""

    def __init__(self, packing: Packing, volume: int) -> None:
        self.packing = packing.copy()
        self.volume = volume
        self.by_total = sorted((sum(pattern), pattern) for pattern in packing)

    def migrations(self) -> Iterator[Migration]:
        """One sweep from the lightest bin up. The caller carries out each move before asking for the next."""
        for total, source in self.by_total.copy():
            for size in dict.fromkeys(source):
                tick()
                while (
                    source in self.packing
                    and (host := self._fullest_host(source, size))
                    and sum(host) + size > total
                ):
                    yield Migration(source, size, host)

    def _fullest_host(self, source: Pattern, size: int) -> Pattern:
        """The fullest bin, other than the item's own, that has room for `size`; empty if there is none."""
        end = bisect_right(self.by_total, self.volume - size, key=lambda entry: entry[0])
        hosts = (host for _, host in reversed(self.by_total[max(0, end - 2) : end]))
        return next((host for host in hosts if host != source or self.packing[source] > 1), ())

    def carry_out(self, move: Migration) -> None:
        """Make the move between as many pairs of bins as allow it."""
        source, size, host = move
        if source == host:  # each move then takes two bins of this pattern
            pairs = self.packing[host] // 2
        else:
            pairs = min(self.packing[source], self.packing[host])
        changes = (
            (source, -pairs),
            (host, -pairs),
            (without(source, (size,)), pairs),
            (pattern_of([*host, size]), pairs),
        )
        for pattern, change in changes:
            if pattern and pattern not in self.packing:
                insort(self.by_total, (sum(pattern), pattern))
            self.packing[pattern] += change
            if not pattern:
                del self.packing[pattern]
            elif not self.packing[pattern]:
                del self.packing[pattern], self.by_total[bisect_left(self.by_total, (sum(pattern), pattern))]


def gainful_migration(packing: Packing, volume: int) -> Migration | None:
    """A move by which an item gains, if there is one.

    >>> from collections import Counter
    >>> gainful_migration(Counter([(2,), (1,)]), 3)
    Migration(source=(1,), size=1, host=(2,))
    """
    return next(_Bins(packing, volume).migrations(), None)


def nash_equilibrium(packing: Packing, volume: int) -> Packing:
    """Where best responses lead. None opens a bin, and each raises the sum of the totals' squares.

    >>> from collections import Counter
    >>> nash_equilibrium(Counter([(2,), (1,)]), 3)
    Counter({(2, 1): 1})
    """
    bins = _Bins(packing, volume)
    moved = True
    while moved:
        moved = False
        for move in bins.migrations():
            bins.carry_out(move)
            moved = True
    return bins.packing
