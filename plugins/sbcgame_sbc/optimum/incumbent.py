"""The first packing and bound, and the better ones that a search for the optimum reaches."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextvars import Context
from itertools import chain

from sbcgame import clock
from sbcgame.anytime import Work
from sbcgame_sbc.bins.filling import in_turn
from sbcgame_sbc.bins.incumbent import BinIncumbent
from sbcgame_sbc.bins.patterns import Packing, Stock, total_size
from sbcgame_sbc.optimum.counting_bound import counting_bound
from sbcgame_sbc.optimum.greedy import greedy_cover
from sbcgame_sbc.optimum.sure_bins import sure_bins

# With more sizes even the greedy start may outlast a time limit, so a cruder packing is announced first.
VERY_MANY_SIZES = 50_000


class CoveringIncumbent(BinIncumbent):
    """The best covering found so far, starting from the greedy one. All items must be below the volume."""

    def __init__(self, stock: Stock, volume: int) -> None:
        super().__init__(
            stock, volume, greedy_cover(stock, volume), counting_bound(stock, volume), rising=True
        )


def improvements(
    stock: Stock, volume: int, search: Callable[[CoveringIncumbent], Work]
) -> Iterator[tuple[Packing, int]]:
    """Yield a first packing and upper bound, and each better pair, until the two meet or `search` ends.

    The bins that some optimum is sure to have are set aside, and `search` works on the other items.
    """
    best: Packing = Counter()
    bins = -1
    bound = total_size(stock) // volume

    def announced() -> tuple[Packing, int]:
        clock.report(f"{bins} bins, at most {bound}")
        return best, bound

    if len(stock) > VERY_MANY_SIZES:  # Even sorting them takes a while.
        best = in_turn(stock.elements(), volume)
        last = next(reversed(best))
        if sum(last) < volume:
            del best[last]
        bins = best.total()
        yield announced()
        if bins == bound:
            return
        sure, incumbent = _start(stock, volume)
    else:
        # An empty context has no time limit, so there is always one answer.
        sure, incumbent = Context().run(_start, stock, volume)
    extra = sure.total()
    for _ in chain([0], search(incumbent)):
        if extra + incumbent.value > bins or extra + incumbent.bound < bound:
            if extra + incumbent.value > bins:
                best = incumbent.solution.copy()
                bins = extra + incumbent.value
                best.update(sure)
            bound = extra + incumbent.bound
            yield announced()
        if bins == bound:
            return
        clock.tick()


def _start(stock: Stock, volume: int) -> tuple[Packing, CoveringIncumbent]:
    """The bins that can be set aside at no loss, and a first incumbent for the other items."""
    sure, rest = sure_bins(stock, volume)
    return sure, CoveringIncumbent(rest, volume)
