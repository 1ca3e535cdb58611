"""The optimum: cheap bounds and heuristics first, then branch-and-price."""

from collections.abc import Iterator
from itertools import chain, count
from random import Random

from sbcgame import clock
from sbcgame.anytime import Work, take_turns
from sbcgame_sbc.bins.patterns import Packing
from sbcgame_sbc.packing.branching import Branching
from sbcgame_sbc.packing.incumbent import PackingIncumbent
from sbcgame_sbc.packing.local_search import local_search

# The steps that the cheap searches get before the LP starts, as loading its libraries takes a while.
WAIT_FOR_LP = 20_000
# Beyond these, branching without the LP, and the LP itself, would only take time from the local search.
MOST_ITEMS_WITHOUT_LP = 1000
MOST_SIZES_IN_LP = 20_000


def fewer_bins(incumbent: PackingIncumbent) -> Iterator[tuple[Packing, int]]:
    """The best packing and bound, and each better pair, until the two meet.

    >>> from collections import Counter
    >>> from sbcgame_sbc.packing import PackingIncumbent
    >>> list(fewer_bins(PackingIncumbent(Counter({2: 2, 1: 2}), 3)))
    [(Counter({(2, 1): 2}), 2)]
    """
    for _ in incumbent.improvements(exact_search(incumbent)):
        clock.report(f"{incumbent.value} bins, at least {incumbent.bound}")
        yield incumbent.solution, incumbent.bound


def exact_search(incumbent: PackingIncumbent) -> Work:
    """Let local search, the LP and plain branching take turns on the incumbent. Yields the steps spent."""
    clock.tick()
    runners = [(local_search(incumbent, Random(0)), 0, 3)]
    if len(incumbent.stock) <= MOST_SIZES_IN_LP:
        runners.append((_with_lp(incumbent), WAIT_FOR_LP, 1))
    if incumbent.stock.total() <= MOST_ITEMS_WITHOUT_LP:
        runners.append((Branching(incumbent).search(), 0, 8))
    for spent in take_turns(*runners):
        yield spent
        clock.tick(spent // 10)


def _with_lp(incumbent: PackingIncumbent) -> Work:
    """Dive once, then let randomised dives and branch-and-price take turns."""
    # Small and easy games never get here, and so never wait for numpy and HiGHS to load.
    from sbcgame_sbc.packing.diving import dive
    from sbcgame_sbc.packing.lp_bound import PackingLp

    rng = Random(0)
    lp = PackingLp(incumbent.stock, incumbent.volume, incumbent.solution)
    yield from dive(incumbent, lp, rng, noise=0)
    again = chain.from_iterable(dive(incumbent, lp, rng, noise=0.3) for _ in count())
    exact = Branching(incumbent, PackingLp(incumbent.stock, incumbent.volume, lp.columns))
    yield from take_turns((again, 0, 1), (exact.search(), 0, 1))
