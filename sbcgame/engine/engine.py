"""One question about one game, put to the kernels."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations
from typing import Any, NamedTuple, cast

import numpy as np
from numba import typeof

from sbcgame import clock
from sbcgame.analysis.exhaustive.candidates import is_local
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.question import Question
from sbcgame.engine import kernels
from sbcgame.engine import layout as at
from sbcgame.engine.programs import Programs, programs_for
from sbcgame.engine.tables import (
    WELFARE,
    Quantity,
    Tables,
    column_of,
    has_short_payoffs,
    members_of,
)
from sbcgame.exact import Number
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Symmetry
from sbcgame.games.welfare import utilitarian
from sbcgame.partition import Fragment, Partition
from sbcgame.parts import EFFICIENT
from sbcgame.solver.kernel import Array

_FUEL = 2_000_000  # steps of some nanoseconds each, between two looks at the clock and at Ctrl-C
_MOST_AT_ONCE, _SEEDS_OF_RIVALS, _MOST_RIVALS, _MOST_VERDICTS = 256, 12, 40_000, 2**18
_NO_TABLE = np.zeros(0, np.int64)


@cache
def load_kernels() -> None:
    """From numba's cache. If that lacks them, a time limit or Ctrl-C is heard after each one."""
    row, table = typeof(_NO_TABLE), typeof(np.zeros((1, 1), np.int64))
    machinery = row, table, row
    signatures: list[tuple[Any, tuple[object, ...]]] = [
        (kernels.pay_linearly, (row, row, row, row, table, row)),
        (kernels.gather, (*machinery, row, row, row)),
        (kernels.search, (*machinery, row, row, row, row, table)),
    ]
    for function, signature in signatures:
        clock.tick()
        function.compile(signature)


class _Pool(NamedTuple):
    """The coalitions that a stable partition may have. `values` has ABSENT for all the others."""

    masks: Array
    starts: Array
    values: Array


class _Bounds(NamedTuple):
    """For a search towards greater totals: a pool without the rivals, and the best split of each set."""

    pool: _Pool
    best: Array
    unit: Fraction
    """The welfare for which 1 stands."""
    trees: list[tuple[int, int, int]]
    """The most that a partition may reach with each rival, or with none; the rival, and its value."""


@cache
def _no_programs(players: int) -> Programs:
    return Programs(players)


class Engine:
    """Without a question, every allowed partition counts as stable."""

    def __init__(self, game: Game, question: Question | None, programs: Programs) -> None:
        self.game, self._question, self._programs = game, question, programs
        self._tables, allowed = Tables.of(game), allowed_in(game)
        self.up_to_date = programs.up_to_date
        self._verdicts: dict[tuple[int, ...], bool] = {}
        self._bounds: dict[bool, _Bounds | None] = {}
        when = at.NEVER if question is None else at.COMPLETE
        if question and is_local(question):
            when = at.IN_PAIRS if question.concept.locality == "pairs" else at.GROWING
        allows = column_of(game, Quantity("truth", "allows")) << game.player_count if allowed.by_model else -1
        free = allowed.free or not allowed.remainder_matters
        requires = question is not None and question.concept.requires is not None
        limits = game.player_count, allowed.least, allowed.most, allowed.most_coalitions
        self._fresh = np.zeros(at.REGISTERS, np.int64)
        self._fresh[: at.SYMMETRIC] = *limits, allows, free, when, programs.by_groups, requires
        self._fresh[at.ANSWER] = -1

    @classmethod
    def of(cls, game: Game, question: Question | None, outdated: Callable[[], object]) -> "Engine | None":
        load_kernels()
        programs = programs_for(question, outdated) if question else _no_programs(game.player_count)
        fit = programs.refusal is None and (Tables.of(game).linear or has_short_payoffs(game))
        return cls(game, question, programs) if fit else None

    # Running a kernel

    def _step(self, kernel: Callable[..., int], work: Array, *arguments: object) -> int:
        """Up to its next pause, giving it what it asks for."""
        work[at.FUEL] = _FUEL
        while (status := kernel(self._programs.code, self._tables.cells, work, *arguments)) < 0:
            clock.tick()
            if status == at.PAUSE:
                break
            if status == at.NEEDS_CELL:
                self._tables.fill(*divmod(work.item(at.CELL), 1 << self.game.player_count))
            elif status == at.NEEDS_VERDICT or not self._programs.supply(self.game, work.item(at.ENTRY)):
                tested = work[at.TESTED : at.TESTED + work[at.TESTED_COUNT]].tolist()
                work[at.ANSWER] = self._by_definition(work.item(at.STAGE), *tested)
        return status

    def _finish(self, kernel: Callable[..., int], work: Array, *arguments: object) -> bool:
        while (status := self._step(kernel, work, *arguments)) == at.PAUSE:
            pass
        return status == at.DONE

    def _by_definition(self, stage: int, *masks: int) -> bool:
        assert self._question is not None
        if (key := (stage, *masks)) not in self._verdicts:
            if len(self._verdicts) >= _MOST_VERDICTS:
                self._verdicts.clear()
            kind = Partition if self._fresh[at.WHEN] == at.COMPLETE else Fragment
            fragment, question = kind.from_sorted(sorted(map(members_of, masks))), self._question
            self._verdicts[key] = (
                question.holds_by_definition(fragment) if stage else not question.inadmissible(fragment)
            )
        return self._verdicts[key]

    @cached_property
    def _pool(self) -> _Pool:
        count, work = self.game.player_count, self._fresh.copy()
        masks, starts = np.empty(1 << count, np.int64), np.zeros(count + 1, np.int64)
        self._finish(kernels.gather, work, masks, starts, values := np.full(1 << count, at.ABSENT, np.int64))
        return _Pool(masks[: work[at.COUNT]], starts, values)

    def _started(self, symmetry: Symmetry | None, first: int = 0, value: int = 0) -> Array:
        """The registers of a search through the partitions with the coalition `first`, if there is one."""
        work, depth = self._fresh.copy(), int(first > 0)
        work[at.DEPTH], work[at.BASE], work[at.CHOSEN], work[at.CURSOR + depth] = (
            depth,
            depth,
            first,
            at.ABSENT,
        )
        work[at.REST + depth], work[at.TOTAL + depth] = (1 << self.game.player_count) - 1 ^ first, value
        work[at.WANTED], work[at.PASSED] = at.LARGEST, at.ABSENT
        if symmetry and not symmetry.trivial:
            work[at.SYMMETRIC] = 1
            for players in symmetry.classes:
                for position, player in enumerate(players):
                    work[at.EARLIER + player] = sum(1 << other for other in players[:position])
        return work

    # Listing and counting

    def equilibria(self, symmetry: Symmetry) -> Iterator[Partition]:
        """At least one from each class of symmetric ones."""
        work, found = self._started(symmetry), np.zeros((_MOST_AT_ONCE, self.game.player_count), np.int64)
        work[at.WANTED], status = 1, at.PAUSE
        while status == at.PAUSE:
            status = self._step(kernels.search, work, *self._pool, _NO_TABLE, found)
            yield from map(_partition, found[: work[at.COUNT]].tolist())
            work[at.COUNT], work[at.WANTED] = 0, min(4 * work[at.WANTED], _MOST_AT_ONCE)

    def count(self, most: int = at.LARGEST) -> int:
        """How many equilibria there are; it stops at `most`."""
        work, found = self._started(None), np.zeros((1, 1), np.int64)
        work[at.WANTED] = most
        while self._step(kernels.search, work, *self._pool, _NO_TABLE, found) == at.PAUSE:
            if work[at.COUNT] >= most:
                break
        return work.item(at.COUNT)

    # The extremes of an additive welfare

    def settle(self, incumbent: WelfareIncumbent, symmetry: Symmetry | None = None) -> bool:
        """False, with nothing done, where the welfare does not fit machine integers."""
        if (bounds := self._bounds_towards(incumbent.rising)) is None:
            return False
        known = at.ABSENT if incumbent.solution is None else cast(Number, incumbent.value) // bounds.unit
        floor = known + 1
        for _, masks, bound in self._improvements(bounds, floor, symmetry):
            if masks:
                incumbent.offer(_partition(masks))
            elif incumbent.solution is None or incumbent.improved_by(bound * bounds.unit):
                incumbent.offer(bound=_plain(bound * bounds.unit))
            if incumbent.settled():
                return True
        incumbent.exhausted()
        return True

    def extreme(self, rising: bool) -> Number | None:
        """The greatest or the least welfare of an equilibrium. Only where `adds_up`."""
        bounds = self._bounds_towards(rising)
        assert bounds is not None
        totals = [total for total, masks, _ in self._improvements(bounds, at.ABSENT + 1, None) if masks]
        return _plain(totals[-1] * bounds.unit) if totals else None

    @property
    def adds_up(self) -> bool:
        return self._values is not None

    def _improvements(
        self, bounds: _Bounds, floor: int, symmetry: Symmetry | None
    ) -> Iterator[tuple[int, list[int], int]]:
        """Ever better totals with their coalitions or, without coalitions, a bound on any better ones.

        Each round looks only within a gap below the bound, where the search is quick, and the gap doubles.
        """
        everyone, found = len(bounds.best) - 1, np.zeros((1, self.game.player_count), np.int64)
        top = bound = bounds.trees[0][0] if bounds.trees else at.ABSENT
        while bound >= floor:
            yield 0, [], bound
            aim, passed = max(floor, bound - (top - bound)), at.ABSENT
            for promise, rival, value in bounds.trees:
                if promise < aim:
                    passed = max(passed, promise)
                    break
                if rival == everyone:
                    floor = aim = value + 1
                    yield value, [rival], bound
                    continue
                work, status = self._started(symmetry, rival, value), at.PAUSE
                work[at.FLOOR] = aim
                while status == at.PAUSE:
                    status = self._step(kernels.search, work, *bounds.pool, bounds.best, found)
                    if work[at.FLOOR] > aim:
                        floor = aim = work.item(at.FLOOR)
                        yield aim - 1, found[0].tolist(), bound
                passed = max(passed, work.item(at.PASSED))
                clock.tick()
            bound = passed

    @cached_property
    def _values(self) -> tuple[Array, int] | None:
        """The welfare of each coalition in the pool times a scale, and that scale."""
        game, work, (masks, _, values) = self.game, self._fresh.copy(), self._pool
        column = column_of(game, WELFARE)
        if game.welfare_function is utilitarian:
            shares = EFFICIENT.declared_by(game.payoff_rule) and type(game).pay is Game.pay
            by_worth = shares and not self._tables.linear  # one number is sooner had than all the payoffs
            column = column_of(game, Quantity("number", "worth")) if by_worth else -1
        work[at.TOTAL], values = 1, values.copy()
        fitting = self._finish(kernels.add_up, work, masks, values, np.empty_like(masks), column)
        return (values, work.item(at.TOTAL)) if fitting else None

    def _bounds_towards(self, rising: bool) -> _Bounds | None:
        if rising not in self._bounds and self._values is not None:
            (masks, starts, _), (values, scale), rivals = self._pool, self._values, self._rivals
            values = values.copy() if rising else np.where(values > at.ABSENT, -values, values)
            theirs, values[rivals] = values[rivals], at.ABSENT
            best = np.full(len(values), at.ABSENT, np.int64)
            best[0] = 0
            self._finish(kernels.split, self._fresh.copy(), masks, values, best)
            rests = best[(len(best) - 1) ^ rivals].tolist()
            roots = [(best.item(-1), 0, 0), *zip(rests, rivals.tolist(), theirs.tolist(), strict=True)]
            trees = [(rest + value, rival, value) for rest, rival, value in roots if rest > at.ABSENT]
            unit = Fraction(1 if rising else -1, scale)
            self._bounds[rising] = _Bounds(
                _Pool(masks, starts, values), best, unit, sorted(trees, reverse=True)
            )
        return self._bounds.get(rising)

    @cached_property
    def _rivals(self) -> Array:
        """Coalitions of which `requires` lets a partition have only one, as with uncovered bins."""
        work, masks = self._fresh.copy(), self._pool.masks
        if not work[at.REQUIRES] or work[at.WHEN] == at.COMPLETE:
            return _NO_TABLE
        small_first = masks[np.argsort(np.bitwise_count(masks), kind="stable")]
        rivals = np.zeros(_MOST_RIVALS, np.int64)
        for one, other in combinations(small_first[:_SEEDS_OF_RIVALS].tolist(), 2):
            if not one & other and not self._by_definition(at.ADMISSIBLE, one, other):
                rivals[:2], work[at.COUNT] = (one, other), 2
                self._finish(kernels.find_rivals, work, small_first, rivals)
                break
        return rivals[: work[at.COUNT]].copy()


def _partition(masks: list[int]) -> Partition:
    return Partition.from_sorted(sorted([members_of(mask) for mask in masks if mask]))


def _plain(number: Fraction) -> Number:
    return number.numerator if number.denominator == 1 else number
