"""A payoff rule that was recorded as a matrix in one game is right in every game that uses the record."""

import os
import statistics
from fractions import Fraction
from itertools import combinations

import attrs
import numpy as np
import pytest

import sbcgame
from sbcgame import exact
from sbcgame.engine import linear_payoffs
from sbcgame.parameters import list_of

SKILLS = [[2, 4, 6, 8], ["1/2", "1/3", "5/2", "1/7"], [0, 3, 0, -1], [1, 1, 1, 1], [900, 1, 2, 10]]


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    monkeypatch.setattr(linear_payoffs, "_GAMES_BEFORE_RECORDING", 1)
    monkeypatch.setattr(linear_payoffs, "_forms", {})


@sbcgame.model("teams", payoff="equal")
class Teams(sbcgame.SharingGame):
    skills: tuple = sbcgame.parameter(list_of(exact.number), "The skills.", per_player=True)
    extra: object = sbcgame.parameter(lambda given: given, "Anything.", default=())


def uses_a_record(game):
    """Whether a matrix pays this game. If it does, every payoff must be the rule's."""
    cells = np.zeros((game.player_count, 1 << game.player_count), np.int64)
    if not linear_payoffs.pay_all(game, cells):
        assert not cells.any()
        return False
    for size in range(1, game.player_count + 1):
        for coalition in filter(game.allows, combinations(game.players, size)):
            mask = sum(1 << player for player in coalition)
            for player, payoff in game.coalition_values(coalition).items():
                cell = cells.item(player, mask)
                assert not cell or Fraction(*divmod(cell, 1 << 32)) == payoff
    return True


def rule_of(pay):
    @sbcgame.payoff_rule("tried")
    def rule(game, coalition):
        skills = [game.skills[player] for player in coalition]
        return [pay(game, own, skills) for own in skills]

    return rule


def games_under(pay, **options):
    rule = rule_of(pay)
    return [sbcgame.new_game(Teams, skills=skills, payoff=rule, **options) for skills in SKILLS]


@pytest.mark.parametrize(
    "pay",
    [
        lambda game, own, skills: Fraction(sum(skills), len(skills)) - 3 * own + 1,
        lambda game, own, skills: statistics.mean(map(Fraction, skills)),
    ],
)
def test_a_linear_rule_is_recorded(pay):
    assert all(map(uses_a_record, games_under(pay)))


def test_numbers_that_might_overflow_are_left_to_the_rule():
    short, *_ = games_under(lambda game, own, skills: 1000 * sum(skills))
    assert uses_a_record(short)
    for skills in [2**21, 1, 1, 1], [Fraction(1, each) for each in (1009, 1013, 1019, 1021)]:
        assert not uses_a_record(attrs.evolve(short, skills=skills))


def by_catching(game, own, skills):
    try:
        return own if 2**own else 0
    except TypeError:
        return own


@pytest.mark.parametrize(
    "pay",
    [
        lambda game, own, skills: own if own < 100 else 0,
        lambda game, own, skills: own + len([each for each in skills if each]),
        lambda game, own, skills: sum(skills) / 2,
        lambda game, own, skills: statistics.mean(skills),
        lambda game, own, skills: exact.value(Fraction(own, 2)) / 2,
        lambda game, own, skills: own.as_integer_ratio()[0],
        lambda game, own, skills: own if type(own) is not Fraction else 0,
        lambda game, own, skills: own if not isinstance(own, Fraction) else 0,
        lambda game, own, skills: own if str(own) != "900" else 0,
        lambda game, own, skills: len(set(skills)),
        by_catching,
    ],
)
def test_a_rule_that_depends_on_the_values_or_their_types_is_not_recorded(pay):
    assert not any(map(uses_a_record, games_under(pay)))


def test_a_rule_that_may_read_a_file_is_not_recorded(tmp_path):
    file = tmp_path / "bonus.txt"
    file.write_text("3")
    path = str(file)
    for pay, extra in [
        (lambda game, own, skills: own + int(game.extra.read_text()), file),
        (lambda game, own, skills: own + os.stat(path).st_size, ()),
        (lambda game, own, skills: own + int(np.loadtxt(path)), ()),
        (lambda game, own, skills, load=np.loadtxt: own + int(load(path)), ()),
    ]:
        assert not any(map(uses_a_record, games_under(pay, extra=extra)))


def test_names_constraints_and_other_fields_have_records_of_their_own():
    def pay(game, own, skills):
        return own + len(game.label(0)) + sbcgame.allowed_in(game).most + len(game.extra)

    rule = rule_of(pay)
    for options in {}, {"names": ["Ann", "Bo", "Cy", "Di"]}, {"max_members": 2}, {"extra": "text"}:
        assert uses_a_record(sbcgame.new_game(Teams, skills=SKILLS[0], payoff=rule, **options))


def test_a_field_that_is_changed_in_place_is_noticed():
    class Tax:
        amount = 1

    tax = Tax()
    games = games_under(lambda game, own, skills: own - game.extra.amount, extra=tax)
    assert uses_a_record(games[0])
    tax.amount = 2
    assert uses_a_record(games[1])


def test_what_a_model_stores_in_some_games_only_is_no_constant():
    @sbcgame.model("bonus", payoff="equal")
    class Bonus(Teams):
        bonus = 0

        def validate(self):
            if max(self.skills) > 100:
                object.__setattr__(self, "bonus", 5)

    rule = rule_of(lambda game, own, skills: own + game.bonus * (len(skills) == 2))
    assert all(uses_a_record(sbcgame.new_game(Bonus, skills=skills, payoff=rule)) for skills in SKILLS)
