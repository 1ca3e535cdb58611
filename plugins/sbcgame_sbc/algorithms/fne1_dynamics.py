"""The best-response dynamics of FNE(I), which Lemmas 2 and 3 are about."""

from collections.abc import Iterator
from typing import cast

from sbcgame import Deviation, Game, Partition
from sbcgame.partition import PartitionLike
from sbcgame_sbc.bins.items import admitted, items_in
from sbcgame_sbc.deviations.checking import fault_in
from sbcgame_sbc.model import BinCovering
from sbcgame_sbc.requirements import rational


def fne1_migrations(game: Game, start: PartitionLike) -> Iterator[Deviation]:
    """The migrations from the rational `start` to an FNE(I), lazily.

    In each, the smallest player who gains leaves the heaviest bin that has one, and joins the leftover.

    game: a game of the model sbc, under the proportional rule.
    start: a partition, or lists of players.
    Source: Cao and Yang, Lemmas 2 and 3.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[9, 9, 8, 7, 3], volume=10)
    >>> [move.movers for move in fne1_migrations(game, [[0, 1], [2, 3], [4]])]
    [(0,)]
    """
    items_in(game)  # refuses an unfit game now, and not at the first migration

    def migrations(partition: Partition) -> Iterator[Deviation]:
        while isinstance(move := fault_in("fne1", cast(BinCovering, game), partition), Deviation):
            yield move
            partition = move.result

    return migrations(admitted(game, start, rational))


def fne1_dynamics(game: Game, start: PartitionLike) -> Partition:
    """The FNE(I) in which `fne1_migrations` ends.

    game: a game of the model sbc, under the proportional rule.
    start: a rational partition, or lists of players.
    Source: Cao and Yang, Lemmas 2 and 3.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[9, 9, 8, 7, 3], volume=10)
    >>> fne1_dynamics(game, [[0, 1], [2, 3], [4]])
    Partition([[0, 4], [1], [2, 3]])
    """
    items_in(game)  # refuses an unfit game
    partition = game.partition(start)
    for move in fne1_migrations(game, partition):
        partition = move.result
    return partition
