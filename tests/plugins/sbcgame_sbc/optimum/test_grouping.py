import random
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from covering_oracle import brute_optimum, checked_bins, games
from sbcgame.anytime import finish
from sbcgame.solver.master import Master
from sbcgame_sbc.optimum.grouping import fill, round_and_solve
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent


def planted(bins, volume, crumbs):
    """Exactly `bins` full bins, each of two large items and a few crumbs."""
    rng, stock = random.Random(0), Counter()
    for _ in range(bins):
        items = [rng.randint(1, volume // 2000) for _ in range(crumbs)]
        items.append(rng.randint(volume // 2, volume * 9 // 10))
        stock.update([*items, volume - sum(items)])
    return stock


@pytest.mark.parametrize(("volume", "crumbs"), [(10**6, 0), (20_000, 12), (10**40, 3)])
def test_a_pass_meets_its_guarantee(volume, crumbs):
    stock, delta = planted(3000, volume, crumbs), Fraction(1, 10)
    incumbent = CoveringIncumbent(stock, volume)
    incumbent.value, incumbent.bound = 1800, 3300  # A poor start, so that the pass must supply both.
    finish(round_and_solve(incumbent, delta))
    assert (
        checked_bins(incumbent.solution, stock, volume) == incumbent.value >= (1 - 5 * delta / 2) * 3000 - 207
    )
    assert 3000 <= incumbent.bound < 3300


@settings(max_examples=60)
@given(games(), st.sampled_from([Fraction(9, 10), Fraction(1, 2), Fraction(1, 8), Fraction(1, 10**9)]))
def test_the_bound_of_a_pass_holds(game, delta):
    incumbent = CoveringIncumbent(*game)
    assume(incumbent.value)
    incumbent.bound *= 2
    finish(round_and_solve(incumbent, delta))
    assert checked_bins(incumbent.solution, *game) <= brute_optimum(*game) <= incumbent.bound


def test_a_poor_lp_solution_is_not_passed_off_as_guaranteed(monkeypatch):
    solve = Master.solve

    def faulty(master):
        shares, duals = yield from solve(master)
        return shares / 2, duals

    monkeypatch.setattr(Master, "solve", faulty)
    with pytest.raises(ArithmeticError):
        finish(round_and_solve(CoveringIncumbent(planted(1000, 10**6, 0), 10**6), Fraction(1, 8)))


def test_small_items_fill_the_gaps_and_medium_ones_close_them():
    packing = fill(Counter({(15,): 2, (): 1}), Counter({16: 1, 15: 1}), [4, 3, 3], [2] * 15, 20)
    assert packing == Counter([(16, 2, 2), (15, 3, 2, 2), (2,) * 10])
