"""From LP solutions to packings: fix the bins that the LP likes best, and solve for the rest."""

from collections import Counter
from random import Random

from sbcgame.anytime import Work, at_most
from sbcgame_sbc.bins.patterns import remainder
from sbcgame_sbc.packing.incumbent import PackingIncumbent
from sbcgame_sbc.packing.local_search import local_search
from sbcgame_sbc.packing.lp_bound import PackingLp
from sbcgame_sbc.pattern_lp.rounding import bins_to_fix, draw

# A dive ends after so many dead ends: a fresh dive is then likelier to succeed than more backing up.
MOST_SETBACKS = 10
# Steps of local search after each LP, for each size left. More finds packings earlier, but slows the dive.
POLISH_PER_SIZE = 60


def dive(incumbent: PackingIncumbent, lp: PackingLp, rng: Random, noise: float) -> Work:
    """Improve the incumbent: fix bins of the LP's solution, solve the LP of the rest, and repeat.

    It goes down while the incumbent can still be beaten, and backs up a few times. `noise` varies which
    bins are fixed. Only the first LP, of the whole stock, gives the incumbent a bound. Yields the steps
    spent.
    """
    for spent in lp.solve(incumbent.stock, incumbent.value - 1):
        incumbent.offer(bound=lp.certificate.bound)
        yield spent
    stack = [(Counter[tuple[int, ...]](), bins_to_fix(lp.shares, rng, noise, noise))]
    setbacks = 0
    while stack and setbacks < MOST_SETBACKS:
        fixed, orders = stack[-1]
        drawn = draw(remainder(incumbent.stock, fixed), next(orders, Counter()), covering=False)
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
