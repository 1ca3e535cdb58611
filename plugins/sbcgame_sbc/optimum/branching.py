"""The exact search for the most covered bins."""

from collections.abc import Generator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

from sbcgame_sbc.bins.bin_completion import BinCompletion, Branches, favoured
from sbcgame_sbc.bins.patterns import Pattern, Stock
from sbcgame_sbc.optimum.completions import Completions
from sbcgame_sbc.optimum.counting_bound import counting_bound
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent

if TYPE_CHECKING:
    from sbcgame_sbc.optimum.lp_bound import CoveringLp


class Branching(BinCompletion):
    """With an LP it is branch-and-price."""

    def __init__(self, incumbent: CoveringIncumbent, lp: "CoveringLp | None" = None) -> None:
        super().__init__(incumbent)
        self.lp = lp

    def branches(self, stock: Stock, bins: int) -> Generator[int, None, Branches]:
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
            sharp, lean = (solution.affordable(bins, look_ahead=ahead) for ahead in (True, False))
        around = partial(Completions(stock, volume, bins, bitsets=True).around, affordable=sharp)
        if (few := (yield from self.fewest(stock, around))) is not None:
            return iter(sorted(few, key=lambda one: (-shares.get(one, 0), sum(one), len(one))))
        # The table of prices and the bitsets are too large to keep for every level of the tree.
        every = Completions(stock, volume, bins, bitsets=False).around(max(stock), lean)
        return chain(favoured(shares, stock), every)
