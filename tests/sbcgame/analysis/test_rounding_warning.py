"""A user whose floats can decide a verdict is told once, and nobody else is."""

import math
import statistics
import warnings
from fractions import Fraction

import pytest

import sbcgame
import sbcgame.testing
from sbcgame.errors import RoundingWarning

VALUES = [[0, 1, 2, -1], [1, 0, 1, 1], [2, 1, 0, 2], [-1, 1, 2, 0]]
FACTOR = 1.1


def judging(test):
    """A concept that declares nothing, and tests the new coalition's payoffs before and after a move."""

    @sbcgame.concept("judging")
    def concept(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            before, after = zip(*map(move.change, move.members), strict=True)
            if test(move, before, after):
                yield move

    return concept


def said_while(ask):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        ask()
    return [str(each.message) for each in caught if each.category is RoundingWarning]


def said_of(concept, **options):
    def ask():
        for _ in range(2):
            list(sbcgame.equilibria(sbcgame.new_game("additive", values=VALUES), concept, **options))

    return said_while(ask)


@pytest.mark.parametrize(
    "test",
    [
        lambda move, before, after: sum(after) / len(after) - sum(before) / len(before) >= 1,
        lambda move, before, after: statistics.mean(after) > statistics.mean(before),
        lambda move, before, after: math.fsum(after) > math.fsum(before),
        lambda move, before, after: float(after[0]) > before[0],
        lambda move, before, after: after[0] > FACTOR * before[0],
        lambda move, before, after: move.gain(move.movers[0]) >= 0.1,
        lambda move, before, after: (after[0] + 9) ** -1 < Fraction(1, 10),
        lambda move, before, after: move.game.values[0][1] / 3 >= Fraction(after[0], 3),
    ],
)
def test_floats_that_can_decide_are_named_once(test):
    (said,) = said_of(judging(test))
    assert said.startswith(f"test_rounding_warning.py, line {test.__code__.co_firstlineno}: ")
    assert "Fraction" in said


@pytest.mark.parametrize(
    "test",
    [
        lambda move, before, after: Fraction(sum(after), len(after)) - Fraction(sum(before)) / 3 >= 1,
        lambda move, before, after: sum(after) / len(after) > 0,
        lambda move, before, after: move.gain(move.movers[0]) / 3 > 0.5,
        lambda move, before, after: sum(map(move.benefits, move.members)) > len(after) / 2,
        lambda move, before, after: not math.isinf(after[0]) and after[0] > max(-math.inf, before[0]),
        lambda move, before, after: f"{sum(after) / 3:.2f}" and move.benefits(move.movers),
    ],
)
def test_floats_that_cannot_decide_draw_no_warning(test):
    assert said_of(judging(test)) == []


def test_a_single_check_without_shortcuts_warns_too():
    game = sbcgame.new_game("additive", values=VALUES)
    concept = judging(lambda move, before, after: after[0] / 3 > before[0] + 100)
    assert len(said_while(lambda: sbcgame.check(game, "0,1|2,3", concept, shortcuts=False))) == 1


def test_a_rule_is_watched_as_well():
    @sbcgame.payoff_rule("large-only")
    def large_only(game, coalition):
        return [int(game.sizes[player] / game.volume >= Fraction(1, 3)) for player in coalition]

    game = sbcgame.new_game("sbc", sizes=[1, 1, 2], volume=3, payoff=large_only)
    (said,) = said_while(lambda: sbcgame.check(game, "0,1|2", "nash"))
    assert f"line {large_only.function.__code__.co_firstlineno + 2}:" in said


def test_code_without_floats_runs_once_for_a_verdict():
    calls = []

    @sbcgame.concept("counted")
    def counted(game, partition):
        calls.append(partition)
        return []

    sbcgame.check(sbcgame.new_game("additive", values=VALUES), "0,1|2,3", counted)
    assert len(calls) == 1


def test_a_user_s_own_cache_keeps_only_plain_numbers():
    kept = {}

    @sbcgame.concept("caching")
    def caching(game, partition):
        for coalition in partition:
            total = kept.setdefault(coalition, sum(game.coalition_values(coalition).values()))
            if (sum(game.coalition_values(coalition).values()) + 5) / 3 - (total + 2) / 3 != 1:
                yield "exact arithmetic would have gone on to the next coalition"

    game = sbcgame.new_game("additive", values=VALUES)
    assert said_while(lambda: sbcgame.check(game, "0,1|2,3", caching))
    assert kept == {(0, 1): 2}


def test_the_kit_reports_the_line():
    def test(move, before, after):
        return move.benefits(move.movers) and sum(after) / len(after) > sum(before) / len(before)

    report = sbcgame.testing.verify(judging(test), model="additive", max_players=3, examples=5)
    assert report and f"test_rounding_warning.py, line {test.__code__.co_firstlineno + 1}:" in str(report)
