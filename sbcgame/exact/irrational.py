"""Real numbers that only sympy can hold, compared by value."""

import math
import numbers
import operator
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from sbcgame.errors import InputError, PluginError, excerpt
from sbcgame.limits import in_full

Expression: TypeAlias = Any
"""Any expression of sympy, which publishes no types."""

_USUAL_PRECISION = 1000  # digits; more would settle a few near-ties at once, and slow every true tie


def _estimated_sign(expression: Expression, most_digits: int) -> int | None:
    """The sign by a numerical estimate that is certain; None if so many digits do not give one."""
    from sympy import PrecisionExhausted

    with suppress(PrecisionExhausted):
        # With strict=True sympy tracks the error and refuses to answer unless these digits are certain.
        estimate = expression.evalf(15, strict=True, maxn=most_digits)
        if estimate != 0 or expression == 0:
            return bool(estimate > 0) - bool(estimate < 0)
    return None


def _find_sign(expression: Expression) -> int:
    """The exact sign, by ever slower means. Raises InputError where sympy cannot decide it."""
    import sympy

    sign = _estimated_sign(expression, _USUAL_PRECISION)
    if sign is not None:
        return sign
    # It is zero, or has a part that is, or long rationals in it nearly cancel.
    digits = sum(atom.p.bit_length() + atom.q.bit_length() for atom in expression.atoms(sympy.Rational))
    precision = _USUAL_PRECISION + digits
    sign = _estimated_sign(sympy.expand(expression), precision)
    if sign is not None:
        return sign
    if expression.equals(0):
        return 0
    sign = _estimated_sign(expression.simplify(), precision)
    if sign is not None:
        return sign
    raise InputError(f"sympy cannot decide the sign of {excerpt(expression, 80)}")


@lru_cache(maxsize=2**16)
def _sign(expression: Expression) -> int:
    return in_full(_find_sign, expression)  # sympy prints expressions, to sort them and for its messages


@lru_cache(maxsize=1024)
def plainest(expression: Expression) -> Expression:
    """The rational that the expression equals, if that is a short one, and else the expression.

    Shares of a whole often sum to a rational in a form that hides it. The guess is confirmed exactly.
    """
    import sympy

    estimate = expression.evalf(30, chop=True)
    if abs(estimate) < 10**30:
        guess = sympy.Rational(estimate).limit_denominator(10**6)
        with suppress(InputError):
            if _sign(expression - guess) == 0:
                return guess
    return expression


def from_expression(expression: Expression) -> "int | Fraction | Irrational":
    """A real sympy number that holds no float."""
    if not expression.is_Rational:
        return Irrational(expression)
    return int(expression.p) if expression.q == 1 else Fraction(int(expression.p), int(expression.q))


def _operand(other: object) -> Expression:
    """`other` as a sympy expression. None if it is no number, so that it may do the operation itself."""
    import sympy

    if isinstance(other, Irrational):
        return other.expression
    if isinstance(other, numbers.Rational):
        return sympy.Rational(int(other.numerator), int(other.denominator))
    return sympy.sympify(other, strict=True) if isinstance(other, float | sympy.Expr) else None


def _quotient(top: Expression, bottom: Expression) -> Expression:
    if _sign(bottom) == 0:
        raise ZeroDivisionError("division by zero")
    return top / bottom


def _arithmetic(
    operation: Callable[[Expression, Expression], Expression],
) -> "Callable[[Irrational, object], int | Fraction | Irrational]":
    """An operator for `Irrational`. It raises PluginError where the result would be no exact real number."""

    def compute(self: "Irrational", other: object) -> Expression:
        import sympy

        operand = _operand(other)
        if operand is None:
            return NotImplemented
        result = operation(self.expression, operand)
        if operand.has(sympy.Float) or not operand.is_number or (operation is pow and not result.is_real):
            raise PluginError(
                f"a plugin gave {excerpt(result)}, which is not an exact number; "
                "compute with fractions.Fraction or sympy, not with floats"
            )
        return from_expression(result)

    return compute


def _comparison(operation: Callable[[float, float], bool]) -> "Callable[[Irrational, object], bool]":
    """A comparison for `Irrational`, by the sign of the difference."""

    def compare(self: "Irrational", other: object) -> Expression:
        if isinstance(other, float):  # by its exact value, as a Fraction does
            if not math.isfinite(other):
                return operation(0, other)
            other = Fraction(other)
        operand = _operand(other)
        return NotImplemented if operand is None else operation(_sign(self.expression - operand), 0)

    return compare


class Irrational:
    """A real sympy expression that compares by value; sympy's own `==` compares by form."""

    def __init__(self, expression: Expression) -> None:
        self.expression = expression

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__ = _arithmetic(operator.sub)
    __rsub__ = _arithmetic(lambda mine, other: other - mine)
    __truediv__ = _arithmetic(_quotient)
    __rtruediv__ = _arithmetic(lambda mine, other: _quotient(other, mine))
    __pow__ = _arithmetic(pow)
    __eq__ = _comparison(operator.eq)
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)

    def __neg__(self) -> "Irrational":
        return Irrational(-self.expression)

    def __abs__(self) -> "Irrational":
        return -self if _sign(self.expression) < 0 else self

    def __bool__(self) -> bool:
        return _sign(self.expression) != 0

    def __hash__(self) -> int:
        return _hash_by_value(self.expression)

    def __float__(self) -> float:
        return float(self.expression)

    def __repr__(self) -> str:
        return in_full(str, plainest(self.expression))

    def _sympy_(self) -> Expression:
        return self.expression


@lru_cache(maxsize=2**16)
def _hash_by_value(expression: Expression) -> int:
    """log(4) and 2*log(2) are one member of a set."""
    plain = plainest(expression)
    return hash(from_expression(plain) if plain.is_Rational else float(plain.evalf(30)))
