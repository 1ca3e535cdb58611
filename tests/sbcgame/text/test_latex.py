import random
import re
import subprocess
from itertools import permutations

import networkx
import pytest

from sbcgame.files import render_table
from sbcgame.results.graph import Counterexample, ImplicationGraph
from sbcgame.text import latex

NAMES = ["ε-core", "Wałęsa", "a--b", "[x]*", 'Đ"ð«»', "k≤2", "Ștefan Çağ", "x²₁", "a_b&50%", "Ελλάδα"]
NAMES += [f"contractually-individually-stable-{at}" for at in range(5)] + ["W" * 60]
NAMES += [f"concept{at}" for at in range(8)]


def graph_of(names, arrows):
    implied = networkx.transitive_closure(networkx.DiGraph(arrows)).edges
    refuted = [Counterexample(a, b, None, None) for a, b in permutations(names, 2) if (a, b) not in implied]
    return ImplicationGraph(tuple(names), 9, "up to 5 players", tuple(refuted), tuple(names[:1]))


def graphs():
    for names in (NAMES[:16], NAMES):
        chance = random.Random(1)
        pairs = [(a, b) for at, a in enumerate(names) for b in names[at + 1 :]]
        for density in (0, 0.15, 1):
            yield graph_of(names, [pair for pair in pairs if chance.random() < density])
    yield graph_of(NAMES, list(permutations(NAMES, 2)))


def tables():
    yield render_table(["player", "payoff"], [[NAMES[at % 10], f"-{at}/7"] for at in range(80)], "latex")
    yield render_table(NAMES, [range(24), NAMES], "latex")
    yield render_table(["file", "value"], [["folder/" * 20, "7" * 3000]], "latex")
    header = ["file", "players", "optimum", "concept", "worst", "best", "anarchy", "stability", "proven"]
    row = ["Falkenauer_u120_00.txt", 120, "47..48", "strong-nash", 31, 47, "31/48..31/47", "47/48..1", "no"]
    yield render_table(header, [row] * 3, "latex")


def document():
    every_letter = [chr(code) for code in range(33, 0x2B00) if chr(code).isprintable()]
    letters = " ".join(latex.escaped(c) for c in every_letter if not latex.engine_note([c]))
    body = "\n\n".join([*(graph.to_tikz() for graph in graphs()), *tables(), r"\raggedright " + letters])
    return "\\documentclass{article}\\usepackage{tikz}\\begin{document}\n" + body + "\n\\end{document}\n"


def test_pictures_tables_and_letters_compile_and_fit_the_page(needs_tikz, tmp_path):
    (tmp_path / "all.tex").write_text(document(), encoding="utf-8")
    command = ["pdflatex", "-interaction=batchmode", "-draftmode", "all.tex"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120, check=False)
    log = (tmp_path / "all.log").read_text(errors="replace")
    assert re.findall(r"(?m)^(?:!|Overfull|Missing character).*", log) == []


@pytest.mark.parametrize(
    ("text", "spelled"),
    [
        ("ε-core", r"\ensuremath{\varepsilon}-core"),
        ("Wałęsa", r"Wa\l{}{\fontencoding{T1}\selectfont\k{e}}sa"),
        ("Jose\u0301", r"Jos\'{e}"),
        ("a---b ''c", r"a-\kern0pt{}-\kern0pt{}-b '\kern0pt{}'c"),
    ],
)
def test_names_are_spelled_for_every_engine(text, spelled):
    assert latex.escaped(text) == spelled and latex.engine_note([text]) == []


def test_other_scripts_name_their_engine():
    for text in (render_table(["核"], [], "latex"), graph_of(["核", "core"], []).to_tikz()):
        assert re.match(r"% Needs XeLaTeX or LuaLaTeX.* 核\n", text)


def test_every_box_lies_on_the_page_in_legible_type():
    for graph in graphs():
        picture = graph.to_tikz()
        zoom = float(re.search(r"scale=([\d.]+)", picture)[1])
        places = [
            (zoom * float(x), zoom * float(y)) for x, y in re.findall(r"\((-?[\d.]+),(-?[\d.]+)\)", picture)
        ]
        assert picture.isascii() and places and all(0 <= x <= 325 and -460 <= y <= 0 for x, y in places)
        assert 8 * zoom >= 4.5


def test_a_table_is_split_and_loses_no_cell():
    long, wide, tall, usual = tables()
    assert long.count(r"player & payoff") == 3 and all(f"$-${at}/7 " in long for at in range(80))
    assert wide.count(r"\begin{tabular}") > 1 and all(f"& {at} " in wide for at in range(1, 24))
    assert sum(map(len, re.findall(r"strut (7+)", tall))) == 3000
    assert usual.count(r"\begin{tabular}") == 1 and r"\scriptsize" in usual
