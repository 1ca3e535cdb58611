import pytest

import sbcgame
from pictured import blocks, legible
from sbcgame.diagrams.shapes import NAVY, ORANGE, PALE, SKY
from sbcgame.plot import draw
from sbcgame.results import Outcome
from toys import chase, sbc

GAME = sbc([5, 5, 5, 2, 2, 2], 6)


def test_a_deviation_shows_each_role_before_and_after():
    move = sbcgame.Deviation(GAME, [[0, 1], [2, 3], [4, 5]], 0, [(0, 4)])
    verdict = sbcgame.results.Verdict(GAME, "fne3", move.origin, str(move), move)
    assert {"Not stable under fne3", "mover", "host", "fired", "volume 6"} <= set(legible(draw(verdict)))
    movers, hosts, fired = (blocks(verdict, colour) for colour in (NAVY, SKY, ORANGE))
    heights = [box.size[1] / hosts[0].size[1] for box in (*movers, *hosts, *fired)]
    assert heights == pytest.approx([2.5, 2.5, 1, 1, 1, 1])
    assert movers[0].left < hosts[0].left == fired[0].left < hosts[1].left == movers[1].left < fired[1].left


def test_a_threshold_lies_at_its_weight():
    assert draw(GAME, "0,1|2,3|4,5").axes[0].lines[0].get_ydata()[0] == pytest.approx(0.6)


def test_an_unproven_outcome_says_so():
    texts = legible(draw(Outcome(GAME, "optimum", None, GAME.partition([[0, 1], [2, 3], [4, 5]]), 2, 3)))
    assert "Optimum, unproven: welfare 2 found; the true value is in 2..3" in texts


def test_a_game_without_weights_has_unit_heights(monkeypatch):
    monkeypatch.setattr(type(chase()), "pictured_as", sbcgame.Game.pictured_as)
    assert {"players", "#0", "#1", "1 coalition"} <= set(legible(draw(chase(), [[0, 1]])))


def test_huge_weights_are_judged_exactly():
    game = sbc([10**400, 10**400 - 1], 10**400)
    figure = draw(game, "0|1")
    assert {"volume 1e400", "≈1e400", "worth nothing"} <= set(legible(figure))
    assert len(blocks(game, PALE, "0|1")) == len(blocks(game, "#ffffff", "0|1")) == 1


@pytest.mark.parametrize(("count", "drawn"), [(200, 200), (2500, 400)])
def test_many_players(count, drawn):
    game = sbc([30 + p % 31 for p in range(count)], 150, names=[f"{'long ' * 9}{p}" for p in range(count)])
    partition = [list(range(p, p + 5)) for p in range(0, count, 5)]
    figure = draw(game, partition)
    assert any("400 of 500 are drawn" in text for text in legible(figure)) == (drawn < count)
    assert len(blocks(game, PALE, partition)) == drawn
