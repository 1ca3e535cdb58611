"""Running the kernels on one game and one concept, and giving them what they ask for."""

from collections.abc import Callable
from functools import cache, cached_property, lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numba import typeof

from sbcgame import clock
from sbcgame.analysis.exhaustive.fragments import is_local
from sbcgame.analysis.question import Question
from sbcgame.engine import kernels
from sbcgame.engine import layout as at
from sbcgame.engine.programs import Programs
from sbcgame.engine.tables import Quantity, Tables, column_of, members_of
from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import Coalitions
from sbcgame.games.game import Game
from sbcgame.partition import Fragment, Partition
from sbcgame.solver.kernel import Array

NO_TABLE = np.zeros(0, np.int64)

# A kernel's steps, of some nanoseconds each, between two looks at the clock and at Ctrl-C.
_FUEL = 2_000_000
_TICKS_FOR_THE_FUEL = 1000
# The definition's verdicts are forgotten beyond this many, which take some tens of megabytes.
_MOST_VERDICTS = 2**18


@cache
def load_kernels() -> None:
    """From numba's cache. If that lacks them, a time limit or Ctrl-C is heard after each one."""
    row = typeof(NO_TABLE)
    table = typeof(np.zeros((1, 1), np.int64))
    machinery = row, table, row
    signatures: list[tuple[Any, tuple[object, ...]]] = [
        (kernels.pay_linearly, (row, row, row, row, table, row)),
        (kernels.gather, (*machinery, row, row, row, row)),
        (kernels.search, (*machinery, row, row, row, row, row, table)),
    ]
    for function, signature in signatures:
        clock.tick()
        function.compile(signature)


class Pool(NamedTuple):
    """The coalitions that a stable partition may have. `values` has ABSENT for all the others."""

    masks: Array
    starts: Array
    values: Array


@lru_cache(maxsize=4)
def _in_tables(classes: Coalitions) -> Array:
    """For each mask of the search, that of the same players in the tables; see `kernels`."""
    masks = np.zeros(1, np.int64)
    for player in reversed(list(chain(*classes))):
        masks = np.concatenate([masks, masks | 1 << player])
    return masks


def partition_of(masks: list[int]) -> Partition:
    """From a row of masks of the tables, which zeros fill up."""
    return Partition.from_sorted(sorted([members_of(mask) for mask in masks if mask]))


class KernelRunner:
    """Without a question, every allowed partition counts as stable.

    classes: the interchangeable players. Of partitions that differ only by those, a search skips most.
    """

    def __init__(
        self, game: Game, question: Question | None, programs: Programs, classes: Coalitions
    ) -> None:
        self.game = game
        self.question = question
        self.programs = programs
        self.tables = Tables.of(game)
        self.in_tables = _in_tables(classes)
        self._verdicts: dict[tuple[int, ...], bool] = {}
        self._settings = self._first_registers(classes)

    def _first_registers(self, classes: Coalitions) -> Array:
        """The registers with which a kernel starts: what the game allows, and how to test the concept."""
        game = self.game
        allowed = allowed_in(game)
        work = np.zeros(at.REGISTERS, np.int64)
        work[at.PLAYERS] = game.player_count
        work[at.LEAST] = allowed.least
        work[at.MOST] = allowed.most
        work[at.MOST_COALITIONS] = allowed.most_coalitions
        work[at.ALLOWS] = -1
        if allowed.by_model:
            work[at.ALLOWS] = column_of(game, Quantity("truth", "allows")) << game.player_count
        work[at.FREE] = allowed.free or not allowed.remainder_matters
        work[at.WHEN] = self._when_to_test()
        work[at.BY_GROUPS] = self.programs.by_groups
        work[at.REQUIRES] = self.question is not None and self.question.concept.requires is not None
        work[at.ANSWER] = -1
        if len(classes) < game.player_count:
            work[at.SYMMETRIC] = 1
            bit = game.player_count
            for players in classes:
                earlier = 0
                for _ in players:
                    bit -= 1
                    work[at.EARLIER + bit] = earlier
                    earlier |= 1 << bit
        return work

    def _when_to_test(self) -> int:
        if self.question is None:
            return at.NEVER
        if not is_local(self.question):
            return at.COMPLETE
        if self.question.concept.locality == "pairs":
            return at.IN_PAIRS
        return at.GROWING

    def registers(self) -> Array:
        return self._settings.copy()

    def search_registers(self, first: int = 0, value: int = 0) -> Array:
        """For a search through all partitions, or those with the coalition `first`, worth `value`."""
        work = self.registers()
        depth = 1 if first else 0
        work[at.DEPTH] = depth
        work[at.BASE] = depth
        work[at.CHOSEN] = self.in_tables[first]
        work[at.CURSOR + depth] = at.ABSENT
        work[at.REST + depth] = (len(self.in_tables) - 1) ^ first
        work[at.TOTAL + depth] = value
        work[at.WANTED] = at.LARGEST
        work[at.PASSED] = at.ABSENT
        return work

    def step(self, kernel: Callable[..., int], work: Array, *arguments: object) -> int:
        """Run a kernel up to its next pause or its end, and give its status.

        It also pauses when the concept has just been refused, so that the caller may give up.
        """
        work[at.FUEL] = _FUEL
        refusal = self.programs.refusal
        while True:
            status = kernel(self.programs.code, self.tables.cells, work, *arguments)
            if status >= 0:
                return status
            if status == at.PAUSE:
                clock.tick(_TICKS_FOR_THE_FUEL if work[at.FUEL] <= 0 else 1)
                return status
            clock.tick()
            if status == at.NEEDS_CELL:
                self.tables.fill(*divmod(work.item(at.CELL), len(self.in_tables)))
            elif status == at.NEEDS_VERDICT or not self.programs.supply(self.game, work.item(at.ENTRY)):
                tested = work[at.TESTED : at.TESTED + work[at.TESTED_COUNT]].tolist()
                work[at.ANSWER] = self.by_definition(work.item(at.STAGE), *tested)
                if self.programs.refusal is not refusal:
                    return at.PAUSE

    def finish(self, kernel: Callable[..., int], work: Array, *arguments: object) -> bool:
        """Run a kernel to its end. False if it FAILS."""
        status = at.PAUSE
        while status == at.PAUSE:
            status = self.step(kernel, work, *arguments)
        return status == at.DONE

    def by_definition(self, stage: int, *masks: int) -> bool:
        """Whether these coalitions, as masks of the tables, are ADMISSIBLE or STABLE, as Python says."""
        assert self.question is not None
        key = (stage, *masks)
        if key not in self._verdicts:
            if len(self._verdicts) >= _MOST_VERDICTS:
                self._verdicts.clear()
            kind = Partition if self._settings[at.WHEN] == at.COMPLETE else Fragment
            fragment = kind.from_sorted(sorted(map(members_of, masks)))
            if stage == at.ADMISSIBLE:
                self._verdicts[key] = not self.question.inadmissible(fragment)
            else:
                self._verdicts[key] = self.question.holds_by_definition(fragment)
        return self._verdicts[key]

    @cached_property
    def pool(self) -> Pool:
        work = self.registers()
        masks = np.empty(len(self.in_tables), np.int64)
        starts = np.zeros(self.game.player_count + 1, np.int64)
        values = np.full(len(self.in_tables), at.ABSENT, np.int64)
        self.finish(kernels.gather, work, self.in_tables, masks, starts, values)
        return Pool(masks[: work[at.COUNT]], starts, values)
