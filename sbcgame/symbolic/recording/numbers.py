"""Numbers that behave as the rationals of one point do, and note which way each comparison went."""

import numbers
import operator
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, floor, isfinite, trunc
from types import CodeType, FrameType
from typing import Any, NamedTuple, NoReturn, TypeAlias

from sbcgame.exact import Number, Symbolic
from sbcgame.extension.bundled import is_bundled_module
from sbcgame.symbolic.recording.expressions import Condition, Expressions, Operation

_Operand: TypeAlias = Any
Site: TypeAlias = tuple[tuple[CodeType, int], ...]
"""An instruction of the code, then those of its callers."""

_CALLERS_IN_A_SITE = 5
_HIGHEST_POWER = 24


class Comparison(NamedTuple):
    relation: Operation
    one: int
    other: int
    held: bool
    site: Site


class Recording:
    """One run of code at one point. Unless it is `lossy`, the code takes the same `path` at every point at
    which these comparisons go the same way."""

    def __init__(self, expressions: Expressions, point: Sequence[Number]) -> None:
        self.expressions, self.lossy = expressions, False
        self.unknowns = [Recorded(self, at, value) for at, value in enumerate(point)]
        self.owner: object = None
        """The object that holds the unknowns. A cache may hash it, and learns nothing by that."""
        self._path: dict[tuple[Operation, int, int], Comparison] = {}
        self._caller = sys._getframe(1)

    @property
    def path(self) -> list[Comparison]:
        return list(self._path.values())

    def condition(self, comparison: Comparison) -> Condition:
        """When it goes as it went."""
        found = self.expressions.condition(*comparison[:3])
        return found if comparison.held else found.negated()

    def operand(self, thing: object) -> "Recorded | None":
        if type(thing) is Recorded:
            self.lossy |= thing.recording is not self  # some cache has kept it from another run
            return thing if thing.recording is self else self.operand(thing.value)
        if type(thing) is not int and type(thing) is not Fraction:
            if not isinstance(thing, numbers.Rational):
                return None
            thing = Fraction(int(thing.numerator), int(thing.denominator))
        return Recorded(self, self.expressions.number_of(thing), thing)

    def compare(self, relation: Operation, one: "Recorded", other: "Recorded") -> bool:
        if (known := self._path.get(key := (relation, one.number, other.number))) is None:
            known = self._path[key] = Comparison(*key, relation(one.value, other.value), self._site())
        return known.held

    def _site(self) -> Site:
        frame: FrameType | None = sys._getframe(3)
        site: list[tuple[CodeType, int]] = []
        while frame and frame is not self._caller and len(site) <= _CALLERS_IN_A_SITE:
            site.append((frame.f_code, frame.f_lasti))
            frame = frame.f_back
        return tuple(site)


def _arithmetic(operation: Operation, reflected: bool = False) -> Operation:
    def method(self: "Recorded", given: _Operand) -> _Operand:
        if (operand := self.recording.operand(given)) is None:
            if type(given) is float and not isfinite(given) and operation in (operator.add, operator.sub):
                return operation(given, 0) if reflected else operation(0, given)
            return self.with_other(operation, given, reflected)
        one, other = (operand, self) if reflected else (self, operand)
        dividend = one.value
        if operation is operator.truediv:
            if not other:
                raise ZeroDivisionError("division by zero")
            dividend = Fraction(dividend)
        number = self.recording.expressions.number_of((operation, one.number, other.number))
        return Recorded(self.recording, number, operation(dividend, other.value))

    return method


def _comparing(test: Operation, relation: Operation, swapped: bool, expected: bool) -> Operation:
    """`test` holds if `relation`, of the operands or of the two `swapped`, gives what is `expected`."""

    def method(self: "Recorded", given: _Operand) -> _Operand:
        if isinstance(given, float) and relation is operator.gt:  # floats are ordered exactly
            if not isfinite(given):
                return test(0, given)
            given = Fraction(given)
        if (other := self.recording.operand(given)) is None:
            return self.with_other(test, given, False)
        one, other = (other, self) if swapped else (self, other)
        return self.recording.compare(relation, one, other) is expected

    return method


def _sign_test(test: Operation) -> property:
    return property(lambda self: test(self, 0))


class Recorded(Symbolic):
    """`number` names its expression, and `value` is what that comes to at the point."""

    __slots__ = ("number", "recording", "value")

    def __init__(self, recording: Recording, number: int, value: Number) -> None:
        self.recording, self.number, self.value = recording, number, value

    __add__, __radd__ = _arithmetic(operator.add), _arithmetic(operator.add, reflected=True)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, reflected=True)
    __mul__, __rmul__ = _arithmetic(operator.mul), _arithmetic(operator.mul, reflected=True)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv), _arithmetic(operator.truediv, reflected=True)
    __gt__ = _comparing(operator.gt, operator.gt, swapped=False, expected=True)
    __le__ = _comparing(operator.le, operator.gt, swapped=False, expected=False)
    __lt__ = _comparing(operator.lt, operator.gt, swapped=True, expected=True)
    __ge__ = _comparing(operator.ge, operator.gt, swapped=True, expected=False)
    __eq__ = _comparing(operator.eq, operator.eq, swapped=False, expected=True)
    __ne__ = _comparing(operator.ne, operator.eq, swapped=False, expected=False)
    # As sympy's numbers have them.
    is_positive, is_nonpositive = _sign_test(operator.gt), _sign_test(operator.le)
    is_negative, is_nonnegative = _sign_test(operator.lt), _sign_test(operator.ge)
    is_zero, is_nonzero = _sign_test(operator.eq), _sign_test(operator.ne)
    imag, real = 0, property(lambda self: self)

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __neg__(self) -> _Operand:
        return 0 - self

    def __pos__(self) -> _Operand:
        return self

    def __abs__(self) -> _Operand:
        return -self if self < 0 else self

    def __pow__(self, exponent: _Operand) -> _Operand:
        if not isinstance(exponent, numbers.Rational) or exponent.denominator != 1:
            return self.with_other(operator.pow, exponent, False)
        if abs(count := int(exponent.numerator)) > _HIGHEST_POWER:
            return self.definite() ** count
        power: _Operand = 1
        for _ in range(abs(count)):
            power = self * power
        return power if count >= 0 else 1 / power

    def as_integer_ratio(self) -> tuple["Recorded", int]:
        """`statistics.mean` adds these up, and makes a `Fraction` of them again."""
        return self, 1

    def definite(self) -> Number:
        """From here on the code computes with a number that records nothing."""
        self.recording.lossy = True
        return self.value

    def with_other(self, operation: Operation, other: _Operand, reflected: bool) -> _Operand:
        """The other operand is no rational. Tuples, infinities and a user's classes know what to do."""
        if not isinstance(other, numbers.Number) and not hasattr(type(other), "evalf"):
            return NotImplemented
        if getattr(other, "is_infinite", False) and operation not in (operator.mul, operator.truediv):
            return operation(other, 0) if reflected else operation(0, other)
        return operation(other, self.definite()) if reflected else operation(self.definite(), other)

    def __getattr__(self, name: str) -> _Operand:
        if name.startswith("_"):  # libraries probe for their own protocols
            raise AttributeError(name)
        return getattr(self.definite(), name)

    def __hash__(self) -> int:
        """Not that of its value: a cache of the user's must never hand it to a run on plain numbers."""
        caller = sys._getframe(1)
        if caller.f_code.co_name != "__hash__" or caller.f_locals.get("self") is not self.recording.owner:
            self.recording.lossy = True
        return id(self)

    def __format__(self, layout: str = "") -> str:
        """For a sentence. It is no numeral, so that nobody can make a plain number of it."""
        return "<a recorded number>"

    __repr__ = __str__ = __format__

    def _sympy_(self) -> NoReturn:
        """Makes a sympy number leave an operation to this one."""
        from sympy import SympifyError

        raise SympifyError("a recorded number")

    def shows_itself_to(self, module: str) -> bool:
        """A user's code takes the way that it takes for plain numbers."""
        return is_bundled_module(module)


def _on_the_value(function: Callable[..., object], reflected: bool = False) -> Callable[..., object]:
    def method(self: Recorded, *more: object) -> object:
        return function(*more, self.definite()) if reflected else function(self.definite(), *more)

    return method


for _function in (int, float, complex, round, floor, ceil, trunc, operator.index):
    setattr(Recorded, f"__{_function.__name__}__", _on_the_value(_function))
for _operation in (operator.floordiv, operator.mod, divmod):
    setattr(Recorded, f"__{_operation.__name__}__", _on_the_value(_operation))
    setattr(Recorded, f"__r{_operation.__name__}__", _on_the_value(_operation, reflected=True))
numbers.Real.register(Recorded)
