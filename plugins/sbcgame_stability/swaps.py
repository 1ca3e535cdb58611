"""Concepts in which two players of different coalitions trade places."""

from collections.abc import Iterator
from itertools import combinations, product

import sbcgame
from sbcgame import Deviation, Game, Partition
from sbcgame.clock import tick
from sbcgame.partition import with_members
from sbcgame_stability.groups import strong_nash


def _swaps(game: Game, partition: Partition) -> Iterator[Deviation]:
    """Each allowed move in which two players of different coalitions trade places.

    Two players who are both alone change nothing by that, unless their coalitions have labels.
    """
    for here, there in combinations(partition, 2):
        tick()
        if len(here) > 1 or len(there) > 1 or partition.labelled:
            for pair in product(here, there):
                tick()
                formed = [with_members(each, set(each) ^ set(pair)) for each in (here, there)]
                move = Deviation(game, partition, pair, formed)
                if move.feasible:
                    yield move


@sbcgame.concept("exchange", implied_by=[strong_nash], anonymous=True, locality="pairs")
def exchange(game: Game, partition: Partition) -> Iterator[Deviation]:
    """No two players both gain by trading places.

    Exchange stability, after Alcalde (1995), for swaps of two.
    """
    for move in _swaps(game, partition):
        if move.benefits(move.movers):
            yield move


@sbcgame.concept("envy-free", implies=[exchange], anonymous=True, locality="pairs")
def envy_free(game: Game, partition: Partition) -> Iterator[Deviation]:
    """No player gains by trading places with another, whatever that does to the other.

    Envy-freeness, as in Aziz, Brandt and Seedig (2013).
    """
    for move in _swaps(game, partition):
        if move.benefits_any(move.movers):
            yield move
