"""Lemma 5, the test for a strong equilibrium."""

from sbcgame import Game
from sbcgame.partition import PartitionLike
from sbcgame_sbc.bins.items import admitted, items_in
from sbcgame_sbc.deviations.blocking import blocking_cover
from sbcgame_sbc.requirements import reasonable


def satisfies_lemma5(game: Game, partition: PartitionLike) -> bool:
    """Whether each covered bin is a lightest cover among its own items, the heavier bins' and the leftover's.

    The partition must be reasonable.

    game: a game of the model sbc.
    partition: a partition, or lists of players.
    Source: Cao and Yang, Lemma 5, by which these are just the strong equilibria.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[9, 9, 8, 7, 3], volume=10)
    >>> satisfies_lemma5(game, [[0, 1], [2, 3], [4]])
    False
    """
    items = items_in(game, selfish=False)
    given = admitted(game, partition, reasonable)
    return blocking_cover(items.packing(given), items.volume) is None
