"""Which methods run, what they say, and that the answer does not depend on them."""

import logging
import random
import re
import warnings
from itertools import islice
from pathlib import Path

import attrs
import pytest

import sbcgame
from sbcgame.engine import when_to_compile
from sbcgame.explaining import sending_lines_to, without_repeats
from sbcgame.planner import by_engine
from sbcgame.planner.methods import METHODS, METHODS_FOR
from toys import sbc


def moves_if(test, **declared):
    @sbcgame.concept("mine", **declared)
    def mine(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            if test(*move.change(move.movers[0])):
                yield move

    return mine


LOCAL = moves_if(lambda before, after: after > before, anonymous=True, locality="pairs")
NOT_LOCAL = attrs.evolve(LOCAL, locality=None)


def hedonic(players, seed=0, **constraints):
    rng = random.Random(seed)
    values = [[0] * players for _ in range(players)]
    for one in range(players):
        for other in range(one):
            values[one][other] = values[other][one] = rng.choice([-1, 0, 0, 1])
    return sbcgame.new_game("additive", values=values, **constraints)


def explained(ask):
    lines = []
    with sending_lines_to(lines.append):
        ask()
    return lines


def answers(game, concept, **options):
    return (
        sbcgame.worst(game, concept, **options).partition,
        sbcgame.best(game, concept, **options).partition,
        list(islice(sbcgame.equilibria(game, concept, **options), 300)),
    )


@pytest.mark.parametrize(
    ("new_game", "concept"),
    [
        (lambda: hedonic(9), LOCAL),
        (lambda: hedonic(7, max_members=3), NOT_LOCAL),
        (lambda: hedonic(8, seed=1, max_coalitions=3), LOCAL),
        (lambda: sbc([5, 2, 4, 2, 3, 5, 1, 2, 3], 7, payoff="equal"), "fne1"),
    ],
    ids=["local", "not local", "few coalitions", "rivals and equal items"],
)
def test_the_partitions_are_the_same_whenever_the_engine_takes_over(new_game, concept, monkeypatch):
    expected = answers(new_game(), concept, shortcuts=False)
    handovers = []
    for steps in 0, 1, 150, 10**9:
        monkeypatch.setattr(when_to_compile, "STEPS_TO_START", steps)
        when_to_compile.plain_steps.clear()
        with sending_lines_to(handovers.append):
            assert answers(new_game(), concept) == expected
    assert any("gave way to the engine" in line for line in handovers)


@pytest.mark.parametrize("slow_tables", [False, True])
def test_a_listing_goes_on_in_the_engine_where_it_stopped(slow_tables, monkeypatch):
    monkeypatch.setattr(when_to_compile, "STEPS_TO_START", 1500)
    if slow_tables:
        monkeypatch.setattr(by_engine, "_PLAYERS_OF_SLOW_TABLES", 7)
        monkeypatch.setattr(by_engine, "_STEPS_FOR_THE_NEXT", 1500)
    game, listed = sbcgame.new_game("additive", values=[range(7)] * 7), []
    never = moves_if(lambda before, after: after > before + 100, anonymous=True, locality="pairs")
    lines = explained(lambda: listed.extend(sbcgame.equilibria(game, never)))
    assert listed == list(sbcgame.partitions(game))
    handed_over = any(re.search(r"gave way .* steps and [1-9]", line) for line in lines)
    assert handed_over != slow_tables


@pytest.mark.parametrize(
    ("new_game", "concept", "other"),
    [
        (lambda: hedonic(12), attrs.evolve(LOCAL, anonymous=None), "nash"),
        (lambda: sbc([9, 8, 7, 7, 6, 5, 5, 4, 3, 3, 2, 2, 1, 1], 10), "fne1", "sne"),
    ],
    ids=["general methods", "shortcuts"],
)
@pytest.mark.filterwarnings("ignore:the search is slow")
def test_earlier_questions_do_not_change_an_answer(new_game, concept, other):
    game = new_game()
    sbcgame.analyze(game, [other, concept], time_limit=0.05)
    sbcgame.prices(game, other)
    for ask in sbcgame.best, sbcgame.worst:
        assert ask(game, concept).partition == ask(new_game(), concept).partition


def test_the_optimum_is_the_first_of_its_equals(monkeypatch):
    game = hedonic(8, max_members=3)
    expected = max(sbcgame.partitions(game), key=game.welfare)
    assert sbcgame.optimum(game, shortcuts=False).partition == expected
    monkeypatch.setattr(when_to_compile, "STEPS_TO_START", 0)
    assert sbcgame.optimum(game).partition == expected


def test_a_question_with_a_time_limit_builds_on_one_without():
    game = hedonic(9)
    assert sbcgame.worst(game, LOCAL) == sbcgame.worst(game, LOCAL, time_limit=0)


@pytest.mark.parametrize("goal", ["worst", "best"])
def test_the_log_has_a_line_for_each_row_of_the_table(goal):
    lines = explained(lambda: getattr(sbcgame, goal)(hedonic(9), LOCAL))
    methods = [line.split(": ")[1] for line in lines if line.startswith(f"{goal} mine")]
    assert methods == [method.name for method in METHODS_FOR[goal]]


def test_the_manual_has_the_table():
    page = (Path(__file__).parents[3] / "docs" / "methods.md").read_text()
    for method in METHODS:
        assert f"| {method.name} | {', '.join(method.goals)} | {method.when} |" in page


def test_the_command_line_explains_on_standard_error(cli):
    run = cli("--explain worst --sizes 2,2,1,1 --volume 3 --concept ne")
    assert "worst ne: shortcut: ran, and gave the welfare 1, proven" in run.err
    assert "shortcut" not in run.out + cli("worst --sizes 2,2,1,1 --volume 3 --concept ne").err


@pytest.mark.parametrize(
    ("concept", "cure"),
    [
        (moves_if(lambda before, after: after > 1.1 * before, anonymous=True), r"test_plan.py.*Fraction"),
        (moves_if(lambda before, after: after > before), "anonymous=True"),
    ],
    ids=["a float", "no declaration"],
)
def test_a_refusal_is_logged_and_warned_of_once_when_it_costs_time(concept, cure, monkeypatch):
    monkeypatch.setattr(when_to_compile, "_warned", set())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sbcgame.worst(hedonic(6), concept)
        assert not [each for each in caught if "slow" in str(each.message)]
        monkeypatch.setattr(when_to_compile, "STEPS_TO_START", 10)
        lines = explained(lambda: [sbcgame.worst(hedonic(6, seed), concept) for seed in (1, 2)])
    (warning,) = [str(each.message) for each in caught if "slow" in str(each.message)]
    assert re.search(cure, warning)
    assert any(re.search(f"engine: does not apply: .*{cure}", line) for line in lines)


def test_out_of_time_names_the_stage(counted_clock):
    game = hedonic(40)
    with pytest.raises(sbcgame.OutOfTime, match="at the stage 'dynamics'"):
        sbcgame.solve(game, "core", time_limit=0, shortcuts=False)
    with pytest.raises(sbcgame.OutOfTime, match=r"worst core equilibrium was found, at the stage '\w"):
        sbcgame.worst(game, "core", time_limit=0, shortcuts=False)


def test_work_on_many_games_logs_each_kind_of_line_once(caplog):
    with caplog.at_level(logging.INFO, "sbcgame"), without_repeats():
        for size in range(1, 5):
            sbcgame.optimum(sbc([size] * 4, 4))
    assert sum("shortcut: ran" in line for line in caplog.messages) == 1
