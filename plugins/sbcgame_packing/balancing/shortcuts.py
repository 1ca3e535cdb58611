"""The fast paths of load balancing."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate
from types import NotImplementedType
from typing import TypeAlias, cast

import sbcgame
from sbcgame import Deviation, Partition
from sbcgame.clock import tick
from sbcgame.exact import Number
from sbcgame.partition import Labelled
from sbcgame.parts import ANY
from sbcgame_packing.balancing.even_finish import even_schedule
from sbcgame_packing.balancing.makespan import shorter_schedules, with_jobs
from sbcgame_packing.balancing.schedule import Schedule, in_whole_numbers
from sbcgame_packing.scheduling import LoadBalancing, finishing_time, makespan

Offers: TypeAlias = Iterator[tuple[list[list[int]] | None, Number | None]]

FEW_JOBS = 8  # up to here the definitions are as quick
_SEARCHABLE_JOBS = 12  # up to here the general search keeps any welfare of a start, if it can
# On two machines the general searches run the payoff rule for each coalition, or several times for each load.
# With so many jobs and loads that takes a second, while arrays of all schedules take that only for the most.
_JOBS_FOR_ARRAYS = range(13, 27)
_LOADS_FOR_ARRAYS = 1500

_for_nash = partial(sbcgame.shortcut, model=LoadBalancing, payoff=finishing_time, welfare=ANY, concept="nash")


def _is_packing(game: LoadBalancing) -> bool:
    """Whether the optimum is sought by bin packing: equal machines, many jobs, and any group allowed."""
    free = not sbcgame.allowed_in(game).restricts_coalitions
    return free and len(set(game.speeds)) == 1 and game.player_count > FEW_JOBS


@sbcgame.shortcut(
    "optimum",
    model=LoadBalancing,
    payoff=ANY,
    welfare=makespan,
    constraints=["min_members", "max_members", "max_coalitions", "remainder"],
)
def least_makespan(game: LoadBalancing) -> Offers:
    """On equal machines the optimum. Else a bound: the k largest jobs get at most the k greatest speeds."""
    if _is_packing(game):
        start = Schedule(game.sizes, [1] * sbcgame.allowed_in(game).most_coalitions).fill()
        unit = Fraction(game.sizes[0]) / start.sizes[0] / game.speeds[0]  # the time that a load of 1 takes
        for loads, bound in shorter_schedules([[start.sizes[j] for j in jobs] for jobs in start.machines()]):
            yield with_jobs(loads, start.sizes), bound * unit
    else:
        work = list(accumulate(sorted(game.sizes, reverse=True)))
        speed = list(accumulate(sorted(game.speeds, reverse=True)))
        yield None, max(Fraction(total) / speed[min(k, len(speed) - 1)] for k, total in enumerate(work))


def _on_two_machines(game: LoadBalancing, is_worst: bool) -> Offers | NotImplementedType:
    """The worst or best Nash equilibrium by trying all schedules; NotImplemented where that does not pay."""
    if len(game.speeds) != 2 or game.player_count not in _JOBS_FOR_ARRAYS:
        return NotImplemented  # type: ignore[no-any-return]
    sizes = in_whole_numbers(game.sizes)
    if sum(sizes) < _LOADS_FOR_ARRAYS:
        return NotImplemented  # type: ignore[no-any-return]

    def offers() -> Offers:
        from sbcgame_packing.balancing.two_machines import extreme_schedule

        start = Schedule(game.sizes, game.speeds).fill().machines()
        yield start, None  # so that a time limit leaves an answer
        machines = extreme_schedule(sizes, in_whole_numbers(game.speeds), is_worst)
        yield machines, cast(Number, makespan(game, game.partition(machines)))

    return offers()


@_for_nash("worst", welfare=makespan)
def worst(game: LoadBalancing) -> Offers | NotImplementedType:
    """The Nash equilibrium of greatest makespan on two machines, if the sizes are long."""
    return _on_two_machines(game, is_worst=True)


@_for_nash("best", welfare=makespan)
def best(game: LoadBalancing, epsilon: Number | None) -> Offers | NotImplementedType:
    """The Nash equilibrium of least makespan. An optimum becomes one without loss, by best responses."""

    def offers() -> Offers:
        for at, (machines, bound) in enumerate(least_makespan.function(game)):
            if at == 0:  # it is by the largest job first, and so an equilibrium already
                yield machines, bound
            else:
                yield Schedule(game.sizes, game.speeds, machines).settle().machines(), bound

    if _is_packing(game):
        return offers()
    if game.player_count > _SEARCHABLE_JOBS:
        optimal = even_schedule(in_whole_numbers(game.sizes), in_whole_numbers(game.speeds))
        if optimal is not None:
            stable = Schedule(game.sizes, game.speeds, optimal).settle().machines()
            return iter([(stable, cast(Number, makespan(game, game.partition(stable))))])
    return _on_two_machines(game, is_worst=False)


@_for_nash("solve")
def solve(game: LoadBalancing, start: Partition | None) -> list[list[int]] | NotImplementedType:
    """A Nash equilibrium: the largest job first, or by best responses from `start`."""
    if game.player_count <= FEW_JOBS:
        return NotImplemented  # type: ignore[no-any-return]
    if start is None:
        return Schedule(game.sizes, game.speeds).fill().machines()
    if game.welfare_function is not makespan and game.player_count <= _SEARCHABLE_JOBS:
        return NotImplemented  # type: ignore[no-any-return]
    return Schedule(game.sizes, game.speeds, start.to_lists()).settle().machines()


@_for_nash("check")
def check(game: LoadBalancing, partition: Partition) -> Deviation | NotImplementedType | None:
    """A job's gainful move, the one that the definition comes to first; None if there is none."""
    if game.player_count <= FEW_JOBS or len(partition.players) < game.player_count:
        return NotImplemented  # type: ignore[no-any-return]
    schedule = Schedule(game.sizes, game.speeds, partition.to_lists())
    lightest = schedule.lightest()
    for job in game.players:
        tick()
        if any(schedule.gains(job, machine) for machine in lightest):
            hosts = cast(list[Labelled], [*partition, *sbcgame.allowed_in(game).openings(partition)])
            host = next(host for host in hosts if schedule.gains(job, host.label))
            return Deviation(game, partition, (job,), [Labelled(sorted((*host, job)), host.label)])
    return None
