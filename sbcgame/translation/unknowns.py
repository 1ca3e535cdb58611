"""What a model is given to declare its unknowns and their ranges."""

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
    low: Traced
    high: Traced
    closed: tuple[bool, bool]
    among: Sequence[Number]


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
        self._tracer, self._solver, self._fixed = tracer, solver, fixed
        self._made: list[Traced] = []  # by call, the fixed ones included
        self._terms: list[Term] = []
        self._ranges: list[_Range] = []
        self._rankings: list[list[int]] = []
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
            low, high = (a if a is not None else b for a, b in ((above, at_least), (below, at_most)))
            self._ranges.append(_Range(low, high, (above is None, below is None), choices))
        self._made.append(unknown)
        limits = {operator.gt: above, operator.ge: at_least, operator.lt: below, operator.le: at_most}
        relation = self._tracer.relation
        self._assumed += [
            relation(test, unknown, limit) for test, limit in limits.items() if limit is not None
        ]
        if choices:
            self._assumed.append(
                self._tracer.logic.any([relation(operator.eq, unknown, each) for each in choices])
            )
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
    """Each of the numbers, be it an unknown or made of some, is one of these."""
    tracer, places = unknowns._tracer, {id(term): at for at, term in enumerate(unknowns._terms)}
    for number in ticking(numbers):
        unknowns._assumed.append(tracer.logic.any([tracer.relation(operator.eq, number, n) for n in among]))
        if (at := places.get(id(number))) is not None:
            unknowns._ranges[at] = unknowns._ranges[at]._replace(among=among)


def ranges_of(unknowns: Unknowns) -> Formula:
    return unknowns._tracer.logic.all(unknowns._assumed)


def whole_bound(unknowns: Unknowns) -> int | None:
    """If each unknown is one of a few listed integers, the greatest size among those."""
    listed = [bounds.among for bounds in unknowns._ranges]
    numbers = [number for among in listed for number in among]
    if not all(listed) or not all(type(number) is int for number in numbers):
        return None
    return max((abs(int(number)) for number in numbers), default=0)


def terms_of(unknowns: Unknowns) -> list[Term]:
    return unknowns._terms


def without_gaps(unknowns: Unknowns) -> Formula:
    """Says that ranks are whole and leave none out. Most proofs do without this, and are much faster so."""
    tracer, formulas = unknowns._tracer, [TRUE]
    for ranking in unknowns._rankings:
        ranks: list[Traced] = [0, *(unknowns._terms[at] for at in ranking)]
        for rank in ranks[1:]:
            for beyond, step in ((operator.gt, 1), (operator.lt, -1)):
                follows = [tracer.relation(operator.eq, rank - step, other) for other in ranks]
                formulas.append(tracer.logic.any([-tracer.relation(beyond, rank, 0), *follows]))
                formulas.append(
                    tracer.logic.any(
                        [-tracer.relation(beyond, rank, 0), -tracer.relation(beyond, step, rank)]
                    )
                )
    return tracer.logic.all(formulas)


def ranked(unknowns: Unknowns, point: Point) -> Point:
    """The point with the gaps in its rankings closed."""
    values = list(point)
    for ranking in unknowns._rankings:
        levels = sorted({0, *(values[at] for at in ranking)})
        for at in ranking:
            values[at] = levels.index(values[at]) - levels.index(0)
    return values


def drawn(
    unknowns: Unknowns, rng: random.Random, spread: int, value_at: Callable[[Traced, Point], Number]
) -> Point:
    """Small whole numbers where there are such, so that ties are common. It may break an assumption."""
    point: list[Number] = []
    for bounds in unknowns._ranges:
        low, high = (None if end is None else value_at(end, point) for end in (bounds.low, bounds.high))
        if low is None:
            low = -spread if high is None else high - spread
        high = max(low, 0) + spread if high is None else high
        between = range(floor(low) + 1, ceil(high))
        ends = [end for end, closed in zip((low, high), bounds.closed, strict=True) if closed]
        point.append(rng.choice(bounds.among or [*between, *ends] or [Fraction(low + high, 2)]))
    return ranked(unknowns, point)
