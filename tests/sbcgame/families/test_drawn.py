import statistics
from collections import Counter
from fractions import Fraction
from hashlib import sha256
from itertools import islice

import pytest

import sbcgame
from sbcgame import InputError
from sbcgame.families.bounds import has_own
from sbcgame.registry import current_registry


def entries(distribution, players=30, **options):
    (game,) = sbcgame.drawn_games("additive", players, distribution, examples=1, **options)
    return [value for i, row in enumerate(game.values) for j, value in enumerate(row) if i != j]


def test_the_seed_fixes_the_games_by_the_documented_recipe():
    games = list(sbcgame.drawn_games("sbc", 40, "uniform:1,256", volume=300, seed=7, examples=2))
    stream = sha256(b"7/40/1/0").digest() + sha256(b"7/40/1/1").digest()
    assert games[1].sizes == tuple(1 + byte for byte in stream[:40])
    assert entries("normal:0,1", 2) == [Fraction(881, 1000), Fraction(23, 100)]


def test_the_distributions():
    counts = Counter(entries("uniform:-1,1,1/2"))
    assert sorted(counts) == [Fraction(k, 2) for k in range(-2, 3)] and min(counts.values()) > 140
    normal = [float(value) for value in entries("normal:5,2")]
    assert (statistics.mean(normal), statistics.stdev(normal)) == pytest.approx((5, 2), abs=0.15)
    assert sum(3 <= value <= 7 for value in normal) / len(normal) == pytest.approx(0.683, abs=0.04)
    assert Counter(entries("gnp:1/4,-1")) == pytest.approx({1: 870 / 4, -1: 870 * 3 / 4}, abs=40)
    assert (sum(entries("gnm:7")), sum(entries("gnm:7", symmetric=0))) == (14, 7)
    assert set(entries(lambda rng: rng.choice([3, "1/2"]), 5)) == {3, Fraction(1, 2)}
    assert entries(lambda rng, players: {"values": [[players] * players] * players}, 2) == [2, 2]


@pytest.mark.parametrize(
    ("model", "fixed"),
    [
        ("sbp", {"volume": 9}),
        ("weighted-majority", {"quota": "60%"}),
        ("vector", {"volume": [9, 9, 9], "dimensions": 3}),
        ("fractional", {"max_members": 2}),
        ("ranked", {}),
        ("hedonic-function", {}),
    ],
)
def test_models_take_a_distribution(model, fixed):
    games = sbcgame.drawn_games(model, [3, 4], "uniform:1,8", examples=2, **fixed)
    assert [game.player_count for game in games] == [3, 3, 4, 4] and len(set(games)) == 4
    assert sbcgame.compare(["nash", "individual"], games).games == 4


@pytest.mark.parametrize(
    ("distribution", "cause"),
    [
        ("uniform", "uniform:low,high"),
        ("unifrom:1,2", "uniform"),
        ("uniform:3,1", "above high"),
        ("uniform:0,1/2", "give the step"),
        ("gnp:2", "from 0 to 1"),
        ("gnm:9", "room for 3"),
        ("normal:-9,1", "is no game"),
        (3, "a distribution is"),
    ],
)
def test_bad_distributions(distribution, cause):
    with pytest.raises(InputError, match=cause):
        list(sbcgame.drawn_games("sbc", 3, distribution, volume=9))


@pytest.mark.parametrize("model", current_registry().all("model"), ids=lambda model: model.model)
def test_min_players_leaves_the_larger_games(model):
    if has_own(model, "family"):
        larger = (game for game in sbcgame.all_games(model, 3) if game.player_count >= 2)
        assert list(islice(sbcgame.all_games(model, 3, min_players=2), 30)) == list(islice(larger, 30))
    assert {game.player_count for game in sbcgame.random_games(model, 4, min_players=4, examples=3)} == {4}


def test_min_players_skips_what_is_smaller_and_yields_to_a_models_own():
    assert next(iter(sbcgame.all_games("additive", 6, min_players=6))).player_count == 6
    base = current_registry().model("sbc")

    @sbcgame.model("plain")
    class Plain(base):
        @classmethod
        def family(cls, max_players):
            return ({"sizes": [1] * count, "volume": 2} for count in range(1, max_players + 1))

    @sbcgame.model("own")
    class Own(base):
        @classmethod
        def family(cls, max_players, min_players=0):
            return iter([{"sizes": [1], "volume": 2 + min_players}])

    assert [game.player_count for game in sbcgame.all_games(Plain, 4, min_players=3)] == [3, 4]
    assert [game.volume for game in sbcgame.all_games(Own, 2, min_players=5)] == [7]
    with pytest.raises(InputError, match="above max_players"):
        sbcgame.all_games(Plain, 2, min_players=3)


def test_a_narrow_class_is_drawn_player_by_player():
    (game,) = sbcgame.drawn_games(
        "anonymous", players=7, examples=1, distribution="uniform:-9,9", such_that="single-peaked"
    )
    for row in game.utilities:
        peak = row.index(max(row))
        assert list(row) == sorted(row[:peak]) + sorted(row[peak:], reverse=True)
