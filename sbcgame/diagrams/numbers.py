"""Exact numbers of any magnitude as labels and as positions."""

from collections.abc import Iterable
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, Inexact
from fractions import Fraction
from math import ceil, floor, log10
from numbers import Rational

from sbcgame.exact import Value, to_sympy, to_text
from sbcgame.exact.extended import Infinite, infinite_sign

_LONGEST = 14  # characters of an exact label; a longer one is rounded, as it would crowd the picture
_GAP = 0.2  # the share of an axis between an infinity and the finite numbers


def rational(number: Value) -> Fraction:
    """The number itself, or 30 digits of an irrational one."""
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    return Fraction(str(to_sympy(number).evalf(30)))


def numeral(
    number: Value | tuple[Value, ...], *, decimal: bool = False, rounding: str = ROUND_HALF_EVEN
) -> str:
    """The number as a label: exact if that can be short, and else rounded and marked ≈.

    `decimal` prefers 0.5 to 1/2.
    """
    if isinstance(number, tuple):
        return f"({', '.join(numeral(entry, rounding=rounding) for entry in number)})"
    sign = infinite_sign(number)
    if sign:
        return "∞" if sign > 0 else "−∞"
    exact = rational(number)
    plain = to_text(number) if max(abs(exact.numerator), exact.denominator) < 10**60 else ""
    forms = [plain]
    if isinstance(number, Rational):
        digits, is_rounded = _digits(exact, _LONGEST)
        if not is_rounded:
            forms.append(_spelled(digits))
        if decimal or len(plain) > 9:
            forms.reverse()
    for form in forms:
        if 0 < len(form) <= _LONGEST:
            return form
    digits, _ = _digits(exact, 4, rounding)
    return f"≈{_spelled(digits)}"


def _digits(exact: Fraction, count: int, rounding: str = ROUND_HALF_EVEN) -> tuple[Decimal, bool]:
    """The number to `count` significant digits, and whether that has rounded it."""
    context = Context(prec=count, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
    digits = context.normalize(context.divide(Decimal(exact.numerator), Decimal(exact.denominator)))
    return digits, context.flags[Inexact]


def _spelled(digits: Decimal) -> str:
    """The plain spelling, unless that has over seven characters and the one with an exponent is shorter."""
    return min(f"{digits:f}", f"{digits:e}".replace("+", ""), key=lambda text: max(len(text), 7))


class Scale:
    """Maps the least of some numbers to 0 and the greatest to 1, so that no float overflows.

    An infinity takes the end, and a gap parts it from the finite numbers.
    """

    def __init__(self, numbers: Iterable[Value]) -> None:
        given = list(numbers)
        self.infinities = set(map(infinite_sign, given)) - {0}
        exact = [rational(number) for number in given if not infinite_sign(number)] or [Fraction(0)]
        self.low = min(exact)
        self.high = max(exact)
        self.whole = all(number.denominator == 1 for number in exact)

    def __call__(self, number: Value) -> float:
        sign = infinite_sign(number)
        if sign:
            return 1.0 if sign > 0 else 0.0
        share = 0.5
        if self.high > self.low:
            share = float((rational(number) - self.low) / (self.high - self.low))
        gap_below = _GAP if -1 in self.infinities else 0.0
        gap_above = _GAP if 1 in self.infinities else 0.0
        return gap_below + share * (1 - gap_below - gap_above)

    def ticks(self, most: int) -> dict[float, str]:
        """Up to `most` + 1 round numbers by position. Those that cannot be written exactly are left out."""
        marks = [self.low]
        least = (self.high - self.low) / most  # the shortest step that gives few enough ticks
        if least:
            power = Fraction(10) ** floor(log10(least.numerator) - log10(least.denominator))
            step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)
            if self.whole:
                step = max(step, Fraction(1))
            marks = [at * step for at in range(ceil(self.low / step), floor(self.high / step) + 1)]
        labels = {self(mark): numeral(mark, decimal=True) for mark in marks}
        labels |= {float(sign > 0): numeral(Infinite(sign)) for sign in self.infinities}
        return {at: label for at, label in labels.items() if "≈" not in label}
