"""List the partitions that a game may allow, without going through most of the forbidden ones.

A partition is built coalition by coalition, and given up at the first that is forbidden. That needs only
`allows` and the constraints, so no declaration of the model is trusted. The list may still contain forbidden
partitions, but lacks no allowed one.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial

from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import partitions_of
from sbcgame.games.game import Game
from sbcgame.partition import Coalition, Partition
from sbcgame.symbolic.formulas.logic import FALSE, Formula
from sbcgame.translation.cross_check import Translation, cross_check
from sbcgame.translation.game_tracer import partitions_in
from sbcgame.translation.space import Space


def possible_in_game(game: Game) -> Iterator[Partition]:
    """Partitions among which are all that this game allows."""
    return _made_of(game, game.allows)


def possible_in_space(space: Space, by_a_user: bool) -> Iterator[Partition]:
    """Partitions among which are all that some game of the space allows.

    `by_a_user` says that the model is a user's code, which is cross-checked with more effort.
    """
    return _made_of(space.game, partial(_may_form, space, by_a_user))


def _made_of(game: Game, allows: Callable[[Coalition], bool]) -> Iterator[Partition]:
    """The partitions within the game's constraints whose coalitions all pass `allows`.

    If the game has labels, or judges whole partitions by its own `forbidden`, every partition is listed.
    """
    allowed = allowed_in(game)
    if allowed.labels or type(game).forbidden is not Game.forbidden:
        return partitions_in(game)
    allows = cache(allows)
    limits = game._sbcgame_constraints
    sizes = range(limits.min_members, (limits.max_members or game.player_count) + 1)

    def promising(chosen: tuple[Coalition, ...]) -> bool:
        newest = chosen[-1]
        return len(newest) in sizes and len(chosen) <= allowed.most_coalitions and allows(newest)

    singletons = [(player,) for player in range(game.player_count)]
    return (Partition(found) for found in partitions_of(singletons, promising))


def _may_form(space: Space, by_a_user: bool, coalition: Coalition) -> bool:
    """Whether some game of the space may allow the coalition.

    A wrong no would leave partitions out of a proof, so each no is checked against runs of `allows`.
    """
    tracer = space.tracer
    what = f"{space.model_name}'s `allows`"

    def traced_answer() -> Formula:
        return tracer.truth(tracer.call(space.game.allows, coalition))

    def run_python(game: Game) -> list[bool]:
        return [True] if game.allows(coalition) else []

    if space.traced(what, partial(tracer.for_all_games, traced_answer)) != FALSE:
        return True
    cross_check(space, Translation(what, None, [], run_python, by_a_user))
    return False
