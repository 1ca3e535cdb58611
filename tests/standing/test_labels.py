"""The searches for games with labels, against a plain loop: the same partitions, in the same order."""

import copy
import random

import pytest

import sbcgame
from standing import probes
from standing.labelled import random_labelled_game
from standing.oracle import Oracle

pytestmark = pytest.mark.filterwarnings("ignore:.*float", "ignore:the search is slow")

# These make coalitions without labels, or read the values of a network.
NOT_FOR_LABELS = {"needs-a-friend", "helpers", "looks-ahead", "no-merger", "no-expulsion", "swap"}


def assert_as_the_plain_loop(game, concept):
    oracle = Oracle(game, concept)
    where = game.to_python()
    place = {partition: at for at, partition in enumerate(sbcgame.partitions(game))}
    stable = sorted(oracle.stable, key=place.get)
    assert list(sbcgame.equilibria(copy.copy(game), concept)) == stable, where
    if stable:
        for goal in ("best", "worst"):
            first = next(each for each in stable if oracle.welfare(each) == oracle.extreme(goal))
            found = getattr(sbcgame, goal)(copy.copy(game), concept)
            assert (found.partition, found.proven) == (first, True), f"{goal} in {where}"
    elif oracle.allowed:
        with pytest.raises(sbcgame.NoEquilibrium):
            sbcgame.worst(copy.copy(game), concept)
    if oracle.allowed:
        found = sbcgame.optimum(copy.copy(game))
        assert found.proven and oracle.welfare(found.partition) == oracle.extreme("optimum"), where
        assert found.partition == sbcgame.optimum(copy.copy(game), shortcuts=False).partition, where


@pytest.mark.parametrize("by_load", [True, False])
def test_the_searches_agree_on_nash(by_load, trial, monkeypatch):
    probes.force_searches_with_labels(monkeypatch)
    watch = probes.watch_searches_by_loads if by_load else probes.watch_extremes_in_batches
    runs = watch(monkeypatch)
    count = 200 if trial.everything else 12
    rng = random.Random(trial.seed)
    for _ in range(count):
        players = rng.choice([2, 4, 5, 6] if trial.everything else [3, 4, 5])
        assert_as_the_plain_loop(random_labelled_game(players, rng, by_load), "nash")
    assert len(runs) >= count


@pytest.mark.parametrize("concept", ["contractual", "joint-majority", "strong-nash", "core"])
def test_the_searches_agree_on_other_bundled_concepts(concept, trial, monkeypatch):
    probes.force_searches_with_labels(monkeypatch)
    probes.read_each_concept_once(monkeypatch)
    runs = probes.watch_extremes_in_batches(monkeypatch)
    count = 60 if trial.everything else 4
    rng = random.Random(f"{trial.seed} {concept}")
    for _ in range(count):
        assert_as_the_plain_loop(random_labelled_game(4, rng), concept)
    assert len(runs) >= count


def test_the_searches_agree_on_the_concepts_of_users(trial, monkeypatch):
    probes.force_searches_with_labels(monkeypatch)
    probes.read_each_concept_once(monkeypatch)
    listings = probes.watch_listings_in_batches(monkeypatch)

    def hold(entry, rng):
        listings.clear()
        for _ in range(3):
            assert_as_the_plain_loop(random_labelled_game(4, rng), entry.concept)
        trial.count("tried", entry)
        trial.count("listed in batches", entry, listings)

    def suits(entry):
        return "additive" in entry.models and not (entry.payoff or entry.welfare or entry.such_that)

    trial.run(hold, slice_of=2, suits=lambda entry: suits(entry) and entry.name not in NOT_FOR_LABELS)
    trial.conclude({"tried": (2, 40), "listed in batches": (0, 10)})
