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
    """Refuse the proof if the partition after a move depends on how the players left behind regroup."""
    if allowed_in(space.game).free and allowed_in(space.game).remainder_matters:
        space.tracer.refuse('with remainder="free", those whom a move leaves behind regroup by a search')


def after_repair(space: Space, concept: Concept, partition: Partition) -> Reached:
    """Where the dynamics stand after the concept's `repair`, if it has one, has been applied to the
    partition.
    """
    if concept.repair is None:
        return {partition: TRUE}
    return _repaired(space, concept, partition)


@cached_per_space
def _repaired(space: Space, concept: Concept, partition: Partition) -> Reached:
    """Trace the repair in the games where the partition is allowed but fails the concept's requirement.

    The partition stays as it is where it meets the requirement, and where the repair's result is forbidden.
    """
    tracer = space.tracer
    logic = space.logic
    admissible = tracer.admissible(concept, partition)
    needs_repair = logic.all([tracer.allowed(partition), -admissible])
    ways = {partition: [admissible]}

    def run_repair() -> object:
        return tracer.call(space.game.partition, tracer.call(concept.repair, space.game, partition))

    # A repair sorts and refills, and is quickest followed for one order of the players at a time.
    results = tracer.where(needs_repair, lambda: tracer.explore(run_repair, one_by_one=True))
    for case, result in options_of(results):
        if isinstance(result, Partition):
            allowed = tracer.allowed(result)
            ways.setdefault(result, []).append(logic.all([needs_repair, case, allowed]))
            ways[partition].append(logic.all([needs_repair, case, -allowed]))
    return joined(space, ways)


def joined(space: Space, ways: dict[Partition, list[Formula]]) -> Reached:
    """Join each partition's conditions with "or", and drop the partitions that no game reaches."""
    either = {partition: space.logic.any(formulas) for partition, formulas in ways.items()}
    return {partition: formula for partition, formula in either.items() if formula != FALSE}
