"""A study whose questions run out of time still draws what follows from the others."""

import pytest

import sbcgame
from sbcgame.studies.tasks import StudyTask
from sbcgame_hedonic.matrix import Additive

STEP = StudyTask.step


@pytest.fixture
def starved(monkeypatch):
    """A study in which the tasks whose titles end as given get no further than so many players."""

    def study(subject, limits, max_players=2, **terms):
        def limited_step(task):
            most = min((n for end, n in limits.items() if task.title.endswith(end)), default=max_players)
            if task.players < most:
                STEP(task)
            else:
                task.finished = True

        with sbcgame.isolated_registry() as registry:
            every = registry.all

            def few(kind, *more):
                return [
                    p for p in every(kind, *more) if kind != "concept" or p.name in ("nash", "individual")
                ]

            monkeypatch.setattr(registry, "all", few)
            monkeypatch.setattr(Additive, "default_concepts", ("nash", "individual"))
            monkeypatch.setattr(StudyTask, "step", limited_step)
            limits = {"conformance": 0, **limits}
            found = sbcgame.study(subject, "additive", max_players=max_players, time_limit=None, **terms)
        return {(each.concept, each.topic): each for each in found.statements} | {"all": found}

    return study


def test_a_game_without_an_equilibrium_gives_a_cycle(starved):
    cycle = starved("nash", {"cycle": 1})["nash", "cycle"]
    assert cycle.verdict == "refuted with 2 players, the fewest"
    (example,) = cycle.examples
    ring = [partition for _, partition in example.partitions]
    assert [sbcgame.check(example.game, each, "nash").deviation.result for each in ring] == ring[::-1]


def test_a_dead_end_gives_no_cycle(starved):
    @sbcgame.concept("grumbling")
    def grumbling(game, partition):
        if game.player_count == 2:
            yield "two are a crowd"

    said = starved(grumbling, {"cycle": 1})
    assert (said["grumbling", "existence"].status, said["grumbling", "cycle"].status) == ("refuted", "proved")


def test_one_potential_answers_three_questions(starved):
    said = starved("nash", {"cycle": 0, "stability": 0}, symmetric=1)
    assert [said["nash", topic].proved_up_to for topic in ("existence", "stability", "cycle")] == [2, 2, 2]
    assert "\n".join(said["all"].lines()).count("by the same potential") == 2


def test_either_price_serves_the_other(starved):
    only_stability = starved("individual", {"anarchy": 0, "individual and nash": 0})
    assert only_stability["individual", "anarchy"].claim == "The price of anarchy can be 0"
    only_anarchy = starved("contractual-nash", {"stability": 0, "cycle": 0, "no-equilibrium": 0}, symmetric=1)
    stability = only_anarchy["contractual-nash", "stability"]
    assert (stability.claim, stability.proved_up_to) == ("The worst price of stability is 1", 2)


def test_an_implication_carries_existence_and_bounds(starved):
    limits = {"individual, no-equilibrium": 0, "individual, cycle": 0, "individual, stability": 0}
    said = starved("value-sum", limits | {"individual, anarchy": 1, "nash, anarchy": 0}, symmetric=1)
    assert said["individual", "existence"].verdict == "proved for up to 2 players; by nash => individual"
    assert said["individual", "stability"].proved_up_to == 2


def test_an_example_of_one_question_refutes_an_implication(starved):
    said = starved("value-sum", {"implications": 1})
    converse = said["all"].graph.counterexample("individual", "nash")
    assert converse.game.player_count == 2


def test_cycles_are_never_proved_further_than_existence(monkeypatch):
    reached = {"no-equilibrium": 0, "cycle": 0}

    def step(task):
        if task.title.endswith("no-equilibrium") and task.misses < 3:
            task.misses += 1
            task.spent += 1
            return
        task.players += 1
        task.misses = 0
        reached[task.group] = task.players
        assert reached["cycle"] <= reached["no-equilibrium"]

    monkeypatch.setattr(StudyTask, "step", step)
    sbcgame.study("core", "additive", max_players=4, time_limit=None)
    assert reached["cycle"] == 4


def test_large_examples_serve_even_when_time_is_up(starved, monkeypatch):
    monkeypatch.setattr("sbcgame.studies.consequences._SMALL", 0)
    monkeypatch.setattr("sbcgame.studies.consequences.Consequences.examine_all", lambda self: None)
    said = starved("value-sum", {"cycle": 0, "anarchy": 0, "nash, stability": 0})
    assert said["nash", "cycle"].status == "refuted"
    anarchy = said["individual", "anarchy"]
    assert anarchy.claim == "The price of anarchy can be 0 or worse"
    assert sbcgame.prices(anarchy.examples[0].game, "individual").anarchy <= 0
