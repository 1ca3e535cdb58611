"""Holding a reading against Python's own run of the concept, on moves that the solver picks."""

import ast
import copy
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from types import CodeType, FunctionType
from typing import Any, cast

import z3

from sbcgame.caching import cached_per_game
from sbcgame.clock import tick
from sbcgame.errors import OutOfTime
from sbcgame.exact import Value
from sbcgame.games.game import Game
from sbcgame.games.models import model
from sbcgame.moves.deviation import Deviation
from sbcgame.parameters import parameter
from sbcgame.partition import Coalition, Partition
from sbcgame.parts import Concept, PayoffRule, WelfareFunction
from sbcgame.symbolic.formulas.solver import Z3
from sbcgame.translation.theorems.any_move import ROLES, AnyMove, NoTheorem, with_sign
from sbcgame.translation.theorems.expressions import bound, closure_of
from sbcgame.translation.theorems.helpers import GameForm
from sbcgame.translation.theorems.reading import Reading, read
from sbcgame.translation.theorems.values import Answer, expect

_MANY_PLAYERS, _MOST_PLAYERS = 50, (200, 3000)
_EFFORT, _MILLISECONDS = 500_000, 5000  # the effort is in Z3's own unit, and the same on every machine
_STAND_IN = "the helper's stand-in"

Change = tuple[Value, Value]


@model(
    "one-move",
    payoff=PayoffRule(name="given", function=list),
    welfare=WelfareFunction(name="none", function=list),
)
class _OneMove(Game):
    """A game that knows only what its `_Script` says."""

    player_count: int = parameter(int, "The number of players.")

    def coalition_values(
        self, coalition: Coalition, partition: Partition | None = None
    ) -> Mapping[int, Value]:
        script = _script_of(self)
        return script.after if partition is script.result else script.before

    def __getattr__(self, method: str) -> Callable[..., bool]:
        """Any method of a model, with the answers that the solver has picked."""
        if hasattr(Game, method) or method.startswith("__"):
            raise AttributeError(method)
        return lambda *arguments: _script_of(self).answers.get((method, *arguments), False)


class _Script:
    """The result of one move, each player's payoff before and after it, and what the model's methods say."""

    def __init__(self) -> None:
        self.result: Partition | None = None
        self.before: dict[int, Value] = {}
        self.after: dict[int, Value] = {}
        self.answers: dict[tuple[object, ...], bool] = {}


@cached_per_game
def _script_of(game: Game) -> _Script:
    return _Script()


def staged(changes: Mapping[str, list[Change]]) -> Deviation:
    """A real move, in which the players of each role have these payoffs before and after."""
    everyone, groups = list[Change](), []
    for role in ROLES:
        groups.append(list(range(len(everyone), len(everyone) + len(changes[role]))))
        everyone += changes[role]
    movers, hosts, deserted, fired, others = groups
    game = _OneMove(player_count=len(everyone))
    origin = Partition(filter(None, [movers + deserted, hosts + fired, others]))
    move = Deviation(game, origin, movers, [movers + hosts])
    script = _script_of(game)
    script.result = move.result
    for player, (before, after) in enumerate(everyone):
        script.before[player] = before
        script.after[player] = after
    return move


def solver_for(move: AnyMove, *formulas: Z3) -> Z3:
    solver = z3.SimpleSolver(move.context)
    solver.set("rlimit", _EFFORT, "timeout", _MILLISECONDS, "ctrl_c", False)
    assert move.cells
    solver.add(*move.facts, *formulas)
    return solver


def is_possible(solver: Z3, *formulas: Z3) -> bool:
    tick()
    answer = solver.check(*formulas)
    expect(answer != z3.unknown, "the solver could not decide")
    return bool(answer == z3.sat)


def hold_against_python(concept: Concept, form: GameForm, context: Z3) -> None:
    """Raises `NoTheorem` unless the two agree, on each side of each test, with few players and with many."""
    move = AnyMove(context)
    reading = read(concept, move, form._replace(finite=True))
    solver, yields = solver_for(move, reading.helper.shape(move, form)), on_one_move(concept, reading)
    expect(not is_possible(solver, reading.fails), "the code fails on some moves")
    for picked in _picks(move, solver, reading.yields):
        real = _real_move(move, partial(picked.eval, model_completion=True))
        try:
            verdict = yields(real)
        except OutOfTime:
            raise
        except Exception as error:
            raise NoTheorem(f"Python raises {error!r}") from error
        expect(verdict == z3.is_true(picked.eval(reading.yields, True)), "Python disagrees with the reading")


def _picks(move: AnyMove, solver: Z3, yields: Z3) -> Iterator[Z3]:
    wishes = [cell.players >= least for cell in move.cells for least in (1, _MANY_PLAYERS)]
    wishes += [with_sign(term, sign) for term in move.compared.values() for sign in (-1, 0, 1)]
    wishes += [term == step for term in move.compared.values() for step in (-1, 1)]  # the nearest counts
    wishes += [side for answer in move.answers.values() for side in (answer, z3.Not(answer))]
    limits = [z3.Sum(*move.sizes.values()) <= most for most in _MOST_PLAYERS]
    for verdict in (yields, z3.Not(yields)):
        for wish in wishes:
            if is_possible(solver, verdict, wish, limits[0]):
                yield solver.model()
            elif is_possible(solver, verdict, wish):
                expect(is_possible(solver, verdict, wish, limits[1]), "a test that only a huge move meets")
                yield solver.model()


def _real_move(move: AnyMove, picked: Callable[[Z3], Z3]) -> Deviation:
    def number(term: Z3) -> Fraction:
        expect(z3.is_rational_value(value := picked(term)), "an irrational payoff")
        return Fraction(value.as_string())

    changes: dict[str, list[Change]] = {role: [] for role in ROLES}
    for cell in move.cells:
        if players := int(number(cell.players)):
            before = number(cell.before) / players
            changes[cell.role] += [(before, before + number(cell.gain) / players)] * players
    real = staged(changes)
    answers = {
        (asked.method, *(getattr(real, name) for name in asked.arguments)): z3.is_true(picked(answer))
        for asked, answer in cast(dict[Answer, Z3], move.answers).items()
    }
    _script_of(real.game).answers.update(answers)
    return real


def on_one_move(concept: Concept, reading: Reading) -> Callable[[Deviation], bool]:
    """Whether the concept yields a move. Its code is as it was, but that the helper offers no other."""
    function, call = cast(FunctionType, concept.function), reading.helper_call
    copies: dict[int, Any] = {}
    source = copy.deepcopy(reading.source, copies)
    expect(id(call) in copies, "a helper that is called elsewhere")
    copies[id(call)].args.insert(0, copies[id(call)].func)
    copies[id(call)].func = ast.Name(_STAND_IN, ast.Load())
    module = ast.Module([ast.Expr(source) if isinstance(source, ast.Lambda) else source], [])
    compiled = compile(
        ast.fix_missing_locations(module), "<a concept on one move>", "exec", dont_inherit=True
    )
    code = [each for each in compiled.co_consts if isinstance(each, CodeType)][-1]
    names = function.__globals__ | closure_of(function)
    run = FunctionType(code, names, None, function.__defaults__)
    run.__kwdefaults__ = function.__kwdefaults__

    def yields(move: Deviation) -> bool:
        def stand_in(helper: Any, /, *arguments: object, **named: object) -> Iterator[Deviation]:
            options = bound(helper, *arguments, **named)
            expect(
                options.pop("game") is move.game and options.pop("partition") is move.origin, "other moves"
            )
            expect((options.pop("into", None) is None) == (reading.helper.into is None), "other hosts")
            same = all(given == getattr(reading.helper, name) for name, given in options.items())
            expect(same and helper is reading.helper.function, "another helper")
            return iter([move])

        names[_STAND_IN] = stand_in
        found = list(run(move.game, move.origin, *concept.arguments))
        expect(all(each is move for each in found), "it yields something else")
        return bool(found)

    return yields
