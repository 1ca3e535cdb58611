"""The exact search for the fewest bins."""

from collections.abc import Generator
from itertools import chain
from typing import TYPE_CHECKING

from sbcgame.anytime import Work
from sbcgame_packing.optimum.full_bins import FullBins
from sbcgame_packing.optimum.size_bound import size_bound
from sbcgame_packing.optimum.standing import Standing
from sbcgame_sbc.bins.bin_completion import BinCompletion, Branches, favoured
from sbcgame_sbc.bins.patterns import Stock

if TYPE_CHECKING:
    from sbcgame_packing.optimum.packing_lp import PackingLp


class BinSearch(BinCompletion):
    """Reaches the bound or raises it by one, until the two meet. With an LP it is branch-and-price."""

    def __init__(self, standing: Standing, lp: "PackingLp | None" = None) -> None:
        super().__init__(sign=-1)
        self.standing, self.lp = standing, lp

    def search(self) -> Work:
        standing = self.standing
        while (wanted := standing.bound) < standing.bins:
            found = yield from self.decide(standing.stock, wanted, lambda: standing.bound == wanted)
            standing.offer(found or standing.packing)
            standing.lift(wanted + (found is None))
            yield 1

    def branches(self, stock: Stock, bins: int) -> Generator[int, None, Branches]:
        volume, certificate = self.standing.volume, None
        yield 20 + 3 * len(stock)
        if self.is_refuted(stock, bins) or size_bound(stock, volume) > bins:
            return iter(())
        if self.lp:
            yield from self.lp.solve(stock, bins, sharp=True)
            if (certificate := self.lp.certificate).bound > bins:
                return iter(())
        shares = self.lp.shares if self.lp else {}

        def candidates() -> FullBins:
            promising = certificate.promising(stock, volume, bins) if certificate else None
            return FullBins(stock, volume, bins, promising)

        def every() -> Branches:  # the table of prices is large, so it is made again only when it is needed
            yield from candidates().around(max(stock))

        if (few := (yield from self.fewest(stock, candidates().around))) is not None:
            return iter(sorted(few, key=lambda one: (-shares.get(one, 0), -sum(one), len(one))))
        return chain(favoured(shares, stock), every())
