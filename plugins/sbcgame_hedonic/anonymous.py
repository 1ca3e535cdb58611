"""Anonymous hedonic games, of Banerjee, Konishi and Sönmez (2001): only a coalition's size matters."""

from collections.abc import Hashable, Iterator
from functools import partial

import sbcgame
from sbcgame import InputError, exact
from sbcgame.combinatorics import multisets, product
from sbcgame.exact import Number
from sbcgame.parameters import Parameters, Strategy, table_of
from sbcgame.partition import Coalition
from sbcgame_hedonic.base import numbers_in_words, player_counts, require_room
from sbcgame_hedonic.canonical import WholeValues

__all__ = ["Anonymous"]


@sbcgame.model()
class BySize(sbcgame.Game):
    """A base for games in which each player has a utility for each size of its coalition."""

    utilities: tuple[tuple[Number, ...], ...] = sbcgame.parameter(
        table_of(exact.number),
        "What each player (a row) gets at the sizes 1..n, as '0,1;0,-1'.",
        per_player=True,
    )

    def validate(self) -> None:
        for player, row in enumerate(self.utilities):
            if len(row) != self.player_count:
                wanted = f"an entry for each size from 1 to {self.player_count}"
                raise InputError(f"utilities: player {self.label(player)} needs {wanted}, but has {len(row)}")

    def kind(self, player: int) -> Hashable:
        return self.utilities[player]

    def pictured_as(self) -> dict[str, object]:
        return {"rankings": (dict(enumerate(row, 1)) for row in self.utilities)}

    def complexity(self) -> tuple[object, ...]:
        return self.player_count, sum(max(value, -value) for row in self.utilities for value in row)

    @classmethod
    def family(
        cls, max_players: int, max_value: int = 1, dislike: int = 1, *, min_players: int = 1
    ) -> Iterator[Parameters]:
        """Whole utilities from `-dislike` up, and 0 alone; one of the games that differ by renaming.

        max_value: the greatest value.
        dislike: how far below zero a value may lie; with 0 none does.
        """
        choices = WholeValues(-dislike, max_value)
        for count in range(min_players, max_players + 1):
            require_room(count)
            for rows in multisets(product([0], *[choices] * (count - 1)), count):
                yield {"utilities": rows}

    @classmethod
    def in_words(cls, method: str, among: str, **bounds: int) -> tuple[str, str]:
        utilities = numbers_in_words("utilities", method, among, **bounds)
        if not utilities:
            return "", ""
        return "", f"{utilities}, and 0 alone"

    @classmethod
    def drawn(cls, players: int, draws: "sbcgame.Draws") -> Parameters:
        """A utility for each player and size, and 0 alone."""
        require_room(players)
        return {"utilities": [[0, *draws.numbers(players - 1)] for _ in range(players)]}

    @classmethod
    def unknowns(cls, players: int, unknown: "sbcgame.Unknowns", *, dislike: int = 1) -> Parameters:
        """Any real utilities, and 0 alone."""
        real = partial(unknown.real, at_least=None if dislike else 0)
        return {"utilities": [[0, *(real() for _ in range(players - 1))] for _ in range(players)]}

    @classmethod
    def strategy(
        cls, max_players: int, max_value: int = 5, dislike: int = 5, *, min_players: int = 1
    ) -> Strategy:
        """Whole utilities from `-dislike` up, and 0 alone."""
        from hypothesis import strategies as st

        def with_count(count: int) -> Strategy:
            row = st.tuples(st.just(0), *[st.integers(-dislike, max_value)] * (count - 1))
            return st.fixed_dictionaries({"utilities": st.tuples(*[row] * count)})

        return player_counts(min_players, max_players).flatmap(with_count)


@sbcgame.payoff_rule(
    "size-utility", models=BySize, anonymous=True, ceilings=lambda game: map(max, game.utilities)
)
def size_utility(game: BySize, coalition: Coalition) -> list[Number]:
    """Each member gets its utility for the coalition's size."""
    return [game.utilities[player][len(coalition) - 1] for player in coalition]


@sbcgame.model("anonymous", payoff=size_utility)
class Anonymous(BySize):
    """An anonymous hedonic game: a player cares only about the size of its coalition.

    utilities: for each player, what it gets in a coalition of 1, 2, ..., n members.

    >>> import sbcgame
    >>> sbcgame.new_game("anonymous", utilities=[[0, 2, 1], [0, 1, 2], [0, -1, 1]]).payoffs("0,1|2")
    (2, 1, 0)
    """
