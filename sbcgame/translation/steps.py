"""Where a move takes the dynamics, as partitions with their conditions."""

from sbcgame.caching import cached_per_space
from sbcgame.games.caches import allowed_in
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.tracing.values import options_of
from sbcgame.translation.space import Space

Reached = dict[Partition, Formula]
"""Partitions, each with the condition under which one gets there."""


def require_plain_remainder(space: Space) -> None:
    if allowed_in(space.game).free and allowed_in(space.game).remainder_matters:
        space.tracer.refuse('with remainder="free", those whom a move leaves behind regroup by a search')


def after_repair(space: Space, concept: Concept, partition: Partition) -> Reached:
    if concept.repair is None:
        return {partition: TRUE}
    return _repaired(space, concept, partition)


@cached_per_space
def _repaired(space: Space, concept: Concept, partition: Partition) -> Reached:
    tracer, logic = space.tracer, space.logic
    fit = tracer.admissible(concept, partition)
    needed = logic.all([tracer.allowed(partition), -fit])
    ways = {partition: [fit]}

    def mended() -> object:
        return tracer.call(space.game.partition, tracer.call(concept.repair, space.game, partition))

    # A repair sorts and refills, and is quickest followed for one order of the players at a time.
    results = tracer.where(needed, lambda: tracer.explore(mended, one_by_one=True))
    for case, result in options_of(results):
        if isinstance(result, Partition):
            allowed = tracer.allowed(result)
            ways.setdefault(result, []).append(logic.all([needed, case, allowed]))
            ways[partition].append(logic.all([needed, case, -allowed]))
    return joined(space, ways)


def joined(space: Space, ways: dict[Partition, list[Formula]]) -> Reached:
    either = {partition: space.logic.any(formulas) for partition, formulas in ways.items()}
    return {partition: formula for partition, formula in either.items() if formula != FALSE}
