import io
import logging
from contextlib import suppress
from fractions import Fraction

import networkx as nx
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from reading import doubted, refusal

FULL = ((0, 1, 2), (1, 0, 3), (2, 3, 0))
SKEW = ((0, 1, 2), (4, 0, 3), (5, 6, 0))
PATH = ((0, 2, 0), (2, 0, 1), (0, 1, 0))
ONE_WAY = ((0, 2, 0), (0, 0, 1), (0, 0, 0))
PLAIN = ((0, 1, 0), (1, 0, 1), (0, 1, 0))
ABC, NUMBERS = ("a", "b", "c"), ("1", "2", "3")
EDGES = "Source,Target,Weight\na,b,2\nb,c,1\n"
GML = 'graph [ node [ id 1 label "a" ] node [ id 2 label "b" ] edge [ source 1 target 2 %s ] ]'
GRAPHML = """<graphml><key id="d" for="edge" attr.name="weight" attr.type="double"><default>7</default></key>
<graph edgedefault="directed"><node id="a"/><node id="b"/>%s</graph></graphml>"""


def loaded(content, **options):
    return doubted(content, "additive", **options)


@pytest.mark.parametrize(
    ("text", "values", "names", "doubt"),
    [
        (",a,b,c|a,0,1,2|b,1,0,3|c,2,3,0", FULL, ABC, ""),
        ("Who likes whom||name;C;A;B|a;2;-;1|b;3;4;-|c;-;5;6|Source: a survey", SKEW, ABC, "a note"),
        ("  a b c|a 0 1 2|b 4 0 3|c 5 6 0", SKEW, ABC, ""),
        ("a,b,c|0,1,2|4,0,3|5,6,0", SKEW, ABC, ""),
        ("a,0,1,2|b,4,0,3|c,5,6,0", SKEW, ABC, ""),
        (",a,b,c|0,0,1,2|1,4,0,3|2,5,6,0", SKEW, ABC, ""),
        (",V1,V2,V3|a,0,1,2|b,4,0,3|c,5,6,0", SKEW, ABC, "same order"),
        (",3,1,2|1,2,0,1|2,3,4,0|3,0,5,6", SKEW, NUMBERS, ""),
        ("0,1,2|0,1,2|4,0,3|5,6,0", SKEW, None, "--format edges"),
        ("0,1,2|1,0,3|2,3,0", FULL, None, "--format edges"),
        ("3|0 1 2|4 0 3|5 6 0", SKEW, None, ""),
        ("- 1 2|1 - 3|2 3 -", FULL, None, ""),
        ("0|1 0|2 3 0", FULL, None, ""),
        ("0 1 2|0 3|0", FULL, None, ""),
        ("1|2 3", FULL, None, "without its diagonal"),
        (",1,2|,,3", FULL, None, "without its diagonal"),
        ("a|b 1|c 2 3", FULL, ABC, ""),
        ("a b c|a 1 2|b 3|c", FULL, ABC, ""),
        (",b,c|a,1,2|b,,3", FULL, ABC, ""),
        (",a,b|b,1,|c,2,3", FULL, ABC, ""),
        ("a,b,c,who,notes|0,1,2,a,new|4,0,3,b,|5,6,0,c,", SKEW, ABC, "'notes' is left out"),
        (",é,b|e\u0301,0,1|b,,0", ((0, 1), (1, 0)), ("é", "b"), "equal the other"),
        ('"from","to"|"a","b"|"b","c"', PLAIN, ABC, "undirected"),
        ("Room 1,Room 2|Room 2,Room 3", PLAIN, ("Room 1", "Room 2", "Room 3"), "undirected"),
        (",b,a|a,1,0|b,0,", ((0, 1), (1, 0)), ("a", "b"), "equal the other"),
        (",c,b,a|a|b,,,1|c,,3,2", FULL, ABC, ""),
        ("0|0,0", ((0, 0), (0, 0)), None, "equal the other"),
        (EDGES, PATH, ABC, "taken as undirected"),
        ("id,weight,to,from,Type|1,2,b,a,Directed|2,1,c,b,Directed", ONE_WAY, ABC, ""),
        ("a b 2|b a 2|c b 1|b c 1", PATH, ABC, ""),
        ("% a comment|3 2 1|1 2 2", PATH, NUMBERS, "undirected"),
        ("3 2|1 2 2|2 3 1", PATH, NUMBERS, "undirected"),
        ("a b {'weight': 2}|b c {}", PATH, ABC, "undirected"),
        ("a,b,1|a,b,1|b,c,1", PATH, ABC, "added up"),
        ("who,whom,rank|a,b,2|b,c,1", PATH, ABC, "'rank' is taken as the weights"),
        ("a,b|b,c", PLAIN, ABC, "undirected"),
        ("node1,node2|0,1|1,2", PLAIN, None, "undirected"),
        ("from,to|a,b|c,", ((0, 1, 0), (1, 0, 0), (0, 0, 0)), ABC, "undirected"),
        (GML % "value 1e-3", ((0, Fraction(1, 1000)), (Fraction(1, 1000), 0)), ("a", "b"), ""),
        (GML % "hours 3", ((0, 1), (1, 0)), ("a", "b"), "'hours' holds the weights"),
        (GRAPHML % ('<edge id="e" source="a" target="b"/>' * 2), ((0, 14), (0, 0)), ("a", "b"), ""),
    ],
)
def test_layouts(text, values, names, doubt):
    game, doubts = loaded(text.replace("|", "\n"))
    assert (game.values, game.names) == (values, names)
    assert doubt in doubts and bool(doubt) == bool(doubts)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1,2|1,0,3", "must be square"),
        ("1,2,3|4,5,6", "must be square"),
        ("0,1,2,3|1,0,3,4|2,3,0,5", "square, but it has 3 rows of up to 4"),
        ("0,1,2,3|1,0,3|2,3,0,5|1,1,1,0", "line 2: the matrix is neither square nor triangular"),
        (",a,b,c|a,0,1,2|b,1,0,3", "2 rows and 3 columns, and 'c' has no row"),
        (",a,b|a,0,1|b,1,0|c,2,3", "'c' has no column"),
        (",a,b|a,0,1|c,1,0", "same labels"),
        (",a,a|a,0,1|b,1,0", "2 columns are labelled 'a'"),
        (",a,b,c|a,0,one,2|b,1,0,3|c,2,3,0", "line 2: .*'one'"),
        ("5|6|7", "square"),
        ("5|6", "square"),
        ("name,size|a,1|b,2|c,3|d,4", "square"),
        ("0,1,5|1,2,3|0,2,4", "--format matrix or --format edges"),
        (",1,2|1,,3|2,3,", "labelled-matrix or --format plain-matrix"),
        ("a,b,2|b,c|c,d,1", "line 2: each row of this edge list has 3 columns"),
        ("a,b,c|b,c,d", "edge list"),
        ("a,b,1,2|b,c,3,4", "edge list"),
        ("from,to,x,y|a,b,1,2", "choose with --column"),
        ("*Vertices 2|1 a|2 b", "Pajek"),
        (GML % 'weight "heavy"', "the weight of the edge"),
        ((GML % "")[:-3], "not readable GML"),
        (GRAPHML % '<edge source="a" target="z"/>', "'z', which is no node"),
        (GRAPHML % '<node id="c"><graph/></node>', "ungroup"),
    ],
)
def test_a_wrong_or_doubtful_shape_is_refused(text, cause):
    with pytest.raises(sbcgame.InputError, match=cause):
        loaded(text.replace("|", "\n"))


@pytest.mark.parametrize(
    ("text", "options", "values"),
    [
        (EDGES, {"format": "directed-edges"}, ONE_WAY),
        (EDGES + "b,a,2", {"format": "undirected-edges"}, PATH),
        ("from,to,x,y|a,b,9,2|b,c,9,1", {"format": "directed-edges", "column": "Y"}, ONE_WAY),
        ("0,1,5|1,2,3|0,2,4", {"format": "matrix"}, ((0, 1, 5), (1, 2, 3), (0, 2, 4))),
        ("0,1,5|1,2,3|0,2,4", {"format": "directed-edges"}, ((0, 5, 4), (0, 0, 3), (0, 0, 0))),
        (",1,2|1,,3|2,3,", {"format": "plain-matrix"}, FULL),
        (",1,2|1,,3|2,3,", {"format": "labelled-matrix"}, ((0, 3), (3, 0))),
        (GML % "hours 3", {"column": "hours"}, ((0, 3), (3, 0))),
    ],
)
def test_an_option_settles_it(text, options, values):
    game, doubts = loaded(text.replace("|", "\n"), **options)
    assert game.values == values and not doubts


@pytest.mark.parametrize(
    ("layout", "said", "welfare"), [(None, "2 undirected", 6), ("directed-edges", "2 directed", 3)]
)
def test_the_direction_is_reported(layout, said, welfare, caplog):
    with caplog.at_level(logging.INFO):
        game, _ = loaded(EDGES, format=layout)
    assert said in caplog.text and sbcgame.optimum(game).welfare == welfare


def test_a_graph_asks_for_a_hedonic_model():
    assert "--model additive" in refusal(GML % "")


NAMES = ["Ann", "Bo b", "Wałęsa", "d", "E", "Fay, Jr", "x1"]
VALUES = st.sampled_from([0, 1, 2, 3, 17, -1, -4, Fraction(1, 2), Fraction(-9, 4)])


@st.composite
def games(draw, symmetric):
    count = draw(st.integers(2, 6))
    values = [[draw(VALUES) * (i != j) for j in range(count)] for i in range(count)]
    if symmetric:
        values = [[values[min(i, j)][max(i, j)] for j in range(count)] for i in range(count)]
    return draw(st.permutations(NAMES))[:count], values


@st.composite
def saved(draw, rows):
    """The rows as a workbook, or as text with ordinary variations."""
    delimiter = draw(st.sampled_from([",", ";", "\t", " ", ", ", "xlsx"]))
    if delimiter == "xlsx":
        book, stream, margin = openpyxl.Workbook(), io.BytesIO(), [None] * draw(st.integers(0, 1))
        for row in rows:
            book.active.append(margin + [cell if isinstance(cell, str) else float(cell) for cell in row])
        book.save(stream)
        return stream.getvalue()
    mark = draw(st.sampled_from([".", "/", "," if delimiter in ";\t" else "."]))

    def text(cell):
        if isinstance(cell, str):
            return f'"{cell}"' if " " in cell or (not cell and delimiter == " ") else cell
        return str(cell) if mark == "/" else f"{float(cell):g}".replace(".", mark)

    lines = draw(st.sampled_from([[], ["# a comment"], ["Friendships", ""]]))
    lines = [*lines, *(delimiter.join(map(text, row)) for row in rows), *[""] * draw(st.integers(0, 2))]
    return (
        draw(st.sampled_from(["\n", "\r\n"]))
        .join(lines)
        .encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))
    )


@st.composite
def matrix_files(draw):
    part = draw(st.sampled_from(["full", "full", "upper", "lower"]))
    names, values = draw(games(symmetric=part != "full"))
    labels = draw(st.sampled_from(["both", "rows", "columns", "none"]))
    diagonal = draw(
        st.sampled_from([0, "-", *[""] * (labels == "both" or (part == "full" and len(names) > 2))])
    )
    order = draw(st.permutations(range(len(names)))) if labels == "both" else range(len(names))

    def cell(i, j):
        return diagonal if i == j else "" if part == ("upper" if i > j else "lower") else values[i][j]

    rows = [[cell(i, j) for j in order] for i in range(len(names))]
    if labels in ("both", "rows"):
        rows = [[name, *row] for name, row in zip(names, rows, strict=True)]
    if labels in ("both", "columns"):
        rows.insert(0, [draw(st.sampled_from(["", "name"]))] * (labels == "both") + [names[j] for j in order])
    return draw(saved(rows)), {}, names if labels != "none" else None, values


@st.composite
def graphs(draw):
    directed, weighted = draw(st.booleans()), draw(st.booleans())
    names, values = draw(games(symmetric=not directed))
    values = [[value if weighted else int(value > 0) for value in row] for row in values]
    graph = nx.DiGraph() if directed else nx.Graph()
    graph.add_nodes_from(names)
    for one, row in zip(names, values, strict=True):
        for other, value in zip(names, row, strict=True):
            if value or (weighted and one != other):
                graph.add_edge(one, other, **{"weight": float(value)} if weighted else {})
    return graph, weighted, names, values


@st.composite
def edge_files(draw):
    graph, weighted, names, values = draw(graphs().filter(lambda drawn: drawn[0].edges))
    rows = [[a, b, Fraction(w)][: 2 + weighted] for a, b, w in graph.edges(data="weight", default=1)]
    rows = draw(st.permutations(rows)) + [[name] for name in nx.isolates(graph)]
    header = draw(st.sampled_from([[], ["Source", "Target", "Weight"], ["from", "to", "value"]]))
    rows = [header[: 2 + weighted], *rows] if header else rows
    return draw(saved(rows)), {"format": "directed-edges"} if graph.is_directed() else {}, names, values


@st.composite
def graph_files(draw):
    (graph, _, names, values), stream = draw(graphs()), io.BytesIO()
    draw(st.sampled_from([nx.write_gml, nx.write_graphml]))(graph, stream)
    return stream.getvalue().replace(b"\n", draw(st.sampled_from([b"\n", b"\r\n", b" "]))), {}, names, values


LAYOUTS = pytest.mark.parametrize("files", [matrix_files, edge_files, graph_files])


def test_a_first_row_that_may_be_labels_or_values_needs_a_format():
    content = ",1,2\n1,,5\n2,7,\n"
    with pytest.raises(sbcgame.InputError, match="labels or values"):
        loaded(content)
    assert loaded(content, format="plain-matrix")[0].values == ((0, 1, 2), (1, 0, 5), (2, 7, 0))
    assert loaded(content, format="labelled-matrix")[0].values == ((0, 5), (7, 0))


@LAYOUTS
@settings(max_examples=50)
@given(data=st.data())
def test_a_written_game_is_read_back(files, data):
    content, options, names, values = data.draw(files())
    try:
        game, _ = loaded(content, **options)
    except sbcgame.InputError as error:
        assert not names and "labels or values" in str(error)
        game, _ = loaded(content, format="plain-matrix")
    order = [game.names.index(name) for name in names] if names else game.players
    assert game.player_count == len(values)
    assert [[game.values[i][j] for j in order] for i in order] == values


@LAYOUTS
@settings(max_examples=50)
@given(data=st.data())
def test_a_damaged_file_gives_a_game_or_an_input_error(files, data):
    content = data.draw(files())[0]
    pieces = [b"", b"\n", b",", b" ", b'"', b"-", b"#", b"0", b"a", b"]", b"<", b"\xff", b"1e999", b"\n1\n"]
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, 9999)) % (len(content) + 1)  # a workbook's length varies with the time
        rest = content[at + data.draw(st.sampled_from([0, 1, 3, 12, 10**6])) :]
        content = content[:at] + data.draw(st.sampled_from(pieces)) + rest
    for layout in (None, "matrix", "labelled-matrix", "edges"):
        with suppress(sbcgame.InputError):
            game, _ = loaded(content, format=layout)
            assert {len(row) for row in game.values} == {game.player_count}
