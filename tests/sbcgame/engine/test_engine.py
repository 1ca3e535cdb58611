"""The compiled engine against the definitions, asked about every partition."""

import random
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, product

import attrs
import pytest

import sbcgame
from sbcgame import Deviation, clock, exact
from sbcgame.analysis.question import Question
from sbcgame.engine import linear_payoffs, programs, when_to_compile
from sbcgame.engine.engine import Engine
from sbcgame.engine.tables import Tables
from sbcgame.engine.when_to_compile import engine_for
from sbcgame.errors import NoEquilibrium, OutOfTime
from sbcgame.parameters import list_of

FEE = 100
pytestmark = pytest.mark.filterwarnings("ignore:the search is slow")


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    monkeypatch.setattr(when_to_compile, "STEPS_TO_START", 0)
    monkeypatch.setattr(programs, "_VERDICTS_FOR_A_PROGRAM", 1)
    monkeypatch.setattr(programs, "_VERDICTS_FOR_A_MOVE", 1)
    monkeypatch.setattr(programs, "_STEPS_FOR_THE_START", 10**7)


def one_move(test, **declared):
    @sbcgame.concept(test.__name__, **{"anonymous": True, "locality": "pairs"} | declared)
    def concept(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            if test(game, move, move.movers[0]):
                yield move

    return concept


@one_move
def smaller(game, move, mover):
    shrinks = len(move.members) < len(move.origin.coalition_of(mover))
    return move.benefits(mover) or (shrinks and move.change(mover) == (0, 0))


@one_move
def fee(game, move, mover):
    return move.gain(mover) > FEE


@one_move
def bribes(game, move, mover):
    return move.benefits(mover) and sum(move.gain(player) for player in move.members) > 0


@one_move
def liked(game, move, mover):
    return move.benefits(mover) and all(game.values[host][mover] >= 0 for host in move.hosts)


@sbcgame.concept("swap", anonymous=True, locality="pairs")
def swap(game, partition):
    for here, there in combinations(partition, 2):
        for pair in product(here, there):
            move = Deviation(game, partition, pair, [set(here) ^ set(pair), set(there) ^ set(pair)])
            if move.benefits(pair):
                yield move


@sbcgame.concept("two-restless", anonymous=True)
def two_restless(game, partition):
    moves = [move for move in sbcgame.unilateral_moves(game, partition) if move.benefits(move.movers)]
    if len(moves) > 1:
        yield "there are two improving moves"


unsure = sbcgame.concept("unsure", anonymous=True)(fee.function)


def matrix(rng, values, count=6):
    return [[rng.choice(values) if i != j else 0 for j in range(count)] for i in range(count)]


def assert_as_defined(game, concept, compiled=True):
    question = Question.about(game, concept, True)
    stable = list(filter(question.holds_by_definition, sbcgame.partitions(game)))
    engine = engine_for(game, question)
    listed = list(sbcgame.equilibria(game, concept))
    assert sorted(map(str, listed)) == sorted(map(str, stable))
    assert listed == list(sbcgame.equilibria(game, concept, shortcuts=False))
    assert (engine is not None and engine.refusal is None) == compiled
    assert engine is None or engine.count() == len(stable)
    good, bad = (min, max) if game.welfare_function.cost else (max, min)
    for search, pick in (sbcgame.best, good), (sbcgame.worst, bad):
        if stable:
            found = search(game, concept)
            assert found.proven and found.partition in stable
            assert found.welfare == pick(map(game.welfare, stable))
            assert found.partition == search(game, concept, shortcuts=False).partition
        else:
            with pytest.raises(NoEquilibrium):
                search(game, concept)
    assert sbcgame.optimum(game).welfare == good(map(game.welfare_value, sbcgame.partitions(game)))


@pytest.mark.parametrize(
    ("concept", "values", "constraints"),
    [
        (smaller, [0, 0, 1, 2], {"max_members": 4}),
        (fee, [-300, 0, 200, 300, 301], {}),
        (bribes, [-2, 1, "1/3", "5/7"], {"min_members": 2, "remainder": "free"}),
        (liked, [-1, 0, 2], {"min_members": 2}),
        (swap, [0, 1, 2, 3], {"max_members": 3}),
        (two_restless, [-1, 1, 2], {"max_coalitions": 2}),
        ("majority-in", [-1, 0, 1], {}),
        ("strict-core", [-1, 0, 1, 2], {"min_members": 2}),
        ("k-core:3", [-1, 1, 2], {}),
    ],
    ids=lambda given: getattr(given, "name", given if isinstance(given, str) else ""),
)
def test_hedonic_games(concept, values, constraints):
    rng = random.Random(0)
    for _ in range(2):
        assert_as_defined(sbcgame.new_game("fractional", values=matrix(rng, values), **constraints), concept)


@pytest.mark.parametrize(
    ("concept", "payoff"), [("ne", "equal"), ("fne2", "banzhaf"), ("sne", "equal"), ("nash", "proportional")]
)
def test_covering_games_with_equal_items(concept, payoff):
    for sizes in [6, 5, 4, 4, 3, 3], [7, 2, 7, 2, 1, 7]:
        game = sbcgame.new_game("sbc", sizes=sizes, volume=9, payoff=payoff)
        assert_as_defined(game, concept)
        kinds = [len(list(sbcgame.equilibria(game, concept, True, shortcuts=each))) for each in (True, False)]
        assert kinds[0] == kinds[1]


def test_a_model_that_forbids_coalitions():
    assert_as_defined(sbcgame.new_game("sbp", sizes=[5, 4, 3, 3, 2, 1], volume=7, payoff="equal"), "nash")


def test_numbers_beyond_machine_integers_go_to_the_definition():
    values = matrix(random.Random(1), [-1, 1, 2])
    values[3][0], values[5][0] = 2**70, 1 - 2**70
    assert_as_defined(sbcgame.new_game("additive", values=values), "nash")
    primes = [Fraction(1, each) for each in (1009, 1013, -1019)]
    assert_as_defined(sbcgame.new_game("additive", values=matrix(random.Random(2), primes)), bribes)


def test_a_changed_global_is_noticed(monkeypatch):
    values = matrix(random.Random(0), [-300, 0, 200, 300, 301])
    for amount in FEE, 30:
        monkeypatch.setitem(globals(), "FEE", amount)
        assert_as_defined(sbcgame.new_game("fractional", values=values), fee)


def test_what_cannot_be_compiled_takes_the_plain_way():
    def not_the_fifth(game, move, mover):
        return mover != 5 and move.benefits(mover)

    def rounded(game, move, mover):
        return int(move.gain(mover)) > 0

    game = sbcgame.new_game("fractional", values=matrix(random.Random(3), [-1, 0, 2, 5]))
    for test in not_the_fifth, rounded:
        assert_as_defined(game, one_move(test), compiled=False)


def test_linear_payoffs_are_those_of_the_rule(monkeypatch):
    monkeypatch.setattr(linear_payoffs, "_GAMES_BEFORE_RECORDING", 1)
    monkeypatch.setattr(linear_payoffs, "_forms", {})
    rng = random.Random(4)
    for values, linear in ([0, 1], True), (["-1/3", "2/7", 5], True), ([1, 2**30], False):
        game = sbcgame.new_game("fractional", values=matrix(rng, values), max_members=4)
        assert Tables.of(game).linear == linear
        assert_as_defined(game, smaller, compiled=linear or engine_for(game, None) is not None)
    assert not Tables.of(sbcgame.new_game("sbc", sizes=[1, 2, 3], volume=4)).linear


def test_a_field_that_is_derived_from_the_parameters_is_no_constant(monkeypatch):
    @sbcgame.model("taxed", payoff="equal")
    class Taxed(sbcgame.SharingGame):
        skills: tuple = sbcgame.parameter(list_of(exact.positive), "The skills.", per_player=True)
        total: int = attrs.field(init=False, default=0)

        def __attrs_post_init__(self):
            super().__attrs_post_init__()
            object.__setattr__(self, "total", sum(self.skills))

        def worth(self, coalition):
            return len(coalition) * (9 * sum(self.skills[p] for p in coalition) - self.total * len(coalition))

    monkeypatch.setattr(linear_payoffs, "_GAMES_BEFORE_RECORDING", 1)
    for skills in [1, 1, 2, 2, 3, 3], [9, 8, 12, 7, 1, 11]:
        assert_as_defined(sbcgame.new_game(Taxed, skills=skills), "nash")


def test_the_same_game_hears_of_a_changed_global(monkeypatch):
    game, counts = (
        sbcgame.new_game("fractional", values=matrix(random.Random(0), [-300, 0, 200, 301]), max_members=2),
        set(),
    )
    for amount in FEE, 30:
        monkeypatch.setitem(globals(), "FEE", amount)
        counts.add(count := len(list(sbcgame.equilibria(game, unsure))))
        assert count == len(list(sbcgame.equilibria(game, unsure, shortcuts=False)))
    assert len(counts) == 2


def test_partitions_in_a_sweep_s_result_do_not_depend_on_earlier_questions(monkeypatch):
    monkeypatch.setattr(when_to_compile, "STEPS_TO_START", 10**6)
    measures, results = {"found": lambda game, concept: len(next(sbcgame.equilibria(game, concept)))}, []
    for _ in range(2):
        games = [sbcgame.new_game("fractional", values=matrix(random.Random(0), [0, 0, 0, 1], count=7))]
        prices = sbcgame.search("anarchy", "nash", games).evidence
        rows = sbcgame.experiment(["nash"], [attrs.evolve(games[0])], measures=measures).rows
        results.append((prices.best.partition, prices.worst.partition, rows[0]["found"]))
        when_to_compile.plain_steps.update(dict.fromkeys(when_to_compile.plain_steps, 10**6))
    assert results[0] == results[1]


def test_a_time_limit_reaches_into_the_search():
    game = sbcgame.new_game("additive", values=[[0] * 16] * 16)
    engine = engine_for(game, None)
    with pytest.raises(OutOfTime), clock.limit(0.05):
        engine.count()


def test_the_definitions_alone_do_without_it(monkeypatch):
    monkeypatch.setattr(Engine, "__init__", None)
    game = sbcgame.new_game("fractional", values=matrix(random.Random(0), [0, 1]))
    assert sbcgame.prices(game, "nash", shortcuts=False).proven


def test_a_small_question_imports_no_compiler():
    program = (
        "import sbcgame, sys; game = sbcgame.new_game('sbc', sizes=range(1, 9), volume=9, payoff='equal');"
        "sbcgame.prices(game, 'fne1');"
        "values = [[(a * b + a + b) % 11 - 5 if a != b else 0 for a in range(12)] for b in range(12)];"
        "list(sbcgame.equilibria(sbcgame.new_game('additive', values=values), 'nash'));"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
