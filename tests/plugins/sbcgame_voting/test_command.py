import json
from fractions import Fraction

import pytest

from sbcgame import clock
from sbcgame.cli.main import OUT_OF_TIME, main
from sbcgame_voting import command, decision_diagram


def test_json_has_exactly_the_four_indices(capsys):
    assert main(["power", "--weights", "2,1,1,0", "--quota", "3", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "shapley-shubik": ["2/3", "1/6", "1/6", "0"],
        "banzhaf": ["3/5", "1/5", "1/5", "0"],
        "holler-packel": ["1/2", "1/4", "1/4", "0"],
        "deegan-packel": ["1/2", "1/4", "1/4", "0"],
    }


def test_a_table_file_gives_names_and_weights(tmp_path, capsys):
    (tmp_path / "seats.csv").write_text("party,seats\nRed,2\nGreen,1\nBlue,1\n")
    assert main(["power", str(tmp_path / "seats.csv"), "--quota", "3"]) == 0
    assert capsys.readouterr().out.splitlines()[2].split() == ["Red", "2", "2/3", "3/5", "1/2", "1/2"]


def test_long_fractions_are_marked_as_rounded(capsys):
    assert main(["power", "--weights", ",".join(map(str, range(1, 41))), "--quota", "411"]) == 0
    assert capsys.readouterr().out.splitlines()[2].split()[2].startswith("~0.00")


def test_another_model_is_refused(capsys):
    assert main(["power", "--model", "sbc", "--sizes", "1,2", "--volume", "2"]) == 2
    assert "need the model weighted-majority" in capsys.readouterr().err


def test_an_index_of_thousands_of_digits_is_printed(cli, monkeypatch):
    long = Fraction(1, 10**5000)
    monkeypatch.setitem(command._INDICES, "banzhaf", lambda weights, quota: (long, 1 - long))
    assert cli("power --weights 1,1 --quota 2 --json").json()["banzhaf"][0] == "1/1" + "0" * 5000
    assert "~1.00000" in cli("power --weights 1,1 --quota 2").out


def test_the_chosen_indices_come_in_their_order(cli):
    chosen = cli(
        "power --weights 2,1,1 --quota 3 --index Deegan-Packel,banzhaf --index banzhaf --json"
    ).json()
    assert list(chosen) == ["deegan-packel", "banzhaf"]
    assert "banzhaf" in cli("power --weights 2,1,1 --quota 3 --index banzaf").err


def test_what_fits_the_memory_is_given(capsys, monkeypatch):
    monkeypatch.setattr(decision_diagram, "MAX_BYTES", 3 * 10**5)
    words = ["power", "--weights", ",".join(map(str, range(1, 61))), "--quota", "50%", "--json"]
    assert main(words) == 0
    printed = capsys.readouterr()
    given = [name for name, shares in json.loads(printed.out).items() if shares is not None]
    assert given == ["banzhaf", "holler-packel"]
    assert "shapley-shubik is left out" in printed.err
    assert main([*words, "--index", "shapley-shubik"]) == 2


def test_what_fits_the_time_is_given(capsys, monkeypatch, counted_clock):
    def endless(weights, quota):
        while True:
            clock.tick()

    monkeypatch.setitem(command._INDICES, "shapley-shubik", endless)
    assert main(["power", "--weights", "2,1,1", "--quota", "3", "--time-limit", "0.2"]) == 0
    printed = capsys.readouterr()
    assert printed.out.split()[:5] == ["voter", "weight", "banzhaf", "holler-packel", "-----"]
    assert "shapley-shubik is left out: out of time" in printed.err
    assert main(["power", "--weights", "2,1,1", "--quota", "3", "--time-limit", "0"]) == OUT_OF_TIME


@pytest.mark.parametrize(
    ("name", "style", "row"),
    [("a.csv", "csv", "R&D,2,3/5"), ("a.md", "markdown", r"| R\&D "), ("a.tex", "latex", r"R\&D & 2 & 3/5")],
)
def test_tables(name, style, row, tmp_path, capsys):
    words = ["power", "--weights", "2,1,1", "--names", "R&D,b,c", "--quota", "3", "--index", "banzhaf"]
    assert main([*words, "--table", style, "--output", str(tmp_path / name)]) == 0
    assert row in (saved := (tmp_path / name).read_text())
    assert capsys.readouterr().out == saved
