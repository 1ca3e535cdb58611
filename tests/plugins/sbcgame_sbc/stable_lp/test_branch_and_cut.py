"""Branch and cut alone, against the full list of equilibria."""

import random
from collections import Counter
from contextlib import suppress

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sbc_oracle import limits
from sbcgame import OutOfTime
from sbcgame.solver.master import Master
from sbcgame_sbc.bins.patterns import covered_bins, stock_of
from sbcgame_sbc.deviations.checking import is_stable
from sbcgame_sbc.deviations.rules import RULES, move_between
from sbcgame_sbc.equilibria.depth_first import subsets
from sbcgame_sbc.equilibria.exhaustive import EquilibriumSearch
from sbcgame_sbc.stable_lp.bin_table import list_bins
from sbcgame_sbc.stable_lp.branch_and_cut import BranchAndCut

CONCEPTS = ["fne1", "fne2", "fne3", "sne"]
VOLUME = 20


def stocks(items):
    """Some with many equal sizes, some with items that cover alone."""
    sizes = st.lists(st.integers(3, 16) | st.integers(1, 23), min_size=3, max_size=items)
    drawn = st.tuples(sizes, st.integers(0, 999)).map(
        lambda two: random.Random(two[1]).choices(two[0], k=items)
    )
    return drawn.filter(lambda chosen: sum(chosen) >= VOLUME).map(Counter)


def assert_finds_the_extremes(concept, stock, volume=VOLUME):
    welfares = {
        covered_bins(packing, volume) for packing in EquilibriumSearch(stock, volume).equilibria(concept)
    }
    for sign, extreme in (-1, min(welfares)), (1, max(welfares)):
        search = BranchAndCut(list_bins(stock, volume), concept, sign, settle=lambda packing: packing)
        assert search.reach(extreme + sign) is None
        found = search.reach(extreme)
        assert stock_of(found) == stock and covered_bins(found, volume) == extreme
        assert is_stable(concept, found, volume)


@pytest.mark.parametrize("concept", CONCEPTS)
@settings(max_examples=10)
@given(stocks(11), st.sampled_from([0, 12]))
def test_the_extremes_are_those_of_the_list(concept, stock, rounds):
    with limits(stable_lp__branch_and_cut__ROUNDS_AT_ROOT=rounds):
        assert_finds_the_extremes(concept, stock)


@pytest.mark.parametrize("concept", CONCEPTS)
@settings(max_examples=3)
@given(stocks(6))
def test_the_answer_holds_whatever_the_solver_says(concept, stock):
    rng, solve = random.Random(0), Master.solve

    def faulty(master):
        answers = yield from solve(master)
        return tuple(values * [rng.uniform(0, 2) for _ in values] for values in answers)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Master, "solve", faulty)
        assert_finds_the_extremes(concept, stock)


def test_one_unit_of_a_huge_volume_is_seen():
    sizes = [size * 10**15 + nudge for size in (14, 11, 9, 6) for nudge in (-1, 0, 1)]
    assert_finds_the_extremes("sne", Counter(sizes), VOLUME * 10**15)


@pytest.mark.parametrize("concept", CONCEPTS[:3])
@settings(max_examples=8)
@given(stocks(6))
def test_two_bins_conflict_just_when_one_lures_an_item_of_the_other(concept, stock):
    table = list_bins(stock, VOLUME)
    bins = [table.pattern(column) for column in range(len(table.totals))]
    assert sorted(bins) == sorted([(), *subsets(stock, VOLUME - 1)])
    lures = table.lures(RULES[concept])

    def lured(source, host):
        return any(lures[table.counts[:, source] > 0, host] < table.levels[source])

    for cover in range(table.covers):
        for other, pattern in enumerate(bins):
            moves = move_between(RULES[concept], bins[cover], pattern, VOLUME) is not None
            assert moves == (lured(cover, other) or lured(other, cover))


@settings(max_examples=5)
@given(stocks(11), st.integers(1, 4))
def test_a_search_cut_short_goes_on_to_the_same_answer(stock, patience):
    worst = min(
        covered_bins(packing, VOLUME) for packing in EquilibriumSearch(stock, VOLUME).equilibria("sne")
    )
    assume(worst > 1)
    search, solve, calls = (
        BranchAndCut(list_bins(stock, VOLUME), "sne", -1, lambda packing: packing),
        Master.solve,
        [],
    )

    def interrupted(master):
        calls.append(master)
        if len(calls) in (patience, 3 * patience):
            raise OutOfTime
        return solve(master)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Master, "solve", interrupted)
        for _ in range(2):
            with suppress(OutOfTime):
                search.reach(worst)
        assert covered_bins(search.reach(worst), VOLUME) == worst
