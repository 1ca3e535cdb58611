"""Games of a dozen items, beyond the definitions: the searches are held against each other."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbc_oracle import as_if_huge, limits
from sbcgame_sbc.bins.patterns import covered_bins, stock_of
from sbcgame_sbc.deviations.checking import is_stable
from sbcgame_sbc.deviations.rules import any_bins_meet
from sbcgame_sbc.equilibria.exhaustive import EquilibriumSearch
from sbcgame_sbc.worst_case_bound.item_weights import fewest_bins
from sbcgame_sbc.worst_case_bound.weight_lp import WeightLp
from toys import EIGHT

VOLUME = 20
STOCKS = st.lists(st.integers(3, 16), min_size=9, max_size=11).map(Counter)


def listed(stock, concept):
    return sorted(
        sorted(packing.elements()) for packing in EquilibriumSearch(stock, VOLUME).equilibria(concept)
    )


@pytest.mark.parametrize("concept", EIGHT[1:])
@settings(max_examples=6)
@given(STOCKS)
def test_the_searches_and_bounds_agree(concept, stock):
    everything = listed(stock, concept)
    assert all(is_stable(concept, Counter(bins), VOLUME) for bins in everything)
    with as_if_huge():
        assert listed(stock, concept) == everything

    worst = min(covered_bins(Counter(bins), VOLUME) for bins in everything)
    assert EquilibriumSearch(stock, VOLUME).at_most(concept, worst - 1) is None
    assert covered_bins(EquilibriumSearch(stock, VOLUME).at_most(concept, worst), VOLUME) == worst

    weight_lp = WeightLp(stock, VOLUME)
    weight_lp.solve()
    assert stock_of(weight_lp.wasteful_packing()) == stock
    for weights in None, weight_lp.weights:
        assert fewest_bins(stock, VOLUME, weights, pairs_meet=any_bins_meet(concept)) <= worst


@settings(max_examples=15)
@given(STOCKS)
def test_weighing_keeps_every_cover_that_an_equilibrium_needs(stock):
    search = EquilibriumSearch(stock, VOLUME)
    covers, by_weight = search._listed.covers, search._listed.by_weight
    for packing in list(search.equilibria("fne1"))[:10]:
        full = Counter({pattern: copies for pattern, copies in packing.items() if sum(pattern) >= VOLUME})
        usable = by_weight.usable(stock_of(full), (1 << len(covers)) - 1, full.total())
        assert all(usable >> covers.index(pattern) & 1 for pattern in full)


def test_a_hard_search_has_the_same_answer_with_and_without_weighing():
    stock = Counter([12, 13, 15, 19, 23, 25, 30, 33, 35, 37, 42, 44, 47, 51, 54, 58, 62, 65])
    answers = []
    for nodes in 0, 10**9:
        with limits(equilibria__exact_cover__NODES_BEFORE_WEIGHING=nodes):
            search = EquilibriumSearch(stock, 100)
            answers.append([bool(search.at_most(c, bins)) for c in ("fne1", "fne2") for bins in (4, 5, 6)])
    assert answers[0] == answers[1]
    assert set(answers[0]) == {True, False}
