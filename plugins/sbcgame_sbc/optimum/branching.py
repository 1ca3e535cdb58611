"""The exact search for the most covered bins.

A search for T bins drops a branch for three reasons only, all tested in integers:

- A bound shows that the remaining items cannot cover enough bins. Stocks that failed are remembered.
- The bin wastes more size than can be spared, or costs more than P - (T - 1) K; see `lp_bound`.
- The bin is dominated; see `completions`.
"""

from collections.abc import Generator
from functools import partial
from typing import TYPE_CHECKING

from sbcgame_sbc.bins.bin_completion import BinCompletion, Branches
from sbcgame_sbc.bins.patterns import Pattern, Stock
from sbcgame_sbc.optimum.completions import Completions
from sbcgame_sbc.optimum.counting_bound import counting_bound

if TYPE_CHECKING:
    from sbcgame_sbc.optimum.lp_bound import CoveringLp  # noqa: F401


class Branching(BinCompletion["CoveringLp"]):
    """Bin completion for covering. With an LP it is branch-and-price."""

    def branches(self, stock: Stock, bins: int) -> Generator[int, None, Branches]:
        """Return the covered bins to try next; none if a bound shows that `bins` are too many."""
        volume = self.incumbent.volume
        yield 20 + 2 * len(stock)
        if self.is_refuted(stock, bins) or counting_bound(stock, volume) < bins:
            return iter(())
        shares: dict[Pattern, float] = {}
        sharp = lean = None
        if self.lp:
            solution = yield from self.lp.solve(stock, bins)
            if solution.bound < bins:
                return iter(())
            shares = solution.shares
            sharp = solution.affordable(bins, look_ahead=True)
            lean = solution.affordable(bins, look_ahead=False)
        around = partial(Completions(stock, volume, bins, bitsets=True).around, affordable=sharp)

        def every(anchor: int) -> Branches:  # prices and bitsets are too large to keep for every level
            return Completions(stock, volume, bins, bitsets=False).around(anchor, lean)

        return (yield from self.ordered(stock, shares, around, every))
