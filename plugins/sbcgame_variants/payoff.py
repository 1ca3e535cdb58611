"""Equal shares, and shares by power within the bin."""

from fractions import Fraction

import sbcgame
from sbcgame.exact import Value
from sbcgame.partition import Coalition
from sbcgame_sbc.model import CoveringGame
from sbcgame_variants.power import power

__all__ = ["banzhaf", "deegan_packel", "equal", "holler_packel", "shapley_shubik"]


@sbcgame.payoff_rule("equal", models=sbcgame.SharingGame, anonymous=True, efficient=True, by_totals=True)
def equal(game: sbcgame.SharingGame, coalition: Coalition) -> list[Value]:
    """Members share their coalition's worth equally.

    >>> import sbcgame
    >>> sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4, payoff="equal").payoffs("0,1,2")
    (1/3, 1/3, 1/3)
    """
    return [game.worth(coalition) * Fraction(1, len(coalition))] * len(coalition)


def _by_power(index: str, game: CoveringGame, coalition: Coalition) -> list[Value]:
    """The bin's worth, shared in proportion to the members' power under the named `index`."""
    # In a minimal covered bin all are needed alike, and an uncovered one has no power to tell them apart.
    if not game.covers(coalition) or game.is_minimal(coalition):
        return list(equal(game, coalition))
    worth = game.worth(coalition)
    return [worth * share for share in power(index, game, coalition)]


@sbcgame.payoff_rule("shapley-shubik", models=CoveringGame, anonymous=True, efficient=True)
def shapley_shubik(game: CoveringGame, coalition: Coalition) -> list[Value]:
    """Shares by how often a member completes the cover when the members enter in any order.

    >>> import sbcgame
    >>> sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4, payoff="shapley-shubik").payoffs("0,1,2")
    (2/3, 1/6, 1/6)
    """
    return _by_power("shapley_shubik", game, coalition)


@sbcgame.payoff_rule("banzhaf", models=CoveringGame, anonymous=True, efficient=True)
def banzhaf(game: CoveringGame, coalition: Coalition) -> list[Value]:
    """Shares by the number of the bin's covering groups that need a member.

    >>> import sbcgame
    >>> sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4, payoff="banzhaf").payoffs("0,1,2")
    (3/5, 1/5, 1/5)
    """
    return _by_power("banzhaf", game, coalition)


@sbcgame.payoff_rule("holler-packel", models=CoveringGame, anonymous=True, efficient=True)
def holler_packel(game: CoveringGame, coalition: Coalition) -> list[Value]:
    """Shares by the number of the bin's minimal covering groups that hold a member.

    >>> import sbcgame
    >>> sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4, payoff="holler-packel").payoffs("0,1,2")
    (1/2, 1/4, 1/4)
    """
    return _by_power("holler_packel", game, coalition)


@sbcgame.payoff_rule("deegan-packel", models=CoveringGame, anonymous=True, efficient=True)
def deegan_packel(game: CoveringGame, coalition: Coalition) -> list[Value]:
    """Each of the bin's minimal covering groups gets the same, and splits it equally.

    >>> import sbcgame
    >>> sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4, payoff="deegan-packel").payoffs("0,1,2")
    (1/2, 1/4, 1/4)
    """
    return _by_power("deegan_packel", game, coalition)
