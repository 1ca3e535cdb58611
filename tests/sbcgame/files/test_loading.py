import io
import json
import sys
import warnings
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from reading import read, refusal
from sbcgame.tables import decoding

TABLE = "name,size\nZoë,5\nBo,2\n"
GAME = sbcgame.new_game("sbc", sizes=[5, 2], volume=6, names=["Zoë", "Bo"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends_are_detected(encoding, newline):
    assert read(TABLE.replace("\n", newline).encode(encoding), volume=6) == GAME


def test_names_in_a_table_are_composed():
    assert read(TABLE.replace("ë", "e\u0308"), volume=6) == GAME


def test_a_guessed_code_page_is_said_only_where_it_matters():
    with pytest.warns(UserWarning, match="read as cp1252; if 'Zoë' is wrong, give --encoding"):
        assert read(TABLE.encode("cp1252"), volume=6) == GAME
    with pytest.warns(UserWarning, match="read as utf-8"):
        assert read("name,size\nZoë Müller,5\nB".encode() + b"\xf6,2\n", volume=6).names[0] == "Zoë Müller"
    with warnings.catch_warnings(action="error"):
        assert read("Größe\n5\n2\n".encode("cp1252"), volume=6).sizes == (5, 2)
        assert read("Зоя,5\n".encode("cp1251"), volume=6, encoding="cp1251").names == ("Зоя",)


def test_paths_streams_and_standard_input(tmp_path, monkeypatch):
    (path := tmp_path / "table").write_bytes(TABLE.encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TABLE.encode("utf-16"))))
    for source in (path, str(path), "-", io.StringIO(TABLE)):
        assert sbcgame.load(source, volume="6") == GAME


def test_what_cannot_be_opened_is_named(tmp_path):
    for source, cause in [(tmp_path / "gone", "gone: cannot be read"), (tmp_path, "folder"), (7, "a path")]:
        with pytest.raises(sbcgame.InputError, match=cause):
            sbcgame.load(source)


def test_endless_input_is_refused(monkeypatch):
    class Endless:
        def read(self, length):
            return b"1\n" * (length // 2)

    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 4 * 2**20)
    with pytest.raises(sbcgame.InputError, match="longer than 4 MiB"):
        sbcgame.load(Endless())


def test_hand_written_json_is_exact():
    game = read('{"Sizes": [0.1, "1/3", 1e3, 0.30000000000000000001], "volume": 1, "model": "sbc"}')
    assert game.sizes == (Fraction(1, 10), Fraction(1, 3), 1000, Fraction(3 * 10**19 + 1, 10**20))
    assert read("[5, 2]", volume=6, names=["Zoë", "Bo"]) == GAME
    assert read('{"sizes": [5], "volume": 6}', "sbp", volume=7) == sbcgame.new_game(
        "sbp", sizes=[5], volume=7
    )


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (" \n", {}, "empty"),
        (TABLE, {}, "the file has no volume for the model sbc; give --volume"),
        (TABLE, {"volume": 6, "instance": 2}, "there is no instance 2"),
        (TABLE, {"volume": 6, "column": "mass"}, "there is no column 'mass'"),
        (TABLE, {"volume": 6, "encoding": "klingon"}, "unknown encoding"),
        (TABLE, {"volume": 6, "encoding": "ascii"}, "line 2: this is not valid ascii"),
        (b"\x1f\x8b\x08", {}, "gzip"),
        (b"\xd0\xcf\x11\xe0\xa1", {}, "old or password-protected Excel"),
        (b"size\n5\n\0\0\0\0\x02", {}, "line 3: a NUL byte"),
        ('{"sizes": [5],\n "volume": 6,}', {}, "line 2: not valid JSON"),
        ('{"names": ["表"]}'.encode("cp932"), {}, "not UTF-8, and may need --encoding"),
        ('// mine\n{"sizes": [5]}', {}, "line 1: not valid JSON"),
        ('{"sizes": [5], "volume": 6, "volume": 7}', {}, "'volume' occurs twice"),
        ('{"sizes": [5], "volume": 6, "payof": "equal"}', {}, "payof"),
        ('{"sizes":\n[NaN], "volume": 6}', {}, "line 2: 'NaN' is not a finite number"),
        ('{"sizes": [true], "volume": 6}', {}, "True is not a rational number"),
        ('{"volume": 6,\n"sizes": [1e999999999]}', {}, "line 2: the exponent"),
        pytest.param('{"sizes": [' + "9" * 5000 + "]}", {}, "line 1: a number has more", id="digits"),
        pytest.param("[\n" * 33 + "]" * 33, {}, "line 33: nested more than 32 deep", id="nested"),
        pytest.param("\n" * 10_001_001 + "1", {}, "more than 10,001,000 lines", id="lines"),
        pytest.param("1;" * 20_000 + "\n1", {}, "line 1: more than 16,384 columns", id="columns"),
        pytest.param("1\n" + "9" * 3000 + "\n1", {}, "more than 1,000 digits", id="long volume"),
        pytest.param("[" * 200_000, {}, "line 1: nested more than 32 deep", id="bottomless"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(content, options, cause):
    assert cause in refusal(content, **options)


def test_a_plugin_adds_a_format_in_a_few_lines():
    @sbcgame.file_format("mine", detect=lambda source: source.text.startswith("MINE"))
    def mine(source):
        return source.numbers(volume=source.lines[1], sizes=source.lines[2:])

    rival = sbcgame.file_format("rival", detect=lambda source: "rival" in source.text)(mine.function)
    with sbcgame.isolated_registry(mine, rival):
        assert read("MINE\n6\n5\n2,5\n").sizes == (5, Fraction(5, 2))
        assert refusal("MINE\n6\n5\n\n-2\n") == "sample, line 5: sizes: -2 is not above zero"
        assert "may be mine or rival" in refusal("MINE rival\n6\n5\n")
        assert read("MINE rival\n6\n5\n", format="mine").sizes == (5,)


PIECES = [*'\n\n\n,,;\t "#.-[]{}:', "size", "count", "name", "Total", "1", "2", "3", "0", "1,234", "x", "1/0"]


@settings(max_examples=60)
@pytest.mark.filterwarnings("ignore::UserWarning")
@given(
    st.lists(st.sampled_from(PIECES), max_size=14).map("".join),
    st.sampled_from([None, None, None, "bpp", "csp", "orlib", "json", "table"]),
    st.sampled_from([None, 6]),
)
def test_any_text_gives_a_game_or_one_line(text, layout, volume):
    try:
        assert read(text, format=layout, volume=volume).player_count > 0
    except sbcgame.InputError as error:
        assert str(error).startswith("sample") and str(error).isprintable()


def test_a_format_for_some_models_is_asked_first_and_only_for_them(caplog):
    @sbcgame.file_format("pairs", models="weighted-majority", detect=lambda source: not source.is_json)
    def pairs(source):
        source.report("the second cells")
        return source.numbers(weights=[(line, cells[1]) for line, cells in source.rows()])

    with sbcgame.isolated_registry(pairs), caplog.at_level("INFO", "sbcgame.files"):
        assert read("5,3\n\n2,4\n", "weighted-majority", quota=4).weights == (3, 4)
        assert caplog.messages == ["sample: read 2 players: the second cells"]
        assert read("[5, 2]", "weighted-majority", quota=4).weights == (5, 2)
        assert read("size,price\n5,3\n", volume=4).sizes == (5,)


def test_no_bundled_format_displaces_a_users_own():
    @sbcgame.file_format("mine", detect=lambda source: source.text.startswith("1\n"))
    def mine(source):
        return {"sizes": [7], "volume": 7}

    with sbcgame.isolated_registry(mine):
        assert read("1\n10\n5\n").sizes == (7,)


def test_a_result_saved_again_in_a_code_page_draws_a_warning():
    game = sbcgame.new_game("sbc", sizes=[1], volume=2, names=["Юлия"])
    saved = json.dumps(sbcgame.files.to_document(sbcgame.optimum(game)), ensure_ascii=False).encode("cp1251")
    with pytest.warns(UserWarning, match="--encoding"):
        read(saved)
    assert read(saved, encoding="cp1251").game == game


def test_a_saved_experiment_with_unlike_values_is_bad_input():
    saved = sbcgame.files.to_document(sbcgame.experiment("nash", sbcgame.all_games("sbc", 2), ["exists"]))
    saved["rows"][0]["exists"] = []
    assert "mixes truth values" in refusal(json.dumps(saved))
