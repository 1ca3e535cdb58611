"""The files in saved/ stand for those that users keep: add to them, and never change one."""

import copy
import io
import json
from contextlib import suppress
from itertools import islice
from pathlib import Path

import attrs
import pytest
import sympy

import sbcgame
from reading import read, refusal
from sbcgame import InputError, Partition
from sbcgame.analysis.convergence import Convergence
from sbcgame.files import from_document, load_game, load_partition, solution_document, to_document
from sbcgame.files.documents.codecs import CODECS
from sbcgame.registry import current_registry
from sbcgame.results import Analysis, Outcome, Prices, Run, Step, Verdict
from sbcgame.results.finding import Finding
from sbcgame.results.graph import Counterexample, ImplicationGraph
from sbcgame.results.growth.members import Member
from sbcgame.results.growth.result import Growth
from sbcgame.results.potential import FailedCandidate, PotentialFinding
from sbcgame.results.proof import Proof
from sbcgame.results.tightest import Tightest
from sbcgame.studies.reports.contents import Example, Statement
from sbcgame.studies.reports.study import Study

SAVED = Path(__file__).parent / "saved"
GAME = sbcgame.new_game("sbc", sizes=[2, 2, 1, "3/2"], volume=3, names=["Ann", "Bo", "Cy", "Zoë"])
START, END = Partition([[0, 1], [2, 3]]), Partition([[1], [0, 2, 3]])
MOVE = sbcgame.Deviation(GAME, START, [3], [[0, 3]])
ONE, TWO = sympy.Integer(1), sympy.Integer(2)
OPTIMUM = Outcome(GAME, "optimum", None, Partition([[0, 2], [1, 3]]), TWO, TWO)
WORST, BEST = Outcome(GAME, "worst", "ne", END, ONE, ONE), Outcome(GAME, "best", "ne", END, ONE, TWO)
PRICES = Prices("ne", OPTIMUM, WORST, BEST, True)
RUN = Run(GAME, "mine", START, (Step(MOVE, END),), "step limit")
TABLE = sbcgame.experiment("ne", [GAME], ["exists", "anarchy", {"root": lambda game: sympy.sqrt(2)}])
GRAPH = ImplicationGraph(("a", "b"), 9, "nine games", (Counterexample("a", "b", GAME, START),))
EXAMPLE = Example("Zoë would move.", GAME, (("before", START), ("after", END)), "She gains.")
STATEMENT = Statement(
    "stronger", "a", "b => a", "proved", "proved for up to 3 players", 3, examples=(EXAMPLE,)
)
FAILED = FailedCandidate("count", MOVE, END, "2", "2")
POTENTIAL = PotentialFinding("mine", "all games", "the welfare", 3, Proof(1, 4), failures=(FAILED,))
THINGS = {
    "study": Study("a", "concept", "The concept a", (STATEMENT,), GRAPH, ("A note.",)),
    "growth": Growth("anarchy", "ne", (Member.priced("anarchy", 1, GAME, PRICES),), None, notes=("A note.",)),
    "experiment": TABLE,
    "summary": TABLE.summary,
    "convergence": Convergence(GAME, "mine", START, None, attrs.evolve(RUN, end="stuck"), True),
    "game": GAME,
    "partition": START,
    "verdict": Verdict(GAME, "mine", START, "Zoë would move", MOVE),
    "outcome": OPTIMUM,
    "prices": PRICES,
    "analysis": Analysis(GAME, OPTIMUM, (PRICES, Prices("core", OPTIMUM, None, None, False))),
    "run": RUN,
    "graph": GRAPH,
    "potential": POTENTIAL,
    "tightest": Tightest(
        premise="a",
        conclusion="b",
        argument="factor",
        whole=False,
        rising=True,
        value=TWO,
        exact=True,
        fails_to=TWO,
        fails_there=False,
        example=GRAPH.counterexamples[0],
        holds_at=TWO,
        proved_up_to=4,
        games=0,
        domain="all games",
        proof=Proof(1, 4),
        tested=9,
        stopped=None,
    ),
    "finding": Finding("longest-path", "mine", 9, "nine games", GAME, RUN),
}


def again(thing):
    return read(json.dumps(to_document(thing)))


def stream(data):
    return io.StringIO(json.dumps(data))


@pytest.mark.parametrize("name", CODECS)
def test_each_type_loads_back_equal_and_so_does_its_old_file(name, tmp_path):
    sbcgame.save(THINGS[name], tmp_path / "new.json")
    old = SAVED / f"{name}-1.json"
    assert sbcgame.load(tmp_path / "new.json") == THINGS[name]
    # A summary keeps the intervals that were saved, which 0.2.0 did not round outwards.
    assert name == "summary" or sbcgame.load(old) == THINGS[name]
    assert name != "summary" or to_document(sbcgame.load(old)) == json.loads(old.read_text())
    assert json.loads(old.read_text()).keys() <= to_document(THINGS[name]).keys()


def test_computed_results_load_back_equal():
    games = sbcgame.all_games("sbc", max_players=3, max_volume=3)
    for thing in [
        sbcgame.check(GAME, START, "ne"),
        sbcgame.check(GAME, OPTIMUM.partition, "ne"),
        sbcgame.analyze(GAME, ["ne", "nash"], shortcuts=False),
        sbcgame.dynamics(GAME, "fne3", START),
        sbcgame.compare(["ne", "sne"], games),
        sbcgame.search("anarchy", "ne", games),
        Prices("ne", None, None, None, None),
    ]:
        assert again(thing) == thing


@pytest.mark.parametrize(
    "model", [m for m in current_registry().all("model") if m.model != "hedonic-function"]
)
def test_games_of_every_plain_model_load_back_equal(model):
    games = [sbcgame.new_game(model, **parameters) for parameters in islice(model.family(3), 0, 100, 33)]
    assert games and list(map(again, games)) == games


def test_large_integers_are_saved_as_text():
    game = sbcgame.new_game("sbc", sizes=[2**53 + 1, 1], volume=6)
    assert to_document(game)["parameters"]["sizes"] == ["9007199254740993", 1] and again(game) == game


def test_irrational_and_tuple_welfare_is_recomputed():
    @sbcgame.welfare_function("root")
    def root(game, partition):
        return sympy.sqrt(len(partition)), sympy.Rational(2, 3)

    with sbcgame.isolated_registry(root):
        game = sbcgame.new_game("sbc", sizes=[1, 1], volume=1, welfare="root")
        outcome = sbcgame.optimum(game)
        document = to_document(outcome)
        assert document["welfare"] == ["sqrt(2)", "2/3"] and again(outcome) == outcome
        assert from_document(document | {"bound": ["sqrt(3)", "1"]}).bound is None


def test_the_derived_keys_are_readable():
    deviation = to_document(THINGS["verdict"])["deviation"]
    assert (deviation["movers"], deviation["hosts"], deviation["fired"]) == ([3], [0], [1])
    assert deviation["payoffs_before"] == ["1/2", "1/2", "0", "0"]
    assert deviation["payoffs_after"] == ["4/7", "0", "0", "3/7"]
    rows = to_document(THINGS["analysis"])["concepts"]
    assert (rows["ne"]["anarchy"], rows["ne"]["anarchy_status"]) == ("1/2", "exact")
    assert (rows["ne"]["stability"], rows["ne"]["stability_status"]) == (None, "unsettled")
    assert rows["ne"]["stability_range"] == ["1/2", "1"]
    assert (rows["core"]["anarchy"], rows["core"]["anarchy_status"]) == (None, "undefined")


def test_a_solution_gives_its_partition_and_its_game():
    document = solution_document(GAME, START, "ne")
    assert (document["partition"], document["welfare"], document["concept"]) == ([[0, 1], [2, 3]], "1", "ne")
    assert sbcgame.load(stream(document)) == START and load_game(stream(document)) == GAME
    packing = load_game(stream(document), "sbp", volume=4)
    assert packing == sbcgame.new_game("sbp", **GAME.parameters | {"volume": 4})
    for data in (
        document,
        to_document(THINGS["verdict"]),
        [[1, 0], ["Cy", "Zoë"]],
        {"partition": [[0, 1], [2, 3]]},
    ):
        assert load_partition(stream(data), GAME) == START


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (to_document(Partition([[0], [1]])), "saved for 2 players, but the game has 4"),
        (to_document(PRICES), "holds no single partition"),
        ([[0, 1], [2]], "missing from the partition: player 3"),
    ],
)
def test_a_partition_must_fit_the_game(data, cause):
    with pytest.raises(InputError, match=cause):
        load_partition(stream(data), GAME)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "version 2, but this release reads up to 1; upgrade"),
        ({"format": "other"}, "\"format\" cannot be 'other'"),
        ({"type": "checkpoint"}, "checkpoint of a sweep"),
        ({"type": "poem"}, "unknown type of document 'poem'"),
        ({"welfare": "3"}, "the saved welfare '3' is not the partition's, 2"),
        ({"bound": "1"}, "cannot be"),
    ],
)
def test_a_document_that_cannot_be_trusted_is_refused(change, cause):
    assert cause in refusal(json.dumps(to_document(OPTIMUM) | change))


def places(data, path=()):
    entries = (
        data.items() if isinstance(data, dict) else enumerate(data[:1]) if isinstance(data, list) else ()
    )
    for key, value in entries:
        yield (*path, key)
        yield from places(value, (*path, key))


@pytest.mark.parametrize("name", CODECS)
def test_damage_anywhere_raises_nothing_but_an_input_error(name):
    document, loaded = to_document(THINGS[name]), []
    for *path, key in places(document):
        for junk in (None, "x", -1, [[]], {}):
            holder = damaged = copy.deepcopy(document)
            for step in path:
                holder = holder[step]
            holder[key] = junk
            with suppress(InputError):
                loaded.append(repr(from_document(damaged)))
    assert len(loaded) < 5 * len(list(places(document)))


def test_what_would_not_load_again_is_not_saved(tmp_path):
    namesake = sbcgame.payoff_rule("proportional")(lambda game, coalition: [0] * len(coalition))
    for thing, cause in [
        (sbcgame.new_game("sbc", sizes=[1], volume=1, payoff=namesake), "register its payoff rule"),
        (sbcgame.new_game("earnings", sizes=[1], volume=1, earnings=abs), "earnings holds .* not plain data"),
        ([[0, 1]], "what can be saved: game, partition"),
    ]:
        with pytest.raises(InputError, match=cause):
            sbcgame.save(thing, tmp_path / "never.json")
    assert not list(tmp_path.iterdir())
