"""Selfish load balancing: jobs choose among machines of different speeds."""

from collections.abc import Iterator
from fractions import Fraction
from typing import cast

import attrs

import sbcgame
from sbcgame import Partition, exact
from sbcgame.clock import tick
from sbcgame.combinatorics import multisets
from sbcgame.exact import Number, Value
from sbcgame.parameters import Parameters, Strategy, list_of
from sbcgame.partition import Coalition, Labelled
from sbcgame.parts import BOTTLENECK, BY_LOAD
from sbcgame_packing.balancing.schedule import Schedule

__all__ = ["LoadBalancing"]

_MOST_MACHINES = 8192  # the longest list that hypothesis draws
_MOST_EQUAL_MACHINES = 100_000  # each is a label, and a start looks at every one
_FEW_JOBS = 20  # up to here the start is worked out in the game's own numbers, as a proof can


def _machine_count(given: object) -> int:
    """Convert the parameter `machines`. Raises InputError if it is out of range."""
    count = exact.whole(given)
    if not 1 <= count <= _MOST_EQUAL_MACHINES:
        raise sbcgame.InputError(f"there must be from 1 to {_MOST_EQUAL_MACHINES:,} of them, not {count:,}")
    return count


def _few(machines: int) -> int:
    """The number of `machines` itself. Raises InputError if it is too large for a sample or a proof."""
    if machines > _MOST_MACHINES:
        raise sbcgame.InputError(f"a sample or a proof has at most {_MOST_MACHINES:,} machines")
    return machines


def _in_every_order(game: Parameters) -> Iterator[Parameters]:
    """The speeds in each distinct order, of which `family` lists only the rising one."""
    from sympy.utilities.iterables import multiset_permutations

    for speeds in multiset_permutations(list(game["speeds"])):
        yield {"speeds": tuple(speeds)}


@sbcgame.model()
class Machines(sbcgame.LabelledGame, sbcgame.SharingGame):
    """Jobs with sizes on machines with speeds: the base of `LoadBalancing`, without a rule or a welfare.

    A coalition is the jobs of one machine, and its label is that machine's number.
    """

    coalition_noun = "machine"

    sizes: tuple[Number, ...] = sbcgame.parameter(
        list_of(exact.positive), "The jobs' sizes, as 4,2,1.", per_player=True
    )
    speeds: tuple[Number, ...] = sbcgame.parameter(
        list_of(exact.positive), "The machines' speeds, as 1,2.", default=None
    )
    machines: int | None = sbcgame.parameter(
        _machine_count, "So many machines of speed 1, in place of their speeds.", default=None
    )

    def __attrs_post_init__(self) -> None:
        """`machines` is only a way to give the speeds, unless a subclass has a parameter of that name."""
        count = vars(self).get("machines")
        if count and attrs.fields(type(self)).machines.metadata == attrs.fields(Machines).machines.metadata:
            speeds = (1,) * count if self.speeds is None else self.speeds
            if len(speeds) != count:
                raise sbcgame.InputError(f"machines: {count:,} of them, but speeds for {len(speeds):,}")
            vars(self).update(speeds=speeds, machines=None)
        if self.speeds is None:
            raise sbcgame.InputError(
                f"the model {self.model} needs speeds; give --speeds, or --machines if equal"
            )
        super().__attrs_post_init__()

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
        if self.player_count > _FEW_JOBS and type(self).weight is Machines.weight:
            return self.partition(Schedule(self.sizes, self.speeds).fill().machines())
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


@BY_LOAD
@sbcgame.payoff_rule("finishing-time", models=Machines, anonymous=True)
def finishing_time(game: Machines, coalition: Coalition) -> list[Value]:
    """Each job's cost is the time at which its machine finishes."""
    return [game.worth(coalition)] * len(coalition)


@BOTTLENECK
@BY_LOAD
@sbcgame.welfare_function("makespan", models=Machines, anonymous=True, cost=True)
def makespan(game: Machines, partition: Partition) -> Value:
    """The time at which the last machine finishes, a cost."""
    return max(-game.worth(coalition) for coalition in partition)


@BY_LOAD
@sbcgame.model(
    "load-balancing", payoff=finishing_time, welfare=makespan, concepts=["nash", "core", "strong-nash"]
)
class LoadBalancing(Machines):
    """Each job chooses a machine, and waits until that has done all its jobs: their size over its speed.

    machines: a number of machines of speed 1, in place of `speeds`. The game keeps only the speeds.

    >>> import sbcgame
    >>> game = sbcgame.new_game("load-balancing", sizes=[4, 2, 1], speeds=[1, 2])
    >>> game.payoffs("2|0,1"), game.payoffs("0,1|2"), game.welfare("|0,1,2")
    ((-3, -3, -1), (-6, -6, -1/2), 7/2)
    """

    @sbcgame.label_kind
    def _speed_of_machine(self, label: int) -> Number:
        """Machines of equal speed are interchangeable, so a search tries only one of them."""
        return self.speeds[label]

    @classmethod
    @sbcgame.leaves_out("the order of the machines", parameters=["speeds"], restore=_in_every_order)
    def family(
        cls,
        max_players: int,
        max_size: int = 3,
        machines: int = 2,
        max_speed: int = 3,
        *,
        min_players: int = 1,
    ) -> Iterator[Parameters]:
        """Whole sizes and speeds.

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
        """Any real sizes, and any speeds unless they are given."""
        sizes = [unknown.real(above=0) for _ in range(players)]
        return {"sizes": sizes, "speeds": [unknown.real(above=0) for _ in range(_few(machines))]}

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
        """Whole sizes and speeds."""
        from hypothesis import strategies as st

        sizes = st.lists(st.integers(1, max_size), min_size=min_players, max_size=max_players)
        speeds = st.lists(st.integers(1, max_speed), min_size=_few(machines), max_size=machines)
        return st.fixed_dictionaries({"sizes": sizes, "speeds": speeds})
