"""Faults are planted in the reader, and the checks of a reading must find them."""

import ast
import operator

import pytest

import sbcgame
from sbcgame import unilateral_moves
from sbcgame.translation.theorems import expressions, reading, traced_moves, values
from sbcgame.translation.theorems.any_move import NoTheorem
from sbcgame.translation.theorems.helpers import PLAIN_GAMES
from sbcgame.translation.theorems.reading_check import _ReadingCheck, check_reading


def with_a_flag_in_two_loops(game, partition):
    for move in unilateral_moves(game, partition):
        veto = False
        for group in (move.hosts, move.deserted):
            for player in group:
                if move.harms(player):
                    veto = True
        if not (veto and move.benefits(move.deserted) and len(move.deserted) >= 4):
            yield move


def where(test):
    def narrower(game, partition):
        return (move for move in unilateral_moves(game, partition) if test(move))

    return narrower


def forget_the_outer_loop(monkeypatch):
    unique = iter(range(10**6))
    monkeypatch.setattr(reading, "_hidden", lambda name: str(next(unique)))


def read_at_least_as_more(monkeypatch):
    monkeypatch.setitem(expressions._RELATIONS, ast.GtE, operator.gt)


def swap_the_groups(monkeypatch):
    monkeypatch.setitem(expressions._GROUPS, "deserted", ("others",))


def take_the_least_for_the_greatest(monkeypatch):
    extreme = values.Arithmetic.extreme
    monkeypatch.setattr(
        values.Arithmetic,
        "extreme",
        lambda self, _, *rest, **named: extreme(self, operator.lt, *rest, **named),
    )


def drop_the_questions_to_the_model(monkeypatch):
    monkeypatch.setattr(expressions, "_argument", lambda thing: "movers")


@pytest.mark.parametrize(
    ("plant", "function", "sizes"),
    [
        (forget_the_outer_loop, with_a_flag_in_two_loops, "hosts: 1, deserted: 4"),
        (read_at_least_as_more, where(lambda m: sum(map(m.gain, m.hosts)) >= 10**9 + 7), "hosts: 1"),
        (swap_the_groups, where(lambda m: not m.harms(m.deserted)), "deserted: 1"),
        (take_the_least_for_the_greatest, where(lambda m: max(map(m.gain, m.members)) > 0), "hosts: 1"),
        (drop_the_questions_to_the_model, where(lambda m: m.game.wins(m.members)), "hosts: 1"),
    ],
)
def test_the_tracer_shows_up_a_wrong_reading(monkeypatch, plant, function, sizes):
    plant(monkeypatch)
    with pytest.raises(NoTheorem, match=f"differ on a move with movers: 1, {sizes} "):
        _ReadingCheck(sbcgame.concept("own")(function), PLAIN_GAMES).against_the_tracer()


def test_a_random_move_shows_up_a_dropped_test_that_needs_many_players(monkeypatch):
    check = _ReadingCheck(sbcgame.concept("own")(where(lambda m: len(m.hosts) < 12)), PLAIN_GAMES)
    check._reading = check._reading._replace(yields=check._move.true)
    with pytest.raises(NoTheorem, match="differ on a move"):
        check.on_random_moves()


def test_a_picked_move_shows_up_a_wrong_threshold(monkeypatch):
    read_at_least_as_more(monkeypatch)
    check = _ReadingCheck(sbcgame.concept("own")(where(lambda m: len(m.hosts) >= 140)), PLAIN_GAMES)
    with pytest.raises(NoTheorem, match="hosts: 140"):
        check.on_picked_moves(6)


def test_python_shows_up_a_fault_that_the_reader_and_the_tracer_share(monkeypatch):
    monkeypatch.setattr(expressions.Expressions, "_harms", expressions.Expressions._benefits_any)
    monkeypatch.setattr(
        traced_moves._OneMoveTracer,
        "_outcome_for",
        lambda tracer, move, player, _: tracer.relation(operator.lt, *move.change(player)),
    )
    with pytest.raises(NoTheorem, match="its formula and its code differ"):
        check_reading(sbcgame.concept("own")(where(lambda m: m.harms(m.hosts))), PLAIN_GAMES)


def test_a_cheap_concept_is_checked_beyond_six_players():
    assert check_reading(sbcgame.concept("own")(where(lambda m: m.benefits(m.movers))), PLAIN_GAMES) > 7
