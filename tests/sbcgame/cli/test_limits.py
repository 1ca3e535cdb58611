"""Whatever number is typed, a command keeps its time limit or refuses it. A fault here may show as a hang."""

import inspect
import json
import os
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import get_args

import pytest

import sbcgame
from sbcgame import clock
from sbcgame.families.bounds import bounds_of, has_own
from sbcgame.families.drawn import drawing_switches
from sbcgame.families.symbolic import switches_of
from sbcgame.games.constraints import HELP
from sbcgame.registry import current_registry

pytestmark = pytest.mark.usefixtures("counted_clock")

HUGE, MOMENT = 10**30, 0.002
GAME = "--sizes 2,2,1,1 --volume 3"
BUNDLED = [plugin for plugin in current_registry().plugins if plugin.name != "example"]
MODELS = [model for plugin in BUNDLED for model in current_registry().all("model", plugin)]
# What a command needs besides. One that is not here gets nothing, and must run with that.
NEEDS = {
    **dict.fromkeys(["analyze", "optimum"], GAME),
    **dict.fromkeys(["solve", "equilibria", "best", "worst", "dynamics", "convergence"], f"{GAME} -c ne"),
    "check": f"{GAME} -c ne -p 0,2|1,3",
    "compare": "ne sne",
    "search": "cycle -c ne",
    "growth": "anarchy -c ne",
    "potential": "-c ne",
    "tightest": "k-core core",
    "experiment": f"ne --total-time-limit {MOMENT}",
    "study": "equal --max-players 2",
    "verify": "ne",
    "power": "--weights 1,2 --quota 2",
    "paper": "--max-players 1 --max-volume 2 --proved-players 0",
}
TYPED_AS_TEXT = {*HELP.keys() - {"remainder"}, "sizes", "volume", "weights", "quota", "epsilon", "players"}
# These reach all commands by one way, so a few commands stand for the rest.
SHARED = {"min-members", "max-members", "max-coalitions", "sizes", "volume"}
# Any seed will do, and a study passes a bound on only to those of its methods that take it.
UNUSED = {"seed", "oversize"}


def numeric_options(command):
    function = command()
    function = function.for_model(None) if hasattr(function, "for_model") else function
    for name, given in inspect.signature(function, eval_str=True).parameters.items():
        kind = getattr(given.annotation, "__origin__", given.annotation)
        if {kind, *get_args(kind)} & {int, float} or name in TYPED_AS_TEXT:
            yield name.replace("_", "-")


OPTIONS = {
    command.name: list(numeric_options(command))
    for plugin in BUNDLED
    for command in current_registry().all("command", plugin)
}


@pytest.fixture(autouse=True)
def started(monkeypatch):
    """No test here starts a process; these are the numbers that were asked for."""
    counts = []
    monkeypatch.setattr(
        "sbcgame.running.executors._processes",
        lambda count: counts.append(count) or ThreadPoolExecutor(1),
    )
    return counts


def test_every_command_with_work_to_do_has_a_time_limit():
    assert [name for name, options in OPTIONS.items() if "time-limit" not in options] == ["plugins"]
    assert {"max-volume", "jobs", "max-length", "max-members"} <= set(OPTIONS["search"])


@pytest.mark.parametrize("command", [name for name in OPTIONS if OPTIONS[name]])
def test_every_numeric_option_keeps_the_limit_or_is_refused(cli, command):
    line = f"{command} {NEEDS.get(command, '')} --time-limit {MOMENT}"
    assert cli(line).status != 2
    for option in OPTIONS[command]:
        if option in SHARED and command not in ("solve", "compare", "power"):
            continue
        for value in [-1, 0, "nan"] if "time-limit" in option else [-1, 0, HUGE]:
            result = cli(f"{line} --{option}={value}")
            assert "--debug" not in result.err and "memory" not in result.err, (option, value)
            assert result.status == 2 or value not in (-1, "nan") or option in UNUSED, (option, value)


def domains(model):
    """Each way to make many games, with each of its numbers huge."""
    ways = {sbcgame.random_games: bounds_of(model.strategy)}
    ways |= {sbcgame.all_games: bounds_of(model.family)} if has_own(model, "family") else {}
    ways |= {sbcgame.symbolic_games: switches_of(model)} if hasattr(model, "unknowns") else {}
    for make, names in ways.items():
        yield from ((make, {"max_players": 2, name: HUGE}) for name in names)
        yield from ((make, {"min_players": n, "max_players": n}) for n in (10**5, HUGE))
    drawn = {"players": 2, "distribution": "uniform:1,2"}
    yield from ((sbcgame.drawn_games, drawn | {name: HUGE}) for name in ["players", *drawing_switches(model)])


def start_on(games, make):
    """Start the work that these games are for, under a limit, and return how far beyond it the clock went."""
    began = clock.monotonic()
    if make is sbcgame.symbolic_games:
        limit = 0.01  # enough for the games of one player, so that there is a graph
        graph = sbcgame.compare(["nash", "core"], games, time_limit=limit)
        assert (
            graph.stopped or graph.counterexample("nash", "core") or graph.proved_up_to("nash", "core") >= 2
        )
    else:
        limit = 0.0002
        with suppress(sbcgame.OutOfTime), clock.limit(limit):
            assert isinstance(next(games.members()), dict)
    return clock.monotonic() - began - limit


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.model)
def test_every_bound_of_every_model_keeps_the_limit_or_is_refused(model):
    overruns = []
    for make, terms in domains(model):
        try:
            overruns.append(start_on(make(model, **terms), make))
        except sbcgame.InputError as error:
            assert re.search(r"the limit|at most|up to|from 1 to", str(error)), terms
    assert max(overruns) < 0.001  # twenty looks at the clock


@pytest.mark.parametrize(
    "bounds",
    [
        "--max-volume 1000000000000",
        "--model anonymous --min-players 2 --max-value 1000000000000",
        "--model ranked --min-players 5 --max-choices 1000000000000",
        "--model vector --max-volume 1000000000000",
        "--model ordinal --max-prize 1000000000000",
        "--model weighted-majority --max-weight 1000000000000",
        "--max-players 2 --random 1000000000000",
    ],
)
def test_a_huge_family_is_tried_from_its_first_games(cli, bounds):
    result = cli(f"compare nash core {bounds} --time-limit 0.03")
    assert result.status == 0 and "the first of" in result.out


@pytest.mark.parametrize(
    "bounds",
    [
        f"--max-volume 1 --max-players {HUGE}",
        f"--model bin-types --max-earning 1 --max-volume {HUGE}",
        f"--model vector --max-volume 1 --dimensions 1 --max-players {HUGE}",
    ],
)
def test_bounds_that_never_give_a_game_end(cli, bounds):
    assert cli(f"compare nash core {bounds} --time-limit {MOMENT}").status in (2, 3)


def test_a_model_that_lists_its_bound_is_refused():
    @sbcgame.model("eager", payoff="equal")
    class Eager(sbcgame.SharingGame):
        @classmethod
        def family(cls, max_players, max_fee=2):
            yield from ({"fees": [fee]} for fee in sorted(range(max_fee)))

    for bound in (10**18, HUGE):
        with pytest.raises(sbcgame.InputError, match="no room in memory"):
            len(sbcgame.all_games(Eager, 2, max_fee=bound))


def test_a_study_of_a_huge_family_goes_on_to_its_questions(cli):
    assert "proved for" in cli("study nash --max-volume 1000000 --max-players 2 --time-limit 1").out


def test_jobs_start_few_processes(cli, started):
    assert cli("compare ne sne --max-players 1 --jobs 1024").status == 0
    assert started == [min(1024, 4 * os.cpu_count())]


def test_a_limit_too_long_to_wait_for_is_cut():
    with clock.limit(1e308):
        assert 10**8 < clock.remaining() <= 10**9


def slowly(random, players):
    for _ in range(30_000 * (players > 2)):
        clock.tick()
    return {"sizes": [1] * players, "volume": 2}


def test_an_experiment_ends_at_a_game_that_takes_too_long_to_draw():
    with pytest.warns(UserWarning, match="after 3 games, as a game of 5 players takes over 1 s to draw"):
        table = sbcgame.experiment("ne", sbcgame.drawn_games("sbc", [2, 5], slowly, examples=3), time_limit=1)
    assert [row["players"] for row in table.rows] == [2, 2, 2] and "cut short" in table.summary.title
    with pytest.raises(sbcgame.OutOfTime, match="no game measured"):
        sbcgame.experiment("ne", sbcgame.drawn_games("sbc", 5, slowly), time_limit=0)


def test_the_total_limit_is_never_recorded_as_a_games(tmp_path):
    def patient(game):
        for _ in range(100):
            clock.tick()
        return 1

    def run(**limit):
        measures = dict.fromkeys("abc", patient)
        games = sbcgame.all_games("sbc", 1, max_volume=5)
        return sbcgame.experiment("ne", games, measures, checkpoint=tmp_path / "place", **limit).rows

    with pytest.warns(UserWarning, match="the total time ran out"):
        first = run(total_time_limit=0.03)
    rows = run()
    assert 0 < len(first) < len(rows) == 10 and not any(row["out_of_time"] for row in rows)


def test_survival_says_how_far_it_got(cli):
    line = f"survival --payoff equal --max-volume {HUGE} --time-limit 0.02"
    assert "The first of all sbc games" in (out := cli(line).out) and "time ran out after" in out
    assert cli(f"{line} --json").json()["domains"]["equal"]["domain"].startswith("the first of")


def test_paper_keeps_the_claims_that_it_finished(cli):
    bounds = "--max-players 1 --max-volume 2 --samples 1000000 --proved-players 0"
    result = cli(f"paper {bounds} --time-limit 0.5 --json")
    found = json.loads(result.out)
    assert result.status == 3 and found["stopped"] and found["claims"]


def test_the_kit_keeps_a_failure_that_it_found_in_time():
    from sbcgame.testing import ConformanceError, verify

    restless = sbcgame.concept("restless")(sbcgame.unilateral_moves)
    games = [sbcgame.new_game("sbc", sizes=[1] * count, volume=2) for count in (2, 14)]
    with pytest.raises(ConformanceError, match="deviations are real"), clock.limit(0.05):
        verify(restless, games=games)
    with pytest.raises(sbcgame.OutOfTime, match="none had failed"), clock.limit(0.05):
        verify("nash", games=games)
