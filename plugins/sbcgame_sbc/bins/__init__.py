"""Bins as integer sizes with counts, and the bridge to them from a game's players."""

from sbcgame_sbc.bins.items import Items
from sbcgame_sbc.bins.patterns import Packing

__all__ = ["Items", "Packing"]
