import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from sbcgame import InputError
from sbcgame.files import render_table, table_style


def test_csv_disarms_formulas_and_keeps_numbers():
    cells = ["=1+1", " @x", "-2+cmd", "a;=b", 'say "a,b"', "a\nb", "-2/3", "-3..?", None, 7]
    assert list(csv.reader(io.StringIO(render_table(["+h"], [cells], "csv")))) == [
        ["'+h", *[""] * 9],
        ["'=1+1", "' @x", "'-2+cmd", "a;'=b", 'say "a,b"', "a\\nb", "-2/3", "-3..?", "", "7"],
    ]


@settings(max_examples=50)
@given(st.text("ab_*`[]()<>|\\&#;!~$-", min_size=1, max_size=8))
def test_markdown_shows_any_text_as_it_is(text):
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(render_table(["h"], [[text]], "markdown"))
    _, cell = (token for token in tokens if token.type == "inline")
    assert [(child.type, child.content) for child in cell.children] == [("text", text)]


def test_markdown_stays_readable():
    table = render_table(["file", "PoA"], [["u120_00", "-2/3"]], "markdown")
    assert table == "| file    | PoA  |\n| ------- | ---- |\n| u120_00 | -2/3 |\n"


def test_latex_escapes_text_and_sets_a_minus():
    lines = render_table(["a_b", "PoA"], [[r"[\input{x}] 5% --", "-2/3"]], "latex").splitlines()
    assert lines[0] == r"\begin{tabular}{ll}" and lines[2] == r"a\_b & PoA \\"
    assert lines[4] == r"{[}\textbackslash{}input\{x\}{]} 5\% -\kern0pt{}- & $-$2/3 \\"


def test_the_extension_gives_the_style():
    assert list(map(table_style, ["a.CSV", "b.md", "c.tex"])) == ["csv", "markdown", "latex"]
    with pytest.raises(InputError, match=r"use \.csv, \.md or \.tex"):
        table_style("d.txt")
