"""Payoffs that are tuples or minus infinity, held against numbers that are ordered alike."""

import math
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from sbcgame import InputError, PluginError, exact, plot, testing
from sbcgame.analysis.dynamics import best_responses
from sbcgame.files import from_document, to_document
from sbcgame_hedonic.matrix import Additive


def seen(game, player, coalition):
    return [game.values[player][other] for other in coalition if other != player] or [0]


@sbcgame.payoff_rule("worst-member", models=Additive, anonymous=True)
def worst_member(game, coalition):
    lowest = [min(seen(game, p, coalition)) for p in coalition]
    return [-math.inf if low < 0 else low for low in lowest]


@sbcgame.payoff_rule("best-then-small", models=Additive, anonymous=True)
def best_then_small(game, coalition):
    return [(max(seen(game, p, coalition)), -len(coalition)) for p in coalition]


@sbcgame.payoff_rule("worst-then-large", models=Additive, anonymous=True)
def worst_then_large(game, coalition):
    return [(-sympy.oo if min(seen(game, p, coalition)) < 0 else 0, len(coalition)) for p in coalition]


@sbcgame.payoff_rule("all-members", models=Additive, anonymous=True)
def all_members(game, coalition):
    return [tuple(sorted(seen(game, p, coalition), reverse=True)) for p in coalition]


def as_number(payoff):
    if isinstance(payoff, tuple):
        return sum(Fraction(as_number(entry) + 101, 1000**at) for at, entry in enumerate(payoff))
    return -100 if payoff == -math.inf or payoff is -sympy.oo else payoff


RULES = [worst_member, best_then_small, worst_then_large, all_members]
VALUES = [[0, 2, -1], [1, 0, 2], [1, 1, 0]]
matrices = st.lists(st.lists(st.integers(-1, 2), min_size=4, max_size=4), min_size=4, max_size=4).map(
    lambda rows: [[value * (i != j) for j, value in enumerate(row)] for i, row in enumerate(rows)]
)


@settings(max_examples=16)
@given(matrices, st.sampled_from(RULES), st.sampled_from(["nash", "strict-core", "strong-nash", "pareto"]))
def test_equilibria_and_best_responses_depend_only_on_the_order(values, rule, concept):
    game = sbcgame.new_game("additive", values=values, payoff=rule)
    numeric = sbcgame.payoff_rule("numeric")(lambda game, group: list(map(as_number, rule(game, group))))
    twin = sbcgame.new_game("additive", values=values, payoff=numeric)
    assert set(sbcgame.equilibria(game, concept)) == set(sbcgame.equilibria(twin, concept))
    start = game.partition("0,1,2|3")
    responses = (
        [m.result for m in best_responses(list(sbcgame.unilateral_moves(g, start)))] for g in (game, twin)
    )
    assert next(responses) == next(responses)
    run = sbcgame.dynamics(game, concept, start, order="best")
    assert run.converged == sbcgame.check(twin, run.final, concept).stable


@settings(max_examples=20)
@given(
    matrices, st.sampled_from(RULES[:3]), st.sampled_from(["utilitarian", "egalitarian"]), st.integers(1, 2)
)
def test_the_extremes_match_the_brute_force(values, rule, welfare, least):
    game = sbcgame.new_game("additive", values=values, payoff=rule, welfare=welfare, min_members=least)

    def plainly(partition):
        paid = [payoff for coalition in partition for payoff in rule(game, coalition)]
        paid = [tuple(map(float, each)) if isinstance(each, tuple) else (float(each),) for each in paid]
        return min(paid) if welfare == "egalitarian" else tuple(map(sum, zip(*paid, strict=True)))

    assert plainly(sbcgame.optimum(game).partition) == max(map(plainly, sbcgame.partitions(game)))
    if stable := list(sbcgame.equilibria(game, "contractual")):
        assert plainly(sbcgame.best(game, "contractual").partition) == max(map(plainly, stable))
        assert plainly(sbcgame.worst(game, "contractual").partition) == min(map(plainly, stable))


def test_gains():
    def gains(rule):
        game = sbcgame.new_game("additive", values=VALUES, payoff=rule)
        return [sbcgame.Deviation(game, "0,1,2", mover, [[mover]]).gain(0) for mover in (0, 1)]

    assert gains(worst_member) == [sympy.oo, 0]
    assert gains(best_then_small) == [(-2, 2), (-3, 1)]
    assert gains(worst_then_large) == [(sympy.oo, -2), (0, -1)]


def test_a_price_may_be_minus_infinity():
    anything = sbcgame.concept("anything")(lambda game, partition: [])
    found = sbcgame.prices(sbcgame.new_game("additive", values=VALUES, payoff=worst_member), anything)
    assert (found.anarchy, found.stability, found.row()[1]) == (-sympy.oo, 1, "-oo")
    forced = sbcgame.new_game("additive", values=VALUES, payoff=worst_member, max_coalitions=1)
    assert sbcgame.prices(forced, anything).anarchy is None


def test_what_makes_no_sense_is_an_error():
    game = sbcgame.new_game("additive", values=VALUES, payoff=all_members, names="a,b,c")
    uneven = sbcgame.new_game("additive", values=[[0] * 4] * 4, payoff=all_members)
    with pytest.raises(InputError, match="no sum"):
        uneven.welfare("0,1,2|3")
    assert sbcgame.solve(uneven, "nash", "0,1,2|3") == uneven.partition("0,1,2,3")
    with pytest.raises(PluginError, match="cannot be compared"):
        assert game.coalition_values((0,))[0] < 1
    for wrong in (math.inf, math.nan, ((1, 2), 3), (0.1 + 0.2,)):
        with pytest.raises(PluginError, match="not an exact number"):
            exact.payoff(wrong)


@pytest.mark.parametrize("rule", RULES[:3])
def test_results_are_saved_drawn_and_verified(rule):
    with sbcgame.isolated_registry(rule):
        game = sbcgame.new_game("additive", values=VALUES, payoff=rule)
        results = [
            sbcgame.check(game, "0,1,2", "nash"),
            sbcgame.dynamics(game, "nash", "0,1,2"),
            sbcgame.analyze(game, ["contractual"]),
        ]
        for result in results:
            assert from_document(to_document(result)) == result
        assert testing.verify("nash", games=[game]) and testing.verify(rule, games=[game])
        if rule is worst_member:
            assert all(plot.draw(result) for result in results[2:])


@pytest.mark.parametrize("rule", RULES[:2])
def test_proofs_follow(few_paths, rule):
    concepts = ["nash", "individual", "core"]
    proved = sbcgame.compare(concepts, sbcgame.symbolic_games("additive", 3, payoff=rule))
    swept = sbcgame.compare(concepts, sbcgame.all_games("additive", 3, payoff=rule, symmetric=1))
    assert proved.implies("nash", "individual") and not proved.implies("individual", "nash")
    assert all(swept.implies(a, b) for a in concepts for b in concepts if proved.implies(a, b))
