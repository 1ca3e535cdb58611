"""The exact search for the fewest bins.

A search for T bins drops a bin that wastes too much, that costs less than P - (T - 1) K at the prices of
`lp_bound`, or that is dominated; see `completions`.
"""

from collections.abc import Generator
from typing import TYPE_CHECKING

from sbcgame_sbc.bins.bin_completion import BinCompletion, Branches
from sbcgame_sbc.bins.patterns import Stock
from sbcgame_sbc.packing.completions import Completions
from sbcgame_sbc.packing.counting_bound import counting_bound

if TYPE_CHECKING:
    from sbcgame_sbc.packing.lp_bound import PackingLp  # noqa: F401


class Branching(BinCompletion["PackingLp"]):
    """Bin completion for packing. With an LP it is branch-and-price."""

    def branches(self, stock: Stock, bins: int) -> Generator[int, None, Branches]:
        """Return the bins to try next, or none if a bound shows that the stock does not fit in `bins`."""
        volume = self.incumbent.volume
        certificate = None
        yield 20 + 3 * len(stock)
        if self.is_refuted(stock, bins) or counting_bound(stock, volume) > bins:
            return iter(())
        if self.lp:
            yield from self.lp.solve(stock, bins, sharp=True)
            certificate = self.lp.certificate
            if certificate.bound > bins:
                return iter(())
        shares = self.lp.shares if self.lp else {}

        def candidates() -> Completions:
            promising = certificate.promising(stock, volume, bins) if certificate else None
            return Completions(stock, volume, bins, promising)

        # The table of prices is large, so it is made again only when it is needed.
        return (
            yield from self.ordered(stock, shares, candidates().around, lambda at: candidates().around(at))
        )
