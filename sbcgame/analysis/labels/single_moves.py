"""A concept's `CountingRule`, applied to arrays of coalitions. Each is a cell of the `CoalitionTables`."""

import numpy as np

from sbcgame.analysis.labels.numbers import Integers, NoTable, Truths
from sbcgame.analysis.labels.tables import CoalitionTables
from sbcgame.games.caches import allowed_in
from sbcgame.moves.counting_rule import ALWAYS, NEVER, SIGNS, AtLeast, CountingRule, Test


class SingleMoves:
    """Raises `NoTable` if the tables cannot tell which moves the rule yields."""

    def __init__(self, tables: CoalitionTables, rule: CountingRule) -> None:
        self._tables = tables
        self._limits = allowed_in(tables.game)
        tests = zip(SIGNS, (rule.gaining, rule.indifferent, rule.losing), strict=True)
        self._tests = {sign: test for sign, test in tests if test != NEVER}
        self._counts_others = any(test != ALWAYS for test in self._tests.values())
        if self._counts_others and self._limits.free and self._limits.restricts_coalitions:
            raise NoTable("the concept may ask about players who are left in a forbidden coalition")
        self._payoffs = tables.payoffs

    def staying(self, homes: Integers, hosts: Integers, is_full: Truths | None = None) -> Integers:
        """The positions at which no member of the home moves to the host.

        is_full: for empty hosts, where the partition has as many coalitions as it may.
        """
        staying = np.arange(len(homes))
        for player, bit in enumerate(self._tables.bits):
            members = np.flatnonzero(homes[staying] & bit)
            at = staying[members]
            moves = self._moves(player, homes[at], hosts[at])
            if is_full is not None:
                moves &= ~(is_full[at] & self._is_a_coalition(homes[at] ^ bit))
            staying = np.delete(staying, members[moves])
        return staying

    def _is_a_coalition(self, left: Integers) -> Truths:
        """Those who are left in a forbidden coalition have yet to find a place, and do not count as one."""
        counts: Truths = (left & self._tables.everyone != 0) & self._tables.allowed[left]
        return counts

    def _moves(self, player: int, homes: Integers, hosts: Integers) -> Truths:
        """Where the move is feasible, and the concept yields it."""
        bit = self._tables.bits[player]
        payoffs = self._payoffs[player]
        signs = np.sign(payoffs[hosts | bit] - payoffs[homes])
        counts = []
        if self._counts_others:
            # Those who would gain by the player's coming back lose by its leaving.
            counts = self._reactions(player, hosts) + self._reactions(player, homes ^ bit)[::-1]
        moves = np.zeros(len(homes), bool)
        for sign, test in self._tests.items():
            moves |= (signs == sign) & _holds(test, counts)
        if self._limits.restricts_coalitions:
            moves &= self._tables.allowed[hosts | bit]
            if not self._limits.free:
                moves &= self._tables.allowed[homes ^ bit]
        return moves

    def _reactions(self, player: int, cells: Integers) -> list[Integers]:
        """How many members gain, are indifferent and lose if the player joins."""
        gaining, losing = (table[cells].astype(np.int64) for table in self._tables.reactions[player])
        return [gaining, np.bitwise_count(cells & self._tables.everyone) - gaining - losing, losing]


def _holds(test: Test, counts: list[Integers]) -> Truths | bool:
    if isinstance(test, AtLeast):
        is_short = max(map(abs, test.weights)) < 2**50  # longer weights could overflow a machine integer
        numbers = np.array(counts, np.int64 if is_short else object)
        reached: Truths = np.array(test.weights, numbers.dtype) @ numbers >= test.least
        return reached
    holds: Truths | bool = test.every
    for part in test.parts:
        holds = holds & _holds(part, counts) if test.every else holds | _holds(part, counts)
    return holds
