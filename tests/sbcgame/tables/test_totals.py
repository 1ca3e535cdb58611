"""Totals are found by their sums, and headers may have several rows."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reading import doubted, options_in, refusal
from sbcgame.tables.totals import find_totals

DISTRICTS = "Alpha,35217|Beta,25108|Gamma,30941|Delta,10356"
NAMES = ("Alpha", "Beta", "Gamma", "Delta")
YEARS = "Area,Base,Estimate,|,,2031,2032|Alpha,3400,3450,3500|Beta,2400,2450,2500|Gamma,3900,3950,4000"


def voters(text, **options):
    game, doubts = doubted(text.replace("|", "\n"), "weighted-majority", quota="51%", **options)
    return game.names or game.weights, doubts


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        (f"Ruritania,101622|{DISTRICTS}", "'Ruritania' is left out"),
        (f"{DISTRICTS}|Ruritania,101622", "'Ruritania' is left out"),
        (f"Ruritania,101623|{DISTRICTS}", "'Ruritania' is left out"),
        ("Alpha,35217|Beta,25108|Ruritania,101622|Gamma,30941|Delta,10356", "'Ruritania' is left out"),
        (f"Ruritania,101622|North,60325|South,41297|{DISTRICTS}", "'Ruritania', 'North', 'South' are"),
        (f"North,60325|South,41297|{DISTRICTS}", "'North', 'South' are"),
        (
            "Ruritania,100|North,60|Alpha,35|Beta,25|South,40|Gamma,30|Delta,10",
            "'Ruritania', 'North', 'South'",
        ),
        ("Alpha,35|Beta,26|North,61|Gamma,30|Delta,11|South,41|Total,102", "'North', 'South' are"),
        ("North,61|Alpha,35|Beta,26|South,41|Gamma,30|Delta,11|Total,102", "'North', 'South' are"),
        ("Land,102|West,91|Alpha,35|Beta,26|Gamma,30|Isle,11|Delta,11", "'Land', 'West', 'Isle' are"),
        ("RURITANIA,100|Alpha,35|Beta,25|Gamma,30|Delta,10", "'RURITANIA' is left out"),
        ("Total,100|Alpha,35|Beta,25|Gamma,30|Delta,10", ""),
        ("Alpha,35|Beta,25|Subtotal,60|Gamma,30|Delta,10|Subtotal,40|Total,100", ""),
    ],
)
def test_totals_are_left_out_at_the_top_as_at_the_bottom(rows, totals):
    names, doubts = voters(f"Area,Votes|{rows}")
    assert names == NAMES
    assert totals in doubts and bool(totals) == bool(doubts)
    assert voters(f"Area,Votes|{rows}", totals="drop") == (NAMES, "")
    kept, doubts = voters(f"Area,Votes|{rows}", totals="keep")
    assert (len(kept), doubts) == (rows.count("|") + 1, "")


def test_a_census_keeps_a_territory_outside_its_total_and_says_so():
    rows = "Ruritania,100|North,60|South,40|.Alpha,35|.Beta,25|.Gamma,30|.Delta,10"
    assert voters(f"Area,Population|{rows}")[0] == (".Alpha", ".Beta", ".Gamma", ".Delta")
    names, doubts = voters(f"Area,Population|Ruritania,101622|North,60325|South,41297|{DISTRICTS}|Isle,977")
    assert names == (*NAMES, "Isle") and "1 row outside any total" in doubts


def test_aggregates_between_a_total_and_its_parts_are_no_players():
    rows = "Union,10162217|Currency area,6615811|Alpha,3521704|Beta,2510803|Gamma,3094107|Delta,1035603"
    names, doubts = voters(f"Area,Votes|{rows}")
    assert names == NAMES and "'Union', 'Currency area' are left out" in doubts


@pytest.mark.parametrize(
    "rows", ["Red,50|Blue,30|Green,15|Grey,5", "Founder,500000|Fund,312457|Staff,100020|Others,87523"]
)
def test_a_player_with_exactly_half_stays_with_a_warning(rows):
    names, doubts = voters(f"Holder,Votes|{rows}")
    assert len(names) == 4 and ("totals", "keep") in options_in(doubts)
    assert voters(f"Holder,Votes|{rows}", totals="drop") == (names[1:], "")


def test_chance_sums_take_no_player_from_a_parliament():
    rng = random.Random(0)
    warned = 0
    for _ in range(200):
        seats = sorted((int(rng.expovariate(1 / 30)) + 1 for _ in range(rng.randint(4, 15))), reverse=True)
        names, doubts = voters("|".join(["Party,Seats", *(f"P{at},{n}" for at, n in enumerate(seats))]))
        assert len(names) == len(seats)
        warned += bool(doubts)
    assert warned < 6


@given(st.randoms(use_true_random=True), st.lists(st.integers(2, 6), min_size=2, max_size=5), st.booleans())
def test_planted_subtotals_are_found(rng, sizes, on_top):
    regions = [[rng.randrange(10**8, 10**9) for _ in range(size)] for size in sizes]
    rows = [(sum(map(sum, regions)), True)]
    for districts in regions:
        rows += [(sum(districts), True), *((value, False) for value in districts)]
    rows = rows if on_top else rows[::-1]
    found = find_totals([value for value, _ in rows])
    assert found.rows == {at for at, (_, is_total) in enumerate(rows) if is_total}


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        (YEARS, {"column": 4}, "2"),
        (YEARS, {"column": 3}, "2"),
        (YEARS, {"column": 4, "skip_blank": True}, "2"),
        ("Table 1,,|" + YEARS, {"column": "Base"}, "3"),
        ("Area,Votes,|Name,2020,2024|Alpha,34,35|Beta,24,25|Gamma,39,40", {"column": 2}, "2"),
        ("Area,Votes,Votes|,Men,Women|Alpha,34,35|Beta,24,25|Gamma,39,40", {"column": 3}, "2"),
    ],
)
def test_a_second_row_of_titles_is_named_with_its_option(text, options, rows):
    message = refusal(text.replace("|", "\n"), "weighted-majority", quota="51%", **options)
    assert options_in(message)[0] == ("header_rows", rows)
    names, doubts = voters(text, header_rows=rows, **options)
    assert names == NAMES[:3] and "header" not in doubts


def test_a_faulty_first_value_is_not_passed_off_as_a_header():
    assert "--header-rows" not in refusal("Area,Votes\nAlpha,about 60\nBeta,40", "weighted-majority", quota=1)


def test_rows_may_be_picked_by_a_column_and_codes_left_out():
    text = "Level,Year,Name,Votes|010,2020,Land,9|040,2020,Alpha,5|040,2020,Beta,-99|040,2020,Gamma,4"
    text += "|040,2024,Alpha,7"
    assert voters(text, where="level=40,Year=2020", missing=-99) == (("Alpha", "Gamma"), "")
