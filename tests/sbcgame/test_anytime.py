from itertools import islice, repeat

import pytest

import sbcgame
from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.anytime import STEPS_PER_SECOND, Budget, at_most, take_turns


def forever():
    while True:
        clock.tick()
        yield clock.ticks()


def test_without_a_time_limit_a_budget_is_counted():
    offers = list(Budget(seconds=0.01).take(forever()))
    assert len(offers) == STEPS_PER_SECOND // 100


def test_under_a_time_limit_a_budget_is_a_share_of_it(counted_clock):
    with clock.limit(1):
        with Budget(share=0.25).spend() as spending:
            list(forever())
        assert spending.ran_out and clock.remaining() == pytest.approx(0.75, abs=0.01)


def test_the_outer_of_two_turns_ends_both():
    with clock.Turn(10) as outer, clock.Turn(100) as inner:
        list(forever())
    assert outer.is_over and not inner.is_over


def test_a_turn_that_should_not_end_asks_once_and_goes_on():
    asked = []
    with clock.Turn(10, lambda: asked.append(clock.tick())) as turn:
        list(islice(forever(), 50))
    assert len(asked) == 1 and not turn.is_over


def test_a_turn_does_not_end_within_a_definition():
    @sbcgame.concept("careless")
    def careless(game, partition):
        try:
            list(islice(forever(), 50))
        except BaseException:
            return
        yield "unstable"

    game = sbcgame.new_game("sbc", sizes=[1], volume=1)
    question, verdicts = Question.about(game, careless, True), []
    with clock.Turn(10) as turn:
        verdicts.append(question.holds_by_definition(game.partition("0")))
        clock.tick()
    assert verdicts == [False] and turn.is_over


def test_turns_follow_the_waits_and_the_charges():
    assert list(take_turns((iter([1] * 4), 0, 2), (iter([2] * 2), 3, 1))) == [1, 1, 2, 1, 2, 1]


def test_a_budget_ends_an_endless_search():
    assert list(at_most(10, repeat(4))) == [4, 4, 4]
