"""A deviation, and the kinds of move that definitions loop over."""

from sbcgame.moves.random_order import in_turn

__all__ = ["in_turn"]
