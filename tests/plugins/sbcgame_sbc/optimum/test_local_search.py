from collections import Counter
from random import Random

from hypothesis import given

from covering_oracle import checked_bins, covers, games, uniform
from sbcgame.anytime import at_most
from sbcgame_sbc.bins.subset_sum import WIDEST_BITSET, light_cover
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent
from sbcgame_sbc.optimum.local_search import local_search


@given(games(8))
def test_the_cover_is_a_lightest_one_while_the_volume_fits_a_bitset(game):
    stock, volume = game
    found = light_cover(list(stock.elements()), volume)
    if found:
        assert sum(found[0]) >= volume and Counter([*found[0], *found[1]]) == stock
    if volume <= WIDEST_BITSET:
        assert (found and sum(found[0])) == min(map(sum, covers(stock, volume)), default=None)


def test_a_long_bin_is_filled_exactly_beyond_the_bitset():
    items = sorted(uniform(3000, 1, 1000).elements(), key=lambda size: size % 7)
    pattern, rest = light_cover(items, 1_000_003)
    assert sum(pattern) == 1_000_003 and sorted([*pattern, *rest]) == sorted(items)


def test_trades_improve_on_the_greedy_packing():
    for items in (100, 20_000):
        incumbent = CoveringIncumbent(stock := uniform(items, 20, 100), 150)
        greedy = incumbent.value
        list(at_most(10_000, local_search(incumbent, Random(0))))
        assert checked_bins(incumbent.solution, stock, 150) == incumbent.value > greedy
