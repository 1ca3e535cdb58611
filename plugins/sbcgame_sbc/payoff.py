"""The paper's payoff rule."""

from fractions import Fraction

import sbcgame
from sbcgame.exact import Value
from sbcgame.partition import Coalition


@sbcgame.payoff_rule(
    "proportional", models=sbcgame.SharingGame, anonymous=True, efficient=True, by_totals=True
)
def proportional(game: sbcgame.SharingGame, coalition: Coalition) -> list[Value]:
    """Members share their coalition's worth in proportion to their sizes."""
    worth = game.worth(coalition)
    if not worth:
        return [0] * len(coalition)
    weights = [game.weight(player) for player in coalition]
    per_unit = worth / Fraction(sum(weights))
    return [per_unit * weight for weight in weights]
