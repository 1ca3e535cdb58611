"""Jobs on machines in whole numbers, and the moves of single jobs."""

from collections.abc import Iterable, Sequence
from math import gcd, lcm

from sbcgame.clock import tick
from sbcgame.exact import Number

_PLACED_IN_NO_TIME = 1000  # a small game gets its start even with no time left


def in_whole_numbers(numbers: Sequence[Number]) -> list[int]:
    """The least positive integers in the same proportions."""
    scale = lcm(*{number.denominator for number in numbers})
    whole = [number.numerator * (scale // number.denominator) for number in numbers]
    unit = gcd(*whole)
    return [number // unit for number in whole]


class Schedule:
    """Where each job is (`homes`) and what each machine carries (`loads`), as jobs are placed and moved.

    `machines` has the jobs of each machine at the start. Those that it lacks are yet to be placed. Sizes and
    speeds are scaled to whole numbers, and finishing times are compared by cross-multiplying.
    """

    def __init__(
        self, sizes: Sequence[Number], speeds: Sequence[Number], machines: Iterable[Iterable[int]] = ()
    ) -> None:
        self.sizes = in_whole_numbers(sizes)
        self.speeds = in_whole_numbers(speeds)
        self.homes: dict[int, int] = {}
        self.loads = [0] * len(speeds)
        for machine, jobs in enumerate(machines):
            for job in jobs:
                self.move(job, machine)
        self._by_speed: dict[int, list[int]] = {}
        for machine, speed in enumerate(self.speeds):
            self._by_speed.setdefault(speed, []).append(machine)

    def machines(self) -> list[list[int]]:
        """The jobs of each machine."""
        jobs: list[list[int]] = [[] for _ in self.loads]
        for job, machine in self.homes.items():
            jobs[machine].append(job)
        return jobs

    def move(self, job: int, machine: int) -> None:
        """Put the job on this machine, and take it off the one that it was on, if any."""
        if job in self.homes:
            self.loads[self.homes[job]] -= self.sizes[job]
        self.homes[job] = machine
        self.loads[machine] += self.sizes[job]

    def gains(self, job: int, machine: int) -> bool:
        """Whether the job would finish sooner on this machine than where it is."""
        home = self.homes[job]
        load_there = self.loads[machine] + self.sizes[job]
        return load_there * self.speeds[home] < self.loads[home] * self.speeds[machine]

    def lightest(self) -> list[int]:
        """Of each speed, the first machine with the least load; in their order. No job prefers another."""
        return sorted(min(alike, key=self.loads.__getitem__) for alike in self._by_speed.values())

    def soonest(self, job: int) -> int:
        """The first machine that would finish soonest if the job were added."""
        loads = self.loads
        speeds = self.speeds
        size = self.sizes[job]
        best, *others = self.lightest()
        for machine in others:
            if (loads[machine] + size) * speeds[best] < (loads[best] + size) * speeds[machine]:
                best = machine
        return best

    def _largest_first(self) -> Iterable[int]:
        return sorted(range(len(self.sizes)), key=self.sizes.__getitem__, reverse=True)

    def fill(self) -> "Schedule":
        """Place all jobs, the largest first, each where it finishes soonest. That is a Nash equilibrium."""
        for count, job in enumerate(self._largest_first(), 1):
            if count > _PLACED_IN_NO_TIME:
                tick()
            self.move(job, self.soonest(job))
        return self

    def settle(self) -> "Schedule":
        """Best responses, the largest jobs first, up to a Nash equilibrium. The makespan never rises."""
        order = self._largest_first()
        moved = True
        while moved:
            moved = False
            for job in order:
                tick()
                machine = self.soonest(job)
                if self.gains(job, machine):
                    self.move(job, machine)
                    moved = True
        return self
