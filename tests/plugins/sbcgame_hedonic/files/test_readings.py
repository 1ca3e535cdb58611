"""The rule for tables: what a file says comes first, no line is lost, and a second reading is named."""

import logging
import random
import re

import networkx as nx
import pytest

import sbcgame
from reading import doubted, links, read, refusal, workbook

SIGNED = "1 2 3|2 3 -1|3 4 2|1 4 -2|1 3 -1"
SIGNED_LINKS = "1=2:3 1=3:-1 1=4:-2 2=3:-1 3=4:2"
TRIANGLE = "0=1:1 0=2:-2 0=3:3 1=2:-4 1=3:-5 2=3:6"
TWO_FRIENDS = "1,2,3|2,1,3|3,1,2|4,5,6|5,4,6|6,4,5"
FORM = "Timestamp,Age,Your name,Best friend,Second friend|{0},11,A,B,C|{0},12,B,A,|{0},12,C,B,A".format(
    "1/9/2025 10:00:00"
)
RANKS = "Name,1,2,3,4|1,,3,2,1|2,3,,1,2|3,2,1,,3|4,1,2,3,"
UNDIRECTED = re.compile(r"sample: no pair is listed both ways.*?settles it ?")


def loaded(text, model="additive", **options):
    game, doubts = doubted(text.replace("|", "\n"), model, **options)
    return game, UNDIRECTED.sub("", doubts)


@pytest.mark.parametrize(
    ("text", "wanted", "doubt"),
    [
        # Counts
        ("4 4 5|" + SIGNED, SIGNED_LINKS, ""),
        ("4|5|" + SIGNED, SIGNED_LINKS, ""),
        ("5 4|" + SIGNED, SIGNED_LINKS, ""),
        ("6 5|" + SIGNED, SIGNED_LINKS + " 5 6", ""),
        ("4 4 6|" + SIGNED, SIGNED_LINKS + " 4=4:6", "--header-rows 1"),
        ("4 5 1|" + SIGNED, SIGNED_LINKS, "--header-rows 0 or 1"),
        ("A small signed network|4 4 5|" + SIGNED, SIGNED_LINKS, ""),
        ("3 3 2|2 1|3 2", "1=2:1 2=3:1", ""),
        ("4 3|1 2|2 3|3 4", "1=2:1 2=3:1 3=4:1", "--header-rows 0 or 1"),
        ("4|1 -2 3|-4 -5|6", TRIANGLE, ""),
        ("4|1 -2 3 -4|-5 6", TRIANGLE, ""),
        ("4|0 1 -2 3|0 -4 -5|0 6|0", TRIANGLE, ""),
        ("4|1|-2 -4|3 -5 6", TRIANGLE, ""),
        ("4|4|0 1 2 5|1 0 0 0|2 0 0 0|5 0 0 0", "0=1:1 0=2:2 0=3:5", ""),
        # Headers, and lines unlike their neighbours
        ("V1,V2|a,b|b,c", "a=b:1 b=c:1", ""),
        ("V1,V2|V2,V3", "V1=V2:1 V2=V3:1", ""),
        ("Student,Friend|a,b|b,a|b,c", "a=b:1 b>c:1", ""),
        ("Friend,Student|b,a|a,b|c,b", "a=b:1 b>c:1", ""),
        ("1,2|2,3|3,NaN|3,4", "1=2:1 2=3:1 3=NaN:1 3=4:1", "'NaN' is read as one player"),
        ("Kind,Freund|a,b|b,c", "Kind=Freund:1 a=b:1 b=c:1", "--header-rows 1"),
        ('"","V1","V2"|"1",7,8|"2",8,9|"3",7,9|"4",5,9', "5=9:1 7=8:1 7=9:1 8=9:1", ""),
        ("Our class network||from to|1 2|2 3", "1=2:1 2=3:1", ""),
        ("a\tb\t2|b\tc\t-3|c d 5", "a=b:2 b=c:-3 c=d:5", "line 3: this line has another separator"),
        ("a b 2|b,c,-3|c d 5", "a=b:2 b=c:-3 c=d:5", "line 2: this line has another separator"),
        ("a,b|b,c|x y", "a=b:1 b=c:1 x y", "'x y' is read as one player"),
        ("from,to|a,b|from,to|b,c", "a=b:1 b=c:1 from=to:1", "'from' is read as one player"),
        ("c|a,b|b,d", "a=b:1 b=d:1", "'c' is left out as a title"),
        # Names and columns
        ("A,Bo,2|bo,C,1", "A=Bo:2 bo=C:1", "'Bo' and 'bo' are read as two players; --similar-names"),
        ("from,to|1,2.0|2,3", "1=2.0:1 2=3:1", "'2.0' and '2'"),
        ("a,B Li|BLi,a", "a=B Li:1 a=BLi:1", "'B Li' and 'BLi'"),
        ("a,b,7|b,c,8|c,d,9", "a=b:7 b=c:8 c=d:9", "may hold ids or times; --column 3 or --column none"),
        ("1,2,5,1300000000|2,1,4,1300000100|2,3,-6,1300000200", "1>2:5 2>1:4 2>3:-6", ""),
        ("1 2 1082040961|2 3 1082155839", "1=2:1 2=3:1", "column 3 is taken for a time"),
        ("a b 1000000000|b c 1500000000", "a=b:1000000000 b=c:1500000000", ""),
        ("2020-01-01,a,b,4|2020-01-02,b,c,2", "a=b:4 b=c:2", ""),
        ("s,t,w|1,2,5|2,3,5|3,4,5|4,5,5|1,3,7", "1=2:5 1=3:7 2=3:5 3=4:5 4=5:5", ""),
        ('"from" "to"|"1" 7 8|"2" 8 9', "7=8:1 8=9:1", "row numbers"),
        ("1353303380 7 8 PC MP|1353303400 8 9 MP MP", "7=8:1 8=9:1", ""),
        ("a,b,+|b,c,-", "a=b:1 b=c:-1", ""),
        ("1 -> 2|2 -> 3|4 -> 3", "1>2:1 2>3:1 4>3:1", ""),
        ("Source,Target,Type|a,b,Directed|b,c,Undirected", "a>b:1 b=c:1", ""),
        # Comments
        ("% asym signed|1 2 1|3 2 1|1 3 -1", "1>2:1 1>3:-1 3>2:1", ""),
        ("% sym positive|% 3 3 3|1 2\t1 9|2 1\t1 9|2 3\t1 9", "1=2:2 2=3:1", "added up"),
        ("% bip unweighted|% 3 2 3|1 1|1 2|2 2", "L1=R1:1 L1=R2:1 L2=R2:1 R3", ""),
        ("# Directed graph: x|# Nodes: 3 Edges: 2|# FromNodeId\tToNodeId|0\t1|1\t2", "0>1:1 1>2:1", ""),
        ("# Undirected graph|# Nodes: 3 Edges: 5|0\t1|1\t2", "0=1:1 1=2:1", "announces 5 edges, but lists 2"),
        ("# source target time weight|a b 2 5|b c 1 6", "a=b:5 b=c:6", ""),
        ("a b {'weight': 2, 'color': 'r'}|b c {'x': [1], 'weight': np.float64(0.1)}", "a=b:2 b=c:1/10", ""),
        ("a,b,{'hours': 3, 'color': 'r'}", "a=b:1", "'hours' holds the weights"),
        # Matrices
        (",A,B,C,Total|A,0,1,1,2|B,1,0,0,1|C,0,1,0,1|Total,1,2,1,4", "A=B:1 A>C:1 C>B:1", ""),
        (",A,B,C,Given|A,,1,1,2|B,1,,,1|C,,1,,1|Received,1,2,1,", "A=B:1 A>C:1 C>B:1", ""),
        ("Sum,B,A,Name|2,2,0,A|4,0,4,B", "A>B:2 B>A:4", ""),
        (",A,B,Mean|A,0,2,1|B,4,0,2", "A>B:2 B>A:4", "'Mean' is left out"),
        (",A,B,C|A,,1,|B,,,1|C,1,,", "A>B:1 B>C:1 C>A:1", ""),
        (",A,B,C|A,x,X,|B,x,-,X|C,,X,-", "A=B:1 B=C:1", ""),
        (",1,2,3|1,,1,|2,1,,1|3,,1,", "1=2:1 2=3:1", ""),
        (",A,B,C|A,0,1,0|B,1,0,|C,0,1,0", "A=B:1 C>B:1", "'B' has no value for 'C'"),
        (",A,B,C,D|A,,1,,1|B,,,1,1|C,,,,|D,,,,", "A=B:1 A=D:1 B=C:1 B=D:1", "directed-matrix"),
        ("0 1 1 0|0 0 1 0|0 0 0 0|0 0 0 0", "0>1:1 0>2:1 1>2:1 3", "undirected-matrix"),
        ("Pupil,1,2,3|A,,1,|B,1,,1|C,,,", "A=B:1 B>C:1", ""),
        ("No,Pupil,1,2,3|1,A,,1,|2,B,1,,1|3,C,,,", "A=B:1 B>C:1", ""),
        # Lists
        ("Name,Friend1,Friend2|1,2,0|2,1,3|3,0,0", "1=2:1 2>3:1", ""),
        ("1\t2,3|2\t1|3\t1,2", "1=2:1 1=3:1 3>2:1", ""),
        ("Name,Choice1,Choice2|A,B,C|B,A,|C,B,D", "A=B:1 A>C:1 C>B:1 C>D:1", "naming nobody: 'D'"),
        ('Name,Friends|A,"B, C"|B,A|C,', "A=B:1 A>C:1", ""),
        (FORM, "A=B:1 A=C:1 C>B:1", ""),
        ("Name,Friend,Friend 2,Not with|A,B,,C|B,A,C,|C,B,,A", "A=B:1 B=C:1", "'Not with' has players"),
        ("A: B, C|B:|C: B", "A>B:1 A>C:1 C>B:1", ""),
        ("#x.py|# GMT Mon Jan 1|# |0 1 2|1 2|2", "0=1:1 0=2:1 1=2:1", ""),
        ("0 1 2 3|1 2|2 4|3|4", "0=1:1 0=2:1 0=3:1 1=2:1 2=4:1", ""),
        ("5 4|2 4|1 4||1 2 5|4", "1=2:1 1=4:1 2=4:1 4=5:1 3", ""),
    ],
)
def test_layouts(text, wanted, doubt):
    game, doubts = loaded(text)
    assert links(game) == wanted
    assert doubt in doubts and bool(doubt) == bool(doubts)


@pytest.mark.parametrize(
    ("text", "options", "wanted"),
    [
        ("4 3|1 2|2 3|1 4", {"header_rows": 0}, "1=2:1 1=4:1 2=3:1 3=4:1"),
        ("5 3|1 2|2 3|1 4", {"header_rows": "1"}, "1=2:1 1=4:1 2=3:1 5"),
        ("Kind,Freund|a,b|b,c", {"header_rows": 1}, "a=b:1 b=c:1"),
        ("A,Bo,2|bo,C,1", {"similar_names": "merge"}, "A=Bo:2 Bo=C:1"),
        ("A,Bo,2|bo,C,1", {"similar_names": "keep"}, "A=Bo:2 bo=C:1"),
        ("from,to|1,2.0|2,3", {"similar_names": "merge"}, "1=2:1 2=3:1"),
        ("a,b,7|b,c,8|c,d,9", {"column": "none"}, "a=b:1 b=c:1 c=d:1"),
        ("1 2 1082040961", {"column": 3}, "1=2:1082040961"),
        ("%%MatrixMarket matrix coordinate pattern general|3 3 1|1 2 4", {"format": "edges"}, "1>2:4 3"),
        ("% asym|1 2|2 3", {"format": "undirected-edges"}, "1=2:1 2=3:1"),
        ("0 1 0|0 0 2|0 0 0", {"format": "undirected-matrix"}, "0=1:1 1=2:2"),
        (",A,B,C|A,,1,1|B,,,1|C,,,", {"format": "directed-matrix"}, "A>B:1 A>C:1 B>C:1"),
        (",A,B,C|A,0,1,0|B,1,0,|C,0,1,0", {"skip_blank": True}, "A=B:1 C>B:1"),
        ("a b c|b c|c", {"format": "directed-lists"}, "a>b:1 a>c:1 b>c:1"),
        (FORM, {"column": "Best friend", "format": "nominations"}, "A=B:1 C>B:1"),
    ],
)
def test_an_option_settles_it(text, options, wanted):
    game, doubts = loaded(text, **options)
    assert (links(game), doubts) == (wanted, "")


@pytest.mark.parametrize(
    ("model", "first"), [("friend-oriented", "lists of friends"), ("additive", "an edge")]
)
def test_a_second_friend_may_be_a_weight(model, first):
    game, doubts = loaded(TWO_FRIENDS, model)
    assert f"read as {first}" in doubts and "--format edges" in doubts and "adjacency-lists" in doubts
    assert sbcgame.optimum(game).welfare == (72 if model == "friend-oriented" else 25)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("4 4 6|1 2|2 3|3 4|1 4|1 3", {}, "line 1: '4 4 6' is unlike the rows below"),
        ("5|1 -2 3 1|-4 -5 1|6|1", {}, "line 4: 5 players need a triangle of 10 values, but 9 follow"),
        ("1 2|2 3|3 4 5|4 5|5 1|1 3", {}, "line 3: '3 4 5' has 3 cells"),
        ("1 2 5|2 3|3 4 1|4 5 2|5 6 1", {}, "no weight; .* give --format adjacency-lists"),
        ("from,to,weight|a,b,|b,c,|c,d,1", {}, "no weight; nor have 1 more; --column none"),
        ("1 2 0,5|1 3 1,5|2 3 2", {}, "give --decimal ,"),
        ("a,b,friend|b,c,enemy", {}, "column 3 has words such as 'friend'"),
        ("  a b c|a 0 1 2|b 4 0|c 5 6 0", {}, "'b' has no value for 'c'"),
        ("a,1,2|b,3,4|c,5,6", {}, "square"),
        (",A,B,C|A,0,x,1|B,1,0,2|C,0,1,0", {}, "both numbers and 'x'"),
        ("Name,Choice1,Choice2|A,B,C|B,A,C|A,C,B", {}, "line 4: 'A' has two lists, the other on line 2"),
        ("a b {'weight': 2}|b c {'weight': }", {}, "line 2: each line of networkx's"),
        ("c a graph|p edge 3 2|e 1 2|e 2 3", {}, "DIMACS"),
        ("digraph {|a -> b|}", {}, "Graphviz"),
        ("a,b", {"header_rows": "one"}, "--header-rows is a number"),
        ("a,b", {"header_rows": 1}, "no rows below"),
        ("a,b", {"similar_names": "yes"}, "merge or keep"),
    ],
)
def test_refusals(text, options, cause):
    assert re.search(cause, refusal(text.replace("|", "\n"), "additive", **options))


def test_what_is_no_data_is_reported(caplog):
    with caplog.at_level(logging.INFO):
        loaded("3 2|1 2 5 2020-01-01|2 3 1 2020-01-01", skip_blank=True)
    assert "2 undirected edges" in caplog.text and "line 1 is the counts; column 4 is not used" in caplog.text


def test_a_workbook_may_be_a_sociomatrix_with_totals():
    rows = [
        [None, "A", "B", "C", "Total"],
        ["A", None, 1, 1, 2],
        ["B", 1, None, None, 1],
        ["C", 1, None, None, 1],
    ]
    assert links(read(workbook(Sheet=rows), "additive")) == "A=B:1 A=C:1"


@pytest.mark.parametrize(
    ("text", "options", "wanted", "doubt"),
    [
        (RANKS, {}, "1: 4>3>2; 2: 3>4>1; 3: 2>1>4; 4: 1>2>3", "--format score-matrix"),
        (RANKS, {"format": "score-matrix"}, "1: 2>3>4; 2: 1>4>3; 3: 4>1>2; 4: 3>2>1", ""),
        ("0 1 1|2 0 1|1 0 0", {"format": "rank-matrix"}, "0: 1=2; 1: 2>0; 2: 0", ""),
        (",A,B,C|A,,9,5|B,7,,8|C,0,3,", {}, "A: B>C; B: C>A; C: B", "read as scores"),
        ("Name,1,2|1,2,3|2,1,3|3,2,1", {}, "1: 2>3; 2: 1>3; 3: 2>1", ""),
        ("2 3|3 1|2 1", {}, "1: 2>3; 2: 3>1; 3: 2>1", ""),
        ("2 3|3 1|1 2", {"format": "numbered-lists"}, "1: 2>3; 2: 3>1; 3: 1>2", ""),
        (FORM, {}, "A: B>C; B: A; C: B>A", ""),
        (
            'ID,Name,2nd choice,1st choice,Note|1,A,B,C,"a: b"|2,B,,A,|3,C,none,A,',
            {},
            "A: C>B; B: A; C: A",
            "",
        ),
        (
            "Time,Name,Rank [A],Rank [B],Rank [C]|9:00,B,1,,2|9:01,A,,2,1|9:02,C,1,2,",
            {},
            "B: A>C; A: C>B; C: A>B",
            "ranks",
        ),
        ("1: (2 3)|2: 3 1|3: 1", {}, "1: 2=3; 2: 3>1; 3: 1", ""),
        ("A,b|B,A", {"similar_names": "merge"}, "A: B; B: A", ""),
    ],
)
def test_roommates(text, options, wanted, doubt):
    game, doubts = loaded(text, "roommates", **options)
    assert game == sbcgame.new_game("roommates", preferences=wanted)
    assert doubt in doubts and bool(doubt) == bool(doubts)


def test_a_roommate_in_another_spelling_is_pointed_out():
    assert "if it is 'B', give --similar-names merge" in refusal("A,b\nB,A", "roommates")


@pytest.mark.parametrize(
    "start",
    [
        "".join(f"{at} {at + 1}\n" for at in range(5200)),
        "".join(f"word{at}\n" for at in range(5200)),
        "0,1," * 3000 + "\n",
    ],
    ids=["edges", "words", "matrix"],
)
def test_too_many_players_are_refused_before_the_rest_is_read(start):
    assert "more than 5,000 players" in refusal(start + '"a quotation that is never closed', "additive")


def test_a_long_list_on_few_players_is_read_as_a_sparse_network():
    rows = (f"{at},{at % 600},{(7 * at + 1) % 600},{at // 600 % 2}" for at in range(5400))
    game, _ = loaded("|".join([",V1,V2,weight", *rows]))
    assert game.player_count == 600 and game.values[1].entries == {0: 4, 8: 4}


@pytest.mark.parametrize("seed", range(60))
def test_a_network_is_read_right_or_with_a_warning(seed):
    rng = random.Random(seed)
    count = rng.randint(5, 12)
    graph = nx.gnp_random_graph(count, 0.4, seed, directed=True)
    nx.add_cycle(graph, range(count))
    graph.add_edge(1, 0)
    names = rng.choice([range(count), range(1, count + 1), [f"P{at}" for at in range(count)]])
    edges = [[names[one], names[other]] for one, other in graph.edges]
    ticks = [[names[one], *(int(other in graph[one]) or "" for other in graph)] for one in graph]
    rows = rng.choice(
        [
            [*rng.choice([[], [["V1", "V2"]], [[count, len(edges)]], [[count], [len(edges)]]]), *edges],
            [[*edge, 1, 1_300_000_000 + 61 * at] for at, edge in enumerate(edges)],
            [["", *names, "Sum"], *([*row, row[1:].count(1)] for row in ticks)],
            [[names[one], *(names[other] for other in graph[one])] for one in graph],
        ]
    )
    mark = rng.choice(",;\t")
    game, doubts = loaded("|".join(mark.join(map(str, row)) for row in rows))
    labels = game.names or game.players
    found = {
        (str(labels[i]), str(labels[j]), v) for i, r in enumerate(game.values) for j, v in enumerate(r) if v
    }
    assert found == {(str(one), str(other), 1) for one, other in edges} or "settles it" in doubts
