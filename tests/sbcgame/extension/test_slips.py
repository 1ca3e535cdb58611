"""Slips in a plugin get an error that names them, never a wrong answer."""

import pytest
import sympy

import sbcgame
from sbcgame.errors import PluginWarning
from sbcgame_sbc.model import BinCovering
from toys import sbc


def test_a_return_among_yields():
    @sbcgame.concept("hasty")
    def hasty(game, partition):
        yield from ()
        return next(sbcgame.unilateral_moves(game, partition))

    with pytest.raises(sbcgame.PluginError, match="must yield it"):
        sbcgame.check(sbc([1, 1], 2), "0|1", hasty)


@pytest.mark.parametrize(
    ("decorator", "function"),
    [
        (sbcgame.concept, lambda partition, game: []),
        (sbcgame.concept, lambda partition: []),
        (sbcgame.payoff_rule, lambda coalition, game: []),
        (sbcgame.payoff_rule, lambda game, coalition, whole: []),
        (sbcgame.welfare_function, 3),
    ],
)
def test_wrong_arguments(decorator, function):
    with pytest.raises(sbcgame.PluginError, match=r"must be a function of \(game, "):
        decorator("hasty")(function)


def test_payoffs_as_a_set():
    rule = sbcgame.payoff_rule("hasty")(lambda game, coalition: set(coalition))
    with pytest.raises(sbcgame.PluginError, match="must return a list"):
        sbc([1, 2], 3, payoff=rule).payoffs("0,1")


@pytest.mark.parametrize("total", [sum, lambda payoffs: payoffs.count(0)])
def test_an_additive_welfare_that_looks_at_absent_players(total):
    welfare = sbcgame.welfare_function("hasty", additive=True)(
        lambda game, partition: total(game.payoffs(partition))
    )
    with pytest.raises(sbcgame.PluginError, match="payoff_values"):
        sbcgame.optimum(sbc([1, 2], 3, welfare=welfare))


def test_slips_in_a_model():
    class Bare(BinCovering):
        def kind(self, player):
            pass

    with pytest.raises(sbcgame.PluginError, match="needs the decorator"):
        Bare(sizes=[1], volume=1)
    with pytest.raises(sbcgame.PluginError, match="gave None"):
        sbcgame.optimum(sbcgame.model("bare")(Bare)(sizes=[1], volume=1))
    with pytest.raises(sbcgame.PluginError, match="declare seats with"):

        @sbcgame.model("undeclared")
        class Undeclared(BinCovering):
            seats: int


def test_slips_in_a_shortcut():
    with pytest.warns(PluginWarning, match="did you mean equal"), sbcgame.isolated_registry():
        sbcgame.register(sbcgame.shortcut("optimum", model="sbc", payoff="equl")(lambda game: []))
    returning = sbcgame.shortcut("optimum", model="sbc", payoff="equal")(lambda game: ([[0]], 1))
    with sbcgame.isolated_registry(returning), pytest.raises(sbcgame.PluginError, match="must yield"):
        sbcgame.optimum(sbc([1], 1, payoff="equal"))


def test_a_float_that_was_meant_as_a_fraction():
    with pytest.warns(UserWarning, match='for exactly 1/3, write "1/3"'):
        assert sbc([1 / 3] * 3, 1).welfare("0,1,2") == 0


def test_symmetry_is_not_assumed_of_a_rule_that_does_not_declare_it():
    rule = sbcgame.payoff_rule("fond")(lambda game, coalition: [int(coalition == (1, 2))] * len(coalition))
    assert list(map(str, sbcgame.equilibria(sbc([1, 1, 1], 2, payoff=rule), "core", True))) == ["0|1,2"]


def test_irrational_shares_sum_to_a_plain_welfare():
    @sbcgame.payoff_rule("root")
    def root(game, coalition):
        roots = [sympy.sqrt(game.weight(player)) for player in coalition]
        return [game.worth(coalition) * share / sum(roots) for share in roots]

    assert sbcgame.optimum(sbc([1, 2, 3], 6, payoff=root)).welfare is sympy.S.One


@pytest.mark.parametrize("option", ["requires", "repair", "check_arguments"])
def test_a_name_in_the_place_of_a_function_is_refused_at_the_decorator(option):
    with pytest.raises(sbcgame.PluginError, match=f"needs a function as {option}, not 'rational'"):
        sbcgame.concept("mine", **{option: "rational"})
