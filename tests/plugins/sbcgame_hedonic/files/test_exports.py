"""Files as forms, spreadsheets, R and pandas write them."""

import pytest

from reading import doubted, links, refusal, workbook
from sbcgame.tables import workbook as workbooks

FRIENDS = "Al=Bo:1 Bo>Cy:1 Cy>Al:1"
MARKET = "%%MatrixMarket matrix "


@pytest.mark.parametrize(
    "text",
    [
        "Name,Friends\nAl,Bo;\nBo,Al;Cy;\nCy,Al;",
        "Name,Friends\nAl,Bo\nBo,Al and Cy\nCy,Al",
        "Name,Friends\nAl,Bo\nBo,Al / Cy\nCy,Al",
        "name,friends\nAl,['Bo']\nBo,\"['Al', 'Cy']\"\nCy,['Al']",
        ",Al,Bo,Cy\nAl,X,1,\nBo,1,X,1\nCy,1,,X\nTimes chosen,2,1,1",
        ",Al,Bo,Cy\nAl,FALSE,TRUE,FALSE\nBo,TRUE,FALSE,TRUE\nCy,TRUE,FALSE,FALSE",
        ",Al,Bo,Cy\nAl,-,Yes,No\nBo,Yes,-,Yes\nCy,Yes,No,-",
        ",Al,Bo,Cy\nAl,-,+,\nBo,+,-,+\nCy,+,,-",
        "| | Al | Bo | Cy |\n|---|:-:|--:|---|\n| Al | 0 | 1 | 0 |\n| Bo | 1 | 0 | 1 |\n| Cy | 1 | 0 | 0 |",
        "| from | to |\n| --- | --- |\n| Al | Bo |\n| Bo | Al |\n| Bo | Cy |\n| Cy | Al |",
        "Time,Name,Rate [Al],Rate [Bo],Rate [Cy]\n10:00,Al,,1,0\n10:01,Bo,1,,1\n10:02,Cy,1,0,",
    ],
)
def test_one_class_written_in_many_ways(text):
    game, doubts = doubted(text, "additive")
    assert (links(game), doubts) == (FRIENDS, "")


@pytest.mark.parametrize(
    ("text", "wanted", "doubt"),
    [
        (",a,b,c\na,,+,-\nb,+,,+\nc,-,,", "a=b:1 a=c:-1 b>c:1", ""),
        (",a,b\na,,+\nb,-,", "a>b:1 b>a:-1", "a dash is read as -1"),
        (",A.x,B\nA x,0,1\nB,2,0", "A x>B:1 B>A x:2", ""),
        ("p cep 4 2\n1 2\n2 3", "1=2:1 2=3:1 4", "undirected"),
        (MARKET + "coordinate pattern general\n1 2 2\n1 1\n1 2", "L1=R1:1 L1=R2:1", "two kinds"),
        (MARKET + "array real general\n2 1\n3\n4", "L1=R1:3 L2=R1:4", "two kinds"),
        ("Student,Dislikes\na,b\nb,a", "a=b:1", "valued at 1, as friends are"),
        ("from,to,also\na,b,\nb,a,a", "a=b:1", "though it names players"),
        ("Name,Choice 1,Points,Choice 2\na,b,5,c\nb,a,3,\nc,a,4,", "a=b:1 a=c:1", "'Points' has weights"),
    ],
)
def test_readings_and_their_doubts(text, wanted, doubt):
    game, doubts = doubted(text, "additive")
    assert links(game) == wanted
    assert doubt in doubts if doubt else not doubts


@pytest.mark.parametrize(
    ("titles", "choices", "doubt"),
    [
        ("Who do you want?,Who don't you want?", 1, "is left out"),
        ("Friend,Keep apart from", 1, "is left out"),
        ("Avec qui,Sans qui", 2, "are all read as choices"),
    ],
)
def test_a_column_of_the_unwanted_is_never_a_choice_in_silence(titles, choices, doubt):
    game, doubts = doubted(f"Name,{titles}\nAl,Bo,Cy\nBo,Cy,Al\nCy,Al,Bo", "roommates")
    assert len(game.preferences[0]) == choices
    assert doubt in doubts


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 a\n2 b\n3 c\n#\n1 2\n2 3", "Trivial Graph Format"),
        ("*node data\nID\na\nb\n*tie data\nfrom to\na b", "VNA"),
        ("from,b,c,d\na,1,0,0\nb,0,1,0\nc,0,0,1", "'d' has no row"),
    ],
)
def test_refusals_name_the_true_cause(text, cause):
    assert cause in refusal(text, "additive")


def test_a_sheet_over_the_limit_is_not_read_to_its_end(monkeypatch):
    seen, text = [], workbooks._text
    monkeypatch.setattr(workbooks, "_text", lambda *cell: seen.append(cell) or text(*cell))
    monkeypatch.setattr("sbcgame_hedonic.files.network.MAX_NODES", 20)
    sheet = workbook(Sheet=[[f"a{row}", f"b{row}"] for row in range(400)])
    assert "more than 20 players" in refusal(sheet, "additive")
    assert len(seen) < 400
