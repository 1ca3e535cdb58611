"""Networks as studies publish them: with codes for no answer, several waves, times and two modes."""

import random
import re

import pytest

import sbcgame
from reading import doubted, links, options_in, read, refusal, workbook

CODED = "9 1 0 0 0|1 9 0 0 0|9 9 9 9 9|0 0 0 9 1|0 0 0 1 9"
CONTACTS = (
    "20 101 102 X Y|40 101 103 X X|60 101 102 X Y|80 102 103 Y X|100 103 104 X Y|120 101 102 X Y"
    "|140 103 104 X Y|160 101 102 X Y"
)
CONTACT_LINKS = "101=102:4 101=103:1 102=103:1 103=104:2"
WAVES = "1 2 1 1|2 1 1 1|2 3 9 1|1 2 1 2|3 1 1 2|2 1 1 2"
CLUBS = "Ann=Chess:1 Bo=Chess:1 Bo=Choir:1 Cy=Choir:1"
MATCHING = (
    "# DATA TYPE: wmd|# NUMBER ALTERNATIVES: 4|# NUMBER EDGES: 3|# ALTERNATIVE NAME 1: Ann"
    "|# ALTERNATIVE NAME 2: Bo|# ALTERNATIVE NAME 3: Cy|# ALTERNATIVE NAME 4: Di|1,2,1.0|2,1,1.0|2,3,1.0"
)
BALLOTS = (
    "# FILE NAME: tiny.soi|# DATA TYPE: soi|# NUMBER ALTERNATIVES: 3|# NUMBER VOTERS: 6|3: 1,2|2: 3,1|1: 2,3"
)


def loaded(text, model="additive", **options):
    return doubted(text.replace("|", "\n"), model, **options)


def refused(text, model="additive", **options):
    return refusal(text.replace("|", "\n"), model, **options)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (
            "id1,id2,id3,id4|0,0,1,0|1,0,0,1|0,1,0,0|1,0,1,0",
            "id1>id3:1 id2>id1:1 id2>id4:1 id3>id2:1 id4>id1:1 id4>id3:1",
        ),
        ("nodeA nodeB nodeC|0 1 0|1 0 2|0 0 0", "nodeA=nodeB:1 nodeB>nodeC:2"),
        (",id1,id2,id3|id1,0,0,1|id2,1,0,0|id3,0,1,0", "id1>id3:1 id2>id1:1 id3>id2:1"),
        ("source,target,count|Ann,Bo,3|Bo,Ann,1|Bo,Cy,2|Cy,Bo,2", "Ann>Bo:3 Bo>Ann:1 Bo=Cy:2"),
        ("from,to|-,-|a,b|b,a", "a=b:1"),
        (",1.0,2.0,3.0|1.0,,1,|2.0,1,,|3.0,,,", "1.0=2.0:1 3.0"),
        (MATCHING.replace("NAME 1", "NAME\u00a01").replace("E N", "E\u00a0N"), "Ann=Bo:1 Bo>Cy:1 Di"),
        ("who,whom,hours|a,b,2|b,a,1", "a>b:2 b>a:1"),
        ("start_time,end_time,source,target|0.5,0.7,1,2|0.9,1.2,2,1|1.4,1.6,2,3|1.8,2.1,3,2", "1=2:1 2=3:1"),
        ("onset,terminus,tail,head|1,4,a,b|2,3,b,a|5,9,a,b", "a>b:2 b>a:1"),
        ("time,from,to|1,a,b|2,b,a|7,a,c", "a=b:1 a>c:1"),
        ("t,i,j,Ci,Cj|20,1,2,1A,2B|40,2,1,2B,1A|60,2,3,2B,2B", "1=2:1 2>3:1"),
        (",Chess,Choir|Ann,1,0|Bo,1,1|Cy,0,1", CLUBS),
        ("Name;Chess;Choir|Ann;x;|Bo;x;x|Cy;;x", CLUBS),
        ("Pupil,Chess,Choir,Total|Ann,1,0,1|Bo,1,1,2|Cy,0,1,1|Total,2,2,4", CLUBS),
        ('"Chess" "Choir"|"Ann" 1 0|"Bo" 1 1|"Cy" 0 1', CLUBS),
        (",Film,Play,Gig|Ann,5,,2|Bo,,3,", "Ann=Film:5 Ann=Gig:2 Bo=Play:3"),
        (
            "id,E1,E2,E3|1,1,0,0|2,1,0,0|3,0,1,0|4,0,0,0|5,0,0,1|6,0,0,1",
            "1=E1:1 2=E1:1 3=E2:1 5=E3:1 6=E3:1 4",
        ),
        (MATCHING, "Ann=Bo:1 Bo>Cy:1 Di"),
        ("3,2|1,Pair 1|2,Pair 2|3,Pair 3|0,1,2|1,0,1", "Pair 1>Pair 2:2 Pair 2>Pair 1:1 Pair 3"),
        (",Total,A,B,C|Total,4,1,2,1|A,2,0,1,1|B,1,1,0,0|C,1,0,1,0", "A=B:1 A>C:1 C>B:1"),
        (
            ",A,B,C,D|A,0,1,1,0|B,1,0,1,0|Girls,1,1,2,0|C,0,1,0,1|D,0,1,1,0|Boys,0,2,1,1",
            "A=B:1 A>C:1 B=C:1 C=D:1 D>B:1",
        ),
        (
            "0 1 -1 1|-1 0 -1 -1|1 1 0 -1|1 -1 1 0",
            "0>1:1 0>2:-1 0=3:1 1>0:-1 1>2:-1 1=3:-1 2>0:1 2>1:1 2>3:-1 3>2:1",
        ),
        ("1 1 0 0|1 1 0 0|0 0 1 0|0 0 0 1", "0=0:1 0=1:1 1=1:1 2=2:1 3=3:1"),
        (
            'Q1,Choice 1,Choice 2|Your name?,Best?,Next?|"{""ImportId"":""1""}",q2,q3|A,B,C|B,A,|C,A,',
            "A=B:1 A=C:1",
        ),
    ],
)
def test_a_clean_file_draws_no_warning(text, wanted):
    game, doubts = loaded(text)
    assert (links(game), doubts) == (wanted, "")


@pytest.mark.parametrize(
    ("text", "advice", "wanted"),
    [
        (CODED, {"missing": "9"}, "0=1:1 3=4:1 2"),
        ("0 1 0 10 9|1 0 0 10 0|0 1 0 10 0|10 10 10 0 10|9 9 9 10 0", {"missing": "9,10"}, "0=1:1 2>1:1 3 4"),
        (",A,B,C,D|A,0,5,3,1|B,9,0,9,9|C,2,7,0,|D,1,4,6,0", {"missing": "9"}, None),
        ("0 1 0 0 0|1 0 9 0 0|0 1 0 0 0|0 0 0 0 1|0 0 0 1 0", {"missing": "9"}, "0=1:1 2>1:1 3=4:1"),
        (
            "a b 1|b a 1|b c 1|c b 1|c d 1|d c 1|d e 1|e d 1|e a 9",
            {"missing": "9"},
            "a=b:1 b=c:1 c=d:1 d=e:1",
        ),
        ("-1 2 0|1 -1 0|0 3 -1", {"missing": "-1"}, "0>1:2 1>0:1 2>1:3"),
        ("0 2 -99 0|1 0 -99 0|0 0 0 0|0 1 -99 0", {"missing": "-99"}, "0>1:2 1>0:1 3>1:1 2"),
        ("dl n=3 data:|99 1 0|1 99 0|0 1 99", {"missing": "99"}, "1=2:1 3>2:1"),
        (",A,B,C|A,0,1,refused|B,1,0,0|C,0,1,0", {"missing": "refused"}, "A=B:1 C>B:1"),
        (WAVES, {"where": "4=1"}, "1=2:1 2>3:9"),
        ("from,to,weight,wave|a,b,1,1|b,a,1,1|a,b,2,2|b,a,3,2", {"where": "wave=1"}, "a=b:1"),
        ("from,to,year|a,b,2019|b,a,2019|a,b,2020|c,a,2020", {"where": "year=2019"}, "a=b:1"),
        ("from,to,tie|a,b,close friend|b,a,close friend|a,c,enemy", {"where": "tie=close friend"}, "a=b:1"),
        ("1 2 1|2 1 1|2 3 1|1 2 2|2 1 2|3 1 2", {"where": "3=1"}, "1=2:1 2>3:1"),
        (CONTACTS, {"format": "undirected-edges"}, CONTACT_LINKS),
        ("20 7 8|40 8 7|60 7 8|80 8 9|120 7 9", {"format": "undirected-edges"}, "7=8:3 7=9:1 8=9:1"),
        (
            "1 101 102|2 102 101|3 102 103|5 103 102|8 101 102",
            {"source_column": "2", "target_column": "3", "column": "none", "format": "directed-edges"},
            "101>102:2 102>101:1 102=103:1",
        ),
        (
            "Name,Chess,Choir|Ann,2,0|Bo,1,3|Cy,0,4",
            {"format": "two-mode-matrix"},
            "Ann=Chess:2 Bo=Chess:1 Bo=Choir:3 Cy=Choir:4",
        ),
        (",Chess,Choir|Ann,1,0|Bo,1,1", {"format": "two-mode-matrix"}, "Ann=Chess:1 Bo=Chess:1 Bo=Choir:1"),
        ("1 0 0 0 0|0 1 0 0 1", {"format": "two-mode-matrix"}, "L1=R1:1 L2=R2:1 L2=R5:1 R3 R4"),
        (
            ",All of us,A,B,C|All of us,4,1,2,1|A,2,0,1,1|B,1,1,0,0|C,1,0,1,0",
            {"totals": "drop"},
            "A=B:1 A>C:1 C>B:1",
        ),
    ],
)
def test_following_the_advice_leads_to_the_right_game(text, advice, wanted):
    """Each message must offer the next of the options, until none is left."""
    followed = {}
    while followed != advice:
        try:
            _, message = loaded(text, **followed)
        except sbcgame.InputError as error:
            message = str(error)
        offered = {name: value for name, value in options_in(message) if advice.get(name) == value}
        assert offered.keys() - followed.keys(), message
        followed |= offered
    game, doubts = loaded(text, **followed)
    if wanted:
        assert (links(game), doubts) == (wanted, "")
    else:
        assert game.values[1] == (0, 0, 0, 0) and "--missing" not in doubts


@pytest.mark.parametrize(
    ("text", "options", "wanted"),
    [
        (CODED, {"missing": [9, 10]}, "0=1:1 3=4:1 2"),
        (",8,9|8,0,9.0|9,1,0", {"missing": 9}, "9>8:1"),
        ("9 1 0|9 1|9", {"missing": 9}, "0=1:1 1=2:1"),
        (WAVES, {"where": {4: 1}, "missing": 9}, "1=2:1 3"),
        ("id,Friend 1,Friend 2|1,2,3|2,1,|3,1,|Total,4,3", {"totals": "drop"}, "1=2:1 1=3:1"),
        (WAVES, {"where": "4=2"}, "1=2:1 3>1:1"),
        (WAVES, {"where": "4=1,4=2", "missing": "9"}, "1=2:2 3>1:1"),
        ("from,to,Wave,class|a,b,1.0,x|b,a,1.0,x|a,c,1.0,y|a,c,2.0,x", {"where": "wave=1,class=x"}, "a=b:1"),
        ("wave,name,A,B|1,A,0,1|1,B,1,0|2,A,0,5|2,B,0,0", {"where": "wave=2"}, "A>B:5"),
        (
            "Name,Term,Friend 1,Friend 2|A,1,B,C|B,1,A,|C,1,A,|A,2,C,|C,2,,",
            {"where": "Term=1"},
            "A=B:1 A=C:1",
        ),
        ("id,Friend 1,Friend 2|1,2,99|2,1,3|3,99,99", {"missing": 99}, "1=2:1 2>3:1"),
        ("ego,alter|1,2|2,1|3,99", {"missing": 99}, "1=2:1 3"),
        ("*Vertices 2|*Arcs|1 2 9|2 1 1", {"missing": 9}, "2>1:1"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 9 ] ]", {"missing": 9}, "1 2"),
        (
            "Note,Rated,Rater,Mark|x,b,a,3|y,a,b,1",
            {"source_column": "rater", "target_column": 2, "column": 4},
            "a>b:3 b>a:1",
        ),
        ("a,b,2|b,a,1", {"source_column": 2}, "b>a:2 a>b:1"),
        ("Fach,Wer,Wen|x,a,b|x,b,a", {"source_column": "Wer", "target_column": "Wen"}, "a=b:1"),
    ],
)
def test_the_user_may_pick_columns_rows_and_codes(text, options, wanted):
    game, doubts = loaded(text, **options)
    assert (links(game), doubts) == (wanted, "")


def test_a_code_is_named_with_the_places_that_it_fills():
    game, doubts = loaded(CODED)
    assert "9 fills the diagonal, 9 fills the row of '2'" in doubts
    assert loaded(CODED, missing="none") == (game, "")


def test_the_commands_take_the_options(cli, tmp_path):
    (tmp_path / "class.dat").write_text(CODED.replace("|", "\n"))
    assert cli("optimum class.dat --model additive --missing 9,10 --json").json()["welfare"] == "4"
    (tmp_path / "waves.dat").write_text(WAVES.replace("|", "\n"))
    options = "--where 4=2 --source-column 2 --target-column 1 --column 3"
    assert cli(f"optimum waves.dat --model additive {options} --json").json()["welfare"] == "3"


def test_a_code_next_to_the_scale_is_noticed_if_it_fills_a_row_and_stands_nowhere_else():
    rows = [[3 if one == 4 else (one * other) % 3 for other in range(8)] for one in range(8)]
    assert "3 fills the row of '4'" in loaded("|".join(" ".join(map(str, row)) for row in rows))[1]


def test_surveys_in_the_first_column_are_no_players():
    pairs = [(one, other) for one in range(1, 8) for other in range(1, 8) if one != other]
    text = "|".join(f"{wave} {a} {b}" for wave in (1, 2) for a, b in pairs if (a + b) % (wave + 1))
    assert "--source-column 2 --target-column 3" in refused(text)
    assert "--where 1=1" in loaded(text, source_column=2, target_column=3)[1]
    game, doubts = loaded(text, where="1=1")
    assert (game.values[0], doubts) == ((0, 1, 0, 1, 0, 1, 0), "")


@pytest.mark.parametrize("seed", range(12))
def test_the_times_of_contacts_never_become_players(seed):
    rng = random.Random(seed)
    people = rng.sample(range(1, 2000), rng.randint(5, 40))
    groups = {person: rng.choice(["1A", "2B", "3"] if seed % 2 else "123") for person in people}
    times = sorted(20 * rng.randint(1, 300) for _ in range(200))
    pairs = [sorted(rng.sample(people, 2)) for _ in times]
    width = rng.choice([3, 5])
    rows = [[time, i, j, groups[i], groups[j]][:width] for time, (i, j) in zip(times, pairs, strict=True)]
    game, _ = loaded("|".join("\t".join(map(str, row)) for row in rows))
    assert set(game.names) == {str(person) for pair in pairs for person in pair}
    assert sum(map(sum, game.values)) == 2 * len(rows)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (",11,12,13|11,-1,AB,TB|12,B,-1,P|13,TB,B,-1", {}, "grades must be turned into numbers"),
        (",Al,Bo,Cy|Al,,good,poor|Bo,good,,good|Cy,fair,poor,", {}, "grades must be turned into numbers"),
        ("-1,B,AB|P,-1,TB|AB,B,-1", {}, "grades must be turned into numbers"),
        (
            ",1,2,3|1,-1,AB,TB|2,B,-1,P|3,TB,B,-1",
            {"model": "roommates"},
            "grades must be turned into numbers",
        ),
        ("from,to,rating|a,b,good|b,a,poor", {}, "grades must be turned into numbers"),
        (WAVES, {"where": "4=3"}, "no row has '3' in the column 4; give --where one of '1', '2'"),
        (WAVES, {"where": "wave=1"}, "no single column is 'wave'"),
        (WAVES, {"where": "1"}, "--where is a column and its value"),
        (WAVES, {"source_column": 4}, "give both"),
        (WAVES, {"source_column": 1, "target_column": 1}, "both source and target"),
        ("0 1|1 0", {"source_column": 1, "format": "matrix"}, "--source-column does not apply"),
        ("*Vertices 2|*Arcs|1 2", {"where": "1=1"}, "--where does not apply"),
        ('{"values": [[9]]}', {"missing": 9}, "--missing does not apply"),
        ("ego,alter|1,9|9,1", {"missing": 9}, "also a player"),
        (MATCHING + "|1,5,1", {}, "line 11: '5' is not the number of a node"),
        (",A,B,C,D|A,0,1,0,1|B,1,0,0,0|C,0,1,0,1", {}, "'D' has no row"),
    ],
)
def test_refusals(text, options, cause):
    assert cause in refused(text, **options)


@pytest.mark.parametrize("model", ["additive", "roommates", "anonymous", "sbc", "load-balancing"])
@pytest.mark.parametrize(
    "text",
    [BALLOTS, "# DATA TYPE: toc|4: {1,2},3|2: 3,{1,2}", "3|1,Red|2,Blue|3,Green|6,6,2|4,1,2,3|2,3,2,1"],
)
def test_ballots_are_refused_by_name(text, model):
    assert "PrefLib file of ballots" in refused(text, model)


@pytest.mark.parametrize(
    ("text", "objection", "preview"),
    [
        (
            "|".join(f"{n} {n + 1} 3 {n % 2} 7 {n % 3} 5" for n in range(1, 12)),
            "leaves 4 of its 7 columns",
            "'1' values '2' at 3",
        ),
        (
            "a,b,c,d|0,0,1,x|1,1,0,y|0,0,1,x|1,1,1,y|0,1,1,x|1,1,0,y",
            "needs 3 warnings|join a player to itself",
            "'0' values '0' at 1",
        ),
    ],
)
def test_a_poor_reading_is_refused_with_its_first_rows_and_its_option(text, objection, preview):
    message = refused(text)
    assert re.search(objection, message) and f"With --format edges it begins: {preview}" in message
    assert loaded(text, format="edges")[0].player_count > 1


def test_two_equal_readings_are_both_shown():
    message = refused("0,1,5|1,2,3|0,2,4")
    assert "--format matrix it begins: '0' has the values 0, 1, 5" in message
    assert "--format edges it begins: '0' values '1' at 5" in message


def test_a_workbook_may_have_two_modes_and_codes():
    sheet = workbook(Sheet=[[None, "Chess", "Choir"], ["Ann", 1, 9], ["Bo", 1, 1], ["Cy", None, 1]])
    assert links(read(sheet, "additive", missing=9)) == CLUBS


@pytest.mark.parametrize(
    "text",
    [
        "[2,3],4|1,3,4|1,4,2|2,3,1",
        "{2, 3}, 4|1, 3, 4|1, 4, 2|2, 3, 1",
        "(2 3) 4|1 3 4|1 4 2|2 3 1",
        "[[2, 3], 4]|[1, 3, 4]|[1, 4, 2]|[2, 3, 1]",
        "1: {2,3} 4|2: 1 3 4|3: 1 4 2|4: 2 3 1",
        "1: [2, 3] > 4|2: 1 > 3 > 4|3: 1 > 4 > 2|4: 2 > 3 > 1",
        "1 (2,3) 4|2 1 3 4|3 1 4 2|4 2 3 1",
        'id,first,second,third|1,"{2,3}",4,|2,1,3,4|3,1,4,2|4,2,3,1',
        "1: {2,3},{4}|2: {1},{3},{4}|3: {1},{4},{2}|4: {2},{3},{1}",
    ],
)
def test_ties_may_stand_in_brackets(text):
    wanted = sbcgame.new_game("roommates", preferences="1: 2=3>4; 2: 1>3>4; 3: 1>4>2; 4: 2>3>1")
    assert loaded(text, "roommates") == (wanted, "")


@pytest.mark.parametrize(
    ("text", "wanted", "doubt"),
    [
        ("Al,[Bo Li,Cy],Di|Bo Li,[Al,Cy]|Cy,Di|Di", "Al: Bo Li=Cy>Di; Bo Li: Al=Cy; Cy: Di; Di:", ""),
        ("Al (2): Bo|Bo: Al (2)", "Al (2): Bo; Bo: Al (2)", ""),
        ("A: [B, C]|B: [C, A]|C: []", "A: B>C; B: C>A; C:", "for a tie, write braces"),
        ("A: {B, C}|B: {C, A}|C: {}", "A: B=C; B: C=A; C:", ""),
    ],
)
def test_brackets_make_a_tie_only_around_players(text, wanted, doubt):
    game, doubts = loaded(text, "roommates")
    assert game == sbcgame.new_game("roommates", preferences=wanted)
    assert doubt in doubts and bool(doubt) == bool(doubts)
