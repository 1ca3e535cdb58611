"""The methods for one game, against a plain loop over all partitions. They may refuse, but never differ."""

import copy
from collections import Counter

import pytest

import sbcgame
from sbcgame.exact import from_sympy
from standing import probes
from standing.entry import NETWORKS, SHARING
from standing.games import CONSTRAINTS, random_game
from standing.oracle import Oracle

# Some entries compute in floats, or are beyond the engine, and are told so.
pytestmark = pytest.mark.filterwarnings("ignore:.*float", "ignore:the search is slow")

WITH_LOCAL_PAYOFFS = (*NETWORKS, *SHARING)
SHORT_NUMBERS = ["ties", "few kinds", "fractions"]
# The definition tries all other partitions for each one, which limits the number of players.
SLOW_TO_CHECK = {"two-move-at-once", "joint-move-with-consent", "two-gain-and-nobody-loses", "popular"}


def models_among(entry, models):
    return [model for model in entry.models if model in models]


def is_about_one_game(entry):
    return entry.such_that is None


def asked(oracle):
    """The oracle's game without what it remembers, so that each question is answered from the start."""
    return copy.copy(oracle.game)


def assert_equilibria(oracle, concept):
    """Also says whether they came in the same order with and without shortcuts."""
    game = oracle.game
    plain = list(sbcgame.equilibria(asked(oracle), concept, shortcuts=False))
    default = list(sbcgame.equilibria(asked(oracle), concept))
    assert Counter(plain) == Counter(oracle.stable), game.to_python()
    assert Counter(default) == Counter(oracle.stable), game.to_python()
    return default == plain or probes.is_listed_by_a_shortcut(game, concept)


def assert_extreme(oracle, concept, goal, **options):
    expected = oracle.extreme(goal)
    where = f"{goal} {options} in {oracle.game.to_python()}"
    try:
        if goal == "optimum":
            found = sbcgame.optimum(asked(oracle), **options)
        else:
            found = getattr(sbcgame, goal)(asked(oracle), concept, **options)
    except sbcgame.NoEquilibrium:
        assert not oracle.stable, where
        return
    except sbcgame.InputError:
        if oracle.allowed:
            raise
        return
    assert found.proven, where
    assert found.partition in (oracle.allowed if goal == "optimum" else oracle.stable), where
    assert oracle.welfare(found.partition) == expected, where
    assert from_sympy(found.welfare) == from_sympy(found.bound) == expected, where


def assert_extremes(oracle, concept, **options):
    for goal in ("optimum", "best", "worst"):
        assert_extreme(oracle, concept, goal, **options)


def assert_solve(oracle, concept):
    try:
        found = sbcgame.solve(asked(oracle), concept)
    except sbcgame.NoEquilibrium:
        assert not oracle.stable, oracle.game.to_python()
    else:
        assert found in oracle.stable, oracle.game.to_python()


def assert_all_questions(oracle, concept):
    same_order = assert_equilibria(oracle, concept)
    assert_extremes(oracle, concept)
    assert_solve(oracle, concept)
    assert same_order, f"another order in {oracle.game.to_python()}"


def test_the_public_questions_agree_in_every_model(trial):
    def hold(entry, rng):
        for model in entry.models:
            players = 4 if entry.name in SLOW_TO_CHECK else rng.choice([4, 5])
            oracle = Oracle(random_game(entry, model, players, rng), entry.concept)
            assert_all_questions(oracle, entry.concept)
            assert_extremes(oracle, entry.concept, shortcuts=False)
            game = asked(oracle)
            assert [p for p in oracle.allowed if sbcgame.check(game, p, entry.concept)] == oracle.stable
            trial.count("some partitions are stable, and some are not", entry, oracle.tells_partitions_apart)
            trial.count("a game has no equilibrium", entry, oracle.allowed and not oracle.stable)

    trial.run(hold, slice_of=5, suits=is_about_one_game)
    trial.conclude(
        {"some partitions are stable, and some are not": (3, 95), "a game has no equilibrium": (0, 12)}
    )


def suits_a_larger_game(entry):
    return (
        is_about_one_game(entry)
        and entry.name not in SLOW_TO_CHECK
        and models_among(entry, WITH_LOCAL_PAYOFFS)
    )


def test_branch_and_bound_agrees(trial, monkeypatch):
    runs = probes.watch_branch_and_bound(monkeypatch)

    def hold(entry, rng):
        model = rng.choice(models_among(entry, WITH_LOCAL_PAYOFFS))
        oracle = Oracle(random_game(entry, model, 7, rng), entry.concept)
        assert_extreme(oracle, entry.concept, "optimum", shortcuts=False)
        runs.clear()
        assert_extreme(oracle, entry.concept, "best", shortcuts=False)
        assert_extreme(oracle, entry.concept, "worst", shortcuts=False)
        trial.count("searched", entry, runs)
        trial.count(
            "had a choice of welfares", entry, runs and oracle.extreme("best") != oracle.extreme("worst")
        )

    trial.run(hold, slice_of=3, suits=suits_a_larger_game)
    trial.conclude({"searched": (2, 85), "had a choice of welfares": (1, 50)})


def test_the_engine_agrees(trial, monkeypatch):
    probes.force_engine(monkeypatch)
    probes.check_few_paths(monkeypatch)
    listings = probes.watch_engine_listings(monkeypatch)
    extremes = probes.watch_engine_extremes(monkeypatch)
    compiled = probes.watch_compiled_tests(monkeypatch)

    def hold(entry, rng):
        # A concept is compiled once for a model and its constraints, so further such games come cheap.
        constraints = rng.choice(CONSTRAINTS)
        model = rng.choice(models_among(entry, WITH_LOCAL_PAYOFFS))
        for calls in (listings, extremes, compiled):
            calls.clear()
        for style in (rng.choice(SHORT_NUMBERS), "long"):
            oracle = Oracle(random_game(entry, model, 6, rng, constraints, style), entry.concept)
            assert_all_questions(oracle, entry.concept)
        trial.count("listed", entry, listings)
        trial.count("sought an extreme", entry, extremes)
        trial.count("compiled", entry, compiled)

    trial.run(hold, slice_of=3, suits=suits_a_larger_game)
    trial.conclude({"listed": (1, 70), "sought an extreme": (1, 70), "compiled": (1, 65)})


def suits_a_network(entry):
    return suits_a_larger_game(entry) and entry.welfare is None and models_among(entry, NETWORKS)


def test_the_vote_solver_agrees(trial):
    def hold(entry, rng):
        model = rng.choice(models_among(entry, NETWORKS))
        game = random_game(entry, model, 6, rng, rng.choice([{}, {"max_members": 3}]))
        answers = {goal: probes.by_vote_solver(game, entry.concept, goal) for goal in ("best", "worst")}
        if NotImplemented in answers.values():
            trial.count("refused", entry)
            return
        oracle = Oracle(game, entry.concept)
        for goal, (partition, welfare) in answers.items():
            assert welfare == oracle.extreme(goal), f"{goal} in {game.to_python()}"
            assert partition is None or partition in oracle.stable, game.to_python()
        trial.count("solved", entry)

    trial.run(hold, slice_of=4, suits=suits_a_network)
    trial.conclude({"solved": (1, 12)})
