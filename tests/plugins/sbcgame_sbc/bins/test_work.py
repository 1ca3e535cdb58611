from itertools import repeat

from sbcgame_sbc.bins.work import at_most, take_turns


def test_turns_follow_the_waits_and_the_charges():
    assert list(take_turns((iter([1] * 4), 0, 2), (iter([2] * 2), 3, 1))) == [1, 1, 2, 1, 2, 1]


def test_a_budget_ends_an_endless_search():
    assert list(at_most(10, repeat(4))) == [4, 4, 4]
