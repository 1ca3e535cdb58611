"""Bit masks for coalitions, and exact ranks for numbers of any length."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbcgame.clock import ticking
from sbcgame.exact import Number
from sbcgame.games.enumeration import positions
from sbcgame.partition import Labelled

Integers: TypeAlias = NDArray[np.signedinteger[Any]]
Truths: TypeAlias = NDArray[np.bool_]


class NoTable(Exception):
    """The game's numbers cannot be put into a table. The message says why."""


def bit_of(player: int, players: int) -> int:
    return 1 << (players - 1 - player)


def coalition_of(mask: int, label: int, players: int) -> Labelled:
    return Labelled([players - 1 - position for position in positions(mask)], label)


def ranked(numbers: Sequence[object], what: str) -> tuple[Integers, list[Number]]:
    """The rank of each number, from 0 for the least, and the number that has each rank.

    Raises `NoTable` unless all are rational; `what` names them there.
    """
    place_of: dict[tuple[int, int], int] = {}
    distinct: list[Number] = []
    places = []
    for number in ticking(numbers):
        if type(number) is not int and type(number) is not Fraction:
            raise NoTable(f"{what} are not all rational")
        place = place_of.setdefault(number.as_integer_ratio(), len(distinct))
        if place == len(distinct):
            distinct.append(number)
        places.append(place)
    # Two fractions differ by at least one over the product of their denominators. So at this scale their
    # whole parts differ too, and those are much quicker to compare.
    scale = max((denominator for _, denominator in place_of), default=1) ** 2
    keys = [numerator * scale // denominator for numerator, denominator in place_of]
    order = sorted(range(len(keys)), key=keys.__getitem__)
    rank_of_place = np.empty(len(order), np.int32)
    rank_of_place[order] = np.arange(len(order))
    return rank_of_place[places], [distinct[place] for place in order]
