"""The searches that leave out moves, fragments or coalitions, against the plain loop over all partitions."""

import attrs
import pytest

import sbcgame
from standing import probes, pruning_probes
from standing.games import CONSTRAINTS, model_named, random_game, random_parameters
from standing.oracle import Oracle
from standing.test_one_game import (
    SHORT_NUMBERS,
    WITH_LOCAL_PAYOFFS,
    asked,
    assert_equilibria,
    assert_extreme,
    models_among,
    suits_a_larger_game,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*float", "ignore:the search is slow")


def is_anonymous(entry):
    return suits_a_larger_game(entry) and probes.concept_object(entry.concept).anonymous


def test_skipping_symmetric_moves_keeps_the_first_fault(trial, monkeypatch):
    skips = pruning_probes.force_skipping_of_moves(monkeypatch)

    def hold(entry, rng):
        model = rng.choice(models_among(entry, WITH_LOCAL_PAYOFFS))
        game = random_game(entry, model, 7, rng, style="few kinds")
        partitions = list(sbcgame.partitions(game))
        skips.clear()
        for partition in rng.sample(partitions, min(12, len(partitions))):
            plain = pruning_probes.first_fault(game, partition, entry.concept, shortcuts=False)
            assert pruning_probes.first_fault(game, partition, entry.concept, shortcuts=True) == plain, (
                game.to_python()
            )
        trial.count("skipped moves", entry, skips)

    trial.run(hold, slice_of=25, suits=is_anonymous)
    trial.conclude({"skipped moves": (1, 8)})


@sbcgame.hereditary
def one_loner_at_most(game, partition):
    return sum(len(coalition) == 1 for coalition in partition) <= 1


def has_a_plain_concept(entry):
    return suits_a_larger_game(entry) and probes.concept_object(entry.concept).requires is None


def test_giving_up_fragments_loses_no_equilibrium(trial, monkeypatch):
    by_moves = pruning_probes.force_tests_of_fragments(monkeypatch)

    def hold(entry, rng):
        concept = attrs.evolve(probes.concept_object(entry.concept), locality=None)
        if rng.random() < 0.7:
            concept = attrs.evolve(concept, requires=one_loner_at_most)
        by_moves.clear()
        for model in [*models_among(entry, ("owners", "ordinal")), rng.choice(entry.models)]:
            oracle = Oracle(random_game(entry, model, 5, rng), concept)
            assert assert_equilibria(oracle, concept)
            for goal in ("best", "worst"):
                assert_extreme(oracle, concept, goal)
        trial.count("tried moves in fragments", entry, by_moves)

    trial.run(hold, slice_of=5, suits=has_a_plain_concept)
    trial.conclude({"tried moves in fragments": (1, 30)})


def monotone_welfare(of_payoffs, cost=False):
    declared = sbcgame.welfare_function("monotone", anonymous=True, monotone=of_payoffs, cost=cost)
    return declared(lambda game, partition: of_payoffs(game.agent_values(partition)))


MONOTONE_WELFARES = [
    "egalitarian",
    "weighted:1/3",
    "lexicographic",
    monotone_welfare(max),
    monotone_welfare(lambda payoffs: sum(sorted(payoffs)[:2])),
    monotone_welfare(lambda payoffs: tuple(sorted(payoffs))),
    monotone_welfare(lambda payoffs: -sorted(payoffs)[2], cost=True),
]


def assert_monotone_extremes(game, concept):
    """The partition too must be the one that the plain search gives: the first in the standard order."""
    oracle = Oracle(game, concept)
    for goal in ("optimum", "best", "worst"):
        assert_extreme(oracle, concept, goal)
    for ask in (sbcgame.best, sbcgame.worst) if oracle.stable else ():
        plain = ask(asked(oracle), concept, shortcuts=False)
        assert ask(asked(oracle), concept).partition == plain.partition, game.to_python()


def test_the_engine_agrees_under_a_monotone_welfare(trial, monkeypatch):
    searches = pruning_probes.force_branching_on_payoffs(monkeypatch)

    def hold(entry, rng):
        model = rng.choice(models_among(entry, WITH_LOCAL_PAYOFFS))
        parameters = random_parameters(model, 6, rng.choice(SHORT_NUMBERS), rng) | rng.choice(CONSTRAINTS)
        welfare = rng.choice(MONOTONE_WELFARES)
        game = sbcgame.new_game(model_named(model), payoff=entry.payoff, welfare=welfare, **parameters)
        searches.clear()
        assert_monotone_extremes(game, entry.concept)
        trial.count("branched", entry, searches)

    trial.run(hold, slice_of=3, suits=is_anonymous)
    trial.conclude({"branched": (1, 40)})


@pytest.mark.parametrize(
    ("concept", "welfare"),
    [("ne", "egalitarian"), ("fne1", "egalitarian"), ("fne1", "lexicographic"), ("sne", "weighted")],
)
def test_the_engine_agrees_under_a_monotone_welfare_with_rivals(monkeypatch, concept, welfare):
    pruning_probes.force_branching_on_payoffs(monkeypatch)
    game = sbcgame.new_game("sbc", sizes=[5, 2, 3, 5, 4, 1], volume=7, welfare=welfare)
    assert_monotone_extremes(game, concept)
