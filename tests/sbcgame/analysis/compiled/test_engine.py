"""The compiled engine against the definitions, asked about every partition."""

import random
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, islice, product

import pytest

import sbcgame
from sbcgame import Deviation, clock
from sbcgame.analysis import listing
from sbcgame.analysis.compiled import choice, linear_payoffs, programs
from sbcgame.analysis.compiled.choice import engine_for
from sbcgame.analysis.compiled.engine import Engine
from sbcgame.analysis.compiled.tables import Tables
from sbcgame.analysis.question import Question
from sbcgame.errors import NoEquilibrium, OutOfTime

FEE = 100


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    monkeypatch.setattr(choice, "STEPS_TO_START", 0)
    monkeypatch.setattr(programs, "_VERDICTS_FOR_A_PROGRAM", 1)
    monkeypatch.setattr(programs, "_VERDICTS_FOR_A_MOVE", 1)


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


def matrix(rng, values, count=6):
    return [[rng.choice(values) if i != j else 0 for j in range(count)] for i in range(count)]


def assert_as_defined(game, concept, compiled=True):
    question = Question.about(game, concept, True)
    stable = list(filter(question.holds_by_definition, sbcgame.partitions(game)))
    engine = engine_for(game, question)
    assert sorted(map(str, sbcgame.equilibria(game, concept))) == sorted(map(str, stable))
    assert (engine is not None and not engine._programs.refused) == compiled
    assert engine is None or engine.count() == len(stable)
    good, bad = (min, max) if game.welfare_function.cost else (max, min)
    for search, pick in (sbcgame.best, good), (sbcgame.worst, bad):
        if stable:
            found = search(game, concept)
            assert found.proven and found.partition in stable
            assert found.welfare == pick(map(game.welfare, stable))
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


def test_a_listing_that_stalls_goes_on_in_the_engine(monkeypatch):
    plainly = listing._plainly

    def stalling(*arguments):
        yield from islice(plainly(*arguments), 2)
        raise OutOfTime("too slow")

    game = sbcgame.new_game("fractional", values=matrix(random.Random(0), [0, 0, 1]))
    expected = sorted(map(str, sbcgame.equilibria(game, "nash", shortcuts=False)))
    monkeypatch.setattr(listing, "_PLAYERS_OF_SLOW_TABLES", [6])
    monkeypatch.setattr(listing, "_plainly", stalling)
    assert sorted(map(str, sbcgame.equilibria(game, "nash"))) == expected and len(expected) > 2


def test_a_time_limit_reaches_into_the_search():
    game = sbcgame.new_game("additive", values=[[0] * 16] * 16)
    engine = engine_for(game, None)
    with pytest.raises(OutOfTime), clock.limit(0.05):
        engine.count()


def test_the_definitions_alone_do_without_it(monkeypatch):
    monkeypatch.setattr(Engine, "of", None)
    game = sbcgame.new_game("fractional", values=matrix(random.Random(0), [0, 1]))
    assert sbcgame.prices(game, "nash", shortcuts=False).proven


def test_a_small_question_imports_no_compiler():
    program = (
        "import sbcgame, sys; game = sbcgame.new_game('sbc', sizes=range(1, 9), volume=9, payoff='equal');"
        "sbcgame.prices(game, 'fne1'); assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
