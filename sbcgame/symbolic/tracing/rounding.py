"""Where Python's own arithmetic rounds, and when that cannot change a comparison.

Python's run is the definition of a user's code. It holds a whole payoff as an `int`, and `/` on two of those,
or a negative power of one, gives a rounded float. A formula is exact. So each unknown number carries the type
that Python would give it, and one that may be a float is compared only where the outcome is the exact one.
"""

import operator
from collections.abc import Callable
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from sbcgame.symbolic.formulas.ratios import Ratio

ADVICE = "write Fraction(a, b) for a / b"

# A float has 53 bits. One is spare, so that two errors together stay below the gap between two quotients.
_SHORT = 2**52


class NumberType(IntEnum):
    """What Python may hold for an unknown number. A sum or a product has the greater type of its operands."""

    WHOLE = 0
    """An `int` if all unknowns are, and else perhaps a `Fraction`."""
    INT_OR_FRACTION = 1
    """Either, even if all unknowns are whole: an exact quotient that has been made a payoff."""
    NEVER_INT = 2
    """A `Fraction` or a sympy number, and so divided exactly."""
    MAYBE_FLOAT = 3


class Operand(NamedTuple):
    """A number's exact value, with what is known of how Python holds it."""

    ratio: Ratio
    number_type: NumberType
    rounding: "Rounding | None" = None


class Rounding(NamedTuple):
    """How a float came about."""

    places: tuple[tuple[str, int], ...]
    """The file and the line of the first operation that rounded, then those of its callers."""
    division: tuple[Operand, Operand] | None = None
    """The dividend and the divisor, if nothing has been done to their quotient since."""


def result_of(
    operation: Callable[..., object],
    one: Operand,
    other: Operand,
    places: Callable[[], list[tuple[str, int]]],
) -> tuple[NumberType, Rounding | None]:
    """The type of what Python computes by +, -, *, / or ** here, and its rounding if it may be a float."""
    if earlier := one.rounding or other.rounding:
        return NumberType.MAYBE_FLOAT, Rounding(earlier.places)
    greater = max(one.number_type, other.number_type)
    if operation is operator.truediv and greater < NumberType.NEVER_INT:
        return NumberType.MAYBE_FLOAT, Rounding(tuple(places()), (one, other))
    if operation is operator.pow and one.number_type < NumberType.NEVER_INT:
        if other.ratio.constant < 0:
            return NumberType.MAYBE_FLOAT, Rounding(tuple(places()))
        return min(greater, NumberType.INT_OR_FRACTION), None  # 3 ** Fraction(2) is an int
    return greater, None


def keeps_its_sign(number: Operand) -> bool:
    """Whether it is one quotient by a short constant. A long divisor could round it to zero."""
    if number.rounding is None or number.rounding.division is None:
        return False
    divisor = number.rounding.division[1].ratio
    return not divisor.factors and abs(divisor.constant) < _SHORT


def is_zero(number: Operand) -> bool:
    """Whether it is exactly 0 in every game."""
    return number.rounding is None and not number.ratio.constant


def compare_exactly(one: Operand, other: Operand, largest: Callable[[Ratio], Fraction]) -> bool:
    """Whether Python orders the two as exact arithmetic does, in games whose unknowns are all whole.

    `largest` bounds the size of a polynomial in those games. Let the numbers be p/q and r/s, each either
    exact as a float or rounded once from two integers. Equal quotients round to the same float. Unequal ones
    are at least 1/(qs) apart, and their errors add up to at most (p/q + r/s) / 2**53, which is less if
    ps + rq is below 2**53.
    """
    first = _integers_divided(one)
    second = _integers_divided(other)
    if first is None or second is None:
        return False
    p, q, r, s = map(largest, (*first, *second))
    return max(p * s + r * q, q, s) < _SHORT


def _integers_divided(number: Operand) -> tuple[Ratio, Ratio] | None:
    """Two integers of which Python holds the nearest float to the quotient, or None if it may not."""
    if number.rounding is not None:
        division = number.rounding.division
        if division is None or any(each.number_type != NumberType.WHOLE for each in division):
            return None
        return division[0].ratio, division[1].ratio
    if number.ratio.factors:
        return (number.ratio, Ratio(Fraction(1))) if number.number_type == NumberType.WHOLE else None
    numerator, denominator = number.ratio.constant.as_integer_ratio()
    if denominator.bit_count() > 1:  # no float equals a third
        return None
    return Ratio(Fraction(numerator)), Ratio(Fraction(denominator))
