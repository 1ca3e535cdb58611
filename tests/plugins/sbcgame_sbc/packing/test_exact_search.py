from collections import Counter
from itertools import pairwise
from random import Random

import pytest
from hypothesis import assume, given, settings

from covering_oracle import triplets, uniform
from packing_oracle import fewest_by_brute_force, packed_bins, stocks
from sbcgame.anytime import at_most, finish
from sbcgame.solver.master import Master
from sbcgame_sbc.bins import bin_completion
from sbcgame_sbc.packing import lp_bound
from sbcgame_sbc.packing.branching import Branching
from sbcgame_sbc.packing.diving import dive
from sbcgame_sbc.packing.exact_search import fewer_bins
from sbcgame_sbc.packing.incumbent import PackingIncumbent
from sbcgame_sbc.packing.local_search import local_search
from sbcgame_sbc.packing.lp_bound import PackingLp


def proven(stock, volume):
    steps = [
        (packed_bins(found, stock, volume), bound)
        for found, bound in fewer_bins(PackingIncumbent(stock, volume))
    ]
    assert all(a[0] >= b[0] >= b[1] >= a[1] and a != b for a, b in pairwise(steps))
    assert steps[-1][0] == steps[-1][1]
    return steps[-1][0]


def from_nothing(stock, volume):
    """A search from here must find both the packing and the bound itself."""
    incumbent = PackingIncumbent(stock, volume)
    incumbent.solution, incumbent.value, incumbent.bound = Counter(zip(stock.elements())), stock.total(), 1
    return incumbent


@settings(max_examples=100)
@given(stocks())
def test_the_optimum_is_that_of_brute_force(game):
    assert proven(*game) == fewest_by_brute_force(*game)


@pytest.mark.parametrize(
    ("stock", "volume", "optimum"),
    [
        (Counter({51: 24, 27: 24, 26: 24, 23: 48}), 100, 36),
        (Counter({51: 240_000, 27: 240_000, 26: 240_000, 23: 480_000}), 100, 360_000),
        (Counter({10**400 // 3 + 1: 7}), 10**400, 4),
        (triplets(20, 1000, 0), 1000, 20),
        (triplets(10, 10**40, 1), 10**40, 10),
    ],
)
def test_known_optima(stock, volume, optimum):
    assert proven(stock, volume) == optimum


@settings(max_examples=60)
@given(stocks())
def test_first_fit_is_the_textbook_one(game):
    stock, volume = game
    bins = []
    for size in sorted(stock.elements(), reverse=True):
        if (host := next((one for one in bins if sum(one) + size <= volume), None)) is None:
            bins.append(host := [])
        host.append(size)
    assert PackingIncumbent(stock, volume).solution == Counter(map(tuple, bins))


@pytest.mark.parametrize("few", [1, bin_completion.FEW_BRANCHES])
@pytest.mark.parametrize("with_lp", [False, True])
@settings(max_examples=30)
@given(game=stocks())
def test_the_exact_search_alone_agrees_with_brute_force(game, with_lp, few):
    incumbent = from_nothing(*game)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bin_completion, "FEW_BRANCHES", few)
        patch.setattr(lp_bound, "WIDEST_TABLE", 64)
        patch.setattr(lp_bound, "CELLS_KEPT", 256)
        finish(Branching(incumbent, PackingLp(*game, []) if with_lp else None).search())
    assert packed_bins(incumbent.solution, *game) == incumbent.bound == fewest_by_brute_force(*game)


@settings(max_examples=30)
@given(stocks())
def test_the_bound_holds_whatever_prices_the_solver_suggests(game):
    rng, solve = Random(0), Master.solve

    def faulty(master):
        shares, prices = yield from solve(master)
        return shares * 2, prices * [rng.uniform(0, 2) for _ in prices]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Master, "solve", faulty)
        patch.setattr(lp_bound, "WIDEST_TABLE", 64)
        lp = PackingLp(*game, [])
        finish(lp.solve(game[0], 99))
    assert lp.certificate.bound <= fewest_by_brute_force(*game)


@pytest.mark.parametrize("scale", [1, 10**30])
def test_branching_closes_the_gap_to_the_lp(scale):
    stock, volume = Counter({15 * scale: 3, 10 * scale: 5, 6 * scale: 9}), 30 * scale
    lp = PackingLp(stock, volume, [])
    finish(lp.solve(stock, 99))
    # The slack is 1/30 of a bin: too little for the bins that must mix halves, thirds and fifths.
    assert (lp.certificate.bound, proven(stock, volume)) == (5, 6)


def test_rounding_the_lp_closes_the_gap_from_both_sides():
    stock = uniform(3000, 26, 48) + uniform(500, 60, 80)
    incumbent = PackingIncumbent(stock, 100)
    bins, bound = incumbent.value, incumbent.bound
    finish(dive(incumbent, PackingLp(stock, 100, incumbent.solution), Random(0), noise=0))
    assert bins > packed_bins(incumbent.solution, stock, 100) == incumbent.bound > bound


@settings(max_examples=30)
@given(stocks())
def test_emptying_keeps_every_item_and_overfills_no_bin(game):
    assume(game[0].total() > 2 * fewest_by_brute_force(*game) > 2)
    incumbent = from_nothing(*game)
    list(at_most(3000, local_search(incumbent, Random(0))))
    assert packed_bins(incumbent.solution, *game) == incumbent.value < game[0].total()
