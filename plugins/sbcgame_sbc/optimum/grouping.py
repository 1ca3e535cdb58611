"""One pass of the approximation scheme: group the large items, solve the LP, and fill up with the others.

The module `scheme` gives the steps, and what each can lose.
"""

from collections import Counter
from fractions import Fraction
from math import ceil

from sbcgame import clock
from sbcgame.anytime import Work
from sbcgame_sbc.bins.patterns import Packing, Stock, pattern_of, remainder
from sbcgame_sbc.optimum.greedy import greedy_cover
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent
from sbcgame_sbc.pattern_lp.rounding import draw

# The precision δ of the first pass. A coarser one has a smaller LP, but seldom beats the greedy start.
COARSEST = Fraction(1, 8)


def refine(incumbent: CoveringIncumbent, finest: Fraction) -> Work:
    """Passes of twice the precision each, down to `finest`. A coarse one is cheap and often enough."""
    delta = max(COARSEST, finest)
    while True:
        yield from round_and_solve(incumbent, delta)
        if delta == finest:
            return
        if delta * incumbent.value < 2:
            # Once each item is a group of its own, the passes in between would all be the same.
            delta = finest
        else:
            delta = max(delta / 2, finest)


def round_and_solve(incumbent: CoveringIncumbent, delta: Fraction) -> Work:
    """Cover (1 - 5δ/2) OPT - 2/δ² - 7 bins or more, and bound OPT by the same LP with sizes rounded up."""
    from sbcgame_sbc.optimum.grouped_lp import GroupedLp

    items = sorted(incumbent.stock.elements(), reverse=True)
    clock.tick()
    cut = ceil(incumbent.bound / delta)
    large = items[:cut]
    medium = items[cut : cut + incumbent.bound]
    small = items[cut + incumbent.bound :]
    group = max(1, ceil(delta * incumbent.value))
    error = Fraction(group, 2)
    yield len(items)
    down: Stock = Counter()  # each large item rounded down to the smallest of its group
    up: Stock = Counter()
    for start in range(0, len(large), group):
        clock.tick()
        members = large[start : start + group]
        down[members[-1]] += len(members)
        up[members[0]] += len(members)
    order, most = yield from GroupedLp(down, sum(small), incumbent.volume).solve(error)
    packing = fill(order, Counter(large), medium, small, incumbent.volume)
    if packing.total() < most - error - len(down) - 2:
        raise ArithmeticError("HiGHS did not solve the rounded LP accurately enough for the guarantee")
    incumbent.offer(packing + greedy_cover(remainder(incumbent.stock, packing), incumbent.volume))
    yield 5 * len(items)
    _, bound = yield from GroupedLp(up, sum(medium) + sum(small), incumbent.volume).solve(error)
    incumbent.offer(bound=bound)
    yield 1


def fill(order: Packing, large: Stock, medium: list[int], small: list[int], volume: int) -> Packing:
    """Make the ordered bins, with the small items for sand and a medium one for what they leave open.

    A bin takes small items only while they fit in its gap, so it uses no more sand than the LP gave it.
    """
    starts = draw(large, order)
    starts[()] = order[()]
    packing: Packing = Counter()
    medium = medium.copy()
    small = small[::-1]
    for start in sorted(starts.elements(), key=sum, reverse=True):
        clock.tick()
        items = list(start)
        gap = volume - sum(start)
        while small and small[-1] <= gap:
            gap -= small[-1]
            items.append(small.pop())
        if gap > 0 and medium:
            gap -= medium[-1]
            items.append(medium.pop())
        if gap <= 0:
            packing[pattern_of(items)] += 1
    return packing
