"""A covered bin earns a function of its total size."""

import re
import sys
from bisect import bisect_right
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any, ClassVar

import attrs

import sbcgame
from sbcgame import InputError, PluginError, exact
from sbcgame.caching import cached_per_game
from sbcgame.combinatorics import product
from sbcgame.errors import excerpt
from sbcgame.exact import Number, Value
from sbcgame.parameters import Parameters, Strategy
from sbcgame.partition import Coalition
from sbcgame_sbc.model import BinCovering, SizedCovering
from sbcgame_variants.models.amounts import Table, price_list
from sbcgame_variants.models.grouped import Grouped

__all__ = ["Earnings"]


@attrs.frozen(repr=False)
class _Formula:
    """A sympy expression in `s`, as a function whose repr can be pasted into Python."""

    expression: Any

    @classmethod
    def of(cls, given: Any) -> "_Formula":
        """From a user's expression: its floats become exact, and its one symbol is renamed `s`."""
        import sympy

        if len(given.free_symbols) > 1:
            raise InputError(f"{excerpt(given)} may have one symbol only, the bin's total size")
        exactly = {atom: exact.to_sympy(_exact(float(atom))) for atom in given.atoms(sympy.Float)}
        return cls(given.xreplace(exactly).subs(dict.fromkeys(given.free_symbols, sympy.Symbol("s"))))

    def __call__(self, total: Fraction) -> Any:
        return self.expression.subs(dict.fromkeys(self.expression.free_symbols, exact.to_sympy(total))).doit()

    def __repr__(self) -> str:
        import sympy

        calls = sympy.srepr(self.expression).replace("ExprCondPair", "")  # Piecewise takes plain pairs
        return re.sub(r"(?<!['\w])[A-Za-z]\w*(?![\w=])", r"sympy.\g<0>", calls)


def _exact(computed: object) -> Value:
    """What a user's earnings have `computed`, as an exact number. Raises InputError if it is none."""
    try:
        return exact.value(computed)
    except PluginError:
        raise InputError(
            f"{excerpt(computed)} is not an exact real number; compute with fractions.Fraction or sympy"
        ) from None


def _earnings(given: object) -> Table | Callable[[Fraction], object]:
    """Convert the parameter: a sympy expression or a function gives a function, and all else a table."""
    sympy = sys.modules.get("sympy")  # nobody holds an expression before it is imported
    if sympy and isinstance(given, sympy.Expr) and not isinstance(given, sympy.Lambda):
        return _Formula.of(given)
    if callable(given):
        return given
    rows = price_list(given, 2, "a total and its earning, as 6,1;9,2 (a formula can be given in Python only)")
    for (total, _), (following, _) in pairwise(rows):
        if total == following:
            raise InputError(f"the total {total} has two rows")
    return rows


@sbcgame.model("earnings")
class Earnings(Grouped, SizedCovering):
    """Bin covering in which a covered bin earns a function of its total size.

    >>> import sbcgame
    >>> game = sbcgame.new_game("earnings", sizes=[2, 1], volume=2, earnings={2: 1, 3: 6})
    >>> game.payoffs("0,1")
    (4, 2)
    """

    refusals: ClassVar[dict[str, str]] = {
        "types": "bin types already say what each total earns; use the model bin-types alone",
        "prizes": "a bin earns by its total or by its rank, not by both",
    }

    earnings: Table | Callable[[Fraction], object] = sbcgame.parameter(
        _earnings, "What a covered bin earns from each total size on, as 6,1;9,2."
    )

    def validate(self) -> None:
        if not callable(self.earnings) and self.earnings[0][0] > self.volume:
            raise InputError(
                f"earnings: the table starts at {self.earnings[0][0]}, above the volume {self.volume}"
            )

    def worth(self, coalition: Coalition) -> Value:
        if not self.covers(coalition):
            return Fraction(0)
        if exact.is_symbolic(total := self.total(coalition)):
            return self._earned(total) * Fraction(1)
        return self._earned_once(total)

    @cached_per_game
    def _earned_once(self, total: Number) -> Value:
        """As `_earned`, remembered, since a user's function may be slow."""
        earned = self._earned(total)
        return Fraction(earned) if isinstance(earned, int) else earned

    def _earned(self, total: Number) -> Value:
        """What a covered bin of this `total` earns, by the last row that it reaches or by the function."""
        if not callable(self.earnings):
            return self.earnings[bisect_right(self.earnings, total, key=lambda row: row[0]) - 1][1]
        try:
            earned = _exact(self.earnings(Fraction(total)))
        except sbcgame.OutOfTime:
            raise
        except Exception as error:
            cause = error if isinstance(error, InputError) else excerpt(error, 120)
            raise InputError(f"earnings at the total {exact.to_text(total)}: {cause}") from error
        if earned < 0:
            raise InputError(f"earnings at the total {total}: {exact.to_text(earned)} is below zero")
        return earned

    @classmethod
    def family(
        cls, max_players: int, max_volume: int = 5, max_earning: int = 2, *, min_players: int = 1
    ) -> Iterator[Parameters]:
        """Whole sizes below the volume, and earnings of 1 or of two whole values with a step between them.

        max_volume: the largest volume.
        max_earning: the most that a bin earns.
        """
        for plain in BinCovering.family(max_players, max_volume, min_players=min_players):
            volume, steps = plain["volume"], range(plain["volume"] + 1, sum(plain["sizes"]) + 1)
            yield plain | {"earnings": [(volume, 1)]}
            for step, before, after in product(steps, *[range(1, max_earning + 1)] * 2):
                if before != after:
                    yield plain | {"earnings": [(volume, before), (step, after)]}

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns", oversize: int = 0) -> Parameters:
        """Any two earnings with a step between them, and any sizes below the volume."""
        plain = super().unknowns(players, unknown, oversize)
        start = unknown.real(above=0, at_most=plain["volume"])
        totals = start, unknown.real(above=start)
        return plain | {"earnings": [(total, unknown.real(above=0)) for total in totals]}

    @classmethod
    def strategy(
        cls, max_players: int, max_volume: int = 12, max_earning: int = 4, *, min_players: int = 1
    ) -> Strategy:
        from hypothesis import strategies as st

        def with_table(plain: Parameters) -> Strategy:
            volume, earned = plain["volume"], st.integers(1, max_earning)
            steps = st.dictionaries(st.integers(volume + 1, 3 * volume), earned, max_size=3)
            return st.builds(lambda first, more: plain | {"earnings": {volume: first} | more}, earned, steps)

        return BinCovering.strategy(max_players, max_volume, min_players=min_players).flatmap(with_table)
