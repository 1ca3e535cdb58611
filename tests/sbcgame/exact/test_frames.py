from fractions import Fraction

import pytest

import sbcgame
from sbcgame_voting.indices import banzhaf

pandas = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")
Frame = pandas.DataFrame


@pytest.mark.parametrize(
    ("frame", "names"),
    [
        (Frame([[2, 1, 1]]), None),
        (Frame([[2, 1, 1]], columns=[7, 8, 9]), ("7", "8", "9")),
        (Frame([[2, 1, 1]], columns=["A", "B", "C"], index=["seats"]), ("A", "B", "C")),
        (Frame({"seats": [2, 1, 1]}, index=["A", "B", "C"]), ("A", "B", "C")),
        (Frame({"party": ["A", "B", "C"], "seats": [2.0, 1.0, 1.0]}), ("A", "B", "C")),
    ],
)
def test_one_row_or_column_gives_its_numbers(frame, names):
    game = sbcgame.new_game("weighted-majority", weights=frame, quota=3)
    assert (game.weights, game.names) == ((2, 1, 1), names)
    assert banzhaf(frame, 3) == banzhaf([2, 1, 1], 3)


@pytest.mark.parametrize(
    "frame",
    [
        Frame({"B": [0.1, None], "A": [None, 2]}, index=["A", "B"]),
        Frame({"A": [0, 2], "B": [0.1, 0]}),
        Frame({"who": ["A", "B"], "B": [0.1, 0], "A": [0, 2]}),
    ],
)
def test_a_labelled_frame_is_a_matrix_with_names(frame):
    game = sbcgame.new_game("additive", values=frame)
    assert (game.values, game.names) == (((0, Fraction(1, 10)), (2, 0)), ("A", "B"))
    assert sbcgame.new_game("friend-oriented", values=frame, names="x,y").names == ("x", "y")


def test_a_long_integer_beside_floats_stays_exact():
    game = sbcgame.new_game("anonymous", utilities=Frame({1: [2**60 + 1, 0], 2: [0.5, 1]}, index=["A", "B"]))
    assert (game.utilities[0], game.names) == ((2**60 + 1, Fraction(1, 2)), ("A", "B"))


def test_a_square_edge_list_is_doubted():
    with pytest.warns(UserWarning, match="labelled otherwise"):
        sbcgame.new_game("additive", values=Frame({"source": [1, 2], "target": [2, 3]}))


SQUARE = Frame([[0, 1], [2, 0]], index=["A", "B"], columns=["A", "B"])


@pytest.mark.parametrize(
    ("model", "given", "cause"),
    [
        ("sbc", {"sizes": SQUARE, "volume": 1}, "one row or one column"),
        ("roommates", {"preferences": SQUARE}, "lists, ranks or scores"),
        ("additive", {"values": SQUARE.set_axis(["A", "C"])}, "needs 'B' once"),
        ("additive", {"values": SQUARE, "names": "B,A"}, "in their order"),
        ("connected", {"values": SQUARE, "graph": SQUARE.iloc[::-1]}, "in their order"),
    ],
)
def test_refusals(model, given, cause):
    with pytest.raises(sbcgame.InputError, match=cause):
        sbcgame.new_game(model, **given)
