"""Modified fractional hedonic games, of Olsen (2012)."""

from fractions import Fraction

import sbcgame
from sbcgame.exact import Number
from sbcgame.partition import Coalition
from sbcgame_hedonic.matrix import MatrixGame, member_sums, stated_values
from sbcgame_hedonic.sparse import is_sparse

__all__ = ["ModifiedFractional"]


def _best_partners(game: MatrixGame) -> list[Number]:
    """Each player's payoff ceiling: no mean exceeds its greatest value for another player, or 0 alone."""
    return [max([0, *others]) for _, others in stated_values(game)]


@sbcgame.payoff_rule("partner-mean", models=MatrixGame, anonymous=True, ceilings=_best_partners)
def partner_mean(game: MatrixGame, coalition: Coalition) -> list[Fraction]:
    """Each member gets the mean of its values for the other members, and 0 alone."""
    others = max(len(coalition) - 1, 1)
    if is_sparse(game.values):
        totals = zip(coalition, member_sums(game.values, coalition), strict=True)
        return [Fraction(total - game.values[i][i], others) for i, total in totals]
    return [Fraction(sum(game.values[i][j] for j in coalition if j != i), others) for i in coalition]


@sbcgame.model("modified-fractional", payoff=partner_mean)
class ModifiedFractional(MatrixGame):
    """A modified fractional hedonic game: a player gets the mean of its values for the other members.

    values: a square matrix in which row i has what player i gets from each other player, or a networkx graph.

    >>> import sbcgame
    >>> sbcgame.new_game("modified-fractional", values="0,3,0; 1,0,1; 0,0,0").payoffs("0,1,2")
    (3/2, 1, 0)
    """
