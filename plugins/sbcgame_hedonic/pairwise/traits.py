"""Declaring that payoffs are a sum or a mean over pairs, and finding the values behind them."""

from fractions import Fraction
from functools import partial
from itertools import chain, combinations, islice

from sbcgame import Game
from sbcgame.clock import tick
from sbcgame.exact import Value, to_text
from sbcgame.parts import Trait

# Coalitions on which a declared trait is tested. More catch a false declaration more surely, and take longer.
_COALITIONS_TRIED = 1024


def pair_values(game: Game, mean: bool) -> list[list[Value]]:
    """What each player gets from each, as the payoffs of singles and pairs reveal it."""
    own = [game.coalition_values((player,))[player] for player in game.players]
    values = [[each] * len(own) for each in own]
    for pair in combinations(game.players, 2):
        tick()
        for player, other in (pair, pair[::-1]):
            values[player][other] = game.coalition_values(pair)[player] * (2 if mean else 1) - own[player]
    return values


def _fault(mean: bool, game: Game) -> str | None:
    """Why the payoffs are not a sum, or a `mean`, over pairs; None if all coalitions tried agree."""
    if game.externalities:
        return "its payoffs depend on the other coalitions"
    values = pair_values(game, mean)
    larger = chain.from_iterable(combinations(game.players, size) for size in range(3, len(values) + 1))
    for coalition in chain(islice(larger, _COALITIONS_TRIED), [tuple(game.players)]):
        for player, paid in game.coalition_values(coalition).items():
            due = sum(values[player][other] for other in coalition)
            if mean:
                due = due * Fraction(1, len(coalition))
            if paid != due:
                who = f"player {game.label(player)} gets {to_text(paid)} in {game.describe(coalition)}"
                return f"{who}, but its payoffs alone and in pairs make that {to_text(due)}"
    return None


SUM_OVER_PAIRS = Trait("sum-over-pairs", partial(_fault, False))
"""Of a payoff rule: a player has a value for each, itself too, and gets the sum over its coalition."""
MEAN_OVER_PAIRS = Trait("mean-over-pairs", partial(_fault, True))
"""The same, divided by the number of members."""
