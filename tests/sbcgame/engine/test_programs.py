"""What the engine makes of a concept, what it may spend on that, and what it says where it makes nothing."""

import math
import random
from fractions import Fraction

import pytest

import sbcgame
from sbcgame import clock, exact
from sbcgame.analysis.question import Question
from sbcgame.engine import programs, table_space
from sbcgame.engine.programs import why_not_compiled
from sbcgame.engine.when_to_compile import engine_for

pytestmark = pytest.mark.filterwarnings("ignore::sbcgame.errors.RoundingWarning")


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    monkeypatch.setattr(programs, "_VERDICTS_FOR_A_PROGRAM", 1)
    monkeypatch.setattr(programs, "_VERDICTS_FOR_A_MOVE", 1)


def judging(test):
    """A concept that tests a move by the payoffs of its new coalition's members, before and after."""

    @sbcgame.concept("judging", anonymous=True, locality="pairs")
    def concept(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            before, after = zip(*map(move.change, move.members), strict=True)
            if move.benefits(move.movers) and test(before, after):
                yield move

    return concept


def network(values, seed=0, count=5, **options):
    rng = random.Random(seed)
    matrix = [[0] * count for _ in range(count)]
    for one in range(count):
        for other in range(one):
            matrix[one][other] = matrix[other][one] = rng.choice(values)
    return sbcgame.new_game("additive", values=matrix, **options)


def refusal_of(concept, game=None):
    return why_not_compiled(Question.about(game or network([0]), concept, True))


def assert_counted_as_defined(game, concept):
    question = Question.about(game, concept, True)
    stable = list(filter(question.holds_by_definition, sbcgame.partitions(game)))
    assert engine_for(game, question).count() == len(stable)


def whole_gains(before, after):
    return int(after[0] - before[0]) > 0


def test_a_refusal_names_the_line_and_speaks_of_no_proof():
    why = refusal_of(judging(whole_gains))
    line = whole_gains.__code__.co_firstlineno + 1
    assert why.startswith(f"the concept judging cannot be compiled (test_programs.py, line {line})")
    assert "proof" not in why and "sweep" not in why


def test_arithmetic_on_rounded_quotients_is_left_to_python():
    concept = judging(lambda before, after: sum(after) / len(after) - sum(before) / len(before) >= 1)
    assert "Fraction(a, b)" in refusal_of(concept)


def test_two_quotients_are_compared_by_the_machine_only_where_the_numbers_are_small_and_whole():
    concept = judging(lambda before, after: sum(after) / len(after) > sum(before) / len(before))
    assert_counted_as_defined(network([-1, 0, 1, 2]), concept)
    assert "small and whole" in refusal_of(concept, network([Fraction(1, 3)]))
    # The few payoffs by which a game is judged are whole here. If player 3 joins 0 and 1, their mean stays a
    # third, but turns from a float into a Fraction, which Python finds greater.
    values = [[0, 1, 0, "-1/3", 0], [0] * 5, [0] * 5, ["1/3", 0, 0, 0, 0], [0] * 5]
    assert_counted_as_defined(sbcgame.new_game("additive", values=values), concept)


def test_a_method_that_gives_fractions_is_divided_exactly():
    @sbcgame.concept("richer", anonymous=True, locality="pairs")
    def richer(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            home = partition.coalition_of(move.movers[0])
            if game.worth(move.members) / len(move.members) - game.worth(home) / len(home) > Fraction(1, 9):
                yield move

    assert_counted_as_defined(sbcgame.new_game("sbc", sizes=[3, 2, 2, 1], volume=4), richer)


def test_where_a_divisor_is_zero_the_definition_answers():
    # sympy's quotient by zero is no error. It is unequal to everything, where a formula would find 0 == 0.
    concept = judging(lambda before, after: exact.to_sympy(sum(after)) / sum(before) != 0)
    for seed in range(3):
        assert_counted_as_defined(network([-1, 0, 1], seed, count=4), concept)
    failing = judging(lambda before, after: Fraction(sum(after), sum(before)) > 1)
    game = network([1], count=3)
    with pytest.raises(ZeroDivisionError):
        engine_for(game, Question.about(game, failing, True)).count()


def test_a_payoff_is_finite_only_where_its_cell_says_so():
    @sbcgame.payoff_rule("shunned", anonymous=True)
    def shunned(game, coalition):
        totals = [sum(game.values[player][other] for other in coalition) for player in coalition]
        return [-math.inf if total == -7 else total for total in totals]

    # Player 3 would like to join player 0, who cannot stand it.
    values = [[0, 0, 0, -7], [0, 0, 0, 0], [0, 0, 0, 0], [1, 0, 0, 0]]
    game = sbcgame.new_game("additive", values=values, payoff=shunned)
    assert_counted_as_defined(game, judging(lambda before, after: all(each > -math.inf for each in after)))


def test_a_sentence_may_name_the_players():
    @sbcgame.concept("named", anonymous=True, locality="pairs")
    def named(game, partition):
        for coalition in partition:
            for player, payoff in game.coalition_values(coalition).items():
                if payoff < 0:
                    yield f"{game.label(player)} loses in {game.describe(coalition)}"

    assert_counted_as_defined(network([-1, 2], count=4, names=["Ann", "Bo", "Cy", "Di"]), named)


def test_tracing_stops_at_its_budget_and_goes_on_once_the_definition_has_cost_enough(monkeypatch):
    monkeypatch.setattr(programs, "_STEPS_FOR_THE_START", 2_000)
    game = network([0], count=3)
    question = Question.about(game, judging(lambda before, after: sum(after) > sum(before)), True)
    began = clock.ticks()
    assert "budget" in why_not_compiled(question)
    assert "budget" in why_not_compiled(question)
    assert clock.ticks() - began < 4_000
    question.history.verdicts += 10**5
    assert why_not_compiled(question) is None


def test_without_a_budget_for_more_shapes_the_definition_answers(monkeypatch):
    game = network([-1, 0, 2], count=6)
    concept = judging(lambda before, after: sum(after) >= sum(before))
    made = programs.programs_for(Question.about(game, concept, True), lambda: None)
    words = len(made.code)
    made._account.earn(-made._account.balance())
    assert_counted_as_defined(game, concept)
    assert len(made.code) == words and made.refusal is None


def test_a_formula_s_memory_is_limited(monkeypatch):
    monkeypatch.setattr(table_space, "_MOST_FORMULAS", 3)
    assert "over 3 parts" in refusal_of(judging(lambda before, after: sorted(after) > sorted(before)))
