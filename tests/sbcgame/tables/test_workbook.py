import datetime
import io
import sys
import zipfile
from fractions import Fraction

import pytest

from reading import read, refusal, sizes, workbook


def edited(data, old, new):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as copy:
        original = zipfile.ZipFile(io.BytesIO(data))
        for name in original.namelist():
            copy.writestr(name, original.read(name).replace(b"<v></v>", b"<v />").replace(old, new))
    return stream.getvalue()


def test_stored_numbers_are_exact_and_never_ambiguous():
    rows = [
        ["Stock"],
        [],
        [None, "Name", "Size", "Count"],
        [None, "rod", 1.234, 2],
        [None, "bar", "1/3", 1.0],
    ]
    data = workbook(Notes=[["Ask Ann"]], Stock=rows)
    assert sizes(data) == ["617/500", "617/500", "1/3"]
    assert read(data, volume=6).names == ("rod #1", "rod #2", "bar")


def test_one_of_several_sheets_must_be_chosen():
    data = workbook(May=[[5], [2]], June=[[3]])
    assert "2 sheets; choose with --instance, by number or name: 1 'May', 2 'June'" in refusal(data, volume=6)
    assert sizes(data, instance="june") == sizes(data, instance=2) == ["3"]


@pytest.mark.parametrize(
    ("saved", "meant"), [("0.30000000000000004", "3/10"), ("0.333333333333333", "1/3"), ("7", "7")]
)
def test_a_formula_gives_its_saved_result(saved, meant):
    data = edited(workbook(Sheet=[["size"], ["=B1"]]), b"<v />", f"<v>{saved}</v>".encode())
    assert sizes(data) == [meant]


def test_a_closing_sum_is_no_player():
    with pytest.warns(UserWarning, match="row 3: left out"):
        assert sizes(workbook(Sheet=[[5], [2], ["=SUM(A1:A2)"]])) == ["5", "2"]


@pytest.mark.parametrize(
    ("value", "cause"),
    [(datetime.date(2024, 1, 3), "2024-01-03 (a date"), ("=A2*2", "no saved result"), (True, "True")],
)
def test_what_is_not_a_number_is_refused_with_its_row(value, cause):
    for rows, place in [([["size"], [5], [value]], "row 3"), ([[value], [5]], "row 1")]:
        message = refusal(workbook(Sheet=rows), volume=6)
        assert cause in message and place in message


def test_damaged_and_inflated_archives_are_refused():
    data = workbook(Sheet=[[5]])
    assert "not a readable xlsx" in refusal(data[:-50])
    assert "not a readable xlsx" in refusal(edited(data, b"</sheetData>", b""))
    assert "times its length" in refusal(edited(data, b"<sheetData>", b"<sheetData>" + b" " * 2**23))


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "sbcgame[xlsx]" in refusal(b"PK\x03\x04")


def test_a_pasted_number_means_the_fifteen_digits_shown():
    data = edited(workbook(Sheet=[["size"], [0.5], [0.2]]), b">0.5<", f">{0.7 + 0.1}<".encode())
    assert sizes(data) == ["4/5", "1/5"]
    assert sizes(workbook(Sheet=[[1234.5678901234567]])) == [str(Fraction("1234.56789012346"))]
    with pytest.warns(UserWarning, match="for exactly 1/3, write =1/3"):
        assert sizes(workbook(Sheet=[[1 / 3]])) == [str(Fraction("0.333333333333333"))]


def test_cells_shown_as_percentages_are_percentages():
    data = workbook("0.0%", Sheet=[["Holder", "Stake"], ["A", 0.6], ["B", 0.4], ["Total", 1]])
    assert read(data, volume=100).sizes == read(data, "weighted-majority", quota="51%").weights == (60, 40)
    assert read(data, volume=1).sizes == (Fraction(3, 5), Fraction(2, 5))
    assert sizes(workbook('0"%"', Sheet=[[60], [40]])) == ["60", "40"]


def test_notes_around_a_table_on_a_sheet():
    rows = [
        ["Order", 12],
        [],
        ["Length", "Qty", None, "Volume", 100],
        [60, 1, "oak"],
        [40, 2],
        [None] * 3 + ["Ann"],
    ]
    assert sizes(workbook(Sheet=rows), column="Length") == ["60", "40", "40"]


def test_a_strict_workbook_gets_its_cause_named():
    ordinary = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    data = edited(workbook(Sheet=[[5]]), ordinary, b"purl.oclc.org/ooxml/spreadsheetml/main")
    assert "Strict Open XML" in refusal(data)
