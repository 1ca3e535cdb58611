"""The optimum: cheap bounds and heuristics first, then branch-and-price."""

from collections.abc import Iterator
from itertools import chain, count
from random import Random

from sbcgame import clock
from sbcgame.anytime import Work, take_turns
from sbcgame_packing.optimum.bin_search import BinSearch
from sbcgame_packing.optimum.emptying import empty_bins
from sbcgame_packing.optimum.standing import Standing
from sbcgame_sbc.bins.patterns import Packing

WAIT_FOR_LP = 20_000
MOST_ITEMS_WITHOUT_LP = 1000
MOST_SIZES_IN_LP = 20_000


def fewer_bins(standing: Standing) -> Iterator[tuple[Packing, int]]:
    """The standing packing and bound, and each better pair, until the two meet."""
    told = None
    for _ in chain([0], _searches(standing), [0]):
        if told != (standing.bins, standing.bound):
            told = standing.bins, standing.bound
            clock.report(f"{standing.bins} bins, at least {standing.bound}")
            yield standing.packing, standing.bound
        if standing.bins == standing.bound:
            return
        clock.tick()


def _searches(standing: Standing) -> Work:
    runners = [(empty_bins(standing, Random(0)), 0, 3)]
    if len(standing.stock) <= MOST_SIZES_IN_LP:
        runners.append((_with_lp(standing), WAIT_FOR_LP, 1))
    if standing.stock.total() <= MOST_ITEMS_WITHOUT_LP:
        runners.append((BinSearch(standing).search(), 0, 8))
    yield from take_turns(*runners)


def _with_lp(standing: Standing) -> Work:
    # Small and easy games never get here, and so never wait for numpy and HiGHS to load.
    from sbcgame_packing.optimum.lp_rounding import round_lp
    from sbcgame_packing.optimum.packing_lp import PackingLp

    rng, lp = Random(0), PackingLp(standing.stock, standing.volume, standing.packing)
    yield from round_lp(standing, lp, rng, noise=0)
    again = chain.from_iterable(round_lp(standing, lp, rng, noise=0.3) for _ in count())
    exact = BinSearch(standing, PackingLp(standing.stock, standing.volume, lp.columns))
    yield from take_turns((again, 0, 1), (exact.search(), 0, 1))
