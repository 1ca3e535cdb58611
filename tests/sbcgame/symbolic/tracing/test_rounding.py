"""Where Python's `/` rounds, a proof is refused, unless the rounding cannot change a comparison."""

import operator
import random
import statistics
from fractions import Fraction

import pytest
import sympy

import sbcgame
from sbcgame import exact
from sbcgame.symbolic.formulas.ratios import Ratio
from sbcgame.symbolic.tracing import arithmetic, rounding
from sbcgame.symbolic.tracing.rounding import NumberType, Operand, Rounding
from traced import assert_formulas_agree, space_of, stable_formulas

pytestmark = pytest.mark.filterwarnings("ignore::sbcgame.errors.RoundingWarning")


def judging(test):
    @sbcgame.concept("judging")
    def concept(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            if test(*move.change(move.movers[0])):
                yield move

    return concept


@pytest.fixture(scope="module")
def space():
    return space_of("additive", 3)


ROUNDING = [
    lambda before, after: after / 2 > before / 2,  # false for 2**60 and 2**60 + 1
    lambda before, after: (after - before) / 3 - 1 > 0,
    lambda before, after: before > 0 and after / before > 0,  # a long divisor rounds it to zero
    lambda before, after: after > 0 and after**-1 < 1,
    lambda before, after: statistics.mean([before, after]) > before,
    lambda before, after: Fraction(after / 3) > before,
    lambda before, after: sympy.Max(after / 3, 0) > before,
    lambda before, after: exact.value(Fraction(after, 2)) / 3 > before,
    lambda before, after: (after - after + 1) / 3 >= Fraction(1, 3),
]


@pytest.mark.parametrize("test", ROUNDING)
def test_a_comparison_that_rounding_can_change_is_refused_at_its_line(space, test):
    with pytest.raises(sbcgame.NotProvable, match=rf"line {test.__code__.co_firstlineno}\).*Fraction\(a, b"):
        stable_formulas(space, judging(test))


@pytest.mark.parametrize(
    "test",
    [
        lambda before, after: (after - before) / 3 > 0,
        lambda before, after: Fraction(after, 3) - Fraction(before) / 3 >= 1,
        lambda before, after: after > 0 and Fraction(after) ** -1 < 0.1,
        lambda before, after: statistics.mean([Fraction(before), after]) > before,
        lambda before, after: sympy.Abs(after) / 3 > exact.to_sympy(before) / 7,
        lambda before, after: bool(f"{after / 3} is gained") and after > before,
    ],
)
def test_a_division_whose_rounding_cannot_matter_is_followed(space, test):
    assert_formulas_agree(space, [judging(test)], examples=5)


def test_among_small_whole_numbers_two_quotients_compare_exactly():
    concept = judging(ROUNDING[0])
    graph = sbcgame.compare([concept, "nash"], sbcgame.symbolic_games("additive", 3, among="-1,0,2"))
    assert graph.implies(concept.name, "nash") and graph.implies("nash", concept.name)
    with pytest.raises(sbcgame.NotProvable, match="rounded float"):
        sbcgame.compare([concept, "nash"], sbcgame.symbolic_games("additive", 3, among=f"1,{2**60}"))


def test_a_rule_that_divides_whole_numbers_is_refused():
    halves = sbcgame.payoff_rule("halves")(lambda game, members: [game.sizes[p] * 2 / 2 for p in members])
    with pytest.raises(sbcgame.NotProvable, match="rounded float"):
        stable_formulas(space_of("sbc", 2, payoff=halves), "nash")


@pytest.mark.parametrize("test", [ROUNDING[0], *ROUNDING[2:5]])
def test_the_second_translation_notices_rounding_by_itself(monkeypatch, test):
    monkeypatch.setattr(arithmetic.Arithmetic, "_require_exact_order", lambda *arguments: None)
    with pytest.raises(sbcgame.NotProvable, match="compares a rounded float"):
        sbcgame.compare([judging(test), "nash"], sbcgame.symbolic_games("additive", 3, min_players=3))


def test_quotients_that_are_said_to_compare_exactly_do_so_however_close_they_are():
    def quotient(above, below):
        division = tuple(Operand(Ratio(Fraction(each)), NumberType.WHOLE) for each in (above, below))
        return Operand(Ratio(Fraction(above, below)), NumberType.MAYBE_FLOAT, Rounding((), division))

    rng = random.Random(0)
    outcomes = set()
    for _ in range(500):
        q, s = rng.sample([3, 7, 11, 1009, 1013], 2)
        p = pow(s, -1, q) + q * rng.getrandbits(rng.randint(30, 56))
        r = (p * s - 1) // q  # so p/q and r/s are as close as they can be
        said = rounding.compare_exactly(quotient(p, q), quotient(r, s), operator.attrgetter("constant"))
        outcomes.add((said, p / q > r / s))
    assert outcomes == {(True, True), (False, True), (False, False)}
