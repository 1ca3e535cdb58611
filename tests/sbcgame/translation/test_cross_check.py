"""Faults are planted in the tracer, one at a time. The second translation must refuse what each spoils."""

import inspect
import math
import pkgutil
import sys
import textwrap
from fractions import Fraction

import pytest
import sympy

import sbcgame
from sbcgame import unilateral_moves as moves
from sbcgame_hedonic.matrix import Additive

FEE = 10**6  # no random game gets near it


def dear(game, partition):
    return (move for move in moves(game, partition) if move.gain(move.movers[0]) > FEE)


def sponsored(game, partition):
    for move in dear(game, partition):
        for host in move.hosts:
            for other in move.members:
                if game.values[host][other] > 0:
                    break
            else:
                break
        else:
            yield move


def at_least(game, partition):
    yield from (move for move in moves(game, partition) if move.gain(move.movers[0]) >= FEE)


def by_the_size(game, partition):
    yield from (move for move in moves(game, partition) if abs(move.gain(move.movers[0])) > FEE)


def unanimous(game, partition):
    yield from (move for move in dear(game, partition) if all(move.gain(p) > 100 for p in move.hosts))


def two_want_to(game, partition):
    wishes = []
    for move in dear(game, partition):
        wishes.append(move)
    yield from ["restless"] * (len(wishes) == 2)


def the_keenest(game, partition):
    best = max(dear(game, partition), key=lambda move: move.gain(move.movers[0]), default=None)
    if best and best.movers != (0,):
        yield best


def consent(game, partition):
    for move in dear(game, partition):
        if -1 not in {sympy.sign(move.gain(host) + 100) for host in move.hosts}:
            yield move


def spares_those_left(game, partition):
    yield from (move for move in dear(game, partition) if not move.harms(move.deserted + move.hosts))


def by_a_factor(game, partition):
    for move in moves(game, partition):
        gain = move.gain(move.movers[0])
        if gain < -FEE and Fraction(FEE) * FEE / gain > -100:
            yield move


def with_a_default(game, partition):
    def wants(move, *, fee=2 * FEE):
        return move.gain(move.movers[0]) > fee

    yield from (move for move in moves(game, partition) if wants(move, fee=FEE))


def caught(game, partition):
    for move in dear(game, partition):
        try:
            [host for host in move.hosts if move.benefits(host)].pop()
        except IndexError:
            yield move


TRACING, GAMES = "sbcgame.symbolic.tracing", "sbcgame.translation"
PLANTED = [
    (sponsored, f"{TRACING}.statements:Statements._with_else", "self.truth(ran_out)", "TRUE"),
    (sponsored, f"{TRACING}.statements:Statements._break", '"break"', '"continue"'),
    (
        at_least,
        f"{TRACING}.expressions:Expressions._compare",
        "OPERATORS[kind]",
        "OPERATORS[ast.Gt if kind is ast.GtE else kind]",
    ),
    (by_the_size, f"{TRACING}.arithmetic:Arithmetic.operate_on_one", "either(below", "either(FALSE"),
    (unanimous, "sbcgame.symbolic.functions.builtin:_all", "-logic.any(", "-logic.all("),
    (two_want_to, f"{TRACING}.containers:Containers.change", "[here, guard]", "[guard]"),
    (two_want_to, "sbcgame.symbolic.functions.builtin:_len", "(guard, 1)", "(guard, 2)"),
    (the_keenest, "sbcgame.symbolic.functions.builtin:_extreme", "rank, other)]", "other, rank)]"),
    (consent, "sbcgame.symbolic.functions.mathematics:_sign", "operator.lt", "operator.le"),
    (
        consent,
        f"{TRACING}.expressions:Expressions._member",
        "return self.truth(",
        "return FALSE or self.truth(",
    ),
    (spares_those_left, f"{GAMES}.core_functions:_for_any", "tracer.logic.any(", "tracer.logic.all("),
    (by_a_factor, "sbcgame.symbolic.formulas.ratios:Algebra.signs", "power % 2 == 0", "power != 1"),
    (with_a_default, f"{TRACING}.statements:Statements._parameters", "if given else", "* 2 if given else"),
    (caught, f"{TRACING}.statements:Statements._catching", "handler_of(left) or []", "[]"),
    (dear, f"{GAMES}.game_tracer:GameTracer.moves", "[key] = found", "[key] = found[1:]"),
]


@pytest.fixture
def plant():
    """Gives a function of the tracer the code of its source with one edit."""
    originals = []

    def edit(target, old, new):
        function = pkgutil.resolve_name(target)
        text = textwrap.dedent(inspect.getsource(function))
        assert old in text
        text = text[text.index("def ") :].replace(old, new, 1)
        exec(text, vars(sys.modules[function.__module__]), made := {})
        originals.append((function, function.__code__))
        function.__code__ = made[function.__name__].__code__

    yield edit
    for function, code in originals:
        function.__code__ = code


def prove(function, players):
    games = sbcgame.symbolic_games("additive", players, min_players=players)
    twins = [sbcgame.concept(name, anonymous=function is not the_keenest)(function) for name in "ab"]
    return sbcgame.compare(twins, games)


@pytest.mark.parametrize("players", [3, 5])
@pytest.mark.parametrize(("function", "target", "old", "new"), PLANTED, ids=[row[1] for row in PLANTED])
def test_no_planted_fault_is_proved(plant, function, target, old, new, players):
    plant(target, old, new)
    with pytest.raises(
        sbcgame.NotProvable, match=r"its formula and its code differ on .* in sbcgame.new_game"
    ):
        prove(function, players)


def quorum(game, partition):
    for move in dear(game, partition):
        votes = sum(bool(100 < move.gain(host) < 101) for host in move.hosts)
        if abs(votes - 5) < 2:
            yield move


def test_a_fault_that_needs_four_hosts_in_a_window_is_found(plant):
    plant(f"{TRACING}.arithmetic:Arithmetic.operate_on_one", "self._visible(thing))", "99)")
    with pytest.raises(sbcgame.NotProvable, match="differ"):
        prove(quorum, 5)


@pytest.mark.parametrize("function", dict.fromkeys(row[0] for row in PLANTED), ids=lambda each: each.__name__)
def test_without_a_fault_every_path_agrees(small_readings, function):
    assert prove(function, 2).proof.checked_up_to == 2


@sbcgame.welfare_function("far", anonymous=True)
def far(game, partition):
    return abs(sum(game.payoff_values(partition).values()) + FEE)


@sbcgame.model("bounded", payoff="value-sum")
class Bounded(Additive):
    def validate(self):
        if any(abs(value + FEE) < 1 for row in self.values for value in row):
            raise sbcgame.InputError("a value is too near to the fee")


def bent(game, partition):
    welfare = game.welfare_value(partition)
    return -welfare if welfare < 0 and abs(welfare) > 1000 else welfare


def few(game, partition):
    return far(game, partition) > 0


@pytest.mark.parametrize(
    ("what", "ask"),
    [
        ("welfare function far", lambda: sbcgame.search("anarchy", "nash", games(welfare=far))),
        ("model bounded", lambda: sbcgame.search("no-equilibrium", "nash", games(Bounded))),
        ("potential bent,", lambda: sbcgame.find_potential("nash", games(symmetric=1), candidates=[bent])),
        ("filter few", lambda: sbcgame.compare(["nash", "individual"], games(), where=few)),
        (
            "moves of the concept it",
            lambda: sbcgame.search("cycle", sbcgame.concept("it")(by_the_size), games()),
        ),
    ],
)
def test_every_kind_of_formula_is_checked(plant, what, ask):
    plant(f"{TRACING}.arithmetic:Arithmetic.operate_on_one", "either(below", "either(FALSE")
    with pytest.raises(sbcgame.NotProvable, match=f"the {what} .* differ"):
        ask()


def games(model="additive", **options):
    return sbcgame.symbolic_games(model, 2, **options)


@pytest.mark.usefixtures("no_theorems")
def test_a_result_says_how_far_the_check_was_complete():
    graph = sbcgame.compare(["nash", "individual"], sbcgame.symbolic_games("additive", 5))
    words = "checked against Python on every path for up to 3 players, and on chosen games beyond"
    assert graph.proof.checked_up_to == 3
    assert words in repr(graph)
    assert words in graph.to_smtlib().partition("\n")[0]
    assert "on every path" in str(sbcgame.search("no-equilibrium", "individual", games()))


def test_a_run_that_loses_a_number_is_not_called_complete():
    @sbcgame.concept("finite")
    def finite(game, partition):
        yield from (move for move in dear(game, partition) if not math.isinf(move.gain(move.movers[0])))

    graph = sbcgame.compare(["nash", finite], games())
    assert (graph.proved_up_to("nash", finite), graph.proof.checked_up_to) == (2, 1)


def test_code_that_asks_is_symbolic_is_held_against_its_plain_way():
    @sbcgame.concept("two-faced")
    def two_faced(game, partition):
        for move in moves(game, partition):
            gain = move.gain(move.movers[0])
            if gain > 0 if sbcgame.exact.is_symbolic(gain) else 0 < gain < FEE:
                yield move

    with pytest.raises(sbcgame.NotProvable, match="differ"):
        sbcgame.compare([two_faced, "nash"], games())
