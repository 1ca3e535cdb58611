from collections import Counter
from fractions import Fraction
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from covering_oracle import uniform
from packing_oracle import stocks
from sbcgame.registry import current_registry
from sbcgame_sbc.packing import strong_nash

CONCEPTS = ["nash", "core", "strong-nash"]


def sbp(stock, volume, unit=1):
    return sbcgame.new_game("sbp", sizes=[size * unit for size in stock.elements()], volume=volume * unit)


@st.composite
def starts(draw, most_items=6):
    game = sbp(*draw(stocks(most_items)), draw(st.sampled_from([1, Fraction(1, 6)])))
    bins = []
    for player in game.players:
        hosts = [one for one in bins if game.allows((*one, player))]
        if not (host := draw(st.sampled_from([*hosts, *hosts, []]))):
            bins.append(host)
        host.append(player)
    return game, game.partition(bins)


@pytest.mark.parametrize("concept", CONCEPTS)
@settings(max_examples=30)
@given(starts(), st.sampled_from([0, strong_nash.BITSET_VOLUME]))
def test_check_and_solve_agree_with_the_definitions(concept, start, bitset_volume):
    game, partition = start
    with patch.object(strong_nash, "BITSET_VOLUME", bitset_volume):
        found = [sbcgame.solve(game, concept, given) for given in (None, partition)]
        for tried in partition, *found, sbcgame.solve(game, "nash", partition):
            fast = sbcgame.check(game, tried, concept)
            assert fast.stable == sbcgame.check(game, tried, concept, shortcuts=False).stable
            assert fast.stable or fast.deviation in current_registry().get("concept", concept)(game, tried)
    assert all(sbcgame.check(game, one, concept) for one in found)
    assert found[1] == partition or not sbcgame.check(game, partition, concept)
    assert concept != "nash" or len(found[1]) <= len(partition)


@pytest.mark.parametrize("concept", CONCEPTS)
@settings(max_examples=15)
@given(stocks(6))
def test_the_best_agrees_with_the_definitions(concept, stock):
    game = sbp(*stock)
    fast = sbcgame.best(game, concept)
    assert fast.proven and fast.welfare == sbcgame.best(game, concept, shortcuts=False).welfare
    assert sbcgame.check(game, fast.partition, concept, shortcuts=False)


@pytest.mark.parametrize("epsilon", [None, "1/100"])
def test_a_strong_equilibrium_can_need_more_bins_than_the_optimum(epsilon):
    game = sbp(Counter({11: 3, 7: 3}), 21)
    assert sbcgame.optimum(game).welfare == sbcgame.best(game, "nash", epsilon).welfare == 3
    strong_best = sbcgame.best(game, "core", epsilon)
    assert (strong_best.welfare, strong_best.proven) == (4, True)


@pytest.mark.parametrize("concept", CONCEPTS)
def test_a_large_game(concept):
    game = sbp(uniform(600, 20, 100), 150)
    alone = [[player] for player in game.players]
    assert not sbcgame.check(game, alone, concept)
    for start in None, alone:
        assert sbcgame.check(game, sbcgame.solve(game, concept, start), concept)
    near = sbcgame.best(game, concept, epsilon="0.1")
    assert 10 * near.welfare <= 11 * near.bound
