"""Arithmetic, comparisons and truth, case by case."""

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from math import isfinite, isinf
from numbers import Rational

from sbcgame.errors import excerpt
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.formulas.ratios import Algebra, Ratio, TooInvolved
from sbcgame.symbolic.tracing.containers import Containers
from sbcgame.symbolic.tracing.paths import PathEnds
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
_CASES_BEFORE_PRUNING = 48
_HIGHEST_POWER = 12
_TRUTH = "a truth value, which sympy and Python read differently"
# From the formulas for "above zero" and "below zero" of the difference: those that must be false, or true.
_RELATIONS: dict[Operator, Callable[[Formula, Formula], tuple[int, list[Formula]]]] = {
    operator.gt: lambda above, below: (1, [above]),
    operator.lt: lambda above, below: (1, [below]),
    operator.ge: lambda above, below: (1, [-below]),
    operator.le: lambda above, below: (1, [-above]),
    operator.eq: lambda above, below: (1, [-above, -below]),
    operator.ne: lambda above, below: (-1, [-above, -below]),
}


class Arithmetic(Containers):
    forgiving = False
    """Whether a handler would hide the errors by which sympy's numbers differ from Python's."""

    def __init__(self, algebra: Algebra, possible: Callable[[Iterable[Formula]], bool]) -> None:
        super().__init__(algebra.logic, possible)
        self.algebra = algebra
        self._compared: dict[tuple[Operator, int, int], tuple[Formula, Traced, Traced]] = {}

    def settle(self, domain: Formula) -> None:
        self.algebra.settle(domain)
        self._compared.clear()

    def term(self, ratio: Ratio) -> Traced:
        return Term(self.tracer, ratio) if ratio.factors else ratio.constant

    def truth(self, thing: Traced) -> Formula:
        kind = type(thing)
        if kind is bool:
            return TRUE if thing else FALSE
        if kind is Cases:
            (guard, first), (_, second), *more = thing.options
            if first is True and second is False and not more:
                return int(guard)
            return self.logic.any([self.logic.all([case, self.truth(each)]) for case, each in thing.options])
        if kind is Term:
            return self.logic.any(self.algebra.signs(thing.ratio))
        if kind is GuardedSequence:
            return self.logic.any([guard for guard, _ in thing.entries])
        if kind is MutableContainer:
            return self.truth(self.contents(thing))
        if kind in (Sentence, Stream):
            return TRUE
        return self.truth(
            bool(thing) if kind in _PLAIN or thing is None else self.natively(self._bool, thing)
        )

    def _bool(self, thing: object) -> bool:
        if isinstance(thing, Opaque):
            self.refuse(f"it asks whether {thing.what} is true")
        return bool(thing)

    def decide(self, thing: object) -> bool:
        formula = self.truth(thing)
        return not self.choose([formula, -formula])

    def pruned(self, thing: Traced) -> Traced:
        """Without the cases that no game on this path has."""
        if type(thing) is not Cases:
            return thing
        return self.merged([option for option in thing.options if self.possible(option[0])])

    def operate_on_one(self, operation: Operator, thing: Traced) -> Traced:
        if type(thing) is Cases:
            return self.branch(thing.options, lambda each: self.operate_on_one(operation, each))
        if type(thing) is bool and operation is operator.invert:
            self.refuse("it applies ~ to a truth value, which sympy and Python read differently; use not")
        if type(thing) is not Term:
            return self.natively(operation, self._visible(thing))
        if operation is operator.invert:
            self.refuse("it applies ~ to a number that depends on the game")
        below = self.algebra.signs(thing.ratio)[1]
        flipped = {operator.neg: TRUE, operator.pos: FALSE}.get(operation, below)
        return self.either(flipped, self.term(thing.ratio.negated()), thing)

    def operate(self, operation: Operator, one: Traced, other: Traced) -> Traced:
        kinds = type(one), type(other)
        if _PLAIN.issuperset(kinds) and operation in _NEVER_FAILS:
            return operation(one, other)
        if Cases in kinds:
            if self.forgiving and operation in _NEVER_FAILS and any(map(_is_open_truth, (one, other))):
                self.refuse(f"it catches TypeError and computes with {_TRUTH}")
            if kinds[0] is Cases:
                result = self.branch(one.options, lambda each: self.operate(operation, each, other))
            else:
                result = self.branch(other.options, lambda each: self.operate(operation, one, each))
            return self.pruned(result) if len(options_of(result)) > _CASES_BEFORE_PRUNING else result
        if operation is operator.add and {str, Text, Sentence}.issuperset(kinds) and kinds != (str, str):
            filled = Sentence in kinds or any(type(each) is str and each for each in (one, other))
            return (Sentence if filled else Text)(self.tracer, "a text that depends on the game")
        if Term in kinds and (ratios := self._ratios(one, other, floats=False)):
            try:
                return self.term(self._computed(operation, *ratios))
            except TooInvolved as error:
                self.refuse(f"it computes {error}")
        if Term in kinds:
            return self._left_to_the_other(operation, one, other)
        return self.boxed(self.natively(operation, self._visible(one), self._visible(other)))

    def _computed(self, operation: Operator, one: Ratio, other: Ratio) -> Ratio:
        if operation in (operator.add, operator.sub):
            return self.algebra.sum(one, other if operation is operator.add else other.negated())
        if operation is operator.mul:
            return one.times(other)
        if operation is operator.truediv:
            return one.times(self._inverse(other))
        power = other.constant
        if (
            operation is not operator.pow
            or other.factors
            or power.denominator > 1
            or abs(power) > _HIGHEST_POWER
        ):
            self.refuse(
                "it needs more than + - * / and small whole powers of a number that depends on the game"
            )
        return (one if power >= 0 else self._inverse(one)).to_the(abs(power.numerator))

    def _inverse(self, ratio: Ratio) -> Ratio:
        # Python would raise an error here, and sympy would not.
        self.forbid(-self.logic.any(self.algebra.signs(ratio)), "in some games it divides by zero")
        if not ratio.constant:
            self.refuse("it divides by zero")
        return ratio.to_the(-1)

    def _ratios(self, one: Traced, other: Traced, floats: bool) -> tuple[Ratio, Ratio] | None:
        found = []
        for each in (one, other):
            if type(each) is Term:
                found.append(each.ratio)
            elif isinstance(each, Rational):
                found.append(Ratio(Fraction(int(each.numerator), int(each.denominator))))
            elif type(each) is float and floats and isfinite(each):
                found.append(Ratio(Fraction(each)))
            else:
                return None
        return found[0], found[1]

    def _left_to_the_other(self, operation: Operator, one: Traced, other: Traced) -> Traced:
        """One operand is an unknown number, and the other is no rational."""
        known = other if type(one) is Term else one
        if _is_infinite(known) and operation in (*_RELATIONS, operator.add, operator.sub):
            return operation(*(0 if type(each) is Term else each for each in (one, other)))
        if operation in (operator.eq, operator.ne) and isinstance(known, str | tuple | None):
            return operation is operator.ne
        what = known.what if isinstance(known, Opaque) else type(known).__name__
        if isinstance(known, float):
            what = f"the float {excerpt(known)}, which rounds (use a Fraction),"
        return self.refuse(f"it combines {what} with a number that depends on the game")

    def _visible(self, thing: Traced) -> Traced:
        if isinstance(thing, Opaque):
            self.refuse(f"it looks into {thing.what}")
        return thing

    def compare(self, operation: Operator, one: Traced, other: Traced) -> Traced:
        return self.either(self.relation(operation, one, other))

    def _tested(self, compare: Callable[[], Traced]) -> Formula:
        """An entry that a list lacks on this path may have no case here, which must not end the path."""
        facts, mark = self.facts, len(self.exits)
        try:
            return self.truth(compare())
        except PathEnds:
            if self.goes_one_by_one or len(self.exits) > mark:
                raise
        self.facts = facts
        return FALSE

    def relation(self, operation: Operator, one: object, other: object) -> Formula:
        """When the comparison holds."""
        kinds, logic = (type(one), type(other)), self.logic
        if _PLAIN.issuperset(kinds):
            return TRUE if operation(one, other) else FALSE
        if remembered := self._compared.get((operation, id(one), id(other))):
            return remembered[0]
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
        # Python and sympy order a float exactly, but differ on whether it equals a fraction.
        elif ratios := self._ratios(one, other, floats=operation not in (operator.eq, operator.ne)):
            try:
                difference = self.algebra.sum(ratios[0], ratios[1].negated())
            except TooInvolved as error:
                self.refuse(f"it compares by {error}")
            sign, parts = _RELATIONS[operation](*self.algebra.signs(difference))
            found = sign * logic.all(parts)
        else:
            return self.truth(self._left_to_the_other(operation, one, other))
        self._compared[operation, id(one), id(other)] = found, one, other  # holding them keeps their ids
        return found


def _is_open_truth(thing: object) -> bool:
    return type(thing) is Cases and all(type(each) is bool for _, each in thing.options)


def _is_infinite(thing: object) -> bool:
    if isinstance(thing, float):
        return isinf(thing)
    return not isinstance(thing, Opaque) and getattr(type(thing), "is_infinite", None) is True
