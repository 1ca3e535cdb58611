import random
from itertools import pairwise

import networkx
import pytest

import sbcgame
from sbcgame.analysis.improving.restarts import (
    better_partitions,
    first_equilibrium,
    other_equilibria,
    plain_equilibria,
    settled_from,
)
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.analysis.question import Question
from sbcgame.heuristics import good_partitions
from toys import sbc

RNG = random.Random(0)
VALUES = [[RNG.randint(-3, 3) * (i != j) for j in range(6)] for i in range(6)]
GAMES = [
    sbcgame.new_game("additive", values=VALUES),
    sbcgame.new_game("fractional", values=VALUES, min_members=2, max_members=2),
    sbcgame.new_game("additive", values=VALUES, max_coalitions=2, welfare="lexicographic"),
    sbcgame.new_game("sbp", sizes=[3, 3, 2, 2, 2, 2], volume=7),
    sbcgame.new_game("ordinal", sizes=[3, 3, 2, 2, 1, 1], volume=4, prizes=[3, 2, 1]),
]


@pytest.mark.parametrize("game", GAMES, ids=range(len(GAMES)))
def test_good_partitions_are_allowed_and_improve_up_to_the_optimum(game):
    found = list(good_partitions(game, rounds=6))
    welfares = list(map(game.welfare_value, found))
    assert not any(map(game.forbidden, found))
    assert all(game.welfare_function.prefers(later, earlier) for earlier, later in pairwise(welfares))
    assert game.welfare(found[-1]) == sbcgame.optimum(game).welfare


@pytest.mark.parametrize("game", GAMES, ids=range(len(GAMES)))
def test_restarts_offer_only_equilibria(game):
    question = Question.about(game, "contractual", shortcuts=False)
    found = list(other_equilibria(WelfareIncumbent.of(game, "worst", question.concept, False), question, 4))
    assert found
    assert all(sbcgame.check(game, partition, "contractual") for partition in found)


def test_the_heuristics_alone_solve_the_florentine_families():
    game = sbcgame.new_game("fractional", values=networkx.florentine_families_graph())
    incumbent = WelfareIncumbent.of(game, "optimum", None, shortcuts=False)
    incumbent.take(better_partitions(incumbent, 4))
    assert (incumbent.value, incumbent.bound) == (8, None)


def test_local_search_crosses_the_plateaus_of_covering():
    game = sbc(random.Random(0).sample(range(10, 70), 24), 100, payoff="equal")
    found = list(good_partitions(game, rounds=0))
    assert game.welfare(found[0]) < game.welfare(found[-1]) == sbcgame.optimum(game).welfare


def test_the_best_equilibrium_is_bounded_by_the_optimum():
    game = sbc([10 + 7 * k % 61 for k in range(40)], 100, payoff="equal")
    assert sbcgame.best(game, "fne1").bound == sbcgame.optimum(game).welfare


def test_a_constrained_optimum_is_bounded_by_the_free_one():
    sizes = [10 + 7 * k % 61 for k in range(40)]
    assert sbcgame.optimum(sbc(sizes, 100, max_members=30)).bound == sbcgame.optimum(sbc(sizes, 100)).welfare


def test_declarations_bound_a_game_of_any_size():
    game = sbcgame.new_game("anonymous", utilities=[[1, *[5] * 38, 9]] * 40, welfare="egalitarian")
    assert sbcgame.optimum(game, shortcuts=False).bound == 9
    assert sbcgame.worst(game, "individually-rational", shortcuts=False, time_limit=60).bound == 1


def test_check_takes_a_time_limit():
    game = sbc(range(1, 41), 820, payoff="equal")
    with pytest.raises(sbcgame.OutOfTime):
        sbcgame.check(game, [game.players], "core", time_limit=0.01)
    assert sbcgame.check(game, [game.players], "nash", time_limit=60)


def symmetric_values(players):
    rng = random.Random(players)
    upper = [[rng.randint(-5, 6) for _ in range(players)] for _ in range(players)]
    return [[upper[min(i, j)][max(i, j)] * (i != j) for j in range(players)] for i in range(players)]


def test_the_lowest_payoff_is_raised_though_no_single_step_raises_it():
    game = sbcgame.new_game("additive", values=symmetric_values(30), welfare="egalitarian")
    incumbent = WelfareIncumbent.of(game, "optimum", None, shortcuts=False)
    incumbent.take(better_partitions(incumbent, 0))
    assert incumbent.value > 0


@pytest.mark.parametrize("players", [12, 42])
def test_a_paused_run_goes_on_where_it_stood(players):
    game = sbcgame.new_game("enemy-oriented", values=networkx.cycle_graph(players))
    question = Question.about(game, "nash", shortcuts=False)
    with sbcgame.clock.limit(60):
        turns = (list(settled_from(question, None, share=0)) for _ in range(2 * players))
        assert next(turns) == []
        (found,) = next(filter(None, turns))
    assert sbcgame.check(game, found, "nash")


def test_the_first_equilibrium_may_come_from_an_unfinished_run():
    @sbcgame.concept("pairs-at-most")
    def pairs_at_most(game, partition):
        if max(map(len, partition)) > 2:
            yield "a coalition is too large"
            return
        yield from (move for move in sbcgame.unilateral_moves(game, partition) if move.benefits(move.movers))

    game = sbcgame.new_game("enemy-oriented", values=networkx.cycle_graph(10))
    question, stuck = Question.about(game, pairs_at_most, shortcuts=False), game.partition([game.players])
    assert list(first_equilibrium(question, stuck)) == []
    with sbcgame.clock.limit(60):
        assert list(settled_from(question, None, share=0)) == []
    (found,) = first_equilibrium(question, stuck)
    assert sbcgame.check(game, found, pairs_at_most)


def test_the_plainest_partitions_are_offered_only_if_stable():
    game = sbcgame.new_game("enemy-oriented", values=networkx.complete_graph(4))
    assert list(plain_equilibria(Question.about(game, "nash", shortcuts=False))) == [
        game.partition("0,1,2,3")
    ]
