"""What becomes a float or a few digits: intervals only grow, and whole numbers stay whole."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st

import sbcgame
from sbcgame.plot.ranges import span_text
from sbcgame.surveys.experiments.intervals import interval_text

GAME = sbcgame.new_game("additive", values=[[0]])
TINY = Fraction(1, 10**80)


def measured(*values):
    left = iter(values)
    return sbcgame.experiment("nash", [GAME] * len(values), {"x": lambda game: next(left)})


@pytest.mark.parametrize("centre", [0, 1, Fraction(1, 10), Fraction(-1, 3), 2**53 + 1, -(2**200), 1 + TINY])
@pytest.mark.parametrize("spread", [0, TINY, 1])
def test_the_interval_of_a_mean_holds_the_exact_one(centre, spread):
    summary = measured(centre - spread, centre + spread).summary
    found, radius = summary["nash", "x"], Fraction("12.706204736174") * spread  # tan(0.475 pi), cut short
    shown = summary.readable()[1][0][-3].split(" to ")
    for low, high in (found.low, found.high), (repr(found.low), repr(found.high)), shown:
        assert Fraction(low) <= centre - radius <= centre + radius <= Fraction(high)
    assert found.high - found.low <= 26 * spread + abs(centre) * 1e-15


def test_a_value_that_never_varies_has_no_width():
    assert measured(*[Fraction(1, 10)] * 3).summary.readable()[1][0][-3] == "0.1 to 0.1"
    found = measured(2, 2).summary["nash", "x"]
    assert found.low == found.high == 2


def test_the_interval_of_a_share_holds_the_exact_one():
    z = sympy.sqrt(2) * sympy.erfinv(sympy.Rational(95, 100)).evalf(40)
    for yes in range(1, 7):
        found = measured(*[True] * yes, *[False] * (7 - yes)).summary["nash", "x"]
        centre, radius = yes + z**2 / 2, z * sympy.sqrt(sympy.Rational(yes * (7 - yes), 7) + z**2 / 4)
        low, high = (Fraction(str(((centre + side * radius) / (7 + z**2)).evalf(40))) for side in (-1, 1))
        assert found.low <= low < found.low + 1e-9 and found.high >= high > found.high - 1e-9


@settings(max_examples=30)
@given(st.floats(allow_nan=False, allow_infinity=False))
@example(0.99999)
def test_the_text_is_as_short_as_four_digits_and_rounds_outwards(end):
    low, high = interval_text(Fraction(end), Fraction(end)).split(" to ")
    assert Fraction(low) <= end <= Fraction(high)
    assert f"{end + 0:.4g}" in (low, high)


def test_a_range_in_a_picture_is_rounded_outwards():
    assert span_text((Fraction(2, 3) + TINY, Fraction(4, 3) + TINY)) == "≈0.6666..≈1.334"
    assert span_text((Fraction(2, 3) + TINY,) * 2) == "≈0.6667"


@pytest.mark.parametrize(
    ("values", "dtype"),
    [
        ((2**53 + 1, None), "Int64"),
        ((2**63 + 1, None, -1), "object"),
        ((10**400, None), "object"),
        ((10**400 + Fraction(1, 2), 1), "object"),
        ((2**53 + 1, Fraction(1, 2), None), "object"),
        ((3, Fraction(1, 2), None), "Float64"),
        ((True, None), "boolean"),
    ],
)
def test_pandas_keeps_whole_numbers(values, dtype):
    pytest.importorskip("pandas")
    table = measured(*values)
    column, known = table.to_pandas().x, [value for value in values if value is not None]
    assert column.dtype == dtype and column.isna().tolist() == [value is None for value in values]
    assert list(map(Fraction, column.dropna().tolist())) == known
    assert table.summary.to_pandas()["max"].tolist() == [max(known)] * 2
