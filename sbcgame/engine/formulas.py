"""A concept's test as a formula about the engine's tables: what the translator gives the assembler."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from sbcgame.engine.tables import Quantity
from sbcgame.partition import Coalition
from sbcgame.symbolic.formulas.logic import Formula, Logic

Sizes: TypeAlias = tuple[int, ...]
"""A fragment's shape: the sizes of its coalitions, the largest first."""


class Reading(NamedTuple):
    """What an unknown stands for."""

    quantity: Quantity
    coalition: Coalition = ()
    player: int | None = None


class Test(NamedTuple):
    """A formula about the coalitions `parts`. The machine knows the first `seated` players by number."""

    logic: Logic
    formula: Formula
    readings: Sequence[Reading]
    parts: Sequence[Coalition]
    seated: int


class TooManyMoves(Exception):
    """A later attempt, which is allowed more, may succeed."""
