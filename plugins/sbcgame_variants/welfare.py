"""Welfare that cares for the worst off, alone or beside the total. An owner of several items counts once."""

from collections.abc import Sequence
from fractions import Fraction

import sbcgame
from sbcgame import Game, Partition
from sbcgame.exact import Number, Value

__all__ = ["egalitarian", "lexicographic", "lexicographic_egalitarian", "weighted"]


def _mixed(payoffs: Sequence[Value], weight: Number = Fraction(1, 2)) -> Value:
    """The sum of the payoffs times `weight`, plus the lowest payoff times the rest."""
    return sum(payoffs) * weight + min(payoffs) * (1 - weight)


def _sum_then_lowest(payoffs: Sequence[Value]) -> tuple[Value, Value]:
    return sum(payoffs), min(payoffs)


def _lowest_then_sum(payoffs: Sequence[Value]) -> tuple[Value, Value]:
    return min(payoffs), sum(payoffs)


@sbcgame.welfare_function("egalitarian", anonymous=True, monotone=min)
def egalitarian(game: Game, partition: Partition) -> Value:
    """The lowest payoff.

    >>> import sbcgame
    >>> sbcgame.new_game("sbc", sizes=[3, 1], volume=4, welfare="egalitarian").welfare("0,1")
    1/4
    """
    return min(game.agent_values(partition))


@sbcgame.welfare_function("weighted", anonymous=True, monotone=_mixed)
def weighted(game: Game, partition: Partition, weight: Number = Fraction(1, 2)) -> Value:
    """Half the sum of the payoffs plus half the lowest; `weighted:1/3` gives the sum a third.

    >>> import sbcgame
    >>> sbcgame.new_game("sbc", sizes=[3, 1], volume=4, welfare="weighted").welfare("0,1")
    5/8
    """
    if not 0 <= weight <= 1:
        raise sbcgame.InputError(f"the welfare function weighted needs a weight from 0 to 1, not {weight}")
    return _mixed(game.agent_values(partition), weight)


@sbcgame.welfare_function("lexicographic", anonymous=True, monotone=_sum_then_lowest)
def lexicographic(game: Game, partition: Partition) -> tuple[Value, Value]:
    """The sum of the payoffs, and among equal sums the lowest payoff.

    >>> import sbcgame
    >>> sbcgame.new_game("sbc", sizes=[3, 1], volume=4, welfare="lexicographic").welfare("0,1")
    (1, 1/4)
    """
    return _sum_then_lowest(game.agent_values(partition))


@sbcgame.welfare_function("lexicographic-egalitarian", anonymous=True, monotone=_lowest_then_sum)
def lexicographic_egalitarian(game: Game, partition: Partition) -> tuple[Value, Value]:
    """The lowest payoff, and among equal lowest payoffs the sum.

    >>> import sbcgame
    >>> sbcgame.new_game("sbc", sizes=[3, 1], volume=4, welfare="lexicographic-egalitarian").welfare("0,1")
    (1/4, 1)
    """
    return _lowest_then_sum(game.agent_values(partition))
