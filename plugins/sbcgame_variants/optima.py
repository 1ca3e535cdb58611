"""Bounds on the variants' optima, and bin covering's own optimum where it helps."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import gcd, lcm

import sbcgame
from sbcgame import Partition
from sbcgame.exact import Number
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
    """Where more covered bins earn more. A bin that holds two of a family falls apart."""
    for partition, most in most_covered(game):
        kept = [[one] if game.allows(one) else list(zip(one)) for one in partition]
        yield Partition(one for bins in kept for one in bins), earned(most)


def _by_density(sizes: _Rows, types: _Rows) -> _Offers:
    """In no dimension does a unit of size earn more than in the type of bin that pays best for it.

    A type is its volume in each dimension, and then its earning.
    """
    if not (paying := [row for row in types if row[-1]]):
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
            yield None, density * sum(min(size, largest) for size in column) // step * step


@_shortcut(model=Ordinal)
def ordinal(game: Ordinal) -> _Offers:
    return _by_count(game, lambda bins: sum(game.prizes[:bins]))


@sbcgame.shortcut("welfare", model=Ordinal, payoff=EFFICIENT)
def prizes_won(game: Ordinal, partition: Partition) -> Number:
    """Whoever wins them, the covered bins take the first prizes."""
    return sum(game.prizes[: sum(map(game.covers, partition))])


@_shortcut(model=Earnings)
def earnings(game: Earnings) -> _Offers:
    if not callable(game.earnings):
        types = [(max(total, game.volume), earned) for total, earned in game.earnings]
        yield from _by_density(list(zip(game.sizes)), types)


@_shortcut(model=BinTypes)
def bin_types(game: BinTypes) -> _Offers:
    return _by_density(list(zip(game.sizes)), game.types)


@_shortcut(model=VectorCovering)
def vector(game: VectorCovering) -> _Offers:
    return _by_density(game.sizes, [(*game.volume, 1)])


@_shortcut(model=VectorBinTypes)
def vector_bin_types(game: VectorBinTypes) -> _Offers:
    return _by_density(game.sizes, game.types)


FOR_GROUPS = [_shortcut(model=model)(_by_count) for model in (IncompatibleFamilies, SharedOwners)]
