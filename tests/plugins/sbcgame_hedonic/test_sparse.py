import copy
import json
import operator
import pickle
import random
import tracemalloc
from fractions import Fraction

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sbcgame
from edge_lists import from_edges
from sbcgame_hedonic.sparse import MOST_IN_FULL, SparseRow, first_twins, is_sparse, nonzero

ROWS = st.lists(st.sampled_from([0, 0, 1, -2, 10**30]), min_size=1, max_size=4).map(tuple)
MODELS = ["additive", "fractional", "modified-fractional", "friend-oriented", "enemy-oriented", "connected"]


def sparse(row):
    return SparseRow(len(row), nonzero(row))


@given(ROWS, ROWS)
def test_a_sparse_row_is_the_tuple_of_its_entries(row, other):
    uses = [len, hash, repr, list, tuple, sum, sorted, json.dumps, copy.deepcopy]
    uses += [lambda r: r[-1], lambda r: r[1:], lambda r: r[np.int64(0)], lambda r: list(reversed(r))]
    uses += [lambda r: (0 in r, r.count(0), r.index(row[-1]), 2 * r, r * 2), lambda r: np.array(r).tolist()]
    for use in [*uses, lambda r: pickle.loads(pickle.dumps(r))]:
        assert use(sparse(row)) == use(row)
    for both in (operator.eq, operator.ne, operator.lt, operator.ge, operator.add):
        for one, two in ((sparse(row), other), (row, sparse(other)), (sparse(row), sparse(other))):
            assert both(one, two) == both(row, other)
    with pytest.raises(IndexError):
        sparse(row)[len(row)]


@pytest.mark.parametrize("model", MODELS)
def test_a_large_network_is_the_game_of_its_full_matrix(model):
    rng, count = random.Random(1), MOST_IN_FULL + 1
    edges = {(rng.randrange(30), rng.randrange(30)): rng.choice([2, -1, Fraction(1, 3)]) for _ in range(300)}
    game = sbcgame.new_game(model, values=from_edges(count, edges))
    full = sbcgame.new_game(model, values=game.values)
    object.__setattr__(full, "values", tuple(map(tuple, game.values)))
    assert is_sparse(game.values) and not is_sparse(full.values)
    assert (game, hash(game), repr(game)) == (full, hash(full), repr(full))
    for size in (1, 2, 9, 35):
        coalition = tuple(sorted(rng.sample(range(40), size)))
        assert game.coalition_values(coalition) == full.coalition_values(coalition)
    order = rng.sample(range(count), count)
    assert game.renamed(order) == full.renamed(order)


def test_a_graph_of_thousands_needs_no_table():
    graph = networkx.path_graph(3000)
    tracemalloc.start()
    game = sbcgame.new_game("friend-oriented", values=graph)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert game.values[7][6:9] == (1, 0, 1) and peak < 3000**2


@given(st.lists(st.integers(0, 2), min_size=1, max_size=6), st.randoms(use_true_random=True))
def test_twins_are_found_from_the_edges(kinds, rng):
    table = [[rng.choice([0, 0, 1, 2]) for _ in range(4)] for _ in range(3)]
    values = [[table[a][3 if i == j else b] for j, b in enumerate(kinds)] for i, a in enumerate(kinds)]
    values[0][-1] += rng.randrange(2)
    game = sbcgame.new_game("additive", values=values)
    assert first_twins(list(map(nonzero, values)), [0] * len(kinds)) == list(map(game.kind, game.players))
    lists = [{other: value for other, value in enumerate(row) if value} for row in values]
    rooms = sbcgame.new_game("roommates", preferences=lists)
    assert all(rooms.interchangeable(*pair) for pair in enumerate(rooms._kinds_by_edges()))


@pytest.mark.parametrize("model", ["additive", "friend-oriented"])
def test_a_large_network_is_saved_by_its_edges(model, tmp_path):
    game = sbcgame.new_game(model, values=from_edges(1000, {(0, 999): "1/3", (5, 4): 10**20}))
    sbcgame.save(game, file := tmp_path / "game.json")
    assert sbcgame.load(file) == game and file.stat().st_size < 20_000
    with pytest.raises(sbcgame.InputError, match="entry 1: its keys"):
        sbcgame.new_game(model, values=[{1: 1}, {2: 1}])
