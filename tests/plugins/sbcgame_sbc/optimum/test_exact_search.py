import subprocess
import sys
from collections import Counter

import pytest
from hypothesis import given, settings

from covering_oracle import below_its_lp, brute_optimum, checked_bins, checked_run, games, triplets, uniform
from sbcgame import clock
from sbcgame.errors import OutOfTime
from sbcgame_sbc.algorithms.covering import maximum_cover
from sbcgame_sbc.optimum import exact_search, incumbent


@settings(max_examples=150)
@given(games(oversized=True))
def test_the_optimum_is_that_of_brute_force(game):
    optimum = brute_optimum(*game)
    assert checked_run(maximum_cover(*game), *game) == (optimum, optimum)


@pytest.mark.parametrize(
    ("stock", "volume", "optimum"),
    [
        (Counter(), 5, 0),
        (Counter({1: 4}), 5, 0),
        (Counter({5: 2, 10**50: 1, 4: 1}), 5, 3),
        (Counter({1: 10**6}), 1000, 1000),
        (Counter({10**400 // 3: 8}), 10**400, 2),
        (triplets(40, 1000, 0), 1000, 40),
        (triplets(15, 10**40, 1), 10**40, 15),
        (Counter({size: 10_000 * count for size, count in triplets(10, 1000, 2).items()}), 1000, 100_000),
        (*below_its_lp(1), 4),
        (*below_its_lp(100), 301),
        (*below_its_lp(100, scale=10**30), 301),
    ],
)
def test_known_optima(stock, volume, optimum):
    before = stock.copy()
    assert checked_run(maximum_cover(stock, volume), stock, volume) == (optimum, optimum)
    assert stock == before


def test_many_sizes_are_first_rounded(monkeypatch):
    stock = uniform(60, 300, 700)
    expected = checked_run(maximum_cover(stock, 1200), stock, 1200)
    monkeypatch.setattr(exact_search, "MANY_SIZES", 20)
    monkeypatch.setattr(exact_search, "WAIT_FOR_LP", 0)
    assert checked_run(maximum_cover(stock, 1200), stock, 1200) == expected


def test_two_runs_agree():
    stock = triplets(25, 2000, 3)
    assert list(maximum_cover(stock, 2000)) == list(maximum_cover(stock, 2000))


def test_the_first_answer_needs_no_time_and_is_reported():
    stock, reports = triplets(30, 1000, 0), []
    with clock.limit(0), clock.reporting(reports.append):
        answers = maximum_cover(stock, 1000)
        packing, bound = next(answers)
        with pytest.raises(OutOfTime):
            next(answers)
    assert checked_bins(packing, stock, 1000) < bound == 30
    assert reports == [f"{packing.total()} bins, at most 30"]


def test_small_games_load_no_solver():
    script = """
import random, sys
from collections import Counter
from sbcgame_sbc.algorithms.covering import maximum_cover
for _ in range(300):
    list(maximum_cover(Counter(random.Random(_).choices(range(10, 70), k=10)), 100))
sys.exit("numpy" in sys.modules or "highspy" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@given(games(oversized=True))
def test_very_many_sizes_get_a_rough_answer_first(game):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(incumbent, "VERY_MANY_SIZES", 0)
        with clock.limit(0):
            next(maximum_cover(*game))
        assert checked_run(maximum_cover(*game), *game) == (brute_optimum(*game),) * 2
