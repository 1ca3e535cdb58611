import random
import re
import subprocess
from fractions import Fraction
from itertools import combinations, permutations
from math import cos, dist, sin
from xml.etree import ElementTree

import pytest
from matplotlib.path import Path as Polygon

import sbcgame
from pictured import legible, shapes
from sbcgame import plot
from sbcgame.diagrams.partitions import picture_of
from sbcgame.diagrams.players import RING, Scene
from sbcgame.diagrams.shapes import NAVY, Marks, Path, Text, along
from sbcgame.diagrams.svg import svg

NAMES = ["<b>$x$</b>", r"\input{x} 50%", "Wałęsa", "W" * 50 + "1" + "W" * 50, "W" * 50 + "2" + "W" * 50]
CHASE = sbcgame.new_game("additive", values="0,2;-1,0")


def some_game(count, chance):
    choices = [0] * chance.choice([0, count, 4 * count]) + [2, -3, -3, Fraction(-1, 2), 1234]
    values = [[chance.choice(choices) * (a != b) for b in range(count)] for a in range(count)]
    if chance.random() < 0.5:
        values = [[values[min(a, b)][max(a, b)] for b in range(count)] for a in range(count)]
    return sbcgame.new_game("additive", values=values)


def some_partition(count, chance):
    homes = [chance.randrange(3) for _ in range(count)]
    return [tuple(p for p in range(count) if homes[p] == home) for home in set(homes)]


def read_back(picture, count):
    """The values that a reader takes from a graph or a table."""
    texts = [shape for shape in picture.shapes if isinstance(shape, Text)]
    assert not any(a.box.overlaps(b.box) for a, b in combinations(texts, 2))
    numbers = [(text.at, Fraction(text.text.replace("−", "-"))) for text in texts if text.formula]
    places = {int(text.text): text.at for text in texts if not text.formula and text.side == (0, 0)}
    if "A row has that player's values." in picture.notes:
        cells = [number for _, number in numbers]
        return {(a, b): cells[count * i + j] for (i, a), (j, b) in permutations(enumerate(places), 2)}
    usual = re.search(r"is (−.*)\.", " ".join(picture.notes))
    found = dict.fromkeys(permutations(range(count), 2), Fraction(usual[1].replace("−", "-")) if usual else 0)
    for path in (shape for shape in picture.shapes if isinstance(shape, Path) and not shape.closed):
        a, b = (min(places, key=lambda p, end=end: dist(places[p], path.points[end])) for end in (0, -1))
        (value,) = [number for at, number in numbers if at in set(along(path, 1))]
        assert bool(path.style.dashes) == (value < 0)
        found |= {(a, b): value} if path.arrow else {(a, b): value, (b, a): value}
    return found


@pytest.mark.parametrize("count", range(1, 11))
def test_every_value_can_be_read_back(count):
    chance = random.Random(count)
    for _ in range(2):
        game = some_game(count, chance)
        found = read_back(picture_of(game, [Scene(some_partition(count, chance))]), count)
        assert found == {(a, b): game.values[a][b] for a, b in permutations(game.players, 2)}


@pytest.mark.parametrize("count", range(2, 13))
def test_in_each_panel_a_ring_holds_its_coalition_and_nobody_else(count):
    chance, game = random.Random(count), sbcgame.new_game("additive", values=[[0] * count] * count)
    partitions = [some_partition(count, chance) for _ in range(4)]
    found = picture_of(game, list(map(Scene, partitions))).shapes
    players = [(int(shape.text), shape.at) for shape in found if isinstance(shape, Text) and shape.text]

    def holds(ring, at):
        if isinstance(ring, Marks):
            return dist(ring.points[0], at) < ring.radius
        return Polygon(along(ring, 3)).contains_point(at)

    rings = [shape for shape in found if getattr(shape, "style", None) == RING]
    held = [tuple(sorted(player for player, at in players if holds(ring, at))) for ring in rings]
    assert held == [coalition for partition in partitions for coalition in partition]


def test_a_cycle_is_a_row_with_each_mover_marked():
    run = sbcgame.dynamics(CHASE, "nash")
    assert {"start", "step 1, then back to start"} <= set(legible(plot.draw(run)))
    marked = [mark.points[0] for mark in shapes(run, kind=Marks) if mark.style.fill == NAVY]
    assert [text.text for text in shapes(run, kind=Text) if text.at in marked] == ["0", "1"]


@pytest.mark.parametrize(
    ("model", "given", "lists", "ringed"),
    [
        (
            "roommates",
            {"preferences": "A: B=C; B: C; C:"},
            "A B ~ C > alone B C > alone > A C alone",
            "B A alone",
        ),
        (
            "ranked",
            {"preferences": "0,1>0; 1>0,1; 2"},
            "0 {0,1} > {0} 1 {1} > {0,1} 2 {2}",
            "{0,1} {0,1} {2}",
        ),
        ("anonymous", {"utilities": "0,2,0;0,1,2;0,3,1"}, "0 2(2) > 1(0) ~ 3(0) 1 3(2)", "2(2) 2(1) 1(0)"),
    ],
)
def test_lists_have_the_best_first_and_ring_what_each_has(model, given, lists, ringed):
    found = shapes(sbcgame.new_game(model, **given), "0,1|2")
    words = [getattr(shape, "text", "").replace(" ", "") for shape in found]
    assert (
        " ".join(filter(None, words)).replace("≻", ">").replace("\N{TILDE OPERATOR}", "~").startswith(lists)
    )
    rings = [
        at for at, shape in enumerate(found) if isinstance(shape, Path) and shape.style.fill == RING.fill
    ]
    assert " ".join(words[at + 1] for at in rings) == ringed


@pytest.mark.parametrize(("count", "size"), [(30, 5), (400, 25), (3000, 3)])
def test_a_large_network_shows_its_coalitions(count, size):
    game = sbcgame.new_game("additive", values=[{(p + 1) % count: -77} for p in range(count)])
    partition = [range(p, p + size) for p in range(0, count, size)]
    texts, marks = legible(plot.draw(game, partition)), shapes(game, partition, Marks)
    assert f"{count:,} players in {count // size:,} coalitions" in texts[-1] and "77" not in "".join(texts)
    if count > 2000:
        assert "1,000 × 3" in texts
        return
    for ring, members in zip(marks[::2], marks[1::2], strict=True):
        assert len(members.points) == size
        assert all(dist(ring.points[0], at) + members.radius < ring.radius for at in members.points)
        assert all(dist(a, b) > 2 * members.radius for a, b in combinations(members.points, 2))


def own_game(chosen):
    @sbcgame.model("rooms", payoff=sbcgame.payoff_rule("none")(lambda game, members: [0] * len(members)))
    class Rooms(sbcgame.LabelledGame):
        player_count: int = sbcgame.parameter(int, "The players.")
        label_count = 3

        def pictured_as(self):
            return chosen

    return sbcgame.new_game(Rooms, player_count=2)


def test_a_model_chooses_its_picture():
    assert {"7", "@0", "self: 1 @2"} <= set(
        legible(plot.draw(own_game({"values": [[0, 7], [7, 1]]}), "0||1"))
    )
    assert "@0{0} @2{1}" in legible(plot.draw(own_game({"rankings": [{(0, 1): 1}, {}]}), "0||1"))


@pytest.mark.parametrize(
    "chosen", ["graph", {"edges": []}, {"values": [[0]]}, {"values": 3}, {"rankings": [{(5,): 1}] * 2}]
)
def test_a_bad_choice_names_the_method(chosen):
    with pytest.raises(sbcgame.PluginError, match="rooms: pictured_as"):
        plot.to_tikz(own_game(chosen), "0|1")


def named_games():
    yield sbcgame.new_game("additive", values=some_game(5, random.Random(1)).values, names=NAMES)
    yield sbcgame.new_game("roommates", preferences=[[1, 2], [0], [3, 4], [], [3]], names=NAMES)
    yield sbcgame.new_game("sbc", sizes=[3, 3, 3, 3, 4], volume=6, names=NAMES)


def test_names_stay_text_in_svg():
    for game in named_games():
        root = ElementTree.fromstring(svg(picture_of(game, [Scene([(0, 1), (2, 3), (4,)])])))
        assert {each.tag for each in root.iter()} <= {"svg", "g", "path", "circle", "text", "tspan"}
        assert "<b" in "".join(root.itertext())


def test_tikz_compiles_and_fits_the_page(needs_tikz, tmp_path):
    results = [sbcgame.check(game, "0,3|1,2|4", "core") for game in named_games()]
    results += [sbcgame.dynamics(CHASE, "nash"), sbcgame.analyze(CHASE), some_game(10, random.Random(0))]
    body = "\n\n".join(map(plot.to_tikz, results))
    (tmp_path / "a.tex").write_text(
        r"\documentclass{article}\usepackage{tikz}\begin{document}" + body + r"\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "a.tex"]
    assert (
        "Overfull"
        not in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    )


def test_a_notebook_shows_results_with_their_pictures():
    for result in (
        sbcgame.check(CHASE, "0,1", "nash"),
        sbcgame.optimum(CHASE),
        sbcgame.prices(CHASE, "nash"),
        sbcgame.dynamics(CHASE, "nash"),
        sbcgame.convergence(CHASE, "nash"),
    ):
        picture = re.search("<svg.*</svg>", result._repr_html_())[0]
        assert "−1" in ElementTree.fromstring(picture).itertext()


@pytest.mark.parametrize("count", range(4, 8))
def test_the_ring_of_a_lone_player_clears_that_of_all_others(count):
    game = sbcgame.new_game("additive", values=[[0] * count] * count)
    found = picture_of(game, [Scene([(0,), tuple(range(1, count))])]).shapes
    lone, others = (shape for shape in found if getattr(shape, "style", None) == RING)
    (x, y), outline = lone.points[0], Polygon(others.points)
    rim = [(x + lone.radius * cos(at / 10), y + lone.radius * sin(at / 10)) for at in range(63)]
    assert not outline.contains_points(rim).any()
