"""The exact search for the most covered bins."""

from collections.abc import Generator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

from sbcgame.anytime import Work
from sbcgame_sbc.bins.bin_completion import BinCompletion, Branches, favoured
from sbcgame_sbc.bins.patterns import Pattern, Stock
from sbcgame_sbc.optimum.completions import Completions
from sbcgame_sbc.optimum.counting_bound import counting_bound
from sbcgame_sbc.optimum.record import Record

if TYPE_CHECKING:
    from sbcgame_sbc.optimum.lp_bound import CoveringLp


class Branching(BinCompletion):
    """Reaches the record's bound or lowers it by one, until the two meet. With an LP: branch-and-price."""

    def __init__(self, record: Record, lp: "CoveringLp | None" = None) -> None:
        super().__init__(sign=1)
        self.record, self.lp = record, lp

    def search(self) -> Work:
        record = self.record
        while record.bins < (wanted := record.bound):
            if found := (yield from self.decide(record.stock, wanted, lambda: record.bound == wanted)):
                record.offer(found)
            else:
                record.cap(wanted - 1)
            yield 1

    def branches(self, stock: Stock, bins: int) -> Generator[int, None, Branches]:
        volume = self.record.volume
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
