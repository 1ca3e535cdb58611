from random import Random

from covering_oracle import checked_bins, uniform
from sbcgame.anytime import finish
from sbcgame_sbc.optimum.diving import dive
from sbcgame_sbc.optimum.lp_bound import CoveringLp
from sbcgame_sbc.optimum.record import Record


def test_a_dive_closes_the_gap_from_both_sides():
    stock = uniform(5000, 20, 70) + uniform(1000, 90, 95)
    record = Record(stock, 100)
    bins, bound = record.bins, record.bound
    finish(dive(record, CoveringLp(stock, 100, record.packing), Random(0), noise=0))
    assert bins < checked_bins(record.packing, stock, 100) == record.bound < bound
