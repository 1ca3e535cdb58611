"""Turning the reading of a concept into a rule about how many hosts and deserted players gain and lose.

There are six counts: the hosts and the deserted, each split by the sign of their gain. For a fixed number of
players and a fixed sign of the mover's gain, each number in the reading is rewritten as a weighted sum of the
counts, by cases. Each comparison then becomes a linear test, and a concept that needs more than signs is
refused.
"""

import random
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement, pairwise, product
from math import ceil, floor, gcd, lcm
from typing import TypeAlias

import z3

from sbcgame.clock import tick
from sbcgame.moves.counting_rule import ALWAYS, NEVER, SIGNS, CountingRule, Test, at_least, joined
from sbcgame.moves.deviation import Deviation
from sbcgame.moves.kinds import migrations, unilateral_moves
from sbcgame.parts import Concept
from sbcgame.symbolic.formulas.solver import Z3
from sbcgame.translation.theorems.any_move import AnyMove, NoTheorem
from sbcgame.translation.theorems.helpers import PLAIN_GAMES, Helper
from sbcgame.translation.theorems.reading import read
from sbcgame.translation.theorems.reading_check import check_reading
from sbcgame.translation.theorems.staged_moves import Change, on_one_move, staged
from sbcgame.translation.theorems.values import expect

_Sum: TypeAlias = tuple[Fraction, ...]
"""A weight for each of the six counts, and a constant."""
_Cases: TypeAlias = list[tuple[Test, _Sum]]
"""A number by cases: each sum that it can be, with the test for when it is."""

_MOST_CASES = 250  # of one number; more would make the solver's program larger than it is worth
_RANDOM_MOVES = 150  # on which the rule is compared with Python; more would delay each use of the vote solver
_FEW_INVOLVED = 3  # with up to so many hosts and deserted players, all counts are tried
_SOME_HOST = at_least((1, 1, 1, 0, 0, 0), 1)
_SOME_DESERTED = at_least((0, 0, 0, 1, 1, 1), 1)
_ONLY_SIGNS = "ask only who gains and who loses, as benefits and harms do"
_TOO_MANY_CASES = (
    f"one of its counts falls into over {_MOST_CASES} cases",
    "multiply counts by constants only",
)


def read_counts(concept: Concept, players: int, labels: bool = False) -> CountingRule:
    """The rule for games of so many players. Raises `Unreadable` if the concept has none.

    labels: whether a player who is alone can move to be alone elsewhere, which the checks then cover.

    It takes two steps, and each is checked: from the code to a reading, and from that to the rule.
    """
    move = AnyMove(z3.Context())
    form = PLAIN_GAMES._replace(labels=labels)
    reading = read(concept, move, form)
    helper = reading.helper
    alone = helper.function is unilateral_moves and helper.alone
    try:
        single = helper.function is unilateral_moves or helper == Helper(migrations)
        expect(single, "it has other moves than those of one player", "use unilateral_moves")
        expect(not move.answers, "it asks the model a question", _ONLY_SIGNS)
        expect(not move.facts, "it needs a greatest or least value", _ONLY_SIGNS)
        tests = [_RuleBuilder(move, players, sign).test(reading.yields) for sign in SIGNS]
        check_reading(concept, form)
        _try_moves(on_one_move(concept, reading), tests, players, alone)
    except NoTheorem as refusal:
        refusal.at(reading.code.function, reading.code.loop)
        raise
    if not alone:
        tests = [joined(True, [_SOME_HOST, test]) for test in tests]
    return CountingRule(concept.name, *tests)


def _counts_to_try(players: int, rng: random.Random) -> Iterator[tuple[int, list[int]]]:
    """The sign of the mover's gain, and the six counts: all small ones, and then random ones of any size."""
    for involved in range(min(_FEW_INVOLVED, players - 1) + 1):
        for places, sign in product(combinations_with_replacement(range(6), involved), SIGNS):
            yield sign, [places.count(place) for place in range(6)]
    for _ in range(_RANDOM_MOVES):
        involved = rng.randint(0, rng.choice([min(8, players - 1), players - 1]))
        ends = [0, *sorted(rng.choices(range(involved + 1), k=5)), involved]
        yield rng.choice(SIGNS), [end - start for start, end in pairwise(ends)]


def _try_moves(yields: Callable[[Deviation], bool], tests: list[Test], players: int, alone: bool) -> None:
    """The tests must say what Python says, on moves among this number of players."""
    rng = random.Random(0)

    def changes(signs: Iterable[int], counts: Iterable[int]) -> list[Change]:
        found: list[Change] = []
        for sign, count in zip(signs, counts, strict=True):
            for _ in range(count):
                before = rng.randint(-9, 9)
                found.append((before, before + sign * 10 ** rng.randrange(5)))
        return found

    for sign, counts in _counts_to_try(players, rng):
        tick()
        if _SOME_HOST.holds(counts) or (alone and _SOME_DESERTED.holds(counts)):
            move = staged(
                {
                    "movers": changes([sign], [1]),
                    "hosts": changes(SIGNS, counts[:3]),
                    "deserted": changes(SIGNS, counts[3:]),
                    "fired": [],
                    "others": [(0, 0)] * (players - 1 - sum(counts)),
                }
            )
            agrees = yields(move) == tests[SIGNS.index(sign)].holds(counts)
            expect(agrees, "Python disagrees with the rule that was read", "write its test in another way")


def _constant(number: Fraction | int) -> _Sum:
    return (*[Fraction(0)] * 6, Fraction(number))


def _plus(one: _Sum, other: _Sum, factor: Fraction | int = 1) -> _Sum:
    return tuple(mine + factor * theirs for mine, theirs in zip(one, other, strict=True))


def _times(terms: _Sum, factor: Fraction | int) -> _Sum:
    return tuple(factor * each for each in terms)


def _positive(terms: _Sum, or_zero: bool) -> Test:
    """The test that the sum is above zero, or at least zero, with its weights scaled to coprime integers."""
    scale = lcm(*(weight.denominator for weight in terms[:6]))
    unit = Fraction(gcd(*(int(weight * scale) for weight in terms[:6])) or 1, scale)
    least = ceil(-terms[6] / unit) if or_zero else floor(-terms[6] / unit) + 1
    return at_least(tuple(int(weight / unit) for weight in terms[:6]), least)


def _zero(terms: _Sum) -> Test:
    return joined(True, [_positive(terms, True), ~_positive(terms, False)])


_RELATIONS: dict[int, Callable[[_Sum], Test]] = {
    z3.Z3_OP_GE: lambda gap: _positive(gap, True),
    z3.Z3_OP_GT: lambda gap: _positive(gap, False),
    z3.Z3_OP_LE: lambda gap: ~_positive(gap, False),
    z3.Z3_OP_LT: lambda gap: ~_positive(gap, True),
    z3.Z3_OP_EQ: _zero,
    z3.Z3_OP_DISTINCT: lambda gap: ~_zero(gap),
}


class _RuleBuilder:
    """Rewrites a reading's Z3 terms in the six counts, for moves in which the mover's gain has one sign.

    Any unknown that the counts do not determine is refused.
    """

    def __init__(self, move: AnyMove, players: int, sign: int) -> None:
        """Express each role's size, and each sum that depends on signs alone, in the six counts."""
        self._players = players
        self._sign = sign
        self._gain = move.sum("movers", move.gain)
        units = [tuple(Fraction(at == place) for at in range(7)) for place in range(6)]
        rest = reduce(lambda left, unit: _plus(left, unit, -1), units, _constant(players - 1))
        # For each role, each sign that a player's gain can have, with the number of such players.
        numbers: dict[str, list[tuple[int, _Sum]]] = {
            "movers": [(sign, _constant(1))],
            "hosts": list(zip(SIGNS, units[:3], strict=True)),
            "deserted": list(zip(SIGNS, units[3:], strict=True)),
            "fired": [],
            "others": [(0, rest)],
        }
        self._known: dict[int, _Cases] = {}
        self._kept: list[Z3] = []  # Z3 gives a freed term's number to another
        for role, groups in numbers.items():
            for total, term in [(move.sizes[role], move.one), *move.sums[role].values()]:
                with suppress(NoTheorem):  # it stays unknown, and may not be needed
                    parts = (_times(number, _value(move, role, term, way)) for way, number in groups)
                    self._known[total.get_id()] = [(ALWAYS, reduce(_plus, parts, _constant(0)))]

    def test(self, formula: Z3) -> Test:
        """The formula as a test on the counts."""
        tick()
        kind = formula.decl().kind()
        parts = formula.children()
        if kind in (z3.Z3_OP_TRUE, z3.Z3_OP_AND, z3.Z3_OP_FALSE, z3.Z3_OP_OR):
            return joined(kind in (z3.Z3_OP_TRUE, z3.Z3_OP_AND), map(self.test, parts))
        if kind == z3.Z3_OP_NOT:
            return ~self.test(parts[0])
        if kind == z3.Z3_OP_ITE:
            condition, one, other = map(self.test, parts)
            return joined(False, [joined(True, [condition, one]), joined(True, [~condition, other])])
        comparison = kind in _RELATIONS and len(parts) == 2 and z3.is_arith(parts[0])
        expect(comparison, "it has a test that is no comparison of counts", _ONLY_SIGNS)
        slope = _slope(parts[0] - parts[1], self._gain)
        if slope:  # it asks only for the sign of the mover's gain
            return _RELATIONS[kind](_constant(slope * self._sign))
        gaps = _combined(
            self._cases(parts[0]), self._cases(parts[1]), lambda one, other: _plus(one, other, -1)
        )
        return joined(False, (joined(True, [given, _RELATIONS[kind](gap)]) for given, gap in gaps))

    def _cases(self, term: Z3) -> _Cases:
        if term.get_id() not in self._known:
            self._kept.append(term)
            self._known[term.get_id()] = self._worked_out(term)
        return self._known[term.get_id()]

    def _worked_out(self, term: Z3) -> _Cases:
        """The weighted sums of the counts that a term can be, each with the test for when it is."""
        if z3.is_rational_value(term) or z3.is_int_value(term):
            return [(ALWAYS, _constant(Fraction(term.as_string())))]
        kind = term.decl().kind()
        parts = term.children()
        if kind == z3.Z3_OP_ITE:
            condition = self.test(parts[0])
            sides = zip((condition, ~condition), map(self._cases, parts[1:]), strict=True)
            return _possible(
                (joined(True, [side, given]), each) for side, cases in sides for given, each in cases
            )
        expect(parts, "it needs a payoff, or the size of a gain", _ONLY_SIGNS)
        first, *others = map(self._cases, parts)
        if kind == z3.Z3_OP_TO_REAL:
            return first
        if kind == z3.Z3_OP_UMINUS:
            return [(given, _times(each, -1)) for given, each in first]
        if kind == z3.Z3_OP_TO_INT:
            return [(given, _constant(floor(each[6]))) for given, each in self._constants(first)]
        for other in others:
            first = self._operated(kind, first, other)
        expect(others, "it does more than arithmetic with counts")
        return first

    def _operated(self, kind: int, left: _Cases, right: _Cases) -> _Cases:
        """The result of `+`, `-`, `*` or `/`. A factor or divisor is split by its values, to stay linear."""
        if kind == z3.Z3_OP_ADD:
            return _combined(left, right, _plus)
        if kind == z3.Z3_OP_SUB:
            return _combined(left, right, lambda one, other: _plus(one, other, -1))
        if kind == z3.Z3_OP_MUL:
            if not any(any(each[:6]) for _, each in left):  # a constant needs no splitting
                left, right = right, left
            return _combined(left, self._constants(right), lambda one, other: _times(one, other[6]))
        expect(kind == z3.Z3_OP_DIV, "it does more than arithmetic with counts")

        def quotient(one: _Sum, other: _Sum) -> _Sum:
            # No move divides by zero, or the reading fails its check. So that case may have any value.
            return _times(one, 1 / other[6] if other[6] else 0)

        return _combined(left, self._constants(right), quotient)

    def _constants(self, cases: _Cases) -> _Cases:
        """The same number with a case for each value that it can have, so that every case is a constant."""
        found = []
        for given, terms in cases:
            scale = lcm(*(weight.denominator for weight in terms[:6]))
            weights = [int(weight * scale) for weight in terms[:6]]
            low, high = (extreme(0, *weights) * (self._players - 1) for extreme in (min, max))
            unit = gcd(*weights) or 1
            expect(high - low <= _MOST_CASES * unit, *_TOO_MANY_CASES)
            for step in range(low, high + 1, unit):
                value = _constant(Fraction(step, scale) + terms[6])
                found.append((joined(True, [given, _zero(_plus(terms, value, -1))]), value))
        return _possible(found)


def _slope(term: Z3, gain: Z3) -> int:
    """1 if the term has the sign of the gain, as a multiple of it, -1 if the opposite, and else 0."""
    factor = z3.simplify(z3.substitute(term, (gain, z3.RealVal(1, gain.ctx))))
    rest = z3.simplify(term - factor * gain, som=True)
    if not (z3.is_rational_value(factor) and z3.is_rational_value(rest)) or Fraction(rest.as_string()):
        return 0
    number = Fraction(factor.as_string())
    return (number > 0) - (number < 0)


def _value(move: AnyMove, role: str, term: Z3, sign: int) -> Fraction:
    """What a player of the role adds to a sum if its gain has this sign, whatever else is true of it."""
    slopes = [(name, _slope(cut, move.gain)) for name, cut in move.cuts[role].values() if cut is not None]
    fixed = [(name, move.number(slope * sign)) for name, slope in slopes if slope]
    value = z3.simplify(z3.substitute(term, *fixed))
    expect(z3.is_rational_value(value), "it needs a payoff, or the size of a gain", _ONLY_SIGNS)
    return Fraction(value.as_string())


def _possible(cases: Iterable[tuple[Test, _Sum]]) -> _Cases:
    """The cases without those that never come about. Too many are refused."""
    found = [case for case in cases if case[0] != NEVER]
    expect(len(found) <= _MOST_CASES, *_TOO_MANY_CASES)
    return found


def _combined(left: _Cases, right: _Cases, operation: Callable[[_Sum, _Sum], _Sum]) -> _Cases:
    """The operation on two numbers, for each pair of their cases."""
    pairs = product(left, right)
    return _possible((joined(True, [one[0], other[0]]), operation(one[1], other[1])) for one, other in pairs)
