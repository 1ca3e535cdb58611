from fractions import Fraction

import pytest

import sbcgame
from sbcgame.files import from_document, to_document
from sbcgame.surveys.tightest import tightest

TINY = Fraction(1, 10**12)


def mutual(players):
    return sbcgame.symbolic_games("fractional", players, symmetric=1)


def blocking(game, partition):
    """Each group in which all gain, with the members' payoffs before and after."""
    for move in sbcgame.breakaways(game, partition):
        if move.benefits(move.movers):
            yield move, [move.change(player) for player in move.movers]


@sbcgame.concept("share")
def share(game, partition, share=1):
    """All keep more than they had, though only a share of the new payoff is theirs."""
    for move, changes in blocking(game, partition):
        if all(share * after >= before for before, after in changes):
            yield move


@sbcgame.concept("band")
def band(game, partition, gain=1):
    """Someone gains about so much, which is not monotone."""
    for move, changes in blocking(game, partition):
        if gain > 0 and gain <= changes[0][1] - changes[0][0] <= 4 * gain:
            yield move


def test_the_least_factor_comes_with_a_game_that_no_smaller_one_survives(few_paths, tmp_path):
    found = tightest("k-core:2", "factor-core", mutual(3))
    assert (found.value, found.exact, found.attained, found.rising) == (Fraction(4, 3), True, True, True)
    game, partition = found.example.game, found.example.partition
    assert sbcgame.check(game, partition, "k-core:2") and sbcgame.check(game, partition, "factor-core:4/3")
    assert not sbcgame.check(game, partition, f"factor-core:{Fraction(4, 3) - TINY}")
    answer, example, *rest = str(found).splitlines()
    assert answer == "k-core:2 => factor-core holds exactly for factor >= 4/3, proved for up to 3 players."
    assert example == found.example.to_python() and "assuming that the implication is monotone" in rest[-2]
    assert "factor-core:4/3" in found.to_smtlib() and "<svg" in found._repr_html_()
    sbcgame.save(found, tmp_path / "found.json")
    again = sbcgame.load(tmp_path / "found.json")
    assert again == found and str(again) == str(found)


def test_a_users_greatest_value_that_is_not_attained(few_paths):
    found = tightest("k-core:2", share, mutual(3))
    assert (found.value, found.exact, found.attained, found.rising) == (Fraction(3, 4), True, False, False)
    assert "holds exactly for share < 3/4" in str(found)


@pytest.mark.parametrize(("pair", "rising"), [(("k-core", "core"), True), (("k-core:1", "k-core"), False)])
def test_a_whole_argument_on_either_side(pair, rising):
    found = tightest(*pair, mutual(2))
    assert (found.value, found.whole, found.rising) == (2 if rising else 1, True, rising)


def test_the_end_of_the_range_needs_no_example(small_readings):
    found = tightest("core", "factor-core", mutual(2), between=("3/2", 2))
    assert (found.value, found.example) == (Fraction(3, 2), None)
    assert "exactly" not in str(found) and "factor < 3/2 is out of range" in str(found)
    assert "holds for 3/2 <= factor <= 2, which is all that was examined" in str(found)


def gaining_more_than(least_gain):
    @sbcgame.concept("keen")
    def keen(game, partition, x=0):
        for move in sbcgame.unilateral_moves(game, partition):
            if move.gain(move.movers[0]) > least_gain(x):
                yield move

    return keen


def test_a_direction_that_no_usual_value_shows_is_not_guessed():
    games = sbcgame.symbolic_games("additive", 2, among=[0, 1])
    found = tightest("nash", gaining_more_than(lambda x: 100 - x), games, between=(0, None))
    assert (found.value, found.exact, found.rising) == (100, True, False)
    beyond_all = tightest("nash", gaining_more_than(lambda x: 10**7 - x), games, between=(0, None))
    assert "holds for 0 <= x <= 1048576, which" in str(beyond_all)


def test_a_result_claims_nothing_outside_the_given_range():
    bump = gaining_more_than(lambda x: 1 - (x - 2) * (x - 2))
    found = tightest("nash", bump, sbcgame.symbolic_games("additive", 2, among=[0, 1]), between=(0, 2))
    assert str(found).startswith("Within 0 <= x <= 2, nash => keen holds exactly for 1 <= x <= 2, proved")
    assert "For 0 <= x < 1, this" in str(found) and from_document(to_document(found)) == found


def test_a_sweep_gives_a_range_and_no_value():
    games = sbcgame.all_games("fractional", 3, symmetric=1)
    found = tightest("k-core:2", "factor-core", iter(list(games)))
    assert (found.value, found.exact, found.range) == (None, False, (Fraction(4, 3), None))
    assert "unrefuted at 4/3" in str(found) and "proved for" not in str(found)


def test_no_value_is_claimed_where_each_has_a_counterexample():
    found = tightest("individually-rational", "factor-core", mutual(2))
    assert (found.value, found.holds_at, found.range[1]) == (None, None, None)
    assert not sbcgame.check(found.example.game, found.example.partition, "factor-core:1000")


def test_a_concept_that_is_not_monotone_is_found_out():
    with pytest.raises(sbcgame.InputError, match="not monotone in gain: the partition"):
        tightest("individually-rational", band, mutual(2))


def test_time_that_runs_out_leaves_a_range():
    def stop_at_the_second_value(status):
        if status == "factor = 4/3":
            raise sbcgame.OutOfTime("out of time")

    with sbcgame.clock.reporting(stop_at_the_second_value):
        found = tightest("k-core:2", "factor-core", mutual(3))
    assert (found.value, found.range, found.stopped) == (None, (Fraction(4, 3), None), "out of time")


@pytest.mark.parametrize(
    ("pair", "terms", "words"),
    [
        (("nash", "core"), {}, "neither nash nor core has an open argument"),
        (("k-core", "factor-core"), {}, "as in k-core:2"),
        (("core", "factor-core"), {"between": (2, 1)}, "is above the greatest"),
        (("core", "factor-core"), {"between": (0, "1/2")}, "no factor that factor-core accepts"),
    ],
)
def test_bad_input(pair, terms, words):
    with pytest.raises(sbcgame.InputError, match=words):
        tightest(*pair, mutual(2), **terms)


def test_the_command(cli):
    line = "tightest k-core core --model additive --max-players 2"
    assert cli(f"{line} --prove --json").json()["value"] == "2"
    swept = cli(line)
    assert (swept.status, "is unrefuted at 2" in swept.out) == (0, True)
    assert "keeps no checkpoint" in cli(f"{line} --checkpoint place.json").err


def test_a_range_that_ends_at_a_gap_is_stated():
    @sbcgame.concept("inverse", anonymous=True)
    def inverse(game, partition, e=1):
        for move in sbcgame.unilateral_moves(game, partition):
            if move.gain(move.movers[0]) > Fraction(1) / e:
                yield move

    found = tightest(inverse, "nash", sbcgame.symbolic_games("fractional", 2, among=[0, 1]))
    assert str(found).startswith("Within e > 0, inverse => nash holds exactly for e > 2")


def test_a_range_in_which_nothing_changes_takes_its_direction_from_the_values_around_it():
    games = sbcgame.symbolic_games("additive", 3)
    assert tightest("k-core", "core", games, between=(2, 2)).rising
    assert tightest("k-core", "core", games, between=(3, 9)).value == 3
    assert not tightest("k-core:2", "k-core", games, between=(3, 5)).rising
