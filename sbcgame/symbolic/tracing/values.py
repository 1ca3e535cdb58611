"""What stands in for a value that depends on the game.

Code that is not followed line by line, such as `sorted`, meets these too. Each of their special methods
therefore gives another stand-in, or asks the tracer to try every case, or refuses: none guesses.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import ceil, floor, trunc
from typing import Any, NoReturn, Protocol, TypeAlias

from sbcgame.exact import Symbolic
from sbcgame.symbolic.formulas.logic import TRUE, Facts, Formula
from sbcgame.symbolic.formulas.ratios import Ratio
from sbcgame.symbolic.tracing.library import CHANGING_METHODS
from sbcgame.symbolic.tracing.rounding import NumberType, Operand, Rounding

Plain: TypeAlias = Any
"""An ordinary Python object of the followed code, of any class. It may hold stand-ins, as a tuple does."""

Traced: TypeAlias = Any
"""What the followed code computes: `Plain` if that is the same in all games, and else a `StandIn`, namely
a `Term` (a number), `Cases` (one of several), a `GuardedSequence`, a `MutableContainer`, a `Stream` (an
iterator) or something `Opaque`. A union with `Plain` would need a cast at every use."""

Guarded: TypeAlias = Sequence[tuple[Formula, Traced]]
"""Values, each with the condition under which it is there."""

Operator: TypeAlias = Callable[..., Traced]
"""A function that takes traced values."""


class Tracer(Protocol):
    """What a stand-in needs of the tracer, when native code uses it."""

    def refuse(self, why: str) -> NoReturn: ...
    def refuse_rounding(self, rounded: Rounding) -> NoReturn: ...
    def decide(self, thing: Traced) -> bool: ...
    def chosen(self, thing: Traced) -> Traced: ...
    def merged(self, options: Guarded) -> Traced: ...
    def operate(self, operation: Operator, one: Traced, other: Traced) -> Traced: ...
    def compare(self, operation: Operator, one: Traced, other: Traced) -> Traced: ...
    def operate_on_one(self, operation: Operator, thing: Traced) -> Traced: ...


class UndecidedKey(TypeError):
    """The call must be made again, with each of its arguments' cases in turn."""


class StandIn(Symbolic):
    """The base of all that stands for a value which depends on the game."""

    __slots__ = ("tracer",)
    tracer: Tracer

    def mapped(self, function: Callable[[Traced], Traced]) -> Traced:
        return self

    def __bool__(self) -> bool:
        return self.tracer.decide(self)

    def __getattr__(self, name: str) -> Traced:
        if name.startswith("_"):  # libraries probe for their own protocols
            raise AttributeError(name)
        if name in CHANGING_METHODS:
            self.tracer.refuse(f"it calls {name} in a special method, or in other code that is not followed")
        return getattr(self._definite(f"the attribute {name}"), name)

    def _definite(self, use: str) -> Traced:
        """The plain value on this run. It refuses, naming the `use`, if that is still unknown."""
        found = self.tracer.chosen(self)
        if isinstance(found, StandIn):
            what = found.what if isinstance(found, Opaque) else "a number that depends on the game"
            self.tracer.refuse(f"it needs {use} of {what}")
        return found

    def _sympy_(self) -> NoReturn:
        """Makes a sympy number leave an operation to the stand-in."""
        from sympy import SympifyError

        raise SympifyError("a number that depends on the game")


def _operating(way: str, operation: Operator, reflected: bool = False) -> Operator:
    """A special method that passes the operation to the tracer's method called `way`."""

    def method(self: StandIn, *other: Traced) -> Traced:
        operands = (*other, self) if reflected else (self, *other)
        return getattr(self.tracer, way)(operation, *operands)

    return method


def _converting(function: Operator) -> Operator:
    """A special method that applies the function to the plain value."""
    use = "the hash(), as a set or a dict does," if function is hash else f"the {function.__name__}()"
    return lambda self, *more: function(self._definite(use), *more)


def _define_special_methods() -> None:
    """Give `StandIn` Python's operators, which go to the tracer, and its conversions, which need one case."""
    for name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and", "or", "xor"):
        operation = getattr(operator, f"__{name}__")
        setattr(StandIn, f"__{name}__", _operating("operate", operation))
        setattr(StandIn, f"__r{name}__", _operating("operate", operation, reflected=True))
    for name in ("lt", "le", "gt", "ge", "eq", "ne"):
        setattr(StandIn, f"__{name}__", _operating("compare", getattr(operator, name)))
    for name in ("neg", "pos", "abs", "invert"):
        setattr(StandIn, f"__{name}__", _operating("operate_on_one", getattr(operator, name)))
    conversions: list[Operator] = [int, float, complex, round, floor, ceil, trunc, str, repr, format, hash]
    conversions += [len, iter, reversed, operator.index, operator.getitem, operator.contains]
    for function in conversions:
        setattr(StandIn, f"__{function.__name__}__", _converting(function))


_define_special_methods()


class Term(StandIn):
    """A number, as a quotient of polynomials in the unknowns, with the type that Python would give it."""

    __slots__ = ("number_type", "operand", "ratio", "rounding")

    def __init__(
        self,
        tracer: Tracer,
        ratio: Ratio,
        number_type: NumberType = NumberType.WHOLE,
        rounding: Rounding | None = None,
    ) -> None:
        self.tracer = tracer
        self.ratio = ratio
        self.number_type = number_type
        self.rounding = rounding
        self.operand = Operand(ratio, number_type, rounding)

    def mapped(self, function: Callable[[Traced], Traced]) -> Traced:
        """The number after a conversion that keeps its value, such as `Fraction` or `exact.payoff`."""
        if self.rounding is not None:
            self.tracer.refuse_rounding(self.rounding)
        if not self.ratio.factors:
            return function(self.ratio.constant)
        number_type = NumberType.NEVER_INT
        if type(function(Fraction(1))) is int:
            number_type = min(self.number_type, NumberType.INT_OR_FRACTION)
        if number_type == self.number_type:
            return self
        return Term(self.tracer, self.ratio, number_type)


class Cases(StandIn):
    """One of several things. Wherever it is in use, exactly one of the conditions holds."""

    __slots__ = ("options",)

    def __init__(self, tracer: Tracer, options: Guarded) -> None:
        self.tracer = tracer
        self.options = options

    def __hash__(self) -> NoReturn:
        """A set or a dict would keep this object under the hash of one case."""
        raise UndecidedKey("a key that is one of several values")

    def mapped(self, function: Callable[[Traced], Traced]) -> Traced:
        return self.tracer.merged([(guard, function(thing)) for guard, thing in self.options])


class GuardedSequence(StandIn):
    """A list or a tuple that has each of its entries only under a condition."""

    __slots__ = ("entries", "kind")

    def __init__(self, tracer: Tracer, kind: Callable[[Iterable[Traced]], Traced], entries: Guarded) -> None:
        self.tracer = tracer
        self.kind = kind
        self.entries = entries

    __hash__ = Cases.__hash__


class Opaque(StandIn):
    """Something that may be passed around but not looked at, such as a text that quotes a payoff."""

    __slots__ = ("what",)

    def __init__(self, tracer: Tracer, what: str) -> None:
        self.tracer = tracer
        self.what = what


class Text(Opaque):
    """A text that depends on the game, and may be empty."""

    __slots__ = ()


class Sentence(Text):
    """A text that is not empty."""

    __slots__ = ()


class MutableContainer(StandIn):
    """A list, set or dict that the followed code made, and so may change. Its contents never change in
    place: a change on some paths gives it new contents, which are the old ones on the others."""

    __slots__ = ("born", "contents", "facts", "lent")

    def __init__(self, tracer: Tracer, contents: Traced, facts: Facts, born: int) -> None:
        self.tracer = tracer
        self.contents = contents
        self.facts = facts
        self.born = born
        self.lent = False  # other code may have kept the contents, and would miss a change


class Stream(StandIn):
    """An iterator, run to its end when it was made. That gives what a lazy one would give as long as
    nothing that it `read` has changed, and it is gone through only once."""

    __slots__ = ("born", "entries", "facts", "given", "read", "used")

    def __init__(self, tracer: Tracer, facts: Facts, born: int) -> None:
        self.tracer = tracer
        self.facts = facts
        self.born = born
        self.entries: list[tuple[Formula, Traced]] = []
        self.read: dict[tuple[int, str], tuple[Traced, Traced]] = {}
        """Each scope or container that it has read, by its id and the variable's name, with what it saw."""
        self.given: dict[int, tuple[MutableContainer, Traced]] = {}
        """The containers that it has yielded, by id, with their contents at that time."""
        self.used: list[Facts] = []
        """The paths on which it has been gone through."""


def options_of(thing: Traced) -> Guarded:
    """The cases of a value, each with its guard. Anything but `Cases` has just one."""
    return thing.options if type(thing) is Cases else ((TRUE, thing),)
