from fractions import Fraction
from pathlib import Path

import pytest

import sbcgame
from sbcgame.results.finding import inverse_price
from toys import sbc


@pytest.mark.parametrize(("price", "inverse"), [(Fraction(2, 3), "3/2"), (1, "1"), (0, "infinite"), (-2, "")])
def test_the_inverse_of_a_price(price, inverse):
    assert inverse_price(sbc([1], 1), price) == inverse
    assert inverse_price(sbcgame.new_game("sbp", sizes=[1], volume=1), price) == ""


def test_a_search_shows_the_inverse_and_draws_its_game(cli):
    shown = cli("search anarchy -c ne --max-players 4 --max-volume 2 --plot a.tex").out
    assert "is 1/2 (inverse, optimum over equilibrium: 2)" in shown
    assert "The price of anarchy is 1/2" in Path("a.tex").read_text()
    assert cli("search cycle -c ne --max-players 1 --max-volume 2 --plot b.tex").status == 1
    assert not Path("b.tex").exists()
