"""The files of roommates and of anonymous games, and what a table of values must not lose in silence."""

import warnings
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from reading import read, refusal, workbook

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
WISHES = sbcgame.new_game("roommates", preferences={"Zoë": ["Bo", "Cy"], "Bo": [["Zoë", "Cy"]], "Cy": []})
BY_SIZE = sbcgame.new_game("anonymous", utilities="0,5/2;0,1200", names="A,B")


@pytest.mark.parametrize(
    "content",
    [
        "sep=;\nZoë;Bo;Cy\n;;\nBo;Zoë=Cy;\nCy;;\n",
        "Our wishes,,\n,,\nName,1st,2nd\nZoë,Bo,Cy\nBo,Zoë = Cy,-\nCy,n/a,\n",
        ',"Zoë","Bo","Cy"\n,"Bo","Zoe\u0308=Cy",""\n,"Cy"\n',
        "Zoë: Bo Cy\nBo: Zoë = Cy\nCy:\n",
        "Zoë|Bo|Cy\nBo|Zoë=Cy\nCy\n",
        workbook(Sheet=[["Student", "First", "Second"], ["Zoë", "Bo", "Cy"], ["Bo", "Zoë=Cy"], ["Cy"]]),
    ],
    ids=range(6),
)
def test_lists_as_people_save_them(content):
    assert read(content, "roommates") == WISHES


@pytest.mark.parametrize("text", ["3\n0 1 2\n1 0\n2 0\n", "Player,1,2\n0,1,2\n1,0\n2,0\n"])
def test_a_count_or_a_header_above_numbered_lists_is_no_player(text):
    assert read(text, "roommates") == sbcgame.new_game("roommates", preferences=[[1, 2], [0], [0]])


@pytest.mark.parametrize(
    "text",
    [
        "Name;1;2\nA;0;2,5\nB;0;1.200\n",
        "Name,2,1\nA,2.5,0\nB,1200,0\n",
        "Name,size 2,size 1\nA,2.5,0\nB,1200,0\n",
        "Name,1.0,2.0\nA,0,2.5\nB,0,1200\n",
        "Name,alone,2\nA,0,2.5\nB,0,1200\n",
        ",0,1\nA,0,2.5\nB,0,1200\n",
        "1 2\nA 0 2.5\nB 0 1200\n",
    ],
)
def test_utilities_as_people_save_them(text):
    assert read(text, "anonymous") == BY_SIZE


@pytest.mark.parametrize(
    ("model", "text", "options", "cause"),
    [
        ("roommates", "A,B\nB,C\n", {}, "line 2: unknown player 'C'"),
        ("roommates", "A,B\nB,A\nA,B\n", {}, "line 3: 'A' has two lists"),
        ("roommates", "A,B\nB,A\n", {"column": 2}, "--column does not apply"),
        ("anonymous", "A,0,1\nB,0,2\nC,0,3\n", {}, "it has 3 rows, and this one has 2 values"),
        ("anonymous", "Size,Ann,Bo\n1,0,0\n2,3,4\n", {}, "a row for each size"),
        ("anonymous", "Name,size 2,size 3\nA,0,1\nB,0,2\n", {}, "the sizes 1 to 2"),
        ("anonymous", "0;1.200\n0;300\n", {}, "--decimal"),
        ("additive", "0;1.200\n300;0\n", {}, "--decimal"),
        ("additive", "a;b;1.200\nb;a;300\n", {}, "--decimal"),
        ("additive", "from,to,weight,n\na,b,1,2\n", {"count_column": "n"}, "--count-column does not apply"),
        ("additive", "from,to,weight\na,b,1\nb,c,n/a\n", {}, "has no weight; --skip-blank"),
        ("sbc", "name,size\na,3\nb,2\nMax members,2\n", {"volume": 3}, "--max-members"),
    ],
)
def test_refusals(model, text, options, cause):
    assert cause in refusal(text, model, **options)


@pytest.mark.parametrize(
    ("model", "text", "doubt"),
    [
        ("roommates", "Wishes\nA,B\nB,A\n", "'Wishes' is read as a player"),
        ("roommates", "2 3\n3 1\n1 2\n", "read as the list's owner"),
        ("anonymous", "Ann,Bo\n0,0\n3,4\n", "read as sizes"),
        ("friend-oriented", "from,to,kind\na,b,friend\nb,a,enemy\n", "'kind' is left out"),
        ("connected", "from,to,weight\na,b,1\nb,a,0\nb,c,0\n", "'b', 'c'.* is no link"),
    ],
)
def test_doubts(model, text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        read(text, model)


def test_a_skipped_edge_keeps_its_players():
    game = read("from,to,weight\na,b,1\nb,a,2\nb,c,\n", "additive", skip_blank=True)
    assert game.values == ((0, 1, 0), (2, 0, 0), (0, 0, 0))


@st.composite
def games_and_files(draw):
    names = draw(st.permutations(["Ann", "Bo Li", "X", "Lee, C", "Zoë"]))[: draw(st.integers(2, 5))]
    if draw(st.booleans()):
        entries = {a: [b for b in draw(st.permutations(names)) if b != a] for a in names}
        game = sbcgame.new_game("roommates", preferences=entries)
        header = ["Name", *(f"choice {at}" for at in range(1, len(names)))]
    else:
        entries = {name: [draw(st.integers(-2, 5)) for _ in names] for name in names}
        game = sbcgame.new_game("anonymous", utilities=list(entries.values()), names=names)
        header = ["Name", *range(1, len(names) + 1)]
    rows = [header] * draw(st.booleans()) + [[name, *row] for name, row in entries.items()]
    mark, end = draw(st.sampled_from(",;\t")), draw(st.sampled_from(["\n", "\r\n", "\n\n"]))
    return game, "".join(mark.join(f'"{c}"' if "," in str(c) else str(c) for c in row) + end for row in rows)


@settings(max_examples=60)
@given(games_and_files(), st.integers(0, 999), st.integers(0, 9), st.text(',;:="#\n 1A-', max_size=3))
def test_a_file_gives_its_game_and_a_damaged_one_never_crashes(sample, at, lost, added):
    game, text = sample
    with warnings.catch_warnings(action="ignore"):
        assert read(text, game.model) == game
        at %= len(text)
        with suppress(sbcgame.InputError):
            assert read(text[:at] + added + text[at + lost :], game.model).model == game.model
