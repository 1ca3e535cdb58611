"""The counts of `weight_table` without the sizes of coalitions, in numpy arrays.

The counts outgrow 64 bits. So each pass works modulo a number of 63 bits, and the Chinese remainder
theorem joins the passes. Row t of `below` counts the coalitions that weigh less than t.
"""

from collections.abc import Callable, Sequence
from itertools import count
from math import gcd
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbcgame.clock import tick

_Rows: TypeAlias = NDArray[np.uint64]

_BLOCK = 1 << 15  # rows that fit the processor's cache


def swings(weights: Sequence[int], quota: int) -> dict[int, int]:
    """By weight, the number of winning coalitions that would lose without one voter of that weight."""

    def modulo(modulus: int) -> dict[int, int]:
        below = _nobody(quota)
        for weight in weights:
            _add(below[weight:], below, modulus)
        return {weight: int(below[quota]) - 2 * _holding(below, weight) for weight in set(weights)}

    return _from_residues(modulo, len(weights))


def minimal_winning(weights: Sequence[int], quota: int) -> dict[int, int]:
    """By weight, the number of minimal winning coalitions that hold one voter of it. Weights must fall."""

    def modulo(modulus: int) -> dict[int, int]:
        below = _nobody(quota)
        closed = np.zeros(quota + 1, np.uint64)
        counts = {}
        for weight, following in zip(weights, [*weights[1:], 0], strict=True):
            _add(closed, below, modulus)
            _add(closed[weight:], below, modulus, negated=True)
            if following != weight:
                counts[weight] = int(below[quota]) - int(below[quota - weight]) - _holding(closed, weight)
            _add(below[weight:], below, modulus)
        return {weight: part + _holding(closed, weight) for weight, part in counts.items()}

    return _from_residues(modulo, len(weights))


def _nobody(quota: int) -> _Rows:
    """The rows `below` before any voter is added: only the empty coalition exists."""
    below = np.ones(quota + 1, np.uint64)
    below[0] = 0
    return below


def _add(rows: _Rows, others: _Rows, modulus: int, negated: bool = False) -> None:
    """Add `others` to `rows` in place, or subtract them if `negated`, modulo `modulus`.

    It works from the top down, as `others` may be the same rows, lower down.
    """
    wrap = np.uint64(modulus)
    for end in range(len(rows), 0, -_BLOCK):
        tick()
        block = slice(max(0, end - _BLOCK), end)
        total = rows[block] + (wrap - others[block] if negated else others[block])
        np.minimum(total, total - wrap, out=rows[block])  # a difference below zero wraps around


def _holding(rows: _Rows, weight: int) -> int:
    """The part of the last row that holds one voter of this weight: an alternating sum of earlier rows."""
    terms = rows[-1 - weight :: -weight]
    total = 0
    for start in range(0, len(terms), _BLOCK):
        tick()
        for sign, first in ((1, start), (-1, start + 1)):
            part = terms[first : start + _BLOCK : 2]
            # The high and low halves are summed apart, so that neither sum overflows.
            total += sign * ((int((part >> 32).sum()) << 32) + int((part & 0xFFFFFFFF).sum()))
    return total


def _from_residues(modulo: Callable[[int], dict[int, int]], voters: int) -> dict[int, int]:
    """The true counts, from `modulo(m)` for coprime moduli m, by the Chinese remainder theorem.

    No count exceeds 2**(voters - 1), the number of coalitions that hold one voter.
    """
    counts: dict[int, int] = {}
    product = 1
    moduli = count((1 << 63) - 1, -1)
    while product <= 1 << (voters - 1):
        modulus = next(candidate for candidate in moduli if gcd(candidate, product) == 1)
        for weight, residue in modulo(modulus).items():
            known = counts.get(weight, 0)
            counts[weight] = known + product * ((residue - known) * pow(product, -1, modulus) % modulus)
        product *= modulus
    return counts
