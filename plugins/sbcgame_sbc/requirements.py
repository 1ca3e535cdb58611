"""Reasonable and rational partitions, which the paper's concepts require, and how to restore them."""

from itertools import chain

import sbcgame
from sbcgame import Partition, clock
from sbcgame.partition import Coalition
from sbcgame_sbc.model import CoveringGame

__all__ = ["make_rational", "make_reasonable", "no_leftover", "rational", "reasonable"]


@sbcgame.hereditary
def reasonable(game: CoveringGame, partition: Partition) -> str | None:
    """None if at most one bin is uncovered, else a sentence.

    game: any covering game. partition: a `Partition` of its players.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[6, 5, 4, 3], volume=10)
    >>> reasonable(game, game.partition([[0, 1, 2], [3]])) is None
    True
    """
    uncovered = [coalition for coalition in clock.ticking(partition) if not game.covers(coalition)]
    if len(uncovered) > 1:
        first, second = map(game.describe, uncovered[:2])
        return f"the partition is not reasonable, as both {first} and {second} are uncovered"
    return None


@sbcgame.hereditary
def rational(game: CoveringGame, partition: Partition) -> str | None:
    """None if the partition is reasonable and every covered bin is minimal covered, else a sentence.

    game: any covering game. partition: a `Partition` of its players.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[6, 5, 4, 3], volume=10)
    >>> rational(game, game.partition([[0, 1, 2], [3]]))
    'the partition is not rational, as {0, 1, 2} is covered but not minimal'
    """
    if why := reasonable(game, partition):
        return why
    for coalition in clock.ticking(partition):
        if game.covers(coalition) and not game.is_minimal(coalition):
            return f"the partition is not rational, as {game.describe(coalition)} is covered but not minimal"
    return None


def make_reasonable(game: CoveringGame, partition: Partition) -> Partition:
    """The items of the uncovered bins pool and fill new ones.

    game: any covering game. partition: a `Partition` of its players.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[6, 5, 4, 3], volume=10)
    >>> make_reasonable(game, game.partition([[0], [1], [2], [3]]))
    Partition([[0, 1], [2, 3]])
    """
    loose = chain.from_iterable(coalition for coalition in partition if not game.covers(coalition))
    return Partition([*filter(game.covers, partition), *game.fill(loose)])


def make_rational(game: CoveringGame, partition: Partition) -> Partition:
    """Covered bins shed their smallest spare items, which pool with the uncovered ones.

    game: any covering game. partition: a `Partition` of its players.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[6, 5, 4, 3], volume=10)
    >>> make_rational(game, game.partition([[0, 1, 2, 3]]))
    Partition([[0, 1], [2, 3]])
    """
    while rational(game, partition):
        kept = [_trimmed(game, coalition) for coalition in partition if game.covers(coalition)]
        loose = set(partition.players).difference(*kept)
        partition = Partition([*kept, *game.fill(sorted(loose))])
    return partition


def _trimmed(game: CoveringGame, coalition: Coalition) -> Coalition:
    """The covered bin without those members, tried smallest first, that it can spare and stay covered."""
    for player in sorted(coalition, key=game.weight):
        clock.tick()
        rest = tuple(member for member in coalition if member != player)
        if game.covers(rest):
            coalition = rest
    return coalition


@sbcgame.partition_filter("no-leftover", models=CoveringGame, anonymous=True)
def no_leftover(game: CoveringGame, partition: Partition) -> bool:
    """Every bin is covered.

    game: any covering game. partition: a `Partition` of its players.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[6, 5, 4, 3], volume=10)
    >>> no_leftover(game, game.partition([[0, 1], [2, 3]]))
    False
    """
    return all(map(game.covers, partition))


@sbcgame.partition_filter("rational", models=CoveringGame, anonymous=True)
def is_rational(game: CoveringGame, partition: Partition) -> bool:
    """At most one bin is uncovered, and the others are minimal covered."""
    return rational(game, partition) is None
