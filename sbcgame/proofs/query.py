"""One question to the solver, and its answer."""

from typing import Any, Literal, NamedTuple, TypeAlias

from sbcgame.partition import Partition
from sbcgame.symbolic.formulas.logic import Formula
from sbcgame.symbolic.formulas.polynomials import Point

Goal: TypeAlias = Any
"""What a query looks for, in the terms of its prover: a tuple of plain values."""

Claims: TypeAlias = list[tuple[str, Formula]]
"""Formulas that must all hold, each after its meaning in words."""


class Answer(NamedTuple):
    """The solver's answer to one goal of a query: a game was "found", there is "none", or it is "unknown".

    `point` has the values of the unknowns in a game that was found. `lemmas` are the further partitions that
    had to be looked at. `exact` says that the ranks in preference lists had to be told to leave no gaps.

    Where there is no game, `digest` stands for the formulas that were solved, and `fully_checked` says that
    the second translation went through every path behind them.
    """

    status: Literal["found", "none", "unknown"]
    point: Point = ()
    lemmas: tuple[Partition, ...] = ()
    exact: bool = False
    digest: str = ""
    fully_checked: bool = False


class Query(NamedTuple):
    """Is there a game of this number of players and this form that meets a goal at this partition?"""

    players: int
    form: int
    partition: Partition
    goals: tuple[Goal, ...]
    smallest: bool = False  # look among small whole numbers only
    saved: tuple[tuple[Goal, Answer], ...] = ()  # what a checkpoint holds, and has yet to vouch for
    lemmas: tuple[Partition, ...] = ()  # to start from
