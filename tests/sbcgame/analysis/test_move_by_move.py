"""Which concepts may be shown fewer moves or fewer coalitions, and that the others are not."""

import functools
import itertools

import pytest

import sbcgame
from sbcgame.analysis.move_by_move import move_by_move
from sbcgame.extension.decorators import is_hereditary
from sbcgame.testing import ConformanceError, verify
from sbcgame_sbc.requirements import reasonable

SEEN = []


def by_gains(game, partition):
    for move in sbcgame.breakaways(game, partition):
        gains = [move.gain(player) for player in move.movers]
        if min(gains) > 0:
            yield move


def by_old_payoffs(game, partition):
    before = game.payoff_values(partition)
    for move in sbcgame.breakaways(game, partition):
        if move.benefits(move.movers) and before[move.movers[0]] == 0:
            yield move


def by_the_result(game, partition):
    return (move for move in sbcgame.breakaways(game, partition) if len(move.result) == 2)


def counts(game, partition):
    count = 0
    for move in sbcgame.breakaways(game, partition, willing=True, largest=2):
        if move.benefits(move.movers):
            count = count + 1
            if count >= 3:
                yield move


def counts_by_an_iterator(game, partition):
    numbers = itertools.count()
    for move in sbcgame.breakaways(game, partition):
        if next(numbers) > 3:
            yield move


def skips_the_next(game, partition):
    moves = sbcgame.breakaways(game, partition)
    for move in moves:
        if next(moves, None):
            yield move


def remembers_a_gain(game, partition):
    for move in sbcgame.breakaways(game, partition):
        if len(move.movers) == 1:
            last = move.gain(move.movers[0])
        elif move.gain(move.movers[0]) > last:
            yield move


def keeps_a_list(game, partition):
    for move in sbcgame.breakaways(game, partition):
        SEEN.append(move)
        if len(SEEN) > 3:
            yield move


def stops_early(game, partition):
    for move in sbcgame.breakaways(game, partition):
        if move.harms(move.movers):
            break
        yield move


def few_kinds(count):
    return sbcgame.new_game("sbc", sizes=[9] * count + [2] * count, volume=10, payoff="equal")


def reading_of(function):
    return move_by_move(few_kinds(1), sbcgame.concept("tried")(function))


@pytest.mark.parametrize(
    "function", [counts, counts_by_an_iterator, skips_the_next, remembers_a_gain, keeps_a_list, stops_early]
)
def test_a_loop_whose_rounds_affect_each_other_is_refused(function):
    assert reading_of(function) is None


def test_only_a_loop_that_reads_nothing_but_its_move_ignores_the_rest():
    assert reading_of(by_gains).ignores_the_rest
    assert not reading_of(by_old_payoffs).ignores_the_rest
    assert not reading_of(by_the_result).ignores_the_rest


def test_a_concept_that_counts_sees_symmetric_moves_too():
    game = few_kinds(6)
    two_crowds = [range(6), range(6, 12)]
    assert not sbcgame.check(game, two_crowds, sbcgame.concept("counts", anonymous=True)(counts))


def test_forty_players_of_two_kinds_have_their_strong_equilibria_settled():
    game = few_kinds(20)
    worst = sbcgame.worst(game, "sne")
    assert (worst.welfare, worst.proven, sbcgame.best(game, "sne").welfare) == (14, True, 20)
    assert sbcgame.check(game, worst.partition, "sne")


def test_a_loop_that_asks_about_absent_players_is_judged_on_whole_partitions():
    @sbcgame.concept("harmless")
    def harmless(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            if move.benefits(move.movers) and not move.harms(game.players):
                yield move

    game = sbcgame.new_game("sbc", sizes=[1, 1, 2, 2, 3, 3, 4], volume=5)
    stable = [partition for partition in sbcgame.partitions(game) if sbcgame.check(game, partition, harmless)]
    assert list(sbcgame.equilibria(game, harmless)) == stable


def test_a_wrapper_does_not_inherit_the_promise_of_heredity():
    @functools.wraps(reasonable)
    def with_two_bins(game, partition):
        return len(partition) == 2 and reasonable(game, partition)

    assert is_hereditary(reasonable)
    assert not is_hereditary(with_two_bins)


def test_the_kit_catches_a_rule_that_does_not_pay_by_totals():
    @sbcgame.payoff_rule("by-the-largest", models="sbc", by_totals=True)
    def by_the_largest(game, coalition):
        return [max(map(game.weight, coalition))] * len(coalition)

    game = sbcgame.new_game("sbc", sizes=[1, 1, 2, 2, 3], volume=4, payoff=by_the_largest)
    with pytest.raises(ConformanceError, match="but pay player 0 differently"):
        verify(by_the_largest, games=[game])


def test_the_kit_catches_a_requirement_that_is_not_hereditary():
    def concept_that_requires(requirement):
        return sbcgame.concept("tried", requires=sbcgame.hereditary(requirement))(by_gains)

    games = [few_kinds(2)]
    report = verify(concept_that_requires(lambda game, partition: reasonable(game, partition)), games=games)
    assert "the requirement is hereditary" in str(report)
    with pytest.raises(ConformanceError, match="meets the requirement, but its coalitions"):
        verify(concept_that_requires(lambda game, partition: len(partition) == 2), games=games)


def test_a_concept_that_looks_at_one_of_two_symmetric_moves_is_shown_both():
    @sbcgame.concept("merge-proof", anonymous=True)
    def merge_proof(game, partition):
        for move in sbcgame.migrations(game, partition, groups=True):
            if not move.deserted and move.movers < move.hosts and move.benefits(move.members):
                yield move

    game = sbcgame.new_game("sbc", sizes=[1] * 12, volume=12)
    assert not sbcgame.check(game, [range(6), range(6, 12)], merge_proof)
