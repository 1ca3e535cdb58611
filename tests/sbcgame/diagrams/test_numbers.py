from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from sbcgame.diagrams.numbers import Scale, numeral
from sbcgame.plot.ranges import span_text


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Fraction(2, 3), "2/3"),
        (150, "150"),
        (10**400, "1e400"),
        (10**5000 + 1, "≈1e5000"),
        (Fraction(-1, 10**400), "-1e-400"),
        (sympy.sqrt(2), "sqrt(2)"),
        (sympy.sqrt(2) + sympy.sqrt(3), "≈3.146"),
        ((3, sympy.Rational(1, 7)), "(3, 1/7)"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_numerals(number, text):
    assert numeral(number) == text


@settings(max_examples=25)
@given(st.fractions(), st.fractions(), st.booleans())
def test_what_is_not_marked_as_rounded_is_exact(a, b, decimal):
    text, scale = numeral(a, decimal=decimal), Scale([a, b])
    assert text.startswith("≈") or Fraction(text) == a
    assert all(scale(Fraction(label)) == at and 0 <= at <= 1 for at, label in scale.ticks(5).items())


def test_an_open_range_never_looks_settled():
    assert span_text((10**400 + 1, 10**400 + 2)) == "≈1e400..≈1.001e400"
    assert [span_text(span) for span in [(2, 2), (2, 3), (None, 3)]] == ["2", "2..3", "?..3"]
