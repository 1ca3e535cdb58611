"""Concepts that compare a partition with every other one."""

from collections.abc import Iterator
from itertools import chain

import sbcgame
from sbcgame import Deviation, Game, Partition
from sbcgame_stability.groups import pareto, strict_core
from sbcgame_stability.majorities import margin


@sbcgame.concept("popular", implies=[pareto], anonymous=True, locality="hereditary")
def popular(game: Game, partition: Partition) -> Iterator[Deviation]:
    """No other partition is better for more players than it is worse for.

    Popularity, of Gärdenfors (1975) for matchings and Aziz et al. (2013) for hedonic games.
    """
    for move in sbcgame.regroupings(game, partition):
        if margin(move, move.movers) > 0:
            yield move


@sbcgame.concept("strongly-popular", implies=[popular], anonymous=True, locality="hereditary", selfish=False)
def strongly_popular(game: Game, partition: Partition) -> Iterator[Deviation]:
    """Every other partition is worse for more players than it is better for.

    Also called strict popularity, as by Lang et al. (2015).
    """
    for move in sbcgame.regroupings(game, partition):
        if margin(move, move.movers) >= 0:
            yield move


@sbcgame.concept("perfect", implies=[popular, strict_core], anonymous=True, locality="hereditary")
def perfect(game: Game, partition: Partition) -> Iterator[Deviation]:
    """No player would be better off in any other coalition or partition.

    Perfection, of Aziz et al. (2013).
    """
    # Under constraints, owners or externalities, one new coalition may not reach a player's best.
    for move in chain(sbcgame.breakaways(game, partition), sbcgame.regroupings(game, partition)):
        if move.benefits_any(move.movers):
            yield move
