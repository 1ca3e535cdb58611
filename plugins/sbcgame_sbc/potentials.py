"""Values that the migrations of FNE(I) raise."""

import sbcgame
from sbcgame import Partition
from sbcgame.exact import Number
from sbcgame_sbc.model import CoveringGame


@sbcgame.potential("leftover", models=CoveringGame, anonymous=True, local=True)
def leftover(game: CoveringGame, partition: Partition) -> Number:
    """The total size of the items in uncovered bins."""
    return sum(sum(map(game.weight, coalition)) for coalition in partition if not game.covers(coalition))


@sbcgame.potential("covered-totals", models=CoveringGame, anonymous=True, local=True)
def covered_totals(game: CoveringGame, partition: Partition) -> tuple[Number, ...]:
    """Minus the covered bins' totals, the lightest first, compared lexicographically.

    The potential of Cao and Yang, with its sign turned.
    """
    totals = [-sum(map(game.weight, coalition)) for coalition in partition if game.covers(coalition)]
    return tuple(sorted(totals, reverse=True))
