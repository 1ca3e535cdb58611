"""Bins as integer sizes with counts. Equal sizes are interchangeable, so the algorithms see no players."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, repeat
from typing import TypeAlias

from sbcgame.clock import tick

Stock: TypeAlias = Counter[int]
"""How many items there are of each size. No count is zero."""

Pattern: TypeAlias = tuple[int, ...]
"""The sizes in one bin, largest first."""

Packing: TypeAlias = Counter[Pattern]
"""How many bins there are of each pattern. No count is zero."""


def stock_of(packing: Packing) -> Stock:
    """How many items of each size the packing's bins hold together."""
    stock: Stock = Counter()
    for pattern, bins in packing.items():
        for size in pattern:
            stock[size] += bins
    return stock


def covered_bins(packing: Packing, volume: int) -> int:
    return sum(bins for pattern, bins in packing.items() if sum(pattern) >= volume)


def pattern_of(sizes: Iterable[int]) -> Pattern:
    return tuple(sorted(sizes, reverse=True))


def total_size(stock: Stock) -> int:
    return sum(size * count for size, count in stock.items())


def items_of(stock: Stock, sizes: Iterable[int]) -> Iterator[int]:
    """Every item of the given sizes, lazily and in their order."""
    return chain.from_iterable(repeat(size, stock[size]) for size in sizes)


def first_cover(items: Iterable[int], volume: int) -> Pattern:
    """The items up to the one that covers the bin; all of them if none does."""
    taken = []
    for size in items:
        taken.append(size)
        volume -= size
        if volume <= 0:
            break
    return pattern_of(taken)


def without(pattern: Pattern, part: Pattern) -> Pattern:
    """The items of `pattern` less those of `part`, as multisets. Items that only `part` has are ignored."""
    rest = []
    unmatched = list(reversed(part))
    for size in pattern:
        while unmatched and unmatched[-1] > size:
            unmatched.pop()
        if unmatched and unmatched[-1] == size:
            unmatched.pop()
        else:
            rest.append(size)
    return tuple(rest)


def take(stock: Stock, pattern: Pattern, copies: int | None = None) -> int:
    """Remove copies of the pattern from the stock, by default while it lasts, and return how many."""
    if copies is None:
        copies = repeats(pattern, stock)
    for size in pattern:
        stock[size] -= copies
        if not stock[size]:
            stock.pop(size)
    return copies


def with_leftover(packing: Packing, stock: Stock) -> Packing:
    """The packing and, if the stock is not empty, one more bin that holds it."""
    return packing + Counter([pattern_of(stock.elements())] if stock else [])


def falling_sizes(stock: Stock, volume: int) -> tuple[list[int], list[int]]:
    """The sizes below the volume, largest first, and how many items there are of each."""
    tick()
    sizes = sorted((size for size in stock if size < volume), reverse=True)
    tick()
    return sizes, [stock[size] for size in sizes]


def repeats(pattern: Pattern, stock: Stock) -> int:
    """How many bins of this pattern the stock can fill."""
    return min(stock[size] // len(list(run)) for size, run in groupby(pattern))


def remainder(stock: Stock, packing: Packing) -> Stock:
    """The items of the stock that the packing, which must come from it, does not use."""
    rest = stock.copy()
    for size, count in stock_of(packing).items():
        tick()
        rest[size] -= count
        if not rest[size]:
            del rest[size]
    return rest


def lots(stock: Stock, sizes: Iterable[int], volume: int | None = None) -> Iterator[tuple[int, int]]:
    """Each size with 1, 2, 4, ... copies, so that any number of its items is a choice of few lots.

    With a volume, the lots hold no more items than one bin can need.
    """
    for size in sizes:
        left = stock[size]
        if volume is not None:
            left = min(left, -(-volume // size))
        copies = 1
        while left:
            yield size, copies
            left -= copies
            copies = min(2 * copies, left)
