from fractions import Fraction
from itertools import combinations, permutations

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import sbcgame
from sbcgame_voting import decision_diagram, modular_counts, weight_table
from sbcgame_voting.indices import banzhaf, deegan_packel, holler_packel, shapley_shubik

INDICES = [shapley_shubik, banzhaf, holler_packel, deegan_packel]


def by_definition(weights, quota):
    voters = range(len(weights))

    def wins(group):
        return sum(weights[voter] for voter in group) >= quota

    winning = [set(group) for size in voters for group in combinations(voters, size + 1) if wins(group)]
    minimal = [group for group in winning if not any(other < group for other in winning)]
    pivots = [next(order[at] for at in voters if wins(order[: at + 1])) for order in permutations(voters)]
    scores = [
        [pivots.count(voter) for voter in voters],
        [sum(not wins(group - {voter}) for group in winning) for voter in voters],
        [sum(voter in group for group in minimal) for voter in voters],
        [sum(Fraction(voter in group, len(group)) for group in minimal) for voter in voters],
    ]
    return [tuple(Fraction(score) / sum(row) for score in row) for row in scores]


@st.composite
def elections(draw, weight, most):
    weights = draw(st.lists(weight, min_size=1, max_size=most).filter(any))
    reached = sum(draw(st.permutations(weights))[: draw(st.integers(1, len(weights)))])
    return weights, draw(st.sampled_from([reached or sum(weights), Fraction(sum(weights), 2)]))


@settings(max_examples=60)
@given(elections(st.integers(0, 4) | st.fractions(0, 3, max_denominator=6) | st.integers(0, 10**30), 5))
@example(([2, 1, 1, 1, 1, 1], 4))
def test_indices_equal_their_definitions(election):
    assert [index(*election) for index in INDICES] == by_definition(*election)


@given(st.lists(st.integers(1, 25), min_size=1, max_size=14), st.integers(0, 400), st.booleans())
def test_table_and_diagram_count_alike(weights, pick, by_size):
    quota = 1 + pick % sum(weights)
    arguments = sorted((min(w, quota) for w in weights), reverse=True), quota, by_size * (len(weights) + 1)
    assert weight_table.swings(*arguments) == decision_diagram.swings(*arguments)
    assert weight_table.minimal_winning(*arguments) == decision_diagram.minimal_winning(*arguments)


@settings(max_examples=20)
@given(
    st.lists(st.integers(1, 40), min_size=1, max_size=4), st.sampled_from([1, 2, 33]), st.integers(0, 3000)
)
@example([1], 64, 31)
@example([3, 2, 1, 1], 35, 120)
def test_arrays_count_like_the_table(weights, copies, pick):
    quota = 1 + pick % (sum(weights) * copies)
    weights = sorted((min(w, quota) for w in weights * copies), reverse=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(modular_counts, "_BLOCK", 2 * (1 + quota // 5))
        assert modular_counts.swings(weights, quota) == weight_table.swings(weights, quota, 0)
        assert modular_counts.minimal_winning(weights, quota) == weight_table.minimal_winning(
            weights, quota, 0
        )


def test_the_council_of_1958():
    assert banzhaf([4, 4, 4, 2, 2, 1], 12) == (*[Fraction(5, 21)] * 3, *[Fraction(1, 7)] * 2, 0)


@pytest.mark.parametrize("index", INDICES)
def test_noise_on_huge_weights_changes_nothing(index):
    small = [1 + voter * 7 % 11 for voter in range(24)]
    huge = [weight * 10**18 + 3**voter for voter, weight in enumerate(small)]
    assert index(huge, 70 * 10**18) == index(small, 70)


def test_a_float_means_its_decimal():
    assert shapley_shubik([0.1] * 10, 1) == (Fraction(1, 10),) * 10


@pytest.mark.parametrize(
    ("weights", "quota", "cause"),
    [([1, 2], 4, "at most the total"), ([1], 0, "above zero"), ([3, -1], 1, "below zero"), ([], 1, "total")],
)
def test_bad_input(weights, quota, cause):
    with pytest.raises(sbcgame.InputError, match=cause):
        banzhaf(weights, quota)


def test_a_count_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr(decision_diagram, "MAX_BYTES", 10**5)
    weights = [10**30 + 3**voter for voter in range(60)]
    with pytest.raises(sbcgame.InputError, match="round the weights"):
        banzhaf(weights, sum(weights) // 2)
