"""How few bins a rational partition can cover: weigh the items so that no bin is heavy.

If no minimal cover weighs more than 1, the covered bins number at least the total weight, less that of the
heaviest possible leftover. An LP may propose the weights, which are checked in integers.
"""

from bisect import bisect_right
from typing import NamedTuple

from sbcgame_sbc.bins.patterns import Stock, total_size

ONE = 1 << 32  # a whole bin, in fixed point


class Weights(NamedTuple):
    """Whole weights for the items, with limits on what one bin can weigh."""

    of_size: dict[int, int]
    """For each size below the volume, at most ONE * size / volume."""
    cover: int
    """At least ONE, and at least the weight of every minimal cover."""
    leftover: int
    """At least the weight of every uncovered bin."""


def fewest_bins(
    stock: Stock, volume: int, weights: Weights | None = None, *, pairs_meet: bool = False
) -> int:
    """A lower bound on the covered bins of any rational partition, by these weights or by simple ones.

    With `pairs_meet`, two items that make an exact cover leave their bins for it unless one of them is in
    an exact bin already, as under FNE(III) and stronger concepts.
    """
    if total_size(stock) < volume:
        return 0
    of_size, cover, leftover = weights or _shares(stock, volume)
    alone = sum(count for size, count in stock.items() if size >= volume)
    total = sum(weight * stock[size] for size, weight in of_size.items())
    if pairs_meet:
        # In an exact bin an item may count as its full part of the volume.
        extra = {size: (cover * size // volume - weight) * stock[size] for size, weight in of_size.items()}
        total += sum(min(extra[size], extra.get(volume - size, 0)) for size in extra if 2 * size < volume)
    return max(alone - (leftover - total) // cover, alone, 1)


def _shares(stock: Stock, volume: int) -> Weights:
    """Each item weighs its share of the heaviest minimal cover that could hold it."""
    sizes = sorted(size for size in stock if size < volume)
    heaviest = {}
    for size in sizes:
        # A minimal cover is uncovered without its smallest item. Among three or more, that fits beside ours.
        fitting = bisect_right(sizes, min(size, volume - 1 - size))
        heaviest[size] = max(volume, size + sizes[-1])
        if fitting:
            heaviest[size] = max(heaviest[size], volume - 1 + sizes[fitting - 1])
    leftover = ONE * (volume - 1) // min(heaviest.values(), default=volume)
    return Weights({size: ONE * size // total for size, total in heaviest.items()}, ONE, leftover)
