from hypothesis import given, settings
from hypothesis import strategies as st

from sbcgame.files import Source
from sbcgame.tables.delimited import _parsed, _split

TEXTS = st.text("a1#,;\t \u00a0\n", max_size=12)


@settings(max_examples=60)
@given(TEXTS, st.sampled_from(",;\t\0"))
def test_splitting_agrees_with_the_csv_parser(text, delimiter):
    fast, plain = ([row for row in rows(text, delimiter) if any(row[1])] for rows in (_split, _parsed))
    assert fast == plain


@settings(max_examples=30)
@given(TEXTS)
def test_the_head_is_the_first_lines(text):
    source = Source("sample", text.encode())
    assert source.head(2) == source.lines[:2]
