"""Equilibria as exact covers of the items by listed bins.

A search branches on covers of which one must be used. A cover that has been tried is dropped for the later
branches, so each packing is met once.
"""

from collections import Counter
from functools import partial

from sbcgame_sbc.bins.patterns import Pattern, Stock, pattern_of, total_size
from sbcgame_sbc.deviations.rules import Rule
from sbcgame_sbc.equilibria.candidates import Candidates
from sbcgame_sbc.equilibria.depth_first import Node, Tree
from sbcgame_sbc.worst_case_bound.item_weights import ONE

# Failed stocks times their sizes: memory, against searching a stock twice.
REMEMBERED_SIZES = 1 << 22
NODES_BEFORE_WEIGHING = 3000  # an easier search ends before the solver is even loaded


def listed_rule_trees(rule: Rule, listed: Candidates, stock: Stock, most: int | None) -> list[Tree]:
    """The rule's equilibria, in one tree for each leftover.

    With `most`, the trees must be abandoned at the first equilibrium of at most so many covered bins.
    """
    covers = listed.covers
    totals = listed.totals
    total = total_size(stock)
    whole = dict(stock)
    # For a stock and a number of bins, sets of covers that have proved unable to pack it.
    failures: dict[tuple[int, ...], list[int]] = {}
    memory = 0 if most is None or rule.any_host else REMEMBERED_SIZES // len(stock)
    started: set[Pattern] = set()
    branched = 0

    def node(stock: dict[int, int], left: int, live: int, bins: int, allowed: int) -> Node:
        """Pack a total of `left` in at most `bins` of the `live` covers. `allowed` suit the leftover."""
        nonlocal branched
        if not live or bins <= 0:
            return
        # One bin must hold what the others cannot, were they all the heaviest live cover.
        live &= listed.at_least(left - (bins - 1) * totals[live.bit_length() - 1])
        key = bins, *stock, *stock.values()
        if any(live & tried == live for tried in failures.get(key, ())):
            return
        choices = _choices(listed, stock, live, bins)
        hopeful = bool(choices)
        while choices:
            branched += 1
            index = choices.bit_length() - 1
            cover = covers[index]
            if totals[index] == left:
                yield cover, None
            else:
                rest, fitting = listed.take(cover, stock, live)
                if rule.any_host:
                    fitting &= ~listed.conflicts(rule, cover)
                yield cover, node(rest, left - totals[index], fitting, bins - 1, allowed)
            choices ^= 1 << index
            live ^= 1 << index
        # Covers dropped on the way here have failed too, as only the leftover can be in conflict with one.
        if hopeful and len(failures) < memory:
            failures[key] = [allowed, *failures.get(key, ())[:7]]

    def tree(leftover: Pattern) -> Node:
        """The tree of the equilibria with this leftover."""
        left = total - sum(leftover)
        if left:
            allowed = listed.everything & ~listed.conflicts(rule, leftover)
            rest, live = listed.take(leftover, whole, allowed)
            if most is not None and leftover in started and branched > NODES_BEFORE_WEIGHING:
                live = listed.by_weight.usable(rest, live, most)
            started.add(leftover)
            yield leftover, node(rest, left, live, stock.total() if most is None else most, allowed)
        else:
            yield leftover, None

    return [partial(tree, leftover) for leftover in listed.leftovers]


def _choices(listed: Candidates, stock: dict[int, int], live: int, bins: int) -> int:
    """The live covers of the size that has fewest; none if so many bins cannot hold the stock."""
    totals = listed.totals
    more_than = listed.more_than
    room = ONE * bins
    for size, count in stock.items():
        holding = live & more_than[size][0]
        if not holding:
            return 0
        # An item fills at least its share of the heaviest bin that is still open to it.
        room -= ONE * size * count // totals[holding.bit_length() - 1]
    if room < 0:
        return 0
    return listed.options(stock, live)


def listed_strong_tree(listed: Candidates, stock: Stock, least: int, most: int) -> Node:
    """The strong equilibria with `least` to `most` covered bins, the lightest bins first."""
    covers = listed.covers
    totals = listed.totals
    more_than = listed.more_than

    def node(stock: dict[int, int], left: int, fitting: int, dropped: int, bins: int) -> Node:
        """The choices of the next bin, a lightest cover of the stock, after `bins` covered bins.

        `fitting` are the covers that the stock has, and `dropped` those that earlier branches tried.
        """
        if not fitting:
            if least <= bins <= most:
                yield pattern_of(Counter(stock).elements()), None
            return
        lightest = totals[_lowest(fitting)]
        heaviest = totals[fitting.bit_length() - 1]
        if bins + left // lightest < least or left - (most - bins) * heaviest >= listed.volume:
            return
        level = fitting & ~listed.at_least(lightest + 1)
        # No lightest cover may outlive its level, so a bin of the level must hold one of its sizes.
        choices = 0
        for size in covers[_lowest(level & dropped or level)]:
            choices |= level & more_than[size][0] & ~dropped
        while choices:
            index = _lowest(choices)
            rest, still_fitting = listed.take(covers[index], stock, fitting)
            yield covers[index], node(rest, left - lightest, still_fitting, dropped, bins + 1)
            choices ^= 1 << index
            dropped |= 1 << index

    return node(dict(stock), total_size(stock), listed.everything, 0, 0)


def _lowest(bits: int) -> int:
    """The position of the lowest set bit."""
    return (bits & -bits).bit_length() - 1
