"""Which concepts are one loop over a helper, and what the others are told."""

import logging

import pytest

import sbcgame
from sbcgame import breakaways, unilateral_moves
from sbcgame.analysis.helper_loop import Unreadable, helper_loop
from sbcgame.counting import counting_rule, may_count, why_no_counting_rule


def plain(game, partition):
    """With a docstring."""
    for move in sbcgame.breakaways(game, partition):
        if move.benefits(move.movers):
            yield move


def by_a_name(game, partition):
    helper = breakaways
    moves = helper(game, partition)
    return [move for move in moves if move.benefits(move.movers)]


def enclosing(helper):
    return lambda game, partition: (move for move in helper(game, partition))


def by_a_parameter(game, partition, unilateral_moves):
    yield from (move for move in unilateral_moves(game, partition))


@pytest.mark.parametrize("function", [plain, by_a_name, enclosing(breakaways), by_a_parameter])
def test_ways_to_name_the_helper(function):
    assert helper_loop(function, {"unilateral_moves": breakaways}).helper is breakaways


def with_more_after_it(game, partition):
    for move in breakaways(game, partition):
        if move.benefits(move.movers):
            yield move
    yield "never stable"


def with_a_test_before_it(game, partition):
    if len(partition) > 1:
        return
    yield from (move for move in breakaways(game, partition))


@pytest.mark.parametrize(
    ("function", "offset"),
    [(with_more_after_it, 4), (with_a_test_before_it, 1), (by_a_parameter, 1), (enclosing(zip), 0)],
)
def test_a_refusal_has_the_line_and_the_cure(function, offset):
    line = function.__code__.co_firstlineno + offset
    with pytest.raises(Unreadable, match=rf"\(test_helper_loop.py, line {line}\); write it as one loop"):
        helper_loop(function, {})


@sbcgame.concept("fee")
def fee(game, partition):
    for move in unilateral_moves(game, partition):
        if move.gain(move.movers[0]) > 100:
            yield move


def test_the_vote_solver_says_why_it_does_not_apply(caplog):
    with caplog.at_level(logging.INFO, "sbcgame"):
        assert not may_count(sbcgame.concept("groups")(plain))
        assert may_count(fee) and counting_rule(fee, 22) is None
    groups, sizes = caplog.messages
    assert groups.startswith("groups: vote solver: does not apply: it has other moves")
    assert "the size of a gain (test_helper_loop.py, line" in sizes and "ask only who gains" in sizes
    assert sizes.endswith(why_no_counting_rule(fee))
