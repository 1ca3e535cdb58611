"""An example plugin: one concept and one payoff rule."""

from collections.abc import Iterator
from itertools import combinations, product

import sbcgame
from sbcgame import Deviation, Game, Partition, SharingGame
from sbcgame.exact import Value
from sbcgame.partition import Coalition


@sbcgame.concept("swap", implied_by=["strong-nash"], anonymous=True, locality="pairs")
def swap(game: Game, partition: Partition) -> Iterator[Deviation]:
    """No two players both gain by trading places."""
    for here, there in combinations(partition, 2):
        for pair in product(here, there):
            # `^` takes each player out of its own coalition and puts it into the other.
            formed = [set(here) ^ set(pair), set(there) ^ set(pair)]
            move = Deviation(game, partition, movers=pair, formed=formed)
            if move.benefits(pair):
                yield move


@sbcgame.payoff_rule("squared", models=SharingGame, anonymous=True)
def squared(game: SharingGame, coalition: Coalition) -> list[Value]:
    """Members share their coalition's worth in proportion to the squares of their sizes."""
    squares = [game.weight(player) ** 2 for player in coalition]
    return [game.worth(coalition) * square / (sum(squares) or 1) for square in squares]
