import csv
import io
import json
import os
import pty
import shlex
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from sbcgame.registry import current_registry

GAME = "--sizes 5,5,5,2,2,2 --volume 6"
CHASE = "--model additive --values '0,1;-1,0'"
PLUGIN = '''
import sbcgame

@sbcgame.concept("=odd[red]")
def odd(game, partition):
    """Never stable."""
    yield from sbcgame.unilateral_moves(game, partition)

@sbcgame.command("greet")
def greet(name: str):
    """Say hello."""
    print("hello", name)
'''


def test_analyze_reports_exact_prices(cli):
    answer = cli(f"analyze {GAME} --json").json()
    assert answer["optimum"]["welfare"] == "3"
    assert {name: (row["anarchy"], row["stability"]) for name, row in answer["concepts"].items()} == {
        "ne": ("1/3", "1"),
        **dict.fromkeys(["fne1", "fne2", "fne3", "msne"], ("2/3", "1")),
        "sne": ("2/3", "2/3"),
    }
    assert cli(f"analyze {GAME} --no-shortcuts").out == cli(f"analyze {GAME}").out


def test_analyze_says_when_it_is_out_of_time(cli, counted_clock):
    sizes = ",".join(str(20 + 37 * k % 61) for k in range(60))
    result = cli(f"analyze --sizes {sizes} --volume 150 --no-shortcuts --time-limit 0.3")
    assert result.status == 0
    assert "unproven" in result.out
    assert "none exists" not in result.out


def test_analyze_goes_on_past_a_bad_file_and_keeps_names_as_text(cli):
    Path("=a.txt").write_text("3\n2\n1\n1\n1\n")
    Path("bad.txt").write_text("4\n2\n1\n1\n1\n")
    Path("c_1.txt").write_text("2\n2\n1\n1\n")
    result = cli("analyze =a.txt bad.txt c_1.txt -c ne --table csv -o table.tex")
    rows = list(csv.DictReader(io.StringIO(result.out)))
    assert (result.status, result.err.count("\n")) == (2, 1)
    assert "bad.txt" in result.err
    assert [(row["file"], row["PoA"]) for row in rows] == [("'=a.txt", "1"), ("c_1.txt", "1")]
    assert r"c\_1.txt" in Path("table.tex").read_text()


def test_solve_feeds_check(cli, monkeypatch):
    solved = cli(f"solve {GAME} --concept SNE --json -o found.json")
    assert solved.json()["welfare"] == "2"
    assert cli(f"check {GAME} -c sne --partition found.json").status == 0
    assert cli("check found.json -c sne").status == 0
    assert cli("check found.json").out == "Stable under sne.\n"
    assert cli(f"check {GAME} -c sne -p '{solved.json()['partition']}'").status == 0
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(solved.out.encode())))
    assert cli(f"check {GAME} -c ne --partition -").status == 1


def test_an_unstable_verdict_is_a_sentence(cli):
    result = cli(
        "check --sizes 2,2,1,1 --volume 3 --names Al,Bo,Cy,Di -c 'FNE(II)' -p 'Al,Bo|Cy,Di' --no-shortcuts"
    )
    assert result.status == 1
    assert result.out == (
        "Not stable under fne2: player Al leaves {Al, Bo}, joins {Cy, Di}, fires Di "
        "and forms the bin {Al, Cy}; payoffs: Al goes from 1/2 to 2/3, Cy goes from 0 to 1/3.\n"
    )


def test_a_partition_saves_as_a_table_of_players(cli):
    Path("items.csv").write_text('name,size\n"Greens, The",2\nR&D,1\n')
    assert '"Greens, The", R&D' in cli("solve items.csv --volume 3 -c sne -o found.tex").out
    assert r"0 & R\&D & 1/3" in Path("found.tex").read_text()
    Path("items.csv").write_text("name,size\nAl,2\nBo,1\nVolume,4\n")
    assert "looks like the volume" in cli("optimum items.csv --volume 4").err


def test_optimum_best_and_worst(cli):
    answers = [
        cli(f"{command} {GAME} --json").json() for command in ("optimum", "best -c sne", "worst -c ne")
    ]
    assert [(a["welfare"], a["bound"], a["proven"]) for a in answers] == [(w, w, True) for w in "321"]


def test_a_cut_list_of_equilibria_says_so(cli):
    whole, cut = (cli(f"equilibria {GAME} -c ne --json --limit {limit}").json() for limit in (10, 9))
    assert (whole["count"], whole["complete"], cut["count"], cut["complete"]) == (10, True, 9, False)
    assert "3 ne equilibria up to symmetry" in cli(f"equilibria {GAME} -c ne --up-to-symmetry").out


@pytest.mark.parametrize("command", ["solve", "best", "equilibria", "dynamics"])
def test_negative_answers_and_time_outs_have_their_own_status(cli, command):
    none, late = (
        cli(f"{command} {CHASE} -c nash --json"),
        cli(f"{command} {CHASE} -c nash --json --time-limit 0"),
    )
    assert (none.status, late.status) == (1, 3)
    assert none.json() != late.json()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("analyze --sizes 1,0 --volume 2", "entry 1: 0 is not above zero"),
        ("analyze --sizes 1,nan --volume 2", "'nan' is not a finite number"),
        ("analyze --sizes=-1,2 --volume 2", "not above zero"),
        ("analyze --sizes 1,2", "needs volume"),
        ("analyze", "give a FILE"),
        ("analyze absent.txt", "absent.txt"),
        ("analyze --weights 1,2 --quota 2", "weighted-majority"),
        (f"analyze {GAME} --time-limit nan", "time limit"),
        (f"analyze {GAME} --time-limit soon", "--time-limit"),
        (f"analyze {GAME} --model sbx", "did you mean"),
        (f"analyze {GAME} -o nowhere/out.csv", "no such folder"),
        (f"analyze {GAME} --plugin x.py", "before the command"),
        (f"check {GAME} -c ne -p 0,1", "missing from the partition"),
        (f"check {GAME} -c ne", "--partition"),
        (f"check {GAME} -p 0,1,2,3,4,5", "--concept"),
        (f"check {GAME} -c ne -p 0,1,2,3,4,5,5", "repeated"),
        (f"check {GAME} -c ne -p 0,1,2,3,4,5,6", "unknown player 6"),
        (f"solve {CHASE} -c fne1", "does not apply to the model additive"),
        (f"solve {GAME}", "--concept"),
        (f"dynamics {GAME} -c ne --order worst", "unknown order"),
        (f"dynamics {GAME} -c ne -o run.tex", "--output is JSON"),
        ("analyse", "did you mean analyze"),
        ("--plugin absent.py plugins", "absent.py"),
        ("--colour plugins", "--colour"),
        ("compare ne", "two different concepts"),
        ("compare ne sne --format png", "unknown graph format"),
        ("search ruin -c ne", "unknown goal"),
    ],
)
def test_bad_input_is_one_line_and_status_2(cli, line, cause):
    result = cli(line)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err
    assert "--debug" not in result.err


def test_a_one_file_plugin(cli):
    Path("mine.py").write_text(PLUGIN)
    assert "greet       Say hello." in cli("--plugin mine.py --help").out
    assert cli("--plugin mine.py greet Bo").out == "hello Bo\n"
    assert "=odd[red]  none exists" in cli(f"--plugin mine.py analyze {GAME}").out
    assert "Never stable." in cli("--plugin mine.py plugins").out
    failed = cli("--plugin mine.py verify mine.py --max-players 3 --examples 10")
    assert failed.status == 1
    assert "no mover gains" in failed.out


def test_a_crash_in_a_plugin_names_its_line(cli):
    Path("mine.py").write_text(PLUGIN.replace("sbcgame.unilateral_moves(game, partition)", "game.nothing"))
    result = cli(f"--plugin mine.py solve {GAME} -c '=odd[red]'")
    assert (result.status, result.err.count("\n")) == (2, 1)
    assert "(mine.py, line 7)" in result.err


def test_names_cannot_drive_the_terminal(cli):
    assert "\\x1b[2J" in cli("solve --sizes 1,1 --volume 2 --names 'a\x1b[2J,b' -c ne").out


def test_compare_and_search(cli):
    Path("own.txt").write_text("3\n2\n1\n1\n1\n")
    bounds = "--max-players 4 --max-volume 4"
    assert cli(f"compare ne fne1 sne {bounds} --json -o graph.dot").json()["arrows"] == [["sne", "fne1"]]
    assert Path("graph.dot").read_text() == cli(f"compare ne fne1 sne {bounds} --format dot").out
    assert "unrefuted on 1 game:" in cli("compare ne sne --game own.txt").out
    assert "seed 5" in cli("compare fne1 sne --random 5 --seed 5").out
    assert cli(f"search anarchy -c ne {bounds} --json").json()["value"] == "1/2"
    assert cli(f"search no-equilibrium -c ne {bounds}").status == 1


def test_a_terminal_sees_progress_and_ctrl_c_ends_cleanly(tmp_path):
    screen, terminal = pty.openpty()
    line = shlex.split("compare ne sne --max-players 9 --max-volume 30 --jobs 2 --checkpoint place.json")
    process = subprocess.Popen(
        [sys.executable, "-m", "sbcgame", *line],
        stderr=terminal,
        cwd=tmp_path,
        start_new_session=True,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    os.close(terminal)
    shown, place = b"", tmp_path / "place.json"
    # An interrupt in the middle of an update keeps the last saved place, so wait until one has games in it.
    while b" games" not in shown or not json.loads(place.read_text())["done"]:
        shown += os.read(screen, 4096)
    os.killpg(process.pid, signal.SIGINT)
    with suppress(OSError):  # how Linux ends a terminal's output
        while more := os.read(screen, 4096):
            shown += more
    assert process.wait() == 130
    assert b"sbcgame: interrupted" in shown
    assert b"Traceback" not in shown
    assert json.loads(place.read_text())["done"] > 0


def test_help_explains_every_bound_of_every_model(cli):
    for model in current_registry().all("model"):
        assert "on these games" not in " ".join(cli(f"compare --model {model.model} --help").out.split()), (
            model
        )
    assert "The largest volume. [default: 9, or 30 in a random sample]" in " ".join(
        cli("search --help").out.split()
    )


def test_summing_comparisons_of_sympy_numbers_is_explained(cli):
    Path("mine.py").write_text(
        "import sbcgame\n@sbcgame.concept('votes')\ndef votes(game, partition):\n"
        "    return [] * sum(payoff > 0 for payoff in game.payoffs(partition))\n"
    )
    failed = cli("--plugin mine.py check --sizes 1,1 --volume 2 --partition 0,1 --concept votes")
    assert "write bool(a > b). (mine.py, line 4)" in failed.err
