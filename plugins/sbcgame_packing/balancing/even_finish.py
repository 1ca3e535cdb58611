"""A schedule in which all machines finish as nearly together as whole loads allow. With many jobs it is
usually there, and then it is optimal."""

from fractions import Fraction

from sbcgame.clock import tick

# Subset sums take a bit for each load, for each job. A higher limit reaches larger games, and takes memory.
_MOST_BITS = 10**8


def even_loads(total: int, speeds: list[int]) -> list[int]:
    """Whole loads that add up to the total, and finish as soon as any do."""
    together = sum(speeds)
    loads = [total * speed // together for speed in speeds]
    machines = range(len(speeds))
    for _ in range(total - sum(loads)):
        tick(len(speeds) // 10)
        loads[min(machines, key=lambda machine: Fraction(loads[machine] + 1, speeds[machine]))] += 1
    return loads


def _fullest(jobs: list[int], sizes: list[int], room: int) -> list[int]:
    """Jobs of the greatest load within the room. Early ones are preferred, to keep the others for later."""
    within_room = (2 << room) - 1
    loads = [1]  # for the first so many jobs, a bit for each load that some of them have
    for job in jobs:
        tick()
        loads.append((loads[-1] | loads[-1] << sizes[job]) & within_room)
    missing = loads[-1].bit_length() - 1
    chosen = []
    for place in reversed(range(len(jobs))):
        if not loads[place] >> missing & 1:
            chosen.append(jobs[place])
            missing -= sizes[jobs[place]]
    return chosen


def even_schedule(sizes: list[int], speeds: list[int]) -> list[list[int]] | None:
    """The jobs of each machine, with the makespan of `even_loads`; None if one greedy attempt misses that."""
    if len(speeds) > len(sizes) or len(sizes) * sum(sizes) > _MOST_BITS:
        return None
    makespan = max(map(Fraction, even_loads(sum(sizes), speeds), speeds))
    left = sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True)
    machines: list[list[int]] = [[] for _ in speeds]
    # The slow machines have the least choice, so they choose first.
    for machine in sorted(range(len(speeds)), key=speeds.__getitem__):
        machines[machine] = _fullest(left, sizes, int(makespan * speeds[machine]))
        taken = set(machines[machine])
        left = [job for job in left if job not in taken]
    return None if left else machines
