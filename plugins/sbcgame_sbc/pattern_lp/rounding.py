"""Real items for the bins of an LP solution."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from random import Random

from sbcgame import clock
from sbcgame_sbc.bins.patterns import Packing, Pattern, Stock, pattern_of, repeats

WIDTH = 3
_NEARLY = 1e-6  # a share this close below a whole number counts as that


def draw(stock: Stock, order: Packing, *, covering: bool = True) -> Packing:
    """As many of the ordered bins as the stock allows.

    For a size that has run out, covering takes the next larger one, and packing the next smaller, or none.
    """
    left, sizes = stock.copy(), sorted(stock)
    packing: Packing = Counter()
    for pattern, bins in order.items():
        while bins > 0 and (real := (_take_larger if covering else _take_smaller)(pattern, left, sizes)):
            clock.tick()
            if (made := 1 if bins == 1 else min(bins, 1 + repeats(real, left))) > 1:
                for size in real:
                    left[size] -= made - 1
            packing[real] += made
            bins -= made
    return packing


def _take_larger(pattern: Pattern, left: Stock, sizes: list[int]) -> Pattern | None:
    """Remove one bin's items from `left`, and from `sizes` any that are found to have run out."""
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
    """What to fix next: all the whole bins if there are any, or else one of the largest shares."""
    whole = {pattern: int(share + _NEARLY) - (rng.random() < hold_back) for pattern, share in shares.items()}
    if order := +Counter(whole):
        yield order
    else:
        for pattern in sorted(shares, key=lambda pattern: -shares[pattern] - noise * rng.random())[:WIDTH]:
            yield Counter([pattern])
