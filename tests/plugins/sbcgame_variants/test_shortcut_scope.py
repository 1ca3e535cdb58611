"""A shortcut answers for the model, rule and welfare function that it names or describes, and no others."""

from contextlib import suppress
from itertools import product
from typing import get_args

import pytest

import sbcgame
from sbcgame.parts import ANY, Task, name_of, traits_of
from sbcgame.registry import current_registry


def ask(task, game, concept):
    start = game.initial_partition()
    with suppress(sbcgame.NoEquilibrium):
        match task:
            case "welfare":
                game.welfare(start)
            case "optimum":
                sbcgame.optimum(game)
            case "check":
                sbcgame.check(game, start, concept)
            case "equilibria":
                list(sbcgame.equilibria(game, concept))
            case _:
                getattr(sbcgame, task)(game, concept)


def combinations_of(model):
    """A small game for every payoff rule and welfare function that the model accepts."""
    registry = current_registry()
    sample = sbcgame.random_games(model, 1, examples=1)
    parameters = next(iter(sample)).parameters
    for payoff, welfare in product(registry.all("payoff rule"), registry.all("welfare function")):
        with suppress(sbcgame.InputError):
            yield sbcgame.new_game(model, payoff=payoff, welfare=welfare, **parameters)


def models_with_games():
    for model in current_registry().all("model"):
        with suppress(sbcgame.InputError):  # a model of Python functions has no games to draw
            yield model, list(combinations_of(model))


def assert_meant_for(shortcut, game):
    named = (shortcut.model, shortcut.payoff, shortcut.welfare)
    for wanted, own in zip(named, (type(game), game.payoff_rule, game.welfare_function), strict=True):
        assert wanted in (ANY, *traits_of(own)) or name_of(wanted) == name_of(own)


def test_no_registered_combination_is_offered_a_foreign_shortcut():
    registry, offered = current_registry(), set()
    served = {
        (each.task, each.concept and registry.get("concept", "nash" if each.concept == ANY else each.concept))
        for each in registry.all("shortcut")
    }
    asked = [*served, *product(get_args(Task), [None, registry.get("concept", "popular")])]
    for model, games in models_with_games():
        assert games, model
        for game, (task, concept) in product(games, asked):
            if found := registry.shortcut(task, game, concept):
                assert_meant_for(found, game)
                offered.add(found.name)
    assert offered == {shortcut.name for shortcut in registry.all("shortcut")}


def test_no_analysis_runs_a_foreign_shortcut(monkeypatch):
    shortcuts, reached = current_registry().all("shortcut"), set()

    def spy(shortcut):
        def function(game, *arguments, **concept):
            assert_meant_for(shortcut, game)
            reached.add(shortcut.task)
            return NotImplemented

        return function

    for shortcut in shortcuts:
        monkeypatch.setitem(vars(shortcut), "function", spy(shortcut))
    for _, games in models_with_games():
        for game in games:
            for task in get_args(Task):
                ask(task, game, "sne" if "sne" in game.default_concepts else "core")
    assert reached >= {"check", "solve", "optimum", "best", "worst"}


@pytest.mark.parametrize(
    "change",
    [{"payoff": "equal"}, {"welfare": "egalitarian"}, {"model": "families", "families": "a,b,a,b,c"}],
)
def test_the_answers_differ_where_a_foreign_shortcut_would_hide_it(change):
    def answers(model="sbc", shortcuts=True, **options):
        game = sbcgame.new_game(model, sizes=[3, 3, 2, 1, 1], volume=4, **options)
        rows = sbcgame.analyze(game, ["ne", "sne"], shortcuts=shortcuts).prices
        return [(row.row(), set(sbcgame.equilibria(game, row.concept, shortcuts=shortcuts))) for row in rows]

    assert answers() != answers(**change) == answers(shortcuts=False, **change)
