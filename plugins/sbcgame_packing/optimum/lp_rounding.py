"""From LP solutions to packings: fix the bins that the LP likes best, and solve for the rest."""

from bisect import bisect_right
from collections import Counter
from random import Random

from sbcgame.anytime import Work
from sbcgame.clock import tick
from sbcgame_packing.optimum.emptying import empty_bins
from sbcgame_packing.optimum.packing_lp import PackingLp
from sbcgame_packing.optimum.standing import Standing
from sbcgame_sbc.bins.patterns import Packing, Stock, remainder, repeats, take
from sbcgame_sbc.pattern_lp.drawing import bins_to_fix

MOST_SETBACKS = 10
POLISH_PER_SIZE = 60


def round_lp(standing: Standing, lp: PackingLp, rng: Random, noise: float) -> Work:
    """Go down while the packing can still be beaten, and back up a few times. `noise` varies the way."""
    for spent in lp.solve(standing.stock, standing.bins - 1):
        standing.lift(lp.certificate.bound)
        yield spent
    stack = [(Counter[tuple[int, ...]](), bins_to_fix(lp.shares, rng, noise, noise))]
    setbacks = 0
    while stack and setbacks < MOST_SETBACKS:
        fixed, orders = stack[-1]
        drawn = _draw(remainder(standing.stock, fixed), next(orders, Counter()))
        if not drawn:
            stack.pop()
            continue
        fixed = fixed + drawn
        part = Standing(remainder(standing.stock, fixed), standing.volume)
        if part.stock and fixed.total() + part.bound < standing.bins:
            yield from lp.solve(part.stock, standing.bins - 1 - fixed.total())
            part.lift(lp.certificate.bound)
        if part.bins > part.bound and fixed.total() + part.bound < standing.bins:
            stack.append((fixed, bins_to_fix(lp.shares, rng, noise, 0)))
            budget = POLISH_PER_SIZE * len(part.stock)
            for spent in empty_bins(part, rng):
                yield spent
                if (budget := budget - spent) < 0 or part.bins == part.bound:
                    break
        else:
            setbacks += 1
        standing.offer(fixed + part.packing)
        yield 50 + 10 * len(standing.stock)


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
