import random
from collections import Counter
from functools import partial
from itertools import groupby, islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from sbcgame.analysis import random_move
from sbcgame.analysis.question import Question
from sbcgame.moves.random_order import RandomOrder


def network(count, seed=0):
    rng = random.Random(seed)
    values = [[rng.randint(-3, 3) * (i != j) for j in range(count)] for i in range(count)]
    return sbcgame.new_game("additive", values=values)


@settings(max_examples=40)
@given(st.lists(st.integers(0, 2), min_size=1, max_size=6), st.booleans(), st.booleans())
def test_a_random_order_gives_each_move_once(homes, one, other):
    game = network(len(homes))
    partition = game.partition([[p for p in game.players if homes[p] == home] for home in set(homes)])
    for moves in (
        partial(sbcgame.unilateral_moves, alone=one),
        partial(sbcgame.migrations, groups=one, firing=other),
        partial(sbcgame.migrations, into=[(), partition.coalitions[0]], groups=one, firing=other),
    ):
        with (order := RandomOrder(partition, random.Random(0))).open():
            shuffled = Counter((move.movers, move.formed) for move in moves(game, partition))
        assert order.entered
        assert shuffled == Counter((move.movers, move.formed) for move in moves(game, partition))


def gainful(game, partition):
    return (move for move in sbcgame.unilateral_moves(game, partition) if move.benefits(move.movers))


def only_the_first(game, partition):
    return islice(gainful(game, partition), 1)


def first_of_each_player(game, partition):
    return (next(own) for _, own in groupby(gainful(game, partition), lambda move: move.movers))


def two_kinds(game, partition):
    yield from gainful(game, partition)
    yield sbcgame.Deviation(game, partition, [0, 1, 2], [[0, 1, 2]])


@pytest.mark.parametrize("definition", [gainful, only_the_first, first_of_each_player, two_kinds])
def test_the_moves_drawn_are_those_of_the_definition(definition, monkeypatch):
    monkeypatch.setattr(random_move, "_LISTED_PLAYERS", 0)
    monkeypatch.setattr(random_move, "_LISTED_PLAYERS_WITH_A_SHORTCUT", 0)
    game, concept = network(5), sbcgame.concept("mine")(definition)
    drawn = Counter(
        sbcgame.dynamics(game, concept, order="random", seed=seed, max_steps=1)[0].deviation
        for seed in range(200)
    )
    assert drawn.keys() == set(definition(game, game.initial_partition()))
    assert max(drawn.values()) < 3 * min(drawn.values())


def test_a_large_game_is_not_listed():
    game = network(60)
    question = Question.about(game, "nash", shortcuts=False)
    move = random_move.drawn_move(question, game.initial_partition(), random.Random(0))
    assert move.benefits(move.movers)


def test_a_seed_picks_from_the_list_in_a_small_game():
    game, rng = network(20), random.Random(7)
    run = sbcgame.dynamics(game, "nash", order="random", seed=7, max_steps=5)
    listed = [rng.choice(list(gainful(game, before))) for before in run.partitions[:5]]
    assert [step.deviation for step in run] == listed
