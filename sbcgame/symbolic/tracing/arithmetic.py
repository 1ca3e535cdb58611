"""Arithmetic, comparisons and truth, case by case.

A number that depends on the game is a `Term`. Arithmetic on terms gives a term, and a comparison gives the
formula for the sign of their difference. Where Python would round (see `rounding`), the comparison is refused
unless that cannot matter.
"""

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from math import isfinite, isinf
from numbers import Rational
from typing import NoReturn

from sbcgame.errors import excerpt
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.formulas.ratios import Algebra, Ratio, TooInvolved
from sbcgame.symbolic.tracing import rounding
from sbcgame.symbolic.tracing.containers import Containers
from sbcgame.symbolic.tracing.paths import PathEnds
from sbcgame.symbolic.tracing.rounding import NumberType, Operand, Rounding
from sbcgame.symbolic.tracing.values import (
    Cases,
    GuardedSequence,
    MutableContainer,
    Opaque,
    Operator,
    Sentence,
    Stream,
    Term,
    Text,
    Traced,
    options_of,
)

_PLAIN = frozenset([int, bool, Fraction])
_NEVER_FAILS = frozenset([operator.add, operator.sub, operator.mul])
# Pruning asks the solver about each case, which pays only once the cases multiply.
_CASES_BEFORE_PRUNING = 48
_HIGHEST_POWER = 12  # the solver decides nothing about higher degrees
_TRUTH = "a truth value, which sympy and Python read differently"
_ZERO = Operand(Ratio(Fraction(0)), NumberType.WHOLE)
# From the formulas for "above zero" and "below zero" of the difference: a sign, and formulas that all hold.
# The relation is their conjunction, negated if the sign is -1.
_RELATIONS: dict[Operator, Callable[[Formula, Formula], tuple[int, list[Formula]]]] = {
    operator.gt: lambda above, below: (1, [above]),
    operator.lt: lambda above, below: (1, [below]),
    operator.ge: lambda above, below: (1, [-below]),
    operator.le: lambda above, below: (1, [-above]),
    operator.eq: lambda above, below: (1, [-above, -below]),
    operator.ne: lambda above, below: (-1, [-above, -below]),
}


class Arithmetic(Containers):
    """Python's operators on traced values."""

    forgiving = False
    """Whether a handler would hide the errors by which sympy's numbers differ from Python's."""
    runs_without_source = False
    """Whether Python itself is running a user's function on stand-ins."""
    whole_bound: int | None = None
    """If given, the tracer may assume that every unknown is an `int` of at most this size."""
    assumed_whole = False
    """Whether some formula is right only under that assumption."""
    assumed_finite = False
    """Whether some formula is right only because no unknown is infinite, though it may not mention them."""

    def __init__(self, algebra: Algebra, possible: Callable[[Iterable[Formula]], bool]) -> None:
        super().__init__(algebra.logic, possible)
        self.algebra = algebra
        self._compared: dict[tuple[Operator, int, int], tuple[Formula, Traced, Traced]] = {}

    def settle(self, domain: Formula) -> None:
        """From here on take `domain` for granted."""
        self.algebra.settle(domain)
        self._compared.clear()

    # Terms and their types

    @property
    def _in_followed_code(self) -> bool:
        """False while a model declares its unknowns, or a proof computes with them: that is always exact."""
        return self.scope.caller is not None or self.runs_without_source

    def term(
        self, ratio: Ratio, number_type: NumberType = NumberType.WHOLE, rounded: Rounding | None = None
    ) -> Traced:
        """The number with this value. A constant becomes a plain `Fraction` if Python divides it like one."""
        if not ratio.factors and (number_type == NumberType.NEVER_INT or not self._in_followed_code):
            return ratio.constant
        return Term(self.tracer, ratio, number_type, rounded)

    def refuse_rounding(self, rounded: Rounding) -> NoReturn:
        """Refuse the code, at the line where the float was made."""
        why = f"it divides numbers that may be whole, which gives a rounded float ({rounding.ADVICE})"
        self.refuse(why, rounded.places)

    def _require_exact_order(self, one: Operand, other: Operand) -> None:
        """Refuse unless Python's comparison of the two always comes out as the exact one does."""
        rounded = one.rounding or other.rounding
        if rounded is None:
            return
        for quotient, zero in (one, other), (other, one):
            if rounding.keeps_its_sign(quotient) and rounding.is_zero(zero):
                return
        if self.whole_bound is not None:
            largest = partial(self.algebra.largest, bound=self.whole_bound)
            if rounding.compare_exactly(one, other, largest):
                self.assumed_whole = True
                return
        self.refuse_rounding(rounded)

    def _signs(self, number: Operand) -> tuple[Formula, Formula]:
        """When Python finds the number above zero, and when below."""
        self._require_exact_order(number, _ZERO)
        return self.algebra.signs(number.ratio)

    # Truth

    def truth(self, thing: Traced) -> Formula:
        """When `bool(thing)` is true."""
        kind = type(thing)
        if kind is bool:
            return TRUE if thing else FALSE
        if kind is Cases:
            (guard, first), (_, second), *more = thing.options
            if first is True and second is False and not more:
                return int(guard)
            return self.logic.any([self.logic.all([case, self.truth(each)]) for case, each in thing.options])
        if kind is Term:
            return self.logic.any(self._signs(thing.operand))
        if kind is GuardedSequence:
            return self.logic.any([guard for guard, _ in thing.entries])
        if kind is MutableContainer:
            return self.truth(self.contents(thing))
        if kind in (Sentence, Stream):
            return TRUE
        if kind in _PLAIN or thing is None:
            return self.truth(bool(thing))
        return self.truth(self.natively(self._bool, thing))

    def _bool(self, thing: object) -> bool:
        """The truth of a known value. One that is `Opaque` is refused."""
        if isinstance(thing, Opaque):
            self.refuse(f"it asks whether {thing.what} is true")
        return bool(thing)

    def decide(self, thing: object) -> bool:
        """The truth of the thing on this run of `explore`, for code that Python itself runs."""
        formula = self.truth(thing)
        return self.choose([formula, -formula]) == 0

    def pruned(self, thing: Traced) -> Traced:
        """The thing without the cases that no game on this path has."""
        if type(thing) is not Cases:
            return thing
        return self.merged([option for option in thing.options if self.possible(option[0])])

    # Arithmetic

    def operate_on_one(self, operation: Operator, thing: Traced) -> Traced:
        """`-thing`, `+thing`, `~thing` or `abs(thing)`."""
        if type(thing) is Cases:
            return self.branch(thing.options, lambda each: self.operate_on_one(operation, each))
        if type(thing) is bool and operation is operator.invert:
            self.refuse("it applies ~ to a truth value, which sympy and Python read differently; use not")
        if type(thing) is not Term:
            return self.natively(operation, self._visible(thing))
        if operation is operator.invert:
            self.refuse("it applies ~ to a number that depends on the game")
        if operation is operator.pos:
            return thing
        rounded = None if thing.rounding is None else Rounding(thing.rounding.places)
        negated = self.term(thing.ratio.negated(), thing.number_type, rounded)
        if operation is operator.neg:
            return negated
        _, below = self._signs(thing.operand)
        return self.either(below, negated, thing)

    def operate(self, operation: Operator, one: Traced, other: Traced) -> Traced:
        """What a binary operator gives, in each case of its operands."""
        kinds = type(one), type(other)
        if _PLAIN.issuperset(kinds) and operation in _NEVER_FAILS:
            return operation(one, other)
        if Cases in kinds:
            return self._operate_by_cases(operation, one, other)
        if operation is operator.add and {str, Text, Sentence}.issuperset(kinds) and kinds != (str, str):
            filled = Sentence in kinds or any(type(each) is str and each for each in (one, other))
            return (Sentence if filled else Text)(self.tracer, "a text that depends on the game")
        if Term not in kinds:
            return self.boxed(self.natively(operation, self._visible(one), self._visible(other)))
        left = _operand(one)
        right = _operand(other)
        if left is None or right is None:
            return self._with_no_rational(operation, one, other)
        try:
            ratio = self._computed(operation, left, right)
        except TooInvolved as error:
            self.refuse(f"it computes {error}")
        number_type, rounded = rounding.result_of(operation, left, right, self.scope.places)
        if not self._in_followed_code:
            # It may become a parameter, and a whole one of those is an `int`.
            return self.term(ratio, min(number_type, NumberType.INT_OR_FRACTION))
        return self.term(ratio, number_type, rounded)

    def _operate_by_cases(self, operation: Operator, one: Traced, other: Traced) -> Traced:
        """The operation on an operand that is `Cases`: for each case, under its condition."""
        if self.forgiving and operation in _NEVER_FAILS and any(map(_is_open_truth, (one, other))):
            self.refuse(f"it catches TypeError and computes with {_TRUTH}")
        if type(one) is Cases:
            result = self.branch(one.options, lambda each: self.operate(operation, each, other))
        else:
            result = self.branch(other.options, lambda each: self.operate(operation, one, each))
        if len(options_of(result)) > _CASES_BEFORE_PRUNING:
            return self.pruned(result)
        return result

    def _computed(self, operation: Operator, one: Operand, other: Operand) -> Ratio:
        """The exact result of the operation."""
        if operation is operator.add:
            return self.algebra.sum(one.ratio, other.ratio)
        if operation is operator.sub:
            return self.algebra.sum(one.ratio, other.ratio.negated())
        if operation is operator.mul:
            return one.ratio.times(other.ratio)
        if operation is operator.truediv:
            return one.ratio.times(self._inverse(other))
        power = other.ratio.constant
        is_whole_constant = not other.ratio.factors and other.rounding is None and power.denominator == 1
        if operation is not operator.pow or not is_whole_constant or abs(power) > _HIGHEST_POWER:
            self.refuse(
                "it needs more than + - * / and small whole powers of a number that depends on the game"
            )
        base = one.ratio if power >= 0 else self._inverse(one)
        return base.to_the(abs(power.numerator))

    def exclude_zero_divisor(self, is_zero: Formula) -> None:
        """Refuse if a divisor can be zero here: Python would raise an error, and sympy would not."""
        self.forbid(is_zero, "in some games it divides by zero")

    def _inverse(self, number: Operand) -> Ratio:
        """One over the `number`, on the paths on which that is not zero."""
        self.exclude_zero_divisor(-self.logic.any(self._signs(number)))
        if not number.ratio.constant:
            self.refuse("it divides by zero")
        return number.ratio.to_the(-1)

    def _with_no_rational(self, operation: Operator, one: Traced, other: Traced) -> Traced:
        """An operation or a comparison of an unknown number and something that is no rational."""
        known = other if type(one) is Term else one
        if _is_infinite(known) and operation in (*_RELATIONS, operator.add, operator.sub):
            self.assumed_finite = True
            return operation(*(0 if type(each) is Term else each for each in (one, other)))
        if operation in (operator.eq, operator.ne) and isinstance(known, str | tuple | None):
            return operation is operator.ne
        what = known.what if isinstance(known, Opaque) else type(known).__name__
        if isinstance(known, float):
            what = f"the float {excerpt(known)}, which rounds (use a Fraction),"
        return self.refuse(f"it combines {what} with a number that depends on the game")

    def _visible(self, thing: Traced) -> Traced:
        """The `thing` itself. One that is `Opaque` is refused."""
        if isinstance(thing, Opaque):
            self.refuse(f"it looks into {thing.what}")
        return thing

    # Comparisons

    def compare(self, operation: Operator, one: Traced, other: Traced) -> Traced:
        """The comparison as a truth value, which may have two cases."""
        return self.either(self.relation(operation, one, other))

    def _tested(self, compare: Callable[[], Traced]) -> Formula:
        """When `compare()` is true.

        An entry that a list lacks on this path may have no case here, which must not end the path.
        """
        facts = self.facts
        mark = len(self.exits)
        try:
            return self.truth(compare())
        except PathEnds:
            if self.goes_one_by_one or len(self.exits) > mark:
                raise
        self.facts = facts
        return FALSE

    def relation(self, operation: Operator, one: object, other: object) -> Formula:
        """When the comparison holds."""
        kinds = type(one), type(other)
        if _PLAIN.issuperset(kinds):
            return TRUE if operation(one, other) else FALSE
        if remembered := self._compared.get((operation, id(one), id(other))):
            return remembered[0]
        logic = self.logic
        if Cases in kinds:
            if int in kinds and any(map(_is_open_truth, (one, other))):
                self.refuse(f"it compares a number with {_TRUTH}")
            pairs = [(logic.all([g, h]), a, b) for g, a in options_of(one) for h, b in options_of(other)]
            if not all(type(each) is Term or isinstance(each, Rational) for _, *two in pairs for each in two):
                options = [(guard, two) for guard, *two in pairs]
                return self._tested(lambda: self.branch(options, lambda two: self.compare(operation, *two)))
            found = logic.any(
                [logic.all([g, self.relation(operation, a, b)]) for g, a, b in pairs if g != FALSE]
            )
        elif Term not in kinds:
            return self._tested(lambda: self.natively(operation, self._visible(one), self._visible(other)))
        else:
            # Python and sympy order a float exactly, but differ on whether it equals a fraction.
            floats = operation not in (operator.eq, operator.ne)
            left = _operand(one, floats)
            right = _operand(other, floats)
            if left is None or right is None:
                return self.truth(self._with_no_rational(operation, one, other))
            found = self._relation_of_numbers(operation, left, right)
        self._compared[operation, id(one), id(other)] = found, one, other  # holding them keeps their ids
        return found

    def _relation_of_numbers(self, operation: Operator, one: Operand, other: Operand) -> Formula:
        """The formula for a comparison of two numbers, from the sign of their difference.

        It refuses where rounding could decide the comparison, or the difference is too involved.
        """
        self._require_exact_order(one, other)
        if operation in (operator.eq, operator.ne):
            for number, exact in (one, other), (other, one):
                if number.rounding and exact.number_type == NumberType.NEVER_INT:
                    self.refuse_rounding(number.rounding)  # no float equals a sympy number
        try:
            difference = self.algebra.sum(one.ratio, other.ratio.negated())
        except TooInvolved as error:
            self.refuse(f"it compares by {error}")
        sign, parts = _RELATIONS[operation](*self.algebra.signs(difference))
        return sign * self.logic.all(parts)


def _operand(number: Traced, floats: bool = False) -> Operand | None:
    """None unless it is a term or a rational or, with `floats`, a finite float."""
    if type(number) is Term:
        return number.operand
    if isinstance(number, Rational):
        value = Fraction(int(number.numerator), int(number.denominator))
        divides_exactly = isinstance(number, Fraction) or hasattr(number, "free_symbols")
        return Operand(Ratio(value), NumberType.NEVER_INT if divides_exactly else NumberType.WHOLE)
    if type(number) is float and floats and isfinite(number):
        return Operand(Ratio(Fraction(number)), NumberType.NEVER_INT)
    return None


def _is_open_truth(thing: object) -> bool:
    """Whether it is true in some games and false in others."""
    return type(thing) is Cases and all(type(each) is bool for _, each in thing.options)


def _is_infinite(thing: object) -> bool:
    """Whether it is an infinity of Python's or of sympy's."""
    if isinstance(thing, float):
        return isinf(thing)
    return not isinstance(thing, Opaque) and getattr(type(thing), "is_infinite", None) is True
