"""The payoffs in all coalitions of a pool, as ranks, so that whole arrays of them can be compared exactly."""

from fractions import Fraction

import numpy as np

from sbcgame import clock
from sbcgame.engine import layout as at
from sbcgame.engine.kernel_runner import KernelRunner
from sbcgame.engine.payoffs_by_totals import pay_by_totals
from sbcgame.exact import Number
from sbcgame.solver.kernel import Array

NO_MEMBER = -1
"""In place of a rank, for a player who is not in the coalition."""

_DENOMINATOR = (1 << 32) - 1


def _number_in(cell: int) -> Number:
    numerator = cell >> 32
    denominator = cell & _DENOMINATOR
    if denominator == 1:
        return numerator
    return Fraction(numerator, denominator)


def _in_lowest_terms(cells: Array) -> Array:
    common = np.gcd(cells >> 32, cells & _DENOMINATOR)
    reduced: Array = (cells >> 32) // common << 32 | (cells & _DENOMINATOR) // common
    return reduced


def _rising_order(cells: Array) -> Array:
    """The positions of these distinct cells by rising value.

    Rounding keeps the order of two quotients or makes them equal, so only equal floats need an exact look.
    """
    rounded = (cells >> 32) / (cells & _DENOMINATOR)
    order = np.argsort(rounded)
    in_order = rounded[order]
    for tied in np.unique(in_order[1:][in_order[1:] == in_order[:-1]]):
        clock.tick()
        run = slice(np.searchsorted(in_order, tied, "left"), np.searchsorted(in_order, tied, "right"))
        order[run] = sorted(order[run].tolist(), key=lambda position: _number_in(cells.item(position)))
    return order


class PayoffRanks:
    """`ranks[bit, position]` is the rank of a payoff among all distinct ones, with 0 for the lowest.

    The bit is a player's in the masks of the search, and the position a coalition's in the pool.
    """

    def __init__(self, cells_by_player: list[Array], masks: Array) -> None:
        """For each bit, the cells of its payoffs in those of the `masks` that have it."""
        reduced = [_in_lowest_terms(cells) for cells in cells_by_player]
        distinct = np.unique(np.concatenate([np.unique(cells) for cells in reduced]))
        order = _rising_order(distinct)
        self._rising_cells = distinct[order]
        self._numbers: dict[int, Number] = {}
        self.count = len(distinct)
        rank_of_distinct = np.argsort(order)
        self.ranks = np.full((len(reduced), len(masks)), NO_MEMBER, np.int32)
        for bit, cells in enumerate(reduced):
            clock.tick()
            self.ranks[bit, masks >> bit & 1 == 1] = rank_of_distinct[np.searchsorted(distinct, cells)]

    @staticmethod
    def of(runner: KernelRunner) -> "PayoffRanks | None":
        """None if some payoff is too long for the tables."""
        pay_by_totals(runner.game)
        masks = runner.pool.masks
        tables = runner.tables
        cells_by_player = []
        for bit in range(runner.game.player_count):
            player = runner.in_tables.item(1 << bit).bit_length() - 1
            coalitions = runner.in_tables[masks[masks >> bit & 1 == 1]]
            for coalition in coalitions[tables.cells[player, coalitions] == at.EMPTY].tolist():
                clock.tick()
                tables.fill(player, coalition)
            cells = tables.cells[player, coalitions]
            if not (cells & _DENOMINATOR).all():
                return None
            cells_by_player.append(cells)
        return PayoffRanks(cells_by_player, masks)

    def payoff(self, rank: int) -> Number:
        if rank not in self._numbers:
            self._numbers[rank] = _number_in(self._rising_cells.item(rank))
        return self._numbers[rank]
