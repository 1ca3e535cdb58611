"""The conjectures that stand under a price, in a proof's result and in a study."""

from fractions import Fraction

import attrs
import pytest
import sympy

import sbcgame
from sbcgame.files import from_document, to_document
from sbcgame.results.finding import Finding, WorstCase
from sbcgame.studies import limits
from sbcgame.studies.setting import Setting
from sbcgame.studies.study import _Work
from sbcgame_sbc.paper import theorem7_family

GAME = sbcgame.new_game("sbc", sizes=[1, 1], volume=2)


def with_worst_prices(*prices, last=None):
    cases = [WorstCase(n, sympy.Rational(p), GAME, sympy.Rational(p), True) for n, p in enumerate(prices, 1)]
    if last:
        cases.append(WorstCase(len(cases) + 1, sympy.Rational(last), GAME, None, False))
    return Finding("anarchy", "ne", 0, "games", GAME, sbcgame.prices(GAME, "ne"), by_players=cases)


def test_the_worst_prices_of_a_proof_get_a_conjecture():
    found = with_worst_prices(1, 1, "2/3", "1/2", "2/5", last="2/5")
    assert [found.formula.subs("n", n) for n in (1, 2, 8)] == [sympy.nan, 1, sympy.Rational(1, 4)]
    assert found.limit == 0
    priced_from_two = attrs.evolve(
        found, by_players=[WorstCase(1, None, None, None, True), *found.by_players[1:]]
    )
    assert priced_from_two.formula == 2 / sympy.Symbol("n")
    assert "Conjecture, fitted to the table: the worst price is 2/n for n >= 2, and tends to 0." in str(found)
    assert to_document(found)["conjecture"]["formula"] == "2/n"


@pytest.mark.parametrize(
    "found",
    [
        lambda: with_worst_prices(1, 1, "2/3", "1/2"),
        lambda: with_worst_prices(*["2/3"] * 6),
        lambda: with_worst_prices(1, 1, "2/3", "1/2", "2/5", last="1/4"),
    ],
)
def test_too_few_prices_a_plateau_and_a_worse_game_get_none(found):
    assert found().formula is found().limit is None and "onjecture" not in str(found())


@pytest.mark.parametrize("subject", [("concept", "sne"), ("payoff rule", "proportional")])
def test_a_study_reports_a_family_under_its_price(subject, monkeypatch):
    def briefly(goal, concept, games, time_limit):
        return sbcgame.growth(goal, concept, attrs.evolve(games, start=theorem7_family(4), examples=3))

    monkeypatch.setattr(limits, "growth", briefly)
    get = sbcgame.registry.current_registry().get
    setting = Setting(type(GAME), GAME.payoff_rule, GAME.welfare_function, {})
    work = _Work(get(*subject), setting, 12)
    task = next(each for each in work.own.searches if each.title == "sne, stability")
    work.families = [limits.FamilyHunt(task)]
    work.families[0].step()
    study = from_document(to_document(work.report()))

    price, family = (s for s in study.statements if (s.topic, s.concept) == ("stability", "sne"))
    assert (price.status, family.status) == ("open", "conjectured")
    assert sbcgame.prices(family.examples[0].game, "sne").stability == Fraction(7, 10)
    for text in repr(study), study.to_html(), study.to_markdown(), study.to_latex():
        assert "Conjecture: the price of stability of sne tends to 1/2" in text
