"""The least makespan on equal machines: the least volume at which the jobs fit into as many bins."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import TypeAlias

from sbcgame import clock
from sbcgame.anytime import Budget
from sbcgame_sbc.packing import PackingIncumbent, fewer_bins

Loads: TypeAlias = list[list[int]]
"""The sizes on each machine."""

# The budget for one volume in the first round, and its factor from round to round. Small ones soon get past
# a hard volume to easier ones; large ones waste less on coming back to it.
_FIRST_SECONDS = 0.1
_GROWTH = 3


def shorter_schedules(start: Loads) -> Iterator[tuple[Loads, int]]:
    """Ever shorter schedules and higher bounds, until the two meet.

    Each round bisects the volumes, and goes on above one that it cannot decide in its time.
    """
    count = len(start)
    stock = Counter(size for sizes in start for size in sizes)
    bound = _bound(sorted(stock.elements(), reverse=True), count)
    yield start, bound
    best = _evened(start, bound)
    yield best, bound

    undecided: dict[int, PackingIncumbent] = {}
    seconds = _FIRST_SECONDS
    while bound < _makespan(best):
        low = volume = bound  # which is often the answer
        while volume < _makespan(best):
            incumbent = undecided.pop(volume, None) or PackingIncumbent(stock, volume)
            with Budget(seconds=seconds).spend(), clock.reporting(lambda _: None):
                for _ in fewer_bins(incumbent):
                    if incumbent.value <= count or incumbent.bound > count:
                        break
            if incumbent.value <= count:
                idle: Loads = [[] for _ in range(count - incumbent.value)]
                best = [*map(list, incumbent.solution.elements()), *idle]
                yield best, bound
                best = _evened(best, bound)
                yield best, bound
            elif incumbent.bound > count:  # the jobs fit neither this volume nor any smaller one
                low = bound = volume + 1
                yield best, bound
            else:
                undecided[volume] = incumbent
                low = volume + 1
            clock.tick()
            volume = (low + _makespan(best)) // 2
        seconds *= _GROWTH


def _makespan(loads: Loads) -> int:
    return max(map(sum, loads))


def _bound(falling: list[int], count: int) -> int:
    """A lower bound on the makespan of `count` machines, for sizes in `falling` order.

    Some machine has the mean load. Also, for each k, some machine has k + 1 of the k * count + 1 largest
    jobs, and so at least the sum of the k + 1 smallest of those.
    """
    sums = [0, *accumulate(falling)]
    crowded = (sums[last + 1] - sums[last - k] for k, last in enumerate(range(0, len(falling), count)))
    mean_rounded_up = -(-sums[-1] // count)
    return max(mean_rounded_up, *crowded)


def _evened(start: Loads, bound: int) -> Loads:
    """A schedule that is no longer than `start`, by local search.

    While the fullest machine is above the `bound`, it trades a job for a smaller one, or for none.
    """
    machines = [[0, *sorted(sizes)] for sizes in start]  # trading for the 0 gives a job away
    loads = list(map(sum, machines))
    while max(loads) > bound:
        *others, top = sorted(range(len(loads)), key=loads.__getitem__)
        for other in others:
            clock.tick()
            trade = _best_trade(machines[top], machines[other], loads[top] - loads[other])
            if trade:
                break
        else:
            break
        for size, giver, taker in zip(trade, (top, other), (other, top), strict=True):
            if size:
                machines[giver].remove(size)
                insort(machines[taker], size)
                loads[giver] -= size
                loads[taker] += size
    return [sizes[1:] for sizes in machines]


def _best_trade(fuller: list[int], lighter: list[int], gap: int) -> tuple[int, int] | None:
    """The size to give and the size to take that leave the least gap between two machines' loads.

    Both lists are sorted. None if no trade narrows the `gap`.
    """
    least = gap
    best = None
    for given in fuller:
        # The best size to take back is next to the one that would halve the gap.
        at = bisect_left(lighter, given - gap // 2)
        for taken in lighter[max(at - 1, 0) : at + 1]:
            left = abs(gap - 2 * (given - taken))
            if left < least:
                least = left
                best = (given, taken)
    return best


def with_jobs(loads: Loads, sizes: list[int]) -> list[list[int]]:
    """The schedule with jobs' numbers in place of sizes. Of equal jobs, the lowest number is placed first."""
    jobs = defaultdict(list)
    for job in reversed(range(len(sizes))):
        jobs[sizes[job]].append(job)
    return [[jobs[size].pop() for size in machine] for machine in loads]
