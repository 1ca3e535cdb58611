"""First packings, in one pass."""

from collections import Counter

from sbcgame import clock
from sbcgame_sbc.bins.patterns import Packing, Stock, falling_sizes


def greedy_cover(stock: Stock, volume: int) -> Packing:
    """Fill each bin with the largest items that leave it uncovered, then with the smallest.

    What is left cannot cover a bin, and a bin of several items holds less than twice the volume.
    """
    packing: Packing = Counter({(size,): count for size, count in stock.items() if size >= volume})
    sizes, left = falling_sizes(stock, volume)
    first = 0
    last = len(sizes) - 1
    while True:
        clock.tick()
        need = volume
        taken: dict[int, int] = {}
        while first <= last and (copies := min(left[first], (need - 1) // sizes[first])):
            taken[first] = copies
            need -= copies * sizes[first]
            left[first] -= copies
            if not left[first]:
                first += 1
        while first <= last and need > 0:
            copies = min(left[last], -(-need // sizes[last]))
            taken[last] = taken.get(last, 0) + copies
            need -= copies * sizes[last]
            left[last] -= copies
            if not left[last]:
                last -= 1
        if need > 0:
            return packing
        # Repeat the same bin while its items last.
        again = min(left[index] // copies for index, copies in taken.items())
        pattern: list[int] = []
        for index in sorted(taken):
            pattern += [sizes[index]] * taken[index]
            left[index] -= again * taken[index]
        packing[tuple(pattern)] += 1 + again
        while first <= last and not left[first]:
            first += 1
        while first <= last and not left[last]:
            last -= 1
