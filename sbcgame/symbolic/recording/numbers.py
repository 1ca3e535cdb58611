"""Numbers that behave as the rationals of one point do, and note which way each comparison went.

They compute exactly. Each also knows whether Python might hold an `int` or a rounded float in its place, so a
recording can tell where floats would have decided a comparison.
"""

import numbers
import operator
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, floor, isfinite, trunc
from pathlib import Path
from types import CodeType, FrameType
from typing import Any, NamedTuple, NoReturn, TypeAlias

from sbcgame.exact import Number, Symbolic
from sbcgame.extension.bundled import is_bundled_module
from sbcgame.symbolic.recording.expressions import Condition, Expressions, Operation

_Operand: TypeAlias = Any
Site: TypeAlias = tuple[tuple[CodeType, int], ...]
"""An instruction of the code, then those of its callers."""

# More callers tell more uses of one helper apart, and each kind of use costs the cross-check a game.
_CALLERS_IN_A_SITE = 5
_HIGHEST_POWER = 24  # a higher one would record more, in conditions too long to factorise
_LIBRARIES = frozenset(["sbcgame", "sympy", "numpy", *sys.stdlib_module_names]) - {"__main__"}


class Comparison(NamedTuple):
    """One comparison that the code made, whether it `held`, and where.

    `relation` is `>` or `==`, between the expressions with the numbers `one` and `other`.
    """

    relation: Operation
    one: int
    other: int
    held: bool
    site: Site


class Place(NamedTuple):
    """A line of a plugin's code."""

    code: CodeType
    line: int

    def __str__(self) -> str:
        return f"{Path(self.code.co_filename).name}, line {self.line}"


class _Rounded(NamedTuple):
    """Where a float first arose. One quotient by a constant `keeps_its_sign`."""

    place: Place
    keeps_its_sign: bool = False


class Recording:
    """One run of code at one point. Unless it is `lossy`, the code takes the same `path` at every point at
    which these comparisons go the same way."""

    def __init__(self, expressions: Expressions, point: Sequence[Number]) -> None:
        self.expressions = expressions
        self.lossy = False
        self.unknowns = [Recorded(self, at, value) for at, value in enumerate(point)]
        self.owner: object = None
        """The object that holds the unknowns. A cache may hash it, and learns nothing by that."""
        self.rounded_at: Place | None = None
        """The first division that may round in Python, and whose result was compared or converted."""
        self.made_text = False
        """Whether a number was turned into text, which does not show its value."""
        self._path: dict[tuple[Operation, int, int], Comparison] = {}
        self._caller = sys._getframe(1)

    @property
    def path(self) -> list[Comparison]:
        """The different comparisons so far, in order."""
        return list(self._path.values())

    def condition(self, comparison: Comparison) -> Condition:
        """The condition under which the comparison goes as it went."""
        found = self.expressions.condition(*comparison[:3])
        return found if comparison.held else found.negated()

    def operand(self, thing: object) -> "Recorded | None":
        """The thing as a number of this recording, or None if it is no rational."""
        if type(thing) is Recorded:
            if thing.recording is self:
                return thing
            self.lossy = True  # some cache has kept it from another run
            return self.operand(thing.value)
        if type(thing) is int or type(thing) is Fraction:
            return Recorded(self, self.expressions.number_of(thing), thing, type(thing) is int)
        if not isinstance(thing, numbers.Rational):
            return None
        value = Fraction(int(thing.numerator), int(thing.denominator))
        divides_exactly = isinstance(thing, Fraction) or hasattr(thing, "free_symbols")
        return Recorded(self, self.expressions.number_of(value), value, not divides_exactly)

    def is_constant(self, number: "Recorded") -> bool:
        """Whether the number was given as a plain one, and so is the same at every point."""
        return isinstance(self.expressions.steps[number.number], Number)

    def compare(self, relation: Operation, one: "Recorded", other: "Recorded") -> bool:
        """Whether the relation holds at the point. It is noted in the path."""
        if one.rounded or other.rounded:
            self._compare_a_float(one, other)
        key = relation, one.number, other.number
        known = self._path.get(key)
        if known is None:
            known = self._path[key] = Comparison(*key, relation(one.value, other.value), self._site())
        return known.held

    def _compare_a_float(self, one: "Recorded", other: "Recorded") -> None:
        """Note that a rounded number is compared, unless only a sign is asked that rounding keeps."""
        for number, rival in (one, other), (other, one):
            is_zero = self.is_constant(rival) and not rival.value
            if number.rounded and not (is_zero and number.rounded.keeps_its_sign):
                self.note_rounding(number.rounded.place)

    def note_rounding(self, place: Place) -> None:
        """The float that was made there is compared, or taken for an exact number."""
        self.rounded_at = self.rounded_at or place

    def note_float(self, constant: float | None) -> None:
        """A number is ordered against this float or, with None, is made one. It is for subclasses."""

    def _site(self) -> Site:
        """Where the recorded code is now: the current instruction of its innermost frames."""
        frame: FrameType | None = sys._getframe(3)
        site: list[tuple[CodeType, int]] = []
        while frame and frame is not self._caller and len(site) <= _CALLERS_IN_A_SITE:
            site.append((frame.f_code, frame.f_lasti))
            frame = frame.f_back
        return tuple(site)


def running_place() -> Place:
    """The innermost line that is running outside the core and the libraries."""
    frame = sys._getframe(1)
    while frame.f_back and str(frame.f_globals.get("__name__")).partition(".")[0] in _LIBRARIES:
        frame = frame.f_back
    return Place(frame.f_code, frame.f_lineno)


def _arithmetic(operation: Operation, reflected: bool = False) -> Operation:
    """The special method for +, -, * or /."""

    def method(self: "Recorded", given: _Operand) -> _Operand:
        """Compute the value exactly, record the expression, and note where Python might have made a float."""
        recording = self.recording
        operand = recording.operand(given)
        if operand is None:
            if type(given) is float and not isfinite(given) and operation in (operator.add, operator.sub):
                return operation(given, 0) if reflected else operation(0, given)
            return self.with_other(operation, given, reflected)
        one, other = (operand, self) if reflected else (self, operand)
        may_be_whole = one.may_be_whole and other.may_be_whole
        earlier = one.rounded or other.rounded
        rounded = _Rounded(earlier.place) if earlier else None
        dividend = one.value
        if operation is operator.truediv:
            if not other:
                raise ZeroDivisionError("division by zero")
            dividend = Fraction(dividend)
            if may_be_whole and not earlier:
                rounded = _Rounded(running_place(), recording.is_constant(other))
        number = recording.expressions.number_of((operation, one.number, other.number))
        return Recorded(recording, number, operation(dividend, other.value), may_be_whole, rounded)

    return method


def _comparing(test: Operation, relation: Operation, swapped: bool, expected: bool) -> Operation:
    """The special method for the comparison `test`, which is recorded as the `relation` `>` or `==`.

    `test` holds if the relation, of the operands or of the two `swapped`, gives what is `expected`.
    """

    def method(self: "Recorded", given: _Operand) -> _Operand:
        if isinstance(given, float) and relation is operator.gt:  # floats are ordered exactly
            if not isfinite(given):
                return test(0, given)
            self.recording.note_float(given)
            given = Fraction(given)
        other = self.recording.operand(given)
        if other is None:
            return self.with_other(test, given, False)
        one, other = (other, self) if swapped else (self, other)
        return self.recording.compare(relation, one, other) is expected

    return method


def _sign_test(test: Operation) -> property:
    """A property such as `is_positive`, which compares the number with zero by this `test`."""
    return property(lambda self: test(self, 0))


class Recorded(Symbolic):
    """A number that computes like a rational, and tells its `recording` of each comparison.

    `number` names its expression, and `value` is what that comes to at the point. It `may_be_whole` unless
    Python would hold a `Fraction` or a sympy number in every game, and it is `rounded` if Python may hold a
    float.
    """

    __slots__ = ("may_be_whole", "number", "recording", "rounded", "value")

    def __init__(
        self,
        recording: Recording,
        number: int,
        value: Number,
        may_be_whole: bool = True,
        rounded: _Rounded | None = None,
    ) -> None:
        self.recording = recording
        self.number = number
        self.value = value
        self.may_be_whole = may_be_whole
        self.rounded = rounded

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
    imag = 0
    real = property(lambda self: self)

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __neg__(self) -> _Operand:
        return 0 - self

    def __pos__(self) -> _Operand:
        return self

    def __abs__(self) -> _Operand:
        return -self if self < 0 else self

    def __pow__(self, exponent: _Operand) -> _Operand:
        """A small whole power is recorded as products. A higher one is taken of the definite value."""
        if not isinstance(exponent, numbers.Rational) or exponent.denominator != 1:
            return self.with_other(operator.pow, exponent, False)
        count = int(exponent.numerator)
        if abs(count) > _HIGHEST_POWER:
            return self.definite() ** count
        power: _Operand = 1 if self.may_be_whole else Fraction(1)
        for _ in range(abs(count)):
            power = self * power
        return power if count >= 0 else 1 / power

    def converted(self, may_be_whole: bool) -> "Recorded":
        """The same number in another exact type. A float that is converted has lost its digits already."""
        if self.rounded:
            self.recording.note_rounding(self.rounded.place)
        return Recorded(self.recording, self.number, self.value, may_be_whole)

    def mapped(self, function: Callable[[Any], object]) -> "Recorded":
        """The number after a conversion that keeps its value, such as `exact.payoff` or `exact.to_sympy`."""
        return self.converted(may_be_whole=type(function(1)) is int)

    def as_integer_ratio(self) -> tuple[_Operand, int]:
        """`statistics.mean` adds these up and makes a `Fraction` of them again, so it can keep recording."""
        if sys._getframe(1).f_globals.get("__name__") == "statistics":
            return self, 1
        return self.definite().as_integer_ratio()

    def definite(self) -> Number:
        """The plain value. From here on the code computes with a number that records nothing."""
        if self.rounded:
            self.recording.note_rounding(self.rounded.place)
        self.recording.lossy = True
        return self.value

    def __float__(self) -> float:
        self.recording.note_float(None)
        self.recording.lossy = True
        return float(self.value)

    def with_other(self, operation: Operation, other: _Operand, reflected: bool) -> _Operand:
        """The operation with an operand that is no rational. The recording is lossy if the value is used.

        Tuples and a user's classes are left to their own special methods.
        """
        if not isinstance(other, numbers.Number) and not hasattr(type(other), "evalf"):
            return NotImplemented
        if getattr(other, "is_infinite", False) and operation not in (operator.mul, operator.truediv):
            return operation(other, 0) if reflected else operation(0, other)
        if isinstance(other, float) and isfinite(other):
            self.recording.note_float(other if operation in (operator.eq, operator.ne) else None)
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
        self.recording.made_text = True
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
    """The special method for an operation that is not recorded."""

    def method(self: Recorded, *more: object) -> object:
        return function(*more, self.definite()) if reflected else function(self.definite(), *more)

    return method


for _function in (int, complex, round, floor, ceil, trunc, operator.index):
    setattr(Recorded, f"__{_function.__name__}__", _on_the_value(_function))
for _operation in (operator.floordiv, operator.mod, divmod):
    setattr(Recorded, f"__{_operation.__name__}__", _on_the_value(_operation))
    setattr(Recorded, f"__r{_operation.__name__}__", _on_the_value(_operation, reflected=True))
numbers.Real.register(Recorded)
