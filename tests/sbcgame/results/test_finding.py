from fractions import Fraction
from pathlib import Path

import attrs
import pytest

import sbcgame
from sbcgame.results.finding import inverse_price
from toys import sbc


@pytest.mark.parametrize(("price", "inverse"), [(Fraction(2, 3), "3/2"), (1, "1"), (0, "infinite"), (-2, "")])
def test_the_inverse_of_a_price(price, inverse):
    assert inverse_price(sbc([1], 1), price) == inverse
    assert inverse_price(sbcgame.new_game("sbp", sizes=[1], volume=1), price) == ""


def test_a_worst_price_leads_with_its_answer_and_drops_no_caveat():
    games = sbcgame.symbolic_games("sbc", 2, welfare="utilitarian")
    found = sbcgame.search("anarchy", "exchange", games)
    found = attrs.evolve(found, domain=f"{found.domain}; beyond 5 players, assuming <much>")
    lines = str(found).splitlines()
    assert lines[:2] == [
        "exchange: the worst price of anarchy is 0, proved for up to 2 players.",
        f"game = {found.game.to_python()}",
    ]
    assert [line.partition(":")[0] for line in lines[-3:]] == ["Covers", "Caveat", "Checks"]
    assert all(clause in str(found) for clause in found.domain.split("; "))
    assert str(found.by_players).startswith("players, up to  worst price") and str(found.by_players) in str(
        found
    )
    assert found.by_players == tuple(found.by_players) and found.by_players[-1].value == 0
    page = found._repr_html_()
    assert "the worst equilibrium: 0" in page and "the optimum: 1" in page and "<svg" in page
    assert "assuming &lt;much&gt;" in page and "<caption>exchange" not in page


def test_a_search_shows_the_inverse_and_draws_its_game(cli):
    shown = cli("search anarchy -c ne --max-players 4 --max-volume 2 --plot a.tex").out
    assert "is 1/2.\n" in shown and "inverse, optimum over equilibrium: 2" in shown
    assert "The price of anarchy is 1/2" in Path("a.tex").read_text()
    assert cli("search cycle -c ne --max-players 1 --max-volume 2 --plot b.tex").status == 1
    assert not Path("b.tex").exists()
