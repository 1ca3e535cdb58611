import pytest

import sbcgame
from sbcgame_packing.model import BinPacking


class Plain(BinPacking):
    """It inherits `allows`, but from another package, and so not the declaration about it."""


class Discounted(BinPacking):
    """Three items take no room if the first is vast, which no sampled game shows."""

    def total(self, coalition):
        if len(coalition) == 3 and self.sizes[0] > 10**6:
            return 0
        return sum(self.sizes[player] for player in coalition)


@pytest.mark.parametrize(("base", "noted"), [(Plain, False), (Discounted, True)])
def test_the_remainder_is_mentioned_only_where_a_move_can_leave_a_forbidden_bin(base, noted):
    model = sbcgame.model(base.__name__.lower(), payoff="equal", welfare="bins")(base)
    found = sbcgame.search("cycle", "individually-rational", sbcgame.symbolic_games(model, 3, min_players=3))
    assert ("remainder" in str(found)) == noted
