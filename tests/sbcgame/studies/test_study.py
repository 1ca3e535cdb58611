import pytest

import sbcgame
from sbcgame import clock
from sbcgame_hedonic.matrix import Additive


def movers(name, test, **declared):
    @sbcgame.concept(name, **declared)
    def concept(game, partition):
        return (move for move in sbcgame.unilateral_moves(game, partition) if test(move))

    return concept


@pytest.fixture
def few(monkeypatch):
    """Few known concepts and small samples, which keep these tests quick."""
    monkeypatch.setattr("sbcgame.studies.setting._SAMPLE", 20)
    with sbcgame.isolated_registry() as registry:
        every, kept = registry.all, {"nash", "individual", "contractual", "core", "broken"}
        monkeypatch.setattr(
            registry,
            "all",
            lambda kind, *more: [p for p in every(kind, *more) if kind != "concept" or p.name in kept],
        )
        yield registry


def said(study, topic):
    return [statement for statement in study.statements if statement.topic == topic]


def assert_examples_paste(study):
    examples = [example for statement in study.statements for example in statement.examples]
    assert examples
    for example in examples:
        exec(example.to_python(), names := {"sbcgame": sbcgame})
        assert names["game"] == example.game


def test_an_old_concept_under_a_new_name(few):
    study = sbcgame.study(
        movers("mine", lambda m: m.benefits(m.movers) and not m.harms(m.hosts)),
        "additive",
        max_players=3,
        time_limit=None,
    )
    assert repr(study.statements[0]) == "mine = individual: proved for every number of players"
    assert [(s.claim, s.status, s.proved_up_to) for s in said(study, "stronger") + said(study, "weaker")] == [
        ("nash => mine", "proved", 3),
        ("mine => contractual", "proved", 3),
    ]
    (example,) = said(study, "stronger")[0].examples
    stable = [
        bool(sbcgame.check(example.game, example.partitions[0][1], name)) for name in ("individual", "nash")
    ]
    assert (stable, example.game.player_count) == ([True, False], 2)
    assert {s.claim: s.status for s in said(study, "other")} == {
        "core => mine": "refuted",
        "mine => core": "refuted",
    }
    assert [said(study, topic)[0].status for topic in ("existence", "kit")] == ["proved", "passed"]
    assert said(study, "anarchy")[0].claim == "The worst price of anarchy is 0"
    assert said(study, "anarchy")[0].verdict.endswith("the inverse, optimum over equilibrium, is infinite")
    assert len(study.lines()) <= 25  # one screen
    assert_examples_paste(study)


def test_the_fast_methods_are_worked_out_once_for_a_large_game(few, monkeypatch):
    asked = []

    def fast_methods(concept, game):
        asked.append(game.player_count)
        return {"the engine": None, "theorems": "it has a loop"}

    monkeypatch.setattr("sbcgame.studies.tasks.fast_methods", fast_methods)
    monkeypatch.setattr("sbcgame.testing.kit.fast_methods", fast_methods)
    monkeypatch.setattr("sbcgame.studies.study.share_time", lambda tasks, weights: None)
    mine = movers("mine", lambda move: move.benefits(move.movers))
    study = sbcgame.study(mine, "additive", max_players=4, time_limit=None)
    assert asked == [4] and "As to speed, it gets the engine." in study.notes
    assert "It does not get theorems: it has a loop." in said(study, "kit")[0].details


def test_no_equilibrium_and_a_cycle(few):
    study = sbcgame.study("nash", "additive", max_players=2, time_limit=None)
    (existence,), (cycle,) = said(study, "existence"), said(study, "cycle")
    assert (existence.verdict, cycle.status) == ("refuted with 2 players, the fewest", "refuted")
    assert not list(sbcgame.equilibria(existence.examples[0].game, "nash"))
    assert len(cycle.examples[0].partitions) == 2


def test_what_cannot_be_followed_is_swept_and_never_called_proved(few):
    study = sbcgame.study(
        movers("coarse", lambda m: int(m.gain(m.movers[0])) > 0), "additive", max_players=2, time_limit=None
    )
    assert study.statements[0].claim == "coarse = nash"
    assert "unrefuted on 7 games of up to 2 players" in study.statements[0].verdict
    assert max(statement.proved_up_to for statement in study.statements if statement.status != "refuted") == 0
    assert any("Sweeps stand in" in note and "int()" in note for note in study.notes)


def test_a_model_without_unknowns(few):
    study = sbcgame.study("core", "hedonic-function", max_players=2, time_limit=None)
    assert {statement.proved_up_to for statement in study.statements} == {0}
    assert said(study, "existence")[0].status == "unrefuted"


def test_a_false_declaration_comes_first_and_is_not_relied_on(few):
    liar = movers("liar", lambda m: m.movers != (0,) and m.benefits(m.movers), anonymous=True)
    study = sbcgame.study(liar, "additive", max_players=2, time_limit=None)
    assert (study.statements[0].topic, study.statements[0].status) == ("kit", "failed")
    assert "relies on no declaration" in study.notes[-1]


def test_a_failing_neighbour_is_left_out(few):
    sbcgame.register(movers("broken", lambda move: move.gains()))
    study = sbcgame.study("individual", "additive", max_players=2, time_limit=None)
    assert "broken" not in str([statement.claim for statement in study.statements])
    assert any("broken is left out" in note for note in study.notes)


def test_a_rule_is_held_against_the_default(unchecked_formulas, few):
    @sbcgame.payoff_rule("worst-partner", models=Additive, anonymous=True)
    def worst_partner(game, coalition):
        return [min((game.values[p][q] for q in coalition if q != p), default=0) for p in coalition]

    sbcgame.register(worst_partner)
    study = sbcgame.study("worst-partner", max_players=3, symmetric=1, time_limit=None)
    assert (study.kind, {s.concept for s in said(study, "cycle")}) == (
        "payoff rule",
        {"nash", "individual", "core"},
    )
    change = next(s for s in said(study, "change") if s.claim == "individual => core")
    assert change.verdict == "refuted with 3 players; under value-sum proved for up to 3 players"
    assert_examples_paste(study)


def test_without_time_nothing_is_claimed():
    assert {statement.status for statement in sbcgame.study("core", time_limit=0).statements} == {"open"}


def test_ctrl_c_shows_what_is_known(cli):
    def listen(status):
        if status.endswith("2 players") and "conformance" not in status:
            raise KeyboardInterrupt

    with clock.reporting(listen):
        result = cli("study core --model additive --max-players 2 --time-limit inf")
    assert (result.status, "proved for up to 1 player" in result.out) == (130, True)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("study nosh", "did you mean nash"),
        ("study sne --model additive", "does not apply"),
        ("study equal --payoff proportional", "give no other"),
        ("study nash -o report.docx", "report format"),
        ("study nash -o no/such/report.html", "no such folder"),
        ("study nash --max-players 99", "from 2 to 12"),
        ("study nash --time-limit inf", "needs max_players"),
    ],
)
def test_bad_input(cli, line, words):
    result = cli(line)
    assert (result.status, words in result.err, len(result.err.splitlines())) == (2, True, 1)


def test_the_notes_give_the_caveats_of_every_question(few):
    pairs = {"symmetric": 1, "min_members": 2, "max_members": 2}
    study = sbcgame.study("nash", "additive", max_players=2, time_limit=None, **pairs)
    assert "about existence: only games in which some partition is allowed" in " ".join(str(study).split())
    assert not any("some partition" in note for note in study.notes if note.startswith("Proofs are about"))
