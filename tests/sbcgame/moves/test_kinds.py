from itertools import product

import pytest
from hypothesis import given, settings

import sbcgame
from sbcgame import Deviation, Partition, testing
from toys import sbc

PLACED = testing.games_with_partitions("sbc", max_players=5, max_volume=8)


def test_a_deviation_knows_everyones_part():
    game = sbc([2, 2, 1, 1], 3)
    move = Deviation(game, [[0, 1], [2, 3]], movers=[0], formed=[[2, 0]])
    assert (move.movers, move.hosts, move.fired, move.deserted) == ((0,), (2,), (3,), (1,))
    assert move.result == Partition([[0, 2], [1], [3]])
    assert list(map(str, move.payoffs_before)) == ["1/2", "1/2", "0", "0"]
    assert list(map(str, move.payoffs_after)) == ["2/3", "0", "1/3", "0"]
    assert str(move.gain(0)) == "1/6"
    assert str(move) == (
        "player 0 leaves {0, 1}, joins {2, 3}, fires 3 and forms the bin {0, 2}; "
        "payoffs: player 0 goes from 1/2 to 2/3, player 2 goes from 0 to 1/3"
    )


@pytest.mark.parametrize(
    ("movers", "formed"), [([], [[0]]), ([0], []), ([0], [[0, 1], [1]]), ([7], [[7]]), ([0], [0])]
)
def test_an_impossible_deviation_is_refused(movers, formed):
    with pytest.raises(sbcgame.InputError, match="deviation"):
        Deviation(sbc([1, 1], 2), [[0], [1]], movers, formed)


@settings(max_examples=40)
@given(PLACED)
def test_gains_and_losses_match_the_whole_partitions(placed):
    game, partition = placed
    before = game.payoffs(partition)
    for move in (
        *sbcgame.migrations(game, partition, groups=True, firing=True),
        *sbcgame.regroupings(game, partition),
    ):
        after = game.payoffs(move.result.to_lists())
        assert move.result != partition
        assert [move.benefits(p) for p in game.players] == [
            bool(a > b) for a, b in zip(after, before, strict=True)
        ]
        assert [move.harms(p) for p in game.players] == [
            bool(a < b) for a, b in zip(after, before, strict=True)
        ]


def relabellings(partition, group):
    """Every partition that the group reaches by choosing labels, as in a strategic game."""
    label = {player: at for at, coalition in enumerate(partition) for player in coalition}
    for choice in product(range(len(partition) + len(group)), repeat=len(group)):
        chosen = label | dict(zip(group, choice, strict=True))
        yield Partition([p for p in chosen if chosen[p] == at] for at in set(chosen.values()))


@settings(max_examples=25)
@given(testing.games_with_partitions("sbc", max_players=4))
def test_joint_moves_are_the_strategic_games(placed):
    game, partition = placed
    moves = list(sbcgame.joint_moves(game, partition))
    for group in {move.movers for move in moves}:
        reached = {move.result for move in moves if set(move.movers) <= set(group)}
        assert reached == set(relabellings(partition, group)) - {partition}
    gaining = [move for move in moves if move.benefits(move.movers)]
    assert list(sbcgame.joint_moves(game, partition, gaining=True)) == gaining
    singles = {(move.movers, move.result) for move in moves if len(move.movers) == 1}
    assert singles == {(move.movers, move.result) for move in sbcgame.unilateral_moves(game, partition)}


@settings(max_examples=20)
@given(testing.games("sbc", max_players=5, max_volume=8))
def test_the_index_of_willing_groups_matches_a_plain_filter(game):
    for partition in sbcgame.partitions(game):
        plain = [move for move in sbcgame.breakaways(game, partition) if not move.harms(move.movers)]
        assert list(sbcgame.breakaways(game, partition, willing=True)) == plain


def test_no_move_forms_a_forbidden_coalition():
    game, partition = sbcgame.new_game("sbp", sizes=[2, 2, 1], volume=3), Partition([[0], [1], [2]])
    helpers = (
        sbcgame.unilateral_moves,
        sbcgame.migrations,
        sbcgame.breakaways,
        sbcgame.joint_moves,
        sbcgame.regroupings,
    )
    for helper in helpers:
        assert {str(move.result) for move in helper(game, partition)} == {"0,2|1", "0|1,2"}


def test_a_concept_with_a_locality_may_read_the_payoffs_after_a_move():
    @sbcgame.concept("by-tuples", anonymous=True, locality="pairs")
    def by_tuples(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            if move.payoffs_after[move.movers[0]] > move.payoffs_before[move.movers[0]]:
                yield move

    game = sbcgame.new_game("additive", values=[[0, 1, -1], [1, 0, -1], [-1, -1, 0]])
    assert list(map(str, sbcgame.equilibria(game, by_tuples))) == ["0,1|2"]
