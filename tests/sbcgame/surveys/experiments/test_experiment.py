import csv
import gc
import json
import math
import weakref
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import sbcgame
from sbcgame import InputError, OutOfTime, PluginError, clock, plot
from sbcgame.surveys.experiments import row_writer as spool
from sbcgame.surveys.experiments.intervals import student, wilson
from sbcgame.surveys.experiments.measured_values import read_cell
from sbcgame.surveys.experiments.measures import BUNDLED
from toys import chase

GAMES = sbcgame.drawn_games("additive", [2, 4], "uniform:-3,4", examples=8, seed=1)
CHASE = chase()


@pytest.fixture(scope="module")
def table():
    return sbcgame.experiment(["nash", "core"], GAMES, list(BUNDLED), max_steps=30)


def test_every_value_is_that_of_the_definitions(table):
    assert [(row["number"], row["game"]) for row in table.rows[::2]] == list(enumerate(GAMES))
    assert {row["exists"] for row in table.rows} == {True, False}
    for row in table.rows:
        game = row["game"]
        every = list(sbcgame.partitions(game))
        stable = [game.welfare(p) for p in every if sbcgame.check(game, p, row["concept"], shortcuts=False)]
        top, low, high = max(map(game.welfare, every)), min(stable, default=None), max(stable, default=None)
        prices = [low / top, high / top] if stable and top > 0 else [None, None]
        keys = ["exists", "equilibria", "optimum", "worst", "best", "anarchy", "stability"]
        assert [row[key] for key in keys] == [bool(stable), len(stable), top, low, high, *prices]
        assert row["every-run-converges"] <= row["converges"] <= row["some-run-converges"] <= row["exists"]
        assert (row["steps"] is not None) == row["converges"]


def test_the_summary_is_that_of_the_rows(table):
    assert len(table.summary.statistics) == 2 * len(BUNDLED) * 3
    for found in table.summary:
        rows = [
            r for r in table.rows if r["concept"] == found.concept and found.players in (None, r["players"])
        ]
        held = [(row[found.measure], row["game"]) for row in rows if row[found.measure] is not None]
        assert (found.games, found.undefined) == (len(rows), len(rows) - len(held))
        assert found.mean == sum(Fraction(value) for value, _ in held) / len(held)
        assert (found.min, found.min_game) == min(held, key=lambda pair: pair[0])
        assert (found.max, found.max_game) == max(held, key=lambda pair: pair[0])
        assert found.low <= float(found.mean) <= found.high


def test_intervals_agree_with_printed_tables():
    quantiles = [student(freedom) for freedom in (1, 2, 5, 30, 10**6)]
    assert quantiles == pytest.approx([12.706, 4.303, 2.571, 2.042, 1.960], abs=1e-3)
    assert wilson(81, 263) == pytest.approx((0.2553, 0.3662), abs=1e-4)
    values = iter([1, 2, 6])
    found = sbcgame.experiment("nash", [CHASE] * 3, {"x": lambda game: next(values)}).summary["nash", "x"]
    assert [found.high - 3, 3 - found.low] == pytest.approx([4.3027 * math.sqrt(7 / 3)] * 2, abs=1e-3)


def endless(game):
    while game.player_count > 2:
        clock.tick()
    return True


def test_out_of_time_is_counted_and_is_no_answer(counted_clock):
    games = [CHASE, sbcgame.new_game("additive", values=[[0] * 3] * 3)]
    found = sbcgame.experiment("nash", games, [endless, lambda game: 1], time_limit=0.05)
    assert [(r["endless"], r["lambda"], r["out_of_time"]) for r in found.rows] == [
        (True, 1, False),
        ("out of time", 1, True),
    ]
    with pytest.raises(OutOfTime):
        bool(found.rows[1]["endless"])
    share = found.summary["nash", "endless"]
    assert (share.games, share.out_of_time, share.undefined, share.low) == (2, 1, 0, wilson(1, 2)[0])
    assert sbcgame.files.from_document(sbcgame.files.to_document(found)) == found
    with pytest.raises(OutOfTime), clock.limit(0.01):
        sbcgame.experiment("nash", games, [endless])


def test_no_bundled_measure_passes_off_an_unproven_value():
    games = sbcgame.drawn_games("additive", 9, "uniform:-9,9", examples=1)
    (row,) = sbcgame.experiment("core", games, list(BUNDLED), time_limit=0).rows
    assert {row[name] for name in BUNDLED} == {"out of time"}


def test_a_game_without_a_partition_has_undefined_values():
    odd = sbcgame.new_game("additive", values=[[0] * 3] * 3, min_members=2, max_members=2)
    (row,) = sbcgame.experiment("core", [odd], list(BUNDLED)).rows
    known = {name: row[name] for name in BUNDLED if row[name] is not None}
    assert known == {"exists": False, "equilibria": 0, "count": 0}


def test_starts():
    friends = sbcgame.new_game("additive", values=[[0, 1], [1, 0]])
    starts = (None, "alone", "together", lambda game: "0,1")
    assert [sbcgame.experiment("nash", [friends], "steps", start=s).rows[0]["steps"] for s in starts] == [
        1,
        1,
        0,
        0,
    ]


def test_workers_give_the_same_rows(table):
    with ThreadPoolExecutor(2) as threads:
        for running in ({"jobs": 2}, {"executor": threads}):
            assert (
                sbcgame.experiment(["nash", "core"], GAMES, list(BUNDLED), max_steps=30, **running) == table
            )


class Probe:
    """Both change as the measure runs, so a checkpoint takes them for its own state, and not for settings."""

    calls, stop_at = 0, None


def counted_calls(game):
    Probe.calls += 1
    if Probe.calls == Probe.stop_at:
        Probe.stop_at = None
        raise KeyboardInterrupt
    return sympy.sqrt(game.player_count)


def test_a_checkpoint_resumes_without_measuring_again(tmp_path, monkeypatch):
    path, whole = tmp_path / "place", sbcgame.experiment("nash", GAMES, ["steps", counted_calls], max_steps=9)

    def run(stop_at=None, games=GAMES, max_steps=9):
        monkeypatch.setattr(Probe, "calls", 0)
        monkeypatch.setattr(Probe, "stop_at", stop_at)
        return sbcgame.experiment(
            "nash", games, ["steps", counted_calls], max_steps=max_steps, checkpoint=path
        )

    with pytest.raises(KeyboardInterrupt):
        run(stop_at=7)
    done = path.read_text().count("\n[")  # the other lines are the head and the settings
    path.write_text(path.read_text() + '["torn')
    assert done > 0 and run() == whole and Probe.calls == len(GAMES) - done
    assert run() == whole and Probe.calls == 0
    before = path.read_bytes()
    for other in ({"max_steps": 10}, {"games": sbcgame.drawn_games("additive", 2, "uniform:5,9")}):
        with pytest.raises(InputError, match="different sweep"):
            run(**other)
    assert path.read_bytes() == before
    path.write_text("null\nmy notes")
    with pytest.raises(InputError, match="not a checkpoint"):
        run()


@pytest.mark.parametrize("name", ["rows.csv", "rows.md", "rows.tex", "rows.json"])
def test_streamed_files_hold_every_row(table, name, tmp_path, monkeypatch):
    monkeypatch.setattr(spool, "_ROWS_AT_ONCE", 5)
    kept = sbcgame.experiment("nash", GAMES)
    streamed = sbcgame.experiment("nash", GAMES, output=(path := tmp_path / name))
    assert streamed.summary == kept.summary
    with pytest.raises(InputError, match="output file"):
        streamed.rows  # noqa: B018
    text = path.read_text()
    if name.endswith("json"):
        assert sbcgame.load(path) == kept
    elif name.endswith("csv"):
        assert text == kept.to_csv()
    else:
        assert text.count("additive") == len(GAMES) and (name.endswith("tex") or text.count("players") == 1)


def test_streaming_keeps_no_games(tmp_path):
    alive = weakref.WeakValueDictionary()

    def games():
        for number in range(60):
            alive[number] = game = sbcgame.new_game("additive", values=[[number]])
            yield game

    found = sbcgame.experiment("nash", games(), "exists", output=tmp_path / "rows.csv")
    gc.collect()
    assert found.summary.games == 60 and not alive


def test_a_failure_names_its_game_and_spares_the_output(tmp_path):
    (path := tmp_path / "rows.csv").write_text("earlier")
    with pytest.raises(PluginError, match="measure third") as caught:
        sbcgame.experiment("nash", [CHASE], {"third": lambda game: 1 / 3}, output=path)
    assert repr(CHASE) in caught.value.__notes__[0] and path.read_text() == "earlier"


def test_every_kind_of_value_loads_again(table, tmp_path):
    odd = {
        "irrational": sympy.log(3) / sympy.sqrt(2) + sympy.pi,
        "pair": (1, Fraction(1, 2)),
        "lowest": -math.inf,
    }
    measures = {name: lambda game, value=value: value for name, value in (odd | {"long": 10**5000}).items()}
    mixed = sbcgame.experiment("nash", [CHASE] * 2, measures)
    assert [mixed.rows[0][name] for name in odd] == list(odd.values()) and "≈1.0000e+5000" in repr(mixed)
    for thing in (table, table.summary, mixed, mixed.summary):
        sbcgame.save(thing, tmp_path / "saved.json")
        assert sbcgame.load(tmp_path / "saved.json") == thing


@pytest.mark.parametrize(
    "data",
    [
        "1/0",
        "x",
        3,
        {"operator": "sympify", "operands": []},
        {"operator": "Pow", "operands": ["9", "9" * 20]},
    ],
)
def test_a_damaged_value_is_refused(data):
    with pytest.raises(InputError, match="not a measured value"):
        read_cell(data)


def test_pandas(table):
    pytest.importorskip("pandas")
    frame, found = table.to_pandas(), table.summary["nash", "anarchy"]
    assert frame[frame.concept == "nash"].anarchy.mean() == pytest.approx(float(found.mean))
    assert list(table.to_pandas(exact=True).anarchy) == [row["anarchy"] for row in table.rows]
    assert len(table.summary.to_pandas()) == len(table.summary.statistics)


def test_the_plot_shows_the_shares(table):
    axes = plot.draw(table.summary.only("exists", "anarchy")).axes
    assert list(axes[0].lines[0].get_ydata()) == [
        float(table.summary["nash", "exists", n].mean) for n in (2, 4)
    ]
    with pytest.raises(InputError, match="one measure"):
        plot.draw(table, axes=axes[0])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"measures": ["exist"]}, "exists"),
        ({"measures": []}, "at least one measure"),
        ({"measures": [lambda game: 1, lambda game: 2]}, "cannot be called"),
        ({"measures": {"game": len}}, "cannot be called"),
        ({"measures": [3]}, "a measure is"),
        ({"games": []}, "no game"),
        ({"games": CHASE}, "expected games"),
        ({"start": "apart"}, "the start is"),
        ({"time_limit": -1}, "time limit"),
        ({"output": "nowhere/rows.csv"}, "no such folder"),
        ({"output": "rows.doc"}, "or .json"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(InputError, match=cause):
        sbcgame.experiment("nash", **{"games": [CHASE]} | options)


def test_the_command(cli):
    Path("mine.py").write_text("def size(game):\n    return game.player_count\ndef one(rng):\n    return 1\n")
    line = "experiment nash --model additive --players 2,4 --distribution uniform:-3,4 --random 8 --seed 1"
    assert sbcgame.files.from_document(cli(f"{line} --json").json()) == sbcgame.experiment(
        "nash", GAMES, seed=1
    )
    assert cli(f"{line} -m exists,mine.py:size -o rows.csv --summary all.json").status == 0
    assert [row["size"] for row in csv.DictReader(Path("rows.csv").read_text().splitlines())] == [
        *"2" * 8,
        *"4" * 8,
    ]
    assert sbcgame.load("all.json")["nash", "size"].mean == 3
    ones = cli("experiment ne --max-players 4 --distribution mine.py:one --volume 2 --random 1 --json")
    assert json.loads(ones.out)["rows"][0]["anarchy"] == "1/2"
    listed = cli("experiment nash --model additive --min-players 2 --max-players 2 -m exists")
    assert "5/6" in listed.out and "nash exists false" in listed.out
    assert "--distribution" in cli("experiment nash --players 3").err
