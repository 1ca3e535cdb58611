"""Bounds on the variants' optima, and bin covering's own optimum where it helps.

Each shortcut yields offers: a partition or None, and an upper bound on the welfare. They need a rule that
pays out a bin's whole worth, so that the welfare is the sum of the bins' earnings.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import gcd, lcm

import sbcgame
from sbcgame import Partition
from sbcgame.exact import Number
from sbcgame.partition import Coalition
from sbcgame.parts import EFFICIENT
from sbcgame_sbc.model import CoveringGame
from sbcgame_sbc.plain_games import most_covered
from sbcgame_variants.models.bin_types import BinTypes
from sbcgame_variants.models.earnings import Earnings
from sbcgame_variants.models.grouped import IncompatibleFamilies, SharedOwners
from sbcgame_variants.models.ordinal import Ordinal
from sbcgame_variants.models.vector import VectorBinTypes, VectorCovering

_Offers = Iterator[tuple[Partition | None, Number]]
_Rows = Sequence[Sequence[Number]]

_shortcut = partial(sbcgame.shortcut, "optimum", payoff=EFFICIENT)


def _by_count(game: CoveringGame, earned: Callable[[int], Number] = int) -> _Offers:
    """The offers of plain bin covering, for a model in which more covered bins never earn less.

    `earned` turns a number of covered bins into a welfare. A bin that the model forbids, as for two items of
    one family, falls apart into single items. The bound still holds, since forbidding bins covers no more.
    """
    for partition, most in most_covered(game):
        bins: list[Coalition] = []
        for coalition in partition:
            if game.allows(coalition):
                bins.append(coalition)
            else:
                bins.extend((player,) for player in coalition)
        yield Partition(bins), earned(most)


def _by_density(sizes: _Rows, types: _Rows) -> _Offers:
    """An upper bound on the welfare from each dimension, and no partition.

    In no dimension does a unit of size earn more than in the type of bin that pays best for it. `sizes` has a
    row for each item. A row of `types` is a volume in each dimension, and then an earning.
    """
    paying = [row for row in types if row[-1]]
    if not paying:
        yield None, 0
        return
    # Every welfare is a multiple of this.
    step = Fraction(
        gcd(*(row[-1].numerator for row in paying)), lcm(*(row[-1].denominator for row in paying))
    )
    for at, column in enumerate(zip(*sizes, strict=True)):
        if all(row[at] for row in paying):
            largest = max(row[at] for row in paying)
            density = max(Fraction(row[-1], row[at]) for row in paying)
            useful_total = sum(min(size, largest) for size in column)  # no bin needs more of one item
            yield None, density * useful_total // step * step


@_shortcut(model=Ordinal)
def ordinal(game: Ordinal) -> _Offers:
    """With k covered bins the first k prizes are won, so the most covered bins are optimal."""
    return _by_count(game, lambda bins: sum(game.prizes[:bins]))


@sbcgame.shortcut("welfare", model=Ordinal, payoff=EFFICIENT)
def prizes_won(game: Ordinal, partition: Partition) -> Number:
    """Whoever wins them, the covered bins take the first prizes."""
    return sum(game.prizes[: sum(map(game.covers, partition))])


@_shortcut(model=Earnings)
def earnings(game: Earnings) -> _Offers:
    """A bound, if the earnings are a table: each of its rows counts as a type of bin."""
    if not callable(game.earnings):
        types = [(max(total, game.volume), earned) for total, earned in game.earnings]
        yield from _by_density([(size,) for size in game.sizes], types)


@_shortcut(model=BinTypes)
def bin_types(game: BinTypes) -> _Offers:
    return _by_density([(size,) for size in game.sizes], game.types)


@_shortcut(model=VectorCovering)
def vector(game: VectorCovering) -> _Offers:
    return _by_density(game.sizes, [(*game.volume, 1)])


@_shortcut(model=VectorBinTypes)
def vector_bin_types(game: VectorBinTypes) -> _Offers:
    return _by_density(game.sizes, game.types)


FOR_GROUPS = [_shortcut(model=model)(_by_count) for model in (IncompatibleFamilies, SharedOwners)]
