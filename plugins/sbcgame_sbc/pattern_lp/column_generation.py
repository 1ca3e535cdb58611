"""Column generation: solve over the patterns known, ask for better ones at its prices, and repeat."""

from collections import Counter
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbcgame.solver.master import TOLERANCE, Master
from sbcgame_sbc.bins.patterns import Pattern, Stock

Floats: TypeAlias = NDArray[np.float64]

PULLS = (0.7, 0.2, 0.0)
"""How far the LP's prices are drawn towards the best prices so far, at each try for a new column."""


class Quote(NamedTuple):
    """The patterns that a knapsack found at some prices, and the steps that it spent."""

    patterns: Iterable[Pattern]
    spent: int
    centre: Floats | None = None
    """The prices, scaled so that the extreme bin costs 1, if their bound is the best so far."""
    again: bool = False
    """Whether another try is worth while even if no pattern is new."""


class PatternLp:
    """The LP over bin patterns: a row for each size, and a column for each pattern met so far.

    It seeks the "most" bins or the "fewest". A subclass supplies the knapsack that finds new patterns.
    """

    def __init__(
        self,
        goal: Literal["most", "fewest"],
        stock: Stock,
        more_rows: Sequence[int] = (),
        spares: Sequence[tuple[Mapping[int, float], float]] = (),
    ) -> None:
        self.rows = {size: row for row, size in enumerate(sorted(stock, reverse=True))}
        self.counts = [*(stock[size] for size in self.rows), *more_rows]
        self.master = Master(goal, self.counts, len(self.rows), spares)
        self.columns: dict[Pattern, Mapping[int, float]] = {}
        self.shares: dict[Pattern, float] = {}
        """The bins of each pattern in the latest solution."""
        self.value = 0.0

    def column(self, pattern: Pattern) -> dict[int, float]:
        """The pattern's column, as its number of items in each row."""
        return {self.rows[size]: copies for size, copies in Counter(pattern).items()}

    def add(self, patterns: Iterable[Pattern], prices: Sequence[float] | None = None) -> bool:
        """Add the new patterns as columns, and return whether there were any.

        With `prices`, only those that would improve the solution are added.
        """
        new = {pattern: self.column(pattern) for pattern in patterns if pattern not in self.columns}
        if prices is not None:
            cost = {pattern: sum(prices[row] * n for row, n in new[pattern].items()) for pattern in new}
            new = {one: new[one] for one in new if self.master.sign * (1 - cost[one]) > TOLERANCE / 10}
        if new:
            self.columns.update(new)
            self.master.add(list(new.values()))
        return bool(new)

    def restrict(self, stock: Stock) -> int:
        """Go on with a part of the stock and the columns that it can fill. The result is the steps spent."""
        counts = self.counts = [stock[size] for size in self.rows]
        fits = [all(counts[row] >= n for row, n in column.items()) for column in self.columns.values()]
        self.master.restrict(counts, fits)
        return len(fits) + 5 * len(counts)

    def generate(
        self, centre: Floats, quote: Callable[[Floats], Quote], settled: Callable[[], bool]
    ) -> Generator[int, None, None]:
        """Add columns until none improves the LP, or `settled()` is true. Yields the steps spent.

        `quote` finds patterns at given prices. The LP's own prices swing widely, so they are first drawn
        towards `centre`: the caller's guess, and later the prices with the best bound.
        """
        while True:
            amounts, duals = yield from self.master.solve()
            used = zip(self.columns, amounts.tolist(), strict=True)
            self.shares = {pattern: share for pattern, share in used if share > TOLERANCE}
            self.value = float(amounts.sum())
            for pull in PULLS:
                if settled():
                    return
                found = quote(pull * centre + (1 - pull) * duals)
                if found.centre is not None:
                    centre = found.centre
                yield found.spent
                if self.add(found.patterns, duals.tolist()) or found.again:
                    break
            else:
                return
