"""Real items for the bins of an LP solution."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from random import Random

from sbcgame import clock
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock, pattern_of, repeats

# How many fractional bins a dive tries at one level, before it backs up further.
WIDTH = 3
_NEARLY = 1e-6  # a share this close below a whole number counts as that


def draw(stock: Stock, order: Packing, *, covering: bool = True) -> Packing:
    """As many of the ordered bins as the stock allows.

    For a size that has run out, covering takes the next larger one, and packing the next smaller, or none.
    """
    left = stock.copy()
    sizes = sorted(stock)
    take_bin = _take_larger if covering else _take_smaller
    packing: Packing = Counter()
    for pattern, bins in order.items():
        while bins > 0 and (real := take_bin(pattern, left, sizes)):
            clock.tick()
            made = 1
            if bins > 1:
                made = min(bins, 1 + repeats(real, left))
            if made > 1:
                for size in real:
                    left[size] -= made - 1
            packing[real] += made
            bins -= made
    return packing


def _take_larger(pattern: Pattern, left: Stock, sizes: list[int]) -> Pattern | None:
    """For each size of the pattern, take from `left` the smallest item that is at least as large.

    If one is lacking, nothing is taken and the result is None. Sizes found to have run out leave `sizes`.
    """
    taken: list[int] = []
    for size in pattern:
        index = bisect_left(sizes, size)
        while index < len(sizes) and not left[sizes[index]]:
            del sizes[index]
        if index == len(sizes):
            left.update(taken)
            sizes[:] = sorted({*sizes, *taken})
            return None
        taken.append(sizes[index])
        left[sizes[index]] -= 1
    return pattern_of(taken)


def _take_smaller(pattern: Pattern, left: Stock, sizes: list[int]) -> Pattern:
    """Take from `left`, for each size of the pattern, the largest item no larger, if any, and return them."""
    taken = []
    for size in pattern:
        while (place := bisect_right(sizes, size)) and not left[sizes[place - 1]]:
            del sizes[place - 1]
        if place:
            taken.append(sizes[place - 1])
            left[taken[-1]] -= 1
    return tuple(taken)


def bins_to_fix(
    shares: dict[Pattern, float], rng: Random, noise: float, hold_back: float
) -> Iterator[Packing]:
    """Yield what a dive may fix next: all the LP's whole bins, or else each of its largest shares.

    For variety, each pattern gives one bin less with probability `hold_back`, and `noise` blurs the order
    of the shares.
    """
    order: Packing = Counter()
    for pattern, share in shares.items():
        bins = int(share + _NEARLY)
        if rng.random() < hold_back:
            bins -= 1
        if bins > 0:
            order[pattern] = bins
    if order:
        yield order
    else:
        for pattern in sorted(shares, key=lambda pattern: -shares[pattern] - noise * rng.random())[:WIDTH]:
            yield Counter([pattern])
