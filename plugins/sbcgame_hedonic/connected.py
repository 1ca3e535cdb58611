"""Hedonic games in which a coalition must be connected in a graph, as in Igarashi and Elkind."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from math import comb
from typing import Self

import sbcgame
from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.parameters import Parameters, Strategy
from sbcgame.partition import Coalition
from sbcgame_hedonic.adjacency import as_links, unknown_links
from sbcgame_hedonic.matrix import Additive, Fractional, Matrix, filled, permuted
from sbcgame_hedonic.sparse import nonzero

__all__ = ["Connected"]

_FEW_PLAYERS = 20  # up to here `allows` asks about each pair, as a proof can


def _on_every_graph(members: Iterator[Parameters]) -> Iterator[Parameters]:
    """Each game's parameters, once with each undirected graph on its players."""
    for member in members:
        count = len(member["values"])
        for links in product((0, 1), repeat=comb(count, 2)):
            yield member | {"graph": filled(count, True, links)}


@sbcgame.model("connected", payoff="value-sum")
class Connected(Additive, Fractional):
    """An additive game, or under `value-mean` a fractional one, whose coalitions are connected in a graph.

    values: as for an additive game.
    graph: a networkx graph, a mapping from each player to its neighbours, or a matrix of 0 and 1. Directions
        are ignored. Without it, two players are linked if either has a value other than 0 for the other.

    >>> import sbcgame
    >>> game = sbcgame.new_game("connected", values="0,1,5; 1,0,1; 5,1,0", graph={0: [1], 1: [2], 2: []})
    >>> game.allows((0, 2)), game.allows((0, 1, 2))
    (False, True)
    """

    graph: Matrix | None = sbcgame.parameter(
        as_links,
        "The links, as 'A: B; B: C; C:' or a matrix of 0 and 1; by default the values other than 0.",
        default=None,
        per_player=True,
    )

    def __attrs_post_init__(self) -> None:
        """If both the graph and the values name the players, put the graph's nodes in the players' order."""
        own = getattr(self.graph, "labels", None)
        names = getattr(self.values, "labels", None) or self.names
        if self.graph and own and names:
            strays = set(own) ^ set(names)
            if strays:
                raise InputError(f"graph: {excerpt(min(strays))} must be both a player and a node")
            object.__setattr__(self, "graph", permuted(self.graph, list(map(own.index, names))))
        super().__attrs_post_init__()

    def pictured_as(self) -> dict[str, object]:
        picture: dict[str, object] = {"values": self.values}
        if self.graph:
            picture["links"] = self.graph
        return picture

    def linked(self, one: int, other: int) -> bool:
        """Whether the two players are neighbours in the graph, in either direction."""
        links = self.graph or self.values
        return links[one][other] != 0 or links[other][one] != 0

    @cached_property
    def _neighbours(self) -> list[set[int]]:
        """For each player, those linked to it.

        This ignores the time limit, as `allows` must always answer.
        """
        found: list[set[int]] = [set() for _ in self.players]
        for player, row in enumerate(self.graph or self.values):
            for other in nonzero(row):
                found[player].add(other)
                found[other].add(player)
        return found

    def allows(self, coalition: Coalition) -> bool:
        """Whether the coalition is connected in the graph."""
        if self.player_count > _FEW_PLAYERS and type(self).linked is Connected.linked:
            return len(next(components(self, coalition))) == len(coalition)
        reached = [coalition[0]]
        others = coalition[1:]
        for at in range(len(others)):
            if at == len(reached):
                return False
            reached += [
                player for player in others if player not in reached and self.linked(reached[at], player)
            ]
        return len(reached) == len(coalition)

    def interchangeable(self, one: int, other: int) -> bool:
        rest = (player for player in self.players if player not in (one, other))
        alike = all(self.linked(one, player) == self.linked(other, player) for player in rest)
        return alike and super().interchangeable(one, other)

    def renamed(self, order: Sequence[int]) -> Self:
        graph = self.graph and permuted(self.graph, order)
        return self._reordered(order, values=permuted(self.values, order), graph=graph)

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
        """The values of additive games, each on every graph.

        max_value: the greatest value.
        dislike: how far below zero a value may lie; with 0 none does.
        symmetric: 1 makes all feelings mutual.
        """
        members = super().family(max_players, max_value, dislike, symmetric, min_players=min_players)
        return _on_every_graph(members)

    @classmethod
    def family_among(
        cls, players: int, among: Sequence[Number], dislike: int = 1, symmetric: int = 0
    ) -> Iterator[Parameters]:
        return _on_every_graph(super().family_among(players, among, dislike, symmetric))

    @classmethod
    def in_words(cls, method: str, among: str, symmetric: int = 0, **bounds: int) -> tuple[str, str]:
        kind, values = super().in_words(method, among, symmetric, **bounds)
        if method != "drawn":
            values += " on any graph"
        return kind, values

    @classmethod
    def unknowns(
        cls, players: int, unknown: "sbcgame.Unknowns", dislike: int = 1, symmetric: int = 0
    ) -> Parameters:
        """Any graph, and any real values off a zero diagonal."""
        values = super().unknowns(players, unknown, dislike, symmetric)
        return values | {"graph": unknown_links(players, unknown, symmetric=True)}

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
        """The values of additive games, on any graph."""
        from hypothesis import strategies as st

        def on_a_graph(member: Parameters) -> Strategy:
            count = len(member["values"])
            links = st.tuples(*[st.integers(0, 1)] * comb(count, 2))
            return links.map(lambda drawn: member | {"graph": filled(count, True, drawn)})

        values = super().strategy(max_players, max_value, dislike, symmetric, min_players=min_players)
        return values.flatmap(on_a_graph)


def components(game: Connected, coalition: Coalition) -> Iterator[Coalition]:
    """The connected parts into which the coalition falls."""
    left = set(coalition)
    for first in coalition:
        if first in left:
            left.remove(first)
            reached = [first]
            for player in reached:
                found = game._neighbours[player] & left
                left -= found
                reached += found
            yield tuple(sorted(reached))
