"""Bins of several types, each with its volume and earning, in unlimited supply."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import ClassVar

import sbcgame
from sbcgame import exact
from sbcgame.combinatorics import product
from sbcgame.exact import Number, Value
from sbcgame.parameters import Parameters, Strategy, list_of
from sbcgame.partition import Coalition
from sbcgame_sbc.model import BinCovering, CoveringGame
from sbcgame_variants.models.amounts import Table, price_list
from sbcgame_variants.models.grouped import Grouped

__all__ = ["BinTypes"]


def _types(given: object) -> Table:
    """Rows of a volume above zero and its earning, the least volume first."""
    rows = price_list(given, 2, "a volume and its earning, as 6,1;9,2")
    exact.positive(rows[0][0])
    return rows


@sbcgame.model()
class _TypedBins(CoveringGame):
    """The rules of `BinTypes`, without families and owners, which `Grouped` puts in front of them."""

    sizes: tuple[Number, ...] = sbcgame.parameter(
        list_of(exact.positive), "The items' sizes, as 5,5,2 or 0.4,1/3.", per_player=True
    )
    types: Table = sbcgame.parameter(_types, "Each bin type's volume and earning, as 6,1;9,2.")

    def covers(self, coalition: Coalition) -> bool:
        return sum(map(self.weight, coalition)) >= self.types[0][0]

    def worth(self, coalition: Coalition) -> Value:
        total = sum(map(self.weight, coalition))
        return Fraction(max((earned for volume, earned in self.types if volume <= total), default=0))

    def weight(self, player: int) -> Number:
        return self.sizes[player]

    def thresholds(self) -> dict[str, Number]:
        return {f"volume {volume}, earns {earned}": volume for volume, earned in self.types}

    def kind(self, player: int) -> Hashable:
        return self.sizes[player]

    def complexity(self) -> tuple[object, ...]:
        return self.player_count, self.types[-1][0], sum(self.sizes)


@sbcgame.model("bin-types")
class BinTypes(Grouped, _TypedBins):
    """Bin covering in which each bin is of the best-earning type that its items cover.

    >>> import sbcgame
    >>> game = sbcgame.new_game("bin-types", sizes=[2, 1], types={2: 1, 3: 6})
    >>> game.payoffs("0,1")
    (4, 2)
    """

    refusals: ClassVar[dict[str, str]] = {
        "volume": "each of the types has its own",
        "earnings": "each of the types has its own",
        "prizes": "a bin earns by its type or by its rank, not by both",
    }

    @classmethod
    def family(
        cls, max_players: int, max_volume: int = 5, max_earning: int = 3, *, min_players: int = 1
    ) -> Iterator[Parameters]:
        """Whole sizes below the larger of two types, of which the smaller earns 1 and the larger more.

        max_volume: the largest volume.
        max_earning: the most that a bin earns.
        """
        for plain in BinCovering.family(max_players, max_volume, min_players=min_players):
            for smaller, earned in product(range(1, plain["volume"]), range(2, max_earning + 1)):
                yield {"sizes": plain["sizes"], "types": [(smaller, 1), (plain["volume"], earned)]}

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns") -> Parameters:
        """Two types of any volumes and earnings, and any sizes below the larger volume."""
        plain = BinCovering.unknowns(players, unknown)
        volumes = unknown.real(above=0, below=plain["volume"]), plain["volume"]
        return {"sizes": plain["sizes"], "types": [(volume, unknown.real(above=0)) for volume in volumes]}

    @classmethod
    def strategy(
        cls, max_players: int, max_volume: int = 12, max_earning: int = 4, *, min_players: int = 1
    ) -> Strategy:
        from hypothesis import strategies as st

        def with_types(plain: Parameters) -> Strategy:
            volume = plain["volume"]
            row = st.tuples(st.integers(volume // 2, 2 * volume), st.integers(1, max_earning))
            types = st.lists(row, min_size=1, max_size=3)
            return st.fixed_dictionaries({"sizes": st.just(plain["sizes"]), "types": types})

        return BinCovering.strategy(max_players, max_volume, min_players=min_players).flatmap(with_types)
