from collections import Counter

from sbcgame_sbc.pattern_lp.rounding import draw


def test_the_next_larger_size_stands_in():
    stock = Counter({9: 5, 7: 1, 6: 3, 4: 9})
    assert draw(stock, Counter({(6, 4): 6})) == Counter({(6, 4): 3, (7, 4): 1, (9, 4): 2})


def test_a_bin_that_cannot_be_made_gives_its_items_back():
    assert draw(Counter({6: 1, 4: 1}), Counter([(6, 4, 4), (6, 4)])) == Counter([(6, 4)])
