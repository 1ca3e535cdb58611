import random
from contextlib import nullcontext
from fractions import Fraction

import pytest

import sbcgame
from long_numbers import by_cp_sat


@pytest.fixture
def rng(request):
    return random.Random(request.node.name)


@pytest.mark.parametrize("scale", [10**10, 2**53, 2**63])
def test_the_optimum_of_long_values_is_that_of_all_partitions(scale, rng, monkeypatch):
    """Beyond what the solver takes, the plain search goes on."""
    monkeypatch.setattr("sbcgame.analysis.exhaustive.relaxations.MOST_SHAPES", 0)
    monkeypatch.setattr("sbcgame.planner.by_search.MOST_SHAPES", 0)
    values = [[rng.randint(-1, 2) + Fraction(rng.randint(-2, 2), scale) for _ in range(6)] for _ in range(6)]
    game = sbcgame.new_game("additive", values=values, max_members=3)
    with by_cp_sat() if scale < 2**44 else nullcontext():
        found = sbcgame.optimum(game, shortcuts=False)
    assert found.welfare == found.bound == max(map(game.welfare, sbcgame.partitions(game)))
