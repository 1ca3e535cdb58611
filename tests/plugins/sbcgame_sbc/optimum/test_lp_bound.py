import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings

from covering_oracle import below_its_lp, brute_optimum, covers, games
from sbcgame.anytime import finish
from sbcgame.solver.master import Master
from sbcgame_sbc.optimum.counting_bound import counting_bound
from sbcgame_sbc.optimum.greedy import greedy_cover
from sbcgame_sbc.optimum.lp_bound import CoveringLp


def lp_bound(stock, volume):
    return finish(CoveringLp(stock, volume, greedy_cover(stock, volume)).solve(stock, 1)).bound


@settings(max_examples=40)
@given(games())
def test_the_bound_holds_whatever_prices_the_solver_suggests(game):
    optimum, rng, solve = brute_optimum(*game), random.Random(0), Master.solve
    assume(optimum)

    def faulty(master):
        shares, duals = yield from solve(master)
        return shares / 2, duals * np.array([rng.uniform(0, 2) for _ in duals])

    assert lp_bound(*game) >= optimum
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Master, "solve", faulty)
        assert lp_bound(*game) >= optimum


@pytest.mark.parametrize("scale", [1, 10**15, 10**40])
def test_one_unit_of_size_is_seen_at_any_scale(scale):
    # In tenths of the volume, (4, 4, 2) is exact. With a unit less, threes and fives are best: 200 + 60.
    volume, exact, short = 1000 * scale, 400 * scale, 400 * scale - 1
    assert lp_bound(Counter({exact: 600, 200 * scale: 300}), volume) == 300
    assert lp_bound(Counter({short: 600, 200 * scale: 300}), volume) == 260
    assert counting_bound(Counter({short: 600, 200 * scale: 300}), volume) > 260


@settings(max_examples=40)
@given(games(8))
def test_prices_rule_out_no_bin_of_any_optimum(game):
    stock, volume = game
    assume(optimum := brute_optimum(stock, volume))
    solution = finish(CoveringLp(stock, volume, [tuple(stock.elements())]).solve(stock, 1))
    for pattern in covers(stock, volume):
        if solution.pricer and brute_optimum(stock - Counter(pattern), volume) == optimum - 1:
            for look_ahead in (False, True):
                affordable = solution.affordable(optimum, look_ahead=look_ahead)
                for end in range(1, len(pattern) + 1):
                    assert affordable(list(pattern[:end]), max(0, volume - sum(pattern[:end])))


def test_the_lp_alone_can_be_a_bin_too_high():
    assert lp_bound(*below_its_lp(1)) == 5
