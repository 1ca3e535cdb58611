"""The master problem of a column generation, on HiGHS.

It is a linear program with a row for each kind of item and a column for each way to fill a bin. The caller
solves it, looks for columns that are worth more than they cost at the rows' dual prices, adds those, and
repeats. Its floats only ever suggest prices and columns: the caller works out any bound exactly.
"""

from collections.abc import Generator, Mapping, Sequence
from itertools import accumulate
from typing import Literal, TypeAlias

import highspy
import numpy as np
from numpy.typing import NDArray

from sbcgame import clock

__all__ = ["TOLERANCE", "Master"]

Floats: TypeAlias = NDArray[np.float64]
Column: TypeAlias = Mapping[int, float]
"""How many items of each row one bin takes."""
Goal: TypeAlias = Literal["most", "fewest"]

PIVOTS_BETWEEN_TICKS = 1000  # fewer let other methods take their turns sooner, and restart HiGHS more often
# HiGHS's codes. New columns leave the basis primal feasible, and new rows or bounds leave it dual feasible.
DUAL_SIMPLEX = 1
PRIMAL_SIMPLEX = 4
PAUSED = (highspy.HighsModelStatus.kIterationLimit, highspy.HighsModelStatus.kTimeLimit)
TOLERANCE = 1e-6  # a smaller difference between the solver's floats is taken for rounding noise


class Master:
    """The most bins that use at most each row's count, or the fewest bins that hold at least that.

    The first `ordered` rows are sizes, largest first. A larger item may stand in for a smaller one in a
    covered bin, and a smaller for a larger in a bin that is to hold it. That keeps the prices in the order of
    the sizes, so that they settle in far fewer rounds. `spares` are further columns, each with its cost.
    With `exactly`, the bins hold just the counts, and a price may be negative.

    >>> from sbcgame.anytime import finish
    >>> master = Master("most", counts=[6], ordered=0)
    >>> master.add([{0: 2}])
    >>> [each.tolist() for each in finish(master.solve())]
    [[3.0], [0.5]]
    """

    def __init__(
        self,
        goal: Goal,
        counts: Sequence[int],
        ordered: int,
        spares: Sequence[tuple[Column, float]] = (),
        exactly: bool = False,
    ) -> None:
        """Set up the rows, and the columns that are no bins: the stand-ins and the spares."""
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("solver", "simplex")
        self._highs.setOptionValue("simplex_iteration_limit", PIVOTS_BETWEEN_TICKS)
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        # The fewest bins are found as the most with every sign turned, so the prices are positive in both.
        self.sign = 1 if goal == "most" else -1
        self._height = len(counts)
        upper = self.sign * np.array(counts, float)
        if exactly:
            lower = upper
            self._lowest_price = -np.inf
        else:
            lower = np.full(len(counts), -np.inf)
            self._lowest_price = 0.0
        self._highs.addRows(len(counts), lower, upper, 0, [], [], [])
        stand_ins = [{row: self.sign, row + 1: -self.sign} for row in range(ordered - 1)]
        columns = [*stand_ins, *(column for column, _ in spares)]
        costs = [0] * len(stand_ins) + [cost for _, cost in spares]
        self.add(columns, costs)
        self._first_bin = len(columns)  # the position of the first column that the caller adds

    def add(self, columns: Sequence[Column], bins: Sequence[float] | None = None) -> None:
        """Add columns. Each counts as one bin in the objective, unless `bins` says otherwise."""
        starts = np.array([0, *accumulate(map(len, columns))][:-1])
        rows = np.array([row for column in columns for row in column])
        values = np.array([value for column in columns for value in column.values()], float)
        self._add(starts, rows, values, np.ones(len(columns)) if bins is None else np.array(bins, float))

    def add_matrix(self, matrix: Floats, bins: NDArray[np.int64]) -> None:
        """Like `add`, for the columns of an array."""
        self._add(*_sparse(matrix.T), bins.astype(float))

    def _add(self, starts: NDArray[np.int64], rows: NDArray[np.int64], values: Floats, bins: Floats) -> None:
        """Add columns in sparse form: column i has its `rows` and `values` from position `starts[i]` on."""
        count = len(bins)
        entries = starts.astype(np.int32), rows.astype(np.int32), self.sign * values
        self._highs.addCols(
            count, self.sign * bins, np.zeros(count), np.full(count, np.inf), len(rows), *entries
        )
        self._highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)

    def add_rows(self, matrix: Floats, counts: Sequence[float], penalty: float) -> None:
        """Add cuts: row i of the matrix, applied to the added columns, is limited by `counts[i]`.

        Each new row gets a column that breaks it for a `penalty`, so that the program stays feasible.
        """
        starts, columns, values = _sparse(matrix)
        entries = starts.astype(np.int32), (columns + self._first_bin).astype(np.int32), self.sign * values
        self._highs.addRows(
            len(counts), np.full(len(counts), -np.inf), self.sign * np.array(counts), len(values), *entries
        )
        self.add(
            [{self._height + row: -self.sign} for row in range(len(counts))],
            [-self.sign * penalty] * len(counts),
        )
        self._height += len(counts)
        self._highs.setOptionValue("simplex_strategy", DUAL_SIMPLEX)

    def drop_rows(self, rows: NDArray[np.int64]) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))
        self._height -= len(rows)

    def restrict(self, counts: Sequence[int], allowed: Sequence[bool]) -> None:
        """Change the rows' counts, and switch each added column on or off."""
        for row, count in enumerate(counts):
            self._highs.changeRowBounds(row, -np.inf, self.sign * count)
        columns = np.arange(len(allowed), dtype=np.int32) + self._first_bin
        upper = np.where(allowed, np.inf, 0)
        self._highs.changeColsBounds(len(allowed), columns, np.zeros(len(allowed)), upper)
        self._highs.setOptionValue("simplex_strategy", DUAL_SIMPLEX)

    def solve(self) -> Generator[int, None, tuple[Floats, Floats]]:
        """Solve the program, and return how often each added column is used and the price of each row.

        After each batch of pivots it yields an estimate of the microseconds spent. That is worked out from
        the pivots and not measured, so that the caller shares out its work alike on every machine.
        """
        while True:
            clock.tick()
            # HiGHS measures its limit against all its runs together.
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + clock.remaining())
            self._highs.run()
            pivots = self._highs.getInfo().simplex_iteration_count
            microseconds = 200 + pivots * (5 + self._height // 6)
            yield microseconds
            clock.tick(microseconds // 10)
            if self._highs.getModelStatus() not in PAUSED:
                break
        solution = self._highs.getSolution()
        prices = np.resize(np.nan_to_num(solution.row_dual), self._height)  # zeros, if the solver gave none
        return np.array(solution.col_value[self._first_bin :]), np.maximum(prices, self._lowest_price)


def _sparse(matrix: Floats) -> tuple[NDArray[np.int64], NDArray[np.int64], Floats]:
    """Where each row's nonzero entries start, their columns, and their values."""
    rows, columns = np.nonzero(matrix)
    return rows.searchsorted(np.arange(len(matrix))), columns, matrix[rows, columns]
