"""The formats that say what they hold, by their specifications."""

import io
import re
from contextlib import suppress

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from reading import doubted, links, refusal

WEIGHT = '<key id="w" %s attr.name="weight"><default>-5</default></key>'
GRAPHML = """<graphml>%s<graph edgedefault="%s"><node id="a"/><node id="b"/>
<edge source="a" target="b"%s</graph></graphml>"""
GML = 'graph [ %s node [ id 1 label "a" ] node [ id 2 label "b" ] edge [ source 1 target 2 %s ] ]'
MARKET = "%%MatrixMarket matrix "
PAJEK = '% a comment|*Network x|*Vertices 3|1 "a b" 0.1 0.2 box|2 c|'
RELATIONS = '*Vertices 3|*Arcs :1 "likes"|1 2 2|*Edges :2 "dislikes"|2 3|*Arcs|1: 3 1'
LEVELS = "DL|N=2 NM=2|FORMAT = FULLMATRIX DIAGONAL PRESENT|ROW LABELS:|A|B|COLUMN LABELS:|A|B|"
LEVELS += "LEVEL LABELS:|POS|NEG|DATA:|0 3|0 0|0 1|2 0"
SAMPLES = [
    (GRAPHML % (WEIGHT % 'for="all"', "undirected", "/>"), "a=b:-5"),
    (GRAPHML % (WEIGHT % "", "directed", "/>"), "a>b:-5"),
    (GRAPHML % (WEIGHT % 'for="node"', "undirected", "/>"), "a=b:1"),
    (GRAPHML % ("", "undirected", ' directed="1"/>'), "a>b:1"),
    (GRAPHML % ("", "undirected", ' directed="True"/><edge source="b" target="a"/>'), "a>b:2 b>a:1"),
    (GRAPHML % ("", "directed", ' directed="0"/>'), "a=b:1"),
    (
        GRAPHML % (WEIGHT % "", "directed", '><desc>x</desc><data key="w">0.<!-- c -->1</data></edge>'),
        "a>b:1/10",
    ),
    ("<!--" + "long " * 3000 + "-->" + GRAPHML % ("", "directed", "/>"), "a>b:1"),
    ('Creator "x"|# graph [|' + GML % ('comment "a ] # b" directed 1', "# weight 9|"), "a>b:1"),
    (GML % ("", "directed 1 graphics [ width 3 ]"), "a>b:1"),
    (GML % ("directed 1", 'directed "false" weight 1.00000000000000000001E20'), "a=b:100000000000000000001"),
    ('graph[node[id "a&amp;"]node[id 2]edge[source "a&amp;" target 2]]', "a&=2:1"),
    (MARKET + "coordinate pattern symmetric|% x|4 4 2|2 1|3 2", "1=2:1 2=3:1 4"),
    (MARKET[1:] + "coordinate real general|2 2 1||1 2 1e-1", "1>2:1/10"),
    (MARKET + "coordinate integer skew-symmetric|2 2 1|2 1 3", "1>2:-3 2>1:3"),
    (MARKET + "array real general|2 2|0|1|2|0", "1>2:2 2>1:1"),
    (MARKET + "array real symmetric|3 3|0|1|2|0|3|0", "1=2:1 1=3:2 2=3:3"),
    (PAJEK + '*Arcs|1 2 -2.5 c Blue|2 3 l "x 1"|*Edges|1 3', "a b>c:-5/2 a b=3:1 c>3:1"),
    (PAJEK + "*Arcslist|1 2 3|*Edgeslist|2 3|*Partition p|*Vertices 3|1|1|2", "a b>c:1 a b>3:1 c=3:1"),
    (PAJEK + "*Matrix|0 1 0|1 0|2 0 0 0", "a b=c:1 c>3:2"),
    ("*vertices 3 1|*matrix|4 5", "1=2:4 1=3:5"),
    ("*Vertices 2|1 x|2 x|*Edges 1|1 2", "1=2:1"),
    ("dl n=2|data:|0 1|2 0", "1>2:1 2>1:2"),
    ('dl n = 3, format = lowerhalf diagonal absent|labels:|a,"n 2",c|data: 1|2 3', "a=n 2:1 a=c:2 n 2=c:3"),
    ("DL N=2|FORMAT = UPPERHALF|LABELS:|Ann Li|Bo|DATA:|0 4|0", "Ann Li=Bo:4"),
    ("dl|n=2|labels embedded|data:|B A|A 1 0|b 0 2", "B>A:2 A>B:1"),
    ("dl n=3 format=edgelist1|labels embedded:|data:|a b 2|B c", "a>b:2 b>c:1"),
    ("dl n=4 format=nodelist1|data:|1 2 3|2 1", "1=2:1 1>3:1 4"),
]


def loaded(text, **options):
    return doubted(text.replace("|", "\n"), "additive", **options)


@pytest.mark.parametrize(("text", "wanted"), SAMPLES, ids=range(len(SAMPLES)))
def test_files(text, wanted):
    game, doubts = loaded(text)
    assert (links(game), doubts) == (wanted, "")


@pytest.mark.parametrize(
    ("text", "instance", "wanted"),
    [
        (LEVELS, "neg", "A>B:1 B>A:2"),
        (LEVELS, "POS-NEG", "A>B:2 B>A:-2"),
        (RELATIONS, "likes", "1>2:2 3>1:1"),
        (RELATIONS, "1-2", "1>2:2 2=3:-1 3>1:1"),
        ("*Network a|*Vertices 2|*Arcs|1 2|*Network b|*Vertices 2|*Arcs|2 1", "b", "2>1:1"),
        ("dl n=2 nm=2 format=el1|data:|1 2|!|2 1 5", 2, "2>1:5"),
    ],
)
def test_one_of_several_networks_must_be_chosen(text, instance, wanted):
    assert "it holds 2 networks; choose with --instance" in refusal(text.replace("|", "\n"), "additive")
    assert links(loaded(text, instance=instance)[0]) == wanted


@pytest.mark.parametrize(
    ("text", "wanted", "doubt"),
    [
        ("dl nr=1 nc=2|data:|1 2", "L1=R1:1 L1=R2:2", "two kinds of players"),
        ("*Vertices 2|*Edges|1 2|2 1", "1=2:2", "added up"),
        ("*Vertices 2|*Edges|1 2 3 [1-4]", "1=2:3", "times"),
        ((GRAPHML % ("", "", "/>")).replace(' edgedefault=""', ""), "a=b:1", "no edgedefault"),
        (GML % ("", "weight 2 sign -1"), "a=b:2", "if 'sign' holds the weights"),
    ],
)
def test_doubts(text, wanted, doubt):
    game, doubts = loaded(text)
    assert links(game) == wanted and doubt in doubts


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GRAPHML % ("", "directed", ' directed="maybe"/>'), "'maybe' says neither"),
        (GRAPHML % ("", "directed", "/><hyperedge/>"), "hyperedge"),
        (GML % ("", "weight 1 weight 2"), "'1, 2' is not a finite number"),
        (GML % ("", "weight"), "expected a key and its value"),
        (MARKET + "coordinate complex general|1 1 0", "'complex'"),
        (MARKET + "coordinate pattern symmetric|2 3 0", "square, but it is 2 by 3"),
        (MARKET + "coordinate pattern general|2 2 2|1 2", "too early for the 2 entries"),
        (MARKET + "coordinate pattern general|2 2 1|1 2|2 1", "line 4: '2 1' is more"),
        (MARKET + "coordinate pattern general|2 2 1|1 2 5", "a row and a column"),
        (MARKET + "coordinate real general|2 2 1|0 1 5", "'0' is not the number of a node"),
        ("*Vertices 2|*Edges|1 3", "line 3: '3' is not the number of a node"),
        ("*Vertices 2|*Edges|1 2 NA", "'NA' is not a finite number"),
        ("*Vertices 2|*Matrix|0 1 1", "too early"),
        ("*Vertices 2|*Events", "not '.Events'"),
        ("dl n=2|data:|0 1|2 0 3", "line 4: '3' is more"),
        ("dl n=2 format=blockmatrix|data:", "'blockmatrix'"),
        ("dl n=2 transposed|data:", "'transposed'"),
        ("dl n=2|labels:|a,b,c|data:", "announces 2 labels, but lists 3"),
        ("dl n=2 format=el1 labels embedded|data:|a b|b c", "'c' is not among the 2"),
        ("*Vertices 5001|*nonsense", "5,000 players"),
        ("dl n=5001|data:|nonsense", "5,000 players"),
        (MARKET + "array real general|5001 5001", "5,000 players"),
        pytest.param("graph [" + "node [ ]" * 5001 + "?", "5,000 players", id="long GML"),
        pytest.param("<graphml><graph>" + "<node/>" * 5001 + "<<", "5,000 players", id="long GraphML"),
    ],
)
def test_refusals(text, cause):
    assert re.search(cause, refusal(text.replace("|", "\n"), "additive"))


@pytest.mark.parametrize("write", [nx.write_pajek, nx.write_edgelist, nx.write_gml, nx.write_graphml])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_what_networkx_writes_is_its_graph(write, kind):
    graph, stream = kind(), io.BytesIO()
    graph.add_weighted_edges_from([("a", "b", 0.1), ("b", "c", -2), ("c", "c", 3)], colour="red")
    graph.add_edge(*"ba" if graph.is_directed() else "ab", weight=7)
    write(graph, stream)
    assert doubted(stream.getvalue(), "additive")[0] == sbcgame.new_game("additive", values=graph)


def test_a_graph_gets_the_weights_and_warnings_of_its_file():
    for text in (GML % ("", "Value 2.5"), GRAPHML % (WEIGHT % 'for="edge"', "directed", "/>")):
        graph = (nx.parse_gml if text.startswith("graph") else nx.parse_graphml)(
            text.replace(" attr.n", ' attr.type="int" attr.n')
        )
        assert sbcgame.new_game("additive", values=graph).values == loaded(text)[0].values != ((0, 1), (1, 0))
    with pytest.warns(UserWarning, match="each edge counts 1; if 'hours' holds the weights"):
        game = sbcgame.new_game("additive", values=nx.parse_gml(GML % ("", "hours 3")))
    assert game.values == ((0, 1), (1, 0))


@settings(max_examples=150)
@given(
    st.sampled_from(SAMPLES), st.integers(0, 999), st.integers(0, 9), st.text(' |"*:=[]<%0129a-', max_size=3)
)
def test_a_damaged_file_gives_a_game_or_an_input_error(sample, at, lost, added):
    at %= len(text := sample[0])
    with suppress(sbcgame.InputError):
        game, _ = loaded(text[:at] + added + text[at + lost :])
        assert {len(row) for row in game.values} == {game.player_count}
