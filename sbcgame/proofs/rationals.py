"""The search for an unknown rational, such as a worst price or the best value of an argument."""

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from sbcgame.exact import Number

# A test that gives the same at a number and this near it is taken to change just there.
_TOUCHING = Fraction(1, 10**40)
# Enough to meet a fraction with a denominator of about nine digits. Each step runs the test twice.
_MOST_STEPS = 80


def simple_between(one: Number, other: Number) -> Fraction:
    """A fraction with a small denominator in the middle of the range; true answers tend to be simple.

    >>> simple_between(1, Fraction(13, 7))
    Fraction(3, 2)
    """
    low, high = sorted([Fraction(one), Fraction(other)])
    margin = (high - low) / 8
    middle = (low + high) / 2
    nearest = (middle.limit_denominator(2**bits) for bits in count())
    return next(near for near in nearest if low + margin <= near <= high - margin)


class Edge(NamedTuple):
    """The numbers below `at`, with `at` itself if it is `inclusive`. The larger edge takes in more."""

    at: Number
    inclusive: bool


def edge_of(test: Callable[[Number], bool], low: Number, high: Number, whole: bool) -> Edge:
    """How far a cheap test is true, given that it is at `low`, is not at `high`, and changes only once.

    If it changes at no simple fraction, the edge falls a little short.

    >>> edge_of(lambda number: 7 * number < 10, 0, 8, whole=False)
    Edge(at=Fraction(10, 7), inclusive=False)
    """
    if whole:
        while high - low > 1:
            half = (low + high) // 2
            if test(half):
                low = half
            else:
                high = half
        return Edge(high, False)
    if test(high - _TOUCHING):
        return Edge(high, False)
    if not test(low + _TOUCHING):
        return Edge(low, True)
    for _ in range(_MOST_STEPS):
        middle = simple_between(low, high)
        if test(middle):
            low = middle
            if not test(low + _TOUCHING):
                break
        else:
            high = middle
            if test(high - _TOUCHING):
                return Edge(high, False)
    return Edge(low, True)
