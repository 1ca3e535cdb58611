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

_FIRST_SECONDS, _GROWTH = 0.1, 3


def shorter_schedules(start: Loads) -> Iterator[tuple[Loads, int]]:
    """Ever shorter schedules and higher bounds, until the two meet.

    Each round bisects the volumes, and goes on above one that it cannot decide in its time.
    """
    count, stock = len(start), Counter(size for sizes in start for size in sizes)
    best, bound = start, _bound(sorted(stock.elements(), reverse=True), count)
    yield best, bound
    yield (best := _evened(best, bound)), bound
    undecided: dict[int, PackingIncumbent] = {}
    seconds = _FIRST_SECONDS
    while bound < _makespan(best):
        low = volume = bound  # which is often the answer
        while volume < _makespan(best):
            incumbent = undecided.pop(volume, None) or PackingIncumbent(stock, volume)
            with Budget(seconds=seconds).spend(), clock.reporting(lambda _: None):
                any(incumbent.value <= count or incumbent.bound > count for _ in fewer_bins(incumbent))
            if incumbent.value <= count:
                idle: Loads = [[] for _ in range(count - incumbent.value)]
                yield (best := [*map(list, incumbent.solution.elements()), *idle]), bound
                yield (best := _evened(best, bound)), bound
            elif incumbent.bound > count:
                low = bound = volume + 1
                yield best, bound
            else:
                low, undecided[volume] = volume + 1, incumbent
            clock.tick()
            volume = (low + _makespan(best)) // 2
        seconds *= _GROWTH


def _makespan(loads: Loads) -> int:
    return max(map(sum, loads))


def _bound(falling: list[int], count: int) -> int:
    """The mean load. Also, some machine has k + 1 of the k * count + 1 largest jobs."""
    sums = [0, *accumulate(falling)]
    crowded = (sums[last + 1] - sums[last - k] for k, last in enumerate(range(0, len(falling), count)))
    return max(-(-sums[-1] // count), *crowded)


def _evened(start: Loads, bound: int) -> Loads:
    """While the fullest machine is above the bound, it trades a job for a smaller one, or for none."""
    machines = [[0, *sorted(sizes)] for sizes in start]
    loads = list(map(sum, machines))
    while max(loads) > bound:
        *others, top = sorted(range(len(loads)), key=loads.__getitem__)
        for other in others:
            clock.tick()
            if trade := _best_trade(machines[top], machines[other], loads[top] - loads[other]):
                break
        else:
            break
        for size, giver, taker in zip(trade, (top, other), (other, top), strict=True):
            if size:
                machines[giver].remove(size)
                insort(machines[taker], size)
                loads[giver], loads[taker] = loads[giver] - size, loads[taker] + size
    return [sizes[1:] for sizes in machines]


def _best_trade(fuller: list[int], lighter: list[int], gap: int) -> tuple[int, int] | None:
    """A size from each, whose exchange leaves the least gap, if that is less than now."""
    least, best = gap, None
    for given in fuller:
        at = bisect_left(lighter, given - gap // 2)
        for taken in lighter[max(at - 1, 0) : at + 1]:
            if (left := abs(gap - 2 * (given - taken))) < least:
                least, best = left, (given, taken)
    return best


def with_jobs(loads: Loads, sizes: list[int]) -> list[list[int]]:
    """For each size, one of the jobs that have it."""
    jobs = defaultdict(list)
    for job in reversed(range(len(sizes))):
        jobs[sizes[job]].append(job)
    return [[jobs[size].pop() for size in machine] for machine in loads]
