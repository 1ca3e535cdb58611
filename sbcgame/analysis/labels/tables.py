"""What each coalition pays and is worth on each kind of label. Its *cell* is `kind << players | mask`."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cached_property
from math import floor, lcm

import numpy as np

from sbcgame.analysis.exhaustive.allowed_coalitions import worth_to_all
from sbcgame.analysis.labels.loads import LoadTables
from sbcgame.analysis.labels.numbers import Integers, NoTable, Truths, bit_of, coalition_of, ranked
from sbcgame.clock import tick
from sbcgame.exact import Number
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.label_kinds import LabelKinds
from sbcgame.partition import Fragment, Labelled
from sbcgame.parts import BY_LOAD

_LARGEST_TOTAL = 2**62


class CoalitionTables:
    """Each table is filled on first use, and may raise `NoTable`. `by_load` saves most of that work."""

    def __init__(self, game: Game, kinds: LabelKinds, by_load: LoadTables | None) -> None:
        self.game = game
        self.kinds = kinds
        self.players = game.player_count
        self.everyone = (1 << self.players) - 1
        self.bits = [bit_of(player, self.players) for player in game.players]
        self._by_load = by_load
        self._cells = np.arange(len(kinds.classes) << self.players)

    def _coalitions(self, cells: Integers) -> Iterator[Labelled]:
        for cell in cells.tolist():
            tick(2)
            label = self.kinds.classes[cell >> self.players][0]
            yield coalition_of(cell & self.everyone, label, self.players)

    @cached_property
    def allowed(self) -> Truths:
        """By cell. An empty coalition is allowed."""
        limits = allowed_in(self.game)
        sizes = np.bitwise_count(self._cells & self.everyone)
        allowed: Truths = (sizes >= limits.least) & (sizes <= limits.most)
        if limits.by_model:
            cells = np.flatnonzero(allowed)
            allowed[cells] = [bool(self.game.allows(coalition)) for coalition in self._coalitions(cells)]
        allowed[sizes == 0] = True
        return allowed

    @cached_property
    def _formed(self) -> Integers:
        """The cells of the coalitions that may form."""
        return np.flatnonzero(self.allowed & (self._cells & self.everyone != 0))

    def _spread(self, table: Integers) -> Integers:
        """A table by kind of label and load, as one by cell."""
        assert self._by_load is not None
        loads = np.zeros(1, np.int64)
        for weight in reversed(self._by_load.weights.of_player):
            loads = np.concatenate([loads, loads + weight])
        return table[:, loads].ravel()

    @cached_property
    def payoffs(self) -> list[Integers]:
        """The rank of a payoff, by player and cell. It means nothing where the player is no member."""
        if self._by_load is not None:
            return [self._spread(own) for own in self._by_load.payoffs]
        paid: list[list[object]] = [[] for _ in self.bits]
        for coalition in self._coalitions(self._formed):
            for player, payoff in self.game.coalition_values(coalition).items():
                paid[player].append(payoff)
        tables = []
        for bit, own in zip(self.bits, paid, strict=True):
            table = np.zeros(len(self._cells), np.int32)
            table[self._formed[self._formed & bit != 0]] = ranked(own, "the payoffs")[0]
            tables.append(table)
        return tables

    @cached_property
    def reactions(self) -> list[tuple[Integers, Integers]]:
        """By player and cell: how many of the members gain if the player joins, and how many lose."""
        found = []
        for bit in self.bits:
            gaining = np.zeros(len(self._cells), np.int8)
            losing = np.zeros(len(self._cells), np.int8)
            for member, payoffs in zip(self.bits, self.payoffs, strict=True):
                tick(1 + len(self._cells) // 1000)
                is_member = self._cells & member != 0
                after = payoffs[self._cells | bit]
                gaining += is_member & (after > payoffs)
                losing += is_member & (after < payoffs)
            found.append((gaining, losing))
        return found

    @cached_property
    def welfares(self) -> tuple[Integers, list[Number]]:
        """The rank of one coalition's welfare by cell, and the welfare of each rank."""
        if self._by_load is not None and BY_LOAD.declared_by(self.game.welfare_function):
            by_load, values = self._by_load.welfares
            return self._spread(by_load), values
        found = [self._welfare(coalition) for coalition in self._coalitions(self._formed)]
        ranks, values = ranked(found, "the welfares")
        table = np.zeros(len(self._cells), np.int32)
        table[self._formed] = ranks
        return table, values

    def _welfare(self, coalition: Labelled) -> object:
        if self.game.welfare_function.monotone is min:  # which promises nothing about a fragment
            return min(self.game.coalition_values(coalition).values())
        return worth_to_all(self.game, Fragment.from_sorted([coalition]))


class Scores:
    """Whole numbers that order partitions as their welfare does. A greater one is nearer to the extreme.

    The welfare is additive, or else that of the worst coalition. `rising` seeks the greatest.
    """

    def __init__(self, tables: CoalitionTables, rising: bool) -> None:
        welfare = tables.game.welfare_function
        ranks, self._values = tables.welfares
        self._sign = 1 if rising else -1
        self._is_sum = welfare.additive
        self._everyone = tables.everyone
        self.is_least_of_its_coalitions = not self._is_sum and rising != welfare.cost
        """Whether each coalition's score bounds that of the partition."""
        if self._is_sum:
            self._scale = lcm(*{value.denominator for value in self._values})
            whole = [int(value * self._scale) for value in self._values] or [0]
            if max(map(abs, whole)) * tables.players >= _LARGEST_TOTAL:
                raise NoTable("the welfare does not fit machine integers")
            ranks = np.array(whole)[ranks]
        self.of_cell: Integers = self._sign * ranks

    def of_partitions(self, cells: Integers) -> Integers:
        """For rows of cells, which begin with a coalition and may end in empty ones."""
        is_formed = cells & self._everyone != 0
        scores = self.of_cell[cells]
        if self._is_sum:
            totals = np.where(is_formed, scores, 0).sum(axis=1)
        elif self.is_least_of_its_coalitions:
            totals = np.where(is_formed, scores, scores[:, :1]).min(axis=1)
        else:
            totals = np.where(is_formed, scores, scores[:, :1]).max(axis=1)
        return np.asarray(totals)

    def to_beat(self, welfare: Number) -> int:
        """A partition beats this welfare exactly if its score is greater."""
        if self._is_sum:
            return floor(self._sign * welfare * self._scale)
        if self._sign > 0:
            return bisect_right(self._values, welfare) - 1
        return -bisect_left(self._values, welfare)
