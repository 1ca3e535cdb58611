"""The optimum: cheap bounds and heuristics first, then branch-and-price."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, count
from random import Random

from sbcgame import clock
from sbcgame.anytime import Work, take_turns
from sbcgame_sbc.bins.patterns import Packing, Stock
from sbcgame_sbc.optimum.branching import Branching
from sbcgame_sbc.optimum.grouping import refine
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent, improvements
from sbcgame_sbc.optimum.local_search import local_search

# The steps that the cheap searches get before the LP starts, as loading its libraries takes a while.
WAIT_FOR_LP = 30_000
# With more items, branching without the LP's bound would only take time from the other searches.
MOST_ITEMS_WITHOUT_LP = 1000
# With more sizes the full LP is slow enough for a rounded one to be worth solving first.
MANY_SIZES = 1000


def maximum_cover(stock: Stock, volume: int) -> Iterator[tuple[Packing, int]]:
    """Ever better packings of covered bins, each with a bound on the optimum, until the two meet.

    stock: how many items there are of each whole size. volume: a whole number above zero.
    A packing counts the bins of each tuple of sizes.

    >>> from collections import Counter
    >>> list(maximum_cover(Counter({7: 2, 3: 3}), 10))[-1]
    (Counter({(7, 3): 2}), 2)
    """
    return improvements(stock, volume, exact_search)


def exact_search(incumbent: CoveringIncumbent) -> Work:
    """Let local search, the LP and plain branching take turns on the incumbent. Yields the steps spent."""
    runners = [(local_search(incumbent, Random(0)), 0, 3), (_with_lp(incumbent), WAIT_FOR_LP, 1)]
    if incumbent.stock.total() <= MOST_ITEMS_WITHOUT_LP:
        runners.append((Branching(incumbent).search(), 0, 4))
    for spent in take_turns(*runners):
        yield spent
        clock.tick(spent // 10)


def _with_lp(incumbent: CoveringIncumbent) -> Work:
    """Dive once, then let randomised dives and branch-and-price take turns."""
    # Small and easy games never get here, and so never wait for numpy and HiGHS to load.
    from sbcgame_sbc.optimum.diving import dive
    from sbcgame_sbc.optimum.lp_bound import CoveringLp

    if len(incumbent.stock) > MANY_SIZES:  # The full LP will be slow: first come close with rounded sizes.
        yield from refine(incumbent, Fraction(4, MANY_SIZES))
    rng = Random(0)
    lp = CoveringLp(incumbent.stock, incumbent.volume, incumbent.solution)
    yield from dive(incumbent, lp, rng, noise=0)
    again = chain.from_iterable(dive(incumbent, lp, rng, noise=0.3) for _ in count())
    exact = Branching(incumbent, CoveringLp(incumbent.stock, incumbent.volume, lp.columns))
    yield from take_turns((again, 0, 1), (exact.search(), 0, 1))
