"""The best or worst Nash equilibrium on two machines, by going through all schedules as arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbcgame.clock import tick

_JOBS_AT_ONCE = 14  # more would spend less time in Python, but no longer fit the processor's cache
_STEPS_FOR_AN_ARRAY = 40  # what one array of schedules counts on the clock


def _subsets(sizes: list[int], total: int, dtype: type) -> tuple[NDArray[Any], NDArray[Any]]:
    """By bit mask, the load of a set of these jobs and its smallest size. The empty set has `total`."""
    loads: NDArray[Any] = np.array([0], dtype)
    smallest: NDArray[Any] = np.array([total], dtype)
    for size in sizes:
        loads = np.concatenate([loads, loads + size])
        smallest = np.concatenate([smallest, np.minimum(smallest, np.array(size, dtype))])
    return loads, smallest


def extreme_schedule(sizes: list[int], speeds: list[int], is_worst: bool) -> list[list[int]]:
    """The jobs of each machine, in the Nash equilibrium with the greatest makespan or else the least.

    A schedule is the bit mask of the first machine's jobs. The first jobs are placed in all ways at once, as
    arrays, and the others by a loop. A schedule is stable if neither machine's smallest job would move, as a
    larger job would finish later still on the other machine.
    """
    total = sum(sizes)
    dtype = np.int64 if 2 * total * max(speeds) < 2**63 else object
    few_loads, few_smallest = _subsets(sizes[:_JOBS_AT_ONCE], total, dtype)
    other_sizes = sizes[_JOBS_AT_ONCE:]
    sign = 1 if is_worst else -1
    extreme = None
    on_first = 0
    for others in range(1 << len(other_sizes)):
        tick(_STEPS_FOR_AN_ARRAY)
        here = [size for job, size in enumerate(other_sizes) if others >> job & 1]
        there = [size for job, size in enumerate(other_sizes) if not others >> job & 1]
        first = few_loads + sum(here)
        second = total - first
        first_mover = np.minimum(few_smallest, np.array(min(here, default=total), dtype))
        # The second machine has the complement of a set, whose mask counts from the other end.
        second_mover = np.minimum(few_smallest[::-1], np.array(min(there, default=total), dtype))
        # Each time is multiplied by both speeds, which keeps it whole.
        first_end = first * speeds[1]
        second_end = second * speeds[0]
        is_stable = (first_end <= second_end + first_mover * speeds[0]) & (
            second_end <= first_end + second_mover * speeds[1]
        )
        stable = np.flatnonzero(is_stable)
        if len(stable):
            scores = sign * np.maximum(first_end[stable], second_end[stable])
            if extreme is None or scores.max() > extreme:
                extreme = scores.max()
                on_first = others << _JOBS_AT_ONCE | int(stable[scores.argmax()])
    jobs = range(len(sizes))
    return [[job for job in jobs if on_first >> job & 1], [job for job in jobs if not on_first >> job & 1]]
