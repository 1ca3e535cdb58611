"""The six fireable and modified strong concepts as one rule about two bins, with three switches.

The switches say whether one player moves or a group, whether it may fire, and whether it may join any bin or
only the leftover. A player gains exactly by entering a lighter covered bin. So a move exists if the lightest
cover that the rule allows is lighter than the covered bins that it draws on.
"""

from collections import Counter
from operator import ge
from typing import NamedTuple

from sbcgame_sbc.bins.patterns import Pattern, pattern_of, without
from sbcgame_sbc.bins.subset_sum import lightest_cover


class Rule(NamedTuple):
    """Which deviations a fireable or modified strong concept allows."""

    group: bool
    """Several players of one bin may move together, not just one."""
    firing: bool
    """They may fire members of the bin that they join."""
    any_host: bool
    """They may join any other bin, not just the leftover."""


RULES = {
    "fne1": Rule(group=False, firing=False, any_host=False),
    "fne2": Rule(group=False, firing=True, any_host=False),
    "fne3": Rule(group=False, firing=True, any_host=True),
    "msne": Rule(group=True, firing=False, any_host=False),
    "msne2": Rule(group=True, firing=True, any_host=False),
    "msne3": Rule(group=True, firing=True, any_host=True),
}


def implies(stronger: str, weaker: str) -> bool:
    """Whether every equilibrium of `stronger` is one of `weaker`, because it allows all the other's moves.

    Both must be `sne` or in `RULES`.
    """
    return stronger == "sne" or (weaker != "sne" and all(map(ge, RULES[stronger], RULES[weaker])))


def any_bins_meet(concept: str) -> bool:
    """Whether players of two covered bins may form a new one."""
    return concept == "sne" or (concept in RULES and RULES[concept].any_host)


class Move(NamedTuple):
    """The movers leave the source, and form a new bin with those of the host who are kept."""

    source: Pattern
    host: Pattern
    movers: Pattern
    kept: Pattern


def move_between(rule: Rule, covered: Pattern, other: Pattern, volume: int) -> Move | None:
    """A deviation that involves just the minimal covered bin `covered` and the bin `other`, or None.

    `other` is minimal covered too, or is the leftover. The new bin is the lightest that the rule allows.
    """
    other_total = sum(other)
    if other_total >= volume and not rule.any_host:
        return None
    # All in the new bin gain if it is lighter than the covered bins that they come from.
    below = sum(covered) if other_total < volume else min(sum(covered), other_total)
    if below == volume or len(covered) == 1 or not other:
        return None
    if not rule.firing:
        return _join(rule, covered, other, volume, below)
    if rule.group:
        cover = lightest_cover(Counter(covered + other), volume, below=below)
        if cover is None:
            return None
        kept = without(cover, covered)
        return Move(covered, other, without(cover, kept), kept)
    best = None
    directions = [(covered, other)]
    if rule.any_host:
        directions.append((other, covered))
    for source, host in directions:
        stock = Counter(host)
        for size in dict.fromkeys(source):
            if size < volume and (cover := lightest_cover(stock, volume - size, below=below - size)):
                best = Move(source, host, (size,), cover)
                below = size + sum(cover)
    return best


def _join(rule: Rule, source: Pattern, leftover: Pattern, volume: int, below: int) -> Move | None:
    """A move from `source` into the whole leftover that makes a minimal cover under `below`, or None."""
    total = sum(leftover)
    # With nobody fired, the new bin is minimal only if it needs even the leftover's smallest item.
    low = volume - total
    high = min(below, volume + leftover[-1]) - total
    if rule.group:
        movers = lightest_cover(Counter(source), low, below=high)
    else:
        movers = pattern_of(size for size in source if low <= size < high)[-1:]
    return Move(source, leftover, movers, leftover) if movers else None
