"""Hunts, on questions whose answers a sweep or a proof gives."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import sbcgame
from sbcgame import clock, hunted_games
from sbcgame.errors import InputError, OutOfTime, PluginError
from sbcgame.files import from_document, to_document
from sbcgame.studies.facts import PriceFacts
from sbcgame.studies.hunting import Hunts
from sbcgame.studies.setting import Setting
from sbcgame.studies.statements import about_a_search
from sbcgame.studies.tasks import Search
from sbcgame.surveys.hunts.objectives import NoEquilibrium, Verdict

GRAPHS = {"symmetric": 1, "among": [0, 1]}


def test_a_find_is_shrunk_within_the_bounds():
    found = sbcgame.search("no-equilibrium", "nash", hunted_games("additive", 4, min_players=3))
    assert found.game.player_count == 3 and found.stopped is None
    assert sorted(value for row in found.game.values for value in row if value) == [-1, 1]
    assert not list(sbcgame.equilibria(found.game, "nash", shortcuts=False))


def test_the_worst_price_of_a_sweep_is_found_on_any_workers():
    games = hunted_games("fractional", 5, min_players=5, examples=200, seed=3, **GRAPHS)
    found = sbcgame.search("anarchy", "nash", games)
    assert found.value == Fraction(2, 5) == sbcgame.prices(found.game, "nash", shortcuts=False).anarchy
    with ThreadPoolExecutor(2) as pool:
        again = sbcgame.search("anarchy", "nash", games, executor=pool)
    assert (again.game, again.games) == (found.game, found.games)


def test_a_cost_is_worse_when_greater():
    games = hunted_games("sbp", 5, min_players=5, volume=10, payoff="equal", examples=200)
    found = sbcgame.search("anarchy", "nash", games)
    assert found.value > 1 and found.game.volume == 10


def test_a_cycle_is_made_of_improving_moves():
    found = sbcgame.search("cycle", "individual", hunted_games("additive", 5, min_players=4))
    steps = found.evidence.cycle
    assert steps[0].deviation.origin == steps[-1].result
    assert all(step.deviation.benefits(step.deviation.movers) for step in steps)


def test_a_comparison_refutes_what_a_proof_does():
    concepts = ["nash", "individual", "contractual"]
    graph = sbcgame.compare(concepts, hunted_games("additive", 3, examples=60))
    assert graph.arrows == (("nash", "individual"), ("individual", "contractual"))
    assert not graph.proved and "hunt" in graph.domain
    for each in graph.counterexamples:
        assert sbcgame.check(each.game, each.partition, each.premise)
        assert not sbcgame.check(each.game, each.partition, each.conclusion)


@pytest.mark.parametrize(
    ("model", "terms", "inside"),
    [
        ("additive", {"among": [-3, "1/2"]}, lambda game: {*game.values[0][1:]} <= {-3, Fraction(1, 2)}),
        ("sbc", {"among": [2, 7]}, lambda game: {*game.sizes} <= {2, 7} and max(game.sizes) < game.volume),
        (
            "additive",
            {"such_that": lambda game: sum(map(any, game.values)) < 3},
            lambda game: [0] * 4 in map(list, game.values),
        ),
        ("weighted-majority", {"kinds": 2}, lambda game: 2 * game.quota > sum(game.weights)),
        ("roommates", {"ties": 0}, lambda game: game in strict_lists(game)),
    ],
)
def test_it_keeps_to_the_class(model, terms, inside):
    met = set()

    @sbcgame.concept("content")
    def content(game, partition):
        met.add(game)
        yield from ()

    found = sbcgame.search(
        "no-equilibrium", content, hunted_games(model, 4, min_players=4, examples=40, **terms)
    )
    assert not found and f"among {found.games} games" in str(found)
    assert len(met) > 3 and all(map(inside, met))


def strict_lists(game):
    return [game] * all(type(entry) is int for choices in game.preferences for entry in choices)


def test_a_time_limit_ends_it_with_progress(counted_clock):
    heard = []
    with clock.reporting(heard.append):
        found = sbcgame.search(
            "no-equilibrium", "nash", hunted_games("additive", 3, **GRAPHS), time_limit=0.2
        )
    assert found.stopped == "out of time" and heard[-1].startswith(f"{found.games:,} games")
    with pytest.raises(OutOfTime):
        sbcgame.search("no-equilibrium", "nash", hunted_games("additive", 3), time_limit=0)


def test_a_find_that_the_definitions_deny_is_an_error(monkeypatch):
    monkeypatch.setattr(NoEquilibrium, "judge", lambda *_: Verdict(0, {"no-equilibrium": 0}))
    with pytest.raises(PluginError, match="as the definitions show"):
        sbcgame.search("no-equilibrium", "nash", hunted_games("additive", 3, **GRAPHS))


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: hunted_games("hedonic-function", 3), "declares no unknowns"),
        (lambda: hunted_games("additive", 3, max_value=2), "with among"),
        (lambda: hunted_games("additive", 3, examples=0), "at least 1"),
        (lambda: list(hunted_games("additive", 3)), "cannot be listed"),
        (
            lambda: sbcgame.search("cycle", "nash", hunted_games("additive", 3), checkpoint="x"),
            "another seed",
        ),
        (
            lambda: sbcgame.search("cycle", "ne", hunted_games("sbc", 2, among=[5], volume=3)),
            "no game was met",
        ),
    ],
)
def test_bad_input(work, message):
    with pytest.raises(InputError, match=message):
        work()


def test_the_command_line(cli):
    found = cli(
        "search no-equilibrium --concept nash --model additive --max-players 3 --hunt --seed 2 --jobs 2"
    )
    assert found.status == 0 and "a hunt with the seed 2" in " ".join(found.out.split())
    assert "--prove" in cli("search cycle --concept nash --hunt --prove").err
    counted = cli("search no-equilibrium --concept ne --max-players 3 --hunt --random 7")
    assert counted.status == 1 and "among 7 games" in counted.out


def test_a_study_reports_what_a_hunt_finds_beyond_its_proofs():
    registry = sbcgame.registry.current_registry()
    parts = registry.get("payoff rule", "value-mean"), registry.get("welfare function", "utilitarian")
    setting = Setting(registry.model("fractional"), *parts, GRAPHS)
    track = Search("anarchy", registry.get("concept", "nash"), setting, 5)
    hunts = Hunts(track, eager=True)
    while not hunts.wanted:
        track.step()
    assert about_a_search(PriceFacts(track)).claim == "The worst price of anarchy is 2/3"
    track.hunted.append(
        sbcgame.search(
            "anarchy", "nash", hunted_games("fractional", 5, min_players=5, examples=200, **GRAPHS)
        )
    )
    found = about_a_search(PriceFacts(track))
    assert found.claim == "The price of anarchy can be 2/5" and "Hunts tried" in found.details[-1]


BAD_PACKING = {"sizes": [9, 6, 2] * 6, "volume": 17, "payoff": "equal"}


def test_few_kinds_reach_dozens_of_players():
    found = sbcgame.search("anarchy", "fne3", hunted_games("sbc", 70, min_players=66, kinds=2, examples=25))
    assert 66 <= found.game.player_count <= 70 and len(set(found.game.sizes)) <= 2
    assert found.value == sbcgame.prices(found.game, "fne3").anarchy
    assert "at most 2 kinds of player" in found.domain and "rests on the shortcuts" in found.domain


@pytest.mark.parametrize("kinds", [None, 3, 4])
def test_a_hunt_is_no_worse_than_its_start(kinds):
    start = sbcgame.new_game("sbc", sizes=[1, 3, 1, 3, 1, 1, 3, 3], volume=4, names=list("abcdefgh"))
    games = hunted_games("sbc", 8, min_players=8, kinds=kinds, start=start, examples=1)
    assert (
        sbcgame.search("anarchy", "ne", games).value == sbcgame.prices(start, "ne").anarchy < Fraction(1, 3)
    )


def test_a_start_brings_its_payoff_rule():
    start = sbcgame.new_game("sbp", **BAD_PACKING, max_members=9)
    assert "at most 9 members, equal payoff" in str(hunted_games("sbp", 18, start=start))


@pytest.mark.parametrize(
    ("model", "terms", "message"),
    [
        ("sbc", {}, "a game of the model sbp"),
        ("sbp", {"max_players": 17}, "start has 18 players"),
        ("sbp", {"kinds": 2}, "start has 3 kinds of player"),
        ("sbp", {"kinds": 0}, "kinds must be"),
        ("sbp", {"among": [2, 9]}, "not among the games"),
        ("sbp", {"start": "game.json"}, "start must be a game"),
    ],
)
def test_a_start_that_does_not_fit(model, terms, message):
    usual = {"max_players": 18, "examples": 1, "start": sbcgame.new_game("sbp", **BAD_PACKING)}
    with pytest.raises(InputError, match=message):
        sbcgame.search("anarchy", "nash", hunted_games(model, **usual | terms))


def test_steps_lead_from_tree_to_tree():
    met = set()

    @sbcgame.concept("content")
    def content(game, partition):
        met.add(game)
        yield from ()

    games = hunted_games("fractional", 10, min_players=10, such_that="tree", examples=15, **GRAPHS)
    sbcgame.search("cycle", content, games)
    assert len(met) > 10 and {sum(map(sum, game.values)) for game in met} == {18}


def test_the_command_line_takes_kinds_and_a_start(cli):
    sbcgame.save(sbcgame.new_game("sbc", sizes=[1] * 8, volume=2), "start.json")
    found = cli("search anarchy --concept ne --hunt --kinds 1 --start start.json --random 1 --json")
    assert found.json()["value"] == "1/4"
    assert "--kinds is for --hunt" in cli("search anarchy --concept ne --kinds 2").err


def test_a_price_that_is_too_dear_is_bounded(counted_clock, monkeypatch):
    monkeypatch.setattr("sbcgame.surveys.hunts.objectives._SECONDS_FOR_A_PRICE", 0.1)
    start = sbcgame.new_game("sbp", sizes=range(20, 44), volume=90, payoff="equal")
    games = hunted_games("sbp", 24, min_players=24, start=start, examples=1)
    found = sbcgame.search("anarchy", "nash", games, time_limit=2)
    stable, good = found.evidence.worst.partition, found.evidence.optimum.partition
    assert not found.exact and found.value == Fraction(len(stable), len(good))
    assert sbcgame.check(found.game, stable, "nash", shortcuts=False)
    assert f"is {found.value} or worse" in str(found) and "or worse" in sbcgame.plot.to_tikz(found)
    assert str(sbcgame.files.from_document(sbcgame.files.to_document(found))) == str(found)


def test_a_price_that_time_cuts_off_is_neither_tried_nor_undefined(monkeypatch):
    monkeypatch.setattr("sbcgame.surveys.hunts.objectives._SECONDS_FOR_A_PRICE", 0)
    games = hunted_games("sbc", min_players=16, max_players=16, kinds=2, examples=1)
    found = sbcgame.search("stability", "sne", games, time_limit=600)
    assert (found.games, found.cut_off, found.stopped) == (0, 1, "out of time")
    assert str(found).startswith("sne: no price was settled, and time cut off 1 game")
    assert from_document(to_document(found)).cut_off == 1
