"""Local search: bins trade items with a pool until the pool can cover one more."""

from collections import Counter
from collections.abc import Callable
from random import Random

from sbcgame import clock
from sbcgame.anytime import Work
from sbcgame_sbc.bins.patterns import Pattern, pattern_of, remainder, stock_of
from sbcgame_sbc.optimum.record import Record

MOST_BINS = 2000
WIDEST_BITSET = 1 << 17
MOST_BITS = 1 << 28
MANY_ITEMS = 100

OPEN_BINS = 2
KICKS = 0.02


def light_cover(items: list[int], volume: int) -> tuple[Pattern, list[int]] | None:
    """A covered bin that favours the earlier items, and the items left.

    It is a lightest one, unless the items are many or the volume must be cut into a grid to fit a bitset.
    """
    start = 0
    if len(items) > MANY_ITEMS:
        reserve = 4 * max(items)
        while volume > reserve and start < len(items):
            volume -= items[start]
            start += 1
    taken, items, rest = items[:start], items[start:], []
    unit = -(-volume // min(WIDEST_BITSET, MOST_BITS // (len(items) + 1) + 1))
    widths = items if unit == 1 else [size // unit for size in items]
    full = -(-volume // unit)
    sums, reached, mask = [], 1, (1 << 2 * full) - 1
    for width in reversed(widths):
        sums.append(reached)
        reached |= (reached << width) & mask
    if not (covers := reached >> full):
        return None
    need = full + (covers & -covers).bit_length() - 1
    for size, width, later in zip(items, widths, reversed(sums), strict=True):
        if 0 < width <= need and later >> (need - width) & 1:
            taken.append(size)
            need -= width
        else:
            rest.append(size)
    return pattern_of(taken), rest


def exchange(record: Record, rng: Random) -> Work:
    """Improve the record for ever, starting afresh from any packing that another search puts there."""
    while True:
        yield from _improve(record, rng.random)


def _improve(record: Record, random: Callable[[], float]) -> Work:
    volume, known = record.volume, record.bins
    wasteful = sorted(record.packing, key=sum, reverse=True)[:MOST_BINS]
    each = known if known <= MOST_BINS else MOST_BINS // len(wasteful)
    bins = [pattern for pattern in wasteful for _ in range(min(each, record.packing[pattern]))]
    aside = record.packing - Counter(bins)
    pool = list(remainder(record.stock, record.packing).elements())
    wanted, item_cost = len(bins) + 1, 1 + min(volume, WIDEST_BITSET) / 4000
    yield 3 * len(record.stock) + 2 * len(record.packing)
    while record.bins == known:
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
                record.offer(packing)
                wanted, known = len(bins) + 1, record.bins
                spent += 20 + len(packing) // 2
                break
        yield int(spent)


def _trade(bins: list[Pattern], pool: list[int], volume: int, random: Callable[[], float]) -> list[int]:
    """Refill one bin from its own items and the pool's, and return the new pool."""
    if not bins:
        return sorted(pool, key=lambda _: random())
    place, other = int(random() * len(bins)), int(random() * len(bins))
    if sum(bins[other]) > sum(bins[place]):
        place = other
    held = bins[place]
    if random() < KICKS and (found := light_cover(pool, volume)):  # The only move that can add waste.
        bins[place] = found[0]
        return [*found[1], *held]
    # Small items fit anywhere, so it often pays to keep them in the pool.
    large_first = random() < 0.5
    items = sorted([*pool, *held], key=lambda size: -size * int(random() * 1024) if large_first else random())
    if (found := light_cover(items, volume)) and sum(found[0]) <= sum(held):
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
