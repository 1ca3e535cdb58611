"""Existence, prices and cycles. A sweep must never go further than a proof allows."""

from fractions import Fraction

import pytest

import sbcgame


def prove(goal, concept, model, players, *, terms=None, **options):
    return sbcgame.search(goal, concept, sbcgame.symbolic_games(model, players, **terms or {}), **options)


@pytest.mark.parametrize(
    ("concept", "model", "terms", "fewest"),
    [("nash", "additive", {}, 2), ("nash", "fractional", {"symmetric": 1}, 4), ("core", "ranked", {}, 3)],
)
def test_the_fewest_players_without_an_equilibrium(concept, model, terms, fewest):
    found = prove("no-equilibrium", concept, model, 5, terms=terms)
    assert (found.game.player_count, found.proved_up_to, found.stopped) == (fewest, fewest - 1, None)
    assert not any(sbcgame.check(found.game, each, concept) for each in sbcgame.partitions(found.game))


def test_existence(unchecked_formulas):
    found = prove("no-equilibrium", "sne", "sbc", 5)
    assert (bool(found), found.proved_up_to) == (False, 5)
    assert "proved for up to 5 players: every game has an equilibrium" in str(found)


@pytest.mark.parametrize(
    ("goal", "concept", "model", "volume", "expected"),
    [
        ("anarchy", "ne", "sbc", 6, "undefined 1 1 1/2 1/2 1/3"),
        ("anarchy", "fne2", "sbc", 7, "undefined 1 1 1 1 1/2"),
        ("stability", "sne", "sbc", 6, "undefined 1 1 1 1 2/3"),
        ("anarchy", "nash", "sbp", 6, "1 1 1 1 3/2"),
    ],
)
def test_the_worst_prices(unchecked_formulas, goal, concept, model, volume, expected):
    players = len(expected.split())
    found = prove(goal, concept, model, players)
    assert [str(case) for case in found.by_players] == expected.split()
    assert (str(found.value), found.proved_up_to) == (expected.split()[-1], players)
    swept = sbcgame.search(goal, concept, sbcgame.all_games(model, players, max_volume=volume))
    assert found.value == swept.value
    for case in found.by_players[1:]:
        assert getattr(sbcgame.prices(case.game, concept), goal) == case.value


def test_a_price_among_endless_welfares_can_be_exact():
    found = prove("anarchy", "nash", "fractional", 3, terms={"symmetric": 1, "dislike": 0})
    assert (found.value, found.proved_up_to) == (Fraction(2, 3), 3)


def test_a_price_that_no_game_attains_gets_a_bound():
    @sbcgame.concept("together-if-both-gain")
    def together(game, partition):
        return ["no"] * (len(partition) > 1 or min(game.payoff_values(partition).values()) <= 0)

    @sbcgame.welfare_function("shortfall")
    def shortfall(game, partition):
        return min(game.payoff_values(partition).values()) if len(partition) == 1 else game.values[0][1]

    found = prove("anarchy", together, "additive", 2, terms={"welfare": shortfall, "min_players": 2})
    (case,) = found.by_players
    assert (case.bound, case.exact, found.proved_up_to) == (0, False, 0)
    assert 0 < found.value < Fraction(1, 10)
    assert "no price is worse than 0" in str(found)


def test_a_price_below_zero_needs_the_true_optimum():
    grand = sbcgame.concept("grand")(lambda game, partition: ["no"] * (len(partition) > 1))

    @sbcgame.welfare_function("steps")
    def steps(game, partition):
        return [-6, 2, 3 if game.values[0][1] > 0 else 4][len(partition) - 1]

    found = prove("anarchy", grand, "additive", 3, terms={"welfare": steps, "min_players": 3})
    assert (found.value, found.proved_up_to) == (-2, 3)


@pytest.mark.parametrize("options", [{}, {"where": "rational", "best_response": True}])
def test_a_cycle(options):
    found = prove("cycle", "ne", "sbc", 4, max_length=4, **options)
    assert (found.game.player_count, found.proved_up_to, found.value) == (4, 3, 4)


def test_no_cycle_is_proved_only_up_to_a_length(few_paths):
    found = prove("cycle", "nash", "additive", 3, terms={"symmetric": 1}, max_length=5)
    assert (bool(found), found.proved_up_to) == (False, 3)
    assert "no game has an improving cycle of up to 5 steps" in str(found)
    assert not prove("cycle", "core", "ranked", 3, max_length=2)
    assert prove("cycle", "core", "ranked", 3, max_length=3).value == 3


@pytest.mark.parametrize(("goal", "options"), [("longest-path", {}), ("anarchy", {"max_length": 3})])
def test_what_cannot_be_asked(goal, options):
    with pytest.raises(sbcgame.InputError):
        prove(goal, "ne", "sbc", 2, **options)


def test_a_wrong_locality_never_makes_a_price_exact():
    @sbcgame.concept("no-lone-pair", locality="hereditary")
    def no_lone_pair(game, partition):
        yield from ["a pair by itself"] * ([*map(len, partition)] == [2])

    with pytest.raises(sbcgame.NotProvable, match="declaration"):
        sbcgame.search("stability", no_lone_pair, sbcgame.symbolic_games("sbc", 4, min_players=4))


def test_existence_says_that_it_leaves_out_games_without_a_partition():
    rooms = sbcgame.symbolic_games("additive", 3, min_players=3, min_members=2, max_members=2)
    assert "only games in which some partition is allowed" in str(
        sbcgame.search("no-equilibrium", "core", rooms)
    )


def test_fixed_sizes_fix_the_number_of_players():
    with pytest.raises(sbcgame.InputError, match="sizes is for 3 players"):
        sbcgame.search("anarchy", "ne", sbcgame.symbolic_games("sbc", 3, sizes=[1, 2, 2]))


def test_a_welfare_that_is_wrongly_called_anonymous_gets_no_false_price():
    @sbcgame.welfare_function("odd", anonymous=True)
    def odd(game, partition):
        return 2 - ((1, 3) in partition and (0, 4) in partition)

    anything = sbcgame.concept("anything", anonymous=True)(lambda game, partition: [])
    games = sbcgame.symbolic_games("additive", 5, min_players=5, welfare=odd)
    with pytest.raises(sbcgame.NotProvable, match="declaration"):
        sbcgame.search("anarchy", anything, games)
