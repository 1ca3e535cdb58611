"""The members of a family with their values, and the formula that these suggest."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, TypeAlias

import attrs

from sbcgame.exact import Number, Sympy, from_sympy, leading, to_sympy, to_text
from sbcgame.fitting import Formula, fitted_formula
from sbcgame.games.game import Game
from sbcgame.results.answers import Outcome, Prices, Range, Run, range_text

GrowthGoal: TypeAlias = Literal["anarchy", "stability", "longest-path"]
Status: TypeAlias = Literal["proven", "unproven", "undefined", "out of time"]


@attrs.frozen(repr=False)
class Member:
    """The `game` that a family has at `k`, and its `value`, which is None unless the `status` is "proven".

    An "unproven" price lies in `range`. `evidence` is the `Prices` or the `Run` behind the value. A longest
    path that is a cycle has the value infinity. `game` is None if the time had ended before it was made.
    """

    goal: GrowthGoal
    k: int
    game: Game | None
    status: Status
    evidence: Prices | Run | None = None

    @classmethod
    def priced(cls, goal: GrowthGoal, k: int, game: Game, prices: Prices) -> "Member":
        low, high = prices.anarchy_range if goal == "anarchy" else prices.stability_range
        status: Status
        if prices.undefined:
            status = "undefined"
        elif low is None and high is None:
            status = "out of time"
        elif low == high:
            status = "proven"
        else:
            status = "unproven"
        return cls(goal, k, game, status, prices)

    @property
    def is_open(self) -> bool:
        return self.status in ("unproven", "out of time")

    @property
    def range(self) -> Range:
        """The least and the greatest that the value can be, with None for an unknown end."""
        if self.evidence is None or self.status == "undefined":
            return None, None
        if isinstance(self.evidence, Run):
            import sympy

            length = sympy.oo if self.evidence.cycle else to_sympy(len(self.evidence))
            return length, length
        return self.evidence.anarchy_range if self.goal == "anarchy" else self.evidence.stability_range

    @property
    def value(self) -> Sympy | None:
        return self.range[0] if self.status == "proven" else None

    @property
    def rational_value(self) -> Number | None:
        """None also for a value that is infinite or irrational."""
        value = from_sympy(self.value)
        return value if isinstance(value, Number) else None

    @property
    def outcomes(self) -> tuple[Outcome | None, Outcome | None]:
        """The equilibrium and the optimum behind a price."""
        if not isinstance(self.evidence, Prices):
            return None, None
        return self.evidence.worst if self.goal == "anarchy" else self.evidence.best, self.evidence.optimum

    @property
    def welfares(self) -> tuple[Number, Number] | None:
        """Those of `outcomes`, if they are proven and rational."""
        stable, optimal = self.outcomes
        if not (stable and stable.proven and optimal and optimal.proven):
            return None
        welfares = from_sympy(leading(stable.welfare)), from_sympy(leading(optimal.welfare))
        return welfares if all(isinstance(each, Number) for each in welfares) else None

    def __str__(self) -> str:
        """The value, marked unless it is proven."""
        if self.status == "unproven":
            return f"{range_text(self.range)} (unproven)"
        if self.status == "undefined":
            if not isinstance(self.evidence, Prices):
                return "undefined (no start for a path)"
            if self.evidence.exists is False:
                return "undefined (no equilibrium)"
            return "undefined (the optimum is no number above 0)"
        if isinstance(self.evidence, Run) and self.evidence.cycle:
            return "infinite (a cycle)"
        return to_text(self.value) if self.status == "proven" else self.status

    def __repr__(self) -> str:
        return f"<Member {self.k}: {self}>"


def conjecture_about(members: Sequence[Member]) -> Formula | None:
    """The formula of the proven values, unless any member that it would speak of contradicts it."""
    values = {member.k: member.rational_value for member in members if member.rational_value is not None}
    optima = {member.k: member.welfares[1] for member in members if member.welfares}
    formula = fitted_formula(values, "k", optima if optima.keys() >= values.keys() else None)
    if formula is None:
        return None
    for member in members:
        if formula.covers(member.k) and not _agrees(formula.at(member.k), member):
            return None
    game = next(member.game for member in members if member.game)
    is_path = members[0].goal == "longest-path"
    if not can_go_on(formula, list(values.values()), None if is_path else game):
        return None
    return formula


def _agrees(claimed: Fraction | None, member: Member) -> bool:
    if claimed is None or member.status == "undefined":
        return False
    low, high = map(from_sympy, member.range)
    return (low is None or low <= claimed) and (high is None or claimed <= high)


def can_go_on(formula: Formula, values: Sequence[Number], priced: Game | None) -> bool:
    """False for a trend that must end: one that would lead below 0, or to a price better than 1.

    priced: a game with the welfare function, if the values are prices.
    """
    limits = [branch.limit for branch in formula.branches]
    if min(values) >= 0 and any(value < 0 for value in [*limits, *formula.values_around(0)]):
        return False
    if priced is None:
        return True
    prices = [*limits, *formula.values_around(1)]
    if priced.welfare_function.cost:
        return all(price >= 1 for price in prices)
    return all(price <= 1 for price in prices)
