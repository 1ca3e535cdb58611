"""The best packing and bound so far, which all the searches for the optimum share."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextvars import Context
from itertools import chain

from sbcgame import clock
from sbcgame.anytime import Work
from sbcgame_sbc.bins.filling import in_turn
from sbcgame_sbc.bins.patterns import Packing, Stock, total_size
from sbcgame_sbc.optimum.counting_bound import counting_bound
from sbcgame_sbc.optimum.first_covers import greedy_cover
from sbcgame_sbc.optimum.sure_bins import sure_bins

VERY_MANY_SIZES = 50_000


class Record:
    """The best packing and the least bound so far, for items that are all smaller than the volume."""

    def __init__(self, stock: Stock, volume: int) -> None:
        self.stock, self.volume = stock, volume
        self.packing = greedy_cover(stock, volume)
        self.bins = self.packing.total()
        self.bound = counting_bound(stock, volume)

    def offer(self, packing: Packing) -> None:
        if packing.total() > self.bins:
            self.packing, self.bins = packing, packing.total()

    def cap(self, bound: int) -> None:
        self.bound = min(self.bound, bound)


def improvements(
    stock: Stock, volume: int, search: Callable[[Record], Work]
) -> Iterator[tuple[Packing, int]]:
    """The first packing and bound, and each better pair, until the two meet or the search ends."""
    best: Packing = Counter()
    bins, bound = -1, total_size(stock) // volume

    def announced() -> tuple[Packing, int]:
        clock.report(f"{bins} bins, at most {bound}")
        return best, bound

    if rough := len(stock) > VERY_MANY_SIZES:  # Even sorting them takes a while.
        best = in_turn(stock.elements(), volume)
        if sum(last := next(reversed(best))) < volume:
            del best[last]
        bins = best.total()
        yield announced()
        if bins == bound:
            return
    # An empty context has no time limit, so there is always one answer.
    sure, record = _start(stock, volume) if rough else Context().run(_start, stock, volume)
    extra = sure.total()
    for _ in chain([0], search(record)):
        if extra + record.bins > bins or extra + record.bound < bound:
            if extra + record.bins > bins:
                best, bins = record.packing.copy(), extra + record.bins
                best.update(sure)
            bound = extra + record.bound
            yield announced()
        if bins == bound:
            return
        clock.tick()


def _start(stock: Stock, volume: int) -> tuple[Packing, Record]:
    sure, rest = sure_bins(stock, volume)
    return sure, Record(rest, volume)
