"""Payoffs beyond the real numbers: the infinities, and tuples that compare entry by entry."""

import math
import numbers
import operator
from collections.abc import Callable, Iterable
from typing import Any, ClassVar

from sbcgame.errors import InputError, PluginError
from sbcgame.exact.irrational import Expression, Irrational

_Operand = Any


class UndefinedSum(InputError):
    """Payoffs were added or subtracted that have no sum or difference."""


def infinite_sign(thing: object) -> int:
    """-1 or 1 for an infinity of Python, numpy, sympy or ours, and else 0."""
    if isinstance(thing, float):
        return int(math.copysign(1, thing)) if math.isinf(thing) else 0
    if type(thing) is Infinite:
        return thing.sign
    if getattr(type(thing), "is_infinite", None) is True:
        if getattr(thing, "is_extended_positive", False):
            return 1
        if getattr(thing, "is_extended_negative", False):
            return -1
    return 0


def _is_definite(other: object) -> bool:
    """Whether it is a definite value. A proof's unknown is none, and so gets to do the operation itself."""
    return isinstance(other, numbers.Real | Infinite | Irrational | tuple) or hasattr(type(other), "evalf")


def _ordering(operation: Callable[[int, int], bool]) -> "Callable[[Infinite, _Operand], bool]":
    """A comparison for `Infinite`, to which every finite value is as good as zero."""

    def compare(self: "Infinite", other: _Operand) -> _Operand:
        if not _is_definite(other):
            return NotImplemented
        return operation(self.sign, infinite_sign(other))

    return compare


class Infinite:
    """Beyond every number and every tuple. Times zero it is zero, so that a weight of zero ignores it."""

    is_infinite: ClassVar[bool] = True

    def __init__(self, sign: int) -> None:
        self.sign = sign

    __eq__ = _ordering(operator.eq)
    __lt__ = _ordering(operator.lt)
    __le__ = _ordering(operator.le)
    __gt__ = _ordering(operator.gt)
    __ge__ = _ordering(operator.ge)

    def __add__(self, other: _Operand) -> _Operand:
        if infinite_sign(other) == -self.sign:
            raise UndefinedSum("infinity minus infinity makes no sense; compare the two payoffs instead")
        return self if _is_definite(other) else NotImplemented

    def __sub__(self, other: _Operand) -> _Operand:
        return self + -other

    def __rsub__(self, other: _Operand) -> _Operand:
        return -self + other

    def __mul__(self, other: _Operand) -> _Operand:
        if not _is_definite(other):
            return NotImplemented
        if other > 0:
            return self
        if other < 0:
            return -self
        return 0

    def __truediv__(self, other: _Operand) -> _Operand:
        if infinite_sign(other) or other == 0:
            raise UndefinedSum(f"infinity divided by {other} makes no sense")
        return self * other

    def __rtruediv__(self, other: _Operand) -> _Operand:
        return 0

    def __pow__(self, other: _Operand) -> _Operand:
        return Infinite(self.sign**other) if type(other) is int and other > 0 else NotImplemented

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Infinite":
        return Infinite(-self.sign)

    def __abs__(self) -> "Infinite":
        return Infinite(1)

    def __float__(self) -> float:
        return self.sign * math.inf

    def __hash__(self) -> int:
        return hash(float(self))

    def __repr__(self) -> str:
        return "oo" if self.sign > 0 else "-oo"

    def _sympy_(self) -> Expression:
        import sympy

        return self.sign * sympy.oo


MINUS_INFINITY = Infinite(-1)


def _lexicographic(compare: Callable[[Any, Any], bool]) -> "Callable[[Entries, _Operand], bool]":
    """A comparison for `Entries`: that of tuples, with a clear error where the other side is a number."""

    def method(self: "Entries", other: _Operand) -> bool:
        if isinstance(other, numbers.Rational | Irrational):
            raise PluginError(f"the tuple {self} cannot be compared with the number {other}")
        return compare(self, other)

    return method


class Entries(tuple[Any, ...]):
    """A payoff that is a tuple. The first entry that differs decides; arithmetic goes entry by entry."""

    __slots__ = ()

    __lt__ = _lexicographic(tuple.__lt__)
    __le__ = _lexicographic(tuple.__le__)
    __gt__ = _lexicographic(tuple.__gt__)
    __ge__ = _lexicographic(tuple.__ge__)

    def paired(self, other: _Operand) -> Iterable[tuple[_Operand, _Operand]]:
        """Its entries beside the other's. Raises `UndefinedSum` unless that is a tuple of the same length."""
        if isinstance(other, tuple) and len(other) == len(self):
            return zip(self, other, strict=True)
        raise UndefinedSum(
            f"the payoffs {self} and {other} have no sum or difference, as only tuples of one length do; "
            "use a welfare function that only compares them, such as egalitarian"
        )

    def __add__(self, other: _Operand) -> _Operand:
        if type(other) is int and other == 0:  # where `sum` starts
            return self
        if infinite_sign(other):
            return Infinite(infinite_sign(other))
        return Entries(a + b for a, b in self.paired(other)) if _is_definite(other) else NotImplemented

    def __sub__(self, other: _Operand) -> _Operand:
        return self + -(Entries(other) if isinstance(other, tuple) else other)

    def __rsub__(self, other: _Operand) -> _Operand:
        return -self + other

    def __mul__(self, other: _Operand) -> _Operand:
        if isinstance(other, tuple):
            raise UndefinedSum("two payoffs that are tuples have no product")
        return Entries(entry * other for entry in self)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Entries":
        return Entries(-entry for entry in self)

    def __repr__(self) -> str:
        return f"({', '.join(map(str, self))})"


def difference(after: _Operand, before: _Operand) -> _Operand:
    """`after - before`, where what stays at minus infinity has changed by zero."""
    if type(after) is Entries and type(before) is Entries:
        return Entries(difference(a, b) for a, b in after.paired(before))
    return 0 if type(after) is Infinite and after == before else after - before


def is_extended(thing: object) -> bool:
    """Whether `thing`, a payoff or a welfare, is a tuple or infinite, and so no number to estimate with.

    >>> is_extended((1, 2)), is_extended(3)
    (True, False)
    """
    return isinstance(thing, tuple | Infinite)


def spelled_out(payoff: _Operand, width: int) -> _Operand:
    """A tuple of finite numbers that is ordered as the payoffs of up to `width` entries are.

    An entry becomes its rank among missing, minus infinity and finite, and then its finite part.
    """
    if isinstance(payoff, tuple):
        entries = payoff
    elif payoff != MINUS_INFINITY:
        entries = (payoff,)
    else:
        entries = ()  # below every tuple, even one that begins with minus infinity
    missing, minus_infinite, finite = range(-2, 1)
    pairs = [(minus_infinite, 0) if entry == MINUS_INFINITY else (finite, entry) for entry in entries]
    pairs += [(missing, 0)] * (width - len(entries))
    return Entries(number for pair in pairs for number in pair)
