"""One equilibrium of any of the eight concepts, from a given packing or a good one."""

from collections import Counter

from sbcgame_sbc.algorithms.ffd_lpt import nash_packing
from sbcgame_sbc.algorithms.improvement import settle
from sbcgame_sbc.algorithms.subset_sum_sne import strong_packing
from sbcgame_sbc.bins.patterns import Packing, Stock, covered_bins, stock_of, total_size
from sbcgame_sbc.deviations.rules import RULES, any_bins_meet
from sbcgame_sbc.equilibria.greedy_starts import largest_with_smallest, three_classes

STRONG_STEPS = 4_000_000  # the estimated work up to which a strong equilibrium serves as a start
MANY_ITEMS = 10_000  # beyond this, moves between all pairs of bins take far longer than a strong equilibrium


def stabilise(concept: str, packing: Packing, volume: int) -> Packing:
    """An equilibrium near the packing. Only a strong one may cover fewer bins."""
    if concept == "ne":
        return nash_packing(packing, volume)
    if concept in RULES:
        return settle(RULES[concept], packing, volume)
    exact = Counter({pattern: copies for pattern, copies in packing.items() if sum(pattern) == volume})
    return exact + strong_packing(stock_of(packing - exact), volume)


def good_equilibrium(concept: str, stock: Stock, volume: int, progress: Packing | None = None) -> Packing:
    """An equilibrium that tends to cover many bins, found without a search.

    It is the better of two greedy packings, stabilised. A strong equilibrium takes that packing's place
    where it is affordable and about as good. `progress` keeps the work on it from one call to the next.
    """
    if concept == "sne":
        return strong_packing(stock, volume, progress=progress)
    starts = largest_with_smallest(stock, volume), three_classes(stock, volume)
    start = max(starts, key=lambda packing: covered_bins(packing, volume))
    covered = covered_bins(start, volume)
    if any_bins_meet(concept) and stock.total() > MANY_ITEMS:
        if strong_is_affordable(stock, volume, 100 * STRONG_STEPS):
            strong = strong_packing(stock, volume, progress=progress)
            if 20 * covered_bins(strong, volume) >= 19 * covered:  # 5 % fewer bins are worth the time saved
                return strong
    elif 200 * covered < 199 * (total_size(stock) // volume) and strong_is_affordable(stock, volume):
        # The greedy packing is over 0.5 % short of the bound by size, so there may be something to gain.
        strong = strong_packing(stock, volume, progress=progress)
        if covered_bins(strong, volume) >= covered:
            start = strong
    return stabilise(concept, start, volume)


def strong_is_affordable(stock: Stock, volume: int, steps: int = STRONG_STEPS) -> bool:
    """Whether a strong equilibrium is estimated to take at most so many steps.

    It has about as many patterns as sizes, and each takes a bitset or a search that meets in the middle.
    """
    by_bitset = len(stock) * (1 + volume // 5000)
    by_halves = 10 << min(stock.total() // 2, 64)
    return len(stock) * min(by_bitset, by_halves) <= steps
