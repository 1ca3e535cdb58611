"""Searches that pause to report their work, so that they can share it out alike on every machine."""

import heapq
from collections.abc import Iterator
from typing import TypeAlias

Work: TypeAlias = Iterator[int]
"""A search that pauses often to say what it has spent, in units of roughly a microsecond."""


def take_turns(*runners: tuple[Work, int, int]) -> Work:
    """Interleave searches that can pause. Each comes with its wait at the start, and its charge per unit.

    >>> list(take_turns((iter([1, 1, 1]), 0, 1), (iter([2, 2]), 0, 1)))
    [1, 2, 1, 1, 2]
    """
    queue = [(wait, place) for place, (_, wait, _) in enumerate(runners)]
    heapq.heapify(queue)
    while queue:
        due, place = heapq.heappop(queue)
        work, _, charge = runners[place]
        spent = next(work, None)
        if spent is not None:
            heapq.heappush(queue, (due + charge * spent, place))
            yield spent


def at_most(units: int, work: Work) -> Work:
    """The search, until it has spent so many units.

    >>> list(at_most(5, iter([3, 3, 3])))
    [3, 3]
    """
    for spent in work:
        yield spent
        units -= spent
        if units <= 0:
            return
