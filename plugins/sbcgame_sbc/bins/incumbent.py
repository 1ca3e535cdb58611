"""The best packing and bound so far, which all the searches of one stock share."""

from collections import Counter

from sbcgame.anytime import Incumbent
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock

# A local search works on at most this many bins, so that its steps stay cheap in a huge game.
_MOST_BINS = 2000


class BinIncumbent(Incumbent[Packing, int]):
    """The best packing found for a stock, and the tightest bound proven on its number of bins.

    That number is to rise in covering and to fall in packing.
    """

    solution: Packing
    bound: int

    def __init__(self, stock: Stock, volume: int, start: Packing, bound: int, *, rising: bool) -> None:
        self.stock = stock
        self.volume = volume
        super().__init__(start, bound, rising=rising)

    def value_of(self, solution: Packing) -> int:
        return solution.total()

    def most_wasteful(self) -> tuple[list[Pattern], Packing]:
        """The bins for a local search to work on, the most wasteful first, and those that it leaves aside."""
        patterns = sorted(self.solution, key=sum, reverse=self.rising)[:_MOST_BINS]
        each = self.value if self.value <= _MOST_BINS else _MOST_BINS // len(patterns)
        bins = [pattern for pattern in patterns for _ in range(min(each, self.solution[pattern]))]
        return bins, self.solution - Counter(bins)
