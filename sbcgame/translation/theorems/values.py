"""What the expressions of a concept stand for, and the arithmetic of that."""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from fractions import Fraction
from typing import Any, TypeAlias

import attrs
import sympy
import z3

from sbcgame.symbolic.formulas.solver import Z3
from sbcgame.translation.theorems.any_move import AnyMove, NoTheorem, is_own
from sbcgame.translation.theorems.helpers import GameForm

Denotation: TypeAlias = Any
"""One of the classes here, or an object of Python's that is the same in all games."""

_FINEST_FLOAT = 1024  # such as 0.5, which Python multiplies by a number of players without rounding
_LARGEST_FLOAT = 2**20  # so that its sums and products with counts stay exact too
_EXACTLY = "use whole numbers and Fraction"
ONE_LOOP_AT_A_TIME = "use one loop at a time, such as `for player in move.hosts + move.deserted`"


class Kind(IntEnum):
    """How Python holds a number. A quotient of counts is `ROUNDED`, and good only for a comparison."""

    WHOLE, FLOAT, ROUNDED, WHOLE_OR_EXACT, EXACT = range(5)


@attrs.frozen(eq=False)
class Player:
    role: str
    before: Z3
    gain: Z3


@attrs.frozen(eq=False)
class Amount:
    """`paid` if it is made of payoffs, and `payoff_of` a player if it is just the one before or after."""

    term: Z3
    kind: Kind = Kind.WHOLE
    paid: bool = False
    payoff_of: Player | None = None


@attrs.frozen(eq=False)
class Test:
    """It `counts` as 0 or 1 if it is a `bool`, which sympy's truth values are not."""

    formula: Z3
    counts: bool = True


@attrs.frozen(eq=False)
class Entry:
    """A value for each player of `role` of whom `given` holds; without a role, just one."""

    role: str | None
    given: Z3
    value: Denotation


@attrs.frozen(eq=False)
class Bag:
    """A tuple, a list or a range, or with no `container` an iterator. `name` is that of a move's group."""

    entries: tuple[Entry, ...]
    container: type | None
    name: str = ""


@attrs.frozen
class Answer:
    """What a method of the model returns."""

    method: str
    arguments: tuple[str, ...]


def expect(holds: object, what: str, cure: str = "") -> None:
    """Refuse `what` unless this holds."""
    if not holds:
        raise NoTheorem(what, cure)


class Arithmetic:
    """`failures` says when the code raises an error, or does what the reading does not cover."""

    def __init__(self, move: AnyMove, form: GameForm) -> None:
        self.move, self.form = move, form
        self.failures: list[Z3] = []
        self.role: str | None = None
        self._given: list[Z3] = []

    @contextmanager
    def given(self, condition: Z3, role: str | None = None) -> Iterator[None]:
        """What is read within runs only under the condition, and once for each player of the role."""
        expect(not (role and self.role), "a loop over players within another", ONE_LOOP_AT_A_TIME)
        outer, self.role = self.role, role or self.role
        self._given.append(condition)
        yield
        self._given.pop()
        self.role = outer

    def needs(self, condition: Z3) -> None:
        failure = z3.And(self.move.true, *self._given, z3.Not(condition))
        self.failures.append(self.move.count(self.role, failure) > 0 if self.role else failure)

    # Numbers and truth

    def amount(self, thing: Denotation) -> Amount:
        if type(thing) is Amount:
            return thing
        if type(thing) is Test and thing.counts:
            return Amount(z3.If(thing.formula, self.move.one, self.move.zero))
        if type(thing) in (int, bool):
            return Amount(self.move.number(int(thing)))
        if type(thing) is float and abs(thing) <= _LARGEST_FLOAT and (thing * _FINEST_FLOAT).is_integer():
            return Amount(self.move.number(Fraction(thing)), Kind.FLOAT)
        expect(type(thing) is not float, "a float that rounds", _EXACTLY)
        expect(type(thing) is not Player, "the number of a player", "ask only about its payoffs and its role")
        expect(
            type(thing) is Fraction or isinstance(thing, sympy.Rational), "a value that is no exact number"
        )
        return Amount(self.move.number(thing), Kind.EXACT)

    def truth(self, thing: Denotation) -> Z3:
        if type(thing) is Test:
            return thing.formula
        if type(thing) is Answer:
            return self.move.answer(thing)
        if thing is None or type(thing) is bool:
            return self.move.true if thing else self.move.false
        return self.compare(operator.ne, self.length(thing) if type(thing) is Bag else thing, 0).formula

    def _joined(self, term: Z3, *parts: Amount, either: bool = False) -> Amount:
        kinds = {part.kind for part in parts} or {Kind.WHOLE}
        floats = kinds & {Kind.FLOAT, Kind.ROUNDED}
        expect(not floats or max(kinds) == Kind.FLOAT, "arithmetic with a float", _EXACTLY)
        kind = min(max(kinds), Kind.WHOLE_OR_EXACT) if either and len(kinds) > 1 else max(kinds)
        return Amount(term, kind, any(part.paid for part in parts))

    def calculate(self, operation: Callable[[Any, Any], Any], one: Denotation, other: Denotation) -> Amount:
        left, right = self.amount(one), self.amount(other)
        if operation is operator.mul:
            expect(not (is_own(left.term) and is_own(right.term)), "a product of a player's own numbers")
        elif operation is operator.floordiv:
            expect(left.kind == Kind.WHOLE and not is_own(left.term), "a rounded payoff")
            expect(type(other) is int and other > 0, "a rounded quotient")
            return Amount(z3.ToReal(z3.ToInt(left.term / right.term)))
        elif operation is operator.truediv:
            expect(not right.paid and not is_own(right.term), "a division by a payoff", "multiply instead")
            self.needs(right.term != 0)
            if Kind.EXACT not in (left.kind, right.kind):
                if not (type(other) is int and other and not _FINEST_FLOAT % other):
                    expect(left.kind == right.kind == Kind.WHOLE, "a rounded quotient", _EXACTLY)
                    return Amount(left.term / right.term, Kind.ROUNDED)
                right = attrs.evolve(right, kind=Kind.FLOAT)
        return self._joined(operation(left.term, right.term), left, right)

    def compare(self, operation: Callable[[Any, Any], Any], one: Denotation, other: Denotation) -> Test:
        """A payoff may be infinite or a tuple. Some comparisons then raise an error, or else come out as
        if each infinity were a large number: one of a player's two payoffs, and `<` and its like with a
        side that has no payoff in it. Of the others nothing is known."""
        left, right = (
            attrs.evolve(each, kind=Kind.FLOAT) if each.kind == Kind.ROUNDED else each
            for each in map(self.amount, (one, other))
        )
        gap = self._joined(left.term - right.term, left, right)
        one_player = left.payoff_of is not None and left.payoff_of is right.payoff_of
        one_sided = left.paid != right.paid and operation not in (operator.eq, operator.ne)
        known = self.form.finite or not gap.paid or one_player or one_sided
        sign = self.move.sign(gap.term, self.role) if known else self.move.any_sign(self.role)
        return Test(operation(sign, self.move.zero), gap.kind != Kind.EXACT)

    def choose(self, condition: Z3, one: Denotation, other: Denotation) -> Denotation:
        if all(type(each) in (Amount, int, Fraction) for each in (one, other)):
            left, right = self.amount(one), self.amount(other)
            return self._joined(z3.If(condition, left.term, right.term), left, right, either=True)
        counts = all(type(each) is bool or (type(each) is Test and each.counts) for each in (one, other))
        return Test(z3.If(condition, self.truth(one), self.truth(other)), counts)

    # Bags

    def bag(self, thing: Denotation) -> Bag:
        expect(type(thing) is Bag, "a loop over something else than players")
        found: Bag = thing
        return found

    def listed(self, things: list[Denotation], container: type) -> Bag:
        return Bag(tuple(Entry(None, self.move.true, lasting(each)) for each in things), container)

    def mapped(self, bag: Denotation, change: Callable[[Denotation], tuple[Z3, Denotation]]) -> Bag:
        """`change` gives the condition under which an entry is kept, and its new value."""
        entries = []
        for entry in self.bag(bag).entries:
            with self.given(entry.given, entry.role):
                kept, value = change(entry.value)
            entries.append(Entry(entry.role, z3.And(entry.given, kept), lasting(value)))
        return Bag(tuple(entries), None)

    def total(self, bag: Denotation) -> Amount:
        term, parts = self.move.zero, []
        for entry in self.bag(bag).entries:
            parts.append(part := self.amount(entry.value))
            own = z3.If(entry.given, part.term, self.move.zero)
            term += self.move.sum(entry.role, own) if entry.role else own
        return self._joined(term, *parts, either=True)

    def length(self, bag: Denotation) -> Amount:
        expect(self.bag(bag).container, "the length of an iterator")
        return self.total(Bag(tuple(attrs.evolve(entry, value=1) for entry in bag.entries), None))

    def some(self, bag: Denotation, test: Callable[[Denotation], Z3]) -> Z3:
        passing = self.total(self.mapped(bag, lambda value: (test(value), 1)))
        return self.compare(operator.gt, passing, 0).formula

    def extreme(
        self, beats: Callable[[Any, Any], Any], bag: Denotation, default: Denotation = None
    ) -> Amount:
        amounts = self.mapped(bag, lambda value: (self.move.true, self.amount(value)))
        parts = [entry.value for entry in amounts.entries]
        if parts and all(
            entry.role is None and z3.is_true(z3.simplify(entry.given)) for entry in amounts.entries
        ):
            best = parts[0]
            for part in parts[1:]:
                best = self.choose(beats(self.move.sign(part.term - best.term, self.role), 0), part, best)
            return self.amount(best)
        expect(self.role is None, "a loop over players within another", ONE_LOOP_AT_A_TIME)
        best = self._joined(self.move.real("extreme"), *parts, either=True)

        def some_is(relation: Callable[[Any, Any], Any]) -> Z3:
            return self.some(
                amounts, lambda each: relation(self.move.sign(each.term - best.term, self.role), 0)
            )

        filled = self.some(amounts, lambda _: self.move.true)
        self.move.facts.append(z3.Implies(filled, z3.And(some_is(operator.eq), z3.Not(some_is(beats)))))
        if default is None:
            self.needs(filled)
            return best
        return self.amount(self.choose(filled, best, self.amount(default)))

    def items(self, bag: Denotation) -> list[Denotation]:
        """The values in order. A group of players must have just one."""
        entries = self.bag(bag).entries
        if bag.name and len(entries) == 1 and (role := entries[0].role):
            self.needs(self.move.sizes[role] == 1)
            return [Player(role, self.move.sum(role, self.move.before), self.move.sum(role, self.move.gain))]
        expect(
            all(entry.role is None and entry.given is self.move.true for entry in entries),
            "an order of players",
        )
        return [entry.value for entry in entries]


def lasting(thing: Denotation) -> Denotation:
    """An iterator must be used up where it is made, or it would matter when and how often it is read."""
    expect(type(thing) is not Bag or thing.container, "an iterator that is kept", "make a list of it")
    return thing
