"""Largest processing time first, on bins that are open already."""

from sbcgame import Game, Partition
from sbcgame.partition import PartitionLike
from sbcgame_sbc.bins.filling import lightest_bins
from sbcgame_sbc.bins.items import items_in


def partial_lpt(game: Game, partition: PartitionLike) -> Partition:
    """The items of the uncovered bins go, largest first, each to the covered bin that is lightest by then.

    If no bin is covered, they all share one.

    game: a game of the model sbc.
    partition: a partition, or lists of players.
    Source: Cao and Yang, step 4 of FFD-LPT.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[9, 9, 8, 7, 3], volume=10)
    >>> partial_lpt(game, [[0, 1], [2, 3], [4]])
    Partition([[0, 1], [2, 3, 4]])
    """
    items = items_in(game, selfish=False)
    given = game.partition(partition)
    bins: list[list[int]] = []
    loose: list[int] = []
    for coalition, total in zip(given, items.totals(given), strict=True):
        if total >= items.volume:
            bins.append(list(coalition))
        else:
            loose += coalition
    loose.sort(key=items.sizes.__getitem__, reverse=True)
    bins = bins or [[]]
    hosts = lightest_bins(items.totals(bins), map(items.sizes.__getitem__, loose))
    for player, host in zip(loose, hosts, strict=True):
        bins[host].append(player)
    return Partition(bins)
