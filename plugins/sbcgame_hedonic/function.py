"""Hedonic games given by a Python function of a player and its coalition."""

from collections.abc import Callable, Sequence
from typing import Self, TypeAlias

import attrs

import sbcgame
from sbcgame import InputError, exact
from sbcgame.errors import excerpt
from sbcgame.exact import Value
from sbcgame.limits import MAX_PLAYERS
from sbcgame.parameters import Parameters, Strategy
from sbcgame.partition import Coalition
from sbcgame_hedonic.base import all_homes, coalitions_of

__all__ = ["HedonicFunction"]

Utility: TypeAlias = Callable[[int, Coalition], Value]


def _function(given: object) -> Utility:
    if not callable(given):
        raise InputError(f"expected a Python function of a player and a coalition, not {excerpt(given)}")
    return given


@attrs.frozen
class _Renamed:
    """A utility function after renaming: the new player i is the old player `order[i]`."""

    utility: Utility
    order: tuple[int, ...]

    def __call__(self, player: int, coalition: Coalition) -> Value:
        return self.utility(self.order[player], tuple(sorted(self.order[member] for member in coalition)))


def _paying(payoffs: Sequence[Sequence[tuple[Coalition, Value]]]) -> object:
    """What equality of tables looks at: each player's pairs that pay other than 0, in no order."""
    return tuple(frozenset(pair for pair in dict(row).items() if pair[1]) for row in payoffs)


@attrs.frozen
class _Tabled:
    """`payoffs[player]` pairs coalitions with what they pay; the others pay 0."""

    payoffs: tuple[tuple[tuple[Coalition, Value], ...], ...] = attrs.field(eq=_paying)

    def __call__(self, player: int, coalition: Coalition) -> Value:
        return dict(self.payoffs[player]).get(coalition, 0)


@sbcgame.model("hedonic-function", payoff="utility")
class HedonicFunction(sbcgame.Game):
    """A hedonic game in which a player gets `utility(player, coalition)`.

    utility: gets the coalition as a sorted tuple, and returns an exact number. player_count: how many play.

    >>> import sbcgame
    >>> game = sbcgame.new_game("hedonic-function", player_count=3, utility=lambda i, group: len(group))
    >>> game.payoffs("0,1|2")
    (2, 2, 1)
    """

    utility: Utility = sbcgame.parameter(_function, "A function of a player and its coalition; Python only.")
    player_count: int = sbcgame.parameter(exact.whole, "The number of players.")

    def validate(self) -> None:
        if self.player_count > MAX_PLAYERS:
            raise InputError(f"player_count: more than {MAX_PLAYERS:,}, the limit")

    def renamed(self, order: Sequence[int]) -> Self:
        return attrs.evolve(super().renamed(order), utility=_Renamed(self.utility, tuple(order)))

    @classmethod
    def drawn(cls, players: int, draws: "sbcgame.Draws") -> Parameters:
        """A payoff for each member of each coalition."""
        rows = tuple(tuple(zip(own, draws.numbers(len(own)), strict=True)) for own in all_homes(players))
        return {"utility": _Tabled(rows), "player_count": players}

    @classmethod
    def strategy(cls, max_players: int, max_value: int = 3, *, min_players: int = 1) -> Strategy:
        """Functions that pay whole numbers from `-max_value` up for a few coalitions, and 0 for the rest.

        max_value: the greatest value.
        """
        from hypothesis import strategies as st

        def with_count(count: int) -> Strategy:
            payoff = st.integers(-max_value, max_value)
            rows = (st.lists(st.tuples(coalitions_of(p, count), payoff)).map(tuple) for p in range(count))
            return st.tuples(*rows).map(lambda drawn: {"utility": _Tabled(drawn), "player_count": count})

        return st.integers(min_players, max_players).flatmap(with_count)


@sbcgame.payoff_rule("utility", models=HedonicFunction, anonymous=True)
def by_utility(game: HedonicFunction, coalition: Coalition) -> list[Value]:
    """Each member gets what the game's function says."""
    return [game.utility(player, coalition) for player in coalition]
