"""Shortcuts for any payoff rule that declares itself a sum or a mean over pairs."""

from sbcgame_hedonic.pairwise.traits import MEAN_OVER_PAIRS, SUM_OVER_PAIRS

__all__ = ["MEAN_OVER_PAIRS", "SUM_OVER_PAIRS"]
