"""From LP solutions to packings: fix the bins that the LP likes best, and solve for the rest."""

from bisect import bisect_right
from collections import Counter
from random import Random

from sbcgame.anytime import Work, at_most
from sbcgame.clock import tick
from sbcgame_sbc.bins.patterns import Packing, Stock, remainder, repeats, take
from sbcgame_sbc.packing.incumbent import PackingIncumbent
from sbcgame_sbc.packing.local_search import local_search
from sbcgame_sbc.packing.lp_bound import PackingLp
from sbcgame_sbc.pattern_lp.rounding import bins_to_fix

MOST_SETBACKS = 10
POLISH_PER_SIZE = 60


def dive(incumbent: PackingIncumbent, lp: PackingLp, rng: Random, noise: float) -> Work:
    """Go down while the packing can still be beaten, and back up a few times. `noise` varies the way."""
    for spent in lp.solve(incumbent.stock, incumbent.value - 1):
        incumbent.offer(bound=lp.certificate.bound)
        yield spent
    stack = [(Counter[tuple[int, ...]](), bins_to_fix(lp.shares, rng, noise, noise))]
    setbacks = 0
    while stack and setbacks < MOST_SETBACKS:
        fixed, orders = stack[-1]
        drawn = _draw(remainder(incumbent.stock, fixed), next(orders, Counter()))
        if not drawn:
            stack.pop()
            continue
        fixed = fixed + drawn
        part = PackingIncumbent(remainder(incumbent.stock, fixed), incumbent.volume)
        if part.stock and fixed.total() + part.bound < incumbent.value:
            yield from lp.solve(part.stock, incumbent.value - 1 - fixed.total())
            part.offer(bound=lp.certificate.bound)
        if part.value > part.bound and fixed.total() + part.bound < incumbent.value:
            stack.append((fixed, bins_to_fix(lp.shares, rng, noise, 0)))
            for spent in at_most(POLISH_PER_SIZE * len(part.stock) + 1, local_search(part, rng)):
                yield spent
                if part.settled():
                    break
        else:
            setbacks += 1
        incumbent.offer(fixed + part.solution)
        yield 50 + 10 * len(incumbent.stock)


def _draw(stock: Stock, order: Packing) -> Packing:
    """Real items for the ordered bins, with the next smaller size, or none, for one that has run out."""
    packing: Packing = Counter()
    sizes = sorted(stock)
    for pattern, bins in order.items():
        while bins:
            tick()
            items = []
            for size in pattern:
                if place := bisect_right(sizes, size):
                    items.append(sizes[place - 1])
                    take(stock, (items[-1],), 1)
                    if items[-1] not in stock:
                        del sizes[place - 1]
            if not (real := tuple(items)):
                break
            more = min(bins - 1, repeats(real, stock))
            if more:
                take(stock, real, more)
                sizes = [size for size in sizes if size in stock]
            packing[real] += 1 + more
            bins -= 1 + more
    return packing
