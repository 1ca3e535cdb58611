"""Games of friends and enemies, of Dimitrov, Borm, Hendrickx and Sung (2006)."""

from collections.abc import Iterator, Sequence

import sbcgame
from sbcgame.exact import Number
from sbcgame.parameters import Parameters, Strategy
from sbcgame.partition import Coalition
from sbcgame_hedonic.adjacency import as_links, unknown_links
from sbcgame_hedonic.matrix import Matrix, MatrixGame, member_sums
from sbcgame_hedonic.pairwise import SUM_OVER_PAIRS
from sbcgame_hedonic.sparse import is_sparse, nonzero

__all__ = ["EnemyOriented", "FriendOriented"]


@sbcgame.model()
class Friendships(MatrixGame):
    """A base for games in which each player sees each other as a friend (1) or an enemy (0)."""

    values: Matrix = sbcgame.parameter(
        as_links, "Each player's friends, as 'A: B,C; B: A; C:' or as a matrix of 0 and 1.", per_player=True
    )

    def company(self, coalition: Coalition) -> list[tuple[Number, Number]]:
        """Each member's numbers of friends and of enemies in the coalition."""
        if is_sparse(self.values):
            counts = member_sums(self.values, coalition)
        else:
            counts = [sum(self.values[one][other] for other in coalition) for one in coalition]
        return [(friends, len(coalition) - 1 - friends) for friends in counts]

    @classmethod
    def family(  # type: ignore[override]
        cls, max_players: int, symmetric: int = 0, *, min_players: int = 1
    ) -> Iterator[Parameters]:
        """Every network of friends, up to renaming.

        symmetric: 1 makes all feelings mutual.
        """
        return super().family(max_players, 1, 0, symmetric, min_players=min_players)

    @classmethod
    def family_among(  # type: ignore[override]
        cls, players: int, among: Sequence[Number], symmetric: int = 0
    ) -> Iterator[Parameters]:
        return super().family_among(players, among, 0, symmetric)

    @classmethod
    def in_words(cls, method: str, among: str, symmetric: int = 0, **bounds: int) -> tuple[str, str]:
        kind = "symmetric" if symmetric else ""
        values = f"values in {among}" if among else ""
        return kind, values

    @classmethod
    def unknowns(  # type: ignore[override]
        cls, players: int, unknown: "sbcgame.Unknowns", symmetric: int = 0
    ) -> Parameters:
        """Any network of friends."""
        return {"values": unknown_links(players, unknown, symmetric)}

    @classmethod
    def strategy(  # type: ignore[override]
        cls, max_players: int, symmetric: int = 0, *, min_players: int = 1
    ) -> Strategy:
        """Any network of friends."""
        return super().strategy(max_players, 1, 0, symmetric, min_players=min_players)


def _all_friends(game: Friendships, each: int = 1) -> list[Number] | None:
    """Each player's payoff ceiling: `each` for every friend.

    None if a subclass counts company its own way.
    """
    if type(game).company is not Friendships.company:
        return None
    return [each * len(nonzero(row)) for row in game.values]


@SUM_OVER_PAIRS
@sbcgame.payoff_rule(
    "friends-first",
    models=Friendships,
    anonymous=True,
    ceilings=lambda game: _all_friends(game, game.player_count),
)
def friends_first(game: Friendships, coalition: Coalition) -> list[Number]:
    """With n players, each member gets n for a friend and -1 for an enemy."""
    return [game.player_count * friends - enemies for friends, enemies in game.company(coalition)]


@SUM_OVER_PAIRS
@sbcgame.payoff_rule("enemies-first", models=Friendships, anonymous=True, ceilings=_all_friends)
def enemies_first(game: Friendships, coalition: Coalition) -> list[Number]:
    """With n players, each member gets 1 for a friend and -n for an enemy."""
    return [friends - game.player_count * enemies for friends, enemies in game.company(coalition)]


@sbcgame.model("friend-oriented", payoff=friends_first)
class FriendOriented(Friendships):
    """A hedonic game in which a player wants more friends, and then fewer enemies.

    values: a mapping from each player to its friends; or a matrix or a networkx graph, in which a value above
        0 is a friend. All others are enemies.

    >>> import sbcgame
    >>> sbcgame.new_game("friend-oriented", values={"A": ["B"], "B": ["A", "C"], "C": []}).payoffs("A,B,C")
    (2, 6, -2)
    """


@sbcgame.model("enemy-oriented", payoff=enemies_first)
class EnemyOriented(Friendships):
    """A hedonic game in which a player wants fewer enemies, and then more friends.

    values: as for `FriendOriented`.

    >>> import sbcgame
    >>> sbcgame.new_game("enemy-oriented", values={"A": ["B"], "B": ["A", "C"], "C": []}).payoffs("A,B,C")
    (-2, 2, -6)
    """
