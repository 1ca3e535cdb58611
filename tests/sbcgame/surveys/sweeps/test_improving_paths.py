"""Paths up to symmetry are real paths, and as long as those of the plain search."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from sbcgame import Partition
from sbcgame.analysis.question import Question
from sbcgame.registry import current_registry
from sbcgame.surveys.methods import filter_from
from sbcgame.surveys.sweeps import improving_paths
from sbcgame.surveys.sweeps.improving_paths import ImprovingPaths

nash = current_registry().get("concept", "nash")


def equal_items(count):
    return sbcgame.new_game("sbp", sizes=[1] * count, volume=count, payoff="equal")


def test_the_longest_paths_of_equal_items():
    lengths = [sbcgame.search("longest-path", "nash", [equal_items(n)]).value for n in (*range(2, 9), 12)]
    assert lengths == [1, 2, 4, 6, 8, 11, 14, 28]


@sbcgame.concept("last-only", anonymous=True)
def last_only(game, partition):
    yield from list(nash(game, partition))[-1:]


def no_triple(game, partition):
    return all(len(coalition) != 3 for coalition in partition)


def first_goes_alone(game, partition):
    return Partition([[0], *filter(None, ([p for p in each if p] for each in partition))])


@sbcgame.concept("restless", anonymous=True)
def restless(game, partition):
    yield from (move for move in sbcgame.unilateral_moves(game, partition) if len(move.hosts) == 1)


@sbcgame.partition_filter("few", anonymous=True)
def few(game, partition):
    return len(partition) < 4


def last_is_alone(game, partition):
    return (4,) in partition.coalitions


repaired = sbcgame.concept("repaired", anonymous=True, requires=no_triple, repair=first_goes_alone)(
    nash.function
)


def assert_as_the_plain_search(game, concept, where=None, best_response=False):
    where = filter_from(where)
    fast, plain = (
        ImprovingPaths(Question.about(game, concept, shortcuts), where, best_response)
        for shortcuts in (True, False)
    )
    run, wanted = fast.longest(), plain.longest()
    assert (run is None) == (wanted is None)
    if run is not None:
        assert bool(run.cycle) == bool(wanted.cycle)
        assert run.cycle or len(run) == len(wanted)
        assert where is None or where(game, run.start)
        origins = [run.start, *(step.result for step in run)]
        assert all(step in plain._steps(origin) for origin, step in zip(origins, run, strict=False))
        assert not run.cycle or run.final == run.cycle[0].deviation.origin


@pytest.mark.parametrize("where", [None, few, last_is_alone])
@pytest.mark.parametrize("concept", [nash, last_only, repaired, restless])
def test_what_depends_on_numbers_is_searched_plainly(concept, where):
    assert_as_the_plain_search(equal_items(5), concept, where)


@settings(max_examples=15, deadline=None)
@given(
    st.sampled_from(
        [("sbp", "nash"), ("sbp", "core"), ("sbc", "ne"), ("sbc", "fne2"), ("sbc", "individual")]
    ),
    st.integers(1, 3),
    st.integers(4, 6),
    st.sampled_from([{}, {"max_members": 3}, {"min_members": 2, "remainder": "free"}]),
    st.booleans(),
)
def test_against_the_plain_search(question, odd_size, volume, constraints, best_response):
    model, concept = question
    game = sbcgame.new_game(model, sizes=[2, 2, odd_size, 2, 2], volume=volume, **constraints)
    assert_as_the_plain_search(game, concept, None, best_response)


@sbcgame.concept("table", anonymous=True, selfish=False)
def table(game, partition):
    """As nash; but where that has a move, two who are no neighbours at a round table may also part."""
    if good := list(nash(game, partition)):
        yield from good
        for move in sbcgame.unilateral_moves(game, partition):
            if not move.hosts and len(move.deserted) == 1:
                apart = (move.deserted[0] - move.movers[0]) % game.player_count
                yield from [move] * (1 < apart < game.player_count - 1)


@sbcgame.concept("ring", anonymous=True)
def ring(game, partition):
    """As nash; but moves that desert no neighbour at a round table go first."""
    moves, count = list(nash(game, partition)), game.player_count
    polite = [m for m in moves if all(1 < (left - m.movers[0]) % count < count - 1 for left in m.deserted)]
    yield from polite or moves


@pytest.mark.parametrize("listing", [True, False])
def test_moves_with_only_the_symmetry_of_a_round_table(listing, monkeypatch):
    if not listing:
        monkeypatch.setattr(improving_paths, "_has_few_partitions", lambda game: False)
    cycle = sbcgame.search("cycle", table, [equal_items(5)])
    path = sbcgame.search("longest-path", ring, [equal_items(5)])
    assert (cycle.value, path.value) == (2, 6) and "assuming" not in cycle.domain + path.domain


def test_trust_in_a_users_moves_is_named():
    mine = sbcgame.concept("mine", anonymous=True)(nash.function)
    own, bundled = (sbcgame.search("longest-path", each, [equal_items(9)]) for each in (mine, nash))
    assert own.value == bundled.value == 17 and "assuming" not in bundled.domain
    assert "assuming that no move depends on the players' numbers" in own.domain
