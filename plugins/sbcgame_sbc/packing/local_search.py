"""Local search: empty three bins into a pool, and let the others trade with it until it fits in two."""

from collections import Counter
from collections.abc import Callable
from random import Random

from sbcgame.anytime import Work
from sbcgame.clock import tick
from sbcgame_sbc.bins.patterns import Pattern, pattern_of, without
from sbcgame_sbc.bins.subset_sum import WIDEST_BITSET, light_cover
from sbcgame_sbc.packing.incumbent import PackingIncumbent

# The share of trades that may add waste. They leave local optima, and undo progress.
KICKS = 0.02


def local_search(incumbent: PackingIncumbent, rng: Random) -> Work:
    """Save one bin after another, starting afresh from any packing that another search finds."""
    while incumbent.value > 2:
        yield from _improve(incumbent, rng.random)


def _improve(incumbent: PackingIncumbent, random: Callable[[], float]) -> Work:
    """Pool the three emptiest bins, and trade until the pool fits in two or another search saves a bin."""
    volume = incumbent.volume
    known = incumbent.value
    bins, aside = incumbent.most_wasteful()
    pool = [size for pattern in bins[:3] for size in pattern]
    bins = bins[3:]
    item_cost = 1 + min(volume, WIDEST_BITSET) / 4000
    yield 3 * len(incumbent.solution)
    while incumbent.value == known:
        tick()
        if sum(pool) <= 2 * volume:
            full, rest = _fill(pool, volume)
            if sum(rest) <= volume:
                nonempty = [pattern for pattern in (*bins, full, pattern_of(rest)) if pattern]
                incumbent.offer(aside + Counter(nonempty))
        if bins:
            pool = _trade(bins, pool, volume, random)
        yield int(10 + 2 * len(pool) * item_cost)


def _fill(items: list[int], volume: int) -> tuple[Pattern, list[int]]:
    """Split the items into a bin that is as full as `light_cover` can make it, and the rest.

    The rest is a light cover of the items' excess over the volume, and favours the earlier items.
    """
    excess = sum(items) - volume
    if excess <= 0:
        return pattern_of(items), []
    large = sorted(size for size in items if size >= excess)
    found = light_cover([size for size in items if size < excess], excess)
    if large and not (found and sum(found[0]) <= large[0]):
        return without(pattern_of(items), (large[0],)), large[:1]
    rest, kept = found or (items, [])
    return pattern_of(kept + large), list(rest)


def _trade(bins: list[Pattern], pool: list[int], volume: int, random: Callable[[], float]) -> list[int]:
    """Refill one bin from its own items and the pool's, and return the new pool."""
    place = min((int(random() * len(bins)) for _ in range(2)), key=lambda place: sum(bins[place]))
    held = bins[place]
    if random() < KICKS:  # the only move that can add waste
        bins[place], pool = _fill(sorted(pool, key=lambda _: random()), volume)
        return [*pool, *held]
    # Small items fit anywhere, so it often pays to keep them in the pool.
    if random() < 0.5:
        items = sorted([*pool, *held], key=lambda size: size * int(random() * 1024))
    else:
        items = sorted([*pool, *held], key=lambda _: random())
    full, rest = _fill(items, volume)
    if sum(full) < sum(held):
        return pool
    bins[place] = full
    return rest
