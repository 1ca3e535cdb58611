"""Reading a concept that is one loop over a helper, as a formula that says which moves it yields."""

import ast
import inspect
import operator
from collections.abc import Mapping, Sequence
from functools import partial, reduce
from types import FunctionType
from typing import NamedTuple

import z3

from sbcgame.parts import Concept
from sbcgame.symbolic.formulas.solver import Z3
from sbcgame.symbolic.tracing.source import Definition, definition
from sbcgame.translation.theorems.any_move import AnyMove, NoTheorem
from sbcgame.translation.theorems.expressions import OPERATIONS, Expressions, Given, Scope, bound
from sbcgame.translation.theorems.helpers import GameForm, Helper
from sbcgame.translation.theorems.values import Bag, Denotation, Entry, expect, lasting

_YIELDED = "has yielded"  # a flag in the scope, under a name that no variable can have
_MOST_STATEMENTS = 300
_SUSPENDS = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR


class Reading(NamedTuple):
    """Of a move of `helper`: unless the code `fails`, it `yields` the move exactly if that holds."""

    helper: Helper
    yields: Z3
    fails: Z3
    source: Definition
    helper_call: ast.Call


class _Path(NamedTuple):
    """One way through some statements. `end` is the class of the statement that cut it short."""

    given: Z3
    scope: Scope
    end: type | None = None
    value: Denotation = None


def read(concept: Concept, move: AnyMove, form: GameForm) -> Reading:
    try:
        return _Statements(move, form).concept(concept)
    except (TypeError, ValueError, LookupError, AttributeError, ZeroDivisionError, RecursionError) as error:
        raise NoTheorem(f"a call with other arguments than are known: {error}") from error


def _source(function: object) -> tuple[Definition, list[ast.stmt]]:
    found = definition(function, {}) if type(function) is FunctionType else None
    if found is None:
        raise NoTheorem("a function without source")
    expect(not any(isinstance(node, ast.Global | ast.Nonlocal) for node in ast.walk(found)), "lasting state")
    return found, [ast.Return(found.body)] if isinstance(found, ast.Lambda) else found.body


def _as_loop(last: ast.stmt) -> ast.For:
    match last:
        case ast.For(orelse=[]):
            return last
        case ast.Return(made) | ast.Expr(ast.YieldFrom(made)):
            match made:
                case ast.GeneratorExp(move, [loop]) | ast.ListComp(move, [loop]):
                    body: ast.stmt = ast.Expr(ast.Yield(move))
                    for test in reversed(loop.ifs):
                        body = ast.If(test, [body], [])
                    return ast.For(loop.target, loop.iter, [body], [])
    raise NoTheorem("it does not end in a loop")


def _stored(loop: ast.For) -> set[str]:
    """The names that a loop assigns to. A comprehension's variables are its own."""
    private = {
        name
        for node in ast.walk(loop)
        if isinstance(node, ast.comprehension)
        for name in ast.walk(node.target)
    }
    names = (node for node in ast.walk(loop) if isinstance(node, ast.Name) and node not in private)
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def _added_to(name: str) -> str:
    return f"added to {name}"


class _Statements(Expressions):
    statements = 0

    def concept(self, concept: Concept) -> Reading:
        source, (*before, last) = _source(function := concept.function)
        assert isinstance(function, FunctionType)
        loop, names = _as_loop(last), bound(function, Given.GAME, Given.PARTITION, *concept.arguments)
        expect(all(isinstance(each, ast.Assign | ast.AnnAssign | ast.Expr) for each in before), "a prelude")
        (start,) = self._block(before, Scope(function, names))
        helper = self.value(loop.iter, start.scope)
        expect(self.helper and helper is self.helper, "a loop over something else than a helper")
        scope = start.scope.without(_stored(loop)).updated(self.assigned(loop.target, Given.MOVE))
        paths = self._block(loop.body, scope)
        for path in paths:
            ends_early = path.end in (ast.Break, ast.Return)
            expect(not ends_early or (_YIELDED in path.scope.names and path.value is None), "an early end")
        yields = z3.Or(
            self.move.false, self.move.false, *(p.given for p in paths if _YIELDED in p.scope.names)
        )
        fails = z3.Or(self.move.false, self.move.false, *self.failures)
        return Reading(helper, yields, fails, source, self.helper_call)

    def returned_by(self, function: FunctionType, names: dict[str, Denotation]) -> Denotation:
        expect(not function.__code__.co_flags & _SUSPENDS, "a generator of its own")
        *others, last = self._block(_source(function)[1], Scope(function, {}).updated(names))
        return reduce(lambda rest, path: self.choose(path.given, path.value, rest), others, last.value)

    def _block(self, statements: Sequence[ast.stmt], scope: Scope) -> list[_Path]:
        paths = [_Path(self.move.true, scope)]
        for statement in statements:
            paths = [
                further
                for path in paths
                for further in ([path] if path.end else self._under(path.given, statement, path.scope))
            ]
        return paths

    def _under(self, given: Z3, statement: ast.stmt | list[ast.stmt], scope: Scope) -> list[_Path]:
        with self.given(given):
            paths = (
                self._block(statement, scope) if isinstance(statement, list) else self._step(statement, scope)
            )
        return [path._replace(given=z3.And(given, path.given)) for path in paths]

    def _step(self, statement: ast.stmt, scope: Scope) -> list[_Path]:
        self.statements += 1
        expect(self.statements <= _MOST_STATEMENTS, "too many paths")
        always, read = self.move.true, partial(self.value, scope=scope)
        match statement:
            case ast.Pass() | ast.Expr(ast.Constant()):
                return [_Path(always, scope)]
            case ast.Expr(ast.Yield(ast.expr() as move)) if read(move) is Given.MOVE:
                return [_Path(always, scope.updated({_YIELDED: True}))]
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.expr() as value):
                return [_Path(always, scope.updated(self.assigned(target, read(value))))]
            case ast.AugAssign(ast.Name(name), ast.Add() | ast.Sub() as operation, value):
                name = name if name in scope.names else _added_to(name)
                total = self.calculate(OPERATIONS[type(operation)], scope.names[name], read(value))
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
        raise NoTheorem(type(statement).__name__)

    def _loop(self, loop: ast.For, scope: Scope) -> list[_Path]:
        """A loop over players, whose order must play no role. It adds to totals that it does not read, and
        some of the players may set off one effect, which is the same for all: to set flags, or to leave."""
        stored = _stored(ast.For(loop.target, loop.iter, loop.body, []))
        kept = stored & scope.names.keys()
        added = {each.target for each in ast.walk(loop) if isinstance(each, ast.AugAssign)}
        totals = sorted(kept & {each.id for each in added if isinstance(each, ast.Name)})
        expect(not any(_added_to(name) in scope.names for name in stored), "a total of two loops")
        inner = scope.without({*stored, _YIELDED}).updated(dict.fromkeys(map(_added_to, totals), 0))
        ways: list[Entry] = []
        for entry in self.bag(self.value(loop.iter, scope)).entries:
            with self.given(entry.given, entry.role):
                paths = self._block(loop.body, inner.updated(self.assigned(loop.target, entry.value)))
            ways += [Entry(entry.role, z3.And(entry.given, path.given), path) for path in paths]
        after = scope.without(stored - kept)
        for name in totals:
            expect(not any(name in way.value.scope.names for way in ways), "a total that is also set")
            parts = (Entry(way.role, way.given, way.value.scope.names[_added_to(name)]) for way in ways)
            total = self.calculate(operator.add, scope.names[name], self.total(Bag(tuple(parts), None)))
            after = after.updated({name: total})
        effects = {way: _effect(way.value, {*kept, _YIELDED}) for way in ways}
        if not (setting_off := tuple(way for way in ways if any(effects[way][:2]))):
            return self._block(loop.orelse, after)
        flags, end, value = effect = effects[setting_off[0]]
        expect(
            all(effects[way] == effect for way in setting_off) and not (end and totals), "an order of players"
        )
        set_off = self.some(Bag(setting_off, None), lambda _: self.move.true)
        without = self._under(z3.Not(set_off), loop.orelse, after)
        if end is None:
            return [*without, *self._under(set_off, loop.orelse, after.updated(dict(flags)))]
        return [
            *without,
            _Path(set_off, after.updated(dict(flags)), None if end is ast.Break else end, value),
        ]


def _effect(path: _Path, flags: set[str]) -> tuple[Mapping[str, bool], type | None, bool | None]:
    changed = {name: path.scope.names[name] for name in flags & path.scope.names.keys()}
    constant = all(each is None or type(each) is bool for each in (*changed.values(), path.value))
    expect(constant, "a value that depends on the order of players")
    return changed, None if path.end is ast.Continue else path.end, path.value
