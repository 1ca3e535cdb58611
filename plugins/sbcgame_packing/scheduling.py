"""Selfish load balancing: jobs choose among machines of different speeds."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate
from typing import cast

import sbcgame
from sbcgame import Partition, exact
from sbcgame.clock import tick, ticking
from sbcgame.combinatorics import multisets
from sbcgame.exact import Number, Value
from sbcgame.parameters import Parameters, Strategy, list_of
from sbcgame.partition import Coalition, Labelled
from sbcgame.parts import ANY

__all__ = ["LoadBalancing"]

_MOST_SAMPLED = 8192  # the longest list that hypothesis draws


@sbcgame.model()
class Machines(sbcgame.LabelledGame, sbcgame.SharingGame):
    coalition_noun = "machine"

    sizes: tuple[Number, ...] = sbcgame.parameter(
        list_of(exact.positive), "The jobs' sizes, as 4,2,1.", per_player=True
    )
    speeds: tuple[Number, ...] = sbcgame.parameter(list_of(exact.positive), "The machines' speeds, as 1,2.")

    @property
    def label_count(self) -> int:
        return len(self.speeds)

    def validate(self) -> None:
        if not self.speeds:
            raise sbcgame.InputError("speeds: there must be at least one machine")

    def weight(self, player: int) -> Number:
        return self.sizes[player]

    def worth(self, coalition: Coalition) -> Value:
        """Minus the time at which the machine finishes."""
        return Fraction(-1) * sum(map(self.weight, coalition)) / self.speeds[cast(Labelled, coalition).label]

    def complexity(self) -> tuple[object, ...]:
        return self.player_count, len(self.speeds), sum(self.sizes) + sum(self.speeds)

    def initial_partition(self) -> Partition:
        """The largest job first, each to the machine that then finishes soonest."""
        jobs: list[list[int]] = [[] for _ in self.speeds]
        loads = [Fraction(0)] * len(jobs)
        for job in sorted(self.players, key=self.weight, reverse=True):
            if self.player_count > 1000:  # a small game gets its start even with no time left
                tick()
            ends = [(load + self.sizes[job]) / speed for load, speed in zip(loads, self.speeds, strict=True)]
            machine = ends.index(min(ends))
            jobs[machine].append(job)
            loads[machine] += self.sizes[job]
        return self.partition(jobs)


@sbcgame.payoff_rule("finishing-time", models=Machines, anonymous=True)
def finishing_time(game: Machines, coalition: Coalition) -> list[Value]:
    """Each job's cost is the time at which its machine finishes."""
    return [game.worth(coalition)] * len(coalition)


@sbcgame.welfare_function("makespan", models=Machines, anonymous=True, cost=True)
def makespan(game: Machines, partition: Partition) -> Value:
    """The time at which the last machine finishes, a cost."""
    return max(-game.worth(coalition) for coalition in partition)


@sbcgame.model(
    "load-balancing", payoff=finishing_time, welfare=makespan, concepts=["nash", "core", "strong-nash"]
)
class LoadBalancing(Machines):
    """Each job chooses a machine, and waits until that has done all its jobs: their size over its speed.

    >>> import sbcgame
    >>> game = sbcgame.new_game("load-balancing", sizes=[4, 2, 1], speeds=[1, 2])
    >>> game.payoffs("2|0,1"), game.payoffs("0,1|2"), game.welfare("|0,1,2")
    ((-3, -3, -1), (-6, -6, -1/2), 7/2)
    """

    @classmethod
    def family(
        cls,
        max_players: int,
        max_size: int = 3,
        machines: int = 2,
        max_speed: int = 3,
        *,
        min_players: int = 1,
    ) -> Iterator[Parameters]:
        """Whole sizes, and so many machines of whole speeds.

        max_size: the greatest size.
        machines: the number of machines.
        max_speed: the greatest speed.
        """
        return (
            {"sizes": sizes, "speeds": speeds}
            for count in range(min_players, max_players + 1)
            for speeds in multisets(range(1, max_speed + 1), machines)
            for sizes in multisets(range(max_size, 0, -1), count)
        )

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns", machines: int = 2) -> Parameters:
        """Any real sizes, on so many machines of any real speeds, or else on those given."""
        sizes = [unknown.real(above=0) for _ in range(players)]
        return {"sizes": sizes, "speeds": [unknown.real(above=0) for _ in ticking(range(machines))]}

    @classmethod
    def strategy(
        cls,
        max_players: int,
        max_size: int = 9,
        machines: int = 2,
        max_speed: int = 4,
        *,
        min_players: int = 1,
    ) -> Strategy:
        """Whole sizes, and so many machines of whole speeds."""
        from hypothesis import strategies as st

        if machines > _MOST_SAMPLED:
            raise sbcgame.InputError(f"a sample has at most {_MOST_SAMPLED:,} machines")
        sizes = st.lists(st.integers(1, max_size), min_size=min_players, max_size=max_players)
        speeds = st.lists(st.integers(1, max_speed), min_size=machines, max_size=machines)
        return st.fixed_dictionaries({"sizes": sizes, "speeds": speeds})


@sbcgame.shortcut(
    "optimum",
    model=LoadBalancing,
    payoff=ANY,
    welfare=makespan,
    constraints=["min_members", "max_members", "max_coalitions", "remainder"],
)
def least_makespan(game: LoadBalancing) -> Iterator[tuple[None, Value]]:
    """A bound: the k largest jobs get at most the speed of the k fastest machines."""
    work, speed = (list(accumulate(sorted(each, reverse=True))) for each in (game.sizes, game.speeds))
    yield None, max(Fraction(total) / speed[min(k, len(speed) - 1)] for k, total in enumerate(work))
