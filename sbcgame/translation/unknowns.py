"""What a model is given to declare its unknowns and their ranges.

The model sees only the methods of `Unknowns`. The functions below the class are for `Space`, and stand
outside it so that they are no part of a plugin's interface. A point gives each unknown a number, in the order
in which they were declared.
"""

import operator
import random
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple, TypeVar, cast

from sbcgame.clock import ticking
from sbcgame.exact import Number, Value
from sbcgame.symbolic.formulas.logic import TRUE, Formula
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.formulas.solver import Solver
from sbcgame.symbolic.tracing.arithmetic import Arithmetic
from sbcgame.symbolic.tracing.values import Term, Traced

K = TypeVar("K", bound=Hashable)


class _Range(NamedTuple):
    """The values of one unknown. An end is a number, a term in earlier unknowns, or None if there is none."""

    low: Traced
    high: Traced
    closed: tuple[bool, bool]  # whether `low` and `high` themselves belong to the range
    among: Sequence[Number]  # its only values, unless this is empty


class Unknowns:
    """The argument of a model's `unknowns(players, unknown)`, which returns parameters made of these.

    >>> import sbcgame
    >>> from sbcgame_sbc.model import BinCovering
    >>> @sbcgame.model("big-items")
    ... class BigItems(BinCovering):
    ...     @classmethod
    ...     def unknowns(cls, players, unknown):
    ...         volume = unknown.real(above=0)
    ...         sizes = [unknown.real(at_least=volume / 2, below=volume) for _ in range(players)]
    ...         return {"sizes": sizes, "volume": volume}
    >>> sbcgame.search("anarchy", "fne1", sbcgame.symbolic_games(BigItems, max_players=4)).value
    1
    """

    def __init__(self, tracer: Arithmetic, solver: Solver, fixed: Mapping[int, Number]) -> None:
        """`fixed` says which calls of `real`, counted from 0, return a given number and no new unknown."""
        self._tracer = tracer
        self._solver = solver
        self._fixed = fixed
        self._made: list[Traced] = []  # what each call of `real` has returned, the fixed numbers included
        self._terms: list[Term] = []
        self._ranges: list[_Range] = []
        self._rankings: list[list[int]] = []  # for each call of `ranks`, the positions of its unknowns
        self._assumed: list[Formula] = []

    def real(
        self,
        *,
        above: Value | None = None,
        at_least: Value | None = None,
        below: Value | None = None,
        at_most: Value | None = None,
        among: Iterable[Number] = (),
    ) -> Value:
        """A new unknown number. A bound may be made of earlier ones; `among` lists the only values it has."""
        choices = tuple(among)
        unknown: Traced = self._fixed.get(len(self._made))
        if unknown is None:
            unknown = self._tracer.term(self._tracer.algebra.unknown(self._solver.declare()))
            self._terms.append(unknown)
            low = at_least if above is None else above
            high = at_most if below is None else below
            self._ranges.append(_Range(low, high, (above is None, below is None), choices))
        self._made.append(unknown)
        limits = {operator.gt: above, operator.ge: at_least, operator.lt: below, operator.le: at_most}
        relation = self._tracer.relation
        for test, limit in limits.items():
            if limit is not None:
                self._assumed.append(relation(test, unknown, limit))
        if choices:
            equalities = [relation(operator.eq, unknown, choice) for choice in choices]
            self._assumed.append(self._tracer.logic.any(equalities))
        return cast(Value, unknown)

    def ranks(self, things: Iterable[K]) -> dict[K, Value]:
        """Any ranking of the things, ties included: how many ranks each stands above the first."""
        first, *others = ticking(things)
        start = len(self._terms)
        ranked: dict[K, Value] = {first: 0} | {thing: self.real() for thing in ticking(others)}
        self._rankings.append(list(range(start, len(self._terms))))
        return ranked

    def assume(self, *conditions: bool) -> None:
        """Keep to the games in which these comparisons of unknowns hold."""
        self._assumed += map(self._tracer.truth, conditions)


def keep_among(unknowns: Unknowns, numbers: Iterable[Traced], among: Sequence[Number]) -> None:
    """Assume that each of `numbers`, be it an unknown or a term in several, has one of the values `among`."""
    tracer = unknowns._tracer
    positions = {id(term): position for position, term in enumerate(unknowns._terms)}
    for number in ticking(numbers):
        equalities = [tracer.relation(operator.eq, number, value) for value in among]
        unknowns._assumed.append(tracer.logic.any(equalities))
        position = positions.get(id(number))
        if position is not None:
            unknowns._ranges[position] = unknowns._ranges[position]._replace(among=among)


def ranges_of(unknowns: Unknowns) -> Formula:
    """The formula for all that was assumed: each unknown's range, and the conditions given to `assume`."""
    return unknowns._tracer.logic.all(unknowns._assumed)


def whole_bound(unknowns: Unknowns) -> int | None:
    """If each unknown is one of a few listed integers, the greatest absolute value among those; else None."""
    listed = [bounds.among for bounds in unknowns._ranges]
    numbers = [number for among in listed for number in among]
    if not all(listed) or not all(type(number) is int for number in numbers):
        return None
    return max((abs(int(number)) for number in numbers), default=0)


def terms_of(unknowns: Unknowns) -> list[Term]:
    """The unknowns as the tracer's terms, in the order of a point's coordinates."""
    return unknowns._terms


def without_gaps(unknowns: Unknowns) -> Formula:
    """The formula that the ranks of each ranking are consecutive integers.

    A rank above 0 is at least 1 and has another rank just below it, and likewise below 0. Most proofs do
    without this formula, and are much faster so.
    """
    tracer = unknowns._tracer
    formulas = [TRUE]
    for ranking in unknowns._rankings:
        ranks: list[Traced] = [0, *(unknowns._terms[position] for position in ranking)]
        for rank in ranks[1:]:
            for beyond, step in ((operator.gt, 1), (operator.lt, -1)):
                follows_another = [tracer.relation(operator.eq, rank - step, other) for other in ranks]
                on_this_side = tracer.relation(beyond, rank, 0)
                formulas.append(tracer.logic.any([-on_this_side, *follows_another]))
                within_one_step = tracer.relation(beyond, step, rank)
                formulas.append(tracer.logic.any([-on_this_side, -within_one_step]))
    return tracer.logic.all(formulas)


def ranked(unknowns: Unknowns, point: Point) -> Point:
    """The point with the ranks of each ranking made consecutive integers, in the same order as before."""
    values = list(point)
    for ranking in unknowns._rankings:
        levels = sorted({0, *(values[at] for at in ranking)})
        for at in ranking:
            values[at] = levels.index(values[at]) - levels.index(0)
    return values


def drawn(
    unknowns: Unknowns, rng: random.Random, spread: int, value_at: Callable[[Traced, Point], Number]
) -> Point:
    """A random point within the ranges, which may still break a condition that was given to `assume`.

    Its numbers are whole where the range has such, so that ties are common. An unbounded range is cut off
    after `spread`. `value_at` works out a bound that depends on the numbers drawn before.
    """
    point: list[Number] = []
    for bounds in unknowns._ranges:
        low, high = (None if end is None else value_at(end, point) for end in (bounds.low, bounds.high))
        if low is None:
            low = -spread if high is None else high - spread
        if high is None:
            high = max(low, 0) + spread
        between = range(floor(low) + 1, ceil(high))
        ends = [end for end, closed in zip((low, high), bounds.closed, strict=True) if closed]
        choices = bounds.among or [*between, *ends]
        if not choices:
            choices = [Fraction(low + high, 2)]
        point.append(rng.choice(choices))
    return ranked(unknowns, point)
