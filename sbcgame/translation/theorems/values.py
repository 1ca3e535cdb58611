"""What the expressions of a concept stand for, and the arithmetic of that. It is the reader's lowest layer.

A number becomes an `Amount`, a truth value a `Test`, and a collection of players or of their numbers a `Bag`.
Each wraps Z3 terms about a move of any size (`AnyMove`). Z3 computes exactly, so whatever Python might round
is refused.
"""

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
"""One of the classes here, or any object of Python's that is the same in all games, so no union can serve."""

_FINEST_FLOAT = 1024  # such as 0.5, which Python multiplies by a number of players without rounding
_LARGEST_FLOAT = 2**20  # so that its sums and products with counts stay exact too
_EXACTLY = "use whole numbers and Fraction"
ONE_LOOP_AT_A_TIME = "use one loop at a time, such as `for player in move.hosts + move.deserted`"


class Kind(IntEnum):
    """Which type a number has when Python runs the code, which decides whether it may be rounded."""

    WHOLE = 0  # an int
    FLOAT = 1  # a float that is sure to be exact, such as 0.5
    ROUNDED = 2  # a quotient of two ints, which is good only for a comparison
    WHOLE_OR_EXACT = 3  # an int in some games, and an exact fraction in others
    EXACT = 4  # a Fraction or a sympy number, whose quotients are exact too


@attrs.frozen(eq=False)
class Player:
    """A player of some role, with the terms for its payoff before the move and for its gain."""

    role: str
    before: Z3
    gain: Z3


@attrs.frozen(eq=False)
class Amount:
    """A number. It is `paid` if made of payoffs, and the `payoff_of` a player if just one before or after."""

    term: Z3
    kind: Kind = Kind.WHOLE
    paid: bool = False
    payoff_of: Player | None = None


@attrs.frozen(eq=False)
class Test:
    """A truth value. It `counts` as 0 or 1 if it is a `bool`, which sympy's truth values are not."""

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
    """Raise `NoTheorem` unless `holds` is true. `what` names the refused code, and `cure` what to do."""
    if not holds:
        raise NoTheorem(what, cure)


class Arithmetic:
    """Python's operations on numbers, truth values and collections, done on what they stand for.

    `failures` collects the conditions under which the code raises an error, or does what the reading does not
    cover. `role` is that of the loop over players that is being read, if any.
    """

    def __init__(self, move: AnyMove, form: GameForm) -> None:
        self.move = move
        self.form = form
        self.failures: list[Z3] = []
        self.role: str | None = None
        self._given: list[Z3] = []

    @contextmanager
    def given(self, condition: Z3, role: str | None = None) -> Iterator[None]:
        """What is read within runs only under the condition, and once for each player of the role."""
        expect(not (role and self.role), "a loop over players within another", ONE_LOOP_AT_A_TIME)
        outer = self.role
        self.role = role or outer
        self._given.append(condition)
        yield
        self._given.pop()
        self.role = outer

    def needs(self, condition: Z3) -> None:
        """Note that the code fails if it gets here and the condition is false, for any player of a loop."""
        failure = z3.And(self.move.true, *self._given, z3.Not(condition))
        if self.role:
            failure = self.move.count(self.role, failure) > 0
        self.failures.append(failure)

    # Numbers and truth

    def amount(self, thing: Denotation) -> Amount:
        """The thing as a number. What is no number, or a float that may round, is refused."""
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
        """The formula for `bool(thing)`."""
        if type(thing) is Test:
            return thing.formula
        if type(thing) is Answer:
            return self.move.answer(thing)
        if thing is None or type(thing) is bool:
            return self.move.true if thing else self.move.false
        if type(thing) is Bag:
            thing = self.length(thing)
        return self.compare(operator.ne, thing, 0).formula

    def _joined(self, term: Z3, *parts: Amount, either: bool = False) -> Amount:
        """The amount for a term that is computed from the parts, with the kind that Python would give it.

        With `either` the result may be made of only some of the parts, and so may keep the kind of any one.
        """
        kinds = {part.kind for part in parts} or {Kind.WHOLE}
        kind = max(kinds)
        floats = kinds & {Kind.FLOAT, Kind.ROUNDED}
        expect(not floats or kind == Kind.FLOAT, "arithmetic with a float", _EXACTLY)
        if either and len(kinds) > 1:
            kind = min(kind, Kind.WHOLE_OR_EXACT)
        return Amount(term, kind, any(part.paid for part in parts))

    def calculate(self, operation: Callable[[Any, Any], Any], one: Denotation, other: Denotation) -> Amount:
        """The result of `+`, `-`, `*`, `/` or `//`.

        It is refused unless it stays affine in a single player's numbers, as the cells of `AnyMove` need.
        """
        left, right = map(self.amount, (one, other))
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
                by_a_power_of_two = type(other) is int and other != 0 and _FINEST_FLOAT % other == 0
                if not by_a_power_of_two:
                    expect(left.kind == right.kind == Kind.WHOLE, "a rounded quotient", _EXACTLY)
                    return Amount(left.term / right.term, Kind.ROUNDED)
                right = attrs.evolve(right, kind=Kind.FLOAT)
        return self._joined(operation(left.term, right.term), left, right)

    def compare(self, operation: Callable[[Any, Any], Any], one: Denotation, other: Denotation) -> Test:
        """The test `operation(one, other)`, for a relation such as `<`.

        Unless the games' payoffs are sure to be finite, one may be infinite or a tuple. Two kinds of
        comparison then still raise an error, or come out as if each infinity were a large number: that of a
        player's two payoffs, and `<` and its like with a side that has no payoff in it. Any other gets a sign
        of which nothing is known.
        """
        left, right = (
            attrs.evolve(each, kind=Kind.FLOAT) if each.kind == Kind.ROUNDED else each
            for each in map(self.amount, (one, other))
        )
        gap = self._joined(left.term - right.term, left, right)
        one_player = left.payoff_of is not None and left.payoff_of is right.payoff_of
        one_sided = left.paid != right.paid and operation not in (operator.eq, operator.ne)
        known = self.form.finite or not gap.paid or one_player or one_sided
        sign = self.move.sign(gap.term, self.role) if known else self.move.any_sign(self.role)
        return Test(operation(sign, self.move.zero), counts=gap.kind != Kind.EXACT)

    def choose(self, condition: Z3, one: Denotation, other: Denotation) -> Denotation:
        """`one if condition else other`: a number if both are numbers, and else just its truth value."""
        if all(type(each) in (Amount, int, Fraction) for each in (one, other)):
            left, right = map(self.amount, (one, other))
            return self._joined(z3.If(condition, left.term, right.term), left, right, either=True)
        counts = all(type(each) is bool or (type(each) is Test and each.counts) for each in (one, other))
        return Test(z3.If(condition, self.truth(one), self.truth(other)), counts)

    # Bags

    def bag(self, thing: Denotation) -> Bag:
        """The thing itself, which is refused unless it is a `Bag`."""
        expect(type(thing) is Bag, "a loop over something else than players")
        found: Bag = thing
        return found

    def listed(self, things: list[Denotation], container: type) -> Bag:
        """The bag for a list or tuple of just these things."""
        return Bag(tuple(Entry(None, self.move.true, lasting(each)) for each in things), container)

    def mapped(self, bag: Denotation, change: Callable[[Denotation], tuple[Z3, Denotation]]) -> Bag:
        """An iterator over the bag. For each value, `change` gives when it is kept, and its new value."""
        entries = []
        for entry in self.bag(bag).entries:
            with self.given(entry.given, entry.role):
                kept, value = change(entry.value)
            entries.append(Entry(entry.role, z3.And(entry.given, kept), lasting(value)))
        return Bag(tuple(entries), None)

    def total(self, bag: Denotation) -> Amount:
        """`sum(bag)`."""
        term = self.move.zero
        parts = []
        for entry in self.bag(bag).entries:
            part = self.amount(entry.value)
            parts.append(part)
            summand = z3.If(entry.given, part.term, self.move.zero)
            if entry.role:
                summand = self.move.sum(entry.role, summand)
            term += summand
        return self._joined(term, *parts, either=True)

    def length(self, bag: Denotation) -> Amount:
        expect(self.bag(bag).container, "the length of an iterator")
        return self.total(Bag(tuple(attrs.evolve(entry, value=1) for entry in bag.entries), None))

    def some(self, bag: Denotation, test: Callable[[Denotation], Z3]) -> Z3:
        """The formula that at least one value in the bag passes the test."""
        passing = self.total(self.mapped(bag, lambda value: (test(value), 1)))
        return self.compare(operator.gt, passing, 0).formula

    def extreme(
        self, beats: Callable[[Any, Any], Any], bag: Denotation, default: Denotation = None
    ) -> Amount:
        """`max(bag)` if `beats` is `>`, and `min(bag)` if it is `<`.

        A fixed list is compared value by value. Over players the result is a new unknown, with the fact that
        some value equals it and none beats it. Without a `default`, an empty bag is a failure.
        """
        amounts = self.mapped(bag, lambda value: (self.move.true, self.amount(value)))
        parts = [entry.value for entry in amounts.entries]
        is_fixed = all(
            entry.role is None and z3.is_true(z3.simplify(entry.given)) for entry in amounts.entries
        )
        if parts and is_fixed:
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
        """The bag's values in order, for unpacking or indexing.

        Players have no known order. So a group of the move counts as one player, and is a failure at any
        other size.
        """
        entries = self.bag(bag).entries
        if bag.name and len(entries) == 1 and entries[0].role:
            role = entries[0].role
            self.needs(self.move.sizes[role] == 1)
            return [Player(role, self.move.sum(role, self.move.before), self.move.sum(role, self.move.gain))]
        expect(
            all(entry.role is None and entry.given is self.move.true for entry in entries),
            "an order of players",
        )
        return [entry.value for entry in entries]


def lasting(thing: Denotation) -> Denotation:
    """The thing itself, to be kept in a variable or a list.

    An iterator is refused, as it would matter when and how often it is read.
    """
    expect(type(thing) is not Bag or thing.container, "an iterator that is kept", "make a list of it")
    return thing
