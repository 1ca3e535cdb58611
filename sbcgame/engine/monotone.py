"""The extremes of a `monotone` welfare: bounds from the payoffs, around the engine's search for equilibria.

A *score* is the rank of a payoff, counted so that a higher score is nearer to the goal. A player's *top* is
its highest score in a coalition that is still *live*, which means that it may yet be chosen. No completion of
a partial partition passes the welfare of its payoffs so far together with the other players' tops.

At each node of the branch and bound:

1. A coalition dies if one of its members' scores misses the aim even with everyone else at the top. That
   lowers the tops, so it is repeated. For the greatest lowest payoff, whatever is left then meets the aim.
   Under a concept of pairs, it also dies if it is unstable beside the last coalition chosen.
2. The engine lists the equilibria that complete the node out of live coalitions. Mostly there are few or
   none, and the node is finished.
3. Otherwise it branches on a set of coalitions of which every good completion has one: those of one player,
   or those that give somebody a high score, whichever are fewer.

As for an additive welfare, each rival gets a tree of its own, and no rival is live.
"""

from bisect import bisect_left
from collections.abc import Callable, Generator, Iterator
from operator import itemgetter
from typing import NamedTuple, TypeAlias

import numpy as np

from sbcgame import clock, exact
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.engine import kernels
from sbcgame.engine import layout as at
from sbcgame.engine.kernel_runner import NO_TABLE, KernelRunner, Pool, partition_of
from sbcgame.engine.pair_filter import judge_beside
from sbcgame.engine.payoff_ranks import NO_MEMBER, PayoffRanks
from sbcgame.exact import Value
from sbcgame.games.enumeration import positions
from sbcgame.partition import Partition
from sbcgame.solver.kernel import Array

# After so many equilibria that miss the aim, a node's listing has cost about as much as a branching would.
_MOST_LISTED = 32
# The same for the kernel's turns, of some hundredths of a second each, in a listing that finds few.
_MOST_TURNS = 2
# With so many players left, it pays to test each coalition beside the last one chosen once and for all. The
# kernel's search would do that again at each of its own nodes.
_PLAYERS_TO_FILTER = 11

_Found: TypeAlias = Generator[Partition, None, bool]
"""Partitions that meet the aim, and then whether nothing is left to look for below the node."""


class _Branch(NamedTuple):
    """A partial partition. Its masks are those of the search."""

    chosen: tuple[int, ...]
    rest: int
    scores: list[int]
    """Those of the players in the coalitions chosen."""


class _Live(NamedTuple):
    """The coalitions that may complete a branch."""

    positions: Array
    """In the engine's pool, rising."""
    pool: Pool
    """The same for the kernel. A coalition is struck off by setting its value to ABSENT."""
    tops: dict[int, int]
    """By the bit of each player left. It is NO_MEMBER for one who has no live coalition."""
    can_split: Array
    """For each set of players: 1 if live coalitions may split it, and ABSENT if they cannot."""


class MonotoneSearch:
    """One search, for a better partition than the incumbent's or for the first that is as good."""

    def __init__(
        self, runner: KernelRunner, payoffs: PayoffRanks, rivals: Array, incumbent: WelfareIncumbent
    ) -> None:
        self._runner = runner
        self._payoffs = payoffs
        self._rivals = rivals
        self._incumbent = incumbent
        self._masks = runner.pool.masks
        self._everyone = len(runner.in_tables) - 1
        self._in_the_search = np.argsort(runner.in_tables)
        self._wants_high_payoffs = incumbent.rising != runner.game.welfare_function.cost
        self._scores = payoffs.ranks
        if not self._wants_high_payoffs:
            self._scores = np.where(payoffs.ranks == NO_MEMBER, NO_MEMBER, payoffs.count - 1 - payoffs.ranks)
        self._tests_pairs = runner.registers()[at.WHEN] == at.IN_PAIRS
        self._seeks_equals = False

    def settle(self) -> None:
        """Improve the incumbent until it is proven, or until the engine refuses the concept."""
        for partition in self._good_partitions():
            self._incumbent.offer(partition)
            if self._incumbent.value == self._incumbent.bound:
                return
        if self._runner.programs.refusal is None:
            self._incumbent.exhausted()

    def equals(self) -> list[Partition]:
        """Some partitions that are as good as the proven incumbent, with the first in the standard order."""
        self._seeks_equals = True
        return list(self._good_partitions())

    # The welfare and the aim

    def _welfare(self, scores: list[int]) -> Value:
        clock.tick()
        function = self._runner.game.welfare_function
        assert function.monotone is not None
        ranks = scores
        if not self._wants_high_payoffs:
            ranks = [self._payoffs.count - 1 - score for score in scores]
        return exact.welfare(function.monotone(list(map(self._payoffs.payoff, ranks)), *function.arguments))

    def _meets_the_aim(self, welfare: Value) -> bool:
        if self._seeks_equals:
            return not self._incumbent.beats(self._incumbent.value, welfare)
        return self._incumbent.improved_by(welfare)

    def _is_good(self, scores: list[int]) -> bool:
        return self._meets_the_aim(self._welfare(scores))

    def _lowest_good(self, levels: range, scores_at: Callable[[int], list[int]]) -> int:
        """The lowest of the levels whose scores meet the aim, which they must rise with; else the next."""
        return levels.start + bisect_left(levels, True, key=lambda level: self._is_good(scores_at(level)))

    def _bound(self, branch: _Branch, live: _Live) -> Value | None:
        """A welfare that no completion passes; None if there is no completion."""
        tops = [live.tops[bit] for bit in positions(branch.rest)]
        if NO_MEMBER in tops or live.can_split[branch.rest] == at.ABSENT:
            return None
        return self._welfare(branch.scores + tops)

    def _is_promising(self, branch: _Branch, live: _Live) -> bool:
        bound = self._bound(branch, live)
        return bound is not None and self._meets_the_aim(bound)

    # The tree

    def _is_stopped(self) -> bool:
        return self._runner.programs.refusal is not None and not self._seeks_equals

    def _good_partitions(self) -> Iterator[Partition]:
        root = _Branch((), self._everyone, [])
        live = self._live(root, np.flatnonzero(~np.isin(self._masks, self._rivals)), None)
        trees = []
        for branch in [root, *(self._grown(root, rival) for rival in self._rivals.tolist())]:
            bound = self._bound(branch, live)
            if bound is not None:
                trees.append((bound, branch))
        for bound, branch in sorted(trees, key=itemgetter(0), reverse=self._incumbent.rising):
            if self._is_stopped() or not self._meets_the_aim(bound):
                return
            self._incumbent.offer(bound=bound)
            yield from self._below(branch, live)

    def _grown(self, branch: _Branch, mask: int) -> _Branch:
        return _Branch((*branch.chosen, mask), branch.rest ^ mask, branch.scores + self._scores_in(mask))

    def _scores_in(self, mask: int) -> list[int]:
        scores = self._scores[:, self._masks.searchsorted(mask)].tolist()
        return [score for score in scores if score != NO_MEMBER]

    def _below(self, branch: _Branch, inherited: _Live) -> Iterator[Partition]:
        """The good completions of a promising branch whose coalitions are stable together.

        `inherited` has the coalitions that are live above it, and is left as it is.
        """
        if not branch.rest:
            yield partition_of(self._runner.in_tables[list(branch.chosen)].tolist())
            return
        if self._tests_pairs and branch.chosen and branch.rest.bit_count() >= _PLAYERS_TO_FILTER:
            live = self._narrowed(branch, inherited, beside=branch.chosen[-1])
        elif branch.chosen and (yield from self._listed(branch, inherited)):
            return  # most small branches end at once, and are not worth narrowing
        else:
            live = self._narrowed(branch, inherited)
        while live is not None and not self._is_stopped():
            aim = self._incumbent.value
            if (yield from self._listed(branch, live)):
                return
            if self._incumbent.value == aim and (yield from self._branched(branch, live)):
                return
            live = self._narrowed(branch, live)

    def _branched(self, branch: _Branch, live: _Live) -> _Found:
        """Try coalitions of which every good completion has one. It stops once the aim has moved."""
        aim = self._incumbent.value
        for mask in self._options(branch, live).tolist():
            if self._incumbent.value != aim or self._is_stopped():
                return False
            child = self._grown(branch, mask)
            if self._is_promising(child, live) and self._fits(child):
                yield from self._below(child, live)
            live.pool.values[mask] = at.ABSENT  # all partitions with it have been seen
        return True

    def _options(self, branch: _Branch, live: _Live) -> Array:
        """The masks to branch on, the most promising first."""
        scores = self._scores[list(live.tops)][:, live.positions]
        promise = scores[np.count_nonzero(scores != NO_MEMBER, axis=1).argmin()]
        wanted = promise != NO_MEMBER

        def capped_at(level: int) -> list[int]:
            return branch.scores + [min(top, level) for top in live.tops.values()]

        # If the aim is missed with all scores capped below some level, then somebody must reach that level.
        needed = self._lowest_good(range(self._payoffs.count), capped_at)
        highest = scores.max(axis=0)
        if np.count_nonzero(highest >= needed) < np.count_nonzero(wanted):
            promise = highest
            wanted = highest >= needed
        options: Array = live.pool.masks[wanted][np.argsort(-promise[wanted], kind="stable")]
        return options

    # Which coalitions are live

    def _live(self, branch: _Branch, among: Array, can_split: Array | None) -> _Live:
        """With the coalitions at these positions. Without a table `can_split`, it is worked out."""
        masks = self._masks[among]
        values = np.full(self._everyone + 1, at.ABSENT, np.int64)
        values[masks] = 0
        starts = masks.searchsorted(1 << np.arange(self._runner.game.player_count + 1))
        if can_split is None:
            can_split = np.full(self._everyone + 1, at.ABSENT, np.int64)
            # The kernel `search` skips what does not pass the last total found, 0, so each split counts 1.
            can_split[0] = 1
            self._runner.finish(kernels.split, self._runner.registers(), masks, values, can_split)
        tops = {bit: int(self._scores[bit, among].max(initial=NO_MEMBER)) for bit in positions(branch.rest)}
        return _Live(among, Pool(masks, starts, values), tops, can_split)

    def _narrowed(self, branch: _Branch, live: _Live, beside: int = 0) -> _Live | None:
        """Without the coalitions that no good completion has; None if there is no good completion.

        With a coalition `beside`, those that are unstable together with it go too.
        """
        among = live.positions[live.pool.masks & ~branch.rest == 0]
        masks = self._masks[among]
        fitting = (live.pool.values[masks] != at.ABSENT) & (live.can_split[branch.rest ^ masks] != at.ABSENT)
        among = among[fitting]
        if beside:
            among = among[self._are_stable_beside(beside, masks[fitting])]
        scores = self._scores[:, among][list(positions(branch.rest))]
        while True:
            clock.tick(1 + len(among) // 100)
            tops = scores.max(axis=1, initial=NO_MEMBER).tolist()
            if NO_MEMBER in tops or not self._is_good(branch.scores + tops):
                return None
            least = np.array([self._least_score(branch, tops, row) for row in range(len(tops))])
            kept = ((scores == NO_MEMBER) | (scores >= least[:, np.newaxis])).all(axis=0)
            if kept.all():
                # A new table takes as long as many nodes, so only the root gets one.
                return self._live(branch, among, live.can_split if branch.chosen else None)
            among = among[kept]
            scores = scores[:, kept]

    def _least_score(self, branch: _Branch, tops: list[int], row: int) -> int:
        """What one player needs for the aim to be met, with all others at their tops."""
        others = branch.scores + tops[:row] + tops[row + 1 :]
        if self._is_good([*others, 0]):
            return 0
        return self._lowest_good(range(1, tops[row]), lambda score: [*others, score])

    # The engine's part

    def _registers(self, chosen: tuple[int, ...], rest: int) -> Array:
        """For the kernel `search`, to split `rest` beside the coalitions chosen."""
        work = self._runner.registers()
        depth = len(chosen)
        work[at.DEPTH] = depth
        work[at.BASE] = depth
        work[at.CHOSEN : at.CHOSEN + depth] = self._runner.in_tables[list(chosen)]
        work[at.CURSOR + depth] = at.ABSENT
        work[at.REST + depth] = rest
        work[at.WANTED] = 1
        return work

    def _search(self, work: Array, pool: Pool, can_split: Array, found: Array) -> int:
        return self._runner.step(kernels.search, work, self._runner.in_tables, *pool, can_split, found)

    def _are_stable_beside(self, chosen: int, masks: Array) -> Array:
        runner = self._runner
        work = runner.registers()
        work[at.CHOSEN] = runner.in_tables[chosen]
        verdicts = np.zeros_like(masks)
        runner.finish(judge_beside, work, runner.in_tables[masks], verdicts)
        stable: Array = verdicts == at.HOLDS
        return stable

    def _fits(self, branch: _Branch) -> bool:
        """Whether the last coalition chosen is stable beside the others, as far as that can be told yet."""
        *earlier, last = branch.chosen
        work = self._registers(tuple(earlier), last)
        if branch.rest and len(branch.chosen) >= work[at.MOST_COALITIONS]:
            return False
        if branch.rest and work[at.WHEN] == at.COMPLETE:
            return True
        # With nothing else to choose from, the kernel finds a way to split `last` only if that fits.
        starts = np.zeros(self._runner.game.player_count + 1, np.int64)
        starts[last.bit_length() :] = 1
        only = Pool(np.array([last]), starts, self._runner.pool.values)
        found = np.zeros((1, 1), np.int64)
        while self._search(work, only, NO_TABLE, found) == at.PAUSE and not work[at.COUNT]:
            pass
        return bool(work[at.COUNT])

    def _listed(self, branch: _Branch, live: _Live) -> _Found:
        """Let the engine go through the completions in the standard order, for a short while."""
        if live.can_split[branch.rest] == at.ABSENT:
            return True
        work = self._registers(branch.chosen, branch.rest)
        found = np.zeros((1, self._runner.game.player_count), np.int64)
        listed = 0
        idle_turns = 0
        while listed < _MOST_LISTED and idle_turns < _MOST_TURNS:
            status = self._search(work, live.pool, live.can_split, found)
            if work[at.COUNT]:
                work[at.COUNT] = 0
                listed += 1
                in_tables = found[0, found[0] != 0]
                scores = branch.scores.copy()
                for mask in self._in_the_search[in_tables[len(branch.chosen) :]].tolist():
                    scores += self._scores_in(mask)
                if self._is_good(scores):
                    yield partition_of(in_tables.tolist())
                    if self._seeks_equals:  # the later ones below this branch come after it
                        return True
            else:
                idle_turns += 1
            if status == at.DONE:
                return True
        return False
