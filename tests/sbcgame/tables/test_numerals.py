from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbcgame import InputError, exact
from sbcgame.tables.numerals import read_numbers


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except InputError:
        return None


@settings(max_examples=50)
@given(st.text("0123456789.e/-+", max_size=7))
def test_the_fast_paths_agree_with_the_plain_reader(text):
    expected = outcome(exact.number, text)
    assert outcome(read_numbers, [(1, text)], ".") == (None if expected is None else [expected])


@settings(max_examples=50)
@given(
    st.lists(st.decimals(0, 10**7, places=3), min_size=1, max_size=4),
    st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), ("\u00a0", ","), ("'", ".")]),
)
def test_any_local_spelling_is_read_rightly_or_refused(decimals, marks):
    spelling = str.maketrans({",": marks[0], ".": marks[1]})
    cells = [(1, f"{decimal.normalize():,f}".translate(spelling)) for decimal in decimals]
    expected = list(map(Fraction, decimals))
    assert read_numbers(cells, marks[1]) == expected
    assert outcome(read_numbers, cells, None) in (None, expected)


@pytest.mark.parametrize("text", ["1,23,4", "12 34", "1 3/2", "5%", "1_000", "10²", "1½2", "0x10", "2,", ""])
def test_what_is_not_plainly_one_number_is_refused(text):
    with pytest.raises(InputError):
        read_numbers([(1, "2.5"), (2, text)], None)
