"""The engine's searches in one game: listing, counting, and the extremes.

Those of a monotone welfare are left to `monotone`. An additive welfare's are found by branch and bound. The
bound on a partial partition is its welfare so far, plus the best split of the other players into coalitions
that are stable by themselves. *Rivals*, which are coalitions that a concept's requirement allows only one of,
are left out of those splits, and each gets a search tree of its own.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple, cast

import numpy as np

from sbcgame import clock
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.question import Question
from sbcgame.engine import kernels
from sbcgame.engine import layout as at
from sbcgame.engine.kernel_runner import NO_TABLE, KernelRunner, Pool, partition_of
from sbcgame.engine.monotone import MonotoneSearch
from sbcgame.engine.payoff_ranks import PayoffRanks
from sbcgame.engine.programs import Programs
from sbcgame.engine.tables import WELFARE, Quantity, column_of
from sbcgame.exact import Number
from sbcgame.games.game import Game
from sbcgame.games.symmetry import Symmetry
from sbcgame.games.welfare import utilitarian
from sbcgame.partition import Partition
from sbcgame.parts import EFFICIENT
from sbcgame.solver.kernel import Array

# Equilibria come in batches that grow to this size: a caller may want only the first, or millions.
_MOST_AT_ONCE = 256
# The first two rivals are sought among so many of the smallest coalitions.
_SEEDS_OF_RIVALS = 12
# More rivals tighten the bounds, but each is compared with all the others.
_MOST_RIVALS = 40_000


class _Tree(NamedTuple):
    """The partitions that hold one rival or, if `rival` is 0, none."""

    promise: int
    """The most that one of them may reach."""
    rival: int
    value: int


class _Bounds(NamedTuple):
    """For a search towards greater totals. One for the least welfare counts it with the opposite sign."""

    pool: Pool
    """Without the rivals."""
    best: Array
    """For each set of players, the greatest total of a split into coalitions of the pool."""
    unit: Fraction
    """The welfare for which a total of 1 stands."""
    trees: list[_Tree]
    """The most promising first."""


class _Progress(NamedTuple):
    """A better partition and its total or, without `masks`, a bound on the totals that are still to come."""

    total: int
    masks: list[int] | None = None


@cache
def without_a_concept(players: int) -> Programs:
    return Programs(players)


class Engine:
    """Without a question, every allowed partition counts as stable.

    A concept may be refused in the middle of a search, when a larger case of it turns out not to compile.
    `equilibria` and `settle` then stop short, as the plain searches do better; `refusal` tells the caller.
    """

    def __init__(self, game: Game, question: Question | None, programs: Programs, symmetry: Symmetry) -> None:
        self.game = game
        self.programs = programs
        self._symmetry = symmetry
        self._runner = KernelRunner(game, question, programs, symmetry.classes)
        self._bounds: dict[bool, _Bounds] = {}

    @property
    def refusal(self) -> str | None:
        return self.programs.refusal

    def _search(self, work: Array, pool: Pool, best: Array, found: Array) -> int:
        return self._runner.step(kernels.search, work, self._runner.in_tables, *pool, best, found)

    # Listing and counting

    def equilibria(self) -> Iterator[Partition]:
        """One from each class of symmetric ones, in the standard order."""
        return self._symmetry.one_of_each(self._with_symmetric_copies())

    def _with_symmetric_copies(self) -> Iterator[Partition]:
        work = self._runner.search_registers()
        work[at.WANTED] = 1
        found = np.zeros((_MOST_AT_ONCE, self.game.player_count), np.int64)
        pool = self._runner.pool
        status = at.PAUSE
        while status == at.PAUSE and self.refusal is None:
            status = self._search(work, pool, NO_TABLE, found)
            yield from map(partition_of, found[: work[at.COUNT]].tolist())
            work[at.COUNT] = 0
            work[at.WANTED] = min(4 * work[at.WANTED], _MOST_AT_ONCE)

    def count(self, most: int = at.LARGEST) -> int:
        """How many equilibria there are, symmetric ones included; it stops at `most`."""
        work = self._runner.search_registers()
        work[at.SYMMETRIC] = 0
        work[at.WANTED] = most
        found = np.zeros((1, 1), np.int64)
        while self._search(work, self._runner.pool, NO_TABLE, found) == at.PAUSE:
            if work[at.COUNT] >= most:
                break
        return work.item(at.COUNT)

    # The extremes of a monotone welfare

    @cached_property
    def payoff_ranks(self) -> PayoffRanks | None:
        """None if some payoff is too long for the tables."""
        return PayoffRanks.of(self._runner)

    def settle_by_payoffs(self, incumbent: WelfareIncumbent) -> None:
        """As `settle`. It needs `payoff_ranks`."""
        self._monotone_search(incumbent).settle()

    def first_by_payoffs(self, incumbent: WelfareIncumbent) -> Partition:
        """Of the equilibria as good as the proven incumbent, the first in the standard order."""
        return self._symmetry.first_of(self._monotone_search(incumbent).equals())

    def _monotone_search(self, incumbent: WelfareIncumbent) -> MonotoneSearch:
        assert self.payoff_ranks is not None
        return MonotoneSearch(self._runner, self.payoff_ranks, self._rivals, incumbent)

    # The extremes of an additive welfare, all of which need `adds_up`

    @property
    def adds_up(self) -> bool:
        """Whether the welfare of every partition fits a machine integer."""
        return self._values is not None

    @property
    def improves_in_standard_order(self) -> bool:
        """Whether an extreme that `settle` finds is the first of its equals; rivals break the order."""
        return len(self._rivals) == 0

    def settle(self, incumbent: WelfareIncumbent) -> None:
        """Improve the incumbent and its bound until they meet."""
        bounds = self._bounds_towards(incumbent.rising)
        known = at.ABSENT
        if incumbent.solution is not None:
            known = cast(Number, incumbent.value) // bounds.unit
        for progress in self._improvements(bounds, floor=known + 1):
            if self.refusal is not None:
                return
            if progress is None:
                continue
            welfare = _simplest(progress.total * bounds.unit)
            if progress.masks:
                incumbent.offer(partition_of(progress.masks))
            elif incumbent.improved_by(welfare):
                incumbent.offer(bound=welfare)
            if incumbent.settled():
                return
        incumbent.exhausted()

    def extreme(self, rising: bool) -> Number | None:
        """The greatest or the least welfare of an equilibrium; None if there is no equilibrium."""
        bounds = self._bounds_towards(rising)
        found = self._improvements(bounds, floor=at.ABSENT + 1)
        totals = [progress.total for progress in found if progress and progress.masks]
        if not totals:
            return None
        return _simplest(totals[-1] * bounds.unit)

    def first_with(self, welfare: Number, rising: bool) -> Partition:
        """Of the equilibria with this welfare, which must be the extreme, the first in the standard order."""
        bounds = self._bounds_towards(rising)
        total = welfare // bounds.unit
        found = np.zeros((1, self.game.player_count), np.int64)
        firsts = []
        for tree in bounds.trees:
            clock.tick()
            if tree.promise < total:
                break
            if tree.rival == len(bounds.best) - 1:
                return Partition([self.game.players])
            work = self._runner.search_registers(tree.rival, tree.value)
            work[at.FLOOR] = total
            work[at.WANTED] = 1
            while self._search(work, bounds.pool, bounds.best, found) == at.PAUSE and not work[at.COUNT]:
                pass
            if work[at.COUNT]:
                firsts.append(partition_of(found[0].tolist()))
        return self._symmetry.first_of(firsts)

    def _improvements(self, bounds: _Bounds, floor: int) -> Iterator[_Progress | None]:
        """Ever better totals of at least `floor`, ever tighter bounds, and None at each pause between them.

        Each round looks only within a gap below the bound, where the search is quick, and the gap doubles.
        """
        if not bounds.trees:
            return
        everyone = len(bounds.best) - 1
        found = np.zeros((1, self.game.player_count), np.int64)
        first_bound = bound = bounds.trees[0].promise
        while bound >= floor:
            yield _Progress(bound)
            aim = max(floor, bound - (first_bound - bound))
            passed = at.ABSENT  # the greatest total that this round gives up
            for tree in bounds.trees:
                clock.tick()
                if tree.promise < aim:
                    passed = max(passed, tree.promise)
                    break
                if tree.rival == everyone:
                    floor = aim = tree.value + 1
                    yield _Progress(tree.value, [everyone])
                    continue
                work = self._runner.search_registers(tree.rival, tree.value)
                work[at.FLOOR] = aim
                status = at.PAUSE
                while status == at.PAUSE:
                    status = self._search(work, bounds.pool, bounds.best, found)
                    if work[at.FLOOR] > aim:
                        floor = aim = work.item(at.FLOOR)
                        yield _Progress(aim - 1, found[0].tolist())
                    else:
                        yield None
                passed = max(passed, work.item(at.PASSED))
            bound = passed

    @cached_property
    def _values(self) -> tuple[Array, int] | None:
        """The welfare of each coalition in the pool times a scale, and that scale; None if too long."""
        runner = self._runner
        masks = runner.pool.masks
        values = runner.pool.values.copy()
        work = runner.registers()
        work[at.TOTAL] = 1
        column = self._column_of_the_welfare()
        if runner.finish(kernels.add_up, work, runner.in_tables, masks, values, np.empty_like(masks), column):
            return values, work.item(at.TOTAL)
        return None

    def _column_of_the_welfare(self) -> int:
        """Where the tables have a coalition's welfare; -1 if it is the sum of its payoffs."""
        game = self.game
        if game.welfare_function is not utilitarian:
            return column_of(game, WELFARE)
        shares_the_worth = EFFICIENT.declared_by(game.payoff_rule) and type(game).pay is Game.pay
        if shares_the_worth and not self._runner.tables.linear:  # one number is sooner had than all payoffs
            return column_of(game, Quantity("number", "worth"))
        return -1

    def _bounds_towards(self, rising: bool) -> _Bounds:
        if rising not in self._bounds:
            self._bounds[rising] = self._new_bounds(1 if rising else -1)
        return self._bounds[rising]

    def _new_bounds(self, sign: int) -> _Bounds:
        """The best splits and the trees, with every welfare multiplied by `sign`."""
        assert self._values is not None
        unsigned, scale = self._values
        values = np.where(unsigned > at.ABSENT, sign * unsigned, unsigned)
        rivals = self._rivals
        values_of_rivals = values[rivals]
        values[rivals] = at.ABSENT
        pool = self._runner.pool._replace(values=values)
        best = np.full(len(values), at.ABSENT, np.int64)
        best[0] = 0
        self._runner.finish(kernels.split, self._runner.registers(), pool.masks, values, best)
        everyone = len(best) - 1
        trees = []
        for rival, value in [(0, 0), *zip(rivals.tolist(), values_of_rivals.tolist(), strict=True)]:
            rest = best.item(everyone ^ rival)
            if rest > at.ABSENT:
                trees.append(_Tree(rest + value, rival, value))
        return _Bounds(pool, best, Fraction(sign, scale), sorted(trees, reverse=True))

    @cached_property
    def _rivals(self) -> Array:
        """Coalitions of which `requires` lets a partition have only one, as with uncovered bins."""
        runner = self._runner
        work = runner.registers()
        if not work[at.REQUIRES] or work[at.WHEN] == at.COMPLETE:
            return NO_TABLE
        masks = runner.pool.masks
        small_first = masks[np.argsort(np.bitwise_count(masks), kind="stable")]
        rivals = np.zeros(_MOST_RIVALS, np.int64)
        for one, other in combinations(small_first[:_SEEDS_OF_RIVALS].tolist(), 2):
            if one & other:
                continue
            if not runner.by_definition(at.ADMISSIBLE, *runner.in_tables[[one, other]].tolist()):
                rivals[:2] = one, other
                work[at.COUNT] = 2
                runner.finish(kernels.find_rivals, work, runner.in_tables, small_first, rivals)
                break
        return rivals[: work[at.COUNT]].copy()


def _simplest(number: Fraction) -> Number:
    return number.numerator if number.denominator == 1 else number
