"""Exact numbers: `int` and `Fraction` in the hot loops, sympy for the user."""

import numbers
import re
import sys
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, cast

from sbcgame.errors import InputError, PluginError, excerpt
from sbcgame.exact.extended import MINUS_INFINITY, Entries, Infinite, infinite_sign, is_extended
from sbcgame.exact.irrational import Expression, Irrational, plainest
from sbcgame.exact.protocols import Number, Sympy, Value
from sbcgame.limits import MAX_DIGITS, MAX_EXPONENT, in_full

__all__ = [
    "Number",
    "Sympy",
    "Value",
    "from_sympy",
    "is_extended",
    "is_symbolic",
    "number",
    "payoff",
    "positive",
    "to_sympy",
    "to_text",
    "value",
    "whole",
]


class Symbolic:
    """The base of what stands for a value in a proof."""

    __slots__ = ()

    def mapped(self, function: Callable[[Any], object]) -> Any:
        """The same, with the function applied to each definite value that it may have."""
        return self

    def shows_itself_to(self, module: str) -> bool:
        """Whether `is_symbolic` tells the code of this module what it is."""
        return True


def is_symbolic(*values: object) -> bool:
    """Whether one of the values is a proof's unknown. A fast path that needs definite numbers can so
    leave a game to the plain code beside it. A proof holds the one against the other.

    >>> is_symbolic(3, Fraction(1, 2))
    False
    """
    for each in values:
        if isinstance(each, Symbolic):
            return each.shows_itself_to(sys._getframe(1).f_globals.get("__name__", ""))
    return False


def leading(welfare: Value | tuple[Value, ...]) -> Value:
    """Prices and pictures are about a tuple's first entry."""
    return welfare[0] if isinstance(welfare, tuple) else welfare


_MOST_DIGITS = MAX_DIGITS + MAX_EXPONENT
_TOO_LARGE = 10**_MOST_DIGITS
_NUMERAL = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)", re.ASCII)
_LONG_FRACTION = re.compile(rf"[+-]?\d{{1,{_MOST_DIGITS}}}/\d{{1,{_MOST_DIGITS}}}", re.ASCII)
# A float that needs more digits than this is the rounded result of arithmetic, not a typed decimal.
_TYPED_DIGITS = 12
_FLOAT_DIGITS = 15  # so many always survive in a float, and its noise comes after them
_doubts: ContextVar[list[str] | None] = ContextVar("doubts", default=None)


def number(given: object) -> Number:
    """`given`, which is text such as 36.6, 1/3 or 1e3 or of any numeric type, as a rational.

    A float means its shortest decimal, so 0.1 is one tenth. One with noise, as 0.7 + 0.1, draws a warning.

    >>> number("36.6"), number(0.1), number("1e3")
    (Fraction(183, 5), Fraction(1, 10), 1000)
    """
    if type(given) is int and abs(given) < _TOO_LARGE:
        return given
    if isinstance(given, Symbolic):
        return cast(Number, given.mapped(number))
    if isinstance(given, bool) or not isinstance(given, numbers.Real | Decimal | str):
        raise InputError(f"{excerpt(given)} is not a rational number")
    if isinstance(given, numbers.Rational):
        exact = Fraction(int(given.numerator), int(given.denominator))
    else:
        exact = _parse(str(given).strip().replace("−", "-"))
        if isinstance(given, float):
            _warn_if_noisy(given, exact)
    if max(abs(exact.numerator), exact.denominator) >= _TOO_LARGE:
        raise InputError(f"a number has more than {_MOST_DIGITS:,} digits, the limit")
    return _simplest(exact)


def _probably_meant(given: float, decimal: Fraction) -> str | None:
    """The short number of which this float seems to be a rounded copy."""
    digits = Decimal(str(given)).normalize()
    if len(digits.as_tuple().digits) < _FLOAT_DIGITS or (decimal.denominator == 1 and abs(given) < 2**53):
        return None
    # Four zeros or nines in a row, just where arithmetic leaves its noise, are seldom chance.
    for kept in (_TYPED_DIGITS, _FLOAT_DIGITS):
        short = Context(prec=kept).normalize(digits)
        if len(short.as_tuple().digits) <= kept - 4:
            return f"{short:f}"
    simple = decimal.limit_denominator(1000)  # as 1/3
    if decimal.denominator > 10**_TYPED_DIGITS and abs(float(simple) - given) <= 1e-15 * abs(given):
        return str(simple)
    cancelled = abs(given) < 1e-12 and abs(given.as_integer_ratio()[0]) < 1000  # as 0.1 + 0.2 - 0.3
    return "0" if cancelled else None


def _warn_if_noisy(given: float, decimal: Fraction) -> None:
    """Warn of a float with rounding noise or, within `with_one_warning`, note it for that."""
    meant = _probably_meant(given, decimal)
    if not meant:
        return
    doubt = f'the float {given} is read as that decimal; for exactly {meant}, write "{meant}"'
    doubts = _doubts.get()
    if doubts is None:
        warnings.warn(doubt, stacklevel=3)
    else:
        doubts.append(doubt)


def with_one_warning(convert: Callable[[object], object], given: object) -> object:
    """`convert(given)`, with one warning however many of its floats are noisy."""
    doubts: list[str] = []
    token = _doubts.set(doubts)
    try:
        converted = convert(given)
    finally:
        _doubts.reset(token)
    if len(doubts) > 1:
        warnings.warn(f"{doubts[0]} ({len(doubts) - 1:,} more like it)", stacklevel=2)
    elif doubts:
        warnings.warn(doubts[0], stacklevel=2)
    return converted


def _parse(text: str) -> Fraction:
    """A numeral's value. Its length and exponent are checked first, as 1e999999999 would fill the memory."""
    if len(text) > MAX_DIGITS and not _LONG_FRACTION.fullmatch(text):
        raise InputError(f"{excerpt(text)} has more than {MAX_DIGITS:,} digits, the limit")
    match = _NUMERAL.fullmatch(text)
    if not match:
        raise InputError(f"{excerpt(text)} is not a finite number")
    if abs(int(match["exponent"] or 0)) > MAX_EXPONENT:
        raise InputError(f"the exponent of {excerpt(text)} is beyond {MAX_EXPONENT:,}, the limit")
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise InputError(f"{excerpt(text)} divides by zero") from None


def _simplest(exact: Fraction) -> Number:
    """A whole number as an `int`, whose arithmetic is much quicker."""
    return exact.numerator if exact.denominator == 1 else exact


def positive(given: object) -> Number:
    """`given` as a `number` above zero.

    >>> positive("1/3")
    Fraction(1, 3)
    """
    exact = number(given)
    if exact <= 0:
        raise InputError(f"{excerpt(exact if isinstance(exact, int) else str(exact))} is not above zero")
    return exact


def whole(given: object) -> int:
    """`given` as an integer, zero or more.

    >>> whole("1e3")
    1000
    """
    exact = number(given)
    if not isinstance(exact, int) or exact < 0:
        raise InputError(f"{excerpt(given)} is not a whole number")
    return exact


def value(computed: Expression, source: str = "a plugin") -> Value:
    """`computed` as an exact `Value`. A rounded float could flip a tie, so it is refused, blaming `source`.

    >>> import sympy
    >>> value(sympy.log(4)) == 2 * value(sympy.log(2))
    True
    """
    if type(computed) is int or type(computed) is Irrational or type(computed) is Infinite:
        return computed
    if type(computed) is Fraction:
        return _simplest(computed)
    if isinstance(computed, Symbolic):
        return cast(Value, computed.mapped(lambda each: value(each, source)))
    if isinstance(computed, numbers.Rational):
        return _simplest(Fraction(int(computed.numerator), int(computed.denominator)))
    if infinite_sign(computed) < 0:
        return MINUS_INFINITY
    if isinstance(computed, numbers.Real | Decimal):
        decimal = Decimal(str(computed))
        if decimal.is_finite() and len(decimal.normalize().as_tuple().digits) <= _TYPED_DIGITS:
            return _simplest(Fraction(decimal))
    elif hasattr(computed, "free_symbols") and computed.is_number:
        import sympy

        # sympy leaves `is_real` open where it cannot tell a denominator from zero at a glance.
        real = computed.evalf(30, maxn=10_000).is_real if computed.is_real is None else computed.is_real
        if real and not computed.has(sympy.Float):
            return Irrational(computed)
    raise PluginError(
        f"{source} gave {excerpt(computed)}, which is not an exact number; "
        "compute with fractions.Fraction or sympy, not with floats"
    )


def payoff(computed: Expression, source: str = "a plugin") -> Value:
    """Like `value`, and `computed` may be a tuple of values. Tuples then add up entry by entry.

    >>> to_text(payoff((1, 2)) + payoff((3, 4)))
    '(4, 6)'
    """
    if isinstance(computed, Symbolic):
        return cast(Value, computed.mapped(lambda each: payoff(each, source)))
    if isinstance(computed, tuple):
        return cast(Value, Entries([value(entry, source) for entry in computed]))
    return value(computed, source)


def welfare(computed: Expression, source: str = "a plugin") -> Value:
    """Like `payoff`. A tuple of payoffs that are tuples themselves is flattened."""
    if not isinstance(computed, tuple | list):
        return value(computed, source)
    entries = []
    for part in computed:
        if type(part) is Entries:
            entries += [value(entry, source) for entry in part]
        else:
            entries.append(value(part, source))
    # A plain tuple is only compared, whereas a sum of payoffs goes on adding up entry by entry.
    return cast(Value, Entries(entries) if type(computed) is Entries else tuple(entries))


def to_sympy(exact: object) -> Sympy:
    """`exact`, a `Value` or a tuple of them, for the user. None stays None.

    >>> to_sympy((2, number("0.5")))
    (2, 1/2)
    """
    shown: Sympy = _as_expression(exact)
    return shown


def _as_expression(exact: object) -> Expression:
    import sympy

    if isinstance(exact, tuple):
        return tuple(map(to_sympy, exact))
    if isinstance(exact, int | Fraction):
        return sympy.Rational(exact.numerator, exact.denominator)
    if isinstance(exact, Symbolic):
        return exact.mapped(to_sympy)
    if isinstance(exact, Infinite):
        return exact._sympy_()
    return plainest(exact.expression) if isinstance(exact, Irrational) else exact


def from_sympy(shown: object) -> Any:
    """The inverse of `to_sympy`, for a number that is `shown` in a result.

    >>> from_sympy(to_sympy(Fraction(1, 2)))
    Fraction(1, 2)
    """
    if isinstance(shown, tuple):
        return tuple(map(from_sympy, shown))
    if sign := infinite_sign(shown):
        return Infinite(sign)
    return None if shown is None else value(shown)


def to_text(exact: object) -> str:
    """`exact`, a number or a tuple of them, in full. `str` refuses one of more than 4,300 digits.

    >>> to_text((3, number("2/14")))
    '(3, 1/7)'
    >>> len(to_text(10**5000))
    5001
    """
    return f"({', '.join(map(to_text, exact))})" if isinstance(exact, tuple) else in_full(str, exact)
