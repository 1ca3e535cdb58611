"""Holding the formulas of proofs against the plain definitions."""

from itertools import cycle

import sbcgame
from sbcgame.proofs.prover import is_stable
from sbcgame.registry import current_registry
from sbcgame.translation.game_tracer import partitions_in
from sbcgame.translation.space import Space


def space_of(model, players, form=0, **options):
    return Space(sbcgame.symbolic_games(model, players, **options), players, form, {})


def stable_formulas(space, concept):
    concept = current_registry().get("concept", concept)
    return {
        partition: space.traced(
            f"the concept {concept.name}", lambda p=partition: space.tracer.stable(concept, p)
        )
        for partition in partitions_in(space.game)
    }


def for_points(space, test, examples=12):
    """Call `test` on so many seeded points. Small spreads make ties."""
    for seed, spread in zip(range(examples), cycle([2, 3, 6, 30]), strict=False):
        test(next(space.draws(seed, spread)))


def assert_formulas_agree(space, concepts, examples=12):
    concepts = [current_registry().get("concept", concept) for concept in concepts]
    formulas = {concept: stable_formulas(space, concept) for concept in concepts}

    def agree(point):
        game, holds = space.game_at(point), space.judge(point)
        for concept, by_partition in formulas.items():
            for partition, formula in by_partition.items():
                assert holds(formula) == is_stable(game, concept, partition), (concept, game, partition)

    for_points(space, agree, examples)
