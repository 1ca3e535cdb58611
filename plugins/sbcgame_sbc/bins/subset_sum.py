"""The lightest cover: the subset-sum problem behind the strong and the fireable equilibria.

A *bitset* is an integer whose bit t says that some of the items add up to t. Adding an item is a shift and
an or. A *lot* is several items of one size, taken together; see `patterns.lots`.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from itertools import accumulate
from operator import mul

from sbcgame.clock import tick
from sbcgame_sbc.bins.patterns import Pattern, Stock, lots, pattern_of

# These trade time against memory in `lightest_cover`. None changes the total that it finds.
BITSET_BITS = 1 << 30  # what all the bitsets of one call may hold together
TABLE_SUMS = 1 << 20  # the longest table of the small items' sums
FIRST_STEPS = 50  # of the first, short search, and as many again for each 25 sizes
BITS_A_STEP = 10_000  # shifting this many bits takes about as long as one step of the search

# These trade the lightness of `light_cover`'s bin against its time.
WIDEST_BITSET = 1 << 17  # a larger volume is cut into a grid of this many cells
MOST_BITS = 1 << 28  # the cells times the items
MANY_ITEMS = 100  # with more, the bin is mostly filled greedily

SumTable = dict[int, tuple[int, int]]
"""Each sum of some items, with the size and the number of the items that were added last to reach it."""


def lightest_cover(stock: Stock, target: int, floor: int = 0, below: int | None = None) -> Pattern | None:
    """The items of least total that reach the positive `target`, or None if that total is not `below`.

    The caller vouches that no cover is lighter than `floor`. Ties tend to go to large items.
    A short search settles most calls. After it comes a bitset where that is cheap, and else longer
    searches that meet a growing table of the small items' sums in the middle.
    """
    sizes = sorted(stock)
    counts = [stock[size] for size in sizes]
    totals = [0, *accumulate(map(mul, sizes, counts))]
    if totals[-1] < target:
        return None
    # Taking the smallest items until they cover gives a first upper limit.
    last = bisect_left(totals, target) - 1
    smallest_first = totals[last] + _round_up(target - totals[last], sizes[last])
    if below is None or below > smallest_first:
        below = smallest_first + 1
    floor = _round_up(max(floor, target), math.gcd(*sizes))
    if floor >= below:
        return None

    bits = below * sum(map(int.bit_length, counts))
    steps = FIRST_STEPS * (len(sizes) + 25) // 25
    table_limit = 1
    while True:
        limit = steps if table_limit < TABLE_SUMS else math.inf
        cover, finished = _search(sizes, counts[:], totals, target, floor, below, table_limit, limit)
        if finished:
            return cover
        if cover:
            below = sum(cover) + 1
        steps *= 8
        if bits <= min(BITSET_BITS, steps * BITS_A_STEP):
            return _by_bitset(stock, reversed(sizes), floor, below)
        table_limit = min(steps, TABLE_SUMS)


def light_cover(items: list[int], volume: int) -> tuple[Pattern, list[int]] | None:
    """A covered bin that favours the earlier items, and the items left; None if no cover is found.

    It is a lightest one, unless the items are many or the volume must be cut into a grid to fit a bitset.
    """
    start = 0
    if len(items) > MANY_ITEMS:
        reserve = 4 * max(items)
        while volume > reserve and start < len(items):
            volume -= items[start]
            start += 1
    taken = items[:start]
    items = items[start:]
    rest = []
    # Sizes are rounded down to the grid and the volume up, so what covers on the grid truly covers.
    unit = -(-volume // min(WIDEST_BITSET, MOST_BITS // (len(items) + 1) + 1))
    widths = items if unit == 1 else [size // unit for size in items]
    full = -(-volume // unit)
    sums = []
    reached = 1
    mask = (1 << 2 * full) - 1
    for width in reversed(widths):
        sums.append(reached)
        reached |= (reached << width) & mask
    covers = reached >> full
    if not covers:
        return None
    need = full + (covers & -covers).bit_length() - 1  # the lowest set bit is the lightest cover
    for size, width, later in zip(items, widths, reversed(sums), strict=True):
        if 0 < width <= need and later >> (need - width) & 1:
            taken.append(size)
            need -= width
        else:
            rest.append(size)
    return pattern_of(taken), rest


def proper_sums(pattern: Pattern, limit: float = math.inf) -> set[int]:
    """The totals of the bin's nonempty proper parts; none at all if they are more than `limit`."""
    stock = Counter(pattern)
    sums = {0}
    for size, copies in lots(stock, stock):
        sums.update([total + size * copies for total in sums])
        if len(sums) > limit:
            return set()
    return sums - {0, sum(pattern)}


def _round_up(number: int, step: int) -> int:
    return -(-number // step) * step


def _by_bitset(stock: Stock, sizes: Iterable[int], floor: int, below: int) -> Pattern | None:
    """The items of the least total that is at least `floor` and less than `below`, or None, by a bitset."""
    sums = 1
    window = (1 << below) - 1
    history = []
    for size, copies in lots(stock, sizes):
        tick()
        if size * copies < below:
            history.append((sums, size, copies))
            sums |= (sums << size * copies) & window
            if sums >> floor & 1:
                break
    covers = sums >> floor
    if not covers:
        return None
    total = floor + (covers & -covers).bit_length() - 1
    cover = []
    for earlier, size, copies in reversed(history):
        if not earlier >> total & 1:
            cover += [size] * copies
            total -= size * copies
    return pattern_of(cover)


def _tabulate(sizes: list[int], counts: list[int], below: int, limit: int) -> tuple[SumTable, int]:
    """The sums of as many of the smallest sizes as fit the limit, and how many sizes those are."""
    table = {0: (0, 0)}
    for used, (size, count) in enumerate(zip(sizes, counts, strict=True)):
        if len(table) * (count + 1) > limit:
            return table, used
        for base in list(table):
            tick()
            for copies in range(1, min(count, (below - 1 - base) // size) + 1):
                table.setdefault(base + size * copies, (size, copies))
    return table, len(sizes)


def _search(
    sizes: list[int],
    counts: list[int],
    totals: list[int],
    target: int,
    floor: int,
    below: int,
    table_limit: int,
    steps: float,
) -> tuple[Pattern | None, bool]:
    """Look for the lightest cover by branch and bound, adding the largest items first.

    Returns the best cover found below `below`, or None, and whether the search ended within `steps`.
    `sizes` rise, `counts` gives their numbers and is changed, and `totals[i]` is the total of the items
    before `sizes[i]`. The smallest sizes are not branched on: their sums are looked up in a table of at
    most `table_limit` entries. A cover as light as `floor` ends the search.
    """
    table, bottom = _tabulate(sizes, counts, below, table_limit)
    sums = sorted(table)
    best: list[int] = []
    tabled = 0  # the part of the best cover's total that comes from the table
    total = 0
    chosen: list[int] = []  # indices into sizes
    end = len(sizes)  # the sizes from here on may not be added
    while steps > 0:
        tick()
        steps -= 1
        need = target - total
        # Try to close the bin with one more item, and then with a sum from the table.
        closer = bisect_left(sizes, need, bottom, end)
        if closer < end and total + sizes[closer] < below:
            best = [*chosen, closer]
            tabled = 0
            below = total + sizes[closer]
        if need <= sums[-1]:
            rest = sums[bisect_left(sums, need)]
            if total + rest < below:
                best = chosen[:]
                tabled = rest
                below = total + rest
        index = bisect_left(sizes, below - total - sizes[0], bottom, closer) - 1
        # Back up while the sizes up to `index` are too little in all, or too many of them are needed.
        while chosen or index >= bottom:
            if (
                index >= bottom
                and total + totals[index + 1] >= target
                and total - (total - target) // sizes[index] * sizes[0] < below
            ):
                break
            index = -1
            if chosen:
                index = chosen.pop()
                total -= sizes[index]
                counts[index] += 1
                index -= 1
        if index < bottom or below <= floor:
            finished = True
            break
        chosen.append(index)
        total += sizes[index]
        counts[index] -= 1
        end = index + 1 if counts[index] else index
    else:
        finished = False
    cover = [sizes[index] for index in best]
    while tabled:
        size, copies = table[tabled]
        cover += [size] * copies
        tabled -= size * copies
    return pattern_of(cover) or None, finished


def with_lots(sums: int, added: Iterable[tuple[int, int]], below: int) -> int:
    """The bitset of subset sums `sums` once the (size, copies) lots may be used too, cut off at `below`."""
    window = (1 << below) - 1
    sums &= window
    for size, copies in added:
        tick()
        if size * copies < below:
            sums |= (sums << size * copies) & window
    return sums
