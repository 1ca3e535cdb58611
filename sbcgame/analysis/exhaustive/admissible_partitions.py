"""Going through the partitions that a hereditary requirement leaves, without running into dead ends.

Under externalities nothing but the requirement can be judged before a partition is whole, and most of the
time would go into coalitions that fail it. So the ways to split each set of players are worked out once. They
use only coalitions that pass by themselves, and at most one of the *rivals*, such as uncovered bins.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sbcgame.analysis.exhaustive.allowed_coalitions import members
from sbcgame.analysis.exhaustive.candidates import Candidates
from sbcgame.clock import tick
from sbcgame.partition import Partition

MOST_PLAYERS = 14
"""The table of ways grows as 3^n. For so many players it takes some seconds and a hundred megabytes."""


class _Way(NamedTuple):
    """A shape for the first player left, and the ways to go on; none if that places everyone."""

    position: int
    onward: "list[_Way]"


class _Ways:
    def __init__(self, candidates: Candidates) -> None:
        self._candidates = candidates
        self._rivals = candidates.rivals()
        self._is_a_rival = set(members(self._rivals)).__contains__
        self._known: dict[tuple[tuple[int, ...], bool], list[_Way]] = {}

    def to_split(self, left: tuple[int, ...], has_a_rival: bool) -> list[_Way]:
        """In the standard order. `left` has the number of players in each class."""
        if (left, has_a_rival) in self._known:
            return self._known[left, has_a_rival]
        candidates = self._candidates
        live = candidates.everything
        if has_a_rival:
            live ^= self._rivals
        for kind, count in enumerate(left):
            live &= ~candidates.more_than[kind][count]
        stock = {kind: count for kind, count in enumerate(left) if count}
        ways = []
        for position in candidates.options_in_standard_order(stock, live):
            tick()
            rest = list(left)
            for kind in candidates.shapes[position]:
                rest[kind] -= 1
            if not any(rest):
                ways.append(_Way(position, []))
                continue
            onward = self.to_split(tuple(rest), has_a_rival or self._is_a_rival(position))
            if onward:
                ways.append(_Way(position, onward))
        self._known[left, has_a_rival] = ways
        return ways


def admissible_partitions(candidates: Candidates) -> Iterator[Partition]:
    """In the standard order, one of each class of symmetric partitions whose proper fragments pass.

    The whole partition is left for the caller to check.
    """

    def completions(chosen: tuple[int, ...], ways: list[_Way]) -> Iterator[Partition]:
        for position, onward in ways:
            # Falling positions make each multiset of shapes appear once.
            if chosen and position > chosen[-1]:
                continue
            tick()
            grown = (*chosen, position)
            if not onward:
                yield candidates.partition(grown)
            elif not chosen or candidates.stable(*grown):
                yield from completions(grown, onward)

    everyone = tuple(candidates.source.counts)
    return completions((), _Ways(candidates).to_split(everyone, has_a_rival=False))
