import sbcgame
from pictured import legible, shapes
from sbcgame.diagrams.shapes import Marks
from sbcgame.plot import draw
from sbcgame.results import Analysis, Outcome, Prices
from toys import sbc

GAME = sbc([5, 5, 5, 2, 2, 2], 6)


def marks(analysis):
    found = shapes(analysis, kind=Marks)
    return [("s" if mark.corners else "o", mark.points[0][0], mark.style.fill != "paper") for mark in found]


def test_proven_ranges():
    figure = draw(analysis := sbcgame.analyze(GAME, ["ne", "sne"]))
    assert {"optimum 3", "1/3", "2/3"} <= set(legible(figure))
    assert marks(analysis) == [("s", 0, True), ("o", 1, True), ("s", 0.5, True), ("o", 0.5, True)]


def test_doubt_and_absence_are_told_apart():
    def outcome(goal, welfare, bound):
        return Outcome(GAME, goal, None, GAME.initial_partition(), sbcgame.exact.to_sympy(welfare), bound)

    optimum = outcome("optimum", 3, 4)
    rows = [
        Prices("open", optimum, outcome("worst", 2, None), outcome("best", 3, 3), True),
        Prices("empty", optimum, None, None, False),
        Prices("late", optimum, None, None, None),
    ]
    figure = draw(analysis := Analysis(GAME, optimum, tuple(rows)))
    texts = legible(figure)
    assert {"optimum 3..4", "?..2", "3/4..1", "worst found, unproven"} <= set(texts)
    assert texts.index("no equilibrium exists") + 1 == texts.index("out of time")
    assert marks(analysis) == [("s", 0, False), ("o", 0.5, True)]


def test_costs_and_tuples_are_named():
    packing = sbcgame.new_game("sbp", sizes=[2, 1, 1], volume=2)
    assert "cost (bins): lower is better" in legible(draw(sbcgame.prices(packing, "nash")))
    texts = legible(draw(sbcgame.prices(sbc([1, 1], 2, welfare="lexicographic"), "core")))
    assert {"lexicographic welfare, first entry", "optimum (1, 1/2)"} <= set(texts)
