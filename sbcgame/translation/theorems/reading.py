"""Reading a concept that is one loop over a helper, as a formula that says which moves it yields.

Every statement and every assignment is either accounted for in the formula, or refused.
"""

import ast
import inspect
import operator
from collections.abc import Mapping, Sequence
from functools import partial
from types import FunctionType
from typing import NamedTuple

import z3

from sbcgame.analysis.helper_loop import HelperLoop, helper_loop, parameters_of, statements_of
from sbcgame.parts import Concept
from sbcgame.symbolic.formulas.solver import Z3
from sbcgame.translation.theorems.any_move import AnyMove, NoTheorem
from sbcgame.translation.theorems.expressions import OPERATIONS, Expressions, Given, Scope, quoted, reading_of
from sbcgame.translation.theorems.helpers import GameForm, Helper
from sbcgame.translation.theorems.values import (
    ONE_LOOP_AT_A_TIME,
    Bag,
    Denotation,
    Entry,
    expect,
    lasting,
)

_YIELDED = "has yielded"  # a flag in the scope, under a name that no variable can have
_MOST_STATEMENTS = 300  # each is read once for each path to it, and paths double at every `if`
_SUSPENDS = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR
_IN_ANY_ORDER = "use any, all, sum, min or max, to which the order makes no difference"


class Reading(NamedTuple):
    """A concept as formulas about one move of its `helper`.

    `fails` says when the `code` raises an error. On all other moves, `yields` says whether it yields the
    move.
    """

    helper: Helper
    yields: Z3
    fails: Z3
    code: HelperLoop


class _Path(NamedTuple):
    """One way through some statements, which is taken if `given` is true and leaves the variables in `scope`.

    `end` is the class of the `break`, `continue` or `return` that cut it short, and `value` is what it
    returns.
    """

    given: Z3
    scope: Scope
    end: type | None = None
    value: Denotation = None


class _Effect(NamedTuple):
    """What one turn of a loop over players does, apart from adding to totals."""

    flags: Mapping[str, bool | None]
    end: type | None
    value: bool | None


def read(concept: Concept, move: AnyMove, form: GameForm) -> Reading:
    """The concept's reading. Raises `Unreadable`, with the line, unless all of its code is accounted for."""
    parameters = parameters_of(concept, Given.GAME, Given.PARTITION)
    code = helper_loop(concept.function, parameters)
    try:
        with reading_of(code.function, code.loop):
            return _StatementReader(move, form).concept(code, parameters)
    except NoTheorem as refusal:
        refusal.why = f"the reader cannot account for {refusal.why}"
        refusal.cure = refusal.cure or 'docs/proofs.md lists what is read, under "Every number of players"'
        raise


def _assigned_names(*nodes: ast.AST) -> set[str]:
    """The names that this code assigns to. A comprehension's variables are its own."""
    inside = [each for node in nodes for each in ast.walk(node)]
    private = {
        name for each in inside if isinstance(each, ast.comprehension) for name in ast.walk(each.target)
    }
    names = (each for each in inside if isinstance(each, ast.Name) and each not in private)
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _added_to(name: str) -> str:
    """The name under which one turn of a loop over players keeps its part of a total."""
    return f"added to {name}"


def _hidden(name: str) -> str:
    """The mark that a variable from outside is hidden, as a loop over players changes it."""
    return f"hidden {name}"


class _StatementReader(Expressions):
    """Reads statements, by listing the paths through them, each with its condition."""

    statements = 0  # how many have been read, against `_MOST_STATEMENTS`

    def concept(self, code: HelperLoop, parameters: dict[str, Denotation]) -> Reading:
        """Read the prelude, and then the loop's body for one move."""
        loop = code.loop
        (start,) = self._block(code.prelude, Scope(code.function, parameters))
        helper = self.value(loop.iter, start.scope)
        is_the_helper = self.helper and helper is self.helper and self.helper_call is code.call
        expect(is_the_helper, "a loop over something else than a helper")
        # What an earlier move has left in a variable is not known, so reading that is refused.
        scope = start.scope.without(_assigned_names(loop)).updated(self.assigned(loop.target, Given.MOVE))
        yielding = []
        for path in self._block(loop.body, scope):
            has_yielded = _YIELDED in path.scope.names
            if has_yielded:
                yielding.append(path.given)
            if path.end in (ast.Break, ast.Return):
                expect(has_yielded and path.value is None, "an early end of the loop", "use continue")
        never = self.move.false, self.move.false  # SMT-LIB's `or` wants two operands
        return Reading(helper, z3.Or(*never, *yielding), z3.Or(*never, *self.failures), code)

    def returned_by(self, function: FunctionType, names: dict[str, Denotation]) -> Denotation:
        """What a function that the concept calls returns, where its parameters have the values in `names`."""
        expect(not function.__code__.co_flags & _SUSPENDS, "a generator of its own", "return a list")
        _, body = statements_of(function)
        *others, last = self._block(body, Scope(function, {}).updated(names))
        returned = last.value
        for path in others:
            returned = self.choose(path.given, path.value, returned)
        return returned

    def _block(self, statements: Sequence[ast.stmt], scope: Scope) -> list[_Path]:
        """The paths through statements that run one after the other."""
        paths = [_Path(self.move.true, scope)]
        for statement in statements:
            further = []
            for path in paths:
                if path.end:
                    further.append(path)
                else:
                    further += self._under(path.given, statement, path.scope)
            paths = further
        return paths

    def _under(self, given: Z3, code: ast.stmt | list[ast.stmt], scope: Scope) -> list[_Path]:
        """The paths through code that runs only if `given` holds."""
        with self.given(given):
            if isinstance(code, list):
                paths = self._block(code, scope)
            else:
                with reading_of(scope.function, code):
                    paths = self._step(code, scope)
        return [path._replace(given=z3.And(given, path.given)) for path in paths]

    def _step(self, statement: ast.stmt, scope: Scope) -> list[_Path]:
        """The paths through one statement. Any kind that is not listed here is refused."""
        self.statements += 1
        expect(self.statements <= _MOST_STATEMENTS, "so many paths", "join the tests with `and` and `or`")
        always = self.move.true
        read = partial(self.value, scope=scope)
        match statement:
            case ast.Pass() | ast.Expr(ast.Constant()):
                return [_Path(always, scope)]
            case ast.Expr(ast.Yield(ast.expr() as move)) if read(move) is Given.MOVE:
                return [_Path(always, scope.updated({_YIELDED: True}))]
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                return [_Path(always, scope.updated(self.assigned(target, read(value))))]
            case ast.AugAssign(ast.Name(name), ast.Add() | ast.Sub() as operation, value):
                if _added_to(name) in scope.names and name not in scope.names:
                    name = _added_to(name)
                total = self.calculate(OPERATIONS[type(operation)], scope.look_up(name), read(value))
                return [_Path(always, scope.updated({name: total}))]
            case ast.If(test, body, otherwise):
                holds = self.truth(read(test))
                return [*self._under(holds, body, scope), *self._under(z3.Not(holds), otherwise, scope)]
            case ast.Break() | ast.Continue() | ast.Return(None):
                return [_Path(always, scope, type(statement))]
            case ast.Return(ast.expr() as value):
                return [_Path(always, scope, ast.Return, lasting(read(value)))]
            case ast.For():
                return self._loop(statement, scope)
        raise NoTheorem(f"the statement {quoted(statement)}")

    def _loop(self, loop: ast.For, scope: Scope) -> list[_Path]:
        """The paths through a loop over players, whose order must play no role.

        The loop may add to totals that it does not read. Some of the players may also set off one effect,
        which is the same for all: to set flags, or to leave. Its other variables are unknown afterwards.
        """
        stored = _assigned_names(loop.target, *loop.body)
        for name in sorted(stored - scope.names.keys()):
            # An outer loop would never learn of the change, as this one takes the name for its own.
            changed_twice = _hidden(name) in scope.names
            expect(not changed_twice, f"{name}, which changes within two loops", ONE_LOOP_AT_A_TIME)
        for name in sorted(stored):
            expect(_added_to(name) not in scope.names, f"{name}, a total of two loops", ONE_LOOP_AT_A_TIME)
        outer = stored & scope.names.keys()
        added = (node.target for node in ast.walk(loop) if isinstance(node, ast.AugAssign))
        totals = sorted(outer & {name.id for name in added if isinstance(name, ast.Name)})
        turns = self._turns(loop, scope, outer, totals)
        after = scope
        for name in totals:
            expect(not any(name in turn.value.scope.names for turn in turns), "a total that is also set")
            parts = (Entry(turn.role, turn.given, turn.value.scope.names[_added_to(name)]) for turn in turns)
            total = self.calculate(operator.add, scope.names[name], self.total(Bag(tuple(parts), None)))
            after = after.updated({name: total})

        # The loop's effect comes about exactly if at least one player takes a path that has it.
        effects = {turn: _effect(turn.value, {*outer, _YIELDED}) for turn in turns}
        setting_off = tuple(turn for turn in turns if effects[turn].flags or effects[turn].end)
        if not setting_off:
            return self._block(loop.orelse, after)
        effect = effects[setting_off[0]]
        alike = all(effects[turn] == effect for turn in setting_off)
        expect(alike and not (effect.end and totals), "a loop whose order matters", _IN_ANY_ORDER)
        set_off = self.some(Bag(setting_off, None), lambda _: self.move.true)
        flagged = after.updated(dict(effect.flags))
        paths = self._under(z3.Not(set_off), loop.orelse, after)
        if effect.end is None:
            return paths + self._under(set_off, loop.orelse, flagged)
        if effect.end is ast.Break:
            return [*paths, _Path(set_off, flagged)]
        return [*paths, _Path(set_off, flagged, ast.Return, effect.value)]

    def _turns(self, loop: ast.For, scope: Scope, outer: set[str], totals: list[str]) -> list[Entry]:
        """Each path through the loop's body, with the players who take it.

        `outer` are the variables from outside that the loop changes. Their values within it depend on the
        order of the players, so they are hidden, and reading one is refused.
        """
        players = self.bag(self.value(loop.iter, scope))
        if players.container is None:  # an iterator runs while the loop does, and sees its changes
            for node in ast.walk(loop.iter):
                if isinstance(node, ast.Name) and node.id in outer:
                    raise NoTheorem(f"an iterator that reads {node.id}, which its loop changes", "use a list")
        inner = scope.without({*outer, _YIELDED})
        inner = inner.updated(dict.fromkeys(map(_hidden, outer), True))
        inner = inner.updated(dict.fromkeys(map(_added_to, totals), 0))
        turns = []
        for entry in players.entries:
            with self.given(entry.given, entry.role):
                paths = self._block(loop.body, inner.updated(self.assigned(loop.target, entry.value)))
            turns += [Entry(entry.role, z3.And(entry.given, path.given), path) for path in paths]
        return turns


def _effect(path: _Path, outer: set[str]) -> _Effect:
    """What a path through a loop's body does to the variables from outside, and how it ends."""
    flags = {name: path.scope.names[name] for name in outer & path.scope.names.keys()}
    constant = all(each is None or type(each) is bool for each in (*flags.values(), path.value))
    expect(constant, "a value that depends on the order of the players", _IN_ANY_ORDER)
    end = None if path.end is ast.Continue else path.end
    return _Effect(flags, end, path.value)
