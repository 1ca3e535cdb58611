import pytest

import sbcgame
from sbcgame import clock
from toys import chase

GAME = chase()


def cut_short(answer):
    """Like a search that hands over its best so far when the time is up."""

    def forever():
        while True:
            yield answer
            clock.tick()

    return lambda game: clock.last(forever())


def test_what_a_users_function_makes_of_a_search_cut_short_is_out_of_time():
    (row,) = sbcgame.experiment("core", [GAME], {"mine": cut_short(7)}, time_limit=0.02).rows
    assert (row["mine"], row["out_of_time"]) == ("out of time", True)
    (row,) = sbcgame.experiment("core", [GAME], "steps", start=cut_short("0|1"), time_limit=0.02).rows
    assert row["steps"] == "out of time"


def test_an_analysis_that_gives_up_ahead_of_the_limit_is_out_of_time():
    games = sbcgame.drawn_games("additive", 30, "uniform:-9,9", examples=1)
    measures = {
        "open": lambda game: sbcgame.analyze(game, time_limit=0).optimum is None,
        "settled": lambda game: sbcgame.prices(GAME, "core").optimum.welfare,
    }
    (row,) = sbcgame.experiment("core", games, measures, time_limit=60).rows
    assert (row["open"], row["settled"]) == ("out of time", 0)


def test_a_measure_gets_the_rows_concept_in_place_of_a_default():
    measures = {
        "asked": lambda game, concept="nash": len(list(sbcgame.equilibria(game, concept))),
        "own": lambda game, factor=3: factor,
    }
    (row,) = sbcgame.experiment("core", [GAME], measures).rows
    assert (row["asked"], row["own"]) == (1, 3)


def test_jobs_cannot_start_alone_on_too_few_machines():
    games = [sbcgame.new_game("load-balancing", sizes=[1] * count, speeds=[1, 2]) for count in (2, 3)]
    table = sbcgame.experiment("nash", games, "converges", start="alone")
    assert [row["converges"] for row in table.rows] == [True, None]


def test_the_summary_knows_a_concept_by_any_of_its_names():
    summary = sbcgame.experiment("IE", [GAME], "exists").summary
    assert summary["IE", "exists"] is summary["individual", "exists", None]
    for key in ("individual", ("core", "exists"), ("IE", "exists", 3)):
        with pytest.raises(KeyError, match="individual; exists; 2"):
            summary[key]
