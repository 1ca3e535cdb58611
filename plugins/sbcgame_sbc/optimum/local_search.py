"""Local search: bins trade items with a pool until the pool can cover one more."""

from collections import Counter
from collections.abc import Callable
from random import Random

from sbcgame import clock
from sbcgame.anytime import Work
from sbcgame_sbc.bins.patterns import Pattern, remainder, stock_of
from sbcgame_sbc.bins.subset_sum import WIDEST_BITSET, light_cover
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent

# The bins that the pool must cover at once. More give the trades more choice, but make success rarer.
OPEN_BINS = 2
# The share of trades that may add waste. They leave local optima, and undo progress.
KICKS = 0.02


def local_search(incumbent: CoveringIncumbent, rng: Random) -> Work:
    """Improve the incumbent for ever, starting afresh from any packing that another search puts there."""
    while True:
        yield from _improve(incumbent, rng.random)


def _improve(incumbent: CoveringIncumbent, random: Callable[[], float]) -> Work:
    """Offer the incumbent one more bin after another, until another search improves it.

    Yields the steps spent. The pool holds the unused items and those of a few bins broken up at random.
    Trades make the other bins lighter, and so the pool heavier, until it covers those few bins and one more.
    """
    volume = incumbent.volume
    known = incumbent.value
    bins, aside = incumbent.most_wasteful()
    pool = list(remainder(incumbent.stock, incumbent.solution).elements())
    wanted = len(bins) + 1
    item_cost = 1 + min(volume, WIDEST_BITSET) / 4000
    yield 3 * len(incumbent.stock) + 2 * len(incumbent.solution)
    while incumbent.value == known:
        while bins and len(bins) >= wanted - OPEN_BINS:
            pool += bins.pop(int(random() * len(bins)))
        spent = 0.0
        while spent < 200:
            clock.tick()
            pool = _trade(bins, pool, volume, random)
            more = _covers(pool, volume, wanted - len(bins))
            spent += 10 + len(pool) * item_cost * (1 + len(more))
            if len(bins) + len(more) >= wanted:
                pool = list((Counter(pool) - stock_of(Counter(more))).elements())
                bins += more
                packing = aside.copy()
                packing.update(bins)
                incumbent.offer(packing)
                wanted = len(bins) + 1
                known = incumbent.value
                spent += 20 + len(packing) // 2
                break
        yield int(spent)


def _trade(bins: list[Pattern], pool: list[int], volume: int, random: Callable[[], float]) -> list[int]:
    """Refill one bin from its own items and the pool's, and return the new pool."""
    if not bins:
        return sorted(pool, key=lambda _: random())
    # Of two random bins, take the more wasteful.
    place = int(random() * len(bins))
    other = int(random() * len(bins))
    if sum(bins[other]) > sum(bins[place]):
        place = other
    held = bins[place]
    if random() < KICKS and (found := light_cover(pool, volume)):  # The only move that can add waste.
        bins[place] = found[0]
        return [*found[1], *held]
    # Small items fit anywhere, so it often pays to keep them in the pool.
    if random() < 0.5:
        items = sorted([*pool, *held], key=lambda size: -size * int(random() * 1024))
    else:
        items = sorted([*pool, *held], key=lambda _: random())
    found = light_cover(items, volume)
    if found and sum(found[0]) <= sum(held):
        bins[place], pool = found
    return pool


def _covers(pool: list[int], volume: int, wanted: int) -> list[Pattern]:
    """Light covers from the pool, one after another, while there is enough left to reach `wanted`."""
    covers: list[Pattern] = []
    while sum(pool) >= (wanted - len(covers)) * volume and (found := light_cover(pool, volume)):
        clock.tick()
        covers.append(found[0])
        pool = found[1]
    return covers
