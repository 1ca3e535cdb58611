"""The game: each player owns an item, no bin may be overfull, and every bin in use costs 1."""

from collections.abc import Iterator
from fractions import Fraction

import sbcgame
from sbcgame import Partition, exact
from sbcgame.clock import tick
from sbcgame.combinatorics import multisets
from sbcgame.exact import Number, Value
from sbcgame.parameters import Parameters, Strategy
from sbcgame.partition import Coalition
from sbcgame_sbc.model import SizedGame

__all__ = ["BinPacking"]

_COST = Fraction(-1)  # as a worth, so below zero


@sbcgame.model("sbp", payoff="proportional", welfare="bins", concepts=["nash", "core", "strong-nash"])
class BinPacking(SizedGame):
    """Selfish bin packing: a bin holds at most the volume, and its members share its cost of 1.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbp", sizes=[3, 1, 2], volume=4)
    >>> game.payoffs("0,1|2")
    (-3/4, -1/4, -1)
    """

    coalition_noun = "bin"
    forbids_supersets = True

    volume: Number = sbcgame.parameter(exact.positive, "The most that a bin can hold.")

    def validate(self) -> None:
        if (largest := max(self.sizes)) > self.volume:
            raise sbcgame.InputError(f"an item of size {largest} fits no bin of volume {self.volume}")

    def allows(self, coalition: Coalition) -> bool:
        return self.total(coalition) <= self.volume

    def worth(self, coalition: Coalition) -> Value:
        return _COST

    def initial_partition(self) -> Partition:
        """First fit decreasing."""
        bins: list[list[int]] = []
        room: list[Number] = []
        for player in sorted(self.players, key=self.weight, reverse=True):
            tick()
            at = next((at for at, left in enumerate(room) if self.sizes[player] <= left), len(room))
            if at == len(room):
                bins.append([])
                room.append(self.volume)
            bins[at].append(player)
            room[at] -= self.sizes[player]
        return Partition(bins)

    @classmethod
    def family(cls, max_players: int, max_volume: int = 9, *, min_players: int = 1) -> Iterator[Parameters]:
        """Whole sizes up to the volume.

        max_volume: the largest volume.
        """
        return (
            {"sizes": sizes, "volume": volume}
            for count in range(min_players, max_players + 1)
            for volume in range(1, max_volume + 1)
            for sizes in multisets(range(volume, 0, -1), count)
        )

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns") -> Parameters:
        """Any real sizes up to the volume."""
        volume = unknown.real(above=0)
        return {"sizes": [unknown.real(above=0, at_most=volume) for _ in range(players)], "volume": volume}

    @classmethod
    def strategy(cls, max_players: int, max_volume: int = 30, *, min_players: int = 1) -> Strategy:
        """Whole sizes up to the volume."""
        from hypothesis import strategies as st

        return st.integers(1, max_volume).flatmap(
            lambda volume: st.lists(st.integers(1, volume), min_size=min_players, max_size=max_players).map(
                lambda sizes: {"sizes": sizes, "volume": volume}
            )
        )


@sbcgame.welfare_function("bins", models=BinPacking, anonymous=True, cost=True, additive=True)
def bins(game: BinPacking, partition: Partition) -> int:
    """The number of bins in use, a cost."""
    return len(partition)
