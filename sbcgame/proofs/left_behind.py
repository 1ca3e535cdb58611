"""Whether a move can leave a forbidden coalition behind. Only then can the choice of `remainder` matter."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

from sbcgame.caching import cached_per_space
from sbcgame.errors import NotProvable
from sbcgame.games.caches import allowed_in
from sbcgame.partition import Coalition
from sbcgame.proofs.locality import WHOLE_PLAYERS, entails
from sbcgame.symbolic.formulas.logic import Formula
from sbcgame.translation.space import Space

# So many real games are asked as well, so that the answer does not rest on the tracer alone.
_SAMPLES = 6


@cached_per_space
def allows_every_part(space: Space) -> bool:
    """Whether, in all games of the space, what remains of an allowed coalition is allowed. False if unsure.

    A model need not declare this, and a subclass from another package does not inherit the declaration.
    """
    allowed = allowed_in(space.game)
    if allowed.least > 1 or allowed.labels:
        return False
    departures = list(_departures(space))
    for point in space.samples(0, _SAMPLES):
        game = space.game_at(point)
        if any(game.allows(coalition) and not game.allows(rest) for coalition, rest in departures):
            return False
    coalitions = dict.fromkeys(coalition for departure in departures for coalition in departure)
    try:
        when = {
            each: space.traced("the model's allows", partial(_allows, space, each)) for each in coalitions
        }
    except NotProvable:
        return False
    return all(entails(space, when[coalition], when[rest]) for coalition, rest in departures)


def _allows(space: Space, coalition: Coalition) -> Formula:
    """The formula for the games of the space that allow this coalition."""
    tracer = space.tracer
    return tracer.truth(tracer.call(space.game.allows, coalition))


def _departures(space: Space) -> Iterator[tuple[Coalition, Coalition]]:
    """Each coalition with what one member leaves behind. Several members can leave one after another.

    Proofs about many players rest on renamings anyway, so there one coalition of each size stands for all.
    """
    by_renaming = space.players > WHOLE_PLAYERS and space.exchanges is not None
    for size in range(2, space.players + 1):
        for coalition in combinations(range(size if by_renaming else space.players), size):
            for rest in combinations(coalition, size - 1):
                yield coalition, rest
