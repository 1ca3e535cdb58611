"""The usual classes of hedonic games, as game filters for `such_that`.

Proofs run these filters on unknown values. That is why, for few players, they combine truth values with
`and` and `or` where ordinary code would branch or search the graph.
"""

from collections.abc import Sequence
from itertools import combinations

import sbcgame
from sbcgame.clock import tick
from sbcgame.exact import Value
from sbcgame_hedonic.anonymous import BySize
from sbcgame_hedonic.base import all_homes
from sbcgame_hedonic.connected import Connected
from sbcgame_hedonic.function import HedonicFunction
from sbcgame_hedonic.matrix import MatrixGame
from sbcgame_hedonic.ranked import Ranked
from sbcgame_hedonic.roommates.model import PartnerLists
from sbcgame_hedonic.sparse import nonzero, transposed

# Up to here a graph is examined in steps that depend on no link, which gives a proof a formula of cubic size.
_FEW_PLAYERS = 32


def _distinct(values: Sequence[Value]) -> bool:
    return all(one != other for one, other in combinations(values, 2))


def _is_strict_list(scores: Sequence[int]) -> bool:
    """Whether no two scores are equal, but for the unlisted, which share the last rank, below going alone."""
    return all(
        one != other or (one < 0 and all(one <= score for score in scores))
        for one, other in combinations(scores, 2)
    )


@sbcgame.game_filter(
    "strict", models=(BySize, PartnerLists, Ranked, MatrixGame, HedonicFunction), anonymous=True
)
def strict(game: sbcgame.Game) -> bool:
    """The preferences are strict.

    No player is indifferent between two sizes, partners or coalitions, unless its list leaves both out.
    """
    if isinstance(game, BySize):
        return all(_distinct(row) for row in game.utilities)
    if isinstance(game, PartnerLists):
        return all(_is_strict_list([game.score(p, other) for other in game.players]) for p in game.players)
    homes = all_homes(game.player_count)
    if isinstance(game, Ranked):
        return all(_is_strict_list([game.score(p, home) for home in homes[p]]) for p in game.players)
    return all(
        _distinct([game.pay(home, None)[home.index(p)] for home in homes[p] if game.allows(home)])
        for p in game.players
    )


def _has_one_peak(row: Sequence[Value]) -> bool:
    """Whether the values never rise again once they have fallen."""
    fallen = False
    for size in range(1, len(row)):
        if fallen and row[size] > row[size - 1]:
            return False
        fallen = fallen or row[size] < row[size - 1]
    return True


@sbcgame.game_filter("single-peaked", models=BySize, anonymous=True, row=_has_one_peak)
def single_peaked(game: BySize) -> bool:
    """The utilities are single-peaked.

    None rises with the size once it has fallen.
    """
    return all(_has_one_peak(row) for row in game.utilities)


def _links(game: MatrixGame) -> list[list[bool]]:
    """For each two players, whether they are linked.

    A connected game has a graph of its own. Elsewhere a value other than 0, either way, is a link.
    """
    values = game.values
    players = game.players
    if isinstance(game, Connected):
        return [[i != j and game.linked(i, j) for j in players] for i in players]
    return [[i != j and (values[i][j] != 0 or values[j][i] != 0) for j in players] for i in players]


def _neighbours(game: MatrixGame) -> list[set[int]]:
    """For each player, those linked to it. On a sparse network this avoids asking about every pair."""
    if isinstance(game, Connected) and type(game).linked is not Connected.linked:
        return [{other for other, linked in enumerate(row) if linked} for row in _links(game)]
    matrix = game.values
    if isinstance(game, Connected) and game.graph:
        matrix = game.graph
    rows = list(map(nonzero, matrix))
    return [{*row, *column} - {p} for p, (row, column) in enumerate(zip(rows, transposed(rows), strict=True))]


def _explored(game: MatrixGame) -> tuple[int, int, bool]:
    """The numbers of components and of links, and whether the graph is bipartite."""
    neighbours = _neighbours(game)
    sides: dict[int, bool] = {}
    components = 0
    for first in game.players:
        if first not in sides:
            components += 1
            sides[first] = True
            reached = [first]
            for player in reached:  # the list grows
                tick()
                found = [other for other in neighbours[player] if other not in sides]
                sides.update(dict.fromkeys(found, not sides[player]))
                reached += found
    two_sided = all(sides[p] != sides[other] for p in game.players for other in neighbours[p])
    return components, sum(map(len, neighbours)) // 2, two_sided


@sbcgame.game_filter("connected", models=MatrixGame, anonymous=True)
def connected(game: MatrixGame) -> bool:
    """The graph is connected."""
    if game.player_count > _FEW_PLAYERS:
        return _explored(game)[0] == 1
    links = _links(game)
    for last in range(game.player_count - 1, 0, -1):  # take it out, and link its neighbours
        row = links[last]
        if not any(row[:last]):
            return False
        links = [[links[i][j] or (row[i] and row[j]) for j in range(last)] for i in range(last)]
    return True


def _at_least_two(facts: Sequence[bool]) -> bool:
    """Whether two or more of the facts are true, found without counting or branching."""
    one = two = False
    for fact in facts:
        two = two or (one and fact)
        one = one or fact
    return two


@sbcgame.game_filter("forest", models=MatrixGame, anonymous=True)
def forest(game: MatrixGame) -> bool:
    """The graph is a forest."""
    if game.player_count > _FEW_PLAYERS:
        components, count, _ = _explored(game)
        return count == game.player_count - components
    links = _links(game)
    left = [True] * game.player_count
    for _ in range((game.player_count + 1) // 2):  # take out all leaves
        left = [_at_least_two([row[p] and left[p] for p in game.players]) for row in links]
    return not any(left)


@sbcgame.game_filter("tree", models=MatrixGame, anonymous=True)
def tree(game: MatrixGame) -> bool:
    """The graph is a tree."""
    return connected(game) and forest(game)


@sbcgame.game_filter("bipartite", models=MatrixGame, anonymous=True)
def bipartite(game: MatrixGame) -> bool:
    """The graph is bipartite."""
    if game.player_count > _FEW_PLAYERS:
        return _explored(game)[2]
    # Whether two players are joined by a path of odd, or even, length through the players taken out so far.
    odd = _links(game)
    even = [[False] * game.player_count for _ in game.players]
    for last in range(game.player_count - 1, 0, -1):  # take it out, and keep the parities of paths through it
        a = odd[last]
        b = even[last]
        rest = range(last)
        if any(a[p] and b[p] for p in rest):
            return False
        odd = [[odd[i][j] or (a[i] and b[j]) or (b[i] and a[j]) for j in rest] for i in rest]
        even = [[even[i][j] or (a[i] and a[j]) or (b[i] and b[j]) for j in rest] for i in rest]
    return True
