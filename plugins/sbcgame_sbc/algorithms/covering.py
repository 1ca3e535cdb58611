"""Covering as many bins as possible, exactly or within a factor, from whole sizes and without a game."""

from sbcgame_sbc.optimum.exact_search import maximum_cover
from sbcgame_sbc.optimum.scheme import approximate_cover

__all__ = ["approximate_cover", "maximum_cover"]
