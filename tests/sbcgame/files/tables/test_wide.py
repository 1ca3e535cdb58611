import pytest

from reading import read, refusal, workbook

ELECTIONS = "Year,Red,Blue,Green\n2020,40,30,20\n2024,10,20,60\n"
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Red,Blue,Green\n10,20,60\n", {}),
        ("Party;Red;Blue;Green\nSeats;10;20;60\n", {}),
        ("Seats by party\n\nYear,Red,Blue,Green,Total\n2024,10,20,60,90\n", {}),
        ("Red,Gold,Blue,Green\n10,-,20,60\n", {"skip_blank": True}),
        (ELECTIONS, {"format": "wide-table", "column": 2024}),
        (workbook(Sheet=[["Red", "Blue", "Green"], [10, 20, 60]]), {}),
    ],
    ids=range(6),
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
