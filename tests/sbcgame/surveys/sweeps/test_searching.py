from functools import cache

import pytest
import sympy

import sbcgame
from sbcgame.registry import current_registry
from sbcgame_sbc.requirements import rational
from toys import chase, sbc

FAMILY = sbcgame.all_games("sbc", max_players=4, max_volume=6)


def test_a_game_with_no_equilibrium():
    assert sbcgame.search("no-equilibrium", "strong-nash", FAMILY).game == sbc([1, 1, 1], 2)
    none = sbcgame.search("no-equilibrium", "sne", FAMILY)
    assert not none
    assert "among 246 games" in str(none)


@pytest.mark.parametrize(
    ("goal", "concept", "games", "pick"),
    [
        ("anarchy", "fne1", FAMILY, min),
        ("stability", "sne", FAMILY, min),
        ("anarchy", "nash", sbcgame.all_games("sbp", max_players=4, max_volume=5), max),
    ],
)
def test_the_worst_price(goal, concept, games, pick):
    prices = [getattr(sbcgame.prices(game, concept), goal) for game in games]
    found = sbcgame.search(goal, concept, games)
    assert found.value == pick(price for price in prices if price is not None)
    assert getattr(sbcgame.prices(found.game, concept), goal) == found.value


def test_the_longest_path_matches_a_plain_recursion():
    fne1, games = (
        current_registry().get("concept", "fne1"),
        sbcgame.all_games("sbc", max_players=4, max_volume=8),
    )

    @cache
    def longest(game, partition):
        return max((1 + longest(game, move.result) for move in fne1(game, partition)), default=0)

    found = sbcgame.search("longest-path", "fne1", games)
    lengths = [longest(g, p) for g in games for p in sbcgame.partitions(g) if not fne1.requires(g, p)]
    assert found.value == len(found.evidence) == max(lengths) > 1
    assert found.evidence.converged


def test_a_cycle_is_an_endless_path():
    assert not sbcgame.search("cycle", "fne1", FAMILY)
    cycle = sbcgame.search("cycle", "ne", FAMILY, where="rational", best_response=True).evidence
    assert rational(cycle.game, cycle.start) is None
    assert cycle.final == cycle.cycle[0].deviation.origin
    assert all(step.deviation.benefits(step.movers) for step in cycle)
    assert sbcgame.search("longest-path", "nash", [chase()]).value == sympy.oo


def test_best_responses_skip_the_lesser_moves():
    game = sbcgame.new_game("additive", values=[[0, 1, 2, 3], [0] * 4, [0] * 4, [0] * 4])
    lengths = [
        sbcgame.search("longest-path", "nash", [game], best_response=best).value for best in (False, True)
    ]
    assert lengths == [3, 1]


@pytest.mark.parametrize("goal", ["no-equilibrium", "anarchy", "cycle"])
def test_a_finding_loads_back_equal(goal, tmp_path):
    found = sbcgame.search(goal, "ne", sbcgame.all_games("sbc", max_players=4, max_volume=3))
    sbcgame.save(found, tmp_path / "found.json")
    assert sbcgame.load(tmp_path / "found.json") == found


def test_a_family_in_one_order_names_what_it_assumes_of_a_users_moves():
    mine = sbcgame.concept("mine", anonymous=True)(lambda game, partition: [])
    games, words = sbcgame.all_games("sbp", 2, max_volume=2), "no move depends on the players' numbers"
    assert words in sbcgame.search("cycle", mine, games).domain
    assert words not in sbcgame.search("cycle", mine, list(games)).domain
    assert words not in sbcgame.search("cycle", "nash", games).domain
