"""Confidence intervals. They are the only floats of an experiment, and decide nothing."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from statistics import NormalDist

CONFIDENCE = 0.95
_Z = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
_MOST_FREEDOM = 10_000  # beyond this the quantile falls by less than 0.02%
_NOISE = 1e-12  # more than the relative error of the float arithmetic below
_SHOWN_DIGITS = 4


def enclosing(low: Decimal, high: Decimal) -> tuple[float, float]:
    """The nearest floats that have the interval between them, as they are and as they are printed."""
    below = float(low)
    above = float(high)
    if max(Decimal(below), Decimal(repr(below))) > low:
        below = math.nextafter(below, -math.inf)
    if min(Decimal(above), Decimal(repr(above))) < high:
        above = math.nextafter(above, math.inf)
    return below, above


def interval_text(low: Fraction, high: Fraction) -> str:
    """A few digits of each end, rounded outwards."""
    return f"{_rounded(low, ROUND_FLOOR)} to {_rounded(high, ROUND_CEILING)}"


def _rounded(end: Fraction, way: str) -> str:
    context = Context(_SHOWN_DIGITS, way)
    digits = context.normalize(context.divide(end.numerator, end.denominator))
    power = digits.adjusted()
    if -4 <= power < _SHOWN_DIGITS:
        return f"{digits:f}"
    return f"{context.scaleb(digits, -power)}e{power:+03}"


def wilson(successes: int, trials: int) -> tuple[float, float]:
    """Wilson's score interval for a share."""
    centre = successes + _Z**2 / 2
    radius = _Z * math.sqrt(successes * (trials - successes) / trials + _Z**2 / 4)
    low, high = ((centre + side * radius) / (trials + _Z**2) for side in (-1, 1))
    if not successes:
        low = 0.0
    return low * (1 - _NOISE), min(high * (1 + _NOISE), 1.0)


def _within(angle: float, freedom: int) -> float:
    """The chance that Student's t is within `sqrt(freedom) * tan(angle)` of zero, by its finite series."""
    cosine = math.cos(angle)
    odd = freedom % 2
    total = 0.0
    term = cosine if odd else 1.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return 2 * (angle + total) / math.pi if odd else total


@lru_cache(maxsize=256)
def student(freedom: int) -> float:
    """How many standard errors the interval for a mean reaches to either side.

    That is a quantile of Student's t with so many degrees of freedom. It is found by bisection, and rounded
    up.
    """
    freedom = min(freedom, _MOST_FREEDOM)
    low = 0.0
    high = math.pi / 2
    for _ in range(45):
        middle = (low + high) / 2
        if _within(middle, freedom) < CONFIDENCE:
            low = middle
        else:
            high = middle
    return math.sqrt(freedom) * math.tan(high) * (1 + _NOISE)
