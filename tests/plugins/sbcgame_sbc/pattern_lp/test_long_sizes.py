"""Each use of HiGHS on bins against exact search, with volumes so long that a float misses a unit."""

import random
from collections import Counter
from fractions import Fraction

import pytest

import sbcgame
from covering_oracle import brute_optimum, checked_bins, triplets
from long_numbers import SCALES, by_highs
from packing_oracle import fewest_by_brute_force, packed_bins
from sbc_oracle import limits
from sbcgame.anytime import finish
from sbcgame_sbc.bins.patterns import covered_bins, total_size
from sbcgame_sbc.deviations.checking import is_stable
from sbcgame_sbc.equilibria.candidates import list_candidates
from sbcgame_sbc.equilibria.exhaustive import EquilibriumSearch
from sbcgame_sbc.optimum.branching import Branching
from sbcgame_sbc.optimum.diving import dive
from sbcgame_sbc.optimum.grouping import round_and_solve
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent
from sbcgame_sbc.optimum.lp_bound import CoveringLp
from sbcgame_sbc.packing.branching import Branching as PackingBranching
from sbcgame_sbc.packing.diving import dive as packing_dive
from sbcgame_sbc.packing.incumbent import PackingIncumbent
from sbcgame_sbc.packing.lp_bound import PackingLp
from sbcgame_sbc.stable_lp.bin_table import list_bins
from sbcgame_sbc.stable_lp.branch_and_cut import BranchAndCut
from sbcgame_sbc.worst_case_bound.item_weights import fewest_bins


@pytest.fixture
def rng(request):
    return random.Random(request.node.name)


def near_twelfths(rng, volume, count=10):
    """Sizes a unit or two from simple parts of the volume."""
    return Counter(volume * rng.choice([2, 3, 4, 4, 6, 7]) // 12 + rng.randint(-2, 2) for _ in range(count))


def welfares(concept, stock, volume):
    return {covered_bins(packing, volume) for packing in EquilibriumSearch(stock, volume).equilibria(concept)}


@pytest.mark.parametrize("volume", SCALES)
def test_the_covering_lp(volume, rng):
    optimum = brute_optimum(stock := near_twelfths(rng, volume), volume)
    for search in Branching, dive:
        incumbent = CoveringIncumbent(stock, volume)
        lp = CoveringLp(stock, volume, incumbent.solution)
        incumbent.value, incumbent.bound = 0, incumbent.bound + 1
        with by_highs():
            finish(dive(incumbent, lp, rng, noise=0) if search is dive else Branching(incumbent, lp).search())
        assert checked_bins(incumbent.solution, stock, volume) <= optimum <= incumbent.bound
        assert search is dive or incumbent.value == incumbent.bound


@pytest.mark.parametrize("volume", SCALES)
def test_the_grouped_lp(volume, rng):
    incumbent = CoveringIncumbent(stock := near_twelfths(rng, volume), volume)
    incumbent.bound *= 2
    with by_highs():
        finish(round_and_solve(incumbent, Fraction(1, rng.choice([2, 8]))))
    assert checked_bins(incumbent.solution, stock, volume) <= brute_optimum(stock, volume) <= incumbent.bound


@pytest.mark.parametrize("volume", SCALES)
def test_the_packing_lp(volume, rng):
    optimum = fewest_by_brute_force(stock := near_twelfths(rng, volume), volume)
    for search in PackingBranching, packing_dive:
        incumbent, lp = PackingIncumbent(stock, volume), PackingLp(stock, volume, [])
        incumbent.solution, incumbent.value, incumbent.bound = (
            Counter(zip(stock.elements())),
            stock.total(),
            1,
        )
        with by_highs():
            finish(
                packing_dive(incumbent, lp, rng, 0)
                if search is packing_dive
                else PackingBranching(incumbent, lp).search()
            )
        assert packed_bins(incumbent.solution, stock, volume) >= optimum >= incumbent.bound
        assert search is packing_dive or incumbent.value == incumbent.bound


@pytest.mark.parametrize("volume", [10**9, 2**31, 2**53, 2**58])
def test_branch_and_cut(volume, rng):
    known = welfares("sne", stock := near_twelfths(rng, volume), volume)
    for sign, extreme in (-1, min(known)), (1, max(known)):
        search = BranchAndCut(list_bins(stock, volume), "sne", sign, settle=lambda packing: packing)
        with by_highs():
            beyond, found = search.reach(extreme + sign), search.reach(extreme)
        assert beyond is None and covered_bins(found, volume) == extreme and is_stable("sne", found, volume)


def test_tables_that_cannot_hold_the_numbers_are_not_made(rng):
    assert list_bins(near_twelfths(rng, 2**63), 2**63) is None
    assert not list_bins(near_twelfths(rng, 2**31), 2**31).affords_lures
    assert EquilibriumSearch(near_twelfths(rng, 2**31, 30), 2**31).weight_lp is None


@pytest.mark.parametrize("concept", ["fne1", "fne3"])
def test_the_weight_lp_near_its_longest_volume(concept, rng):
    stock = near_twelfths(rng, volume := 600_000)
    with limits(equilibria__exhaustive__RELAXED_ITEMS=0), by_highs():
        (lp := EquilibriumSearch(stock, volume).weight_lp).solve()
    bound = fewest_bins(stock, volume, lp.weights, pairs_meet=concept == "fne3")
    assert bound <= min(welfares(concept, stock, volume))


@pytest.mark.parametrize("volume", SCALES)
def test_weights_rule_out_no_cover_of_an_equilibrium(volume, rng):
    listed = list_candidates(stock := near_twelfths(rng, volume, 9), volume)
    packing = rng.choice(list(EquilibriumSearch(stock, volume).equilibria("fne1")))
    covers = [pattern for pattern in packing.elements() if sum(pattern) >= volume]
    with by_highs():
        usable = listed.by_weight.usable(Counter(sum(covers, ())), listed.everything, len(covers))
    assert all(usable >> listed.covers.index(cover) & 1 for cover in covers)


@pytest.mark.parametrize("model", ["sbc", "sbp"])
def test_the_optimum_of_sizes_with_ten_decimals(model, rng, monkeypatch):
    monkeypatch.setattr("sbcgame_sbc.optimum.exact_search.WAIT_FOR_LP", 0)
    monkeypatch.setattr("sbcgame_sbc.packing.exact_search.WAIT_FOR_LP", 0)
    stock = triplets(8, 10**10, rng.random())
    game = sbcgame.new_game(model, sizes=[f"0.{size:010}" for size in stock.elements()], volume=1)
    with by_highs():
        found = sbcgame.optimum(game)
    assert found.proven and found.welfare == total_size(stock) // 10**10
