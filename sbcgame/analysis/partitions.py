"""Listing the partitions that a game allows."""

from collections.abc import Iterator

from sbcgame.analysis.question import require_game
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.guard import guarded
from sbcgame.games.symmetry import Symmetry, symmetry_of
from sbcgame.partition import Partition


def feasible_partitions(game: Game, symmetry: Symmetry) -> Iterator[Partition]:
    if symmetry.labels is not None:
        return allowed_in(game).partitions(symmetry.classes, previous_labels=symmetry.labels.previous)
    return allowed_in(game).partitions(symmetry.classes)


@guarded
def partitions(game: Game, *, up_to_symmetry: bool = False) -> Iterator[Partition]:
    """Every partition that the model allows, lazily and each once.

    up_to_symmetry: give one of those that differ only by an exchange of interchangeable players or labels.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 1], volume=2)
    >>> [str(partition) for partition in sbcgame.partitions(game, up_to_symmetry=True)]
    ['0,1,2', '0,1|2', '0|1|2']
    """
    require_game(game)
    return feasible_partitions(
        game, symmetry_of(game, assume=True) if up_to_symmetry else Symmetry(game.players)
    )
