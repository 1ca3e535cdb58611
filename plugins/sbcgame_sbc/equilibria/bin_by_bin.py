"""Search trees that make up each bin as they go, for games with too many possible bins to list.

Each function returns the root `Node` of a tree, which `depth_first` walks. A node chooses the next bin
from the items left. `previous` is the bin before it: bins come in a fixed order, so each packing is met
once.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, takewhile

from sbcgame_sbc.bins.patterns import Pattern, Stock, pattern_of, total_size
from sbcgame_sbc.bins.subset_sum import lightest_cover
from sbcgame_sbc.deviations.rules import Rule, move_between
from sbcgame_sbc.equilibria.depth_first import Node, subsets
from sbcgame_sbc.worst_case_bound.item_weights import fewest_bins


def nash_tree(stock: Stock, volume: int) -> Node:
    """The tree of the Nash equilibria.

    These are the single bin, and the packings into covered bins of which none, without its smallest item,
    outweighs another.
    """

    def node(stock: Stock, previous: Pattern, low: int, high: int) -> Node:
        # Each further bin must total at least `low`, and at most `high` without its smallest item.
        left = total_size(stock)
        whole = pattern_of(stock.elements())
        if not previous or (whole <= previous and left - whole[-1] <= high):
            yield whole, None
        if left < 2 * low:
            return
        for pattern in _with_largest(stock, min(high, left // 2), previous):
            total = sum(pattern)
            if total < low:
                continue
            next_low = max(low, total - pattern[-1])
            if left - total >= next_low:
                yield pattern, node(stock - Counter(pattern), pattern, next_low, min(high, total))

    return node(stock, (), volume, total_size(stock))


def rule_tree(rule: Rule, stock: Stock, volume: int, most: int) -> Node:
    """The tree of the rule's equilibria that have at most `most` covered bins."""

    def node(
        stock: Stock, previous: Pattern, covered: frozenset[Pattern], leftover: Pattern, most: int
    ) -> Node:
        """The choices of the next bin, given the `covered` bins and the `leftover` chosen so far."""
        if fewest_bins(stock, volume) > most:
            return
        if total_size(stock) < volume:
            rest = pattern_of(stock.elements())
            in_order = not previous or rest <= previous
            if not rest or (in_order and not leftover and not clashes(rest, covered)):
                yield rest, None
            return
        for pattern in _with_largest(stock, volume - 1, previous):
            if sum(pattern) < volume or move_between(rule, pattern, leftover, volume):
                continue
            if not clashes(pattern, covered):
                others = stock - Counter(pattern)
                yield pattern, node(others, pattern, covered | {pattern}, leftover, most - 1)
        if leftover:
            return
        # No bin is the leftover yet, so the largest item may lie in it.
        for pattern in _with_largest(stock, volume - 1, previous):
            if sum(pattern) < volume and not clashes(pattern, covered):
                yield pattern, node(stock - Counter(pattern), pattern, covered, pattern, most)

    def clashes(pattern: Pattern, covered: frozenset[Pattern]) -> bool:
        """Whether the rule allows a move between this bin and one of the covered ones."""
        return any(move_between(rule, other, pattern, volume) for other in covered)

    return node(stock, (), frozenset(), (), most)


def strong_tree(stock: Stock, volume: int, least: int, most: int) -> Node:
    """The tree of the strong equilibria with `least` to `most` covered bins.

    By Lemma 5 of Cao and Yang, each next bin is a lightest cover of the items left.
    """

    def node(stock: Stock, previous: Pattern, bins: int) -> Node:
        lightest = lightest_cover(stock, volume, sum(previous))
        if lightest is None:
            if least <= bins <= most:
                yield pattern_of(stock.elements()), None
        elif bins + total_size(stock) // sum(lightest) >= least and bins + fewest_bins(stock, volume) <= most:
            for cover in chain([lightest], _as_light(stock, lightest)):
                if sum(cover) > sum(previous) or cover <= previous:
                    yield cover, node(stock - Counter(cover), cover, bins + 1)

    return node(stock, (), 0)


def _with_largest(stock: Stock, limit: int, previous: Pattern) -> Iterator[Pattern]:
    """The bins that could hold the largest item. Patterns never rise, so each packing is met once."""
    largest = max(stock)
    holding = takewhile(lambda pattern: pattern[0] == largest, subsets(stock, limit))
    return (pattern for pattern in holding if not previous or pattern <= previous)


def _as_light(stock: Stock, cover: Pattern) -> Iterator[Pattern]:
    """The other bins of the cover's total, split by the first item of a known one that they lack."""
    total = sum(cover)
    stack: list[tuple[Pattern, Stock, Pattern, int]] = [((), stock, cover, len(cover))]
    while stack:
        fixed, free, known, shared = stack.pop()
        shared -= 1
        if shared:
            stack.append((fixed, free, known, shared))
        fixed = fixed + known[:shared]
        free = free - Counter(known[:shared])
        del free[known[shared]]
        need = total - sum(fixed)
        found = lightest_cover(free, need, below=need + 1)
        if found:
            yield pattern_of(fixed + found)
            stack.append((fixed, free, found, len(found)))
