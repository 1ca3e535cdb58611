import pytest
from hypothesis import given, settings

from covering_oracle import below_its_lp, brute_optimum, checked_bins, games, triplets
from sbcgame.anytime import finish
from sbcgame_sbc.bins import bin_completion
from sbcgame_sbc.optimum import branching
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent
from sbcgame_sbc.optimum.lp_bound import CoveringLp


def searched(stock, volume, with_lp):
    incumbent = CoveringIncumbent(stock, volume)
    relaxation = CoveringLp(stock, volume, incumbent.solution) if with_lp and incumbent.value else None
    incumbent.value, incumbent.bound = (
        0,
        incumbent.bound + 1,
    )  # The tree must find the packing and the bound itself.
    finish(branching.Branching(incumbent, relaxation).search())
    return checked_bins(incumbent.solution, stock, volume), incumbent.bound


@pytest.mark.parametrize("few", [1, bin_completion.FEW_BRANCHES])
@pytest.mark.parametrize("with_lp", [False, True])
@settings(max_examples=50)
@given(game=games())
def test_the_tree_alone_agrees_with_brute_force(game, with_lp, few):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bin_completion, "FEW_BRANCHES", few)
        assert searched(*game, with_lp) == (brute_optimum(*game),) * 2


@pytest.mark.parametrize("with_lp", [False, True])
def test_branching_finds_exact_fits_and_closes_the_gap_to_the_lp(with_lp):
    assert searched(triplets(10, 200, 0), 200, with_lp) == (10, 10)
    assert searched(*below_its_lp(3), with_lp) == (10, 10)
