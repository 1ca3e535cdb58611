"""Sweeps, bounded proofs and theorems, against a plain loop over games. They may refuse, but never differ."""

from itertools import permutations

import pytest

import sbcgame
from standing import probes
from standing.entry import ANY_MODEL
from standing.games import SMALL_FAMILIES, is_in_class, model_named, random_game, small_games
from standing.oracle import Oracle, counterexample, is_stable, worst_price

# Some entries compute in floats, and are told so.
pytestmark = pytest.mark.filterwarnings("ignore:.*float")

SMALL_CONSTRAINTS = [
    {},
    {},
    {},
    {"max_members": 2},
    {"min_members": 2},
    {"min_members": 2, "remainder": "free"},
]
PROVED_PLAYERS = 3
# Only a guard against a solver that does not end: what is settled by then is still tested.
TIME_LIMIT = 60


@pytest.fixture(autouse=True)
def quick_proofs(monkeypatch):
    probes.check_few_paths(monkeypatch)


def family_options(entry, constraints):
    options = {"payoff": entry.payoff, "welfare": entry.welfare} | constraints
    if entry.such_that is not None:
        options["such_that"] = entry.such_that
    return options


def assert_confirmed(entry, found, premise, conclusion):
    assert is_in_class(entry, found.game), found
    assert not found.game.forbidden(found.partition), found
    assert is_stable(found.game, found.partition, premise), found
    assert not is_stable(found.game, found.partition, conclusion), found


def assert_game_lacks_an_equilibrium(entry, game):
    oracle = Oracle(game, entry.concept)
    assert is_in_class(entry, game) and oracle.allowed and not oracle.stable, game.to_python()


def assert_price_is_reached(entry, found, goal):
    assert is_in_class(entry, found.game), found
    assert Oracle(found.game, entry.concept).price(goal) == found.value, found


def test_sweeps_agree_with_all_games_in_all_orders(trial):
    def hold(entry, rng):
        model = rng.choice(entry.models)
        constraints = rng.choice(SMALL_CONSTRAINTS)
        family = sbcgame.all_games(
            model_named(model), **SMALL_FAMILIES[model], **family_options(entry, constraints)
        )
        games = list(small_games(entry, model, constraints))
        oracles = [Oracle(game, entry.concept) for game in games]

        def must_be_complete(result):
            return not (entry.reads_order and "assum" in result.domain)

        graph = sbcgame.compare([entry.concept, entry.rival], family)
        for premise, conclusion in permutations([entry.concept, entry.rival]):
            if found := graph.counterexample(premise, conclusion):
                assert_confirmed(entry, found, premise, conclusion)
                trial.count("refuted an implication", entry)
            elif must_be_complete(graph):
                assert not [game for game in games if counterexample(game, premise, conclusion)], graph
        found = sbcgame.search("no-equilibrium", entry.concept, family)
        if found:
            assert_game_lacks_an_equilibrium(entry, found.game)
            trial.count("found a game without an equilibrium", entry)
        elif must_be_complete(found):
            assert all(oracle.stable or not oracle.allowed for oracle in oracles), found
        for goal in ("anarchy", "stability"):
            found = sbcgame.search(goal, entry.concept, family)
            if found:
                assert_price_is_reached(entry, found, goal)
                trial.count("found a price other than 1", entry, found.value != 1)
            if must_be_complete(found):
                assert found.value == worst_price(oracles, goal), found
        # Paths are dear, so they are tried where an order is most likely to matter.
        if constraints or entry.such_that or not probes.concept_object(entry.concept).anonymous:
            found = sbcgame.search("longest-path", entry.concept, family)
            as_listed = sbcgame.search("longest-path", entry.concept, games, shortcuts=False)
            assert found.value == as_listed.value or not must_be_complete(found), found
        trial.count("left games out", entry, graph.games < len(games))

    trial.run(hold, slice_of=3)
    trial.conclude(
        {
            "left games out": (2, 90),
            "refuted an implication": (1, 30),
            "found a price other than 1": (1, 30),
            "found a game without an equilibrium": (1, 10),
        }
    )


def games_of_the_proof(entry, model, constraints, rng):
    """Small and random games, all of which the proof covers."""
    drawn = [random_game(entry, model, PROVED_PLAYERS, rng, constraints) for _ in range(10)]
    games = [*small_games(entry, model, constraints), *drawn]
    return [game for game in games if is_in_class(entry, game)]


def symbolic_games(entry, model, constraints):
    return sbcgame.symbolic_games(model_named(model), PROVED_PLAYERS, **family_options(entry, constraints))


def test_bounded_proofs_have_no_counterexample(trial, no_theorems):
    def hold(entry, rng):
        model = rng.choice(entry.models)
        constraints = rng.choice(SMALL_CONSTRAINTS)
        symbolic = symbolic_games(entry, model, constraints)
        try:
            graph = sbcgame.compare([entry.concept, entry.rival], symbolic, time_limit=TIME_LIMIT)
            existence = sbcgame.search("no-equilibrium", entry.concept, symbolic, time_limit=TIME_LIMIT)
        except sbcgame.NotProvable:
            trial.count("refused", entry)
            return
        games = games_of_the_proof(entry, model, constraints, rng)
        for premise, conclusion in permutations([entry.concept, entry.rival]):
            if found := graph.counterexample(premise, conclusion):
                assert_confirmed(entry, found, premise, conclusion)
                trial.count("refuted an implication", entry)
            reach = graph.proved_up_to(premise, conclusion)
            for game in games:
                if game.player_count <= reach:
                    assert not counterexample(game, premise, conclusion), (graph, game.to_python())
            trial.count("proved an implication", entry, reach == PROVED_PLAYERS)
        if existence:
            assert_game_lacks_an_equilibrium(entry, existence.game)
        for game in games:
            if game.player_count <= existence.proved_up_to:
                oracle = Oracle(game, entry.concept)
                assert oracle.stable or not oracle.allowed, (existence, game.to_python())
        trial.count("proved existence", entry, existence.proved_up_to == PROVED_PLAYERS)

    trial.run(hold, slice_of=2)
    trial.conclude(
        {"proved an implication": (1, 60), "refuted an implication": (1, 30), "proved existence": (1, 50)}
    )


def test_proved_prices_are_the_worst(trial):
    def hold(entry, rng):
        model = rng.choice([model for model in entry.models if model in ("sbc", "sbp")])
        try:
            found = sbcgame.search(
                "anarchy", entry.concept, symbolic_games(entry, model, {}), time_limit=TIME_LIMIT
            )
        except sbcgame.NotProvable:
            trial.count("refused", entry)
            return
        if found:
            assert_price_is_reached(entry, found, "anarchy")
        games = [
            game
            for game in games_of_the_proof(entry, model, {}, rng)
            if game.player_count <= found.proved_up_to
        ]
        if found and games:
            oracles = [Oracle(game, entry.concept) for game in [found.game, *games]]
            assert worst_price(oracles, "anarchy") == found.value, found
            trial.count("proved", entry)

    # In these two models the usual welfare counts bins, so that there is a worst game.
    trial.run(hold, slice_of=1, suits=lambda entry: entry.welfare is None and "sbc" in entry.models)
    trial.conclude({"proved": (1, 50)})


def test_theorems_have_no_counterexample_in_larger_games(trial):
    def hold(entry, rng):
        model = "additive" if "additive" in entry.models else entry.models[0]
        concepts = [entry.concept, entry.rival]
        try:
            graph = sbcgame.compare(concepts, symbolic_games(entry, model, {}), time_limit=TIME_LIMIT)
        except sbcgame.NotProvable:
            trial.count("refused", entry)
            return
        for premise, conclusion in permutations(concepts):
            if graph.proved_for_all(premise, conclusion):
                # Its own check ends at three players. Votes need more, and ties, to come out differently.
                for players, count in [(4, 30), (5, 4)]:
                    for _ in range(count):
                        game = random_game(entry, model, players, rng, {}, rng.choice(["ties", None]))
                        assert not counterexample(game, premise, conclusion), (graph, game.to_python())
                trial.count("stated a theorem", entry)

    def is_about_a_concept(entry):
        return entry.welfare is None and entry.such_that is None and entry.models[0] in ANY_MODEL

    trial.run(hold, slice_of=1, suits=is_about_a_concept)
    trial.conclude({"stated a theorem": (1, 30)})
