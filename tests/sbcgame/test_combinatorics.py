import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbcgame import InputError, OutOfTime, clock
from sbcgame.combinatorics import multisets, product

pools = st.lists(st.integers(0, 3), max_size=4)
forms = st.sampled_from([list, iter, dict.fromkeys])


@given(st.lists(pools, max_size=4), forms)
def test_a_product_is_that_of_itertools(given, form):
    assert list(product(*map(form, given))) == list(itertools.product(*map(form, given)))


@given(pools, st.integers(0, 4), forms)
def test_multisets_are_those_of_itertools(pool, length, form):
    expected = itertools.combinations_with_replacement(form(pool), length)
    assert list(multisets(form(pool), length)) == list(expected)


def test_pools_may_be_endless():
    assert list(itertools.islice(product(itertools.count(), range(10**30)), 2)) == [(0, 0), (0, 1)]
    assert list(itertools.islice(multisets(itertools.count(), 2), 2)) == [(0, 0), (0, 1)]
    assert list(product(range(10**30), [])) == []


def test_the_limits_hold(counted_clock):
    with pytest.raises(OutOfTime), clock.limit(0.01):
        list(product(range(10**5)))
    with pytest.raises(InputError, match="above the limit"):
        multisets([0], 10**12)
