"""What grows only with the edges of a network, held against the definitions."""

import random
from fractions import Fraction
from itertools import permutations

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from edge_lists import from_edges
from sbcgame_hedonic.pairwise import shortcuts
from sbcgame_hedonic.pairwise.cycle_bound import cycle_bounds
from sbcgame_hedonic.pairwise.heuristics.hill_climbing import Climber, Graph, Scoring
from sbcgame_hedonic.pairwise.heuristics.local_search import good_partitions
from sbcgame_hedonic.pairwise.network import grouped
from sbcgame_hedonic.sparse import MOST_IN_FULL

MODELS = ["additive", "fractional", "modified-fractional", "friend-oriented", "enemy-oriented"]
WEIGHTS = [[1], [1, 1, -1], [5, -3, Fraction(2, 3)], [10**20, 10**20 + 1, -(10**20)]]


def drawn(model, count, seed, weights, most=None, symmetric=False):
    rng, edges = random.Random(seed), {}
    for _ in range(rng.randint(count, 3 * count)):
        one, other = rng.randrange(count), rng.randrange(count)
        edges[one, other] = rng.choice(weights)
        edges |= {(other, one): edges[one, other]} if symmetric else {}
    return sbcgame.new_game(model, values=from_edges(count, edges), max_members=most)


def games(counts, models=MODELS):
    return st.builds(
        drawn,
        st.sampled_from(models),
        counts,
        st.integers(0, 10**6),
        st.sampled_from(WEIGHTS),
        st.sampled_from([None, None, 2, 3]),
        st.booleans(),
    )


@settings(max_examples=60)
@given(games(st.integers(1, 6)))
def test_the_network_pays_and_bounds_as_the_game_does(game):
    network = shortcuts._network(game)
    every = {p: game.welfare_value(p) * network.scale for p in sbcgame.partitions(game)}
    assert all(network.welfare(p.coalitions) == welfare for p, welfare in every.items())
    assert all((welfare - sum(network.own)) % network.step == 0 for welfare in every.values())
    bounds = [] if network.mean else [bound for _, bound in cycle_bounds(network)]
    assert min([*bounds, network.ceiling()]) >= max(every.values())
    paid = [game.payoff_values(partition) for partition in every]
    if network.most < game.player_count:
        return
    assert game.payoff_rule.ceilings(game) == [max(each[p] for each in paid) for p in game.players]


def test_a_long_cycle_with_one_foe_lowers_the_bound():
    ring = networkx.cycle_graph(1200)
    ring.edges[0, 1]["weight"] = -5
    found = sbcgame.optimum(sbcgame.new_game("additive", values=ring), 30)
    assert (found.welfare, found.proven) == (2 * 1198, True)


@settings(max_examples=30)
@given(games(st.integers(2, 30)), st.randoms(use_true_random=True))
def test_the_climber_keeps_its_books_through_merging_and_undoing(game, rng):
    network, count = shortcuts._network(game), game.player_count
    graph, scoring = Graph.of(network.bonds, [1] * count, network.own), Scoring.of(network)
    climber = Climber(graph, scoring, game.players)
    for _ in range(count):
        climber.move(rng.randrange(count), rng.randrange(count))
    climber.trail.clear()
    before = climber.score, climber.homes[:]
    assert Climber(graph.merged(climber.homes, count), scoring, game.players).score == climber.score
    climber.climb(game.players)
    assert before[0] <= climber.score == Climber(graph, scoring, climber.homes).score
    assert network.mean or climber.score == network.welfare(grouped(climber.homes))
    climber.undo()
    assert (climber.score, climber.homes) == before
    assert not any(game.forbidden(game.partition(found)) for found in good_partitions(network, 9))


def test_groups_merge_where_no_single_player_would_move():
    pairs = permutations(range(40), 2)
    values = from_edges(40, {(i, j): 99 if i // 4 == j // 4 else 1 for i, j in pairs})
    network = shortcuts._network(sbcgame.new_game("additive", values=values))
    assert [len(found) for found in good_partitions(network, 0)] == [10, 1]


@settings(max_examples=40)
@given(games(st.integers(13, 16)), st.sampled_from(["nash", "individual"]), st.integers(0, 99))
def test_the_check_names_the_definitions_first_move(game, concept, seed):
    rng, size = random.Random(seed), min(sbcgame.allowed_in(game).most, 1 + seed % 6)
    start = grouped(rng.sample([player // size for player in game.players], game.player_count))
    fast, plain = (sbcgame.dynamics(game, concept, start, max_steps=25, shortcuts=s) for s in (True, False))
    assert (fast.steps, fast.end) == (plain.steps, plain.end)
    if found := shortcuts.by_best_responses(shortcuts._network(game), concept == "individual", start):
        assert sbcgame.check(game, found, concept, shortcuts=False)


def test_a_large_symmetric_network_is_solved_and_checked_without_a_table():
    game = drawn("additive", 2000, 1, [3, 1, -2], symmetric=True)
    found = sbcgame.solve(game, "nash", time_limit=30)
    assert sbcgame.check(game, found, "nash")
    for player, row in enumerate(game.values):
        offers = {found.coalition_of(player)[0]: 0}
        for other in row.entries.keys() - {player}:
            home = found.coalition_of(other)[0]
            offers[home] = offers.get(home, 0) + row[other]
        assert offers[found.coalition_of(player)[0]] == max(0, *offers.values())
    assert not {"values", "links"} & vars(shortcuts.network_in(game)).keys()


@pytest.mark.parametrize("model", [*MODELS, "connected"])
def test_with_no_time_at_all_there_is_a_bound_and_the_better_plain_partition(model):
    game = sbcgame.new_game(model, values=networkx.path_graph(2 * MOST_IN_FULL + 1))
    found = sbcgame.optimum(game, 0)
    assert max(0, game.welfare([game.players])) == found.welfare <= found.bound


@settings(max_examples=15)
@given(games(st.integers(1, 6), ["connected"]), st.sampled_from(["value-sum", "value-mean", "partner-mean"]))
def test_the_offers_for_connected_games_are_allowed_and_true(plain, rule):
    graph = networkx.gnp_random_graph(plain.player_count, 0.5, seed=1)
    game = sbcgame.new_game("connected", **plain.parameters, graph=graph, payoff=rule)
    best = sbcgame.optimum(game, shortcuts=False).welfare
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(shortcuts.FEW_PLAYERS, "connected", 0)
        for found, bound in shortcuts.connected_optimum(game):
            assert game.welfare(found) <= best <= (best if bound is None else bound)


@given(st.sets(st.integers(0, 24), min_size=1))
def test_many_players_are_connected_as_networkx_says(members):
    graph = networkx.gnp_random_graph(25, 0.1, seed=2, directed=True)
    game = sbcgame.new_game("connected", values=graph)
    assert game.allows(tuple(sorted(members))) == networkx.is_weakly_connected(graph.subgraph(members))
