"""Items and bins are vectors, and a bin is covered when it is in every dimension."""

from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice, takewhile
from operator import ge
from typing import ClassVar

import sbcgame
from sbcgame import InputError, exact
from sbcgame.combinatorics import multisets, product
from sbcgame.errors import excerpt
from sbcgame.exact import Number, Value
from sbcgame.parameters import Parameters, Strategy, list_of, table_of
from sbcgame.partition import Coalition
from sbcgame.text import counted
from sbcgame_sbc.model import CoveringGame
from sbcgame_variants.models.amounts import Table, amount, price_list
from sbcgame_variants.models.grouped import Grouped

__all__ = ["VectorBinTypes", "VectorCovering"]

_MOST_DIMENSIONS = 10_000  # of a generated game, so that a mistyped bound does not fill the memory
_DIMENSION_ORDER = "the order of the dimensions"
_NO_SINGLE_TOTAL = {
    "earnings": "a bin of vectors has no single total size to earn by; try the model vector-bin-types",
    "prizes": "bins of vectors have no single total size to rank them by",
}


def _types(given: object) -> Table:
    """Rows of a volume above zero in each dimension, and then an earning."""
    rows = price_list(given, None, "a volume in each dimension and an earning, as 4,4,1;6,8,2")
    for *volume, _ in rows:
        exact.positive(min(volume))
    return rows


def _dimensions(count: int) -> int:
    """The `count` of dimensions itself. Raises InputError if it is out of range."""
    if not 1 <= count <= _MOST_DIMENSIONS:
        raise InputError(f"dimensions must be from 1 to {_MOST_DIMENSIONS:,}, not {excerpt(count)}")
    return count


def _below(volume: tuple[int, ...], least: int) -> Iterator[tuple[int, ...]]:
    """The whole vectors within the volume, but for itself, whose entries are `least` or more."""
    return takewhile(volume.__ne__, product(*(range(least, side + 1) for side in volume)))


def _orders_of_dimensions(volume: Sequence[int]) -> Iterator[list[int]]:
    """A permutation of the dimensions for each distinct order of the volume's sides.

    Equal sides keep their order, as a family already has all sizes for them.
    """
    from sympy.utilities.iterables import multiset_permutations

    for sides in multiset_permutations(list(volume)):
        unused = {side: [at for at, each in enumerate(volume) if each == side] for side in volume}
        yield [unused[side].pop(0) for side in sides]


def _turned(vectors: Table, order: Sequence[int]) -> Table:
    """The `vectors` with their dimensions in this `order`. An earning after the dimensions stays last."""
    return tuple((*(vector[at] for at in order), *vector[len(order) :]) for vector in vectors)


def _volume_in_every_order(game: Parameters) -> Iterator[Parameters]:
    """The games that `family` leaves out for this one, as it lists only volumes with rising sides."""
    for order in _orders_of_dimensions(game["volume"]):
        yield {"sizes": _turned(game["sizes"], order), "volume": _turned((game["volume"],), order)[0]}


def _types_in_every_order(game: Parameters) -> Iterator[Parameters]:
    """The same for a game with types, whose larger volume has the rising sides."""
    *larger_volume, _ = game["types"][-1]
    for order in _orders_of_dimensions(larger_volume):
        yield {"sizes": _turned(game["sizes"], order), "types": _turned(game["types"], order)}


@sbcgame.model()
class _Vectors(CoveringGame):
    """What both models share: items that are vectors, and bins that earn by the best type that they cover."""

    sizes: Table = sbcgame.parameter(
        table_of(amount), "Each item's size in every dimension, as 3,1;0,2.", per_player=True
    )

    @cached_property
    def _bins(self) -> Table:
        """For each type of bin, its volume in every dimension and then its earning."""
        raise NotImplementedError

    @classmethod
    def drawn(cls, players: int, draws: "sbcgame.Draws", dimensions: int = 2) -> Parameters:
        """A size in each dimension for each item."""
        return {"sizes": [draws.numbers(_dimensions(dimensions)) for _ in range(players)]}

    def validate(self) -> None:
        dimensions = len(self._bins[0]) - 1
        for player, size in enumerate(self.sizes):
            if len(size) != dimensions:
                found = counted(len(size), "dimension")
                raise InputError(
                    f"sizes: item {player} has {found} and a bin {dimensions}; write items as 3,1;0,2"
                )
            if not any(size):
                raise InputError(f"sizes: item {player} is zero in every dimension")

    def _on_offer(self, coalition: Coalition) -> list[Number]:
        """The earnings of the types of bin that the coalition covers in every dimension."""
        totals = [sum(column) for column in zip(*map(self.sizes.__getitem__, coalition), strict=True)]
        return [row[-1] for row in self._bins if totals and all(map(ge, totals, row))]

    def covers(self, coalition: Coalition) -> bool:
        return bool(self._on_offer(coalition))

    def worth(self, coalition: Coalition) -> Value:
        return Fraction(max(self._on_offer(coalition), default=0))

    def weight(self, player: int) -> Number:
        """Each dimension counts relative to its greatest volume, so that its unit does not matter."""
        size = self.sizes[player]
        return sum(Fraction(part, max(row[at] for row in self._bins)) for at, part in enumerate(size))

    def kind(self, player: int) -> Hashable:
        return self.sizes[player]

    def complexity(self) -> tuple[object, ...]:
        return self.player_count, sum(map(sum, self._bins)), sum(map(sum, self.sizes))


@sbcgame.model("vector")
class VectorCovering(Grouped, _Vectors):
    """Bin covering with vectors: a bin earns 1 if it reaches the volume in every dimension.

    >>> import sbcgame
    >>> game = sbcgame.new_game("vector", sizes=[[2, 0], [0, 2]], volume=[2, 2])
    >>> game.welfare("0,1"), game.welfare("0|1")
    (1, 0)
    """

    refusals: ClassVar[dict[str, str]] = _NO_SINGLE_TOTAL | {
        "types": "it has one volume; the model vector-bin-types has several"
    }

    volume: tuple[Number, ...] = sbcgame.parameter(
        list_of(exact.positive), "The total that covers a bin in each dimension, as 4,4."
    )

    @cached_property
    def _bins(self) -> Table:
        if not self.volume:
            raise InputError("volume: a bin needs at least one dimension")
        return ((*self.volume, 1),)

    @classmethod
    @sbcgame.leaves_out(_DIMENSION_ORDER, parameters=["volume"], restore=_volume_in_every_order)
    def family(
        cls, max_players: int, max_volume: int = 2, dimensions: int = 2, *, min_players: int = 1
    ) -> Iterator[Parameters]:
        """Whole vectors within the volume, of which none is zero or covers a bin alone.

        max_volume: the largest volume.
        dimensions: the length of the vectors.
        """
        return (
            {"sizes": rising[::-1], "volume": volume}
            for count in range(min_players, max_players + 1)
            for volume in multisets(range(1, max_volume + 1), _dimensions(dimensions))
            for rising in multisets(islice(_below(volume, 0), 1, None), count)
        )

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns", dimensions: int = 2) -> Parameters:
        """Any real vectors within the volume, of which none is zero or covers a bin alone."""
        volume = [unknown.real(above=0) for _ in range(_dimensions(dimensions))]
        sizes = [[unknown.real(at_least=0, at_most=side) for side in volume] for _ in range(players)]
        unknown.assume(*(sum(size) > 0 for size in sizes), *(sum(size) < sum(volume) for size in sizes))
        return {"sizes": sizes, "volume": volume}

    @classmethod
    def strategy(
        cls, max_players: int, max_volume: int = 6, dimensions: int = 2, *, min_players: int = 1
    ) -> Strategy:
        from hypothesis import strategies as st

        def with_volume(volume: tuple[int, ...]) -> Strategy:
            item = st.tuples(*(st.integers(0, side) for side in volume)).filter(any)
            sizes = st.lists(item, min_size=min_players, max_size=max_players)
            return st.fixed_dictionaries({"sizes": sizes, "volume": st.just(volume)})

        return st.tuples(*[st.integers(1, max_volume)] * _dimensions(dimensions)).flatmap(with_volume)


@sbcgame.model("vector-bin-types")
class VectorBinTypes(Grouped, _Vectors):
    """Bin covering with vectors, in which each bin is of the best-earning type that its items cover.

    >>> import sbcgame
    >>> game = sbcgame.new_game("vector-bin-types", sizes=[[2, 0], [0, 2]], types=[[2, 2, 5]])
    >>> game.welfare("0,1")
    5
    """

    refusals: ClassVar[dict[str, str]] = _NO_SINGLE_TOTAL | dict.fromkeys(
        ["volume", "earnings"], "each of the types has its own"
    )

    types: Table = sbcgame.parameter(_types, "Each bin type's volumes and then its earning, as 4,4,1;6,8,2.")

    @cached_property
    def _bins(self) -> Table:
        return self.types

    @classmethod
    @sbcgame.leaves_out(_DIMENSION_ORDER, parameters=["types"], restore=_types_in_every_order)
    def family(
        cls, max_players: int, max_volume: int = 2, dimensions: int = 2, *, min_players: int = 1
    ) -> Iterator[Parameters]:
        """Whole sizes as in the model vector, a type that earns 2, and one within it that earns 1.

        max_volume: the largest volume.
        dimensions: the length of the vectors.
        """
        for plain in VectorCovering.family(max_players, max_volume, dimensions, min_players=min_players):
            for smaller in _below(plain["volume"], 1):
                yield {"sizes": plain["sizes"], "types": [(*smaller, 1), (*plain["volume"], 2)]}

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns", dimensions: int = 2) -> Parameters:
        """The sizes of the model vector, and two types of any earnings, one within the other."""
        plain = VectorCovering.unknowns(players, unknown, dimensions)
        volumes = [unknown.real(above=0, at_most=side) for side in plain["volume"]], plain["volume"]
        return {"sizes": plain["sizes"], "types": [(*volume, unknown.real(above=0)) for volume in volumes]}

    @classmethod
    def strategy(
        cls, max_players: int, max_volume: int = 6, dimensions: int = 2, *, min_players: int = 1
    ) -> Strategy:
        from hypothesis import strategies as st

        return st.builds(
            lambda plain, more: {"sizes": plain["sizes"], "types": [(*plain["volume"], 1), more]},
            VectorCovering.strategy(max_players, max_volume, dimensions, min_players=min_players),
            st.tuples(*[st.integers(1, max_volume)] * dimensions, st.integers(1, 3)),
        )
