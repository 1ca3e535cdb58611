"""The partitions that a game may allow. Most of the others are never listed, and no declaration is used."""

from collections.abc import Callable, Iterator
from functools import cache, partial

from sbcgame.games.caches import allowed_in
from sbcgame.games.enumeration import partitions_of
from sbcgame.games.game import Game
from sbcgame.partition import Coalition, Partition
from sbcgame.symbolic.formulas.logic import FALSE
from sbcgame.translation.cross_check import Translation, cross_check
from sbcgame.translation.game_tracer import partitions_in
from sbcgame.translation.space import Space


def possible_in_game(game: Game) -> Iterator[Partition]:
    return _made_of(game, game.allows)


def possible_in_space(space: Space, by_a_user: bool) -> Iterator[Partition]:
    """Each coalition that no game allows is held against the second translation."""
    return _made_of(space.game, partial(_may_form, space, by_a_user))


def _made_of(game: Game, allows: Callable[[Coalition], bool]) -> Iterator[Partition]:
    allowed, allows = allowed_in(game), cache(allows)
    if allowed.labels or type(game).forbidden is not Game.forbidden:
        return partitions_in(game)
    limits = game._sbcgame_constraints
    sizes = range(limits.min_members, (limits.max_members or game.player_count) + 1)

    def promising(chosen: tuple[Coalition, ...]) -> bool:
        return len(chosen[-1]) in sizes and len(chosen) <= allowed.most_coalitions and allows(chosen[-1])

    return (Partition(found) for found in partitions_of(list(zip(range(game.player_count))), promising))


def _may_form(space: Space, by_a_user: bool, coalition: Coalition) -> bool:
    tracer, what = space.tracer, f"{space.model_name}'s `allows`"
    follow = partial(tracer.for_all_games, lambda: tracer.truth(tracer.call(space.game.allows, coalition)))
    if space.traced(what, follow) != FALSE:
        return True
    cross_check(space, Translation(what, None, [], lambda g: [True] * bool(g.allows(coalition)), by_a_user))
    return False
