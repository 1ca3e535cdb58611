import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import matplotlib.style
import numpy
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import sbcgame
from pictured import labels, legible
from sbcgame import plot
from sbcgame.results import Analysis, Prices
from toys import chase, sbc

GAME = sbc([5, 2], 6, names=['a"<b>&$x$\\', r"$\no$"])


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_a_file_has_the_same_bytes_at_any_time(name, start, tmp_path, monkeypatch):
    written, settings = [], matplotlib.rcParams.copy()
    for time in ("0", "1000000000"):
        monkeypatch.setenv("SOURCE_DATE_EPOCH", time)
        plot.draw(GAME, [[0, 1]], path=tmp_path / name)
        written.append((tmp_path / name).read_bytes())
    assert written[0] == written[1]
    assert written[0].startswith(start)
    assert b"/Type3" not in written[0]
    assert dict.items(matplotlib.rcParams) == dict.items(settings)


def test_a_notebook_shows_the_figure():
    assert plot.draw(GAME, [[0, 1]])._repr_png_().startswith(b"\x89PNG")


def test_names_stay_text_on_a_callers_axes():
    figure = Figure(layout="constrained")
    left, right = figure.subfigures(1, 2)
    analysis = Analysis(GAME, None, (Prices(r"$\no$", None, None, None, None),))
    assert plot.draw(analysis, axes=left.subplots()) is figure
    plot.draw(GAME, [[0, 1]], axes=right.subplots())
    assert {r"$\no$", r"$\no$: 2", 'a"<b>&$x$\\: 5'} <= set(legible(figure))


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((GAME, [[0, 1]]), {"path": "a.jpg"}, r"\.png, \.svg, \.pdf or \.tex"),
        ((GAME, [[0, 1]]), {"path": 3}, "path of a picture"),
        ((GAME, [[0, 1]]), {"axes": [1, 2]}, "one matplotlib Axes"),
        ((GAME,), {}, "with a partition"),
        ((GAME, [[0]]), {}, "player"),
        ((3, "a.png"), {}, "path="),
        ((3,), {}, "cannot draw 3"),
    ],
)
def test_refusals(arguments, options, cause):
    with pytest.raises(sbcgame.InputError, match=cause):
        plot.draw(*arguments, **options)


def test_a_missing_matplotlib_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(sbcgame.InputError, match="extra plot"):
        plot.require_target("a.png")


@pytest.mark.parametrize(
    "line",
    [
        "check --model additive --values 0,2;-1,0 -c nash -p 0,1",
        "dynamics --model additive --values 0,2;-1,0 -c nash",
        "analyze --sizes 2,1,1 --volume 2 -c nash",
        "optimum --sizes 2,1,1 --volume 2",
        "compare ne sne --max-players 2 --max-volume 2",
        "experiment nash --model additive --players 2 --distribution uniform:-1,1 --random 2",
    ],
)
def test_a_command_writes_tikz_without_matplotlib(line, cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    cli(f"{line} --plot a.tex")
    assert Path("a.tex").read_text().startswith(r"\begin{tikzpicture}")


def test_names_stay_text_in_files(tmp_path):
    for kind in ("svg", "tex"):
        plot.draw(GAME, [[0, 1]], path=tmp_path / f"a.{kind}")
    assert r"$\no$: 2" in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
    assert r"{\$\textbackslash{}no\$: 2}" in (tmp_path / "a.tex").read_text()


def test_importing_is_light():
    code = "import sys, sbcgame.plot as p; p.require_target('a.png'); sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def results():
    game, crowd = sbc([5, 5, 5, 2, 2, 2], 6), sbc([3, 2, 2] * 5, 6)
    yield sbcgame.check(game, "0,1|2,3|4,5", "fne3")
    yield sbcgame.analyze(game, ["ne", "sne"])
    yield sbcgame.check(sbcgame.new_game("additive", values="0,2;-1,0"), "0,1", "nash")
    yield sbcgame.prices(chase(), "nash")
    yield sbcgame.compare(["ne", "fne1", "sne"], sbcgame.all_games("sbc", max_players=4, max_volume=4))
    yield sbcgame.dynamics(chase(), "nash")
    yield sbcgame.dynamics(crowd, "fne1", start=[[3 * at, 3 * at + 1, 3 * at + 2] for at in range(5)])


@pytest.mark.parametrize("own_axes", [False, True])
def test_lettering_and_lines_stand_out_under_a_dark_style(own_axes):
    for result in results():
        with matplotlib.style.context("dark_background"):
            axes = Figure(layout="constrained").subplots() if own_axes else None
            figure = plot.draw(result, axes=axes)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        light = numpy.asarray(canvas.buffer_rgba())[::-1, :, :3].mean(axis=2)
        for text, box in labels(figure):
            x0, y0, x1, y1 = (max(0, round(edge)) for edge in box.extents)
            assert numpy.ptp(light[y0:y1, x0:x1]) > 90, text
        assert all(
            sum(to_rgb(line.get_color())) > 1
            for line in figure.axes[0].lines
            if line.get_linestyle() != "None"
            and line.get_linewidth() > 0.6
            and line.get_color() != (0, 0, 0, 1)
        )
