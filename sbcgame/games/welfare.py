"""The welfare function that every model has unless it names another."""

from sbcgame.exact import Value
from sbcgame.extension.decorators import welfare_function
from sbcgame.games.game import Game
from sbcgame.partition import Partition


@welfare_function("utilitarian", anonymous=True, additive=True, monotone=sum)
def utilitarian(game: Game, partition: Partition) -> Value:
    """The sum of all payoffs."""
    return sum(game.payoff_values(partition).values())
