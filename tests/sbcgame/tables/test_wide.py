import pytest

from reading import doubted, read, refusal, workbook

ELECTIONS = "Year,Red,Blue,Green\n2020,40,30,20\n2024,10,20,60\n"
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Red,Blue,Green\n10,20,60\n", {}),
        ("Party;Red;Blue;Green\nSeats;10;20;60\n", {}),
        ("Seats by party\n\nYear,Red,Blue,Green,Total\n2024,10,20,60,90\n", {}),
        ("Red,Blue,Green,Total seats\n10,20,60,90\n", {}),
        ("Red,Gold,Blue,Green\n10,-,20,60\n", {"skip_blank": True}),
        (ELECTIONS, {"format": "wide-table", "column": 2024}),
        (workbook(Sheet=[["Red", "Blue", "Green"], [10, 20, 60]]), {}),
    ],
    ids=range(7),
)
def test_seats_with_the_parties_as_columns(content, options):
    game = read(content, "weighted-majority", quota=51, **options)
    assert (game.weights, game.names) == ((10, 20, 60), ("Red", "Blue", "Green"))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (ELECTIONS, {}, "--format wide-table"),
        (ELECTIONS, {"format": "wide-table"}, "choose with --column, by number or name: 1 '2020', 2 '2024'"),
        ("Width,Height,Depth\n1,2,3\n", {}, "several columns"),
        ("Red,Blue,Total\n1,2,4\n", {}, "not the sum"),
        ("Red,Blue,Quota\n1,2,2\n", {}, "looks like the quota"),
    ],
)
def test_refusals(text, options, cause):
    assert cause in refusal(text, "weighted-majority", quota=1, **options)


@pytest.mark.parametrize(("count", "sizes"), [(0, (7, 5, 2)), (1, (5, 2)), (2, (2,))])
def test_the_user_may_say_where_the_data_begin(count, sizes):
    assert read("7\n5\n2\n", volume=9, header_rows=count, column=1).sizes == sizes


@pytest.mark.parametrize(
    ("text", "weights", "doubt"),
    [
        ("Red,Blue,Green,Turnout\n10,20,60,76\n", (10, 20, 60), "'Turnout' is left out"),
        ("Congress,Red,Blue\n117,20,60\n", (117, 20, 60), "'Congress' is read as a player"),
        ("Rok,Red,Blue\n2021,20,60\n", (2021, 20, 60), "'Rok' is read as a player"),
        (",Red,Blue,Green\n2021,10,20,60\n", (10, 20, 60), ""),
    ],
)
def test_other_figures_are_no_parties_in_silence(text, weights, doubt):
    game, doubts = doubted(text, "weighted-majority", quota=51)
    assert game.weights == weights
    assert doubt in doubts if doubt else not doubts


@pytest.mark.parametrize(
    ("text", "model", "options"),
    [
        ("My items\n3\n10\n4\n5\n6\n", "sbc", {"header_rows": 1}),
        ("My items\n3\n10\n4 1\n5 1\n6 1\n", "sbc", {"header_rows": 1}),
        ("3\n10\n4\n5\n6\n", "sbc", {"header_rows": 2}),
        ("3\n10\n4\n5\n6\n", "sbc", {"header_rows": 2, "volume": 9}),
        ("size\n4\n5\n6\n", "sbc", {"header_rows": 1, "volume": 5}),
        ("My jobs\n2\n3\n4\n5\n6\n", "load-balancing", {"header_rows": 1}),
        ("2\n3\n4\n5\n6\n", "load-balancing", {"header_rows": 2}),
        ("2\n3\n4\n5\n6\n", "load-balancing", {"header_rows": 2, "machines": 3}),
        ("2 3\n4 5 6\n", "load-balancing", {"header_rows": 1, "machines": 2}),
        ("2 3\n1 4\n2 5\n3 6\n", "load-balancing", {}),
    ],
)
def test_what_stands_before_the_sizes_of_a_benchmark_layout(text, model, options):
    assert read(text, model, **options).sizes == (4, 5, 6)
