"""From LP solutions to packings: fix the bins that the LP likes best, and solve for the rest."""

from collections import Counter
from collections.abc import Iterator
from random import Random

from sbcgame.anytime import Work
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock, remainder
from sbcgame_sbc.optimum.greedy import greedy_cover
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent
from sbcgame_sbc.optimum.local_search import local_search
from sbcgame_sbc.optimum.lp_bound import CoveringLp, Solution
from sbcgame_sbc.pattern_lp.rounding import bins_to_fix, draw

# A dive ends after so many dead ends: a fresh dive is then likelier to succeed than more backing up.
MOST_SETBACKS = 10
# Steps of local search after each LP, for each size left. More finds packings earlier, but slows the dive.
POLISH_PER_SIZE = 30


def dive(incumbent: CoveringIncumbent, relaxation: CoveringLp, rng: Random, noise: float) -> Work:
    """Improve the incumbent: fix bins of the LP's solution, solve the LP of the rest, and repeat.

    It goes down while the incumbent can still be beaten, and backs up a few times. `noise` varies which
    bins are fixed. Only the first LP, of the whole stock, gives the incumbent a bound. Yields the steps
    spent.
    """

    def watch(solution: Solution) -> None:
        incumbent.offer(bound=solution.bound)
        if sum(solution.shares.values()) > incumbent.value + len(solution.shares) / 4:
            incumbent.offer(_rounded(incumbent.stock, incumbent.volume, solution.shares))

    stack: list[tuple[Packing, Iterator[Packing]]] = [(Counter(), iter([Counter()]))]
    setbacks = 0
    while stack and setbacks < MOST_SETBACKS:
        fixed, orders = stack[-1]
        order = next(orders, None)
        if order is None:
            stack.pop()
            continue
        drawn = draw(remainder(incumbent.stock, fixed), order)
        fixed = fixed + drawn
        rest = remainder(incumbent.stock, fixed)
        incumbent.offer(fixed)
        yield 50 + 3 * len(incumbent.stock)
        solution = yield from relaxation.solve(
            rest, incumbent.value + 1 - fixed.total(), None if fixed else watch
        )
        if solution.bound + fixed.total() <= incumbent.value or (order and not drawn):
            setbacks += 1
            continue
        stack.append((fixed, bins_to_fix(solution.shares, rng, noise, 0 if fixed else noise)))
        yield from _polish(incumbent, fixed, rest, solution, rng)


def _rounded(stock: Stock, volume: int, shares: dict[Pattern, float]) -> Packing:
    """Round an LP solution: its whole bins, those with over half a share, then a greedy rest."""
    packing = draw(stock, Counter({pattern: int(share) for pattern, share in shares.items()}))
    halves = [pattern for pattern in shares if shares[pattern] % 1 > 0.5]
    packing += draw(remainder(stock, packing), Counter(sorted(halves, key=lambda half: -(shares[half] % 1))))
    return packing + greedy_cover(remainder(stock, packing), volume)


def _polish(
    incumbent: CoveringIncumbent, fixed: Packing, rest: Stock, solution: Solution, rng: Random
) -> Work:
    """A short local search among the items not yet fixed, from the rounded LP solution."""
    part = CoveringIncumbent(rest, incumbent.volume)
    part.offer(_rounded(rest, incumbent.volume, solution.shares))
    budget = POLISH_PER_SIZE * len(rest)
    search = local_search(part, rng)
    while budget > 0 and part.value < solution.bound:
        spent = next(search)
        budget -= spent
        yield spent
    incumbent.offer(fixed + part.solution)
    yield 15 * len(rest)
