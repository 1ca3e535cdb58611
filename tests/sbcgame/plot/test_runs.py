import sbcgame
from pictured import blocks, legible, shapes
from sbcgame.diagrams.shapes import NAVY, Path
from sbcgame.plot import draw
from toys import chase


def test_a_short_run_shows_each_partition_and_its_cycle(monkeypatch):
    monkeypatch.setattr(type(chase()), "pictured_as", sbcgame.Game.pictured_as)
    run = sbcgame.dynamics(chase(), "nash", [[0], [1]])
    figure = draw(run)
    assert {"start", "step 1", "step 2", "cycle"} <= set(legible(figure))
    assert [(box.left, round(box.bottom)) for box in blocks(run, NAVY)] == [(0, 1), (1.5, 2)]
    assert [y for path in shapes(run, kind=Path) if path.arrow for _, y in path.points] == [2, 2, 0, 0]


def test_a_large_run_shows_the_welfare_and_the_movers():
    values = [[0] * 20 for _ in range(20)]
    values[0][1], values[1][0] = 3, -1
    figure = draw(sbcgame.dynamics(sbcgame.new_game("additive", values=values), "nash"))
    assert {"cycle", "who moves", "From 0 at the start to 0 at the end."} <= set(legible(figure))
    welfare, movers = figure.axes[0].lines[:2]
    assert list(welfare.get_ydata())[:6:2] == [0, 1, 0]
    assert list(movers.get_xdata())[:2] == [1, 2]
