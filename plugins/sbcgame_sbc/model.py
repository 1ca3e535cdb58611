"""The game: each player owns an item, and a bin whose items reach the volume earns 1."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from math import lcm
from operator import attrgetter
from typing import TYPE_CHECKING, ClassVar

import sbcgame
from sbcgame import Partition, clock, exact
from sbcgame.combinatorics import multisets, product
from sbcgame.exact import Number, Value
from sbcgame.limits import MAX_DIGITS
from sbcgame.parameters import Parameters, list_of
from sbcgame.partition import Coalition
from sbcgame.parts import Trait

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

    _Parameters = SearchStrategy[dict[str, object]]

__all__ = ["BinCovering", "CoveringGame", "SizedCovering", "SizedGame", "plain_covering"]

_EARNED = Fraction(1)
_NOTHING = Fraction(0)


@sbcgame.model(payoff="proportional", concepts=["ne", "fne1", "fne2", "fne3", "msne", "sne"])
class CoveringGame(sbcgame.SharingGame):
    """What the paper's concepts need of a game: to know which bins are covered.

    Adding an item to a covered bin must leave it covered. A subclass defines `covers`.

    >>> import sbcgame
    >>> @sbcgame.model("pairs")
    ... class Pairs(CoveringGame):
    ...     ages: tuple = sbcgame.parameter(tuple, "The players' ages.", per_player=True)
    ...     def covers(self, coalition):
    ...         return len(coalition) >= 2
    >>> Pairs(ages=[30, 40, 50]).is_minimal((0, 1, 2))
    False
    """

    coalition_noun = "bin"

    def covers(self, coalition: Coalition) -> bool:
        """Whether the bin is covered. Every subclass must define this."""
        raise sbcgame.PluginError(f"the model {self.model} must define covers(coalition)")

    def worth(self, coalition: Coalition) -> Value:
        return _EARNED if self.covers(coalition) else _NOTHING

    def is_minimal(self, coalition: Coalition) -> bool:
        """Covered, and not so once any one member leaves."""
        rests = (coalition[:at] + coalition[at + 1 :] for at in range(len(coalition)))
        return self.covers(coalition) and not any(map(self.covers, rests))

    def leftover(self, partition: Partition) -> Coalition:
        """The uncovered bin of a reasonable partition; empty if there is none."""
        return next((coalition for coalition in partition if not self.covers(coalition)), ())

    def fill(self, players: Iterable[int]) -> list[Coalition]:
        """Bins of these players, heaviest first, each closed as soon as it is covered."""
        queue = sorted(players, key=self.weight, reverse=True)
        start = 0
        bins: list[Coalition] = []

        def covers_up_to(end: int) -> bool:
            return self.covers(tuple(sorted(queue[start:end])))

        while start < len(queue):
            if len(bins) > 1000:  # a small game gets its start even with no time left
                clock.tick()
            # Doubling, then bisection: asking after every item would be quadratic in a huge bin.
            reach = 1
            while start + reach < len(queue) and not covers_up_to(start + reach):
                reach *= 2
            end = bisect_left(range(start + reach), True, start + reach // 2 + 1, key=covers_up_to)
            bins.append(tuple(sorted(queue[start:end])))
            start = end
        return bins

    def initial_partition(self) -> Partition:
        """The bins that `fill` makes, or the usual start if the model forbids those."""
        filled = Partition(self.fill(self.players))
        if self.forbidden(filled):
            return super().initial_partition()
        return filled


def _not_plain(game: sbcgame.Game) -> str | None:
    """Why the game breaks the promise of the trait `plain_covering`, or None. It tries every partition."""
    if not isinstance(game, CoveringGame):
        return "it is not a CoveringGame"
    volumes = list(game.thresholds().values())
    weights = list(map(game.weight, game.players))
    if len(volumes) != 1 or volumes[0] <= 0 or min(weights) < 0:
        return "it needs one threshold above zero, and no weight below zero"
    if game.agents:
        return "its players have owners"
    for partition in sbcgame.partitions(BinCovering(sizes=(1,) * len(weights), volume=1)):
        if why := game.forbidden(partition):
            return why
        for one in partition:
            covered = sum(weights[player] for player in one) >= volumes[0]
            if game.covers(one) != covered or game.worth(one) != int(covered):
                return f"the weights say that {game.describe(one)} {'earns 1' if covered else 'is uncovered'}"
            if game.pay(one, partition) != sbcgame.Game.pay(game, one, partition):
                return f"it changes what the payoff rule gives to {game.describe(one)}"
    return None


plain_covering = Trait("plain-covering", _not_plain)
"""Of a `CoveringGame`: a coalition is covered, and worth 1, exactly if its `weight`s reach the one value of
`thresholds()`. Nothing is forbidden, nobody has an owner, and the payoffs are the rule's own."""


@sbcgame.model()
class SizedGame(sbcgame.SharingGame):
    """Items with sizes, and bins of one volume: what bin covering and bin packing share.

    >>> import sbcgame
    >>> isinstance(sbcgame.new_game("sbp", sizes=[2, 1], volume=3), SizedGame)
    True
    """

    sizes: tuple[Number, ...] = sbcgame.parameter(
        list_of(exact.positive), "The items' sizes, as 5,5,2 or 0.4,1/3.", per_player=True
    )
    volume: Number = sbcgame.parameter(exact.positive, "The total size that covers a bin.")

    @cached_property
    def scale(self) -> int:
        """The least factor that makes the sizes and the volume whole."""
        scale = self.volume.denominator
        for denominator in set(map(attrgetter("denominator"), self.sizes)):
            scale = lcm(scale, denominator)
            if scale > 10**MAX_DIGITS:
                raise sbcgame.InputError(
                    f"the sizes' common denominator has over {MAX_DIGITS:,} digits, the limit"
                )
        return scale

    @cached_property
    def integer_sizes(self) -> tuple[int, ...]:
        """The sizes times `scale`."""
        if self.scale == 1:
            return self.sizes  # type: ignore[return-value]
        return tuple(size.numerator * (self.scale // size.denominator) for size in self.sizes)

    @cached_property
    def integer_volume(self) -> int:
        """The volume times `scale`."""
        return int(self.volume * self.scale)

    def total(self, coalition: Iterable[int]) -> Number:
        """The total size of the coalition's items."""
        return sum(map(self.sizes.__getitem__, coalition))

    def weight(self, player: int) -> Number:
        return self.sizes[player]

    def thresholds(self) -> dict[str, Number]:
        return {"volume": self.volume}

    def kind(self, player: int) -> Hashable:
        return self.sizes[player]

    def complexity(self) -> tuple[Number, ...]:
        return self.player_count, self.volume, sum(self.sizes)


@sbcgame.model()
class SizedCovering(CoveringGame, SizedGame):
    """One size for each item and one volume. Variants that keep those two build on this.

    sizes: the items' sizes, above zero. volume: the total size that covers a bin.

    >>> game = BinCovering(sizes=["1/2", "1/3"], volume="3/4")
    >>> game.integer_sizes, game.integer_volume, game.covers((0, 1))
    ((6, 4), 9, True)
    """

    def covers(self, coalition: Coalition) -> bool:
        sizes, volume = self._quickest
        return sum(map(sizes.__getitem__, coalition)) >= volume

    def is_minimal(self, coalition: Coalition) -> bool:
        if type(self).covers is not SizedCovering.covers:  # a variant may cover by more than size
            return super().is_minimal(coalition)
        sizes, volume = self._quickest
        own = [sizes[player] for player in coalition]
        spare = sum(own) - volume
        return spare >= 0 and all(spare < size for size in own)

    @cached_property
    def _quickest(self) -> tuple[tuple[Number, ...], Number]:
        """The sizes and the volume, as integers unless they are a proof's unknowns."""
        if exact.is_symbolic(self.volume, self.sizes[0], self.sizes[-1]):
            return self.sizes, self.volume
        return self.integer_sizes, self.integer_volume

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns", oversize: int = 0) -> Parameters:
        """Any real sizes below the volume.

        oversize: 1 or more lets sizes reach the volume and pass it.
        """
        volume = unknown.real(above=0)
        sizes = [unknown.real(above=0, below=None if oversize else volume) for _ in range(players)]
        return {"sizes": sizes, "volume": volume}


@plain_covering
@sbcgame.model("sbc", default=True)
class BinCovering(SizedCovering):
    """Selfish bin covering: a bin whose sizes reach the volume earns 1.

    The model of Z. Cao and X. Yang, "Selfish Bin Covering". Its parameters are `sizes` and `volume`.

    >>> game = BinCovering(sizes=[6, 5, 4, 3], volume=10)
    >>> game.covers((0, 2)), game.covers((1, 2))
    (True, False)
    """

    kit_bounds: ClassVar[Mapping[str, int]] = {"max_volume": 12, "oversize": 2}

    @classmethod
    def family(cls, max_players: int, max_volume: int = 9, *, min_players: int = 1) -> Iterator[Parameters]:
        """Whole sizes below the volume.

        max_volume: the largest volume.
        """
        for count, volume in product(range(min_players, max_players + 1), range(2, max_volume + 1)):
            for rising in multisets(range(1, volume), count):
                yield {"sizes": rising[::-1], "volume": volume}

    @classmethod
    def strategy(
        cls, max_players: int, max_volume: int = 30, oversize: int = 0, *, min_players: int = 1
    ) -> "_Parameters":
        """Whole sizes below the volume.

        They are below the volume plus `oversize`, if that is given.
        """
        from hypothesis import strategies as st

        def games_with(count: int, volume: int) -> "_Parameters":
            sizes = st.lists(st.integers(1, volume - 1 + oversize), min_size=count, max_size=count)
            return st.fixed_dictionaries({"sizes": sizes, "volume": st.just(volume)})

        if max_volume < 2:
            raise sbcgame.InputError("max_volume must be at least 2, as sizes lie below the volume")
        counts_and_volumes = st.tuples(st.integers(min_players, max_players), st.integers(2, max_volume))
        return counts_and_volumes.flatmap(lambda pair: games_with(*pair))
