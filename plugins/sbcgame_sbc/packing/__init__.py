"""Bin packing on sizes with counts. Its optimum has the same steps as covering's, under the same names."""

from sbcgame_sbc.packing.exact_search import fewer_bins
from sbcgame_sbc.packing.greedy import first_fit
from sbcgame_sbc.packing.incumbent import PackingIncumbent
from sbcgame_sbc.packing.nash import gainful_migration, nash_equilibrium
from sbcgame_sbc.packing.strong_nash import blocking_bin, strong_equilibrium

__all__ = [
    "PackingIncumbent",
    "blocking_bin",
    "fewer_bins",
    "first_fit",
    "gainful_migration",
    "nash_equilibrium",
    "strong_equilibrium",
]
