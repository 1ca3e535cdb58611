"""The paper's vector potential, and the order that every improving step descends."""

from math import inf

from sbcgame import Game, exact
from sbcgame.partition import PartitionLike
from sbcgame_sbc.bins.items import items_in
from sbcgame_sbc.potentials import covered_totals


def potential(game: Game, partition: PartitionLike) -> tuple[exact.Sympy, ...]:
    """The covered bins' totals in rising order, as sympy numbers.

    game: a game of the model sbc.
    partition: a partition, or lists of players.
    Source: Cao and Yang's potential, which falls with every improving step.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[9, 9, 8, 7, 3], volume=10)
    >>> potential(game, [[0, 1], [2, 3], [4]])
    (15, 18)
    """
    return tuple(map(exact.to_sympy, _covered_totals(game, partition)))


def precedes(game: Game, one: PartitionLike, other: PartitionLike) -> bool:
    """Whether the first potential is lexicographically smaller, once both are padded with infinity.

    game: a game of the model sbc. one, other: partitions, or lists of players.
    Source: Cao and Yang's order; the padding is ours.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[9, 9, 8, 7, 3], volume=10)
    >>> precedes(game, [[0, 4], [2, 3], [1]], [[0, 1], [2, 3], [4]])
    True
    """
    return [*_covered_totals(game, one), inf] < [*_covered_totals(game, other), inf]


def _covered_totals(game: Game, partition: PartitionLike) -> list[exact.Number]:
    items_in(game, selfish=False)  # refuses an unfit game
    return [-total for total in covered_totals(game, game.partition(partition))]
