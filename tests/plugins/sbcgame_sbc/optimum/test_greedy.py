from collections import Counter

from hypothesis import given
from hypothesis import strategies as st

from covering_oracle import checked_bins, games
from sbcgame_sbc.bins.patterns import remainder, total_size
from sbcgame_sbc.optimum.greedy import greedy_cover


@given(games(oversized=True), st.integers(1, 9))
def test_no_bin_is_twice_full_and_the_rest_covers_none(game, copies):
    stock, volume = Counter({size: copies * count for size, count in game[0].items()}), game[1]
    packing = greedy_cover(stock, volume)
    checked_bins(packing, stock, volume)
    assert all(len(pattern) == 1 or sum(pattern) < 2 * volume for pattern in packing)
    assert total_size(remainder(stock, packing)) < volume
