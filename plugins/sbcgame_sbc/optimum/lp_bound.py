"""The LP of covered bins, and the exact bound that its prices give.

Give each item any price of zero or more. If all items together cost P, and every covered bin at least K > 0,
then at most P // K bins can be covered. HiGHS only suggests the prices. They are rounded to integers, and P
and K are computed in integers from the true sizes, so an error in the LP can weaken a bound but never make it
false. For a large volume K comes from the search in `pricing`, whose table rounds sizes up, which can only
make bins look cheaper. If that search is cut short, the table's lower figure stands in for K.
"""

from collections.abc import Callable, Generator, Iterable

import attrs
import numpy as np

from sbcgame.solver.master import TOLERANCE
from sbcgame_sbc.bins.patterns import Pattern, Stock
from sbcgame_sbc.optimum.completions import Affordable
from sbcgame_sbc.optimum.counting_bound import counting_bound
from sbcgame_sbc.optimum.pricing import BIN_PRICE, CheapestCovers
from sbcgame_sbc.pattern_lp.column_generation import Floats, PatternLp, Quote

# How often the pricing may be made more thorough. Each step doubles its table.
HIGHEST_CARE = 4
# An unfinished pricing that finds fewer bins than this is repeated with more care.
FEW_BARGAINS = 15


@attrs.define
class Solution:
    """An exact bound, the LP's bins of each pattern, and prices at which no bin costs less than `least`."""

    bound: int
    shares: dict[Pattern, float] = attrs.Factory(dict)
    pricer: CheapestCovers | None = None
    least: int = 0

    def affordable(self, bins: int, *, look_ahead: bool) -> Affordable | None:
        """A test of whether a partly filled bin is cheap enough to be one of `bins`; None without prices.

        The other bins cost `least` or more each, which limits the price of this one. With `look_ahead` the
        test also counts the least that completing the bin can cost.
        """
        pricer = self.pricer
        if pricer is None:
            return None
        purse = pricer.total - (bins - 1) * self.least
        prices = pricer.prices
        if look_ahead:
            return lambda items, need: pricer.floor(items, need) <= purse
        return lambda items, _: sum(prices[size] for size in items) <= purse


class CoveringLp(PatternLp):
    """The LP of a stock or of any part of it. Columns and basis last from one part to the next."""

    def __init__(self, stock: Stock, volume: int, patterns: Iterable[Pattern]) -> None:
        super().__init__("most", stock)
        self.volume = volume
        self.add(patterns)

    def solve(
        self, stock: Stock, wanted: int, watch: Callable[[Solution], None] | None = None
    ) -> Generator[int, None, Solution]:
        """Bound the bins that `stock` can cover, by column generation. Yields the steps spent.

        It stops once the bound is below `wanted`, or the LP's value shows that it cannot fall further.
        `watch` sees the solution after each pricing.
        """
        solution = Solution(counting_bound(stock, self.volume))
        if solution.bound < max(1, wanted):
            return solution
        yield self.restrict(stock)
        by_size = np.array([size / self.volume for size in self.rows])
        tightest = float(by_size @ self.counts)
        care = 0

        def quote(point: Floats) -> Quote:
            """Find cheap bins at these prices, and keep the prices if their bound is the tightest so far."""
            nonlocal tightest, care
            point = np.minimum(point, 1)
            centre = None
            prices = dict(zip(self.rows, np.ceil(point * BIN_PRICE).astype(int).tolist(), strict=True))
            pricer = CheapestCovers(stock, self.volume, prices, care)
            patterns, least = pricer.bargains()
            if least and pricer.total / least < tightest:
                centre = point * (BIN_PRICE / least)
                tightest = pricer.total / least
                solution.bound = min(solution.bound, pricer.total // least)
                solution.pricer = pricer
                solution.least = least
            solution.shares = self.shares
            if watch:
                watch(solution)
            if solution.bound < wanted:
                return Quote([], pricer.spent)
            hasty = least < pricer.cheapest and len(patterns) < FEW_BARGAINS and care < HIGHEST_CARE
            if hasty:
                care += 1
            return Quote(patterns, pricer.spent, centre, again=hasty)

        def settled() -> bool:
            return solution.bound < wanted or self.value + TOLERANCE >= solution.bound

        yield from self.generate(by_size, quote, settled)
        solution.shares = self.shares
        return solution
