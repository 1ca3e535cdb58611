"""Searches that count their steps, and so can take turns or keep to a budget."""

import heapq
from collections.abc import Iterator
from typing import TypeAlias

Work: TypeAlias = Iterator[int]
"""A search that pauses often to say what it has spent, in steps of roughly a microsecond.

The steps are counted and never timed, so that the same input gives the same answer.
"""


def take_turns(*runners: tuple[Work, int, int]) -> Work:
    """Interleave searches, each with the steps it waits at the start and the charge for each step.

    >>> list(take_turns((iter([1, 1, 1]), 0, 1), (iter([2, 2]), 0, 1)))
    [1, 2, 1, 1, 2]
    """
    queue = [(wait, place) for place, (_, wait, _) in enumerate(runners)]
    heapq.heapify(queue)
    while queue:
        due, place = heapq.heappop(queue)
        work, _, cost = runners[place]
        if (spent := next(work, None)) is not None:
            heapq.heappush(queue, (due + cost * spent, place))
            yield spent


def at_most(budget: int, work: Work) -> Work:
    """The search, until it has spent `budget` steps.

    >>> list(at_most(5, iter([3, 3, 3])))
    [3, 3]
    """
    for spent in work:
        yield spent
        if (budget := budget - spent) <= 0:
            return
