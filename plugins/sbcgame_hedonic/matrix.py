"""Additive and fractional games: each player puts a value on each other player."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, permutations
from operator import itemgetter
from typing import Self, TypeVar

import sbcgame
from sbcgame import InputError, exact
from sbcgame.exact import Number
from sbcgame.parameters import Parameters, Strategy, entries, list_of
from sbcgame.partition import Coalition
from sbcgame.text import counted
from sbcgame_hedonic.base import ListedPreferences, numbers_in_words, player_counts
from sbcgame_hedonic.canonical import WholeValues, greatest_matrices
from sbcgame_hedonic.pairwise import MEAN_OVER_PAIRS, SUM_OVER_PAIRS
from sbcgame_hedonic.sparse import (
    MOST_IN_FULL,
    SparseRow,
    best_mean,
    first_twins,
    from_rows,
    is_sparse,
    nonzero,
)
from sbcgame_hedonic.sparse import Matrix as Matrix

__all__ = ["Additive", "Fractional"]

V = TypeVar("V")


def as_matrix(given: object) -> Matrix:
    """The square matrix of exact values in a networkx graph, in text such as '0,1;-1,0', or in rows.

    Rows may be sequences, or all be dicts from players' numbers to values. Raises InputError for anything
    else.
    """
    if hasattr(given, "is_directed"):
        from sbcgame_hedonic.files.graphs.objects import graph_matrix

        return graph_matrix(given)
    listed = entries(given, ";")
    if listed and type(listed[0]) is dict and set(map(type, listed)) == {dict}:
        return from_rows(list_of(partial(_as_entries, len(listed)))(listed))
    rows = list_of(_as_row, ";")(listed)
    for player, row in enumerate(rows):
        if len(row) != len(rows):
            found = counted(len(row), "entry", "entries")
            raise InputError(f"the matrix must be square, but row {player} of {len(rows)} has {found}")
    return rows


def _as_entries(count: int, row: Mapping[object, object]) -> dict[int, Number]:
    """A row as a large network is saved: its values other than 0, by the players' numbers."""
    found = {exact.whole(other): exact.number(value) for other, value in row.items()}
    if len(found) < len(row) or max(found, default=0) >= count:
        raise InputError(f"its keys must be distinct numbers of players, from 0 to {count - 1}")
    return found


def _as_row(given: object) -> tuple[Number, ...]:
    """One row of a matrix, as exact numbers."""
    if type(given) is SparseRow:
        return given
    row = entries(given)
    if set(map(type, row)) != {int}:
        return list_of(exact.number)(row)
    exact.number(max(max(row), -min(row)))  # plain integers need only their extremes checked
    return row


def permuted(values: Matrix, order: Sequence[int]) -> Matrix:
    """The matrix whose player i is player `order[i]` of `values`."""
    if is_sparse(values):
        new = {old: player for player, old in enumerate(order)}
        return from_rows(
            [{new[at]: v for at, v in nonzero(values[old]).items() if at in new} for old in order]
        )
    return tuple(tuple(values[row][column] for column in order) for row in order)


def _pairs(count: int, symmetric: int) -> list[tuple[int, int]]:
    """The places of a matrix's free entries: above the diagonal if it is symmetric, and else all off it."""
    return list(combinations(range(count), 2) if symmetric else permutations(range(count), 2))


def filled(count: int, symmetric: int, given: Sequence[V]) -> tuple[tuple[V | int, ...], ...]:
    """The matrix with a zero diagonal whose free entries, row by row, are `given`."""
    at = dict(zip(_pairs(count, symmetric), given, strict=True))
    return tuple(tuple(at.get((i, j), at.get((j, i), 0)) for j in range(count)) for i in range(count))


def unknown_matrix(count: int, symmetric: int, entry: Callable[[], V]) -> tuple[tuple[V | int, ...], ...]:
    """The matrix with a zero diagonal and a new `entry()` in each free place."""
    return filled(count, symmetric, [entry() for _ in _pairs(count, symmetric)])


@sbcgame.model()
class MatrixGame(ListedPreferences):
    """A base for games in which each player has a value for each player."""

    values: Matrix = sbcgame.parameter(
        as_matrix, "What each player (a row) gets from each other, as '0,1;-1,0'.", per_player=True
    )

    def interchangeable(self, one: int, other: int) -> bool:
        values = self.values
        swap = {one: other, other: one}
        return all(
            values[one][p] == values[other][swap.get(p, p)]
            and values[p][one] == values[swap.get(p, p)][other]
            for p in self.players
        )

    def _kinds_by_edges(self) -> list[int] | None:
        if not is_sparse(self.values) or type(self).interchangeable is not MatrixGame.interchangeable:
            return None
        return first_twins(list(map(nonzero, self.values)), [None] * self.player_count)

    def pictured_as(self) -> Mapping[str, object]:
        return {"values": self.values}

    def renamed(self, order: Sequence[int]) -> Self:
        return self._reordered(order, values=permuted(self.values, order))

    def complexity(self) -> tuple[int, Number]:
        magnitude = sum(max(value, -value) for row in self.values for value in filter(None, row))
        return self.player_count, magnitude

    @classmethod
    def family(
        cls,
        max_players: int,
        max_value: int = 1,
        dislike: int = 1,
        symmetric: int = 0,
        *,
        min_players: int = 1,
    ) -> Iterator[Parameters]:
        """Whole values from `-dislike` up and a zero diagonal; one of the games that differ by renaming.

        max_value: the greatest value.
        dislike: how far below zero a value may lie; with 0 none does.
        symmetric: 1 makes all feelings mutual.
        """
        choices = WholeValues(-dislike, max_value)
        for count in range(min_players, max_players + 1):
            for values in greatest_matrices(count, choices, bool(symmetric)):
                yield {"values": values}

    @classmethod
    def family_among(
        cls, players: int, among: Sequence[Number], dislike: int = 1, symmetric: int = 0
    ) -> Iterator[Parameters]:
        """One of the games that differ by renaming."""
        choices = sorted((value for value in among if dislike or value >= 0), key=lambda v: max(v, -v))
        return ({"values": values} for values in greatest_matrices(players, choices, bool(symmetric)))

    @classmethod
    def in_words(cls, method: str, among: str, symmetric: int = 0, **bounds: int) -> tuple[str, str]:
        kind = "symmetric" if symmetric else ""
        return kind, numbers_in_words("values", method, among, **bounds)

    @classmethod
    def drawn(cls, players: int, draws: "sbcgame.Draws", symmetric: int = 0) -> Parameters:
        """A value for each ordered pair of players or, if symmetric, each pair."""
        return {"values": draws.matrix(players, symmetric)}

    @classmethod
    def unknowns(
        cls, players: int, unknown: "sbcgame.Unknowns", dislike: int = 1, symmetric: int = 0
    ) -> Parameters:
        """Any real values off a zero diagonal."""
        value = partial(unknown.real, at_least=None if dislike else 0)
        return {"values": unknown_matrix(players, symmetric, value)}

    @classmethod
    def strategy(
        cls,
        max_players: int,
        max_value: int = 9,
        dislike: int = 9,
        symmetric: int = 0,
        *,
        min_players: int = 1,
    ) -> Strategy:
        """Whole values from `-dislike` up and a zero diagonal."""
        from hypothesis import strategies as st

        def with_count(count: int) -> Strategy:
            numbers = st.tuples(*[st.integers(-dislike, max_value)] * len(_pairs(count, symmetric)))
            return numbers.map(lambda drawn: {"values": filled(count, symmetric, drawn)})

        return player_counts(min_players, max_players).flatmap(with_count)


@sbcgame.model("additive", payoff="value-sum")
class Additive(MatrixGame):
    """An additively separable hedonic game: a player gets the sum of its values for its coalition.

    values: a square matrix in which row i has what player i gets from each player, or a networkx graph.

    >>> import sbcgame
    >>> sbcgame.new_game("additive", values=[[0, 3], [-1, 0]]).payoffs("0,1")
    (3, -1)
    """


@sbcgame.model("fractional", payoff="value-mean")
class Fractional(MatrixGame):
    """A fractional hedonic game: a player gets the sum of its values over the size of its coalition.

    values: a square matrix in which row i has what player i gets from each player, or a networkx graph.

    >>> import sbcgame
    >>> sbcgame.new_game("fractional", values=[[0, 3], [-1, 0]]).payoffs("0,1")
    (3/2, -1/2)
    """


def member_sums(values: Matrix, coalition: Coalition) -> list[Number]:
    """For each member, the sum of its values for all members, itself included."""
    if len(coalition) == 1:
        return [values[coalition[0]][coalition[0]]]
    if len(values) > MOST_IN_FULL and is_sparse(values):
        inside = set(coalition)
        rows = (nonzero(values[player]) for player in coalition)
        return [sum(map(row.__getitem__, row.keys() & inside)) for row in rows]
    members = itemgetter(*coalition)
    return list(map(sum, map(members, members(values))))


def stated_values(game: MatrixGame) -> Iterator[tuple[Number, list[Number]]]:
    """For each player, its value for itself and those for the others that are not 0."""
    for player, row in enumerate(game.values):
        yield row[player], [value for at, value in nonzero(row).items() if at != player]


def _best_sums(game: MatrixGame) -> list[Number]:
    """Each player's payoff ceiling in an additive game: its own value and all its positive ones."""
    return [own + sum(value for value in others if value > 0) for own, others in stated_values(game)]


def _best_means(game: MatrixGame) -> list[Fraction]:
    """Each player's payoff ceiling in a fractional game: the best mean that any company gives it."""
    room = game.player_count - 1
    return [best_mean(own, others, 0, room - len(others), room) for own, others in stated_values(game)]


@SUM_OVER_PAIRS
@sbcgame.payoff_rule("value-sum", models=Additive, anonymous=True, ceilings=_best_sums)
def value_sum(game: Additive, coalition: Coalition) -> list[Number]:
    """Each member gets the sum of its values for the members."""
    return member_sums(game.values, coalition)


@MEAN_OVER_PAIRS
@sbcgame.payoff_rule("value-mean", models=Fractional, anonymous=True, ceilings=_best_means)
def value_mean(game: Fractional, coalition: Coalition) -> list[Fraction]:
    """Each member gets the mean of its values for the members, itself included."""
    return [Fraction(total, len(coalition)) for total in member_sums(game.values, coalition)]
