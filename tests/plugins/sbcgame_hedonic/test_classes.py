import random
from itertools import combinations, product

import networkx
import pytest

import sbcgame
from sbcgame.translation.space import Space
from sbcgame_hedonic import classes

GRAPHS = {
    classes.tree: networkx.is_tree,
    classes.forest: networkx.is_forest,
    classes.connected: networkx.is_connected,
    classes.bipartite: networkx.is_bipartite,
}


@pytest.mark.parametrize("players", [1, 2, 5, 8, 33, 90])
def test_the_classes_of_graphs_agree_with_networkx(players):
    rng = random.Random(players)
    for _ in range(40 if players < 10 else 12):
        graph = networkx.empty_graph(players)
        order = rng.sample(range(players), players)
        graph.add_edges_from((order[p], rng.choice(order[max(0, p - 2) : p])) for p in range(1, players))
        for _ in range(rng.randrange(3) * (players > 1)):
            graph.add_edge(*rng.sample(order, 2))
            graph.remove_edges_from(rng.sample(list(graph.edges), rng.randrange(2)))
        values = [[-2 * (i < j and graph.has_edge(i, j)) for j in range(players)] for i in range(players)]
        for game in (
            sbcgame.new_game("additive", values=values),
            sbcgame.new_game("connected", values=[[1] * players] * players, graph=graph),
        ):
            assert [own(game) for own in GRAPHS] == [theirs(graph) for theirs in GRAPHS.values()]


@pytest.mark.parametrize("own", GRAPHS, ids=lambda each: each.name)
def test_a_class_of_graphs_has_a_small_and_true_formula(own):
    space = Space(sbcgame.symbolic_games("friend-oriented", 4, symmetric=1, such_that=own), 4, 0, {})
    for point in product((0, 1), repeat=6):
        graph = networkx.empty_graph(4)
        graph.add_edges_from(
            pair for pair, linked in zip(combinations(range(4), 2), point, strict=True) if linked
        )
        assert space.satisfies(point) == GRAPHS[own](graph)
    large = Space(sbcgame.symbolic_games("friend-oriented", 8, symmetric=1, such_that=own), 8, 0, {})
    assert len(large.logic.beneath(large.solver.assumed)) < 4 * 8**3


def test_single_peaked_utilities_have_no_valley():
    for row in product(range(3), repeat=4):
        valley = any(a > b < c for a, b, c in combinations(row, 3))
        game = sbcgame.new_game("anonymous", utilities=[[0, 1, 2, 3]] * 3 + [row])
        assert classes.single_peaked(game) != valley


@pytest.mark.parametrize(
    ("model", "strict", "tied"),
    [
        ("anonymous", {"utilities": "0,1;0,-1"}, {"utilities": "0,1;0,0"}),
        ("additive", {"values": "0,1,2;1,0,2;1,2,0"}, {"values": "0,1,2;1,0,2;1,-1,0"}),
        ("roommates", {"preferences": "A: B>C; B: A; C:"}, {"preferences": "A: B=C; B: A; C:"}),
        ("ranked", {"preferences": "0,1>0; 1; 2"}, {"preferences": "0,1=0; 1; 2"}),
    ],
)
def test_strict_preferences(model, strict, tied):
    assert classes.strict(sbcgame.new_game(model, **strict))
    assert not classes.strict(sbcgame.new_game(model, **tied))


def test_a_proof_without_ties_has_every_strict_list_and_no_other():
    space = Space(sbcgame.symbolic_games("roommates", 3, ties=0), 3, 0, {})
    ranks = [r for r in product(range(-3, 3), repeat=3) if len({0, *r}) == max(0, *r) - min(0, *r) + 1]
    points = filter(space.satisfies, ([*own, *[-1] * 6] for own in ranks))
    assert {space.game_at(point).preferences[0] for point in points} == {
        *[(), (1,), (2,), (1, 2), (2, 1)],
        *[(0, 1), (0, 2), (0, 1, 2), (0, 2, 1), (1, 0, 2), (2, 0, 1)],
    }
    found = sbcgame.search("no-equilibrium", "core", sbcgame.symbolic_games("roommates", 3, ties=0))
    assert all(type(partner) is int for choices in found.game.preferences for partner in choices)
