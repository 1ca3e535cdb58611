"""A table is read rightly, or the doubt is named. It is never misread in silence."""

import re
from fractions import Fraction
from pathlib import Path

import pytest

import sbcgame
from reading import read, refusal, sizes
from sbcgame import exact
from sbcgame.cli.main import main
from sbcgame.cli.options import with_game
from sbcgame.parameters import list_of
from sbcgame.parts import Command

pytestmark = pytest.mark.filterwarnings("error")

ORDER = ["60"] * 4 + ["40"] * 4


@pytest.mark.parametrize(
    "title",
    [
        *("Amount", "Nos", "No.", "#Items", "# of pieces", "Menge", "Qty Required", "Number of pieces", "n"),
        *("Anzahl", "Stückzahl", "Quantité", "Cantidad", "Ilość", "Кол-во", "数量", "QtyOrdered", "Req'd"),
        *("Units", "num_items", "Order qty (pcs)", "No. off", "Piece count", "How many", "#"),
    ],
)
def test_a_column_of_counts_is_known_by_many_titles(title):
    assert sizes(f"Length,{title}\n60,4\n40,4\n") == ORDER
    assert sizes(f"{title};Length\n4;60\n4;40\n", column="Length") == ORDER


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Holder,Stake,Since\nA,60%,1999\nB,40 %,2004\n", ["60", "40"]),
        ("Length,Wanted today\n60,4 pcs\n40,4x\n", ORDER),
        ("Piece,Length\n1,60\n2,40\n", ["60", "40"]),
        ("Piece,Length\nleg,60\ntop,40\n", ["60", "40"]),
        ("No.,Length\n1,60\n2,40\n", ["60", "40"]),
        ("Length,Part no\n60,4\n40,9\n", ["60", "40"]),
        ("Name,Amount\nAnn,60\nBo,40\n", ["60", "40"]),
        ("Length,Qty\n60,6\n40,4\n", ["60"] * 6 + ["40"] * 4),
        ("pos,length\n1,60 kg\n2,40KG\n", ["60", "40"]),
        ("size\n60 mm\n40 mm\n", ["60", "40"]),
        ("Part,Length,Qty\n,-,-\na,60,4\nb,40,4\n", ORDER),
        ("Details,Values,\nPart,Length,Qty\na,60,4\nb,40,4\n", ORDER),
        ("size,Supplier\n60,,,2 more are in the shed\n40,\n,call Bo\n", ["60", "40"]),
        ("Length,Qty,,2024\n60,4\n40,4\n", ORDER),
        ("60mm\n40mm\n", ["60", "40"]),
        ("size unit\n60 mm\n40 mm\n", ["60", "40"]),
        ("Length\n(mm)\n60\n40\n", ["60", "40"]),
        ("who,holding\nAnn,60 shares\nBo,1 share\n", ["60", "1"]),
        ('who,pledge\nAnn,"$1,200.50"\nBo,$ 40\n', ["2401/2", "40"]),
        ("who;pledge\nAnn;1.200,50 €\nBo;EUR 40\n", ["2401/2", "40"]),
        ("size\n2,5 m²\n4 m²\n", ["5/2", "4"]),
        ("size\n23 1/2\n12 1/4\n", ["47/2", "49/4"]),
        ("23 1/2\n12 1/4\n", ["47/2", "49/4"]),
        ("5\n3\n2 1/2\n", ["5", "3", "5/2"]),
        ('part,size\na,23-1/2"\nb,12¼ in\nc,¾″\nd,1 ⅛ inches\n', ["47/2", "49/4", "3/4", "9/8"]),
        ("size\n3\u20444\n1 1\u20442\n", ["3/4", "3/2"]),
        ("word,size\nkind,3\nmean,2\nnice,1\n", ["3", "2", "1"]),
        ("firm,size\nTotal Energies,3\nShell,2\nMedian,7\nBP,4\n", ["3", "2", "7", "4"]),
        ("firm,size\nShell,3\nBP,2\nTotal size,5\n", ["3", "2"]),
        ("firm,share\na,33.3%\nb,66.6%\nTotal,100%\n", ["333/10", "333/5"]),
        ("name,size\nAnn,60,,check this\nBo,40\n,,,and 2 more\n", ["60", "40"]),
        ("name,size\nAnn,60,check this\nBo,40\n", ["60", "40"]),
        ("size\n60,,check this\n40\n", ["60", "40"]),
        ("size,count,,volume,100\n60,4,,kerf,3\n40,4,,,\n,,,by,Ann\n", ORDER),
        ("Hint,,name,size\nsaw first,,Ann,60\n,,Bo,40\nthen sand,,,\n", ["60", "40"]),
        ("size,Notes\n60,oak\n40,\n,ask Ann\n", ["60", "40"]),
        ("Size,in mm\nOrder,12\n\nname,size\nAnn,60\nBo,40\n", ["60", "40"]),
        ("Order; 12\nname,size\nAnn,60\nBo,40\n", ["60", "40"]),
    ],
)
def test_what_people_write_is_read(text, expected):
    assert sizes(text) == expected


@pytest.mark.parametrize(
    ("text", "expected", "doubt"),
    [
        ("Part,Length,Qty,Thickness\na,60 mm,4,18\nb,40 mm,4,18\n", ORDER, "'Thickness' is not used"),
        ("size,Zahl\n60,4\n40,4\n", ["60", "40"], "'Zahl' is not used, but may hold counts.*--count-column"),
        ("size,Menge\n60,4\n40,\n", ["60", "40"], "'Menge' is not used"),
        ("size,No.\n60,101\n40,102\n", ["60", "40"], "'No.' is not used"),
        ("size,Amount\n60,25000\n40,900\n", ["60", "40"], "'Amount' is not used"),
        ("size,Number of seats\n60,4\n40,4\n", ["60", "40"], "'Number of seats' is not used"),
        ("size,count,Menge\n60,1,4\n40,1,4\n", ["60", "40"], "'Menge' is not used"),
        (
            "Cut,Slot\n60 mm,18\n40 mm,18\n",
            ["18", "18"],
            "'Cut' is not used, but may hold the sizes.*--column",
        ),
        ("Cut,Slot\n5' 6\",1.5\n4' 2\",2\n", ["3/2", "2"], "'Cut' is not used"),
        ("Holder,Since\nA,1999\nB,2004\n", ["1999", "2004"], "looks like years"),
        ("Party,Count,Share\nA,3,0.75\nB,1,0.25\n", ["3/4", "1/4"], "'Count' is not used"),
        ("Party,Count,Seats\nA,2,7\nB,1,3\n", ["7", "7", "3"], "each row is repeated"),
        ("Menge,Anteil\n2,30%\n1,20%\n", ["30", "30", "20"], "'Menge' is read as counts"),
        ("size,Load units\n60,4\n40,4\n", ["60", "40"], "'Load units' is not used"),
        ("size,unit\n60,mm\n4,cm\n", ["60", "4"], "several units"),
        ("firm,size\nShell,3\nTotal Energies,7\n", ["3", "7"], "read as a player"),
        ("firm,size\nShell,3\nTotal,7\nBP,1\n", ["3", "7", "1"], "read as a player"),
        ("firm,size\nShell,3\nBP,2\nInsgesamt,5\n", ["3", "2"], "left out as a total"),
        ("Stock length,600\nname,size\nAnn,60\n", ["60"], "line 1: left out as a note"),
        ("name,size\nAnn,60\nBo,40\nTotal,100\nSource: our survey\n", ["60", "40"], "left out as a note"),
        ("name,size\nAnn,60\nBo,40\n\nUpdated,2024\n", ["60", "40", "2024"], "stands apart"),
        ("name,size,by\nAnn,1,234,\nBo,5,\n", ["1", "5"], "a cell too many"),
    ],
)
def test_a_doubt_is_named(text, expected, doubt):
    with pytest.warns(UserWarning) as caught:
        assert sizes(text) == expected
    assert any(re.search(doubt, str(each.message)) for each in caught)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("size\n60 mm\n4 cm\n", {}, "line 3: '4 cm' and '60 mm' differ in their units"),
        ("who,stake\nA,60%\nB,0.4\n", {}, "differ in their units"),
        ("who,pledge\nA,$5\nB,€4\n", {}, "differ in their units"),
        ("Length,Zahl\n60,4\n40,4\n", {}, "--count-column names a column of counts"),
        ("name,size\nA,5\nC,\n", {}, "line 3: the size is missing in 'C'; --skip-blank"),
        ("name,size\nA,5\nC,n/a\n", {}, "line 3: 'n/a' is not a finite number; --skip-blank"),
        ("name,size\nC,\n", {"skip_blank": True}, "every row has a blank"),
        ("size,n\n5,3\n", {"count_column": "m"}, "no single column is 'm'"),
        ("size,n\n5,3\n", {"count_column": "size"}, "both values and counts"),
        ("name,id,size,by\nSmith, John,7,5,Bo\nAnn,8,3,Cy\n", {}, "line 2: 5 cells in a table of 4"),
    ],
)
def test_a_refusal_names_the_way_out(text, options, cause):
    assert cause in refusal(text, volume=99, **options)


def test_options_name_the_counts_and_skip_blanks():
    assert sizes("Length,Zahl\n60,4\n40,4\n", count_column="zahl") == ORDER
    assert sizes("size,count\n60,4\n40,4\n", count_column="none") == ["60", "40"]
    assert sizes("name,size,count\nA,,1\nB,60,4\nC,-,2\nD,40,4\nE,7,\n", skip_blank=True) == ORDER
    assert sizes("A,\nB,60\n", skip_blank=True) == ["60"]


def test_percentages_are_put_on_the_scale_of_the_volume():
    assert read("size\n60%\n40%\n", volume=100).sizes == (60, 40)
    assert read("size\n60%\n40%\n", volume=1).sizes == (Fraction(3, 5), Fraction(2, 5))
    with pytest.warns(UserWarning, match="the volume 2 is taken as 200%"):
        assert read("size,count\n50%,8\n", volume=2).sizes[0] == Fraction(1, 2)


def test_the_command_line_says_what_it_read_on_standard_error(cli):
    Path("order.csv").write_text("Part,Length,Zahl\na,60 mm,4\nb,40 mm,4\nc,,1\n")
    run = cli("optimum order.csv --volume 100 --count-column Zahl --skip-blank --json")
    assert run.json()["welfare"] == "4"
    assert run.err == (
        "sbcgame: order.csv: read 8 players: sizes from column 'Length' (mm), counts from column 'Zahl', "
        "names from column 'Part'; 1 blank row skipped (line 4)\n"
    )


@sbcgame.model("clashing", payoff=sbcgame.payoff_rule("nothing")(lambda game, members: [0] * len(members)))
class Clashing(sbcgame.Game):
    sizes: tuple = sbcgame.parameter(list_of(exact.number), "Sizes.", per_player=True)
    count_column: int = sbcgame.parameter(exact.whole, "Its own.", default=0)
    skip_blank: int = sbcgame.parameter(exact.whole, "Its own.", default=0)


def test_a_parameter_or_option_of_the_user_keeps_its_name(cli):
    Path("t.csv").write_text("size,count\n5,2\n")
    seen = []

    @with_game
    def own(game, count_column: int = 0):
        seen.append((game.sizes, count_column))

    @with_game(model="clashing")
    def show(game):
        seen.append((game.sizes, game.count_column, game.skip_blank))

    commands = [Command(name=each.__name__, function=lambda each=each: each) for each in (own, show)]
    with sbcgame.isolated_registry(Clashing, *commands):
        assert sbcgame.load("t.csv", "clashing", count_column=7).count_column == 7
        assert read('{"model": "clashing", "sizes": [1]}', skip_blank=3).skip_blank == 3
        main(["own", "t.csv", "--volume", "3", "--count-column", "9"])
        main(["show", "t.csv", "--count-column", "7", "--skip-blank", "3"])
        main(["show", "--sizes", "1", "--count-column", "7"])
    assert seen == [((5, 5), 9), ((5, 5), 7, 3), ((1,), 7, 0)]


@pytest.mark.parametrize("command", ["check -c nash -p 0", "solve -c nash", "analyze"])
def test_every_command_says_what_it_read(cli, command):
    Path("t.csv").write_text("size\n5\n")
    assert (
        cli(f"{command} t.csv --volume 5").err == "sbcgame: t.csv: read 1 player: sizes from column 'size'\n"
    )
