"""A concept's test as a formula about the engine's tables: what the translator gives the assembler."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from sbcgame.engine.tables import Quantity
from sbcgame.partition import Coalition
from sbcgame.symbolic.formulas.logic import Formula, Logic

Sizes: TypeAlias = tuple[int, ...]
"""A fragment's shape: the sizes of its coalitions, the largest first."""


class Reading(NamedTuple):
    """One cell of the tables, such as a player's payoff in a coalition. Each unknown stands for one."""

    quantity: Quantity
    coalition: Coalition = ()
    player: int | None = None


class Test(NamedTuple):
    """A formula that holds where a fragment of the coalitions `parts` passes.

    readings: for each unknown of the formula, its cell.
    seated: the machine knows so many players, the first ones, by their numbers.
    guards: cells that confirm what the tracer has assumed. Where one is LONG, the definition is asked.
    undefined: where this formula holds the concept may divide by zero, and the definition is asked too.
    """

    logic: Logic
    formula: Formula
    readings: Sequence[Reading]
    parts: Sequence[Coalition]
    seated: int
    guards: Sequence[Reading]
    undefined: Formula


class TooManyMoves(Exception):
    """A shape is too large for this attempt, as the message says. Others, or a later attempt, may succeed."""
