from collections import Counter
from fractions import Fraction
from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from sbcgame.anytime import finish
from sbcgame_sbc.optimum.grouped_lp import GroupedLp, cheap_patterns


@given(
    st.dictionaries(st.integers(4, 19), st.integers(1, 30), min_size=1, max_size=3),
    st.integers(0, 30),
    st.integers(1, 90),
    st.sampled_from([1, 10**40]),
)
def test_the_least_cost_is_that_of_brute_force(menu, sand, sand_price, scale):
    menu, sand, volume = {size * scale: price for size, price in menu.items()}, sand * scale, 20 * scale

    def cost(pattern):
        short = max(0, volume - sum(pattern))
        return 99 if short > sand else sum(map(menu.get, pattern)) - (short and -short * sand_price // sand)

    every = (sum(parts, ()) for parts in product(*([(size,) * n for n in range(6)] for size in menu)))
    patterns, least = cheap_patterns(list(menu), list(menu.values()), sand, sand_price, volume, 30)
    assert least == min(30, *map(cost, every)) == min([30, *map(cost, patterns)])
    assert all(cost(pattern) < 30 for pattern in patterns)


def test_scarce_sand_is_spent_where_it_matters():
    volume = 10**30
    order, bound = finish(GroupedLp(Counter({volume - 1: 1000}), 400, volume).solve(Fraction(1, 2)))
    assert order == Counter({(volume - 1,): 400, (volume - 1, volume - 1): 300}) and bound == 700
