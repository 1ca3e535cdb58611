"""The core with fewer groups that may block. Each concept takes a number, as in `k-core:3`."""

from collections.abc import Iterator

import sbcgame
from sbcgame import Deviation, Game, InputError, Partition
from sbcgame.exact import Number
from sbcgame_stability.groups import core


def _size(k: Number) -> None:
    """Refuse an argument of `k-core` that is no number of players."""
    if k < 1 or not isinstance(k, int):
        raise InputError(f"k-core takes a whole number of players from 1 up, as in k-core:3, not {k}")


def _factor(factor: Number) -> None:
    """Refuse an argument of `factor-core` below 1, with which a loss would count as a gain."""
    if factor < 1:
        raise InputError(f"factor-core takes a factor from 1 up, as in factor-core:3/2, not {factor}")


@sbcgame.concept("k-core", implied_by=[core], anonymous=True, locality="hereditary", check_arguments=_size)
def k_core(game: Game, partition: Partition, k: int = 2) -> Iterator[Deviation]:
    """No group of at most k players, by default 2, can form a coalition of its own in which all gain.

    The q-size core of Fanelli, Monaco and Moscardelli (2021).
    """
    for move in sbcgame.breakaways(game, partition, largest=k):
        if move.benefits(move.movers):
            yield move


@sbcgame.concept(
    "factor-core", implied_by=[core], anonymous=True, locality="hereditary", check_arguments=_factor
)
def factor_core(game: Game, partition: Partition, factor: Number = 2) -> Iterator[Deviation]:
    """No group can form a coalition of its own in which all gain by more than a factor, by default 2.

    The k-improvement core of Fanelli, Monaco and Moscardelli (2021). A payoff below zero is a cost, which
    must shrink by more than the factor.
    """
    for move in sbcgame.breakaways(game, partition, willing=True):
        changes = [move.change(player) for player in move.movers]
        gains = [after > factor * before for before, after in changes]
        savings = [factor * after > before for before, after in changes]
        if all(gains + savings):  # for a payoff of either sign, the one test implies the other
            yield move
