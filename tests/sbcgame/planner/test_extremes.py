import random

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from sbcgame import Partition, testing
from sbcgame.results import Outcome, Prices
from toys import EIGHT, chase, sbc

MIXED = st.one_of(
    testing.games("sbc", 6, max_volume=7),
    testing.games("sbc", 5, max_volume=7, welfare="egalitarian"),
    testing.games("sbp", 6),
    testing.games("fractional", 5),
)


def hedonic(players):
    rng = random.Random(0)
    values = [[rng.randint(-5, 5) * (i != j) for j in range(players)] for i in range(players)]
    return sbcgame.new_game("additive", values=values)


@settings(max_examples=80)
@given(MIXED)
def test_the_optimum_is_the_best_of_all_partitions(game):
    pick = min if game.welfare_function.cost else max
    outcome = sbcgame.optimum(game, shortcuts=False)
    assert outcome.welfare == outcome.bound == pick(map(game.welfare, sbcgame.partitions(game)))
    assert outcome.proven
    assert game.welfare(outcome.partition) == outcome.welfare


@settings(max_examples=60)
@given(testing.games_with_partitions("sbc", 7, max_volume=10), st.sampled_from(EIGHT))
def test_solve_by_the_definition_keeps_the_starts_welfare(placed, concept):
    game, start = placed
    found = sbcgame.solve(game, concept, start, shortcuts=False)
    assert sbcgame.check(game, found, concept)
    assert concept == "sne" or game.welfare(found) >= game.welfare(start)


def test_no_equilibrium_is_said_plainly():
    for analysis in (sbcgame.solve, sbcgame.best, sbcgame.worst):
        with pytest.raises(sbcgame.NoEquilibrium, match="no nash equilibrium exists"):
            analysis(chase(), "nash")
    prices = sbcgame.prices(chase(), "nash")
    assert (prices.anarchy, prices.stability, prices.exists, prices.proven) == (None, None, False, True)


def test_prices_come_with_their_partitions():
    game = sbc([2, 2, 2, 1, 1, 1], 3)
    prices = sbcgame.prices(game, "sne")
    assert (prices.anarchy, prices.stability) == (sympy.Rational(2, 3), 1)
    assert [game.welfare(o.partition) for o in (prices.worst, prices.best, prices.optimum)] == [2, 3, 3]
    assert sbcgame.prices(sbc([1, 2], 5), "ne").anarchy is None


def test_out_of_time_never_looks_like_none_exists(counted_clock):
    game = hedonic(40)
    with pytest.raises(sbcgame.OutOfTime):
        sbcgame.solve(game, "core", time_limit=0.05, shortcuts=False)
    prices = sbcgame.prices(game, "core", time_limit=0.1, shortcuts=False)
    assert (prices.exists, prices.proven, prices.optimum.proven) == (None, False, False)
    assert prices.row()[1:] == ["out of time", "out of time", "?", "?"]
    with pytest.raises(sbcgame.OutOfTime, match="the price of anarchy is unknown"):
        _ = prices.anarchy


@pytest.mark.parametrize(
    ("model", "top", "worst", "expected"),
    [
        ("sbc", (8, 10), (6, 4), "2/5..3/4"),
        ("sbc", (8, None), (6, None), "?..3/4"),
        ("sbc", (8, 10), (-2, -4), "-1/2..-1/5"),
        ("sbc", (0, 10), (0, 0), "?"),
        ("sbp", (10, 8), (12, 16), "6/5..2"),
        ("sbp", (10, 8), (9, None), "1..?"),
    ],
)
def test_unproven_prices_are_ranges(model, top, worst, expected):
    game = sbcgame.new_game(model, sizes=[1], volume=1)
    optimum, found = (
        Outcome(game, goal, None, Partition([[0]]), *sympy.S(pair))
        for goal, pair in (("optimum", top), ("worst", worst))
    )
    assert Prices("c", optimum, found, found, True).row()[3] == expected


def test_a_bound_that_is_passed_is_reported():
    @sbcgame.shortcut("optimum", model="sbc", payoff="equal")
    def boastful(game):
        yield [[0, 1], [2, 3]], 1

    with sbcgame.isolated_registry(boastful):
        with pytest.raises(sbcgame.PluginError, match="bounds the optimum by 1"):
            sbcgame.optimum(sbc([1] * 4, 2, payoff="equal"))
        assert sbcgame.optimum(sbc([1] * 4, 2, payoff="equal"), shortcuts=False).welfare == 2


@pytest.mark.parametrize(
    "options",
    [{"epsilon": 0}, {"epsilon": 1}, {"epsilon": "x"}, {"time_limit": -1}, {"time_limit": float("nan")}],
)
def test_bad_options_are_named(options):
    with pytest.raises(sbcgame.InputError, match=next(iter(options)).replace("_", " ")):
        sbcgame.best(sbc([1, 1], 2), "ne", **options)


def test_a_huge_game_is_not_worked_through_after_the_limit():
    paid = []

    @sbcgame.payoff_rule("counting")
    def counting(game, coalition):
        paid.append(coalition)
        return [0] * len(coalition)

    analysis = sbcgame.analyze(sbc([1] * 20_000, 2, payoff=counting), time_limit=0)
    assert (analysis.optimum, analysis["ne"].exists) == (None, None)
    assert len(paid) < 2000


@pytest.mark.parametrize("items", [60, 60_000])
def test_the_optimum_gives_a_partition_and_a_bound_even_with_no_time(items):
    sizes = [1 + 7 * k % 97 for k in range(items)]
    quick, full = sbcgame.optimum(sbc(sizes, 100), time_limit=0), sbcgame.optimum(sbc(sizes, 100))
    assert full.proven
    assert quick.welfare <= full.welfare <= quick.bound
