from random import Random

from covering_oracle import checked_bins, uniform
from sbcgame.anytime import finish
from sbcgame_sbc.optimum.diving import dive
from sbcgame_sbc.optimum.incumbent import CoveringIncumbent
from sbcgame_sbc.optimum.lp_bound import CoveringLp


def test_a_dive_closes_the_gap_from_both_sides():
    stock = uniform(5000, 20, 70) + uniform(1000, 90, 95)
    incumbent = CoveringIncumbent(stock, 100)
    bins, bound = incumbent.value, incumbent.bound
    finish(dive(incumbent, CoveringLp(stock, 100, incumbent.solution), Random(0), noise=0))
    assert bins < checked_bins(incumbent.solution, stock, 100) == incumbent.bound < bound
