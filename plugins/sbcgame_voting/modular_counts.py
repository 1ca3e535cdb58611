"""The counts of `weight_table` without the sizes of coalitions, in arrays: a pass for each 63 bits."""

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
    def modulo(modulus: int) -> dict[int, int]:
        below = _nobody(quota)
        for weight in weights:
            _add(below[weight:], below, modulus)
        return {weight: int(below[quota]) - 2 * _holding(below, weight) for weight in set(weights)}

    return _from_residues(modulo, len(weights))


def minimal_winning(weights: Sequence[int], quota: int) -> dict[int, int]:
    def modulo(modulus: int) -> dict[int, int]:
        below, closed = _nobody(quota), np.zeros(quota + 1, np.uint64)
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
    below = np.ones(quota + 1, np.uint64)
    below[0] = 0
    return below


def _add(rows: _Rows, others: _Rows, modulus: int, negated: bool = False) -> None:
    """In place and from the top down, as `others` may be the same rows, lower down."""
    wrap = np.uint64(modulus)
    for end in range(len(rows), 0, -_BLOCK):
        tick()
        block = slice(max(0, end - _BLOCK), end)
        total = rows[block] + (wrap - others[block] if negated else others[block])
        np.minimum(total, total - wrap, out=rows[block])  # a difference below zero wraps around


def _holding(rows: _Rows, weight: int) -> int:
    terms, total = rows[-1 - weight :: -weight], 0
    for start in range(0, len(terms), _BLOCK):
        tick()
        for sign, first in ((1, start), (-1, start + 1)):
            part = terms[first : start + _BLOCK : 2]
            total += sign * ((int((part >> 32).sum()) << 32) + int((part & 0xFFFFFFFF).sum()))
    return total


def _from_residues(modulo: Callable[[int], dict[int, int]], voters: int) -> dict[int, int]:
    """By the Chinese remainder theorem. A voter is in 2**(voters - 1) coalitions."""
    counts: dict[int, int] = {}
    product, moduli = 1, count((1 << 63) - 1, -1)
    while product <= 1 << (voters - 1):
        modulus = next(candidate for candidate in moduli if gcd(candidate, product) == 1)
        for weight, residue in modulo(modulus).items():
            known = counts.get(weight, 0)
            counts[weight] = known + product * ((residue - known) * pow(product, -1, modulus) % modulus)
        product *= modulus
    return counts
