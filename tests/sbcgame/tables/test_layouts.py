"""A plugin's layout competes with the bundled ones."""

import pytest

import sbcgame
from reading import doubted, links, read, refusal, workbook
from sbcgame import exact
from sbcgame.parameters import list_of
from sbcgame.tables import Fit, table_layout

TEAMS = "Our teams\n\nmember,team\nAl,red\nBo,red\nCy,blue\n"


def teams(fit, doubts=()):
    @table_layout(
        "teams", fit=lambda grid: fit if "team" in grid.rows[0].cells else Fit.NO, models="additive"
    )
    def layout(grid):
        grid = grid.under(grid.rows[0], grid.rows[1:])
        for doubt in doubts:
            grid.reading.warn(doubt)
        team = grid.column(grid.find_column("team", "--column"))
        values = [[int(i != j and a == b) for j, b in enumerate(team)] for i, a in enumerate(team)]
        return {"names": grid.column(0), "values": values}

    return sbcgame.isolated_registry(layout)


def test_a_stated_layout_comes_first_and_gets_the_cleaned_grid():
    with teams(Fit.STATED):
        game, doubts = doubted(TEAMS, "additive")
        assert (links(game), doubts) == ("Al=Bo:1 Cy", "")
        assert read(workbook(Sheet=[line.split(",") for line in TEAMS.split("\n")]), "additive") == game
        assert read(TEAMS, "additive", where="team=red").names == ("Al", "Bo")
        assert links(read("a,b\nb,a", "additive")) == "a=b:1"


@pytest.mark.parametrize(("fit", "players"), [(Fit.LIKELY, 3), (Fit.POSSIBLE, 5)])
def test_a_less_sure_layout_and_its_rival_are_both_named(fit, players):
    with teams(fit):
        game, doubts = doubted(TEAMS, "additive")
        assert game.player_count == players and "--format teams" in doubts and "--format edges" in doubts


def test_a_reading_with_many_warnings_is_refused_unless_it_is_asked_for():
    with teams(Fit.LIKELY, doubts=["one", "two", "three"]):
        message = refusal(TEAMS, "additive")
        assert "needs 3 warnings" in message and "With --format edges it begins: 'Al' values 'red'" in message
        assert "three" in doubted(TEAMS, "additive", format="teams")[1]


def test_a_fit_must_be_a_fit():
    with teams(True), pytest.raises(sbcgame.PluginError, match="must be a Fit"):
        read(TEAMS, "additive")


def test_a_parameter_called_like_a_newer_option_keeps_its_meaning():
    @sbcgame.model("absent", payoff=sbcgame.payoff_rule("nothing")(lambda game, members: [0] * len(members)))
    class Absent(sbcgame.Game):
        sizes: tuple = sbcgame.parameter(list_of(exact.number), "Sizes.", per_player=True)
        missing: int = sbcgame.parameter(exact.whole, "Its own.", default=0)

    game = read("size\n9\n4\n", Absent, missing=9)
    assert (game.sizes, game.missing) == ((9, 4), 9)
